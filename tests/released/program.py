"""A user's program, written for the first release (64a72e0). Never edit it to suit a later one.

Run under that version, it printed results.json.
"""

import contextlib
import io
import json
import pickle
from pathlib import Path

from invlib import Infeasible, InputError, Model, NoOptimum, Study, explore, papers
from invlib.audit import Audit, Finding, Number, Numbers
from invlib.cli import main

FILES = Path(__file__).parent / "files"
EOQ = Model(demand="D", ordering_cost=8, holding_cost="h", parameters={"D": 1300, "h": 0.225})


def rows(frame):
    return json.loads(frame.drop(columns=["reason", "notes"]).to_json(double_precision=15))


def command(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = main([str(word) for word in words])
    return status, json.loads(out.getvalue())


def models():
    changed = EOQ.replace(h="D/1000", production=2000, deterioration=0.1)
    best = pickle.loads(pickle.dumps(changed)).solve()
    return {
        "best": best.to_dict(),
        "curve": [x.tolist() for x in best.stock_curve(5)],
        "given": EOQ.solve(T=0.5, D=900).to_dict(),
        "about": [dict(changed.parameters), changed.decisions, changed.maximises, repr(EOQ)],
        "formulas": {key: formula.text for key, formula in changed.formulas.items()},
        "labels": [best.plot().get_ylabel(), EOQ.tornado().get_xlabel()],
        "sliders": [slider.description for slider in explore(EOQ).children[:-1]],
    }


def tables():
    display = Model(demand="100 + 0.5*I", price=1, ordering_cost=5, holding_cost=1)
    return {
        "sweep": rows(EOQ.sweep(h=[0, 1], ordering_cost=[8, 80])),
        "rows": rows(EOQ.solve_rows({"D": [100, 200], "T": [1, 2]})),
        "sensitivity": rows(EOQ.sensitivity(changes=[10])),
        "threshold": display.threshold("price", 1, 3),
    }


def failures():
    found = []
    for keys in (
        {"demand": 100, "ordering_cost": 5},
        {"demand": "100 + 0.3*I", "price": 9, "unit_cost": 5, "holding_cost": "0.1 + 0*t"},
        {"demand": 500, "production": 100},
        {"demand": "D"},
        {"demand": 1, "parameters": {"max": 2}},
    ):
        try:
            Model(**keys).solve()
        except NoOptimum as failure:
            found.append([failure.status, failure.reason, failure.local])
        except Infeasible as failure:
            found.append([failure.status, failure.reason])
        except InputError:
            found.append("refused")
    return found


def new_words():
    model = Model.from_file(FILES / "new-words.toml")
    return {
        "best": model.solve().to_dict(),
        "replaced": model.replace(terms=60, schedule=3, stocks=1, conditions=0).solve().to_dict(),
        "replaced too": model.replace(scenarios=9, minimise=2).solve(T=1, floor=0).to_dict(),
        "sweep": rows(model.sweep(restart_time=[4, 8], order_times=[2], terms=[50])),
        "sensitivity": rows(model.sensitivity(["schedule", "restart_time"], [10])),
        "command": command("solve", FILES / "new-words.toml", "--set", "if=0.3", "--json"),
    }


def horizon():
    file = FILES / "horizon.toml"
    return [
        command("solve", file, "--json"),
        command("solve", file, "--json", "--set", "H=4", "--at", "cycles=3", "--at", "p=28"),
        dict(Model.from_file(file).bounds),
    ]


def studies():
    found = []
    for name in ("study.toml", "new-words-study.toml"):
        status, (audit,) = command("check", FILES / name, "--json")
        causes = [x["kind"] for x in audit["findings"]]
        found.append([status, audit["numbers"], causes])
    return found


def a_study_with_code():
    def findings(study, numbers):
        yield Finding("peak", "misprint", "Example", "Two digits are exchanged.")

    equations = {"order_quantity": lambda floor, T: floor * T}
    study = Study.from_file(FILES / "new-words-study.toml", equations=equations, findings=findings)
    audit = study.check()
    number = audit.numbers.one(name="T")
    return {
        "types": [
            isinstance(*x) for x in ((audit, Audit), (audit.numbers, Numbers), (number, Number))
        ],
        "verdicts": [number.by_equations.verdict, audit.numbers.counts("exact"), audit.outcome],
        "finding": audit.finding("peak").summary,
        "exact": study.by_exact(terms=50),
        "changed": study.with_equations(objective="terms/T + 900*T").by_equations(),
        "paper": papers.load("linear-decay-epq").by_equations()["T"],
    }


PARTS = (models, tables, failures, new_words, horizon, studies, a_study_with_code)

if __name__ == "__main__":
    print(json.dumps({part.__name__: part() for part in PARTS}, indent=1))
