"""One record's rows of derived data, as dataclasses and arrays, under the stamp that they need."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple, fields
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from pydantic import ConfigDict, TypeAdapter
from pydantic_core import to_json

from axlegauge.fatigue.damage.settings import Method, Settings
from axlegauge.records.db.derived import Arrays, Derived, Get, packed

Value = TypeVar("Value")

_WHAT_COUNTS = ("signals", "fatigue", "calibration", "records")


def _program() -> str:
    """Return a digest of the code that derives, so that no other release's results are used.

    A number that was raised by hand could be forgotten. It is taken on import, because the files
    may be replaced under a running service.
    """
    digest, top = hashlib.sha256(np.__version__.encode()), Path(__file__).resolve().parents[2]
    for folder in _WHAT_COUNTS:
        sources = sorted((top / folder).rglob("*.py")) or sorted((top / folder).rglob("*.pyc"))
        for path in sources:
            digest.update(path.read_bytes())
    return digest.hexdigest()


PROGRAM = _program()


def _digest_of(*values: object) -> str:
    return hashlib.sha256(to_json(values)).hexdigest()


def rating_of(settings: Settings) -> str:
    """Return a digest of all in a channel's settings that its cycles' damage depends on."""
    method = [one.name for one in fields(Method) if one.name not in ("accept", "target_km")]
    names = [*method, "uncertainty_percent", "is_on_default_curve"]
    values = [*(getattr(settings, name) for name in names), *astuple(settings.stated_curve)]
    # A value that was given as 2 comes back from the store as 2.0.
    return _digest_of([float(one) if isinstance(one, int) else one for one in values])


def as_arrays(kind: type, value: object) -> Arrays:
    """Return a dataclass as arrays that can be kept."""
    return {"json": np.frombuffer(_adapter(kind).dump_json([value]), np.uint8)}


def from_arrays(kind: type[Value], arrays: Arrays) -> Value:
    """Return the dataclass that `as_arrays` was given."""
    value: Value = _adapter(cast(type, kind)).validate_json(arrays["json"].tobytes())[0]
    return value


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(list[kind], config=ConfigDict(ser_json_inf_nan="constants"))


class KeptRows:
    """The rows of one record. `sources` is all that they follow from, but for its samples.

    A row's `about` is anything else that it alone follows from. A row that was too large to keep
    reads as no arrays at all, so that it is not taken for lost and made again and again.
    """

    def __init__(self, derived: Derived, record_id: str, sources: object) -> None:
        self._derived, self._id = derived, record_id
        self._stamp = _digest_of(PROGRAM, sources)

    @contextmanager
    def reading(self) -> Iterator[Get]:
        """Give a function from a row's name, `about` and part to its arrays, or else None."""
        with self._derived.reading(self._id) as get:
            yield lambda name, about, part: get(name, self._stamp + about, part)

    def get(self, name: str, about: str = "") -> Arrays | None:
        with self.reading() as get:
            return get(name, about, 0)

    def put(self, name: str, about: str, arrays: Arrays, most_bytes: float) -> bool:
        """Keep the arrays unless they take more than so much. Return whether they were kept."""
        fits = len(data := packed(arrays)) <= most_bytes
        return self.put_packed(name, about, data if fits else packed({})) and fits

    def put_packed(self, name: str, about: str, data: bytes, part: int = 0) -> bool:
        return self._derived.put(self._id, name, self._stamp + about, data, part)

    def drop(self, prefix: str = "") -> None:
        self._derived.drop(self._id, prefix)

    def room(self) -> int:
        return self._derived.room(self._id)
