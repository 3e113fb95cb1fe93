"""A page's WebSocket, which carries its clicks and its downloads and may stay open for days. It
lasts only as long as the visitor's access does."""

import asyncio
from collections import OrderedDict
from collections.abc import Set
from contextlib import suppress

from google.protobuf.message import DecodeError
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Send
from streamlit.proto.AuthRedirect_pb2 import AuthRedirect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg, ForwardMsgMetadata

from blendcore.dashboard.gate import visitors

_CHECK_SECONDS = 1.0
_POLICY_VIOLATION = 1008
_SHORT_MESSAGE = 2048  # bytes; a redirection is shorter
_MOST_READER_BYTES = 2**20
_MOST_KEPT = 1024


class Reports:
    """The files that were made for readers, each with the links that it was made under."""

    def __init__(self) -> None:
        self._links: OrderedDict[str, set[str]] = OrderedDict()

    def add(self, path: str, links: Set[str]) -> None:
        self._links[path] = self._links.pop(path, set()) | links
        if len(self._links) > _MOST_KEPT:
            self._links.popitem(last=False)

    def offers(self, path: str, links: Set[str]) -> bool:
        return not links.isdisjoint(self._links.get(path, ()))


class PlannerSocket:
    """Checked at each message either way, and every second between them."""

    def __init__(self, connection: HTTPConnection, receive: Receive, send: Send) -> None:
        self._connection, self._receive, self._send = connection, receive, send
        self._accepted = self._ended = self._leaving = False

    async def serve(self, app: ASGIApp) -> None:
        watch = asyncio.create_task(self._watch())
        try:
            await app(self._connection.scope, self._checked_receive, self._checked_send)
        finally:
            watch.cancel()

    async def _holds(self) -> bool:
        return visitors.is_planner(self._connection.headers, self._connection.cookies)

    def _may_ask(self, data: bytes) -> bool:
        return True

    async def _may_hear(self, data: bytes) -> bool:
        if len(data) < _SHORT_MESSAGE and ForwardMsg.FromString(data).HasField("auth_redirect"):
            self._leaving = True
        return await self._holds()

    async def _watch(self) -> None:
        while not self._accepted or await self._holds():
            await asyncio.sleep(_CHECK_SECONDS)
        await self._end()

    async def _checked_receive(self) -> Message:
        while True:
            message = await self._receive()
            if message["type"] != "websocket.receive":
                return message
            if self._ended or not await self._holds():
                await self._end()
                return {"type": "websocket.disconnect", "code": _POLICY_VIOLATION}
            if self._may_ask(message.get("bytes") or b""):
                return message

    async def _checked_send(self, message: Message) -> None:
        if message["type"] == "websocket.send" and not await self._may_hear(message["bytes"]):
            await self._end()
        if not self._ended:
            await self._send(message)
            self._accepted = True

    async def _end(self) -> None:
        """Have the page reload, so that the gate's answer replaces what it shows."""
        if self._ended:
            return
        self._ended = True
        reload = ForwardMsg(auth_redirect=AuthRedirect(url=""), metadata=ForwardMsgMetadata())
        with suppress(OSError, RuntimeError):  # the browser has gone already
            if not self._leaving:
                await self._send({"type": "websocket.send", "bytes": reload.SerializeToString()})
            await self._send({"type": "websocket.close", "code": _POLICY_VIOLATION})


class ReaderSocket(PlannerSocket):
    """Streamlit resumes any session, and makes any download, for whoever knows its id. A planner
    who has signed out does know some, so a reader gets only what this socket has offered."""

    def __init__(
        self, connection: HTTPConnection, receive: Receive, send: Send, reports: Reports
    ) -> None:
        super().__init__(connection, receive, send)
        self._reports = reports
        self._links: set[str] = set()
        self._downloads: OrderedDict[str, None] = OrderedDict()
        headers = MutableHeaders(scope=connection.scope)
        if protocols := headers.get("Sec-WebSocket-Protocol"):  # the third is a session's id
            headers["Sec-WebSocket-Protocol"] = ",".join(protocols.split(",")[:2])

    async def _holds(self) -> bool:
        """Revoking any one link reloads the page, which may be showing that one."""
        links = await run_in_threadpool(visitors.links_of, self._connection.cookies)
        self._links = self._links or links
        return bool(links) and links == self._links

    def _may_ask(self, data: bytes) -> bool:
        if len(data) > _MOST_READER_BYTES:
            return False
        try:
            asked = BackMsg.FromString(data)
        except DecodeError:
            return False
        if asked.HasField("backend_operation_request"):
            request = asked.backend_operation_request
            offered = request.deferred_file.file_id in self._downloads
            return offered or request.HasField("dataframe_chunk")
        return asked.WhichOneof("type") in ("rerun_script", "stop_script", "app_heartbeat")

    async def _may_hear(self, data: bytes) -> bool:
        told = ForwardMsg.FromString(data)
        if download := told.delta.new_element.download_button.deferred_file_id:
            self._downloads[download] = None
            if len(self._downloads) > _MOST_KEPT:
                self._downloads.popitem(last=False)
        if path := told.backend_operation_response.deferred_file.url:
            self._reports.add(path, self._links)
        return True
