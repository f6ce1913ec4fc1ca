"""The simulated rig: a housing, its bridges and amplifiers, and ADS1115s on a simulated bus."""

__all__: list[str] = []
