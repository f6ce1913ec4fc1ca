"""Small values that the appliance must remember across a restart."""

from typing import Generic, TypeVar

from pydantic import TypeAdapter

from axlegauge.records.db.connections import Connections

Value = TypeVar("Value")


class Note(Generic[Value]):
    """One value of type `kind`, stored as JSON under a name. The rig's notes are kept apart."""

    def __init__(
        self, connections: Connections, name: str, kind: type[Value], *, simulated: bool
    ) -> None:
        self._connections, self._key = connections, [name, simulated]
        self._kind = TypeAdapter(kind)

    def read(self) -> Value | None:
        with self._connections.reading() as db:
            sql = "SELECT document FROM notes WHERE name = ? AND simulated = ?"
            row = db.execute(sql, self._key).fetchone()
        return self._kind.validate_json(row[0]) if row else None

    def write(self, value: Value | None) -> None:
        """Replace the value. None deletes it."""
        with self._connections.writing() as db:
            db.execute("DELETE FROM notes WHERE name = ? AND simulated = ?", self._key)
            if value is not None:
                document = self._kind.dump_json(value).decode()
                db.execute("INSERT INTO notes VALUES (?, ?, ?)", [*self._key, document])
