"""What the commands that run the service have in common."""

import sys
from collections.abc import Callable

from axlegauge.api.server import Listening, Ready, run_service
from axlegauge.cli.access import show_password
from axlegauge.cli.options import ServiceOptions, default_data
from axlegauge.cli.output import show, warn
from axlegauge.daq.station.rig_control import RigMachine
from axlegauge.daq.station.station import Station
from axlegauge.records.db.connections import can_be_written
from axlegauge.records.db.machine import Machine
from axlegauge.records.db.store import Store


def run(
    options: ServiceOptions, start: Callable[[Store], Station] | None, *, simulated: bool
) -> None:
    """Run the service until it is stopped. `start` begins the sampling, if there is any."""
    folder = options.data or default_data("demo" if simulated else "store")
    read_only = not start and not can_be_written(folder)

    def announce(ready: Ready) -> None:
        warn(ready.warnings)
        if read_only:
            warn([f"{folder} is read-only or its disk is full, so nothing in it can be changed."])
        doing = (
            "running on the simulated rig"
            if simulated
            else "sampling"
            if start
            else "showing a store"
        )
        show(f"axlegauge is {doing} at {ready.url}")
        show(f"Open that address in a browser. The routes are described at {ready.url}/docs")
        show(f"Records are kept in {folder}. Ctrl-C stops it.")
        if ready.credentials and not ready.credentials.has_password:
            if sys.stdout.isatty():
                show_password(ready.credentials.reset_password(), ready.url)
            else:  # it would land in a log
                warn([f"No tablet can log in yet. Run: axlegauge password --data {folder}"])

    where = Listening(
        host=options.host,
        port=options.port,
        allowed_hosts=options.allow_host or [],
        require_login=options.require_login,
        tls_cert=options.tls_cert,
        tls_key=options.tls_key,
    )
    machine = RigMachine() if simulated else Machine()
    run_service(where, folder, machine, start, announce, read_only=read_only)
