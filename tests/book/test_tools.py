"""The tools that execute notebooks and make their copies, on a small lesson."""

import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from tools import ROOT
from tools.cells import Exercise, exercises, shown_code
from tools.notebooks import execute
from tools.standalone import for_download, for_students

REPOSITORY = "https://github.com/owner/name"


def nbval(path, flag="--nbval"):
    command = [sys.executable, "-m", "pytest", flag, "--nbval-current-env", str(path)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT)


def test_an_exercise_spans_its_cells(lesson):
    assert exercises(lesson) == [Exercise(1, "computer", "Double it", range(2, 3), range(3, 5))]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["### Exercise 1 (pencil): A"], "needs a cell that holds only"),
        (["### Exercise 1 (pencil): A", "#### Solution\n\nTwo."], "needs a cell that holds only"),
        (["### Exercise 2 (pencil): A", "#### Solution"], "should be number 1"),
        (["### Exercise 1 (pen): A", "#### Solution"], "must start a cell"),
        (["## Exercises\n\n### Exercise 1 (pencil): A"], "must start a cell"),
        (["### Exercise 1 (pencil): A", "#### Solution", "##### Part 1"], "no headings in it"),
        (["#### Solution"], "must start a cell"),
    ],
)
def test_a_malformed_exercise_is_refused(cells, message):
    with pytest.raises(ValueError, match=message):
        exercises(new_notebook(cells=[new_markdown_cell(text) for text in cells]))


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ('report.say(\n    "Text."\n)', ""),
        ('plot()\nreport.show("A line.")\nx = 1', "plot()\nx = 1"),
        ("for x in xs:\n    report.say(x)", "for x in xs:\n    report.say(x)"),
        ("%time x = 1", "%time x = 1"),
    ],
)
def test_only_top_level_calls_for_prose_are_hidden(source, shown):
    assert shown_code(source) == shown


def test_execution_repeats_byte_for_byte_and_nbval_sees_a_changed_number(lesson_source):
    notebook = lesson_source.with_suffix(".ipynb")
    execute(lesson_source)
    first = notebook.read_bytes()
    execute(lesson_source)
    assert notebook.read_bytes() == first

    notebook.write_bytes(first.replace(b"cost = 3", b"cost = 4"))
    assert "2 failed" in nbval(notebook).stdout


def test_a_warning_stops_a_notebook_from_being_written(lesson_source):
    lesson_source.write_text("# %%\nimport warnings\nwarnings.warn('overflow')\n")
    with pytest.raises(ValueError, match="A cell warned"):
        execute(lesson_source)
    assert not lesson_source.with_suffix(".ipynb").exists()


def test_nbval_sees_a_new_warning(lesson_source):
    """So `make test` need not execute a notebook again to build its page."""
    execute(lesson_source)
    notebook = lesson_source.with_suffix(".ipynb")
    warning = b"cost = 3; import warnings; warnings.warn('overflow')"
    notebook.write_bytes(notebook.read_bytes().replace(b"cost = 3", warning))
    assert "1 failed" in nbval(notebook).stdout


def test_lax_nbval_is_refused():
    assert "compares no outputs" in nbval("notebooks", "--nbval-lax").stderr


def test_a_download_without_addresses_has_no_install_cell_and_no_dead_link(lesson):
    copy = for_download(lesson, "notebooks/lesson", "", "")
    assert len(copy.cells) == len(lesson.cells)
    assert copy.cells[0].source.endswith("See the method and Harris.")


def test_a_download_links_to_the_published_book(lesson):
    copy = for_download(lesson, "notebooks/lesson", REPOSITORY, "https://example.org/book/")
    nbformat.validate(copy)
    assert "(https://example.org/book/book/method.html#verdicts)" in copy.cells[0].source


def test_the_install_cell_comes_first_and_runs_only_on_colab(lesson, monkeypatch):
    copy = for_download(lesson, "notebooks/lesson", REPOSITORY, "")
    install = next(cell.source for cell in copy.cells if cell.cell_type == "code")
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, check: commands.append(command))
    exec(install, {})
    assert commands == []
    monkeypatch.setitem(sys.modules, "google.colab", object())
    exec(install, {})
    assert commands == [[sys.executable, "-m", "pip", "install", "-q", f"git+{REPOSITORY}"]]


def test_a_student_notebook_keeps_everything_but_the_solution(lesson):
    copy = for_students(lesson)
    nbformat.validate(copy)
    before, after = ([cell.source for cell in notebook.cells] for notebook in (lesson, copy))
    assert after == [*before[:3], "# Your answer", *before[5:]]
