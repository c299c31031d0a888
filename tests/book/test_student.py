"""The student edition, of the real book."""

import re

import nbformat
import pytest

from tools import ROOT
from tools.cells import exercises
from tools.notebooks import sources
from tools.student import edition, main

BOOK = {s.stem: nbformat.read(s.with_suffix(".ipynb"), as_version=4) for s in sources()}
LESSONS = [name for name, notebook in BOOK.items() if exercises(notebook)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("edition") / "term 1" / "élèves"
    assert main([str(path)]) == 0
    return path


def test_the_contents_list_every_notebook_with_exercises(folder):
    listed = re.findall(r"\]\((.+)\.ipynb\)", (folder / "README.md").read_text("utf-8"))
    assert sorted(listed) == sorted(LESSONS) == sorted(p.stem for p in folder.glob("*.ipynb"))


@pytest.mark.parametrize("name", LESSONS)
def test_every_cell_is_kept_but_those_of_the_solutions(folder, name):
    copy = nbformat.read(folder / f"{name}.ipynb", as_version=4)
    nbformat.validate(copy)
    expected, solving, answers = [], False, 0
    for cell in BOOK[name].cells:
        if cell.cell_type == "markdown" and re.match("#{1,3} ", cell.source):
            solving = False
        if cell.source == "#### Solution":
            solving, answers = True, answers + 1
            expected.append(f"answer-{answers}")
        if not solving:
            expected.append(cell.id)
    assert [cell.id for cell in copy.cells if cell.id != "install"] == expected


@pytest.mark.parametrize("name", LESSONS)
def test_no_link_leads_to_a_file_that_is_not_there(folder, name):
    text = (folder / f"{name}.ipynb").read_text("utf-8")
    linked = re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))", text)
    assert [link for link in linked if not (folder / link).is_file()] == []


def test_chapters_link_to_each_other(folder):
    assert "(deterioration.ipynb)" in (folder / "eoq.ipynb").read_text("utf-8")


def test_answers_are_replaced_only_by_force(folder, tmp_path, capsys):
    answered = tmp_path / "eoq.ipynb"
    answered.write_text("My answers")
    assert main([str(tmp_path)]) == 1
    assert "other versions of eoq.ipynb. Nothing was written" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["My answers"]

    assert main([str(tmp_path), "--force"]) == 0
    assert answered.read_bytes() == (folder / "eoq.ipynb").read_bytes()
    assert main([str(tmp_path)]) == 0


def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "notes").write_text("Mine")
    assert main([str(tmp_path / "notes")]) == 1
    assert "File exists" in capsys.readouterr().err


def test_the_addresses_add_the_install_cell_and_links(monkeypatch):
    monkeypatch.setenv("BOOK_REPOSITORY", "https://github.com/owner/name")
    monkeypatch.setenv("BOOK_URL", "https://example.org")
    text = edition(ROOT, ["book/theory/eoq"])["eoq.ipynb"].decode()
    assert "git+https://github.com/owner/name" in text
    assert "(https://example.org/book/notation.html)" in text
