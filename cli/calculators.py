"""`axlegauge strain-life` and `axlegauge bending-torsion`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from axlegauge.cli.options import Accept, Distance, Json, Strict, grouped
from axlegauge.cli.output import show, show_facts, show_json
from axlegauge.cli.trust import accepted, finish, show_verdict
from axlegauge.fatigue.damage.life import bounded_in_words, rounded
from axlegauge.fatigue.damage.multiaxial import combined_life
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.jobs.analysis import count_paths
from axlegauge.jobs.declaration import given
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.job_options import NotchOptions
from axlegauge.jobs.options import SignalOptions
from axlegauge.report.wording import figure
from axlegauge.signals.errors import InputError


@grouped
def strain_life(
    file: Annotated[
        Path | None,
        Argument(metavar="FILE", help="The nominal stress: a history or a cycle table."),
    ] = None,
    *,
    notch: NotchOptions,
    reading: FileOptions,
    distance: Distance = None,
    signal: SignalOptions,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Work out the life to a crack at a notch, by Neuber's rule and strain-life."""
    nominal = None
    if file:
        conversion = signal.conversion()
        nominal = count_paths(
            [file], Settings(), conversion, reading, distance, tell_of_unused=False
        )
    elif given(reading, FileOptions) or distance or signal != SignalOptions(modulus=signal.modulus):
        raise InputError("--amplitude is in MPa as it stands. Leave out the options for a file.")
    found = accepted(notch.life(nominal, signal.modulus), accept)
    if as_json:
        show_json(asdict(found))
    else:
        swt, plain = (
            bounded_in_words(life)
            if file or not life.life_blocks
            else f"{rounded(life.life_blocks)} cycles"
            for life in (found.swt, found.coffin_manson)
        )
        where = f" at {found.channel}" if file else ""
        if any(one.code == "critical-point-unknown" for one in found.findings):
            where += " alone"
        show_verdict(
            f"{SIMULATED}\n" * found.simulated
            + f"Median life to a crack{where}, by Smith-Watson-Topper: {swt}.",
            found,
        )
        show_facts(
            [
                ("By Coffin-Manson, which ignores the mean", plain),
                (
                    "Largest stress amplitude at the notch",
                    f"{figure(found.stress_amplitude_mpa)} MPa",
                ),
                ("Its strain amplitude", figure(found.strain_amplitude)),
                ("Its peak stress", f"{figure(found.peak_stress_mpa)} MPa"),
            ]
        )
    finish(found, strict=strict)


def bending_torsion(
    bending_life: Annotated[
        float, Option(metavar="LIFE", help="Under bending alone, in any unit.")
    ],
    torsion_life: Annotated[
        float, Option(metavar="LIFE", help="Under torsion alone, in the same; or inf.")
    ],
    bending_slope: Annotated[float, Option(metavar="M", help="Of the curve for bending.")],
    torsion_slope: Annotated[float, Option(metavar="M", help="Of the curve for torsion.")],
    as_json: Json = False,
) -> None:
    """Combine the lives under bending and under torsion that act in phase."""
    life = combined_life(bending_life, torsion_life, bending_slope, torsion_slope)
    if as_json:
        show_json({"life": life})
    else:
        show(f"Life under both: {figure(life, 5)}, in the unit of the two lives.")
