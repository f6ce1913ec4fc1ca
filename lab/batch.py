"""Rates many files and stored records, each by itself, into one table and one spectrum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue.analysis.campaign import (
    CampaignRow,
    CampaignShare,
    MergedSpectrum,
    SpectrumClass,
    share_of,
)
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.formats.config.material_file import material_named
from axlegauge.formats.export.row_table import headings_in
from axlegauge.jobs.analysis import count_paths
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions
from axlegauge.lab.workers import Failure, Job, Run, attempt
from axlegauge.records.db.connections import FILE_NAME
from axlegauge.records.db.record import Record
from axlegauge.records.db.store import Store
from axlegauge.records.services.parts import count_part, join_parts, split
from axlegauge.records.sqlite.errors import DamagedError
from axlegauge.records.views.opening import open_record
from axlegauge.report.field_names import as_flag
from axlegauge.signals.codes import known_codes
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import NO_VERDICT, Finding, Judged, accepting, doubtful, note
from axlegauge.signals.progress import report, watched

LONG_SAMPLES = 2_000_000
# What lies beside histories in a campaign's folder, and is plainly none.
_NOT_HISTORY_SUFFIXES = {
    ".docx",
    ".pdf",
    ".png",
    ".jpg",
    ".jpeg",
    ".md",
    ".toml",
    ".json",
    ".tdms_index",
    ".tst",
    ".events",
}


@dataclass(frozen=True, kw_only=True)
class Campaign(Judged):
    """The result of a batch: a row for each channel of each input, and their sums.

    `damage` and `spectrum` are those of one pass of each input, at its critical channel. Its
    findings are those on the sums, and every row's but for its notes, with the source as `road`.
    """

    rated: int
    failed: int
    simulated: bool
    damage: float
    rows: list[CampaignRow]
    spectrum: list[SpectrumClass]


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read and rate every input of a batch.

    `distance_km` is that of each file. A record with at least `long_samples` in a channel is split
    into parts, which workers count side by side.
    """

    reading: FileOptions = field(default_factory=FileOptions)
    conversion: Conversion = field(default_factory=Conversion)
    rating: RatingOptions = field(default_factory=RatingOptions)
    distance_km: float | None = None
    long_samples: int = LONG_SAMPLES


@dataclass(frozen=True)
class _InputJobs:
    """The jobs that rate one file or record.

    `whole` rates it in one go. If there are `parts`, those are run instead, and `join` is given
    their tallies.
    """

    source: str
    record: str | None
    whole: Job
    parts: Sequence[Job] = ()
    join: Any = None


def rate_campaign(paths: Sequence[Path], options: Options, run: Run) -> Campaign:
    """Rate every file and record under `paths`. The result is the same whichever `run` is used."""
    accept = known_codes(options.rating.accept or ())
    inputs = list(_jobs_of_inputs(paths, options))
    if not inputs:
        raise InputError("There is nothing to rate: no file and no record was found.")
    results = run(job for one in inputs for job in one.parts or [one.whole])
    rows, spectrum, failed = [], MergedSpectrum(), 0
    for done, one in enumerate(inputs):
        report(one.source, done, len(inputs))
        with watched(None):
            share = (
                _join_or_rate_whole(one, islice(results, len(one.parts)))
                if one.parts
                else next(results)
            )
        if isinstance(share, Failure):
            failed += 1
            reason = share.error.worded(as_flag)  # only the command rates campaigns
            share = CampaignShare(
                rows=[CampaignRow(source=one.source, record=one.record, trust="bad", error=reason)]
            )
        rows += share.rows
        spectrum.add(share)
    report("", 1, 1)
    classes = spectrum.classes()
    own = _findings_on_sums(rows, len(inputs), len(spectrum.methods))
    own += _findings_on_records(options) * any(one.record for one in inputs)
    return Campaign(
        rated=len(inputs) - failed,
        failed=failed,
        simulated=any(row.simulated for row in rows),
        damage=sum(one.damage for one in classes),
        rows=rows,
        spectrum=classes,
        findings=[*_findings_of_rows(rows), *accepting(own, accept)],
    )


def _join_or_rate_whole(one: _InputJobs, tallies: Iterator[Any]) -> Any:
    """Return the input's share from its parts' tallies. If that fails, rate it in one go."""
    share = attempt(partial(one.join, tallies))
    for _ in tallies:  # those that a failure left
        pass
    return attempt(one.whole) if isinstance(share, Failure) else share


def _jobs_of_inputs(paths: Sequence[Path], options: Options) -> Iterator[_InputJobs]:
    """Yield the jobs of each file and record, once, however often it is named."""
    settings, ids, seen = None, set[str](), set[Path]()
    for path in (found for given in paths for found in _files_and_stores(given)):
        if path.resolve() in seen:
            continue
        seen.add(path.resolve())
        if path.is_dir():
            yield from _jobs_of_store(path, options, ids)
        else:
            settings = settings or options.rating.settings(material_named)
            job = partial(_rate_file, path.resolve(), str(path), settings, options)
            yield _InputJobs(str(path), None, job)


def _files_and_stores(path: Path) -> Iterator[Path]:
    """Yield the path if it is a file or a store, or else the histories and stores under it."""
    if path.name == FILE_NAME:
        yield path.parent
    elif not path.is_dir() or (path / FILE_NAME).exists():
        yield path
    else:
        try:
            entries = sorted(path.iterdir())
        except OSError as error:
            raise InputError(f"{path} cannot be listed: {error.strerror}.") from error
        for entry in entries:
            if entry.name.startswith((".", "~$", "Thumbs.db")):
                continue
            is_history = entry.is_file() and entry.suffix.lower() not in _NOT_HISTORY_SUFFIXES
            if (is_history and not is_own_table(entry)) or (
                entry.is_dir() and not entry.is_symlink()
            ):
                yield from _files_and_stores(entry)


def is_own_table(path: Path) -> bool:
    """Return whether a batch wrote this file, as its table or its spectrum."""
    starts = [[one.name for one in fields(kind)[:3]] for kind in (CampaignRow, SpectrumClass)]
    return [name.removeprefix("simulated_") for name in headings_in(path)[:3]] in starts


def _jobs_of_store(folder: Path, options: Options, ids: set[str]) -> Iterator[_InputJobs]:
    """Yield the jobs of the store's records, oldest first, leaving out and adding to `ids`."""
    store = Store(folder, read_only=True)
    find = partial(material_named, among=store.materials.all())
    for record in reversed(store.records(limit=2**31).items):
        if record.id not in ids:
            ids.add(record.id)
            try:
                own = open_record(store, record.id).settings
            except DamagedError:  # which its job meets too, and gives as its row's error
                whole = partial(_rate_record, folder.resolve(), record.id, Settings(), options)
                yield _InputJobs(record.name, record.id, whole)
            else:
                yield _jobs_of_record(store, record, options.rating.settings(find, own), options)


def _jobs_of_record(
    store: Store, record: Record, settings: Settings, options: Options
) -> _InputJobs:
    whole = partial(_rate_record, store.folder.resolve(), record.id, settings, options)
    is_long = any(channel.samples >= options.long_samples for channel in record.channels)
    if not is_long or options.conversion != Conversion():
        return _InputJobs(record.name, record.id, whole)
    view, channel = open_record(store, record.id), options.reading.channel
    parts = attempt(lambda: split(view, settings, channel and view.find(channel)))
    if isinstance(parts, Failure):
        parts = []

    def join(tallies: Iterator[Any]) -> CampaignShare:
        counted = join_parts(view, settings, zip(parts, map(_unless_failed, tallies), strict=True))
        return share_of(counted, record.name, record.id)

    return _InputJobs(
        record.name, record.id, whole, [partial(count_part, one) for one in parts], join
    )


def _unless_failed(result: Any) -> Any:
    if isinstance(result, Failure):
        raise result.error
    return result


def _rate_file(path: Path, source: str, settings: Settings, options: Options) -> CampaignShare:
    try:
        how = settings, options.conversion, options.reading, options.distance_km
        return share_of(count_paths([path], *how, tell_of_unused=False), source)
    except InputError as error:
        raise error.replacing(str(path), source) from error


def _rate_record(
    folder: Path, record_id: str, settings: Settings, options: Options
) -> CampaignShare:
    view = open_record(Store(folder, read_only=True), record_id, options.conversion)
    view.require_ended()
    return share_of(view.count(settings, options.reading.channel), view.record.name, record_id)


def _findings_of_rows(rows: list[CampaignRow]) -> list[Finding]:
    return [
        replace(one, road=row.source)
        for row in rows
        for one in row.findings
        if one.severity != "note" and one != NO_VERDICT
    ]


def _findings_on_sums(rows: list[CampaignRow], inputs: int, methods: int) -> list[Finding]:
    """Say what the sums leave out or mix. `methods` counts the curves and rules that were used."""
    critical = [row for row in rows if row.critical]
    names = sorted({row.channel or "" for row in critical}, key=str.casefold)
    findings = [] if critical else [NO_VERDICT]
    if left_out := inputs - len(critical):
        message = f"Not in the sums, for an error or no verdict: {left_out} of {inputs}."
        remedy = "Mend those inputs, or take them out of the batch."
        findings.append(doubtful("channel-left-out", message, remedy))
    if len({name.casefold() for name in names}) > 1:
        message = f"The sums mix channels ({', '.join(names[:5])}), which may be different points."
        remedy = "Choose one channel for all."
        findings.append(doubtful("different-gauges", message, remedy, field="channel"))
    if methods > 1:
        message = "The sums mix curves or rules."
        remedy = "Give one material, rule and mean-stress correction."
        findings.append(doubtful("mixed-methods", message, remedy, field="material"))
    if len({row.simulated for row in critical}) > 1:
        message = "The sums mix simulated data with measured data."
        findings.append(doubtful("simulated", message, "Rate each kind in a batch of its own."))
    return findings


def _findings_on_records(options: Options) -> list[Finding]:
    findings = []
    if options.distance_km or options.reading.unit:
        message = "Records keep their own distance and unit: those options are for files."
        findings.append(note("unused-option", message))
    if options.conversion != Conversion():
        message = "The conversion that was given replaces that of each imported record too."
        findings.append(note("other-calibration", message))
    return findings
