"""What the choice of curve and method says about a life, whatever was measured."""

from axlegauge.fatigue.curves.materials import DEFAULT_MATERIAL
from axlegauge.fatigue.damage.loading import Loading
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.signals.findings import Finding, doubtful, note

# Findings on the S-N curve and its rule, which a life by another method does not rest on.
OF_THE_CURVE = (
    *(
        "default-material",
        "estimated-curve",
        "near-the-limit",
        "harsh-method",
        "low-cycle",
        "plain-steel-curve",
    ),
)

_USUAL_SUMS = (0.25, 4)
_CURVE_WORDS = {
    "endurance_limit_mpa": "endurance limit",
    "knee_cycles": "knee",
    "slope": "slope",
    "psi": "psi",
}


def curve_findings(settings: Settings) -> list[Finding]:
    """Judge the S-N curve: whether it was chosen at all, and whether tests stand behind it."""
    findings, default = [], DEFAULT_MATERIAL.name
    unchosen = [word for name, word in _CURVE_WORDS.items() if getattr(settings, name) is None]
    if settings.mean_stress not in ("linear", "slope-ratio") and "psi" in unchosen:
        unchosen.remove("psi")
    remedy = "Choose the material, or give the part's own curve."
    if settings.material is None and settings.endurance_limit_mpa is None:
        message = (
            f"No material was chosen, so {default} is used. Its curve lies far above the usual "
            "curves for welds."
        )
        findings.append(note("default-material", message, remedy, field="material"))
    elif settings.material is None and unchosen:
        message = f"No material was chosen, so {default} supplies: {', '.join(unchosen)}."
        findings.append(note("default-material", message, field="material"))
    if settings.curve.estimated:
        message = (
            f"The curve {settings.curve.name} is an estimate, which tests have not pinned down. "
            "The life may be out by a factor of several."
        )
        remedy = "Fit a curve to tests of the part, or keep a wide margin."
        findings.append(doubtful("estimated-curve", message, remedy, field="material"))
    findings += [
        doubtful("estimated-curve", f"Of the curve: {text}", "Test more parts.", field="material")
        for text in settings.curve.doubts
    ]
    if settings.thickness_mm and settings.curve.thickness_exponent is None:
        message = f"The thickness was not used, because {settings.curve.name} is no weld class."
        findings.append(note("unused-option", message, field="thickness"))
    return findings


def counting_findings(settings: Settings) -> list[Finding]:
    """Judge the choices that leave cycles out before any curve is applied."""
    findings = []
    if settings.residue == "discard":
        message = "The residue was discarded. It holds the largest cycle, so the life is too long."
        remedy = "Count the residue as repeated, or as half cycles."
        findings.append(doubtful("lenient-method", message, remedy, field="residue"))
    if settings.low_pass_hz:
        message = (
            f"The signal was low-passed at {settings.low_pass_hz:g} Hz. Any real load above "
            f"{0.8 * settings.low_pass_hz:g} Hz is lessened too, and the life is then too long."
        )
        findings.append(note("filtered", message, field="low_pass"))
    if settings.drift_window_s:
        message = (
            f"Changes slower than {settings.drift_window_s:g} s were removed as drift. A real "
            "change of load, such as loading the truck, goes with them."
        )
        findings.append(note("filtered", message, field="remove_drift"))
    return findings


def rule_findings(settings: Settings) -> list[Finding]:
    """Judge the damage rule's constants."""
    findings = []
    low, high = _USUAL_SUMS
    if not low <= (critical_sum := settings.critical_sum or 1) <= high:
        message = f"The critical sum is outside the {low} to {high} that is seen in practice."
        remedy = "Check it against tests of the part."
        judge = doubtful if critical_sum > high else note
        findings.append(judge("lenient-method", message, remedy, field="critical_sum"))
    if settings.curve.mean_stress == "none" and settings.mean_stress == "swt":
        message = "swt gives credit for a compressive mean, which a weld's residual stress undoes."
        remedy = "Leave the mean stress to the weld class."
        findings.append(doubtful("lenient-method", message, remedy, field="mean_stress"))
    return findings


def settings_findings(settings: Settings) -> list[Finding]:
    """Judge the curve, the counting and the rule."""
    return [*curve_findings(settings), *counting_findings(settings), *rule_findings(settings)]


def table_findings(loading: Loading, settings: Settings, *, classed: bool) -> list[Finding]:
    """Judge another counter's table. It is `classed` if it gives averages, and not each cycle."""
    findings = []
    if loading.lacks_classes_for(settings.rule):
        message = (
            f"The table lacks its lower classes, which could do damage by {settings.rule}. "
            "The true life may be shorter."
        )
        findings.append(doubtful("missing-classes", message, "Give the history, or every class."))
    if settings.table_convention == "max-amp" and classed:
        message = (
            "max-amp puts an amplitude where the peak stress belongs, and so mostly gives too long "
            "a life. It is only for reproducing a published study."
        )
        remedy = "Rate the classes by their averages."
        findings.append(doubtful("lenient-method", message, remedy, field="table_convention"))
    return findings
