"""Short tables that are read whole: cycles, lives, load steps, fatigue tests and roads.

Histories, which may be of any length, are in `history`.
"""
