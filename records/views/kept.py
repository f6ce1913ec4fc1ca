"""What is kept of counting a record, so that it need not be counted again.

| row | what it holds | it serves |
| --- | --- | --- |
| `checks` | each channel's measurement and outline | any curve and method |
| `totals` | a channel's spectra | the record's own curve and method |
| `cycles` | a channel's condensed cycles, with a row for each band | any curve and method |
| `recalled` | whatever else was found from a channel's samples | its own curve and method |
"""

import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from axlegauge.fatigue.analysis.breakdown import SortedCycles
from axlegauge.fatigue.assessment.condensed_rating import CondensedRating
from axlegauge.fatigue.assessment.condensing import Condensed, Condenser
from axlegauge.fatigue.assessment.counted import Found, Recall
from axlegauge.fatigue.assessment.tally import FinishedTally, Outline, Tally, Totals
from axlegauge.fatigue.counting.range_sums import RangeSums
from axlegauge.fatigue.damage.collective import Collective
from axlegauge.fatigue.damage.loading import Loading
from axlegauge.fatigue.damage.rules import WEIGHTS
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement
from axlegauge.records.db.derived import Arrays, Get, packed
from axlegauge.records.rating.rater import RatedChannel
from axlegauge.records.views.kept_rows import KeptRows, as_arrays, from_arrays, rating_of
from axlegauge.signals import progress
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.cleaning import Cleaning

# Left free for each channel's breakdown.
_TO_RECALL_BYTES = 32_000
# And for the row that lists its bands.
_HEAD_BYTES = 4000


@dataclass(frozen=True, kw_only=True)
class KeptChannel:
    """What counting found of a channel or point, whatever the S-N curve.

    Attributes:
        together: Its measurement when all are counted.
        alone: Its measurement when it is counted by itself.
        cleaning: What was done to its signal.
        outlines: That of its signal; and, if it has spikes, that of the signal without them.
        rating: The digest of its own settings.
    """

    together: Measurement
    alone: Measurement
    cleaning: Cleaning
    outlines: list[Outline]
    rating: str

    @property
    def has_one_history(self) -> bool:
        """False for a rosette, whose worst plane depends on the curve."""
        return self.together.plane_deg is None


@dataclass(frozen=True)
class _Checks:
    channels: list[KeptChannel]


@dataclass(frozen=True)
class _Cycles:
    """The `token` is in its bands' stamp, so that those of another attempt are never mixed in."""

    token: str
    condensed: Condensed | None


class _LostError(Exception):
    """A row that should be there is not, or could not be written."""


class Kept:
    """A record's kept results. `is_lacking` becomes true once any that should be there is not.

    `levels` gives the stresses that a channel's counts stand for, or none.
    """

    def __init__(self, rows: KeptRows, levels: Callable[[str], Samples]) -> None:
        self._rows, self._levels = rows, levels
        self.is_lacking = False

    @cached_property
    def channels(self) -> dict[str, KeptChannel]:
        """The channels whose checks are kept, by name: all of the record's, or none."""
        arrays = self._rows.get("checks")
        self.is_lacking |= arrays is None
        found = from_arrays(_Checks, arrays).channels if arrays else []
        return {one.together.name: one for one in found}

    def rated(self, settings: Mapping[str, Settings], *, alone: bool) -> list[RatedChannel] | None:
        """Return what counting these channels under these settings gives, if it can be told."""
        rated = []
        for name, own in settings.items():
            if not (kept := self.channels.get(name)) or not (tally := self._tally(name, own)):
                return None
            rated.append(RatedChannel(tally, kept.alone if alone else kept.together, kept.cleaning))
        return rated

    def closed_ranges(self, name: str) -> RangeSums | None:
        """Return the sums of a channel's closed cycles, if they are kept."""
        if name not in self.channels:
            return None
        arrays = self._rows.get(self._row("cycles", name))
        self.is_lacking |= arrays is None
        return RangeSums(arrays["powers"], arrays["counts"]) if arrays else None

    def recall(self, name: str, settings: Settings) -> Recall | None:
        """Return a channel's way to keep other findings, if those are its own settings."""
        kept = self.channels.get(name)
        if not kept or kept.rating != rating_of(settings):
            return None

        def recall(kind: type[Found], work: Callable[[], Found]) -> Found:
            if arrays := self._rows.get(*self._recalled(name, kind)):
                return from_arrays(kind, arrays)
            found = work()
            if arrays is None:
                arrays = as_arrays(kind, found)
                self._rows.put(*self._recalled(name, kind), arrays, self._rows.room())
            return found

        return recall

    def keep_breakdowns(self, found: Mapping[str, SortedCycles], critical: str | None) -> None:
        """Keep the critical channel's, and the others' if they would not crowd the cycles out."""
        is_roomy = self._rows.room() > 20 * _TO_RECALL_BYTES
        for name in self.channels:
            if name in found and (is_roomy or name == critical):
                arrays = as_arrays(SortedCycles, found[name])
                self._rows.put(*self._recalled(name, SortedCycles), arrays, self._rows.room())

    def is_counted(self) -> bool:
        """Return whether all that `keep_count` keeps is there, or was too large."""
        return self._rows.get("checks") is not None and all(
            self._rows.get(self._row("totals", name), one.rating) is not None
            for name, one in self.channels.items()
        )

    def keep_count(self, rated: Sequence[RatedChannel]) -> None:
        """Begin again with every channel, as counted under the record's own settings."""
        self._rows.drop()
        channels = [
            KeptChannel(
                together=one.measurement,
                alone=one.alone or one.measurement,
                cleaning=one.cleaning,
                outlines=[tally.outline() for tally in (one.tally, one.tally.spikeless) if tally],
                rating=rating_of(one.tally.settings),
            )
            for one in rated
        ]
        is_kept = self._rows.put(
            "checks", "", as_arrays(_Checks, _Checks(channels)), self._rows.room()
        )
        self.channels = {one.together.name: one for one in channels if is_kept}
        share = self._rows.room() / len(channels) - _TO_RECALL_BYTES
        for (name, kept), one in zip(self.channels.items(), rated, strict=False):
            most_bytes = share / 2 if kept.has_one_history else share
            self._rows.put(
                self._row("totals", name), kept.rating, _of_totals(one.tally), most_bytes
            )

    def keep_cycles(self, history: Callable[[Measurement, Cleaning], Iterable[Stretch]]) -> None:
        """Condense each channel whose cycles are not yet kept, from its `history`."""
        lacking = [one for one in self.channels if self._rows.get(self._row("cycles", one)) is None]
        for name in lacking:
            self._rows.drop(self._row("cycles", name))
        # Room is left for the breakdown that the page opens with, and for a few more if it can be.
        has_one = any(self._rows.get(*self._recalled(one, SortedCycles)) for one in self.channels)
        for done, name in enumerate(lacking):
            room = self._rows.room()
            room -= min(_TO_RECALL_BYTES * len(self.channels), room // (20 if has_one else 3))
            try:
                self._condense(name, history, room // (len(lacking) - done))
            except _LostError:
                self._rows.drop(self._row("cycles", name))
                return

    def _condense(
        self, name: str, history: Callable[[Measurement, Cleaning], Iterable[Stretch]], room: int
    ) -> None:
        kept, row, arrays = self.channels[name], self._row("cycles", name), {}
        mended, token = kept.outlines[1:], secrets.token_hex(8)
        if kept.has_one_history:
            shelf = _Shelf(self._rows, row, token)
            condenser = Condenser(kept.outlines, shelf, room - _HEAD_BYTES, self._levels(name))
            own = partial(history, kept.together)
            despiked = own(replace(kept.cleaning, despike=True)) if mended else None
            condensed = condenser.condense(own(kept.cleaning), despiked)
            if condenser.agrees:
                arrays = {**as_arrays(_Cycles, _Cycles(token, condensed))}
                arrays |= vars(condenser.closed_ranges)
        if not self._rows.put(row, "", arrays, self._rows.room() if arrays else 0):
            self._rows.drop(f"{row}band")

    def _tally(self, name: str, settings: Settings) -> Tally | None:
        kept, row = self.channels[name], self._row("cycles", name)
        if kept.rating == rating_of(settings):
            arrays = self._rows.get(self._row("totals", name), kept.rating)
            self.is_lacking |= arrays is None
            if arrays:
                return _from_totals(arrays, settings, kept.outlines)
        with suppress(_LostError), self._rows.reading() as get:
            arrays = get(row, "", 0)
            self.is_lacking |= arrays is None
            if not arrays or not (condensed := (cycles := from_arrays(_Cycles, arrays)).condensed):
                return None
            part = partial(_part, get, row, cycles.token, name, condensed)
            return CondensedRating(
                condensed, kept.outlines, part, self._levels(name), settings
            ).tally()
        self._rows.drop(row)
        self.is_lacking = True
        return None

    def _recalled(self, name: str, kind: type) -> tuple[str, str]:
        return self._row("recalled", name) + kind.__name__, self.channels[name].rating

    def _row(self, kind: str, name: str) -> str:
        return f"{kind}/{list(self.channels).index(name)}/"


class _Shelf:
    """The rows of one channel's bands."""

    pack = staticmethod(packed)

    def __init__(self, rows: KeptRows, row: str, token: str) -> None:
        self._rows, self._row, self._token = rows, row, token

    def put(self, band: int, part: int, data: bytes) -> None:
        if not self._rows.put_packed(f"{self._row}band/{band}/", self._token, data, part):
            raise _LostError

    def clear(self, band: int) -> None:
        self._rows.drop(f"{self._row}band/{band}/")


def _part(
    get: Get, row: str, token: str, name: str, condensed: Condensed, band: int, part: int
) -> Arrays:
    if not (arrays := get(f"{row}band/{band}/", token, part)):
        raise _LostError
    progress.report(name, band, condensed.bands[-1].number + 1)
    return arrays


def _of_totals(tally: Tally) -> Arrays:
    totals = tally.totals()
    closed, (low, high) = totals.closed, totals.closed.bounds or (None, None)
    spectra = {
        "spectrum": closed.spectrum,
        "low": low,
        "high": high,
        "spikeless": tally.spikeless and tally.spikeless.totals().closed.spectrum,
        **{str(percent): one for percent, one in closed.by_survival.items()},
    }
    numbers = totals.first_half, totals.plain, closed.highest_mean_mpa, closed.on_common_weld
    arrays = {
        "numbers": np.array(numbers, np.float64),
        "survivals": np.array(list(closed.by_survival), np.int64),
    }
    for name, one in spectra.items():
        if one:
            arrays[f"{name} steps"] = np.diff(one.classes, prepend=0)
            arrays[f"{name} largest"] = np.array(one.largest)
            # Row by row, because a row's bytes are alike and the rule's own row repeats another.
            arrays |= {f"{name} sums {at}": row for at, row in enumerate(one.sums)}
    return arrays


def _from_totals(arrays: Arrays, settings: Settings, outlines: list[Outline]) -> Tally:
    def spectrum(name: object) -> Collective:
        sums = np.array([row for key, row in arrays.items() if key.startswith(f"{name} sums")])
        classes = np.cumsum(arrays[f"{name} steps"])
        return Collective(classes, sums, float(arrays[f"{name} largest"]), WEIGHTS)

    first_half, plain, highest_mean_mpa, on_common_weld = arrays["numbers"].tolist()
    closed = Loading(
        spectrum=spectrum("spectrum"),
        bounds=(spectrum("low"), spectrum("high")) if "low steps" in arrays else None,
        by_survival={percent: spectrum(percent) for percent in arrays["survivals"].tolist()},
        highest_mean_mpa=highest_mean_mpa,
        on_common_weld=on_common_weld,
    )
    tally = FinishedTally(settings, outlines[0], Totals(closed, first_half, plain))
    for mended in outlines[1:]:
        spikeless = Totals(Loading(spectrum=spectrum("spikeless")), 0.0)
        tally.spikeless = FinishedTally(settings, mended, spikeless)
    return tally
