"""Check an answer for a random model, with none of invlib's engine or search.

SciPy's ODE solver values a policy. Rivals come of a random search, on the trapezoidal rule, and of
small steps from the answer.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid, trapezoid

sys.path.append(str(Path(__file__).parents[1]))

from tests.model.reference import evaluate

AGREES = 1e-7  # against the sum of the objective and the purchases
STEPS, SAMPLES, ROUNDS = 48, 600, 5
SHORTEST, LONGEST = 1 / 30, 100  # the cycles tried, against the classical one
NUDGE = 1e-3

Policy = dict[str, Any]


class Checker:
    """Values the policies of one model. A policy has `T`, `stockout_time` and any parameters."""

    def __init__(self, arguments: dict[str, Any], scale: float) -> None:
        self.keys = {key: x for key, x in arguments.items() if key != "decide"}
        self.bounds, self.scale = arguments["decide"], scale
        self.sign = -1 if "price" in self.keys else 1
        self.code = {k: compile(str(x).replace("^", "**"), k, "eval") for k, x in self.keys.items()}

    def loss(self, policy: Policy) -> tuple[float, float]:
        """Return a policy's cost or its negative profit, and the size of its parts."""
        try:
            with np.errstate(all="ignore"):
                found = evaluate(self.keys, **policy)
        except (ValueError, OverflowError):  # no production time balances the stock
            return np.inf, 0.0
        cycles = self.keys.get("horizon", 1) / policy["T"]
        size = abs(found["objective"]) + self.keys["unit_cost"] * found["order_quantity"] * cycles
        return self.sign * found["objective"], size

    def _rate(self, key: str, policy: Policy, t: Any, stock: Any = 0.0) -> Any:
        names = {"exp": np.exp, "min": np.minimum, **policy, "t": t, "I": stock}
        return (eval(self.code[key], names) if key in self.code else 0.0) + 0 * t

    def rough(self, policy: Policy) -> Any:
        """Return rough losses of many policies. With production, stock is min(made, needed)."""
        keys, T, stockout = self.keys, policy["T"], policy["stockout_time"]
        shares = np.linspace(0, 1, STEPS + 1)[:, None]
        t, late = stockout * (1e-9 + shares**2), stockout + (T - stockout) * shares

        def rate(key: str, at: Any = t, stock: Any = 0.0) -> Any:
            return self._rate(key, policy, at, stock)

        def running(values: Any, at: Any) -> Any:
            return cumulative_trapezoid(values, at, axis=0, initial=0)

        middle = (t[1:] + t[:-1]) / 2
        decay = rate("deterioration", middle) * (middle > keys.get("deterioration_starts", 0))
        decayed = np.vstack([0 * T, (decay * np.diff(t, axis=0)).cumsum(axis=0)])
        demand, drawn = rate("demand"), rate("demand", t, 1.0) - rate("demand")
        gain = np.exp(decayed + running(drawn, t))
        sold = running(demand * gain, t)
        stock, wrong = (sold[-1] - sold) / gain, (demand < 0).any(axis=0)
        short, waits = rate("demand", late), rate("backlog", late)
        backlog = running(short * waits, late)
        discount = keys.get("discount_rate", 0)
        worth, later = np.exp(-discount * t), np.exp(-discount * late)
        purchase = stock[0] + backlog[-1] * later[-1]
        if "production" in keys:
            made = running((keys["production"] - demand) * gain, t) / gain
            spare = running(keys["production"] - short, late)
            wrong |= (made < 0).any(axis=0) | (short > keys["production"]).any(axis=0)
            wrong |= demand[0] > keys["production"]
            waits = np.where(spare[-1] - spare < backlog, 1, waits)
            stock, backlog = np.minimum(stock, made), np.minimum(backlog, spare[-1] - spare)
            used = (demand + (drawn + discount) * stock) * worth
            purchase = trapezoid(used, t, axis=0) + trapezoid(stock * worth, decayed, axis=0)
            purchase += trapezoid((short * waits - discount * backlog) * later, late, axis=0)
        price = rate("price", T)
        cost = keys["ordering_cost"] + rate("other_cost", T) + keys["unit_cost"] * purchase
        cost += trapezoid(
            (rate("holding_cost") * stock - price * (demand + drawn * stock)) * worth, t, axis=0
        )
        cost += keys.get("deterioration_cost", 0) * trapezoid(stock * worth, decayed, axis=0)
        lost = keys.get("lost_sale_cost", 0) * (1 - waits) - price * waits
        cost += trapezoid(
            (keys.get("shortage_cost", 0) * backlog + lost * short) * later, late, axis=0
        )
        span = keys.get("horizon", np.inf if discount else 1)
        cost *= np.expm1(-discount * span) / np.expm1(-discount * T) if discount else span / T
        if "horizon" in keys and "production" not in keys:
            cost += keys["ordering_cost"] * np.exp(-discount * span) * (stockout < T)
        return np.where(wrong | (short < 0).any(axis=0) | np.isnan(cost), np.inf, cost)

    def _policies(self, points: Any) -> Policy:
        """Map points of the unit cube, as (axis, point), to policies."""
        T = self.scale * SHORTEST * (LONGEST / SHORTEST) ** points[0]
        if horizon := self.keys.get("horizon"):
            T = horizon / np.maximum(np.rint(horizon / T), 1)
        policy = {"T": T, "stockout_time": T * (points[1] if "backlog" in self.keys else 1)}
        for (name, (low, high)), x in zip(self.bounds.items(), points[2:], strict=True):
            policy[name] = low + (high - low) * x**2
        return policy

    def searched(self) -> Policy | None:
        """Return the best policy of a random search that narrows in rounds, if it meets any."""
        random, size = np.random.default_rng(0), 2 + len(self.bounds)
        centre, width = np.full((size, 1), 0.5), 0.55
        with np.errstate(all="ignore"):
            for _ in range(ROUNDS):
                points = (centre + width * random.uniform(-1, 1, (size, SAMPLES))).clip(0, 1)
                points[:, :1] = centre
                loss = self.rough(self._policies(points))
                centre, width = points[:, [loss.argmin()]], width / 3
        best = {name: float(x[0]) for name, x in self._policies(centre).items()}
        return best if np.isfinite(loss.min()) else None

    def neighbours(self, policy: Policy) -> list[Policy]:
        """Return the admissible policies that are a small step from one."""
        found = []
        for sign in (-1, 1):
            T, share = policy["T"], policy["stockout_time"] / policy["T"]
            horizon = self.keys.get("horizon")
            other = (
                horizon / max(round(horizon / T) + sign, 1) if horizon else T * (1 + sign * NUDGE)
            )
            found.append(policy | {"T": other, "stockout_time": share * other})
            if "backlog" in self.keys:
                found.append(policy | {"stockout_time": T * min(max(share + sign * NUDGE, 0), 1)})
            for name, (low, high) in self.bounds.items():
                found.append(
                    policy | {name: min(max(policy[name] + sign * NUDGE * (high - low), low), high)}
                )
        with np.errstate(all="ignore"):
            loss = self.rough({name: np.array([x[name] for x in found]) for name in policy})
        return [x for x, value in zip(found, loss, strict=True) if np.isfinite(value)]

    def fault(self, policy: Policy, objective: float, rivals: list[Policy]) -> str:
        """Say what is wrong with an answer, if anything."""
        loss, size = self.loss(policy)
        shorter = {name: policy[name] * (1 - 1e-9) for name in ("T", "stockout_time")}
        dearer = {"p": policy["p"] * (1 + 1e-9)} if "p" in policy else {}
        for inside in (shorter, dearer):  # of the edge at which production never stops
            loss, size = self.loss(policy | inside) if np.isinf(loss) else (loss, size)
        if not abs(loss - self.sign * objective) <= AGREES * size:
            return f"its objective is {self.sign * loss}, not {objective}"
        better = (x for x in rivals if self.loss(x)[0] < loss - AGREES * size)
        return next((f"{x} is better than {policy}" for x in better), "")
