from .bridges import Bridge
from .conversion import Conversion
from .fit import Fit, FitPoint, fit_coefficient
from .line import Line, fit_line
from .rosettes import PrincipalStresses, principal_stresses

__all__ = [
    "Bridge",
    "Conversion",
    "Fit",
    "FitPoint",
    "Line",
    "PrincipalStresses",
    "fit_coefficient",
    "fit_line",
    "principal_stresses",
]
