"""Seeded random models of the short form, with the assumptions that papers mix, in mixed units."""

from math import sqrt
from typing import Any

import numpy as np

TIME_UNITS = (1, 12, 52, 365)  # in a year
QUANTITY_UNITS = (1e-3, 1, 1, 1e3)


def random_model(seed: int) -> tuple[dict[str, Any], float]:
    """Return the arguments of a `Model`, and its classical economic cycle, which sets the scale."""
    random = np.random.default_rng(seed)

    def number(low: float, high: float, unit: float = 1) -> float:
        return float(f"{unit * low * (high / low) ** random.random():.3g}")

    def chance(share: float) -> bool:
        return bool(random.random() < share)

    def one_of(*options: Any) -> Any:
        return options[random.integers(len(options))]

    year, unit = one_of(*TIME_UNITS), one_of(*QUANTITY_UNITS)
    rate, cost = number(50, 5000, unit / year), number(2, 80, 1 / unit)
    holding, cycle = number(0.1, 0.5, cost / year), number(0.05, 1, year)
    ordering = float(f"{holding * rate * cycle**2 / 2:.3g}")
    shape = number(0.6, 2.5)
    keys: dict[str, Any] = {
        "demand": one_of(
            f"{rate}",
            f"{rate} + {number(0.05, 0.5, rate / year)}*t",
            f"{rate} + {number(0.05, 0.5, rate / year)}*t"
            f" + {number(0.01, 0.2, rate / year**2)}*t^2",
            f"{rate}*exp({number(0.02, 0.3, 1 / year)}*t)",
            f"{rate}*exp(-{number(0.02, 0.3, 1 / year)}*t)",
            f"{rate} - {number(0.02, 0.1, rate / year)}*t",
            f"{rate}*min(0.2 + t/{number(0.1, 1, cycle)}, 1)",
            f"{rate} + {number(0.01, 0.2, 1 / year)}*I",
        ),
        "deterioration": one_of(
            f"{number(0.01, 0.5, 1 / year)}",
            f"{number(0.02, 0.5, 1 / year**2)}*t",
            f"{number(0.01, 0.2, 1 / year)} + {number(0.02, 0.5, 1 / year**2)}*t",
            f"{number(0.01, 0.3, year**-shape)}*{shape}*t^({shape} - 1)",
        ),
        "ordering_cost": ordering,
        "unit_cost": cost,
        "holding_cost": one_of(holding, f"{holding} + {number(0.05, 0.5, holding / year)}*t"),
    }
    decide = {}
    if chance(0.3):
        keys["deterioration_starts"] = number(0.05, 0.6, cycle)
    if chance(0.4):
        keys["deterioration_cost"] = number(0.05, 0.5, cost)
    if chance(0.25):
        keys["production"] = number(1.5, 6, rate)
    if chance(0.15 if "production" in keys else 0.45):
        patience = number(0.2, 3, 1 / year)
        waits = (1, number(0.6, 0.95), f"1/(1 + {patience}*(T - t))", f"exp(-{patience}*(T - t))")
        keys["backlog"] = one_of(*waits)
        keys["shortage_cost"], keys["lost_sale_cost"] = number(1, 5, holding), number(1.2, 2, cost)
    if chance(0.3):
        keys["price"] = number(1.5, 3, cost)
        if chance(0.5):
            usual = keys["price"]
            falls = one_of(f"(2 - p/{usual})", f"(p/{usual})^(-{number(1.5, 3)})")
            keys["demand"], keys["price"] = f"({keys['demand']})*{falls}", "p"
            decide["p"] = (cost, number(1.8, 4, usual))
    if chance(0.2):
        effect = number(5, 50, 1 / (holding * rate * cycle))
        slows = one_of(f"*exp(-{effect}*xi)", f"/(1 + {effect}*xi)")
        keys["deterioration"], keys["other_cost"] = f"({keys['deterioration']}){slows}", "xi*T"
        decide["xi"] = (0, number(2, 20, 1 / effect))
    if chance(0.2):
        keys["discount_rate"] = number(0.02, 0.2, 1 / year)
    if chance(0.15):
        keys["horizon"] = number(2, 10, year)
    return keys | {"decide": decide}, sqrt(2 * ordering / (holding * rate))
