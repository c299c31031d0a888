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
# # Two warehouses
#
# A firm whose store is too small need not shrink its order: it can rent room for the rest. It then
# has two stocks, which cost different amounts to keep and spoil at different rates. This chapter
# writes an equation for each, and the condition that joins them. It asks whether to rent, how much,
# and which store to empty first. The usual answer to the last question can be an expensive one.
#
# **You need** the stock curve under [deterioration](deterioration.ipynb), and the shadow price and
# invlib's long form from [discounts and constraints](constraints.ipynb).

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

import invlib
from invlib import report
from invlib.style import BLUE, GREEN, GREY, ORANGE

report.use_style()

# %% [markdown]
# ## A merchant's apples
#
# A made-up merchant keeps apples in a shed. What does not fit goes to a rented cold store, which
# has no limit and charges by the box. The subscripts $o$ and $r$ stand for *owned* and *rented*.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 200 boxes a week |
# | $A$ | ordering cost | £450 |
# | $c$ | unit cost | £10 a box |
# | $W$ | capacity of the shed | 400 boxes |
# | $h_o$, $h_r$ | holding costs | £0.10 and £0.30 per box per week |
# | $\theta_o$, $\theta_r$ | deterioration rates | 0.02 and 0.01 a week |
#
# Each delivery fills the shed, and the rest is sent to the cold store. Rent is dear, so the
# merchant sells from the cold store until it is empty, at time $t_r$, and only then from the shed.
# Moving a box costs nothing.

# %% tags=["hide-input"]
times = np.linspace(0, np.log(np.exp(0.02 * 2) + 0.04) / 0.02, 300)
rented = 200 / 0.01 * np.expm1(0.01 * np.maximum(2 - times, 0))
owned = np.minimum(400 * np.exp(-0.02 * times), 200 / 0.02 * np.expm1(0.02 * (times[-1] - times)))
fig, ax = plt.subplots()
ax.fill_between(times, owned, color=BLUE, alpha=0.25, label="shed, $I_o$")
ax.fill_between(
    times, owned, owned + rented, fc="none", ec=ORANGE, hatch="//", label="cold store, $I_r$"
)
ax.axhline(400, color=GREY, linestyle=":", label="capacity of the shed, $W$")
ax.set_xticks([0, 2, times[-1]], ["0", "$t_r$", "$T$"])
ax.set(xlabel="time", ylabel="stock (boxes)", ylim=(0, None))
ax.legend()
report.show(
    "The rented stock is a triangle stacked on the owned stock. While the triangle runs down, the "
    "owned stock sinks a little below the capacity of the shed. Then it falls steeply to zero."
)

# %% [markdown]
# Notice that the shed loses stock even while nothing is sold from it.
#
# ## If nothing spoiled
#
# Set that loss aside for a moment. An order $Q > W$ puts $Q - W$ boxes in the cold store, so the
# upper triangle has the area $(Q - W)^2/(2D)$. Charge $h_o$ on all the stock, and the extra
# $h_r - h_o$ on that triangle. Dividing by $T = Q/D$ gives the variable cost
#
# $$
# \begin{aligned}
# V(Q) = {} & \frac{AD}{Q} + \frac{h_oQ}{2} \\
#           & + (h_r - h_o)\frac{(Q - W)^2}{2Q}.
# \end{aligned}
# \tag{9.1}
# $$
#
# Expand the square. Apart from a constant this is an EOQ cost, with a holding cost of $h_r$ and a
# larger ordering cost, so
#
# $$
# Q^* = \sqrt{\frac{2AD + (h_r - h_o)W^2}{h_r}}.
# \tag{9.2}
# $$
#
# We met this algebra in [trade credit](credit.ipynb): a cost of holding that changes part of the
# way through. As there, the formula counts only in its own case. Squaring $Q^* > W$ gives
#
# $$
# W < \sqrt{\frac{2AD}{h_o}}.
# \tag{9.3}
# $$
#
# So **rent whenever the shed cannot hold its own EOQ**, however dear the rent. The first box in the
# cold store stays there for almost no time. A high rent only makes the overflow small.
#
# ## Two stocks that spoil
#
# The cold store is the model of chapter 2, with a cycle of $t_r$. By (2.2),
#
# $$
# I_r(t) = \frac{D}{\theta_r}\left(e^{\theta_r(t_r - t)} - 1\right).
# \tag{9.4}
# $$
#
# The shed first waits and then sells:
#
# $$
# \frac{dI_o}{dt} =
# \begin{cases}
# -\theta_o I_o, & t < t_r, \\
# -\theta_o I_o - D, & t > t_r.
# \end{cases}
# $$
#
# Solve the first line forwards from $I_o(0) = W$, and the second backwards from $I_o(T) = 0$. The
# stock cannot jump at $t_r$, so
#
# $$
# We^{-\theta_o t_r} = \frac{D}{\theta_o}\left(e^{\theta_o(T - t_r)} - 1\right).
# $$
#
# Multiply by $\theta_o e^{\theta_o t_r}/D$ to get the **joining condition**,
#
# $$
# e^{\theta_o T} = e^{\theta_o t_r} + \frac{\theta_o W}{D}.
# \tag{9.5}
# $$
#
# There are two times but only one decision: either time fixes the other.
#
# The areas need no integration. By the balance (2.4), each is its store's loss divided by its rate
# of deterioration:
#
# $$
# \begin{aligned}
# J_r &= \frac{I_r(0) - Dt_r}{\theta_r}, \\[1ex]
# J_o &= \frac{W - D(T - t_r)}{\theta_o}.
# \end{aligned}
# \tag{9.6}
# $$
#
# Each store has its own effective holding cost, as in (2.5):
#
# $$
# V = \frac{A + (h_o + c\theta_o)J_o + (h_r + c\theta_r)J_r}{T}.
# \tag{9.7}
# $$
#
# That is a closed form in $t_r$, though we must search for its minimum.

# %%
D, A, c, W = 200, 450, 10, 400
h_o, h_r, theta_o, theta_r = 0.10, 0.30, 0.02, 0.01


def by_hand(t_r: float) -> float:
    """Return the variable cost, by (9.4) to (9.7)."""
    T = np.log(np.exp(theta_o * t_r) + theta_o * W / D) / theta_o
    J_r = (D / theta_r * np.expm1(theta_r * t_r) - D * t_r) / theta_r
    J_o = (W - D * (T - t_r)) / theta_o
    return (A + (h_o + c * theta_o) * J_o + (h_r + c * theta_r) * J_r) / T


least = minimize_scalar(by_hand, bounds=(0, 10), options={"xatol": 1e-8})

# %% [markdown]
# ### The same answer from invlib
#
# The long form takes the two equations as they stand. We give `t_r` no value, so it is an *unknown
# time*, which invlib finds from the conditions. Count them: there must be one for each stock and
# one for each unknown time.

# %%
apples = invlib.Model(
    parameters={"D": D, "A": A, "c": c, "W": W}
    | {"h_o": h_o, "h_r": h_r, "theta_o": theta_o, "theta_r": theta_r},
    stocks={
        "Ir": {"over": [0, "t_r"], "slope": "-theta_r*Ir - D"},
        "Io": {"over": [0, "T"], "slope": "-theta_o*Io - if(t > t_r, D, 0)"},
    },
    conditions=["Ir(t_r) = 0", "Io(0) = W", "Io(T) = 0"],
    terms={
        "Q": "Io(0) + Ir(0)",
        "holding": "integral(h_o*Io + h_r*Ir, 0, T)",
        "spoilage": "c*(Q - D*T)",
    },
    minimise="(A + holding + spoilage)/T",
)
best = apples.solve()

assert_allclose(best.terms["t_r"], least.x, rtol=1e-5)
assert_allclose(best.objective, least.fun)
report.say(
    f"The merchant should order **{best.terms['Q']:.0f} boxes every {best.cycle_time:.2f} weeks**, "
    f"for £{best.objective:.2f} a week. The cold store is empty after {best.terms['t_r']:.2f} "
    f"weeks. Filling only the shed would cost £{by_hand(0):.2f}."
)

# %% [markdown]
# This model always fills the shed. If its optimum has $t_r = 0$, the solution's `notes` say that it
# lies on an edge. That is the sign to solve the one-store model, whose order may be less than $W$.
#
# ## Where the usual approximations fail
#
# ### A shed that does not spoil
#
# Keep only the first-order terms of (9.5), and it becomes $T = t_r + W/D$. The rate $\theta_o$ has
# vanished: the shed is supposed to deliver every box that went in. With that, and the effective
# holding costs in (9.2), we have a complete policy in closed form. We try it on worse and worse
# sheds, with the rent raised in step so that the cold store stays the dearer by £0.10
# in effective cost.

# %%
rows = []
for rate in [0.02, 0.05, 0.1]:
    shed_cost = h_o + c * rate
    worse = apples.replace(theta_o=rate, h_r=shed_cost + 0.1 - c * theta_r)
    planned = np.sqrt((2 * A * D + 0.1 * W**2) / (shed_cost + 0.1)) / D
    lasts = np.log(np.exp(rate * (planned - W / D)) + rate * W / D) / rate
    followed = worse.solve(T=lasts)
    assert_allclose(followed.terms["t_r"], planned - W / D, rtol=1e-6)
    rows.append([rate, D * (planned - lasts), followed.objective - worse.solve().objective])

columns = [r"$\theta_o$", "boxes short", "loss (£ a week)"]
report.table(pd.DataFrame(rows, columns=columns), dict(zip(columns, [2, 0, 2], strict=True)))

# %% [markdown]
# A merchant who stocks the cold store as advised, and reorders when the shed is empty, loses
# little: that is the last column. One who books deliveries by the advised $T$ runs out in every
# cycle, by the boxes in the middle column. The model forbids shortages, so its cost says nothing
# about those. Check a printed pair of times against (9.5), and not only the cost.
#
# ### Always emptying the rented store first
#
# The rule seems plain, because $h_r > h_o$. But (9.7) says that a box costs $h + c\theta$ to keep.
# It is the store with the higher *effective* cost that should be emptied first, and to first order
# the shed takes that place when
#
# $$
# c\,(\theta_o - \theta_r) > h_r - h_o.
# \tag{9.8}
# $$
#
# To sell from the shed first, we change the stocks and keep the costs. The shed is now empty at an
# unknown time `t_o`. We also try a third policy, which leaves the shed unused.

# %%
shed_first = invlib.Model(
    parameters=apples.parameters,
    stocks={
        "Io": {"over": [0, "t_o"], "slope": "-theta_o*Io - D"},
        "Ir": {"over": [0, "T"], "slope": "-theta_r*Ir - if(t > t_o, D, 0)"},
    },
    conditions=["Io(0) = W", "Io(t_o) = 0", "Ir(T) = 0"],
    terms=apples.terms,
    minimise="(A + holding + spoilage)/T",
)
no_shed = invlib.Model(
    demand=D, deterioration=theta_r, ordering_cost=A, holding_cost=h_r, deterioration_cost=c
).solve()

rates = np.linspace(0.01, 0.08, 8)
usual = apples.sweep(theta_o=rates)["objective"].to_numpy()
other = shed_first.sweep(theta_o=rates)["objective"].to_numpy()
turning = theta_r + (h_r - h_o) / c

assert all(usual[:2] < other[:2]) and all(usual[3:] > other[3:])
assert all(other[3:] > no_shed.objective)
report.say(
    f"By (9.8) the stores swap places at $\\theta_o = {turning:.2f}$. In a warm shed, with "
    f"$\\theta_o = {rates[5]:.2f}$, the usual rule costs £{usual[5]:.0f} a week. Emptying the shed "
    f"first costs £{other[5]:.0f}, and not using it costs £{no_shed.objective:.0f}. The usual "
    f"rule is **{usual[5] / no_shed.objective - 1:.0%} dearer** than that."
)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(rates, usual, color=BLUE, label="cold store first")
ax.plot(rates, other, "--", color=ORANGE, label="shed first")
ax.axhline(no_shed.objective, color=GREEN, linestyle="-.", label="cold store only")
ax.axvline(turning, color=GREY, linestyle=":")
ax.set(xlabel=r"deterioration in the shed, $\theta_o$ (per week)", ylabel="least cost (£ a week)")
ax.legend()
report.show(
    "Least weekly cost against the rate of deterioration in the shed, for three policies. The "
    "lines cross close together at a rate of 0.03. To the left, emptying the cold store first is "
    "cheapest. To the right it is dearest, and using only the cold store is cheapest."
)

# %% [markdown]
# Once the shed is the dearer store, why fill it at all? No solver can ask that of a model whose
# conditions say `Io(0) = W`. An optimum is only the best of the policies that the model allows.
# [Exercise 9.6](#exercises) gives the shed a reason to be used.
#
# ## Explore
#
# Raise the rent. The first chart shows both stocks together. The diamond is the EOQ cycle of the
# shed, as if it had no limit. Watch the best cycle fall towards the time that the shed alone lasts,
# just under two weeks, without reaching it.

# %% tags=["hide-input"]
report.explorer(
    apples,
    "h_r",
    [0.2, 0.3, 0.5, 0.8, 1.5, 3],
    printed={"T": np.sqrt(2 * A / ((h_o + c * theta_o) * D))},
    label="rent (£ per box per week)",
    rival="Shed's EOQ",
)

# %% [markdown]
# ## Summary
#
# - Write one equation for each store. A joining condition ties their times together, and leaves
#   one decision.
# - If rent is charged only by the box and week, it pays whenever the owned store cannot hold its
#   own EOQ.
# - A store loses stock while it waits. A first-order joining condition forgets this, and promises
#   a cycle that the stock cannot last.
# - Empty first the store with the higher $h + c\theta$. If that is the owned one, ask whether to
#   use it at all.
#
# [The next chapter](production.ipynb) makes the goods on a line, and lets some be faulty.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A builder's cement
#
# A builder uses 100 bags of cement a week, and a delivery costs £90. The yard holds 200 bags, at
# £0.05 a bag a week, and a rented store charges £0.20. Nothing spoils. Should the builder rent?
# Find the best order, and what it saves over filling only the yard.

# %% [markdown]
# #### Solution

# %% [markdown]
# The yard's EOQ is 600 bags, so (9.3) says to rent. Take the order from (9.2), and put it and
# $Q = 200$ in (9.1).

# %%
cement = apples.replace(D=100, A=90, W=200, h_o=0.05, h_r=0.2, theta_o=0, theta_r=0).solve()
yard_only = 90 * 100 / 200 + 0.05 * 200 / 2

assert_allclose(cement.terms["Q"], np.sqrt((2 * 90 * 100 + 0.15 * 200**2) / 0.2), rtol=1e-6)
report.say(
    f"Order {cement.terms['Q']:.0f} bags, for £{cement.objective:.2f} a week. That saves "
    f"£{yard_only - cement.objective:.2f}."
)

# %% [markdown]
# ### Exercise 2 (pencil): How long does it last?
#
# The merchant wants the cold store to last exactly 3 weeks. With the numbers of the text, find the
# order, the length of the cycle, and the boxes lost in each store.

# %% [markdown]
# #### Solution

# %% [markdown]
# Put $t_r = 3$ in (9.4) and (9.5). Each store's loss is what went in, less what was sold from it.

# %%
sent = D / theta_r * np.expm1(3 * theta_r)
weeks = np.log(np.exp(3 * theta_o) + theta_o * W / D) / theta_o
three = apples.solve(T=weeks)

assert_allclose([three.terms["t_r"], three.terms["Q"]], [3, W + sent])
report.say(
    f"Order {W + sent:.0f} boxes, which last {weeks:.3f} weeks. The cold store loses "
    f"{sent - 3 * D:.1f} boxes, and the shed {W - D * (weeks - 3):.1f}."
)

# %% [markdown]
# ### Exercise 3 (computer): A bigger shed
#
# Use `apples.sweep` to find the least cost with sheds of 400, 500, 600 and 700 boxes. Each
# extension of 100 boxes costs £3 a week to build and maintain. How far should the merchant
# extend?

# %% [markdown]
# #### Solution

# %%
sheds = apples.sweep(W=[400, 500, 600, 700])
saved = -sheds["objective"].diff()

assert sheds["W"][saved > 3].max() == 500
sizes = pd.DataFrame({"$W$": sheds["W"], "cost": sheds["objective"], "saving": saved})
report.table(sizes, {"$W$": 0, "cost": 2, "saving": 2})

# %% [markdown]
# The last column is what each extension saves a week. Only the first earns its £3, so the merchant
# should extend to 500 boxes.

# %% [markdown]
# ### Exercise 4 (pencil): A standing charge
#
# Return to the builder of Exercise 1. The rented store now also charges a fee $F$ in every cycle in
# which it is used. How does (9.2) change? At what fee does renting stop paying? Does the order then
# shrink gradually to the size of the yard?

# %% [markdown]
# #### Solution

# %% [markdown]
# Replace $A$ by $A + F$. Putting (9.2) into (9.1) gives the least cost with renting,
# $h_rQ^* - (h_r - h_o)W$. That equals the yard's £50 when $Q^* = 400$, and (9.2) then gives $F$.
# The fee makes the order *grow*, until it drops at once to 200. Rule (9.3) no longer holds.

# %%
fee = (0.2 * 400**2 - 0.15 * 200**2) / (2 * 100) - 90
charged = apples.solve(D=100, A=90 + fee, W=200, h_o=0.05, h_r=0.2, theta_o=0, theta_r=0)

assert_allclose([charged.terms["Q"], charged.objective], [400, 50], rtol=1e-6)
report.say(f"Renting stops paying at a fee of £{fee:.0f}.")

# %% [markdown]
# ### Exercise 5 (pencil): The wrong store first
#
# Suppose that nothing spoils, and that the shed is emptied first. Find the variable cost of an
# order $Q > W$. Show that it exceeds (9.1) by $(h_r - h_o)W(Q - W)/Q$, and explain that as an area.
# How much is it for the merchant's shed and an order of 800?

# %% [markdown]
# #### Solution

# %% [markdown]
# The total stock is the same, but now the shed's share of it is only a triangle, of area
# $W^2/(2D)$. So
#
# $$
# V = \frac{AD}{Q} + \frac{h_rQ}{2} - (h_r - h_o)\frac{W^2}{2Q}.
# $$
#
# Subtract (9.1). The difference is a rectangle: $Q - W$ boxes wait for a time $W/D$, and they now
# wait in the dearer store. It is paid $D/Q$ times a week.

# %%
fresh = {"theta_o": 0, "theta_r": 0, "T": 800 / D}
extra = shed_first.solve(**fresh).objective - apples.solve(**fresh).objective

assert_allclose(extra, (h_r - h_o) * W * (800 - W) / 800)
report.say(f"It costs £{extra:.0f} a week more.")

# %% [markdown]
# ### Exercise 6 (computer): Carriage
#
# The shed is warm, with `theta_o=0.06`, but each box sent to the cold store now costs £0.40 to
# carry. Give `shed_first` a new `minimise` that includes this. Sweep `W` from 50 to 400 in steps of
# 50, reading it as the number of boxes put in the shed. How many is best? Explain it from the cost
# of the last box that is sold from the shed.

# %% [markdown]
# #### Solution

# %% [markdown]
# The effective holding costs, $h + c\theta$, are now £0.70 in the shed and £0.40 in the cold store.
# So a box that is sold at time $u$ costs about $0.7u$ to keep in the shed, and $0.4 + 0.4u$ by way
# of the cold store. The shed is the cheaper until $u = 4/3$ weeks, and should hold about that much
# demand.

# %%
carried = shed_first.replace(theta_o=0.06, minimise="(A + holding + spoilage + 0.4*Ir(0))/T").sweep(
    W=range(50, 401, 50)
)
filled = carried["W"][carried["objective"].idxmin()]

assert abs(filled - D * 4 / 3) < 25
report.say(f"Put {filled:.0f} boxes in the shed. The estimate is {D * 4 / 3:.0f}.")

# %% [markdown]
# ### Exercise 7 (computer): A missing condition
#
# A report on the merchant's apples gives $t_r = 1.5$, $T = 3.9$ and an order of 702 boxes.
#
# 1. Is that policy possible? Compare what is bought with what is sold.
# 2. Which two of the three numbers belong together? Find out from `apples.solve(T=3.9).terms` and
#    `apples.solve(Q=702)`.

# %% [markdown]
# #### Solution

# %% [markdown]
# It is impossible: 3.9 weeks of demand are 780 boxes, more than were bought. This is what can come
# of treating $t_r$ and $T$ as two free decisions, and forgetting (9.5).

# %%
needed = apples.solve(T=3.9).terms
real = apples.solve(Q=702)

assert round(real.terms["t_r"], 1) == 1.5 and needed["Q"] > 780
report.say(
    f"The order and $t_r$ agree, but last only {real.cycle_time:.2f} weeks. The printed cycle "
    f"needs {needed['Q']:.0f} boxes, with $t_r = {needed['t_r']:.2f}$."
)

# %% [markdown]
# ### Exercise 8 (computer): Keeping the shed full
#
# *Open-ended.* Customers call at the shed, so the merchant tops it up from the cold store as fast
# as boxes are sold or spoil. Write the two slopes, and put them in with
# `apples.replace(stocks={...})`. Is this better than the policy of the text? Try other values of
# `theta_o`, and explain what you find. What does a constant rate of deterioration hide about the
# choice?

# %% [markdown]
# #### Solution

# %% [markdown]
# Until $t_r$ the shed stays at $W$, and the cold store supplies both the sales and the shed's
# losses, $\theta_o W$. The conditions do not change.

# %%
topped_up = apples.replace(
    stocks={
        "Ir": {"over": [0, "t_r"], "slope": "-theta_r*Ir - D - theta_o*W"},
        "Io": {"over": [0, "T"], "slope": "if(t > t_r, -theta_o*Io - D, 0)"},
    }
)
tried = [0.01, 0.02, 0.05]
gains = apples.sweep(theta_o=tried)["objective"] - topped_up.sweep(theta_o=tried)["objective"]

assert gains[1] > 0 > gains[2]
report.table(pd.DataFrame({r"$\theta_o$": tried, "gain (£ a week)": gains}), digits=2)

# %% [markdown]
# Topping up moves a few boxes from the cold store to the shed. That helps while the shed has the
# lower effective holding cost and hurts afterwards, as (9.8) predicts, and either way by little.
#
# A constant rate says that an old apple is as good as a new one, so it cannot matter *which* boxes
# are sold. If apples age, and age faster in the shed, then selling the shed's own boxes first has
# an advantage that none of these models can see.

# %% [markdown]
# ## Notes on sources
#
# Chun Chen Lee compares the two orders of emptying in "Two-warehouse inventory model with
# deterioration under FIFO dispatching policy" (*European Journal of Operational Research* 174,
# 2006, 861–873), and finds that the choice turns on deterioration and holding cost together, as in
# (9.8). Papers call emptying the rented store first *last in, first out* (LIFO), and the reverse
# *first in, first out* (FIFO). We have read only that paper's abstract and opening lines.
