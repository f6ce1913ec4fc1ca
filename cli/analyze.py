"""`axlegauge analyze`"""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from axlegauge.cli.options import Breakdown, Data, Distance, Json, Reports, Strict, grouped
from axlegauge.cli.output import show_json
from axlegauge.cli.trust import finish
from axlegauge.fatigue.curves.materials import Material
from axlegauge.jobs.analysis import count_paths
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions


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
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Work out damage and life from histories or cycle tables."""
    # What an option needs is imported only if it is given: imports are most of a short run.
    against = log = by_speed = details = None
    if reports:
        from axlegauge.cli.reports import check_reports

        check_reports(reports, files)
    if duty:
        from axlegauge.cli.duties import open_duty

        against, _ = open_duty(duty, data, rating.accept)
    settings = rating.settings_on(against) if against else rating.settings(_material_named)
    if speed_log:
        from axlegauge.formats.history.speed_log import read_speed_log

        log = read_speed_log(speed_log)
    counted = count_paths(
        files, settings, signal.conversion(), reading, distance, may_lack_gauges=bool(against)
    )
    if log:
        from axlegauge.cli.distance import with_speed

        counted, by_speed = with_speed(counted, log, speed_offset)
    if against:
        counted = replace(counted, basis=replace(counted.basis, duty=against.lives()))
    assessment = counted.assessment()
    if breakdown and assessment.critical_channel:
        from axlegauge.fatigue.analysis.breakdown import break_down

        details = break_down(counted)
    if reports:
        from axlegauge.cli.reports import write_reports

        write_reports(reports, counted, files[0].name + (" and others" if files[1:] else ""))
    if as_json:
        more: dict[str, object] = {"breakdown": details and asdict(details)} if breakdown else {}
        more |= {"by_speed": by_speed and asdict(by_speed)} if log else {}
        show_json(asdict(assessment) | more)
    else:
        from axlegauge.cli.assessment_text import show_assessment, show_breakdown, show_by_speed

        show_assessment(assessment, hint=not breakdown)
        show_breakdown(details)
        show_by_speed(by_speed)
    lives = assessment.settings.duty
    finish(assessment, strict=strict, of_duty=lives.findings if lives else ())


def _material_named(name: str) -> Material:
    from axlegauge.formats.config.material_file import material_named

    return material_named(name)
