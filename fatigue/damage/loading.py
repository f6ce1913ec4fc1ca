"""All that a life is worked out from: the spectrum, and the spectra that bound it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from axlegauge.fatigue.counting.cycle_table import CycleTable
from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.curves.mean_stress import by_max_amplitude_mpa, equivalent_amplitude_mpa
from axlegauge.fatigue.curves.weld_classes import COMMON_WELD
from axlegauge.fatigue.damage.collective import NOTHING, Collective, merge
from axlegauge.fatigue.damage.rules import RULES
from axlegauge.fatigue.damage.settings import Rule, Settings
from axlegauge.fatigue.damage.summing import one_by_one, plain_damage
from axlegauge.signals.block import Samples

SURVIVALS_PERCENT = (10, 50, 90)


@dataclass(frozen=True, eq=False, kw_only=True)
class Loading:
    """A merged spectrum, with the variants of it that qualify its life.

    Attributes:
        spectrum: The cycles as they are.
        bounds: The same with every stress lowered and raised by its uncertainty.
        at_max_amplitude: With each class of a table at its largest amplitude.
        without_spikes: Without the spikes, where some were found.
        lacking: A class that a table lacks could reach this many times the endurance limit.
        highest_mean_mpa: That of any cycle.
        by_survival: Against the curve at each survival in percent, where the scatter is known.
        on_common_weld: On the built-in curve, the damage that they would do to an ordinary weld.
    """

    spectrum: Collective = NOTHING
    bounds: tuple[Collective, Collective] | None = None
    at_max_amplitude: Collective | None = None
    without_spikes: Collective | None = None
    lacking: float = 0.0
    highest_mean_mpa: float = 0.0
    by_survival: Mapping[int, Collective] = field(default_factory=dict)
    on_common_weld: float = 0.0

    def times(self, factor: float) -> "Loading":
        """Return the loading of `factor` times as many cycles."""
        scaled = self.mapped(lambda one: one.times(factor))
        return replace(scaled, on_common_weld=self.on_common_weld * factor)

    def mapped(self, change: Callable[[Collective], Collective]) -> "Loading":
        """Return the loading with each of its `spectra` changed."""
        bounds, at_max = self.bounds, self.at_max_amplitude
        return replace(
            self,
            spectrum=change(self.spectrum),
            bounds=bounds and (change(bounds[0]), change(bounds[1])),
            at_max_amplitude=at_max and change(at_max),
            without_spikes=self.without_spikes and change(self.without_spikes),
            by_survival={percent: change(one) for percent, one in self.by_survival.items()},
        )

    @property
    def spectra(self) -> list[Collective]:
        """The spectrum and all its variants, in the order in which `mapped` takes them."""
        others = (*(self.bounds or ()), self.at_max_amplitude, self.without_spikes)
        return [self.spectrum, *filter(None, others), *self.by_survival.values()]

    def lacks_classes_for(self, rule: Rule) -> bool:
        """Return whether classes that a table left out could bear on the life by that rule."""
        return self.lacking > RULES[rule].harmless_below


def equivalent_mpa(table: CycleTable, settings: Settings, curve: Material | None = None) -> Samples:
    """Return the fully reversed amplitude, in MPa, that does the damage of each row's cycles."""
    curve = curve or settings.curve
    if table.classed and settings.table_convention == "max-amp":
        return by_max_amplitude_mpa(table.max_amplitude, table.min_valley, curve.psi)
    return equivalent_amplitude_mpa(table.amplitude, table.mean, curve, settings.mean_stress)


def loading_of(table: CycleTable, settings: Settings) -> Loading:
    """Return the loading of some cycles. Its entries are not merged until it is joined."""

    def gathered(rows: CycleTable, curve: Material | None = None) -> Collective:
        amplitude_mpa = equivalent_mpa(rows, settings, curve)
        return one_by_one(amplitude_mpa, rows.mean, rows.count, settings, curve)

    stated = settings.stated_curve
    survivals = SURVIVALS_PERCENT if stated.scatter is not None else ()
    bounds = at_max = None
    if share := (settings.uncertainty_percent or 0) / 100:
        bounds = gathered(table.scaled(1 - share)), gathered(table.scaled(1 + share))
    if table.classed and settings.table_convention == "averages":
        at_max = gathered(replace(table, amplitude=table.max_amplitude))
    means_mpa = np.abs(table.mean) if settings.curve.shear else table.mean
    return Loading(
        spectrum=gathered(table),
        bounds=bounds,
        at_max_amplitude=at_max,
        lacking=_lacking(table, settings),
        highest_mean_mpa=float(means_mpa.max(initial=0)),
        by_survival={one: gathered(table, stated.at_survival(one / 100)) for one in survivals},
        on_common_weld=float(table.count @ on_common_weld(table.amplitude, settings)),
    )


def on_common_weld(amplitude_mpa: Samples, settings: Settings) -> Samples:
    """Return 1/N of an ordinary weld at each amplitude, or 0 unless on the built-in curve."""
    if not settings.is_on_default_curve:
        return np.zeros_like(amplitude_mpa)
    return plain_damage(amplitude_mpa, _common_weld())


@cache
def _common_weld() -> Settings:
    return Settings(material=COMMON_WELD)


def join_loadings(parts: Sequence[Loading]) -> Loading:
    """Return the parts merged. It has bounds only if every part with a cycle has them."""
    parts = [part for part in parts if len(part.spectrum.classes) or part.without_spikes]
    known = [part.bounds for part in parts if part.bounds]
    bounds = at_max = spikeless = None
    if any(part.without_spikes for part in parts):
        spikeless = merge(part.without_spikes or part.spectrum for part in parts)
    if known and all(part.bounds for part in parts if len(part.spectrum.classes)):
        bounds = merge(low for low, _ in known), merge(high for _, high in known)
    if any(part.at_max_amplitude for part in parts):
        at_max = merge(part.at_max_amplitude or part.spectrum for part in parts)
    return Loading(
        spectrum=merge(part.spectrum for part in parts),
        bounds=bounds,
        at_max_amplitude=at_max,
        without_spikes=spikeless,
        lacking=max((part.lacking for part in parts), default=0.0),
        highest_mean_mpa=max((part.highest_mean_mpa for part in parts), default=0.0),
        by_survival={
            percent: merge(part.by_survival[percent] for part in parts)
            for percent in SURVIVALS_PERCENT
            if parts and all(part.by_survival for part in parts)
        },
        on_common_weld=sum(part.on_common_weld for part in parts),
    )


def _lacking(table: CycleTable, settings: Settings) -> float:
    """The worst cycle that could be missing hangs from the table's highest peak."""
    if not table.lacking_below or not len(table):
        return 0.0
    amplitude = np.full(2, table.lacking_below / 2)
    mean = np.array([table.max_peak.max(), table.min_valley.min()]) - amplitude * [1, -1]
    worst = equivalent_amplitude_mpa(amplitude, mean, settings.curve, settings.mean_stress)
    return float(worst.max()) / settings.curve.endurance_limit_mpa
