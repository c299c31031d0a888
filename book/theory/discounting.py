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
# # Money over time: inflation, discounting and a finite horizon
#
# Until now a pound has been a pound, whenever it was paid. But stock is paid for before it is sold,
# and money spent early could have earned interest. This chapter puts a date on every payment. The
# formulas grow, but the lesson is short: interest acts as a holding cost, and inflation offsets it.
# We also plan for a business that has an end date.
#
# **You need** the EOQ of [chapter 1](eoq.ipynb), integration by parts and the sum of a geometric
# series. The last model uses the cost of one customer, from [chapter 4](shortages.ipynb).

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import invlib
from invlib import papers, report
from invlib.style import BLUE, GREEN, GREY, ORANGE

report.use_style()

# %% [markdown]
# ## An importer's olive oil
#
# Here is a made-up problem. An importer supplies restaurants with olive oil, and pays for it with
# borrowed money. Time is in years, and costs are at today's prices.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 1,200 tins a year |
# | $A$ | ordering cost | £400 |
# | $c$ | unit cost | £40 a tin |
# | $h$ | holding cost: space and insurance, but *not* interest | £2 per tin per year |
# | $\rho$ | interest rate | 0.17 a year |
# | $i$ | inflation rate, the same for every cost | 0.05 a year |
#
# Storage is cheap, which suggests large orders. So does inflation, since oil bought now escapes the
# price rise. Interest pulls the other way. How often should the importer order?
#
# ## Present value
#
# A sum $M$ that earns interest continuously at the rate $\rho$ obeys $dM/dt = \rho M$, so it grows
# by the factor $e^{\rho t}$. To meet a bill of £1 at time $t$, it is enough to set aside
# $e^{-\rho t}$ today. That is the bill's **present value**, and finding it is called
# **discounting**. Payments made at different times can be added once each is at its present value.
#
# Prices grow in the same way. What costs £1 today will cost $e^{it}$ at time $t$ (this $i$ is the
# inflation rate, not $\sqrt{-1}$). The present value of buying it then is
#
# $$
# e^{it}e^{-\rho t} = e^{-rt}, \qquad r = \rho - i.
# \tag{5.1}
# $$
#
# Only the difference $r$, the net **discount rate**, matters. So we keep every cost at today's
# prices and multiply it by $e^{-rt}$. We take $r > 0$ until Exercise 5.8.
#
# > **Note.** These rates are continuous. A bank that quotes 10% a year multiplies a debt by $1.1$
# > each year, so its continuous rate is $\ln 1.1$.

# %% tags=["hide-input"]
years = np.linspace(0, 10, 100)
fig, ax = plt.subplots()
ax.plot(years, np.exp(0.05 * years), "--", color=ORANGE, label="its price then, $e^{it}$")
ax.plot(years, np.exp(-0.12 * years), color=BLUE, label="present value, $e^{-rt}$")
ax.plot(
    years,
    np.exp(-0.17 * years),
    ":",
    color=GREY,
    label=r"the same with no inflation, $e^{-\rho t}$",
)
ax.set(xlabel="time of purchase $t$ (years)", ylabel="£, for goods that cost £1 today")
ax.set(xlim=(0, 10), ylim=(0, 1.9))
ax.legend(loc="upper left")
report.show(
    "Three curves start at one pound and run for ten years. The price rises with inflation. Its "
    "present value falls, but more slowly than it would with no inflation."
)

# %% [markdown]
# ## Cycles that go on for ever
#
# ### One cycle
#
# The stock is $I(t) = D(T - t)$, as in chapter 1. The delivery and the oil are paid for at $t = 0$,
# and need no discounting. Storage costs $hI(t)\,dt$ in each short time $dt$, and that is paid at
# time $t$. The present value of the first cycle is therefore
#
# $$
# K(T) = A + cDT + hD\int_0^T (T - t)e^{-rt}\,dt.
# $$
#
# Integrate by parts, differentiating $T - t$ and integrating $e^{-rt}$:
#
# $$
# \begin{aligned}
# &\int_0^T (T - t)e^{-rt}\,dt \\
# &= \left[-(T - t)\frac{e^{-rt}}{r}\right]_0^T - \int_0^T \frac{e^{-rt}}{r}\,dt \\
# &= \frac Tr - \frac{1 - e^{-rT}}{r^2}.
# \end{aligned}
# $$
#
# Collect the terms in $T$, and write $h_r = h + rc$:
#
# $$
# K(T) = A + \frac{h_rDT}{r} - \frac{hD}{r^2}\bigl(1 - e^{-rT}\bigr).
# \tag{5.2}
# $$
#
# ### All the cycles
#
# Every cycle costs $K$, valued at its own start. They start at $0, T, 2T, \ldots$, so with
# $q = e^{-rT}$ the first $m$ of them are worth $K(1 + q + \cdots + q^{m-1})$ today. Multiplying the
# bracket by $1 - q$ cancels all but its ends and leaves $1 - q^m$. Hence
#
# $$
# 1 + q + \cdots + q^{m-1} = \frac{1 - e^{-rmT}}{1 - e^{-rT}}.
# \tag{5.3}
# $$
#
# As $m$ grows the numerator tends to $1$. The whole endless future has a finite present value,
#
# $$
# \begin{aligned}
# W(T) &= \frac{K(T)}{1 - e^{-rT}} \\
# &= \frac{A + h_rDT/r}{1 - e^{-rT}} - \frac{hD}{r^2}.
# \end{aligned}
# \tag{5.4}
# $$
#
# This takes the place of the cost per unit time. The two are close kin. A steady payment of $rW$ a
# year for ever has the present value $\int_0^\infty rWe^{-rt}\,dt = W$, so $rW$ is the **equivalent
# yearly cost**. For small $r$, $1 - e^{-rT} \approx rT$, and $rW$ becomes the familiar $K/T$.
#
# ### The best cycle
#
# The last term of (5.4) is constant. By the quotient rule, $W'(T)$ has the sign of
#
# $$
# \frac{h_rD}{r}\bigl(1 - e^{-rT}\bigr) - \left(A + \frac{h_rDT}{r}\right)re^{-rT}.
# $$
#
# Multiplying by the positive number $re^{rT}/(h_rD)$ turns this into
# $e^{rT} - 1 - rT - Ar^2/(h_rD)$. So the slope is zero where
#
# $$
# e^{rT} - 1 - rT = \frac{Ar^2}{h_rD}.
# \tag{5.5}
# $$
#
# The left side starts at zero and rises without limit. There is one root $T^*$, with $W$ falling
# before it and rising after, so it is the minimum.
#
# To see what (5.5) means, use the series $e^{rT} = 1 + rT + (rT)^2/2 + \cdots$. If $rT$ is small,
# the left side is nearly $(rT)^2/2$, and
#
# $$
# T^* \approx \sqrt{\frac{2A}{(h + rc)D}}.
# \tag{5.6}
# $$
#
# This is the EOQ, with the interest $rc$ on the price of a tin added to its holding cost. The terms
# that we dropped are positive, so the true cycle is a little shorter.
#
# Given a `discount_rate`, `invlib` minimises the present value.

# %%
D, A, c, h = 1200, 400, 40, 2
r = 0.17 - 0.05
h_r = h + r * c


def present_value(T: float) -> float:
    """W(T), equation (5.4)."""
    return (A + h_r * D * T / r) / (1 - np.exp(-r * T)) - h * D / r**2


T_rule = np.sqrt(2 * A / (h_r * D))
T_star = brentq(lambda T: np.exp(r * T) - 1 - r * T - A * r**2 / (h_r * D), 0, T_rule)
T_naive = np.sqrt(2 * A / (h * D))

oil = invlib.Model(demand=D, ordering_cost=A, unit_cost=c, holding_cost=h, discount_rate=r)
best = oil.solve()

assert_allclose(best.cycle_time, T_star)
assert_allclose(best.objective, present_value(T_star))
report.say(
    f"The importer should order **every {365 * T_star:.1f} days**. The rule (5.6) says "
    f"{365 * T_rule:.1f}. The EOQ with no interest says {365 * T_naive:.1f}, and following it "
    f"would waste the equivalent of £{r * (present_value(T_naive) - best.objective):.0f} a year."
)

# %% tags=["hide-input"]
cycles = np.linspace(0.1, 0.9, 120)
fig, ax = plt.subplots()
ax.plot(365 * cycles, r * present_value(cycles) - c * D, color=BLUE, label="exact, $rW - cD$")
for rate, colour, line, name in [(h_r, GREEN, "--", "$h + rc$"), (h, ORANGE, "-.", "$h$ alone")]:
    eoq_cost = A / cycles + rate * D * cycles / 2
    ax.plot(365 * cycles, eoq_cost, line, color=colour, label=f"EOQ cost with {name}")
    ax.plot(365 * np.sqrt(2 * A / (rate * D)), np.sqrt(2 * A * rate * D), "o", color=colour)
ax.set(xlabel="cycle $T$ (days)", ylabel="variable cost (£ a year)", ylim=(0, 5200))
ax.legend(loc="upper center")
report.show(
    "Yearly cost against cycle length. The exact discounted curve and the EOQ curve with interest "
    "added to the holding cost almost coincide. The EOQ curve without interest lies far below "
    "them, and has its minimum at a much longer cycle."
)

# %% [markdown]
# Leaving interest out is a real error. Treating it as a holding cost is a very small one, because
# $rT$ is small. But do not count it twice: if $h$ includes interest, as it did in chapter 1, take
# the interest out before you discount.
#
# ## A finite horizon
#
# Now suppose that the importer's contract ends after $H = 3$ years, and the store must then be
# empty. $H$ is the **horizon**. We split it into $m$ equal cycles of length $T = H/m$, and the
# decision becomes a whole number.
#
# Put $mT = H$ in (5.3). The present value of the contract's costs is
#
# $$
# \begin{aligned}
# W_m &= K(T)\,\frac{1 - e^{-rH}}{1 - e^{-rT}} \\
# &= \bigl(1 - e^{-rH}\bigr)\,W(H/m).
# \end{aligned}
# \tag{5.7}
# $$
#
# The factor $1 - e^{-rH}$ is the same for every $m$. So we are minimising the same function $W$ as
# before, but only at the points $H, H/2, H/3, \ldots$. As $W$ falls up to $T^*$ and rises after it,
# the best point is one of the two on either side of $T^*$: **round $H/T^*$ down and up, and try
# both**. (If $H < T^*$, order once.)

# %%
H = 3
candidates = [int(H / T_star), int(H / T_star) + 1]
m_star = min(candidates, key=lambda m: present_value(H / m))

contract = oil.replace(horizon=H)
plan = contract.solve()

assert plan.cycles == m_star
assert_allclose(plan.objective, (1 - np.exp(-r * H)) * present_value(H / m_star))
report.say(
    f"Here $H/T^* = {H / T_star:.2f}$. The better neighbour is **{m_star} orders**, with a present "
    f"value of £{plan.objective:,.0f}. The other costs only "
    f"£{contract.solve(cycles=sum(candidates) - m_star).objective - plan.objective:.2f} more."
)

# %% tags=["hide-input"]
counts = np.arange(4, 21)
smooth = np.linspace(3.8, 20.3, 200)
fig, ax = plt.subplots()
curve = (1 - np.exp(-r * H)) * present_value(H / smooth) / 1000
ax.plot(smooth, curve, color=GREY, linewidth=1, label="equation (5.7)")
ax.plot(counts, contract.sweep(cycles=counts)["objective"] / 1000, "o", color=BLUE, label="invlib")
ax.axvline(H / T_star, color=GREY, linestyle=":", label="$H/T^*$")
lowest = (m_star, plan.objective / 1000)
arrow = {"arrowstyle": "->", "color": GREY, "shrinkB": 5}
ax.annotate("best", lowest, (10, 40), textcoords="offset points", arrowprops=arrow)
ax.set(xlabel="number of cycles $m$", ylabel="present value (£ thousand)", xticks=counts[::2])
ax.legend(loc="upper right")
report.show(
    "Present value against the number of cycles. Dots at whole numbers lie on a smooth, shallow "
    "bowl. The lowest dot is next to the bottom of the bowl, and its neighbours are barely higher."
)

# %% [markdown]
# ## Spoilage and backlog too
#
# Let the oil turn rancid at a constant rate $\theta$, and let restaurants wait for it, at a cost of
# $s$ per tin per year. Fix the number of cycles for now. When should the stock run out?
#
# As in chapter 4, compare two ways to serve a customer who wants one tin at time $t$. Value both at
# the start of the cycle, and this time include the purchase, since its date differs. Dates now
# matter, so we write $g$ in terms of the arrival $t$, not the wait $T - t$.
#
# **From stock.** Buy $e^{\theta t}$ tins at time $0$, so that one is left at $t$. At time $v$ there
# are $e^{\theta(t - v)}$ of them to store. The present value is
#
# $$
# \begin{aligned}
# f(t) &= ce^{\theta t} + h\int_0^t e^{\theta(t - v)}e^{-rv}\,dv \\
# &= ce^{\theta t} + h\,\frac{e^{\theta t} - e^{-rt}}{\theta + r}.
# \end{aligned}
# \tag{5.8}
# $$
#
# **From the backlog.** Pay for the wait from $t$ to $T$, and buy one tin at $T$:
#
# $$
# \begin{aligned}
# g(t) &= ce^{-rT} + s\int_t^T e^{-rv}\,dv \\
# &= ce^{-rT} + s\,\frac{e^{-rt} - e^{-rT}}{r}.
# \end{aligned}
# \tag{5.9}
# $$
#
# We suppose that customers pay when they place their orders, so the takings are the same either
# way. A cycle costs
#
# $$
# \begin{aligned}
# K = A &+ D\int_0^{t_1} f(t)\,dt \\
# &+ D\int_{t_1}^T g(t)\,dt,
# \end{aligned}
# \tag{5.10}
# $$
#
# and by the fundamental theorem of calculus, $\partial K/\partial t_1 = D[f(t_1) - g(t_1)]$. As $f$
# rises and $g$ falls, the best $t_1$ is where they cross. Multiply $f(t_1) = g(t_1)$ by $e^{rt_1}$,
# and write $\tau = T - t_1$:
#
# $$
# \begin{aligned}
# &ce^{(\theta + r)t_1} + h\,\frac{e^{(\theta + r)t_1} - 1}{\theta + r} \\
# &\qquad = ce^{-r\tau} + s\,\frac{1 - e^{-r\tau}}{r}.
# \end{aligned}
# $$
#
# Subtract $c$ from each side, and each side has a common factor:
#
# $$
# \begin{aligned}
# &\bigl[h + (\theta + r)c\bigr]\frac{e^{(\theta + r)t_1} - 1}{\theta + r} \\
# &\qquad = (s - rc)\,\frac{1 - e^{-r\tau}}{r}.
# \end{aligned}
# \tag{5.11}
# $$
#
# Interest appears twice. It makes stock dearer by $rc$, and it makes a backlog *cheaper* by $rc$,
# since the purchase is put off. If $s \le rc$ the curves do not cross inside the cycle, and it is
# best to hold no stock at all.
#
# In a short cycle the two fractions in (5.11) are nearly $t_1$ and $\tau$. Then
# $(h + \theta c + rc)t_1 \approx (s - rc)(T - t_1)$, and the share served from stock is
#
# $$
# k = \frac{t_1}{T} \approx \frac{s - rc}{h + \theta c + s}.
# \tag{5.12}
# $$
#
# Set $\theta = r = 0$ and this is chapter 4's $s/(h + s)$.


# %%
def best_stockout(T: float, h: float, c: float, s: float, theta: float, r: float) -> float:
    """The root t_1 of equation (5.11)."""

    def gap(t_1: float) -> float:
        stock = (h + (theta + r) * c) * (np.exp((theta + r) * t_1) - 1) / (theta + r)
        backlog = (s - r * c) * (1 - np.exp(-r * (T - t_1))) / r
        return stock - backlog

    return brentq(gap, 0, T)


# %% [markdown]
# It remains to choose $m$. Integrate (5.8) and (5.9) term by term, and write
# $n = (e^{\theta t_1} - 1)/\theta$ for the opening stock per unit of demand:
#
# $$
# \begin{aligned}
# \int_0^{t_1} f\,dt &= cn + \frac{h}{\theta + r}\left(n - \frac{1 - e^{-rt_1}}{r}\right), \\
# \int_{t_1}^T g\,dt &= \left(c - \frac sr\right)\tau e^{-rT} + s\,\frac{e^{-rt_1} - e^{-rT}}{r^2}.
# \end{aligned}
# $$
#
# These give $K$ by (5.10). There is one more cost. The last cycle ends with a backlog, and clearing
# it takes an extra order at $H$:
#
# $$
# W_m = K\,\frac{1 - e^{-rH}}{1 - e^{-rT}} + Ae^{-rH}.
# \tag{5.13}
# $$
#
# We take $\theta = 0.1$ a year and $s$ = £15, and try each $m$ in turn. `invlib` also tries the
# plans with no shortage, which escape the extra order, but here they are dearer.

# %%
theta, s = 0.1, 15


def contract_cost(m: int) -> float:
    """Equation (5.13), at the best stock-out time for m cycles."""
    T = H / m
    t_1 = best_stockout(T, h, c, s, theta, r)
    n = (np.exp(theta * t_1) - 1) / theta
    under_f = c * n + h / (theta + r) * (n - (1 - np.exp(-r * t_1)) / r)
    under_g = (c - s / r) * (T - t_1) * np.exp(-r * T)
    under_g += s * (np.exp(-r * t_1) - np.exp(-r * T)) / r**2
    K = A + D * (under_f + under_g)
    return K * (1 - np.exp(-r * H)) / (1 - np.exp(-r * T)) + A * np.exp(-r * H)


# %%
m = min(range(1, 41), key=contract_cost)
T = H / m
t_1 = best_stockout(T, h, c, s, theta, r)

perishable = contract.replace(deterioration=theta, backlog=1, shortage_cost=s)
full = perishable.solve()

assert full.cycles == m
assert_allclose([full.stockout_time, full.objective], [t_1, contract_cost(m)])
report.say(
    f"The best plan has **{m} cycles** and serves a share **{t_1 / T:.3f}** from stock. The rule "
    f"(5.12) gives {(s - r * c) / (h + theta * c + s):.3f}; with no interest it would give "
    f"{s / (h + theta * c + s):.3f}."
)

# %% tags=["hide-input"]
t = np.linspace(0, T, 100)
f = c * np.exp(theta * t) + h * (np.exp(theta * t) - np.exp(-r * t)) / (theta + r)
g = c * np.exp(-r * T) + s * (np.exp(-r * t) - np.exp(-r * T)) / r
fig, ax = plt.subplots()
ax.plot(365 * t, f, color=BLUE, label="from stock, $f(t)$")
ax.plot(365 * t, g, "--", color=ORANGE, label="from the backlog, $g(t)$")
ax.axhline(c, color=GREY, linewidth=1)
ax.axvline(365 * t_1, color=GREY, linestyle=":")
ax.text(365 * t_1 + 2, 38.3, "$t_1$")
ax.text(2, c - 0.35, "today's price $c$")
ax.set(xlabel="customer's arrival $t$ (days)", ylabel="present value (£ a tin)", xlim=(0, 365 * T))
ax.legend(loc="upper right")
report.show(
    "The cost of serving one customer during a cycle. From stock it rises from today's price. From "
    "the backlog it falls, and ends below today's price. The lines cross near the middle of the "
    "cycle, at the best stock-out time."
)

# %% [markdown]
# The last customers of the cycle cost less than the price of a tin. They hardly wait, and their oil
# is paid for a whole cycle later.

# %% [markdown]
# ## Explore
#
# Move the slider to change the net rate in this last model. As $r$ rises, more of the cycle is
# spent out of stock, until $rc$ passes $s$ and no stock is held at all. The losses look small
# because the present value includes the purchases.

# %% tags=["hide-input"]
by_rate = perishable.replace(discount_rate="r", parameters={"r": r})
report.explorer(
    by_rate,
    "r",
    [0.02, 0.06, 0.12, 0.18, 0.24, 0.3, 0.4],
    printed={"cycles": m, "stockout_time": t_1},
    label="net discount rate r (per year)",
    rival="Plan for r = 0.12",
)

# %% [markdown]
# ## Where the papers use this
#
# [inflation-shortages](../../notebooks/inflation-shortages.ipynb) is this last model, with takings
# included and a demand that rises through each cycle. Demand cancelled on the way to (5.11), and it
# still cancels if it varies with time. So we can check that paper's $k$ with what we have.

# %%
study = papers.load("inflation-shortages")
given = study.model.parameters
printed = {name: float(x.value) for name, x in study.rows[0].printed.items()}

paper_T = given["H"] / printed["m"]
paper_t_1 = best_stockout(paper_T, *(given[name] for name in ("h", "c", "s", "theta", "r")))

assert_allclose(study.model.solve(cycles=int(printed["m"])).stockout_time, paper_t_1)
report.say(
    f"With the paper's {printed['m']:.0f} cycles, and the shortage cost of {given['s']:.0f} that "
    f"its tables imply, (5.11) gives $k = {paper_t_1 / paper_T:.3f}$. The paper prints "
    f"${printed['k']}$. Its notebook traces the difference."
)

# %% [markdown]
# [stock-dependent-demand](../../notebooks/stock-dependent-demand.ipynb) calls its objective a
# present value, but has no discount rate: it is a profit per unit time. The other three papers do
# not discount. Each uses the letter $r$ for something else, so check the
# [notation](../notation.md) before comparing formulas.
#
# ## Summary
#
# - Keep costs at today's prices, and discount them at $r$, interest less inflation.
# - Equal cycles form a geometric series, so one cycle's cost gives the cost of them all.
# - To a close approximation, discounting adds $rc$ to the holding cost and takes $rc$ from the
#   shortage cost.
# - With a horizon the number of cycles is a whole number. Compare neighbours; do not differentiate.
#
# Twice we have cut a series short, with little harm. [The next chapter](truncation.ipynb) asks when
# that is safe.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): From quoted rates
#
# A bank quotes interest of 12% a year, and prices rise by 4% a year. A workshop uses 500 bearings a
# year, at £60 each. An order costs £90, and storage £1.50 per bearing per year.
#
# 1. Find the continuous net rate $r$.
# 2. Estimate the best cycle with (5.6), and say whether the estimate is too long or too short.

# %% [markdown]
# #### Solution

# %% [markdown]
# The continuous rates are $\rho = \ln 1.12$ and $i = \ln 1.04$, so $r = \ln(1.12/1.04)$. The
# estimate is too long: it makes $(rT)^2/2$ alone equal to the right side of (5.5), so the whole
# left side is already too large there.

# %%
net = np.log(1.12 / 1.04)
estimate = np.sqrt(2 * 90 / ((1.5 + net * 60) * 500))
bearings = invlib.Model(
    demand=500, ordering_cost=90, unit_cost=60, holding_cost=1.5, discount_rate=net
).solve()

assert 1 < estimate / bearings.cycle_time < 1.005
report.say(
    f"The net rate is {net:.4f}, and interest adds £{net * 60:.2f} to the holding cost. The "
    f"estimate is {365 * estimate:.1f} days, and the exact cycle {365 * bearings.cycle_time:.1f}."
)

# %% [markdown]
# ### Exercise 2 (pencil): Which neighbour?
#
# With no discounting, $m$ equal cycles over a horizon $H$ have the variable cost
# $mA + hDH^2/(2m)$. Let $T_0 = \sqrt{2A/(hD)}$.
#
# 1. Show that $m + 1$ cycles are cheaper than $m$ exactly when $m(m + 1) < (H/T_0)^2$.
# 2. Is it always right to round $H/T_0$ to the nearest whole number? Try $H/T_0 = 1.45$.

# %% [markdown]
# #### Solution

# %% [markdown]
# One more cycle adds $A$ for ordering, and saves
#
# $$
# \frac{hDH^2}{2}\left(\frac1m - \frac1{m + 1}\right) = \frac{A\,(H/T_0)^2}{m(m + 1)}
# $$
#
# in holding. The saving exceeds $A$ exactly when $m(m + 1) < (H/T_0)^2$. So the switch comes at
# $H/T_0 = \sqrt{m(m + 1)}$, a little below $m + \frac12$. Since $1.45 > \sqrt2$, two cycles beat
# one, although the nearest whole number is one.

# %%
short = contract.replace(discount_rate=None, unit_cost=None, horizon=1.45 * T_naive)
once, twice = short.sweep(cycles=[1, 2])["objective"]

assert short.solve().cycles == 2
assert_allclose(once - twice, A * (1.45**2 / 2 - 1))
report.say(f"With the oil's $A$, $h$ and $D$, one order costs £{once:,.2f} and two £{twice:,.2f}.")

# %% [markdown]
# ### Exercise 3 (pencil): Spoilage and interest together
#
# The oil spoils at the rate $\theta$, there are no shortages, and cycles go on for ever. A cycle
# then costs $K(T) = A + D\int_0^T f(t)\,dt$, with $f$ from (5.8).
#
# 1. Show that the present value $W$ is stationary where $De^{rT}f(T) = rW$, and say what this
#    means.
# 2. Show that $e^{rt}f(t) - c$ is nearly proportional to $t$ for short times. With no spoilage or
#    interest it is $ht$. Use this to guess a square-root rule for $T^*$, and evaluate it for
#    $\theta = 0.1$.

# %% [markdown]
# #### Solution

# %% [markdown]
# By the quotient rule, $W = K/(1 - e^{-rT})$ is stationary where $K'(1 - e^{-rT}) = Kre^{-rT}$.
# Divide by $(1 - e^{-rT})e^{-rT}$ and use $K' = Df(T)$ to get $De^{rT}f(T) = rW$. This is chapter
# 1's rule again: the marginal cost, valued at the time of the sale, equals the equivalent yearly
# cost.
#
# The left side of (5.11) is $e^{rt}f(t) - c$, at $t = t_1$. For short times it is nearly
# $[h + (\theta + r)c]\,t$, where the EOQ has $ht$. Putting the one rate for the other suggests
#
# $$
# T^* \approx \sqrt{\frac{2A}{[h + (\theta + r)c]D}}.
# $$

# %%
endless = oil.replace(deterioration=theta).solve()
rate = h + (theta + r) * c
marginal = D * (c + rate * (np.exp((theta + r) * endless.cycle_time) - 1) / (theta + r))
guess = np.sqrt(2 * A / (rate * D))

assert_allclose(marginal, r * endless.objective)
assert 1 < guess / endless.cycle_time < 1.02
report.say(
    f"The rule gives {365 * guess:.1f} days; the exact cycle is {365 * endless.cycle_time:.1f}."
)

# %% [markdown]
# ### Exercise 4 (computer): Cash on delivery
#
# In the text, a restaurant pays when it places its order. Suppose instead that it pays the price,
# $p$ = £55 at today's prices, only when the oil arrives.
#
# 1. Show that this is the same as raising the shortage cost from $s$ to $s + rp$.
# 2. Use that to find the best plan for the model `perishable`. What would the importer lose by
#    keeping to the old plan, `full`? To price a plan, give `solve` its `cycles` and its
#    `stockout_time`.

# %% [markdown]
# #### Solution

# %% [markdown]
# A payment that moves from $t$ to $T$ loses the present value
#
# $$
# p\bigl(e^{-rt} - e^{-rT}\bigr) = rp\int_t^T e^{-rv}\,dv.
# $$
#
# Added to (5.9), this turns $s$ into $s + rp$. The net cost of a backlog is now $s + r(p - c)$: the
# importer pays late but is also paid late, and loses the interest on the profit.

# %%
p = 55
on_delivery = perishable.replace(shortage_cost=s + r * p)
new = on_delivery.solve()
old = on_delivery.solve(cycles=full.cycles, stockout_time=full.stockout_time)

assert_allclose(new.stockout_time, best_stockout(new.cycle_time, h, c, s + r * p, theta, r))
assert new.stockout_time / new.cycle_time > t_1 / T
assert old.objective > new.objective

# Under the old plan, the extra cost is the takings' loss of value, counted directly.
late = (np.exp(-r * t_1) - np.exp(-r * T)) / r - (T - t_1) * np.exp(-r * T)
delayed = p * D * late * np.exp(-r * T * np.arange(m)).sum()
assert_allclose(old.objective - full.objective, delayed, rtol=1e-5)
report.say(
    f"The best plan has {new.cycles} cycles, and the share served from stock rises from "
    f"{t_1 / T:.2f} to {new.stockout_time / new.cycle_time:.2f}. The old plan would lose "
    f"£{old.objective - new.objective:.0f} of present value."
)

# %% [markdown]
# ### Exercise 5 (pencil): Interest counted twice
#
# An analyst takes the importer's holding cost to be $h + rc$, to allow for interest, and then
# discounts as well. Cycles go on for ever, and nothing spoils.
#
# 1. Use (5.6) to find the analyst's cycle as a multiple $x$ of the best one.
# 2. Use (1.5) and (1.7) to estimate what that wastes in a year. Is it worse than leaving interest
#    out?

# %% [markdown]
# #### Solution

# %% [markdown]
# Discounting adds $rc$ once more, so the analyst in effect uses $h + 2rc$, and
# $x^2 = (h + rc)/(h + 2rc)$. Leaving interest out gives $x^2 = (h + rc)/h$. Either way the waste
# is about $(x - 1)^2/(2x)$ times the variable cost, $\sqrt{2A(h + rc)D}$.

# %%
multiples = np.sqrt([h_r / (h_r + r * c), h_r / h])
wasted = (multiples - 1) ** 2 / (2 * multiples) * np.sqrt(2 * A * h_r * D)
analysts = [oil.solve(holding_cost=h_r).cycle_time, T_naive]
exactly = r * (oil.sweep(T=analysts)["objective"] - best.objective)

assert_allclose(wasted, exactly, rtol=0.05)
report.say(
    f"The analyst has $x = {multiples[0]:.2f}$, which wastes about £{wasted[0]:.0f} a year "
    f"(exactly, £{exactly[0]:.0f}). Leaving interest out has $x = {multiples[1]:.2f}$ and is "
    f"worse: about £{wasted[1]:.0f} (exactly, £{exactly[1]:.0f})."
)

# %% [markdown]
# ### Exercise 6 (pencil): A series for the horizon
#
# Because $r = 0.12$ is small, a report replaces the factor $1 - e^{-rH}$ of (5.7) by
# $rH - (rH)^2/2$, and keeps the rest exact.
#
# 1. By what percentage is its present value wrong for $H = 3$ years? For $H = 10$?
# 2. Does it choose the right number of cycles? Consider $H = 20$ too.

# %% [markdown]
# #### Solution

# %% [markdown]
# The present value is multiplied by the ratio of the series to the true factor. That ratio is the
# same for every $m$, so the best $m$ is unchanged while the ratio is positive, that is while
# $rH < 2$. At $H = 20$ the series is negative. Every cost becomes a gain, and the dearest plan
# looks best. What must be small is $rH$, not $r$.

# %%
horizons = np.array([3, 10, 20])
factors = np.array([oil.replace(horizon=n).solve(cycles=n).objective for n in horizons])
factors /= present_value(1)  # the true factor, by (5.7) with cycles of one year
ratios = (r * horizons - (r * horizons) ** 2 / 2) / factors

assert_allclose(factors, 1 - np.exp(-r * horizons))
assert ratios[2] < 0
report.say(
    f"The present value is {1 - ratios[0]:.1%} too low at 3 years, and {1 - ratios[1]:.0%} too low "
    "at 10."
)

# %% [markdown]
# ### Exercise 7 (computer): Before a price rise
#
# Just as an order is due, the supplier announces that every later order will cost £42 a tin, at
# today's prices, instead of £40. Cycles go on for ever, and nothing spoils.
#
# 1. Use `oil` to find $W_{\text{new}}$, the least present value of endless cycles at the new price.
# 2. Explain why a last cheap order that lasts a time $T$ leads to the present value
#    $K(T) + e^{-rT}W_{\text{new}}$, with $K$ from (5.2). Find the best $T$.
# 3. What does that save, against an order of the usual size?

# %% [markdown]
# #### Solution

# %% [markdown]
# The cheap order costs $K(T)$. When it runs out, the importer faces an endless future at the new
# price, worth $W_{\text{new}}$ then and $e^{-rT}W_{\text{new}}$ today. Set the derivative to zero,
# and multiply by $e^{rT}/D$:
#
# $$
# c + h_r\,\frac{e^{rT} - 1}{r} = \frac{rW_{\text{new}}}{D}.
# $$
#
# The left side is the cost of the last cheap tin, with its storage and interest. It rises with $T$.
# Buy until it reaches the average cost of a tin in the dearer future.

# %%
future = oil.solve(unit_cost=42).objective
special = np.log(1 + r * (r * future / D - c) / h_r) / r

trials = np.array([special, special - 0.01, special + 0.01, T_star])
first = oil.sweep(T=trials)["objective"] * (1 - np.exp(-r * trials))  # K, by (5.4)
totals = first + np.exp(-r * trials) * future

assert totals.idxmin() == 0
report.say(
    f"The dearer future is worth £{future:,.0f}. The last cheap order should cover "
    f"{365 * special:.0f} days instead of {365 * T_star:.0f}, which saves "
    f"£{totals[3] - totals[0]:.0f} of present value."
)

# %% [markdown]
# ### Exercise 8 (computer): When prices outrun interest
#
# *Open-ended.* Return to the model `contract`, with no spoilage or backlog. Keep interest at 0.17,
# and let inflation rise past it, so that $r < 0$. Give `solve` or `sweep` the new `discount_rate`.
#
# 1. Which of (5.4) and (5.7) still makes sense?
# 2. How does the best number of orders change?
# 3. From what inflation rate must a single order be best, whatever $A$ is? Compare a tin bought now
#    and stored with one bought later. Would you follow that advice?

# %% [markdown]
# #### Solution

# %% [markdown]
# With $r < 0$ each cycle costs more today than the one before, so the endless sum (5.4) diverges.
# The finite sum (5.3) holds for any $r \ne 0$, and so does the first form of (5.7).
#
# A tin bought now and stored until $t$ costs $c + h(1 - e^{-rt})/r$. Bought at $t$ it costs
# $ce^{-rt}$. The difference is $(h + rc)(1 - e^{-rt})/r$, in which the fraction is positive for
# either sign of $r$. So once $h + rc \le 0$, that is $i \ge \rho + h/c$, storing is never dearer
# than buying later, and it saves orders too.

# %%
inflation = np.array([0.05, 0.10, 0.15, 0.19, 0.21, 0.23])
by_inflation = contract.sweep(discount_rate=0.17 - inflation)

lengths = H / np.arange(1, 41)
for net, found in zip(0.17 - inflation, by_inflation["cycles"], strict=True):
    q = np.exp(-net * lengths)
    K = A + (h + net * c) * D * lengths / net - h * D * (1 - q) / net**2
    assert found == 1 + np.argmin(K * (1 - np.exp(-net * H)) / (1 - q))
assert contract.solve(discount_rate=-h / c, ordering_cost=1).cycles == 1
assert contract.solve(discount_rate=-0.99 * h / c, ordering_cost=1).cycles > 1

columns = {"inflation $i$": inflation, "$h + rc$": h + (0.17 - inflation) * c}
report.table(pd.DataFrame(columns | {"best $m$": by_inflation["cycles"].astype(int)}), digits=2)
report.say(f"A single order is certain to be best from $i = {0.17 + h / c:.2f}$.")

# %% [markdown]
# The model has turned the importer into a speculator. The advice rests on a store of any size, oil
# that keeps for three years, and a lender whose rate stays below inflation. When an optimum runs to
# an extreme, ask which assumption should have stopped it.

# %% [markdown]
# ## Notes on sources
#
# The net rate $r$, the split of a horizon into equal cycles and the extra order at its end are as
# in [Tripathi (2015)](../references.md#tripathi2015), which writes $f$ for our $\rho$. That paper
# credits an EOQ model with inflation to Buzacott, whose article we have not consulted.
#
# For more on the sum (5.3) and on present values, see the QuantEcon lecture "Geometric Series for
# Elementary Economics", by Thomas J. Sargent and John Stachurski.
