"""What a reader can operate: sliders, folded solutions, search and the menu."""

import pytest
from playwright.sync_api import expect

from tools.browser import pages

pytestmark = pytest.mark.browser

PAPERS = [page for page in pages() if page.startswith("notebooks/")]
CHAPTERS = [page for page in pages() if page.startswith("book/theory/")]


@pytest.mark.parametrize("page", PAPERS + CHAPTERS)
def test_each_step_of_each_slider_changes_its_figure(visit, page):
    with visit(f"{page}.html", 390) as seen:
        explorers = seen.tab.locator(".invlib-explorer").all()
        assert explorers
        for explorer in explorers:
            slider = explorer.get_by_role("slider")
            slider.press("Home")
            figures, roles = [], set()
            for _ in range(int(slider.get_attribute("max")) + 1):
                charts = explorer.locator(".charts")
                marks = charts.locator(".mark").evaluate_all("(m) => m.map((e) => e.classList[0])")
                if marks:  # an infeasible value has nothing to draw
                    figures.append(charts.inner_html())
                roles.update(marks)
                slider.press("ArrowRight")
            assert len(set(figures)) == len(figures) > 1
            assert roles >= ({"exact", "printed"} if page in PAPERS else {"exact"})
        assert seen.errors == []


def test_a_solution_is_folded_until_it_is_opened(visit):
    with visit(f"{PAPERS[0]}.html") as seen:
        solution = seen.tab.locator("div.solution").first
        folded = solution.bounding_box()["height"]
        expect(solution).to_contain_class("toggle-hidden")
        solution.get_by_role("button").first.press("Enter")
        expect(solution).not_to_contain_class("toggle-hidden")
        assert solution.bounding_box()["height"] > folded


@pytest.mark.parametrize("width", [390, 1440])
def test_search_finds_a_chapter(visit, width):
    with visit(f"{pages()[0]}.html", width) as seen:
        seen.tab.locator(".search-button__button:visible").first.click()
        field = seen.tab.locator("input[type=search]:visible")
        field.fill("backlog")
        field.press("Enter")
        result = seen.tab.locator("#search-results a[href*='theory/shortages.html']").first
        expect(result).to_be_visible(timeout=60_000)
        assert seen.foreign_requests == seen.errors == []


def test_the_menu_opens_on_a_phone(visit):
    with visit(f"{pages()[0]}.html", 390) as seen:
        seen.tab.locator(".primary-toggle:visible").first.click()
        link = seen.tab.locator(f".bd-links a[href$='{PAPERS[0]}.html']")
        link.scroll_into_view_if_needed()
        expect(link).to_be_in_viewport()
