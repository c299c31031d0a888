"""What the site folds, and how a reader gets at it."""

import pytest

pytestmark = pytest.mark.browser

PAGE = "notebooks/inflation-shortages.html"
OPEN = "details.invlib-fold[open]"
HEIGHT = "document.documentElement.scrollHeight"


def test_the_longest_page_opens_folded(visit):
    with visit(PAGE, 1440) as seen:
        assert seen.tab.locator(OPEN).count() == 0
        folded = seen.tab.evaluate(HEIGHT)
        seen.tab.eval_on_selector_all(".invlib-fold", "(all) => all.forEach((e) => e.open = true)")
        assert folded < 0.7 * seen.tab.evaluate(HEIGHT)


def test_a_link_to_a_lesser_finding_opens_it(visit):
    with visit(f"{PAGE}#finding-padded-cycle", 1440) as seen:
        assert seen.tab.locator("#finding-padded-cycle + div table").is_visible()
