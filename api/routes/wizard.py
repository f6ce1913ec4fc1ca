"""The saved calibrations, and the wizard that makes them. Each step answers with its state."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Request, Response
from pydantic import Field

from axlegauge.api.parameters import Cursor, Limit, Name, Strict, TheStore, TheWizard
from axlegauge.api.problems import documented
from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.housing import GaugeSetup, Housing, LoadCellSetup, Setup
from axlegauge.calibration.load_steps import LoadReference
from axlegauge.calibration.points import HotSpot
from axlegauge.calibration.rosettes import Rosette
from axlegauge.daq.station.wizard import LiveCheck, WizardState
from axlegauge.records.db.record import Page

router = APIRouter(prefix="/wizard", tags=["calibration wizard"], responses=documented(409, 422))

Channels = Annotated[list[str], Field(min_length=1, max_length=16)]


class HousingStep(Strict):
    """A channel that is left out stays uncalibrated."""

    housing: Housing
    gauges: tuple[GaugeSetup, ...] = Field(max_length=16)
    load_cells: tuple[LoadCellSetup, ...] = Field((), max_length=16)
    rosettes: tuple[Rosette, ...] = Field((), max_length=5)
    hot_spots: tuple[HotSpot, ...] = Field((), max_length=8)
    keep_readings: bool | None = Field(
        None,
        description="Needed if the housing's serial number, or its name, changes after the zero.",
    )


class ZeroStep(Strict):
    static_load_kn: float = Field(0, description="The load on the whole axle now; 0 if unloaded.")


class RelayShunt(Strict):
    method: Literal["relay"]
    channels: Channels | None = Field(None, description="By default all that have a relay.")


class ResistorOn(Strict):
    """By hand, first: with the resistor clipped across the active gauge."""

    method: Literal["hand-on"]
    channel: str
    resistance_ohm: float


class ResistorOff(Strict):
    """By hand, second: with the resistor taken off, and the load unchanged."""

    method: Literal["hand-off"]


class SkippedShunt(Strict):
    method: Literal["skip"]
    channels: Channels | None = Field(None, description="By default all without a good shunt.")
    reason: Name


class ReferenceStep(Strict):
    reference: LoadReference


class NewPoint(Strict):
    value: float | None = Field(None, description="In the reference's unit; none for a load cell.")


class PointChange(Strict):
    left_out: Name | None = Field(description="The reason, or null to take the point back in.")


class Checks(Strict):
    channels: list[LiveCheck]


@router.get("")
def read_wizard(wizard: TheWizard) -> WizardState:
    """How far the calibration has come, and what it gives so far."""
    return wizard.state()


@router.delete("")
def start_over(wizard: TheWizard) -> WizardState:
    """Throw away the calibration that is under way."""
    wizard.start_over()
    return wizard.state()


@router.put("/housing")
def describe_housing(body: HousingStep, wizard: TheWizard) -> WizardState:
    """Describe the housing and its sensors. Readings that were taken are worked out afresh."""
    stated = dict(body)
    keep_readings = stated.pop("keep_readings")
    wizard.describe(Setup(**stated), keep_readings)
    return wizard.state()


@router.get("/wiring")
def check_wiring(wizard: TheWizard) -> Checks:
    """Each channel's live reading, with a verdict on its wiring. Hold the load still."""
    return Checks(channels=wizard.checks())


@router.post("/zero", responses=documented(503))
def take_zero(body: ZeroStep, wizard: TheWizard) -> WizardState:
    """Read every channel once it has settled, and take that as its zero."""
    wizard.zero(body.static_load_kn)
    return wizard.state()


@router.post("/shunt", responses=documented(503))
def take_shunt(
    body: Annotated[
        RelayShunt | ResistorOn | ResistorOff | SkippedShunt, Body(discriminator="method")
    ],
    wizard: TheWizard,
) -> WizardState:
    """Measure gain and polarity, or skip that on the record.

    `review.shunts` has each channel's outcome. One that is refused blocks the later steps.
    """
    match body:
        case RelayShunt():
            wizard.shunt_by_relay(body.channels)
        case ResistorOn():
            wizard.read_with_resistor(body.channel, body.resistance_ohm)
        case ResistorOff():
            wizard.read_without_resistor()
        case SkippedShunt():
            wizard.skip_shunt(body.channels, body.reason)
    return wizard.state()


@router.put("/load")
def describe_load(body: ReferenceStep, wizard: TheWizard) -> WizardState:
    """Say how the load is known. Once there are points, only its tolerance can change."""
    wizard.measure_load_by(body.reference)
    return wizard.state()


@router.post("/points", responses=documented(503))
def take_point(body: NewPoint, wizard: TheWizard) -> WizardState:
    """Take a point once the readings have settled.

    Heed `review.findings` and `review.limit` before the next step.
    """
    wizard.take_point(body.value)
    return wizard.state()


@router.patch("/points/{number}")
def leave_out_point(number: int, body: PointChange, wizard: TheWizard) -> WizardState:
    """Leave a point out of the fit. It stays in the calibration, with the reason."""
    wizard.leave_out(number, body.left_out)
    return wizard.state()


@router.delete("/points")
def clear_points(wizard: TheWizard) -> WizardState:
    """Throw away the load steps, and keep the zero and the shunts."""
    wizard.clear_points()
    return wizard.state()


@router.post("/save", status_code=201, responses=documented(503))
def save_calibration(wizard: TheWizard, request: Request, response: Response) -> Calibration:
    """Save the calibration for good, and use it for later records."""
    calibration = wizard.save()
    response.headers["Location"] = request.url_for("read_calibration", id=calibration.id).path
    return calibration


saved = APIRouter(prefix="/calibrations", tags=["calibrations"], responses=documented(422))


@saved.get("")
def list_calibrations(store: TheStore, cursor: Cursor, limit: Limit = 100) -> Page[Calibration]:
    """The calibrations, newest first."""
    return store.calibrations.page(cursor, limit)


@saved.get("/{id}", responses=documented(404))
def read_calibration(id: str, store: TheStore) -> Calibration:
    """All that was stated, read and found: what its certificate shows."""
    return store.calibrations.get(id)
