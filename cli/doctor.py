"""`axlegauge doctor`"""

from dataclasses import asdict
from typing import Annotated

from typer import Exit, Option

from axlegauge.cli.options import Config, Data, Json, default_data
from axlegauge.cli.output import show, show_json
from axlegauge.cli.serve import TRY_DEMO, wiring_at
from axlegauge.report.field_names import as_flag
from axlegauge.signals.errors import InputError


def doctor(
    config: Config = None,
    data: Data = None,
    demo: Annotated[bool, Option("--demo", help="Examine the simulated rig instead.")] = False,
    as_json: Json = False,
) -> None:
    """Test the hardware and say what to mend. Exits 1 if there is a fault.

    Stop the service first, and take the load off.
    """
    from axlegauge.daq.rig.loads import Hold
    from axlegauge.daq.sampling.messages import UsePi, UseRig
    from axlegauge.daq.station.demo import WIRING
    from axlegauge.daq.station.doctor import Diagnosis, examine
    from axlegauge.records.db.machine import Machine

    folder = data or default_data("demo" if demo else "store")
    try:
        choice = UseRig(WIRING, Hold(0)) if demo else UsePi(wiring_at(config), patient=True)
        found = examine(choice, folder, Machine())
    except InputError as error:
        lines = [line for line in error.worded(as_flag).splitlines() if line != TRY_DEMO]
        found = [Diagnosis("bus and wiring", "fault", line) for line in lines]
    faults = sum(one.outcome == "fault" for one in found)
    if as_json:
        show_json({"simulated": demo, "faults": faults, "checks": list(map(asdict, found))})
    else:
        width = max(len(one.subject) for one in found)
        for one in found:
            mark = "ok" if one.outcome == "ok" else one.outcome.upper()
            show(f"{mark:7}  {one.subject:{width}}  {one.detail}")
        show(f"\nFaults: {faults or 'none'}." + " This was the simulated rig." * demo)
    raise Exit(1 if faults else 0)
