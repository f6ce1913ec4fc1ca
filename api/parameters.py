"""Dependencies and parameter types that several routes share.

A parameter annotated `TheStore`, `TheStation` and so on is given the app's own. `TheStation`
answers 409 where nothing samples, as under `axlegauge view`; `AnyStation` is then None.
"""

from dataclasses import fields, is_dataclass
from typing import Annotated, Any, get_args

from fastapi import Depends, Header, Query, Request
from pydantic import BaseModel, ConfigDict, StringConstraints, model_validator

from axlegauge.api.heavy_jobs import HeavyJobs as HeavyJobs
from axlegauge.daq.station.station import Station
from axlegauge.daq.station.wizard import Wizard
from axlegauge.records.db.store import Store
from axlegauge.records.services.rechecking import Rechecker
from axlegauge.signals.errors import BusyError

_PREFER = (
    "`respond-async` asks for 202 and a job. `respond-async, wait=5` asks for that only if the "
    "answer takes longer than 5 s."
)


class Strict(BaseModel):
    """The base of every request model: it refuses unknown fields, NaN and infinity.

    Ignoring a misspelt option would give a default that looks like an answer.
    """

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        """Copy the descriptions of the fields that come from a dataclass of options."""
        for option in (one for base in cls.__bases__ if is_dataclass(base) for one in fields(base)):
            field = cls.model_fields[option.name]
            field.description = field.description or option.metadata.get("description")
        cls.model_rebuild(force=True)


class Flags(Strict):
    """A request model whose fields are a command's options, and may be spelt with dashes.

    Its fields may come from a dataclass of options, as a second base class.
    """

    @model_validator(mode="before")
    @classmethod
    def _spelt_as_flags(cls, given: Any) -> Any:
        """Accept `mean-stress` for `mean_stress`, over the default that was filled in for that."""
        if not isinstance(given, dict):  # which pydantic goes on to refuse
            return given
        keys = sorted(given, key=lambda key: "-" in key)
        values = {key.replace("-", "_"): given[key] for key in keys}
        for name, value in values.items():  # only under its own name is a list known to be one
            field = cls.model_fields.get(name)
            if field and isinstance(value, str) and list[str] in get_args(field.annotation):
                values[name] = [value]
        return values


async def _store(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


async def _any_station(request: Request) -> Station | None:
    station: Station | None = request.app.state.station
    return station


async def _station(request: Request) -> Station:
    if not (station := await _any_station(request)):
        raise BusyError("This service only shows a store, and samples nothing. Use the appliance.")
    return station


async def _wizard(request: Request) -> Wizard:
    await _station(request)
    wizard: Wizard = request.app.state.wizard
    return wizard


async def _heavy_jobs(
    request: Request, _: Annotated[str, Header(alias="Prefer", description=_PREFER)] = ""
) -> HeavyJobs:
    """The header is named here for the routes' description. `JobRequests` acts on it."""
    jobs: HeavyJobs = request.app.state.heavy_jobs
    return jobs


async def _rechecker(request: Request) -> Rechecker:
    rechecker: Rechecker = request.app.state.rechecker
    return rechecker


async def _cursor(
    cursor: Annotated[
        str | None, Query(pattern=r"^[0-9]{1,18}$", description="`next` from the page before.")
    ] = None,
) -> int | None:
    return None if cursor is None else int(cursor)


TheStore = Annotated[Store, Depends(_store)]
AnyStation = Annotated[Station | None, Depends(_any_station)]
TheStation = Annotated[Station, Depends(_station)]
TheWizard = Annotated[Wizard, Depends(_wizard)]
TheHeavyJobs = Annotated[HeavyJobs, Depends(_heavy_jobs)]
TheRechecker = Annotated[Rechecker, Depends(_rechecker)]
Cursor = Annotated[int | None, Depends(_cursor)]
Limit = Annotated[int, Query(ge=1, le=1000, description="The most items on a page.")]
Note = Annotated[str, StringConstraints(strip_whitespace=True, max_length=500)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
