"""Runs the service until it is told to stop."""

import errno
import ipaddress
import os
import signal
import socket
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import uvicorn

from axlegauge.api.app import create_app
from axlegauge.daq.station import Station
from axlegauge.records.store import Store
from axlegauge.signals.errors import InputError


def run_service(
    host: str,
    port: int,
    data: Path,
    start: Callable[[Store], Station],
    announce: Callable[[str, list[str]], None],
) -> None:
    """`announce` is given the service's URL and its warnings, once it is about to answer."""
    # uvicorn raises the signal again after it has stopped. By default SIGTERM would then end the
    # process before the running record was closed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        _listen(host, port) as listener,
        closing(Store(data)) as store,
        closing(start(store)) as station,
    ):
        app = create_app(station)
        address, port = listener.getsockname()[:2]
        shown = f"[{host}]" if ":" in host else host
        announce(f"http://{shown}:{port}", _warnings(station, address))
        config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=3)
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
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


def _warnings(station: Station, address: str) -> list[str]:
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
    if not ipaddress.ip_address(address).is_loopback:
        warnings.append("There is no login: anyone who can reach this address can use the service.")
    return warnings
