"""The fatigue classes of welded steel, by the IIW's recommendations and by EN 1993-1-9.

A class is the stress *range* in MPa that a detail bears for two million cycles. No conformity with
the text of either is claimed: docs/curves.md says which figures were checked, and against what.
"""

import re
from typing import Any

from axlegauge.signals.errors import InputError

CLASSES = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)
NAMES = tuple(f"{series}{one}" for series in ("iiw-fat", "en1993-") for one in CLASSES)
# An ordinary weld of a housing, such as that of a bracket across the stress.
COMMON_WELD = "iiw-fat80"

_CLASS_CYCLES = 2e6
_PARENT_PLATE = 160
_NAME = re.compile(r"(?:(?P<iiw>(?:iiw[ _-]*)?fat)|en[ _-]*1993(?:-1-9)?)[ _-]*(?P<range>\d{1,4})")


def weld_class_values(name: str) -> dict[str, Any] | None:
    """Return the fields of a weld class's `Material`, or None if the name is of no such form."""
    if not (found := _NAME.fullmatch(name.strip().casefold())):
        return None
    if (range_mpa := int(found["range"])) not in CLASSES:
        raise InputError(
            f"There is no weld class {range_mpa}. The classes are {', '.join(map(str, CLASSES))}.",
            code="unknown-choice",
            field="material",
        )
    is_iiw = bool(found["iiw"])
    is_plate = is_iiw and range_mpa == _PARENT_PLATE
    knee_cycles, slope = 1e7 if is_iiw else 5e6, 5.0 if is_plate else 3.0
    series = f"The IIW's FAT {range_mpa}" if is_iiw else f"EN 1993-1-9's category {range_mpa}"
    return {
        "name": f"iiw-fat{range_mpa}" if is_iiw else f"en1993-{range_mpa}",
        "source": (
            f"{series}: a stress range of {range_mpa} MPa at 2 million cycles, as "
            f"{'rolled' if range_mpa == _PARENT_PLATE else 'welded'}. It is a design curve, "
            "which 97.7 % of the parts outlast."
        ),
        "endurance_limit_mpa": range_mpa / 2 * (_CLASS_CYCLES / knee_cycles) ** (1 / slope),
        "knee_cycles": knee_cycles,
        "slope": slope,
        "second_slope": 5.0,
        "cut_off_cycles": None if is_iiw else 1e8,
        # A weld holds residual stress up to yield, beside which the load's own mean is nothing.
        "psi": 0.0,
        "mean_stress": "none",
        "survival": 0.977,
        "scatter": 0.2,
        # The IIW's is 0.1 to 0.3 by the detail. Without that, the harshest holds.
        "thickness_exponent": 0.1 if is_plate else 0.3 if is_iiw else 0.2,
    }
