"""The error for input that cannot be used, and the checks that most often raise it."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

# Pasted text brings no-break spaces, and emoji their joiner.
_UNSEEN = str.maketrans("", "", "\u00a0\u2009\u202f\u200d")


@dataclass(frozen=True)
class Field:
    """An option that a message mentions. A command spells it as a flag, a duty file as a key.

    Attributes:
        name: The option as a duty file spells it, such as `static_load`.
        value: The value that the message suggests for it, if any.
    """

    name: str
    value: str | None = None

    def named(self, noun: str) -> str:
        """Return it in words, where `noun` is what such a thing is called: a key or a field."""
        return f"the {noun} “{self.name}”" + (f" = {self.value}" if self.value else "")


MessagePart = str | Field


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and, where there is one, the remedy.

    Args:
        *parts: The message. It is text, with a `Field` wherever it mentions an option.
        code: The kind of refusal, for programs.
        field: The option at fault. By default it is the one that the message mentions, if the
            message mentions only one.

    Attributes:
        code: As given.
        field: The option at fault as a duty file spells it, or None.

    Example:
        >>> from axlegauge.fatigue import Settings
        >>> try:
        ...     Settings(rule="falling-limit")
        ... except InputError as error:
        ...     print(error.field)
        falling_limit
    """

    def __init__(
        self, *parts: MessagePart, code: str = "invalid-input", field: str | None = None
    ) -> None:
        super().__init__(*parts)
        mentioned = {part.name for part in parts if isinstance(part, Field)}
        self.code = code
        self.field = field or (mentioned.pop() if len(mentioned) == 1 else None)

    def __str__(self) -> str:
        return self.worded(lambda field: field.named("option"))

    def worded(self, spell: Callable[[Field], str]) -> str:
        """Return the message, with each option as `spell` writes it."""
        return "".join(spell(part) if isinstance(part, Field) else str(part) for part in self.args)

    def within(self, before: str = "", after: str = "") -> "InputError":
        """Return the same refusal with text around it, such as the name of the file at fault."""
        return InputError(before, *self.args, after, code=self.code, field=self.field)

    def replacing(self, old: str, new: str) -> "InputError":
        """Return the same refusal with `old` replaced, such as a scratch file's path by a name."""
        parts = (part.replace(old, new) if isinstance(part, str) else part for part in self.args)
        return InputError(*parts, code=self.code, field=self.field)


class BusyError(Exception):
    """It cannot be done as things stand. The message says what is in the way."""


def listed_fields(names: Iterable[str], separator: str = ", ") -> list[MessagePart]:
    """Return the parts of a message that mention those options, one after another."""
    parts: list[MessagePart] = []
    for name in names:
        parts += [separator, Field(name)]
    return parts[1:]


def require_between(
    name: str, value: float, low: float, high: float, *, field: str | None = None
) -> None:
    """Refuse a value outside `low` to `high`, or NaN. `name` begins the message."""
    if not low <= value <= high:
        message = f"{name} must be from {low:g} to {high:g}, not {value:g}."
        raise InputError(message, code="out-of-range", field=field)


def require_positive(name: str, value: float, *, field: str | None = None) -> None:
    """Refuse all but a finite number above 0. `name` begins the message."""
    if not 0 < value < math.inf:
        message = f"{name} must be a number above 0, not {value:g}."
        raise InputError(message, code="out-of-range", field=field)


def require_one_of(
    name: str, value: str, choices: Collection[str], *, field: str | None = None
) -> None:
    """Refuse a value that is not among the choices. `name` begins the message."""
    if value not in choices:
        message = f"{name} must be one of {', '.join(choices)}, not {value!r}."
        raise InputError(message, code="unknown-choice", field=field)


def require_text(name: str, text: str, *, optional: bool = False, field: str | None = None) -> None:
    """Refuse all but one short line of text, which may be empty if it is `optional`."""
    if not (optional or text.strip()) or len(text) > 200 or not is_one_line(text):
        message = f"{name} must be one line of {0 if optional else 1} to 200 characters."
        raise InputError(message, field=field)


def is_one_line(text: str) -> bool:
    """Return whether the text holds no line break or other control character."""
    return text.translate(_UNSEEN).isprintable()


def printable(text: str) -> str:
    """Return the text with ? for each character that could steer a terminal or spoil a document."""
    if is_one_line(text.replace("\n", "")):
        return text
    return "".join(c if is_one_line(c) or c == "\n" else "?" for c in text)
