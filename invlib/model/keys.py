"""The vocabulary of a model: its keys, its variables, its results and its limits."""

KEYS = (
    "demand",
    "deterioration",
    "deterioration_starts",
    "production",
    "backlog",
    "ordering_cost",
    "other_cost",
    "unit_cost",
    "holding_cost",
    "shortage_cost",
    "deterioration_cost",
    "lost_sale_cost",
    "price",
    "horizon",
    "discount_rate",
)
"""The formulas of the short form."""

OBJECTIVES = {
    "minimise": "minimise",
    "minimize": "minimise",
    "maximise": "maximise",
    "maximize": "maximise",
}
"""The keys that give the long form's objective, with the spelling under which each is kept."""

SCHEDULES = ("equal", "unequal")

TABLES = ("parameters", "terms", "stocks", "decide", "scenarios")
"""The tables of a model file beside [model]. They are arguments of `Model` too."""

PARTS = {
    "ordering": "ordering_cost",
    "other": "other_cost",
    "purchase": "unit_cost",
    "holding": "holding_cost",
    "shortage": "shortage_cost",
    "deterioration": "deterioration_cost",
    "lost_sales": "lost_sale_cost",
    "revenue": "price",
}
"""Each part of the objective, with the key that gives rise to it."""

TIMES = frozenset({"t", "T", "stockout_time", "production_time"})

QUANTITIES = ("order_quantity", "max_stock", "max_backlog", "deteriorated", "lost_sales")
"""The totals of the short form that its costs, terms and constraints may use."""

RESULTS = (
    "cycle_time",
    "stockout_time",
    "production_time",
    "cycles",
    *QUANTITIES,
    "objective",
)
"""The numeric results of a solution of the short form, but for `restart_time`."""

NUMBERS = (*RESULTS[:3], "restart_time", *RESULTS[3:])
"""All the numeric results that a solution may have."""

LISTS = {
    "order_times": "cycle_start",
    "stockout_times": "stockout_time",
    "production_times": "production_time",
    "restart_times": "restart_time",
}
"""The results that a schedule gives for each cycle, with the time that each lists."""

_FUNCTIONS = ("exp", "log", "ln", "sqrt", "abs", "min", "max", "sin", "cos")
ALWAYS_RESERVED = frozenset(
    {"t", "pi", "cycle_time", "objective", "status", "reason", "notes", "parameters", "decide"}
).union(_FUNCTIONS)
"""Names that nothing can take. Any other word of the language yields to a name of the user's."""

RESERVED = ALWAYS_RESERVED | TIMES | {*RESULTS, "I"}
"""Names that nothing can take in the short form."""

MAX_PARAMETERS = 1000
MAX_TERMS = 500
MAX_STOCKS = 40
MAX_CONDITIONS = 200
MAX_DECIDED = 12
MAX_WHOLE = 6
MAX_WHOLE_RANGE = 1_000_000
MAX_SCENARIOS = 1000
MAX_CYCLES = 1000
