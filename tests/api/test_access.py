"""Logins and the limit on connections. The service stays on loopback, with --require-login."""

import math
import os
import pty
import re
import socket
import ssl
import subprocess
import time
from contextlib import ExitStack

import httpx
import pytest

from axlegauge.api.credentials import Credentials
from axlegauge.api.server import Listening

from support.command import result_of, run
from support.patience import PATIENCE_S
from support.service import COMMAND, axlegauge, demo, wait_for


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return tmp_path_factory.mktemp("locked") / "data"


@pytest.fixture(scope="module")
def locked(data):
    with demo(data, "--require-login") as (_, client):
        assert not Credentials(data).has_password  # its output is no terminal
        yield client


@pytest.fixture
def stranger(locked):
    with httpx.Client(base_url=locked.base_url, timeout=PATIENCE_S, trust_env=False) as client:
        yield client


def bearer(data, role):
    made = result_of("token", "add", "lab", "--role", role, "--data", data)
    return made["id"], {"Authorization": f"Bearer {made['secret']}"}


@pytest.mark.parametrize(
    ("address", "asks"),
    [("127.0.0.1", False), ("::1", False), ("0.0.0.0", True), ("::", True), ("10.42.0.1", True)],
)
def test_anything_but_loopback_asks_for_a_login(address, asks):
    where = Listening(
        host=address, port=0, allowed_hosts=[], require_login=False, tls_cert=None, tls_key=None
    )
    assert where.asks_for_login(address) == asks


@pytest.mark.service
def test_a_first_start_in_a_terminal_shows_a_password_that_works_over_tls(tmp_path):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    request = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=a -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(
        [*request.split(), "-out", cert, "-keyout", key], check=True, capture_output=True
    )
    swapped = axlegauge(
        "demo", "--port", 0, "--data", tmp_path, "--tls-cert", key, "--tls-key", cert
    )
    assert (swapped.returncode, "PEM" in swapped.stderr) == (2, True)
    screen, terminal = pty.openpty()
    options = ["--data", tmp_path, "--tls-cert", cert, "--tls-key", key, "--require-login"]
    with subprocess.Popen([*COMMAND, "demo", "--port", "0", *options], stdout=terminal) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"Write it down" not in shown:
                shown += os.read(screen, 4096)
            url, password = re.search(r"Address: +(\S+)\s+Password: (\S+)", shown.decode()).groups()
            trusting = ssl.create_default_context(cafile=cert)
            with httpx.Client(verify=trusting, trust_env=False, timeout=PATIENCE_S) as client:
                answer = client.post(f"{url}/api/v1/session", json={"password": password})
        finally:
            process.terminate()
    os.close(screen)
    assert "█▄▄▄█" in shown.decode()
    assert (url[:6], "Secure" in answer.headers["set-cookie"]) == ("https:", True)


def test_every_route_answers_401_without_credentials(stranger):
    paths = stranger.get(stranger.base_url.join("/openapi.json")).json()["paths"]
    routes = [(method, re.sub(r"{\w+}", "x", path)) for path in paths for method in paths[path]]
    routes.remove(("post", "/api/v1/session"))
    assert len(routes) > 60
    for method, path in [*routes, ("get", "/api/v1/unknown"), ("post", "/static/main.js")]:
        answer = stranger.request(method, stranger.base_url.join(path))
        assert (answer.status_code, answer.headers["www-authenticate"]) == (401, "Bearer"), path
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="
    assert stranger.get("/live", headers=upgrade).status_code == 401
    assert stranger.get(stranger.base_url.join("/static/%2e%2e/app.py")).status_code == 404


def test_a_tablet_logs_in_once_until_the_password_is_reset(stranger, data):
    password = result_of("password", "--data", data)["password"]
    answer = stranger.post("/session", json={"password": password.upper().replace("-", " ")})
    assert re.search("HttpOnly.*SameSite=strict", answer.headers["set-cookie"])
    token = stranger.post("/tokens", json={"name": "lab"}).json()
    kept = (data / "access.json").read_text()
    for secret in (
        password,
        password.replace("-", ""),
        token["secret"],
        *stranger.cookies.values(),
    ):
        assert secret not in kept + stranger.get("/tokens").text
    assert (data / "access.json").stat().st_mode & 0o077 == 0
    run("password", "--data", data)
    assert stranger.get("/status").status_code == 401
    assert stranger.get(
        "/status", headers={"Authorization": f"Bearer {token['secret']}"}
    ).is_success


def test_tokens_have_their_roles_and_are_revoked_at_once(stranger, data):
    (_, reader), (operator_id, operator) = bearer(data, "read"), bearer(data, "operator")
    for headers, expected in ((reader, [200, 403, 403]), (operator, [200, 200, 403])):
        answers = [
            stranger.get("/records", headers=headers),
            stranger.put("/alarms", json={}, headers=headers),
            stranger.post("/tokens", json={"name": "mine"}, headers=headers),
        ]
        assert [answer.status_code for answer in answers] == expected
    assert operator_id in run("token", "list", "--data", data).out
    assert run("token", "revoke", operator_id, "--data", data).code == 0
    assert stranger.get("/records", headers=operator).status_code == 401


def test_guessing_is_slowed_even_for_the_right_password(stranger, data):
    password = Credentials(data).reset_password()

    def log_in(password):
        return stranger.post("/session", json={"password": password})

    def sixth_try():
        """None if the machine took so long over it that the wait of 2 s was over."""
        wait_for(lambda: log_in(password).is_success)
        assert [log_in(wrong).status_code for wrong in "abcd"] == [401] * 4
        began_s = time.monotonic()
        assert log_in("e").status_code == 401
        answer, left_s = log_in(password), began_s + 2 - time.monotonic()
        return (answer, left_s) if left_s > 0 or answer.status_code == 429 else None

    answer, left_s = wait_for(sixth_try)
    assert answer.status_code == 429
    assert math.ceil(left_s) <= int(answer.headers["retry-after"]) <= 2
    wait_for(lambda: log_in(password).is_success)


def test_one_address_cannot_hold_every_connection(locked):
    with ExitStack() as stack:
        address = "127.0.0.1", locked.base_url.port
        held = [
            stack.enter_context(socket.create_connection(address, PATIENCE_S, ("127.0.0.2", 0)))
            for _ in range(65)
        ]
        with pytest.raises(ConnectionError):
            held[-1].recv(1) or held[-1].sendall(bytes(10**7))
        held[0].setblocking(False)
        with pytest.raises(BlockingIOError):  # still open, so the last was not merely timed out
            held[0].recv(1)
        assert locked.get("/status").status_code == 200
