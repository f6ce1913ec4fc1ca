from axlegauge.jobs.analysis import count_files
from axlegauge.jobs.duty_file import read_duty
from axlegauge.report.writing import write_report

from .config.material_file import read_material
from .config.vehicle_file import read_vehicle
from .tables.road_file import read_road

__all__ = ["count_files", "read_duty", "read_material", "read_road", "read_vehicle", "write_report"]
