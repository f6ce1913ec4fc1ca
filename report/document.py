"""The report of a record, a duty or a comparison: the verdict first, then all it rests on."""

import io
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version

from axlegauge.fatigue.analysis.breakdown import Breakdown, break_down
from axlegauge.fatigue.analysis.comparison import HistoryComparison
from axlegauge.fatigue.analysis.moments import Moments
from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.assessment.result import headline, lead_of, unrated_in
from axlegauge.fatigue.assessment.target import Target
from axlegauge.fatigue.bench.plan import BenchPlan
from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.damage.life import rounded
from axlegauge.fatigue.duty.duty import ChannelLife, Duty
from axlegauge.report import plan_wording, wording
from axlegauge.report.comparison_wording import ratios_table, sides_table
from axlegauge.report.design_plots import plot_comparison
from axlegauge.report.figures import matrix_png, spectrum_png, trace_png
from axlegauge.report.finding_wording import Checked, finding_groups, trust_words
from axlegauge.report.formulae import formulae_of
from axlegauge.report.housing import write_origins
from axlegauge.report.origins import Origins
from axlegauge.report.paper import Paper
from axlegauge.report.wording import TextTable, figure
from axlegauge.signals.dates import DatedBy, dated
from axlegauge.signals.findings import Finding

_MOST_TRACES = 6
_FINDING_WIDTHS = {"finding": 3.2, "where": 2.6, "what": 7, "remedy": 4.2}


def record_report(counted: Counted, origins: Origins) -> bytes:
    """Return the Word report on a record or on files."""
    assessment = counted.assessment()
    lead, basis = lead_of(assessment), assessment.settings
    verdicts = _verdicts(assessment.target, headline(assessment))
    paper = _begin(origins, verdicts, assessment, simulated=assessment.simulated)
    breakdown = break_down(counted) if assessment.critical_channel else None
    if assessment.critical_channel:
        plane = "" if lead.plane_deg is None else f", on the plane at {lead.plane_deg:g}°"
        point = "The worst point with a verdict" if unrated_in(assessment) else "The critical point"
        paper.text(f"{point} is {lead.name}{plane}. {_method_words(basis, assessment.channels)}")
    if bench := wording.bench_words(assessment):
        paper.text(bench)
    _findings(paper, assessment.findings, assessment.subject)
    _lives(paper, lead, basis, lead.name if unrated_in(assessment) else None)
    paper.table(wording.channels_table(assessment))
    _doubt(paper, breakdown)
    spans = [
        ("Distance", basis.distance_km, "km"),
        ("Duration, without gaps", lead.duration_s, "s"),
    ]
    facts = [(name, f"{figure(value)} {unit}") for name, value, unit in spans if value]
    write_origins(
        paper,
        replace(
            origins, facts=[("Data", counted.source or "given as numbers"), *origins.facts, *facts]
        ),
    )
    rated = next(one for one in counted.channels if one.name == lead.name)
    _settings(paper, basis, rated.tally.settings.curve)
    if breakdown:
        block = f"{figure(basis.distance_km)} km" if basis.distance_km else "one pass"
        _cycles(paper, breakdown, lead, block)
        if breakdown.moments:
            paper.heading("When the damage was done")
            _moments(paper, breakdown.moments, lead.name)
        _formulae(paper, lead, [basis], None)
    return paper.saved()


def duty_report(duty: Duty, origins: Origins, plan: BenchPlan | None = None) -> bytes:
    """Return the Word report on a duty, with its bench plan if one is given."""
    mix = duty.mix()
    verdicts = _verdicts(mix.target, mix.verdict)
    paper = _begin(origins, verdicts, plan or mix, simulated=mix.simulated)
    breakdown = duty.break_down() if mix.critical_channel else None
    if mix.critical_channel:
        point = f"The critical point is {mix.critical_channel}. " * (
            len(mix.channels) > 1 and not duty.unrated
        )
        paper.text(f"{point}{_method_words(mix.settings, mix.channels)}")
    paper.table(wording.roads_table(mix))
    if plan:
        paper.text(plan.verdict)
    if plan and plan.norm:
        paper.text(plan.norm.verdict)
    _findings(paper, (plan or mix).findings, mix.subject, origins.notes)
    _lives(paper, mix, mix.settings, mix.critical_channel if duty.unrated else None)
    if len(mix.channels) > 1:
        paper.table(wording.points_table(mix))
    _doubt(paper, breakdown)
    sources = [(road.name, road.counted.source) for road in duty.roads if road.counted]
    write_origins(paper, replace(origins, facts=[one for one in sources if one[1]]))
    _settings(paper, mix.settings, duty.settings.curve, wording.road_facts(mix))
    if not breakdown:
        return paper.saved()
    _cycles(paper, breakdown, mix, f"{figure(mix.base_km)} km of the duty")
    shares = duty.lead.damage_shares()
    legs = [leg for leg in duty.lead.legs if not leg.channel.tally.tables]
    legs.sort(key=lambda leg: -shares.get(leg.road.name, 0))
    for number, leg in enumerate(legs[:_MOST_TRACES]):
        assert leg.road.counted
        moments = break_down(replace(leg.road.counted, channels=[leg.channel])).moments
        assert moments
        if not number:
            paper.heading("When the damage was done")
        paper.heading(leg.road.name, 2)
        _moments(
            paper, moments if not number else replace(moments, worst_cycles=[]), leg.channel.name
        )
    if plan:
        _plan(paper, plan)
    bases = [road.settings for road in mix.roads if road.settings]
    _formulae(paper, mix, bases, "shares" if mix.roads[0].repeats is None else "joined")
    return paper.saved()


def comparison_report(
    found: HistoryComparison, date: tuple[str, DatedBy | None] | None = None
) -> bytes:
    """Return the Word report on two histories that were compared. `date` is as in `Origins`."""
    origins = Origins("Comparison of two histories", date=date)
    paper = _begin(origins, [found.verdict], found, simulated=found.simulated)
    paper.table(sides_table(found))
    _findings(paper, found.findings, None)
    if (ratios := ratios_table(found)).rows:
        paper.heading("Ratios")
        paper.formula("They are of the pseudo-damage, with no knee and no mean:", "d = Σ n·Δσ^{m}")
        paper.table(ratios)
    plot_comparison(found, picture := io.BytesIO())
    paper.picture(picture.getvalue(), "The exceedance spectra of the stress ranges.")
    paper.heading("Settings")
    facts = [
        [*wording.curve_facts(side.settings), *wording.method_facts(side.settings)]
        for side in (found.a, found.b)
    ]
    both = {"A and B": facts[0]} if facts[0] == facts[1] else dict(zip("AB", facts, strict=True))
    for name, own in both.items():
        paper.heading(f"For the life of {name}", 2)
        paper.facts(own)
    return paper.saved()


def _verdicts(target: Target | None, life: str) -> list[str]:
    return [target.verdict, life] if target else [life]


def _begin(origins: Origins, verdicts: list[str], result: Checked, *, simulated: bool) -> Paper:
    """Return a new document that holds the title, the date, the verdicts and their trust."""
    at, by = origins.date or (datetime.now(UTC).isoformat(), None)
    now = datetime.fromisoformat(at)
    paper = Paper(origins.title, now, simulated=simulated)
    paper.text(
        f"Fatigue report by axlegauge {version('axlegauge')}, {dated(at[:10], by)}", "Caption"
    )
    paper.text("Simulated. " * simulated + "\n".join(verdicts), "Verdict")
    paper.text(trust_words(result), "Trust" if result.trust == "good" else "Distrust")
    return paper


def _method_words(basis: Basis, channels: Sequence[Rating | ChannelLife]) -> str:
    kind = wording.survival_words(basis, channels)
    return f"The curve is {basis.material}, and the rule {basis.rule}. {kind}"


def _findings(
    paper: Paper, findings: list[Finding], subject: str | None, notes: Sequence[str] = ()
) -> None:
    """Add the table of findings, and any `notes` on where the data came from."""
    paper.heading("Findings")
    rows = [
        [f"{one.severity}\n{one.code}", group.where or "-", group.message, one.remedy or "-"]
        for group in finding_groups(findings, subject)
        for one in [group.first]
    ]
    if rows:
        table = TextTable(["finding", "where", "what", "remedy"], rows, left=4)
        table = table.without_empty_columns()
        paper.table(table, widths=[_FINDING_WIDTHS[heading] for heading in table.headings])
    for text in notes:
        paper.text(text, "List Bullet")
    if not rows and not notes:
        paper.text("None.")


def _lives(paper: Paper, rating: Rating, basis: Basis, alone: str | None) -> None:
    """Add the lives. `alone` is their channel, if another one has no verdict."""
    paper.heading(f"Life of {alone} alone" if alone and rating.by_rule else "Life")
    if rating.by_rule:
        paper.table(wording.rules_table(rating, basis))
        paper.facts(wording.life_facts(rating))


def _doubt(paper: Paper, breakdown: Breakdown | None) -> None:
    if breakdown and breakdown.doubt:
        paper.heading("How far the life may be out")
        paper.text(breakdown.doubt.verdict, with_next=True)
        paper.table(wording.doubt_table(breakdown.doubt))


def _settings(
    paper: Paper, basis: Basis, curve: Material, more: Sequence[tuple[str, str]] = ()
) -> None:
    paper.heading("Settings")
    name, *values = wording.curve_facts(basis)
    source = [("Its source", curve.source)] if curve.source else []
    shear = [("Kind of stress", "shear: a mean of either sign does harm")] if curve.shear else []
    paper.facts([name, *source, *shear, *values, *wording.method_facts(basis), *more])


def _cycles(paper: Paper, breakdown: Breakdown, rating: Rating, block: str) -> None:
    """Add the section on which cycles did the damage. `block` says what they were counted in."""
    if not breakdown.matrix.counts:
        return
    paper.heading("Which cycles did the damage")
    paper.text(
        f"The cycles of {breakdown.channel} in {block}. Stresses are in MPa, and an amplitude is "
        "half a range. A row's n/N is the sum over its cycles.",
        with_next=True,
    )
    paper.table(wording.classes_table(breakdown), total=True)
    if breakdown.exceedance.cycles:
        paper.picture(
            spectrum_png(breakdown, rating.life_blocks, block),
            "The spectrum against the S-N curve: how many cycles reach each amplitude.",
        )
    paper.picture(matrix_png(breakdown.matrix), f"The rainflow matrix: cycles in {block}.")


def _moments(paper: Paper, moments: Moments, channel: str) -> None:
    paper.picture(
        trace_png(moments),
        f"The trace of {channel}, with every peak, and the share of its damage at each moment.",
    )
    if moments.worst_cycles:
        paper.text("Its worst cycles:", with_next=True)
        paper.table(wording.worst_cycles_table(moments))


def _plan(paper: Paper, plan: BenchPlan) -> None:
    paper.heading(f"Bench plan for {rounded(plan.target.distance_km, 10)} km")
    for heading, words, table in plan_wording.sections(plan):
        paper.heading(heading, 2)
        paper.text(words, with_next=bool(table))
        if table:
            paper.table(table)


def _formulae(paper: Paper, rating: Rating, bases: list[Basis], duty: str | None) -> None:
    paper.heading("Formulae")
    for words, formula in formulae_of(rating, bases, duty=duty):
        paper.formula(words, formula)
