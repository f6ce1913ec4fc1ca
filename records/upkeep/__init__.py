"""Looking after a store: backups, verification, repair, and copies of another store's records."""
