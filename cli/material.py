"""`axlegauge material`"""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Argument, Option

from axlegauge.cli.options import Accept, Decimal, Delimiter, Json, Number, Strict, grouped
from axlegauge.cli.output import show, show_facts, show_json, show_table, tell
from axlegauge.cli.trust import accepted, finish, show_verdict
from axlegauge.fatigue.assessment.basis import basis_of
from axlegauge.fatigue.curves.estimates import part_from_specimen
from axlegauge.fatigue.curves.materials import BUILT_IN, Material, find_material
from axlegauge.fatigue.curves.weld_classes import NAMES
from axlegauge.fatigue.curves.weld_details import DETAILS
from axlegauge.fatigue.damage.life import rounded
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.damage.summing import plain_damage
from axlegauge.formats.config.material_file import material_named, read_material, write_material
from axlegauge.formats.tables.sn_table import fit_tests
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.job_options import EstimateOptions, FactorOptions
from axlegauge.jobs.options import CurveOptions
from axlegauge.report.wording import curve_facts, figure
from axlegauge.signals.errors import InputError
from axlegauge.signals.figures import sig_figs

Output = Annotated[
    Path | None, Option(metavar="FILE", help="Save the material as this .toml file.")
]

_NEEDED = {
    "endurance_limit_mpa": "--endurance-limit",
    "slope": "--slope",
    "knee_cycles": "--knee",
    "psi": "--psi",
}


def list_built_in(as_json: Json = False) -> None:
    """List the built-in curves, and the weld class for each detail of a housing."""
    if as_json:
        materials = [*BUILT_IN, *map(find_material, NAMES)]
        show_json({"items": list(map(asdict, materials)), "details": list(map(asdict, DETAILS))})
        return
    rows = (
        [detail.label, one.label, one.weld_class or f"material estimate --group {one.group}"]
        for detail in DETAILS
        for one in detail.variants
    )
    show_table(["the gauge sits at", "which is", "use"], rows, left=3)
    show(f"\nBuilt in: {', '.join([*(one.name for one in BUILT_IN), *NAMES])}.")


def compare(
    materials: Annotated[
        list[str] | None,
        Argument(metavar="MATERIAL", help="Names or .toml files. By default, those built in."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show materials side by side."""
    found = [material_named(name) for name in materials] if materials else list(BUILT_IN)
    if as_json:
        show_json({"items": [asdict(material) for material in found]})
    else:
        _show(found)


@grouped
def save(
    file: Annotated[Path, Argument(metavar="FILE", help="A .toml file to make, or to change.")],
    *,
    like: Annotated[
        str | None, Option(metavar="MATERIAL", help="Start from this material.")
    ] = None,
    curve: CurveOptions,
    source: Annotated[
        str | None, Option(metavar="TEXT", help="Where the values come from.")
    ] = None,
    shear: Annotated[
        bool | None, Option("--shear/--normal", help="The kind of stress.", show_default=False)
    ] = None,
    as_json: Json = False,
) -> None:
    """Add a material of your own, or change one. `--material FILE` then uses it."""
    values = curve.curve_values()
    values |= {
        key: value for key, value in (("source", source), ("shear", shear)) if value is not None
    }
    if like is not None:
        base = material_named(like)
        material = replace(replace(base, name=file.stem, source=f"From {base.name}."), **values)
    elif file.exists():
        material = replace(read_material(file), **values)
    elif lacking := [flag for key, flag in _NEEDED.items() if key not in values]:
        raise InputError(f"A new material needs {', '.join(lacking)}.")
    else:
        material = Material(name=file.stem, **values)
    _finish(material, file, as_json)


@grouped
def estimate(
    *,
    tensile_strength: Annotated[float, Option(metavar="MPA", help="The metal's.")],
    options: EstimateOptions,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Estimate an unwelded part's curve from its tensile strength."""
    name = output.stem if output else "estimate"
    _finish(options.estimate(name, tensile_strength), output, as_json)


@grouped
def part(
    specimen: Annotated[
        str, Argument(metavar="MATERIAL", help="The specimen's: a name or a file.")
    ],
    *,
    factors: FactorOptions,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Work out a part's curve from a specimen's."""
    name = output.stem if output else "part"
    _finish(part_from_specimen(name, material_named(specimen), factors.factors()), output, as_json)


def fit(
    table: Annotated[
        Path, Argument(metavar="TABLE", help="Columns amplitude_mpa, cycles, and failed (1 or 0).")
    ],
    runout: Annotated[
        Number, Option(metavar="CYCLES", help="If no column tells the run-outs.")
    ] = None,
    unit: Annotated[str | None, Option(metavar="U", help="Of the stress, over the file's.")] = None,
    psi: Annotated[Number, Option(metavar="X", help="For the saved material.")] = None,
    endurance_limit: Annotated[
        Number, Option(metavar="MPA", help="Likewise, over the fit's.")
    ] = None,
    output: Output = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Fit an S-N curve to fully reversed tests with run-outs."""
    if output and psi is None:
        raise InputError("The tests say nothing about mean stress. To save a material, give --psi.")
    found = fit_tests(table, FileOptions(unit=unit, delimiter=delimiter, decimal=decimal), runout)
    found = accepted(found, accept)
    if output:
        _write(found.material(output.stem, psi or 0.0, endurance_limit), output)
    if as_json:
        show_json(asdict(found))
    else:
        low, high = found.slope_interval
        show_verdict(
            f"Slope {sig_figs(found.slope, 4)}; 95 % interval {sig_figs(low)} to {sig_figs(high)}.",
            found,
        )
        show_facts(
            [
                ("Endurance limit, MPa", figure(found.endurance_limit_mpa)),
                ("Knee, cycles", figure(found.knee_cycles)),
                ("Scatter of log10 life", figure(found.scatter, 3)),
            ]
        )
        rows = (
            [
                *map(figure, (one.amplitude_mpa, len(one.failures), len(one.runouts))),
                *map(rounded, one.by_survival.values()),
            ]
            for one in found.levels
        )
        survivals = [f"{percent} % last" for percent in found.levels[0].by_survival]
        show("\nCycles by the fitted line:\n")
        show_table(["amplitude, MPa", "failed", "ran out", *survivals], rows, left=0)
    finish(found, strict=strict)


def _finish(material: Material, output: Path | None, as_json: bool) -> None:
    if output:
        _write(material, output)
    if as_json:
        show_json(asdict(material))
    else:
        _show([material])


def _write(material: Material, path: Path) -> None:
    write_material(material, path)
    tell(f"Wrote {path}")


def _show(materials: list[Material]) -> None:
    """Print materials side by side, with their lives at four amplitudes."""
    settings = [Settings(material=material) for material in materials]
    facts = [dict(curve_facts(basis_of(one, None))[1:]) for one in settings]
    names = dict.fromkeys(name for one in facts for name in one)
    rows = [[name, *(one.get(name, "-") for one in facts)] for name in names]
    limits_mpa = [material.endurance_limit_mpa for material in materials]
    for level in np.geomspace(2 * max(limits_mpa), min(limits_mpa), 4).tolist():
        level = float(f"{level:.2g}")
        lives = (1 / max(float(plain_damage(np.array(level), one)), 1e-300) for one in settings)
        rows.append([f"Cycles at ±{level:g} MPa", *map(rounded, lives)])
    show_table(["", *(material.name for material in materials)], rows)
    for material in materials:
        notes = [
            material.source,
            "It is for shear." * material.shear,
            "It is an estimate." * material.estimated,
        ]
        if any(notes):
            show(f"\n{material.name}: {' '.join(filter(None, notes))}")
