"""Print the built book as one PDF, _build/book.pdf.

The pages are joined into one document before Chromium prints it, so that links between them,
bookmarks and page numbers all work.
"""

import posixpath
import sys
from io import BytesIO
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Browser, Page, ViewportSize
from pypdf import PdfReader
from sphinx_external_toc.parsing import parse_toc_yaml

from invlib.files import write_atomically
from tools import ROOT, SITE
from tools.browser import chromium, pages, serve, wait_for_maths

_HERE = Path(__file__).parent
_PAPER = ViewportSize(width=680, height=1000)  # pixels: A4 less the margins in print.css
_SMALLEST_SCALE = 0.5


def _anchor(page: str, fragment: str = "") -> str:
    return f"{page.replace('/', '-')}--{fragment}"


def _from_root(page: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), path))


def _chapter(page: str, soup: BeautifulSoup, book: list[str]) -> Tag:
    """Return a page's content, less its folded code, with ids and links for the joined document."""
    article = soup.select("article.bd-article")[0]
    for tag in article.select(".headerlink, details.hide.above-input"):
        tag.decompose()
    for tag in article.select("[id]"):
        tag["id"] = _anchor(page, str(tag["id"]))
    article["id"] = _anchor(page)
    for tag in article.select("img:not([src^='data:'])"):
        tag["src"] = _from_root(page, str(tag["src"]))
    for tag in article.select("details"):
        tag["open"] = ""
    for tag in article.select("a[href]"):
        address = urlsplit(str(tag["href"]))
        if address.scheme:
            continue
        target = _from_root(page, address.path).removesuffix(".html") if address.path else page
        if target in book:
            tag["href"] = f"#{_anchor(target, address.fragment)}"
        else:  # a download, which only the site has
            tag.unwrap()
    return article


def _captions() -> dict[str, str]:
    """Return the heading of each part, by the page that opens it."""
    parts = parse_toc_yaml(ROOT / "_toc.yml").root.subtrees
    return {str(part.items[0]): f"<p>{part.caption}</p>" for part in parts}


def _joined(site: Path, book: list[str]) -> str:
    soups = [BeautifulSoup((site / f"{p}.html").read_text("utf-8"), "html.parser") for p in book]
    chapters = [_chapter(page, soup, book) for page, soup in zip(book, soups, strict=True)]
    sheets = [
        f'<link rel="stylesheet" href="{_from_root(book[0], str(link["href"]))}">'
        for link in soups[0].select("link[rel=stylesheet]")
    ]
    captions = _captions()
    contents = [
        f"{captions.get(page, '')}"
        f'<a href="#{tag["id"]}">{tag.select("h1")[0].decode_contents()}<output></output></a>'
        for page, tag in zip(book, chapters, strict=True)
    ]
    return (
        (_HERE / "print.html")
        .read_text("utf-8")
        .format(
            title=soups[0].select(".logo__title")[0].decode_contents(),
            sheets="".join(sheets),
            style=(_HERE / "print.css").read_text("utf-8"),
            contents="".join(contents),
            chapters="".join(map(str, chapters)),
        )
    )


def _print(tab: Page) -> bytes:
    return tab.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)


def make_pdf(browser: Browser, site: Path, book: list[str]) -> bytes:
    """Return the PDF of a built site's pages. Raise ValueError if anything would be unreadable."""
    with serve(site) as address, browser.new_page(viewport=_PAPER) as tab:
        tab.emulate_media(media="print")
        html = _joined(site, book)
        tab.route("**/print.html", lambda route: route.fulfill(body=html, content_type="text/html"))
        tab.goto(f"{address}/print.html", timeout=0)
        wait_for_maths(tab)
        if faults := tab.evaluate((_HERE / "print.js").read_text("utf-8"), _SMALLEST_SCALE):
            raise ValueError("\n".join(["These would not print legibly:", *faults]))

        # The first printing finds each chapter's page, for the contents of the second.
        draft = PdfReader(BytesIO(_print(tab)))
        starts = [draft.named_destinations[f"/{_anchor(page)}"] for page in book]
        tab.eval_on_selector_all(
            "#contents output",
            "(cells, pages) => cells.forEach((cell, i) => { cell.value = pages[i] + 1; })",
            [draft.get_destination_page_number(start) for start in starts],
        )
        return _print(tab)


def main() -> None:
    """Write the PDF beside the site."""
    target = SITE.parent / "book.pdf"
    try:
        with chromium() as browser:
            write_atomically(target, make_pdf(browser, SITE, pages()))
    except (FileNotFoundError, ValueError) as error:
        sys.exit(str(error))
    print(f"Wrote {target}")


if __name__ == "__main__":
    main()
