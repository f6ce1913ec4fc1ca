"""`analyze`'s options. They are its flags, the routes' parameters and a duty file's keys alike.

None stands for an option that was not given. The classes are not frozen, because the routes'
models inherit from them.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any

from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.fatigue.curves.materials import CURVE_VALUES, Material, find_material
from axlegauge.fatigue.curves.mean_stress import MeanStress
from axlegauge.fatigue.damage.settings import Rule, Settings, TableConvention
from axlegauge.fatigue.duty.duty import Duty
from axlegauge.formats.text.dialect import DialectOptions
from axlegauge.signals.errors import InputError

FindMaterial = Callable[[str], Material]

UNITS = "MPa, Pa, ksi, microstrain, strain, kN, N, g or m/s2"
_IN_SETTINGS = {
    "endurance_limit": "endurance_limit_mpa",
    "knee": "knee_cycles",
    "tensile_strength": "tensile_strength_mpa",
    "yield_strength": "yield_strength_mpa",
    "uncertainty": "uncertainty_percent",
    "low_pass": "low_pass_hz",
    "remove_drift": "drift_window_s",
}
_OF_THE_MEASUREMENT = ("uncertainty", "despike", "low_pass", "remove_drift")
_FLAG = re.compile(r"(?<= )--([a-z]+(?:-[a-z]+)*)")


def option(metavar: str, description: str) -> Any:
    return field(default=None, metadata={"metavar": metavar, "description": description})


def given(options: object, kind: type[Any]) -> dict[str, Any]:
    """Those of that kind's options which have a value."""
    values = {one.name: getattr(options, one.name) for one in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def flags_as(noun: str, message: str) -> str:
    """Messages name a command's flags. A form has fields, and a duty file has keys."""

    def renamed(found: re.Match[str]) -> str:
        return found[0] if found[1] == "data" else f"the {noun} “{found[1].replace('-', '_')}”"

    return _FLAG.sub(renamed, message)


@dataclass(kw_only=True)
class CurveOptions:
    endurance_limit: float | None = option("MPA", "A fully reversed amplitude, in MPa.")
    slope: float | None = option("M", "The S-N curve's exponent.")
    knee: float | None = option("CYCLES", "The life at the endurance limit.")
    psi: float | None = option("X", "The sensitivity to mean stress.")
    second_slope: float | None = option("M", "Below the limit, for haibach. By default 2m - 1.")
    slope_ratio: float | None = option("Q", "The zero-to-maximum curve's slope over this one's.")
    tensile_strength: float | None = option("MPA", "In MPa, for goodman and gerber.")
    yield_strength: float | None = option("MPA", "In MPa. A peak above it gets a warning.")
    scatter: float | None = option("S", "The standard deviation of log10 of the life.")

    def curve_values(self) -> dict[str, Any]:
        return {
            _IN_SETTINGS.get(key, key): value for key, value in given(self, CurveOptions).items()
        }


@dataclass(kw_only=True)
class _Material:
    material: str | None = option("NAME", "The S-N curve. The next options override its values.")


@dataclass(kw_only=True)
class RatingOptions(CurveOptions, _Material):
    mean_stress: MeanStress | None = option(
        "NAME", "linear (the default), goodman, gerber, swt, slope-ratio or none."
    )
    rule: Rule | None = option(
        "NAME", "haibach (the default), miner, elementary, kogaev or falling-limit."
    )
    residue: Residue | None = option(
        "R", "Cycles that stay open: half, repeat (the default) or discard."
    )
    critical_sum: float | None = option("A", "The damage at failure. By default 1.")
    corrected_sum: bool | None = option("", "For haibach, take the critical sum from the spectrum.")
    least_sum: float | None = option("A", "The floor on Kogaev's critical sum. By default 0.1.")
    falling_limit: float | None = option("K", "How fast the limit falls under falling-limit.")
    survival: float | None = option(
        "P", "The share of the parts that last the life. By default 0.5."
    )
    uncertainty: float | None = option("PERCENT", "Of the stress, either way, in percent.")
    table_convention: TableConvention | None = option(
        "NAME", "How a class is rated: averages (the default) or max-amp."
    )
    despike: bool | None = option("", "Put a straight line in place of each spike.")
    low_pass: float | None = option("HZ", "Filter out what is faster than this, in Hz. 0 is off.")
    remove_drift: float | None = option("S", "Take out changes slower than this, in s. 0 is off.")

    def settings(self, find: FindMaterial, base: Settings | None = None) -> Settings:
        """These options over `base`. Naming a material drops what `base` says of its curve."""
        changes = {_IN_SETTINGS.get(key, key): v for key, v in given(self, RatingOptions).items()}
        changes |= {key: None for key in ("low_pass_hz", "drift_window_s") if changes.get(key) == 0}
        if self.material is not None:
            changes = dict.fromkeys(CURVE_VALUES) | changes | {"material": find(self.material)}
        return replace(base or Settings(), **changes)

    def settings_on(self, duty: Duty) -> Settings:
        """For a bench test of that duty, which settles all but what concerns the measurement."""
        if others := [key for key in given(self, RatingOptions) if key not in _OF_THE_MEASUREMENT]:
            flag = others[0].replace("_", "-")
            raise InputError(f"A bench test is rated as its duty is. Leave out --{flag}.")
        return self.settings(find_material, duty.bench_settings)


@dataclass(kw_only=True)
class SignalOptions:
    coefficient: float | None = option("MPA_PER_KN", "The stress in MPa for each kN of load.")
    modulus: float | None = option("MPA", "In MPa, for strain. By default 210000, steel.")
    static_load: float | None = option("KN", "A load in kN that the signal was zeroed under.")
    unsprung_mass: float | None = option("KG", "In kg, for acceleration.")

    def conversion(self) -> Conversion:
        return Conversion(
            modulus_mpa=self.modulus,
            coefficient_mpa_per_kn=self.coefficient,
            static_load_kn=self.static_load,
            unsprung_mass_kg=self.unsprung_mass,
        )


@dataclass(kw_only=True)
class FormOptions:
    delimiter: str | None = option(
        "NAME", "comma, semicolon, tab, space, bar or none, if it is ambiguous."
    )
    decimal: str | None = option("NAME", "point or comma, if the file is ambiguous.")
    sheet: str | None = option("S", "A workbook's sheet: its name, or a number from 1.")
    missing: str | None = option("X", "The logger's code for a missing sample, or none.")

    def dialect(self) -> DialectOptions:
        return DialectOptions(self.delimiter, self.decimal, self.sheet, self.missing)


@dataclass(kw_only=True)
class _Choice:
    channel: str | None = option("C", "A name, or a column number from 1.")
    unit: str | None = option("U", f"{UNITS}. It overrides the file's.")


@dataclass(kw_only=True)
class FileOptions(FormOptions, _Choice):
    pass
