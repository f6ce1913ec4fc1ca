"""Looking after a store: backups, verification, and copies of another store's records.

Data is copied and checked here exactly as it is stored, and never rated.
"""
