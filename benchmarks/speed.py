"""Time invlib against the baselines, as ratios in one run. See book/guide/solver.md."""

import math
import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest.mock import patch

import baselines
import numpy as np

from invlib import Model, kernel
from invlib.model.compiled import compiled

CASES = Path(__file__).parents[1] / "tests" / "cases"

# The model, its baselines, the input that is swept with its range, and the number of rows.
RACES = [
    (
        "preservation-eoq",
        [baselines.preservation_eoq_from_rates, baselines.preservation_eoq],
        ("A", 150, 450, 10_000),
    ),
    ("partial-backlog", [baselines.partial_backlog], ("ordering_cost", 125, 375, 10_000)),
    ("weibull-epq-feasible", [baselines.weibull_epq_feasible], ("A", 1000, 3000, 10_000)),
    ("inflation-shortages", [baselines.inflation_shortages], ("A", 125, 375, 10_000)),
    ("general/trade-credit", [baselines.trade_credit], ("A", 100, 300, 10_000)),
    ("general/two-warehouses", [baselines.two_warehouses], ("A", 50, 150, 10_000)),
    ("general/four-phases", [baselines.four_phases], ("A", 150, 450, 2_000)),
    (
        "general/unequal-cycles-decay",
        [baselines.unequal_cycles_decay],
        ("ordering_cost", 75, 225, 1_000),
    ),
]


def seconds(work: Callable[[], object], budget: float = 2.0) -> float:
    """Return the least time that the work takes, over as many runs as fit the budget."""
    times: list[float] = []
    while sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def sweep_seconds(model: Model, name: str, low: float, high: float, rows: int) -> float:
    values = {name: np.linspace(low, high, rows)}
    if not (model.sweep(**{name: [low, high]})["status"] == "optimal").all():
        sys.exit(f"the sweep of {name} leaves the range in which there is an optimum")
    return seconds(lambda: model.sweep(**values))


def load(case: str) -> Model:
    model = Model.from_file(CASES / f"{case}.toml")
    if case == "general/four-phases":  # it has no parameter to sweep
        aim = model.formulas["minimise"].text.replace("300", "A")
        return model.replace(parameters={"A": 300}, minimise=aim)
    return model


def race() -> None:
    print("| model | baseline | its time | one solve | ratio | per row of a sweep | ratio |")
    print("|:--|:--|--:|--:|--:|--:|--:|")
    for case, rivals, sweep in RACES:
        model = load(case)
        single, per_row = seconds(model.solve), sweep_seconds(model, *sweep) / sweep[-1]
        for rival in rivals:
            if not math.isclose(rival(), model.solve().objective, rel_tol=1e-7):
                sys.exit(f"{rival.__name__} and invlib disagree")
            slow = seconds(rival)
            kind = "rates alone" if rival.__name__.endswith("rates") else "part by hand"
            print(
                f"| {Path(case).name} | {kind} | {slow * 1e3:.1f} ms | {single * 1e3:.1f} ms "
                f"| {slow / single:.1f} | {per_row * 1e6:,.0f} µs | {slow / per_row:,.0f} |",
                flush=True,
            )


def profile() -> None:
    """Show how much of one solve is spent in the kernel, and what a first solve costs."""
    print("\n| model | kernel calls | share in the kernel | building and first solve |")
    print("|:--|--:|--:|--:|")
    for case, _, _ in RACES:

        def afresh(case: str = case) -> None:
            compiled.cache_clear()
            load(case).solve()

        model = load(case)
        with patch.object(kernel, "call", side_effect=kernel.call) as calls:
            model.solve()
        # The records keep their arrays, so the calls that need no callback can be made again.
        own = [x.args[:2] for x in calls.call_args_list if x.args[0] != "search_calling_back"]
        inside = sum(seconds(partial(kernel.call, *x), 0.02) for x in own)
        print(
            f"| {Path(case).name} | {calls.call_count} | {inside / seconds(model.solve, 1):.0%} "
            f"| {seconds(afresh, 1) * 1e3:.0f} ms |"
        )


def batches() -> None:
    """Time what is not a sweep of a cost, in which all rows share their stocks."""
    model = load("preservation-eoq")
    rows = len(model.sensitivity())
    table, sweep = seconds(model.sensitivity), sweep_seconds(model, "theta", 1, 2, rows)
    print(f"\nsensitivity() takes {table / sweep:.1f} times as long as a sweep of its {rows} rows.")
    per_row = sweep_seconds(model, "theta", 1, 2, 10_000) / 10_000
    ratio = seconds(baselines.preservation_eoq) / per_row
    print(f"A sweep of the deterioration rate has a ratio of {ratio:,.0f} per row.")
    schedule = load("general/unequal-cycles")
    few, many = (seconds(partial(schedule.solve, cycles=n)) for n in (100, 1000))
    print(f"1,000 unequal cycles take {many / few:.1f} times as long as 100.")
    fuzzy = (model.replace(scenarios={"theta": np.linspace(1, 2, n)}) for n in (100, 1000))
    few, many = (seconds(x.solve) for x in fuzzy)
    print(f"1,000 scenarios take {many / few:.1f} times as long as 100.")


def scale() -> None:
    """Run in a process of its own, so that the peak memory is that of these sweeps."""
    model = load("preservation-eoq")
    small, before = sweep_seconds(model, "A", 150, 450, 10_000), peak_megabytes()
    size = model.sweep(A=np.linspace(150, 450, 100_000)).memory_usage().sum() / 1e6
    rise, large = peak_megabytes() - before, sweep_seconds(model, "A", 150, 450, 100_000)
    print(f"100,000 rows take {large:.1f} s, {large / small:.1f} times as long as 10,000.")
    print(f"They raise the peak memory by {rise:.0f} MB, for a result of {size:.0f} MB.")


def peak_megabytes() -> float:
    """Only Linux tells a process's own peak. That of `getrusage` is inherited from its parent."""
    status = Path("/proc/self/status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+)", status.read_text("ascii"))
    return int(found[1]) / 1e3 if found else math.nan


if __name__ == "__main__":
    if sys.argv[1:] == ["scale"]:
        scale()
    else:
        race()
        profile()
        batches()
        subprocess.run([sys.executable, __file__, "scale"], check=True)
