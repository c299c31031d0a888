"""`invlib new` writes files that run as they are, and never overwrites."""

import json
import re
import tomllib
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from invlib import gallery
from invlib.cli import new
from invlib.model.keys import KEYS


def test_the_suggested_command_finds_that_every_number_holds(command):
    status, out, _ = command("new 'my papers/first'")
    assert status == 0
    status, out, _ = command(out.partition("Next: invlib ")[2] + " --json")
    (study,) = json.loads(out)
    routes = ("by_equations", "by_exact")
    assert {number[route]["verdict"] for number in study["numbers"] for route in routes} == {
        "match"
    }
    assert (status, len(study["numbers"]), study["findings"]) == (0, 15, [])


def test_the_comments_show_every_key_of_a_model(command):
    command("new .")
    text = Path("study.toml").read_text(encoding="utf-8")
    uncommented = tomllib.loads(re.sub(r"(?m)^# (?=\S+ = |\[)", "", text))
    assert set(uncommented["model"]) == set(KEYS)


def test_the_notebook_runs(command):
    command("new .")
    notebook = nbformat.read("notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2
    assert "10824.87" in json.dumps(outputs)


@pytest.mark.parametrize("name", ["study.toml", "table1.csv", "notebook.ipynb"])
def test_nothing_is_written_beside_an_existing_file(command, name):
    Path("mine").mkdir()
    Path("mine", name).write_text("my work")
    status, _, err = command("new mine")
    assert status == 2
    assert f"already has {name}" in err
    assert [(path.name, path.read_text()) for path in Path("mine").iterdir()] == [(name, "my work")]


@pytest.mark.parametrize(
    ("folder", "message"), [("eoq.toml", "a file, not a folder"), ("eoq.toml/a", "cannot write")]
)
def test_a_file_is_in_the_way(command, folder, message):
    status, _, err = command(f"new {folder}")
    assert status == 2
    assert message in err


def test_a_failed_run_leaves_no_files(command, monkeypatch):
    monkeypatch.setitem(new._FILES, "no/such/folder", "")
    status, _, err = command("new mine")
    assert (status, list(Path("mine").iterdir())) == (2, [])
    assert "cannot write" in err


@pytest.mark.parametrize("name", gallery.names())
def test_a_study_from_a_recipe_holds_and_says_that_it_is_made_up(command, name):
    assert command(f"new mine --from {name}")[0] == 0
    status, out, err = command("check mine --json --strict")
    (study,) = json.loads(out)
    assert (status, err, study["standing"]) == (0, "", "holds")
    assert (study["findings"], study["warnings"]) == ([], [])
    assert len(study["numbers"]) >= 10
    assert {number["by_exact"]["verdict"] for number in study["numbers"]} == {"match"}
    text = Path("mine/study.toml").read_text(encoding="utf-8")
    assert text.startswith(gallery.recipe(name).text) and "This paper is made up" in text


def test_the_notebook_runs_on_a_recipe_in_the_long_form(command):
    command("new . --from several-items")
    notebook = nbformat.read("notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2


def test_the_list_has_every_recipe_once(command):
    status, out, _ = command("new --list")
    assert status == 0
    assert sorted(re.findall(r"(?m)^  (\S+)  ", out)) == gallery.names()
    assert len(gallery.names()) >= 20


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("new", "give the FOLDER"),
        ("new --from trade-credit", "give the FOLDER"),
        ("new mine --list", "takes no FOLDER"),
        ("new mine --from trade-credits", "Did you mean 'trade-credit'"),
    ],
)
def test_a_wrong_line_writes_nothing(command, line, message):
    status, _, err = command(line)
    assert (status, Path("mine").exists()) == (2, False)
    assert message in err
