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
# # Inflation and shortages
#
# A replication of [Tripathi (2015)](../book/references.md#tripathi2015), *Economic Order Quantity
# for Deteriorating Items with Non Decreasing Demand and Shortages Under Inflation and Time
# Discounting*. It needs the chapters on [shortages](../book/theory/shortages.ipynb) and
# [money over time](../book/theory/discounting.ipynb).
#
# ## Verdict

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp
from scipy.optimize import linprog

from invlib import papers, report, style
from invlib.papers.inflation_shortages import equations as paper
from invlib.papers.inflation_shortages import mends, readings

report.use_style()
study = papers.load("inflation-shortages")
audit = study.check()

model, inputs = study.model, dict(study.model.parameters)
printed = {n.name: float(n.printed.value) for n in audit.numbers.select(where="Section 5")}
followed = model.solve(**study.decisions({"m": printed["m"], "k": printed["k"]}))
best = model.solve()
report.verdicts(audit)

# %%
report.say(f"""
    The paper's policy earns far more than the paper reports. It has {printed["m"]:.0f} cycles,
    where {best.cycles} are best at the ordering cost that we guessed.
    The tables follow almost digit for digit from the last three equations, as we read them, but
    those equations do not follow from the model: there are several slips in the algebra, and a
    series is used far outside its range. One slip leads the paper to conclude that faster
    deterioration raises profit.
""")

# %% [markdown]
# > **What is ours.** Our copy garbles the equations, so each is as we read it, and our readings of
# > (19) to (21) are *fitted* to its fragments and to the tables. The price, the ordering cost and
# > the shortage cost are inferred from the tables too, and every exact profit rests on them.
# > [What our copy lacks](#what-our-copy-lacks) shows the fit. Anyone can
# > [contest a finding](../book/reply.md).

# %% [markdown]
# ## The model
#
# A dealer plans $H$ years ahead, in $m$ equal cycles of length $T = H/m$. Each order is of $Q$
# units. Stock lasts for a share $k$ of the cycle, until $T_1 = kT$, while some of it deteriorates.
# Customers who come later wait for the next delivery, and one extra order at $H$ serves the last of
# them. Money at time $t$ is worth $e^{-rt}$ today, where $r$ is the discount rate less inflation.
# Which $m$ and $k$ give the greatest present value of profit, $TP$?

# %% tags=["hide-input"]
symbols = {
    "a": ("$a$", "demand at the start of a cycle, units a year"),
    "b": ("$b$", "yearly growth of demand, which is $a + bt$"),
    "theta": (r"$\theta$", "share of the stock that deteriorates, a year"),
    "H": ("$H$", "planning horizon, years"),
    "r": ("$r$", "discount rate net of inflation, a year"),
    "c": ("$c$", "purchase cost of a unit"),
    "h": ("$h$", "cost of holding a unit for a year"),
    "s": ("$s$", "cost of owing a unit for a year (inferred: our copy has 230)"),
    "p": ("$p$", "selling price (inferred)"),
    "A": ("$A$", "cost of placing an order (inferred)"),
}
rows = [(*symbols[name], inputs[name]) for name in symbols]
report.table(pd.DataFrame(rows, columns=["Symbol", "Meaning", "Example"]))

# %% tags=["hide-input"]
times, stock = followed.stock_curve()
fig, ax = plt.subplots()
ax.plot(times, stock, color=style.INK)
ax.fill_between(times, stock.clip(min=0), color=style.SKY, alpha=0.4, label="in stock")
ax.fill_between(times, stock.clip(max=0), color=style.YELLOW, alpha=0.4, label="owed")
marks = {"$Q_1$": (0, stock[0]), "$T_1$": (followed.stockout_time, 0), "$T$": (times[-1], 0)}
for label, point in (marks | {"$-Q_2$": (times[-1], stock[-1])}).items():
    ax.annotate(label, point, xytext=(3, 3), textcoords="offset points")
ax.set(xlabel="time $t$, years", ylabel="stock $I(t)$, units")
ax.margins(0.08)
ax.legend()
report.show(
    "One cycle of the printed policy. Stock falls from Q1 to zero at T1, about a third of the "
    "way through, and a backlog then grows to Q2 at T."
)

# %% [markdown] tags=["fold"]
# ## Derivation
#
# We derive each step again, and SymPy compares it with the paper's. The stock, sales, purchases and
# order quantity hold. The holding cost (9) and the shortage cost (10) do not, and (4) and (15) each
# have a small slip. The series (19) and (20), as we read them, add slips of their own.

# %% [markdown]
# Equation numbers are the paper's. The module `paper` holds its printed equations as functions,
# and with `exp=sp.exp` they return SymPy expressions. Each check subtracts our derivation from the
# paper's line, as we read it, so $0$ means that the line is right, and anything else is the slip
# itself. Where our copy was hard to read, the derivation guided us, so a $0$ is in part our doing.

# %%
t, T1, T, m, k = sp.symbols("t T_1 T m k", positive=True)
a, b, theta, H, r, c, h, s, p, A = sp.symbols("a b theta H r c h s p A", positive=True)


def check(label: str, difference: sp.Expr) -> None:
    """Show a difference in its simplest form."""
    report.equation(label, sp.factor(sp.expand(difference)))


def present_value(rate: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """The integral of rate × exp(−rt), taken term by term."""
    terms = sp.Add.make_args(sp.expand(rate * sp.exp(-r * t)))
    pairs = (term.as_independent(t) for term in terms)
    return sum(factor * sp.integrate(sp.powsimp(rest), (t, start, end)) for factor, rest in pairs)


# %% [markdown]
# ### Stock and backlog
#
# Demand and deterioration empty the store by $T_1$. After that, demand builds a backlog, which
# we count as negative stock:
#
# $$
# \frac{dI}{dt} + \theta I = -(a + bt), \quad 0 \le t \le T_1, \tag{1}
# $$
#
# $$
# \frac{dI}{dt} = -(a + bt), \quad T_1 \le t \le T. \tag{2}
# $$
#
# With $I(T_1) = 0$, and writing $u = a - b/\theta$ and $D = a + b(T + T_1)/2$, the paper's
# solutions are
#
# $$
# I(t) = \frac{u}{\theta}\left(e^{\theta(T_1 - t)} - 1\right)
#   + \frac{b}{\theta}\left(T_1 e^{\theta(T_1 - t)} - t\right), \tag{3}
# $$
#
# $$
# I(t) = -(t - T_1)\,D. \tag{4}
# $$

# %%
in_stock = paper.eq_3(t, T1, a, b, theta, exp=sp.exp)
assert sp.expand(in_stock.subs(t, T1)) == 0
check(r"I' + \theta I + a + bt", in_stock.diff(t) + theta * in_stock + a + b * t)

owed = sp.integrate(a + b * t, (t, T1, t))
owed_as_printed = -paper.eq_4(t, T1, T, a, b)
check(r"(4) - \text{solution of (2)}", owed - owed_as_printed)

# %% [markdown]
# Equation (3) is right. Equation (4) [has $T$ in $D$ where $t$ belongs](#finding-backlog-level),
# but the difference vanishes at $t = T$. So the greatest stock $Q_1 = I(0)$ and the greatest
# backlog $Q_2 = (T - T_1)D$, equations (5) and (6), are both right, and so is the order
# $Q = Q_1 + Q_2$ of (13) and (14). Our copy could have turned a $t$ into a $T$, but the paper's
# shortage cost (10) also treats $D$ as a constant.
#
# ### Sales and purchases
#
# A sale is counted when the customer arrives. Stock is bought at $0$, and the backlog at $T$. An
# order costs $OC = A$, which is equation (8).
#
# $$
# \begin{aligned}
# SR &= p\int_0^T (a + bt)e^{-rt}\,dt \\
#    &= \frac{p}{r}\left[\left(a + \frac{b}{r}\right)\left(1 - e^{-rT}\right) - bTe^{-rT}\right],
# \end{aligned} \tag{7}
# $$
#
# $$
# MC = cQ_1 + ce^{-rT}Q_2. \tag{11}
# $$

# %%
Q1, Q2 = in_stock.subs(t, 0), owed.subs(t, T)
SR = paper.eq_7(T, a, b, r, p, exp=sp.exp)
MC = paper.eq_11(T1, T, a, b, theta, r, c, exp=sp.exp)

check("(7) - SR", SR - p * present_value(a + b * t, 0, T))
check("(11) - MC", MC - c * (Q1 + sp.exp(-r * T) * Q2))

# %% [markdown]
# ### Holding cost
#
# The paper sets up $HC = h\int_0^{T_1} I(t)e^{-rt}\,dt$, and gives it as
#
# $$
# \begin{aligned}
# \frac{h}{\theta}\bigg[&(u + bT_1)\frac{e^{\theta T_1} - e^{-rT_1}}{\theta + r} \\
#   &+ \frac{b}{r}\left(T_1e^{-rT_1} + \frac{e^{-rT_1} - 1}{r}\right)\bigg].
# \end{aligned} \tag{9}
# $$

# %%
HC = paper.eq_9(T1, a, b, theta, r, h, exp=sp.exp)
check("(9) - HC", HC - h * present_value(in_stock, 0, T1))

# %% [markdown]
# The difference is the integral of the constant $-u/\theta$ in (3), which
# [(9) lacks](#finding-holding-term). Our copy could have lost a term, but (16), (17) and the
# tables lack it too. It grows as $\theta$ shrinks, which will matter later.
#
# ### Shortage cost
#
# The paper sets up $SC = -s\int_{T_1}^T I(t)e^{-rt}\,dt$, and gives it as
#
# $$
# \frac{sD}{r}\left[T - T_1 + \frac{e^{-rT} - e^{-rT_1}}{r}\right]. \tag{10}
# $$
#
# To keep the two slips apart, we integrate the paper's own (4).

# %%
SC = paper.eq_10(T1, T, a, b, r, s, exp=sp.exp)
D = a + b * (T + T1) / 2
integral = sp.expand(sp.cancel(present_value(owed_as_printed, T1, T) / D))
report.equation(r"\frac{SC}{sD}", integral)
report.equation(r"\frac{(10)}{sD}", sp.expand(sp.cancel(SC / (s * D))))

# %% [markdown]
# The terms over $r^2$ have the opposite sign, and so do the terms over $r$, which have also lost
# their discount. The slip is easiest to see as $r \to 0$. The backlog is then a triangle of area
# $D(T - T_1)^2/2$, but (10) [gives something else](#finding-shortage-integral):

# %%
undiscounted = paper.eq_10(T1, T, a, b, r, s, exp=mends.series)
check(r"\lim_{r \to 0} \frac{(10)}{sD}", sp.cancel(undiscounted / (s * D)))

# %% [markdown]
# ### The whole horizon
#
# The first cycle earns $TP_1 = SR - OC - HC - SC - MC$, equation (12). Each later cycle repeats
# it, discounted by a further $e^{-rT}$, so the cycles sum as a geometric series. Then comes the
# last order:
#
# $$
# TP = TP_1\,\frac{1 - e^{-rH}}{1 - e^{-rT}} + Ae^{-rH}. \tag{15}
# $$
#
# That order is a cost, so [its sign should be minus](#finding-last-order). Equation (16) writes
# (15) out with the sum as a common factor, which leaves the ordering cost as
# $A\,[1 - (1 - e^{-rT})/(e^{rH} - 1)]$. Equation (17) sets the derivative in $k$ to zero:
#
# $$
# \frac{d}{dT_1}(HC + SC + MC) = 0. \tag{17}
# $$

# %%
cycles = (1 - sp.exp(-r * H)) / (1 - sp.exp(-r * T))
orders = 1 - (1 - sp.exp(-r * T)) / (sp.exp(r * H) - 1)
in_15 = paper.eq_15(-A, T, H, r, A, exp=sp.exp)
check(r"\text{terms in } A \text{ of } (16) - (15)", -cycles * A * orders - in_15)

condition = paper.eq_17(T1, T, a, b, theta, r, h, c, s, exp=sp.exp)
check(r"(17) - \frac{d}{dT_1}[(9) + (10) + (11)]", condition - (HC + SC + MC).diff(T1))

# %% [markdown]
# Both steps are right, given what came before.
#
# ### The series
#
# To solve (17), the paper replaces every $e^z$ by $1 + z + z^2/2$. Its numbers come from three
# results of this step. **These three are our fitted readings.** The share $k$ is the root of
#
# $$
# \begin{aligned}
# 0 = {}& \frac{h}{\theta}\Big[u + (a + bT_1)(\theta - r)T_1 + \frac{brT_1}{\theta} \\
#   &\quad + (u + bT_1)(\theta^2 - \theta r + r^2)\frac{T_1^2}{2} \\
#   &\quad + \frac{bT_1^2}{2}\Big(\theta + r - \frac{r^2}{m}\Big)\Big] \\
#   &+ sT\Big[\frac{bT(1 - k^2)}{4} - kD\Big(1 - \frac{rT_1}{2}\Big)\Big] \\
#   &+ \frac{c}{m}(\theta k + r)(a + bT_1)\Big[1 + (\theta k - r)\frac{k^2T}{2}\Big].
# \end{aligned} \tag{19}
# $$
#
# Profit is
#
# $$
# \begin{aligned}
# TP = {}& m\,\frac{1 - rH/2}{1 - rT/2}\,\bigg\{
#     pT\Big[a\Big(1 - \frac{rT}{2}\Big) + \frac{bT}{2}(1 - rT)\Big] \\
#   &- A\,\frac{1 - 1/m + rH(1 + 1/m^2)/2}{1 + r/2} \\
#   &- \frac{hT_1}{\theta}\Big[(u + bT_1)\Big(1 + \frac{(\theta - r)T_1}{2}\Big)
#     - \frac{bT_1}{2}(1 - rT_1)\Big] \\
#   &- cT_1\Big[a\Big(1 + \frac{\theta T_1}{2}\Big) + \frac{bT_1}{2}(1 + \theta T_1)\Big] \\
#   &- cTD\Big(1 - rT + \frac{r^2T^2}{2}\Big) - \frac{sT^2D}{2}(1 - k^2)\bigg\},
# \end{aligned} \tag{20}
# $$
#
# where the divisor $1 + r/2$ is [our guess](#the-price-and-the-ordering-cost). The order is
#
# $$
# Q = T\Big[a\Big(1 + \frac{\theta k^2T}{2}\Big) + \frac{bT}{2}(1 + \theta k^3T)\Big]. \tag{21}
# $$
#
# We make the same replacement in the earlier equations, and compare the terms in each cost. First
# (19) against the series of (17):

# %%
series = mends.series
reading = paper.eq_19(k, m, m * T, a, b, theta, r, h, c, s)
derived = paper.eq_17(k * T, T, a, b, theta, r, h, c, s, exp=series)

for cost in (s, h):
    check(rf"\text{{difference in }} {cost}", (reading - derived).diff(cost))

ratio = sp.factor(reading.diff(c) / derived.diff(c))
report.equation(r"\text{ratio in } c", ratio)

# %% [markdown]
# The terms in $s$ agree, and those in $h$ differ only by $r^2/m$ in place of $r^2T_1$, which is
# tiny. The ratio in $c$ is close to $1/(mT) = 1/H$: the term has $1/m$
# [where the series has $H/m$](#finding-condition-series), and a stray $k^2$. Now the terms inside
# the braces of (20), and then (21):

# %%
by_series = {
    p: paper.eq_7(T, a, b, r, p, series),
    h: -paper.eq_9(k * T, a, b, theta, r, h, series),
    s: -paper.eq_10(k * T, T, a, b, r, s, series),
    c: -paper.eq_11(k * T, T, a, b, theta, r, c, series),
    A: -A * orders.subs(H, m * T).replace(sp.exp, series),
}
braces = paper.eq_20(k, m, m * T, a, b, theta, r, h, c, s, p, A)
braces /= m * (1 - r * m * T / 2) / (1 - r * T / 2)

# %%
for cost in (p, h, s, c):
    check(rf"\text{{difference in }} {cost}", (braces - by_series[cost]).diff(cost))
report.equation(r"\text{ratio in } A", sp.factor(braces.diff(A) / by_series[A].diff(A)))

lot = paper.eq_3(0, k * T, a, b, theta, series) + Q2.subs(T1, k * T)
check(r"(21) - (Q_1 + Q_2)", paper.eq_21(k, T, a, b, theta) - lot)

# %% [markdown]
# Sales, holding and shortage are faithful series: the odd-looking $1 - k^2$ comes straight from
# (10). The difference in $c$ is $-kTDe^{-rT}$ in series form, because the backlog is
# [bought without its factor $1 - k$](#finding-backlog-bought). The ratio in $A$ is
# $(1 + rH/2)/(1 + r/2)$. That comes from our guess at the divisor, and we do not count it as a
# slip of the paper's.

# %% [markdown] tags=["fold"]
# ## What our copy lacks
#
# We never saw the printed pages. Our copy was extracted from the PDF by machine, and has no title,
# no usable figures, and gaps in the text. We took the title from the journal's web page. This
# section shows what we fitted, and how well.

# %% [markdown]
# All its equations are garbled. Up to (17) the fragments confirm one another, since (16) repeats
# (7) to (11) and (17) is its derivative. Equation (18), the second derivative, is too garbled to
# use, so we test (16) itself. For (19) to (21) we chose readings that agree with the legible
# fragments and with the tables. That agreement is thus partly our own doing, though
# the numbers far outnumber our choices. Neither power of $k$ in (21) is legible: we took both from
# the derivation, and the tables agree.
#
# In Table 2 we put back some lost decimal points, and took the last block, which has lost its
# heading, to be that of $s$, as the caption says.

# %%
report.finding(audit, "garbled-equations")
report.finding(audit, "shortage-cost-input")

# %% [markdown]
# ### The price and the ordering cost
#
# The example in our copy gives no price and no ordering cost. We cannot tell whether the paper
# omits them or our copy lost them. Neither enters (19) or (21), so $k$ and $Q$ test those readings
# without them. Equation (20) is linear in both. Each printed $TP$ thus confines $(p, A)$ to a
# strip, and linear programming finds what all the strips allow.

# %%
slopes, target = readings.linear_system(readings.table_rows(study, audit.numbers))
strips = {"A_ub": np.vstack([slopes, -slopes]), "b_ub": np.r_[target, -target] + 0.5}
lowest, highest = linprog([0, 1], **strips).x, linprog([0, -1], **strips).x
prices = linprog([1, 0], **strips).x[0], linprog([-1, 0], **strips).x[0]

ratio = (1 + inputs["r"] * inputs["H"] / 2) / (1 + inputs["r"] / 2)
other_A = round(ratio * inputs["A"])
report.say(f"""
    We leave out the one row that [seems to have lost a digit](#finding-dropped-digit). Two unknowns
    then fit all {len(target)} values of $TP$ to the last digit, provided that $p$ is
    between {prices[0]:.5f} and {prices[1]:.5f}, and $A$ between {lowest[1]:.2f} and
    {highest[1]:.2f}.

    The ordering cost is less sure than this makes it look. Our copy does not show what (20)
    divides it by, and no table moves $r$ or $H$, so the tables fix only the quotient. **The
    divisor $1 + r/2$ is a guess**, and our only ground for it is that it makes $A$ a round number.
    The derivation gives $1 + rH/2$, which fits every table just as well, with $A$ between
    {ratio * lowest[1]:.2f} and {ratio * highest[1]:.2f}. That range holds a whole number too. We
    use {inputs["A"]:g}, and also give [the exact optimum](#the-exact-model) for {other_A}.
""")

# %%
report.finding(audit, "missing-price")
report.finding(audit, "missing-ordering-cost")

# %% [markdown]
# ## The numerical example
#
# For each $m$ the paper solves (19) for $k$, and it keeps the $m$ with the greatest (20). Below,
# each printed value stands beside that recomputation and beside the exact optimum. Profit is
# printed to six significant digits and padded with zeros, so we judge it on those six.

# %%
report.side_by_side(audit, "Section 5")

# %% [markdown] tags=["fold"]
# ## The sensitivity tables
#
# Table 1 varies the number of cycles, and Table 2 five of the inputs. Nearly every entry follows
# from our fitted readings. No $k$, $Q$ or $TP$ in them is exact.

# %% tags=["hide-input"]
assert not any(n.by_exact.holds for n in audit.numbers.select(name=("k", "Q", "TP")))

# %% [markdown]
# ### Table 1: the number of cycles
#
# Here $m$ is given, and the exact model chooses the best $k$ for it.

# %%
report.side_by_side(audit, "Table 1")

# %% [markdown]
# ### Table 2: five inputs
#
# The paper holds $m$ at its own optimum and moves one input at a time. So does the exact model.

# %%
report.side_by_side(audit, "Table 2")

# %% [markdown]
# ## The paper's figures
#
# Our copy keeps little but their captions, so we can test only what the text says of them.
# Figure 1 shows stock against time. We draw it for the printed policy and for the exact optimum.

# %% tags=["hide-input"]
policies = {"printed policy": (followed, style.PRINTED), "exact optimum": (best, style.EXACT)}
fig, axes = plt.subplots(2, 1, figsize=(6.5, 4.4), sharex=True, sharey=True)
for ax, (name, (policy, colour)) in zip(axes, policies.items(), strict=True):
    times, stock = policy.stock_curve(41)
    starts = policy.cycle_time * np.arange(policy.cycles)
    path = np.append(starts[:, None] + times, inputs["H"]), np.append([stock] * len(starts), 0)
    ax.plot(*path, color=colour, linewidth=1.3)
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    ax.set(ylabel="stock $I(t)$", title=f"{name}: {policy.cycles} cycles")
axes[1].set(xlabel="time, years")
report.show(
    "Two saw-tooth curves of stock over the horizon. The printed policy has a few large teeth, "
    "mostly below zero. The exact optimum has many small ones, evenly above and below zero."
)

# %% [markdown]
# Figure 2 shows profit against $m$. The printed points lie on our fitted (19) and (20). The exact
# curve is far higher, and peaks beyond the end of Table 1.

# %% tags=["hide-input"]
table1 = audit.numbers.select(where="Table 1", name="TP")
counts = [number.inputs["m"] for number in table1]
exact = model.sweep(cycles=range(2, 61))

fig, (left, right) = plt.subplots(1, 2, figsize=(7, 3.3))
left.plot(counts, [n.by_equations.value / 1000 for n in table1], color=style.EQUATIONS)
left.plot(counts, [float(n.printed.value) / 1000 for n in table1], ".", color=style.PRINTED)
left.legend(["fitted (19) and (20)", "Table 1"], loc="lower right")
left.set(
    xlabel="cycles $m$", ylabel="profit $TP$, thousands", title="the paper", xticks=counts[::3]
)
right.plot(exact["cycles"], exact["objective"] / 1000, color=style.EXACT)
right.plot(best.cycles, best.objective / 1000, "o", color=style.EXACT)
right.annotate(
    "optimum",
    (best.cycles, best.objective / 1000),
    (0, -16),
    textcoords="offset points",
    ha="center",
)
right.set(xlabel="cycles $m$", title="the exact model")
report.show(
    "Profit against the number of cycles. The paper's curve passes through its table and peaks "
    "early. The exact curve rises steeply, then stays almost flat around a much later peak."
)

# %% [markdown]
# ## Claims in words
#
# We test each claim against the paper's own numbers and against the exact model. The first two
# concern the example; the rest, from Sections 6 and 7, are followed through the rows of Table 2,
# with $m$ held as it is there.

# %% tags=["hide-input"]
shares = np.linspace(0, 1, 1001)
as_in_16 = mends.through("cycle-series")
rows = [
    (
        "$TP$ is concave in $k$",
        *(
            bool((np.diff(mends.profit(printed["m"], shares, inputs, mended), 2) < 0).all())
            for mended in (as_in_16, mends.MENDS)
        ),
        "concavity",
    ),
    (
        f"$TP$ peaks at $m = {printed['m']:.0f}$",
        max(table1, key=lambda n: n.printed.value).inputs["m"] == printed["m"],
        best.cycles == printed["m"],
        "backlog-bought",
    ),
]
directions = [
    ("Q", "rises", "b", None),
    ("TP", "rises", "b", None),
    ("Q", "falls", "theta", "order-directions"),
    ("TP", "rises", "theta", "deterioration-pays"),
    ("Q", "rises", "h", "order-directions"),
    ("TP", "falls", "h", None),
    ("Q", "rises", "c", "order-directions"),
    ("TP", "falls", "c", None),
    ("Q", "rises", "s", "shortage-cost-claim"),
    ("TP", "falls", "s", "shortage-cost-claim"),
]
for result, said, name, finding in directions:
    cells = [n for n in audit.numbers.select("Table 2", result) if name in n.inputs]
    cells.append(audit.numbers.one("Table 1", result, m=printed["m"]))
    cells.sort(key=lambda n, name=name: n.inputs.get(name, inputs[name]))
    moves = np.diff([(float(n.printed.value), n.by_exact.value) for n in cells], axis=0)
    holds = (moves > 0 if said == "rises" else moves < 0).all(axis=0).tolist()
    rows.append((f"${result}$ {said} as {symbols[name][0]} rises", *holds, finding))

# A claim has a finding if and only if it fails somewhere.
assert all((own and exact) == (finding is None) for _, own, exact, finding in rows)
assert {x.id for x in audit.findings if x.kind == "claim"} <= {row[-1] for row in rows}
links = [x and f"[{audit.finding(x).severity}](#finding-{x})" for *_, x in rows]
columns = ["Claim", "By the paper's numbers", "In the exact model", "Finding"]
report.table(pd.DataFrame(rows, columns=columns).assign(Finding=links))

dearest = audit.numbers.one("Table 2", "TP", c=100)
report.say(f"""
    We take two more as matters of wording, with no finding. Section 6 once calls the fall of
    profit with $c$ slight; doubling $c$ takes
    {1 - float(dearest.printed.value) / printed["TP"]:.0%} off the printed profit. Section 7 speaks
    of a solution in closed form; our (19) is a polynomial of degree {sp.degree(reading, k)} in $k$,
    which we solve numerically.
""")

# %% [markdown]
# ## Findings
#
# Several slips combine, so we mend them one at a time, from the printed profit to the exact one. We
# hold the printed policy fixed until nothing is left to mend, and only then choose $k$ and $m$
# again. The size of a step depends on the order of the mends.

# %% tags=["hide-input"]
steps = []
for name, label in {None: "By (20), as we read it", **mends.MENDS}.items():
    mended = mends.through(name) if name else ()
    value = mends.profit(printed["m"], printed["k"], inputs, mended)
    steps.append((label, value, mends.best_share(printed["m"], inputs, mended)))

assert np.isclose(steps[0][1], study.by_equations(m=printed["m"], k=printed["k"])["TP"], rtol=1e-10)
assert np.isclose(steps[-1][1], followed.objective, rtol=1e-9)

best_share = model.solve(cycles=followed.cycles)
chosen = {"Choose the best $k$": best_share, f"Choose the best $m$, {best.cycles}": best}
for label, policy in chosen.items():
    steps.append((label, policy.objective, policy.stockout_time / policy.cycle_time))

ladder = pd.DataFrame(steps, columns=["Step", "$TP$", "Best $k$"])
ladder.insert(2, "Change", ladder["$TP$"].diff())

totals, changes = ladder["$TP$"] / 1000, ladder["Change"][1:]
names = [*ladder["Step"], "Exact optimum"]
fig, ax = plt.subplots(figsize=(7, 4.4))
bars = ax.barh(
    names,
    [totals[0], *changes / 1000, totals.iloc[-1]],
    left=[0, *totals[:-1], 0],
    color=[style.PRINTED, *[style.GREY] * len(changes), style.EXACT],
    edgecolor=[style.PRINTED, *[style.GREY] * len(changes), style.EXACT],
)
amounts = [f"{steps[0][1]:,.0f}", *(f"{x:+,.0f}" for x in changes), f"{best.objective:,.0f}"]
ax.bar_label(bars, [text.replace("-", "−") for text in amounts], padding=3, fontsize=10)
ax.invert_yaxis()
ax.grid(False, axis="y")
ax.set(xlabel="profit $TP$, thousands", xlim=(0, 1.22 * totals.max()))
report.show(
    "A waterfall from the printed profit to the exact optimum. Dropping the series over the "
    "horizon is by far the largest step, followed by the shortage cost and the backlog's purchase."
)

# %% [markdown]
# ### Major findings
#
# Here each slip in the profit is measured alone, by putting it into a profit that is otherwise
# exact. Its effect is the larger of what it does to that profit and to the best $k$.

# %%
report.findings(audit, "major")

# %% [markdown] tags=["fold"]
# ### How they arise
#
# The steps of the figure above as a table, and then each cause in turn.

# %%
report.table(ladder, digits={"$TP$": 0, "Change": 0, "Best $k$": 3})

# %% [markdown]
# The last column gives the $k$ that each version of the profit would itself prefer. With nothing
# mended we have (20). With everything mended we have the value that the general solver finds by
# numerical integration, so the list is complete.
#
# #### The series fails over the horizon
#
# A series in $z$ is good while $z$ is small. Within one of the example's cycles it is. But the
# sum over cycles contains $e^{-rH}$, and the horizon is long.

# %% tags=["hide-input"]
z, used = np.linspace(0, 2.2, 111), inputs["r"] * inputs["H"]
fig, ax = plt.subplots(figsize=(6, 3.2))
ax.plot(z, 1 - np.exp(-z), color=style.EXACT, label="exact")
ax.plot(z, 1 - series(-z), "--", color=style.PRINTED, label="the series")
for label, place in {"$rT$": used / printed["m"], "$rH$": used}.items():
    ax.axvline(place, color=style.GREY, linestyle=":", linewidth=1.2)
    ax.annotate(label, (place, -0.15), xytext=(4, 0), textcoords="offset points")
ax.set(xlabel="$z$", ylabel="$1 - e^{-z}$")
ax.legend(loc="upper left", bbox_to_anchor=(0.1, 1))
report.show(
    "One minus exp of minus z, and its series. They agree at rT. At rH the series has turned "
    "downwards, and gives about half the true value."
)

# %% [markdown]
# [This](#finding-horizon-series) scales every profit of Table 2 by almost the same factor, and
# does not move $k$. The next slip does.
#
# #### The shortage cost turns the maximum into a minimum
#
# The true cost of a shortage goes as $(1 - k)^2$. It is small for a short shortage and grows ever
# faster, which is what makes some middle $k$ best. Equation (10) goes as $1 - k^2$, which bends
# the other way.

# %% tags=["hide-input"]
versions = [
    ("cycle-series", "(16), as printed", style.PRINTED, "--"),
    ("holding-term", "with (9) mended", style.EQUATIONS, "-."),
    ("shortage-integral", "with (9) and (10) mended", style.EXACT, "-"),
]
fig, ax = plt.subplots()
for mend, label, colour, dashes in versions:
    values = mends.profit(printed["m"], shares, inputs, mends.through(mend)) / 1000
    ax.plot(shares, values, dashes, color=colour, label=label)
ax.axvline(printed["k"], color=style.GREY, linestyle=":", linewidth=1.2, label="printed $k$")
ax.set(xlabel="share of the cycle in stock, $k$", ylabel="profit $TP$, thousands", ylim=(389, 454))
ax.legend(loc="lower center", ncols=2)
report.show(
    "Profit against k at the printed m. The paper's equation (16) bends upwards, and still does "
    "with the holding cost mended. Mending the shortage cost turns it into a hill."
)

# %% tags=["hide-input"]
grid = np.array(counts)[:, None]
convex = (np.diff(mends.profit(grid, shares[::50], inputs), 2) > 0).all(axis=1)
concave = (np.diff(mends.profit(grid, shares[::50], inputs, mends.MENDS), 2) < 0).all(axis=1)
report.say(f"""
    Equation (20) is convex in $k$ for {convex.sum()} of the {len(counts)} values of $m$ in Table 1,
    and the mended profit is concave for {concave.sum()}. So at these inputs the claim of concavity
    is true of the model, and false of the paper's equations as we read them. Equation (19) inherits
    the wrong curvature, which is why $k$ in Table 2 rises with the cost of holding and falls with
    the cost of shortage: a minimum moves the opposite way to a maximum.
""")

# %% [markdown]
# #### Stock is paid for twice
#
# Equation (11) buys the backlog, $(1 - k)TD$ units, at the end of the cycle. As we read it, (20)
# buys $TD$ units then, about a whole cycle's demand, on top of the stock bought at the start.

# %%
table_k = np.array([n.by_equations.value for n in audit.numbers.select("Table 1", "k")])
bought_once = mends.profit(np.array(counts), table_k, inputs, ["backlog-bought"])
assert (np.diff(bought_once) > 0).all()
report.say(f"""
    On our reading, this slip is also why Table 1 peaks at $m = {printed["m"]:.0f}$.
    Down the table $k$ grows from
    {table_k[0]:.2f} to {table_k[-1]:.2f}, so ever more units are paid for twice. With this one
    mend, profit rises in every row, to the table's end at $m = {counts[-1]:.0f}$.
""")

# %% [markdown]
# #### Deterioration seems to pay
#
# The term missing from (9) is roughly $haT_1/\theta$. Leaving it out adds a false cost that shrinks
# as $\theta$ grows. It acts twice: directly in (20), and through the $k$ that (19) gives. We put
# the term into both, leave every other slip alone, and recompute Table 2. Profit then falls with
# deterioration, if only slightly, since the other slips now leave very little in stock.

# %%
rows = []
for rate in (0.05, 0.1, 0.15, 0.2, 0.25, 0.3):
    before = study.by_equations(m=printed["m"], theta=rate)
    after = mends.holding_alone(printed["m"], inputs | {"theta": rate})
    rows.append((rate, before["k"], before["TP"], *after))

digits = {r"$\theta$": 2, "$k$": 3, "$TP$": 0, "$k$, mended": 3, "$TP$, mended": 0}
report.table(pd.DataFrame(rows, columns=list(digits)), digits=digits)

# %% [markdown]
# #### The printed share is neither a maximum nor a minimum
#
# As we read it, the purchase term of (19) is about $H$ times too small. The root that it gives is
# neither the minimum of (16) nor the maximum of the model, though it is nearer the second.

# %% [markdown]
# #### The order moves the wrong way
#
# The order grows with $k$, since stock that is held longer loses more. In Table 2, $k$ moves the
# wrong way with $h$, $c$ and $s$, for the reasons given above. With $\theta$ it rightly falls, but
# so steeply that fewer units are lost when deterioration is faster. All this is with $m$ held
# fixed, as the paper holds it. If $m$ is chosen afresh, faster deterioration calls for more
# cycles, and the exact order does shrink.

# %% [markdown] tags=["fold"]
# ### Minor findings and remarks
#
# Two small slips, two misprints and a sentence at odds with its table change little. The remarks
# are no errors; four more stand under [What our copy lacks](#what-our-copy-lacks).

# %%
report.findings(audit, "minor")

# %% [markdown]
# The odd $k$ at $s = 40$ is hardly the fault of our copy, because two other numbers follow from
# it. We cannot say the same of that cycle length, or of three last digits in Table 1.

# %%
report.finding(audit, "damaged-digits")

# %% [markdown]
# Last, $a + bt$ describes one cycle, and is no trend over the horizon.
# [The last exercise](#exercises) lets it run on.

# %%
report.finding(audit, "demand-restarts")

# %% [markdown]
# ## The exact model
#
# The general solver starts from the assumptions alone, and uses no series and no closed form. The
# last column tries the other ordering cost that the tables allow.

# %% tags=["hide-input"]
other = model.replace(A=other_A)
other_best = other.solve()
other_followed = other.solve(cycles=followed.cycles, stockout_time=followed.stockout_time)
loss = best.objective - followed.objective

policies = {"Printed policy": followed, "Exact optimum": best, f"With $A = {other_A}$": other_best}
columns = {
    name: {
        "cycles $m$": str(x.cycles),
        "share in stock $k$": f"{x.stockout_time / x.cycle_time:.6f}",
        "order $Q$": f"{x.order_quantity:.2f}",
        "greatest backlog $Q_2$": f"{x.max_backlog:.2f}",
        "profit $TP$": f"{x.objective:,.2f}",
    }
    for name, x in policies.items()
}
report.table(pd.DataFrame(columns))

# %%
report.say(f"""
    Following the printed policy loses {loss:,.0f}, or {loss / best.objective:.1%} of the best
    profit ({1 - other_followed.objective / other_best.objective:.1%} with the other $A$). The loss
    is small because profit is flat near its optimum, and most of it is a margin on sales that the
    policy hardly changes.

    Move the deterioration rate below. The printed policy is that of Table 2, recomputed for each
    rate and marked at its exact profit. The curve has the best $k$ for each number of cycles.
""")


# %% tags=["hide-input"]
def papers_policy(rate: float) -> dict[str, float]:
    """The decisions that (19) gives at this deterioration rate, with the printed m."""
    share = study.by_equations(m=printed["m"], theta=rate)["k"]
    return study.decisions({"m": printed["m"], "k": share})


rates = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3]
report.explorer(model, "theta", rates, printed=papers_policy, label="deterioration rate θ")

# %% [markdown]
# In Jupyter, `invlib.explore(model)` gives a live slider for every input.

# %% [markdown]
# ## The author's next step: Weibull deterioration
#
# The paper ends by proposing extensions, and the first is Weibull deterioration. We let stock of
# age $t$ spoil at the rate $\theta\beta t^{\beta - 1}$. The shape $\beta = 1$ is the paper's model,
# and the other shapes are ours. Each loses the same share of goods that are kept for a year.

# %%
weibull = model.replace(deterioration="theta*beta*t^(beta - 1)", parameters={"beta": 1})
shapes = weibull.sweep(beta=[1, 1.5, 2, 3])

# %% tags=["hide-input"]
unchanged = weibull.sweep(
    beta=shapes["beta"], cycles=[best.cycles], stockout_time=[best.stockout_time]
)
frame = {
    r"Shape $\beta$": shapes["beta"].astype(float),
    "Best $m$": shapes["cycles"].astype(int),
    "Best $k$": shapes["stockout_time"] / shapes["cycle_time"],
    "Profit $TP$": shapes["objective"],
    "Lost by ignoring the shape": shapes["objective"] - unchanged["objective"],
}
report.table(pd.DataFrame(frame), dict(zip(frame, (1, 0, 3, 0, 0), strict=True)))

assert np.isclose(shapes["objective"][0], best.objective)
assert frame["Best $m$"].is_monotonic_decreasing and frame["Best $k$"].is_monotonic_increasing
report.say(f"""
    Stock is kept for a few months at most, and goods that spoil mainly when old lose little in
    that time. So the dealer orders less often and keeps customers waiting less. The money at stake
    is small: the best policy for a constant rate loses at most
    {(1 - unchanged["objective"] / shapes["objective"]).max():.2%} of the profit here.
""")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): Catch the holding cost without integrating
#
# Stock never exceeds $Q_1$, and lasts for $T_1$. Use this to bound the holding cost of a cycle, and
# evaluate the bound for the example, taking $Q_1 \approx aT_1$. Compare it with the value of (9) in
# [the finding](#finding-holding-term). What does (9) do as $\theta \to 0$, if $b = 0$?

# %% [markdown]
# #### Solution

# %% [markdown]
# Discounting only lowers a cost, so $HC \le hQ_1T_1 \approx haT_1^2$. With $b = 0$, the bracket in
# (9) tends to $a(1 - e^{-rT_1})/r$, which is positive, and it is divided by $\theta$. So goods that
# never spoil would cost infinitely much to hold.

# %%
bound = inputs["h"] * inputs["a"] * printed["T1"] ** 2
as_printed, true = (
    mends.first_cycle(printed["m"], printed["k"], inputs, mended)["HC"]
    for mended in (as_in_16, mends.MENDS)
)
assert true < bound < as_printed
assert sp.limit(HC.subs({b: 0, a: 1, h: 1, r: 1, T1: 1}), theta, 0) == sp.oo
report.say(f"""
    The bound is {bound:.0f}. Equation (9) gives {as_printed:,.0f}, which is impossible. The true
    cost, {true:.0f}, is about half the bound, as the area of a triangle should be.
""")

# %% [markdown]
# ### Exercise 2 (pencil): A rule for the share in stock
#
# Take $b = 0$ and a short cycle. By weighing what it costs to serve the customer at $T_1$ from
# stock against making that customer wait, show that the best share is about
#
# $$
# k = \frac{s - cr}{s + h + c\theta}.
# $$
#
# Evaluate it for the example. Which way does it move with $h$ and $s$, and does Table 2 agree?

# %% [markdown]
# #### Solution

# %% [markdown]
# Serving one more unit from stock means holding it for $T_1$, at $hT_1$, and buying $\theta T_1$
# more to cover deterioration, at $c\theta T_1$. It also means paying for it at $0$ and not at $T$,
# which costs $crT$ in interest. It saves a wait of $T - T_1$, worth $s(T - T_1)$. At the optimum
# these balance:
#
# $$
# (h + c\theta)kT + crT = s(1 - k)T.
# $$
#
# Solving gives the rule. It falls with $h$ and rises with $s$. Table 2 does the opposite in both.

# %%
example = {sp.Symbol(name, positive=True): value for name, value in inputs.items()}
rule = float(((s - c * r) / (s + h + c * theta)).subs(example))
short = model.solve(b=0, cycles=1000)
assert np.isclose(short.stockout_time / short.cycle_time, rule, rtol=1e-3)
report.say(f"""
    The rule gives $k = {rule:.3f}$. The exact optimum has
    {best.stockout_time / best.cycle_time:.3f}, and the paper {printed["k"]:.3f}.
""")

# %% [markdown]
# ### Exercise 3 (computer): How long a horizon can the series bear?
#
# Keep the example's $r$ and its cycle length $T$, and let $m = H/T$ be any real number. Find the
# horizon at which the series understates the sum over cycles by 1%, and the horizon beyond which
# our reading of (20) reports a loss.

# %% [markdown]
# #### Solution

# %% [markdown]
# The series gives $(rH - r^2H^2/2)/(rT - r^2T^2/2)$ for the sum. It changes sign at $H = 2/r$,
# and so does the profit. For the first horizon we search a fine grid.

# %%
length = followed.cycle_time
horizons = np.arange(length, 15, 0.001)
longer = inputs | {"H": horizons}
approximate = mends.sum_over_cycles(horizons / length, longer, series)
error = 1 - approximate / mends.sum_over_cycles(horizons / length, longer)

limit, turn = horizons[error > 0.01][0], horizons[approximate < 0][0]
assert np.isclose(turn, 2 / inputs["r"], atol=0.002)
report.say(f"""
    The error passes 1% at $H = {limit:.2f}$ years, which is not yet {limit // length + 1:.0f}
    cycles. Beyond {turn:.2f} years the series reports a loss for a business that makes money in
    every cycle.
""")

# %% [markdown]
# ### Exercise 4 (computer): Let demand run on
#
# *Open-ended.* Suppose that $t$ in $a + bt$ is the time since the start of the horizon, so that
# cycles are no longer copies of one another. Find a good policy, and decide whether the paper's
# simpler assumption matters for the policy, for the profit, or for neither. What would you relax
# next?

# %% [markdown]
# #### Solution

# %% [markdown]
# One way is to keep equal cycles and solve each as a model of its own. The cycle that starts at
# $jT$ has demand $(a + bjT) + bt$. We leave the orders out of those models and charge all $m + 1$
# afterwards.


# %%
def running_on(count: int, growth: float) -> float:
    """The best present value of `count` equal cycles, when demand does not restart."""
    length = inputs["H"] / count
    starts = length * np.arange(count + 1)
    discounts = np.exp(-inputs["r"] * starts)
    one_cycle = model.replace(H=length, A=0, b=growth)
    cycles = one_cycle.sweep(a=inputs["a"] + growth * starts[:-1], cycles=[1])
    return discounts[:-1] @ cycles["objective"] - inputs["A"] * discounts.sum()


assert np.isclose(running_on(best.cycles, 0), model.solve(b=0, cycles=best.cycles).objective)
values = pd.Series({count: running_on(count, inputs["b"]) for count in range(31, 41)})
assert values.index[0] < values.idxmax() < values.index[-1]
report.say(f"""
    The best number of cycles is {values.idxmax()}, against {best.cycles} before, and the profit is
    {values.max():,.0f}, which is {values.max() / best.objective - 1:.1%} more. Keeping
    {best.cycles} cycles would lose only {values.max() - values[best.cycles]:.0f}. So the assumption
    matters for the profit, but the policy that it suggests is nearly as good. Restarting favours
    long cycles, in which demand has more time to climb. A next step is to let the cycles
    differ in length, since busier years call for more frequent orders.
""")
