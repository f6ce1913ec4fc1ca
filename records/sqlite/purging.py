"""Deletes a row and all that refers to it, a little at a time. The foreign keys say what does."""

import sqlite3
from collections.abc import Callable, Iterator

_REFERRING = (
    "SELECT t.name, f.[from], f.[to] FROM sqlite_master AS t, pragma_foreign_key_list(t.name) AS f "
    "WHERE t.type = 'table' AND f.[table] = ?"
)


def delete_some(
    connection: sqlite3.Connection, table: str, key: int, at_once: Callable[[str], int]
) -> bool:
    """Delete some rows that refer to the row with that `key`, and return whether more is to do.

    The row itself goes last. `at_once` gives the most rows to delete from a table of some name.
    """
    for name, condition in _deepest_first(connection, table, "key = :key"):
        sql = "SELECT name FROM pragma_table_info(?) WHERE pk"
        own = ", ".join(column for (column,) in connection.execute(sql, [name])) or "rowid"
        sql = f"DELETE FROM {name} WHERE ({own}) IN "
        sql += f"(SELECT {own} FROM {name} WHERE {condition} LIMIT :most)"
        most = at_once(name)
        if connection.execute(sql, {"key": key, "most": most}).rowcount == most:
            return True
    return False


def _deepest_first(
    connection: sqlite3.Connection, table: str, condition: str
) -> Iterator[tuple[str, str]]:
    """Yield each table that has rows to delete, with the SQL condition that picks them."""
    for child, column, parent_column in connection.execute(_REFERRING, [table]).fetchall():
        own = f"{column} IN (SELECT {parent_column} FROM {table} WHERE {condition})"
        yield from _deepest_first(connection, child, own)
    yield table, condition
