"""Several gauges that are rated as one point, as a rosette's grids or a hot spot's gauges are.

Their stresses are combined sample by sample, before counting. What is wrong with any of the gauges
is wrong with the point.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from axlegauge.fatigue.assessment.preprocessing import Preprocessed, Preprocessor
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.block import Samples, Stretch
from axlegauge.signals.checks.activity import Activity
from axlegauge.signals.checks.neighbours import compare_channels
from axlegauge.signals.checks.survey import Survey
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, bad, doubtful, note, on_channel

# In fewer samples, a gauge that never changes shows nothing.
_LEAST_SAMPLES = 16
# Gauges whose standard deviation is less than this may hold more noise than load.
_LEAST_SWING_MPA = 1.0
# Two gauges in one stress may read so differently, by their tolerances.
_ALIKE = 1.05
_LEAST_CORRELATION = 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class DerivedPoint:
    """A point whose stress is a weighted sum of the stresses of its `channels`.

    `weights` holds one weight for each channel, under the angle in degrees of each plane of a
    rosette. A hot spot has one set, under None, and its channels begin with that nearest the toe.
    """

    name: str
    kind: Literal["rosette", "hot spot"]
    channels: tuple[str, ...]
    weights: Mapping[float | None, Sequence[float]]

    @property
    def part(self) -> str:
        """What one of its channels is called."""
        return "grid" if self.kind == "rosette" else "gauge"

    @property
    def gain(self) -> float:
        """Its stress when each of its channels has 1 MPa. That is the same on every plane."""
        return sum(next(iter(self.weights.values())))

    def stress(self, rows_mpa: Samples, plane_deg: float | None = None) -> Samples:
        """Return its stress on that plane, from a row for each channel."""
        # A matrix product may round equal samples differently, and so make up cycles.
        terms = zip(self.weights[plane_deg], rows_mpa, strict=True)
        return np.asarray(sum(weight * row for weight, row in terms))

    def history(self, rows: Iterable[Stretch], plane_deg: float | None) -> Iterator[Stretch]:
        """Yield its stress on that plane, from stretches that have a row for each channel."""
        return (Stretch(one.times_s, self.stress(one.values, plane_deg)) for one in rows)

    def inherited(
        self, findings: Iterable[Finding], activities: Mapping[str, Activity] | None = None
    ) -> list[Finding]:
        """Return the findings on its channels as its own.

        One grid of a rosette may rightly lie where there is no strain, though not all three. So if
        `activities` show that it alone was still throughout, it is only doubted.
        """
        still = [name for name in self.channels if _is_still((activities or {}).get(name))]
        excused = still if self.kind == "rosette" and len(still) < len(self.channels) else []
        found = []
        for one in findings:
            if one.channel not in self.channels or one.code == "rosette-grids":
                continue
            own = replace(one, channel=self.name)
            if one.channel in excused and one.code in ("dead-gauge", "stuck-reading"):
                own = doubtful(
                    "dead-gauge",
                    "It shows no load. Either it is dead, or it lies where there is no strain.",
                    "Check the grid. If it is sound, accept this finding.",
                    channel=self.name,
                )
            found.append(replace(own, message=f"{self.part.title()} {one.channel}: {own.message}"))
        return list(dict.fromkeys(found))


@dataclass(frozen=True, eq=False)
class CountedPoint:
    """A point's worst plane, as `done` with its one tally, and its channels' activities by name.

    `of_channels` are the findings on those channels, and `findings` those on how they agree.
    """

    done: Preprocessed
    plane_deg: float | None
    activities: dict[str, Activity]
    of_channels: list[Finding]
    findings: list[Finding]


class PointCounter(Preprocessor):
    """Counts a point's stress on each of its planes. Feed it a row for each of its channels.

    A rosette is rated on its worst plane, because a signed equivalent stress would flip its sign
    near pure shear, and so make up huge cycles.
    """

    def __init__(
        self, point: DerivedPoint, settings: Settings, surveys: Sequence[Survey] = ()
    ) -> None:
        inputs, settings = len(point.channels), settings.for_channel(point.name, *point.channels)
        super().__init__(settings, inputs, len(point.weights), self._on_each_plane, surveys=surveys)
        self.point = point
        # The sums of products of (1, each stress less its first value), for their covariance.
        self._products, self._first_mpa = np.zeros((inputs + 1, inputs + 1)), np.zeros((inputs, 1))

    def feed(self, times_s: Samples, stress_mpa: Samples, rate_hz: float | None) -> None:
        super().feed(times_s, stress_mpa, rate_hz)
        whole = stress_mpa[:, ~np.isnan(stress_mpa).any(axis=0)]
        if whole.size and not self._products[0, 0]:
            self._first_mpa = whole[:, :1].copy()
        rows = np.vstack([np.ones(whole.shape[1]), whole - self._first_mpa])
        self._products += rows @ rows.T

    def counted(self, *, provisional: bool = False) -> CountedPoint:
        """Return all that is known as if the signals ended here. They may yet be fed further."""
        done, point = self.result(provisional=provisional), self.point
        plane_deg, tally = max(
            zip(point.weights, done.tallies, strict=True),
            key=lambda plane: plane[1].severity(plane[1].settings.residue),
        )
        activities = dict(zip(point.channels, done.activities, strict=True))
        of_channels = []
        for name, findings in zip(point.channels, done.findings, strict=True):
            dead = bad("dead-gauge", "The signal never changed.", "Check the gauge and its wires.")
            of_channels += on_channel(
                [dead] if _never_changed(activities[name]) else findings, name
            )
        own = self._hot_spot_findings() if point.kind == "hot spot" else []
        return CountedPoint(
            replace(done, tallies=[tally]),
            plane_deg,
            activities,
            of_channels,
            on_channel(own, point.name),
        )

    def _on_each_plane(self, rows_mpa: Samples) -> Iterator[Samples]:
        return (self.point.stress(rows_mpa, plane_deg) for plane_deg in self.point.weights)

    def _hot_spot_findings(self) -> list[Finding]:
        """Say how the stress was found, and whether the gauges see it rise towards the toe."""
        names = self.point.channels
        terms = " ".join(
            f"{'−' if weight < 0 else '+'} {sig_figs(abs(weight), 4)} × {name}"
            for weight, name in zip(self.point.weights[None], names, strict=True)
        )
        message = f"The stress at the toe is {terms.lstrip('+ ')}. It misses cracks from the root."
        remedy = "Rate it on a class for hot-spot stress, FAT 100 or 90, with no notch factor."
        found = [note("hot-spot", message, remedy)]
        means = self._products / max(self._products[0, 0], 1)
        covariance = means[1:, 1:] - np.outer(means[0, 1:], means[0, 1:])
        swings_mpa = np.sqrt(covariance.diagonal().clip(0))
        for near, far in pairwise(range(len(names))):
            if min(swings_mpa[near], swings_mpa[far]) < _LEAST_SWING_MPA:
                continue
            if covariance[near, far] < _LEAST_CORRELATION * swings_mpa[near] * swings_mpa[far]:
                message = f"{names[near]} and {names[far]} do not rise and fall together."
                remedy = "Check that both lie at this weld, and that neither is wired backwards."
            elif swings_mpa[far] > _ALIKE * swings_mpa[near]:
                message = (
                    f"{names[far]} swings more than {names[near]}, which is nearer to the toe. So "
                    "the stress at the toe comes out too low if their distances are swapped."
                )
                remedy = "Check which gauge lies at which distance."
            else:
                continue
            found.append(doubtful("hot-spot-gradient", message, remedy, field="hot_spot"))
        return found


def by_neighbours(
    activities: Mapping[str, Activity], points: Sequence[DerivedPoint]
) -> list[Finding]:
    """Hold the channels of one input against each other. A point takes its channels' findings."""
    found, within = compare_channels(activities), {name for p in points for name in p.channels}
    return [
        *(one for one in found if one.channel not in within),
        *(one for point in points for one in point.inherited(found, activities)),
    ]


def in_step(histories: Sequence[Iterator[Stretch]]) -> Iterator[Stretch]:
    """Yield a row for each of several histories on one clock, at the times that they all have."""
    if len(histories) == 1:
        yield from (Stretch(one.times_s, one.values[None]) for one in histories[0])
        return
    held = [Stretch(np.empty(0), np.empty(0)) for _ in histories]
    while True:
        for at, history in enumerate(histories):
            while not len(held[at].times_s):
                if not (more := next(history, None)):
                    return
                held[at] = more
        times_s = held[0].times_s
        for one in held[1:]:
            times_s = np.intersect1d(times_s, one.times_s)
        rows = [one.values[np.searchsorted(one.times_s, times_s)] for one in held]
        yield Stretch(times_s, np.array(rows))
        end_s = min(one.times_s[-1] for one in held)
        held = [
            Stretch(one.times_s[one.times_s > end_s], one.values[one.times_s > end_s])
            for one in held
        ]


def _never_changed(activity: Activity) -> bool:
    counts, _, squares = activity.bins.sums
    return bool(counts.sum() >= _LEAST_SAMPLES and not squares.any())


def _is_still(activity: Activity | None) -> bool:
    return activity is not None and (activity.only_noise or _never_changed(activity))
