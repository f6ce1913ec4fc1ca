"""The TOML files that people write by hand: materials and vehicles.

A duty file holds a job's options, so it is read in `axlegauge.jobs`.
"""
