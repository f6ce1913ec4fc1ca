"""`axlegauge analyze`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from axlegauge.cli.assessment_text import show_assessment, warnings_in
from axlegauge.cli.options import Channel, Decimal, Delimiter, Json, Modulus, Number
from axlegauge.cli.output import show_json, warn
from axlegauge.fatigue.damage import MeanStress, Rule
from axlegauge.fatigue.materials import MATERIALS
from axlegauge.fatigue.rainflow import Residue
from axlegauge.fatigue.settings import Settings


def analyze(
    files: Annotated[
        list[Path], Argument(metavar="FILE", help="Histories, which are joined end to end.")
    ],
    channel: Channel = None,
    unit: Annotated[
        str | None,
        Option(
            metavar="U",
            help="MPa, Pa, ksi, microstrain, strain, kN, N, g or m/s2. It overrides the file's.",
        ),
    ] = None,
    distance: Annotated[
        Number, Option(metavar="KM", help="The distance that all the files cover.")
    ] = None,
    coefficient: Annotated[
        Number, Option(metavar="MPA_PER_KN", help="The stress for each kN of load.")
    ] = None,
    modulus: Modulus = None,
    unsprung_mass: Annotated[Number, Option(metavar="KG", help="For acceleration.")] = None,
    static_load: Annotated[
        Number,
        Option(metavar="KN", help="A load that the signal lacks, having been zeroed under it."),
    ] = None,
    material: Annotated[
        str | None, Option(metavar="NAME", help=f"The S-N curve: {', '.join(MATERIALS)}.")
    ] = None,
    endurance_limit: Annotated[
        Number, Option(metavar="MPA", help="A fully reversed amplitude.")
    ] = None,
    slope: Annotated[Number, Option(metavar="M", help="The S-N curve's exponent.")] = None,
    knee: Annotated[Number, Option(metavar="CYCLES", help="Life at the endurance limit.")] = None,
    psi: Annotated[Number, Option(metavar="X", help="Sensitivity to mean stress.")] = None,
    mean_stress: Annotated[
        MeanStress, Option(metavar="NAME", help="The correction: linear or none.")
    ] = Settings.mean_stress,
    rule: Annotated[
        Rule, Option(metavar="NAME", help="The damage rule: haibach, miner or elementary.")
    ] = Settings.rule,
    residue: Annotated[
        Residue, Option(metavar="R", help="Cycles that stay open: half, repeat or discard.")
    ] = Settings.residue,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    as_json: Json = False,
) -> None:
    """Work out damage and life from histories of strain, stress or load."""
    from axlegauge.calibration.conversion import Conversion
    from axlegauge.formats.analysis import analyze_files
    from axlegauge.formats.dialect import DialectOptions

    assessment = analyze_files(
        files,
        Settings(
            material=material,
            endurance_limit_mpa=endurance_limit,
            knee_cycles=knee,
            slope=slope,
            psi=psi,
            mean_stress=mean_stress,
            rule=rule,
            residue=residue,
        ),
        Conversion(
            modulus_mpa=modulus,
            coefficient_mpa_per_kn=coefficient,
            static_load_kn=static_load,
            unsprung_mass_kg=unsprung_mass,
        ),
        channel=channel,
        unit=unit,
        distance_km=distance,
        dialect=DialectOptions(delimiter, decimal),
    )
    if as_json:
        show_json(asdict(assessment))
    else:
        show_assessment(assessment)
    warn(warnings_in(assessment))
