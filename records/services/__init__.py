"""Work on whole records: importing, exporting, a housing's total, and records as a duty's roads.

Each module serves commands and routes alike. Copying and verifying a store is in `upkeep`.
"""
