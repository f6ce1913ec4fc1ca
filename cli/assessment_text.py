"""An assessment for a person to read: the verdict first, then what it rests on."""

from axlegauge.cli.output import figure, show, show_table
from axlegauge.fatigue.assessment import Assessment, Basis, ChannelAssessment, lead_of
from axlegauge.fatigue.life import Life, life_in_words, rounded


def show_assessment(assessment: Assessment) -> None:
    channels, basis = assessment.channels, assessment.settings
    lead = lead_of(assessment)
    if assessment.simulated:
        show("SIMULATED DATA")
    critical = " is critical" if assessment.critical_channel and len(channels) > 1 else ""
    show(f"{lead.name}{critical}. {lead.verdict}\n")
    show_table(
        ["channel", "samples", "cycles", "min, MPa", "max, MPa", "damage", "life"],
        (
            [
                one.name,
                *map(figure, (one.samples, one.cycles, one.min_stress_mpa, one.max_stress_mpa)),
                figure(one.damage, 3),
                _life(one, basis),
            ]
            for one in channels
        ),
    )
    if lead.by_rule:
        show(f"\n{lead.name} by each rule:\n")
        show_table(
            ["rule", "damage", "life, passes", "hours", "km"],
            (
                [f"{rule} (chosen)" if rule == basis.rule else rule, *_figures(life)]
                for rule, life in lead.by_rule.items()
            ),
        )
    show(f"\n{_basis_in_words(basis)}")
    if lead.damage and basis.distance_km is None:
        show("Give --distance for a life in km.")


def warnings_in(assessment: Assessment) -> list[str]:
    """Each warning once, with its channels unless it holds for all that have a verdict."""
    names: dict[str, list[str]] = {}
    for channel in assessment.channels:
        for warning in channel.warnings:
            names.setdefault(warning, []).append(channel.name)
    everyone = len(assessment.channels)
    return [
        warning if len(concerned) == everyone else f"{', '.join(concerned)}: {warning}"
        for warning, concerned in names.items()
    ]


def _life(channel: ChannelAssessment, basis: Basis) -> str:
    if channel.life_status == "no-verdict":
        return "no verdict"
    bound = "at most " if channel.life_status == "upper-bound" else ""
    return bound + life_in_words(channel.by_rule[basis.rule])


def _figures(life: Life) -> list[str]:
    lives = (life.life_blocks, life.life_hours, life.life_km)
    return [figure(life.damage, 3), *("-" if value is None else rounded(value) for value in lives)]


def _basis_in_words(basis: Basis) -> str:
    conversion = [
        f"{name} {value:g} {unit}"
        for name, value, unit in (
            ("modulus", basis.modulus_mpa, "MPa"),
            ("coefficient", basis.coefficient_mpa_per_kn, "MPa/kN"),
            ("static load", basis.static_load_kn, "kN"),
            ("unsprung mass", basis.unsprung_mass_kg, "kg"),
            ("distance", basis.distance_km, "km"),
        )
        if value is not None
    ]
    return (
        f"Curve: {basis.material}; endurance limit {basis.endurance_limit_mpa:g} MPa, knee "
        f"{basis.knee_cycles:g} cycles, slope {basis.slope:g}, psi {basis.psi:g}.\n"
        f"Method: {basis.rule} rule, mean stress {basis.mean_stress}, residue {basis.residue}"
        f"{''.join(f', {part}' for part in conversion)}.\n"
        "Damage is for one pass of the input. Lives are medians: half of the parts fail sooner."
    )
