import re

import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt

from invlib import InputError, report
from invlib.audit import Finding
from invlib.report import headline, markup, terminal, wording
from invlib.report.audits import cost_board, literal
from tests.audit.studies import EOQ, EXAMPLE, study


def test_a_table_has_a_line_for_each_row_and_shows_each_interval(tmp_path):
    text = EOQ + '[[printed]]\nwhere = "Table"\ntable = "table.csv"\nD = 1200'
    audit = study(tmp_path, text, table="A,T,TC\n300,0.500,1200\n75,0.251,\n12,0.100,240.0").check()
    lines = re.findall(r"<tr>(.*)</tr>", markup.comparison(audit, audit.numbers))
    assert [" ".join(re.sub(r"<[^>]*>", " ", line).split()) for line in lines] == [
        "D = 1200 T ±0.0005 TC",
        "printed exact printed exact",
        "A = 300 0.500 0.50000 ✓ 1200 ±0.5 1200 ✓",
        "A = 75 0.251 0.25000 ≈",
        "A = 12 0.100 0.10000 ✓ 240.0 ±0.05 240.000 ✓",
    ]


def test_a_small_value_is_not_shown_as_zero(tmp_path):
    (number,) = study(tmp_path, EOQ + "[[printed]]\nA = 1.2e-5\nT = 3").numbers()
    assert wording.recomputed(number, "exact") == "0.0001"


def test_unknown_places_results_and_findings_are_named(tmp_path):
    audit = study(tmp_path, EOQ + EXAMPLE).check()
    with pytest.raises(InputError, match="Did you mean 'Example'"):
        report.side_by_side(audit, "example")
    with pytest.raises(InputError, match="does not print 'TP'"):
        report.side_by_side(audit, "Example", ["TP"])
    with pytest.raises(InputError, match="has no finding 'slip'"):
        report.finding(audit, "slip")


def test_text_stays_text_in_markdown():
    text = "# *a* _b_ `c` [d](e) ![f](g) <h> &amp; {i}`j` $k$ \\"
    (inline,) = MarkdownIt().parse(literal(text))[1].children
    assert (inline.type, inline.content) == ("text", text)


def test_a_box_leads_with_its_consequence_sets_its_symbols_and_shows_no_id():
    finding = Finding(
        *("raw-id", "algebra", "Equation (7)", "The term $e^{-rH}$ is lost <here>."),
        evidence={"at $t_1$": 2.0},
        consequence="Profit is overstated.",
        typeset=True,
    )
    box = BeautifulSoup(markup.finding_card(finding, "finding-raw-id"), "html.parser")
    assert box.text.strip().startswith("Profit is overstated.")
    assert "raw-id" not in box.text and "$" not in box.text
    assert (box.sup.text, box.sub.text) == ("−rH", "1")
    assert "is lost <here>." in box.select_one("details[open]").text


def test_what_is_ours_and_what_is_no_result_are_marked(tmp_path):
    text = f'[paper.ours]\nQ = "rebuilt"\n{EOQ}[equations]\nQ = "D*T"\n{EXAMPLE}{EXAMPLE}'
    audit = study(tmp_path, text).check()
    assert headline.count_cells(audit) == ["3", "2 of 2", "1 of 1", "3", "3"]
    for shown in (terminal.report(audit), markup.comparison(audit, audit.numbers)):
        assert shown.count("†") == 3 and "Q (rebuilt)" in shown
        assert "346.41°" in shown


def test_the_label_of_a_folded_table_counts_only_results_and_says_which_are_ours(tmp_path):
    text = f'[paper.ours]\nQ = "rebuilt"\n{EOQ}[equations]\nQ = "D*T"\n'
    rows = [f"{12 * n * n},{n / 10:.3f},{120 * n}" for n in [*range(1, 14), 1]]
    table = "\n".join(["A,T,Q", *rows])
    audit = study(tmp_path, text + '[[printed]]\nwhere = "Table"\ntable = "t.csv"', t=table).check()
    label = BeautifulSoup(markup.comparison(audit, audit.numbers), "html.parser").summary.text
    assert label.endswith(
        "26 results, 26 reproduced (13 under what we rebuilt or fitted), 26 exact"
    )


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (EOQ + EXAMPLE, "Yes."),
        (
            EOQ + EXAMPLE.replace("346.41", "600.00"),
            "Yes, but the printed order does not fit the printed cycle.",
        ),
        (
            EOQ.replace("[model]", "[model]\nproduction = 600") + EXAMPLE,
            "No: production falls short of demand, so the stock is negative.",
        ),
    ],
)
def test_whether_it_can_be_run_is_said_without_symbols(tmp_path, text, answer):
    assert headline.runnable(study(tmp_path, text).check().costs) == answer


def test_a_loss_that_sets_the_printed_order_aside_says_so_wherever_it_is_shown(tmp_path):
    audit = study(tmp_path, EOQ + EXAMPLE.replace("346.41", "123.00")).check()
    for shown in (cost_board([audit]), terminal.summary([audit]), terminal.report(audit)):
        assert "%, with the order put right" in shown
    assert "| No |" in cost_board([audit])
    assert "be run? No: the order, Q = 123.00, does not cover" in cost_board([audit])


def test_equations_that_could_not_be_tried_as_printed_show_a_dash_and_not_a_zero(tmp_path):
    text = f'[paper.ours]\nQ = "rebuilt"\n{EOQ}[equations]\nQ = "D*T"\n[[printed]]\nQ = "346.41"'
    assert headline.count_cells(study(tmp_path, text).check())[:3] == ["1", "–", "1 of 1"]


def test_a_kind_that_we_only_infer_is_labelled_so():
    finding = Finding("slip", "algebra", "(7)", "A sign is lost.", inferred=True)
    assert "Slip in the algebra (our inference)" in markup.finding_card(finding, "slip")
