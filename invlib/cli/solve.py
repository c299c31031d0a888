"""`invlib solve`: one model's optimum, or the value of a given policy."""

import argparse
import sys
from typing import TYPE_CHECKING

from invlib.cli.arguments import assignments, in_own_names, load_model, number
from invlib.cli.figures import figure_format, saved_figure
from invlib.cli.output import print_json, refuse_to_overwrite, warn
from invlib.errors import InputError
from invlib.files import printable

if TYPE_CHECKING:
    from invlib.model import Model, NoSolution, Solution


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a model file or a study file")
    for flag, purpose in [
        ("--set", "change a parameter, as in a=110; may be repeated"),
        ("--at", "hold a decision or a total fixed, as in T=1.2 or Q=300; may be repeated"),
    ]:
        parser.add_argument(flag, metavar="NAME=VALUE", action="append", default=[], help=purpose)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--plot", metavar="FILE", help="draw the stock curve: .png, .svg or .pdf")


def run(args: argparse.Namespace) -> int:
    from invlib.model import NoSolution

    changes = assignments(args.set, "--set a=110 --set b=0.5")
    fixed = assignments(args.at, "--at T=1.2 --at stockout_time=0.8")
    if args.plot is not None:
        figure_format(args.plot)
    refuse_to_overwrite([args.plot], [args.file])
    model = load_model(args.file, changes)
    fixed = in_own_names(fixed, model, args.file)
    _check_roles(model, changes, fixed)
    policy = {name: _numbers(name, text) for name, text in fixed.items()}
    model = model.replace(**changes)
    try:
        solution = model.solve(**policy)
    except NoSolution as failure:
        _report_failure(failure, model.warnings, args)
        return 1
    if args.plot:
        with saved_figure(args.plot) as figure:
            solution.plot(figure.subplots())
    if args.json:
        print_json(solution.to_dict())
    else:
        print(solution.status, *_lines(solution), sep="\n")
    return 0


def _numbers(name: str, text: str) -> list[float]:
    from invlib.model.schedules import GIVEN_TIMES

    return [number(x, f"--at {name}") for x in (text.split(",") if name in GIVEN_TIMES else [text])]


def _check_roles(model: "Model", changes: dict[str, str], fixed: dict[str, str]) -> None:
    """Refuse a decision in --set, and a parameter in --at."""
    from invlib.formula.names import advice
    from invlib.model.keys import KEYS

    keys = [*KEYS, "schedule"] if "demand" in model.formulas else model.formulas
    settings = {*model.parameters, *model.terms, *keys} - set(model.decisions)
    totals = model.terms.keys() & model.outputs
    for name, text in changes.items():
        if name in model.decisions or (name == "T" and name not in settings):
            raise InputError(f"--set {name}: {name} is a decision. Write --at {name}={text}.")
        if name in model.outputs and name not in {*settings, "objective", "cycle_time"}:
            raise InputError(f"--set {name}: {name} is a result. Write --at {name}={text}.")
        if name not in settings:
            hint = advice(name, settings)
            raise InputError(f"--set {name}: there is no such parameter or key. {hint}")
        if name in totals and model.terms[name].names - model.definitions.keys():
            warn(f"--set {name} replaces its formula. For the policy that gives it, write --at.")
    for name, text in fixed.items():
        if name in settings - model.terms.keys():
            raise InputError(f"--at {name}: {name} is not a decision. Write --set {name}={text}.")


def _report_failure(
    failure: "NoSolution", warnings: tuple[str, ...], args: argparse.Namespace
) -> None:
    from invlib.model import RESULTS, NoOptimum

    if args.json:
        print_json(failure.to_dict() | dict.fromkeys(RESULTS) | {"parts": {}, "notes": warnings})
    else:
        for warning in warnings:
            warn(warning)
        print(f"{failure.status}: {failure.reason}")
        if isinstance(failure, NoOptimum) and failure.local:
            print("\nThe best local optimum:", *_lines(failure.local), sep="\n")
    if args.plot:
        print(f"invlib: {args.plot} was not written: there is no solution.", file=sys.stderr)


def _lines(solution: "Solution") -> list[str]:
    """Return the results under the names that --json gives them."""
    from invlib.model.display import is_mean, objective_name
    from invlib.model.keys import LISTS, NUMBERS

    solved = solution.to_dict()
    rows = [(name, solved[name], "") for name in NUMBERS if name in solved and name != "objective"]
    rows += [(name, value, "decided") for name, value in solution.decided.items()]
    rows += [(name, value, "term") for name, value in solution.terms.items()]
    rows = [(x, y, "mean of the cycles" if is_mean(x, solved) else note) for x, y, note in rows]
    aim = objective_name(solution.model)
    if aim == "objective":
        aim = "maximised" if solution.model.maximises else "minimised"
    rows.append(("objective", solution.objective, aim))
    rows += [(f"  {name}", value, "") for name, value in solution.parts.items()]
    lists = {name: ", ".join(f"{x:.8g}" for x in solved[name]) for name in LISTS if name in solved}
    width = max(map(len, [*(name for name, _, _ in rows), *lists]))
    lines = [f"  {name:<{width}}  {value:<14.8g}{note}".rstrip() for name, value, note in rows]
    lines += [f"  {name:<{width}}  {times}" for name, times in lists.items()]
    return [*lines, *(f"Note: {printable(note)}" for note in solution.notes)]
