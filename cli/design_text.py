"""Design results as text for the terminal."""

from axlegauge.cli.assessment_text import show_basis
from axlegauge.cli.output import show, show_facts, show_table, show_text_table
from axlegauge.cli.trust import show_verdict
from axlegauge.design.allocation import Allocation
from axlegauge.design.bearings import BearingSystem
from axlegauge.design.correspondence import Correspondence
from axlegauge.design.life_fit import LifeFit
from axlegauge.design.sizing import Sizing
from axlegauge.fatigue.damage.life import rounded
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.report.wording import TextTable, curve_facts, figure, in_a_line, share
from axlegauge.signals.figures import sig_figs


def _exactly(reliability: float | None) -> str:
    """Write a reliability with enough digits to show the share that fails."""
    if reliability is None:
        return "-"
    decimals = next((at for at in range(2, 12) if 100 * (1 - reliability) >= 10 ** (1 - at)), 2)
    return f"{100 * reliability:.{decimals}f} %"


def show_allocation(found: Allocation) -> None:
    show(f"Each part needs a mean life of {rounded(found.part_life_km, 4)} km.\n")
    levels = (
        ("vehicle", found.reliability, found.life_km, "required"),
        ("each unit", found.unit_reliability, found.unit_life_km, "mean"),
        ("each part", found.part_reliability, found.part_life_km, "mean"),
    )
    rows = ([name, kind, _exactly(p), rounded(km, 4)] for name, p, km, kind in levels)
    show_table(["", "life", "reliability", "km"], rows, left=2)


def show_fit(fit: LifeFit) -> None:
    normal, unit = fit.distribution == "lognormal", f" {fit.unit}" if fit.unit else ""
    show_verdict(
        f"{SIMULATED}\n"
        * fit.simulated
        + f"B10 life: {rounded(fit.b10)}{unit}, from {fit.failures} failures among "
        f"{fit.failures + fit.survivors} parts. {'Lognormal' if normal else 'Weibull'}, by "
        f"{'maximum likelihood' if fit.method == 'likelihood' else 'rank regression'}.",
        fit,
    )
    show()
    values = (
        ("deviation of ln life" if normal else "shape", fit.shape, fit.shape_interval),
        ("scale", fit.scale, None if normal else fit.scale_interval),
        ("location", fit.location, fit.location_interval),
        ("B10", fit.b10, fit.b10_interval),
        ("median", fit.median, fit.median_interval),
    )
    rows = [[name, *(rounded(x, 4) for x in (one, *ends))] for name, one, ends in values if ends]
    rows.append(["mean", rounded(fit.mean, 4), "", ""])
    bounds = f"{100 * fit.confidence:g} % bounds{', borrowed' * (fit.bounds == 'borrowed')}"
    show_table(["", "estimate", f"{bounds}: from", "to"], rows)


def show_correspondence(found: Correspondence) -> None:
    show_verdict(f"{SIMULATED}\n" * found.simulated + f"{found.verdict} By {found.method}.", found)
    points = sorted([*found.points, *filter(None, [found.required])], key=lambda one: one.life_km)
    rows = [
        [
            "required" if one is found.required else "-",
            figure(one.notch, 3),
            share(one.share),
            rounded(one.cycles),
            rounded(one.life_km),
        ]
        for one in points
    ]
    headings = ["", "notch factor", "failed by then", "bench, cycles", "service, km"]
    table = TextTable(headings, rows).without_empty_columns()
    blanked = [[cell.strip("-") for cell in row] for row in table.rows]
    show_text_table(TextTable(table.headings, blanked, left=int(bool(found.required))))
    if found.settings:
        show_basis(found.settings)


def show_sizing(found: Sizing) -> None:
    show_verdict(found.verdict, found)
    facts = [
        ("Allowed amplitude, fully reversed", f"{figure(found.reversed_amplitude_mpa, 5)} MPa"),
        (
            f"Allowed amplitude at a load ratio of {found.load_ratio:g}",
            f"{figure(found.allowed_amplitude_mpa, 5)} MPa",
        ),
    ]
    if found.section:
        whose = (
            "Part's"
            if found.factor == 1
            else f"With K = {sig_figs(found.factor, 4)}, the specimen's"
        )
        facts.append(
            (
                f"{whose} endurance limit needed at {figure(found.section)} {found.section_unit}",
                f"{figure(found.endurance_limit_needed_mpa)} MPa",
            )
        )
    show_facts(facts)
    if found.checks:
        rows = [
            [
                one.name,
                "passes" if one.passes else "FAILS",
                f"{figure(one.value)} {one.unit}".strip(),
                f"at {'least' if one.at_least else 'most'} {figure(one.limit)}",
                figure(one.section),
            ]
            for one in found.checks
        ]
        headings = ["check", "", "value", "limit", f"needs, {found.section_unit}"]
        show_text_table(TextTable(headings, rows, left=2))
    if found.not_checked:
        show(f"\nNot checked: {'; '.join(found.not_checked)}.")
    lasting = f"{100 * found.settings.survival:g} % of the parts last the required cycles."
    (_, name), *curve = curve_facts(found.settings)
    show(f"\nCurve: {name}; {in_a_line(curve)}.\n{lasting}")


def show_bearings(found: BearingSystem) -> None:
    show_verdict(f"{SIMULATED}\n" * found.simulated + found.verdict, found)
    rows = [
        [
            str(one.number),
            one.kind or "-",
            figure(one.load_kn),
            figure(one.rating_kn, 5),
            figure(one.rating_needed_kn, 5),
            rounded(one.life, 4) if one.life else "-",
            _exactly(one.reliability),
            share(one.failure_share),
        ]
        for one in found.bearings
    ]
    headings = ["bearing", "kind", "load, kN", "rating, kN", "needs, kN", "L10, hours"]
    headings += ["reliability", "of the failures"]
    if len((table := TextTable(headings, rows).without_empty_columns()).headings) > 1:
        show_text_table(table)
    if found.system_life:
        show(
            "\nThe system life is an L10 that takes no credit for the time before any bearing can "
            f"fail.\nFor {100 * found.reliability:g} % of the systems to last, each bearing needs "
            f"{_exactly(found.reliability_each)}. The method is {found.method}."
        )
    if load := found.history:
        show(
            f"The history's mean is {sig_figs(load.mean_kn, 4)} kN, and its peak "
            f"{sig_figs(load.max_kn, 4)} kN."
        )
