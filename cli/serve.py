"""`axlegauge serve`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from axlegauge.cli.options import HOST, PORT, Data, Host, Port
from axlegauge.signals.errors import InputError

_WIRING = Path("/etc/axlegauge/wiring.toml")
_TRY_DEMO = "To try axlegauge without hardware, run `axlegauge demo`."


def serve(
    host: Host = HOST,
    port: Port = PORT,
    data: Data = None,
    config: Annotated[
        Path | None, Option(metavar="FILE", help=f"The wiring file. By default, {_WIRING}.")
    ] = None,
) -> None:
    """Run the service on real hardware."""
    from axlegauge.cli.service import run
    from axlegauge.daq.hardware import HardwareError
    from axlegauge.daq.messages import UsePi
    from axlegauge.daq.pi import missing_bus
    from axlegauge.daq.station import Station
    from axlegauge.daq.wiring import Wiring
    from axlegauge.daq.wiring_file import read_wiring

    # There is no default wiring: a guessed gain or excitation would give wrong stresses.
    wiring = read_wiring(config or _WIRING) if config or _WIRING.exists() else None
    no_bus = missing_bus(wiring.i2c_bus if wiring else Wiring.i2c_bus)
    if no_bus or not wiring:
        no_wiring = None if wiring else f"There is no wiring file at {_WIRING}; --config names one."
        raise InputError("\n".join(filter(None, [no_bus, no_wiring, _TRY_DEMO])))
    try:
        run(host, port, data, lambda store: Station(store, UsePi(wiring)), simulated=False)
    except HardwareError as error:
        raise InputError(f"{error}\n{_TRY_DEMO}") from error
