"""Runs the service until it is told to stop."""

import asyncio
import errno
import ipaddress
import os
import signal
import socket
import ssl
from collections.abc import Callable
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

import uvicorn

from axlegauge.api.app import create_app
from axlegauge.api.credentials import Credentials
from axlegauge.api.gate import Access
from axlegauge.api.heavy_jobs import HeavyJobs
from axlegauge.api.limits import LimitedProtocol
from axlegauge.api.memory import resident_bytes, share_memory_between_threads
from axlegauge.daq.station.station import Station
from axlegauge.records.db.machine import Machine
from axlegauge.records.db.store import Store
from axlegauge.signals.errors import InputError

_GRACE_S = 3
_HEARTBEAT_S = 3.0
_TICKS_A_SECOND = 10


@dataclass(frozen=True, kw_only=True)
class Listening:
    """Where the service listens, and how it is guarded."""

    host: str
    port: int
    allowed_hosts: list[str]
    require_login: bool
    tls_cert: Path | None
    tls_key: Path | None

    def asks_for_login(self, bound_address: str) -> bool:
        """Return whether a login is needed, as it always is beyond the loopback address."""
        return self.require_login or not ipaddress.ip_address(bound_address).is_loopback


@dataclass(frozen=True, kw_only=True)
class Ready:
    """What the user is told at start-up. `credentials` is None if no login is asked for."""

    url: str
    warnings: list[str]
    credentials: Credentials | None


class _WatchdogServer(uvicorn.Server):
    """A uvicorn server that tells systemd when it is ready, and then feeds its watchdog.

    The watchdog is fed only while the sampler is heard from too. The sampler speaks even when no
    chip does, so an unplugged chip restarts nothing.
    """

    def __init__(self, config: uvicorn.Config, station: Station | None, jobs: HeavyJobs) -> None:
        super().__init__(config)
        self._station, self._jobs = station, jobs

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        _notify_systemd("READY=1")

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Stop the heavy jobs too, while the store is still open for them to tidy up in."""
        jobs = self._jobs.all()
        for job in jobs:
            self._jobs.cancel(job)
        ends = [asyncio.wrap_future(job.work.ended) for job in jobs]
        await super().shutdown(sockets)
        if ends:
            await asyncio.wait(ends, timeout=_GRACE_S)

    async def on_tick(self, counter: int) -> bool:
        station = self._station
        is_alive = not station or station.clock.now() - station.heard_s < _HEARTBEAT_S
        if is_alive and not counter % _TICKS_A_SECOND:
            _notify_systemd("WATCHDOG=1")
        return await super().on_tick(counter)


def run_service(
    where: Listening,
    data: Path,
    machine: Machine,
    start: Callable[[Store], Station] | None,
    announce: Callable[[Ready], None],
    *,
    read_only: bool = False,
) -> None:
    """Open the store, start sampling, and serve until SIGINT or SIGTERM.

    Args:
        where: The address, and how it is guarded.
        data: The store's folder.
        machine: The clock and the disk, real or simulated.
        start: Makes the station that samples, or is None to serve the store alone.
        announce: Is called once the service is about to answer.
        read_only: Whether the store is only shown, as on read-only media.
    """
    _check_tls(where)
    share_memory_between_threads()
    # uvicorn raises the signal again after it has stopped. By default SIGTERM would then end the
    # process before the running record was closed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        closing(Store(data, machine, read_only=read_only)) as store,
        _listen(where.host, where.port) as listener,
        closing(start(store)) if start else nullcontext() as station,
    ):
        address, port = listener.getsockname()[:2]
        credentials = Credentials(data) if where.asks_for_login(address) else None
        access = Access(credentials=credentials, hosts=[where.host, *where.allowed_hosts])
        app = create_app(store, station, access)
        app.state.heavy_jobs.service_bytes = resident_bytes
        config = uvicorn.Config(
            app,
            http=LimitedProtocol,
            log_level="warning",
            proxy_headers=False,
            server_header=False,
            ssl_certfile=where.tls_cert,
            ssl_keyfile=where.tls_key,
            timeout_graceful_shutdown=_GRACE_S,
        )
        host = mdns_name() if ipaddress.ip_address(address).is_unspecified else where.host
        url = f"http{'s' if where.tls_cert else ''}://{f'[{host}]' if ':' in host else host}:{port}"
        warnings = _start_up_warnings(station) if station else []
        announce(Ready(url=url, warnings=warnings, credentials=credentials))
        _WatchdogServer(config, station, app.state.heavy_jobs).run([listener])
        _notify_systemd("STOPPING=1")


def mdns_name() -> str:
    """Return this machine's name on the local network, such as `axle1.local`."""
    return f"{socket.gethostname().partition('.')[0]}.local"


def _notify_systemd(state: str) -> None:
    """Send a state by the sd_notify protocol, if systemd started this process."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
            systemd.setblocking(False)
            systemd.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)


def _check_tls(where: Listening) -> None:
    """Refuse a certificate or key that cannot be used, before anything is started."""
    if bool(where.tls_cert) != bool(where.tls_key):
        raise InputError("Give both --tls-cert and --tls-key.")
    try:
        if where.tls_cert:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(where.tls_cert, where.tls_key, password="")
    except OSError as error:
        cause = "they do not fit" if isinstance(error, ssl.SSLError) else error.strerror
        raise InputError(
            f"{where.tls_cert} and {where.tls_key} cannot be used: {cause}. They must be a "
            "certificate and its key as PEM, with no passphrase."
        ) from error


def _listen(host: str, port: int) -> socket.socket:
    """Return a listening socket."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"Port {port} is in use. Give another with --port.") from error
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown name"
        raise InputError(f"Cannot listen on {host}:{port}: {cause}. Check --host.") from error
    # Accepted connections inherit it. Without it each small answer waits 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _start_up_warnings(station: Station) -> list[str]:
    status = station.status()
    warnings = [f"{one.name}: {one.problem}" for one in status.channels if one.health == "fault"]
    if names := [one.name for one in status.channels if one.in_use and not one.calibrated]:
        warnings.append(
            f"Not calibrated: {', '.join(names)}. Their records will have counts but no verdict. "
            "The Calibrations page leads through it."
        )
    if not status.real_time:
        warnings.append(
            "The sampler may not use real-time priority, so a busy machine will cause gaps."
        )
    return warnings
