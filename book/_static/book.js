// A centred equation keeps a margin on its left as wide as its number, which a phone cannot spare.
if (window.MathJax && innerWidth <= 540) MathJax.chtml = { displayAlign: "left" };

// A link into a fold opens it, and a link to a finding opens the finding's own.
const reveal = () => {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!target) return;
  const own = target.id.startsWith("finding-") && target.nextElementSibling?.querySelector("details");
  const folds = [...document.querySelectorAll("details.invlib-fold:not([open])")].filter(
    (fold) => fold === own || fold.contains(target),
  );
  folds.forEach((fold) => { fold.open = true; });
  if (folds.length) target.scrollIntoView();
};
addEventListener("DOMContentLoaded", reveal);
addEventListener("hashchange", reveal);

// A reader who prints a page gets all of it.
addEventListener("beforeprint", () => {
  document.querySelectorAll("details.invlib-fold").forEach((fold) => { fold.open = true; });
});

// What CSS alone cannot do for content that is wider than the page.
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  const article = document.querySelector("article.bd-article");
  if (!article) return;

  const boxes = "div.math, span.math.wide, pre, .text_html, .pst-scrollable-table-container";
  const hasMore = (box) => box.scrollWidth - box.clientWidth - box.scrollLeft > 2;

  const fit = () => {
    // An inline formula cannot wrap, so one that is too long gets a line of its own.
    const formulas = [...article.querySelectorAll("span.math")].filter((f) => !f.closest("table"));
    const wide = formulas.map(
      (formula) =>
        formula.firstElementChild?.offsetWidth >
        formula.parentElement.closest("p, li, dd, div, section").clientWidth,
    );
    formulas.forEach((formula, i) => formula.classList.toggle("wide", wide[i]));

    // The keyboard can scroll only a box that takes the focus.
    for (const box of article.querySelectorAll(boxes)) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
      box.classList.toggle("more", hasMore(box));
    }
  };
  article.addEventListener("scroll", ({ target }) => target.classList.toggle("more", hasMore(target)), true);
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(article);
});
