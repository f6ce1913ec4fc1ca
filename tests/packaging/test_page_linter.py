from lint_pages import page_files


def test_new_page_files_are_linted_and_old_ones_and_libraries_are_not(tmp_path):
    for name in ("api.js", "pages/live.js", "vendor/uplot.js", "new.css", "pages/api.js", "a.png"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert page_files(tmp_path) == [tmp_path / "new.css", tmp_path / "pages/api.js"]
