"""What recomputing the paper found, the most consequential first."""

from invlib.audit import Finding, Numbers, Study
from invlib.papers.inflation_shortages import claims, readings, slips


def findings(study: Study, numbers: Numbers) -> list[Finding]:
    """The paper's findings, each with the printed numbers that it explains."""
    example = slips.Example.of(study, numbers)
    return [
        slips.horizon_series(example),
        slips.shortage_integral(example),
        slips.backlog_bought(example),
        slips.holding_term(example),
        slips.condition_series(study, example),
        claims.concavity(example),
        claims.deterioration_pays(numbers, example),
        claims.order_directions(study, numbers, example),
        claims.shortage_cost(numbers),
        slips.last_order(example),
        slips.backlog_level(example),
        readings.dropped_digit(study, numbers),
        readings.padded_cycle(study, numbers),
        readings.garbled_equations(study, numbers),
        readings.shortage_cost_input(study, example),
        *readings.missing_inputs(study, numbers, example),
        claims.demand_restarts(example),
        readings.damaged_digits(numbers),
    ]
