import csv
import json
import re
from pathlib import Path

import pytest

from invlib.cli import main
from tests.audit.studies import EOQ, EXAMPLE

WRONG = EOQ + EXAMPLE.replace("692.82", "629.82")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("right.toml").write_text(EOQ + EXAMPLE)
    Path("wrong.toml").write_text(WRONG)
    Path("bad.toml").write_text(EOQ + '[[printed]]\ntable = "table.csv"\nTK = 1')
    Path("table.csv").write_text("A,TC\n300,1200\n")


def test_the_terminal_report_shows_the_interval_the_value_and_the_finding(capsys):
    assert main(["check", "wrong.toml"]) == 0
    out = capsys.readouterr().out
    assert re.search(r"TC +629\.82 +±0\.005 +692\.8203 +differs +\w", out)
    assert "misprint" in out
    assert "2 match, 1 differs" in out


def test_strict_fails_only_on_a_difference():
    assert main(["check", "right.toml", "--strict"]) == 0
    assert main(["check", "right.toml", "wrong.toml", "--strict"]) == 1


def test_a_bad_file_does_not_stop_the_others(capsys):
    assert main(["check", "bad.toml", "weibul", "wrong.toml", "--json", "--strict"]) == 2
    out, err = capsys.readouterr()
    assert [entry["study"] for entry in json.loads(out)] == ["wrong"]
    assert "bad.toml" in err and "Did you mean 'weibull-epq'?" in err


def test_a_folder_a_paper_and_two_files_of_one_name(capsys):
    Path("mine").mkdir()
    Path("mine/study.toml").write_text(EOQ + EXAMPLE)
    Path("mine/right.toml").write_text(EOQ + EXAMPLE)
    sources = ["mine", "stock-dependent-demand", "right.toml", "mine/right.toml"]
    assert main(["check", *sources, "--json"]) == 0
    assert [entry["study"] for entry in json.loads(capsys.readouterr().out)] == sources


def test_json_csv_and_html_carry_the_same_content(capsys):
    assert main(["check", "wrong.toml", "--json", "--csv", "r.csv", "--html", "r.html"]) == 0
    (entry,) = json.loads(capsys.readouterr().out)
    rows = list(csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines()))
    page = Path("r.html").read_text("utf-8")
    for number, row in zip(entry["numbers"], rows, strict=False):
        assert (row["printed"], row["findings"].split()) == (number["printed"], number["findings"])
        assert float(row["by_exact_value"]) == number["by_exact"]["value"]
        assert row["by_exact_verdict"] == number["by_exact"]["verdict"]
        assert number["printed"] in page
    assert [row["summary"] for row in rows[3:]] == [f["summary"] for f in entry["findings"]] != []
    assert all(f'id="study-1-{finding["id"]}"' in page for finding in entry["findings"])
    assert page.count('<img src="data:image/png') == 3
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_a_users_text_stays_text(capsys):
    text = r"=1+1 <b>bold</b> \u001b[2J"
    Path("odd.toml").write_text(f'[paper]\ntitle = "{text}"\n' + WRONG.replace("Example", text))
    assert main(["check", "odd.toml", "--csv", "r.csv", "--html", "r.html"]) == 0
    assert "\x1b" not in capsys.readouterr().out
    page = Path("r.html").read_text("utf-8")
    assert "<b>" not in page and "&lt;b&gt;bold" in page
    rows = csv.reader(Path("r.csv").read_text("utf-8-sig").splitlines())
    assert not any(cell.startswith("=") for row in rows for cell in row)


@pytest.mark.parametrize("target", ["right.toml", "bad.toml", "table.csv"])
def test_no_input_is_overwritten(capsys, target):
    before = Path(target).read_text()
    assert main(["check", "right.toml", "bad.toml", "--csv", target]) == 2
    assert "is also an input" in capsys.readouterr().err
    assert Path(target).read_text() == before


def test_a_failed_run_keeps_the_last_report():
    Path("r.html").write_text("good")
    assert main(["check", "bad.toml", "--html", "r.html"]) == 2
    assert Path("r.html").read_text() == "good"


def test_strict_fails_where_the_model_has_no_optimum():
    Path("free.toml").write_text(EOQ.replace("h = 2", "h = 0") + '[[printed]]\nTC = "692.82"')
    assert main(["check", "free.toml"]) == 0
    assert main(["check", "free.toml", "--strict"]) == 1


def test_the_summary_counts_no_equations_as_none_given(capsys):
    assert main(["check", "right.toml", "wrong.toml"]) == 0
    assert re.search(r"wrong +3 +– +– +2 +0 +1 +0\n", capsys.readouterr().out)


def test_the_costs_lead_every_form_of_the_report(capsys):
    assert main(["check", "wrong.toml", "--csv", "r.csv", "--html", "r.html"]) == 0
    for report in (capsys.readouterr().out, Path("r.html").read_text("utf-8")):
        assert report.index("The printed cost is off by 9.1%") < report.index("692.8203")
    row = next(csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines()))
    assert float(row["objective_error"]) == pytest.approx(63 / 692.82, rel=1e-4)
    assert row["standing"] == "badly off"


def test_one_finding_is_shown_with_only_its_numbers(capsys):
    assert main(["check", "wrong.toml", "--json"]) == 0
    name = json.loads(capsys.readouterr().out)[0]["findings"][0]["id"]
    assert main(["check", "wrong.toml", "--finding", name, "--json"]) == 0
    assert [n["name"] for n in json.loads(capsys.readouterr().out)[0]["numbers"]] == ["TC"]
    assert main(["check", "wrong.toml", "--finding", name[:-1]]) == 2
    assert f"Did you mean '{name}'?" in capsys.readouterr().err
    assert main(["check", "--finding", name]) == 2
    assert "--finding needs one study" in capsys.readouterr().err
