"""The formulae behind one result, each as its words and its equation."""

from axlegauge.fatigue.assessment.basis import Basis
from axlegauge.fatigue.assessment.rating import Rating
from axlegauge.fatigue.counting.rainflow import Residue
from axlegauge.fatigue.curves.materials import THIN_MM
from axlegauge.fatigue.curves.mean_stress import MeanStress
from axlegauge.fatigue.damage.life import kind_of_life
from axlegauge.fatigue.damage.rules import RULES

Formula = tuple[str, str | None]

_RESIDUES: dict[Residue, str] = {
    "half": "count as half cycles",
    "repeat": "are closed as if the history ran again and again",
    "discard": "are left out",
}
_NO_CREDIT = " A compressive mean is taken as 0."
_CORRECTIONS: dict[MeanStress, tuple[str, str]] = {
    "linear": (_NO_CREDIT, "σ_{a} + ψ·σ_{m}"),
    "goodman": (_NO_CREDIT, "σ_{a} / (1 − σ_{m}/σ_{u})"),
    "gerber": (_NO_CREDIT, "σ_{a} / (1 − (σ_{m}/σ_{u})^{2})"),
    "swt": (" It is 0 where the peak is compressive.", "√(σ_{a}·σ_{max})"),
    "slope-ratio": (
        f"{_NO_CREDIT} q is the slope ratio.",
        "b·σ_{max} − (a·b − 1)·σ_{−1},   a = 2 / (2 − (1 − ψ)(1 + R)),   b = 1 / (q + (q − 1)·R)",
    ),
    "fkm": (
        " M is ψ. The mean is held within −σ_{a} and 3σ_{a}.",
        "σ_{a} + M·σ_{m} up to σ_{m} = σ_{a},   then (1 + M)·(σ_{a} + M·σ_{m}/3) / (1 + M/3)",
    ),
    "none": (" The mean is ignored.", "σ_{a}"),
}


def formulae_of(rating: Rating, bases: list[Basis], *, duty: str | None) -> list[Formula]:
    """Return the formulae that this result used, in the order of the calculation.

    `bases` has the settings of each road, or of the one record. `duty` says how the roads were
    mixed, `shares` or `joined`, and is None for a record.
    """
    basis, found = bases[0], list[Formula]()
    if any(one.modulus_mpa or one.calibration for one in bases):
        words = "Stress from strain, with the hot-spot factor and the load at the zero:"
        found.append((words, "σ = K_{hot}·(E·ε + k·F_{static})"))
    if any(one.unsprung_mass_kg for one in bases):
        found.append(("Load from the acceleration of the unsprung mass:", "F = m·z″ + F_{static}"))
    if any(one.coefficient_mpa_per_kn for one in bases):
        found.append(("Stress from the load on the axle:", "σ = k·F"))
    if any(one.rosette for one in bases):
        words = "A rosette's plane stress is by Hooke's law. On the plane θ with the most damage:"
        found.append((words, "σ = (σ_{x} + σ_{y})/2 + (σ_{x} − σ_{y})/2·cos 2θ + τ_{xy}·sin 2θ"))
    if any(one.hot_spot for one in bases):
        words = "The stress at a weld's toe, from gauges at the distances x from it:"
        found.append((words, "σ = Σ_{i} σ_{i}·Π_{j≠i} x_{j}/(x_{j} − x_{i})"))
    counting = (
        "A history is counted by the four-point rainflow rule, with no classes. Cycles that stay "
        f"open {_RESIDUES[basis.residue]}. For each cycle:"
    )
    halves = "σ_{a} = (σ_{max} − σ_{min})/2,   σ_{m} = (σ_{max} + σ_{min})/2,   R = σ_{min}/σ_{max}"
    found.append((counting, halves))
    for name in dict.fromkeys(one.mean_stress for one in bases):
        note, formula = _CORRECTIONS[name]
        found.append(
            (f"The equivalent fully reversed amplitude ({name}).{note}", f"σ_{{eq}} = {formula}")
        )
    if any(one.table_convention == "max-amp" for one in bases):
        found.append(
            (
                "By max-amp, a class of another counter's table is rated by its largest amplitude "
                "A:",
                "σ_{eq} = A·(2 − (1 − ψ)(1 + R))/2,   R = minimum valley / A",
            )
        )
    elif rating.by_max_amplitude:
        found.append(
            ("A class of another counter's table is rated by its average amplitude and mean.", None)
        )
    if basis.thickness_exponent and (basis.thickness_mm or 0) > THIN_MM:
        words = "The endurance limit of a weld in a wall of t mm, as the settings give it:"
        found.append((words, f"σ_{{−1}} = σ_{{−1,thin}}·({THIN_MM:g}/t)^{{n}}"))
    if rating.by_survival:
        words = (
            "The curve is moved from its own survival P_{0} to P, and the damage is summed again. "
            "s is the scatter and Φ the normal distribution:"
        )
        found.append(
            (words, "log_{10} σ_{−1,P} = log_{10} σ_{−1} − s·(Φ^{−1}(P) − Φ^{−1}(P_{0}))/m")
        )
    found.append(
        (
            "The cycles to failure from the endurance limit σ_{−1} up, and the damage:",
            "N = N_{G}·(σ_{−1}/σ_{eq})^{m},   D = Σ n/N",
        )
    )
    found += [(f"{name}: {RULES[name].summary}", RULES[name].equation) for name in rating.by_rule]
    if basis.corrected_sum:
        found.append(
            (
                "The corrected sum for haibach, over all the cycles:",
                "a = Σ n·σ_{eq} / (Σ n · max σ_{eq})",
            )
        )
    if basis.cut_off_cycles:
        found.append(("On the second slope, a cycle with N beyond the cut-off does nothing.", None))
    found.append(_life(kind_of_life(rating.survival), duty))
    if rating.life_interval:
        found.append(
            (
                "The interval is the life with every stress raised and lowered by its uncertainty.",
                None,
            )
        )
    found.append(
        (
            "In the class table R is that of the class's average cycle, and σ_{eq} is for the "
            "whole class:",
            "σ_{eq,class} = (Σ n·σ_{eq}^{m} / Σ n)^{1/m}",
        )
    )
    return found


def _life(kind: str, duty: str | None) -> Formula:
    if duty == "shares":
        return (
            f"The {kind}, with the critical sum a. Road i has the share d_{{i}} of the mileage, "
            "and the damage D_{i} in its length L_{i}. Gaps are left out of that length.",
            "L = a / Σ (d_{i}·D_{i}/L_{i})",
        )
    joined = " The roads are counted as one history, each repeated in turn." if duty else ""
    return (
        f"The {kind}, with the critical sum a.{joined} L_{{0}} is the distance or the time of "
        "one pass, without its gaps.",
        "L = a·L_{0} / D",
    )
