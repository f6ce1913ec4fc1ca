"""An SQLite file that may be damaged, on a disk that may be full or read-only.

Nothing here knows what a record is. The tables and their rows are in `records.db`.
"""
