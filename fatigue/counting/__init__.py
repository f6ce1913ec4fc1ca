"""From a signal to its cycles: rainflow, the other counting methods, and tables of cycles.

It works in the signal's own unit, and knows no material.
"""
