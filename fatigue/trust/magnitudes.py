"""Numbers that no housing has: a stress, distance or rated load that is out by a change of unit."""

import math

from axlegauge.fatigue.curves.materials import Material
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.findings import Finding, bad, doubtful, note
from axlegauge.signals.unit_slips import UsualRange
from axlegauge.signals.units import Quantity

# With fewer cycles to failure than this a part yields, and a stress-life curve does not hold.
_LOW_CYCLE_LIFE = 1e4
# Where the curve states no strength: few housing steels bear the first, and none the second.
_RARE_MPA, _UNHEARD_OF_MPA = 750.0, 1000.0
# A working housing spans over a hundred times the first, and a bridge under a truck twice it.
TOO_SMALL_MPA = 1.0
_FAINT_SHARE_OF_LIMIT = 0.05
_USUAL_SPAN_MPA = 250.0
# By what a channel was read as: the units that it may really be in, and the factor to the truth.
_SLIPS: dict[Quantity, dict[str, float]] = {
    "stress": {"microstrain": 0.21, "kPa": 1e-3, "Pa": 1e-6, "GPa": 1e3, "strain": 2.1e5},
    "strain": {"microstrain": 1e-6, "mm/m or mV/V": 1e3, "strain": 1e6},
    "load": {"N": 1e-3, "kgf": 9.81e-3, "kN": 1e3},
    "acceleration": {"m/s2": 1 / 9.81, "mm/s2": 1e-3},
}

_FASTEST_KMH, _SLOWEST_KMH = 150.0, 0.2
# A wheel hops ten times a second, which is hundreds of turning points in a kilometre.
_FEWEST_SAMPLES_A_KM, _FEWEST_SAMPLES_JUDGED = 100, 1000
_DISTANCE_REMEDY = "Check that the distance is in km, and that the time is in s."

_LEAST_PEAK_KN, _MOST_PEAK_KN = 3.0, 3000.0
# The largest load on a road lies from a tenth of the rated load, empty, to five times it.
_PEAK_OVER_RATED = 0.1, 5.0
_RATED_LOAD_SLIPS = {"tonnes": 9.81, "kips": 4.448, "daN or kgf": 9.81e-3}


def stress_findings(
    low_mpa: float, high_mpa: float, quantity: Quantity, curve: Material, yield_mpa: float | None
) -> list[Finding]:
    """Judge the size of a channel's stress. `yield_mpa` is the housing's own, if it is known."""
    peak_mpa, span_mpa = max(high_mpa, -low_mpa), high_mpa - low_mpa
    remedy = "Check the channel's unit, and the modulus or the coefficient."
    if peak_mpa >= max(_UNHEARD_OF_MPA, curve.tensile_strength_mpa or 0):
        message = f"The stress reaches {peak_mpa:.0f} MPa, which no housing's steel carries."
        slip = _slip_words(span_mpa, quantity, too_large=True)
        return [
            bad("implausible-value", message + slip, remedy, field="unit"),
            *strength_findings(peak_mpa, curve, yield_mpa),
        ]
    if span_mpa < TOO_SMALL_MPA:
        message = (
            f"The stress spans only {sig_figs(span_mpa)} MPa, far too little for a working housing."
        )
        slip = _slip_words(span_mpa, quantity, too_large=False)
        return [doubtful("implausible-value", message + slip, remedy, field="unit")]
    if span_mpa < _FAINT_SHARE_OF_LIMIT * curve.endurance_limit_mpa:
        message = f"The stress spans only {sig_figs(span_mpa)} MPa."
        remedy = "If the part was working, check the unit and the gauge's bond."
        return [note("implausible-value", message, remedy, field="unit")]
    is_unchecked = not (curve.tensile_strength_mpa or curve.yield_strength_mpa or yield_mpa)
    if is_unchecked and peak_mpa >= _RARE_MPA:
        message = f"The stress reaches {peak_mpa:.0f} MPa, at which most housings yield."
        slip = _slip_words(span_mpa, quantity, too_large=True)
        return [doubtful("implausible-value", message + slip, remedy, field="unit")]
    return strength_findings(peak_mpa, curve, yield_mpa)


def _slip_words(span_mpa: float, quantity: Quantity, *, too_large: bool) -> str:
    """Name the unit that would give an ordinary stress, if one is within a factor of 20."""
    misses = {
        unit: abs(math.log(span_mpa * factor / _USUAL_SPAN_MPA))
        for unit, factor in _SLIPS.get(quantity, {}).items()
        if span_mpa and (factor < 1) == too_large
    }
    unit = min(misses, key=misses.__getitem__, default=None)
    return f" The values look like {unit}." if unit and misses[unit] < math.log(20) else ""


def strength_findings(peak_mpa: float, curve: Material, yield_mpa: float | None) -> list[Finding]:
    """Hold a peak against the strengths. The lower of `yield_mpa` and the curve's counts."""
    reaches = f"The stress reaches {peak_mpa:.0f} MPa, beyond the"
    remedy = "Check the unit and the strength, and inspect the housing."
    if curve.tensile_strength_mpa and peak_mpa >= curve.tensile_strength_mpa:
        message = (
            f"{reaches} tensile strength of {curve.tensile_strength_mpa:g} MPa. The housing may "
            "break at once, whatever its life."
        )
        return [bad("overstress", message, remedy)]
    yield_mpa = min(yield_mpa or math.inf, curve.yield_strength_mpa or math.inf)
    if peak_mpa < yield_mpa:
        return []
    message = (
        f"{reaches} yield strength of {yield_mpa:g} MPa. The housing may be bent, and the S-N "
        "curve does not hold there."
    )
    return [doubtful("overstress", message, remedy)]


def low_cycle_findings(largest_ratio: float, curve: Material) -> list[Finding]:
    """Judge the largest cycle, given as its amplitude over the endurance limit."""
    if largest_ratio <= max(curve.knee_cycles / _LOW_CYCLE_LIFE, 1) ** (1 / curve.slope):
        return []
    message = (
        f"The largest cycle, of amplitude {sig_figs(largest_ratio * curve.endurance_limit_mpa, 4)} "
        "MPa, would break the part in under 10 000 cycles. The S-N curve does not hold there, and "
        "the part may yield."
    )
    return [doubtful("low-cycle", message, "Check the unit, and look for a spike.")]


def distance_findings(
    distance_km: float | None, duration_s: float | None, samples: int
) -> list[Finding]:
    """Hold the distance against the time. Typed in metres, it makes a life 1000 times too long."""
    if not distance_km:
        return []
    if duration_s:
        speed_kmh = 3600 * distance_km / duration_s
        if _SLOWEST_KMH <= speed_kmh <= _FASTEST_KMH:
            return []
        speed = f"{speed_kmh:.0f}" if speed_kmh > 1 else f"{speed_kmh:.2f}"
        message = f"The distance and the duration give a mean speed of {speed} km/h."
        if 1 <= speed_kmh / 1000 <= _FASTEST_KMH:
            message += " The distance looks like metres."
    elif _FEWEST_SAMPLES_JUDGED <= samples < _FEWEST_SAMPLES_A_KM * distance_km:
        message = (
            f"There is only one sample for each {1000 * distance_km / samples:.0f} m, which cannot "
            "describe a road. The distance looks like metres."
        )
    else:
        return []
    return [doubtful("implausible-distance", message, _DISTANCE_REMEDY, field="distance_km")]


def bench_load_findings(peak_kn: float, coefficient_mpa_per_kn: float) -> list[Finding]:
    """Judge a coefficient by the largest load that it makes of the roads' stress."""
    if _LEAST_PEAK_KN <= peak_kn <= _MOST_PEAK_KN:
        return []
    message = (
        f"At {sig_figs(coefficient_mpa_per_kn, 4)} MPa/kN the roads' largest stress stands for "
        f"{sig_figs(peak_kn)} kN, which fits no axle."
    )
    if peak_kn > _MOST_PEAK_KN:
        message += " The coefficient looks like MPa for each N."
    remedy = "Give the coefficient in MPa/kN."
    return [doubtful("implausible-value", message, remedy, field="coefficient")]


def rated_load_findings(rated_kn: float, peak_kn: float) -> list[Finding]:
    """Hold an axle's rated load against the largest load that its roads put on it."""
    usual = UsualRange(
        name="The rated load",
        unit="kN",
        low=peak_kn / _PEAK_OVER_RATED[1],
        high=peak_kn / _PEAK_OVER_RATED[0],
        typical=(peak_kn / 2.5,),
        slips=_RATED_LOAD_SLIPS,
    )
    if usual.holds(rated_kn):
        return []
    message = (
        f"The rated load is {rated_kn:g} kN, but the roads load the axle with up to "
        f"{peak_kn:.0f} kN.{usual.hint(rated_kn)}"
    )
    remedy = "Give the rated load in kN, and check the coefficient."
    return [doubtful("implausible-value", message, remedy, field="rated_load")]
