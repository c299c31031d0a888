"""`invlib exercise`, and the papers behind it."""

from random import Random

import pytest

from invlib import Study
from invlib.cli import main
from invlib.madeup.exercise import exercise
from invlib.madeup.families import GENERAL, SHORT
from invlib.madeup.faults import plant, typed_series


def study_of(paper, folder):
    for name, text in paper.files().items():
        (folder / name).write_text(text)
    return Study.from_file(folder)


@pytest.mark.parametrize("family", SHORT + GENERAL)
def test_the_closed_forms_agree_with_the_solver(tmp_path, family):
    paper, _ = plant(Random(1), [family], [], [1])
    assert all(number.by_exact.holds for number in study_of(paper, tmp_path).numbers())


@pytest.mark.parametrize("seed", range(4))
def test_a_series_by_cauchys_formula_is_the_one_that_papers_print(tmp_path, seed):
    paper, _ = plant(Random(seed), SHORT, [typed_series], [1])
    numbers = study_of(paper, tmp_path).numbers()
    assert all(number.by_equations.holds for number in numbers)
    assert numbers.differing("exact")


def test_the_same_seed_gives_the_same_paper():
    assert exercise(5) == exercise(5) != exercise(6)


@pytest.mark.parametrize("seed", range(6))
def test_the_paper_has_faults_and_the_key_lies_outside_its_folder(tmp_path, seed):
    assert main(["exercise", str(tmp_path / "week9"), "--seed", str(seed)]) == 0
    assert Study.from_file(tmp_path / "week9").numbers().differing()
    fault = (tmp_path / "week9-key.md").read_text().partition("\n1. ")[2].splitlines()[0]
    assert not any(fault in file.read_text() for file in (tmp_path / "week9").iterdir())


def test_nothing_is_overwritten(tmp_path, capsys):
    (tmp_path / "answers.md").write_text("mine")
    arguments = ["exercise", str(tmp_path / "a"), "--seed", "1", "--key"]
    assert main([*arguments, str(tmp_path / "answers.md")]) == 2
    assert "answers.md exists, so nothing was written" in capsys.readouterr().err
    assert main([*arguments, str(tmp_path / "a" / "paper.md")]) == 2
    assert "the paper goes there" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["answers.md"]
