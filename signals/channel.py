"""A channel's name and unit: reading them from a heading, and finding a channel by them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from axlegauge.signals.errors import InputError
from axlegauge.signals.units import Unit, find_unit

_TIME_WORDS = (
    "time|zeit|время|tiempo|temps|tempo|tijd|tid|czas|čas|cas|час|aika|idő|timp|zaman|vreme|"
    "vrijeme|waktu|χρόνος|时间|時間|時刻|시간"
)
TIME_NAME = re.compile(
    r"t|elapsed|seconds|secs|zeitstempel|"
    r"(?:elapsed|rel(?:ative)?|run(?:ning)?|test|total|sample|up|mess|lauf|date)?[ _&/]?"
    rf"(?:{_TIME_WORDS})(?:[ _]?(?:stamp|elapsed|[0-9]))?",
    re.IGNORECASE,
)
# Words that a time's name may hold among others, as in `Time since start` and `currentTime`.
_WITHIN_A_TIME_NAME = (
    rf"(?i)(?<![^\W\d_])(?:{_TIME_WORDS}|\w*zeit|hora|heure|ora|durée|duration|dauer|elapsed|clock|"
    r"epoch|timer|timestamp|millis)(?![^\W\d_])|(?-i:(?<=[a-z])Time)|时间|時間"
)
# What an Arduino's sketch calls its clock: `millis()`, `ms`, `timeMs` or `currentMicros`.
_CLOCK_NAME = (
    r"(?i)(?:t|time|timestamp|elapsed|current|now|uptime|unix|epoch)?[ _]?"
    r"(millis|micros|(?:milli|micro)seconds|msec|usec|ms|(?<=...)us)(?:\(\))?"
)

# An apostrophe stops a spreadsheet from taking a name for a formula.
_KEPT_AS_TEXT = re.compile(r"^'(?=[-=+@#%/])")
_OTHER_BRACKETS = str.maketrans("（）［］【】«»", "()[][][]")
_BRACKETS = re.compile(r"[(\[{<]([^(\[{<)\]}>]*)[)\]}>]")
_BRACKETED = re.compile(r"(.*?)\s*[(\[{]([^(\[{]*)[)\]}]")
_AFTER_NAME = re.compile(r"\s*[,/:;|=]\s*|\s+(?:in|en|em|в|[-–])\s+|[\s_]+|[-.]")
# Beside a unit, these change its meaning: `kN x10`, `kN/s`, `kN per mm`, `kN m`.
_SCALES = (
    r"(?i)^[\s_]*(?:[/^·²-]\s?[^\W\d]{1,3}\d?(?![^\W_])|[/^²]|(?:m|mm\d?|cm\d?|s)(?![^\W_]))|"
    r"(?<![^\W_])(?:x\s?\d|per(?![^\W_])|10+(?![^\W_]| ?k?Hz)|1e|\d+x)|[×*]"
)
_OF_SIZE = r"(?i)thous|hundr|ten|mill|kilo|micro|mega|ton|pound|count|scaled|percent|volt"
_LONGEST_HEADING = 300

# `gauge_N` may face north and `axle_strain` is seldom in m/m. So a short unit without brackets
# counts only where the name speaks of the same quantity, and a bare `strain` never does.
_QUANTITY_WORDS = {
    "stress": "stress|sigma|spannung|напряж",
    "load": "load|force|kraft|last|for[cç]a|forza|fuerza|carga|нагруз|сил|усил",
    "acceleration": "acc|ускор",
    "time": rf"time|zeit|врем|elapsed|^t\s*(?:$|\()|(?<![^\W_])(?:{_TIME_WORDS})(?![^\W_])",
}


@dataclass(frozen=True)
class Channel:
    """A channel's name, and its unit as the source spells it, or None if that gives none."""

    name: str
    unit: str | None = None


def parse_heading(heading: str) -> Channel:
    """Split a column's heading into a name and a unit.

    It reads `Stress (MPa)`, `Stress [MPa]`, `Stress, MPa`, `Stress / MPa` and `stress_mpa`, and
    finds the unit among more words, as in `Load [kN] (filtered)` and `load_kn_left`.
    """
    heading = " ".join(heading.translate(_OTHER_BRACKETS).split())
    heading = _KEPT_AS_TEXT.sub("", heading)
    if len(heading) > _LONGEST_HEADING:
        return Channel(heading)
    clock = heading.endswith(("s", "S", "c", "()")) and re.fullmatch(_CLOCK_NAME, heading)
    if clock and (unit := find_unit(clock[1].lower())):
        return Channel(heading if "_" in heading else heading.removesuffix("()"), unit.symbol)
    if match := _BRACKETED.fullmatch(heading):
        name, spelling = match[1].rstrip(" ,_/"), match[2].strip()
        as_written = Channel(name or heading, None if spelling in ("", "-") else spelling)
        if find_unit(spelling):
            return as_written
        # In `Load kN (filtered)` the brackets hold a remark. A shorter word may be a unit.
        if (
            re.fullmatch(r"(?i)avg|raw|[^\W\d_]{4,}", spelling)
            and not re.search(r"[(\[{]", name)
            and not re.match(_OF_SIZE, spelling)
            and (before := parse_heading(name)).unit
        ):
            return Channel(f"{before.name} ({spelling})", before.unit)
        return _unit_within(heading) or as_written
    if "(" in heading or "[" in heading:
        within = _unit_within(heading)
        if within and within.name != heading:
            return within
    if (unit := find_unit(heading)) and _is_unmistakable(unit, ""):
        return Channel(heading, heading)
    for separator in _AFTER_NAME.finditer(heading):
        name, spelling = heading[: separator.start()], heading[separator.end() :]
        if separator[0] in ("/", "-", ".") and find_unit(_AFTER_NAME.split(name)[-1]):
            break  # the rest is the second half of a compound unit, such as N/mm
        unit = find_unit(spelling.replace("_", "/"))
        if name and unit and _is_unmistakable(unit, name):
            if separator[0] in ("-", ".") or "_" in separator[0]:
                return Channel(heading, unit.symbol)
            return Channel(name, spelling)
    return _unit_within(heading) or Channel(heading)


def _unit_within(heading: str) -> Channel | None:
    """Return the channel of a heading that has one unit among other words, or else None."""
    found = []
    for match in _BRACKETS.finditer(heading):
        before, after = heading[: match.start()], heading[match.end() :]
        parts = [part.strip() for part in re.split(r"[,;]", match[1])]
        for part in parts:
            spelling = re.sub(r"(?i)^(?:units?|einheit|in)\b\W*", "", part)
            others = ", ".join(other for other in parts if other != part)
            unit = find_unit(spelling)
            if not unit or any(re.search(_SCALES, text) for text in (after, others)):
                continue
            if not (after or others) or _is_unmistakable(unit, before + after):
                name = f"{before.rstrip(' ,_/')} {f'({others})' if others else ''} {after}"
                found.append(
                    Channel(" ".join(name.split()).replace(" _", "_") or heading, spelling)
                )
    bare = "" if found or _BRACKETED.fullmatch(heading) else _BRACKETS.sub("", heading)
    for word in list(re.finditer(r"[^\s_,;:|]+", bare))[1:-1]:
        unit, after = find_unit(word[0]), bare[word.end() :]
        if (
            not unit
            or re.search(_SCALES, after)
            or re.search(r"(?<![^\W_])[\d.]+[ _]?$", bare[: word.start()])
        ):
            continue  # `Load 50 kN cell` gives a size, not a unit
        words = _QUANTITY_WORDS.get(unit.quantity)
        if unit.symbol in ("MPa", "kN", "microstrain") or (
            words and len(word[0]) > 1 and word[0] != "min" and re.search(words, bare, re.I)
        ):
            found.append(Channel(heading, unit.symbol))
    return found[0] if len(found) == 1 else None


def _is_unmistakable(unit: Unit, name: str) -> bool:
    """Return whether a word after this name can only be that unit, even without brackets."""
    if unit.symbol == "strain":
        return False
    if unit.symbol not in ("N", "g", "Pa", "tf", "V") and unit.quantity != "time":
        return True
    words = _QUANTITY_WORDS.get(unit.quantity)
    return words is not None and re.search(words, name, re.IGNORECASE) is not None


def speaks_of_time(name: str) -> bool:
    """Return whether a column of that name is the time, provided that it rises as one."""
    unit = None if name.lower() in ("h", "min") else find_unit(name)  # a height, a minimum
    return bool(unit.quantity == "time" if unit else re.search(_WITHIN_A_TIME_NAME, name))


def is_simulated(name: str) -> bool:
    """Return whether a heading has the mark that axlegauge gives to simulated data."""
    return name.lower().startswith(("simulated_", "simulated "))


def find_channel(names: Sequence[str], wanted: str, *, field: str = "channel") -> int:
    """Return the index of a channel, given its name or its number from 1.

    Letter case, outer spaces and a trailing unit do not matter, unless they alone tell two apart.
    `field` is the option that a refusal blames.
    """
    for form in (str.strip, _folded, _folded_without_unit):
        found = [index for index, name in enumerate(names) if form(name) == form(wanted)]
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(index + 1) for index in found)
            raise InputError(
                f"Several channels are named {wanted!r}. Give a number: {numbers}.", field=field
            )
    if re.fullmatch(r"[0-9]{1,9}", wanted.strip()) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    listed = ", ".join(f"{number} {name!r}" for number, name in enumerate(names[:50], 1))
    more = ", ..." if len(names) > 50 else ""
    raise InputError(
        f"There is no {field.replace('_', ' ')} {wanted!r}. "
        f"Give a name or a number: {listed}{more}.",
        code="unknown-choice",
        field=field,
    )


def _folded(name: str) -> str:
    return " ".join(name.split()).casefold()


def _folded_without_unit(heading: str) -> str:
    channel = parse_heading(heading)
    if channel.unit and channel.name == heading.strip():
        return _folded(channel.name.rpartition("_")[0] or channel.name)
    return _folded(channel.name)
