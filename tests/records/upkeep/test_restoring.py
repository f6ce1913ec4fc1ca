"""`restore`, `repair`, and a store's file that was emptied or replaced by hand."""

import json
import shutil
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

from axlegauge.records.db.store import Store
from axlegauge.records.sqlite.files import read_only_uri
from axlegauge.records.upkeep.checking import check_store
from axlegauge.records.upkeep.restoring import restore
from axlegauge.signals import InputError

from support.command import refusal_of, result_of, run
from support.roads import as_csv, road
from support.stores import imported, older_store, raw

FILE = "axlegauge.sqlite"


def names_in(folder):
    with closing(Store(folder)) as store:
        assert check_store(store).problems == []
        return [record.name for record in store.records().items]


@pytest.fixture
def crashed(tmp_path):
    """A data folder as a crash leaves it, with a record in its WAL that its backup lacks."""
    with closing(Store(tmp_path / "live")) as store:
        imported(store, as_csv(road(50, seconds=2)), "backed up")
        result_of("backup", tmp_path / "backup", "--data", store.folder)
        imported(store, as_csv(road(60, seconds=2)), "later")
        shutil.copytree(store.folder, tmp_path / "data")
    (tmp_path / "data/access.json").write_text("{}")
    return tmp_path / "data"


def test_a_restore_keeps_the_old_store_with_its_wal_and_the_credentials(crashed, tmp_path):
    done = result_of("restore", tmp_path / "backup", "--data", crashed)
    assert names_in(crashed) == ["backed up"]
    assert names_in(Path(done["replaced"])) == ["later", "backed up"]
    assert (crashed / "access.json").read_text() == "{}"


def test_a_backup_that_was_put_beside_a_stale_wal_by_hand_is_not_spoilt(crashed, tmp_path):
    shutil.copy(tmp_path / "backup" / FILE, crashed)
    assert result_of("check", "--data", crashed)["records"] == 1
    assert names_in(crashed) == ["backed up"]
    assert (crashed / f"{FILE}-wal.stale").stat().st_size


@pytest.mark.parametrize("renames", range(5))
def test_a_restore_that_is_cut_short_never_leaves_a_mixed_or_empty_store(
    crashed, tmp_path, monkeypatch, renames
):
    left = iter(range(renames))

    def failing(real):
        def rename(path, target):
            if next(left, None) is None:
                raise KeyboardInterrupt
            return real(path, target)

        return rename

    with monkeypatch.context() as patched:
        for name in ("rename", "replace"):
            patched.setattr(Path, name, failing(getattr(Path, name)))
        with pytest.raises(KeyboardInterrupt):
            restore(tmp_path / "backup", crashed)
    if renames < 2:
        assert result_of("check", "--data", crashed)["records"] == 2
    else:
        with pytest.raises(InputError, match="cut short"):
            Store(crashed)
    restore(tmp_path / "backup", crashed)
    assert names_in(crashed) == ["backed up"]
    assert names_in(crashed / "replaced-1") == ["later", "backed up"]


def test_a_restore_refuses_a_running_service_and_a_damaged_backup(crashed, tmp_path):
    arguments = "restore", tmp_path / "backup", "--data", crashed
    with closing(Store(crashed)):
        assert "Another axlegauge" in refusal_of(*arguments)
    assert "data folder itself" in refusal_of("restore", crashed, "--data", crashed)
    assert "no store" in refusal_of("restore", tmp_path, "--data", crashed)
    with raw(tmp_path / "backup") as db:
        db.execute("UPDATE blocks SET data = substr(data, 2)")
    assert "--force" in refusal_of(*arguments)
    assert names_in(crashed) == ["later", "backed up"]
    assert run(*arguments, "--force").code == 0


def test_a_restored_backup_keeps_its_format_so_that_its_release_can_open_it(crashed, tmp_path):
    older_store(tmp_path / "older", 3)
    restore(tmp_path / "older", crashed)
    with raw(crashed) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (3,)


@pytest.mark.parametrize("content", [b"", b"S", None])
def test_a_file_that_is_empty_or_gone_stops_everything_but_a_restore(crashed, tmp_path, content):
    wal = (crashed / f"{FILE}-wal").read_bytes()
    (crashed / FILE).unlink() if content is None else (crashed / FILE).write_bytes(content)
    with pytest.raises(InputError, match="axlegauge restore"):
        Store(crashed)
    for command in (["check"], ["housings"], ["backup", tmp_path / "copy"]):
        assert "axlegauge restore" in refusal_of(*command, "--data", crashed)
    assert (crashed / f"{FILE}-wal").read_bytes() == wal
    restore(tmp_path / "backup", crashed)
    assert names_in(crashed) == ["backed up"]


def test_a_repair_mends_single_bits_and_owns_up_to_the_rest(crashed, tmp_path):
    with raw(crashed) as db:
        db.execute("UPDATE records SET name = 'lates' WHERE name = 'later'")
        db.execute("UPDATE assessments SET document = '{' WHERE record = 1")
    done = result_of("repair", tmp_path / "mended", "--data", crashed)
    assert (done["mended"], done["remade"], done["lost"]) == (1, 1, {})
    assert names_in(tmp_path / "mended") == ["later", "backed up"]
    with raw(crashed) as db:
        db.execute("UPDATE blocks SET data = substr(data, 2) WHERE rowid = 1")
    done = run("repair", tmp_path / "again", "--data", crashed, "--json")
    assert (done.code, json.loads(done.out)["lost"]) == (1, {"blocks": 1})


def test_a_destroyed_page_of_records_costs_only_those_on_it(tmp_path):
    with closing(Store(data := tmp_path / "data")) as store:
        for number in range(24):
            imported(store, f"stress_mpa\n0\n{100 + number}\n", str(number))
    with raw(data) as db:
        sql = "SELECT pageno, ncell FROM dbstat WHERE name = 'records' AND pagetype = 'leaf'"
        page, held = db.execute(f"{sql} ORDER BY path").fetchall()[1]
    with (data / FILE).open("r+b") as file:
        file.seek((page - 1) * 8192)
        file.write(bytes(8192))
    with closing(Store(data)) as store:
        listed = store.records()
        assert (len(listed.items), listed.damaged) == (24 - held, 1)
        assert [store.record(one.id) for one in listed.items] == listed.items
    run("repair", tmp_path / "mended", "--data", data)
    assert len(names_in(tmp_path / "mended")) == 24 - held
    for folder in (data, tmp_path / "mended"):  # the housing still did their work
        assert len(result_of("housings", "--data", folder)["items"][0]["by_record"]) == 24


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\nas\lab\axle 1\a.sqlite"), "file:////nas/lab/axle%201/a.sqlite"),
        (PureWindowsPath(r"\\?\UNC\nas\lab\a.sqlite"), "file:////nas/lab/a.sqlite"),
        (PureWindowsPath(r"\\?\C:\lab\a.sqlite"), "file:///C:/lab/a.sqlite"),
        (PureWindowsPath(r"C:\lab\#1\a.sqlite"), "file:///C:/lab/%231/a.sqlite"),
        (PurePosixPath("/media/what?/50%/a.sqlite"), "file:///media/what%3F/50%25/a.sqlite"),
    ],
)
def test_a_stores_uri_names_no_host(path, uri):
    assert read_only_uri(path) == f"{uri}?mode=ro"
