"""Which numbers are results, and which rest on what is ours."""

import pytest

from invlib import InputError
from tests.audit.studies import EOQ, EXAMPLE, HORIZON, study

EQUATIONS = '[equations]\nQ = "D*T"\nobjective = "A/T + h*D*T/2"\n'


def test_a_table_repeats_its_base_case_at_other_digits(tmp_path):
    text = EOQ + EXAMPLE + '[[printed]]\ntable = "t.csv"'
    table = "A,D,T,TC\n100,,0.289,692.8\n300,,0.500,1200\n,1200,0.289,700.0\n300,1200,0.50,"
    numbers = study(tmp_path, text, t=table).numbers()
    assert [number.repeats for number in numbers] == [*[None] * 3, 0, 2, None, None, 0, None, 5]
    assert len(numbers.results()) == 6


def test_a_cycle_that_follows_from_a_given_count_restates_inputs_and_is_checked(tmp_path):
    text = HORIZON + '[[printed]]\ngiven = ["m"]\nm = 4\nT = "0.70"\nTC = "3100"\n'
    numbers = study(tmp_path, text + '[[printed]]\nT = "0.30"').numbers()
    assert [number.counts_as for number in numbers] == ["input", "result", "result"]
    assert numbers[0].by_exact.verdict == "differs"


@pytest.mark.parametrize(
    ("ours", "by_equations", "by_exact"),
    [("Q", "Q", ""), ("TC", "T Q TC", ""), ("h", "T Q TC", "T Q TC"), ("c", "", "T Q TC")],
)
def test_numbers_rest_on_what_they_use(tmp_path, ours, by_equations, by_exact):
    text = f'[paper.ours]\n{ours} = "fitted"\n{EOQ}{EQUATIONS}{EXAMPLE}'
    numbers = study(tmp_path, text).numbers()
    assert [n.name for n in numbers if n.by_equations.rests_on] == by_equations.split()
    assert [n.name for n in numbers if n.by_exact.rests_on] == by_exact.split()


def test_a_row_that_sets_an_input_does_not_rest_on_ours(tmp_path):
    text = f'[paper.ours]\nA = "fitted"\n{EOQ}{EXAMPLE}[[printed]]\nA = 300\nT = "0.5"'
    assert [n.by_exact.rests_on for n in study(tmp_path, text).numbers()] == [*[("A",)] * 3, ()]


def test_an_omitted_input_is_ours(tmp_path):
    audit = study(tmp_path, EOQ.replace("h = 2", 'h = "?"') + EXAMPLE).check()
    assert {number.by_exact.rests_on for number in audit.numbers} == {("h",)}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('ours = { objectiv = "x" }', "neither a parameter nor .* Did you mean 'objective'"),
        ("ours = { h = true }", "h: say in quotes what was done"),
        ('ours = ["h"]', r"\[paper.ours\] must be a table"),
    ],
)
def test_a_bad_declaration_is_named(tmp_path, line, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, f"[paper]\n{line}\n{EOQ}{EQUATIONS}{EXAMPLE}")
