"""Made-up cases, printed in a random layout, format and encoding."""

import csv
import io
from decimal import Decimal

from openpyxl import Workbook

from tests.tables.reading import ROUGH, STATED

STEPS = [-50, -40, -25, -20, -10, 10, 20, 25, 40, 50]
PLACES = {"T": 4, "Q": 2, "TC": 1}


class Paper:
    """A table's `rows` of text, the `cases` that it prints, and the `keys` that it needs."""

    def __init__(self, random):
        self.random, self.cases, self.keys = random, [], {}
        self.inputs = random.sample(sorted(STATED), random.randint(2, 3))
        self.results = random.sample(sorted(ROUGH), random.randint(2, 3))
        self.steps = sorted(random.sample(STEPS, random.randint(2, 4)))
        self.in_percent = random.random() < 0.3
        self.star, self.greek = random.choice(["", "*"]), random.choice(["θ", "theta"])
        self.heads = [self.head(name) for name in self.results]
        self.layout = random.choice(LAYOUTS)
        self.rows = self.layout(self)

    def head(self, name):
        return f"% change in {name}" if self.in_percent else name + self.star

    def name(self, name):
        return self.greek if name == "theta" else name

    def value(self, name, step):
        return f"{(Decimal(str(STATED[name])) * (100 + step) / 100).normalize():f}"

    def case(self, **steps):
        """Record a case, and return its printed results."""
        texts = {
            name + "%" * self.in_percent: f"{self.random.uniform(-60, 60):+.2f}"
            if self.in_percent
            else f"{ROUGH[name] * self.random.uniform(0.7, 1.4):.{PLACES[name]}f}"
            for name in self.results
        }
        inputs = {name: f"{float(self.value(name, step)):g}" for name, step in steps.items()}
        pairs = [*sorted(inputs.items()), *sorted((n, x.lstrip("+")) for n, x in texts.items())]
        self.cases.append(" ".join(map("=".join, pairs)))
        return list(texts.values())

    def block(self, name):
        rows = [[self.value(name, step), *self.case(**{name: step})] for step in self.steps]
        return [[self.name(name), *self.heads], *rows]


def plain(p):
    rows = [
        [*(p.value(n, step) * (n == name) for n in p.inputs), *p.case(**{name: step})]
        for name in p.inputs
        for step in p.steps
    ]
    return [[*map(p.name, p.inputs), *p.heads], *rows]


def long(p):
    amounts = p.random.choice([["Value"], ["% change"], ["% change", "Value"]])
    is_repeated = p.random.random() < 0.3
    rows = [["Parameter", *amounts, *p.heads]]
    for name in p.inputs:
        for step in p.steps:
            texts = {"Value": p.value(name, step), "% change": f"{step:+}"}
            label = p.name(name) * (is_repeated or step == p.steps[0])
            rows.append([label, *map(texts.get, amounts), *p.case(**{name: step})])
    return rows


def settings(p):
    rows = [["Parameter", *p.heads]]
    for name in p.inputs:
        rows += [[f"{p.name(name)} = {value}", *rest] for value, *rest in p.block(name)[1:]]
    return rows


def stacked(p):
    return [row for name in p.inputs for row in p.block(name)]


def side_by_side(p):
    blocks = zip(*map(p.block, p.inputs), strict=True)
    return [[cell for row in rows for cell in row] for rows in blocks]


def transposed(p):
    return [list(row) for name in p.inputs for row in zip(*p.block(name), strict=True)]


def two_way(p):
    down, across = p.inputs[:2]
    p.results, p.keys = p.results[:1], {"cells": p.heads[0]}
    rows = [[f"{p.name(down)} \\ {p.name(across)}", *(p.value(across, s) for s in p.steps)]]
    for step in p.steps:
        rows.append([p.value(down, step), *(p.case(**{down: step, across: s})[0] for s in p.steps)])
    return rows


def results_in_rows(p):
    down, across = p.inputs[:2]
    rows = [[p.name(down), "", *(f"{p.name(across)} = {p.value(across, s)}" for s in p.steps)]]
    for step in p.steps:
        columns = [p.case(**{down: step, across: s}) for s in p.steps]
        for at, row in enumerate(zip(p.heads, *columns, strict=True)):
            rows.append([p.value(down, step) * (at == 0), *row])
    return rows


def groups(p):
    outer, inner = p.inputs[:2]
    p.keys = {"fill_down": [outer]}
    rows = [[p.name(outer), p.name(inner), *p.heads]]
    for step in p.steps:
        for s in p.steps:
            first = p.value(outer, step) * (s == p.steps[0])
            rows.append([first, p.value(inner, s), *p.case(**{outer: step, inner: s})])
    return rows


LAYOUTS = [
    *(plain, long, settings, stacked, side_by_side),
    *(transposed, two_way, results_in_rows, groups),
]


def delimited(rows, random):
    delimiter, text = random.choice(",;\t|"), io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue().replace(".", ",") if delimiter == ";" else text.getvalue()


def markdown(rows, random):
    head, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([head, "|" + random.choice(["---|", " --: |", ":-:|"]) * len(rows[0]), *body])


def latex(rows, random):
    body = " \\\\\n".join(" & ".join(row) for row in rows).replace(" \\ ", r" $\backslash$ ")
    body = body.replace("%", r"\%").replace("θ", r"$\theta$").replace("*", "$^{*}$")
    return f"\\begin{{tabular}}{{{'r' * len(rows[0])}}}\n\\hline\n{body} \\\\\n\\end{{tabular}}"


def aligned(rows, random):
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    pad = random.choice([str.ljust, str.rjust])
    return "\n".join("".join(map(pad, row, widths)) for row in rows)


def pasted(rows, random):
    return "\n".join(" ".join(filter(None, row)) for row in rows).replace("-", "−")


def workbook(rows):
    book, data = Workbook(), io.BytesIO()
    for down, row in enumerate(rows, 1):
        for across, text in enumerate(row, 1):
            cell = book.active.cell(down, across, text or None)
            if text.lstrip("+-").replace(".", "").isdigit():
                cell.value = float(text)
                cell.number_format = f"{0:.{len(text.partition('.')[2])}f}"
    book.save(data)
    return data.getvalue()


def saved(paper, random):
    """Return the format and the bytes of a file."""
    form = random.choice([delimited, delimited, markdown, latex, aligned, pasted, workbook])
    if form is workbook:
        return form, workbook(paper.rows)
    text = form(paper.rows, random)
    text = random.choice(["{}", "{}\n", "```\n{}\n```", "Table 4: Sensitivity\n\n{}"]).format(text)
    text = text.replace("\n", random.choice(["\n", "\r\n", "\r"]))
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", *["cp1252"] * text.isascii()]
    return form, text.encode(random.choice(encodings))
