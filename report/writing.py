"""A result as a file: the Word report, or its class table as text or as a workbook."""

from os import PathLike
from pathlib import Path

from axlegauge.fatigue.analysis.breakdown import break_down
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.assessment.result import Assessment, headline
from axlegauge.fatigue.bench.plan import BenchPlan
from axlegauge.fatigue.duty.duty import Duty, Mix
from axlegauge.formats.history.class_text import class_text
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.report import wording
from axlegauge.report.class_sheet import classes_tsv, classes_xlsx
from axlegauge.report.finding_wording import finding_groups, trust_words
from axlegauge.report.origins import Origins

SUFFIXES = (".docx", ".tsv", ".xlsx")


def write_report(
    result: Counted | Duty,
    file: str | PathLike[str],
    *,
    title: str | None = None,
    plan: BenchPlan | None = None,
) -> None:
    """Write a result as a Word report, or only its table of cycle classes.

    Args:
        result: Counted cycles, as from `count_files`, or a duty, as from `read_duty`.
        file: The file to write. `.docx` gives the report; `.tsv` and `.xlsx` give the table.
        title: The report's title. By default the duty's name, or else that of `file`.
        plan: A bench plan for that duty, from `plan_bench`, to be included in the report.

    Raises:
        InputError: If the file's name has another ending, or it cannot be written.

    Example:
        >>> import pathlib, tempfile
        >>> from axlegauge.fatigue import count_stress
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "classes.tsv")
        ...     write_report(count_stress([-200, 200, -200, 200, -200]), file)
        ...     print(file.read_text(encoding="utf-8").split("\\t")[:2])
        ['range from (MPa)', 'range to (MPa)']
    """
    path = Path(file)
    origins = Origins(title or (result.name if isinstance(result, Duty) else path.stem))
    write_file(path, rendered(result, require_suffix(path, *SUFFIXES), origins, plan))


def rendered(
    result: Counted | Duty, suffix: str, origins: Origins, plan: BenchPlan | None = None
) -> bytes:
    """Return the content of the file that `write_report` would write under that suffix.

    It also takes `.txt`, for the class table as RainFlow.exe lays it out.
    """
    if suffix == ".docx":
        from axlegauge.report.document import duty_report, record_report

        if isinstance(result, Duty):
            return duty_report(result, origins, plan)
        return record_report(result, origins)
    found: Mix | Assessment
    if isinstance(result, Duty):
        breakdown, found = result.break_down(), result.mix()
        verdict = found.verdict
    else:
        breakdown, found = break_down(result), result.assessment()
        verdict = headline(found)
    basis, simulated = found.settings, found.simulated
    if suffix == ".txt":
        return class_text(breakdown.classes, "MPa", simulated=simulated).encode()
    if suffix == ".tsv":
        return "".join(classes_tsv(breakdown, simulated=simulated)).encode()
    block = f"{wording.figure(basis.distance_km)} km" if basis.distance_km else "one pass"
    notes = [
        *([("Simulated", "It says nothing about a real housing.")] if simulated else []),
        ("Title", origins.title),
        *([("Target", found.target.verdict)] if found.target else []),
        ("Verdict", verdict),
        ("Trust", trust_words(plan or found).removeprefix("Trust: ")),
        ("Cycles", f"of {breakdown.channel}, in {block}"),
        *(
            (f"{group.first.severity.capitalize()}: {group.first.code}", group.text)
            for group in finding_groups((plan or found).findings, found.subject)
        ),
        *origins.facts,
        *wording.curve_facts(basis),
        *wording.method_facts(basis),
    ]
    return classes_xlsx(breakdown, notes, simulated=simulated)
