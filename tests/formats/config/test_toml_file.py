import pytest

from axlegauge.formats.config.toml_file import read_toml
from axlegauge.signals import InputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_is_read(save, encoding):
    table = read_toml(save('name = "Träger"\r\ngain = 101'.encode(encoding), "rig.toml"))
    assert (table.text("name", 60), table.number("gain", 1, 1000)) == ("Träger", 101)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("gain = 2,5", "not valid TOML.*line 1.*'gain = 2,5'"),
        ("gian = 2", "gian is not a known key. Write gain"),
        ("", "gain is missing"),
        ('gain = "2"', "gain must be a number from 1 to 1000, not '2'"),
        ("gain = true", "gain must be a number"),
        ("gain = nan", "gain must be a number"),
        ("#\n" * 10_001, "more than 10000 lines"),
        ('gain = 2\nname = "Träger'.encode() + b'\xeb"', "name has letters.*UTF-8"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_is_reported_with_its_file_and_key(save, content, cause):
    def read():
        table = read_toml(save(content, "rig.toml"))
        table.allow("gain", "name")
        return table.number("gain", 1, 1000), table.text("name", 60)

    with pytest.raises(InputError, match=rf"rig\.toml.*{cause}"):
        read()
