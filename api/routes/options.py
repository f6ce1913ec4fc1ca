"""`analyze`'s options as data, from which the pages build their forms."""

from dataclasses import dataclass
from typing import Literal, get_args, get_type_hints

from fastapi import APIRouter

from axlegauge.fatigue.damage.rules import RULES
from axlegauge.jobs.declaration import Section, declarations
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions

router = APIRouter(tags=["records"])


@dataclass(frozen=True)
class OptionChoice:
    """A value of an option. `needs` names an option that must be given with it."""

    value: str
    label: str
    needs: str | None


@dataclass(frozen=True, kw_only=True)
class OptionDescription:
    """An option. `name` is the parameter, and `fills` is its name in a result's `settings`.

    `default` holds where neither the request nor the record gives a value. `section` is the part of
    a form in which it stands, and `signed` says whether it may be negative.
    """

    name: str
    kind: Literal["number", "switch", "choice", "text"]
    label: str
    unit: str | None
    help: str
    choices: list[OptionChoice]
    default: str | float | None
    fills: str
    section: Section
    signed: bool


@dataclass(frozen=True)
class OptionList:
    items: list[OptionDescription]


@router.get("/options")
def list_options() -> OptionList:
    """The options of a rating and of an upload, with all that a form needs to offer them."""
    kinds = (FileOptions, SignalOptions, RatingOptions)
    return OptionList([one for kind in kinds for one in _described(kind)])


def _described(kind: type) -> list[OptionDescription]:
    types = {name: set(get_args(hint)) for name, hint in get_type_hints(kind).items()}
    return [
        OptionDescription(
            name=name,
            kind="choice" if declared.choices else _kind_of(types[name]),
            label=declared.label or name.replace("_", " ").capitalize(),
            unit=declared.unit,
            help=declared.hint,
            choices=[
                OptionChoice(value, label, RULES[value].needs if name == "rule" else None)
                for value, label in (declared.choices or {}).items()
            ],
            default=declared.default,
            fills=declared.fills or name,
            section=declared.section,
            signed=declared.signed,
        )
        for name, declared in declarations(kind).items()
    ]


def _kind_of(types: set[type]) -> Literal["number", "switch", "text"]:
    return "switch" if bool in types else "number" if types & {int, float} else "text"
