"""Results as words and tables of text, for the terminal and the report alike."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.rating import Rating, kind_of_life
from axlegauge.fatigue.assessment.result import Assessment, ChannelAssessment, lead_of
from axlegauge.fatigue.damage.life import Life, LifeStatus, bounded_in_words, percent, rounded
from axlegauge.fatigue.damage.rules import RULES
from axlegauge.fatigue.damage.settings import Method
from axlegauge.signals.figures import sig_figs

if TYPE_CHECKING:
    from axlegauge.fatigue.analysis.breakdown import Breakdown
    from axlegauge.fatigue.analysis.doubt import Doubt
    from axlegauge.fatigue.analysis.moments import Moments
    from axlegauge.fatigue.duty.duty import ChannelLife, Mix

# Pairs of a name and its value in words.
Facts = list[tuple[str, str]]

_WORDED_SETTINGS = {
    *("mean_stress", "rule", "residue", "table_convention", "survival"),
    *("critical_sum", "corrected_sum", "least_sum", "falling_limit"),
    *("despike", "low_pass_hz", "drift_window_s"),
    *("accept", "thickness_mm", "target_km"),
}


@dataclass(frozen=True)
class TextTable:
    """A table whose cells are already worded. The first `left` columns are aligned as text."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1

    def without_empty_columns(self) -> "TextTable":
        kept = [at for at in range(len(self.headings)) if any(row[at] != "-" for row in self.rows)]
        rows = [[row[at] for at in kept] for row in self.rows]
        return TextTable([self.headings[at] for at in kept], rows, self.left)


def figure(value: float | None, digits: int = 4) -> str:
    """Write a number: whole numbers and halves in full, others to `digits`, and None as a dash."""
    if value is None:
        return "-"
    if abs(value) < 1e12 and (2 * value) % 1 == 0:
        return f"{value + 0.0:.1f}".removesuffix(".0")
    return f"{value:.0f}" if 10**digits <= abs(value) + 0.5 < 1e9 else f"{value:.{digits}g}"


def about(value: float | None) -> str:
    """Write a number to three figures, or a dash for None."""
    return "-" if value is None else rounded(value)


def share(value: float | None) -> str:
    """Write a fraction as a percentage, or a dash for None."""
    return "-" if value is None else percent(value)


def life_cell(life: Life, status: LifeStatus) -> str:
    return "no verdict" if status == "no-verdict" else bounded_in_words(life)


def met_cell(met: bool | None) -> str:
    """Write `Target.met` for a table."""
    return {True: "met", False: "not met", None: "not shown"}[met]


def channels_table(assessment: Assessment) -> TextTable:
    """Return each channel's result, with its material where they differ."""
    mixed = len({one.material for one in assessment.channels if one.material}) > 1
    headings = ["samples", "cycles", "min, MPa", "max, MPa", "damage", "life"]
    return TextTable(
        ["channel", *["material"] * mixed, *headings],
        [
            [
                one.name,
                *[material_cell(one)] * mixed,
                *map(figure, (one.samples, one.cycles, one.min_stress_mpa, one.max_stress_mpa)),
                figure(one.damage, 3),
                life_cell(one.life, one.life_status),
            ]
            for one in assessment.channels
        ],
        left=1 + mixed,
    )


def material_cell(life: "Rating | ChannelLife") -> str:
    """Return a life's material, with the survival that the life is for."""
    survival = "median" if life.survival == 0.5 else f"{100 * life.survival:g} %"
    return f"{life.material} ({survival})" if life.material else "-"


def roads_table(mix: "Mix") -> TextTable:
    """Return a duty's roads, with their shares of the mileage and of the damage."""
    rows = [
        [
            road.name,
            percent(road.share),
            share(road.damage_share),
            figure(road.distance_km),
            figure(road.repeats),
            life_cell(_in_km(road.life_km, road.life_status), road.life_status),
        ]
        for road in mix.roads
    ]
    if mix.joins_share:
        rows.append(["cycles between roads", "-", percent(mix.joins_share), "-", "-", "-"])
    headings = [
        "road",
        "of the mileage",
        "of the damage",
        "recorded, km",
        "repeats",
        "life on it alone",
    ]
    return TextTable(headings, rows).without_empty_columns()


def points_table(mix: "Mix") -> TextTable:
    """Return a duty's life at each of its channels."""
    mixed = len({one.material for one in mix.channels if one.material}) > 1
    rows = [
        [
            one.name,
            *[material_cell(one)] * mixed,
            life_cell(_in_km(one.life_km, one.life_status), one.life_status),
        ]
        for one in mix.channels
    ]
    return TextTable(["channel", *["material"] * mixed, "life"], rows, left=1 + mixed)


def doubt_table(doubt: "Doubt") -> TextTable:
    """Return the factor that each source of doubt puts on the life, the largest first."""
    names = {
        "record": "the shortness of the record",
        "calibration": "the uncertainty of the stress",
        "curve": "the curve's scatter" + " (assumed)" * doubt.scatter_assumed,
    }
    factors = {str(source): factor for source, factor in doubt.factors.items()}
    rows = [
        [names[source], f"{factors[source]:.2f}" if source in factors else "not known"]
        for source in sorted(names, key=lambda source: -factors.get(source, 0))
    ]
    return TextTable(["doubt from", "factor on the life, either way"], rows)


def rules_table(rating: Rating, basis: Basis) -> TextTable:
    """Return the life by each damage rule, with the chosen one marked."""
    return TextTable(
        ["rule", "damage", "critical sum", "life"],
        [
            [
                f"{rule} (chosen)" if (rule, life.damage) == (basis.rule, rating.damage) else rule,
                figure(life.damage),
                figure(life.critical_sum, 3),
                bounded_in_words(life, 8),
            ]
            for rule, life in rating.by_rule.items()
        ],
    )


def life_facts(rating: Rating) -> Facts:
    """Return the other lives that show how far the true one may lie from the headline."""
    facts = [
        (f"At {p} % survival", bounded_in_words(life)) for p, life in rating.by_survival.items()
    ]
    if rating.damage and not rating.by_survival:
        facts.append(("Scatter", "not known for this curve, so there is no life at 90 % survival"))
    if rating.life_interval and rating.life_interval[0].damage:
        own = rating.uncertainty_percent if isinstance(rating, ChannelAssessment) else None
        words = (
            f"With the stress out by ±{sig_figs(own, 2)} %"
            if own
            else "Within the stress's uncertainty"
        )
        facts.append((words, " to ".join(map(bounded_in_words, rating.life_interval))))
    if rating.by_max_amplitude:
        facts.append(("With each class at its maximum", bounded_in_words(rating.by_max_amplitude)))
    if rating.without_spikes:
        facts.append(("Without the spikes", bounded_in_words(rating.without_spikes)))
    if isinstance(rating, ChannelAssessment) and rating.cycles_for_half:
        facts.append(("Cycles that do half of the damage", figure(rating.cycles_for_half)))
    return facts


def bench_words(assessment: Assessment) -> str | None:
    """Say how many kilometres of its duty a bench test is worth, or None if it has no duty.

    That is at the duty's critical channel, or else at the test's own.
    """
    duty = assessment.settings.duty
    if not duty:
        return None
    told = [one for one in assessment.channels if one.duty_km is not None]
    named = (one for one in told if one.name.casefold() == duty.critical_channel.casefold())
    channel = next(named, lead_of(assessment))
    if channel.duty_km is None:
        return f"It cannot be told in kilometres of “{duty.name}”."
    where = f"At {channel.name} it" if len(assessment.channels) > 1 else "It"
    over = "over " * (channel.life_status == "upper-bound")
    life_km = duty.life_km[duty.critical_channel]
    assert life_km
    return (
        f"{where} does the damage of {over}{rounded(channel.duty_km)} km of “{duty.name}”, whose "
        f"life was {rounded(life_km)} km when this was rated."
    )


def curve_facts(basis: Basis) -> Facts:
    """Return the S-N curve's values. The first fact is the material's name."""
    return [
        ("Material", basis.material),
        *_given(
            ("Endurance limit", basis.endurance_limit_mpa, "MPa"),
            ("Knee", basis.knee_cycles, "cycles"),
            ("Slope", basis.slope, ""),
            ("Psi", basis.psi, ""),
            ("Second slope", basis.second_slope, ""),
            ("Cut-off", basis.cut_off_cycles, "cycles"),
            ("Wall", basis.thickness_mm, "mm"),
            ("Thickness exponent", basis.thickness_mm and basis.thickness_exponent, ""),
            ("Slope ratio", basis.slope_ratio, ""),
            ("Tensile strength", basis.tensile_strength_mpa, "MPa"),
            ("Yield strength", basis.yield_strength_mpa, "MPa"),
            ("Scatter of log10 life", basis.scatter, ""),
        ),
    ]


def method_facts(basis: Basis) -> Facts:
    """Return the settings behind a life, other than the curve's."""
    takes = RULES[basis.rule].takes
    return [
        ("Rule", f"{basis.rule}, with the corrected sum" if basis.corrected_sum else basis.rule),
        ("Mean stress", basis.mean_stress),
        ("Residue", basis.residue),
        *([("Classes", "by max-amp")] if basis.table_convention == "max-amp" else []),
        *_given(
            ("Critical sum", basis.critical_sum, ""),
            ("Least critical sum", basis.least_sum if "least_sum" in takes else None, ""),
            ("Falling limit's K", basis.falling_limit, ""),
        ),
        *([("Accepted", " and ".join(basis.accept))] if basis.accept else []),
        *_other_settings(basis),
        *signal_facts(basis),
    ]


def _other_settings(basis: Basis) -> Facts:
    """Return each setting that has no words here and is not at its default, under its own name.

    So a new setting cannot change a life without the report saying so.
    """
    return [
        (one.name.replace("_", " ").capitalize(), str(value))
        for one in fields(Method)
        if one.name not in _WORDED_SETTINGS and (value := getattr(basis, one.name)) != one.default
    ]


def signal_facts(basis: Basis) -> Facts:
    """Return how the signal was cleaned, and how it was turned into stress."""
    return (
        [("Spikes", "removed")] * basis.despike
        + _given(
            ("Low-pass", basis.low_pass_hz, "Hz"),
            ("Drift removed over", basis.drift_window_s, "s"),
            ("Modulus", basis.modulus_mpa, "MPa"),
            ("Coefficient", basis.coefficient_mpa_per_kn, "MPa/kN"),
            ("Static load", basis.static_load_kn, "kN"),
            ("Unsprung mass", basis.unsprung_mass_kg, "kg"),
        )
        + _point_facts(basis)
    )


def _point_facts(basis: Basis) -> Facts:
    angles = (basis.rosette_kind or "0-45-90").replace("-", "/")
    numbers = (("Poisson's ratio", basis.rosette and basis.poisson), ("Factor", basis.factor))
    return [
        *(("Rosette", f"{text} at {angles}°") for text in basis.rosette or ()),
        *(("Hot spot", f"{text} mm from the toe") for text in basis.hot_spot or ()),
        *((name, f"{value:g}") for name, value in numbers if value),
    ]


def in_a_line(facts: Facts) -> str:
    """Join facts into part of a sentence: `slope 4, psi 0.1`."""
    return ", ".join(f"{name[0].lower()}{name[1:]} {value}" for name, value in facts)


def survival_words(basis: Basis, channels: "Sequence[Rating | ChannelLife]" = ()) -> str:
    """Say what kind of life a result gives. The `channels` may each have another."""
    if len({one.survival for one in channels if one.material}) > 1:
        return (
            "Each gauge's life is at its own curve's survival; the critical one's is a "
            f"{kind_of_life(basis.survival)}."
        )
    if basis.survival == 0.5:
        return "Lives are medians: half of the parts fail sooner."
    return f"Each is a {kind_of_life(basis.survival)}."


def road_facts(mix: "Mix") -> Facts:
    """Return, for each road, the settings in which it differs from its duty."""
    shared = {*curve_facts(mix.settings), *method_facts(mix.settings)}
    own = {
        road.name: [one for one in curve_facts(basis) + method_facts(basis) if one not in shared]
        for road in mix.roads
        if (basis := road.settings)
    }
    if len({tuple(facts) for facts in own.values()}) == 1:
        own = {"every road": next(iter(own.values()))}
    return [(f"On {name}", in_a_line(facts)) for name, facts in own.items() if facts]


def classes_table(breakdown: "Breakdown", *, short: bool = False) -> TextTable:
    """Return the cycles by class of range, and a total. `short` headings suit a terminal."""
    rows = []
    for row in breakdown.classes:
        stresses = (
            row.average_amplitude,
            row.max_amplitude,
            row.average_mean,
            row.min_valley,
            row.max_peak,
        )
        cells = [
            *(f"{stress:z.1f}" for stress in stresses),
            "-" if row.ratio is None else f"{row.ratio:z.2f}",
            figure(row.cycles),
            f"{row.equivalent_amplitude:.1f}",
            _damage_cell(row.damage),
        ]
        empty = [*"------", "0", "-", "0"]
        rows.append([f"{row.range_from:.1f}–{row.range_to:.1f}", *(cells if row.cycles else empty)])
    cycles = sum(row.cycles for row in breakdown.classes)
    rows.append(["total", *[""] * 6, figure(cycles), "", _damage_cell(breakdown.damage)])
    sizes = ["average amplitude", "maximum amplitude", "mean", "minimum valley", "maximum peak"]
    sizes = ["ave amp", "max amp", "mean", "valley", "peak"] if short else sizes
    return TextTable(["range", *sizes, "R", "cycles", "σeq", "n/N"], rows)


def _damage_cell(damage: float) -> str:
    return f"{damage:.3e}" if damage else "0"


def worst_cycles_table(moments: "Moments") -> TextTable:
    at = "at, s" if moments.timed else "at sample"
    return TextTable(
        ["peak, MPa", at, "valley, MPa", at, "cycles", "of the damage"],
        [
            [
                f"{one.peak_mpa:z.1f}",
                f"{one.peak_s:.{2 * moments.timed}f}",
                f"{one.valley_mpa:z.1f}",
                f"{one.valley_s:.{2 * moments.timed}f}",
                figure(one.count),
                percent(one.share),
            ]
            for one in moments.worst_cycles
        ],
        left=0,
    )


def _in_km(life_km: float | None, status: LifeStatus) -> Life:
    return Life(life_km=life_km, at_most=status == "upper-bound")


def _given(*values: tuple[str, float | None, str]) -> Facts:
    """Return a fact for each name, value and unit whose value is not None."""
    return [(name, f"{figure(v, 6)} {unit}".strip()) for name, v, unit in values if v is not None]
