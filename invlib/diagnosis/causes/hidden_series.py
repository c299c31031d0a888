"""A truncated series, where the study does not give the paper's equations for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from invlib.audit.changes import result_of
from invlib.audit.symbols import meaning, unknowns
from invlib.audit.wording import listed
from invlib.diagnosis.account import Account, Changes, Series
from invlib.diagnosis.arrays import spread
from invlib.diagnosis.cause import Claim, Proposal, replacing
from invlib.diagnosis.edits import rewriting, sites, text_of, words_for
from invlib.diagnosis.fitting import Trial, linearise
from invlib.diagnosis.inquiry import LEAD_ROWS, Inquiry
from invlib.diagnosis.parts import split
from invlib.diagnosis.rates import small_rates
from invlib.diagnosis.screening import helps
from invlib.diagnosis.series import EXACT, ORDERS
from invlib.diagnosis.series_search import OWN, Found, SeriesSearch
from invlib.diagnosis.suspects import claim_of, confirmed, reach, suspects
from invlib.formula.tree import Call, Name, Node, Number

SEARCH_ROWS = 6
MOST_RATES = 4  # that are also tried one by one
LEAST_FITTING = 0.7  # of the columns, those that a series and an input together must fit


def find(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose the orders that fit best: in all the small rates together, and in each alone."""
    if not inquiry.leads or not (groups := _groups(inquiry)):
        return
    search = SeriesSearch(inquiry, spread(inquiry.leads[0], SEARCH_ROWS))
    for rates in groups:
        among = 1 if rates == groups[0] else len(groups)
        for found in search.run(rates) if search.columns else _uniform(inquiry, rates):
            if _is_new(inquiry, found.series) and inquiry.failing[:, list(found.fits)].any():
                amend = replacing(series=found.series)
                yield Proposal((_claim(inquiry, found),), amend, among * found.tried)


def with_an_input(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose a series together with another value of one input."""
    if not inquiry.leads or inquiry.account.equations or not (groups := _groups(inquiry)):
        return
    lead = inquiry.leads[0]
    search = SeriesSearch(inquiry, spread(lead, LEAD_ROWS))
    everyone = [suspect for suspect in suspects(inquiry, lead) if suspect.stated]
    if not everyone or inquiry.failing[lead].sum() < 3:
        return
    for found in search.run(groups[0], everyone):
        suspect, series = found.suspect, found.series
        is_cut = series.parts or series.results
        if not (suspect and is_cut) or len(found.fits) < LEAST_FITTING * len(search.columns):
            continue
        cut = replace(inquiry, account=replace(inquiry.account, series=series))
        trial = Trial.on(cut, {suspect.name: found.value}, [suspect.scope], search.rows)
        values = confirmed(cut, linearise(cut, [trial])[0], lead)
        estimate = values[suspect.name]
        if not estimate.low <= suspect.stated <= estimate.high:
            yield Proposal(
                (claim_of(inquiry, suspect, estimate), _claim(inquiry, found)),
                partial(_amended, series, reach(inquiry, cut.account, [suspect], values)),
                found.tried * len(everyone) * estimate.rivals(suspect.stated),
                fitted=1,
            )


def in_one_exponential(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose that one exponential which the model writes out is replaced by its series."""
    if not inquiry.leads or inquiry.account.equations:
        return
    powers = [site for site in sites(inquiry.account) if _exponent(site.node)]
    for site in powers:
        for order in (1, 2):
            amend = rewriting({site: partial(_polynomial, order)})
            if helps(inquiry, amend):
                what = f"{text_of(inquiry, site.node)} in {site.place}"
                clause = f"{what} is its series to {ORDERS[order]} order"
                claim = Claim("hidden-series", "truncation", clause, subject="series")
                yield Proposal((claim,), amend, 2 * len(powers))


def _exponent(node: Node) -> Node | None:
    if isinstance(node, Call) and (node.op == "exp" or (node.op, node.args[0]) == ("^", Name("e"))):
        return node.args[-1]
    return None


def _polynomial(order: int, power: Node) -> Node:
    """Return the series of an exponential, by Horner's rule."""
    exponent = _exponent(power) or power

    def nest(inner: Node, n: int) -> Node:
        return Call("+", (Number(1), Call("/", (Call("*", (exponent, inner)), Number(n)))))

    one: Node = Number(1)
    return reduce(nest, range(order, 0, -1), one)


def _amended(series: Series, changes: Changes, account: Account) -> Account:
    return replace(account.with_inputs(changes), series=series)


def _groups(inquiry: Inquiry) -> list[tuple[str, ...]]:
    account = inquiry.account
    values = {
        name: account.value_of(name, inquiry.sheet.size) for name in small_rates(account.model)
    }
    rates = tuple(name for name, value in values.items() if value.any())
    alone = [(rate,) for rate in rates] if 1 < len(rates) <= MOST_RATES else []
    return [rates, *alone] if rates else []


def _is_new(inquiry: Inquiry, series: Series) -> bool:
    return bool(series.parts or series.results) and series != inquiry.account.series


def _uniform(inquiry: Inquiry, rates: Sequence[str]) -> Iterator[Found]:
    """Yield each order for everything alike, as for a table that prints only percentage changes."""
    account, sheet = inquiry.account, inquiry.sheet
    keys = [meaning(result_of(name), account.definitions) for name in sheet.names]
    for order in range(EXACT) if sheet.changes.any() and not account.equations else ():
        results = {key: order for key in keys if key not in account.model.decisions}
        series = Series(tuple(rates), dict.fromkeys(split(account.model).parts, order), results)
        yield Found(series, EXACT, dict.fromkeys(range(len(keys)), order), None, 1)


def _claim(inquiry: Inquiry, found: Found) -> Claim:
    """Say which results follow which order."""
    account, series = inquiry.account, found.series
    rates = listed(inquiry.words(rate) for rate in series.rates)
    policy: list[str] = []
    by_order = defaultdict[int, list[str]](list)
    for column, order in found.fits.items():
        name = inquiry.sheet.names[column]
        behind = unknowns([result_of(name)], account.definitions, ())
        if not set(behind) <= set(account.model.decisions):
            by_order[order if series.parts else min(order, EXACT)].append(name)
        elif series.parts:
            policy.append(name)
        elif np.mean(inquiry.failing[:, column][inquiry.evidence[:, column]]) < 0.5:
            by_order[EXACT].append(name)

    def said(names: Sequence[str], one: str, many: str) -> str:
        return f"{listed(names)} {many if names[1:] else one}"

    clauses = []
    if series.parts:
        clauses.append(f"the objective {_objective(inquiry, series)} in {rates}")
        uses = [said(policy, "optimises it", "optimise it")] if policy else []
        uses += [said(own, "is its value", "are its value") for own in [by_order[OWN]] if own]
        clauses += [", and ".join(uses)] if uses else []
    if by_order[EXACT]:
        clauses.append(said(by_order[EXACT], "is exact", "are exact"))
    for order in range(EXACT):
        if by_order[order]:
            what = f"the series to {ORDERS[order]} order in {rates}"
            clauses.append(said(by_order[order], f"is {what}", f"are {what}"))
    clause = "; ".join(clauses)
    summary = f"{'The' + clause[3:] if series.parts else clause}."
    return Claim("hidden-series", "truncation", clause, summary, subject="series", supersedes=True)


def _objective(inquiry: Inquiry, series: Series) -> str:
    by_order = defaultdict[int, list[str]](list)
    for name, order in sorted(series.parts.items(), key=lambda item: item[1]):
        by_order[order].append(words_for(inquiry, split(inquiry.account.model).parts[name]))
    if series.is_uniform:
        return f"is the series to {ORDERS[next(iter(by_order))]} order"
    return "has " + ", and ".join(f"{listed(x)} to {ORDERS[n]} order" for n, x in by_order.items())
