"""Live sliders for any model, in Jupyter."""

import math
from html import escape

import ipywidgets

from invlib.errors import InputError, suggest
from invlib.model import Model, Solution
from invlib.model.keys import KEYS
from invlib.report.exploring import boxed
from invlib.report.exploring.frames import draw, solve_frame

_STEPS = 60


def explore(model: Model, /, **ranges: tuple[float, float]) -> ipywidgets.VBox:
    """Return sliders that solve a model again as they move, for display in Jupyter.

    The charts show the stock curve and the objective. They mark the new optimum, and what it
    costs to keep the policy that was best at the start.

    Args:
        model: The model.
        **ranges: The inputs that get a slider, each with its lowest and highest value. With none,
            every parameter and key that is a plain number gets one, from a quarter of its value
            to twice it.

    >>> model = Model(demand=100, ordering_cost=50, holding_cost=1)
    >>> sliders = explore(model, holding_cost=(0.5, 5))
    >>> sliders.children[0].value = 4
    >>> "Exact optimum: T = 0.5, order 50, cost 200." in sliders.children[-1].value
    True
    """
    sliders = _sliders(model, ranges)
    untouched = {name: slider.value for name, slider in sliders.items()}
    first = solve_frame(model, None, "")
    best = first.policies.get("exact") or first.policies.get("local")
    view = ipywidgets.HTML(boxed(draw([first])[0]))

    def update(change: object) -> None:
        # An input that has not moved keeps its formula, and so follows those that have.
        moved = {name: s.value for name, s in sliders.items() if s.value != untouched[name]}
        try:
            rival = _decisions(best) if best else None
            frame = solve_frame(model.replace(**moved), rival, "Starting policy")
        except InputError as error:
            view.value = boxed(f"<p>{escape(str(error))}</p>")
        else:
            view.value = boxed(draw([first, frame])[1])

    for slider in sliders.values():
        slider.observe(update, names="value")
    return ipywidgets.VBox([*sliders.values(), view])


def _sliders(
    model: Model, ranges: dict[str, tuple[float, float]]
) -> dict[str, ipywidgets.FloatSlider]:
    keys = {key: float(x({})) for key, x in model.formulas.items() if key in KEYS and not x.names}
    inputs = {n: x for n, x in {**keys, **model.parameters}.items() if n not in model.decisions}
    derived = {name for name, formula in model.definitions.items() if formula.names}
    usual = {name: _usual_range(value) for name, value in inputs.items() if name not in derived}

    sliders = {}
    for name, limits in (ranges or usual).items():
        if name not in inputs:
            raise InputError(f"explore: no slider can set {name!r}. {suggest(name, inputs)}")
        low, high = _checked(name, limits)
        value = inputs[name]
        low, high = min(low, value), max(high, value)
        sliders[name] = ipywidgets.FloatSlider(
            value,
            min=low,
            max=high,
            step=10 ** math.floor(math.log10((high - low) / _STEPS)),
            description=name,
            readout_format=".4g",
            continuous_update=False,
            style={"description_width": "10em"},
            layout={"width": "min(34em, 98%)"},
        )
    return sliders


def _usual_range(value: float) -> tuple[float, float]:
    return (min(value / 4, 2 * value), max(value / 4, 2 * value)) if value else (0, 1)


def _checked(name: str, limits: tuple[float, float]) -> tuple[float, float]:
    try:
        low, high = map(float, limits)
    except (TypeError, ValueError):
        low = high = math.nan
    if not -math.inf < low < high < math.inf:
        raise InputError(f"explore: {name} needs a range (low, high), not {limits!r}.")
    return low, high


def _decisions(policy: Solution) -> dict[str, float]:
    known = {
        "T": policy.cycle_time,
        "cycles": policy.cycles or 1,
        "stockout_time": policy.stockout_time,
        **policy.decided,
    }
    return {name: known[name] for name in policy.model.decisions}
