"""Bench norms of truck practice. No conformity with a standard's text is claimed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from axlegauge.fatigue.assessment.rating import kind_of_life
from axlegauge.fatigue.assessment.result import qualified
from axlegauge.fatigue.bench.loads import Bench
from axlegauge.fatigue.damage.life import rounded
from axlegauge.signals.figures import sig_figs

# Those that load the part with the axle's load, and so can be held against a duty.
AxleNorm = Literal["axle-beam", "steered-housing", "ball-support"]

_SERVICE_KM = 350_000.0
_TIMES_RATED = 2.5
_BENDING_SAFETY = 6.5
_PULSED = f"from zero to {_TIMES_RATED} times the rated load"


@dataclass(frozen=True, kw_only=True)
class Norm:
    """A bench norm: the part must last `cycles` of the `load`. They match any `service_km`."""

    name: str
    part: str
    load: str
    cycles: float
    service_km: float | None = _SERVICE_KM
    also: str | None = None


NORMS = (
    Norm(
        name="axle-beam",
        part="axle beam",
        load=_PULSED,
        cycles=1e6,
        service_km=None,
        also=(
            f"a static safety factor of {_BENDING_SAFETY} in bending and 1.6 to 1.8 in torsion, "
            "and at the rated load a deflection of at most 1.5 mm for each metre of track"
        ),
    ),
    Norm(
        name="steered-housing", part="steered driving axle's housing", load=_PULSED, cycles=0.75e6
    ),
    Norm(name="ball-support", part="that axle's ball supports", load=_PULSED, cycles=0.27e6),
    Norm(name="frame", part="laden frame", load="a twist of 3°", cycles=135_000),
    Norm(
        name="gear-bending",
        part="gear teeth, in bending",
        load="full torque, first gear",
        cycles=3.5e5,
    ),
    Norm(
        name="gear-contact",
        part="gear teeth, in contact",
        load="full torque, second gear",
        cycles=2.8e6,
    ),
)


@dataclass(frozen=True, kw_only=True)
class NormCheck:
    """The verdict against a norm.

    The test goes from 0 to `max_kn`. The part should last `life_cycles`: None for ever.
    `duty_cycles` of it match the target mileage times the plan's test factor; the norm `covers`
    the duty if it asks for as many. `passes` and `covers` are None where the data could hide a
    no.
    """

    name: AxleNorm
    verdict: str
    max_kn: float
    required_cycles: float
    hours: float | None
    life_cycles: float | None
    passes: bool | None
    duty_cycles: float | None
    covers: bool | None


def check_norm(
    name: AxleNorm,
    bench: Bench,
    rated_load_kn: float,
    target_km: float,
    life_used: float,
    *,
    at_least: bool,
    test_factor: float = 1.0,
) -> NormCheck:
    """Hold the part, and the target's `life_used`, against a norm's test.

    With `at_least`, the target may use more of the life than that. To cover the duty, the
    norm's test must use `test_factor` times as much.
    """
    norm, settings = next(norm for norm in NORMS if norm.name == name), bench.settings
    required = norm.cycles * (target_km / norm.service_km if norm.service_km else 1)
    max_kn = _TIMES_RATED * rated_load_kn
    each = bench.used_by(0, max_kn)
    life = 1 / each if each else None
    matching = test_factor * life_used / each if each else None
    passes, covers = life is None or life >= required, matching is not None and matching <= required
    verdict = (
        f"By calculation the part {'meets' if passes else 'fails'} the {name} norm of "
        f"{rounded(required)} cycles from 0 to {max_kn:g} kN: "
    )
    if life is None or matching is None:
        verdict += "that load does no damage. So the norm's test says nothing about this duty."
    else:
        reach = "may not cover it" if at_least else "covers it"
        wanted = "The target" if test_factor == 1 else f"{sig_figs(test_factor)} times the target"
        verdict += (
            f"its {kind_of_life(settings.survival)} there is {rounded(life)} cycles. {wanted} is "
            f"worth {'at least ' * at_least}{rounded(matching)} such cycles, so the norm's test "
            f"{reach if covers else 'is too short to prove it'}."
        )
    if norm.also:
        verdict += f" Not checked here: {norm.also}."
    return NormCheck(
        name=name,
        verdict=verdict,
        max_kn=max_kn,
        required_cycles=required,
        hours=bench.hours(required),
        life_cycles=life,
        passes=passes,
        duty_cycles=matching,
        covers=None if covers and at_least else covers,
    )


def at_one_point(check: NormCheck, point: str, unseen: Sequence[str]) -> NormCheck:
    """Return the check for a part with `unseen` points, where only a no still holds."""
    if not unseen:
        return check
    verdict = qualified(check.verdict, point, unseen)
    passes, covers = (None if yes else yes for yes in (check.passes, check.covers))
    return replace(check, verdict=verdict, passes=passes, covers=covers)


def in_doubt(check: NormCheck) -> NormCheck:
    """Return the check with no verdict, for a rated load that does not fit the roads."""
    verdict = (
        f"No verdict against the {check.name} norm: its load of {check.max_kn:g} kN rests on a "
        "rated load that does not fit the roads."
    )
    return replace(check, verdict=verdict, passes=None, covers=None)
