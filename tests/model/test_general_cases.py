"""The models of tests/cases/general: an independent solver's answers, and every use of a model."""

import json
import pickle
from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from invlib import Model, explore
from invlib.report.exploring.frames import draw, solve_frame
from tests.model.reference import CASES, case

EXPECTED = json.loads((CASES / "general/expected.json").read_text())
each_case = pytest.mark.parametrize("name", EXPECTED)


@cache
def solved(name):
    return case(f"general/{name}").solve()


def policy(found):
    known = found.to_dict() | {"T": found.cycle_time} | dict(found.decided)
    return {name: known[name] for name in found.model.decisions}


def with_knob(name):
    """Return the model with a parameter `knob`, which scales one cost and is 1."""
    model = solved(name).model
    key = next(x for x in ("ordering_cost", "minimise", "maximise") if x in model.formulas)
    text = model.formulas[key].text
    return model.replace(parameters={"knob": 1}, **{key: f"knob*({text})"})


def test_every_case_has_an_expected_result():
    assert {path.stem for path in CASES.glob("general/*.toml")} == set(EXPECTED)


@each_case
def test_agrees_with_an_independent_solver(name):
    found, expected = solved(name).to_dict(), dict(EXPECTED[name])
    assert found["status"] == expected.pop("status")
    for key, value in expected.items():
        own = {x: found[key][x] for x in value} if isinstance(value, dict) else found[key]
        assert own == approx(value, rel=1e-9 if key == "objective" else 1e-6), key


@each_case
def test_its_own_policy_gives_the_same(name):
    best = solved(name)
    assert best.model.solve(**policy(best)).objective == approx(best.objective, rel=1e-11)


@each_case
def test_no_random_policy_beats_the_optimum(name):
    best, random = solved(name), np.random.default_rng(9)
    count = 8 if best.order_times else 600
    spread = np.geomspace(1e-4, 1, count) if count > 8 else 0.5
    rows = {k: x * np.exp(spread * random.normal(size=count)) for k, x in policy(best).items()}
    for key, (low, high) in best.model.bounds.items():
        rows[key] = rows[key].clip(low, high)
    rows |= {key: np.ceil(rows[key]) for key in best.model.integers}
    sign = -1 if best.model.maximises else 1
    others = sign * best.model.solve_rows(rows)["objective"].dropna()
    assert len(others) > count / 4
    assert others.min() >= sign * best.objective - 1e-10 * abs(best.objective)


@each_case
def test_copies_and_displays(name):
    best = solved(name)
    for copy in (pickle.loads(pickle.dumps(best.model)), eval(repr(best.model), {"Model": Model})):
        assert copy.to_tables() == best.model.to_tables()
    assert pickle.loads(pickle.dumps(best)) == best
    assert json.loads(json.dumps(best.to_dict(), allow_nan=False)) == best.to_dict()
    assert best.model._repr_markdown_().count("$") % 2 == 0
    assert f"{best.objective:.6g}" in best._repr_markdown_()


@each_case
def test_the_plot_shows_every_stock(name):
    best = solved(name)
    lines = best.plot(Figure().subplots()).lines[1:]
    assert len(lines) == max(len(best.model.stocks), 1)
    assert all(np.isfinite(line.get_xydata()).all() and line.get_ydata().any() for line in lines)
    if not best.model.stocks:
        assert best.stock_curve()[1].max() == approx(best.max_stock, rel=1e-3)


@each_case
def test_sweep_sensitivity_and_tornado(name):
    model = with_knob(name)
    single = model.solve(knob=1.25)
    row = model.sweep(knob=[1, 1.25]).iloc[1]
    values = single.to_dict() | dict(single.decided) | dict(single.terms)
    assert {x: row[x] for x in model.outputs} == approx({x: values[x] for x in model.outputs})
    change = 100 * (single.objective / solved(name).objective - 1)
    bars = model.tornado(["knob"], ax=Figure().subplots()).patches
    assert bars[1].get_width() == approx(change)


@each_case
def test_an_explorer_and_a_slider(name):
    model, best = with_knob(name), solved(name)
    (page,) = draw([solve_frame(model, policy(best), "Rival")])
    assert "as good, to 0.01%" in page and "nan" not in page
    slider, view = explore(model, knob=(0.5, 2)).children
    slider.value = 1.5
    assert "Exact optimum" in view.value and "Starting policy: " in view.value
