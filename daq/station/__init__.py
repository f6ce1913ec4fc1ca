"""The appliance as a whole: live health, the wizard, the schedule, the demo and `doctor`.

This is what the routes and commands call. It holds no driver and no HTTP.
"""
