"""Totals on the command line, under the model's names and under the paper's."""

import json
from pathlib import Path

import pytest
from pytest import approx

TABLES = """
[terms]
HC = "h*integral(I, 0, T)"
[results]
Q = "order_quantity"
T_opt = "cycle_time"
days = "365*T"
"""


@pytest.fixture(autouse=True)
def study(command):
    Path("study.toml").write_text(Path("eoq.toml").read_text() + TABLES)


@pytest.mark.parametrize("given", ["order_quantity=260", "Q=260", "HC=5.85", "T_opt=0.2"])
def test_a_total_fixes_the_cycle(command, given):
    status, out, _ = command(f"solve study.toml --json --at {given}")
    found = json.loads(out)
    assert (status, found["status"]) == (0, "evaluated")
    assert [found["cycle_time"], found["objective"]] == approx([0.2, 69.25])


def test_setting_a_total_is_told_from_holding_it(command):
    assert "--set HC replaces its formula" in command("solve study.toml --set HC=5")[2]
    assert "give order_quantity" in command("solve eoq.toml --at Q=5")[2]


def test_a_sweep_over_the_order(command):
    status, out, _ = command("sweep study.toml Q=130,260 --plot curve.svg")
    assert status == 0 and "94.625" in out and "69.25" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--at days=73", "Move that to [terms]"),
        ("--at Q=260 --at order_quantity=260", "order_quantity is given twice"),
        ("--at Q=260 --at T=1", "every decision has its value already"),
        ("--set order_quantity=260", "Write --at order_quantity=260"),
    ],
)
def test_refusals(command, arguments, message):
    status, _, err = command(f"solve study.toml {arguments}")
    assert status == 2 and message in err


def test_the_times_of_a_schedule(command):
    schedule = 'horizon = 1\nschedule = "unequal"\n'
    Path("schedule.toml").write_text(Path("eoq.toml").read_text() + schedule)
    status, out, _ = command("solve schedule.toml --at order_times=0,1/5")
    assert status == 0 and f"{16 + 0.225 * 650 * 0.68:.8g}" in out
    assert "650           mean of the cycles" in out
