"""Joins the runs of one gauge that a logger has stored one after the other."""

import math
import re
from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from axlegauge.formats.binary.reader import listed
from axlegauge.formats.binary.waveforms import HARMLESS_SHARE, Read, Waveform, ends_s, in_seconds
from axlegauge.formats.model.findings import file_guess
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding

# Start times often come from the computer's clock, so runs that abut may seem to overlap or part.
_JITTER_S = 0.1


@dataclass(frozen=True)
class _Run:
    """A waveform with its place in time. Its first sample is at `first_s` on its own clock."""

    waveform: Waveform
    first_s: float
    step_s: float
    shared_zero_s: float | None

    @property
    def length_s(self) -> float:
        return self.step_s * self.waveform.rows

    @property
    def start_s(self) -> float:
        return self.first_s + (self.shared_zero_s or 0)

    @property
    def slack_s(self) -> float:
        """How late the next run may begin and yet abut this one."""
        return min(max(0.75 * self.step_s, _JITTER_S), self.length_s / 2)

    def pause_before(self, following: "_Run") -> float:
        """Return the time between the two runs in s, which is below 0 if they overlap."""
        return following.start_s - self.start_s - self.length_s


def join_runs(
    waveforms: Sequence[Waveform],
) -> tuple[list[Waveform], list[Waveform], list[Finding]]:
    """Join the waveforms of one name and unit that follow each other in time, as files are joined.

    Returns:
        The waveforms, with a joined one in place of its first run; the runs that were joined;
        and the findings.
    """
    namesakes: dict[str, list[Waveform]] = {}
    for one in waveforms:
        if one.rows and one.name and one.content == "numbers" and not one.is_time:
            namesakes.setdefault(one.name, []).append(one)
    wholes: dict[Waveform, Waveform | None] = {}
    clocks: dict[Hashable, Waveform] = {}
    pauses_s, share, most, joined, unsure = 0.0, 0.0, 0, [], []
    for name, parts in namesakes.items():
        if len(parts) < 2:
            continue
        runs = sorted(filter(None, map(_run_of, parts)), key=lambda run: run.start_s)
        pairs = list(pairwise(runs))
        overlaps = [-one.pause_before(two) / min(one.length_s, two.length_s) for one, two in pairs]
        alike = len(runs) == len(parts) and len({one.unit or "" for one in parts}) == 1
        if alike and max(overlaps) <= HARMLESS_SHARE:
            wholes |= dict.fromkeys(parts) | {parts[0]: _joined(runs, [0] * len(pairs), clocks)}
            joined.append(name)
            paused_s = sum(s for one, two in pairs if (s := one.pause_before(two)) > one.slack_s)
            pauses_s, most = max(pauses_s, paused_s), max(most, len(runs))
            share = max(share, paused_s / sum(run.length_s for run in runs))
        elif min(overlaps, default=1) < 0.5:
            unsure.append(name)
        elif len(runs) < len(parts) or any(run.shared_zero_s is None for run in runs):
            # Groups such as Left and Right are different gauges. Run 1 and Run 2 may not be.
            stems = {(re.sub(r"[\W\d_]+", "", one.group), one.unit) for one in parts}
            unsure += [name] * (len(stems) == 1)
    findings = [_were_joined(joined, most, pauses_s, share)] if joined else []
    findings += [_may_be_runs(unsure)] if unsure else []
    # A logger that is stopped may leave a last group with nothing in it.
    filled = {one.group for one in waveforms if one.rows}
    waveforms = [one for one in waveforms if one.group in filled or one.name not in joined]
    kept = [whole for one in waveforms if (whole := wholes.get(one, one))]
    return kept, list(wholes), findings


def join_stretches(parts: Sequence[Waveform], clocks: dict[Hashable, Waveform]) -> Waveform:
    """Return the stretches of one channel, each with a period, as one waveform that has their gaps.

    `clocks` holds the times that were made so far, for channels that were cut alike to share.
    """
    runs = [_Run(one, 0, one.period_s or 0, one.start_s) for one in parts]
    delays_s = np.cumsum([0, *(one.pause_before(two) for one, two in pairwise(runs))])
    # A stretch that was only stamped late is made up for by those after it. A gap never is.
    lasting_s = np.diff(np.minimum.accumulate(delays_s[::-1])[::-1]).tolist()
    gaps_s = [s if s > run.slack_s else 0 for run, s in zip(runs, lasting_s, strict=False)]
    return replace(_joined(runs, gaps_s, clocks), group=parts[0].group)


def end_to_end(reads: Sequence[Read], lengths: Sequence[int]) -> Read:
    """Return what reads several stretches of those lengths as one."""
    starts = [0, *accumulate(lengths)]

    def read(start: int, count: int) -> Any:
        found, end = [np.empty(0)], min(start + count, starts[-1])
        while start < end:
            at = bisect_right(starts, start) - 1
            found.append(reads[at](start - starts[at], min(end, starts[at + 1]) - start))
            start = starts[at + 1]
        return np.concatenate(found)

    return read


def _run_of(waveform: Waveform) -> _Run | None:
    if waveform.period_s:
        return _Run(waveform, 0, waveform.period_s, waveform.start_s)
    if not waveform.time or waveform.rows < 2:
        return None
    first, last = ends_s(waveform.time)
    step = (last - first) / (waveform.rows - 1)
    return _Run(waveform, first, step, waveform.time.start_s) if 0 < step < math.inf else None


def _joined(
    runs: list[_Run], gaps_s: Sequence[float], clocks: dict[Hashable, Waveform]
) -> Waveform:
    """Return the runs as one waveform, with those gaps between them."""
    first, lengths = runs[0].waveform, [run.waveform.rows for run in runs]
    read = end_to_end([run.waveform.read for run in runs], lengths)
    whole = replace(first, rows=sum(lengths), read=read, group="")
    even = all(run.waveform.period_s and math.isclose(run.step_s, runs[0].step_s) for run in runs)
    if even and not any(gaps_s):
        return whole
    steps_s = (run.length_s + gap_s for run, gap_s in zip(runs, gaps_s, strict=False))
    starts_s = [0.0, *accumulate(steps_s)]
    key = (*(run.waveform.time or run.step_s for run in runs), *lengths, *starts_s)
    if key not in clocks:
        times = end_to_end(list(map(_times_from, runs, starts_s)), lengths)
        known = all(not run.waveform.time or run.waveform.time.unit_s for run in runs)
        clocks[key] = Waveform("time", whole.rows, times, "s" if known else None)
        clocks[key] = replace(clocks[key], start_s=runs[0].shared_zero_s)
    return replace(whole, period_s=None, time=clocks[key])


def _times_from(run: _Run, start_s: float) -> Read:
    if run.waveform.time:
        read = in_seconds(run.waveform.time)
        return lambda start, count: read(start, count) - run.first_s + start_s
    return lambda start, count: start_s + np.arange(start, start + count) * run.step_s


def _were_joined(names: list[str], runs: int, pauses_s: float, share: float) -> Finding:
    message = (
        f"{_listed(names)}: {runs} groups follow each other in time, and were joined as one gauge."
    )
    remedy = "To rate one group alone, choose the channel as group/name."
    if pauses_s:
        message += f" The pauses between them, {sig_figs(pauses_s, 6)} s in all, were closed up."
        remedy = f"Check that the distance leaves out the pauses. {remedy}"
    severity: Any = "doubtful" if share > HARMLESS_SHARE else "note"
    return file_guess(severity, message, remedy, "channel")


def _may_be_runs(names: list[str]) -> Finding:
    return file_guess(
        "doubtful",
        f"{_listed(names)}: several groups have it, and may or may not follow each other. Each "
        "was read as a gauge of its own.",
        "If they are runs of one gauge, export each as a file, and give the files together.",
        "channel",
    )


def _listed(names: list[str]) -> str:
    return listed(list(map(repr, names)))
