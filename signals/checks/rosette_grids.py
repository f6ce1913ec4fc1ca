"""A rosette's grids, rated as separate gauges. No single grid sees the largest stress.

Under one load the grids of a rosette are in proportion to each other, and so are three ordinary
gauges. So the names have to tell, and the data can only settle names that leave it open:
where a housing is simply bent, a rosette's principal strains are in Poisson's ratio.
"""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.findings import Finding

_ANGLES = (
    {"0", "45", "90"},
    {"0", "60", "120"},
    {"0", "120", "240"},
    {"0", "45", "135"},
    {"0", "90", "135"},
    {"45", "90", "135"},
    {"0", "90", "225"},
    {"30", "90", "150"},
    {"-45", "0", "45"},
    {"-45", "0", "90"},
    {"-60", "0", "60"},
)
_LETTERS = ({"a", "b", "c"}, {"1", "2", "3"}, {"i", "ii", "iii"}, {"x", "y", "xy"})
_ROSETTE = re.compile(r"rosett?[ae]\w*|ros|rst|grids?|gitter|розетка")
# The usual symbols for the strains of a rosette, as in εa, εb and εc.
_STRAIN_SYMBOLS = {"e", "eps", "epsilon", "ε"}
_POISSON = (0.265, 0.315)
_UNITS_OF_PLACE = {"mm", "cm", "m"}


def rosette_grids(channels: Mapping[str, Samples]) -> list[Finding]:
    """Find groups of channels whose names differ only in a grid's angle, letter or number.

    Args:
        channels: Each one's means over the same windows of time, by name. NaN is a gap.
    """
    groups: dict[tuple[int, tuple[str, ...], tuple[str, ...]], dict[str, str]] = defaultdict(dict)
    for name in channels:
        for spelling, words in enumerate(_spellings(name)):
            for at, word in enumerate(words):
                groups[spelling, words[:at], words[at + 1 :]].setdefault(word, name)
    found: dict[str, Finding] = {}
    for (_, before, after), members in groups.items():
        grids = _grids(before, after, members, channels)
        for name in grids:
            found.setdefault(name, _finding(name, grids))
    return list(found.values())


def _spellings(name: str) -> list[tuple[str, ...]]:
    """Return the name's words and numbers, read in several ways: as in -45, m45 or εa."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    signed = re.sub(r"(?<![a-z])(?:minus|neg|m|n)_?(?=45|60)", "-", name)
    signed = re.sub(r"(?<![a-z])(?:plus|pos|p)_?(?=45|60)", "", signed)
    lettered = re.sub(r"(?<![^\W\d_])(e|eps|ε)([abc])(?![a-z])", r"\1 \2", name)
    found = (
        re.findall(r"\d+|[^\W\d_]+", name),
        re.findall(r"-(?:45|60)(?!\d)|\d+|[^\W\d_]+", signed),
        re.findall(r"\d+|[^\W\d_]+", lettered),
    )
    # In ch2_45deg the number of the channel differs along with the angle.
    unnumbered = re.findall(r"\d+|[^\W\d_]+", re.sub(r"\d+(?=\D+\d+[ _]?(?:deg|°))", "", name))
    return [tuple(word.lstrip("0") or "0" for word in words) for words in (*found, unnumbered)]


def _grids(
    before: tuple[str, ...],
    after: tuple[str, ...],
    members: dict[str, str],
    channels: Mapping[str, Samples],
) -> list[str]:
    """Return those of the channels that are one rosette, given by the word that differs."""
    if len(members) < 3 or _UNITS_OF_PLACE & set(after[:1]):
        return []
    names = list(members.values())
    if len(members) <= 4 and any(angles <= members.keys() for angles in _ANGLES):
        return names
    if len(members) > 3 or members.keys() not in _LETTERS:
        return []
    numbered = "1" in members
    # In rosette_1_a the 1 counts rosettes, and the letter their grids.
    if numbered and any(word.isdigit() or word in "abc" for word in after):
        return []
    said = any(_ROSETTE.fullmatch(word) for word in before + after)
    point = before[-2:]
    if said or (len(point) == 2 and point[0] == "r" and point[1].isdigit()):
        return names
    if numbered:
        return []
    lettered_point = bool(point) and (point[-1].isdigit() or point[-1] in _STRAIN_SYMBOLS)
    if lettered_point or "xy" in members:
        return names
    rows = np.array([channels[members[word]] for word in sorted(members)])
    return names if _in_poissons_ratio(rows) else []


def _in_poissons_ratio(rows: Samples) -> bool:
    """Whether three signals, read as a rectangular or a delta rosette, show one plain stress."""
    if (steps := np.diff(rows[:, ~np.isnan(rows).any(axis=0)])).shape[1] < 16:
        return False
    sizes, shapes = np.linalg.eigh(steps @ steps.T)
    if sizes[1] >= 0.05 * sizes[2]:
        return False
    a, b, c = shapes[:, 2]
    # The centre and the radius of Mohr's circle.
    circles = (
        ((a + c) / 2, np.hypot(a - b, b - c) / np.sqrt(2)),
        ((a + b + c) / 3, np.sqrt(2 * ((a - b) ** 2 + (b - c) ** 2 + (c - a) ** 2)) / 3),
    )
    ratios = ((radius - abs(centre)) / (radius + abs(centre)) for centre, radius in circles)
    return any(_POISSON[0] < ratio < _POISSON[1] for ratio in ratios)


def _finding(name: str, grids: list[str]) -> Finding:
    return Finding(
        code="rosette-grids",
        severity="doubtful",
        channel=name,
        field="rosette",
        message=f"{', '.join(grids[:-1])} and {grids[-1]} look like the grids of a rosette. No "
        "grid alone sees the largest stress, so rated one by one they give too long a life.",
        remedy=f"If they are, give them as a rosette: {','.join(grids)}, in the order of their "
        "angles.",
    )
