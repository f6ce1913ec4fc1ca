"""A rosette's grids, rated as separate gauges. No single grid sees the largest stress.

Under one load the grids of a rosette are in proportion to each other, and so are three ordinary
gauges. So the names have to tell, and the data can only settle names that leave it open.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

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
_UNITS_OF_PLACE = {"mm", "cm", "m"}


def rosette_grids(names: Iterable[str], opposed: Callable[[list[str]], bool]) -> list[Finding]:
    """Find groups of channels whose names differ only in a grid's angle, letter or number.

    Args:
        names: The channels.
        opposed: Says whether some of those channels move exactly against the others, as a grid
            across the load does.
    """
    groups: dict[tuple[tuple[str, ...], tuple[str, ...]], dict[str, str]] = defaultdict(dict)
    for name in names:
        for words in _spellings(name):
            for at, word in enumerate(words):
                groups[words[:at], words[at + 1 :]].setdefault(word, name)
    found: dict[str, Finding] = {}
    for (before, after), members in groups.items():
        grids = _grids(before, after, members, opposed)
        for name in grids:
            found.setdefault(name, _finding(name, grids))
    return list(found.values())


def _spellings(name: str) -> list[tuple[str, ...]]:
    """Return the name's words and numbers: plainly, with minus signs, and with εa as ε a."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    signed = re.sub(r"(?<![a-z])(?:minus|neg|m|n)_?(?=45|60)", "-", name)
    signed = re.sub(r"(?<![a-z])(?:plus|pos|p)_?(?=45|60)", "", signed)
    lettered = re.sub(r"(?<![^\W\d_])(e|eps|ε)([abc])(?![a-z])", r"\1 \2", name)
    found = (
        re.findall(r"\d+|[^\W\d_]+", name),
        re.findall(r"-(?:45|60)(?!\d)|\d+|[^\W\d_]+", signed),
        re.findall(r"\d+|[^\W\d_]+", lettered),
    )
    return [tuple(word.lstrip("0") or "0" for word in words) for words in found]


def _grids(
    before: tuple[str, ...],
    after: tuple[str, ...],
    members: dict[str, str],
    opposed: Callable[[list[str]], bool],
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
    return names if lettered_point or "xy" in members or opposed(names) else []


def _finding(name: str, grids: list[str]) -> Finding:
    return Finding(
        code="rosette-grids",
        severity="doubtful",
        channel=name,
        field="rosette",
        message=f"{', '.join(grids[:-1])} and {grids[-1]} look like the grids of a rosette. No "
        "grid alone sees the largest stress, so rated one by one they give too long a life.",
        remedy="If they are, rate them together as a rosette.",
    )
