"""`axlegauge serve`"""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from axlegauge.cli.options import WIRING_FILE, Config, ServiceOptions, grouped
from axlegauge.signals.errors import InputError

if TYPE_CHECKING:
    from axlegauge.daq.devices.wiring import Wiring

TRY_DEMO = "To try axlegauge without hardware, run `axlegauge demo`."


@grouped
def serve(service: ServiceOptions, config: Config = None) -> None:
    """Run the service on real hardware."""
    from axlegauge.cli.service import run
    from axlegauge.daq.devices.hardware import HardwareError
    from axlegauge.daq.sampling.messages import UsePi
    from axlegauge.daq.station.station import Station

    # Under systemd nobody would see a refusal, so the pages have to show what is unplugged.
    choice = UsePi(wiring_at(config), patient="NOTIFY_SOCKET" in os.environ)
    try:
        run(service, lambda store: Station(store, choice), simulated=False)
    except HardwareError as error:
        raise InputError(f"{error}\n{TRY_DEMO}") from error


def wiring_at(config: Path | None) -> "Wiring":
    """Read the wiring from `config` or the appliance's own file, and check that its bus exists.

    There is no default wiring: a guessed gain or excitation would give wrong stresses.
    """
    from axlegauge.daq.devices.pi import missing_bus
    from axlegauge.daq.devices.wiring import Wiring
    from axlegauge.daq.devices.wiring_file import read_wiring

    wiring = read_wiring(config or WIRING_FILE) if config or WIRING_FILE.exists() else None
    no_bus = missing_bus(wiring.i2c_bus if wiring else Wiring.i2c_bus)
    if no_bus or not wiring:
        no_file = (
            None if wiring else f"There is no wiring file at {WIRING_FILE}; --config names one."
        )
        raise InputError("\n".join(filter(None, [no_bus, no_file, TRY_DEMO])))
    return wiring
