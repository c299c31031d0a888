"""The kernel's search of a loss that is written in Python."""

import numpy as np
import pytest
from pytest import approx

from invlib.numeric.evaluation import Evaluation
from invlib.search import Decision, Kind, Problem, optimise


def solve(loss, size, plain=0):
    def objective(rows, policy, *_):
        value = loss(rows, policy)
        return Evaluation.plain(value, abs(value), np.zeros(len(rows)), np.zeros_like(rows))

    zero = np.zeros(size)
    decisions = [Decision("T", Kind.LENGTH, zero, zero + np.inf)]
    decisions += [Decision(f"x{k}", Kind.PLAIN, zero, zero + 1) for k in range(plain)]
    with np.errstate(all="ignore"):
        return optimise(Problem(decisions, objective, np.arange(size)), want_local=False)


def test_many_rows_share_their_calls_and_keep_their_own_answers():
    calls = []

    def loss(rows, policy):
        calls.append(len(rows))
        return (1 + rows) / policy["T"] + policy["T"]

    assert solve(loss, 600).policy["T"] == approx(np.sqrt(np.arange(1, 601)), rel=1e-7)
    assert len(calls) < 60


def test_rows_that_need_many_calls_are_finished():
    def loss(rows, policy):
        kink = abs(policy["T"] - (2 + rows) * policy["x0"])
        return 1 + 5 * kink + (policy["x0"] - 0.37) ** 2

    assert solve(loss, 3, plain=1).policy["T"] == approx([0.74, 1.11, 1.48], rel=1e-4)


def test_too_many_decisions_for_a_grid():
    wanted = np.linspace(0.1, 0.9, 9)

    def loss(_, policy):
        misses = sum((policy[f"x{k}"] - x) ** 2 for k, x in enumerate(wanted))
        return 4 / policy["T"] + policy["T"] + misses

    policy = solve(loss, 1, plain=9).policy
    assert np.concatenate(list(policy.values())) == approx([2, *wanted], rel=1e-6)


@pytest.mark.parametrize("size", [1, 5])
@pytest.mark.parametrize("last", [1, 3])
@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
def test_what_the_loss_raises_stops_the_search(kind, last, size, capfd):
    calls = []

    def loss(rows, policy):
        calls.append(len(rows))
        if len(calls) == last:
            raise kind("in the loss")
        return 4 / policy["T"] + policy["T"]

    with pytest.raises(kind, match="in the loss"):
        solve(loss, size)
    assert len(calls) == last
    assert capfd.readouterr().err == ""
