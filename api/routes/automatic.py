"""What the appliance does by itself: a record that waits for its time or trigger, and alarms."""

from fastapi import APIRouter
from pydantic import Field

from axlegauge.api.parameters import Name, Strict, TheHeavyJobs, TheStation
from axlegauge.api.problems import documented
from axlegauge.api.routes.records import NewRecord
from axlegauge.daq.recording.alarms import AlarmState, Limits
from axlegauge.daq.recording.plan import LONGEST_PRE_S, Trigger
from axlegauge.daq.station.schedule import Waiting
from axlegauge.signals.errors import InputError

router = APIRouter(tags=["schedule and alarms"], responses=documented(422))


class NewTrigger(Strict):
    """Starts a record when a channel passes a level, in the unit of its live reading."""

    channel: Name
    above: float | None = None
    below: float | None = None
    pre_s: float = Field(
        2, ge=0, le=LONGEST_PRE_S, description="Seconds to keep from before it fires."
    )
    repeat: bool = Field(False, description="Arm it again after each record.")


class NewSchedule(NewRecord):
    """A record to start later. With a delay and a trigger, the trigger is armed after the delay."""

    start_in_s: float | None = Field(None, ge=0, le=1e8)
    trigger: NewTrigger | None = None


class NewLimits(Strict):
    """The levels at which alarms are raised. One that is null, or left out, is off."""

    stress_mpa: float | None = Field(None, gt=0, description="Of either sign, at any gauge.")
    damage: float | None = Field(None, gt=0, description="The running record's, at any gauge.")
    drift_percent: float | None = Field(
        None, ge=0.5, description="Of stress per kN, either way. It needs a load cell."
    )


@router.put("/schedule", responses=documented(404, 429))
def schedule_record(
    body: NewSchedule, station: TheStation, heavy_jobs: TheHeavyJobs
) -> Waiting | None:
    """Have a record start after a delay or at a level, in place of any that is waiting.

    `GET /status` shows the record that waits.
    """
    if body.start_in_s is None and body.trigger is None:
        raise InputError("Give start_in_s or a trigger.", code="missing-field")
    trigger = Trigger(**body.trigger.model_dump()) if body.trigger else None
    station.schedule_recording(body.plan(station.store, heavy_jobs), body.start_in_s or 0, trigger)
    return station.schedule.waiting()


@router.delete("/schedule", status_code=204)
def cancel_schedule(station: TheStation) -> None:
    """Cancel the record that is waiting. A record that is already running goes on."""
    station.schedule.cancel()


@router.get("/alarms")
def read_alarms(station: TheStation) -> AlarmState:
    """Get the limits, the alarms that stand, and each gauge's drift in stress per kN."""
    return station.alarms.state()


@router.put("/alarms")
def set_alarms(body: NewLimits, station: TheStation) -> AlarmState:
    """Set the limits, which hold whenever a record runs. This is not a safety interlock."""
    station.alarms.set_limits(Limits(**body.model_dump()), station.readout)
    return station.alarms.state()


@router.post("/alarms/acknowledge")
def acknowledge_alarms(station: TheStation) -> AlarmState:
    """Clear the alarms, their pin, and the problem that the status shows."""
    station.acknowledge()
    return station.alarms.state()
