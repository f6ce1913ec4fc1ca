"""From a load spectrum to damage and life: the damage rules and the settings that choose them.

It takes cycles that were counted already, and does not ask whether they are true.
"""
