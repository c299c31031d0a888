"""What must hold for every general model, tried on random ones."""

import re

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from invlib import Model
from tests.model.test_properties import number, seeded, solved, text

few = settings(seeded, max_examples=12)

CYCLES = st.fixed_dictionaries(
    {
        "demand": text("<50 200>", "<50 200> + <1 30>*t", "<50 200> + <0.01 0.3>*I"),
        "deterioration": text("<0.01 1>", "<0.01 0.5>*t", "if(t > <0.05 0.5>, <0.1 1>, 0)"),
        "ordering_cost": text("<20 200>"),
        "holding_cost": text("<1 5>", "<1 5> + <0.1 2>*t", "if(t < <0.1 1>, 1, <1.5 4>)"),
        "unit_cost": text("<1 5>"),
    },
    optional={
        "production": text("<900 2000>", "<900 2000> + <10 200>*t"),
        "backlog": text("1", "<0.7 1>", "1/(1 + <0.1 2>*(T - t))"),
    },
).map(
    lambda keys: (
        keys | {"shortage_cost": "9", "lost_sale_cost": "12"} if "backlog" in keys else keys
    )
)

FEATURES = st.fixed_dictionaries(
    {},
    optional={
        "other_cost": text(
            "<0.5 2>*integral(I, <0.05 1>, 9*T)", "<5 30>*ceil(order_quantity/<30 90>)"
        ),
        "unit_cost": text("if(order_quantity >= <40 250>, <4 4.9>, 5)"),
        "conditions": text("max_stock <= <20 150>", "order_quantity >= <50 200>"),
    },
)


def long_form(keys):
    """Write the short form out as a paper would, with a stock for each phase."""
    makes, waits = "production" in keys, "backlog" in keys
    t1, t2 = "t1" if makes else "0", "t2" if waits else "T"
    t3, P = "t3" if makes else "T", keys.get("production")

    def D(level):
        return f"({keys['demand'].replace('I', level)})"

    phases = {"I2": (t1, t2, f"-{D('I2')} - theta*I2")}
    conditions, owed = [f"I2({t2}) = 0"], "0"
    if makes:
        phases["I1"] = (0, t1, f"{P} - {D('I1')} - theta*I1")
        conditions += ["I1(0) = 0", "I1(t1) = I2(t1)"]
    if waits:
        phases["I3"] = (t2, t3, f"-({keys['backlog']})*{D('0')}")
        conditions.append("I3(t2) = 0")
        owed = f"12*integral((1 - {keys['backlog']})*{D('0')}, t2, {t3}) - 9*integral(I3, 0, T)"
    Q = f"integral({P}, 0, t1)" if makes else "I2(0)" + " - I3(T)" * waits
    if makes and waits:
        phases["I4"] = (t3, "T", f"{P} - {D('0')}")
        conditions += ["I4(T) = 0", "I3(t3) = I4(t3)"]
        owed, Q = f"{owed} - 9*integral(I4, 0, T)", f"{Q} + integral({P}, t3, T)"
    held = f"integral(({keys['holding_cost']})*(I2{' + I1' * makes}), 0, T)"
    return Model(
        terms={"theta": keys["deterioration"], "Q": Q},
        stocks={name: {"over": x[:2], "slope": x[2]} for name, x in phases.items()},
        conditions=conditions,
        minimise=f"({keys['ordering_cost']} + {keys['unit_cost']}*Q + {held} + {owed})/T",
        decide={"T": [0, 10]} | ({"t2": [0, "T"]} if waits else {}),
    )


@few
@given(CYCLES)
def test_a_short_form_and_its_long_form_agree(keys):
    short, long = Model(**keys, decide={"T": [0, 10]}).solve(), long_form(keys).solve()
    assert long.objective == approx(short.objective, rel=1e-9)
    assert long.cycle_time == approx(short.cycle_time, rel=1e-6)
    assert long.terms["Q"] == approx(short.order_quantity, rel=1e-6)


@few
@given(CYCLES, FEATURES, number(1e-3, 1e5), number(1e-3, 1e6))
def test_units_of_time_and_of_goods_change_nothing_else(keys, features, time, goods):
    keys |= features
    per_time, per_unit = 1 / time, 1 / goods
    factors = dict.fromkeys(["demand", "production"], goods * per_time)
    factors |= dict.fromkeys(["holding_cost", "shortage_cost"], per_unit * per_time)
    factors |= dict.fromkeys(["unit_cost", "lost_sale_cost"], per_unit)
    factors |= {"deterioration": per_time}
    scaled = {}
    for key, formula in keys.items():
        formula = re.sub(r"\b[tT]\b", rf"(\g<0>/{time})", formula)
        formula = re.sub(r"\b(I|order_quantity|max_stock)\b", rf"(\g<0>/{goods})", formula)
        formula = re.sub(
            r"integral\((.*), (.*), (.*)\)$", rf"integral(\1, \2*{time}, \3*{time})/{time}", formula
        )
        scaled[key] = f"{factors[key]}*({formula})" if key in factors else formula
    best = solved(Model(**keys, decide={"T": [0, 10]}))
    other = Model(**scaled, decide={"T": [0, 10 * time]}).solve()
    assert other.objective * time == approx(best.objective, rel=1e-9)
    assert other.cycle_time / time == approx(best.cycle_time, rel=1e-6)
    assert other.order_quantity / goods == approx(best.order_quantity, rel=1e-6)


@few
@given(CYCLES, st.sampled_from([None, "equal", "unequal"]), number(0.2, 1))
def test_units_are_conserved(keys, schedule, share):
    terms = {"asked": f"integral({keys['demand']}, {'cycle_start' if schedule else 0}, T)"}
    if schedule:
        found = Model(**keys, terms=terms, schedule=schedule, horizon=2).solve(cycles=3)
    else:
        found = Model(**keys, terms=terms).solve(
            T=1, **{"stockout_time": share} if "backlog" in keys else {}
        )
    sold = found.terms["asked"] - found.lost_sales
    assert found.order_quantity == approx(sold + found.deteriorated, rel=1e-9)


@few
@given(CYCLES, FEATURES, st.booleans())
def test_no_random_policy_beats_the_optimum(keys, features, uncertain):
    keys |= features
    if uncertain:
        keys |= {"demand": f"k*({keys['demand']})", "scenarios": {"k": [0.8, 1.3]}}
    model = Model(**keys, decide={"T": [0, 10]})
    best, random = solved(model), np.random.default_rng(1)
    near = np.exp(random.normal(size=(2, 600)) * np.geomspace(1e-3, 1.5, 600))
    rows = {"T": np.minimum(best.cycle_time * near[0], 10)}
    if "backlog" in keys:
        share = max(best.stockout_time / best.cycle_time, 0.05) * near[1]
        rows["stockout_time"] = rows["T"] * np.minimum(share, 1)
    assert model.solve_rows(rows)["objective"].min() >= best.objective * (1 - 1e-10)
