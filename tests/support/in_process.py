"""An app in the tests' own process, where they can reach into it, on a real loopback socket."""

import socket
import threading
from contextlib import contextmanager

import httpx
import uvicorn

from support.patience import PATIENCE_S


@contextmanager
def serving(app):
    """Yields a client for /api/v1."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        config = uvicorn.Config(app, log_config=None, ws="none", timeout_graceful_shutdown=1)
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/api/v1"
        try:
            with httpx.Client(base_url=url, timeout=PATIENCE_S, trust_env=False) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()
