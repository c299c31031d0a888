"""The models of made-up papers, each with random inputs. Time is in years."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import sqrt
from random import Random
from typing import Any, TypeAlias

from invlib.madeup import forms
from invlib.madeup.optimum import Method

MEANINGS = {
    "D": "demand per year",
    "A": "cost of an order",
    "h": "holding cost per unit per year",
    "c": "cost of a unit",
    "theta": "rate of deterioration",
    "s": "shortage cost per unit per year",
    "l": "cost of a lost sale",
    "delta": "impatience of waiting customers",
    "P": "production per year",
    "T": "length of a cycle",
    "Q": "units ordered",
    "Z": "cost per year",
}
PART_NAMES = {
    "OC": "ordering cost",
    "PC": "purchase cost",
    "HC": "holding cost",
    "SC": "shortage cost",
    "LC": "lost sales cost",
    "DC": "deterioration cost",
    "SR": "revenue",
    "FC": "freight",
    "IC": "interest charged",
    "IE": "interest earned",
    "HR": "holding cost of the rented store",
    "HO": "holding cost of the owned store",
    "HV": "holding cost of the vendor",
    "SU": "set-up cost",
}


@dataclass
class Setting:
    """A model with its inputs.

    Attributes:
        story: Its assumptions in words. `meanings` adds to `MEANINGS`.
        tables: The tables of its model file, and `[results]`, without the parameters.
        symbols: The results that the paper prints, a decision first.
        parts: Each part of the objective, with the inputs that only price it.
        rates: The small rates.
        bounds: Where `optimum` looks for each decision.
        series: The usual truncated equations, which have these `orders` in the rates.
    """

    title: str
    story: str
    parameters: dict[str, float]
    tables: dict[str, dict[str, Any]]
    form: forms.Form
    symbols: list[str]
    parts: dict[str, tuple[str, ...]]
    rates: tuple[str, ...] = ("theta",)
    bounds: dict[str, list[float]] = field(default_factory=lambda: {"T": [1e-3, 20]})
    meanings: dict[str, str] = field(default_factory=dict)
    series: dict[str, str] = field(default_factory=dict)
    orders: Mapping[str, int] = field(default_factory=lambda: {"Q": 1, "PC": 1, "HC": 0})

    @property
    def method(self) -> Method:
        """The right way to compute its results."""
        return Method(self.form, tuple(self.parts), "SR" in self.parts)

    @property
    def is_general(self) -> bool:
        """Whether it needs more than the keys of `[model]`."""
        return "terms" in self.tables

    def add(self, random: Random, **inputs: tuple[float, float] | tuple[float, float, str]) -> None:
        """Draw more inputs, each from a range and perhaps with a meaning."""
        for name, (low, high, *meaning) in inputs.items():
            self.parameters[name] = draw(random, low, high)
            if meaning:
                self.meanings[name] = str(meaning[0])

    @property
    def eoq_cycle(self) -> float:
        """About the best cycle."""
        A, D, h, c, theta = (self.parameters[name] for name in ("A", "D", "h", "c", "theta"))
        return sqrt(2 * A / (D * (h + c * (theta - self.parameters.get("g", 0)))))


Family: TypeAlias = Callable[[Random], Setting]


def draw(random: Random, low: float, high: float) -> float:
    """Return an input as papers choose them, with one to three digits."""
    value = low * (high / low) ** random.random()
    digits = random.choice([1, 2, 2, 3]) if high / low > 3 else random.choice([2, 3])
    return float(f"{value:.{digits}g}")


def _base(random: Random, form: forms.Form, title: str, story: str) -> Setting:
    model = {"demand": "D", "deterioration": "theta", "ordering_cost": "A", "holding_cost": "h"}
    tables = {
        "model": {**model, "unit_cost": "c"},
        "results": {"Q": "order_quantity", "Z": "objective"},
    }
    parts: dict[str, tuple[str, ...]] = {"OC": ("A",), "PC": ("c",), "HC": ("h",)}
    setting = Setting(title, story, {}, tables, form, ["T", "Q", "Z"], parts)
    setting.add(random, D=(200, 2000), A=(40, 400), h=(0.5, 5), c=(2, 20), theta=(0.02, 0.3))
    return setting


def constant_rate(random: Random) -> Setting:
    story = "Demand and the rate of deterioration are constant. There are no shortages."
    setting = _base(random, forms.constant_rate, "a constant rate of deterioration", story)
    setting.series = {"Z": "A/T + c*D + (h + c*theta)*D*T/2", "Q": "D*T*(1 + theta*T/2)"}
    return setting


def stock_dependent(random: Random) -> Setting:
    story = "Demand is D + b I while I units are on display. There are no shortages."
    setting = _base(random, forms.stock_dependent, "stock-dependent demand", story)
    setting.add(random, b=(0.02, 0.3, "demand that each unit on display draws"))
    setting.tables["model"]["demand"] = "D + b*I"
    setting.rates = ("theta", "b")
    setting.series = {"Q": "D*T*(1 + (b + theta)*T/2)", "Z": "(A + c*Q)/T + h*D*T/2"}
    return setting


def weibull(random: Random) -> Setting:
    story = "Stock of age t deteriorates at a Weibull rate. There are no shortages."
    setting = _base(random, forms.weibull, "Weibull deterioration", story)
    setting.add(random, beta=(0.6, 3, "shape of the Weibull rate"))
    setting.tables["model"]["deterioration"] = "theta*beta*t^(beta - 1)"
    setting.series = {"Q": "D*T*(1 + theta*T^beta/(beta + 1))", "Z": "(A + c*Q)/T + h*D*T/2"}
    return setting


def _with_shortages(random: Random, setting: Setting, t1: str) -> None:
    setting.add(random, s=(3, 30), delta=(0.1, 2), l=(25, 50))
    setting.parts |= {"SC": ("s",), "LC": ("l",)}
    setting.rates = ("theta", "delta")
    setting.bounds["share"] = [1e-3, 1]
    setting.symbols.insert(1, "t1")
    setting.meanings["t1"] = t1


def backlog(random: Random) -> Setting:
    story = "Stock runs out at t1. The longer the wait for the next order, the fewer will wait."
    setting = _base(random, forms.backlog, "partial backlogging", story)
    _with_shortages(random, setting, "time at which stock runs out")
    waits = {"backlog": "1/(1 + delta*(T - t))", "shortage_cost": "s", "lost_sale_cost": "l"}
    setting.tables["model"] |= waits
    setting.tables["results"]["t1"] = "stockout_time"
    return setting


def production(random: Random) -> Setting:
    story = "A plant runs from an empty store until tp, and then rests. There are no shortages."
    setting = _base(random, forms.production, "a finite rate of production", story)
    setting.add(random, P=(2.5 * setting.parameters["D"], 6 * setting.parameters["D"]))
    setting.tables["model"]["production"] = "P"
    setting.tables["results"]["tp"] = "production_time"
    setting.symbols.insert(1, "tp")
    setting.meanings |= {"tp": "length of a run", "Q": "units made in a run"}
    return setting


def price(random: Random) -> Setting:
    story = "The seller sets the price p, at which demand is D - b p. There are no shortages."
    setting = _base(random, forms.price, "price-dependent demand", story)
    highest = setting.parameters["c"] * random.uniform(5, 8)
    setting.parameters["b"] = float(f"{setting.parameters['D'] / highest:.2g}")
    setting.tables["model"] |= {"demand": "D - b*p", "price": "p"}
    setting.bounds["p"] = [round(highest / 4), round(highest * 0.9)]
    setting.tables["decide"] = {"p": setting.bounds["p"]}
    setting.parts["SR"] = ()
    setting.symbols.insert(1, "p")
    setting.meanings |= {"D": "demand at no price", "b": "demand lost per unit of price"}
    setting.meanings |= {"p": "price", "Z": "profit per year"}
    return setting


def horizon(random: Random) -> Setting:
    story = "A horizon has m equal cycles, in each of which demand starts at D and grows."
    setting = _base(random, forms.horizon, "discounting over a finite horizon", story)
    setting.add(random, H=(2, 10, "horizon"), r=(0.03, 0.2, "discount rate"))
    setting.add(random, g=(10, 200, "growth of demand within a cycle"))
    setting.tables["model"] |= {"demand": "D + g*t", "horizon": "H", "discount_rate": "r"}
    setting.tables["results"]["m"] = "cycles"
    setting.symbols, setting.bounds, setting.rates = (
        ["m", "Q", "Z"],
        {"m": [1, 500]},
        ("theta", "r"),
    )
    setting.meanings |= {"m": "number of cycles", "Z": "present value of all costs"}
    return setting


def fading_demand(random: Random) -> Setting:
    """Cost per unit time tends to zero as the cycle grows, past a minimum near the EOQ's."""
    story = "Demand starts each cycle at D, and fades. There are no shortages."
    setting = _base(random, forms.fading_demand, "fading demand", story)
    theta, cost = setting.parameters["theta"], setting.parameters["c"]
    setting.parameters["g"] = float(f"{theta * random.uniform(1.1, 1.5):.2g}")
    setting.parameters["h"] = float(f"{cost * random.uniform(0.3, 0.8):.2g}")
    setting.tables["model"]["demand"] = "D*exp(-g*t)"
    setting.bounds["T"][1] = 2 * setting.eoq_cycle
    setting.meanings["g"] = "rate at which demand fades"
    return setting


def capped_freight(random: Random) -> Setting:
    """The cap makes a second and better optimum."""
    story = "Freight is paid on the first q units of an order. There are no shortages."
    setting = _base(random, forms.capped_freight, "capped freight", story)
    units = float(f"{random.uniform(1.7, 2.2) * setting.eoq_cycle * setting.parameters['D']:.3g}")
    freight = random.uniform(20, 40) * setting.parameters["A"] / units
    setting.parameters |= {"q": units, "f": float(f"{freight:.2g}")}
    setting.tables["model"]["other_cost"] = "f*min(order_quantity, q)"
    setting.parts["FC"] = ("f",)
    setting.bounds["T"][1] = 1.3 * setting.eoq_cycle
    setting.meanings |= {"q": "units on which freight is paid", "f": "freight per unit"}
    return setting


def trade_credit(random: Random) -> Setting:
    story = (
        "The supplier is paid at M. Revenue earns interest until then; later, stock is financed."
    )
    setting = _base(random, forms.trade_credit, "trade credit", story)
    cost, cycle = setting.parameters["c"], setting.eoq_cycle
    setting.add(random, p=(1.3 * cost, 3 * cost, "price"), M=(cycle / 4, cycle / 1.6, "credit"))
    setting.add(random, Ie=(0.05, 0.12, "interest earned"), Ic=(0.13, 0.2, "interest charged"))
    setting.tables["terms"] = {
        "IC": "c*Ic*integral(I, M, T)",
        "IE": "p*Ie*integral(D*(M - t), 0, min(M, T))",
    }
    setting.tables["model"]["other_cost"] = "IC - IE"
    setting.parts |= {"IC": ("c", "Ic"), "IE": ("p", "Ie")}
    return setting


def _long_form(setting: Setting, conditions: list[str], cost: str, **stocks: list[Any]) -> None:
    setting.tables["stocks"] = {name: {"over": x[:2], "slope": x[2]} for name, x in stocks.items()}
    setting.tables["model"] = {"conditions": conditions, "minimise": cost}
    setting.tables["results"] = {"Z": "objective"}


def two_warehouses(random: Random) -> Setting:
    story = "The owned store holds W. The rest goes to a rented one, which is emptied first, by t1."
    setting = _base(random, forms.two_warehouses, "two warehouses", story)
    holding, lot = setting.parameters["h"], setting.eoq_cycle * setting.parameters["D"]
    setting.add(random, W=(lot / 5, lot / 2, "capacity of the owned store"))
    setting.add(random, f=(1.3 * holding, 2.5 * holding, "holding cost in the rented store"))
    setting.add(random, alpha=(0.02, 0.3, "rate of deterioration in the owned store"))
    setting.tables["terms"] = {
        "Q": "Ir(0) + W",
        "HR": "f*integral(Ir, 0, t1)",
        "HO": "h*integral(Io, 0, T)",
        "DC": "c*(Q - D*T)",
    }
    _long_form(
        setting,
        ["Ir(t1) = 0", "Io(0) = W", "Io(T) = 0"],
        "(A + HR + HO + DC)/T",
        Ir=[0, "t1", "-D - theta*Ir"],
        Io=[0, "T", "-alpha*Io - if(t > t1, D, 0)"],
    )
    setting.parts = {"OC": ("A",), "HR": ("f",), "HO": ("h",), "DC": ("c",)}
    setting.rates = ("theta", "alpha")
    setting.symbols.insert(1, "t1")
    setting.meanings["t1"] = "time at which the rented store is empty"
    return setting


def shortage_first(random: Random) -> Setting:
    story = "A cycle opens with a shortage, in which some will not wait. The order arrives at t1."
    setting = _base(random, forms.shortage_first, "a cycle that opens with a shortage", story)
    _with_shortages(random, setting, "time at which the order arrives")
    setting.tables["terms"] = {
        "Q": "I(t1) + B(t1)",
        "PC": "c*Q",
        "HC": "h*integral(I, t1, T)",
        "SC": "s*integral(B, 0, t1)",
        "LC": "l*(D*t1 - B(t1))",
    }
    _long_form(
        setting,
        ["B(0) = 0", "I(T) = 0"],
        "(A + PC + HC + SC + LC)/T",
        B=[0, "t1", "D*exp(-delta*(t1 - t))"],
        I=["t1", "T", "-D - theta*I"],
    )
    setting.tables["decide"] = {"t1": [0, "T"]}
    return setting


def vendor_buyer(random: Random) -> Setting:
    story = "One run at the vendor serves n deliveries to the buyer. Their joint cost is minimised."
    setting = _base(random, forms.vendor_buyer, "a vendor and a buyer", story)
    D, A, h = (setting.parameters[name] for name in ("D", "A", "h"))
    setting.add(random, P=(2.5 * D, 6 * D), S=(4 * A, 12 * A, "cost of setting up a run"))
    setting.add(random, v=(h / 5, h / 2, "holding cost at the vendor"))
    setting.tables["terms"] = {
        "Q": "Ib(0)",
        "buyer": "n*integral(Ib, 0, T)",
        "both": "integral(E1 + E2, 0, n*T)",
        "HV": "v*(both - buyer)",
        "HC": "h*buyer",
        "DC": "c*theta*both",
    }
    _long_form(
        setting,
        ["Ib(T) = 0", "E1(0) = 0", "E2(n*T) = 0", "E1(tp) = E2(tp)"],
        "(S + n*A + HV + HC + DC)/(n*T)",
        Ib=[0, "T", "-D - theta*Ib"],
        E1=[0, "tp", "P - D - theta*E1"],
        E2=["tp", "n*T", "-D - theta*E2"],
    )
    setting.tables["decide"] = {"n": [1, 30, "integer"]}
    setting.parts = {"SU": ("S",), "OC": ("A",), "HV": ("v",), "HC": ("h",), "DC": ("c",)}
    setting.bounds["n"] = [1, 30]
    setting.symbols.insert(1, "n")
    setting.meanings |= {"n": "deliveries in a run", "T": "time between deliveries"}
    return setting


WITH_SERIES: tuple[Family, ...] = (constant_rate, stock_dependent, weibull)
SHORT: tuple[Family, ...] = (*WITH_SERIES, backlog, production, price, horizon)
GENERAL: tuple[Family, ...] = (trade_credit, two_warehouses, shortage_first, vendor_buyer)
WITH_LOCAL_OPTIMUM: tuple[Family, ...] = (fading_demand, capped_freight)
