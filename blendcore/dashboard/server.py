"""What app.py puts around Streamlit: the gate, and the queue for as long as the server runs."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from starlette.middleware import Middleware

from blendcore.dashboard import services
from blendcore.dashboard.gate import entrance
from blendcore.dashboard.gate.middleware import Gate


@asynccontextmanager
async def _lifespan(_: object) -> AsyncIterator[None]:
    queue = services.queue()
    try:
        yield
    finally:
        queue.close()


def parts() -> dict[str, Any]:
    return {"middleware": [Middleware(Gate)], "routes": entrance.routes(), "lifespan": _lifespan}
