import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from axlegauge.calibration import principal_stresses
from axlegauge.calibration.rosettes import plane_stress

stresses = st.floats(-300, 300)


def test_the_reference_rosette():
    found = principal_stresses([500, 325, -150], "0-45-90")
    assert (found.first_mpa, found.second_mpa) == pytest.approx((110.32, -5.32), abs=0.005)
    assert found.angle_deg == pytest.approx(12.39, abs=0.005)


@given(stresses, stresses, stresses, st.sampled_from(["0-45-90", "0-60-120"]), st.floats(-90, 90))
def test_any_stress_tensor_comes_back_from_its_three_strains(xx, yy, xy, kind, plane_deg):
    def along(tensor, angle_deg):
        direction = np.array([np.cos(np.radians(angle_deg)), np.sin(np.radians(angle_deg))])
        return direction @ tensor @ direction

    stress = np.array([[xx, xy], [xy, yy]])
    strain_ue = (1.33 * stress - 0.33 * np.trace(stress) * np.eye(2)) / 0.07
    grids = np.array([along(strain_ue, int(angle)) for angle in kind.split("-")])
    found = principal_stresses(grids, kind, modulus_mpa=70_000, poisson=0.33)
    assert (found.second_mpa, found.first_mpa) == pytest.approx(
        np.linalg.eigvalsh(stress), abs=1e-6
    )
    assert along(stress, found.angle_deg) == pytest.approx(found.first_mpa, abs=1e-6)
    normal = plane_stress(kind, 0.07 * grids, 0.33).normal(plane_deg)
    assert normal == pytest.approx(along(stress, plane_deg), abs=1e-6)
