"""Bench loads that use a given share of a part's life: a block programme, or one amplitude."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from axlegauge.fatigue.curves.mean_stress import (
    IMPOSSIBLE_MPA,
    equivalent_amplitude_mpa,
    zero_to_maximum_mpa,
)
from axlegauge.fatigue.damage.collective import Collective, merge
from axlegauge.fatigue.damage.life import rounded
from axlegauge.fatigue.damage.rules import Law
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.damage.summing import law_of, one_by_one
from axlegauge.signals.block import Samples
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.figures import sig_figs

# With this many blocks the order of the levels hardly matters.
_BLOCKS = 20


@dataclass(frozen=True, kw_only=True)
class Level:
    """One load level of a test.

    `cycles` is for the whole test. `equivalent_amplitude_mpa` is fully reversed, and
    `zero_to_maximum_mpa` is the peak of the zero-to-maximum cycle that matches it by `swt`."""

    max_kn: float
    min_kn: float
    cycles: float
    cycles_per_block: float
    equivalent_amplitude_mpa: float
    zero_to_maximum_mpa: float


@dataclass(frozen=True, kw_only=True)
class Programme:
    """A bench test.

    Attributes:
        levels: They are run in turn, which makes one block.
        blocks: How many times the block is run.
        cycles: Those of the whole test.
        hours: Its time, if the frequency is known.
        damage: Σ n/N of the whole test.
        target_cycles: Those of its cycles that stand for the target mileage.
        by_slope: Its pseudo-damage over that of the roads that it stands for, keyed by the slopes
            `3`, `5` and `8`. Below 1 it is too mild for a part whose curve has that slope.
    """

    levels: list[Level]
    blocks: int
    cycles: float
    hours: float | None
    damage: float
    target_cycles: float | None = None
    by_slope: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Bench:
    """The part on a bench: a load times the coefficient is the stress at its critical point.

    Its tests stay between the loads `least_kn` and `greatest_kn`.
    """

    settings: Settings
    coefficient_mpa_per_kn: float
    frequency_hz: float | None
    least_kn: float = -math.inf
    greatest_kn: float = math.inf

    def programme(
        self, spectrum: Collective, law: Law, life_used: float, levels: int, keep: float
    ) -> Programme:
        """Return a block programme that uses the share `life_used` of the life.

        Its shape is that of the largest cycles, which do the share `keep` of the damage. A level
        that passes a limit is moved inside, with the same harm. One that is too large for that
        takes the whole stroke, and more cycles.
        """
        amplitude_mpa, mean_mpa, damage = self._bands(spectrum, law, levels, keep)
        each = law.damage(self._entries(amplitude_mpa, mean_mpa, np.ones(len(damage))))
        if not (each > 1e-15 * damage).all():
            raise self._too_weak()
        counts = damage / each
        counts *= life_used / self._used(amplitude_mpa, mean_mpa, counts)
        blocks = int(np.clip(counts.min(), 1, _BLOCKS))
        per_block, carried = np.zeros(len(counts)), 0.0
        for at, count in enumerate(counts / blocks):  # a cycle's fraction goes to the next level
            per_block[at], fraction = divmod(count + carried / each[at] + 1e-9, 1)
            carried = fraction * each[at]
        if self.stroke_mpa < 2 * amplitude_mpa[0] * 1.05 and fraction > 1e-6:
            per_block[-1] += 1  # the loads have no room to rise and make up for that fraction
        if not (kept := per_block > 0).any():
            raise InputError("The target does less damage than one cycle. Give a longer one.")
        amplitude_mpa, mean_mpa, counts = (
            amplitude_mpa[kept],
            mean_mpa[kept],
            blocks * per_block[kept],
        )

        def used(factor: float) -> float:
            return self._used(*self._within(factor * amplitude_mpa, mean_mpa), counts)

        if abs(used(1) / life_used - 1) > 1e-4:
            factor = _rising_to(life_used, used, 10)
            amplitude_mpa, mean_mpa = self._within(factor * amplitude_mpa, mean_mpa)
        ends_kn = np.array([mean_mpa + amplitude_mpa, mean_mpa - amplitude_mpa])
        ends_kn = np.sort(ends_kn / self.coefficient_mpa_per_kn, axis=0).T.tolist()
        loads_kn = [self._rounded(*ends) for ends in ends_kn]
        if abs(self._used(*self._stresses(loads_kn), counts) / life_used - 1) > 0.01:
            raise InputError(
                "No programme of whole cycles comes within 1 % of the target's damage. Give a "
                "longer target, or more levels."
            )
        return self.run(loads_kn, counts, blocks)

    def constant(
        self, life_used: float, ratio: float, max_kn: float | None, cycles: float | None
    ) -> Programme:
        """Return a test from `ratio` times its maximum up to it, given that load or the cycles.

        Its minimum is raised to the least load where it would lie below that.
        """
        if max_kn is None:
            assert cycles
            found = self._max_for(life_used / cycles, ratio, self.used_by)
            loads = self._rounded(self._min_of(found, ratio), found)
            if found >= self.greatest_kn and cycles * self.used_by(*loads) < 0.995 * life_used:
                if not self.used_by(*loads):
                    raise self._too_weak()
                raise InputError(
                    f"At the rig's greatest load, {found:g} kN, the test takes "
                    f"{rounded(life_used / self.used_by(*loads))} cycles. Give more ",
                    Field("cycles"),
                    ", or none.",
                    code="rig-limits",
                )
            if abs(cycles * self.used_by(*loads) / life_used - 1) > 0.005:
                raise InputError(
                    f"By {self.settings.rule} no load does this damage in {rounded(cycles)} "
                    f"cycles. The least load that does any, {sig_figs(found, 4)} kN, takes "
                    f"{rounded(life_used / max(self.used_by(*loads), 1e-300))}. Give fewer."
                )
            return self.run([loads], np.array([cycles]), 1)
        min_kn = self._min_of(max_kn, ratio)
        if not (each := self.used_by(min_kn, max_kn)):
            if max_kn >= self.greatest_kn:
                raise self._too_weak()
            raise InputError(
                f"By {self.settings.rule} a load of {min_kn:g} to {max_kn:g} kN does no "
                "damage, so no number of its cycles matches the duty. Give a higher load."
            )
        if (cycles := life_used / each) < 1:
            raise InputError(
                f"One cycle of {max_kn:g} kN does more than the duty. Give a lower load."
            )
        whole = round(cycles) if cycles > 100 else cycles
        return self.run([(min_kn, max_kn)], np.array([whole], dtype=np.float64), 1)

    def load_for(self, equivalent_mpa: float, ratio: float) -> float:
        """Return the maximum in kN of the cycle that comes nearest to this equivalent amplitude."""

        def reached(min_kn: float, max_kn: float) -> float:
            return float(self._equivalent(*self._stresses([(min_kn, max_kn)]))[0])

        return self._rounded(0, self._max_for(equivalent_mpa, ratio, reached))[1]

    @property
    def stroke_mpa(self) -> float:
        """The largest range of stress that the rig can give."""
        return (self.greatest_kn - self.least_kn) * abs(self.coefficient_mpa_per_kn)

    def used_by(self, min_kn: float, max_kn: float) -> float:
        """Return the share of the life that one such cycle uses."""
        return self._used(*self._stresses([(min_kn, max_kn)]), np.ones(1))

    def run(
        self, loads_kn: Sequence[tuple[float, float]], counts: Samples, blocks: int
    ) -> Programme:
        """Return the test of those lowest and highest loads, with `counts` cycles of each."""
        amplitude_mpa, mean_mpa = self._stresses(loads_kn)
        spectrum = merge([self._entries(amplitude_mpa, mean_mpa, counts)])
        columns = (counts, self._equivalent(amplitude_mpa, mean_mpa), amplitude_mpa, mean_mpa)
        levels = [
            Level(
                max_kn=high,
                min_kn=low,
                cycles=count,
                cycles_per_block=count / blocks,
                equivalent_amplitude_mpa=equivalent,
                zero_to_maximum_mpa=zero_to_maximum_mpa(amplitude, mean),
            )
            for (low, high), (count, equivalent, amplitude, mean) in zip(
                loads_kn, np.column_stack(columns).tolist(), strict=True
            )
        ]
        return Programme(
            levels=levels,
            blocks=blocks,
            cycles=float(counts.sum()),
            hours=self.hours(float(counts.sum())),
            damage=law_of(spectrum, self.settings).total(spectrum),
        )

    def hours(self, cycles: float) -> float | None:
        """Return how long so many cycles take, if the frequency is known."""
        return cycles / self.frequency_hz / 3600 if self.frequency_hz else None

    def _min_of(self, max_kn: float, ratio: float) -> float:
        return min(max(ratio * max_kn, self.least_kn), max_kn)

    def _max_for(self, wanted: float, ratio: float, harm: Callable[[float, float], float]) -> float:
        """The least maximum load whose cycle does the wanted harm, or else the greatest load."""
        most_kn = min(IMPOSSIBLE_MPA / abs(self.coefficient_mpa_per_kn), self.greatest_kn)
        return _rising_to(
            wanted, lambda kn: harm(self._min_of(kn, ratio), kn) * (kn > self.least_kn), most_kn
        )

    def _within(self, amplitude_mpa: Samples, mean_mpa: Samples) -> tuple[Samples, Samples]:
        """The same cycles, cut to the rig's stroke and then moved until they lie within it."""
        low, high = sorted(
            kn * self.coefficient_mpa_per_kn for kn in (self.least_kn, self.greatest_kn)
        )
        amplitude_mpa = np.minimum(amplitude_mpa, self.stroke_mpa / 2)
        return amplitude_mpa, np.clip(mean_mpa, low + amplitude_mpa, high - amplitude_mpa)

    def _rounded(self, low_kn: float, high_kn: float) -> tuple[float, float]:
        """To five figures of the range. Inwards could drop a level below the endurance limit."""
        decimals = 4 - math.floor(math.log10(high_kn - low_kn))
        scale = 10.0**decimals
        low, high = math.floor(low_kn * scale) / scale, math.ceil(high_kn * scale) / scale
        return (
            max(round(low, decimals), self.least_kn) + 0.0,
            min(round(high, decimals), self.greatest_kn) + 0.0,
        )

    def _too_weak(self) -> InputError:
        return InputError(
            f"By {self.settings.rule} no load within the rig's limits does damage enough for a "
            "test. Widen them with ",
            Field("rig_min" if self.greatest_kn == math.inf else "rig_max"),
            ", or load the part on a longer arm.",
            code="rig-limits",
        )

    def _bands(
        self, spectrum: Collective, law: Law, levels: int, keep: float
    ) -> tuple[Samples, Samples, Samples]:
        """Each band's amplitude, mean and damage. The first has the spectrum's largest cycle."""
        damage = law.damage(spectrum)[::-1]
        needed = int(np.searchsorted(np.cumsum(damage), keep * damage.sum() * (1 - 1e-12))) + 1
        damage = damage[:needed]
        ratio, means_mpa = spectrum.ratio[::-1][:needed], spectrum.mean_mpa[::-1][:needed]
        places = (ratio[0] - ratio) / (np.ptp(ratio) or 1) * levels * (1 - 1e-9)
        bands = np.split(np.arange(needed), np.flatnonzero(np.diff(places.astype(int))) + 1)
        while len(bands) < min(levels, needed):  # an empty band gives its place to a full one
            at = max(range(len(bands)), key=lambda i: (len(bands[i]) > 1, damage[bands[i]].sum()))
            bands[at : at + 1] = np.array_split(bands[at], 2)
        rows: list[list[float]] = []
        for band in bands:
            level, mean = (
                float(np.average(v[band], weights=damage[band])) for v in (ratio, means_mpa)
            )
            if not rows and (levels > 1 or not self.settings.is_linear):
                level, mean = spectrum.largest, float(means_mpa[0])
            cycle = self._cycle_of(level, mean)
            if rows and 2 * cycle[0] >= self.stroke_mpa:  # as the level before it
                rows[-1][2] += damage[band].sum()
            else:
                rows.append([*cycle, damage[band].sum()])
        amplitude_mpa, mean_mpa, damage = np.array(rows).T
        return amplitude_mpa, mean_mpa, damage

    def _cycle_of(self, ratio: float, mean_mpa: float) -> tuple[float, float]:
        """The amplitude and the mean of the rig's cycle that is nearest this share of the limit."""
        wanted_mpa = ratio * self.settings.curve.endurance_limit_mpa * (1 + 1e-12)

        def cycle(amplitude_mpa: float) -> tuple[Samples, Samples]:
            return self._within(np.array([amplitude_mpa]), np.array([mean_mpa]))

        def reached(amplitude_mpa: float) -> float:
            return float(self._equivalent(*cycle(amplitude_mpa))[0])

        if reached(1e-3 * wanted_mpa) >= wanted_mpa:  # the mean alone is worth more
            mean_mpa = 0.0
        (amplitude,), (mean,) = cycle(_rising_to(wanted_mpa, reached, IMPOSSIBLE_MPA))
        return float(amplitude), float(mean)

    def _stresses(self, loads_kn: Sequence[tuple[float, float]]) -> tuple[Samples, Samples]:
        one, other = np.array(loads_kn, dtype=np.float64).T * self.coefficient_mpa_per_kn
        if max(abs(one).max(), abs(other).max()) > 2 * IMPOSSIBLE_MPA:
            raise InputError("No material can carry that load. Check it, and the coefficient.")
        return np.abs(other - one) / 2, (one + other) / 2

    def _equivalent(self, amplitude_mpa: Samples, mean_mpa: Samples) -> Samples:
        settings = self.settings
        return equivalent_amplitude_mpa(
            amplitude_mpa, mean_mpa, settings.curve, settings.mean_stress
        )

    def _entries(self, amplitude_mpa: Samples, mean_mpa: Samples, counts: Samples) -> Collective:
        return one_by_one(
            self._equivalent(amplitude_mpa, mean_mpa), mean_mpa, counts, self.settings
        )

    def _used(self, amplitude_mpa: Samples, mean_mpa: Samples, counts: Samples) -> float:
        spectrum = merge([self._entries(amplitude_mpa, mean_mpa, counts)])
        law = law_of(spectrum, self.settings)
        return law.total(spectrum) / law.critical_sum


def _rising_to(wanted: float, reached: Callable[[float], float], most: float) -> float:
    """The least argument at which a function that only rises, perhaps by a jump, gets there."""
    low, high = most * 1e-12, most
    for _ in range(50):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if reached(middle) >= wanted else (middle, high)
    return high
