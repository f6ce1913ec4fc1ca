from .allocation import Allocation, allocate
from .bearing_load import EquivalentLoad, equivalent_load
from .bearings import Bearing, BearingSystem, rate_bearings
from .correspondence import Correspondence, correspond_by_quantiles
from .life_fit import LifeFit, fit_lives
from .member import Member
from .notch_sweep import correspond_by_notch
from .pace import SpeedProfile, varying_speed
from .profile import RoadProfile, make_road, road_profile
from .ride import Ride, simulate
from .sizing import Sizing, size_section
from .sweep import SpeedSweep, sweep_speed
from .vehicle import TYPICAL_TRUCK, Axle, Vehicle

__all__ = [
    "TYPICAL_TRUCK",
    "Allocation",
    "Axle",
    "Bearing",
    "BearingSystem",
    "Correspondence",
    "EquivalentLoad",
    "LifeFit",
    "Member",
    "Ride",
    "RoadProfile",
    "Sizing",
    "SpeedProfile",
    "SpeedSweep",
    "Vehicle",
    "allocate",
    "correspond_by_notch",
    "correspond_by_quantiles",
    "equivalent_load",
    "fit_lives",
    "make_road",
    "rate_bearings",
    "road_profile",
    "simulate",
    "size_section",
    "sweep_speed",
    "varying_speed",
]
