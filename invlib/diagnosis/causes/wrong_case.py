"""The formulas of one case, such as ``T >= M``, used where another case holds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from invlib.diagnosis.account import Account, Changes
from invlib.diagnosis.arrays import Ints, Mask, in_rows, spread
from invlib.diagnosis.cause import Claim, Proposal
from invlib.diagnosis.edits import Site, rewrite, sites, text_of, unused_names
from invlib.diagnosis.formulas import names_in, times_of
from invlib.diagnosis.inquiry import Inquiry
from invlib.errors import InputError
from invlib.formula.tree import Call, Name, Node, Number

MOST_TESTS = 4  # comparisons, past which the later ones are not tried
SAMPLE = 8  # failing rows of which one must come right before all are tried


def find(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose, for each comparison, that some rows take one side of it whatever their policy."""
    account, size = inquiry.account, inquiry.sheet.size
    rows = np.flatnonzero(in_rows(inquiry.failing & inquiry.open) & inquiry.troubled)
    tests = list(_tests(inquiry).items())[:MOST_TESTS]
    for (one, other), uses in tests if len(rows) else ():
        (knob,) = unused_names(account, 1)
        try:
            variable = _with_switch(uses, one, knob, {}, account)
        except InputError:
            continue
        for side, words in ((1, "above"), (-1, "below")):
            forced = variable.with_inputs({knob: np.full(size, float(side))})
            if not _mends(inquiry, forced, spread(rows, SAMPLE)).any():
                continue
            mended = np.isin(np.arange(size), rows[_mends(inquiry, forced, rows)])
            case = f"{text_of(inquiry, one)} {words} {text_of(inquiry, other)}"
            clause = f"the formulas for {case} are used regardless of the policy"
            amend = partial(_with_switch, uses, one, knob, {knob: np.where(mended, side, np.nan)})
            claim = Claim("wrong-case", "algebra", clause)
            yield Proposal((claim,), amend, 2 * len(tests), rows=mended)


def _mends(inquiry: Inquiry, account: Account, rows: Ints) -> Mask:
    """Say which rows come right throughout."""
    after = inquiry.trying(account, rows)
    return ~in_rows(inquiry.evidence[rows] & ~(after.agrees | after.to_the_digit))


def _compared(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Call) and node.op == "if" and isinstance(node.args[0], Call):
        return node.args[0].args
    return node.args if isinstance(node, Call) and node.op in ("min", "max") else ()


def _tests(inquiry: Inquiry) -> dict[tuple[Node, ...], list[Site]]:
    """Return the sites that compare each pair of totals. One that uses the time marks a phase."""
    account = inquiry.account
    rates = {"t", "I", *account.model.stocks}
    moving = {*times_of(account.model), *account.model.decisions} - set(inquiry.inputs)
    tests = defaultdict[tuple[Node, ...], list[Site]](list)
    for site in sites(account):
        pair = _compared(site.node)
        if len(pair) == 2 and not any(names_in(node) & rates for node in pair):
            if pair not in tests and (pair[::-1] in tests or names_in(pair[1]) & moving):
                pair = pair[::-1]
            tests[pair].append(site)
    return tests


def _with_switch(
    uses: Sequence[Site], one: Node, knob: str, changes: Changes, account: Account
) -> Account:
    """Return the account with an input that, as 1 or -1, makes `one` count as above or below."""

    def switched(is_first: bool, node: Node) -> Node:
        assert isinstance(node, Call)
        op = node.args[0].op if isinstance(node.args[0], Call) and node.op == "if" else node.op
        above, below = node.args[-2:][:: 1 if (op in (">", ">=", "max")) == is_first else -1]
        otherwise = Call("if", (Call("<", (Name(knob), Number(0))), below, node))
        return Call("if", (Call(">", (Name(knob), Number(0))), above, otherwise))

    edits = {site: partial(switched, _compared(site.node)[0] == one) for site in uses}
    return rewrite(edits, account, {knob: 0}).with_inputs(changes)
