"""A typical 6x6 on three made roads: the mixed life, a bench plan and a report.

python reference_case.py [REPORT.docx]
"""

import sys

from axlegauge.design import make_road, simulate
from axlegauge.fatigue import BenchTarget, Duty, Road, Settings, plan_bench
from axlegauge.formats import write_report

COEFFICIENT_MPA_PER_KN, RATED_KN, TARGET_KM = 0.8, 128, 350_000
STEEL = Settings(material="10khsnd-housing", tensile_strength_mpa=540, yield_strength_mpa=390)
# The class of ISO 8608, the speed in km/h and the share of the mileage.
ROADS = {
    "very good asphalt": ("A", 70, 0.4),
    "medium asphalt": ("C", 50, 0.5),
    "broken dirt": ("E", 26.5, 0.1),
}


def reference_duty():
    """With each road's ride."""
    roads, rides = [], {}
    for name, (road_class, speed_kmh, share) in ROADS.items():
        rides[name] = ride = simulate(make_road(road_class, length_km=10), speed_kmh)
        counted = ride.count(COEFFICIENT_MPA_PER_KN, STEEL)
        roads.append(Road(name=name, counted=counted, share=share))
    return Duty(roads, "Reference case"), rides


if __name__ == "__main__":
    report = sys.argv[1] if sys.argv[1:] else "reference-case.docx"
    duty, _ = reference_duty()
    mix = duty.mix()
    plan = plan_bench(
        duty, BenchTarget(distance_km=TARGET_KM, rated_load_kn=RATED_KN, frequency_hz=5)
    )
    write_report(duty, report, plan=plan)
    print("SIMULATED DATA")
    for road in mix.roads:
        print(
            f"{road.name}: {road.share:.0%} of the mileage, {road.damage_share:.1%} of the damage"
        )
    print(mix.verdict, plan.verdict, plan.norm.verdict, f"Trust: {plan.trust}.", sep="\n")
    print(*plan.warnings, f"Wrote {report}", sep="\n")
