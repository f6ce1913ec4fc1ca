"""The headings of a table of cycles: telling them from a history's, and what each one gives."""

import re
from collections.abc import Sequence

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.source import Column
from axlegauge.signals.errors import InputError
from axlegauge.signals.units import find_unit

HOW_TO_HEAD_CYCLES = "Head its columns amplitude, mean and count; or maximum, minimum and count."

_SYMBOL = r"(?:s|σ|sigma|f) ?"
_COUNTS = lazy_pattern(
    r"n_?i?|counts?|cycle|.*cycles|cycles?[ _](?:counts?|n)|repeats|repetitions|occurrences|anzahl|"
    r".*цикл.*",
    re.IGNORECASE,
)
COUNT_WORDS = lazy_pattern(r"(?i)cycles|(?<![a-z])count(?![a-z])|occurrences|reversals|циклов")
_SCALED = lazy_pattern(
    r"(?i)\d|[³⁶%‰]|/|(?<![a-z])(?:per|half|[km]cycles|thousands?|millions?|reversals|log|lg)"
    r"(?![a-z])|тыс|млн"
)
_SIZE_WORDS = lazy_pattern(r"(?<![a-z])(?:range|amp|max|peak)|^from\b|ампл|размах", re.IGNORECASE)
_LEVELS = [
    lazy_pattern(rf"(?i)(?<![a-z])(?:{w})(?![a-z])") for w in ("amp|amplitude|range", "mean")
]
_FILLERS = lazy_pattern(r"\b(?:simulated|stress|load|force|strain|value)\b", re.IGNORECASE)
# Tried in this order, on a heading without its unit and without the fillers.
_ROLES = {
    "ignored": r"level|step|block|no|nr|n/n|damage|.*equivalent.*|.*σeq.*",
    "count per block": r".*(per |/ ?)block",
    "ratio": r"r|(r[ -])?ratio( r)?",
    "range from": r"range (from|lo|low)",
    "range to": r"range (to|hi|high)",
    "max amplitude": r"max(imum)? amp(l|litude)?",
    "amplitude": rf"(ave |average |avg )?(amp(l|litude)?|alternating|амплитуда)( {_SYMBOL}a)?|"
    rf"{_SYMBOL}a",
    "range": r"range|размах|(δ|delta ?)(s|σ|sigma|f)",
    "mean": rf"(ave |average |avg )?(mean|среднее)( {_SYMBOL}m)?|{_SYMBOL}m",
    "maximum": rf"max(imum)?( peak)?|peak|to|{_SYMBOL}max",
    "minimum": rf"min(imum)?( valley)?|valley|from|{_SYMBOL}min",
}


def are_cycle_columns(columns: Sequence[Column]) -> bool:
    """Return whether the headings, of a file with no time column, are those of counted cycles."""
    names, roles = [column.channel.name for column in columns], set(map(_role_of, columns))
    sized = any(map(_SIZE_WORDS.search, names)) or bool(roles & {"amplitude", "range", "maximum"})
    # An amplitude beside a mean is no history, whatever the count is called.
    levels = all(any(map(words.search, names)) for words in _LEVELS)
    levels |= {"amplitude", "mean"} <= roles
    return levels or (sized and any(map(is_count, columns)))


def roles_of(columns: Sequence[Column]) -> tuple[dict[str, int], list[Column]]:
    """Return the column of each role, such as `amplitude` or `count`, and the unknown columns."""
    roles, unknown = dict[str, int](), []
    for at, column in enumerate(columns):
        name, role = column.channel.name, _role_of(column)
        if re.search(r"(?i)cumul|exceed|failure", name):
            raise InputError(
                f"{name!r} is not the number of cycles at each level. {HOW_TO_HEAD_CYCLES}"
            )
        if not role and is_count(column):
            require_plain_count(column)
            role = "count"
        if role in roles:
            raise InputError(
                f"Both {columns[roles[role]].channel.name!r} and {name!r} give the {role}. Keep "
                "one."
            )
        if role and role != "ignored":
            roles[role] = at
        elif not role and column.content != "nothing":
            unknown.append(column)
    if "count" not in roles and "count per block" in roles:
        roles["count"] = roles["count per block"]
    return roles, unknown


def require_plain_count(column: Column) -> None:
    """Refuse a column of cycles that is scaled, such as `cycles/km` or `cycles (1000)`."""
    name, unit = column.channel.name, column.channel.unit
    heading = f"{name} ({unit})" if unit and unit not in ("1", name) else name
    if _SCALED.search(heading):
        raise InputError(
            f"{heading!r} is not a plain number of cycles. Write whole cycles out in full, under "
            "the heading cycles."
        )


def gives_sizes(columns: Sequence[Column]) -> bool:
    """Return whether a column is headed as the amplitude or the range of cycles."""
    return any(_role_of(column) in ("amplitude", "range", "range from") for column in columns)


def is_count(column: Column) -> bool:
    """Return whether the column is headed as a number of cycles."""
    name, unit = column.channel.name, (column.channel.unit or "").lower()
    return bool(_COUNTS.fullmatch(name) or COUNT_WORDS.search(name)) or "cycles" in unit


def _role_of(column: Column) -> str | None:
    words = column.channel.name.replace("_", " ").replace(".", " ").split()
    if column.channel.unit and words[1:] and find_unit(words[-1]) and words[-1].lower() != "strain":
        words.pop()
    bare = " ".join(_FILLERS.sub("", " ".join(words)).lower().split())
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, bare)), None)
