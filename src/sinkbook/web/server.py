"""The web app's server. It listens on the loopback address, and nowhere else."""

import logging
import os
import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from sinkbook.core.findings import refusal
from sinkbook.core.language import _
from sinkbook.web.app import create_app
from sinkbook.web.workspace import Workspace

LOOPBACK = "127.0.0.1"


class Server:
    """It listens from the moment it is made, so `address` can be opened at once."""

    def __init__(self, root: Path, port: int = 0) -> None:
        if root.exists() and not root.is_dir():
            raise refusal("not-a-folder", _("This is a file. Name the project's folder."), file=str(root))
        try:
            self.socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            message = _(
                "Port {port} cannot be used: {reason}. Choose another, or leave out --port.",
                port=port,
                reason=os.strerror(error.errno or 0),
            )
            raise refusal("port-taken", message) from None
        port, token = self.socket.getsockname()[1], secrets.token_urlsafe(32)
        self.address = f"http://{LOOPBACK}:{port}/?token={token}"
        self._workspace = Workspace(root)
        # An access log would hold the token.
        config = uvicorn.Config(
            create_app(self._workspace, token, port),
            log_level="warning",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=3,
        )
        self._server = uvicorn.Server(config)

    def run(self, open_browser: bool = False) -> None:
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
        log = logging.getLogger("uvicorn.error")
        log.addFilter(self._is_serving)
        with suppress(KeyboardInterrupt):
            self._server.run([self.socket])
        self._workspace.close()
        log.removeFilter(self._is_serving)

    def _is_serving(self, _record: logging.LogRecord) -> bool:
        """A request that Ctrl-C cuts short would be logged as a fault, with its traceback."""
        return not self._server.should_exit

    def stop(self) -> None:
        self._server.should_exit = True
