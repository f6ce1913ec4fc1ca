"""The saved calibrations, and the wizard's draft. The rig's and real gauges' are kept apart."""

import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import isclose

import numpy as np
from pydantic import TypeAdapter
from sqlite_utils import Database

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.channel import ChannelCalibration
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.housing import GaugeSetup, Housing
from axlegauge.calibration.line import fit_line
from axlegauge.calibration.shunts import check_shunt
from axlegauge.fatigue.curves.materials import folded
from axlegauge.records.db.connections import Connections
from axlegauge.records.db.machine import Machine
from axlegauge.records.db.record import Page
from axlegauge.records.db.tables import (
    NotFoundError,
    Row,
    find,
    find_as_it_is,
    newest_first,
    page_of,
)
from axlegauge.records.sqlite.checksums import COLUMN, document_in, is_sound, legible
from axlegauge.records.sqlite.errors import DamagedError, damaged
from axlegauge.signals.errors import is_one_line

_CALIBRATION = TypeAdapter(Calibration)
_DRAFT = TypeAdapter(Draft)


class Calibrations:
    """The store's calibrations. A saved one never changes, so records can refer to it."""

    def __init__(self, connections: Connections, machine: Machine) -> None:
        self._connections, self._machine = connections, machine

    def save(self, calibration: Calibration, *, ends_draft: bool = False) -> Calibration:
        """Store a calibration, and return it with its new id, version and date.

        With `ends_draft` the wizard's draft is deleted in the same transaction.
        """
        with self._connections.writing(urgent=True) as db:
            (last,) = db.execute("SELECT ifnull(max(key), 0) FROM calibrations").fetchone()
            at, by = self._machine.date()
            saved = replace(
                calibration, id=str(uuid.uuid4()), version=last + 1, created_at=at, dated_by=by
            )
            _insert(db, saved, pulled=False)
            if ends_draft:
                db.execute("DELETE FROM drafts WHERE simulated = ?", [saved.simulated])
        return saved

    def save_pulled(self, calibration: Calibration) -> bool:
        """Store a calibration pulled from another appliance, and return whether it is new.

        It is never used for this appliance's own gauges. It replaces a copy that is damaged.
        """
        with self._connections.writing() as db:
            sql = "SELECT * FROM calibrations WHERE id = ?"
            row = next(db.query(sql, [calibration.id]), None)
            if is_new := not (row and _or_none(row)):
                _insert(db, calibration, pulled=True, key=row["key"] if row else None)
        return is_new

    def get(self, calibration_id: str) -> Calibration:
        with self._connections.reading() as db:
            return _calibration(find(db, "calibration", calibration_id))

    def latest(self, *, simulated: bool, of: Housing | None = None) -> Calibration | None:
        """Return the newest calibration made on this appliance, of any housing or `of` one.

        It is None if a damaged one may be that newest. An older one must not take its place.
        """
        with self._connections.reading() as db:
            for row in newest_first(db, "calibrations"):
                if row and is_stand_in(row):
                    continue
                if not (row and is_sound(row)):
                    break
                is_own = not row["pulled"] and row["simulated"] == simulated
                if is_own and (of is None or row["identity"] == of.identity):
                    return _or_none(row)
        return None

    def page(self, cursor: int | None = None, limit: int = 50) -> Page[Calibration]:
        """Return a page of calibrations, the newest first."""
        with self._connections.reading() as db:
            return page_of(newest_first(db, "calibrations", cursor), limit, _calibration)

    def draft(self, *, simulated: bool) -> Draft | None:
        """Return the wizard's unfinished calibration, if there is one and it is not damaged."""
        with suppress(DamagedError), self._connections.reading() as db:
            for row in db.query("SELECT * FROM drafts WHERE simulated = ?", [simulated]):
                return document_in(row, _DRAFT, "The wizard's draft")
        return None

    def keep_draft(self, draft: Draft, *, simulated: bool) -> None:
        """Store the wizard's progress, so that it survives a restart."""
        with self._connections.writing() as db:
            sql = "INSERT OR REPLACE INTO drafts (simulated, document) VALUES (?, ?)"
            db.execute(sql, [simulated, _DRAFT.dump_json(draft).decode()])


def add_stand_in(db: Database, calibration_id: str) -> None:
    """Give a calibration that is lost an empty row, so that its records can still be stored."""
    db.execute(
        "INSERT OR IGNORE INTO calibrations (id, simulated, housing, identity, document, pulled) "
        "VALUES (?, 0, '', '', '', 1)",
        [calibration_id],
    )


def is_stand_in(row: Row) -> bool:
    return bool(row["document"] == "" and row["identity"] == "")


def housing_of(
    db: Database, simulated: bool, calibration_id: str | None, given: str | None
) -> tuple[str, str] | None:
    """Return the name and id of a record's housing: the one it was given, or its calibration's.

    A simulated record is never of the same housing as a real one. It is None if the record has no
    housing, or if damage leaves that in doubt.
    """
    row, named = None, None
    with suppress(sqlite3.DatabaseError, NotFoundError):
        if given:
            named = given, folded(given)
            sql = "SELECT id, housing, identity FROM calibrations WHERE simulated = ? "
            known = db.execute(f"{sql} ORDER BY key DESC", [simulated])
            matches = (one for one in known if folded(given) in (folded(str(one[1])), one[2]))
            calibration_id = next(matches, [None])[0]
        row = find_as_it_is(db, "calibration", calibration_id) if calibration_id else None
    if not (named := _housing_in(row) if row else named):
        return None
    return named[0], str(uuid.uuid5(uuid.NAMESPACE_OID, f"{int(simulated)} {named[1]}"))


def _housing_in(row: Row) -> tuple[str, str] | None:
    """Return a calibration's housing and its identity. A damaged row has them twice, to compare."""
    named = row["housing"], row["identity"]
    if not is_sound(row):
        with suppress(ValueError, TypeError, LookupError, ArithmeticError):
            housing = _CALIBRATION.validate_json(row["document"]).setup.housing
            return (_name_of(housing), housing.identity) if housing.identity == named[1] else None
    is_legible = all(isinstance(one, str) and one and is_one_line(one) for one in named)
    return named if is_legible else None


def _name_of(housing: Housing) -> str:
    return ", ".join(filter(None, [housing.name, housing.serial]))


def _insert(db: Database, saved: Calibration, *, pulled: bool, key: int | None = None) -> None:
    housing, document = saved.setup.housing, _CALIBRATION.dump_json(saved).decode()
    db.execute(
        "INSERT OR REPLACE INTO calibrations (key, id, simulated, housing, identity, document, "
        "pulled) VALUES (?, ?, ?, ?, ?, ?, ?)",
        [key, saved.id, saved.simulated, _name_of(housing), housing.identity, document, pulled],
    )


def _calibration(row: Row) -> Calibration:
    what = f"The calibration {legible(row['id'])}"
    found = document_in(row, _CALIBRATION, what)
    # An appliance of an earlier release may have sent one that was damaged there.
    is_vouched_for = row[COLUMN] is not None and not (row["predates_checksums"] or row["pulled"])
    if found.id != row["id"] or not (is_vouched_for or _follows_from_its_readings(found)):
        raise damaged(what, "Its values no longer follow from its own readings. Restore a backup.")
    return found


def _or_none(row: Row) -> Calibration | None:
    try:
        return _calibration(row)
    except DamagedError:
        return None


def _follows_from_its_readings(calibration: Calibration) -> bool:
    """Return whether each channel's conversion still follows from its setup, shunt and points.

    A calibration has most of its values twice: as they were stated or read, and as they were used.
    What it has only once, such as the zero of one without load steps, cannot be verified.
    """
    channels = calibration.channels
    if [one.name for one in channels] != list(calibration.setup.sensors):
        return False
    if len({one.static_load_kn for one in channels}) > 1:
        return False
    try:
        return all(agrees for one in channels for agrees in _comparisons(calibration, one))
    except (LookupError, ValueError, ArithmeticError):  # as for a name that has changed
        return False


def _comparisons(calibration: Calibration, channel: ChannelCalibration) -> Iterator[bool]:
    """Yield, for each of a channel's values that is there twice, whether the two agree."""
    name, review = channel.name, calibration.review
    stated = calibration.setup.sensors[name]
    gain = {one.name: one.gain for one in review.shunts}[name]
    if channel.shunt:
        again = check_shunt(name, channel.shunt, stated.resistance_ohm, channel.front_end)
        yield _are_alike(again.gain, gain)
    else:
        yield gain is None
    if not isinstance(stated, GaugeSetup):
        yield {**vars(channel.load_cell or channel), "name": name} == vars(stated)
        return
    reviewed = {one.name: one for one in review.gauges}[name]
    coefficient = reviewed.coefficient_mpa_per_kn
    gauge = replace(stated.on(calibration.setup.housing), coefficient_mpa_per_kn=coefficient)
    yield channel.gauge == gauge
    counts = np.array([point.readings[name].counts for point in calibration.points])
    stress_mpa = replace(channel, static_load_kn=0.0).derive("stress", counts)
    stress_mpa = stress_mpa / gauge.hot_spot_factor
    for step, again_mpa in zip(review.steps, stress_mpa.tolist(), strict=True):
        yield _are_alike(step.stress_mpa[name], again_mpa)
    if reviewed.source == "load-steps":
        used = np.array([step.left_out is None for step in review.steps])
        load_kn = np.array([step.axle_load_kn for step in review.steps])
        yield _are_alike(coefficient, fit_line(load_kn[used], stress_mpa[used]).slope)
    elif reviewed.source == "typed":
        yield coefficient == stated.coefficient_mpa_per_kn


def _are_alike(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and isclose(one, other, abs_tol=1e-9)
