"""Writing numbers for other programs: samples, cycles, rides and bench programmes.

Results for people to read are in `axlegauge.report`.
"""
