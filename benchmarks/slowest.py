"""Time random models, and check each answer. See book/guide/solver.md.

`python benchmarks/slowest.py 200` takes the first 200 seeds, and not 1,000.
"""

import sys
import time
from collections import Counter

import numpy as np
from random_check import LONGEST, Checker, Policy
from random_models import random_model

from invlib import InputError, Model
from invlib.model import Infeasible, NoOptimum, NoSolution, Solution

WITNESSES = 10.0 ** np.arange(2, 6.1, 0.5)  # long cycles, against the classical one


def policy_of(solution: Solution) -> Policy:
    return {"T": solution.cycle_time, "stockout_time": solution.stockout_time, **solution.decided}


def judge(model: Model, checker: Checker, answer: Solution | NoSolution) -> str:
    """Return "right", "unconfirmed", or what is wrong."""
    rival = checker.searched()
    if isinstance(answer, Infeasible):
        return "right" if rival is None else f"{rival} is admissible"
    best = answer.local if isinstance(answer, NoOptimum) else answer
    if isinstance(best, Solution):
        rivals = checker.neighbours(policy_of(best)) + [rival] * bool(rival and best is answer)
        if fault := checker.fault(policy_of(best), best.objective, rivals):
            return fault
    if not isinstance(answer, NoOptimum):
        return "right"
    if best is None and rival and rival["T"] < checker.scale * LONGEST / 3:
        return f"{rival} is near a local optimum"
    # There is no optimum if long cycles beat the ordinary ones. invlib may point such a cycle out.
    ordinary = [x for x in (rival, best and policy_of(best)) if x]
    least = min((checker.loss(x)[0] for x in ordinary), default=np.inf)
    for cycle in checker.scale * WITNESSES:
        try:
            witness = model.solve(T=cycle)
        except NoSolution:
            break
        if checker.sign * witness.objective < least:
            return "right" if checker.loss(policy_of(witness))[0] < least else "unconfirmed"
    return "unconfirmed"


def main(count: int) -> int:
    seconds, verdicts, wrong = [], Counter[tuple[str, str]](), 0
    for seed in range(count):
        arguments, scale = random_model(seed)
        model, start = Model(**arguments), time.process_time()
        answer: Solution | NoSolution | InputError
        try:
            answer = model.solve()
        except (NoSolution, InputError) as failure:
            answer = failure
        seconds.append(time.process_time() - start)
        if isinstance(answer, InputError):
            print(f"seed {seed}: {answer}", flush=True)
            wrong += 1
            continue
        verdict = judge(model, Checker(arguments, scale), answer)
        if verdict != "right":
            print(f"seed {seed}, {answer.status}: {verdict}", flush=True)
        wrong += verdict not in ("right", "unconfirmed")
        verdicts[answer.status, verdict if verdict in ("right", "unconfirmed") else "wrong"] += 1
    median, rare, worst = np.quantile(seconds, [0.5, 0.99, 1])
    print(", ".join(f"{n} {status} and {verdict}" for (status, verdict), n in verdicts.items()))
    print(
        f"Median {median * 1e3:.0f} ms. The 99th percentile takes {rare / median:.1f} times that, "
        f"and the worst {worst / median:.1f} times. Slowest seeds: {np.argsort(seconds)[:-13:-1]}"
    )
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
