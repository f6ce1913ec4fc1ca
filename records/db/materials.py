"""The materials that an appliance knows: the built-in ones, and its users' own."""

from pydantic import TypeAdapter

from axlegauge.fatigue.curves.materials import BUILT_IN, Material, find_material, folded
from axlegauge.records.db.connections import Connections
from axlegauge.records.db.tables import NEVER_SOUND, NotFoundError, Row
from axlegauge.records.sqlite.checksums import document_in
from axlegauge.records.sqlite.errors import DamagedError, damaged
from axlegauge.records.sqlite.scanning import readable_rows
from axlegauge.signals.errors import InputError

_MATERIAL = TypeAdapter(Material)


class Materials:
    """The store's materials, found by name.

    Changing one changes no stored result: a record keeps the curve that it was rated by.
    """

    def __init__(self, connections: Connections) -> None:
        self._connections = connections

    def all(self) -> list[Material]:
        """Return the built-in materials, and then the users' sound ones by name."""
        return [*BUILT_IN, *self._stored()[0]]

    def count_damaged(self) -> int:
        return len(self._stored()[1])

    def get(self, name: str) -> Material:
        found, spoilt = self._stored()
        is_sound = any(folded(one.name) == folded(name) for one in (*BUILT_IN, *found))
        # Also where a weld class has that name, which the damaged one took the place of.
        if not is_sound and any(_may_be(row, name) for row in spoilt):
            raise damaged(f"The material {name}", "Save it again.")
        return find_material(name, [*BUILT_IN, *found])

    def save(self, material: Material) -> None:
        _refuse_built_in(material.name)
        with self._connections.writing() as db:
            sql = "INSERT OR REPLACE INTO materials (name, document) VALUES (?, ?)"
            db.execute(sql, [folded(material.name), _MATERIAL.dump_json(material).decode()])

    def delete(self, name: str) -> None:
        _refuse_built_in(name)
        with self._connections.writing(urgent=True) as db:
            if not db.execute("DELETE FROM materials WHERE name = ?", [folded(name)]).rowcount:
                raise NotFoundError(f"There is no material named {name!r}.")

    def _stored(self) -> tuple[list[Material], list[Row]]:
        """Return the users' sound materials by name, and the rows of the damaged ones."""
        found, spoilt = [], []
        with self._connections.reading() as db:
            for row in (one or NEVER_SOUND for one in readable_rows(db.conn, "materials")):
                try:
                    found.append(document_in(row, _MATERIAL, "A material"))
                except DamagedError:
                    spoilt.append(row)
        return sorted(found, key=lambda one: folded(one.name)), spoilt


def _may_be(row: Row, name: str) -> bool:
    """Return whether a damaged row may be that material's, whose name it holds twice."""
    in_document = f'"name":"{folded(name)}"' in folded(str(row.get("document")))
    return in_document or row.get("name", folded(name)) == folded(name)


def _refuse_built_in(name: str) -> None:
    if any(folded(name) == folded(material.name) for material in BUILT_IN):
        raise InputError(f"{name} is built in, and never changes. Save a copy under another name.")
