"""A study with both h = 2 and H = 10, or another horizon."""

import pytest

from invlib import InputError
from tests.audit.studies import HORIZON, study


def read(folder, table, H=10, option=""):
    text = HORIZON.replace("H = 3", f"H = {H}") + f'[[printed]]\ntable = "t.csv"\n{option}'
    return dict(study(folder, text, t=table).rows[0].inputs)


@pytest.mark.parametrize(
    ("table", "H", "inputs"),
    [
        ("h,TC\n2.5,1", 10, {"h": 2.5}),
        ("H,TC\n12,1", 10, {"H": 12}),
        ("h,m\n2.5,1", 10, {"h": 2.5}),
        ("h,TC\n2.5,1", 3, {"h": 2.5}),
        ("H,h,tc\n2,10,1", 10, {"H": 2, "h": 10}),
    ],
)
def test_a_header_that_its_capitals_or_numbers_settle(tmp_path, table, H, inputs):
    assert read(tmp_path, table, H) == inputs


@pytest.mark.parametrize(
    ("table", "H", "cause"),
    [
        ("h,tc\n2.5,1", 10, "The header has 'tc' for 'TC'"),
        ("h,TC\n12,1", 10, "Its numbers would suit H = 10"),
        ("H,TC\n2.5,1", 10, "Its numbers would suit h = 2"),
        ("h,m\n2.5,1", 3, "Its numbers would suit H = 3"),
        ("H,TC\n0.1,1", 10, "Its numbers are far from H = 10"),
    ],
)
def test_a_header_that_both_would_fit(tmp_path, table, H, cause):
    message = rf"t\.csv, row 1: the column '{table[0]}' is ambiguous: it could be 'H' or 'h'\. "
    with pytest.raises(InputError, match=message + cause):
        read(tmp_path, table, H)
    assert list(read(tmp_path, table, H, "trust_capitals = true")) == [table[0]]


def test_the_option_is_true_or_false(tmp_path):
    with pytest.raises(InputError, match="trust_capitals: expected true or false"):
        read(tmp_path, "h,TC\n2.5,1", option='trust_capitals = "no"')
