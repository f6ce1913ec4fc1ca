"""Two histories side by side: before and after a change, or a bench against the road."""

from dataclasses import dataclass, replace
from typing import Literal

from axlegauge.fatigue.analysis.breakdown import WeightedChannel
from axlegauge.fatigue.analysis.pseudo_damage import SLOPES, RangeSpectrum, range_spectrum
from axlegauge.fatigue.assessment.basis import Basis, curve_of
from axlegauge.fatigue.assessment.counted import Counted
from axlegauge.fatigue.assessment.result import Assessment, ChannelAssessment, qualified, unrated_in
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.life import LifeStatus, rounded
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import (
    NO_VERDICT,
    Finding,
    Judged,
    accepting,
    doubtful,
    note,
    on_roads,
)

Per = Literal["km", "hour", "pass"]


@dataclass(frozen=True, kw_only=True)
class ComparedHistory:
    """One side of a comparison.

    Attributes:
        source: Where it came from, in words.
        channel: The channel that is compared.
        length: Its length without the gaps, in the comparison's km, hours or passes.
        pseudo_damage: Σ n·Δσ^m for each km, hour or pass, with Δσ in MPa, keyed by the slope m.
        verdict: Its own life in a sentence.
        life_status: As `Rating.life_status`.
        life_in_words: The life in the most telling unit that it has.
        life_km: The life in km, if it has a distance.
        life_hours: The life in hours, if it has a time.
        life_blocks: The life in passes.
        largest_range_mpa: The range of its largest cycle, in MPa.
        range_mpa: The exceedance spectrum's ranges in MPa, from the largest down.
        exceeding: The cycles for each km, hour or pass that reach each of those ranges.
        settings: The curve and the method behind the life.
    """

    source: str
    channel: str
    length: float
    pseudo_damage: dict[str, float]
    verdict: str
    life_status: LifeStatus
    life_in_words: str
    life_km: float | None
    life_hours: float | None
    life_blocks: float | None
    largest_range_mpa: float
    range_mpa: list[float]
    exceeding: list[float]
    settings: Basis


@dataclass(frozen=True, kw_only=True)
class HistoryComparison(Judged):
    """History B against history A. A finding's `road` says which of the two it concerns.

    Attributes:
        verdict: The result in words.
        per: What both are reckoned by: `km` if both have a distance, or else `hour` if both have a
            time, or else `pass`.
        ratios: B's pseudo-damage over A's, keyed by the slopes `3`, `5` and `8`. Each is None if A
            has no cycle, or if either gauge has no verdict.
        load_factors: For each slope, the factor on A's loads that would make it as severe as B.
        life_ratio: B's life over A's by their S-N curves, if both have one.
        a: The first history.
        b: The second.
        simulated: Whether either was simulated.
    """

    verdict: str
    per: Per
    ratios: dict[str, float | None]
    load_factors: dict[str, float | None]
    life_ratio: float | None
    a: ComparedHistory
    b: ComparedHistory
    simulated: bool


def compare_histories(a: Counted, b: Counted) -> HistoryComparison:
    """Find how much more severe one history is than another, whatever the S-N curve.

    The pseudo-damage Σ n·Δσ^m has no knee and no mean. Where there are several channels, the one
    with the shortest life in A is compared with its namesake in B.

    Args:
        a: The reference, such as the road or the state before a change. It is gone through again.
        b: What is held against it. Its residue is counted as A's is.

    Returns:
        The ratios at the slopes 3, 5 and 8, both lives, and both spectra.

    Example:
        >>> from axlegauge.fatigue import count_stress
        >>> compare_histories(count_stress([0, 100]), count_stress([0, 200])).ratios
        {'3': 8.0, '5': 32.0, '8': 256.0}
    """
    rated = a.assessment(), b.assessment()
    pair = _same_point(*rated)
    per, lengths = _lengths(rated, pair)
    spectra = [
        range_spectrum(
            WeightedChannel(channel, 1 / length, a.basis.residue)
            for channel in counted.channels
            if channel.name == point.name
        )
        for counted, point, length in zip((a, b), pair, lengths, strict=True)
    ]
    first, second = map(_side, (a, b), pair, lengths, spectra)
    has_verdict = all(point.life_status != "no-verdict" for point in pair)
    ratios = {
        slope: second.pseudo_damage[slope] / damage if damage and has_verdict else None
        for slope, damage in first.pseudo_damage.items()
    }
    lives = [one.life_blocks * one.length for one in (first, second) if one.life_blocks]
    own = _findings(rated, (first, second), per, spectra)
    unrated = dict.fromkeys(name for one in rated for name in unrated_in(one))
    return HistoryComparison(
        verdict=qualified(
            _verdict(ratios, per, first, second), first.channel if has_verdict else None, [*unrated]
        ),
        per=per,
        ratios=ratios,
        load_factors={m: ratio and ratio ** (1 / int(m)) for m, ratio in ratios.items()},
        life_ratio=lives[1] / lives[0] if len(lives) == 2 else None,
        a=first,
        b=second,
        simulated=a.simulated or b.simulated,
        findings=[
            *on_roads({"A": rated[0].findings, "B": rated[1].findings}),
            *accepting(own, (*a.basis.accept, *b.basis.accept)),
            *([] if has_verdict else [NO_VERDICT]),
        ],
    )


Rated = tuple[Assessment, Assessment]
Pair = tuple[ChannelAssessment, ChannelAssessment]


def _same_point(a: Assessment, b: Assessment) -> Pair:
    """Return the channel of each that is compared: A's worst among those that both have rated."""
    if len(a.channels) == len(b.channels) == 1:
        return a.channels[0], b.channels[0]
    in_b = {folded(one.name): one for one in b.channels}
    pairs = [(one, in_b[folded(one.name)]) for one in a.channels if folded(one.name) in in_b]
    if not pairs:
        of_a, of_b = (", ".join(one.name for one in side.channels) for side in (a, b))
        raise InputError(
            f"A ({of_a}) and B ({of_b}) have no channel in common. Choose one of each with ",
            Field("channel"),
            " and ",
            Field("channel_b"),
            ".",
            field="channel",
        )
    return max(
        pairs,
        key=lambda pair: (all(one.life_status != "no-verdict" for one in pair), pair[0].severity),
    )


def _lengths(rated: Rated, pair: Pair) -> tuple[Per, list[float]]:
    """Return the most telling measure that both have, and each one's length in it."""
    km = [
        (side.settings.distance_km or 0) * point.present_share
        for side, point in zip(rated, pair, strict=True)
    ]
    if all(km):
        return "km", km
    hours = [(point.duration_s or 0) / 3600 for point in pair]
    return ("hour", hours) if all(hours) else ("pass", [1.0, 1.0])


def _side(
    counted: Counted, point: ChannelAssessment, length: float, spectrum: RangeSpectrum
) -> ComparedHistory:
    tally = next(one.tally for one in counted.channels if one.name == point.name)
    return ComparedHistory(
        source=counted.source,
        channel=point.name,
        length=length,
        pseudo_damage=spectrum.pseudo_damage,
        verdict=point.verdict,
        life_status=point.life_status,
        life_in_words=point.life_in_words,
        life_km=point.life_km,
        life_hours=point.life_hours,
        life_blocks=point.life_blocks,
        largest_range_mpa=tally.largest_range_mpa,
        range_mpa=spectrum.range_mpa.tolist(),
        exceeding=spectrum.exceeding.tolist(),
        settings=replace(counted.basis, **curve_of(tally.settings)),
    )


def _findings(
    rated: Rated,
    sides: tuple[ComparedHistory, ComparedHistory],
    per: Per,
    spectra: list[RangeSpectrum],
) -> list[Finding]:
    """Return what makes the two less alike than the ratios suggest."""
    (a, b), (first, second), findings = rated, sides, []
    if per == "pass":
        message = "A and B have neither a distance nor a time in common, so passes are compared."
        remedy = "Give both distances, unless a pass of each stands for the same service."
        findings.append(note("unlike-histories", message, remedy, field="distance"))
    elif per == "hour" and (a.settings.distance_km or b.settings.distance_km):
        message = "Only one of the two has a distance, so they are compared by the hour."
        findings.append(note("unlike-histories", message, field="distance"))
    if folded(first.channel) != folded(second.channel):
        message = f"{first.channel} in A and {second.channel} in B are taken for the same point."
        findings.append(note("different-gauges", message, field="channel"))
    if b.critical_channel not in (None, second.channel):
        message = f"In B the critical point is {b.critical_channel}, and not {second.channel}."
        findings.append(note("critical-point-unknown", message, field="channel"))
    ways = [
        (s.endurance_limit_mpa, s.knee_cycles, s.slope, s.psi, s.mean_stress, s.rule, s.survival)
        for s in (first.settings, second.settings)
    ]
    if ways[0] != ways[1]:
        message = "The two lives are by different curves or rules. The ratios rest on neither."
        findings.append(note("mixed-methods", message))
    message = "The table lacks its smallest cycles, which count most at the slope 3."
    lacking = doubtful("missing-classes", message, "Compare whole tables, or the histories.")
    return findings + [
        replace(lacking, road=name)
        for name, spectrum in zip("AB", spectra, strict=True)
        if spectrum.lacks_classes
    ]


def _verdict(
    ratios: dict[str, float | None], per: Per, a: ComparedHistory, b: ComparedHistory
) -> str:
    for name, side in (("A", a), ("B", b)):
        if side.life_status == "no-verdict":
            return f"The two cannot be compared. {name}: {side.verdict}"
    found = [ratio for ratio in ratios.values() if ratio is not None]
    if len(found) < len(SLOPES):
        return "A has no cycle, so there is no ratio."
    low, high = rounded(min(found)), rounded(max(found))
    times = low if low == high else f"{low} to {high}"
    verdict = f"Per {per}, B does {times} times the damage of A, at slopes from 3 to 8."
    for name, side in (("A", a), ("B", b)):
        if side.life_status == "upper-bound":
            verdict += f" {name} is more severe than was counted."
    return verdict
