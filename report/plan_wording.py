"""A bench plan, and what a finished test proved, as words and tables of text."""

from axlegauge.fatigue.bench.loads import Programme
from axlegauge.fatigue.bench.plan import BenchPlan
from axlegauge.fatigue.bench.proof import BenchProof
from axlegauge.fatigue.damage.life import percent, rounded
from axlegauge.report.wording import Facts, TextTable, about, figure
from axlegauge.signals.figures import sig_figs

_SLOPE_WORDS = (
    "The tests are right for the curve that they were planned on. For a part with another slope "
    "and no knee, each does this share of the damage that it stands for. Welds have a slope of 3."
)


def sections(plan: BenchPlan) -> list[tuple[str, str, TextTable | None]]:
    """Return the plan's sections, each as a heading, its words and perhaps a table."""
    found: list[tuple[str, str, TextTable | None]] = [
        ("Roads", _omission_words(plan), _planned_roads_table(plan)),
        ("Block programme", _programme_words(plan), _programme_table(plan.programme)),
        ("One amplitude", _constant_words(plan), None),
        ("Other slopes", _SLOPE_WORDS, _slopes_table(plan)),
    ]
    if plan.target.reliability:
        found.insert(0, ("Proof", _proof_words(plan), None))
    if any(road.history for road in plan.roads):
        lacking = plan.histories_lack
        words = "Replay each as often as it says. Together they do "
        words += (
            f"{sig_figs(plan.test_factor)} times " * (plan.test_factor != 1) + "the target's damage"
        )
        words += f", but for that of {', '.join(lacking)}." if lacking else "."
        found.append(("Shortened histories", words, _histories_table(plan)))
    return found


def proof_facts(proof: BenchProof) -> Facts:
    """Return what a finished test's verdict rests on, as names and values."""
    facts = [
        ("Parts", f"{proof.parts}, of which {proof.failures or 'none'} broke"),
        ("The target", f"{rounded(proof.target_cycles, 12)} cycles"),
    ]
    if proof.required and proof.cycles_proved:
        times = rounded(proof.cycles_proved / proof.target_cycles)
        reach = f"{rounded(proof.cycles_proved)} cycles, or {times} times the target"
        facts.append((f"{100 * proof.required:g} % of the parts reach", reach))
    return facts


def _proof_words(plan: BenchPlan) -> str:
    target = plan.target
    confidence, parts, shape = target.claim
    programme, constant = (
        rounded(round(test.target_cycles or 0), 12)
        for test in (plan.programme, plan.constant_amplitude)
    )
    return (
        f"Every test is {sig_figs(plan.test_factor, 4)} times the target: (ln(1 − C)/(n·ln "
        f"R))^(1/β), with R = {target.reliability:g}, C = {confidence:g}, n = {parts:g} and an "
        f"assumed β = {shape:g}. Each part must survive one whole test. To judge the outcome, the "
        f"target's cycles are {programme} of the programme, or {constant} at one amplitude."
    )


def _slopes_table(plan: BenchPlan) -> TextTable:
    tests = {"block programme": plan.programme, "one amplitude": plan.constant_amplitude}
    return TextTable(
        ["test", *(f"slope {slope}" for slope in plan.programme.by_slope)],
        [
            [name, *(f"{rounded(100 * one)} %" for one in test.by_slope.values())]
            for name, test in tests.items()
        ],
    )


def _planned_roads_table(plan: BenchPlan) -> TextTable:
    rows = [
        [
            road.name,
            "omit" if road.omitted else "keep",
            rounded(road.distance_km),
            about(road.hours),
            percent(road.damage_share),
        ]
        for road in plan.roads
    ]
    return TextTable(["road", "", "km", "hours", "of the damage"], rows, 2).without_empty_columns()


def _omission_words(plan: BenchPlan) -> str:
    if not any(road.omitted for road in plan.roads):
        return "No road can be omitted."
    hours = f", or {rounded(plan.hours_saved)} hours" if plan.hours_saved else ""
    return (
        f"Omission keeps {percent(plan.damage_kept)} of the damage, and saves "
        f"{rounded(plan.distance_saved_km)} km{hours}. The tests make up for the rest."
    )


def _programme_table(programme: Programme) -> TextTable:
    return TextTable(
        ["level", "max, kN", "min, kN", "σeq, MPa", "cycles in a block", "cycles in all"],
        [
            [
                str(number),
                *(figure(load_kn, 6) for load_kn in (level.max_kn, level.min_kn)),
                f"{level.equivalent_amplitude_mpa:.1f}",
                *map(figure, (level.cycles_per_block, level.cycles)),
            ]
            for number, level in enumerate(programme.levels, 1)
        ],
        left=0,
    )


def _programme_words(plan: BenchPlan) -> str:
    programme = plan.programme
    times = "once" if programme.blocks == 1 else f"{programme.blocks} times"
    ends = {"at least": plan.target.rig_min_kn, "at most": plan.target.rig_max_kn}
    limits = " and ".join(f"{end} {kn:g} kN" for end, kn in ends.items() if kn is not None)
    limits = limits and f" The rig gives {limits}."
    return (
        f"Run the block {times}: {_length(programme, plan)}, with a damage of "
        f"{sig_figs(programme.damage, 4)}. Loads are the whole axle's, at "
        f"{sig_figs(plan.target.coefficient_mpa_per_kn, 4)} MPa/kN for {plan.channel}.{limits}"
    )


def _constant_words(plan: BenchPlan) -> str:
    (level,) = plan.constant_amplitude.levels
    loads = f"{figure(level.min_kn, 6)} to {figure(level.max_kn, 6)} kN"
    return f"From {loads}: {_length(plan.constant_amplitude, plan)}."


def _histories_table(plan: BenchPlan) -> TextTable:
    return TextTable(
        ["road", "length, s", "of its length", "of its damage", "damage", "repeats", "hours"],
        [
            [
                road.name,
                figure(short.duration_s),
                percent(short.time_kept),
                percent(short.damage_kept),
                figure(short.damage),
                figure(short.repeats, 5),
                about(short.hours),
            ]
            for road in plan.roads
            if (short := road.history)
        ],
    ).without_empty_columns()


def _length(test: Programme, plan: BenchPlan) -> str:
    hours = (
        f" in {rounded(test.hours)} hours at {plan.target.frequency_hz:g} Hz" if test.hours else ""
    )
    return f"{rounded(test.cycles, 12)} cycles{hours}"
