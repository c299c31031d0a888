import json
import re

import pytest
from pytest import approx

from invlib import InputError, Study
from invlib.audit import Finding
from tests.audit.studies import BACKLOG, EOQ, EXAMPLE, HORIZON, study, verdicts

TABLE = '[[printed]]\nwhere = "Table 1"\ntable = "table.csv"\n'
SERIES = '[equations]\nobjective = "A/T + (h + c*theta)*D*T/2"\nQ = "D*T"\n'


def test_a_correct_study_has_no_findings(tmp_path):
    audit = study(tmp_path, EOQ + EXAMPLE).check()
    assert (audit.outcome, audit.findings) == ("full", ())
    assert json.loads(json.dumps(audit.to_dict()))["numbers"][2] == {
        "where": "Example",
        "name": "TC",
        "inputs": {},
        "printed": "692.82",
        "interval": [692.815, 692.825],
        "by_equations": {"value": None, "verdict": "undefined"},
        "by_exact": {"value": approx(480000**0.5), "verdict": "match"},
        "findings": [],
        "counts_as": "result",
        "rests_on": {"equations": [], "exact": []},
    }


def test_columns_set_parameters_and_cells_may_be_empty(tmp_path):
    table = "A,h,T,TC\n300,,0.500,1200\n,6,0.167,\n7,,,\n,,0.289,692.8\n"
    numbers = study(tmp_path, EOQ + TABLE, table=table).numbers()
    assert [(n.name, dict(n.inputs)) for n in numbers] == [
        *[("T", {"A": 300}), ("TC", {"A": 300}), ("T", {"h": 6}), ("T", {}), ("TC", {})]
    ]
    assert set(verdicts(numbers)) == {"match"}


def test_an_unquoted_number_keeps_its_zero(tmp_path):
    (number,) = study(tmp_path, EOQ + "[[printed]]\nT = 0.300\n").numbers()
    assert (number.printed.text, number.by_exact.verdict) == ("0.300", "differs")


def test_a_given_decision_is_held_and_another_is_checked(tmp_path):
    table = "m,T,TC\n4,0.75,3100\n,0.30,2080\n"
    text = f'{HORIZON}{TABLE}given = ["m"]\n[[printed]]\nm = 10\n[[printed]]\nm = 12\n'
    assert verdicts(study(tmp_path, text, table=table).numbers()) == ["match"] * 5 + ["differs"]


def test_symbols_fix_the_decisions_behind_them(tmp_path):
    paper = study(tmp_path, BACKLOG)
    for symbols in ({"t1": 1, "t2": 3}, {"k": 0.25, "T": 4}, {"k": 0.25, "t1": 1}):
        assert paper.decisions(symbols) == approx({"T": 4, "stockout_time": 1})
    assert paper.decisions({"k": 0.25}) == {}
    assert paper.by_exact(t1=1, t2=3)["TC"] == approx((100 + 1200 + 3600 * 9) / 4)


def test_results_may_use_the_parts_of_the_cost(tmp_path):
    text = EOQ + 'share = "holding_part/TC"\n[[printed]]\nshare = "0.5000"\nordering_part = 346.41'
    assert verdicts(study(tmp_path, text).numbers()) == ["match", "match"]


def test_a_printed_parameter_is_checked_and_then_used_rounded(tmp_path):
    text = EOQ.replace("h = 2", 'h = "c/4.9"') + EXAMPLE + 'h = "2.0"\ncheck = ["h"]\n'
    numbers = study(tmp_path, text).numbers()
    assert verdicts(numbers) == ["match"] * 4
    assert numbers.one(name="h").by_exact.value == approx(10 / 4.9)


@pytest.mark.parametrize(
    ("cycle", "order", "exact"), [("0.29", 348, "match"), (0.4, 480, "differs")]
)
def test_a_rounded_value_is_used_exactly_only_if_it_is_right(tmp_path, cycle, order, exact):
    text = f'{EOQ}{SERIES}[[printed]]\nT = {cycle}\nQ = "{order}.0"\nfrom_printed = ["T"]\n'
    number = study(tmp_path, text).numbers().one(name="Q")
    assert (number.by_equations.verdict, number.by_exact.verdict) == ("match", exact)


def test_truncation_is_told_from_error(tmp_path):
    printed = '[[printed]]\ntheta = 0.1\nT = "0.2357"\nQ = "282.84"\nTC = "848.53"\n'
    audit = study(tmp_path, EOQ + SERIES + printed).check()
    assert set(verdicts(audit.numbers, "equations")) == {"match"}
    assert set(verdicts(audit.numbers)) == {"differs"}
    assert audit.outcome == "partial"
    assert all("truncation" in {audit.finding(to).kind for to in n.findings} for n in audit.numbers)


def test_a_model_with_no_optimum_leaves_its_numbers_undefined_and_says_why(tmp_path):
    audit = study(tmp_path, EOQ.replace('holding_cost = "h"', "") + EXAMPLE).check()
    assert set(verdicts(audit.numbers)) == {"undefined"}
    assert [finding.kind for finding in audit.findings] == ["no_optimum"]
    assert audit.outcome == "failed"


def test_a_studys_own_findings_claim_numbers(tmp_path):
    def findings(_, numbers):
        return [Finding("slip", "misprint", "Example", "A slip.", {}, numbers.differing())] * 2

    file = study(tmp_path, EOQ + EXAMPLE.replace("692.82", "962.82")).files[0]
    audit = Study.from_file(file, findings=findings).check()
    assert [number.findings for number in audit.numbers] == [(), (), ("slip", "slip-2")]


def test_no_code_is_loaded_from_beside_a_study(tmp_path):
    for name in ("equations", "findings", "__init__"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit")
    (tmp_path / "study.toml").write_text(EOQ + EXAMPLE)
    audit = Study.from_file(tmp_path).check()
    assert (audit.study.name, audit.outcome) == (tmp_path.name, "full")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EOQ, "there is nothing to check"),
        (EOQ + "[[printd]]\nT = 1", "Did you mean 'printed'?"),
        ("printed = 3\n" + EOQ, "start each example or table with a line [[printed]]"),
        ("paper = 3\n" + EOQ, "[paper] must be a table"),
        (EOQ + 'L = "order_quantiy"', "[results] L: unknown symbol 'order_quantiy'. Did you mean"),
        (EOQ + 'L = "production_time"', "unknown symbol 'production_time'"),
        (EOQ + 'h = "T"', "'h' is a parameter too"),
        (EOQ + 'T = "2*Q"', "'T' is the model's own"),
        (EOQ + '"T*" = "T"', "'T*' is not a name"),
        (EOQ + 'x = "y"\ny = "x"', "is defined in a circle"),
        (EOQ + '[equations]\nobjectve = "A/T"', "Did you mean 'objective'?"),
        (EOQ + '[equations]\nobjective = "A/t"', "[equations] objective: unknown symbol 't'"),
        (EOQ + '[equations]\nh = "3"', "'h' is a parameter"),
        (EOQ + '[equations]\nT = "Q/D"\nQ = "D*T"', "is defined in a circle"),
        (BACKLOG + '[equations]\ncondition = "t1 - T/2"', "it can fix one decision"),
        (EOQ + EXAMPLE + "Tc = 1", "(Example): 'Tc' is not a parameter or a result. Did you mean"),
        (EOQ + EXAMPLE + "tabel = 'x.csv'", "Did you mean 'table'?"),
        (EOQ + "[[printed]]\nA = 1", "it prints no result"),
        (EOQ + "[[printed]]\nT = 'soon'", "[[printed]] 1 (Example 1) T"),
        (EOQ + "[[printed]]\nwhere = 1\nT = 1", "where: expected text"),
        (EOQ + EXAMPLE + "given = ['Q']", "'Q' does not fix a decision"),
        (BACKLOG + EXAMPLE + "given = ['k']", "'k' does not fix a decision"),
        (HORIZON + EXAMPLE + "m = 2.5\ngiven = ['m']", "not a whole number of cycles"),
        (HORIZON + EXAMPLE + "given = ['m']", "given: 'm' is not in this block"),
        (EOQ + EXAMPLE + "check = ['h']", "'h' has no formula"),
        (EOQ + EXAMPLE + "significant_digits = 0", "expected a positive whole number"),
        (EOQ + EXAMPLE + "significant_digits = { TP = 3 }", "'TP' is not"),
        (EOQ + EXAMPLE + "from_printed = { T = ['Q'], Q = ['T'] }", "in a circle"),
        (EOQ + EXAMPLE + "from_printed = 3", "expected a list of names"),
        (EOQ + TABLE + "A = 1", "'A' is set here and in the table too"),
        (EOQ + TABLE + "T = 1", "the result 'T' stands beside a table"),
        (EOQ + TABLE.replace("table.csv", "wrong.csv"), "the column 'TK' is not a parameter"),
        (EOQ + TABLE.replace("table.csv", "none.csv"), "none.csv: no such file"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_study_gets_a_message_that_names_the_file_and_the_key(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"made-up\.toml: .*{re.escape(message)}"):
        study(tmp_path, text, table="A,TC\n1,2\n", wrong="A,TK\n1,2\n").check()
