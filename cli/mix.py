"""`axlegauge mix`"""

from dataclasses import asdict

from axlegauge.cli.assessment_text import show_breakdown, show_mix
from axlegauge.cli.duties import open_duty
from axlegauge.cli.options import Accept, Breakdown, Data, DutyFile, Json, Reports, Strict, Target
from axlegauge.cli.output import show_json
from axlegauge.cli.reports import check_reports, write_reports
from axlegauge.cli.trust import finish


def mix(
    file: DutyFile,
    target: Target = None,
    data: Data = None,
    breakdown: Breakdown = False,
    reports: Reports = None,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Work out the life on a duty of several roads, and each road's share of the damage."""
    check_reports(reports, [file])
    duty, store = open_duty(file, data, accept, target)
    found = duty.mix()
    details = duty.break_down() if breakdown and found.critical_channel else None
    write_reports(reports, duty, duty.name, store)
    if as_json:
        show_json(asdict(found) | ({"breakdown": details and asdict(details)} if breakdown else {}))
    else:
        show_mix(found)
        show_breakdown(details)
    finish(found, strict=strict, of_duty=found.findings)
