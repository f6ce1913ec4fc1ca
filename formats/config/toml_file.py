"""TOML files that people write by hand: each mistake is reported with its key."""

from collections.abc import Callable, Sequence
from pathlib import Path
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

from axlegauge.formats.io.errors import file_error
from axlegauge.formats.io.patterns import lazy_pattern
from axlegauge.formats.text.lines import read_lines
from axlegauge.signals.errors import InputError, is_one_line

_MOST_LINES, _MOST_CHARACTERS = 10_000, 1_000_000
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\]|\\.)*+"|'[^']*+')[ \t]*+"""
_DEEP_KEY = lazy_pattern(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{50}}")
_TOO_DEEP = "Its lists or tables are nested far deeper than any setting is. Is it the right file?"

Choice = TypeVar("Choice")


def read_toml(path: Path) -> "Table":
    """Return the top table of a TOML file, in any encoding that text is read in."""
    import tomllib

    lines: list[str] = []
    for more, _ in read_lines(path):
        lines += more.lines
        if len(lines) > _MOST_LINES:
            raise file_error(path, f" has more than {_MOST_LINES} lines. Is it the right file?")
        if sum(map(len, lines)) > _MOST_CHARACTERS:
            raise file_error(path, " has more than a million characters. Is it the right file?")
    # The parser's time and memory grow as the square of the parts of a dotted key.
    for at, line in enumerate(lines, 1):
        if _DEEP_KEY.search(line):
            raise file_error(path, f", line {at}: {_TOO_DEEP}")
    try:
        return Table(tomllib.loads("\n".join(lines)), path, "")
    except RecursionError:
        raise file_error(path, f": {_TOO_DEEP}") from None
    except tomllib.TOMLDecodeError as error:
        _, _, place = str(error).rpartition("(at line ")
        number = place.partition(",")[0]
        shown = (
            f" The line is: {lines[int(number) - 1].strip()[:200]!r}" if number.isdigit() else ""
        )
        raise file_error(path, f" is not valid TOML: {error}.{shown}") from error
    except ValueError as error:  # Python's own limit on a whole number's digits
        raise file_error(path, " has a number with thousands of digits. Correct it.") from error


class Table:
    """A TOML table whose getters check a value, and name the file and the key if it is wrong."""

    def __init__(self, values: dict[str, Any], file: Path, prefix: str) -> None:
        self._values, self._file, self._prefix = values, file, prefix

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def items(self) -> list[tuple[str, Any]]:
        return list(self._values.items())

    def typed(self, key: str, kind: Any) -> Any:
        """Return the value for a dataclass field of that type. Its range is not checked.

        `kind` is float, int, str, bool, list[str], a Literal or Path, perhaps with None. A path
        is relative to the TOML file, and may be written as on Windows.
        """
        kinds = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
        if get_origin(kinds[0]) is Literal:
            return self.choice(key, get_args(kinds[0]))
        if kinds[0] is float:
            return float(
                self._get(
                    key,
                    "a number, with no quotes",
                    lambda v: type(v) in (int, float) and abs(v) < 1e300,
                )
            )
        if get_origin(kinds[0]) is list:
            given = self._get(key, "text, or a list of texts", _is_texts)
            return [given] if isinstance(given, str) else given
        if kinds[0] is int:
            return self._get(
                key, "a whole number, with no quotes", lambda v: type(v) is int and abs(v) < 1e300
            )
        if kinds[0] is Path:
            path = self._file.parent / self.text(key, 1000)
            return path if path.exists() else Path(str(path).replace("\\", "/"))
        if kinds[0] is bool:
            return self._get(key, "true or false", lambda v: type(v) is bool)
        return self.text(key, 1000) if self._values.get(key) != "" else ""

    def path_of(self, key: str) -> str:
        """Return the key with the tables that it is in, such as `road[2].file`."""
        return self._prefix + key

    def mistake(self, key: str, complaint: str) -> InputError:
        """Return the refusal of that key. `complaint` goes on from its name: `is missing`."""
        return file_error(self._file, f": {self.path_of(key)} {complaint}.")

    def allow(self, *keys: str) -> None:
        """Refuse any key but those."""
        for key in self._values:
            if key not in keys:
                raise self.unknown(key, keys)

    def unknown(self, key: str, known: Sequence[str]) -> InputError:
        """Return the refusal of an unknown key, with the known one that was probably meant."""
        import difflib

        close = difflib.get_close_matches(key.lower(), known, 1)
        hint = f"Write {close[0]}" if close else f"The keys here are {', '.join(known)}"
        return self.mistake(key, f"is not a known key. {hint}")

    def number(self, key: str, low: float, high: float) -> float:
        wanted = f"a number from {low:g} to {high:g}"
        return float(self._get(key, wanted, lambda v: type(v) in (int, float) and low <= v <= high))

    def whole(self, key: str, low: int, high: int, noun: str = "a whole number") -> int:
        wanted = f"{noun} from {low} to {high}"
        return int(self._get(key, wanted, lambda v: type(v) is int and low <= v <= high))

    def text(self, key: str, longest: int) -> str:
        def fits(value: Any) -> bool:
            return type(value) is str and 0 < len(value.strip()) <= longest and is_one_line(value)

        text = str(self._get(key, f"text of 1 to {longest} characters, in quotes", fits)).strip()
        if "\ufffd" in text:
            raise self.mistake(key, "has letters that cannot be read. Save the file as UTF-8")
        return text

    def choice(
        self, key: str, choices: Sequence[Choice], show: Callable[[Choice], str] = repr
    ) -> Choice:
        wanted = f"one of {', '.join(map(show, choices))}"
        return choices[choices.index(self._get(key, wanted, lambda v: v in choices))]

    def table(self, key: str) -> "Table":
        found = self._get(key, f"a table headed [{self.path_of(key)}]", lambda v: type(v) is dict)
        return Table(found, self._file, f"{self.path_of(key)}.")

    def tables(self, key: str) -> list["Table"]:
        def fits(value: Any) -> bool:
            return type(value) is list and bool(value) and all(type(v) is dict for v in value)

        heading = ".".join(part.partition("[")[0] for part in self.path_of(key).split("."))
        found = self._get(key, f"one or more tables headed [[{heading}]]", fits)
        return [
            Table(values, self._file, f"{self.path_of(key)}[{number}].")
            for number, values in enumerate(found, 1)
        ]

    def _get(self, key: str, wanted: str, fits: Callable[[Any], bool]) -> Any:
        if key not in self._values:
            raise self.mistake(key, f"is missing. It must be {wanted}")
        value = self._values[key]
        if not fits(value):
            shown = "" if isinstance(value, dict | list) else f", not {_shown(value)}"
            raise self.mistake(key, f"must be {wanted}{shown}")
        return value


def _shown(value: Any) -> str:
    """Return a value for a message. Python refuses to write out a number of any length."""
    return "so large a number" if type(value) is int and abs(value) > 1e300 else repr(value)[:200]


def _is_texts(value: Any) -> bool:
    return isinstance(value, str | list) and all(isinstance(one, str) for one in value)
