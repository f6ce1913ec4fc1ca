"""`axlegauge demo`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from axlegauge.cli.options import ServiceOptions, grouped
from axlegauge.signals.errors import InputError


@grouped
def demo(
    service: ServiceOptions,
    replay: Annotated[
        Path | None,
        Option(metavar="FILE", help="Play this history of time and load in place of the road."),
    ] = None,
    rosette: Annotated[
        bool, Option("--rosette", help="Put a rosette on the housing in place of three gauges.")
    ] = False,
) -> None:
    """Run the service on the simulated rig."""
    from axlegauge.cli.service import run
    from axlegauge.daq.devices.hardware import HardwareError
    from axlegauge.daq.rig.loads import Replay
    from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP, road, start_demo
    from axlegauge.formats.history.load_file import read_load_kn

    history = read_load_kn(replay) if replay else None
    load = Replay(history.values, 1 / history.period_s) if history else road()
    setup = ROSETTE_SETUP if rosette else SETUP
    try:
        run(service, lambda store: start_demo(store, load, setup), simulated=True)
    except HardwareError as error:
        raise InputError(f"The simulated rig did not start. {error}") from error
