"""What must hold for each paper's folder, and for the pages made from them."""

import csv
import json
import re
from pathlib import Path

import pytest

from invlib import InputError, papers
from invlib.cli import main
from tools import audits, story

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


@pytest.fixture(params=papers.names())
def audit(request):
    return next(audit for audit in audits.audits() if audit.study.name == request.param)


def test_every_number_that_differs_points_to_a_finding_of_the_papers_own(audit):
    own = list(audit.study.findings(audit.study, audit.numbers)) if audit.study.findings else []
    assert sorted(finding.id for finding in audit.findings) == sorted(f.id for f in own)
    assert [number for number in audit.numbers.differing() if not number.findings] == []


def test_every_finding_has_an_id_a_summary_and_evidence(audit):
    for finding in audit.findings:
        assert re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", finding.id)
        assert finding.where and finding.summary.endswith("."), finding.id
        assert finding.evidence and finding.consequence.endswith("."), finding.id
        assert not re.search(r"[$\\]", json.dumps(finding.to_dict(), ensure_ascii=False)), (
            finding.id
        )
        assert None not in finding.to_dict()["evidence"].values(), finding.id
        if finding.kind in ("misprinted_input", "missing_input"):
            assert finding.parameter, finding.id


def test_the_notebook_shows_every_finding(audit):
    cells = json.loads((NOTEBOOKS / f"{audit.study.name}.ipynb").read_text("utf-8"))["cells"]
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    html = "".join("".join(data.get("text/html", "")) for data in outputs)
    shown = re.findall(r'<a id="finding-([^"]+)"', html)
    assert sorted(shown) == sorted(finding.id for finding in audit.findings)


def test_the_errata_hold_every_error_and_no_remark(tmp_path):
    audits.write_errata(tmp_path / "errata.csv")
    rows = csv.DictReader((tmp_path / "errata.csv").read_text("utf-8-sig").splitlines())
    findings = [(a.study.name, finding) for a in audits.audits() for finding in a.findings]
    expected = [(name, finding.id) for name, finding in findings if finding.severity != "remark"]
    assert 0 < len(expected) < len(findings)
    assert [(row["study"], row["id"]) for row in rows] == expected
    assert re.findall(r"notebooks/(\S+)\.ipynb#finding-(\S+)\)", audits.errata()) == expected


def test_the_front_page_tells_how_each_paper_stands():
    assert {audit.study.name: audit.standing for audit in audits.audits()}.items() >= {
        ("stock-dependent-demand", "holds"),
        ("linear-decay-epq", "slightly off"),
        ("inflation-shortages", "badly off"),
        ("preservation-eoq", "badly off, and cannot be run"),
        ("weibull-epq", "cannot be run"),
    }
    alt = re.search(r'alt="([^"]*)"', story.figure())[1]
    for audit in audits.audits():
        assert f"{audit.study.name}: {audit.standing}." in alt
        assert audit.study.paper["plain"].endswith(".")


def test_the_command_on_the_page_of_reply_shows_one_finding(capsys):
    page = (NOTEBOOKS.parent / "book" / "reply.md").read_text("utf-8")
    arguments = re.search(r"^invlib (check .*)", page, re.MULTILINE)[1].split()
    assert main(arguments) == 0
    assert re.findall(r"^  \[([\w-]+)\]", capsys.readouterr().out, re.MULTILINE) == arguments[-1:]


def test_the_readmes_scoreboard_is_current():
    assert audits.README.read_text("utf-8") == audits.readme(), "Run python -m tools.audits."


def test_an_unknown_paper_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'weibull-epq'"):
        papers.load("weibul")
