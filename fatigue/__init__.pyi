from .analysis.breakdown import Breakdown, break_down
from .analysis.comparison import HistoryComparison, compare_histories
from .analysis.sn_fit import SNFit, fit_sn_curve
from .analysis.spectral import SpectralAnalysis, SpectralLives, analyze_spectrum, spectral_lives
from .analysis.strain_life import NotchLife, StrainLifeCurve, notch_life
from .assessment.counted import Counted, assess, count_stress
from .assessment.result import Assessment, ChannelAssessment
from .assessment.target import Target
from .assessment.usage import Usage, life_used
from .bench.plan import BenchPlan, BenchTarget, plan_bench, short_history_kn
from .bench.proof import BenchProof, evaluate_bench_test
from .counting.cycles import Cycles
from .counting.histograms import Histogram, histogram
from .counting.rainflow import Rainflow, count_cycles
from .curves.estimates import PartFactors, estimate_steel, part_from_specimen
from .curves.fkm import estimate_part
from .curves.materials import Material
from .damage.multiaxial import combined_life
from .damage.settings import Settings
from .duty.duty import Duty, Mix
from .duty.roads import Road

__all__ = [
    "Assessment",
    "BenchPlan",
    "BenchProof",
    "BenchTarget",
    "Breakdown",
    "ChannelAssessment",
    "Counted",
    "Cycles",
    "Duty",
    "Histogram",
    "HistoryComparison",
    "Material",
    "Mix",
    "NotchLife",
    "PartFactors",
    "Rainflow",
    "Road",
    "SNFit",
    "Settings",
    "SpectralAnalysis",
    "SpectralLives",
    "StrainLifeCurve",
    "Target",
    "Usage",
    "analyze_spectrum",
    "assess",
    "break_down",
    "combined_life",
    "compare_histories",
    "count_cycles",
    "count_stress",
    "estimate_part",
    "estimate_steel",
    "evaluate_bench_test",
    "fit_sn_curve",
    "histogram",
    "life_used",
    "notch_life",
    "part_from_specimen",
    "plan_bench",
    "short_history_kn",
    "spectral_lives",
]
