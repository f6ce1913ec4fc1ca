"""How an option is declared once, for every face of the product.

A field made by `option` is a flag of the commands, a parameter of the routes, a key of a duty file
and, through `GET /api/v1/options`, a field of the pages' forms.

None stands for an option that was not given. Classes of options are not frozen, because the routes'
models inherit from them.
"""

from collections.abc import Mapping
from dataclasses import field, fields
from typing import Any, Literal, NamedTuple

# The parts of a form. The first four are those of a rating, and the rest those of an upload.
# An option of the section `none` has no field of its own.
Section = Literal["main", "method", "cleaning", "curve", "dialect", "signal", "conversion", "none"]


class Declaration(NamedTuple):
    """All that the commands, routes and pages need to know of an option, besides its name and type.

    Attributes:
        metavar: What stands for its value in a command's help. It is empty for a switch.
        help: A sentence or two on it. The faces add the unit, the choices and the default.
        label: Its name on a page. By default that is made from its own name.
        unit: The unit of its value.
        choices: The values to choose from, each with its label on a page.
        default: What holds if it is given nowhere, to be shown. It is applied where it is used.
        fills: The field that takes its value, such as one of `Settings`, if that has another name.
        section: The part of a form in which it stands.
        signed: Whether it may be negative, so that a tablet's keypad needs a key for the sign.
        zero_is_off: Whether 0 switches it off, also where a record or a duty has it on.
        of_measurement: Whether it concerns the measurement rather than the rating, so that a bench
            test may have its own.
    """

    metavar: str
    help: str
    label: str | None = None
    unit: str | None = None
    choices: Mapping[str, str] | None = None
    default: str | float | None = None
    fills: str | None = None
    section: Section = "method"
    signed: bool = False
    zero_is_off: bool = False
    of_measurement: bool = False

    @property
    def hint(self) -> str:
        """The help as it stands under a form's field, which shows the unit and choices itself."""
        return f"{self.help} 0 is off.".strip() if self.zero_is_off else self.help

    @property
    def description(self) -> str:
        """The whole help, for a flag or a route's parameter."""
        words = [self.hint or f"{self.label}."]
        if self.unit:
            words.append(f"In {self.unit}.")
        if self.choices:
            names = [name + " (the default)" * (name == self.default) for name in self.choices]
            words.append(f"One of {either(*names)}.")
        elif self.default is not None:
            shown = self.default if isinstance(self.default, str) else f"{self.default:g}"
            words.append(f"By default {shown}.")
        return " ".join(words)


def either(*names: str) -> str:
    """Return the names as a choice in words, such as `a, b or c`."""
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def option(metavar: str, help: str, **more: Any) -> Any:
    """Declare a field of a class of options. The arguments are those of `Declaration`."""
    declared = Declaration(metavar, help, **more)
    return field(default=None, metadata={"declared": declared, "description": declared.description})


def declarations(kind: type[Any]) -> dict[str, Declaration]:
    """Return the declaration of each option in a class of options, by the option's name."""
    return {one.name: one.metadata["declared"] for one in fields(kind) if one.metadata}


def given(options: object, kind: type[Any]) -> dict[str, Any]:
    """Return the values that were given, of those options which the class `kind` declares."""
    values = {one.name: getattr(options, one.name) for one in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def filled(options: object, kind: type[Any]) -> dict[str, Any]:
    """Return what `given` does, but with each value under the name of the field that it fills."""
    declared = declarations(kind)
    return {
        declared[name].fills or name: None if declared[name].zero_is_off and value == 0 else value
        for name, value in given(options, kind).items()
    }
