import pytest

from axlegauge.formats.history.load_file import read_load_kn
from axlegauge.signals import InputError


def test_the_one_load_is_read_in_kilonewtons_without_its_missing_samples(save):
    text = "Zeit [ms];Weg [mm];Kraft [N]\n0;1;1500,0\n10;2;\n20;1;-250,0\n30;3;4000,0\n"
    block = read_load_kn(save(text))
    assert block.values.tolist() == pytest.approx([1.5, -0.25, 4])
    assert block.period_s == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time_s,stress_mpa\n0,1.5\n1,2.5\n", "one column of load"),
        ("time_s,left_kn,right_kn\n0,1.5,2\n1,2.5,3\n", "one column of load"),
        ("load_kn\n1.5\n2.5\n", "column of rising time"),
        ("time_s,load_kn\n0,\n1,\n", "no samples under 'load_kn'"),
        ("time_s,load_kn\n0,1.5\n1,ERR\n2,2.5\n", "Line 3"),
    ],
)
def test_a_file_that_cannot_be_replayed_is_refused(save, text, cause):
    with pytest.raises(InputError, match=rf"log\.csv.*{cause}"):
        read_load_kn(save(text))


def test_more_than_ten_million_samples_are_refused(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("load_kn\n" + "1\n" * 10_000_001)
    with pytest.raises(InputError, match="more than 10000000 samples"):
        read_load_kn(path)
