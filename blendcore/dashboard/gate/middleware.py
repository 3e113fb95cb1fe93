"""The one check in front of every route. A planner passes; all others get only what is listed
here, so a route that Streamlit adds later is closed to them."""

from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from blendcore.dashboard import services
from blendcore.dashboard.gate import entrance, screens, visitors
from blendcore.dashboard.gate.sockets import PlannerSocket, ReaderSocket, Reports

_HEALTH, _STREAM, _SHARE = "/_stcore/health", "/_stcore/stream", "/share"
_READING = ("GET", "HEAD")
# What Streamlit's page needs in order to start. It looks for the server under its own path first.
_FOR_READERS = {
    "/favicon.png",
    "/_stcore/host-config",
    f"{_SHARE}/_stcore/host-config",
    f"{_SHARE}{_HEALTH}",
}
_ASSETS = "/static/"


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._reports = Reports()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await self._socket(HTTPConnection(scope), receive, send)
        else:
            answer = await self._answer(HTTPConnection(scope))
            await answer(scope, receive, send)

    async def _socket(self, visit: HTTPConnection, receive: Receive, send: Send) -> None:
        ours = _path(visit) == _STREAM and not visitors.is_from_another_site(visit.headers)
        if ours and visitors.is_planner(visit.headers, visit.cookies):
            await PlannerSocket(visit, receive, send).serve(self._app)
        elif ours and await _links(visit):
            await ReaderSocket(visit, receive, send, self._reports).serve(self._app)
        else:
            await send({"type": "websocket.close"})

    async def _answer(self, visit: HTTPConnection) -> ASGIApp:
        path, reading = _path(visit), visit.scope["method"] in _READING
        if not reading and visitors.is_from_another_site(visit.headers):
            return PlainTextResponse("The request comes from a page of another site.", 403)
        if path in entrance.PATHS or (reading and path == _HEALTH):
            return self._app
        if visitors.is_planner(visit.headers, visit.cookies):
            return self._app
        if reading and path.rstrip("/") == _SHARE:
            return await self._open_link(visit)
        if reading and (links := await _links(visit)):
            needed = path in _FOR_READERS or path.startswith(_ASSETS)
            if needed or self._reports.offers(path, links):
                return self._app
        if reading and "/" not in path.strip("/"):
            query = visit.scope["query_string"].decode("latin-1")
            return screens.sign_in(visit, path.strip("/") + (query and f"?{query}"))
        return PlainTextResponse("You are not signed in. Reload the page to sign in.", 401)

    async def _open_link(self, visit: HTTPConnection) -> ASGIApp:
        """The page's further requests do not carry the link's token, so a cookie has to."""
        token = visit.query_params.get("token", "")
        saved = await run_in_threadpool(lambda: services.store().comparisons.shared(token))
        if saved is None:
            return screens.dead_link()
        carrier = Response()
        visitors.keep_link(visit, carrier, saved.id, token)
        cookie = (b"set-cookie", carrier.headers["set-cookie"].encode())

        async def page(scope: Scope, receive: Receive, send: Send) -> None:
            async def with_cookie(message: Message) -> None:
                if message["type"] == "http.response.start":
                    message["headers"] = [*message["headers"], cookie]
                await send(message)

            await self._app(scope, receive, with_cookie)

        return page


def _path(visit: HTTPConnection) -> str:
    """Below the base path. One that lies outside it counts as the home page."""
    path, base = visit.scope["path"], visitors.base_path()
    return path.removeprefix(base) if path.startswith(f"{base}/") else "/"


async def _links(visit: HTTPConnection) -> set[str]:
    return await run_in_threadpool(visitors.links_of, visit.cookies)
