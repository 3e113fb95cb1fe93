"""A visitor without a browser: HTTP requests and the page's WebSocket, with one jar of cookies."""

from contextlib import contextmanager

import httpx
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tests.dashboard.harness import PATIENCE


class Visitor(httpx.Client):
    def __init__(self, url, cookies=None):
        super().__init__(base_url=url, cookies=cookies, timeout=PATIENCE, trust_env=False)

    def sign_in(self, passphrase, wanted=""):
        return self.post("auth/login", params={"next": wanted}, data={"passphrase": passphrase})

    @contextmanager
    def tab(self, path="_stcore/stream", resume="", **headers):
        headers["Cookie"] = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        address = str(self.base_url.join(path)).replace("http", "ws", 1)
        protocols = ["streamlit", "none", *filter(None, [resume])]
        with connect(
            address,
            subprotocols=protocols,
            additional_headers=headers,
            proxy=None,
            max_size=None,
            open_timeout=PATIENCE,
        ) as socket:
            yield Tab(socket)


class Tab:
    def __init__(self, socket):
        self.socket, self.heard = socket, []

    def say(self, **message):
        self.socket.send(BackMsg(**message).SerializeToString())

    def until(self, kind):
        while True:
            self.heard.append(ForwardMsg.FromString(self.socket.recv(PATIENCE)))
            last = self.heard[-1]
            if last.HasField(kind) and last.script_finished != last.FINISHED_EARLY_FOR_RERUN:
                return getattr(last, kind)

    def open(self, page, query=""):
        """All that the server sends for the page, as text."""
        self.heard.clear()
        self.say(rerun_script={"page_name": page, "query_string": query})
        self.until("script_finished")
        return "".join(map(str, self.heard))

    @property
    def session(self):
        return next(filter(None, (m.new_session.initialize.session_id for m in self.heard)))

    def button(self, label):
        buttons = (message.delta.new_element.download_button for message in self.heard)
        return next(button.deferred_file_id for button in buttons if button.label == label)

    def ask_for(self, button):
        request = {"request_id": button, "session_id": self.session}
        self.say(backend_operation_request=request | {"deferred_file": {"file_id": button}})

    def download(self, label):
        """The path of the file that the button makes."""
        self.ask_for(self.button(label))
        return self.until("backend_operation_response").deferred_file.url.lstrip("/")
