"""Random tables are read back, and damaged ones give a table or an InputError."""

from random import Random

import pytest

from invlib import InputError
from invlib.files import decode
from tests.tables import printing
from tests.tables.reading import cases, table, warnings
from tests.tables.test_layouts import READ

EACH = 30
PIECES = [
    *",;\t|\n \"'&\\{}$%*=()-+.0〃θ→\x00",
    *("\\\\", "```", "\n\n", "1e300", "9" * 40, "A", "TC", "Parameter", "Value", "% change"),
    *("note", "Base", "A = 0", "θ = 1e-300", "1,234", "n/a", "Table 2", "(k$)", "(-5%)", "# "),
    *(r"\multirow{-3}{*}{5}", r"\multicolumn{9}{c}{T}", r"\begin{tabular}", r"\end{tabular}"),
]


def unaccounted(found):
    """Return the numbers of a file that are neither in a case nor reported."""
    known = {place for row in found.rows for place in row.places.values()} | found.left_out
    cells = (cell for line in found.grid.lines for cell in line.cells.values())
    return [c for c in cells if c.kind == "number" and (c.row, c.column) not in known]


@pytest.mark.parametrize("batch", range(10))
def test_a_random_table_is_read_back(tmp_path, batch):
    for seed in range(batch * EACH, (batch + 1) * EACH):
        paper = printing.Paper(random := Random(seed))
        form, data = printing.saved(paper, random)
        try:
            found = table(tmp_path, data, **paper.keys)
        except InputError as error:
            # Pasting loses the empty cells, and with them at times the meaning.
            is_lossy = form is printing.pasted and paper.layout in (printing.plain, printing.groups)
            assert is_lossy and "the row is short" in str(error), (seed, data)
        else:
            assert (cases(found), warnings(found)) == (sorted(paper.cases), []), (seed, data)
            assert not found.left_out


def damaged(text, random):
    for _ in range(random.randint(1, 4)):
        lines, at = text.split("\n"), random.randrange(len(text) + 1)
        if random.random() < 0.3:
            lines.insert(random.randrange(len(lines)), random.choice(lines))
            del lines[random.randrange(len(lines))]
            text = "\n".join(lines)
        else:
            piece = random.choice([*PIECES, *[""] * 20])
            text = text[:at] + piece + text[at + random.choice([0, 0, 1, 2, 6]) :]
    return text


@pytest.mark.parametrize("batch", range(10))
def test_a_damaged_table_is_refused_or_accounted_for(tmp_path, batch):
    for seed in range(batch * 3 * EACH, (batch + 1) * 3 * EACH):
        paper = printing.Paper(random := Random(seed))
        form, data = printing.saved(paper, random)
        if form is printing.workbook:
            rows = [[c if random.random() > 0.05 else "θ = 1" for c in row] for row in paper.rows]
            data, at = printing.workbook(rows), random.randrange(2 * len(data))
            data = data[:at] + data[at + 1 :]
        elif seed % 2:
            data = damaged(decode(data, ""), random)
        else:
            data, paper.keys = damaged(random.choice(READ)[1].replace(" / ", "\n"), random), {}
        try:
            found = table(tmp_path, data, **paper.keys)
        except InputError as error:
            assert "table.txt" in str(error)
        else:
            assert found.rows and unaccounted(found) == [], (seed, data)
            assert found.notes or not found.left_out
