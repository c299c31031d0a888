r"""The same few cases, printed in many ways. In the tables here, " / " ends a line."""

import re

import pytest

from invlib import InputError
from tests.tables.reading import cases, table, warnings

ONE = ["A=150 T=0.29 TC=1044", "A=50 T=0.17 TC=602"]
TWO = [*ONE, "theta=0.05 T=0.26 TC=776", "theta=0.15 T=0.22 TC=922"]
GRID = [
    *("A=150 theta=0.05 TC=951", "A=150 theta=0.15 TC=1130"),
    *("A=50 theta=0.05 TC=549", "A=50 theta=0.15 TC=651"),
]
BOTH = [
    *("A=150 theta=0.05 T=0.31 TC=951", "A=150 theta=0.15 T=0.26 TC=1130"),
    *("A=50 theta=0.05 T=0.18 TC=549", "A=50 theta=0.15 T=0.15 TC=651"),
]
CHANGES = ["A=150 T%=22.3 TC%=22.6", "A=50 T%=-29.1 TC%=-29.4"]
MIXED = ["A=150 TC=1044 TC%=22.6", "A=50 TC=602 TC%=-29.4"]

A = "50,0.17,602 / 150,0.29,1044"
THETA = "0.05,0.26,776 / 0.15,0.22,922"
LONG = "A,50,0.17,602 / ,150,0.29,1044 / θ,0.05,0.26,776 / ,0.15,0.22,922"
STEPS = "A,-50,0.17,602 / ,50,0.29,1044 / θ,-50,0.26,776 / ,50,0.22,922"
CELLS = "50,549,651 / 150,951,1130"
WIDE = "50,0.18,549,0.15,651 / 150,0.31,951,0.26,1130"
LOW, HIGH = "50,0.18,549 / 150,0.31,951", "50,0.15,651 / 150,0.26,1130"
MOVES = "50,-29.1,-29.4 / 150,22.3,22.6"

READ = [
    (ONE, f"Ordering cost (A),Cycle time (T*),Total cost TC ($/year) / {A}"),
    (ONE, f"Ordering cost,Cycle,Total cost / A,T,TC / {A}"),
    (ONE, f"Ordering cost,Cycle,Total cost / (A),(T),(TC) / {A}"),
    (ONE, f"A,Optimal solution, / ,T,TC / {A}"),
    (ONE, f"A,T,TC / $,years,$/year / (1),(2),(3) / {A}"),
    (ONE, f"Effect of A / Value,T,TC / {A}"),
    (ONE, f"Table 2: A = 100, D = 1200, h = 2 / A,T,TC / {A}"),
    (ONE, f"A,T,TC* / {A} / 1 Optimal values"),
    (ONE, f"Base,A = 100,h = 2 / A,T,TC / {A}"),
    (ONE, "A,(source),T,TC / 50,p 3,0.17,602 / 150,p 4,0.29,1044"),
    (ONE, "A,T,TC,note / 50,0.17,602,a & b \\\\ / 150,0.29,1044,see page 3"),
    (ONE, "Effect on T, TC / A T TC / 50 0,17 602 / 150 0,29 1044"),
    (ONE, "S. No.,A,T,TC / 1,50,0.17,602 / 2,150,0.29,1044"),
    (ONE, ",A,T,TC / 0,50,0.17,602 / 1,150,0.29,1044"),
    (ONE, "note,A,T,TC / Table 2,50,0.17,602 / Source: p. 3,150,0.29,1044"),
    (ONE, "A,T,TC / -50%,0.17,602 / +50%,0.29,1044"),
    (ONE, "A (%),T,TC / -50,0.17,602 / 50,0.29,1044"),
    (ONE, "A,T,TC / 50% decrease,0.17,602 / 50% increase,0.29,1044"),
    (ONE, "% change,A,T,TC / -50,50,0.17,602 / 50,150,0.29,1044"),
    (ONE, "A,T,TC / 50 (-50%),0.17,602 / 150 (+50%),0.29,1044"),
    (ONE, "A,T,TC,A,T,TC / 50,0.17,602,150,0.29,1044"),
    (ONE, ",A = 50,A = 150 / T,0.17,0.29 / TC,602,1044"),
    (ONE, "% change in A,-50,50 / T,0.17,0.29 / TC,602,1044"),
    (ONE, "Effect of A / Result,-50%,+50% / T,0.17,0.29 / TC,602,1044"),
    (ONE, ",Case 1,Case 2 / A,50,150 / T,0.17,0.29 / TC,602,1044"),
    (ONE, "Name,Unit,Low,High / A,$,50,150 / T,years,0.17,0.29 / TC,$/year,602,1044"),
    (ONE, "A,Result,Value / 50,T,0.17 / ,TC,602 / 150,T,0.29 / ,TC,1044"),
    (ONE, f"```csv / A,T,TC / {A} / ```"),
    (ONE, "Here it is: / ``` / | A | T | TC | / |-|-|-| / | 50 | 0.17 | 602 | / "
          "| 150 | **0.29** | 1044 | / ``` / That is Table 2."),
    (ONE, "A / 50 / 150 / T / 0.17 / 0.29 / TC / 602 / 1044"),
    (TWO, f"Parameter,Value,T,TC / {LONG}"),
    (TWO, f"Changing parameter,Change in parameter,T,TC / {LONG}"),
    (TWO, f",,T,TC / {LONG}"),
    (TWO, f"Change in,,T,TC / {LONG}"),
    (TWO, f"Change in,T,TC / {LONG}"),
    (TWO, f"Parameter,Change (%),T,TC / {STEPS}"),
    (TWO, f"Parameter,Change,T,TC / {STEPS}"),
    (TWO, f"Parameter,Percentage change,T,TC / {STEPS}".replace("A,-", "A = 100,-")),
    (TWO, "Parameter,Value,% change,T,TC / A,100,-50,0.17,602 / ,,50,0.29,1044 / "
          "θ,0.1,-50,0.26,776 / ,,50,0.22,922"),
    (TWO, "Parameter,Base value,% change,T,TC / A,100,-50,0.17,602 / ,,50,0.29,1044 / "
          "θ,0.1,-50,0.26,776 / ,,50,0.22,922"),
    (TWO, "Parameter,Value,T,TC / A,50,0.17,602 / Table 1 (continued) / Parameter,Value,T,TC / "
          ",150,0.29,1044 / θ,0.05,0.26,776 / θ,0.15,0.22,922"),
    (TWO, f"Parameter,T,TC / A,, / {A} / θ,, / {THETA}"),
    (TWO, "Parameter,Value,T,TC / A / ,50,0.17,602 / ,150,0.29,1044 / θ / ,0.05,0.26,776 / "
          ",0.15,0.22,922"),
    (TWO, f"A,T,TC / {A} / θ,, / {THETA}"),
    (TWO, f"(a) Effect of A / Value,T,TC / {A} /  / (b) Effect of θ / Value,T,TC / {THETA}"),
    (TWO, f"A,T,TC / {A} / θ,TC,T / 0.05,776,0.26 / 0.15,922,0.22"),
    (TWO, f"Parameter,T,TC / A = {A} / θ = {THETA}"),
    (TWO, "A,T,TC,,θ,T,TC / 50,0.17,602,,0.05,0.26,776 / 150,0.29,1044,,0.15,0.22,922"),
    (TWO, "Parameter,Value,T,TC,Parameter,Value,T,TC / A,50,0.17,602,θ,0.05,0.26,776 / "
          ",150,0.29,1044,,0.15,0.22,922"),
    (TWO, "A,,,θ,, / Value,T,TC,Value,T,TC / 50,0.17,602,0.05,0.26,776 / "
          "150,0.29,1044,0.15,0.22,922"),
    (TWO, ",A,,θ, / % change,T,TC,T,TC / -50,0.17,602,0.26,776 / 50,0.29,1044,0.22,922"),
    (TWO, "A,50,150 / T,0.17,0.29 / TC,602,1044 / θ,0.05,0.15 / T,0.26,0.22 / TC,776,922"),
    (TWO, "Parameter,A,,θ, / Value,50,150,0.05,0.15 / T,0.17,0.29,0.26,0.22 / TC,602,1044,776,922"),
    (TWO, "Parameter,Result,-50%,+50% / A,T,0.17,0.29 / ,TC,602,1044 / θ,T,0.26,0.22 / "
          ",TC,776,922"),
    (TWO, ",,% change, / Parameter,,-50,50 / A,T,0.17,0.29 / ,TC,602,1044 / θ,T,0.26,0.22 / "
          ",TC,776,922"),
    (TWO, "Parameter -50% +50% / A T 0.17 0.29 / TC 602 1044 / θ T 0.26 0.22 / TC 776 922"),
    (TWO, "Parameter Value T TC / A 50 0.17 602 / 150 0.29 1044 / θ 0.05 0.26 776 / 0.15 0.22 922"),
    (TWO, "Parameter % change T* TC* / A −50 0.17 602 / +50 0.29 1044 / θ −50 0.26 776 / "
          "+50 0.22 922"),
    (TWO, "Parameter Value T TC / A / 50 0.17 602 / 150 0.29 1044 / θ / 0.05 0.26 776 / "
          "0.15 0.22 922"),
    (TWO, "A θ T TC / 50 0.17 602 / 150 0.29 1044 / 0.05 0.26 776 / 0.15 0.22 922"),
    (TWO, "A     θ      T      TC / 50           0.17   602 / 150          0.29   1044 / "
          "      0.05   0.26   776 /       0.15   0.22   922"),
    (TWO, "Parameter / Value / T / TC / " + re.sub(" / ,|,", " / ", LONG)),
    (GRID, f"TC / A \\ θ,0.05,0.15 / {CELLS}"),
    (GRID, f"Table 3. TC for some A and θ / A/θ,0.05,0.15 / {CELLS}"),
    (GRID, f"TC / θ → A ↓,0.05,0.15 / {CELLS}"),
    (GRID, f"TC / ,θ, / A,0.05,0.15 / {CELLS}"),
    (GRID, f"TC / A,θ, / ,0.05,0.15 / {CELLS}"),
    (GRID, f"TC / θ,0.05,0.15 / A,, / {CELLS}"),
    (GRID, f",TC, / A,θ = 0.05,θ = 0.15 / {CELLS}"),
    (GRID, f"A,TC (θ = 0.05),TC (θ = 0.15) / {CELLS}"),
    (GRID, "TC / ,θ = 0.05,θ = 0.15 / A = 50,549,651 / A = 150,951,1130"),
    (GRID, "TC / A \\ θ 0.05 0.15 / 50 549 651 / 150 951 1130"),
    (GRID, "TC / θ / A 0.05 0.15 / 50 549 651 / 150 951 1130"),
    (GRID, "A,θ,TC / 50,0.05,549 / \",0.15,651 / 150,0.05,951 / -do-,0.15,1130"),
    (BOTH, f",θ = 0.05,,θ = 0.15, / A,T,TC,T,TC / {WIDE}"),
    (BOTH, f",,θ = 0.05,,θ = 0.15 / A,T,TC,T,TC / {WIDE}"),
    (BOTH, f"θ,0.05,,0.15, / A,T,TC,T,TC / {WIDE}"),
    (BOTH, f",θ,,, / ,0.05,,0.15, / A,T,TC,T,TC / {WIDE}"),
    (BOTH, f"θ = 0.05 θ = 0.15 / A T TC T TC / {WIDE.replace(',', ' ')}"),
    (BOTH, f"θ = 0.05 / A,T,TC / {LOW} / θ = 0.15 / A,T,TC / {HIGH}"),
    (BOTH, f"A,T,TC / θ = 0.05,, / {LOW} / θ = 0.15,, / {HIGH}"),
    (BOTH, f"Table 1: θ = 0.05 / A,T,TC / {LOW} / Table 2: costs when θ = 0.15 / A,T,TC / {HIGH}"),
    (BOTH, "A,θ,0.05,0.15 / 50,T,0.18,0.15 / ,TC,549,651 / 150,T,0.31,0.26 / ,TC,951,1130"),
    (BOTH, "A\tθ = 0.05\tθ = 0.15 / 50\tT\t0.18\t0.15 / TC\t549\t651 / 150\tT\t0.31\t0.26 / "
           "TC\t951\t1130"),
    (BOTH, "A θ = 0.05 θ = 0.15 / 50 T 0.18 0.15 / TC 549 651 / 150 T 0.31 0.26 / TC 951 1130"),
    (BOTH, "A,50,150 / θ = 0.05 / T,0.18,0.31 / TC,549,951 / θ = 0.15 / T,0.15,0.26 / TC,651,1130"),
    (CHANGES, f"A,ΔT (%),ΔTC (%) / {MOVES}"),
    (CHANGES, f"A,T (%),TC (%) / {MOVES}"),
    (CHANGES, f"A,T,TC / ,(% change),(% change) / {MOVES}"),
    (CHANGES, f",Percentage change in, / A,T,TC / {MOVES}"),
    (CHANGES, f"A,,% change in / ,T,TC / {MOVES}"),
    (CHANGES, f"Table 2. Percentage changes in the results / A,T,TC / {MOVES}"),
    (CHANGES, f"A % change in / T TC / {MOVES.replace(',', ' ')}"),
    (CHANGES, f"A % change in T % change in TC / {MOVES.replace(',', ' ')}"),
    (CHANGES, "A,T,TC / 50,-29.1%,-29.4% / 150,22.3%,22.6%"),
    (CHANGES, "A,50,150 / % change in T,-29.1,22.3 / % change in TC,-29.4,22.6"),
    (MIXED, "A,TC,% change / 50,602,-29.4 / 150,1044,22.6"),
    (MIXED, "A,TC, / ,Value,% change / 50,602,-29.4 / 150,1044,22.6"),
    (MIXED, "A,TC / 50,602 (−29.4%) / 150,1044 (+22.6%)"),
    (["A=50 TC=602", "TC=852"], "Parameter,Value,TC / Base,-,852 / A,50,602"),
    (["A=50 TC=602", "TC=852"], "A,TC / Base case,852 / 50,602"),
    (["A=50 TC=602"], "A,TC (k$) / 50,0.602"),
    (["A=50 TC=602"], "A,TC (k$) / 50,602"),
    (["A=50 T=0.170"], "A,T × 10² / 50,17.0"),
    (["A=50 T=0.170"], "A,T (×10⁻²) / 50,17.0"),
    (["theta=0.05 TC=776"], "θ (%),TC / 5,776"),
    (["theta=0.05 TC=776"], "θ,TC / 5%,776"),
    (["theta=0.075 TC=815"], "Parameter,% change,Value,TC / θ,-25,0.08,815"),
    (["A=67 TC=690"], "Parameter,% change,Value,TC / A,-33.3,67,690"),
    (["A=50 T=0.17"], "A,T,TC / 50,0.17,infeasible"),
    (["A=50 TC=602", "A=75 TC=737", "A=99 TC=848", "h=1 TC=690", "h=3 TC=980", "h=4 TC=999"],
     "Parameter Value TC / 50 602 / A 75 737 / 99 848 / 1 690 / h 3 980 / 4 999"),
]  # fmt: skip

WARNED = [
    (f"A,T,TC / {MOVES}", r'row 1: the numbers for T are read as values.* changes = \["T"\]'),
    ("A,TC / -50,602 / +50,1044", r'row 1: the numbers for A are read as values.*\["A"\]'),
    (f"Table 1. Results with h = 3 / A,T,TC / {A}", "row 1: its h = 3 is not the study's value"),
    (f"A,T,TC / {LOW} / With shortages / {HIGH}", "row 4: these words are passed over"),
    ("Parameter,% change,Value,TC / A,-50,60,602", "row 2: a change of -50% gives A = 50, but"),
    ("Parameter,% change,TC / A = 120,-50,602", "row 2: the base value of A is 120 here"),
    ("Parameter,Value,TC / A,50,602 / θ,150,1044 / ,0.05,776", "row 3: 150 is read as theta, but"),
    ("Parameter,Value,TC / A,n/a,602", "row 2: A has no value, so its base value is used"),
    ("A,TC,note / 50,602,100", "row 2: TC is 602 and its note 100"),
    (f"TC / θ \\ A,0.05,0.15 / {CELLS}", "row 2: by the sizes of the numbers, θ runs across"),
]

REFUSED = [
    (f"A \\ θ,0.05,0.15 / {CELLS}", 'row 1: this two-way table .* cells = "TC"'),
    (f"A,ΔT,ΔTC / {MOVES}", r'row 1: the changes in T have no percent sign.* changes = \["T"\]'),
    ("A (%),TC / 25,953 / 50,1044", r'row 1: the percentages of A .* changes = \["A"\]'),
    (f"Value,T,TC / {A}", "row 2: nothing says which parameter 50 belongs to"),
    ("Parameter,Value,TC / A,50,602 / B,1,700", "row 3: the name 'B' is not a parameter.*headings"),
    (f"A,T,Total cost / {A}", "row 1: the column 'Total cost' is not .* headings = "),
    (f",Model I,,Model II, / A,T,TC,T,TC / {WIDE}", "row 2: there are two columns for 'T'"),
    ("A Q TC / 50 300 420 / 75 360", "row 3: the row is short, and its cells could be in other"),
    ("Parameter,Value,TC / A,50,602 / θ,150,1044 / D,0.05,776 / ,600,603", "row 3: 150 is read as"),
    ("A / θ = 0.05 / θ = 0.15 / 50 / TC / 549 / 651", "row 1: this is a two-way table"),
    ("A,TC / 〃,602", "row 2: nothing stands above the ditto mark"),
    (f"{A} / A,T,TC / {A}", "row 1: there is no header"),
    (f"A,T,TC / {A} / 5O,O.17,6O2", "row 4, column A: '5O' is not a number"),
    ("A / T / TC / 50 / 0.17 / 150 / 0.29 / 1044", "row 4: 5 cells do not make rows of 3"),
    ("A / T / TC / 50 / 150 / 0.17 / 0.29 / 602 / 1044", "row 4: by their sizes, these cells"),
]


def read(folder, text, **options):
    return table(folder, text.replace(" / ", "\n"), **options)


@pytest.mark.parametrize(("expected", "text"), READ, ids=[text for _, text in READ])
def test_read_with_no_doubt(tmp_path, expected, text):
    found = read(tmp_path, text)
    assert (cases(found), warnings(found)) == (expected, [])


@pytest.mark.parametrize(("text", "message"), WARNED)
def test_read_with_a_warning(tmp_path, text, message):
    assert re.match(message, warnings(read(tmp_path, text))[0])


@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"table\.txt, {message}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (f"A \\ θ,0.05,0.15 / {CELLS}", {"cells": "TC"}, GRID),
        ("Parameter,-50%,+50% / A,-29.4,22.6", {"cells": "% change in TC"},
         ["A=150 TC%=22.6", "A=50 TC%=-29.4"]),
        (f"A,ΔT,ΔTC / {MOVES}", {"changes": ["T", "TC"]}, CHANGES),
        ("A,TC / 50,-29", {"changes": []}, ["A=50 TC=-29"]),
        (f"K,T,Total cost / {A}", {"headings": {"K": "A", "Total cost": "TC"}}, ONE),
        ("A,T,TC,Error / 50,0.17,602,1 / 150,0.29,1044,2", {"headings": {"Error": "note"}}, ONE),
        ("A,θ,TC / 50,0.05,549 / ,0.15,651 / 150,0.05,951 / A,θ,TC / ,0.15,1130",
         {"fill_down": ["A"]}, GRID),
        ("A,h,TC / 50,2,602 / 3,980", {"fill_down": []}, ["A=50 h=2 TC=602", "h=3 TC=980"]),
    ],
)  # fmt: skip
def test_a_key_settles_it(tmp_path, text, options, expected):
    found = read(tmp_path, text, **options)
    assert (cases(found), warnings(found)) == (expected, [])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cells": "TC"}, "cells is given, but the table names its own results"),
        ({"cells": "A"}, "cells = 'A' is not a result"),
        ({"fill_down": ["h"]}, "fill_down: the table has no column 'h'"),
        ({"headings": {"Cost": "TC"}}, "headings: no cell says 'Cost'"),
    ],
)
def test_a_key_that_applies_to_nothing(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"A,T,TC / {A}", **options)


def test_each_number_that_is_left_out_has_its_reason(tmp_path):
    found = read(tmp_path, "2015 / No.,A,TC,note / 1,50,602,p. 3 / # 75,737 / Source: page 4")
    assert [note.text for note in found.notes] == [
        "row 1: a number is left out, as it stands above the header.",
        "row 3: a number is left out, as it only numbers the rows.",
        "row 3: a number is left out, as it is in a column of notes.",
        "row 4: a number is left out, as it is a comment.",
        "row 5: a number is left out, as it is a footnote.",
    ]
