"""From a required bench life to the allowed stress, and the section or the steel that it needs."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from axlegauge.design.member import SECTIONS, Member
from axlegauge.fatigue.assessment.basis import Basis, basis_of
from axlegauge.fatigue.bench.norms import NORMS
from axlegauge.fatigue.curves.estimates import PartFactors
from axlegauge.fatigue.curves.materials import Material
from axlegauge.fatigue.damage.life import rounded
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.method import settings_findings
from axlegauge.signals.errors import Field, InputError, MessagePart, require_between
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import (
    Judged,
    accepting,
    doubtful,
    note,
)

_LOW_CYCLE_LIFE = 1e4
_NORM_TIMES_RATED = 2.5
# The norm for torsion gives 1.6 to 1.8.
_STATIC_SAFETY = {"bending": 6.5, "torsion": 1.8}
_DEFLECTION_MM_PER_M = 1.5
# A natural frequency is clear of an excitation that is this many times higher or lower.
_CLEAR_RATIO = math.sqrt(2)


@dataclass(frozen=True, kw_only=True)
class Check:
    """One check of a section: its `value` must be `at_least` the `limit`, or else at most that.

    `section` is the least section that passes, where a larger one helps.
    """

    name: str
    value: float
    limit: float
    at_least: bool = False
    unit: str = ""
    passes: bool
    section: float | None = None


@dataclass(frozen=True, kw_only=True)
class Sizing(Judged):
    """The stress that a required bench life allows, and the section or the steel that it needs.

    What concerns the section is None or empty if no member was given.

    Attributes:
        verdict: The result in words.
        cycles: The required bench life, as given.
        load_ratio: The test's minimum load over its maximum, as given.
        factor: K, the specimen's endurance limit over the part's.
        reversed_amplitude_mpa: The allowed amplitude at a load ratio of −1, in MPa.
        allowed_amplitude_mpa: The allowed amplitude at the test's load ratio, in MPa.
        allowed_by_cycles: For a chart, rows of cycles and the allowed amplitude in MPa.
        section_unit: `cm³`, or `cm²` in tension.
        needed_section: The least section that passes every check but that of resonance.
        section: The section that was checked: the member's own, or else the needed one.
        amplitude_mpa: The test's amplitude in that section, in MPa.
        endurance_limit_needed_mpa: The limit in MPa that the steel needs for that section. It is
            the part's limit times K.
        checks: Each check that was made on that section.
        not_checked: The checks that lack data, each with what it needs.
        passes: Whether that section passes every check that was made.
        settings: The curve and the settings that were used.
    """

    verdict: str
    cycles: float
    load_ratio: float
    factor: float
    reversed_amplitude_mpa: float
    allowed_amplitude_mpa: float
    allowed_by_cycles: list[tuple[float, float]]
    section_unit: str | None = None
    needed_section: float | None = None
    section: float | None = None
    amplitude_mpa: float | None = None
    endurance_limit_needed_mpa: float | None = None
    checks: list[Check] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    passes: bool | None = None
    settings: Basis


def size_section(
    cycles: float,
    settings: Settings | None = None,
    member: Member | None = None,
    *,
    load_ratio: float = 0.0,
    factors: PartFactors | None = None,
) -> Sizing:
    """Find the stress that a required bench life allows, and the section that it needs.

    The fully reversed amplitude for N cycles is σa = σ₋₁D·(N_G/N)^(1/m), where σ₋₁D is the part's
    endurance limit, N_G the knee and m the slope. At a load ratio R it is divided by 1 + psi·(1 +
    R)/(1 − R).

    Args:
        cycles: The required bench life N, from 100 cycles up.
        settings: The S-N curve and the survival. The mean stress counts by `linear`.
        member: The section and its load. Without it only the allowed stress is found.
        load_ratio: R, the test's minimum load over its maximum, from −1 to 0.95.
        factors: The part's factors. With them the curve is a specimen's, and σ₋₁D = σ₋₁/K.

    Returns:
        The allowed amplitude and, with a member, the section that is needed and its checks.

    Example:
        >>> sizing = size_section(1.06e6, member=Member(load_kn=280, arm_mm=400), load_ratio=-1)
        >>> sizing.allowed_amplitude_mpa, round(sizing.needed_section), sizing.section_unit
        (140.0, 400, 'cm³')
    """
    require_between("The required cycles", cycles, 100, 1e12, field="cycles")
    require_between("The load ratio", load_ratio, -1, 0.95, field="load_ratio")
    settings, factor = settings or Settings(), (factors or PartFactors()).total
    if settings.mean_stress not in ("linear", settings.curve.mean_stress):
        raise InputError(
            f"A section is sized by the linear correction, not {settings.mean_stress}.",
            field="mean_stress",
        )
    curve = settings.curve
    limit_mpa = curve.endurance_limit_mpa / factor

    def allowed_mpa(life: float, ratio: float) -> float:
        reversed_mpa = limit_mpa * math.pow(curve.knee_cycles / life, 1 / curve.slope)
        return reversed_mpa / (1 + curve.psi * (1 + ratio) / (1 - ratio))

    reversed_mpa, amplitude_mpa = allowed_mpa(cycles, -1), allowed_mpa(cycles, load_ratio)
    findings = list(settings_findings(settings))
    if cycles < _LOW_CYCLE_LIFE:
        message = "Under 10 000 cycles a part yields, and the S-N curve does not hold."
        findings.append(doubtful("low-cycle", message, "Check it by strain-life.", field="cycles"))
    if cycles > curve.knee_cycles:
        message = (
            "The required life lies past the curve's knee. The slope is taken to go on there, "
            "which errs on the safe side."
        )
        findings.append(note("harsh-method", message))
    lives = np.geomspace(min(cycles, 1e4), max(cycles, 1e7), 25).tolist()
    sizing = Sizing(
        verdict=(
            f"For {rounded(cycles)} cycles at a load ratio of {load_ratio:g}, the amplitude may "
            f"be {sig_figs(amplitude_mpa, 4)} MPa."
        ),
        cycles=cycles,
        load_ratio=load_ratio,
        factor=factor,
        reversed_amplitude_mpa=reversed_mpa,
        allowed_amplitude_mpa=amplitude_mpa,
        allowed_by_cycles=[(life, allowed_mpa(life, load_ratio)) for life in lives],
        settings=basis_of(settings, None),
        findings=accepting(findings, settings.accept),
    )
    if member is None:
        return sizing
    if (member.loading == "torsion") != curve.shear and (
        curve.shear or settings.endurance_limit_mpa is None
    ):
        or_else: list[MessagePart] = [
            ", or give the limit in shear with ",
            Field("endurance_limit"),
        ]
        raise InputError(
            f"{curve.name} is a curve for {'shear' if curve.shear else 'normal stress'}, so it "
            f"does not hold in {member.loading}. Name another material",
            *([] if curve.shear else or_else),
            ".",
            field="material",
        )
    norm_cycles = next(norm.cycles for norm in NORMS if norm.name == member.norm)
    return _with_section(sizing, member, curve, allowed_mpa(norm_cycles, 0))


def _with_section(sizing: Sizing, member: Member, curve: Material, norm_mpa: float) -> Sizing:
    """Return the sizing with the section that the member needs, and its checks.

    `norm_mpa` is the amplitude that the curve allows for the norm's test.
    """
    of_unit_section, not_checked = _checks(sizing, member, curve, norm_mpa, 1.0)
    governing = max(of_unit_section, key=lambda check: check.section or 0)
    assert governing.section
    section = member.section or governing.section
    checks = _checks(sizing, member, curve, norm_mpa, section)[0]
    if resonance := _resonance(member, section):
        checks.append(resonance)
    else:
        not_checked.append(
            "resonance needs an excitation, and a natural frequency or the mass, track and height"
        )
    (noun, unit), failed = SECTIONS[member.loading], [c.name for c in checks if not c.passes]
    checks = [replace(one, section=one.section and _rounded_up(one.section)) for one in checks]
    enough = _rounded_up(governing.section)
    verdict = f"The {noun} must be {enough:g} {unit}, as set by {governing.name}."
    if failed:
        verdict += f" With {sig_figs(section, 4)} {unit} it fails on {' and '.join(failed)}."
    elif member.section:
        verdict += f" With {sig_figs(section, 4)} {unit} it passes every check that was made."
    amplitude_mpa = checks[0].value
    return replace(
        sizing,
        verdict=verdict,
        section_unit=unit,
        needed_section=governing.section,
        section=section,
        amplitude_mpa=amplitude_mpa,
        endurance_limit_needed_mpa=(
            curve.endurance_limit_mpa * amplitude_mpa / sizing.allowed_amplitude_mpa
        ),
        checks=checks,
        not_checked=not_checked,
        passes=not failed,
    )


def _checks(
    sizing: Sizing, member: Member, curve: Material, norm_mpa: float, section: float
) -> tuple[list[Check], list[str]]:
    """Return the checks that a larger section helps, the life first, and those that lack data."""
    checks, lacking, rated_kn = [], [], member.rated_load_kn
    strength = 1 / math.sqrt(3) if member.loading == "torsion" else 1.0

    def check(name: str, value: float, limit: float, unit: str = "MPa") -> None:
        needed = section * (value / limit if unit else limit / value)
        checks.append(
            Check(
                name=name,
                value=value,
                limit=limit,
                at_least=not unit,
                unit=unit,
                passes=section >= needed * (1 - 1e-9),
                section=needed,
            )
        )

    def stress_mpa(load_kn: float) -> float:
        return member.demand(load_kn) / section

    peak_kn = member.load_kn
    amplitude_mpa = stress_mpa(peak_kn * (1 - sizing.load_ratio) / 2)
    check("the required life", amplitude_mpa, sizing.allowed_amplitude_mpa)
    if member.loading == "bending" and rated_kn:
        peak_kn = max(peak_kn, _NORM_TIMES_RATED * rated_kn)
        check(f"the {member.norm} norm", stress_mpa(_NORM_TIMES_RATED * rated_kn / 2), norm_mpa)
    elif member.loading == "bending":
        lacking.append("the bench norm needs the rated load")
    if curve.yield_strength_mpa:
        check("yield on the bench", stress_mpa(peak_kn), strength * curve.yield_strength_mpa)
    else:
        lacking.append("yield on the bench needs the yield strength")
    if safety := _STATIC_SAFETY.get(member.loading):
        if rated_kn and curve.tensile_strength_mpa:
            found = strength * curve.tensile_strength_mpa / stress_mpa(rated_kn)
            check("static safety", found, safety, "")
        else:
            lacking.append("static safety needs the rated load and the tensile strength")
    if deflection := member.deflection_mm_per_m(section):
        check("deflection", deflection, _DEFLECTION_MM_PER_M, "mm/m")
    elif member.loading == "bending":
        lacking.append("deflection needs the rated load, the track and the height")
    return checks, lacking


def _resonance(member: Member, section: float) -> Check | None:
    """Return the check of the natural frequency and the excitation that lie closest together."""
    naturals_hz = filter(None, [member.bending_hz(section), *member.natural_hz])
    pairs = [(own, driven) for own in naturals_hz for driven in member.excitation_hz]
    if not pairs:
        return None
    own, driven = min(pairs, key=lambda pair: max(pair) / min(pair))
    ratio = max(own, driven) / min(own, driven)
    return Check(
        name=f"resonance of {sig_figs(own)} Hz with {sig_figs(driven)} Hz",
        value=ratio,
        limit=_CLEAR_RATIO,
        at_least=True,
        passes=ratio >= _CLEAR_RATIO,
    )


def _rounded_up(section: float) -> float:
    """Round up to four figures, so that a section which is copied from the page passes."""
    places = 3 - math.floor(math.log10(section))
    return round(math.ceil(section * 10.0**places * (1 - 1e-12)) / 10.0**places, places)
