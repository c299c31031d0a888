"""An independent evaluation of a policy: Python's own arithmetic, and SciPy's ODE solver."""

import math
from itertools import pairwise
from pathlib import Path

from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from invlib import Model

CASES = Path(__file__).parents[1] / "cases"
NAMES = {name: getattr(math, name) for name in ("exp", "log", "sqrt", "sin", "cos", "pi", "e")}


def case(name):
    return Model.from_file(CASES / f"{name}.toml")


def evaluate(keys, T, stockout_time=None, **parameters):
    """Return the results of a policy, and the units `sold`, for formulas given as text."""
    t1 = T if stockout_time is None else stockout_time
    code = {key: compile(str(text).replace("^", "**"), key, "eval") for key, text in keys.items()}
    known = NAMES | parameters | {"T": T, "stockout_time": t1}

    def rate(key, t=0.0, stock=0.0):
        t = max(t, 1e-18 * T)  # a Weibull rate may be infinite at 0
        return eval(code[key], known, {"t": t, "I": stock}) if key in code else 0.0

    def worth(t):
        return math.exp(-rate("discount_rate") * t)

    def follow(slope, start, end, size):
        """Integrate from zeros, stopping where deterioration starts."""
        fresh, y = rate("deterioration_starts"), [0.0] * size
        times = [start, *([fresh] if min(start, end) < fresh < max(start, end) else []), end]
        # However little is needed at the end, decay may blow it up on the way back.
        first = abs(slope(start, y, False)[0]) if end < start else 1
        floor = [1e-12 * min(first or 1, 1)] + [1e-12] * (size - 1)
        for a, b in pairwise(times):
            if a != b:
                decays = (a + b) / 2 > fresh
                path = solve_ivp(slope, (a, b), y, "DOP853", args=[decays], rtol=1e-12, atol=floor)
                y = path.y[:, -1]
        return y

    def in_stock(making):
        def slope(t, y, decays):
            made = rate("production", t) * making
            sold, lost = rate("demand", t, y[0]), decays and rate("deterioration", t) * y[0]
            cost = rate("holding_cost", t) * y[0] + rate("deterioration_cost", t) * lost
            cost += rate("unit_cost", t) * made - rate("price", t) * sold
            return [made - sold - lost, cost * worth(t), sold, lost, made]

        return slope

    def short(t, y, _):
        waiting = rate("demand", t) * rate("backlog", t)
        lost = rate("demand", t) - waiting
        cost = rate("shortage_cost", t) * y[0] + rate("lost_sale_cost", t) * lost
        return [waiting, (cost - rate("price", t) * waiting) * worth(t), lost]

    def catching_up(t, y, _):
        made, sold = rate("production", t), rate("demand", t)
        cost = (
            rate("shortage_cost", t) * y[0] + rate("unit_cost", t) * made - rate("price", t) * sold
        )
        return [sold - made, cost * worth(t), made]

    def phases(stop):
        known["production_time"] = stop
        return follow(in_stock(True), 0, stop, 5), follow(in_stock(False), t1, stop, 5)

    def surplus(stop):
        run, depletion = phases(stop)
        return run[0] - depletion[0]

    run, depletion = phases(
        brentq(surplus, 0, t1, xtol=1e-15) if "production" in keys and t1 else 0.0
    )
    _, cost, sold, deteriorated, made = (a - b for a, b in zip(run, depletion, strict=True))
    bought = 0 if "production" in keys else depletion[0]
    restart, caught_up = T, [0.0] * 3
    if "production" in keys and t1 < T:
        restart = brentq(
            lambda t: follow(short, t1, t, 3)[0] - follow(catching_up, T, t, 3)[0],
            t1,
            T,
            xtol=1e-15,
        )
        caught_up = [-x for x in follow(catching_up, T, restart, 3)]
    backlog, waiting_cost, lost_sales = follow(short, t1, restart, 3)
    sold += backlog + caught_up[2] + caught_up[0]
    waiting_cost += caught_up[1]
    delivered = 0 if "production" in keys else backlog
    known["order_quantity"] = quantity = made + bought + delivered + caught_up[2]
    cost += waiting_cost + rate("ordering_cost") + rate("other_cost")
    cost += rate("unit_cost") * bought + rate("unit_cost", T) * delivered * worth(T)
    if "horizon" in keys:
        cost *= sum(worth(j * T) for j in range(round(rate("horizon") / T)))
        cost += rate("ordering_cost") * worth(rate("horizon")) * (delivered > 0)
    else:
        cost /= 1 - worth(T) if rate("discount_rate") else T
    return {
        "objective": -cost if "price" in keys else cost,
        "order_quantity": quantity,
        "deteriorated": deteriorated,
        "max_backlog": backlog,
        "lost_sales": lost_sales,
        "sold": sold,
    }
