"""Every recipe is the model that its comment describes, and its optimum is that model's."""

from math import sqrt
from random import Random
from types import SimpleNamespace

import pytest
from pytest import approx

from invlib import InputError, NoOptimum, gallery
from tests.gallery import closed_forms

each_recipe = pytest.mark.parametrize("name", gallery.names())


def solved(name, **changes):
    """Return a recipe's solution, its policy, and the closed form of its objective."""
    model = gallery.load(name).replace(**changes)
    best = model.solve()
    values = best.to_dict() | {"T": best.cycle_time, **best.decided}
    policy = {key: values[key] for key in model.decisions}
    if name == "unequal-cycles":
        policy = {f"t{k}": time for k, time in enumerate(best.order_times) if k}
    form = getattr(closed_forms, name.replace("-", "_"))
    return best, policy, lambda policy: form(SimpleNamespace(**model.parameters), **policy)


def assert_is_the_optimum_of_the_closed_form(name, **changes):
    best, policy, objective = solved(name, **changes)
    assert best.objective == approx(objective(policy), rel=1e-9)
    model, random = best.model, Random(name)
    sign = -1 if model.maximises else 1
    for reach in (1e-4, 1e-2, 0.3) * 60:
        other = {key: x * (1 + random.uniform(-reach, reach)) for key, x in policy.items()}
        other |= {key: round(other[key]) for key in other.keys() & model.integers}
        assert sign * (objective(other) - best.objective) > -1e-10 * best.objective, other


@each_recipe
def test_the_optimum_is_that_of_the_closed_form(name):
    assert_is_the_optimum_of_the_closed_form(name)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("trade-credit", {"M": 0.5}),
        ("two-level-credit", {"M": 0.6}),
        ("two-level-credit", {"N": 0.3}),
        ("credit-by-order-size", {"W": 2000}),
        ("all-units-discount", {"c3": 7}),
        ("fresh-period", {"td": 2}),
        ("ramp-demand", {"mu": 1}),
        ("weibull-decay", {"beta": 0.5}),
        ("carbon-cap", {"cap": 5000}),
        ("several-items", {"F": 2000}),
    ],
)
def test_a_recipe_covers_the_other_cases_of_its_model(name, changes):
    assert_is_the_optimum_of_the_closed_form(name, **changes)


def test_without_decay_the_square_root_formulas_return():
    def cycle(name):
        return gallery.load(name).solve(theta=0).cycle_time

    assert cycle("constant-decay") == approx(sqrt(2 * 140 / (1.5 * 900)), rel=1e-7)
    assert cycle("production") == approx(sqrt(2 * 320 / (1.6 * 1100 * (1 - 11 / 29))), rel=1e-7)
    doubled = 2 * 175 + 1300 * 0.12**2 * (12 * 0.14 - 18 * 0.08)
    assert cycle("trade-credit") == approx(sqrt(doubled / (1300 * (1.4 + 12 * 0.14))), rel=1e-7)


def test_display_has_no_best_cycle_past_the_price_that_its_comment_gives():
    model, price = gallery.load("display-demand"), 10 + (2.4 + 10 * 0.15) / 0.3
    assert model.solve(p=price - 0.01).status == "optimal"
    with pytest.raises(NoOptimum, match="keeps rising"):
        model.solve(p=price + 0.01)


@each_recipe
def test_a_recipe_says_what_it_is_and_solves_without_a_doubt(name):
    recipe, best = gallery.recipe(name), gallery.load(name).solve()
    assert recipe.topic and recipe.title and recipe.story.endswith(".")
    assert recipe.tables.startswith("[parameters]")
    assert [note for note in best.notes if "binds" not in note and "one case" not in note] == []


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("trade_credit", "Did you mean 'trade-credit'"),
        ("backlog", "Did you mean 'partial-backlog' or 'production-backlog'"),
        ("", "invlib new --list"),
    ],
)
def test_an_unknown_name_gets_the_nearest(name, hint):
    with pytest.raises(InputError, match=hint):
        gallery.load(name)
