"""The SQLite store, and rating what is in it."""

__all__: list[str] = []
