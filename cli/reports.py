"""Writing the files that `--report` names."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from axlegauge.cli.output import tell
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.bench.plan import BenchPlan
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.report.origins import Origins
from axlegauge.report.writing import SUFFIXES, rendered
from axlegauge.signals.errors import InputError

if TYPE_CHECKING:
    from axlegauge.records.db.store import Store


def check_reports(reports: Sequence[Path] | None, inputs: Sequence[Path]) -> None:
    """Refuse a report that cannot be written. Call it before the work, which may be long."""
    for path in reports or ():
        require_suffix(path, *SUFFIXES)
        if not path.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
        if path.resolve() in [one.resolve() for one in inputs]:
            raise InputError(f"{path} is an input. Give the report another name.")


def write_reports(
    reports: Sequence[Path] | None,
    result: Counted | Duty,
    title: str,
    store: "Store | None" = None,
    plan: BenchPlan | None = None,
) -> None:
    """Write each report. With a `store`, that of a duty also describes its roads' records."""
    origins = Origins(title)
    if store and isinstance(result, Duty):
        from axlegauge.records.services.origins import duty_origins

        origins = duty_origins(store, result)
    for path in reports or ():
        write_file(path, rendered(result, path.suffix.lower(), origins, plan))
        tell(f"Wrote {path}")
