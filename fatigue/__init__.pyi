from .analysis.breakdown import break_down
from .analysis.sn_fit import fit_sn_curve
from .analysis.spectral import analyze_spectrum, spectral_lives
from .analysis.strain_life import StrainLifeCurve, notch_life
from .assessment.counted import assess, count_stress
from .assessment.result import Assessment, ChannelAssessment
from .assessment.usage import life_used
from .bench.plan import BenchTarget, plan_bench, short_history_kn
from .counting.cycles import Cycles
from .counting.histograms import histogram
from .counting.rainflow import Rainflow, count_cycles
from .curves.estimates import PartFactors, estimate_steel, part_from_specimen
from .curves.materials import Material
from .damage.multiaxial import combined_life
from .damage.settings import Settings
from .duty.duty import Duty
from .duty.roads import Road

__all__ = [
    "Assessment",
    "BenchTarget",
    "ChannelAssessment",
    "Cycles",
    "Duty",
    "Material",
    "PartFactors",
    "Rainflow",
    "Road",
    "Settings",
    "StrainLifeCurve",
    "analyze_spectrum",
    "assess",
    "break_down",
    "combined_life",
    "count_cycles",
    "count_stress",
    "estimate_steel",
    "fit_sn_curve",
    "histogram",
    "life_used",
    "notch_life",
    "part_from_specimen",
    "plan_bench",
    "short_history_kn",
    "spectral_lives",
]
