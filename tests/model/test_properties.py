"""What must hold for every model, tried on random ones."""

import re
from math import sqrt

import numpy as np
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from invlib import Model
from invlib.model import NoSolution
from tests.model.reference import evaluate

seeded = settings(
    max_examples=25, derandomize=True, deadline=None, database=None, phases=[Phase.generate]
)


def number(low, high):
    return st.integers(0, 1000).map(lambda k: float(f"{low * (high / low) ** (k / 1000):.4g}"))


def text(*templates):
    """Fill each <low high> of one of the templates with a number in that range."""

    @st.composite
    def filled(draw):
        template = draw(st.sampled_from(templates))
        return re.sub(
            r"<(\S+) (\S+)>", lambda m: str(draw(number(*map(float, m.groups())))), template
        )

    return filled()


BASE = {
    "demand": text(
        "<50 200>",
        "<50 200> + <1 30>*t",
        "<50 200> + <0.01 0.3>*I",
        "<50 200>*exp(<0.01 0.2>*t)",
        "<20 80> + <50 200>*min(t, <0.1 1>)",
        "<100 200> + <10 80>*sin(<1 9>*t)",
    ),
    "ordering_cost": text("<20 500>"),
    "holding_cost": text("<0.5 5>", "<0.5 5> + <0.1 2>*t"),
}
EXTRAS = {
    "deterioration": text("<0.01 1>", "<0.01 0.5>*t", "<0.05 0.5>*t^<0.5 2>"),
    "deterioration_starts": text("<0.05 2>"),
    "unit_cost": text("<1 10>", "<1 10> + <0.01 1>*t"),
    "deterioration_cost": text("<0.5 5>"),
    "other_cost": text("<0.1 1>*order_quantity", "<1 20>*T"),
    "price": text("<10 20>"),
    "discount_rate": text("<0.01 0.2>"),
    "horizon": text("<2 12>"),
}
SUPPLY = st.one_of(
    st.just({}),
    st.fixed_dictionaries({"production": text("<600 2000>", "<600 2000> + <10 200>*t")}),
    st.fixed_dictionaries(
        {
            "backlog": text("1", "<0.5 1>", "1/(1 + <0.1 5>*(T - t))", "exp(-<0.1 2>*(T - t))"),
            "shortage_cost": text("<1 20>"),
            "lost_sale_cost": text("<10 30>"),
        }
    ),
)
MODELS = st.builds(dict.__or__, st.fixed_dictionaries(BASE, optional=EXTRAS), SUPPLY)


def solved(model):
    try:
        return model.solve()
    except NoSolution:
        assume(False)


def any_policy(keys, cycle, share):
    length = (
        {"cycles": np.ceil(float(keys["horizon"]) / cycle)} if "horizon" in keys else {"T": cycle}
    )
    cycle = float(keys["horizon"]) / length["cycles"] if "horizon" in keys else cycle
    return length | ({"stockout_time": share * cycle} if "backlog" in keys else {})


@seeded
@given(MODELS, number(0.1, 2), number(0.2, 1))
def test_agrees_with_an_ode_solver_and_conserves_units(keys, cycle, share):
    found = Model(**keys).solve(**any_policy(keys, cycle, share))
    truth = evaluate(keys, found.cycle_time, found.stockout_time)
    assert found.order_quantity == approx(truth.pop("sold") + found.deteriorated, rel=1e-8)
    scale = max(found.order_quantity, *found.parts.values())
    assert {name: getattr(found, name) for name in truth} == approx(truth, abs=1e-8 * scale)
    revenue = found.parts.get("revenue", 0)
    assert abs(sum(found.parts.values()) - 2 * revenue) == approx(abs(found.objective))


@seeded
@given(MODELS)
def test_no_policy_on_a_dense_grid_beats_the_optimum(keys):
    model = Model(**keys)
    best = solved(model)
    shares = np.linspace(0, 1, 21) if "backlog" in keys else [1]
    cycle, share = (x.ravel() for x in np.meshgrid(np.geomspace(0.01, 30, 150), shares))
    grid = model.solve_rows(any_policy(keys, cycle, share))["objective"]
    sign = -1 if model.maximises else 1
    assert (sign * grid).min() >= sign * best.objective - 1e-10 * abs(best.objective)


@seeded
@given(MODELS, number(1e-6, 1e7), number(1e-4, 1e6))
def test_units_of_time_and_money_change_nothing_else(keys, time, money):
    per_time = {"demand", "deterioration", "production", "discount_rate"}
    per_time |= {"holding_cost", "shortage_cost"}
    scaled = {}
    for key, formula in keys.items():
        factor = money if key.endswith("cost") or key == "price" else 1
        factor *= time ** ((key in {"horizon", "deterioration_starts"}) - (key in per_time))
        formula = re.sub(r"\b[tT]\b", rf"(\g<0>/{time})", formula)
        scaled[key] = f"{factor}*({formula})"
    best, other = solved(Model(**keys)), Model(**scaled).solve()
    total = "horizon" in keys or "discount_rate" in keys
    assert other.cycle_time / time == approx(best.cycle_time, rel=1e-7)
    assert other.stockout_time / time == approx(best.stockout_time, rel=1e-7)
    assert other.order_quantity == approx(best.order_quantity, rel=1e-6)
    assert other.objective / money * (1 if total else time) == approx(best.objective, rel=1e-10)


@seeded
@given(number(1, 1e4), number(1, 1e3), number(0.01, 10), number(1.1, 10))
def test_eoq_and_epq_are_limits(demand, ordering, holding, speed):
    model = Model(demand=demand, ordering_cost=ordering, holding_cost=holding, deterioration=1e-13)
    eoq = sqrt(2 * ordering * demand / holding)
    assert model.solve().order_quantity == approx(eoq, rel=1e-7)
    bounded = model.replace(decide={"T": (0, 1e4)})
    assert bounded.solve(production=1e10 * demand).order_quantity == approx(eoq, rel=1e-7)
    epq = eoq / sqrt(1 - 1 / speed)
    assert bounded.solve(production=speed * demand).order_quantity == approx(epq, rel=1e-7)


@settings(seeded, max_examples=15)
@given(MODELS, st.lists(number(5, 5000), min_size=2, max_size=3))
def test_the_rows_of_a_sweep_equal_single_solves(keys, costs):
    model = Model(**keys)
    for row in model.sweep(ordering_cost=costs).itertuples():
        try:
            single = model.solve(ordering_cost=row.ordering_cost)
        except NoSolution as failure:
            assert (row.status, row.reason) == (failure.status, failure.reason)
        else:
            assert row.objective == approx(single.objective, rel=1e-10)
            assert row.cycle_time == approx(single.cycle_time, rel=1e-7)
