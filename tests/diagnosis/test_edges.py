"""Causes in models with cases, jumps and bounds, and two at once. Numbers are from closed forms."""

from math import expm1, log1p

import pytest

from tests.audit.studies import study
from tests.diagnosis.test_causes import PLAIN, eoq, least, printed

RESULTS = '[results]\nQ = "order_quantity"\nZ = "objective"\n'
DECAY = '[model]\ndemand = "D"\ndeterioration = "th"\nordering_cost = "A"\nunit_cost = "c"\n'


@pytest.fixture
def check(tmp_path):
    def check(text, inputs, results, varied, **stated):
        rows = [{}, *({name: x} for name, values in varied.items() for x in values)]
        blocks = ""
        for row in rows:
            T, Q, Z = results(**inputs | row)
            blocks += printed("Table", T=f"{T:.4f}", Q=f"{Q:.2f}", Z=f"{Z:.2f}")
            blocks += "".join(f"{name} = {x}\n" for name, x in row.items())
        head = "[parameters]\n" + "".join(f"{n} = {x}\n" for n, x in (inputs | stated).items())
        return {f.id: f for f in study(tmp_path, head + text + RESULTS + blocks).check().findings}

    return check


BREAK = '[terms]\nc = "if(order_quantity >= q, c2, c1)"\n' + DECAY + 'holding_cost = "i*c"\n'
PRICES = {"D": 900, "th": 0.1, "A": 70, "c1": 10, "c2": 9.8, "q": 420, "i": 0.22}


def price_break(is_series=False, always_cheap=False):
    def results(D, th, A, c1, c2, q, i):
        def order(T):
            return D * expm1(th * T) / th

        def cost(T, c):
            area = D * T * T / 2 if is_series else (order(T) - D * T) / th
            return (A + c * order(T) + i * c * area) / T

        jump = log1p(q * th / D) / th
        dear, cheap = least(lambda T: cost(T, c1)), least(lambda T: cost(T, c2))
        offers = [(cheap if always_cheap else max(cheap, jump), c2)]
        T, c = min(offers + [(dear, c1)] * int(dear < jump), key=lambda offer: cost(*offer))
        return T, order(T), cost(T, c)

    return results


def test_a_series_whose_optimum_lies_on_a_price_break(check):
    found = check(BREAK, PRICES, price_break(True), {"A": [28, 105, 280], "q": [168, 336, 630]})
    assert list(found) == ["hidden-series"]
    assert "the holding cost to zeroth order" in found["hidden-series"].summary


def test_a_discount_on_orders_that_do_not_earn_it(check):
    found = check(BREAK, PRICES, price_break(always_cheap=True), {"A": [28, 105, 350]})
    assert list(found) == ["wrong-case"]
    assert "the formulas for order_quantity above q are used" in found["wrong-case"].summary
    assert not check(BREAK, PRICES, price_break(), {"A": [28, 105, 350]})


def test_a_series_whose_optimum_lies_on_a_bound_that_is_a_formula(check):
    def results(D, th, A, c, h):
        T = min((2 * A / ((h + c * th) * D)) ** 0.5, 300 / D)
        return T, D * T * (1 + th * T / 2), A / T + c * D + (h + c * th) * D * T / 2

    text = DECAY + 'holding_cost = "h"\n[decide]\nT = [0.01, "300/D"]\n'
    inputs = {"D": 700, "th": 0.2, "A": 120, "c": 5, "h": 0.9}
    assert list(check(text, inputs, results, {"A": [60, 80, 100, 123, 160]})) == ["hidden-series"]


CREDIT = (
    '[terms]\nIC = "c*Ic*integral(I, M, max(M, T))"\n'
    + 'IE = "p*Ie*integral(D*(M - t), 0, min(M, T))"\n'
    + DECAY
    + 'holding_cost = "h"\nother_cost = "IC - IE"\nprice = "p"\n'
)
TERMS = {"D": 1500, "th": 0.15, "A": 110, "c": 8, "p": 13, "h": 1.2, "M": 0.12, "Ic": 0.16}
TERMS |= {"Ie": 0.09}


def credit(earning, per_cycle=False):
    def results(D, th, A, c, p, h, M, Ic, Ie):
        def area(x):
            return D * (expm1(th * x) - th * x) / th**2

        def loss(T):
            earned = earning(c, p) * Ie * D * min(M, T) * (M - min(M, T) / 2)
            spent = A + (h + c * th) * area(T) + c * Ic * area(max(T - M, 0))
            return (spent - earned) / T - (p - c) * D

        T = least(loss)
        return T, D * expm1(th * T) / th, -loss(T) * (T if per_cycle else 1)

    return results


def test_a_term_left_out_of_a_profit_that_is_printed_per_cycle(check):
    found = check(CREDIT, TERMS, credit(lambda c, p: 0, True), {"M": [0.09, 0.15], "A": [80, 130]})
    assert set(found) == {"term-left-out", "other-basis"}
    assert "IE is left out" in found["term-left-out"].summary
    assert all("given the other causes" in finding.summary for finding in found.values())


def test_one_symbol_for_another_beside_a_misprinted_input(check):
    varied = {"M": [0.09, 0.15], "th": [0.1, 0.2]}
    found = check(CREDIT, TERMS, credit(lambda c, p: c), varied, A=101)
    assert (found["misprinted-input"].parameter, found["misprinted-input"].value) == ("A", 110)
    assert "c stands in place of p in IE" in found["other-symbol"].summary


def ids(tmp_path, text):
    return [finding.id for finding in study(tmp_path, text).check().findings]


def test_a_round_number_is_not_excused_as_another_result(tmp_path):
    text = PLAIN + printed(T="1.0000", Q="100.00", TC="1300.0")  # Q is the ordering cost, A/T
    assert "other-quantity" not in ids(tmp_path, text)
    assert "order-below-demand" in ids(tmp_path, text)


def test_zeros_that_pad_a_number(tmp_path):
    right = eoq()
    assert right["TC"] == "692.820"
    assert ids(tmp_path, PLAIN + printed(**right | {"TC": "692.8000"})) == ["padded-zeros"]
    assert ids(tmp_path, PLAIN + printed(**right | {"TC": "700.0000"})) == ["unexplained"]


def test_an_input_that_is_misprinted_in_a_model_with_only_a_local_optimum(check):
    def results(D, b, A, c, p, h):
        def area(T):
            return D * (expm1(b * T) - b * T) / b**2

        def loss(T):
            return (A + (h - (p - c) * b) * area(T)) / T - (p - c) * D + T * D * 9 / (1 + T**4)

        T = least(loss, 0.5)
        return T, D * expm1(b * T) / b, -loss(T)

    text = '[model]\ndemand = "D + b*I"\nordering_cost = "A"\nunit_cost = "c"\nprice = "p"\n'
    text += 'holding_cost = "h"\nother_cost = "9*D*T^2/(1 + T^4)"\n'
    inputs = {"D": 300, "b": 0.3, "A": 90, "c": 10, "p": 16, "h": 0.9}
    found = check(text, inputs, results, {"h": [0.7, 1.1]}, A=60)
    assert found["misprinted-input"].value == 90
    assert {name.rstrip("-23") for name in found} == {"misprinted-input", "local-optimum"}


def test_a_number_that_is_repeated_with_fewer_digits_confirms_nothing(tmp_path):
    text = PLAIN + printed(TC="811.4567") + printed("Table", TC="811.457")
    assert set(ids(tmp_path, text)) == {"unexplained", "unexplained-2"}
