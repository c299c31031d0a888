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
# # Stock-dependent demand
#
# A replication of [Gupta, Sharma, Singh and Malik (2013)](../book/references.md#gupta2013),
# *Optimal Ordering Policy for Stock-Dependent Demand Inventory Model with Non-Instantaneous
# Deteriorating Items*. It needs the chapters on
# [deterioration](../book/theory/deterioration.ipynb) and [demand](../book/theory/demand.ipynb).
#
# ## Verdict

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp
from IPython.display import display

from invlib import papers, report, style
from invlib.papers.stock_dependent_demand import equations as paper
from invlib.papers.stock_dependent_demand import existence

report.use_style()
study = papers.load("stock-dependent-demand")
audit = study.check()
report.verdicts(audit)

# %% [markdown]
# The paper solves its model with no approximation, and every number that we can read is exact. Our
# copy has [two misprints](#finding-wrong-stock), which may not be the paper's and reach no result.
# The paper announces conditions for an optimum to exist, and
# [gives only a test of one point](#finding-existence-not-shown). That does not affect its example,
# but it [matters for other inputs](#finding-unbounded-profit). Any finding can be
# [contested](../book/reply.md).

# %% [markdown]
# ## The model
#
# Picture a grocer who sells fruit from a display, where a fuller display sells faster. An order of
# $L$ units arrives at time $0$ and stays fresh until $t_1$. After that the stock spoils at a rate
# $\alpha$ per month. The last unit goes at $T = t_1 + t_2$, just as the next order arrives. How
# long should the second phase, $t_2$, be?

# %% tags=["hide-input"]
model = study.model
inputs = dict(model.parameters)
symbols = {
    "a": ("$a$", "demand with an empty display, units a month"),
    "b": ("$b$", "extra demand per unit on display, a month"),
    "alpha": (r"$\alpha$", "rate at which the stock spoils, a month"),
    "t1": ("$t_1$", "fresh period, months"),
    "A": ("$A$", "cost of placing an order"),
    "Cs": ("$C_s$", "selling price"),
    "Cp": ("$C_p$", "purchase cost of a unit"),
    "Ch": ("$C_h$", "cost of holding a unit for a month"),
    "Cd": ("$C_d$", "extra cost of a spoiled unit"),
}
rows = [(*symbols[name], inputs[name]) for name in symbols]
report.table(pd.DataFrame(rows, columns=["Symbol", "Meaning", "Example"]))

# %% tags=["hide-input"]
best = model.solve()
fig, ax = plt.subplots()
ax.plot(*best.stock_curve(), color=style.EXACT)
ax.axvspan(0, inputs["t1"], color=style.GREEN, alpha=0.15, label="fresh, until $t_1$")
ax.annotate("$L$", (0, best.order_quantity), xytext=(6, 0), textcoords="offset points")
ax.annotate("$T$", (best.cycle_time, 0), xytext=(0, 8), textcoords="offset points")
ax.set(xlabel="time $t$, months", ylabel="stock $I(t)$, units")
ax.legend()
report.show(
    "Stock over one cycle. It falls from the order quantity, more steeply once the fresh period "
    "ends, then ever more slowly until it reaches zero."
)

# %% [markdown] tags=["fold"]
# ## Derivation
#
# Demand is $a + bI$, so the stock $I$ falls exponentially in each phase. Profit per month, $TP$, is
# the revenue less the costs of ordering, buying, holding and spoilage, over the length of the
# cycle. SymPy confirms each of the paper's closed forms.

# %% [markdown]
# Equation numbers are the paper's. The module `paper` holds its printed equations as functions,
# and with `exp=sp.exp` they return SymPy expressions. So each check below tests the very code that
# recomputes the tables. A difference of $0$ means that the printed line is right.

# %%
t, t1, t2, L = sp.symbols("t t_1 t_2 L", positive=True)
a, b, alpha, A = sp.symbols("a b alpha A", positive=True)
Cs, Cp, Ch, Cd = sp.symbols("C_s C_p C_h C_d", positive=True)
T = t1 + t2


def check(label: str, difference: sp.Expr) -> None:
    """Show a difference in its simplest form."""
    report.equation(label, sp.factor(sp.expand(difference)))


# %% [markdown]
# ### Stock
#
# Demand is $a + bI$. While the fruit is fresh, only demand removes stock. Afterwards spoilage
# does too:
#
# $$
# \frac{dI_1}{dt} = -(a + bI_1), \quad I_1(0) = L, \tag{1}
# $$
#
# $$
# \frac{dI_2}{dt} + \alpha I_2 = -(a + bI_2), \quad I_2(T) = 0. \tag{2}
# $$
#
# Both are linear. The integrating factors $e^{bt}$ and $e^{(b + \alpha)t}$ give
#
# $$
# I_1(t) = \frac{a}{b}\left(e^{-bt} - 1\right) + Le^{-bt}, \tag{3}
# $$
#
# $$
# I_2(t) = \frac{a}{b + \alpha}\left(e^{(b + \alpha)(T - t)} - 1\right). \tag{4}
# $$

# %%
I1 = paper.eq_3(t, L, a, b, exp=sp.exp)
I2 = paper.eq_4(t, T, a, b, alpha, exp=sp.exp)
assert I1.subs(t, 0) == L and I2.subs(t, T) == 0

check("I_1' + a + bI_1", I1.diff(t) + a + b * I1)
check(r"I_2' + \alpha I_2 + a + bI_2", I2.diff(t) + alpha * I2 + a + b * I2)

# %% [markdown]
# Our copy has $I_1$ on the right of (2), where we wrote $I_2$. The paper's own solution (4) does
# not satisfy that version, so we take the subscript for a [misprint](#finding-wrong-stock):

# %%
left_over = I2.diff(t) + alpha * I2 + a + b * I1
assert sp.cancel(sp.expand(left_over - b * (I1 - I2))) == 0
report.equation(r"I_2' + \alpha I_2 + a + bI_1", r"b\,(I_1 - I_2) \ne 0")

# %% [markdown]
# Stock cannot jump at $t_1$. Solving $I_1(t_1) = I_2(t_1)$ for the order gives
#
# $$
# L = \frac{a}{b + \alpha}\left(e^{(b + \alpha)t_2} - 1\right)e^{bt_1}
#   - \frac{a}{b}\left(1 - e^{bt_1}\right). \tag{5}
# $$

# %%
order = paper.eq_5(t1, t2, a, b, alpha, exp=sp.exp)
check("I_1(t_1) - I_2(t_1)", (I1 - I2).subs(t, t1).subs(L, order))

# %% [markdown]
# ### Costs and revenue
#
# Everything follows from the areas under the two parts of the stock curve:
#
# $$
# \begin{aligned}
# S_1 &= \int_0^{t_1} I_1\,dt = \frac{a + Lb}{b^2}\left(1 - e^{-bt_1}\right) - \frac{a}{b}t_1, \\
# S_2 &= \int_{t_1}^{T} I_2\,dt
#      = \frac{a}{(b + \alpha)^2}\left(e^{(b + \alpha)t_2} - (b + \alpha)t_2 - 1\right).
# \end{aligned}
# $$
#
# | Per cycle | Formula | Equation |
# |:--|:--|:--|
# | ordering | $OC = A$ | (6) |
# | holding | $HC = C_h(S_1 + S_2)$ | (7) |
# | spoilage | $DC = C_d\,\alpha S_2$ | (8) |
# | purchases | $PC = C_p L$ | (9) |
# | sales | $SRC = C_s\,[aT + b(S_1 + S_2)]$ | (10) |
#
# SymPy does the integrals afresh, and subtracts them from the printed closed forms.

# %%
S1 = sp.integrate(I1, (t, 0, t1))
S2 = sp.integrate(I2, (t, t1, T))

HC = paper.eq_7(L, t1, t2, a, b, alpha, Ch, exp=sp.exp)
DC = paper.eq_8(t2, a, b, alpha, Cd, exp=sp.exp)
SRC = paper.eq_10(L, t1, t2, a, b, alpha, Cs, exp=sp.exp)

check("(7) - C_h(S_1 + S_2)", HC - Ch * (S1 + S2))
check(r"(8) - C_d\,\alpha S_2", DC - Cd * alpha * S2)
check(r"(10) - C_s\,[aT + b(S_1 + S_2)]", SRC - Cs * (a * T + b * (S1 + S2)))

# %% [markdown]
# In our copy the integral in (8) runs from $t_1$ to $t_2$. Its closed form, as we have just seen,
# is the integral to $T$: a second harmless [misprint](#finding-wrong-limit).
#
# ### Profit
#
# Profit per month is
#
# $$
# TP = \frac{SRC - OC - HC - DC - PC}{T}, \tag{11}
# $$
#
# which (12) writes out in full. The paper looks for a $t_2$ at which $dTP/dt_2 = 0$, its
# equation (13), and $d^2TP/dt_2^2 < 0$, its (14).

# %%
TP = paper.eq_11(T, SRC, A, HC, DC, paper.eq_9(L, Cp)).subs(L, order)

# %% [markdown]
# ## The numerical example
#
# We follow the paper's algorithm: put in the inputs, find where the slope of profit is zero, its
# equation (13), and test that this is a peak, its (14).

# %%
letters = (a, b, alpha, t1, A, Cs, Cp, Ch, Cd)
example = {letter: inputs[letter.name.replace("_", "")] for letter in letters}

slope = TP.subs(example).diff(t2)
root = float(sp.nsolve(slope, t2, 2))
curvature = float(slope.diff(t2).subs(t2, root))
assert curvature < 0

report.say(f"""
    The root of (13) is $t_2 = {root:.7f}$ months. The second derivative there is
    ${curvature:.1f}$, so (14) holds. The table below sets the printed value beside two
    recomputations: by the paper's equations, and by `invlib`'s general solver, which is told only
    the assumptions.
""")

# %%
report.side_by_side(audit, "Section V")

# %% [markdown]
# ## The sensitivity table
#
# Table 1 moves seven inputs, one at a time. The example's own row appears once for each. Our
# copy [lacks the first two profits](#finding-damaged-table).

# %%
report.side_by_side(audit, "Table 1")

# %% [markdown]
# ## The paper's figures
#
# The text says that its graphs show profit against $t_1$ and $t_2$, and claims nothing else of
# them. Our copy lacks the pictures, so we draw that relation with equation (12). The paper's own
# graphs may look different.

# %% tags=["hide-input"]
others = {letter: value for letter, value in example.items() if letter != t1}
profit = sp.lambdify((t1, t2), TP.subs(others))
fresh, ageing = np.linspace(0, 0.3, 61), np.linspace(0.5, 3.2, 109)
above = {"xytext": (0, 8), "textcoords": "offset points", "ha": "center"}
fig, (left, right) = plt.subplots(1, 2, figsize=(7, 3.3), sharey=True)
left.plot(ageing, profit(inputs["t1"], ageing), color=style.EQUATIONS)
left.plot(root, best.objective, "o", color=style.PRINTED)
left.annotate("the example", (root, best.objective), **above)
left.set(xlabel="$t_2$, months", ylabel="profit $TP$, a month", title="$t_1$ as in the example")
right.plot(fresh, profit(fresh, root), color=style.EQUATIONS)
right.plot(inputs["t1"], best.objective, "o", color=style.PRINTED)
right.set(xlabel="$t_1$, months", title="$t_2$ as in the example")
report.show(
    "Two panels. Against t2, profit rises to a broad peak at the example and falls again. "
    "Against t1, it rises steadily, through the example and beyond."
)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
surface = profit(fresh[:, None], ageing)
lines = ax.contour(ageing, fresh, surface, np.arange(500, 1501, 100), colors=style.EQUATIONS)
lines.set_linewidth(1)
ax.clabel(lines, lines.levels[::2], fontsize=9, colors=style.INK)
ax.plot(root, inputs["t1"], "o", color=style.PRINTED)
ax.annotate("the example", (root, inputs["t1"]), **above)
ax.set(xlabel="$t_2$, months", ylabel="$t_1$, months", title="Contours of profit $TP$")
ax.grid(False)
report.show(
    "Contours of profit over t1 and t2. They show a ridge and no summit: profit climbs "
    "towards long fresh periods and long cycles."
)

# %% [markdown]
# At the example, profit has a peak in $t_2$ and none in $t_1$: fruit that keeps longer is simply
# better.
#
# ## Claims in words
#
# Section VI says which way each result moves when an input rises. We test each statement over the
# three values that Table 1 gives that input, with the exact model. A dash marks a result of which
# the paper says nothing.

# %% tags=["hide-input"]
claims = {
    "a": {"t2": "falls", "L": "rises", "TP": "rises"},
    "b": {"t2": "rises", "L": "rises", "TP": "rises"},
    "alpha": {"t2": "falls", "L": "falls", "TP": "falls"},
    "Cs": {"t2": "rises", "L": "rises", "TP": "rises"},
    "Cp": {"t2": "falls", "L": "falls", "TP": "falls"},
    "Ch": {"t2": "falls", "L": "falls", "TP": "falls"},
    "A": {"TP": "falls"},
}
ranges = {
    name: sorted({row.inputs.get(name, inputs[name]) for row in study.rows}) for name in claims
}
tested = {}
for name, claim in claims.items():
    outcomes = study.recompute([{name: value} for value in ranges[name]])
    results = pd.DataFrame([outcome.values for outcome in outcomes])
    steps = np.sign(results.diff().dropna())
    signs = {key: {"rises": 1, "falls": -1}[said] for key, said in claim.items()}
    tested[f"{symbols[name][0]}, from {ranges[name][0]:g} to {ranges[name][-1]:g}"] = {
        **claim,
        "Holds?": all((steps[key] == sign).all() for key, sign in signs.items()),
        "Change in $TP$, %": 100 * (results["TP"].iloc[-1] / results["TP"].iloc[0] - 1),
    }

frame = pd.DataFrame.from_dict(tested, orient="index").rename_axis("When this rises")
frame = frame.rename(columns={"t2": "$t_2$", "L": "$L$", "TP": "$TP$"})
report.table(frame, digits={"Change in $TP$, %": 1})

# %% tags=["hide-input"]
sizes = frame["Change in $TP$, %"].abs()
report.say(f"""
    Of these {len(frame)} statements, {frame["Holds?"].sum()} hold. Profit is also said to change
    significantly with the inputs: over these ranges it moves by {sizes.min():.0f}% to
    {sizes.max():.0f}%. The findings test the paper's four other claims:
""")

# %% [markdown]
# - A point that passes (13) and (14) gives the greatest profit, and is unique: true.
# - The conditions for an optimum to exist are shown: [not in full](#finding-existence-not-shown).
# - The printed $t_1$ and $t_2$ are the best: true [with $t_1$ given](#finding-fresh-period).
# - $TP$ is a present value: [nothing is discounted](#finding-nothing-discounted).

# %% [markdown]
# ## Findings
#
# None of them changes a printed number.
#
# ### The conditions for an optimum are incomplete

# %%
report.finding(audit, "existence-not-shown")

# %% [markdown] tags=["fold"]
# #### The missing condition
#
# A best cycle exists when one more unit on a very large display costs more than it earns.

# %% [markdown]
# Write $N(t_2) = T \cdot TP$ for the profit of one cycle. Equations (5) to (10) hold $t_2$ only in
# linear terms and in one exponential, so
#
# $$
# N(t_2) = K e^{(b + \alpha)t_2} + M t_2 + N_0
# $$
#
# for some constants. Collecting terms gives
#
# $$
# \begin{aligned}
# K = \frac{a}{b + \alpha}\Big[&\left(C_s - \frac{C_h}{b}\right)\left(e^{bt_1} - 1\right) \\
#   &+ \frac{bC_s - C_h - \alpha C_d}{b + \alpha} - C_p e^{bt_1}\Big].
# \end{aligned}
# $$

# %%
fresh_sales = (Cs - Ch / b) * (sp.exp(b * t1) - 1)
later_sales = (b * Cs - Ch - alpha * Cd) / (b + alpha)
K = a / (b + alpha) * (fresh_sales + later_sales - Cp * sp.exp(b * t1))

N = T * TP
check(
    r"N'' - K(b + \alpha)^2 e^{(b + \alpha)t_2}",
    N.diff(t2, 2) - K * (b + alpha) ** 2 * sp.exp((b + alpha) * t2),
)
assert np.isclose(float(K.subs(example)), existence.growth(inputs))

# %% [markdown]
# The bracket is the margin on one more unit of stock at $t_1$ in a very long cycle: the sales
# that it attracts, less what it costs to buy, hold and throw away. If $K > 0$, piling the display
# higher always pays, and profit grows without limit.
#
# Conditions (13) and (14) test one point. On their face they show only a local maximum, but here
# they do better. Where $TP' = 0$, we have $TP'' = N''/T$, and $N''$ has the sign of $K$
# everywhere. So:
#
# - If $K < 0$, every stationary point is a maximum. There can then be only one, and it is the best
#   of all $t_2 \ge 0$. The paper's uniqueness claim is true.
# - If $K \ge 0$, no point satisfies both conditions.
#
# What is missing is a condition for existence. With $K < 0$, profit falls without limit in long
# cycles, so a maximum exists: at the stationary point if there is one, and otherwise at
# $t_2 = 0$, where nothing has time to spoil.

# %% [markdown]
# ### Two misprints

# %%
report.finding(audit, "wrong-stock")
report.finding(audit, "wrong-limit")

# %% [markdown]
# Read literally, (2) would have customers drawn by fruit that has already spoiled, since $I_1$
# ignores spoilage. Each fault is one symbol in an equation that is otherwise intact, so we count
# them as misprints. But we have not seen the printed page, and cannot rule out that the fault is in
# our copy.

# %% [markdown]
# ### A caution for other inputs

# %%
report.finding(audit, "unbounded-profit")

# %% [markdown]
# The table gives the edge for each input: the value past which profit has no maximum.

# %% tags=["hide-input"]
edges = existence.edges(inputs)
rows = [
    (symbols[name][0], inputs[name], edge, 100 * (edge / inputs[name] - 1))
    for name, edge in edges.items()
]
frame = pd.DataFrame(rows, columns=["Input", "Example", "Edge", "Change, %"])
report.table(frame.sort_values("Change, %", key=abs), digits={"Edge": 4, "Change, %": 1})

# %% tags=["hide-input"]
prices = [
    ("past the edge", inputs["Cs"] + 1, ":"),
    ("the edge", edges["Cs"], "--"),
    ("the example", inputs["Cs"], "-"),
]
curve = sp.lambdify((Cs, t2), TP.subs({k: v for k, v in example.items() if k != Cs}))
long = np.linspace(0.5, 5, 181)
fig, ax = plt.subplots()
for name, price, dashes in prices:
    ax.plot(long, curve(price, long), dashes, label=f"{name}, $C_s$ = {price:.2f}")
ax.set(xlabel="$t_2$, months", ylabel="profit $TP$, a month", ylim=(0, 2500))
ax.legend(loc="lower left")
report.show(
    "Profit against t2 at three prices. At the example's price it peaks and falls. At the edge "
    "it levels off. At a slightly higher price it curves upwards without limit."
)

# %% [markdown]
# No row of Table 1 is past the edge, so no printed number is affected. The nearness shows in how
# sharply $L$ responds to small changes. The cause is the assumption that demand rises with the
# display for ever; [the third exercise](#exercises) adds a shelf.

# %% [markdown] tags=["fold"]
# ### Two matters of wording
#
# The fresh period is an input, and profit is not discounted.

# %% [markdown]
# Our figures above show profit still rising in $t_1$ at the example. The paper's algorithm takes
# $t_1$ as an input, so Section V need not mean that it was chosen.

# %%
report.finding(audit, "fresh-period")

# %% [markdown]
# No discount rate appears in any equation, so "present value" may be only a name for the profit.
# The evidence shows how the cycle would change at a rate that we chose.

# %%
report.finding(audit, "nothing-discounted")

# %% [markdown] tags=["fold"]
# ### What our copy lacks
#
# Our copy was extracted from the PDF by machine, and we never saw the printed pages. It has no
# graphs, no journal name and a damaged Table 1, but no equation had to be rebuilt.

# %% [markdown]
# We inferred $T = t_1 + t_2$ from (4) and (5). The
# paper's list of symbols treats $t_2$ as the end of the cycle, as the limit in (8) does, while its
# closed forms and numbers all use it as the length of the second phase.

# %%
report.finding(audit, "damaged-table")

# %% [markdown]
# ## The exact model
#
# The general solver starts from the assumptions alone, and uses none of the closed forms above.

# %%
display(model)

# %% tags=["hide-input"]
printed_t2 = float(audit.numbers.one(where="Section V").printed.value)
printed = model.solve(T=inputs["t1"] + printed_t2)
assert np.isclose(printed.objective, best.objective, rtol=1e-10)
results = {
    "cycle $T$": "cycle_time",
    "order $L$": "order_quantity",
    "units spoiled": "deteriorated",
    "profit $TP$": "objective",
}
policies = {"Printed policy": printed, "Exact optimum": best}
columns = {name: [getattr(s, key) for key in results.values()] for name, s in policies.items()}
report.table(pd.DataFrame(columns, index=list(results)), digits=3)

# %%
report.say(f"""
    Following the printed policy loses nothing. At this optimum
    {best.deteriorated / best.order_quantity:.0%} of each order spoils:
    the grocer buys that fruit to make the display sell the rest.

    Move the price below. The printed cycle stays fixed while the optimum moves, and past
    {edges["Cs"]:.2f} there is no optimum to mark.
""")

# %% tags=["hide-input"]
report.explorer(
    model, "Cs", np.arange(27, 31.6, 0.5), printed={"T": printed.cycle_time}, label="price Cs"
)

# %% [markdown]
# In Jupyter, `invlib.explore(model)` gives a live slider for every input.
#
# ## The authors' next step: shortages
#
# The conclusion proposes shortages and partial backlogging, among other things. So let the display
# stand empty before the next order. Of the customers who would have to wait a time $w$, a share
# $e^{-\delta w}$ do, and each costs 3 a month in goodwill. This form and its inputs are ours.

# %%
patience = "exp(-delta*(T - t))"
waiting = model.replace(parameters={"delta": 0}, backlog=patience, shortage_cost=3)
extended = waiting.sweep(delta=[0, 1, 5])

# %% tags=["hide-input"]
empty = extended["cycle_time"] - extended["stockout_time"]
margin = inputs["Cs"] - inputs["Cp"]
# At the optimum, one more instant of shortage earns just the average profit.
last_instant = inputs["a"] * np.exp(-extended["delta"] * empty) * (margin - 3 * empty)
assert np.allclose(last_instant, extended["objective"], rtol=1e-5)

gain = extended["objective"] / best.objective - 1
answer = {
    r"Impatience $\delta$": extended["delta"],
    "Months with stock": extended["stockout_time"],
    "Months empty": empty,
    "Profit $TP$": extended["objective"],
    "Gain, %": 100 * gain,
}
places = dict.fromkeys(list(answer)[1:], 2)
report.table(pd.DataFrame(answer), digits=places)
report.say(f"""
    Some shortage pays in each case. An empty store whose customers wait earns
    $a(C_s - C_p) = {inputs["a"] * margin:.0f}$ a month, which beats the paper's
    {best.objective:.2f}. But the gain is at most {gain.max():.1%} here, and it fades as customers
    grow impatient. The time with stock hardly moves from the paper's {best.cycle_time:.2f} months.
""")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): Where the order goes
#
# Without solving (1) and (2), show that $L = aT + b(S_1 + S_2) + \alpha S_2$, and say what each
# term counts. Then use the formula for $S_2$ and the example's printed $t_2$ to find how many
# units spoil in a cycle.

# %% [markdown]
# #### Solution

# %% [markdown]
# Integrate (1) from $0$ to $t_1$, and (2) from $t_1$ to $T$:
#
# $$
# \begin{aligned}
# I_1(t_1) - L &= -at_1 - bS_1, \\
# 0 - I_2(t_1) &= -at_2 - bS_2 - \alpha S_2.
# \end{aligned}
# $$
#
# Add the two, and the stocks at $t_1$ cancel. The terms count the units that would sell from an
# empty display, the units that the display sells, and the units that spoil.

# %%
at_optimum = {**example, t2: printed_t2}
uses = a * T, b * (S1 + S2), alpha * S2
terms = [float(use.subs(L, order).subs(at_optimum)) for use in uses]
assert np.isclose(sum(terms), printed.order_quantity)
assert np.isclose(terms[2], printed.deteriorated)
report.say(f"""
    In the example they are {terms[0]:.2f}, {terms[1]:.2f} and **{terms[2]:.2f}** units, which add
    up to $L = {sum(terms):.2f}$.
""")

# %% [markdown]
# ### Exercise 2 (pencil): The edge with no fresh period
#
# Put $t_1 = 0$. Show that profit is unbounded when
#
# $$
# b\,(C_s - C_p) > C_h + \alpha\,(C_p + C_d),
# $$
#
# and explain each side in words. At what price does this happen for the example's other inputs?

# %% [markdown]
# #### Solution

# %% [markdown]
# With $t_1 = 0$ the bracket in $K$ is $(bC_s - C_h - \alpha C_d)/(b + \alpha) - C_p$. Multiply by
# $b + \alpha$ and rearrange. Keeping one more unit on display for a month sells $b$ more units,
# each at a margin of $C_s - C_p$. It costs $C_h$ to hold, and $\alpha$ units spoil, each of which
# must be thrown away and replaced.

# %%
edge = float((Cp + (Ch + alpha * (Cp + Cd)) / b).subs(example))
around = model.sweep(t1=[0], Cs=[edge - 0.05, edge + 0.05])
assert list(around["status"]) == ["optimal", "no_optimum"]
report.say(f"""
    The edge is at $C_s = {edge:.2f}$, and the solver finds an optimum just below it and none just
    above. The example's short fresh period brings the edge down to {edges["Cs"]:.2f}.
""")

# %% [markdown]
# ### Exercise 3 (computer): A shelf of finite size
#
# The price rises to 32, but the shelf holds only 1,000 units. Find the best cycle and its profit.
# How much a month would room for 100 more units be worth? *Hint:* turn the limit on $L$ into a
# limit on $T$ with (5), and pass it as `model.replace(decide={"T": (low, high)})`.

# %% [markdown]
# #### Solution

# %% [markdown]
# The order grows with $t_2$, so the shelf sets a longest cycle. This price is past the edge, and
# we expect the optimum to lie on that bound.


# %%
def best_with_shelf(size: float) -> tuple[float, float]:
    """The best cycle and its profit, at a price of 32."""
    longest = inputs["t1"] + float(sp.nsolve(order.subs(example) - size, t2, 2))
    solution = model.replace(Cs=32, decide={"T": (0.01, longest)}).solve()
    assert np.isclose(solution.order_quantity, size)
    return solution.cycle_time, solution.objective


cycle, small = best_with_shelf(1000)
_, large = best_with_shelf(1100)
assert np.isclose(small, curve(32, cycle - inputs["t1"]))
report.say(f"""
    The grocer fills the shelf: $T = {cycle:.3f}$ months, for a profit of {small:,.2f} a month. The
    larger shelf adds {large - small:.2f} a month.
""")

# %% [markdown]
# ### Exercise 4 (computer): When the display effect is uncertain
#
# *Open-ended.* The grocer knows only that $b$ lies between 0.40 and 0.52, and each order is made to
# last exactly one cycle. Recommend one cycle length, and defend your criterion.

# %% [markdown]
# #### Solution

# %% [markdown]
# One criterion is *regret*: the share of the best possible profit that a cycle gives up. We choose
# the cycle whose worst regret over the range is least.

# %%
effects = np.linspace(0.40, 0.52, 7)
possible = model.sweep(b=effects)["objective"].to_numpy()


def worst_regret(cycle: float) -> float:
    """The greatest share of the possible profit that this cycle gives up."""
    earned = model.sweep(b=effects, T=[cycle])["objective"]
    return (1 - earned / possible).max()


worst = pd.Series({cycle: worst_regret(cycle) for cycle in np.arange(1.6, 2.1, 0.02)})
at_printed = worst_regret(printed.cycle_time)
assert worst.min() < min(worst.iloc[0], worst.iloc[-1], at_printed)
report.say(f"""
    A cycle of {worst.idxmin():.2f} months never gives up more than {worst.min():.1%}. The printed
    cycle, {printed.cycle_time:.2f} months, can give up {at_printed:.1%}. A shorter cycle is
    the safer one, because too large a display is costly if it does not sell. Maximising the
    average profit, or the worst profit, would be as easy to defend.
""")
