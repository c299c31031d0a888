"""One position of a slider: the model solved, beside a policy to compare it with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
from numpy.typing import NDArray

from invlib.model import Infeasible, Model, NoOptimum, Solution
from invlib.model.display import objective_name
from invlib.model.keys import MAX_CYCLES
from invlib.report.exploring.svg import Series, Span, chart
from invlib.report.page import number
from invlib.report.templating import render

Trace = tuple[NDArray[np.float64], NDArray[np.float64]]

_CURVE_POINTS = 40
_STOCK_POINTS = 61
_AXES = {"cycles": "number of cycles", "T": "cycle length T"}
_SHAPES = {"exact": "●", "local": "○", "printed": "◇"}


@dataclass(frozen=True)
class Frame:
    """What one pair of charts shows.

    `policies` are keyed by role: "exact" or "local" for the optimum, and "printed" for the policy
    that it is compared with. `lines` say the same in words.
    """

    model: Model
    policies: dict[str, Solution]
    lines: list[tuple[str, str]]
    feasible: bool = True


def solve_frame(model: Model, rival: Mapping[str, float] | None, rival_name: str) -> Frame:
    """Solve a model, and evaluate the rival decisions."""
    policies: dict[str, Solution] = {}
    lines = []
    try:
        policies["exact"] = model.solve()
        lines.append(("exact", f"Exact optimum: {_describe(policies['exact'])}."))
    except NoOptimum as error:
        lines.append(("", f"No optimum. {_sentence(error.reason)}"))
        if error.local:
            policies["local"] = error.local
            lines.append(("local", f"Local optimum: {_describe(error.local)}."))
    except Infeasible as error:
        return Frame(model, {}, [("", f"Infeasible. {_sentence(error.reason)}")], feasible=False)
    if rival is not None:
        try:
            policies["printed"] = model.solve(**rival)
            loss = _loss(policies["printed"], policies.get("exact"))
            lines.append(("printed", f"{rival_name}: {_describe(policies['printed'])}{loss}."))
        except (Infeasible, NoOptimum) as error:
            lines.append(("", f"{rival_name} cannot be followed. {_sentence(error.reason)}"))
    return Frame(model, policies, lines)


def draw(frames: Sequence[Frame]) -> list[str]:
    """Return each frame as HTML. Frames share their axes unless that would flatten the curves."""
    stocks = [
        [Series(role, *_stock(policy)) for role, policy in f.policies.items()] for f in frames
    ]
    times = _shared([_span([line.x for line in stock], 0) for stock in stocks])
    levels = _shared([_span([line.y for line in stock], 0) for stock in stocks])
    decisions = _shared([_span([[_reach(f)]], 0) if f.feasible else None for f in frames])
    traces = [_trace(frame, far) for frame, (_, far) in zip(frames, decisions, strict=True)]
    objectives = _shared([_objective_span(*pair) for pair in zip(frames, traces, strict=True)])

    pages = []
    for i, frame in enumerate(frames):
        goal, decision = objective_name(frame.model), _decision(frame.model)
        axis = _AXES.get(decision, decision)
        level = "sum of the stocks" if len(frame.model.stocks) > 1 else "stock"
        span = "the horizon" if _scheduled(frame.model) else "one cycle"
        curve = [Series("curve", *traces[i])] + [
            Series(role, _position(policy), policy.objective)
            for role, policy in reversed(frame.policies.items())
        ]
        charts = (
            chart(stocks[i], (times[i], levels[i]), ("time t", level), f"Stock over {span}."),
            chart(curve, (decisions[i], objectives[i]), (axis, goal), f"The {goal} by {axis}."),
        )
        pages.append(str(render("frame", charts=charts, lines=frame.lines, shapes=_SHAPES)).strip())
    return pages


def _scheduled(model: Model) -> bool:
    return "schedule" in model.to_tables()["model"]


def _stock(policy: Solution) -> Trace:
    if "demand" in policy.model.formulas or policy.model.stocks:
        return policy.stock_curve(_STOCK_POINTS)
    return np.empty(0), np.empty(0)


def _decision(model: Model) -> str:
    """Return the decision along which the objective is drawn."""
    return next(iter(model.decisions), "")


def _position(policy: Solution) -> float:
    decision = _decision(policy.model)
    return policy.decided.get(decision, policy.cycles or policy.cycle_time or 1)


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].rstrip('.')}."


def _describe(policy: Solution) -> str:
    facts = [f"{policy.cycles} cycle{'s' * (policy.cycles > 1)}"] if policy.cycles else []
    facts += [f"T = {number(policy.cycle_time)}"] if "T" in policy.model.decisions else []
    if "stockout_time" in policy.model.decisions and "backlog" in policy.model.formulas:
        facts.append(f"stock-out at {number(policy.stockout_time)}")
    facts += [f"{name} = {number(value)}" for name, value in policy.decided.items()]
    aim = "objective"
    if "demand" in policy.model.formulas:
        aim = "profit" if policy.model.maximises else "cost"
        facts.append(f"{'mean ' * bool(policy.order_times)}order {number(policy.order_quantity)}")
    facts.append(f"{aim} {number(policy.objective)}")
    return ", ".join(facts)


def _loss(policy: Solution, best: Solution | None) -> str:
    if best is None or best.objective == 0:
        return ""
    percent = 100 * abs(policy.objective / best.objective - 1)
    return f" ({number(percent, 2)}% worse)" if percent >= 0.005 else " (as good, to 0.01%)"


def _marks(frame: Frame) -> list[float]:
    return [float(f"{_position(policy):.3g}") for policy in frame.policies.values()]


def _reach(frame: Frame) -> float:
    """Return how far to show the objective: well past every policy, and further if it runs away."""
    far = max(_marks(frame), default=5) * (2 if "exact" in frame.policies else 4)
    if (decision := _decision(frame.model)) == "cycles":
        return min(max(far, 6), MAX_CYCLES if _scheduled(frame.model) else np.inf)
    low, high = frame.model.bounds.get(decision, (0, np.inf))
    return min(max(far, 2 * low), high)


def _trace(frame: Frame, far: float) -> Trace:
    """Return the best objective for each cycle length, or number of cycles, up to `far`."""
    if not frame.feasible or not frame.model.decisions:
        return np.empty(0), np.empty(0)
    # The objective is steepest near zero, so the points are closest there.
    shares = np.linspace(0, 1, _CURVE_POINTS) ** 2
    decision, marks = _decision(frame.model), _marks(frame)
    if decision in frame.model.integers:
        x = np.unique(np.append((1 + (far - 1) * shares).round(), marks))
    else:
        low, high = frame.model.bounds.get(decision, (0, np.inf))
        near = max(low, min([far / _CURVE_POINTS, *(mark / 3 for mark in marks)]))
        x = np.union1d(near + (min(far, high) - near) * shares, np.clip(marks, low, high))
    return x, frame.model.solve_rows({decision: x.tolist()})["objective"].to_numpy(float)


def _objective_span(frame: Frame, trace: Trace) -> Span | None:
    """Return the range of the objective near the policies. Far from them it may be unbounded."""
    x, objective = trace
    marks = _marks(frame) or [_reach(frame) / 2]
    near = (x >= 0.4 * min(marks)) & (x <= 1.7 * max(marks))
    return _span([objective[near], [policy.objective for policy in frame.policies.values()]])


def _span(arrays: Sequence[object], start: float | None = None) -> Span | None:
    """Return a range that holds every finite value, and `start`, with a margin. None if empty."""
    values = np.concatenate([np.empty(0), *(np.asarray(array, dtype=float) for array in arrays)])
    values = values[np.isfinite(values)]
    if not values.size:
        return None
    if start is not None:
        values = np.append(values, start)
    low, high = float(values.min()), float(values.max())
    margin = 0.06 * max(high - low, 1e-6 * abs(high)) or 1.0
    at_start = start is not None and start - low < 1e-6 * margin
    return _coarse(low if at_start else low - margin, margin), _coarse(high + margin, margin)


def _coarse(value: float, margin: float) -> float:
    """Round a limit to a tenth of its margin or less, which drops the solver's last digits."""
    return round(value, 1 - int(np.floor(np.log10(margin) + 1e-6)))


def _shared(spans: Sequence[Span | None]) -> list[Span]:
    """Return one span for all frames, or each its own if a typical one would lose its shape."""
    known = [span for span in spans if span] or [(0.0, 1.0)]
    whole = (min(low for low, _ in known), max(high for _, high in known))
    if median(high - low for low, high in known) >= (whole[1] - whole[0]) / 4:
        return [whole] * len(spans)
    return [span or whole for span in spans]
