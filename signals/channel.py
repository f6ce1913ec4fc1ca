"""A channel's name and unit: reading them from a heading, and finding a channel by them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from axlegauge.signals.errors import InputError
from axlegauge.signals.units import Unit, find_unit

TIME_NAME = re.compile(
    r"t|(?:elapsed|rel(?:ative)?|running|test|date)?[ _]?time(?:[ _]?stamp)?|elapsed|seconds|secs|"
    r"zeit|время|tiempo|temps",
    re.IGNORECASE,
)

# An apostrophe stops a spreadsheet from taking a name for a formula.
_KEPT_AS_TEXT = re.compile(r"^'(?=[-=+@#%/])")
_BRACKETED = re.compile(r"(.*?)\s*[(\[{]([^(\[{]*)[)\]}]")
_AFTER_NAME = re.compile(r"(?:,\s*|\s*/\s*|\s+in\s+|[\s_]+)")

# `gauge_N` may face north and `axle_strain` is seldom in m/m. So a short unit without brackets
# counts only where the name speaks of the same quantity, and a bare `strain` never does.
_QUANTITY_WORDS = {
    "stress": "stress|sigma|spannung|напряж",
    "load": "load|force|kraft|нагруз|сил|усил",
    "acceleration": "acc|ускор",
    "time": r"time|zeit|врем|tiempo|temps|elapsed|^t$",
}


@dataclass(frozen=True)
class Channel:
    """A channel's name, and its unit as the source spells it, or None if that gives none."""

    name: str
    unit: str | None = None


def parse_heading(heading: str) -> Channel:
    """Split a column's heading into a name and a unit.

    It reads `Stress (MPa)`, `Stress [MPa]`, `Stress, MPa`, `Stress / MPa` and `stress_mpa`.
    """
    heading = " ".join(heading.replace("（", "(").replace("）", ")").split())
    heading = _KEPT_AS_TEXT.sub("", heading)
    if match := _BRACKETED.fullmatch(heading):
        name, spelling = match[1].rstrip(" ,_/"), match[2].strip()
        return Channel(name or heading, None if spelling in ("", "-") else spelling)
    if (unit := find_unit(heading)) and _is_unmistakable(unit, ""):
        return Channel(heading, heading)
    for separator in _AFTER_NAME.finditer(heading):
        name, spelling = heading[: separator.start()], heading[separator.end() :]
        if separator[0] == "/" and find_unit(_AFTER_NAME.split(name)[-1]):
            break  # the rest is the lower half of a compound unit, such as N/mm
        unit = find_unit(spelling.replace("_", "/"))
        if name and unit and _is_unmistakable(unit, name):
            if "_" in separator[0]:
                return Channel(heading, unit.symbol)
            return Channel(name, spelling)
    return Channel(heading)


def _is_unmistakable(unit: Unit, name: str) -> bool:
    """Return whether a word after this name can only be that unit, even without brackets."""
    if unit.symbol == "strain":
        return False
    if unit.symbol not in ("N", "g", "Pa", "tf", "V") and unit.quantity != "time":
        return True
    words = _QUANTITY_WORDS.get(unit.quantity)
    return words is not None and re.search(words, name, re.IGNORECASE) is not None


def is_simulated(name: str) -> bool:
    """Return whether a heading has the mark that axlegauge gives to simulated data."""
    return name.lower().startswith(("simulated_", "simulated "))


def find_channel(names: Sequence[str], wanted: str) -> int:
    """Return the index of a channel, given its name or its number from 1.

    Letter case, outer spaces and a trailing unit do not matter, unless they alone tell two apart.
    """
    for form in (str.strip, _folded, _folded_without_unit):
        found = [index for index, name in enumerate(names) if form(name) == form(wanted)]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(index + 1) for index in found)
            raise InputError(
                f"Several channels are named {wanted!r}. Give a number: {numbers}.", field="channel"
            )
    if re.fullmatch(r"[0-9]{1,9}", wanted.strip()) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    listed = ", ".join(f"{number} {name!r}" for number, name in enumerate(names[:50], 1))
    more = ", ..." if len(names) > 50 else ""
    raise InputError(
        f"There is no channel {wanted!r}. Give a name or a number: {listed}{more}.",
        code="unknown-choice",
        field="channel",
    )


def _folded(name: str) -> str:
    return " ".join(name.split()).casefold()


def _folded_without_unit(heading: str) -> str:
    channel = parse_heading(heading)
    if channel.unit and channel.name == heading.strip():
        return _folded(channel.name.rpartition("_")[0] or channel.name)
    return _folded(channel.name)
