"""What every chapter of the course must have, and the syllabus that teaches them."""

import re

import nbformat
import pytest

from tools import ROOT
from tools.browser import pages
from tools.cells import exercises

CHAPTERS = [page for page in pages() if page.startswith("book/theory/")]
PAPERS = [page for page in pages() if page.startswith("notebooks/")]
WEEKS = re.findall(
    r"^\| (\d+) \| (.+) \| .+ \| (.+) \|$",
    (ROOT / "book/instructors.md").read_text("utf-8"),
    flags=re.MULTILINE,
)

each_chapter = pytest.mark.parametrize("page", CHAPTERS)


def committed(page):
    return nbformat.read(ROOT / f"{page}.ipynb", as_version=4)


@pytest.mark.parametrize("page", CHAPTERS + PAPERS)
def test_there_are_enough_exercises_of_both_kinds(page):
    found = exercises(committed(page))
    assert len(found) >= (8 if page in CHAPTERS else 3)
    assert {exercise.kind for exercise in found} == {"pencil", "computer"}


@each_chapter
def test_the_last_exercise_is_open_ended(page):
    notebook = committed(page)
    assert "*Open-ended.*" in notebook.cells[exercises(notebook)[-1].question.start].source


@each_chapter
def test_every_solution_has_code_that_checks_it(page):
    notebook = committed(page)
    for exercise in exercises(notebook):
        cells = (notebook.cells[at] for at in exercise.solution)
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        assert re.search(r"^ *(with )?assert", code, re.MULTILINE), exercise.title


@each_chapter
def test_the_text_has_an_explorer_that_needs_no_kernel(page):
    notebook = committed(page)
    text = notebook.cells[: exercises(notebook)[0].question.start]
    shown = [out.get("data", {}) for cell in text for out in cell.get("outputs", [])]
    assert any('class="invlib-explorer"' in data.get("text/html", "") for data in shown)


def test_the_syllabus_has_13_weeks():
    assert [int(week) for week, _, _ in WEEKS] == list(range(1, 14))


@pytest.mark.parametrize("page", CHAPTERS + PAPERS)
def test_the_syllabus_sets_every_chapter_and_paper(page):
    assert any(f"{page.removeprefix('book/')}.ipynb)" in reading for _, reading, _ in WEEKS)


def test_the_homework_exists():
    homework = re.findall(r"(\d+)\.(\d+)", " ".join(work for _, _, work in WEEKS))
    counts = [len(exercises(committed(page))) for page in CHAPTERS]
    assert homework
    assert [(c, n) for c, n in homework if int(n) > counts[int(c) - 1]] == []
