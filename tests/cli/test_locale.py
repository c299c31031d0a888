"""Accents in the names of files, where Python knows only ASCII."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no C locale")
C_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def invlib(*arguments, cwd):
    command = [sys.executable, "-m", "invlib", *arguments]
    return subprocess.run(
        command, cwd=cwd, env=os.environ | C_LOCALE, capture_output=True, encoding="utf-8"
    )


def test_a_study_names_a_table_with_an_accent(tmp_path):
    assert "étude/study.toml" in invlib("new", "étude", cwd=tmp_path).stdout
    study = tmp_path / "étude" / "study.toml"
    study.write_text(study.read_text("utf-8").replace("table1.csv", "données.csv"), "utf-8")
    missing = invlib("check", "étude/study.toml", cwd=tmp_path)
    assert missing.returncode == 2
    assert "étude/données.csv: no such file" in missing.stderr

    study.with_name("table1.csv").rename(study.with_name("données.csv"))
    found = invlib("check", "étude/study.toml", "--strict", "--html", "résumé.html", cwd=tmp_path)
    assert found.returncode == 0, found.stderr
    assert (tmp_path / "résumé.html").exists()


def test_a_greek_name_can_be_set(tmp_path):
    model = '[parameters]\n"θ" = 1\n[model]\ndemand = "θ"\nordering_cost = 1\nholding_cost = 2'
    (tmp_path / "modèle.toml").write_text(model, "utf-8")
    done = invlib("solve", "modèle.toml", "--set", "θ=4", "--json", cwd=tmp_path)
    assert '"optimal"' in done.stdout, done.stderr
