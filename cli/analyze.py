"""`axlegauge analyze`"""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from axlegauge.cli.assessment_text import show_assessment, show_breakdown
from axlegauge.cli.distance import show_by_speed, with_speed
from axlegauge.cli.duties import open_duty
from axlegauge.cli.options import Breakdown, Data, Distance, Json, Reports, grouped
from axlegauge.cli.output import show_json, warn
from axlegauge.cli.reports import check_reports, write_reports
from axlegauge.fatigue.analysis.breakdown import break_down
from axlegauge.formats.config.material_file import material_named
from axlegauge.formats.history.speed_log import read_speed_log
from axlegauge.jobs.analysis import count_paths
from axlegauge.jobs.options import FileOptions, RatingOptions, SignalOptions
from axlegauge.report.wording import warnings_in


@grouped
def analyze(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE", help="Histories or cycle tables, which are joined end to end."),
    ],
    *,
    reading: FileOptions,
    distance: Distance = None,
    speed_log: Annotated[
        Path | None,
        Option(metavar="LOG", help="J1939 or NMEA: it gives the distance, and damage by speed."),
    ] = None,
    speed_offset: Annotated[
        float, Option(metavar="S", help="How far into that log the history begins.")
    ] = 0.0,
    signal: SignalOptions,
    rating: RatingOptions,
    duty: Annotated[
        Path | None,
        Option(
            "--duty", metavar="DUTY", help="Rate a bench test as this duty, and tell it in its km."
        ),
    ] = None,
    data: Data = None,
    breakdown: Breakdown = False,
    reports: Reports = None,
    as_json: Json = False,
) -> None:
    """Work out damage and life from histories or cycle tables."""
    check_reports(reports, files)
    against = open_duty(duty, data)[0] if duty else None
    settings = rating.settings_on(against) if against else rating.settings(material_named)
    log, by_speed = read_speed_log(speed_log) if speed_log else None, None
    counted = count_paths(files, settings, signal.conversion(), reading, distance)
    if log:
        counted, by_speed = with_speed(counted, log, speed_offset)
    if against:
        counted = replace(counted, basis=replace(counted.basis, duty=against.lives()))
    assessment = counted.assessment()
    details = break_down(counted) if breakdown and assessment.critical_channel else None
    write_reports(reports, counted, files[0].name + (" and others" if files[1:] else ""))
    if as_json:
        more: dict[str, object] = {"breakdown": details and asdict(details)} if breakdown else {}
        more |= {"by_speed": by_speed and asdict(by_speed)} if log else {}
        show_json(asdict(assessment) | more)
    else:
        show_assessment(assessment, hint=not breakdown)
        show_breakdown(details)
        show_by_speed(by_speed)
    warn(warnings_in(assessment))
