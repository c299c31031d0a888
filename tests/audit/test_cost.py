"""What errors cost, against the closed forms of the EOQ."""

from dataclasses import replace

import pytest
from pytest import approx

from invlib.audit import Finding
from tests.audit.studies import BACKLOG, EOQ, EXAMPLE, HORIZON, study

BEST_CYCLE, LEAST_COST = (1 / 12) ** 0.5, 480000**0.5


def cost(T):
    return 100 / T + 1200 * T


def audit_of(folder, text, explained_as="unexplained", **tables):
    """Check a study with one finding for all its numbers, which spares the diagnosis."""

    def findings(_, numbers):
        return [Finding("all", explained_as, "Example", "All of it.", explains=numbers)]

    return replace(study(folder, text, **tables), findings=findings).check()


def test_the_two_shares(tmp_path):
    audit = audit_of(tmp_path, EOQ + '[[printed]]\nT = "0.400"\nTC = "500.0"')
    assert audit.policy_loss == approx((0.4 / BEST_CYCLE + BEST_CYCLE / 0.4) / 2 - 1)
    assert audit.objective_error == approx(1 - 500 / cost(0.4))
    assert (audit.standing, audit.warnings) == ("badly off", ())
    entry = audit.to_dict()
    assert entry["policy_loss"] == entry["examples"][0]["policy_loss"] == audit.policy_loss
    assert entry["objective_error"] == audit.objective_error


def test_a_lost_profit_is_a_size(tmp_path):
    text = EOQ.replace("[model]", "[model]\nprice = 3") + '[[printed]]\nT = "0.400"\nTC = "2900"'
    audit = audit_of(tmp_path, text)
    assert audit.policy_loss == approx(1 - (3600 - cost(0.4)) / (3600 - LEAST_COST))
    assert audit.objective_error == approx(2900 / (3600 - cost(0.4)) - 1)


def test_each_share_comes_from_the_first_example_that_prints_what_it_needs(tmp_path):
    text = EOQ + '[[printed]]\nQ = "346.41"\n[[printed]]\nT = "0.30"\n[[printed]]\ntable = "t.csv"'
    audit = audit_of(tmp_path, text, t="A,T,TC\n300,0.500,1212.0\n75,0.250,900.0")
    assert audit.policy_loss == approx(cost(0.3) / LEAST_COST - 1)
    assert audit.objective_error == approx(0.01)
    assert audit.costs[0].policy_loss.reason == "Example 1 does not print T."
    assert audit.costs[1].objective_error.reason == "Example 2 does not print the objective."
    assert audit.costs[3].objective_error.value == approx(0.5)
    assert audit.standing == "badly off in places"


@pytest.mark.parametrize("printed", ['t1 = "0.2"\nt2 = "0.2"', 'T = "0.4"\nk = "0.5"'])
def test_decisions_are_read_from_the_papers_own_symbols(tmp_path, printed):
    audit = audit_of(tmp_path, f"{BACKLOG}[[printed]]\n{printed}")
    assert audit.policy_loss == approx((100 + 48 + 144) / 0.4 / 600 - 1)


def test_half_a_policy_has_no_cost(tmp_path):
    entry = audit_of(tmp_path, BACKLOG + '[[printed]]\nT = "0.400"\nTC = "600"').to_dict()
    assert (entry["policy_loss"], entry["objective_error"]) == (None, None)
    assert "does not print stockout_time" in entry["policy_loss_reason"]
    assert entry["standing"] == "cost unknown"


def test_a_given_decision_is_no_advice(tmp_path):
    text = HORIZON + '[[printed]]\ngiven = ["m"]\nm = 4\nTC = "3131"\n[[printed]]\nm = "12"'
    audit = audit_of(tmp_path, text)
    assert audit.objective_error == approx(0.01)
    assert audit.policy_loss == approx(2100 / 2080 - 1)


def test_with_no_optimum_only_the_objective_has_an_error(tmp_path):
    text = EOQ.replace("h = 2", "h = 0") + '[[printed]]\nT = "0.5"\nTC = "210"'
    audit = audit_of(tmp_path, text)
    assert (audit.policy_loss, audit.objective_error) == (None, approx(0.05))
    assert "no optimum" in audit.costs[0].policy_loss.reason


def test_a_policy_that_cannot_be_run(tmp_path):
    audit = audit_of(tmp_path, BACKLOG + '[[printed]]\nT = "0.30"\nt1 = "0.40"\nTC = "600"')
    assert (audit.policy_loss, audit.objective_error) == (None, None)
    assert audit.standing == "cannot be run"
    assert audit.warnings[0].startswith("Example 1 cannot be run.")


def test_rounding_an_optimum_across_its_bound_is_no_fault(tmp_path):
    audit = audit_of(tmp_path, EOQ + '[decide]\nT = [0.1, 0.2468]\n[[printed]]\nT = "0.25"')
    assert (audit.standing, audit.warnings) == ("holds", ())
    assert audit.policy_loss < 0.003


def test_a_quantity_implies_another_policy(tmp_path):
    audit = audit_of(tmp_path, EOQ + EXAMPLE.replace("346.41", "600.00"))
    assert audit.policy_loss < 1e-8
    (warning,) = audit.warnings
    assert f"a cycle of 0.5, which loses {cost(0.5) / LEAST_COST - 1:.0%}" in warning
    assert audit.standing == "slightly off"


def test_a_printed_parameter_is_no_rival_policy(tmp_path):
    text = (
        EOQ.replace("h = 2", 'h = "0.2*c"') + '[[printed]]\ncheck = ["h"]\nh = "2.0"\nT = "0.400"'
    )
    audit = audit_of(tmp_path, text)
    assert [number.name for number in audit.numbers] == ["h", "T"]
    assert (audit.policy_loss, audit.warnings) == (approx(cost(0.4) / LEAST_COST - 1), ())


def test_an_order_below_demand_cannot_be_run_unless_it_is_something_else(tmp_path):
    text = EOQ + EXAMPLE.replace("346.41", "34.641")
    audit = audit_of(tmp_path, text)
    assert audit.standing == "cannot be run"
    assert "does not cover the demand of 346.4 units during" in audit.warnings[0]
    audit = audit_of(tmp_path, text, explained_as="reading")
    assert audit.standing == "holds if read otherwise"
    assert ["another reading" in warning for warning in audit.warnings] == [True]
