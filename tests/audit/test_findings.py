"""The severity of findings, their order, and their symbols."""

from dataclasses import replace

import pytest
from pytest import approx

from invlib.audit import Finding
from invlib.audit.typeset import plain
from tests.audit.studies import EOQ, EXAMPLE, study


@pytest.mark.parametrize(
    ("kind", "given", "severity"),
    [
        ("algebra", {}, "minor"),
        ("algebra", {"effect": 0.049}, "minor"),
        ("algebra", {"effect": -0.05}, "major"),
        ("claim", {"overturns": True}, "major"),
        ("infeasible", {}, "major"),
        ("no_optimum", {"remark": True}, "remark"),
        ("modelling", {"effect": 0.5, "remark": True}, "remark"),
        ("source_copy", {"effect": 0.5}, "remark"),
    ],
)
def test_severity(kind, given, severity):
    assert Finding("id", kind, "(1)", "A fault.", **given).to_dict()["severity"] == severity


@pytest.mark.parametrize(("printed", "severity"), [("629.82", "major"), ("692.28", "minor")])
def test_a_diagnosis_is_ranked_by_the_gap_that_it_explains(tmp_path, printed, severity):
    (finding,) = study(tmp_path, EOQ + EXAMPLE.replace("692.82", printed)).check().findings
    assert finding.effect == approx(1 - float(printed) / 480000**0.5)
    assert finding.severity == severity
    assert f"from its exact value ({printed} against 692.8203)" in finding.consequence


def test_two_faults_in_one_number_are_each_charged_with_their_own_step(tmp_path):
    def findings(_, numbers):
        kinds = ("truncation", "misprint")
        return [Finding(kind, kind, "(1)", "A fault.", explains=numbers) for kind in kinds]

    text = EOQ + '[equations]\nQ = "1.01*D*T"\n[[printed]]\nQ = "419.85"'
    audit = replace(study(tmp_path, text), findings=findings).check()
    assert [(f.id, f.effect, f.severity) for f in audit.findings] == [
        ("misprint", approx(0.2, rel=1e-3), "major"),
        ("truncation", approx(0.01), "minor"),
    ]


def test_findings_are_ranked_and_a_part_is_measured_against_the_whole(tmp_path):
    def findings(_, numbers):
        return [
            Finding("caution", "modelling", "(1)", "A choice.", remark=True),
            Finding("part", "algebra", "(2)", "A slip.", explains=numbers.select(name="HC")),
            Finding("order", "algebra", "(3)", "A slip.", explains=numbers.select(name="Q")),
        ]

    text = EOQ + 'HC = "holding_part"\n[[printed]]\nHC = "366.41"\nQ = "366.41"'
    audit = replace(study(tmp_path, text), findings=findings).check()
    assert [(finding.id, finding.effect) for finding in audit.findings] == [
        ("order", approx(20 / 346.41, rel=1e-3)),
        ("part", approx(20 / 692.82, rel=1e-3)),
        ("caution", None),
    ]


def test_dollars_are_mathematics_only_where_a_finding_says_so():
    finding = Finding("id", "misprint", "(1)", "It is $5, not $6_1.")
    assert finding.to_dict()["summary"] == "It is $5, not $6_1."
    typeset = replace(finding, summary=r"$t_1 \le \theta T^{n+1}$", typeset=True)
    assert typeset.to_dict()["summary"] == "t1 ≤ θT^(n+1)"


def test_a_command_that_cannot_be_set_is_refused():
    with pytest.raises(ValueError, match=r"cannot typeset \\frac"):
        plain(r"$\frac{a}{b}$")
