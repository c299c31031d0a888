"""What the reports say of a table file."""

import json
import re
from pathlib import Path

import pytest

from tests.audit.studies import EOQ

# With theta = 0, TC = sqrt(4800 A): 489.90, 692.82 and 848.53, and T = sqrt(A/1200).
TURNED = "Table 2 of 5 <script>,,\nA,50,150\nT,0.2041,0.3536\n% change in TC,-29.29,+25.00\n"


def write(table, keys=""):
    Path("t.csv").write_text(table)
    Path("s.toml").write_text(f'{EOQ}[[printed]]\nwhere = "Table 2"\ntable = "t.csv"\n{keys}')


def test_show_tables_prints_each_case_before_the_report(command):
    write(TURNED)
    status, out, _ = command("check s.toml --show-tables --strict")
    assert [" ".join(line.split()) for line in out.split("\n")[:5]] == [
        "s, Table 2: t.csv is read as",
        "from A | T % change in TC",
        "rows 3-4, column 2 50 | 0.2041 -29.29",
        "rows 3-4, column 3 150 | 0.3536 25.00",
        "t.csv, row 1: a number is left out, as it is a title or a caption.",
    ]
    assert status == 1 and "3 match, 1 differs" in out


def test_the_json_stays_json_and_has_the_notes(command):
    write("A,h,TC\n50,2,489.90\n,3,848.53\n")
    _, out, err = command("check s.toml --show-tables --json")
    (study,) = json.loads(out)
    assert "is read as" in err
    assert study["warnings"][0].startswith("t.csv, row 3: the blank A is read as its base value.")
    assert study["tables"][0]["notes"] == [study["warnings"][0].removeprefix("t.csv, ")]


def test_the_page_marks_the_table_in_its_printed_shape(command):
    write(TURNED)
    command("check s.toml --html s.html")
    table = Path("s.html").read_text("utf-8").split("As printed")[1].split("</table>")[0]
    assert [re.findall(r"<td[^>]*>([^<]*)", row) for row in table.split("<tr>")[1:]] == [
        ["Table 2 of 5 &lt;script&gt;"],
        ["A", "50", "150"],
        ["T", "0.2041 ✓", "0.3536 ✓"],
        ["% change in TC", "-29.29 ✓", "+25.00 ✗"],
    ]


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("% change in A,% change in TC\n+300,100.0\n-75,-50.0", "A = 50"),
        ("A,% change in TC\n400,100.0", "h = 8"),
        ("h = 8\nA,% change in TC\n400,100.0", ""),
        ("Parameter,% change,TC\nA,100,692.82\nh,100,692.82", "A = 50"),
    ],
)
def test_changes_are_measured_from_what_the_block_or_a_caption_sets(command, table, keys):
    write(table, keys)
    (study,) = json.loads(command("check s.toml --json")[1])
    assert {number["by_exact"]["verdict"] for number in study["numbers"]} == {"match"}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("fill_down = ['TC']", "fill_down: 'TC' is not an input"),
        ("fill_down = true", "fill_down: expected a list of names"),
        ("cells = 1", "cells: expected text in quotes"),
        ("headings = 'TC'", "headings: expected the table's words"),
        ("filldown = ['A']", "Did you mean 'fill_down'?"),
    ],
)
def test_a_bad_key(command, keys, message):
    write("A,TC\n50,489.90", keys)
    status, _, err = command("check s.toml")
    assert status == 2 and message in err


def test_a_parameter_may_have_the_name_of_a_key(command):
    write("A,TC\n50,489.90", "cells = 3")
    Path("s.toml").write_text(Path("s.toml").read_text().replace("c = 10", "c = 10\ncells = 2"))
    (study,) = json.loads(command("check s.toml --json")[1])
    assert study["numbers"][0]["inputs"] == {"cells": 3, "A": 50}
