"""What a microcontroller prints: `name: value` pairs, and rows behind a serial monitor's stamps."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.model.findings import rows_left_out
from axlegauge.formats.text.dialect import (
    Dialect,
    DialectOptions,
    is_blank,
    is_comment,
    marks_as_simulated,
)
from axlegauge.formats.text.layout import MOST_COLUMNS, Layout, find_layout
from axlegauge.formats.text.row_filter import Messages
from axlegauge.signals.channel import Channel, parse_heading
from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding
from axlegauge.signals.units import find_unit

_LINES_LOOKED_AT = 2000
_FEWEST_READINGS = 3
_MOST_STRAY_READINGS = 10

_CLOCK = r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2}[T ])?[0-9]{1,2}:[0-9]{2}:[0-9]{2}(?:[.:][0-9]{1,9})?"
_STAMP = lazy_pattern(rf"\s{{0,8}}\[?({_CLOCK})\]?(?: ?->| ?>|[:,;])?\s*")
_VALUE = lazy_pattern(
    rf"[:=][ \t]{{0,40}}({_CLOCK}|[-+]?(?:[0-9]{{1,40}}(?:[.,][0-9]{{1,40}})?|\.[0-9]{{1,40}})"
    r"(?:[eE][-+]?[0-9]{1,4})?(?![0-9.]*[0-9])|[-+]?[A-Za-z]{1,20}(?![\w:=]))"
)
_NAME = lazy_pattern(r"[^\W\d][^:=,;|\t]{0,60}")
_UNIT = lazy_pattern(r"[(\[]?((?:[^\W\d]|[°%])[\w/^°%]{0,11})[)\]]?")
_OTHER_UNITS = ("kg", "lb", "lbs", "t", "c", "m", "cm", "ma", "a", "deg")
_PLAIN = Dialect("\t", ".")


class _Pair(NamedTuple):
    name: str
    value: str
    unit: str


class SerialText:
    """Rewrites such lines as cells between tabs, under `channels`.

    A row is whole when it has every name, or when a name comes again, so its pairs may stand on
    one line or on several.

    Args:
        head: The file's first lines.
        options: What the user says about its form.
    """

    def __init__(self, head: Sequence[str], options: DialectOptions) -> None:
        self.findings: list[Finding] = []
        self._messages, self._strays = Messages(), Counter[str]()
        self._row: dict[str, str] = {}
        self._row_stamp = ""
        lines = [_unstamped(line) for line in head[:_LINES_LOOKED_AT]]
        self._stamped = 2 * sum(bool(stamp) for stamp, _ in lines) > sum(
            bool(rest) for _, rest in lines
        )
        self._units = _usual_names([_pairs(rest) for _, rest in lines])
        self._starts = tuple(name + mark for name in self._units for mark in ":=")
        self._layout: Layout | None = None
        if self._units:
            self.format = "text of names with their values"
            channels = [_channel(name, unit) for name, unit in self._units.items()]
        else:
            self.format = "text from a serial monitor"
            self._layout = find_layout([rest for _, rest in lines], True, options)
            self.findings += self._layout.findings
            channels = [one.channel if one.named else Channel("") for one in self._layout.columns]
        self.channels = [Channel("stamp")] * self._stamped + channels

    def rewrite(
        self, batches: Iterable[tuple[list[str], bool]]
    ) -> Iterator[tuple[list[str], bool]]:
        """Yield each batch of lines rewritten, with whether its last line was ended in the file."""
        number, ended = 0, True
        for lines, ended in batches:
            first, number = number + 1, number + len(lines)
            yield [self._rewritten(line, at) for at, line in enumerate(lines, first)], ended
        if self._row and ended:  # or else it was cut short
            yield [self._finish_row()], True
        self.findings += self._messages.findings(number + 1)
        if often := [name for name, count in self._strays.items() if count > _MOST_STRAY_READINGS]:
            self.findings.append(
                rows_left_out(
                    "doubtful",
                    f"The readings of {', '.join(map(repr, often[:5]))} are rare or begin late, "
                    "and were left out.",
                    "If they are a channel, save them in a file of their own.",
                )
            )

    def _rewritten(self, line: str, number: int) -> str:
        stamp, rest = _unstamped(line)
        if is_blank(rest) or is_comment(rest):
            return rest if marks_as_simulated(rest) else ""
        if self._layout:
            if number <= self._layout.first_row or rest in self._layout.preamble:
                return ""
            return "\t".join([stamp] * self._stamped + self._layout.dialect.split(rest))
        pairs = _pairs(rest)
        for pair in pairs:
            if pair.name not in self._units and _is_number(pair.value):
                self._strays[pair.name if len(self._strays) < MOST_COLUMNS else "others"] += 1
        if not (pairs := [pair for pair in pairs if pair.name in self._units]):
            self._messages.add(
                number, rest, suspect=_is_number(rest) or rest.startswith(self._starts)
            )
            return ""
        finished = self._finish_row() if any(pair.name in self._row for pair in pairs) else ""
        self._row_stamp = self._row_stamp if self._row else stamp
        for name, value, unit in pairs:
            if name in self._row:
                raise InputError(f"Line {number} gives {name!r} twice. Give each its own name.")
            if unit and unit != self._units[name]:
                raise InputError(
                    f"Line {number} gives {name!r} in {unit}, but the others in "
                    f"{self._units[name] or 'no unit'}. If the unit changes, split the file there."
                )
            self._row[name] = value
        return finished or (self._finish_row() if len(self._row) == len(self._units) else "")

    def _finish_row(self) -> str:
        row, self._row = self._row, {}
        return "\t".join([self._row_stamp] * self._stamped + [row.get(n, "") for n in self._units])


def _unstamped(line: str) -> tuple[str, str]:
    """Return the time that a monitor put before the line, if any, and the line without it."""
    match = _STAMP.match(line)
    if not match:
        return "", line.strip()
    return re.sub(r"(:[0-9]{2}:[0-9]{2}):", r"\1.", match[1]), line[match.end() :].strip()


def _pairs(line: str) -> list[_Pair]:
    """Return the pairs of a line such as `left: 12.5 kN, right=7`, and none for another line."""
    name, *parts = _VALUE.split(line.lstrip(">"))
    pairs = []
    for at in range(0, len(parts), 2):
        if not _NAME.fullmatch(name := name.strip()):
            return []
        value, after = parts[at : at + 2]
        unit, following = _unit_and_name(after, is_last=at + 2 == len(parts))
        match = _UNIT.fullmatch(unit)
        if unit and not match:
            return []
        pairs.append(_Pair(name, value, match[1] if match else ""))
        name = following
    return [] if name.strip() else pairs


def _unit_and_name(between: str, *, is_last: bool) -> tuple[str, str]:
    """Split the text between a value and the next colon into this unit and the next name."""
    unit, *rest = re.split(r"[,;|\t]", between, maxsplit=1)
    if rest or is_last:
        return unit.strip(), "".join(rest).lstrip(",;|\t ")
    first, _, others = between.strip().partition(" ")
    is_unit = not between.startswith(" ") or find_unit(first) or first.lower() in _OTHER_UNITS
    return (first, others) if others and is_unit else ("", between)


def _is_number(value: str) -> bool:
    return value[-1:].isdigit() and _PLAIN.number(value.replace(",", ".")) is not None


def _usual_names(lines: list[list[_Pair]]) -> dict[str, str]:
    """Return the names that come again and again with a number or a time, and each one's unit."""
    units: dict[str, Counter[str]] = {}
    for pair in (pair for pairs in lines for pair in pairs if pair.value[-1].isdigit()):
        units.setdefault(pair.name, Counter())[pair.unit] += 1
    most = max((one.total() for one in units.values()), default=0)
    late = lines[len(lines) // 2 :]
    if most < 2 or 5 * sum(map(bool, late)) < len(late):
        return {}
    least = max(min(_FEWEST_READINGS, most), most // 50)
    usual = {name: one.most_common(1)[0][0] for name, one in units.items() if one.total() >= least}
    if len(usual) > MOST_COLUMNS:
        raise InputError(f"It has more than {MOST_COLUMNS} names.")
    return usual


def _channel(name: str, unit: str) -> Channel:
    channel = parse_heading(name)
    return Channel(channel.name, unit or channel.unit)
