"""What the client makes of a server that is not the appliance it expects."""

import ssl
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from axlegauge.lab import Client, ServiceError


@contextmanager
def answering(status, body, tls=None):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def error_from(url, cert=None):
    with Client(url, cert=cert) as client, pytest.raises(ServiceError) as refusal:
        client.status()
    return refusal.value.status, refusal.value.code


@pytest.mark.parametrize(
    ("status", "body", "expected"),
    [
        (404, b'{"detail": "From an older appliance."}', (404, "refused")),
        (502, b"<h1>Bad gateway</h1>", (502, "unexpected-answer")),
        (200, b"<h1>A printer</h1>", (None, "unexpected-answer")),
    ],
)
def test_an_answer_without_a_code_is_given_one(status, body, expected):
    with answering(status, body) as url:
        assert error_from(url) == expected


def test_an_untrusted_certificate_is_told_from_a_broken_connection(tmp_path):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=axle"
    options = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", cert, "-keyout", key]
    subprocess.run([*make.split(), *options], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(cert, key)
    with answering(409, b'{"detail": "No.", "code": "conflict"}', tls) as url:
        assert error_from(url) == (None, "untrusted-certificate")
        assert error_from(url, cert) == (409, "conflict")
