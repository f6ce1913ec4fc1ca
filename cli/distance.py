"""`axlegauge distance`, and a speed log beside `analyze`'s files."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

from typer import Argument

from axlegauge.cli.options import Json
from axlegauge.cli.output import show, show_facts, show_json
from axlegauge.cli.trust import warn_of
from axlegauge.fatigue.analysis.by_speed import DamageBySpeed, damage_by_speed, speed_findings
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.formats.history.speed_log import SpeedLog, read_speed_log
from axlegauge.signals.errors import InputError

_LEAST_KM = 1e-3


def distance(
    log: Annotated[
        Path, Argument(metavar="LOG", help="J1939 as `candump -l` writes it, or a GPS's NMEA.")
    ],
    as_json: Json = False,
) -> None:
    """Work out the distance and the speed from a vehicle's log."""
    speeds = read_speed_log(log)
    journey = speeds.journey()
    if as_json:
        show_json(asdict(journey))
    else:
        show(f"{journey.distance_km:.3f} km in {journey.duration_s:.0f} s")
        facts = {"Mean speed": journey.mean_kmh, "Highest speed": journey.max_kmh}
        show_facts([(name, f"{kmh:.1f} km/h") for name, kmh in facts.items()])
    warn_of(speeds.findings)


def with_speed(
    counted: Counted, log: SpeedLog, offset_s: float
) -> tuple[Counted, DamageBySpeed | None]:
    """Return the cycles with the log's distance, and their damage by speed if they have a verdict.

    A distance that is known already outranks the log's. The history begins `offset_s` into the log.
    """
    measured = counted.channels[0].measurement
    if not measured.duration_s:
        raise InputError("A speed log needs a history with a time column.")
    length_s = measured.duration_s / (1 - measured.missed_share)
    speed_kmh = log.during(offset_s, length_s)
    journey = replace(log, speed_kmh=speed_kmh).journey()
    counted = counted.with_findings(log.findings)
    if counted.basis.distance_km is None:
        if journey.distance_km < _LEAST_KM:
            raise InputError("The vehicle stood still during the history. Check --speed-offset.")
        basis = replace(counted.basis, distance_km=journey.distance_km)
        counted = replace(counted, basis=basis).with_findings(
            speed_findings(journey.known_s, length_s)
        )
    is_rated = counted.assessment().critical_channel
    return counted, damage_by_speed(counted, speed_kmh, length_s) if is_rated else None
