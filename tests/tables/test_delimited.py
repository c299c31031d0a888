"""CSV and TSV files as people save them give the same table as a clean file."""

import re

import pytest

from invlib import InputError
from invlib.tables import Names, Options, grid, read_table

NAMES = ["a", "h", "H", "theta"], ["t1", "T", "Q", "TC", "order_quantity"]
CLEAN = "a,T,TC\n100,1.50,1234.50\n110,0.899,-20.0\n"
EXPECTED = [{"a": "100", "T": "1.50", "TC": "1234.50"}, {"a": "110", "T": "0.899", "TC": "-20.0"}]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(encoding))
        rows = read_table(path, Names(*NAMES), Options(**options)).rows
        return [{name: number.text for name, number in row.cells.items()} for row in rows]

    return read


SAVED = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas, tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "decimal commas, quoted": 'a,T,TC\n100,"1,50","1.234,50"\n110,"0,899","-20,0"',
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Table 1: the effect of a, with h, T and Q fixed\n2015\n\n" + CLEAN,
    "title with commas": "Effect of a, b, c, d\n" + CLEAN.replace(",", ";"),
    "padded title": "Table 1,,\nBase:,a,100\n,Results,\n" + CLEAN,
    "empty rows and columns": "\n,,,\n,a,,T,TC,\n,,\n,100,,1.50,1234.50,\n\n,110,,0.899,-20.0\n,\n",
    "spaces": ' a , "T" ,TC\u00a0\n 100, "1.50" ,1234.50 \n110 ,\t0.899,-20.0',
    "decorated": 'a,T*,TC ($/year)\n100*,1.50*,"$1,234.50"\n110,0.899,−$20.0',
    "star in its own cell": "a,T,TC\n100,1.50,1234.50,*\n110,0.899,-20.0",
    "capitals": CLEAN.replace("a,T,TC", "A,t,tc"),
    "notes": 'a,Note,T,TC\n100,"two\nlines",1.50,1234.50\n110,1.2.3,0.899,-20.0\n,end,,',
    "remarks": CLEAN.replace("TC", "TC,Remarks").replace("-20.0", "-20.0,see text"),
    "exponents": CLEAN.replace("0.899", "8.99E-01"),
    "footnotes": CLEAN + "\n* optimal row\nSource: page 3\n",
    "comments": "# typed from page 3, twice\n" + CLEAN.replace("\n110", "\n# checked\n110"),
    "repeated header": CLEAN.replace("\n110", "\na,T,TC\n110"),
}


@pytest.mark.parametrize("form", SAVED)
def test_same_as_a_clean_file(read, form):
    assert read(SAVED[form]) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(read, encoding):
    assert read("Coût\na;T;TC\n100;1,50;1\u00a0234,50 €\n110;0,899;–20,0 £", encoding) == EXPECTED


@pytest.mark.parametrize(
    ("title", "encoding"), [("Časť 1", "cp1250"), ("Таблица 1", "cp1251"), ("表１、費用", "cp932")]
)
def test_a_title_in_another_code_page_does_no_harm(read, title, encoding):
    assert read(f"{title}\n{CLEAN}", encoding) == EXPECTED


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("a,Q\n,1.0\n2,\n3,—\n4,n/a\n5", [{"Q": "1.0"}, *({"a": a} for a in "2345")]),
        ("θ,t₁,Order quantity\n1,2,3", [{"theta": "1", "t1": "2", "order_quantity": "3"}]),
        ("h,Q\n1,2", [{"h": "1", "Q": "2"}]),
        ("H,h\n1,2", [{"H": "1", "h": "2"}]),
        ("Q\n1,5\n2,25", [{"Q": "1.5"}, {"Q": "2.25"}]),
        ("a,Q\n1,1.234", [{"a": "1", "Q": "1.234"}]),
        ("a\tQ\n1\t1.234", [{"a": "1", "Q": "1.234"}]),
        ("a;Q\n1;1,234", [{"a": "1", "Q": "1.234"}]),
        ('a,Q\n0.5,"1,234"', [{"a": "0.5", "Q": "1234"}]),
        ("a;Q\n0,5;1.234", [{"a": "0.5", "Q": "1234"}]),
    ],
)
def test_reading(read, text, rows):
    assert read(text) == rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('Title\n\na,Q\n1,"1,234"', "row 4, column Q: '1,234' is ambiguous"),
        ("a\tQ\n1\t1,234", "row 2, column Q: '1,234' is ambiguous"),
        ("Q\n1,234", "row 2, column Q: '1,234' is ambiguous"),
        ("a;Q\n1;1.234", "row 2, column Q: '1.234' is ambiguous"),
        ("a;Q\n1;1.5\n2;2,5", "row 3: the table mixes decimal points ('1.5' in row 2)"),
        ("h,q\n1,2", "row 1: the column 'h' is ambiguous: it could be 'H' or 'h'"),
        ("a,Q,Q*\n1,2,3", "row 1: there are two columns for 'Q'"),
        ("a,TCC\n1,2", "row 1: the column 'TCC' is not a parameter or a result. Did you mean 'TC'"),
        ("Title\nxx;yy\n1;2", "row 2: the column 'xx' is not"),
        ("a,Q\n1,1,234.5", "row 2: column 3 has no name in the header, but holds '234.5'. If a"),
        ("a,Q\n1,2\n3,4x", "row 3, column Q: '4x' is not a number"),
        ("a,Q\n+25%,2", "row 2: a changes by 25%, but the study gives it no base value"),
        ('a,note\n1,"oops\n2,fine\n', "row 2: a quotation mark"),
        ("1,2\n3,4", "row 1: there is no header"),
        ("a,Q\n\n", "row 1: no numbers follow"),
    ],
)
def test_error_names_the_file_the_row_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=re.escape(f"table.csv, {message}")):
        read(text)


def test_decimal_mark_settles_ambiguity(read):
    assert read('a,Q\n1,"1,234"', decimal_mark=".") == [{"a": "1", "Q": "1234"}]
    assert read('a,Q\n1,"1,234"', decimal_mark=",") == [{"a": "1", "Q": "1.234"}]
    with pytest.raises(InputError, match="is not a number when the decimal mark is ','"):
        read("a,Q\n1,1.5", decimal_mark=",")


def test_limits(read, monkeypatch):
    monkeypatch.setattr(grid, "MAX_ROWS", 1000)
    assert len(read("a,Q\n" + "1,2\n,\n" * 1000)) == 1000
    with pytest.raises(InputError, match="too many rows: the limit is 1,000"):
        read("a,Q\n" + "1,2\n" * 1001)
    with pytest.raises(InputError, match="row 2: too many columns"):
        read("a,Q\n" + "1," * 201)
    with pytest.raises(InputError, match="row 2: a cell is too long"):
        read("a,Q\n1," + "1" * 200_000)
    with pytest.raises(InputError, match="the table is empty"):
        read(" \n")
