"""A total, such as the order quantity, given in place of a decision."""

from math import log1p

import pytest
from pytest import approx

from invlib import Infeasible, InputError, Model
from tests.model.reference import case

EOQ = Model(demand=100, ordering_cost=50, holding_cost=1)
BACKLOG = EOQ.replace(backlog=1, shortage_cost=3)


def test_the_order_fixes_the_cycle():
    found = EOQ.replace(deterioration=0.2).solve(order_quantity=80)
    assert (found.status, found.cycle_time) == ("evaluated", approx(log1p(0.16) / 0.2, rel=1e-12))


@pytest.mark.parametrize(
    ("given", "T", "stockout_time"),
    [
        ({"order_quantity": 50}, 0.5, 0.375),
        ({"order_quantity": 50, "stockout_time": 0.2}, 0.5, 0.2),
        ({"order_quantity": 50, "max_backlog": 10}, 0.5, 0.4),
        ({"max_stock": 40, "max_backlog": 10}, 0.5, 0.4),
        ({"max_stock": 40, "max_backlog": 0}, 0.4, 0.4),
        ({"max_stock": 40, "T": 2}, 2, 0.4),
        ({"max_backlog": 0}, 1, 1),
    ],
    ids=str,
)
def test_the_other_decisions_are_optimised(given, T, stockout_time):
    found = BACKLOG.solve(**given)
    assert [found.cycle_time, found.stockout_time] == approx([T, stockout_time], rel=1e-7)


def test_two_times_of_a_production_cycle():
    found = BACKLOG.replace(production=300).solve(production_time=0.2, restart_time=1)
    assert [found.cycle_time, found.stockout_time] == approx([1.2, 0.6])


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("trade-credit", "IC"),
        ("credit-by-order-size", "order_quantity"),
        ("all-units-discount", "order_quantity"),
        ("two-warehouses", "Q"),
        ("two-warehouses", "t1"),
        ("four-phases", "Q"),
        ("production-backlog", "max_backlog"),
        ("ending-stock", "Q"),
        ("vendor-buyer", "tp"),
        ("two-items", "C2"),
        ("imperfect-quality", "y"),
        ("fuzzy", "order_quantity"),
        ("carbon-cap", "emissions"),
    ],
)
def test_a_total_of_the_optimum_gives_the_optimum(name, total):
    model = case(f"general/{name}")
    best = model.solve()
    found = model.solve(**{total: (best.to_dict() | dict(best.terms))[total]})
    assert found.objective == approx(best.objective, rel=1e-9)
    assert found.cycle_time == approx(best.cycle_time, rel=1e-6)


def test_the_order_at_which_nothing_is_rented():
    assert case("general/two-warehouses").solve(t1=0).cycle_time == approx(log1p(0.005) / 0.02)
    assert case("general/two-warehouses").solve(Q=100).terms["t1"] == approx(0, abs=1e-9)


def test_a_sweep_over_a_total():
    rows = EOQ.sweep(order_quantity=[-1, 50, 100])
    assert rows["objective"].tolist()[1:] == approx([125, 100])
    assert rows["reason"][0] == "No policy has order_quantity = -1."


@pytest.mark.parametrize(
    ("model", "given", "message"),
    [
        (EOQ, {"order_quantity": 50, "T": 1}, "every decision has its value already"),
        (EOQ, {"max_backlog": 5}, "max_backlog: .* no decision that is left free"),
        (EOQ.replace(horizon=4), {"order_quantity": 100}, "Give cycles instead"),
        (BACKLOG, {"order_quantity": 100, "T": 1}, "that value at every stockout_time"),
        (EOQ.replace(terms={"H": "2*I"}), {"H": 1}, "It is a rate"),
    ],
)
def test_a_total_that_fixes_nothing_is_refused(model, given, message):
    with pytest.raises(InputError, match=message):
        model.solve(**given)


def test_totals_that_contradict_each_other():
    with pytest.raises(Infeasible, match="No policy has order_quantity = 50 and max_backlog = 60"):
        BACKLOG.solve(order_quantity=50, max_backlog=60)
