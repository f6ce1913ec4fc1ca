"""What the appliance must remember across a restart. The rig's notes are kept apart."""

from typing import Generic, TypeVar

from pydantic import TypeAdapter

from axlegauge.records.db.connections import Connections

Kept = TypeVar("Kept")


class Note(Generic[Kept]):
    def __init__(
        self, connections: Connections, name: str, kind: type[Kept], *, simulated: bool
    ) -> None:
        self._connections, self._key = connections, [name, simulated]
        self._kind = TypeAdapter(kind)

    def read(self) -> Kept | None:
        with self._connections.reading() as db:
            sql = "SELECT document FROM notes WHERE name = ? AND simulated = ?"
            row = db.execute(sql, self._key).fetchone()
        return self._kind.validate_json(row[0]) if row else None

    def write(self, value: Kept | None) -> None:
        with self._connections.writing() as db:
            db.execute("DELETE FROM notes WHERE name = ? AND simulated = ?", self._key)
            if value is not None:
                document = self._kind.dump_json(value).decode()
                db.execute("INSERT INTO notes VALUES (?, ?, ?)", [*self._key, document])
