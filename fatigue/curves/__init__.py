"""What a part can bear: S-N curves, their estimates, and mean-stress corrections.

Summing the damage of many cycles is in `damage`.
"""
