"""The materials that an appliance knows: the built-in ones, and its users' own."""

from pydantic import TypeAdapter

from axlegauge.fatigue.curves.materials import BUILT_IN, Material, find_material, folded
from axlegauge.records.db.connections import Connections
from axlegauge.records.db.tables import NotFoundError
from axlegauge.signals.errors import InputError

_MATERIAL = TypeAdapter(Material)


class Materials:
    """The store's materials, found by name.

    Changing one changes no stored result: a record keeps the curve that it was rated by.
    """

    def __init__(self, connections: Connections) -> None:
        self._connections = connections

    def all(self) -> list[Material]:
        with self._connections.reading() as db:
            documents = db.execute("SELECT document FROM materials ORDER BY name").fetchall()
        return [*BUILT_IN, *(_MATERIAL.validate_json(document) for (document,) in documents)]

    def get(self, name: str) -> Material:
        return find_material(name, self.all())

    def save(self, material: Material) -> None:
        _refuse_built_in(material.name)
        with self._connections.writing() as db:
            sql = "INSERT OR REPLACE INTO materials (name, document) VALUES (?, ?)"
            db.execute(sql, [folded(material.name), _MATERIAL.dump_json(material).decode()])

    def delete(self, name: str) -> None:
        _refuse_built_in(name)
        with self._connections.writing() as db:
            if not db.execute("DELETE FROM materials WHERE name = ?", [folded(name)]).rowcount:
                raise NotFoundError(f"There is no material named {name!r}.")


def _refuse_built_in(name: str) -> None:
    if any(folded(name) == folded(material.name) for material in BUILT_IN):
        raise InputError(f"{name} is built in, and never changes. Save a copy under another name.")
