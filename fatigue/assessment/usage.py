"""The share of a part's life that all its records have used."""

from collections.abc import Mapping
from dataclasses import dataclass

from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.result import Assessment, ChannelAssessment
from axlegauge.fatigue.curves.materials import folded
from axlegauge.fatigue.damage.life import percent

# Missing less than this share of its samples, a record's damage is as good as whole.
_NOTABLE_GAPS = 0.01


@dataclass(frozen=True, kw_only=True)
class Usage:
    """`life_used` is the critical channel's share of the median life: at 1, half of the parts fail.

    With `at_least`, some damage went unmeasured. `by_channel` and `by_record` give the same share.
    """

    verdict: str
    life_used: float | None
    at_least: bool
    critical_channel: str | None
    by_channel: dict[str, float]
    by_record: dict[str, float | None]
    warnings: list[str]


def life_used(records: Mapping[str, Assessment], names: Mapping[str, str] | None = None) -> Usage:
    """Each record counts once, with its residue as half cycles. `names` are for the warnings.

    Where a record has no channel of some name, its own worst channel stands in.
    """
    used = {key: _used(assessment) for key, assessment in records.items()}
    spelt = {folded(c.name): c.name for one in records.values() for c in one.channels}
    points = [name for name in spelt if any(own.get(name) is not None for own in used.values())]

    def share(key: str, point: str) -> float | None:
        own = used[key]
        return own.get(point, max((v for v in own.values() if v is not None), default=None))

    totals = {point: sum(share(key, point) or 0 for key in used) for point in points}
    critical = max(totals, key=totals.__getitem__, default=None)
    warnings, at_least = [], False

    def listed(keys: list[str]) -> str:
        shown = ", ".join(f"“{(names or {}).get(key, key)}”" for key in keys[:5])
        return shown + (f" and {len(keys) - 5} more" if len(keys) > 5 else "")

    for fault, test in (
        ("A channel has no verdict", lambda c: c.life_status == "no-verdict"),
        ("Peaks were clipped, or classes are lacking,", lambda c: c.life_status == "upper-bound"),
        ("Samples were missed", _has_gaps),
    ):
        if keys := [key for key, one in records.items() if any(map(test, one.channels))]:
            warnings.append(f"{fault} in {listed(keys)}, so some damage is not counted.")
            at_least = True
    if critical and (keys := [key for key, own in used.items() if critical not in own]):
        warnings.append(
            f"There is no {spelt[critical]} in {listed(keys)}. The worst channel stands in."
        )
    if len({_method(one.settings) for one in records.values()}) > 1:
        warnings.append("The records were rated by different curves or rules. Name one material.")
    verdict = "No verdict: no record has one."
    if critical:
        amount = percent(totals[critical], least=0)
        amount = f"at least {amount}" if at_least else amount
        verdict = f"Its records have used {amount} of the median life."
    return Usage(
        verdict=verdict,
        life_used=totals[critical] if critical else None,
        at_least=at_least,
        critical_channel=spelt[critical] if critical else None,
        by_channel={spelt[point]: total for point, total in totals.items()},
        by_record={key: share(key, critical) if critical else None for key in used},
        warnings=warnings,
    )


def _has_gaps(channel: ChannelAssessment) -> bool:
    findings = channel.quality.findings if channel.quality else []
    return channel.present_share < 1 - _NOTABLE_GAPS or any(f.check == "gaps" for f in findings)


def _used(assessment: Assessment) -> dict[str, float | None]:
    def share(channel: ChannelAssessment) -> float | None:
        done = channel.damage_done
        return None if done is None else done / (channel.critical_sum or 1)

    return {folded(channel.name): share(channel) for channel in assessment.channels}


def _method(basis: Basis) -> tuple[object, ...]:
    curve = (basis.endurance_limit_mpa, basis.knee_cycles, basis.slope, basis.psi)
    return *curve, basis.second_slope, basis.mean_stress, basis.rule, basis.critical_sum
