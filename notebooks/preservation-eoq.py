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
# # Preservation technology
#
# A replication of [Palani and Maragatham](../book/references.md#palani), *EOQ Model for
# Controllable Deterioration Rate and Time Dependent Demand and Inventory Holding Cost*. It needs
# the chapters on [deterioration](../book/theory/deterioration.ipynb) and
# [truncated series](../book/theory/truncation.ipynb).
#
# ## Verdict

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp
from IPython.display import display
from scipy.integrate import quad

from invlib import papers, report, style
from invlib.papers.preservation_eoq import equations as paper

report.use_style()
study = papers.load("preservation-eoq")
audit = study.check()
report.verdicts(audit)

# %% [markdown]
# The model is well posed and has a clear optimum, and the printed cycle is close to it. But the
# printed order [cannot cover the cycle's demand](#finding-order-too-small), and the printed cost is
# [less than that of ordering alone](#finding-cost-too-low). We obtain none of the three printed
# results from the paper's equations as our copy has them, and do not know how they arose. Nor do
# the equations give the exact results, mainly because the example's rate of spoilage is
# [too high for their series](#finding-series-out-of-range). Any finding can be
# [contested](../book/reply.md).

# %% [markdown]
# ## The model
#
# A retailer receives $Q$ units at time $0$. Demand $R(t) = a + bt + ct^2$ grows through the cycle,
# and so does the cost of holding a unit, $h + rt$. The goods keep until $t_d$, and then spoil at
# the rate $\theta$. Preservation, such as a cold store, takes $m(\xi)$ off that rate. The last unit
# goes at $t_1$, just as the next order arrives. How long should the cycle $t_1$ be?
#
# We write $m$ for $m(\xi)$, and $\tau$ for the net rate $\theta - m$, the paper's $\tau_p$.

# %% tags=["hide-input"]
model = study.model
inputs = dict(model.parameters)
symbols = {
    "a": ("$a$", "demand at the start of a cycle"),
    "b": ("$b$", "linear growth of demand"),
    "c": ("$c$", "quadratic growth of demand"),
    "td": ("$t_d$", "fresh period"),
    "theta": (r"$\theta$", "rate of spoilage with no preservation"),
    "m": ("$m$", "the part of that rate which preservation removes"),
    "A": ("$A$", "cost of placing an order"),
    "Pc": ("$P_c$", "purchase cost of a unit"),
    "h": ("$h$", "cost of holding a unit per unit time, at the start"),
    "r": ("$r$", "growth of the holding cost"),
    "Cd": ("$C_d$", "extra cost of a spoiled unit"),
}
rows = [(*symbols[name], inputs[name]) for name in symbols]
report.table(pd.DataFrame(rows, columns=["Symbol", "Meaning", "Example"]))

# %% tags=["hide-input"]
best = model.solve()
longer = model.solve(T=1.5 * inputs["td"])
fig, ax = plt.subplots()
ax.plot(*best.stock_curve(), color=style.EXACT, label="the best cycle")
ax.plot(*longer.stock_curve(), "--", color=style.GREY, label="a longer cycle")
ax.axvspan(0, inputs["td"], color=style.GREEN, alpha=0.15, label="fresh, until $t_d$")
ax.annotate("$Q$", (0, best.order_quantity), xytext=(4, 5), textcoords="offset points")
ax.annotate("$t_1$", (best.cycle_time, 0), xytext=(2, 6), textcoords="offset points")
ax.set(xlabel="time $t$", ylabel="stock $Q(t)$, units")
ax.legend()
report.show(
    "Stock over the best cycle and over a longer one. It falls ever faster as demand grows. "
    "The longer cycle shows a bend where the fresh period ends and spoilage begins."
)

# %% [markdown] tags=["fold"]
# ## Derivation
#
# The paper solves for the stock with a series, its equation (5), and from that finds the order (6)
# and the cost per unit time, $TC$, in (11). SymPy confirms most steps, and shows three slips: in
# the stock, in the cost of spoilage and in the cost of holding.

# %% [markdown]
# Equation numbers are the paper's. The module `paper` holds its printed equations as functions,
# which accept SymPy symbols. So each check below tests the very code that recomputes the example.
# A difference of $0$ means that the printed line is right.

# %%
t, t1, td, Q, k = sp.symbols("t t_1 t_d Q k", positive=True)
a, b, c, theta, m, tau = sp.symbols("a b c theta m tau", positive=True)
A, h, r, Cd, Pc = sp.symbols("A h r C_d P_c", positive=True)
R = a + b * t + c * t**2


def integral(polynomial: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """Integrate a polynomial in t."""
    antiderivative = sp.Poly(polynomial, t).integrate().as_expr()
    return antiderivative.subs(t, end) - antiderivative.subs(t, start)


def check(label: str, difference: sp.Expr) -> None:
    """Show a difference in its simplest form, in terms of the net rate."""
    report.equation(label, sp.factor(sp.expand(difference.subs(m, theta - tau))))


# %% [markdown]
# ### Stock
#
# While the goods are fresh, only demand removes stock. Afterwards spoilage does too:
#
# $$
# \frac{dQ(t)}{dt} = -R(t), \quad 0 \le t \le t_d, \tag{1}
# $$
#
# $$
# \frac{dQ(t)}{dt} + \tau Q(t) = -R(t), \quad t_d \le t \le t_1. \tag{2}
# $$
#
# The boundary conditions (3) are $Q(0) = Q$ and $Q(t_1) = 0$. The first phase is a plain integral:
#
# $$
# Q(t) = Q - \left(at + \frac{bt^2}{2} + \frac{ct^3}{3}\right). \tag{4}
# $$

# %%
fresh = paper.eq_4(t, Q, a, b, c)
check("(4)' + R", fresh.diff(t) + R)

# %% [markdown]
# For the second phase, multiply (2) by $e^{\tau t}$ and integrate back from $t_1$:
#
# $$
# Q(t) = e^{-\tau t}\int_t^{t_1} R(u)\,e^{\tau u}\,du.
# $$
#
# This needs no approximation. Integrating by parts twice gives
#
# $$
# Q(t) = F(t_1)\,e^{\tau(t_1 - t)} - F(t), \quad
# F = \frac{R}{\tau} - \frac{R'}{\tau^2} + \frac{R''}{\tau^3}.
# $$

# %%
F = R / tau - R.diff(t) / tau**2 + R.diff(t, 2) / tau**3
exact = F.subs(t, t1) * sp.exp(tau * (t1 - t)) - F
assert exact.subs(t, t1) == 0
check(r"Q' + \tau Q + R", exact.diff(t) + tau * exact + R)

# %% [markdown]
# ### The paper's series
#
# The paper instead replaces $e^{\tau u}$ by $1 + \tau u$, and $e^{-\tau t}$ by $1 - \tau t$:
#
# $$
# Q(t) \approx (1 - \tau t)\left(k - \int_0^t R(u)(1 + \tau u)\,du\right),
# $$
#
# where $k$ is the same integral taken up to $t_1$, so that the stock ends at zero. The printed $k$
# is right.

# %%
G = integral(R * (1 + (theta - m) * t), 0, t)
series = (1 - (theta - m) * t) * (k - G)

constant = paper.constant_k(t1, a, b, c, theta, m)
check(r"k - \int_0^{t_1} R(u)(1 + \tau u)\,du", constant - G.subs(t, t1))

# %% [markdown]
# The paper says that it neglects higher powers of $\theta$. Its result shows that it multiplies out
# and drops the terms in $\theta^2$, but keeps those in $\theta m$ and $m^2$:
#
# $$
# \begin{aligned}
# Q(t) = {}& k - k\tau t - \left(at + \frac{bt^2}{2} + \frac{ct^3}{3}\right) \\
#   &+ \tau\left(\frac{at^2}{2} + \frac{bt^3}{6} + \frac{ct^4}{12} + \frac{ct^5}{4}\right) \\
#   &- m(2\theta - m)\left(\frac{at^3}{2} + \frac{bt^4}{3} + \frac{ct^5}{4}\right).
# \end{aligned} \tag{5}
# $$
#
# We do the same, and subtract.

# %%
dropped = sp.expand(series).coeff(theta, 2) * theta**2
ageing = paper.eq_5(t, k, a, b, c, theta, m)

report.equation(r"\text{dropped}", sp.collect(dropped, theta))
check(r"(5) - (\text{series} - \text{dropped})", ageing - (series - dropped))

# %% [markdown]
# So (5) has [one term too many](#finding-stray-term). Stock cannot jump at $t_d$, and setting (4)
# equal to (5) there gives the order:
#
# $$
# \begin{aligned}
# Q = {}& k - k\tau t_d
#   + \tau\left(\frac{at_d^2}{2} + \frac{bt_d^3}{6} + \frac{ct_d^4}{12} + \frac{ct_d^5}{4}\right) \\
#   &- m(2\theta - m)\left(\frac{at_d^3}{2} + \frac{bt_d^4}{3} + \frac{ct_d^5}{4}\right).
# \end{aligned} \tag{6}
# $$
#
# That step is right.

# %%
order = paper.eq_6(k, td, a, b, c, theta, m)
check(r"\text{jump at } t_d", (fresh - ageing).subs(t, td).subs(Q, order))

# %% [markdown]
# ### Costs
#
# | Per cycle | Formula | Equation |
# |:--|:--|:--|
# | ordering | $OC = A$ | (7) |
# | spoilage | $DC = C_d\left(Q - \int_{t_d}^{t_1} R\,dt\right)$ | (8) |
# | holding | $IHC = \int_0^{t_1} (h + rt)\,Q(t)\,dt$ | (9) |
# | purchases | $PC = P_c Q$ | (10) |
#
# The units that spoil are those ordered less those sold in the *whole* cycle. Equation (8)
# subtracts only the sales after $t_d$, so it
# [charges the earlier sales as spoiled](#finding-sales-counted-as-lost):

# %%
DC = paper.eq_8(t1, Q, td, a, b, c, Cd)
check(r"(8) - C_d\left(Q - \int_0^{t_1} R\,dt\right)", DC - Cd * (Q - integral(R, 0, t1)))

# %% [markdown]
# The paper writes (9) out at length, by integrating (4) and (5). Every printed term is right, but
# our copy [lacks one](#finding-missing-holding-term):


# %%
def holding(stock: sp.Expr) -> sp.Expr:
    """Holding cost per cycle, given the stock after the fresh period."""
    return integral((h + r * t) * fresh, 0, td) + integral((h + r * t) * stock, td, t1)


IHC = paper.eq_9(t1, Q, k, td, a, b, c, theta, m, h, r)
check(r"(9) - \int_0^{t_1} (h + rt)\,Q(t)\,dt", IHC - holding(ageing))

# %% [markdown]
# The cost per unit time, which the paper minimises over $t_1$, is
#
# $$
# TC = \frac{OC + DC + IHC + PC}{t_1}. \tag{11}
# $$

# %% [markdown]
# ## The numerical example
#
# With the example's inputs, (11) is a short formula in $t_1$.

# %% tags=["hide-input"]
letters = (a, b, c, td, theta, m, A, Pc, h, r, Cd)
example = {x: sp.nsimplify(inputs[x.name.replace("_", "")], rational=True) for x in letters}
example[tau] = example[theta] - example[m]


def in_example(expression: sp.Expr) -> sp.Expr:
    """Put in the constant k and the example's inputs."""
    return sp.expand(expression.xreplace({k: constant}).xreplace(example))


TC = in_example(paper.eq_11(t1, A, DC, IHC, paper.eq_10(Q, Pc)).subs(Q, order))
terms = TC.evalf(4).as_ordered_terms()
first, second = sp.latex(sum(terms[:4])), sp.latex(sum(terms[4:]))
report.equation("TC", rf"\begin{{aligned}} &{first} \\ &{second} \end{{aligned}}")

# %% [markdown]
# Its slope, times $t_1^2$, is a polynomial, so we can list *every* stationary point.


# %% tags=["hide-input"]
def minima(cost: sp.Expr) -> list[float]:
    """Every local minimum of such a cost with t1 > 0."""
    roots = sp.Poly(sp.expand(t1**2 * cost.diff(t1)), t1).nroots()
    positive = [float(root) for root in roots if root.is_real and root > 0]
    return [root for root in positive if cost.diff(t1, 2).subs(t1, root) > 0]


(lowest,) = minima(TC)
printed = {number.name: float(number.printed.value) for number in audit.numbers}
report.say(f"""
    There is one minimum, at $t_1 = {lowest:.4f}$, far from the printed {printed["t1"]}. The order
    and the cost there are both negative. The table sets the printed values beside two
    recomputations: by the paper's equations, and by `invlib`'s general solver, which is told only
    the assumptions.
""")

# %%
report.side_by_side(audit, "Section IV")

# %% [markdown]
# Perhaps the cycle was found some other way, and the order and cost were computed from it? They
# do not follow from it either.

# %% tags=["hide-input"]
at_printed = {
    "Printed": {number.name: number.printed.text for number in audit.numbers},
    "By (6) and (11)": study.by_equations(t1=printed["t1"]),
    "Exact": study.by_exact(t1=printed["t1"]),
}
frame = pd.DataFrame(at_printed).loc[["Q", "TC"]].rename(index="${}$".format)
report.table(frame.rename_axis("At the printed $t_1$"), digits=3)

# %% [markdown]
# Our copy has no other result, and no sensitivity table.
#
# ## The paper's figures
#
# By the text, its one figure shows the stock over a cycle, falling from $Q$ to zero at $t_1$. Our
# copy lacks the picture. Here it is at the printed cycle, once exactly and once by (4) to (6).

# %% tags=["hide-input"]
followed = model.solve(T=printed["t1"])
phases = [(fresh.subs(Q, order), 0, inputs["td"]), (ageing, inputs["td"], printed["t1"])]
times = [np.linspace(start, end, 50) for _, start, end in phases]
stocks = [
    sp.lambdify(t, in_example(stock).subs(t1, printed["t1"]))(grid)
    for (stock, _, _), grid in zip(phases, times, strict=True)
]
fig, ax = plt.subplots()
ax.axhline(0, color=style.GREY, linewidth=0.8)
ax.plot(*followed.stock_curve(), color=style.EXACT, label="exact")
ax.plot(np.hstack(times), np.hstack(stocks), "--", color=style.EQUATIONS, label="by (4) to (6)")
ax.plot(0, printed["Q"], "s", color=style.PRINTED, label="printed $Q$")
ax.set(xlabel="time $t$", ylabel="stock $Q(t)$, units")
ax.legend()
report.show(
    "The exact stock falls from the order to zero. The stock by the paper's equations has the "
    "same shape but starts near zero, and is negative for almost the whole cycle."
)

# %% [markdown]
# ## Claims in words
#
# We test each statement on the paper's equations and on the exact model, with the example's inputs.
# The test of convexity is on a grid of cycles from $t_d$ to $6t_d$.

# %% tags=["hide-input"]
grid = [{"t1": cycle} for cycle in np.linspace(1, 6, 26) * inputs["td"]]
last_stock = {"equations": stocks[-1][-1], "exact": followed.stock_curve()[1][-1]}
tested = {}
for route, heading in [("equations", "By its equations"), ("exact", "Exact")]:
    cases = [{}, {"m": 0}, *grid]
    least, unpreserved, *curve = (o.values["TC"] for o in study.recompute(cases, by=route))
    holds = {number.name: number.by(route).holds for number in audit.numbers}
    tested[heading] = {
        "[Stock falls to zero at $t_1$](#finding-series-out-of-range) (Figure 1)": bool(
            abs(last_stock[route]) < 1e-9
        ),
        "[The cost is convex](#finding-not-convex)": bool(np.all(np.diff(curve, 2) > 0)),
        "[Preservation lowers the cost](#finding-preservation-raises-cost)": least < unpreserved,
        "[The printed cycle is the best](#finding-cycle-not-stationary)": holds["t1"],
        "[The printed order is the best](#finding-order-too-small)": holds["Q"],
        "[The printed cost is the least](#finding-cost-too-low)": holds["TC"],
    }
assert list(tested["Exact"].values()) == [True] * 3 + [False] * 3
assert not any(tested["By its equations"].values())
report.table(pd.DataFrame(tested).rename_axis("The paper says"))

# %% tags=["hide-input"]
report.say(f"""
    With these inputs, the first three are true of the model that the paper states, and fail only in
    its equations. The last three are true of neither, though the printed
    cycle comes close: it costs {followed.objective / best.objective - 1:.3%} more than the best.
""")

# %% [markdown]
# ## Findings
#
# ### The printed order cannot last

# %%
report.finding(audit, "order-too-small")

# %% tags=["hide-input"]
demand = float(in_example(integral(R, 0, t1)).subs(t1, printed["t1"]))
runs_out = float(sp.nsolve(in_example(fresh.subs(Q, printed["Q"])), t, 0))
report.say(f"""
    Demand over the printed cycle is {demand:.2f} units. An order of {printed["Q"]} is gone at
    $t = {runs_out:.2f}$. The number equals what (6) gives if the cycle ends at $t_d$. That is a
    match of three digits, and we cannot know that it is how the number arose. It does use the rates
    and every term of (6) just as our copy has them, which suggests that they are not damaged.
""")

# %% [markdown]
# ### The printed cost is too low

# %%
report.finding(audit, "cost-too-low")

# %% [markdown]
# No cost can be less than $A/t_1$, since the other three parts are not negative. The printed one
# is. It equals $A/t_1 - C_d\,a$ to every digit, and both terms do occur in (11). But we know of no
# reason for the rest to vanish, so we record the match and claim no cause. It also differs from
# $A/t_1$ itself in just one digit, which a misprint or our copy could have changed. Even that value
# would leave nothing for buying the goods.
#
# Correcting one input could not make both the order and the cost possible. The bound on the order
# involves only the demand, and that on the cost only $A$. Nor could correcting the cycle: the order
# needs a shorter one, and the cost a longer one.

# %% [markdown]
# ### The series is used outside its range

# %%
report.finding(audit, "series-out-of-range")

# %% [markdown]
# The line $1 - \tau t$ stands in for $e^{-\tau t}$ only while $\tau t$ is well below 1. Here the
# second phase *starts* beyond 1, where the line is negative. For the same reason the dropped terms
# in $\theta^2$ are not small, and without them the stock does not even end at zero.

# %% tags=["hide-input"]
x = np.linspace(0, 1.6, 81)
used = float(example[tau]) * np.array([inputs["td"], printed["t1"]])
fig, ax = plt.subplots(figsize=(6, 3))
ax.axhline(0, color=style.GREY, linewidth=0.8)
ax.plot(x, np.exp(-x), color=style.EXACT, label=r"$e^{-\tau t}$")
ax.plot(x, 1 - x, "--", color=style.EQUATIONS, label=r"$1 - \tau t$")
ax.axvspan(*used, color=style.PRINTED, alpha=0.2, label="where (5) uses it")
ax.set(xlabel=r"$\tau t$", ylabel="factor in the stock")
ax.legend(loc="lower left")
report.show(
    "The exponential and its tangent line agree near zero and then part. In the band where the "
    "paper uses the line, the line is negative and the exponential is still positive."
)

# %% [markdown]
# ### Three slips in the equations
#
# The derivation shows each of these. They recur wherever their equations are written out again, so
# damage in our copy is an unlikely cause.

# %%
report.finding(audit, "sales-counted-as-lost")
report.finding(audit, "stray-term")
report.finding(audit, "missing-holding-term")

# %% [markdown]
# ### The printed cycle is unexplained

# %%
report.finding(audit, "cycle-not-stationary")

# %% [markdown] tags=["fold"]
# ### Mending the equations one step at a time
#
# Mending the algebra is not enough: the series has to go too.

# %% [markdown]
# We start from (11) and mend one thing at each step, keeping the earlier mends. The first three
# steps keep the series, and derive the cost afresh from a formula for the stock after $t_d$.


# %%
def rebuilt(stock: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The order and the cost that follow from a stock curve, with (8) as printed."""
    size = stock.subs(t, td) + integral(R, 0, td)
    cost = (A + DC + holding(stock) + Pc * Q) / t1
    return in_example(size), in_example(cost.subs(Q, size))


polynomials = {
    "0. Equation (11) as printed": (in_example(order), TC),
    "1. Complete (9)": rebuilt(ageing),
    "2. Remove the stray term": rebuilt(series - dropped),
    r"3. Keep the terms in $\theta^2$": rebuilt(series),
}

# %% [markdown]
# The last two steps need no series, and the general solver does them. The first of them keeps the
# overcharge in (8), as an extra cost per cycle.

# %%
overcharged = model.replace(other_cost="Cd*(a*td + b*td^2/2 + c*td^3/3)")
models = {"4. Use no series": overcharged, "5. Correct (8): exact": model}

# %% tags=["hide-input"]
steps = {}
for name, (size, cost) in polynomials.items():
    found = [(cycle, float(cost.subs(t1, cycle))) for cycle in minima(cost)] or [(np.nan, np.nan)]
    steps[name] = [*(float(x.subs(t1, printed["t1"])) for x in (size, cost)), *found[0]]
for name, mended in models.items():
    here, optimum = mended.solve(T=printed["t1"]), mended.solve()
    steps[name] = [here.order_quantity, here.objective, optimum.cycle_time, optimum.objective]
columns = ["$Q$ at the printed $t_1$", "$TC$ there", "Best $t_1$", "Least $TC$"]
frame = pd.DataFrame.from_dict(steps, orient="index", columns=columns)
report.table(frame.rename_axis("Step"), digits=3)

# %% tags=["hide-input"]
cycles = np.linspace(inputs["td"], 1.6 * inputs["td"], 31)
curves = {name: sp.lambdify(t1, cost)(cycles) for name, (_, cost) in polynomials.items()}
curves |= {name: mended.sweep(T=cycles)["objective"] for name, mended in models.items()}
looks = [("--", style.EQUATIONS), (":", style.INK), ("-.", style.PINK), (":", style.SKY)]
looks += [("--", style.GREY), ("-", style.EXACT)]
fig, ax = plt.subplots(figsize=(6, 4.4))
for (name, curve), (dashes, colour) in zip(curves.items(), looks, strict=True):
    ax.plot(cycles, curve, dashes, color=colour, label=name)
ax.plot(printed["t1"], printed["TC"], "s", color=style.PRINTED, label="printed result")
ax.set(xlabel="cycle $t_1$", ylabel="cost $TC$ per unit time")
fig.legend(loc="outside lower center", ncols=2)
report.show(
    "Cost against the cycle after each mend. The four curves that use the series all fall "
    "steadily. The two that do not have a minimum near the printed cycle. The printed result "
    "lies on none of them."
)

# %% [markdown]
# A dash in the table means that the cost has no minimum. Mending the algebra does not help: after
# steps 1 to 3, a longer cycle always looks cheaper. Step 3 makes the stock end at zero, but its
# order still falls short of demand. Step 4 gives the cost its true shape, and step 5 removes the
# overcharge.

# %% [markdown]
# ### Statements that the equations do not bear out
#
# Two come from the table of claims above. The third, on backlogging, may be only a slip of wording.

# %%
report.finding(audit, "preservation-raises-cost")
report.finding(audit, "not-convex")
report.finding(audit, "no-backlog")

# %% [markdown]
# ### Preservation is free
#
# We read $\xi$, which our copy does not define, as the spending on preservation. It appears in no
# cost, and $m(\xi)$ is a given number. So the model cannot say how much preservation to buy, nor
# does the paper claim that it can. The last [exercise](#exercises) puts a price on it.

# %%
report.finding(audit, "free-preservation")

# %% [markdown] tags=["fold"]
# ### What our copy lacks
#
# Our copy was extracted from the PDF by machine, and we never saw the printed pages. It has no
# figure, year or journal name.

# %% [markdown]
# The introduction announces a section with an
# algorithm; our copy has only the two conditions for a minimum. The notation gives $C_d$ per unit
# per unit time; we follow (8), which uses it per unit. No equation had to be rebuilt, but the last
# bracket of (5) reads $t^2$, $t^3$, $t^4$ in our copy. We wrote $t^3$, $t^4$, $t^5$ above, as (6)
# and (9) do, and SymPy agreed. We cannot tell whether the paper or our copy is at fault there.

# %%
report.finding(audit, "damaged-copy")

# %% [markdown]
# ## The exact model
#
# The general solver starts from the assumptions alone, and uses none of the closed forms above.

# %%
display(model)

# %% [markdown]
# As a check on it, we price its cycle with the closed form that we derived, and `quad`.

# %% tags=["hide-input"]
at_best = {**example, t1: best.cycle_time}
size = (exact.subs(t, td) + integral(R, 0, td)).subs(at_best)
stock = sp.Piecewise((fresh.subs(Q, size), t < td), (exact, True))
rate = sp.lambdify(t, ((h + r * t) * stock).subs(at_best))
held, _ = quad(rate, 0, best.cycle_time, points=[inputs["td"]])
cost = (A + Cd * (size - integral(R, 0, t1)) + held + Pc * size) / t1
assert np.isclose(float(cost.subs(at_best)), best.objective, rtol=1e-9)
report.say(f"It comes to {float(cost.subs(at_best)):.4f}, as the solver says.")

# %% tags=["hide-input"]
results = {
    "cycle $t_1$": "cycle_time",
    "order $Q$": "order_quantity",
    "units spoiled": "deteriorated",
    "cost $TC$": "objective",
}
policies = {"Printed cycle": followed, "Exact optimum": best}
columns = {name: [getattr(s, key) for key in results.values()] for name, s in policies.items()}
report.table(pd.DataFrame(columns, index=list(results)), digits=4)

# %% tags=["hide-input"]
loss = followed.objective - best.objective
report.say(f"""
    With an order large enough to last, the printed cycle loses only {loss:.3f} per unit time, or
    {loss / best.objective:.3%}. The best cycle ends soon after the goods start to spoil, so only
    {best.deteriorated / best.order_quantity:.1%} of an order is lost, however high the rate looks.

    Move the fresh period below. The printed cycle stays fixed while the optimum moves. It is shown
    with the order that it needs, and not with the printed one.
""")

# %% tags=["hide-input"]
report.explorer(
    model, "td", np.arange(0, 11) / 5, printed={"T": printed["t1"]}, label="fresh period td"
)

# %% [markdown]
# In Jupyter, `invlib.explore(model)` gives a live slider for every input.
#
# ## The authors' next step: shortages
#
# The conclusion proposes a model that allows shortages. So let the stock run out early, and let
# every later customer wait for the next order, at a cost of $s$ per unit per unit time. The values
# of $s$ are ours.

# %%
waiting = model.replace(parameters={"s": 5}, backlog=1, shortage_cost="s")
extended = waiting.sweep(s=[5, 15, 50])

# %% tags=["hide-input"]
for row in extended.itertuples():  # a cycle is one with no shortage, and then a backlog
    stocked = model.solve(T=row.stockout_time).objective * row.stockout_time
    late = in_example(integral((Pc + row.s * (row.cycle_time - t)) * R, td, t1))
    backlog = late.subs(t1, row.cycle_time) - late.subs(t1, row.stockout_time)
    assert np.isclose(float(stocked + backlog) / row.cycle_time, row.objective)

saved = 1 - extended["objective"] / best.objective
answer = {
    "Shortage cost $s$": extended["s"],
    "Stock lasts until": extended["stockout_time"],
    "Cycle": extended["cycle_time"],
    "Units spoiled": extended["deteriorated"],
    "Cost $TC$": extended["objective"],
    "Saving, %": 100 * saved,
}
report.table(pd.DataFrame(answer), digits=dict.fromkeys(list(answer)[1:], 2))
report.say(f"""
    With no shortages the best cycle is {best.cycle_time:.2f}, and {best.deteriorated:.2f} units
    spoil. A backlog lets the cycle grow while the stock runs out *sooner*, just after the fresh
    period. So it does the work of preservation: with cheap waiting, almost nothing spoils. It saves
    up to {saved.max():.1%} here, where the example's preservation saves
    {1 - best.objective / model.solve(m=0).objective:.2%}.
""")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A floor under the cost
#
# Without solving (1) or (2), show that every policy has
#
# $$
# TC \ge \frac{A}{t_1} + P_c\left(a + \frac{bt_1}{2} + \frac{ct_1^2}{3}\right).
# $$
#
# Evaluate this floor at the printed cycle. How much of the exact cost does it account for?

# %% [markdown]
# #### Solution

# %% [markdown]
# With no shortages, every unit demanded must be bought, so
#
# $$
# Q \ge at_1 + \frac{bt_1^2}{2} + \frac{ct_1^3}{3}.
# $$
#
# The costs of holding and spoilage are not negative. Put these bounds into (11).

# %%
floor = float(in_example((A + Pc * integral(R, 0, t1)) / t1).subs(t1, printed["t1"]))
assert printed["TC"] < floor < followed.objective
report.say(f"""
    The floor is **{floor:.2f}**, which is {floor / followed.objective:.0%} of the exact cost at
    that cycle, and {floor / printed["TC"]:.1f} times the printed one. A bound like this can
    check a result before any equation is solved.
""")

# %% [markdown]
# ### Exercise 2 (pencil): A better series
#
# Write the exact stock after $t_d$ as $\int_t^{t_1} R(u)\,e^{\tau(u - t)}\,du$, and expand the
# *one* exponential to first order. Show that the units that spoil are then
#
# $$
# \tau\int_{t_d}^{t_1} R(u)\,(u - t_d)\,du.
# $$
#
# Estimate the order at the printed cycle. Why is this series so much better than the paper's?

# %% [markdown]
# #### Solution

# %% [markdown]
# With $e^{\tau(u - t_d)} \approx 1 + \tau(u - t_d)$, the stock at $t_d$ is the demand still to come
# plus the integral above. What is not sold spoils. Add the demand of the whole cycle to get $Q$.

# %%
spoiled = float(in_example(tau * integral(R * (t - td), td, t1)).subs(t1, printed["t1"]))
assert np.isclose(demand + spoiled, followed.order_quantity, rtol=2e-3)
report.say(rf"""
    The estimate is ${demand:.2f} + {spoiled:.2f} = {demand + spoiled:.2f}$, against the exact
    {followed.order_quantity:.2f}. This series needs $\tau(t_1 - t_d) = {used[1] - used[0]:.2f}$
    to be small. The paper's needs $\tau t_1 = {used[1]:.2f}$ to be small: it expands
    $e^{{\tau u}}$ and $e^{{-\tau t}}$ separately, and loses the fact that they nearly cancel.
""")

# %% [markdown]
# ### Exercise 3 (computer): Where the paper's equations work
#
# Put $m = 0$ and hold the printed cycle. For $\theta$ = 0.01, 0.05, 0.25 and 1.25, compare the
# order by (6) with the exact one. Does the error shrink like $\theta^2$, as that of a first-order
# series should? *Hint:* `study.by_equations(t1=..., theta=..., m=0)["Q"]`.

# %% [markdown]
# #### Solution

# %%
rates = np.array([0.01, 0.05, 0.25, 1.25])
cases = [{"t1": printed["t1"], "theta": rate, "m": 0} for rate in rates]
by_6, true = (
    np.array([outcome.values["Q"] for outcome in study.recompute(cases, by=route)])
    for route in ("equations", "exact")
)
stray = inputs["c"] * rates * inputs["td"] ** 5 / 4
scaled = (by_6 - stray - true) / rates**2
assert np.ptp(scaled) < 0.1 * abs(scaled[0])

errors = {r"$\theta$": rates, "Error of (6)": by_6 - true, "Stray term": stray}
report.table(pd.DataFrame({**errors, r"The rest, over $\theta^2$": scaled}), digits=4)

# %% [markdown]
# Not quite. At the smallest rate the error is mostly the stray term $c\theta t_d^5/4$, which is of
# first order. Take that away, and the rest is a steady multiple of $\theta^2$. Watching how an
# error shrinks is a good way to tell a slip from a truncation.

# %% [markdown]
# ### Exercise 4 (computer): Put a price on preservation
#
# *Open-ended.* Let a spending of $\xi$ per unit time give $m(\xi) = \theta\,(1 - e^{-\gamma\xi})$.
# Choose an efficiency $\gamma$, and find the best spending and cycle together. Is preservation
# worth more for goods that keep until $t_d = 1$, or for goods that spoil from the start? *Hint:*
# give `model.replace` a new `deterioration`, `other_cost="xi*T"` and `decide={"xi": (0, 100)}`.

# %% [markdown]
# #### Solution

# %% [markdown]
# We take $\gamma = 0.05$, and compare the best spending with none.

# %%
priced = model.replace(
    deterioration="theta*exp(-0.05*xi)", other_cost="xi*T", decide={"xi": (0, 100)}
)
chosen = priced.sweep(td=[0, 1])
saving = model.sweep(td=[0, 1], m=[0])["objective"] - chosen["objective"]
assert saving[0] > chosen["xi"][0] > 0 and np.isclose(saving[1], 0, atol=1e-6)

answer = {"$t_d$": [0, 1], r"Best $\xi$": chosen["xi"], "Best $t_1$": chosen["cycle_time"]}
report.table(pd.DataFrame({**answer, "Net saving": saving.abs()}), digits=2)

# %% [markdown]
# Goods that spoil from the start repay a good deal of spending. Goods that keep for most of the
# cycle repay none at this efficiency: ordering a little sooner is the cheaper way to preserve them.
