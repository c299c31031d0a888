"""What recomputing the paper found, the most consequential first."""

from invlib.audit import Finding, Numbers, Study
from invlib.papers.weibull_epq import remarks, slips
from invlib.papers.weibull_epq.mends import swapped


def findings(study: Study, numbers: Numbers) -> list[Finding]:
    """The paper's findings. Those that need a feasible model exchange P and R, and say so."""
    printed = {n.name: float(n.printed.value) for n in numbers.select(where="Example 1")}
    example = {**study.model.parameters, **printed}
    feasible = swapped(study.model)
    best = feasible.solve()
    return [
        slips.production_below_demand(numbers, example),
        slips.costs_unexplained(numbers),
        slips.wrong_stock_integral(feasible, example),
        slips.stock_term_dropped(study, feasible, best),
        slips.first_order_series(feasible, best, example["T"]),
        slips.deterioration_on_all_stock(feasible, best),
        remarks.not_weibull(feasible, best),
        remarks.no_unique_optimum(study, feasible),
        remarks.five_inputs_at_once(study, example),
        remarks.damaged_copy(example),
    ]
