"""The Pi's bus and pins, the converter's driver, and the wiring that describes them.

Code that talks to one device belongs here. When to read a device is decided in `sampling`, and its
simulated twin is in `rig`.
"""
