"""`axlegauge doctor`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from axlegauge.cli.options import Config, Data, Json, default_data
from axlegauge.cli.output import show, show_json, tell
from axlegauge.cli.serve import TRY_DEMO, wiring_at
from axlegauge.report.field_names import as_flag
from axlegauge.signals.errors import InputError


def doctor(
    config: Config = None,
    data: Data = None,
    demo: Annotated[bool, Option("--demo", help="Examine the simulated rig instead.")] = False,
    report: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="Also write a text file to send when asking for help: the machine, the checks and "
            "the latest log, with no password or key.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Test the hardware and say what to mend. Exits 1 if there is a fault.

    Stop the service first, and take the load off.
    """
    from axlegauge.daq.rig.loads import Hold
    from axlegauge.daq.sampling.messages import UsePi, UseRig
    from axlegauge.daq.station.demo import WIRING
    from axlegauge.daq.station.doctor import Diagnosis, as_lines, examine
    from axlegauge.daq.station.doctor_report import doctor_report, require_replaceable
    from axlegauge.formats.io.output_file import write_file
    from axlegauge.records.db.machine import Machine

    if report:
        require_replaceable(report)
    folder, wiring = data or default_data("demo" if demo else "store"), None
    try:
        wiring = WIRING if demo else wiring_at(config)
        choice = UseRig(wiring, Hold(0)) if demo else UsePi(wiring, patient=True)
        found = examine(choice, folder, Machine())
    except InputError as error:
        lines = [line for line in error.worded(as_flag).splitlines() if line != TRY_DEMO]
        found = [Diagnosis("bus and wiring", "fault", line) for line in lines]
    faults = sum(one.outcome == "fault" for one in found)
    if as_json:
        show_json({"simulated": demo, "faults": faults, "checks": list(map(asdict, found))})
    else:
        show("\n".join(as_lines(found)))
        show(f"\nFaults: {faults or 'none'}." + " This was the simulated rig." * demo)
    if report:
        write_file(report, [doctor_report(found, wiring, simulated=demo)])
        tell(f"The report is in {report}.")
    raise Exit(1 if faults else 0)
