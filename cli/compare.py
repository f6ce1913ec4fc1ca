"""`axlegauge compare`"""

import re
from dataclasses import asdict, replace
from functools import cache, partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from axlegauge.cli.assessment_text import show_basis
from axlegauge.cli.duties import open_store
from axlegauge.cli.options import Data, Json, Strict, grouped
from axlegauge.cli.output import show, show_json, show_table, tell
from axlegauge.cli.trust import finish, show_verdict
from axlegauge.fatigue.analysis.comparison import HistoryComparison
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.assessment.rating import kind_of_life
from axlegauge.formats.config.material_file import material_named
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.jobs.analysis import count_paths
from axlegauge.jobs.comparing import CompareOptions
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.report.comparison_wording import ratios_table, sides_table
from axlegauge.signals.errors import InputError

_RECORD_ID = r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"


@grouped
def compare(
    a: Annotated[str, Argument(metavar="A", help="The reference: a file, or a record's id.")],
    b: Annotated[str, Argument(metavar="B", help="What is held against it, likewise.")],
    *,
    options: CompareOptions,
    reading: FileOptions,
    signal: SignalOptions,
    rating: RatingOptions,
    data: Data = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw both spectra as .png, .svg or .pdf.")
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="FILE", help="Write the comparison as a .docx report.")
    ] = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Compare two histories: before and after a change, or a bench against the road."""
    store, conversion = cache(lambda: open_store(data)), signal.conversion()
    if plot:
        from axlegauge.report.design_plots import SUFFIXES, plot_comparison

        require_suffix(plot, *SUFFIXES)
    if report:
        require_suffix(report, ".docx")

    def count(source: str, channel: str | None, distance_km: float | None) -> Counted:
        if not re.fullmatch(_RECORD_ID, source) or Path(source).exists():
            settings, chosen = rating.settings(material_named), replace(reading, channel=channel)
            if Path(source).exists() and not Path(source).is_file():
                raise InputError(f"{source} has to be read twice for this. Give a file.")
            return count_paths([Path(source)], settings, conversion, chosen, distance_km)
        from axlegauge.records.db.tables import NotFoundError
        from axlegauge.records.views.opening import open_record

        try:
            view = open_record(store(), source, conversion)
        except NotFoundError as error:
            raise InputError(f"{error} --data names the store.", code="not-found") from error
        view.require_ended()
        material = partial(material_named, among=store().materials.all())
        return view.count(rating.settings(material, view.settings), channel, distance_km)

    found = options.comparison(a, b, reading.channel, count)
    if plot:
        plot_comparison(found, plot)
        tell(f"Wrote {plot}")
    if report:
        from axlegauge.report.document import comparison_report

        write_file(report, comparison_report(found))
        tell(f"Wrote {report}")
    if as_json:
        show_json(asdict(found))
    else:
        _show(found)
    finish(found, strict=strict)


def _show(found: HistoryComparison) -> None:
    if found.simulated:
        show(SIMULATED)
    show_verdict(found.verdict, found)
    for table in (ratios_table(found), sides_table(found)):
        if table.rows:
            show()
            show_table(table.headings, table.rows, left=table.left)
    show_basis(found.a.settings)
    kind = kind_of_life(found.a.settings.survival)
    show(f"The {kind} rests on that curve. The ratios rest on none.")
