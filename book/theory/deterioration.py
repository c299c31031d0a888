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
# # Goods that spoil: deterioration
#
# Fruit rots, petrol evaporates and medicines lose their strength. This chapter adds such losses to
# the EOQ model. We start with a constant rate of loss, then let the rate change with age, give the
# goods a fresh period, and finally pay to slow the loss down.
#
# **You need** [the EOQ chapter](eoq.ipynb), the product rule and the series for $e^x$. The one
# differential equation is solved from scratch.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq

import invlib
from invlib import report
from invlib.style import BLUE, GREEN, GREY, ORANGE

report.use_style()

# %% [markdown]
# ## A greengrocer's strawberries
#
# In this made-up shop, punnets of strawberries sell at a steady rate. Mouldy ones are thrown out as
# soon as they appear.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 40 punnets a day |
# | $A$ | ordering cost | £36 |
# | $h$ | holding cost | £0.05 per punnet per day |
# | $c$ | unit cost | £2 a punnet |
# | $c_d$ | deterioration cost: sorting and disposal, on top of $c$ | £0.50 per punnet lost |
# | $\theta$ | deterioration rate | 0.16 a day |
#
# The **deterioration rate** is the share of the stock lost per unit time: in a short time $dt$, a
# stock $I$ loses $\theta I\,dt$.
#
# Suppose that the grocer ignores mould and orders the EOQ. We can follow the stock without any
# theory, by stepping through time and taking off what is sold and what is lost.

# %%
D, A, h, c, c_d, theta = 40, 36, 0.05, 2, 0.5, 0.16
T_eoq = np.sqrt(2 * A / (h * D))

dt = 0.001
stock = [D * T_eoq]
while stock[-1] > 0:
    stock.append(stock[-1] - D * dt - theta * stock[-1] * dt)
days = dt * np.arange(len(stock))

report.say(
    f"The {stock[0]:.0f} punnets were meant to last {T_eoq:.0f} days. They are gone after "
    f"{days[-1]:.1f}, and {stock[0] - D * days[-1]:.0f} of them went in the bin."
)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot([0, T_eoq], [stock[0], 0], "--", color=ORANGE, label="the plan: sales only")
ax.plot(days, stock, color=BLUE, label="what happens: sales and mould")
ax.set(xlabel="time $t$ (days)", ylabel="stock $I(t)$ (punnets)", ylim=(0, None))
ax.legend(loc="upper right")
report.show(
    "Stock against time. The planned stock falls in a straight line. The real stock starts at the "
    "same height, falls faster at first and reaches zero well before the planned day."
)

# %% [markdown]
# The curve is steepest at the start, when there is most to lose. The grocer needs both a new link
# between the order and the cycle, and a new cycle.
#
# ## A constant rate
#
# ### Stock
#
# The loop above steps through the equation
#
# $$
# \frac{dI}{dt} = -D - \theta I, \qquad I(T) = 0.
# \tag{2.1}
# $$
#
# We cannot simply integrate, because the unknown $I$ is on the right as well. The remedy is to
# multiply by $e^{\theta t}$, called an **integrating factor**. By the product rule,
#
# $$
# \frac{d}{dt}\left[e^{\theta t} I\right]
#   = e^{\theta t}\left(\frac{dI}{dt} + \theta I\right) = -De^{\theta t}.
# $$
#
# Now the right side is known. Integrate from $t$ to $T$, and use $I(T) = 0$:
#
# $$
# 0 - e^{\theta t} I(t) = -\frac{D}{\theta}\left(e^{\theta T} - e^{\theta t}\right).
# $$
#
# Dividing by $-e^{\theta t}$ gives the stock, and $t = 0$ gives the order:
#
# $$
# \begin{aligned}
# I(t) &= \frac{D}{\theta}\left(e^{\theta(T - t)} - 1\right), \\[1ex]
# Q &= \frac{D}{\theta}\left(e^{\theta T} - 1\right).
# \end{aligned}
# \tag{2.2}
# $$
#
# The area under the stock curve is
#
# $$
# \begin{aligned}
# J &= \frac{D}{\theta}\left[-\frac{e^{\theta(T - t)}}{\theta} - t\right]_0^T \\[1ex]
#   &= \frac{D}{\theta^2}\left(e^{\theta T} - 1 - \theta T\right).
# \end{aligned}
# \tag{2.3}
# $$
#
# Units are lost at the rate $\theta I$, so a cycle loses $\theta J$ of them. Comparing the last two
# results confirms that every unit bought is either sold or lost:
#
# $$
# Q = DT + \theta J.
# \tag{2.4}
# $$
#
# This **stock balance** is the quickest test of any published solution. In particular, $Q$ can
# never be less than the demand of a cycle.
#
# ### Cost
#
# A cycle pays for one order, $Q$ units, storage and disposal. Replace $Q$ by means of the balance:
#
# $$
# \begin{aligned}
# K(T) &= A + cQ + hJ + c_d\,\theta J \\
#      &= A + cDT + h_e J,
# \end{aligned}
# $$
#
# where
#
# $$
# h_e = h + (c + c_d)\,\theta
# \tag{2.5}
# $$
#
# is the **effective holding cost**. Keeping a punnet for a day costs $h$ in storage, and also risks
# losing something that cost $c$ to buy and $c_d$ to throw away. The cost per unit time is
#
# $$
# \begin{aligned}
# C(T) = {} & \frac{A}{T} + cD \\[1ex]
#           & + h_e D\,\frac{e^{\theta T} - 1 - \theta T}{\theta^2 T}.
# \end{aligned}
# \tag{2.6}
# $$
#
# > **Note.** Some authors leave out the purchase cost $cQ$ and count the price of a lost unit in
# > $c_d$. That gives the same best cycle. A model that keeps $cQ$ *and* counts the price in $c_d$
# > pays for each lost unit twice.
#
# ### The best cycle
#
# By (1.6) the optimum has $TK'(T) = K(T)$. Differentiating (2.3) gives
# $J'(T) = D(e^{\theta T} - 1)/\theta$. The terms $cDT$ on the two sides cancel, leaving
# $h_e(TJ' - J) = A$, or
#
# $$
# \frac{h_e D}{\theta^2}\left[(\theta T - 1)\,e^{\theta T} + 1\right] = A.
# \tag{2.7}
# $$
#
# The left side is $0$ at $T = 0$. Its derivative, $h_e DTe^{\theta T}$, is positive and growing,
# so the left side passes $A$ exactly once. Cost falls before that point and rises after it: the
# root is the one and only optimum.
#
# No rearranging will free $T$, which stands both inside and outside the exponential. SciPy's
# `brentq` finds a root between two given points.

# %%
h_e = h + (c + c_d) * theta


def condition(T: float) -> float:
    """The left side of the optimality condition, less its right side."""
    return h_e * D / theta**2 * ((theta * T - 1) * np.exp(theta * T) + 1) - A


T_star = brentq(condition, 0, T_eoq)
J = D / theta**2 * (np.exp(theta * T_star) - 1 - theta * T_star)

# %% [markdown]
# Now compare with `invlib`. An assumption in quotes is a formula, whose names take their values
# from `parameters`. Naming the rate in this way lets us vary it later.

# %%
berries = invlib.Model(
    demand=D,
    deterioration="theta",
    ordering_cost=A,
    holding_cost=h,
    unit_cost=c,
    deterioration_cost=c_d,
    parameters={"theta": theta},
)
best = berries.solve()

assert_allclose(best.cycle_time, T_star)
assert_allclose(best.order_quantity, D * T_star + theta * J)
assert_allclose(best.objective, A / T_star + c * D + h_e * J / T_star)
report.say(
    f"The grocer should order **{best.order_quantity:.0f} punnets every {T_star:.2f} days** and "
    f"expect to lose {best.deteriorated:.0f} of them, for a cost of £{best.objective:.2f} a day. "
    f"Stocking up for the EOQ's {T_eoq:.0f} days would cost "
    f"£{berries.solve(T=T_eoq).objective:.2f} a day. The cycle is so much shorter because the "
    f"effective holding cost, £{h_e:.2f}, is {h_e / h:.0f} times the cost of storage alone."
)

# %% [markdown]
# ### A square-root rule
#
# If $\theta T$ is small, then $e^{\theta T} \approx 1 + \theta T + (\theta T)^2/2$, and (2.3)
# becomes $J \approx DT^2/2$. The cost is then the EOQ cost (1.3) with $h_e$ for $h$, and so
#
# $$
# T^* \approx \sqrt{\frac{2A}{h_e D}}.
# \tag{2.8}
# $$
#
# To test this rule, let `sweep` find the exact optimum for many rates.

# %%
rates = np.linspace(0, 0.5, 81)
exact_cycles = berries.sweep(theta=rates)["cycle_time"]
rule_cycles = np.sqrt(2 * A / ((h + (c + c_d) * rates) * D))

assert_allclose(exact_cycles[0], T_eoq)
assert (exact_cycles[1:] < rule_cycles[1:]).all()

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(rates, exact_cycles, color=BLUE, label="exact")
ax.plot(rates, rule_cycles, "--", color=ORANGE, label="square-root rule")
ax.plot(theta, T_star, "o", color=BLUE)
ax.annotate("strawberries", (theta, T_star), (0, -17), textcoords="offset points", ha="center")
ax.set(xlabel=r"deterioration rate $\theta$ (per day)", ylabel="best cycle (days)", ylim=(0, None))
ax.legend(loc="upper right")
report.show(
    "The best cycle against the deterioration rate. It starts at the EOQ cycle, drops steeply and "
    "then levels off. The square-root rule follows it closely, always slightly above."
)

# %% [markdown]
# Even a little deterioration shortens the cycle sharply. The rule errs on the long side, since it
# drops positive terms from the area. Many papers cut a series short in this way, and
# [the chapter on truncated series](truncation.ipynb) asks when that is safe.
#
# ## A rate that changes with age
#
# A constant rate says that a week-old punnet is no more likely to spoil today than a new one. To do
# better, let the rate be a function $\theta(t)$. All the stock arrives at $t = 0$, so $t$ is also
# its age.
#
# ### Stock
#
# Define the **cumulative rate**
#
# $$
# \Theta(t) = \int_0^t \theta(u)\,du.
# $$
#
# Since $\Theta' = \theta$, the integrating factor is now $e^{\Theta(t)}$:
#
# $$
# \begin{aligned}
# \frac{d}{dt}\left[e^{\Theta(t)} I\right]
#   &= e^{\Theta(t)}\left(\frac{dI}{dt} + \theta(t) I\right) \\[1ex]
#   &= -De^{\Theta(t)}.
# \end{aligned}
# $$
#
# With no sales ($D = 0$) this says that $e^{\Theta(t)}I$ is constant, so **the share that survives
# to age $t$ is $e^{-\Theta(t)}$**. That share is positive however large the rate: a rate above 1
# does not mean that more than everything is lost.
#
# With sales, integrate from $t$ to $T$ and divide by
# $-e^{\Theta(t)}$, as before:
#
# $$
# I(t) = \int_t^T D\,e^{\Theta(u) - \Theta(t)}\,du.
# \tag{2.9}
# $$
#
# Read it as a shopping list. For each unit to be sold at a later time $u$, we must hold
# $e^{\Theta(u) - \Theta(t)}$ units now, because only the share $e^{\Theta(t) - \Theta(u)}$ of them
# will survive from $t$ to $u$.
#
# ### Linear and Weibull rates
#
# The usual choice is the **Weibull rate**, with a scale $\alpha > 0$ and a shape $\beta > 0$:
#
# $$
# \theta(t) = \alpha\beta t^{\beta - 1}, \quad \Theta(t) = \alpha t^\beta.
# \tag{2.10}
# $$
#
# | shape | rate | suits |
# |---|---|---|
# | $\beta < 1$ | falls with age | goods bruised in transit, whose weak units fail early |
# | $\beta = 1$ | constant, $\theta = \alpha$ | evaporation, radioactive decay |
# | $\beta = 2$ | **linear**, $\theta(t) = 2\alpha t$ | goods that age steadily |
# | $\beta > 2$ | rises ever faster | goods with a fairly definite life |
#
# To compare shapes fairly, we choose each $\alpha$ so that the same share survives three days as
# under the constant rate: $\alpha \cdot 3^\beta = 3\theta$.

# %%
shapes = [0.5, 1, 2]
scales = [3 * theta / 3**beta for beta in shapes]

# %% tags=["hide-input"]
ages = np.linspace(0.002, 6, 300)
fig, (left, right) = plt.subplots(1, 2)
for alpha, beta, colour, line in zip(
    scales, shapes, [ORANGE, BLUE, GREEN], ["--", "-", "-."], strict=True
):
    left.plot(ages, alpha * beta * ages ** (beta - 1), line, color=colour)
    right.plot(ages, np.exp(-alpha * ages**beta), line, color=colour, label=rf"$\beta$ = {beta}")
left.set(xlabel="age $t$ (days)", ylabel=r"rate $\theta(t)$ (per day)", ylim=(0, 0.7))
right.set(xlabel="age $t$ (days)", ylabel="share surviving", ylim=(0, 1.02))
right.legend(loc="lower left")
report.show(
    "Two panels for Weibull shapes 0.5, 1 and 2. On the left the deterioration rates fall, stay "
    "level and rise with age. On the right the three survival curves cross at three days: shape "
    "0.5 loses most before then, and shape 2 most afterwards."
)

# %% [markdown]
# ### The best cycle
#
# For most shapes the integral (2.9) has no elementary formula. The shopping list still leads to
# the optimum. To sell one unit at time $u$, the grocer buys $e^{\Theta(u)}$ units, throws away all
# but one, and at each time $t$ in between stores $e^{\Theta(u) - \Theta(t)}$. So the **full cost
# of a sale** at time $u$ is
#
# $$
# \begin{aligned}
# w(u) = {} & c\,e^{\Theta(u)} + c_d\left(e^{\Theta(u)} - 1\right) \\
#           & + h\int_0^u e^{\Theta(u) - \Theta(t)}\,dt.
# \end{aligned}
# \tag{2.11}
# $$
#
# With no deterioration this is $c + hu$, as it was for rice. Adding up over the sales of a cycle,
#
# $$
# K(T) = A + \int_0^T D\,w(u)\,du.
# \tag{2.12}
# $$
#
# By the fundamental theorem of calculus $K'(T) = Dw(T)$, and the rule (1.6) becomes
#
# $$
# D\,w(T^*) = C(T^*).
# \tag{2.13}
# $$
#
# *Stretch the cycle until its last sale costs as much as the average sale, ordering included.*
#
# There is exactly one such cycle. The slope of $C$ has the sign of $TK' - K$, which starts at $-A$
# and has derivative $TK'' = TDw'(T)$. No term of $w$ ever falls, and the last has a slope of $h$
# or more. So $TK' - K$ climbs without limit, and crosses zero once.
#
# We let `invlib` find the optimum for each shape. `solve_rows` is like `sweep`, but pairs its
# lists item by item instead of trying every combination.


# %%
weibull = berries.replace(
    deterioration="alpha * beta * t^(beta - 1)", parameters={"alpha": theta, "beta": 1}
)
optima = weibull.solve_rows({"alpha": scales, "beta": shapes})

headers = {
    "beta": r"$\beta$",
    "cycle_time": "cycle (days)",
    "order_quantity": "order",
    "deteriorated": "lost",
    "objective": "cost (£ a day)",
}
report.table(optima[list(headers)].rename(columns=headers), digits=2)

# %% [markdown]
# The three kinds of fruit would look the same in a three-day storage test, yet they cost different
# amounts to stock. What matters is the loss *within the cycle*, which here is shorter than the
# test. When losses come early ($\beta < 1$) a short cycle cannot avoid them, and cost is highest.
# When they come late ($\beta = 2$) most of the fruit is sold first, and cost is lowest.
#
# SciPy's numerical integrator, `quad`, confirms (2.12) and (2.13) at each optimum.


# %%
def sale_cost(u: float, alpha: float, beta: float) -> float:
    """The full cost w(u) of a sale at time u, under a Weibull rate."""
    bought = np.exp(alpha * u**beta)
    stored = bought * quad(lambda t: np.exp(-alpha * t**beta), 0, u)[0]
    return c * bought + c_d * (bought - 1) + h * stored


for row in optima.itertuples():
    sales = D * quad(sale_cost, 0, row.cycle_time, args=(row.alpha, row.beta))[0]
    assert_allclose(row.objective, (A + sales) / row.cycle_time)
    assert_allclose(row.objective, D * sale_cost(row.cycle_time, row.alpha, row.beta))

# %% [markdown]
# ## A fresh period
#
# Many goods lose nothing at first. Papers call this *non-instantaneous deterioration*: the rate is
# $0$ during a **fresh period** of length $t_d$, and $\theta$ after it. If $T \le t_d$ nothing
# spoils, and the EOQ model holds. Otherwise we solve the cycle in two pieces, last piece first,
# because it is at the end that we know the stock.
#
# After $t_d$ the equation is (2.1), so (2.2) holds. The stock at $t_d$ is
#
# $$
# I_d = \frac{D}{\theta}\left(e^{\theta(T - t_d)} - 1\right).
# $$
#
# Before $t_d$ only sales reduce the stock. It cannot jump at $t_d$, so
#
# $$
# \begin{aligned}
# I(t) &= I_d + D(t_d - t), \\
# Q &= I_d + Dt_d.
# \end{aligned}
# \tag{2.14}
# $$
#
# The area under the first piece is a rectangle and a triangle. The area under the second is
# (2.3) with $T - t_d$ for $T$:
#
# $$
# \begin{aligned}
# J_1 &= I_d\,t_d + \tfrac12 Dt_d^2, \\
# J_2 &= \frac{D}{\theta^2}\left(e^{\theta(T - t_d)} - 1 - \theta(T - t_d)\right).
# \end{aligned}
# $$
#
# Only the second piece loses anything, so only it is charged at the effective rate:
#
# $$
# K(T) = A + cDT + hJ_1 + h_e J_2.
# \tag{2.15}
# $$
#
# A fresh period is just one more $\theta(t)$, so the optimum is still unique and still satisfies
# (2.13). Let the strawberries keep for two days.

# %%
t_d = 2
fresh = berries.replace(deterioration_starts=t_d).solve()

T = fresh.cycle_time
I_d = D / theta * (np.exp(theta * (T - t_d)) - 1)
J_1 = I_d * t_d + D * t_d**2 / 2
J_2 = D / theta**2 * (np.exp(theta * (T - t_d)) - 1 - theta * (T - t_d))

assert_allclose(fresh.order_quantity, I_d + D * t_d)
assert_allclose(fresh.objective, (A + c * D * T + h * J_1 + h_e * J_2) / T)
report.say(
    f"The best cycle grows from {T_star:.2f} to {T:.2f} days, the loss per cycle falls from "
    f"{best.deteriorated:.0f} to {fresh.deteriorated:.0f} punnets, and the cost falls from "
    f"£{best.objective:.2f} to £{fresh.objective:.2f} a day."
)

# %% tags=["hide-input"]
cycles = np.linspace(0.7, 7, 120)
fig, ax = plt.subplots()
for start, colour, line, label in [
    (0, ORANGE, "--", "spoils from the start"),
    (t_d, BLUE, "-", f"fresh for {t_d} days"),
    (cycles[-1], GREEN, "-.", "never spoils"),
]:
    model = berries.replace(deterioration_starts=start)
    optimum = model.solve()
    ax.plot(cycles, model.sweep(T=cycles)["objective"], line, color=colour, label=label)
    ax.plot(optimum.cycle_time, optimum.objective, "o", color=colour)
ax.axvline(t_d, color=GREY, linestyle=":")
ax.text(t_d + 0.08, 87, "$t_d$")
ax.set(xlabel="cycle $T$ (days)", ylabel="cost $C(T)$ (£ a day)", ylim=(85, 170))
ax.legend(loc="upper left", bbox_to_anchor=(0.26, 1))
report.show(
    "Daily cost against cycle length for fruit that spoils at once, after two days, or never, "
    "with a dot at each minimum. The middle curve follows the lowest one until day two and then "
    "bends upwards."
)

# %% [markdown]
# The best cycle runs a little beyond the fresh period. At $T = t_d$ the EOQ cost is still falling,
# and going a little further loses almost nothing, since little stock is left to spoil.
#
# ## Paying for preservation
#
# Return to fruit that spoils from the start, and let the grocer spend $\xi$ pounds a day on
# cooling. A simple assumption is that each extra pound cuts the rate by the same proportion:
#
# $$
# \theta(\xi) = \theta_0\,e^{-\gamma\xi}.
# \tag{2.16}
# $$
#
# Here $\theta_0$ is the rate without cooling, and $\gamma$ measures how well the cooling works. We
# take $\gamma = 0.2$. There are now two decisions, and the cost per unit time is
#
# $$
# C(T, \xi) = \frac{A}{T} + cD + \frac{h_e J}{T} + \xi,
# $$
#
# in which $h_e$ and $J$ depend on $\xi$ through $\theta$. At an optimum with $\xi > 0$, cost must
# be stationary in each decision while the other is held still. For $T$ that is (2.7) again. For
# $\xi$, use the chain rule with $d\theta/d\xi = -\gamma\theta$:
#
# $$
# \frac{\gamma\theta}{T}\,\frac{\partial (h_e J)}{\partial\theta} = 1.
# \tag{2.17}
# $$
#
# The last pound spent must save exactly one pound. (The sign $\partial$ marks a derivative taken
# with the other variables fixed.) From (2.5) and (2.3),
#
# $$
# \frac{\partial (h_e J)}{\partial\theta} = (c + c_d)J + h_e\,\frac{\partial J}{\partial\theta},
# $$
#
# $$
# \begin{aligned}
# \frac{\partial J}{\partial\theta}
#   &= \frac{DT\left(e^{\theta T} - 1\right)}{\theta^2} - \frac{2J}{\theta} \\[1ex]
#   &= \frac{QT - 2J}{\theta}.
# \end{aligned}
# $$
#
# When $\theta T$ is small, the series for (2.3) gives $\partial J/\partial\theta \approx JT/3$.
# Holding a punnet for a cycle usually costs far less than losing it, so $h_eT/3$ is small beside
# $c + c_d$. Dropping the term in $\partial J/\partial\theta$ then turns (2.17) into a rule of
# thumb:
#
# $$
# \frac{(c + c_d)\,\theta J}{T} \approx \frac1\gamma.
# \tag{2.18}
# $$
#
# The left side is the daily bill for waste. *Spend on preservation until that bill is down to about
# $1/\gamma$.* If it is well below $1/\gamma$ already, spend nothing.
#
# In `invlib`, `decide` turns a parameter into a decision between two bounds. `other_cost` is paid
# once a cycle, so spending $\xi$ a day is `"xi * T"`.

# %%
gamma = 0.2
cooled = berries.replace(
    deterioration="theta * exp(-gamma * xi)",
    other_cost="xi * T",
    parameters={"gamma": gamma, "xi": 0},
    decide={"xi": (0, 30)},
)
cool = cooled.solve()

T, Q, xi = cool.cycle_time, cool.order_quantity, cool.decided["xi"]
rate = theta * np.exp(-gamma * xi)
report.say(
    f"The grocer should spend **£{xi:.2f} a day**, which cuts the rate from {theta} to "
    f"{rate:.3f}, and order every {T:.2f} days. Cost falls from £{best.objective:.2f} to "
    f"£{cool.objective:.2f} a day. Waste then costs £{(c + c_d) * cool.deteriorated / T:.2f} a "
    f"day, close to the £{1 / gamma:.0f} of the rule of thumb."
)

# %% [markdown]
# This policy meets both exact conditions. The first is (2.7), in the form $h_e(TJ' - J) = A$ with
# $J' = Q$. The second is (2.17).

# %%
area = D / rate**2 * (np.exp(rate * T) - 1 - rate * T)
effective = h + (c + c_d) * rate
slope = (c + c_d) * area + effective * (Q * T - 2 * area) / rate

assert_allclose(effective * (Q * T - area), A, rtol=1e-6)
assert_allclose(gamma * rate * slope / T, 1, rtol=1e-6)

# %% tags=["hide-input"]
spending = np.linspace(0, 25, 51)
adjusted = cooled.sweep(xi=spending)["objective"]
unadjusted = cooled.sweep(xi=spending, T=[T_star])["objective"]

fig, ax = plt.subplots()
ax.plot(spending, unadjusted, "--", color=ORANGE, label="keeping the old cycle")
ax.plot(spending, adjusted, color=BLUE, label="choosing the cycle afresh")
ax.plot(xi, cool.objective, "o", color=BLUE)
ax.annotate("optimum", (xi, cool.objective), (0, 9), textcoords="offset points", ha="center")
ax.set(xlabel=r"spending on cooling $\xi$ (£ a day)", ylabel="cost (£ a day)")
ax.legend(loc="upper left")
report.show(
    "Daily cost against spending on cooling. Both curves start at the same cost, dip and rise "
    "again. Choosing the cycle afresh gives a dip that is deeper and lies at higher spending."
)

# %% [markdown]
# Much of the benefit of cooling comes from the longer cycle that it allows, so the two decisions
# should be made together.

# %% [markdown]
# ## Explore
#
# Move the slider to change the constant rate. A grocer who keeps the EOQ's cycle must buy enough
# fruit to last it. Watch that stock curve bend, and its cost leave the bottom of the bowl.

# %% tags=["hide-input"]
report.explorer(
    berries,
    "theta",
    [0, 0.01, 0.02, 0.05, 0.1, 0.16, 0.22, 0.3],
    printed={"T": T_eoq},
    label="deterioration rate θ (per day)",
    rival="EOQ cycle",
)

# %% [markdown]
# ## Where the papers use this
#
# - [stock-dependent-demand](../../notebooks/stock-dependent-demand.ipynb) has a constant rate after
#   a fresh period, and joins the two pieces as we did.
# - [linear-decay-epq](../../notebooks/linear-decay-epq.ipynb) has a linear rate that starts when
#   production stops, and uses the series of [Exercise 2.2](#exercises).
# - [preservation-eoq](../../notebooks/preservation-eoq.ipynb) reduces a constant rate by
#   preservation, but does not charge for it. Compare its order with the demand of its cycle.
# - [weibull-epq](../../notebooks/weibull-epq.ipynb) has a Weibull rate with production. Look at the
#   value of $\beta$ in its examples.
# - [inflation-shortages](../../notebooks/inflation-shortages.ipynb) has a constant rate. Ask
#   whether its profit falls as the rate rises.
#
# ## Summary
#
# - The share of the goods that survives to age $t$ is $e^{-\Theta(t)}$, and every unit bought is
#   either sold or lost.
# - A constant rate acts much like an extra holding cost of $(c + c_d)\theta$.
# - With steady demand and goods delivered at once, there is one optimum for any rate. There the
#   last sale costs as much as the average sale.
# - Solve a cycle with a fresh period in two pieces, and join them so that stock does not jump.
# - Preservation is worth buying until the last pound spent saves one pound.
#
# [The next chapter](demand.ipynb) lets demand move.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A tracer's half-life
#
# A hospital uses 10 doses of a radioactive tracer a day. Left alone, half of any stock decays in
# 3 days.
#
# 1. Find $\theta$.
# 2. How many doses must be ordered to last 6 days, and what share of them is lost?
# 3. How long does an order of 60 doses last?

# %% [markdown]
# #### Solution

# %% [markdown]
# The share that survives 3 days is $e^{-3\theta} = 1/2$, so $\theta = (\ln 2)/3$. Then
# $e^{6\theta} = 4$, and (2.2) gives $Q = 3D/\theta = 90/\ln 2$, of which $DT = 60$ doses
# are used. For the last part, rearrange (2.2) to $e^{\theta T} = 1 + \theta Q/D$ and take
# logarithms:
#
# $$
# T = \frac1\theta \ln\left(1 + \frac{\theta Q}{D}\right).
# $$

# %%
decay = np.log(2) / 3
tracer = invlib.Model(demand=10, deterioration=decay, unit_cost=1)
six_days = tracer.solve(T=6)
lasts = np.log(1 + decay * 60 / 10) / decay

assert_allclose(six_days.order_quantity, 90 / np.log(2))
assert_allclose(tracer.solve(T=lasts).order_quantity, 60)
report.say(
    f"The rate is {decay:.3f} a day. Six days need {six_days.order_quantity:.1f} doses, of which "
    f"{six_days.deteriorated / six_days.order_quantity:.0%} are lost. An order of 60 doses lasts "
    f"{lasts:.2f} days."
)

# %% [markdown]
# ### Exercise 2 (pencil): A series for the linear rate
#
# Take steady demand and the linear rate $\theta(t) = 2\alpha t$.
#
# 1. Use (2.9) and $e^x \approx 1 + x$ to show that $Q \approx D(T + \alpha T^3/3)$.
# 2. Is the true order larger or smaller? Find the next term of the series.
# 3. Evaluate both approximations for $D = 40$, $\alpha = 0.05$ and $T = 3$.

# %% [markdown]
# #### Solution

# %% [markdown]
# Here $\Theta(u) = \alpha u^2$. Put $t = 0$ in (2.9), expand, and integrate each term:
#
# $$
# \begin{aligned}
# Q &= D\int_0^T \left(1 + \alpha u^2 + \frac{\alpha^2u^4}{2} + \dots\right) du \\[1ex]
#   &= D\left(T + \frac{\alpha T^3}{3} + \frac{\alpha^2T^5}{10} + \dots\right).
# \end{aligned}
# $$
#
# Every term is positive, so any shortened series orders too little, and the stock runs out before
# the cycle ends.

# %%
two_terms = D * (3 + 0.05 * 3**3 / 3)
three_terms = two_terms + D * 0.05**2 * 3**5 / 10
needed = weibull.solve(alpha=0.05, beta=2, T=3).order_quantity

assert_allclose(needed, D * quad(lambda u: np.exp(0.05 * u**2), 0, 3)[0])
assert two_terms < three_terms < needed
report.say(
    f"Two terms give {two_terms:.1f} units and three give {three_terms:.1f}. The exact order is "
    f"{needed:.1f}."
)

# %% [markdown]
# ### Exercise 3 (pencil): Picking instead of buying
#
# A farm shop has the grocer's numbers, but picks its own strawberries at $P = 100$ punnets a day,
# from an empty store at $t = 0$ until $t_p$. While it picks, $dI/dt = P - D - \theta I$.
#
# 1. Solve for the stock during picking.
# 2. Find the $t_p$ that makes the stock last until $T$.
# 3. For $T = 4$, compare it with the $t_p = DT/P$ of (1.9).

# %% [markdown]
# #### Solution

# %% [markdown]
# The integrating factor gives $\frac{d}{dt}\left[e^{\theta t}I\right] = (P - D)e^{\theta t}$.
# Integrate from $0$, where $I = 0$, and divide by $e^{\theta t}$:
#
# $$
# I(t) = \frac{P - D}{\theta}\left(1 - e^{-\theta t}\right).
# $$
#
# After picking stops, (2.2) holds. Equate the two at $t_p$ and multiply by
# $\theta e^{\theta t_p}$:
#
# $$
# (P - D)\left(e^{\theta t_p} - 1\right) = D\left(e^{\theta T} - e^{\theta t_p}\right).
# $$
#
# Adding $D(e^{\theta t_p} - 1)$ to both sides leaves
# $P(e^{\theta t_p} - 1) = D(e^{\theta T} - 1)$, so
#
# $$
# t_p = \frac1\theta \ln\left[1 + \frac{D}{P}\left(e^{\theta T} - 1\right)\right].
# $$

# %%
P = 100
picked = berries.replace(production=P).solve(T=4)
t_p = np.log(1 + D / P * (np.exp(theta * 4) - 1)) / theta

assert_allclose(picked.production_time, t_p)
assert_allclose(picked.deteriorated, P * t_p - D * 4)
report.say(
    f"Picking must go on for {t_p:.2f} days, not {D * 4 / P:.2f}. The extra time replaces the "
    f"{picked.deteriorated:.0f} punnets that spoil."
)

# %% [markdown]
# ### Exercise 4 (computer): A rate from a storage test
#
# The grocer sets aside 200 punnets of a new variety and counts the sound ones each day. (The counts
# are made up.)
#
# | day | 1 | 2 | 3 | 4 | 5 |
# |---|---|---|---|---|---|
# | sound | 196 | 178 | 146 | 105 | 66 |
#
# 1. Show that, under a Weibull rate, $\ln(-\ln(\text{share surviving}))$ is a straight line in
#    $\ln t$. Estimate $\alpha$ and $\beta$ with `np.polyfit(x, y, 1)`, which returns the slope and
#    the intercept of the best line.
# 2. Put these in the model `weibull`, and find the best cycle for this variety.
# 3. A colleague fits a constant rate to the last count alone. What cycle does that advise, what
#    cost does it predict, and what would the cycle really cost?

# %% [markdown]
# #### Solution

# %% [markdown]
# The share surviving is $e^{-\alpha t^\beta}$. Minus its logarithm is $\alpha t^\beta$, and the
# logarithm of that is $\ln\alpha + \beta\ln t$. The colleague solves $e^{-5\theta} = 66/200$.

# %%
age = np.arange(1, 6)
share = np.array([196, 178, 146, 105, 66]) / 200
shape, intercept = np.polyfit(np.log(age), np.log(-np.log(share)), 1)
scale = np.exp(intercept)

variety = weibull.replace(alpha=scale, beta=shape)
right_way = variety.solve()
advice = berries.solve(theta=-np.log(share[-1]) / 5)
outcome = variety.solve(T=advice.cycle_time)

assert_allclose(np.exp(-scale * age**shape), share, atol=0.01)
assert_allclose(right_way.objective, D * sale_cost(right_way.cycle_time, scale, shape))
assert right_way.objective < outcome.objective < advice.objective
report.say(
    rf"The fit gives $\alpha = {scale:.4f}$ and $\beta = {shape:.2f}$. The best cycle is "
    f"{right_way.cycle_time:.2f} days, at £{right_way.objective:.2f} a day. The constant rate "
    f"advises {advice.cycle_time:.2f} days and predicts £{advice.objective:.2f}; that cycle would "
    f"really cost £{outcome.objective:.2f}."
)

# %% [markdown]
# The constant rate spreads the heavy losses of days 4 and 5 over the first days too. Its forecast
# of cost is far off, but its advice does less harm, because cost is flat near the optimum.

# %% [markdown]
# ### Exercise 5 (pencil): Half the order
#
# The grocer orders for a cycle of 4 days, with $D = 40$ and $\theta = 0.16$. A report takes the
# average stock to be half the order, as it is when nothing spoils.
#
# 1. Find the order. Then use the balance (2.4) to find the true average stock, with no integration.
# 2. Show that half the order is too much for every $\theta > 0$.

# %% [markdown]
# #### Solution

# %% [markdown]
# The order is given by (2.2). The units lost are $Q - DT = \theta J$, so the average stock is
# $J/T = (Q - DT)/(\theta T)$.
#
# Differentiating (2.1) gives $I'' = -\theta I' > 0$. So the stock curve sags below the straight
# line from $Q$ to $0$, whose average height is $Q/2$.

# %%
order = D / theta * (np.exp(4 * theta) - 1)
average = (order - 4 * D) / (4 * theta)
four_days = berries.solve(T=4)

assert_allclose(four_days.order_quantity, order)
assert_allclose(four_days.parts["holding"], h * average)
report.say(
    f"The order is {order:.1f} punnets and the average stock {average:.1f}. Half the order is "
    f"{order / 2 / average - 1:.0%} more than that."
)

# %% [markdown]
# ### Exercise 6 (computer): When is cooling worth anything?
#
# The grocer doubts that the cooling works as well as $\gamma = 0.2$.
#
# 1. Use the rule (2.18), and the waste in the solution `best`, to estimate the $\gamma$ below which
#    nothing should be spent.
# 2. Find that value exactly from (2.17). Confirm it by solving `cooled` on each side of it, as in
#    `cooled.solve(gamma=0.1).decided["xi"]`.
# 3. As $\gamma$ grows, does the best spending keep growing? Explain.

# %% [markdown]
# #### Solution

# %% [markdown]
# The first pound is worth spending if it saves more than a pound. So evaluate each condition at
# $\xi = 0$, where the cycle is that of `best`, and solve it for $\gamma$.

# %%
by_rule = T_star / ((c + c_d) * best.deteriorated)
change = (c + c_d) * J + h_e * (best.order_quantity * T_star - 2 * J) / theta
least = T_star / (theta * change)

gammas = [0.95 * least, 1.05 * least, 0.1, 0.2, 0.4, 0.8]
spent = [cooled.solve(gamma=value).decided["xi"] for value in gammas]

assert spent[0] < 1e-6 < spent[1]
assert spent[-1] < spent[-2] < spent[-3]
report.say(rf"The rule gives $\gamma = {by_rule:.3f}$, and the exact value is {least:.3f}.")
report.table(
    pd.DataFrame({r"$\gamma$": gammas, "spend": spent}), digits={r"$\gamma$": 3, "spend": 2}
)

# %% [markdown]
# Spending rises and then falls. Poor cooling is not worth buying, and with very good cooling a
# little is enough.

# %% [markdown]
# ### Exercise 7 (computer): Goods with a last day
#
# No Weibull rate ever kills the whole stock. The rate $\theta(t) = 1/(L - t)$ does, at the age $L$.
#
# 1. Show that the share surviving to age $t$ is $1 - t/L$, and find the order for a cycle $T < L$.
# 2. Give `berries` this rate, with $L = 5$ days, and find the best cycle. Keep the search below $L$
#    with `decide={"T": (0.1, 4.9)}`.
# 3. Suppose that a paper writes $\theta(t) = 1/(1 + m - t)$, and calls $m$ the lifetime. What share
#    survives to the age $m$ if the lifetime is 5 days? And if the same lifetime is put as 120
#    hours?

# %% [markdown]
# #### Solution

# %% [markdown]
# Here $\Theta(t) = \ln[L/(L - t)]$, so $e^{-\Theta(t)} = 1 - t/L$. Then (2.9) gives
#
# $$
# Q = \int_0^T \frac{DL}{L - u}\,du = DL\ln\frac{L}{L - T}.
# $$
#
# The paper's rate is ours with $L = 1 + m$, so a share $1/(1 + m)$ survives to the age $m$. That is
# $1/6$ in days and $1/121$ in hours. The $1$ is a length of time in disguise, and the model changes
# with the unit in which time is measured.

# %%
L = 5
dated = berries.replace(deterioration=f"1 / ({L} - t)", decide={"T": (0.1, 4.9)}).solve()

assert_allclose(dated.order_quantity, D * L * np.log(L / (L - dated.cycle_time)))
for m in (5, 120):
    assert_allclose(np.exp(-quad(lambda t, m=m: 1 / (1 + m - t), 0, m)[0]), 1 / (1 + m))
report.say(
    f"With $L = {L}$ the grocer orders {dated.order_quantity:.0f} punnets every "
    f"{dated.cycle_time:.2f} days, long before the last day, for £{dated.objective:.2f} a day."
)

# %% [markdown]
# ### Exercise 8 (computer): A wrapper or a fridge?
#
# *Open-ended.* A supplier offers a wrapper that keeps strawberries fresh for two days, after which
# they spoil at the usual rate. Its price is added to the unit cost. Start from
# `berries.replace(deterioration_starts=2)`. What is the most that the grocer should pay per punnet,
# if the alternative is to do nothing? And if the alternative is the best spending on cooling, in
# the model `cooled`? Would your advice differ for a much larger or smaller shop? Say what else you
# would want to know before deciding.

# %% [markdown]
# #### Solution

# %% [markdown]
# The wrapper breaks even at the charge that makes its least cost equal to that of the alternative.
# Each trial charge needs a new optimum, so we put `solve` inside `brentq`.


# %%
def worth(demand: float, alternative: invlib.Model) -> float:
    """The charge per punnet at which the wrapper costs as much as the alternative."""
    target = alternative.replace(demand=demand).solve().objective
    wrapped = berries.replace(demand=demand, deterioration_starts=t_d)
    charge = brentq(lambda x: wrapped.solve(unit_cost=c + x).objective - target, 0, 1, xtol=1e-8)

    # By (2.13), the last sale of the best wrapped cycle must then cost target / demand.
    T = wrapped.solve(unit_cost=c + charge).cycle_time
    bought = np.exp(theta * (T - t_d))
    stored = bought * t_d + (bought - 1) / theta
    last_sale = (c + charge) * bought + c_d * (bought - 1) + h * stored
    assert_allclose(last_sale, target / demand, rtol=1e-6)
    return charge


# %%
demands = [D // 4, D, 4 * D]
charges = {
    "punnets a day": demands,
    "worth against nothing (£)": [worth(demand, berries) for demand in demands],
    "worth against cooling (£)": [worth(demand, cooled) for demand in demands],
}
report.table(pd.DataFrame(charges), digits=2)

# %% [markdown]
# A large shop orders often, so it loses a smaller share of its fruit and gains less from the
# wrapper. The wrapper is also paid for by the punnet and cooling by the day, so size favours
# cooling. That rests on an assumption worth questioning: that $\gamma$ is the same for a large
# cold room as for a small one. A good answer also tries both measures together, and asks whether
# customers will pay as much for older fruit.

# %% [markdown]
# ## Notes on sources
#
# The forms of the rate are those of the five papers: the fresh period of
# [Gupta et al. (2013)](../references.md#gupta2013), the Weibull rate of
# [Kaliraman et al.](../references.md#kaliraman), and the linear rate of
# [the paper whose byline our copy lacks](../references.md#lineardecay). The last two credit the
# Weibull model to Covert and Philip (1973), whom we have not consulted.
# [Palani and Maragatham](../references.md#palani) subtract a given amount from the rate to
# represent preservation; the form (2.16), with spending as a decision, is not theirs.
