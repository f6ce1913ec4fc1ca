"""Further questions about counted input: which cycles did the damage, its spectrum, a notch's life.

Each module stands on an assessment or on test results, and no plain life depends on one.
"""
