"""Every page of the built book, as a reader's browser shows it."""

from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup

from tools import SITE
from tools.browser import pages, wait_for_maths

pytestmark = pytest.mark.browser

OURS = "article.bd-article"
UNFOLD = """() => {
    document.querySelectorAll(".toggle-hidden").forEach((e) => e.classList.remove("toggle-hidden"));
    document.querySelectorAll("article details").forEach((e) => { e.open = true; });
}"""
# MathJax shows a command that it does not know in red, and a formula it cannot parse as an error.
UNRENDERED = r"""(article) => {
    const faults = [...article.querySelectorAll(
        ".math:not(:has(mjx-container)), mjx-merror, mjx-mtext[style*='color: red']"
    )].map((element) => element.closest(".math").textContent);
    const prose = article.cloneNode(true);
    prose.querySelectorAll("pre, code, script, style, .math").forEach((e) => e.remove());
    return faults.concat(prose.textContent.match(/.{0,30}(\$|\\[a-zA-Z(\[]).{0,30}/g) ?? []);
}"""


def spilling(tab):
    spills = "(e) => e.scrollWidth - e.clientWidth > 1"
    return [s for s in ("html", ".bd-article-container", OURS) if tab.eval_on_selector(s, spills)]


def serious_violations(tab):
    options = {"resultTypes": ["violations"]}
    return [
        (violation["id"], node["html"], node["failureSummary"])
        for violation in Axe().run(tab, OURS, options).response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


@pytest.fixture(
    scope="module",
    # A page's tests share one visit, so they go to one worker.
    params=[
        pytest.param((page, *view), id=f"{page}-{view[0]}", marks=pytest.mark.xdist_group(page))
        for page in pages()
        for view in [(390, "dark"), (1440, "light")]
    ],
)
def shown(request, visit):
    page, width, scheme = request.param
    with visit(f"{page}.html", width, scheme) as seen:
        assert seen.tab.get_attribute("html", "data-theme") == scheme
        seen.tab.evaluate(UNFOLD)
        wait_for_maths(seen.tab)
        yield seen


def test_every_formula_is_rendered(shown):
    assert shown.tab.eval_on_selector(OURS, UNRENDERED) == []


def test_no_request_goes_to_another_host(shown):
    assert shown.foreign_requests == []


def test_no_file_is_missing_and_no_script_fails(shown):
    assert shown.errors == []


def test_nothing_scrolls_sideways_outside_its_own_box(shown):
    assert spilling(shown.tab) == []


def test_axe_finds_no_serious_violation(shown):
    assert serious_violations(shown.tab) == []


def test_the_checks_see_planted_faults(visit):
    with visit("book/notation.html", 390) as seen:
        # The same server under another name counts as another host.
        elsewhere = seen.tab.url.replace("127.0.0.1", "localhost")
        planted = rf"""<p class="math">\(\nosuch\) and \(\frac{{1}}\)</p><p>$x$</p>
            <p style="width: 500px">Wide</p><img src="{elsewhere}"><img alt="Gone" src="no.png">"""
        with seen.tab.expect_event("requestfailed"), seen.tab.expect_response("**/no.png"):
            seen.tab.eval_on_selector(OURS, "(e, html) => { e.innerHTML = html; }", planted)
        seen.tab.evaluate("MathJax.typesetPromise().then(() => null)")
        assert len(seen.tab.eval_on_selector(OURS, UNRENDERED)) == 3
        assert set(seen.foreign_requests) == {elsewhere}
        assert any(error.endswith("no.png") for error in seen.errors)
        assert OURS in spilling(seen.tab)
        assert "image-alt" in [rule for rule, *_ in serious_violations(seen.tab)]


@cache
def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.parametrize("page", pages())
def test_no_link_is_broken(page):
    source = SITE / f"{page}.html"
    broken = []
    for link in parsed(source).select("a[href]"):
        address = urlsplit(link["href"])
        if address.scheme:
            continue
        target = (source.parent / unquote(address.path)).resolve() if address.path else source
        anchor = unquote(address.fragment)
        if not target.is_file() or (anchor and not parsed(target).find(id=anchor)):
            broken.append(link["href"])
    assert broken == []


@pytest.mark.parametrize("page", pages())
def test_exercises_have_the_numbers_by_which_the_text_cites_them(page):
    chapters = [name for name in pages() if name.startswith("book/theory/")]
    prefix = f"{chapters.index(page) + 1}." if page in chapters else ""
    shown = [
        tag.text.strip()
        for tag in parsed(SITE / f"{page}.html").select(".exercise .caption-number")
    ]
    assert shown == [f"Exercise {prefix}{n}" for n in range(1, len(shown) + 1)]
    assert shown or not prefix
