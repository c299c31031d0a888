# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Production with Weibull decay
#
# A replication of [Kaliraman, Raj, Chandra and Chaudhry](../book/references.md#kaliraman), *An EPQ
# Inventory Model for Deteriorating Items with Weibull Deterioration under Stock Dependent Demand*.
# It needs the chapters on the [EPQ](../book/theory/eoq.ipynb),
# [deterioration](../book/theory/deterioration.ipynb) and [demand](../book/theory/demand.ipynb).
#
# ## Verdict

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp
from IPython.display import display
from scipy.optimize import minimize_scalar

from invlib import NoOptimum, papers, report, style
from invlib.papers.weibull_epq import equations as paper
from invlib.papers.weibull_epq import mends

report.use_style()
study = papers.load("weibull-epq")
audit = study.check()
report.verdicts(audit)

# %% [markdown]
# In every example the plant makes goods more slowly than it sells them, so the stated model has no
# solution, and there is no saying what the printed policy loses. The printed cycles do follow from
# the paper's cost formula, to within their last digit, but we obtain no printed total cost from it.
# We also tried the two rates the other way round: the model then has an optimum, but the formula
# misses it, because of slips in one integral and a series cut too short.
#
# > **What is ours.** The equations that give the results are legible in our copy, and we use them
# > as they stand. Every workable plant on this page has inputs that we chose. Anyone can
# > [contest a finding](../book/reply.md).

# %% [markdown]
# ## The model
#
# A plant makes $P$ units a year from time $0$ until $t_1$, and then stands idle until the stock
# runs out at $T$. Demand is $R + aI$, so a larger stock $I$ sells faster. The stock spoils at the
# Weibull rate $\theta = \alpha\beta t^{\beta - 1}$. Shortages are not allowed. How long should the
# cycle $T$ be?

# %% tags=["hide-input"]
model = study.model
inputs = dict(model.parameters)
symbols = {
    "P": ("$P$", "production, units a year"),
    "R": ("$R$", "demand with no stock, units a year"),
    "a": ("$a$", "extra demand per unit in stock; our copy gives no value"),
    "alpha": (r"$\alpha$", "scale of the rate of spoilage"),
    "beta": (r"$\beta$", "its shape: constant if 1, growing if more"),
    "A": ("$A$", "ordering cost per cycle, rupees"),
    "hs": ("$h_s$", "set-up cost per cycle"),
    "hc": ("$h_c$", "cost of holding a unit for a year"),
    "r": ("$r$", "raw material in a unit, and the charge for spoilage"),
    "l": ("$l$", "cost of labour"),
    "w": ("$w$", "cost of wear and tear"),
    "e": ("$e$", "cost of protecting the environment"),
    "K": ("$K$", r"cost of making a unit, $r + l/P + wP + e\sqrt{P}$"),
}
rows = [(*symbols[name], inputs[name]) for name in symbols]
report.table(pd.DataFrame(rows, columns=["Symbol", "Meaning", "Example 1"]))

# %% [markdown]
# Look at the first two rows: $P$ is less than $R$, so stock can never build up. Wherever this page
# needs a cycle that can happen, it *exchanges* the two rates, and says so. That choice is ours, and
# $K$ moves with it.

# %% tags=["hide-input"]
feasible = mends.swapped(model)
best = feasible.solve()

fig, ax = plt.subplots()
ax.plot(*best.stock_curve(), color=style.EXACT)
ax.axvspan(0, best.production_time, color=style.GREEN, alpha=0.15, label="the run, until $t_1$")
ax.annotate("$T$", (best.cycle_time, 0), xytext=(2, 6), textcoords="offset points")
ax.set(xlabel="time $t$, years", ylabel="stock $I(t)$, units", title="With $P$ and $R$ exchanged")
ax.legend()
report.show(
    "Stock over one cycle, with the rates exchanged. It rises during the run, ever more slowly, "
    "and then falls to zero, ever more slowly too."
)

# %% [markdown] tags=["fold"]
# ## Derivation
#
# We derive each step again, and SymPy compares it with the paper's. The stock curves (4.3) and
# (4.4) drop $a$ and use a series. The run length (4.5) follows from them, but the printed area does
# not. Given that area, the cost (4.6) and its first derivative hold.

# %% [markdown]
# Equation numbers are the paper's. The module `paper` holds its printed equations as functions,
# which accept SymPy symbols. So each check below tests the very code that recomputes the table. A
# difference of $0$ means that the printed line is right.

# %%
t, t1, T, S = sp.symbols("t t_1 T S", positive=True)
P, R, a, alpha, beta = sp.symbols("P R a alpha beta", positive=True)
A, hs, hc, r, K = sp.symbols("A h_s h_c r K", positive=True)


def check(label: str, difference: sp.Expr) -> None:
    """Show a difference in its simplest form."""
    report.equation(label, sp.factor(sp.expand(difference)))


# %% [markdown]
# ### Stock
#
# Demand and spoilage remove stock throughout. Production adds to it only until $t_1$:
#
# $$
# \frac{dI_a}{dt} = P - R - (a + \theta)I_a, \quad I_a(0) = 0, \tag{4.1}
# $$
#
# $$
# \frac{dI_b}{dt} = -R - (a + \theta)I_b, \quad I_b(T) = 0. \tag{4.2}
# $$
#
# Both have the integrating factor $\mu(t) = e^{at + \alpha t^\beta}$, so
#
# $$
# I_a = \frac{P - R}{\mu(t)}\int_0^t \mu(u)\,du, \quad
# I_b = \frac{R}{\mu(t)}\int_t^T \mu(u)\,du.
# $$
#
# The paper prints
#
# $$
# I_a = e^{-\alpha t^\beta}(P - R)\left(t + \frac{\alpha t^{\beta + 1}}{\beta + 1}\right), \tag{4.3}
# $$
#
# $$
# I_b = e^{-\alpha t^\beta}R\left(T - t
#   + \frac{\alpha\,(T^{\beta + 1} - t^{\beta + 1})}{\beta + 1}\right). \tag{4.4}
# $$
#
# Put these back into (4.1) and (4.2), and subtract the right side from the left. A true solution
# would leave $0$. With $\varepsilon = 1 - (1 + \alpha t^\beta)\,e^{-\alpha t^\beta}$, they leave:

# %%
Ia = paper.eq_4_3(t, P, R, alpha, beta, exp=sp.exp)
Ib = paper.eq_4_4(t, T, R, alpha, beta, exp=sp.exp)
theta = alpha * beta * t ** (beta - 1)
shortfall = 1 - (1 + alpha * t**beta) * sp.exp(-alpha * t**beta)

for name, stock, supply in [("I_a", Ia, P - R), ("I_b", Ib, -R)]:
    left_over = stock.diff(t) - supply + (a + theta) * stock
    assert sp.cancel(sp.expand(left_over - (a * stock - supply * shortfall))) == 0
    shown = a * sp.Symbol(name) - supply * sp.Symbol("varepsilon")
    report.equation(rf"\text{{left over by }} {name}", shown)

# %% [markdown]
# Each has two terms. The first is there because
# [$a$ has been dropped](#finding-stock-term-dropped). The second is there because
# $e^{\alpha u^\beta}$ has been [replaced by $1 + \alpha u^\beta$](#finding-first-order-series)
# inside the integrals.
#
# ### The production time
#
# From here on the paper takes $\beta = 1$. Stock cannot jump, and $I_a(t_1) = I_b(t_1)$ is a
# quadratic in $t_1$. We call its square root $S$:
#
# $$
# t_1 = \frac{S - 1}{\alpha}, \quad S = \sqrt{1 + \frac{\alpha R}{P}\left(2T + \alpha T^2\right)}.
# \tag{4.5}
# $$

# %%
Ia, Ib = Ia.subs(beta, 1), Ib.subs(beta, 1)
run = paper.eq_4_5(S, alpha)
root = sp.nsimplify(paper.square_root(T, P, R, alpha), rational=True)

check("I_a(t_1) - I_b(t_1)", (Ia - Ib).subs(t, run).subs(S, root))

# %% [markdown]
# ### The area under the stock curve
#
# The printed area, $\int_0^T I\,dt$, has no exponential in it. The text does not say why. We guess
# that $e^{-\alpha t}$ was replaced by $1 - \alpha t$, so we do that, integrate, and use (4.5) to
# remove every $S^2$. Each area is then a sum of eight terms, which we compare one by one.

# %%
rising, falling = (sp.expand(I * sp.exp(alpha * t) * (1 - alpha * t)) for I in (Ia, Ib))
area = sp.integrate(rising, (t, 0, t1)) + sp.integrate(falling, (t, t1, T))
area = sp.rem(sp.expand(area.subs(t1, run)), sp.expand(S**2 - root**2), S)
printed_area = paper.stock_integral(T, S, P, R, alpha)

ours, theirs = (sp.Poly(x, S, T).as_dict() for x in (area, printed_area))
terms = {S**i * T**j: (sp.factor(theirs[i, j]), sp.factor(ours[i, j])) for i, j in sorted(ours)}
assert ours.keys() == theirs.keys() and len(terms) == 8

# %% tags=["hide-input"]
rows = [
    (
        *(rf"$\displaystyle {sp.latex(x)}$" for x in (term, given, derived)),
        "same"
        if sp.cancel(given - derived) == 0
        else "sign reversed"
        if sp.cancel(given + derived) == 0
        else "differs",
    )
    for term, (given, derived) in terms.items()
]
report.table(pd.DataFrame(rows, columns=["Term", "Printed coefficient", "Derived", "Comparison"]))

# %% [markdown]
# The terms in $T^3$ and $T^4$ agree exactly, which supports our guess. The other terms
# [do not](#finding-wrong-stock-integral). That finding does not rest on the guess: it compares the
# printed area with a numerical integral of (4.3) and (4.4) themselves.
#
# ### The cost
#
# | Per year | Formula |
# |:--|:--|
# | ordering and set-up | $(A + h_s)/T$ |
# | production | $KPt_1/T$ |
# | holding | $h_c \cdot \text{area}/T$ |
# | spoilage | $r \cdot \text{area}/T$ |
#
# The last line [charges for all the stock](#finding-deterioration-on-all-stock), though the units
# that spoil are $\alpha$ times the area. The paper adds the four, and names the coefficients:
#
# $$
# \begin{aligned}
# TC = \frac{1}{T}\Big[&A_1T^4 + B_1T^3 + C_1T^2 + D_1T + E_1 \\
#   &+ \left(F_1T^2 - G_1T + H_1\right)\sqrt{J_1T^2 + L_1T + M_1}\Big].
# \end{aligned} \tag{4.6}
# $$

# %%
named = paper.coefficients(P, R, alpha, A, hs, hc, r, K)
constants = paper.Coefficients(*(sp.nsimplify(x, rational=True) for x in named))

# %% tags=["hide-input"]
lines = [rf"{name}_1 &= {sp.latex(x)}" for name, x in constants._asdict().items()]
report.say("$$\n\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}\n$$")

# %% [markdown]
# Given the printed area, that step is right. The square root in (4.6) is $S\sqrt{P}$.


# %%
def cost(area: sp.Expr) -> sp.Expr:
    """Total cost a year, given a formula for the area."""
    return ((A + hs + K * P * run + (hc + r) * area) / T).subs(S, root)


TC = sp.nsimplify(paper.eq_4_6(T, constants), rational=True)
inside = constants.J * T**2 + constants.L * T + constants.M
assert sp.expand(inside - P * root**2) == 0

in_terms_of_S = TC.subs(sp.sqrt(inside), root * sp.sqrt(P))
check(r"(4.6) - \text{sum of the costs}", in_terms_of_S - cost(printed_area))

# %% [markdown]
# The paper then prints the first derivative (4.7), the second (4.8), and the condition
# $T^2\,dTC/dT = 0$ as (4.9). In our copy (4.9) has no fraction bar, and we put one in.

# %%
c = paper.Coefficients(*sp.symbols("A_1 B_1 C_1 D_1 E_1 F_1 G_1 H_1 J_1 L_1 M_1"))
total, slope, curvature, condition = (
    sp.nsimplify(equation(T, c), rational=True)
    for equation in (paper.eq_4_6, paper.eq_4_7, paper.eq_4_8, paper.eq_4_9)
)
check("(4.7) - TC'", slope - total.diff(T))
check(r"(4.9) - T^2\,TC'", condition - T**2 * slope)
check("(4.8) - TC''", curvature - slope.diff(T))

# %% [markdown]
# One term is missing from (4.8). We [cannot tell](#finding-damaged-copy) whether the paper lacks it
# or only our copy does. It changes no result.

# %% [markdown]
# ## The numerical examples
#
# The tables set each printed value beside two recomputations: by the paper's equations, and by
# `invlib`'s general solver, which is told only the assumptions. The solver finds no policy, so it
# can check only $K$, which is a sum of inputs and no result. The examples list the rounded $K$, and
# we use it as listed. Here is Example 1.

# %%
report.side_by_side(audit, "Example 1")

# %% [markdown]
# Example 2 raises five of the costs by about a quarter.

# %%
report.side_by_side(audit, "Example 2")

# %% [markdown] tags=["fold"]
# ## The sensitivity table
#
# Table 1 moves $A$, $h_s$, $l$, $w$ and $e$ together: not at all, then by 25% and by 50% each way,
# with $w$ and $e$ rounded. Its first two cases repeat the examples, and the other three fare as
# they do: the cycle follows from (4.6), and the cost does not.

# %%
report.side_by_side(audit, "Table 1")

# %% tags=["hide-input"]
listed = [row for row in study.rows if row.where == "Table 1"]
cases = [dict(row.inputs) for row in listed]
table = pd.DataFrame(cases)
for name in ("T", "TC"):
    table[name] = [float(row.printed[name].value) for row in listed]

table["minimum"] = [outcome.values["T"] for outcome in study.recompute(cases, by="equations")]
assert np.allclose(np.ceil(1000 * table["minimum"]) / 1000, table["T"])
report.say(f"""
    All {len(table)} printed cycles equal the minimum of (4.6) rounded *up* to three decimals, which
    is why some agree only to the last digit.
""")

# %% [markdown]
# ## The paper's figures
#
# Figure 1 sketches the stock over a cycle, and Figure 2 graphs the total cost. Our copy has neither
# picture, so we can test only what the text says of them. It describes a rise and a fall, as drawn
# [above](#the-model). With the inputs of Example 1, (4.3) to (4.5) give something else: the stock
# is never positive.

# %% tags=["hide-input"]
printed = {n.name: float(n.printed.value) for n in audit.numbers.select(where="Example 1")}
letters = {letter.name.replace("_", ""): letter for letter in (P, R, alpha, A, hs, hc, r, K)}
example = {letter: inputs[name] for name, letter in letters.items()} | {K: printed["K"]}
at_printed = example | {T: printed["T"]}
run_ends = float(run.subs(S, root).subs(at_printed))

by_case = TC.subs({letter: example[letter] for letter in (P, R, alpha, hc, r)})
total_cost = sp.lambdify((T, A, hs, K), by_case)

making, idle = np.linspace(0, run_ends, 80), np.linspace(printed["T"], run_ends, 80)
fig, ax = plt.subplots()
ax.axhline(0, color=style.GREY, linewidth=0.8)
ax.axvspan(0, printed["T"], color=style.PRINTED, alpha=0.15, label="the printed cycle")
ax.plot(making, sp.lambdify(t, Ia.subs(at_printed))(making), color=style.EQUATIONS, label="$I_a$")
ax.plot(idle, sp.lambdify(t, Ib.subs(at_printed))(idle), "--", color=style.PINK, label="$I_b$")
ax.annotate(
    "$t_1$",
    (run_ends, float(Ia.subs(at_printed).subs(t, run_ends))),
    xytext=(0, 8),
    textcoords="offset points",
)
ax.set(xlabel="time $t$, years", ylabel="stock $I(t)$, units", title="Figure 1, by the equations")
ax.legend()
report.show(
    "The stock during the run is negative from the start. It meets the curve for the idle phase "
    "long after the printed cycle has ended, far below zero."
)

# %% [markdown]
# We do not know which case Figure 2 shows, so we draw (4.6) for all five of Table 1. Each printed
# result has the cycle of its curve's minimum, but lies off the curve.

# %% tags=["hide-input"]
cycles = np.linspace(0.15, 0.65, 101)
fig, ax = plt.subplots()
for _, case in table.iterrows():
    curve = total_cost(cycles, case["A"], case["hs"], case["K"])
    least = total_cost(case["T"], case["A"], case["hs"], case["K"])
    (line,) = ax.plot(cycles, curve, color=style.EQUATIONS, linewidth=1.2)
    ax.plot([case["T"]] * 2, [least, case["TC"]], color=style.PRINTED, linewidth=1)
    label = f"{case['A'] / inputs['A'] - 1:+.0%}".replace("-", "−").replace("+0%", "base")
    ax.annotate(label, (cycles[-1], curve[-1]), xytext=(4, -3), textcoords="offset points")
(points,) = ax.plot(table["T"], table["TC"], "s", color=style.PRINTED)
ax.set(xlabel="cycle $T$, years", ylabel="cost $TC$, a year", xlim=(0.15, 0.71), ylim=(4000, 26000))
ax.set_title("Figure 2, for each case of Table 1")
ax.legend([line, points], ["by (4.6)", "printed"], loc="lower right")
report.show(
    "Five U-shaped cost curves, one for each case of Table 1. Each printed result is directly "
    "above or below the minimum of its curve, by an amount that varies from case to case."
)

# %% [markdown]
# ## Claims in words
#
# We test each claim in all five cases of Table 1, by the paper's own equations: the exact model has
# no solution for them. We count turning points on a fine grid from 0.01 to 100 years. We take
# the conclusion's "much affected" to mean that raising a cost by half adds at least 5% to the total
# of Example 1.

# %% tags=["hide-input"]
grid = np.geomspace(0.01, 100, 2000)
slopes = [np.diff(total_cost(grid, case["A"], case["hs"], case["K"])) for case in cases]
turns = [np.count_nonzero(np.diff(np.sign(slope))) for slope in slopes]
second_derivative = sp.lambdify((T, A, hs, K), by_case.diff(T, 2))
bends = second_derivative(table["T"], table["A"], table["hs"], table["K"])

fixed = [inputs[name] for name in ("P", "R", "alpha")]
runs = paper.eq_4_5(paper.square_root(table["T"], *fixed), inputs["alpha"])
peaks = paper.eq_4_3(runs, *fixed, beta=1)
costs = audit.numbers.select(name="TC")
rises = audit.finding("five-inputs-at-once").evidence.values()

claims = [
    ("Stock peaks when the run ends (Figure 1)", all(peaks > 0), "production-below-demand"),
    ("The cost is without shortage (Figure 2)", all(runs < table["T"]), "production-below-demand"),
    ("Demand depends on the stock", Ia.has(a) or Ib.has(a), "stock-term-dropped"),
    ("The printed costs come from (4.6)", not costs.differing("equations"), "costs-unexplained"),
    (r"Deterioration is Weibull (with $\beta = 1$)", inputs["beta"] >= 1, "not-weibull"),
    ("The cost has just one minimum", set(turns) == {1}, "no-unique-optimum"),
    ("The second derivative is positive there (4.10)", all(bends > 0), None),
    ("$A$, $h_s$ and $K$ each affect the cost much", min(rises) >= 5, "five-inputs-at-once"),
]
# A claim that fails has a finding of error. One that holds has at most a remark.
ranks = {finding.id: finding.severity for finding in audit.findings}
assert all(holds == (ranks.get(finding, "remark") == "remark") for _, holds, finding in claims)
rows = [(claim, holds, x and f"[{ranks[x]}](#finding-{x})") for claim, holds, x in claims]
report.table(pd.DataFrame(rows, columns=["Claim", "Holds?", "Finding"]))

# %% [markdown]
# ## Findings
#
# ### Major findings
#
# No example can be run, so we measure the slips in a trial of our own, with $P$ and $R$ exchanged.

# %%
report.findings(audit, "major")

# %% [markdown] tags=["fold"]
# ### How they arise
#
# Why we do not take the rates for a misprint, what we tried for the costs, and the slips mended one
# at a time.

# %% [markdown]
# #### The examples are infeasible
#
# The store starts empty, and (4.1) gives $dI_a/dt = P - R < 0$ at once. No choice of $T$, and no
# value of $a$, helps. Might the text simply have the two rates the wrong way round?

# %%
rates = {name: feasible.parameters[name] for name in ("P", "R")}
other_way = study.recompute([case | rates for case in cases], by="equations")
assert not any(np.isfinite(outcome.values["T"]) for outcome in other_way)

# %% [markdown]
# No. With the rates as printed, the paper's formulas give every printed $K$ and every printed
# cycle. With them exchanged, (4.6) has no minimum in any case of the table. So we infer that the
# printed cycles were computed from the rates as our copy has them.

# %% [markdown]
# #### The printed costs are unexplained
#
# The gaps from (4.6) follow no pattern that we could find. One guess is a wrong sign, so we reverse
# that of each coefficient from $A_1$ to $H_1$ in turn, and keep the best fit to the examples.

# %% tags=["hide-input"]
values = paper.coefficients(*fixed, table["A"], table["hs"], inputs["hc"], inputs["r"], table["K"])
gaps = {
    name: 100 * (table["TC"] / paper.eq_4_6(table["T"], values._replace(**{name: -x})) - 1)
    for name, x in zip("ABCDEFGH", values, strict=False)
}
closest = min(gaps, key=lambda name: gaps[name][:2].abs().max())

as_printed = 100 * (table["TC"] / paper.eq_4_6(table["T"], values) - 1)
frame = {"Printed $TC$": table["TC"].astype(str), "Above (4.6), %": as_printed}
report.table(pd.DataFrame({**frame, f"With $-{closest}_1$, %": gaps[closest]}), digits=2)

# %% [markdown]
# That brings the two examples near, but not to their printed digits, and it spoils the other
# cases. In fact *no* formula for the area can make all five printed pairs optimal.
#
# To see why, take a case whose best cycle is $T$, and lower its fixed cost $A + h_s$ by $\Delta$.
# At the same $T$ that saves $\Delta/T$ a year. A lower $K$ and a better cycle can only save more.
# So neighbouring cases must differ by at least $\Delta/T$, and the last two do not. A single wrong
# digit in the dearest cost, in the paper or in our copy, could be the cause of that. It would not
# explain the other gaps from (4.6).

# %% tags=["hide-input"]
ordered = table.sort_values("A")
frame = pd.DataFrame(
    {
        "Step up to $A$ =": ordered["A"],
        "$TC$ must rise by at least": (ordered["A"] + ordered["hs"]).diff() / ordered["T"],
        "Printed rise": ordered["TC"].diff(),
    }
).dropna()
frame["Enough?"] = frame["Printed rise"] >= frame["$TC$ must rise by at least"]
assert not frame["Enough?"].all()
report.table(frame, digits=0)

# %% [markdown]
# #### The printed area is not the integral
#
# With the rates exchanged the stock is positive, yet the printed formula gives it a negative area.
# This is not damage in our copy: the formula appears three times, and the printed cycles follow
# from it.

# %% [markdown]
# #### Mending the slips one at a time
#
# With the rates exchanged there is an exact answer to aim at. We start from (4.6) and mend one
# thing at each step, keeping the earlier mends.

# %%
ours = {letter: feasible.parameters[name] for name, letter in letters.items()}

formulas = {
    "0. Equation (4.6) as printed": sp.lambdify(T, TC.subs(ours)),
    "1. Correct the area's algebra": sp.lambdify(T, cost(area).subs(ours)),
    r"2. Keep $e^{-\alpha t}$ in the area": lambda cycle: mends.cost_with_area(
        cycle, mends.area_by_quadrature(cycle, feasible.parameters), feasible.parameters
    ),
}
models = {
    "3. Use no series": mends.charging_all_stock(feasible),
    "4. Charge the units lost: exact": feasible,
}

# %% tags=["hide-input"]
cycles = np.sort([best.cycle_time, *np.linspace(printed["T"], 3.5, 60)])
curves = {name: np.array([formula(x) for x in cycles]) for name, formula in formulas.items()}
steps = {}
for name, curve in curves.items():
    dips = np.flatnonzero((curve[1:-1] < curve[:-2]) & (curve[1:-1] < curve[2:]))
    found = [minimize_scalar(formulas[name], bracket=cycles[i : i + 3]) for i in dips]
    steps[name] = (found[0].x, found[0].fun) if found else (np.nan, np.nan)
for name, mended in models.items():
    curves[name], optimum = mended.sweep(T=cycles)["objective"], mended.solve()
    steps[name] = (optimum.cycle_time, optimum.objective)
rows = {
    name: [curve[0], np.interp(best.cycle_time, cycles, curve), *steps[name]]
    for name, curve in curves.items()
}
columns = ["$TC$ at the printed $T$", "$TC$ at the exact $T$", "Best $T$", "Least $TC$"]
frame = pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("Step")
report.table(frame, digits=dict.fromkeys(columns, 1) | {"Best $T$": 3})

# %% tags=["hide-input"]
looks = [("--", style.EQUATIONS), (":", style.INK), ("-.", style.PINK)]
looks += [("--", style.GREY), ("-", style.EXACT)]
fig, ax = plt.subplots(figsize=(6, 4.4))
for (name, curve), (dashes, colour) in zip(curves.items(), looks, strict=True):
    ax.plot(cycles, curve, dashes, color=colour, label=name)
    ax.plot(*steps[name], "o", color=colour)
ax.set(xlabel="cycle $T$, years", ylabel="cost $TC$, a year", ylim=(0, 11000))
fig.legend(loc="outside lower center", ncols=2)
report.show(
    "Cost against the cycle after each mend. The printed formula lies well below the exact cost. "
    "The next two curves follow the exact one for short cycles, but then keep falling. The last "
    "two almost coincide, and have a minimum."
)

# %% [markdown]
# A dash in the table means no minimum in the range drawn. For a cycle as short as the printed
# one, $\alpha T$ is small and step 1 is nearly all that is needed. But the best cycle is much
# longer, and there the series understates the stock so badly that the cost seems to keep
# falling. Step 4 changes little, but only because $\alpha$ happens to be close to 1.

# %% [markdown] tags=["fold"]
# ### A minor finding, and remarks
#
# The charge for spoilage changes little. The remarks are no errors: a choice of model and two
# cautions.

# %%
report.findings(audit, "minor")
report.finding(audit, "not-weibull")
report.finding(audit, "five-inputs-at-once")
report.finding(audit, "no-unique-optimum")

# %% [markdown]
# The leading coefficient $A_1$ has the sign of $R - P$. So (4.6) falls without limit whenever
# $P > R$, though it may have a dip on the way. The exact model can lack an optimum too, for a
# different reason, which [the last section](#beyond-the-paper-the-model-of-the-title) shows.

# %% [markdown]
# ### What our copy lacks
#
# We never saw the printed pages. Our copy was extracted from the PDF by machine, and has no
# figures, year or journal name. We set $a = 0$, because the paper's solution does. The text gives
# $A$ and $h_s$ per unit in places; we follow (4.6), which pays them once a cycle. Our exact model
# reads $r$ as the cost of each unit lost. Only (4.9) had to be rebuilt, and no verdict uses it: we
# minimise (4.6) itself, which is legible.

# %%
report.finding(audit, "damaged-copy")

# %% [markdown]
# ## The exact model
#
# The general solver starts from the assumptions alone, and uses none of the closed forms above.

# %% tags=["hide-input"]
display(model)
(outcome,) = study.recompute([{}])
report.say(f"""
    Its answer for Example 1 is that the model is {outcome.status}. {outcome.reason}

    The explorer keeps the other inputs of Example 1, and moves only the production rate. Slide it
    down to see the optimum vanish, and then every policy. The printed cycle is marked for
    comparison only: the paper does not offer it for any rate but {inputs["P"]:g}.
""")

# %% tags=["hide-input"]
report.explorer(
    model.replace(P=1000),
    "P",
    np.array([100, 500, 600, 700, 800, 1000, 1500, 2000, 3000]),
    printed={"T": printed["T"]},
    label="production rate P",
)

# %% [markdown]
# In Jupyter, `invlib.explore(model)` gives a live slider for every input.

# %% [markdown]
# ## Beyond the paper: the model of the title
#
# Our copy of the paper proposes no further work, so we take up what the title describes: demand
# that grows with the stock, $a > 0$, and spoilage that grows with time, $\beta > 1$. **These inputs
# are ours, not the paper's.** First we try the exchanged rates.

# %%
titled = feasible.replace(a=0.2, beta=1.5)
try:
    local = titled.solve()
except NoOptimum as error:
    local = error.local
    report.say(f"The solver reports no optimum. {error.reason}")

# %% [markdown]
# With $\beta > 1$ the rate of spoilage grows without limit. In a very long cycle the plant never
# stops, the stock stays near zero, and the surplus $P - R$ spoils as fast as it is made. That
# costs $KP + r(P - R)$ a year, with no set-ups at all. A faster plant wastes more in that way,
# and has a true optimum.

# %% tags=["hide-input"]
endless = K * P + r * (P - R)
limit = float(endless.subs(ours))
faster = titled.replace(P=800)
optimum = faster.solve()
assert limit < local.objective
assert optimum.objective < endless.subs({x: faster.parameters[n] for n, x in letters.items()})

cycles = np.geomspace(0.5, 3000, 90)
fig, ax = plt.subplots()
for version, solution, dashes, colour in [
    (titled, local, "--", style.PINK),
    (faster, optimum, "-", style.EXACT),
]:
    label = f"$P$ = {version.parameters['P']:.0f}"
    ax.semilogx(cycles, version.sweep(T=cycles)["objective"], dashes, color=colour, label=label)
    ax.plot(solution.cycle_time, solution.objective, "o", color=colour)
ax.axhline(limit, linestyle=":", color=style.INK, label="$KP + r(P - R)$ at the lower $P$")
ax.set(xlabel="cycle $T$, years", ylabel="cost $TC$, a year")
ax.legend()
report.show(
    "Cost against cycles of up to thousands of years, for two plants. Each has a dip near one "
    "year. For the slower plant, cost later sinks below its dip, towards a dotted limit. For the "
    "faster plant it stays above."
)

# %%
report.say(f"""
    At $P = {rates["P"]:.0f}$ the dip, $T = {local.cycle_time:.3f}$ with cost
    {local.objective:,.1f}, is only local: the limit is {limit:,.1f}. It takes a cycle of about
    {round(mends.rival_cycle(titled, local.objective), -3):,.0f} years to beat the dip, so a manager
    would still use it. But a test of derivatives alone cannot prove it best.

    At $P = {faster.parameters["P"]:.0f}$ the optimum is
    $T = {optimum.cycle_time:.4f}$, with a lot of {optimum.order_quantity:.1f} units and a cost of
    {optimum.objective:,.2f}.
""")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A test with no calculus
#
# Show that any production cycle with no shortages has $t_1/T \ge R/P$. What does this say about
# Example 1? How many units short is the printed cycle, at the very least?

# %% [markdown]
# #### Solution

# %% [markdown]
# The run makes $Pt_1$ units. They must cover the demand, which is at least $RT$, and whatever
# spoils. So $Pt_1 \ge RT$. Since $t_1 \le T$, this needs $P \ge R$.

# %%
share, missing = (float(x.subs(at_printed)) for x in (R / P, (R - P) * T))
assert run_ends > printed["T"] and missing > 0
report.say(f"""
    In Example 1 the plant would have to run for {share:.0%} of the time. Running throughout the
    printed cycle, it still falls **{missing:.0f}** units short.
""")

# %% [markdown]
# ### Exercise 2 (pencil): No series needed
#
# For $\beta = 1$, put $\lambda = a + \alpha$. Solve (4.1) and (4.2) exactly, and show that
#
# $$
# t_1 = \frac{1}{\lambda}\ln\left(1 + \frac{R}{P}\left(e^{\lambda T} - 1\right)\right),
# $$
#
# $$
# \int_0^T I\,dt = \frac{Pt_1 - RT}{\lambda}.
# $$
#
# Evaluate both with the rates exchanged, $a = 0.2$ and $T = 1$.

# %% [markdown]
# #### Solution

# %% [markdown]
# The solutions are $I_a = (P - R)(1 - e^{-\lambda t})/\lambda$ and
# $I_b = R\,(e^{\lambda(T - t)} - 1)/\lambda$. Set them equal at $t_1$ and multiply by
# $\lambda e^{\lambda t_1}$, to get $Pe^{\lambda t_1} = P - R + Re^{\lambda T}$. For the area,
# integrate both equations over the cycle. The stock starts and ends at zero, so
# $0 = Pt_1 - RT - \lambda\int_0^T I\,dt$.

# %%
decay = 0.2 + inputs["alpha"]
stops = np.log(1 + rates["R"] / rates["P"] * np.expm1(decay)) / decay
held = (rates["P"] * stops - rates["R"]) / decay
solved = feasible.solve(a=0.2, T=1)
assert np.isclose(stops, solved.production_time)
assert np.isclose(held * inputs["hc"], solved.parts["holding"])
report.say(f"""
    They are $t_1 = {stops:.4f}$ and an area of ${held:.2f}$, and the solver agrees. The exact
    formulas keep $a$, and need no series.
""")

# %% [markdown]
# ### Exercise 3 (computer): When the optimum vanishes
#
# Take `titled`, the model of the title with the exchanged rates. How low must the ordering cost
# $A$ be for its dip to become a true optimum? *Hint:* compare the dip with the limit
# $KP + r(P - R)$.

# %% [markdown]
# #### Solution

# %% [markdown]
# The limit does not depend on $A$. A cycle $T$ matches it once $A$ is cut by $T$ times the excess
# of its cost over the limit. We look near the dip for the smallest such cut.

# %%
near = titled.sweep(T=np.linspace(0.8, 1.6, 161))
edge = inputs["A"] - (near["cycle_time"] * (near["objective"] - limit)).min()
assert np.isclose(edge, titled.threshold("A", 1000, 2000), atol=0.05)
report.say(f"""
    That happens below $A =$ **{edge:,.0f}**, where the dip costs the same {limit:,.1f} as never
    stopping. The method `threshold` finds the same edge by search alone.
""")

# %% [markdown]
# ### Exercise 4 (computer): Choose the plant
#
# *Open-ended.* The unit cost $K$ depends on $P$, which invites a question that the paper does not
# ask. With Example 1's other inputs, which production rate would you recommend, and what would you
# check before trusting the answer?

# %% [markdown]
# #### Solution

# %% [markdown]
# We tabulate the best cycle for several plants. Where none exists, the plant should never stop.
# Its stock then settles at $(P - R)/\alpha$, which gives the cost in the last column.

# %%
plants = model.sweep(P=[505, 550, 600, 800, 1000, 2000])
unit = np.array([model.replace(P=rate).parameters["K"] for rate in plants["P"]])
surplus = plants["P"] - inputs["R"]
nonstop = unit * plants["P"] + (inputs["hc"] / inputs["alpha"] + inputs["r"]) * surplus
assert np.isclose(nonstop[0], model.solve(P=505, T=1e6).objective, rtol=1e-4)
assert nonstop[0] < plants["objective"].min()

answer = {"$P$": plants["P"], "$K$": unit, "Best $T$": plants["cycle_time"]}
frame = pd.DataFrame({**answer, "Its cost": plants["objective"], "Never stopping": nonstop})
report.table(frame, digits={"$K$": 2, "Best $T$": 2, "Its cost": 0, "Never stopping": 0})

# %% [markdown]
# The cheapest plant barely outruns demand and never stops, so it pays for no set-ups and holds
# almost no stock. But the model takes demand as certain and the plant as perfectly reliable. With
# so little in hand, a breakdown or a busy month means a shortage, which the model forbids and does
# not price.
