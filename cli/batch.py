"""`axlegauge batch`"""

import os
from contextlib import nullcontext
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from axlegauge.cli.options import Json, Number, Strict, grouped
from axlegauge.cli.output import show, show_json, show_table
from axlegauge.cli.trust import finish, show_verdict
from axlegauge.formats.io.output_file import require_suffix
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.report.wording import figure, met_cell
from axlegauge.signals.errors import InputError

if TYPE_CHECKING:
    from axlegauge.fatigue.analysis.campaign import CampaignRow
    from axlegauge.lab.batch import Campaign

_MOST_SHOWN = 40


@grouped
def batch(
    paths: Annotated[
        list[Path], Argument(metavar="PATH", help="Files, folders of them, or stores' folders.")
    ],
    *,
    workers: Annotated[
        int | None, Option(metavar="N", min=1, max=61, help="Processes. By default, one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A Dask cluster that sees the same paths.")
    ] = None,
    output: Annotated[
        Path | None, Option(metavar="FILE", help="Write the table, as .csv or .xlsx.")
    ] = None,
    spectrum: Annotated[
        Path | None, Option(metavar="FILE", help="Write the merged spectrum, likewise.")
    ] = None,
    reading: FileOptions,
    distance: Annotated[
        Number, Option(metavar="KM", help="Of each file. A record keeps its own.")
    ] = None,
    signal: SignalOptions,
    rating: RatingOptions,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Rate many files or records, each by itself, into one table and one spectrum.

    One that cannot be rated is a row with its error. It exits 2 only if none can.
    """
    from axlegauge.formats.export.row_table import SUFFIXES
    from axlegauge.lab.batch import Options, is_own_table, rate_campaign
    from axlegauge.lab.workers import dask_workers, local_workers, run_here

    if workers and scheduler:
        raise InputError("Give either --workers or --scheduler.")
    written = [path for path in (output, spectrum) if path]
    for path in written:
        require_suffix(path, *SUFFIXES)
        if path.resolve() in (one.resolve() for one in paths) or not path.parent.is_dir():
            raise InputError(f"{path} is one of the inputs, or its folder does not exist.")
        is_among_inputs = any(path.resolve().is_relative_to(one.resolve()) for one in paths)
        if is_among_inputs and path.exists() and not is_own_table(path):
            raise InputError(f"{path} is one of the inputs. Give the table another name.")
    options = Options(
        reading=reading, conversion=signal.conversion(), rating=rating, distance_km=distance
    )
    count = workers or min(os.cpu_count() or 1, 61)
    here = nullcontext(run_here) if count == 1 else local_workers(count)
    with dask_workers(scheduler) if scheduler else here as run:
        campaign = rate_campaign(paths, options, run)
    _write(campaign, output, spectrum)
    if as_json:
        show_json(asdict(campaign))
    else:
        _show(campaign, has_target=bool(rating.target))
    finish(campaign, strict=strict and bool(campaign.rated))
    raise Exit(0 if campaign.rated else 2)


def _write(campaign: "Campaign", output: Path | None, spectrum: Path | None) -> None:
    from axlegauge.fatigue.analysis.campaign import CampaignRow, SpectrumClass
    from axlegauge.formats.export.row_table import write_rows

    if output:
        rows = [
            vars(row) | {"findings": _codes(row), "warnings": " | ".join(row.warnings)}
            for row in campaign.rows
        ]
        write_rows(
            output,
            [one.name for one in fields(CampaignRow)],
            [[row[one.name] for one in fields(CampaignRow)] for row in rows],
        )
    if spectrum:
        headings = ["simulated_" * campaign.simulated + one.name for one in fields(SpectrumClass)]
        write_rows(spectrum, headings, list(map(astuple, campaign.spectrum)))


def _codes(row: "CampaignRow", *, notes: bool = True) -> str:
    codes = (one.code for one in row.findings if notes or one.severity != "note")
    return " ".join(dict.fromkeys(codes))


def _is_beside_an_unrated(row: "CampaignRow") -> bool:
    return any(one.code == "critical-point-unknown" for one in row.findings)


def _show(campaign: "Campaign", *, has_target: bool) -> None:
    """Print each input at its critical channel, the most damaged first, and then the errors."""
    errors = [row for row in campaign.rows if row.error]
    rated = [row for row in campaign.rows if row.critical or row.life_status == "no-verdict"]
    rated.sort(key=lambda row: -(row.damage if row.damage is not None else float("inf")))
    show_verdict(
        f"Rated: {campaign.rated}, failed: {campaign.failed}. The damage of one pass of them all "
        f"is {figure(campaign.damage)}." + " Some of it is simulated." * campaign.simulated,
        campaign,
    )
    if rated:
        show()
        cells = (
            [
                row.source + " (simulated)" * bool(row.simulated),
                (row.channel or "") + " alone" * _is_beside_an_unrated(row),
                row.life_in_words or "-",
                *[met_cell(row.target_met)] * has_target,
                row.trust or "-",
                _codes(row, notes=False) or "-",
                figure(row.damage),
            ]
            for row in rated[:_MOST_SHOWN]
        )
        headings = ["source", "channel", "life", *["target"] * has_target, "trust", "findings"]
        show_table([*headings, "damage"], cells, left=len(headings))
    for row in errors[:_MOST_SHOWN]:
        error = row.error or ""
        show(f"\nerror: {error if error.startswith(row.source) else f'{row.source}: {error}'}")
    show("\n--output and --json give every row with its findings, and --spectrum the spectrum.")
