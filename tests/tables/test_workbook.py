"""In a workbook, the number format gives the printed digits."""

import datetime
import zipfile
from decimal import Decimal

import pytest
from openpyxl import Workbook

from invlib import InputError
from invlib.tables import Names, Options, read_table
from invlib.tables.formats import workbook
from invlib.tables.formats.number_format import shown


@pytest.mark.parametrize(
    ("number", "code", "digits"),
    [
        (1.5, "General", "1.5"),
        (0.1 + 0.2, "General", "0.3"),
        (1200, "General", "1200"),
        (1.5e-19, "General", "1.5e-19"),
        (1.5, "@", "1.5"),
        (1.5, "0.000", "1.500"),
        (0, "0.00", "0.00"),
        (2.675, "0.00", "2.68"),
        (2.5, "0", "3"),
        (0.5, ".00", "0.50"),
        (1.5, "0.0##", "1.5"),
        (1.23456, "0.0##", "1.235"),
        (1234.5, "#,##0.00", "1234.50"),
        (1234.5, "# ##0.00", "1234.50"),
        (1234.5, '"Rs. 0.0"#,##0.00"*"', "1234.50"),
        (1234.5, "#,##0.00\\ [$€-407]", "1234.50"),
        (-1.5, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "-1.50"),
        (-1.5, "0.00;[Red]-0.000", "-1.500"),
        (0.05, "0.0%", "0.050"),
        (1234567, "#,##0,", "1.235e6"),
        (1200, "0.00E+00", "1.20e3"),
        (0.009996, "0.00E+00", "0.0100"),
        (0.25, "# ?/?", "0.25"),
        (12_200_000, "#0.0E+0", "1.22e7"),
        (12_345, "##0.0E+0", "1.23e4"),
        (692.82, "##0.0E+0", "692.8"),
        (0.01234, "##0.0E+0", "0.0123"),
        (999.96, "##0.0E+0", "1.0e3"),
        (0.2247, "+0.0%;-0.0%", "0.225"),
        (22.47, '0.0"%"', "0.225"),
        (22.47, r"0.0\%", "0.225"),
        (0.126, "[<1]0.00;[<100]0.0;0", "0.13"),
        (12.66, "[<1]0.00;[<100]0.0;0", "12.7"),
        (126.6, "[<1]0.00;[<100]0.0;0", "127"),
        (0, "0.00;-0.00;0.0", "0.0"),
        (1.26, '0.0" a;b";0.000', "1.3"),
    ],
)
def test_digits_shown(number, code, digits):
    result = shown(number, code)
    assert result.text == digits
    assert result.value.as_tuple() == Decimal(digits).as_tuple()


def book_of(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.xlsx"


def read(path, **options):
    rows = read_table(path, Names(["a"], ["T", "Q"]), Options(**options)).rows
    return [{name: number.text for name, number in row.cells.items()} for row in rows]


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new))


def test_an_untidy_sheet(path):
    book = book_of(["Table 1"], [], [None, "a", "T "], [None, 0.225, 1.5], [None, 0, "−1,50*"])
    book.active.merge_cells("A1:C2")
    book.active["B4"].number_format = book.active["C4"].number_format = "0.00"
    book.active["Z90"].number_format = "0.0"
    book.save(path)
    rewrite(path, b'dimension ref="A1:Z90"', b'dimension ref="A1"')
    assert read(path) == [{"a": "0.23", "T": "1.50"}, {"a": "0", "T": "-1.50"}]
    first = read_table(path, Names(["a"], ["T"])).rows[0]
    assert first.cells["a"].stored == Decimal("0.225")
    assert first.where.endswith("table.xlsx, row 4")


def test_a_merged_number_applies_to_all_its_rows(path):
    book = book_of(["a", "T"], [5, 1], [None, 2], [None, 3])
    book.active.merge_cells("A2:A3")
    book.save(path)
    assert read(path) == [{"a": "5", "T": "1"}, {"a": "5", "T": "2"}, {"T": "3"}]


def test_what_a_sheet_hides_is_read_with_a_warning(path):
    book = book_of(["a", "T", "Q"], [5, 1], [6, 2], [7, 3, 4])
    book.active.row_dimensions[3].hidden = True
    book.active.column_dimensions["C"].hidden = True
    book.save(path)
    table = read_table(path, Names(["a"], ["T", "Q"]))
    assert len(table.rows) == 3
    assert [(note.text.split(",")[0], note.warning) for note in table.notes] == [
        ("row 3: hidden in the workbook", True),
        ("row 4: a column is hidden in the workbook", True),
    ]


def test_a_zero_that_shows_as_a_dash_is_an_input_but_no_printed_result(path):
    book = book_of(["a", "T", "Q"], [0, 0, 2])
    for cell in book.active[2]:
        cell.number_format = '0.0;-0.0;"-"'
    book.save(path)
    assert read(path) == [{"a": "0", "Q": "2.0"}]


def test_a_formula_gives_its_saved_value(path):
    book_of(["a", "T"], [1, "=A2*2"]).save(path)
    rewrite(path, b"<f>A2*2</f>", b"<f>A2*2</f><v>2</v>")
    assert read(path) == [{"a": "1", "T": "2"}]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=A2*2", "formula never calculated"),
        (datetime.date(2024, 5, 1), "formatted as a date"),
        (True, "True"),
        ("#DIV/0!", "#DIV/0!"),
        ("1,234", "ambiguous"),
    ],
)
def test_a_cell_that_is_not_a_number(path, cell, message):
    book_of(["a", "T"], [1, cell]).save(path)
    with pytest.raises(InputError, match=rf"table\.xlsx, row 2, column T: .*{message}"):
        read(path)


def test_sheets(path):
    book = book_of(["Typed from the paper"])
    for title, value in [("One", 1), ("Two", 2)]:
        book.create_sheet(title).append(["Q"])
        book[title].append([value])
    book.save(path)
    with pytest.raises(InputError, match=r"'One', 'Two' each hold a table. Add sheet ="):
        read(path)
    assert read(path, sheet="Two") == [{"Q": "2"}]
    with pytest.raises(InputError, match=r"no sheet 'two'. Did you mean 'Two'"):
        read(path, sheet="two")
    book["Two"].sheet_state = "hidden"
    book.save(path)
    assert read(path) == [{"Q": "1"}]


def test_damaged_and_old_workbooks(path):
    book_of(["a"], [1]).save(path)
    rewrite(path, b"</sheetData>", b"")
    with pytest.raises(InputError, match="damaged"):
        read(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
    with pytest.raises(InputError, match=r"old \.xls format"):
        read(path)


def test_a_small_file_that_unpacks_to_a_huge_one(path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 10**6)
    book_of(["a"], [1]).save(path)
    rewrite(path, b"</sheetData>", b" " * 10**6 + b"</sheetData>")
    assert path.stat().st_size < 10_000
    with pytest.raises(InputError, match="the limit is 1 MB when unpacked"):
        read(path)


def test_a_row_far_beyond_any_sheet(path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_CELLS", 10_000)
    book_of(["a"], [1]).save(path)
    rewrite(path, b'<row r="2"', b'<row r="99999999999"')
    with pytest.raises(InputError, match="the sheet is too large"):
        read(path)
