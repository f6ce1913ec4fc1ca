"""Results for a person to read: the verdict first, then what it rests on."""

from typing import TYPE_CHECKING

from axlegauge.cli.output import show, show_facts, show_table, show_text_table
from axlegauge.cli.trust import show_verdict
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.assessment.result import Assessment, headline, lead_of, unrated_in
from axlegauge.fatigue.assessment.target import Target
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.report import wording
from axlegauge.signals.figures import sig_figs

if TYPE_CHECKING:
    from axlegauge.fatigue.analysis.breakdown import Breakdown
    from axlegauge.fatigue.analysis.by_speed import DamageBySpeed
    from axlegauge.fatigue.duty.duty import Mix


def show_assessment(assessment: Assessment, *, hint: bool) -> None:
    """Print the verdict, the channels and the basis. With `hint`, suggest `--breakdown`."""
    channels, basis, lead = assessment.channels, assessment.settings, lead_of(assessment)
    if assessment.simulated:
        show(SIMULATED)
    critical = " is critical" if assessment.critical_channel and len(channels) > 1 else ""
    whole = headline(assessment)
    show_target(assessment.target)
    show_verdict(
        whole
        if unrated_in(assessment) and assessment.critical_channel
        else f"{lead.name}{critical}. {whole}",
        assessment,
    )
    if bench := wording.bench_words(assessment):
        show(bench)
    show_text_table(wording.channels_table(assessment))
    _show_lives(lead, basis, "one pass of the input", wording.survival_words(basis, channels))
    if lead.damage and basis.distance_km is None and not basis.duty:
        show("Give --distance for a life in km.")
    if lead.damage and hint:
        show("--breakdown shows which cycles did the damage, and how far the life may be out.")


def show_mix(mix: "Mix") -> None:
    if mix.simulated:
        show(SIMULATED)
    several = mix.critical_channel and len(mix.channels) > 1
    is_known = all(one.life_status != "no-verdict" for one in mix.channels)
    critical = f" The critical channel is {mix.critical_channel}." if several and is_known else ""
    show_target(mix.target)
    show_verdict(mix.verdict + critical, mix)
    show_text_table(wording.roads_table(mix))
    if len(mix.channels) > 1:
        show_text_table(wording.points_table(mix))
    block = f"{wording.figure(mix.base_km)} km of the duty"
    _show_lives(mix, mix.settings, block, wording.survival_words(mix.settings, mix.channels))
    for road, facts in wording.road_facts(mix):
        show(f"{road}: {facts}.")


def show_target(target: Target | None) -> None:
    if target:
        show(target.verdict)


def show_breakdown(breakdown: "Breakdown | None") -> None:
    if not breakdown:
        return
    show(f"\nThe cycles of {breakdown.channel}, in MPa:")
    show_text_table(wording.classes_table(breakdown, short=True))
    if breakdown.moments and breakdown.moments.worst_cycles:
        show("\nThe worst of them:")
        show_text_table(wording.worst_cycles_table(breakdown.moments))
    if breakdown.doubt:
        show(f"\n{breakdown.doubt.verdict}")
        show_text_table(wording.doubt_table(breakdown.doubt))


def show_by_speed(found: "DamageBySpeed | None") -> None:
    if found:
        show(
            f"\nDamage against speed at {found.channel}, over {sig_figs(found.distance_km, 4)} km:"
        )
        rows = (
            [
                f"{one.from_kmh:g} to {one.to_kmh:g}",
                f"{one.duration_s:.0f}",
                f"{one.distance_km:.3f}",
                wording.share(one.damage_share),
                "-" if one.damage_per_km is None else sig_figs(one.damage_per_km),
            ]
            for one in found.classes
        )
        show_table(["km/h", "seconds", "km", "of the damage", "damage a km"], rows)


def show_basis(basis: Basis) -> None:
    """Print the curve and the method behind a life."""
    (_, material), *values = wording.curve_facts(basis)
    show(f"\nCurve: {material}; {wording.in_a_line(values)}.")
    show(f"Method: {wording.in_a_line(wording.method_facts(basis))}.")


def _show_lives(rating: Rating, basis: Basis, block: str, kind: str) -> None:
    """Print the lives by the other rules, and their basis. `block` says what the damage is for."""
    if rating.by_rule:
        show_text_table(wording.rules_table(rating, basis))
    show_facts(wording.life_facts(rating))
    show_basis(basis)
    show(f"Damage is for {block}. {kind}")
