"""The saved calibrations, and the wizard's draft. The rig's and real gauges' are kept apart."""

import uuid
from dataclasses import replace

from pydantic import TypeAdapter
from sqlite_utils import Database

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.draft import Draft
from axlegauge.calibration.housing import Housing
from axlegauge.records.db.connections import Connections
from axlegauge.records.db.machine import Machine
from axlegauge.records.db.record import Page
from axlegauge.records.db.tables import LAST_KEY, Row, find, page_of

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
        with self._connections.writing() as db:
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

        It is never used for this appliance's own gauges.
        """
        with self._connections.writing() as db:
            sql = "SELECT 1 FROM calibrations WHERE id = ?"
            if is_new := not db.execute(sql, [calibration.id]).fetchone():
                _insert(db, calibration, pulled=True)
        return is_new

    def get(self, calibration_id: str) -> Calibration:
        with self._connections.reading() as db:
            return _calibration(find(db, "calibration", calibration_id))

    def latest(self, *, simulated: bool, of: Housing | None = None) -> Calibration | None:
        """Return the newest calibration made on this appliance, of any housing or `of` one."""
        sql = (
            "SELECT * FROM calibrations WHERE simulated = ? AND identity = ifnull(?, identity) "
            "AND NOT pulled ORDER BY key DESC LIMIT 1"
        )
        with self._connections.reading() as db:
            rows = db.query(sql, [simulated, of.identity if of else None])
            return next(map(_calibration, rows), None)

    def page(self, cursor: int | None = None, limit: int = 50) -> Page[Calibration]:
        """Return a page of calibrations, the newest first."""
        with self._connections.reading() as db:
            sql = "SELECT * FROM calibrations WHERE key < ? ORDER BY key DESC LIMIT ?"
            return page_of(db.query(sql, [cursor or LAST_KEY, limit + 1]), limit, _calibration)

    def draft(self, *, simulated: bool) -> Draft | None:
        """Return the wizard's unfinished calibration, if there is one."""
        with self._connections.reading() as db:
            sql = "SELECT document FROM drafts WHERE simulated = ?"
            row = db.execute(sql, [simulated]).fetchone()
        return _DRAFT.validate_json(row[0]) if row else None

    def keep_draft(self, draft: Draft, *, simulated: bool) -> None:
        """Store the wizard's progress, so that it survives a restart."""
        with self._connections.writing() as db:
            sql = "INSERT OR REPLACE INTO drafts (simulated, document) VALUES (?, ?)"
            db.execute(sql, [simulated, _DRAFT.dump_json(draft).decode()])


def _insert(db: Database, saved: Calibration, *, pulled: bool) -> None:
    housing, document = saved.setup.housing, _CALIBRATION.dump_json(saved).decode()
    name = ", ".join(filter(None, [housing.name, housing.serial]))
    db.execute(
        "INSERT INTO calibrations (id, simulated, housing, identity, document, pulled) "
        "VALUES (?, ?, ?, ?, ?, ?)",
        [saved.id, saved.simulated, name, housing.identity, document, pulled],
    )


def _calibration(row: Row) -> Calibration:
    return _CALIBRATION.validate_json(row["document"])
