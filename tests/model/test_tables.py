"""Sweeps, sensitivity tables, and what models and solutions show of themselves."""

import dataclasses
import io
import pickle
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

from invlib import Model
from tests.model.reference import case


def test_a_sweep_has_a_row_for_each_combination():
    table = case("eoq").sweep(demand=[100, 400], ordering_cost=[2, 8, 32])
    assert table["demand"].tolist() == [100] * 3 + [400] * 3
    expected = np.sqrt(2 * table["demand"] * table["ordering_cost"] / 0.225)
    assert table["order_quantity"].tolist() == approx(expected.tolist(), rel=1e-9)


def test_rows_without_an_optimum_do_not_stop_the_others():
    table = case("epq").solve_rows(
        {"production": [70, 80, 110, 110], "holding_cost": [1, 1, -1, 1]}
    )
    assert table["status"].tolist() == ["infeasible", "no_optimum", "infeasible", "optimal"]
    assert table["objective"].isna().tolist() == [True, True, True, False]
    assert "holding_cost" in table["reason"][2]


def test_derived_parameters_follow_a_sweep():
    model = Model(demand="D", parameters={"D": "2*x", "x": 1})
    assert model.sweep(x=[1, 5], T=1)["order_quantity"].tolist() == approx([2, 10])
    assert model.sweep(D=[7], T=1)["order_quantity"].tolist() == approx([7])


def test_bounds_follow_a_sweep():
    model = Model(demand=1, ordering_cost=1, parameters={"m": 1}, decide={"T": (0, "m")})
    assert model.sweep(m=[2, 3000])["cycle_time"].tolist() == [2, 3000]


def test_a_long_sweep_keeps_its_rows_in_order_and_shows_progress_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("invlib.progress.DELAY", 0)
    demand = np.linspace(100, 200, 5000)
    for screen, shown in ((Terminal(), True), (io.StringIO(), False)):
        monkeypatch.setattr(sys, "stderr", screen)
        table = case("eoq").sweep(demand=demand)
        assert ("of 5,000 rows solved" in screen.getvalue()) == shown
    assert table["objective"].to_numpy() == approx(np.sqrt(2 * 8 * 0.225 * demand))


def test_sensitivity_of_the_eoq():
    table = case("eoq").sensitivity()
    assert set(table["parameter"]) == {"demand", "ordering_cost", "holding_cost"}
    expected = 100 * (np.sqrt(1 + table["change"] / 100) - 1)
    assert table["objective_change"].tolist() == approx(expected.tolist())


def test_sensitivity_leaves_out_derived_and_decided_parameters():
    assert "K" not in set(case("weibull-epq-feasible").sensitivity(changes=[10])["parameter"])
    assert "p" not in set(case("price-and-preservation").sensitivity(changes=[10])["parameter"])


def test_a_tornado_names_changes_that_remove_the_optimum():
    ax = case("stock-dependent-demand").tornado(["A", "Cs", "a"])
    assert [label.get_text() for label in ax.get_yticklabels()] == ["A", "a", "Cs"]
    assert [text.get_text().strip() for text in ax.texts] == ["no optimum"]
    plt.close(ax.figure)


def test_the_plot_of_a_solution_is_its_stock_curve():
    best = case("partial-backlog").solve()
    ax = best.plot()
    assert ax.lines[-1].get_ydata()[[0, -1]] == approx([best.max_stock, -best.max_backlog])
    plt.close(ax.figure)


def test_display_in_a_notebook():
    model = case("price-and-preservation")
    shown = model._repr_markdown_()
    assert "Maximise the profit per unit time" in shown
    assert r"\xi \in [0, 400]" in shown
    assert "| `objective` | 3885.92 |" in model.solve()._repr_markdown_()


def test_a_model_is_rebuilt_by_its_repr_and_by_pickle():
    model = case("price-and-preservation")
    best = model.solve()
    assert eval(repr(model)).solve() == best
    assert pickle.loads(pickle.dumps(best)).model.solve() == best


def test_a_solution_is_frozen():
    best = case("eoq").solve()
    with pytest.raises(dataclasses.FrozenInstanceError):
        best.objective = 0
    with pytest.raises(TypeError, match="does not support item assignment"):
        best.parts["holding"] = 0
