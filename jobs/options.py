"""`analyze`'s options, each declared once as `declaration.py` describes.

To add one, declare it in the class for what it sets: `RatingOptions` fills `Settings`, and
`SignalOptions` fills `Conversion`. Those for reading a file are in `file_options.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from axlegauge.calibration.conversion import STEEL_POISSON, Conversion
from axlegauge.calibration.rosettes import RosetteKind
from axlegauge.calibration.sensors import STEEL_MODULUS_MPA
from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.fatigue.curves.materials import Material, find_material, folded
from axlegauge.fatigue.curves.mean_stress import MeanStress
from axlegauge.fatigue.damage.rules import RULES
from axlegauge.fatigue.damage.settings import Rule, Settings, TableConvention
from axlegauge.jobs.declaration import declarations, either, filled, given, option
from axlegauge.signals.errors import Field, InputError

if TYPE_CHECKING:
    from axlegauge.fatigue.duty.duty import Duty

FindMaterial = Callable[[str], Material]

UNIT_NAMES = ("MPa", "Pa", "ksi", "microstrain", "strain", "kN", "N", "g", "m/s2")
UNITS = either(*UNIT_NAMES)


@dataclass(kw_only=True)
class CurveOptions:
    """An S-N curve's values, which override those of the material."""

    endurance_limit: float | None = option(
        "MPA",
        "A fully reversed amplitude.",
        unit="MPa",
        fills="endurance_limit_mpa",
        section="curve",
    )
    slope: float | None = option("M", "The S-N curve's exponent.", section="curve")
    knee: float | None = option(
        "CYCLES",
        "The life at the endurance limit.",
        unit="cycles",
        fills="knee_cycles",
        section="curve",
    )
    psi: float | None = option("X", "The sensitivity to mean stress.", label="ψ", section="curve")
    second_slope: float | None = option(
        "M", "Below the limit, for haibach.", default="2m - 1", section="curve"
    )
    slope_ratio: float | None = option(
        "Q", "The zero-to-maximum curve's slope over this one's.", section="curve"
    )
    tensile_strength: float | None = option(
        "MPA", "For goodman and gerber.", unit="MPa", fills="tensile_strength_mpa", section="curve"
    )
    yield_strength: float | None = option(
        "MPA",
        "A peak above it gets a warning.",
        unit="MPa",
        fills="yield_strength_mpa",
        section="curve",
    )
    scatter: float | None = option(
        "S", "The standard deviation of log10 of the life.", section="curve"
    )

    thickness_exponent: float | None = option(
        "N", "By how much a thick wall weakens a weld.", default="the class's own", section="curve"
    )

    def curve_values(self) -> dict[str, Any]:
        """Return those that were given, named as the fields of `Material` are."""
        return filled(self, CurveOptions)


# A class of its own only so that it comes first: a dataclass lists its last base's fields first.
@dataclass(kw_only=True)
class _MaterialName:
    material: str | None = option(
        "NAME",
        "The S-N curve, or a weld class such as iiw-fat80 or en1993-71. The next options override "
        "its values.",
        section="main",
    )


@dataclass(kw_only=True)
class RatingOptions(CurveOptions, _MaterialName):
    """The curve and the method by which stress becomes damage and life."""

    gauge_material: list[str] | None = option(
        "GAUGE=NAME",
        "The material of one gauge, such as seat=iiw-fat71. It may be repeated.",
        fills="gauge_materials",
        section="none",
    )
    target: float | None = option(
        "KM",
        "The result then says whether it is met, and by what margin.",
        label="Required life",
        unit="km",
        fills="target_km",
        section="main",
        zero_is_off=True,
    )
    rule: Rule | None = option(
        "NAME",
        "",
        label="Damage rule",
        choices={name: rule.label for name, rule in RULES.items()},
        default=Settings.rule,
        section="main",
    )
    mean_stress: MeanStress | None = option(
        "NAME",
        "A weld class or an FKM estimate has its own default.",
        label="Mean stress",
        choices={
            "linear": "Linear",
            "goodman": "Goodman",
            "gerber": "Gerber",
            "swt": "Smith-Watson-Topper",
            "slope-ratio": "Slope ratio",
            "fkm": "FKM",
            "none": "None",
        },
        default="linear",
        section="main",
    )
    residue: Residue | None = option(
        "R",
        "",
        label="Open cycles",
        choices={"repeat": "Repeated", "half": "As half cycles", "discard": "Discarded"},
        default=Settings.residue,
    )
    table_convention: TableConvention | None = option(
        "NAME",
        "How each is rated.",
        label="A table's classes",
        choices={"averages": "By their averages", "max-amp": "By max-amp, as in the study"},
        default=Settings.table_convention,
    )
    critical_sum: float | None = option("A", "The damage at failure.", default=1.0)
    corrected_sum: bool | None = option("", "For haibach, take the critical sum from the spectrum.")
    least_sum: float | None = option(
        "A", "The floor on Kogaev's critical sum.", default=Settings.least_sum
    )
    falling_limit: float | None = option(
        "K", "How fast the limit falls under falling-limit.", label="K of the falling limit"
    )
    survival: float | None = option(
        "P",
        "The share of the parts that last the life, such as 0.9. It needs the scatter.",
        default="the curve's own",
    )
    uncertainty: float | None = option(
        "PERCENT",
        "How far the stress may be out, either way.",
        label="Uncertainty of stress",
        unit="%",
        fills="uncertainty_percent",
        of_measurement=True,
    )
    despike: bool | None = option(
        "",
        "Put a straight line in place of each spike.",
        label="Leave spikes out",
        section="cleaning",
        of_measurement=True,
    )
    low_pass: float | None = option(
        "HZ",
        "Filter out what is faster than this.",
        label="Low-pass",
        unit="Hz",
        fills="low_pass_hz",
        section="cleaning",
        zero_is_off=True,
        of_measurement=True,
    )
    remove_drift: float | None = option(
        "S",
        "Take out changes slower than this.",
        label="Remove drift over",
        unit="s",
        fills="drift_window_s",
        section="cleaning",
        zero_is_off=True,
        of_measurement=True,
    )

    thickness: float | None = option(
        "MM",
        "The wall at the weld. Above 25 mm it lowers a weld class.",
        label="Wall thickness",
        unit="mm",
        fills="thickness_mm",
        section="curve",
    )
    accept: list[str] | None = option(
        "CODE",
        "Turn the findings of this code into notes, once you have looked into them. It may be "
        "repeated.",
        section="none",
        of_measurement=True,
    )

    def settings(self, find: FindMaterial, base: Settings | None = None) -> Settings:
        """Return `base`, or else the default settings, changed by the options that were given.

        `find` turns a material's name into the material. Naming a material drops whatever `base`
        says of its curve and of its gauges' own materials.
        """
        changes, base = filled(self, RatingOptions), base or Settings()
        if self.material is not None:
            base = replace(base, gauge_materials=None)
        if self.gauge_material is not None:
            own = _gauge_materials(self.gauge_material, find)
            kept = (base.gauge_materials or {}).items()
            changes["gauge_materials"] = own | {k: v for k, v in kept if k not in own} or None
        if self.material is not None:
            del changes["material"]
            return base.with_material(find(self.material), **changes)
        return replace(base, **changes)

    def settings_on(self, duty: "Duty") -> Settings:
        """Return the settings for a bench test of a duty, which fixes all but the measurement's."""
        declared = declarations(RatingOptions)
        for name in given(self, RatingOptions):
            if not declared[name].of_measurement:
                raise InputError(
                    "A bench test is rated as its duty is. Leave out ", Field(name), "."
                )
        return self.settings(find_material, duty.bench_settings)


def _gauge_materials(pairs: list[str], find: FindMaterial) -> dict[str, Material]:
    """Return the material of each gauge, from texts such as `seat=iiw-fat71`."""
    found: dict[str, Material] = {}
    for pair in pairs:
        gauge, _, name = (part.strip() for part in pair.rpartition("="))
        if not gauge or not name:
            need = f" needs a gauge's name and its material, as in seat=iiw-fat71, not {pair!r}."
            raise InputError(Field("gauge_material"), need)
        if folded(gauge) in map(folded, found):
            raise InputError(Field("gauge_material"), f" names {gauge} twice.")
        try:
            found[gauge] = find(name)
        except InputError as error:
            raise InputError(f"{gauge}: {error}", code=error.code, field="gauge_material") from None
    return found


@dataclass(kw_only=True)
class ScaleOptions:
    """What turns a load, a strain or an acceleration into stress."""

    coefficient: float | None = option(
        "MPA_PER_KN",
        "The stress for each kN of load.",
        unit="MPa/kN",
        fills="coefficient_mpa_per_kn",
        section="signal",
        signed=True,
    )
    modulus: float | None = option(
        "MPA",
        "For strain, if the part is not of steel.",
        unit="MPa",
        default=STEEL_MODULUS_MPA,
        fills="modulus_mpa",
        section="conversion",
    )
    static_load: float | None = option(
        "KN",
        "The load that the signal was zeroed under.",
        unit="kN",
        fills="static_load_kn",
        section="conversion",
        signed=True,
    )
    unsprung_mass: float | None = option(
        "KG", "For acceleration.", unit="kg", fills="unsprung_mass_kg", section="conversion"
    )

    def conversion(self) -> Conversion:
        return Conversion(**filled(self, ScaleOptions))


@dataclass(kw_only=True)
class SignalOptions(ScaleOptions):
    """Those, and what leads from the gauges' stress to that at the point which is rated."""

    factor: float | None = option(
        "X", "It multiplies the stress, as from a gauge to a notch.", section="conversion"
    )
    hot_spot: list[str] | None = option(
        "A@MM,B@MM",
        "Two or three channels with their distances from a weld's toe in mm, such as a@4,b@10. "
        "They are rated as one point, which NAME= in front names.",
        section="conversion",
    )
    rosette: list[str] | None = option(
        "A,B,C",
        "Three channels in the order of their angles, such as a,b,c. They are rated as one point, "
        "which NAME= in front names.",
        section="conversion",
    )
    rosette_kind: RosetteKind | None = option(
        "ANGLES",
        "",
        label="The rosette's angles",
        choices={"0-45-90": "0°, 45°, 90°", "0-60-120": "0°, 60°, 120°"},
        default="0-45-90",
        section="conversion",
    )
    poisson: float | None = option(
        "NU", "For a rosette.", label="Poisson's ratio", default=STEEL_POISSON, section="conversion"
    )

    def conversion(self) -> Conversion:
        return Conversion(**filled(self, SignalOptions))
