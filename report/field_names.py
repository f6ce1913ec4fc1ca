"""How each face of the product spells an option that a refusal or a finding mentions."""

from dataclasses import replace

from axlegauge.signals.errors import Field

# The options that commands and routes spell otherwise than a duty file does.
_SHORTER = {"distance_km": "distance"}


def field_of(parameter: str) -> str:
    """Return the option that a route's parameter stands for, as a duty file spells it."""
    return next((name for name, short in _SHORTER.items() if short == parameter), parameter)


def as_flag(field: Field) -> str:
    """Return it as the command line has it, such as `--decimal comma`."""
    flag = "--" + _SHORTER.get(field.name, field.name).replace("_", "-")
    return f"{flag} {field.value}" if field.value else flag


def as_key(field: Field) -> str:
    """Return it as a duty file's key."""
    return field.named("key")


def as_form_field(field: Field) -> str:
    """Return it as a route's parameter, or a field of its form."""
    return replace(field, name=_SHORTER.get(field.name, field.name)).named("field")
