"""A formula as it was pasted is read as it was meant, or else the user is told, by any command."""

import json
import shutil
from pathlib import Path

import pytest

from tests.model.reference import CASES

EXPECTED = json.loads((CASES / "as-typed/expected.json").read_text("utf-8"))
MODELS = [path.parent.name for path in sorted(CASES.glob("as-typed/*/model.toml"))]
DOUBT = "2·5 is read as 2*5"


@pytest.mark.parametrize("name", MODELS)
def test_solve(command, name):
    shutil.copy(CASES / "as-typed" / name / "model.toml", "model.toml")
    expected = EXPECTED[name]
    status, out, err = command("solve model.toml --json")
    found = json.loads(out) if out else {}
    if status or found["objective"] != pytest.approx(expected.get("objective"), rel=1e-8):
        assert expected["or_says"] in err + json.dumps(found, ensure_ascii=False)
        assert expected["or_says"] in "".join(command("solve model.toml")[1:])


@pytest.mark.parametrize(
    "line",
    [
        "solve doubt.toml",
        "solve doubt.toml --json",
        "solve doubt.toml --set ordering_cost=0",
        "solve doubt.toml --set ordering_cost=0 --json",
        "solve eoq.toml --set h=2·5",
        "sweep doubt.toml D=1,2",
        "check doubt.toml",
        "check doubt.toml --json",
        "check equation.toml",
    ],
)
def test_a_doubt_reaches_the_user(command, line):
    study = Path("eoq.toml").read_text() + '[[printed]]\nwhere = "Example"\nT = "0.035"\n'
    Path("doubt.toml").write_text(study.replace("0.225", '"2·5"'), "utf-8")
    Path("equation.toml").write_text(study + '[equations]\nT = "2·5"', "utf-8")
    _, out, err = command(line)
    assert DOUBT in (
        json.dumps(json.loads(out), ensure_ascii=False) if "json" in line else out + err
    )
