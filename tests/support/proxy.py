"""A proxy on loopback that can break or garble what an appliance sends."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx

from support.patience import PATIENCE_S


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        answer = httpx.get(server.target.join(self.path), trust_env=False, timeout=PATIENCE_S)
        server.asked.append(self.path)
        content = server.spoil(self.path, answer.content)
        self.send_response(answer.status_code)
        for name, value in answer.headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@contextmanager
def proxy_to(client):
    """Its `spoil` is given each path and body, and gives what to send in that body's place."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.target, server.asked, server.spoil = client.base_url, [], lambda _, body: body
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
