"""What we change to give the paper's model a solution. None of this is in the paper."""

from collections.abc import Mapping

from scipy.integrate import quad
from scipy.optimize import brentq

from invlib.model import Model, NoOptimum, Solution
from invlib.papers.weibull_epq.equations import eq_4_3, eq_4_4, eq_4_5, square_root

# Our values for the two inputs that the title needs: a > 0 and beta > 1.
TITLE_INPUTS = {"a": 0.2, "beta": 1.5}

LONG_CYCLES = (10, 1e5)  # years: well past the dip, and long enough to be as good as endless


def swapped(model: Model) -> Model:
    """The model with its rates of production and demand exchanged."""
    return model.replace(P=model.parameters["R"], R=model.parameters["P"])


def charging_all_stock(model: Model) -> Model:
    """The model with r charged on every unit held, as in (4.6), and not on the units lost."""
    return model.replace(holding_cost="hc + r", deterioration_cost=None)


def area_by_quadrature(T: float, inputs: Mapping[str, float]) -> float:
    """The area under (4.3) and (4.4), with the production time of (4.5)."""
    P, R, alpha = inputs["P"], inputs["R"], inputs["alpha"]
    t1 = float(eq_4_5(square_root(T, P, R, alpha), alpha))
    rising, _ = quad(lambda t: float(eq_4_3(t, P, R, alpha, 1)), 0, t1)
    falling, _ = quad(lambda t: float(eq_4_4(t, T, R, alpha, 1)), t1, T)
    return rising + falling


def cost_with_area(T: float, area: float, inputs: Mapping[str, float]) -> float:
    """The sum of costs that leads to (4.6), with any area under the stock curve."""
    P, R, alpha = inputs["P"], inputs["R"], inputs["alpha"]
    made = P * float(eq_4_5(square_root(T, P, R, alpha), alpha))
    fixed, carrying = inputs["A"] + inputs["hs"], inputs["hc"] + inputs["r"]
    return (fixed + inputs["K"] * made + carrying * area) / T


def dip(model: Model) -> Solution:
    """The exact optimum or, if cost is lower still in an endless cycle, the best local one."""
    try:
        return model.solve()
    except NoOptimum as error:
        if error.local is None:
            raise
        return error.local


def rival_cycle(model: Model, cost: float) -> float:
    """How long a cycle must be, far beyond the dip, to cost less than this."""
    return float(brentq(lambda T: model.solve(T=T).objective - cost, *LONG_CYCLES, rtol=1e-3))


def gap(changed: Solution, base: Solution) -> float:
    """The larger of the shares by which the cycle and the cost differ."""
    return max(
        abs(changed.cycle_time / base.cycle_time - 1), abs(changed.objective / base.objective - 1)
    )


def in_words(solution: Solution) -> str:
    """A cycle and its cost, as evidence for a finding."""
    return f"$T = {solution.cycle_time:.4f}$, cost {solution.objective:.2f}"
