"""The sample studies with known causes, and those that invite a false finding."""

import json
from pathlib import Path

import pytest

from benchmarks.diagnosis_scoring import mentions
from invlib import Study

CASES = Path(__file__).parents[1] / "cases"


def expectations(folder):
    return json.loads((CASES / folder / "expected.json").read_text()).items()


@pytest.mark.parametrize(("name", "expected"), expectations("causes"))
def test_a_known_cause_is_named(name, expected):
    findings = Study.from_file(CASES / "causes" / f"{name}.toml").check().findings
    if "may_leave" in expected:
        left = [finding for finding in findings if finding.kind in ("unexplained", "misprint")]
        assert sum(len(finding.explains) for finding in left) <= expected["may_leave"]
        findings = [finding for finding in findings if finding not in left]
    assert {finding.kind for finding in findings} == set(expected.get("kind", ()))
    text = " ".join(finding.summary for finding in findings)
    assert all(mentions(text, symbol) for symbol in expected.get("names", ()))
    assert not any(mentions(text, symbol) for symbol in expected.get("spares", ()))


@pytest.mark.parametrize(("name", "expected"), expectations("innocent"))
def test_no_false_accusation(name, expected):
    findings = Study.from_file(CASES / "innocent" / f"{name}.toml").check().findings
    assert {finding.kind for finding in findings} == set(expected["only"])
    assert all(finding.value == expected.get("value") for finding in findings)
