"""Small values that the appliance must remember across a restart."""

from contextlib import suppress
from typing import Generic, TypeVar

from pydantic import TypeAdapter

from axlegauge.records.db.connections import Connections
from axlegauge.records.sqlite.checksums import document_in
from axlegauge.records.sqlite.errors import DamagedError

Value = TypeVar("Value")


class Note(Generic[Value]):
    """One value of type `kind`, stored as JSON under a name. The rig's notes are kept apart.

    A damaged one counts as absent. `Store.damage_in_use` reports it.
    """

    def __init__(
        self, connections: Connections, name: str, kind: type[Value], *, simulated: bool
    ) -> None:
        self._connections, self._key = connections, [name, simulated]
        self._kind = TypeAdapter(kind)

    def read(self) -> Value | None:
        with suppress(DamagedError), self._connections.reading() as db:
            for row in db.query("SELECT * FROM notes WHERE name = ? AND simulated = ?", self._key):
                return document_in(row, self._kind, "A setting")
        return None

    def write(self, value: Value | None) -> None:
        """Replace the value. None deletes it."""
        with self._connections.writing(urgent=True) as db:
            db.execute("DELETE FROM notes WHERE name = ? AND simulated = ?", self._key)
            if value is not None:
                document = self._kind.dump_json(value).decode()
                sql = "INSERT INTO notes (name, simulated, document) VALUES (?, ?, ?)"
                db.execute(sql, [*self._key, document])
