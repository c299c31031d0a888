"""The tables of the guide to formulas."""

import re
from pathlib import Path

import pytest

from invlib import InputError
from invlib.formula import Formula
from tests.formula.test_latex import value

GUIDE = (Path(__file__).parents[2] / "book/guide/formulas.md").read_text("utf-8")
NAMES = ["a", "b", "theta", "delta", "C1", "t_d", "h_bar", "T_star", "C", "s", "Cs", "T", "t"]
VALUES = {name: 0.3 + at / 7 for at, name in enumerate(NAMES)}


def rows(header):
    """Return the formulas in each cell of the table with this first header."""
    lines = GUIDE.split(f"\n| {header} |")[1].split("\n\n")[0].split("\n")[2:]
    return [[re.findall("`(.+?)`", cell) for cell in line.split(" | ")] for line in lines]


def read(text):
    return Formula.parse(text, "x", NAMES)


@pytest.mark.parametrize("row", rows("Written") + rows("Warned of"), ids=str)
def test_a_formula_is_read_as_the_guide_says(row):
    written, meant = read(row[0][0]), read(row[1][0])
    assert value(written.tree, VALUES) == pytest.approx(value(meant.tree, VALUES))
    assert bool(written.warnings) == (row in rows("Warned of"))


@pytest.mark.parametrize(("refused", "mended"), rows("Refused"), ids=str)
def test_a_refused_formula_is_mended_as_the_guide_says(refused, mended):
    with pytest.raises(InputError, match=r"in doubt|first digit|Cs or C\*s|two times"):
        read(refused[0])
    assert [read(text).warnings for text in mended] == [()] * len(mended)
