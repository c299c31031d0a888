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
# # Production with linear decay
#
# A replication of [a production model](../book/references.md#lineardecay) with deterioration
# linear in time. Our copy has no title or byline, so the name of this page is only our description.
# It needs the chapters on the [EPQ](../book/theory/eoq.ipynb) and
# [deterioration](../book/theory/deterioration.ipynb).
#
# ## Verdict

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp
from IPython.display import display
from scipy.optimize import minimize_scalar

from invlib import papers, report, style
from invlib.papers.linear_decay_epq import equations as paper
from invlib.papers.linear_decay_epq import mends

report.use_style()
study = papers.load("linear-decay-epq")
audit = study.check()
report.verdicts(audit)

# %% [markdown]
# The printed cycle is nearly as cheap as the best, on [either reading](#finding-loss-paid-twice) of
# the costs. The text declares two approximations, and as we rebuild them they move the numbers off
# the exact ones. The printed [run is too short](#finding-loss-not-made) to cover what spoils. The
# printed order quantity is [more than that run makes](#finding-wrong-quantity).
#
# Our copy has no equations. We [rebuilt them](#finding-equations-rebuilt) from the prose and the
# printed numbers, and ours give every number, the order quantity only after a substitution. They
# may not be the paper's, and the exact model takes its reading of the costs from them. Any finding
# can be [contested](../book/reply.md).

# %% [markdown]
# ## The model
#
# A plant makes $p$ units per unit time and sells $d$. It runs for a time $T_1$, and then stands
# idle for $T_2$ while the stock runs down. Nothing spoils during the run. Once it stops, the stock
# spoils at a rate $\theta t$ that grows with the time $t$ since then, and is sold at a discount.
# How long should the cycle $T = T_1 + T_2$ be?
#
# That the clock restarts, and the meanings of $k$ and $r$ below, are our reading of the text and
# the printed numbers.

# %% tags=["hide-input"]
model = study.model
inputs = dict(model.parameters)
symbols = {
    "p": ("$p$", "production, units per unit time"),
    "d": ("$d$", "demand, units per unit time"),
    "theta": (r"$\theta$", "growth of the rate of spoilage"),
    "A": ("$A$", "cost of setting up a run"),
    "k": ("$k$", "cost of making a unit, and the charge for one that spoils"),
    "h": ("$h$", "cost of holding a unit per unit time"),
    "r": ("$r$", "discount on a unit sold after the run, as a multiple of $k$"),
}
rows = [(*symbols[name], inputs[name]) for name in symbols]
report.table(pd.DataFrame(rows, columns=["Symbol", "Meaning", "Example"]))

# %% tags=["hide-input"]
best = model.solve()
fig, ax = plt.subplots()
ax.plot(*best.stock_curve(), color=style.EXACT)
ax.axvspan(0, best.production_time, color=style.GREEN, alpha=0.15, label="the run, of length $T_1$")
ax.annotate("$T$", (best.cycle_time, 0), xytext=(2, 6), textcoords="offset points")
ax.set(xlabel="time since the run began", ylabel="stock, units")
ax.legend()
report.show(
    "Stock over one cycle. It rises in a straight line during the run, then falls to zero "
    "along a slightly curved path."
)

# %% [markdown] tags=["fold"]
# ## Derivation
# The cost per unit time, $K$, has five parts: holding $IHC$, spoilage $DC$, the discount $PD$,
# production $PC$ and set-up $SC$. Two approximations make it a simple function of $T$:
# a series for the stock, and a run that makes just the demand, $T_1 = dT/p$.
#
# > **Note.** Every equation in this section is *rebuilt*. The prose gives their order, most of
# > their numbers and the approximations made. Where it leaves a choice, we took the form that fits
# > the printed example. So the match with that example is partly of our own making: it shows that
# > these equations *can* give the printed numbers, and not that they are the paper's.

# %% [markdown]
# The module `paper` holds the rebuilt equations as functions, which accept SymPy symbols. So each
# check below tests the very code that recomputes the example. A difference of $0$ means that the
# rebuilt equation follows from the step described.

# %%
t, u, T, T1, T2 = sp.symbols("t u T T_1 T_2", positive=True)
p, d, theta, A, k, h, r = sp.symbols("p d theta A k h r", positive=True)


def check(label: str, difference: sp.Expr) -> None:
    """Show a difference in its simplest form."""
    report.equation(label, sp.factor(sp.expand(difference)))


def first_order(expression: sp.Expr) -> sp.Expr:
    """The Taylor series in theta, cut after its linear term."""
    return expression.subs(theta, 0) + theta * expression.diff(theta).subs(theta, 0)


# %% [markdown]
# ### Stock
#
# The clock $t$ restarts when the run ends. Outside a derivative, $d$ is always the demand. The two
# phases obey
#
# $$
# \frac{dI_1}{dt} = p - d, \quad I_1(0) = 0, \tag{3.1}
# $$
#
# $$
# \frac{dI_2}{dt} + \theta t\,I_2 = -d, \quad I_2(T_2) = 0. \tag{3.2}
# $$
#
# The first gives $I_1 = (p - d)t$, equation (3.3). The second has the integrating factor
# $e^{\theta t^2/2}$, so
#
# $$
# I_2(t) = d\int_t^{T_2} e^{\theta(u^2 - t^2)/2}\,du.
# $$
#
# This integral has no elementary form. The text expands the exponential to "the second order",
# which we read as keeping $t^2$ and neglecting $\theta^2$:
#
# $$
# I_2(t) = d\left[T_2 - t + \frac{\theta}{6}\left(T_2^3 - 3T_2t^2 + 2t^3\right)\right]. \tag{3.4}
# $$

# %%
I1 = paper.eq_3_3(t, p, d)
I2 = paper.eq_3_4(t, T2, d, theta)
series = d * sp.integrate(first_order(sp.exp(theta * (u**2 - t**2) / 2)), (u, t, T2))

check(r"(3.4) - \text{series}", I2 - series)
check(r"I_2' + \theta t I_2 + d", I2.diff(t) + theta * t * I2 + d)

# %% [markdown]
# So (3.4) misses (3.2) only by a term in $\theta^2$, as it should. The stock needed when the run
# ends, which the text calls both the order quantity and the maximum inventory, is
#
# $$
# I_2(0) = d\left(T_2 + \frac{\theta T_2^3}{6}\right). \tag{3.5}
# $$
#
# Of this, $dT_2$ is sold and the rest spoils.
#
# ### Costs
#
# The area under the stock curve is
#
# $$
# \text{area} = \frac{(p - d)T_1^2}{2} + \frac{dT_2^2}{2} + \frac{d\theta T_2^4}{12}.
# $$
#
# | Per unit time | Formula | Equation |
# |:--|:--|:--|
# | holding | $IHC = h \cdot \text{area}/T$ | (3.6) |
# | spoilage | $DC = kd\theta T_2^3/(6T)$ | (3.7) |
# | discount | $PD = krdT_2/T$ | (3.8) |
# | production | $PC = kpT_1/T$ | (3.9) |
# | set-up | $SC = A/T$ | (3.10) |
# | total | $K = IHC + DC + PD + PC + SC$ | (3.11) |

# %%
peak = paper.eq_3_5(T2, d, theta)
IHC = paper.eq_3_6(T, T1, T2, p, d, theta, h)
DC = paper.eq_3_7(T, T2, d, theta, k)
PD, PC, SC = paper.eq_3_8(T, T2, d, k, r), paper.eq_3_9(T, T1, p, k), paper.eq_3_10(T, A)

area = sp.integrate(I1, (t, 0, T1)) + sp.integrate(I2, (t, 0, T2))
check("(3.5) - I_2(0)", peak - I2.subs(t, 0))
check(r"(3.6) - h \cdot \text{area}/T", IHC - h * area / T)
check(r"(3.7) - k\,[I_2(0) - dT_2]/T", DC - k * (peak - d * T2) / T)

# %% [markdown]
# ### The production time
#
# The run must build the stock that the idle time uses: $I_1(T_1) = I_2(0)$. The text neglects the
# higher terms here, and the printed times imply that this includes the term in $\theta$:
#
# $$
# T_2 = \frac{(p - d)\,T_1}{d}, \tag{3.12}
# $$
#
# $$
# T_1 = \frac{dT}{p}. \tag{3.13}
# $$
#
# Our rebuilt stock keeps that term and these times do not, so
# [the stock jumps](#finding-loss-not-made), by exactly the number of units that spoil:

# %%
run = paper.eq_3_13(T, p, d)
times = {T1: run, T2: paper.eq_3_12(run, p, d)}
(run_for_idle,) = sp.solve(T2 - paper.eq_3_12(T1, p, d), T1)
check("I_2(0) - I_1(T_1)", peak - I1.subs(t, run_for_idle))

# %% [markdown]
# With these times, (3.11) becomes a function of $T$ alone, equation (3.14). We write
# $\rho = 1 - d/p$ for the share of the cycle that is idle.

# %%
K = paper.eq_3_11(IHC, DC, PD, PC, SC).subs(times)
rho = sp.Symbol("rho")
report.equation("K(T)", sp.collect(sp.expand(K), T, lambda x: sp.factor(x.subs(p, d / (1 - rho)))))

# %% [markdown]
# For $p > d$ every term is convex, so there is one minimum, as the paper says. It is the root of
# $dK/dT = 0$, equation (3.15). Last comes the optimal order quantity, for which we use (3.5). The
# printed value is instead
#
# $$
# d\left(T + \frac{\theta T^3}{6}\right),
# $$
#
# which is (3.5) [with $T$ in the place of $T_2$](#finding-wrong-quantity). The lost formula for
# $Q^*$ may well be this one. But we found it only by trying a substitution, so by our
# [rule for every paper](../book/method.md#what-is-ours) the number does not count as reproduced.

# %% [markdown]
# ## The numerical example
#
# The paper finds where the slope of $K$ is zero, its (3.15), by *regula falsi*: keep two cycles
# whose slopes have opposite signs, and replace one by the point where the chord between them
# crosses zero.

# %%
example = {letter: inputs[letter.name] for letter in (p, d, theta, A, k, h, r)}
slope = sp.lambdify(T, K.subs(example).diff(T))

low, high = 1.0, 10.0
for _ in range(200):
    root = (low * slope(high) - high * slope(low)) / (slope(high) - slope(low))
    low, high = (root, high) if slope(root) < 0 else (low, root)
assert np.isclose(root, study.by_equations()["T"])

report.say(f"""
    The root is $T^* = {root:.6f}$. The table below sets each printed value beside two
    recomputations: by the rebuilt equations, and by `invlib`'s general solver, which is told only
    the assumptions.
""")

# %%
report.side_by_side(audit, "Numerical example")

# %% [markdown]
# The exact column charges $k$ for making a unit and $k$ again if it spoils, which is
# [one of two readings](#finding-loss-paid-twice). The text calls $Q$ both the order quantity and
# the maximum inventory. By the rebuilt (3.5) it is the second, and the exact column gives the
# first.

# %% tags=["hide-input"]
Q = audit.numbers.one(name="Q")
assert Q.printed.value > best.order_quantity > best.max_stock
report.say(f"""
    In the exact model they differ: a run makes {best.order_quantity:.2f} units, and the stock peaks
    at {best.max_stock:.2f}. The printed {Q.printed.text} is [neither](#finding-wrong-quantity).
""")

# %% [markdown] tags=["fold"]
# ### Rounded times
#
# The five printed costs fit the times as printed, to four decimals, and not the unrounded root. So
# we infer that they were worked out from those, and do the same.

# %% tags=["hide-input"]
printed = {number.name: float(number.printed.value) for number in audit.numbers}
parts = {"IHC": IHC, "DC": DC, "PD": PD, "PC": PC, "SC": SC}
rounded = {T: printed["T"], T1: printed["T1"], T2: printed["T2"]}
costs = {
    "Printed": [printed[name] for name in parts],
    "From rounded times": [float(x.subs(rounded).subs(example)) for x in parts.values()],
    "From the root": [float(x.subs(times).subs(T, root).subs(example)) for x in parts.values()],
}
frame = pd.DataFrame(costs, index=[f"${name}$" for name in parts])
frame.loc["sum"] = frame.sum()
report.table(frame, digits=4)

# %%
report.say(f"""
    That would be why the printed parts add up to {frame["Printed"]["sum"]:.4f} and not to the
    printed total, {printed["K"]}, which comes from (3.14). It is harmless. Our copy has no
    sensitivity table.
""")

# %% [markdown]
# ## The paper's figures
#
# Our copy lacks all seven figures, but the text says what each shows. We draw those relations with
# the rebuilt equations; the paper's own pictures may differ. Figure 1 is the stock over the cycle.

# %% tags=["hide-input"]
followed = model.solve(T=printed["T"])
rising, falling = np.linspace(0, printed["T1"], 2), np.linspace(0, printed["T2"], 60)
built = paper.eq_3_3(rising, inputs["p"], inputs["d"])
left = paper.eq_3_4(falling, printed["T2"], inputs["d"], inputs["theta"])
fig, ax = plt.subplots()
ax.plot(*followed.stock_curve(), color=style.EXACT, linewidth=5, alpha=0.4, label="exact")
ax.annotate(
    "a jump",
    (printed["T1"], (built[-1] + left[0]) / 2),
    xytext=(-45, 0),
    textcoords="offset points",
)
ax.plot(rising, built, "o--", color=style.EQUATIONS, markevery=[-1], label="by (3.3) and (3.4)")
ax.plot(printed["T1"] + falling, left, "o--", color=style.EQUATIONS, markevery=[0])
ax.set(xlabel="time since the run began", ylabel="stock, units", title="Figure 1")
ax.legend()
report.show(
    "Stock rises during the run and falls after it. By the rebuilt equations it jumps upwards "
    "when the run ends. The exact run lasts a little longer and has no jump."
)

# %% [markdown] tags=["fold"]
# ### Figures 2 to 7
#
# These relate the costs to an input or to the policy. Where an input moves, we find the
# best cycle again. Where the policy moves, the inputs stay as in the example. Two names have two
# meanings in the text, so we draw both: the holding cost is $h$ or $IHC$, and the deterioration
# rate is $\theta$ or $\theta t$.


# %% tags=["hide-input"]
def vary(name: str, values: np.ndarray, by: str = "equations") -> pd.DataFrame:
    """Every result, as one input or decision takes each value."""
    outcomes = study.recompute([{name: value} for value in values], by=by)
    return pd.DataFrame([outcome.values for outcome in outcomes]).assign(**{name: values})


shares = np.linspace(0.4, 1.6, 25)
over_theta = vary("theta", shares * inputs["theta"])
over_h = vary("h", shares * inputs["h"])
over_T = vary("T", shares * root)
over_T["rate"] = inputs["theta"] * over_T["T2"]
panels = {
    r"Figures 2 and 6, read as $\theta$": (
        over_theta,
        "theta",
        "K",
        r"deterioration $\theta$",
        "least cost $K$",
    ),
    r"Figure 6, read as $\theta t$": (over_T, "rate", "K", r"last rate $\theta T_2$", "cost $K$"),
    "Figure 3": (over_T, "T1", "K", "run $T_1$", "cost $K$"),
    "Figure 4": (over_T, "T", "K", "cycle $T$", "cost $K$"),
    "Figure 5, read as $h$": (over_h, "h", "K", "holding cost $h$", "least cost $K$"),
    "Figure 5, read as $IHC$": (over_T, "IHC", "K", "holding cost $IHC$", "cost $K$"),
    "Figure 7": (over_T, "T", "DC", "cycle $T$", "spoilage cost $DC$"),
}
middle = len(shares) // 2
fig, axes = plt.subplots(4, 2, figsize=(6.4, 8.4), gridspec_kw={"hspace": 0.08})
*used, spare = axes.flat
spare.set_axis_off()
for ax, (title, (data, x, y, xlabel, ylabel)) in zip(used, panels.items(), strict=True):
    ax.plot(data[x], data[y], color=style.EQUATIONS)
    ax.plot(data[x][middle], data[y][middle], "o", color=style.PRINTED, label="the example")
    ax.set(title=title, xlabel=xlabel, ylabel=ylabel)
spare.legend(*ax.get_legend_handles_labels(), loc="center")
report.show(
    "Seven panels. The least cost rises with theta and with h. Against the last rate of spoilage, "
    "the run, the cycle or the holding cost IHC, cost falls until the example and then rises. "
    "Spoilage cost rises with the cycle throughout."
)

# %% [markdown]
# ## Claims in words
#
# We test each statement with the rebuilt equations, on the ranges drawn above.


# %% tags=["hide-input"]
def holds(said: str, values: pd.Series | np.ndarray) -> bool:
    """Whether a sequence rises, or falls, at every step."""
    return bool(np.all(np.sign(np.diff(values)) == {"rises": 1, "falls": -1}[said]))


def extent(said: str, values: pd.Series) -> str:
    """Where a statement holds, as the text of a cell with a link to its finding."""
    if holds(said, values):
        return "yes"
    if holds(said, values[: middle + 1]):
        return "[up to the best cycle](#finding-only-before-optimum)"
    return "[no](#finding-cost-said-to-fall)"


exact_costs = vary("T", shares * root, by="exact")["K"]
convex = all(holds("rises", np.diff(costs)) for costs in (over_T["K"], exact_costs))
shortest = study.by_equations(T=root / 100)
claims = [
    ("Figure 1", "Stock rises during the run.", holds("rises", built)),
    ("Figure 1", "Stock falls after it.", holds("falls", left)),
    ("Figure 2", r"Cost rises with $\theta$.", extent("rises", over_theta["K"])),
    ("Figure 3", "Cost falls as the run lengthens.", extent("falls", over_T.sort_values("T1").K)),
    ("Figure 4", "Cost falls as the cycle lengthens.", extent("falls", over_T["K"])),
    ("Figure 5", "Cost falls as the holding cost rises, if $h$.", extent("falls", over_h["K"])),
    ("Figure 5", "The same, if $IHC$.", extent("falls", over_T.sort_values("IHC").K)),
    ("Figure 6", r"Cost falls as the rate rises, if $\theta$.", extent("falls", over_theta["K"])),
    ("Figure 6", r"The same, if $\theta t$.", extent("falls", over_T.sort_values("rate").K)),
    ("Figure 7", "Spoilage costs something even in a very short cycle.", bool(shortest["DC"] > 0)),
    ("Figure 7", "That cost rises up to the best cycle.", extent("rises", over_T["DC"])),
    ("After (3.14)", "Cost is convex in the cycle (exact model too).", convex),
]
report.table(pd.DataFrame(claims, columns=["Where", "The text, as we read it", "Does it hold?"]))

# %% [markdown]
# Every statement on a figure holds on some reading, at least up to the best cycle. Without the
# pictures we cannot tell which reading is meant. For Figure 7 we take the axis to be the length of
# the cycle, since within a cycle nothing spoils until the run ends. The text also assumes a finite
# horizon, but gives it no length, and no printed number needs one.
#
# ## Findings
#
# ### The order quantity is larger than the run makes

# %%
report.finding(audit, "wrong-quantity")

# %% [markdown]
# That gap needs no rebuilt equation, only the printed run and the two rates. The cause is our
# inference. With $T$ in the place of $T_2$, (3.5) is the order for goods that are all there, and
# spoiling, from the start.

# %% [markdown]
# ### Two approximations move the optimum
#
# The text declares both, but their exact form is our reading. The first causes the jump in our
# Figure 1, and the second is the series in (3.4). Each moves the policy by about the share at which
# we call a finding major, one just above and one just below. Cost is flat near its minimum, so
# together they lose very little.

# %%
report.finding(audit, "loss-not-made")
report.finding(audit, "first-order-series")

# %% [markdown] tags=["fold"]
# ### Mending them one at a time
#
# Each mend shortens the best cycle and raises its cost.

# %% [markdown]
# Step 1 keeps the series, but takes $T_2$ from the whole balance,
#
# $$
# (p - d)(T - T_2) = d\left(T_2 + \frac{\theta T_2^3}{6}\right).
# $$
#
# Step 2 drops the series too, which leaves the exact model.

# %%
balanced = mends.with_balance(study)
mended = balanced.by_equations()
jump = (peak - I1).subs({t: mended["T1"], T2: mended["T2"], **example})
assert abs(jump) < 1e-9

# %% tags=["hide-input"]
steps = {
    "0. As rebuilt": study.by_equations(),
    "1. Restore the balance": mended,
    "2. Use no series: exact": study.by_exact(),
}
frame = pd.DataFrame(steps).T[["T", "T1", "IHC", "DC", "PD", "PC", "SC", "K"]].rename_axis("Step")
report.table(frame.rename(columns=lambda name: f"${name.replace('1', '_1')}$"), digits=2)

# %% tags=["hide-input"]
cycles = np.linspace(3.4, 5.8, 41)
routes = [(study, "equations"), (balanced, "equations"), (study, "exact")]
looks = [("--", style.EQUATIONS), (":", style.PINK), ("-", style.EXACT)]
fig, ax = plt.subplots()
for (name, optimum), (version, by), (dashes, colour) in zip(
    steps.items(), routes, looks, strict=True
):
    curve = [o.values["K"] for o in version.recompute([{"T": x} for x in cycles], by=by)]
    ax.plot(cycles, curve, dashes, color=colour, label=name)
    ax.plot(optimum["T"], optimum["K"], "o", color=colour)
ax.plot(printed["T"], printed["K"], "s", color=style.PRINTED, label="printed result")
ax.set(xlabel="cycle $T$", ylabel="cost $K$ per unit time")
ax.legend(loc="upper center")
report.show(
    "Cost against the cycle after each mend, with each minimum marked. Restoring the balance "
    "lifts the curve and moves its minimum to a shorter cycle. Dropping the series does "
    "both again."
)

# %% tags=["hide-input"]
share = (frame.iloc[1] - frame.iloc[0]) / (frame.iloc[2] - frame.iloc[0])
report.say(f"""
    Mended in this order, the balance closes {share["K"]:.0%} of the gap in cost and
    {share["T"]:.0%} of the gap in the cycle. The series accounts for the rest. Step 1 raises the
    cost because $PC$ now pays to make the units that spoil, which is the next point.
""")

# %% [markdown]
# ### Is a spoiled unit paid for once or twice?
#
# By the rebuilt equations, the printed cost pays once. With $T_1 = dT/p$, equation (3.9) pays only
# for the units sold, and (3.7) pays for those that spoil. But once the run really makes the spoiled
# units, (3.9) pays for them as well. Our exact model keeps both costs as defined, and so pays
# twice. Paying once is as fair a reading, so we solve that too. The printed cycle and cost lie
# between the two answers.

# %%
report.finding(audit, "loss-paid-twice")

# %% [markdown] tags=["fold"]
# ### As we read it, the discount is more than the cost
#
# A fraction of the cost would lie between 0 and 1. The example may only be an illustration, and we
# cannot tell whether 2% was meant. If it was, the largest cost all but disappears. By the rebuilt
# equations that does not move the best cycle (see the second [exercise](#exercises)).

# %%
report.finding(audit, "discount-above-one")

# %% [markdown] tags=["fold"]
# ### Statements that depend on a reading
#
# The text has cost both rising and falling with the deterioration rate. Whether its statements hold
# depends on what the lost figures plot.

# %%
report.finding(audit, "cost-said-to-fall")
report.finding(audit, "only-before-optimum")
report.finding(audit, "not-exponential")

# %% [markdown] tags=["fold"]
# ### What our copy lacks
#
# Our copy was extracted from the PDF by machine, and we never saw the printed pages. It has no
# title, byline, equations or figures.

# %% [markdown]
# Besides rebuilding the equations, we inferred from the numbers that the clock restarts when the
# run ends, that $k$ is a cost per unit made, and that it is also the charge for a spoiled unit. The
# labels (3.3) and (3.4) are our guess. So is the form of (3.12), which gives the printed $T_2$ only
# from the unrounded $T_1$; $T_2 = T - T_1$ fits as well. Other equations could give the same
# numbers here and differ elsewhere, so each finding that rests on ours says so.

# %%
report.finding(audit, "equations-rebuilt")

# %% [markdown]
# ## The exact model
#
# The general solver starts from the assumptions as we read them, and uses none of the closed forms
# above. Its clock does not restart, so its rate is $\theta$ times the time since production
# stopped.

# %%
display(model)

# %% tags=["hide-input"]
once = model.replace(deterioration_cost=None)
results = {
    "cycle $T$": "cycle_time",
    "run $T_1$": "production_time",
    "$Q$ as the lot made": "order_quantity",
    "$Q$ as the maximum inventory": "max_stock",
    "units spoiled": "deteriorated",
    "cost $K$": "objective",
}
policies = {
    "Printed cycle": followed,
    "Exact optimum": best,
    "Paying once: printed cycle": once.solve(T=printed["T"]),
    "Paying once: optimum": once.solve(),
}
columns = {name: [getattr(s, key) for key in results.values()] for name, s in policies.items()}
report.table(pd.DataFrame(columns, index=list(results)), digits=3)

# %% tags=["hide-input"]
loss = followed.objective - best.objective
kept_once, best_once = list(policies.values())[2:]
loss_once = kept_once.objective - best_once.objective
assert best.cycle_time < printed["T"] < best_once.cycle_time
assert best.objective > printed["K"] > best_once.objective
report.say(f"""
    With a run long enough to last, the printed cycle loses {loss:.2f} per unit time, or
    {loss / best.objective:.2%}. If a spoiled unit is paid for once, it loses {loss_once:.2f},
    or {loss_once / best_once.objective:.2%}, and is too short where before it was too long.

    Move $\\theta$ below. The paper's policy is the minimum of the rebuilt (3.14) at each value,
    shown at its true cost and with the order that it needs, not the printed one.
""")

# %% tags=["hide-input"]
report.explorer(
    model,
    "theta",
    np.array([0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.6, 1.2]),
    printed=lambda value: {"T": study.by_equations(theta=value)["T"]},
    label="deterioration θ",
)

# %% [markdown]
# In Jupyter, `invlib.explore(model)` gives a live slider for every input.
#
# ## The authors' next step: uncertain demand
#
# The conclusion proposes a probabilistic rate of demand. So let the plant fix its cycle in advance,
# and learn each cycle's demand in time to size the run. In half of the cycles demand is as in the
# example. In the rest it is lower or higher by a given spread, with equal chances. This form is
# ours.


# %%
def expected_cost(cycle: float, spread: float) -> float:
    """The exact cost per unit time, averaged over the three demands."""
    demands = inputs["d"] + np.array([-spread, 0, spread])
    costs = model.sweep(d=demands, T=[cycle])["objective"]
    return np.average(costs, weights=[1, 2, 1])


spreads = [0, 10, 20]
optima = [minimize_scalar(expected_cost, (4, 5), args=(s,)) for s in spreads]

# %% tags=["hide-input"]
assert np.isclose(optima[0].x, best.cycle_time) and np.isclose(optima[0].fun, best.objective)
assert optima[-1].x > best.cycle_time and optima[-1].fun < best.objective
ignored = [
    expected_cost(best.cycle_time, spread) / optimum.fun - 1
    for spread, optimum in zip(spreads, optima, strict=True)
]
answer = {
    "Spread of $d$": spreads,
    "Best cycle $T$": [optimum.x for optimum in optima],
    "Expected cost $K$": [optimum.fun for optimum in optima],
    "Lost by ignoring the spread, %": 100 * np.array(ignored),
}
report.table(pd.DataFrame(answer), digits=dict.fromkeys(list(answer)[1:], 2))
report.say(f"""
    The best cycle grows a little, and planning for the average demand loses at most
    {max(ignored):.2%}. Expected cost even *falls*. Stock builds at the rate $p - d$ and drains at
    the rate $d$, so the costs of holding and of the discount go roughly as $d(1 - d/p)$, which is
    concave in $d$.
""")

# %% [markdown]
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): No spoilage
#
# Put $\theta = 0$ in (3.14), and find the best cycle in closed form. By how much does spoilage
# shorten the example's cycle?

# %% [markdown]
# #### Solution

# %% [markdown]
# The terms that depend on $T$ are $A/T + hd\,(1 - d/p)\,T/2$. They are least when they are equal,
# at the classical EPQ cycle
#
# $$
# T = \sqrt{\frac{2A}{hd\,(1 - d/p)}}.
# $$

# %%
classical = float(sp.sqrt(2 * A / (h * d * (1 - d / p))).subs(example))
assert np.isclose(classical, model.solve(theta=0).cycle_time)
report.say(f"""
    That is **{classical:.3f}**. The exact cycle with spoilage, {best.cycle_time:.3f}, is
    {1 - best.cycle_time / classical:.0%} shorter.
""")

# %% [markdown]
# ### Exercise 2 (pencil): Does the discount matter?
#
# Show that, with (3.12) and (3.13), the discount $r$ cannot move the best cycle. In the exact model
# it does. Use the stock balance to predict which way.

# %% [markdown]
# #### Solution

# %% [markdown]
# By (3.12) and (3.13), $T_2/T = 1 - d/p$, so $PD = krd\,(1 - d/p)$ is a constant. In the exact
# model the run also makes the $W$ units that spoil: $pT_1 = dT + W$. Then
#
# $$
# PD = krd\left(1 - \frac{d}{p}\right) - \frac{krd}{p}\,\frac{W}{T}.
# $$
#
# Each spoiled unit *saves* $krd/p$, because it keeps the plant running, and goods sold during the
# run carry no discount. So a larger $r$ makes waste cheaper and the cycle longer.

# %%
assert sp.expand(PD.subs(times)).diff(T) == 0
saving = float((k * r * d / p).subs(example))
without = model.solve(r=0).cycle_time
assert without < best.cycle_time
cheaper_waste = model.solve(r=0, deterioration_cost=inputs["k"] - saving)
assert np.isclose(cheaper_waste.cycle_time, best.cycle_time)
report.say(f"""
    In the example the saving is {saving:.0f} a unit. The best cycle is {without:.3f} with no
    discount, and {best.cycle_time:.3f} with it.
""")

# %% [markdown]
# ### Exercise 3 (computer): How far can the equations be trusted?
#
# For $\theta$ = 0.008, 0.08, 0.8 and 8, take the cycle from the rebuilt equations. Find the error
# in the cost that they report, and the share of the exact least cost that this cycle wastes. Which
# is the larger, and why?

# %% [markdown]
# #### Solution

# %%
rates = np.array([0.008, 0.08, 0.8, 8])
theirs, least = vary("theta", rates), vary("theta", rates, by="exact")["K"]
true = model.solve_rows({"theta": rates, "T": theirs["T"]})["objective"]
error, waste = 100 * (theirs["K"] / true - 1), 100 * (true / least - 1)
assert all(waste > 0) and all(waste < -error)

halfway = balanced.by_equations(theta=rates[-1], T=theirs["T"].iloc[-1])["K"]
assert halfway < theirs["K"].iloc[-1] < true.iloc[-1]

answer = {
    r"$\theta$": rates,
    "Rebuilt cycle": theirs["T"],
    r"$\theta T_2^2/2$": rates * theirs["T2"] ** 2 / 2,
    "Error in cost, %": error,
    "Waste, %": waste,
}
report.table(pd.DataFrame(answer), digits=3)

# %% [markdown]
# The error in the reported cost is much the larger. Cost is flat near its minimum, so an error in
# the cycle does harm only in proportion to its square.
#
# Take no comfort from the last row. There $\theta T_2^2/2$ is far too large for the series, and
# the error is small by luck. Restoring the balance alone would *lower* the cost at that cycle
# (`halfway`), so the two approximations partly cancel.

# %% [markdown]
# ### Exercise 4 (computer): Spoilage during the run
#
# *Open-ended.* The paper assumes that nothing spoils until the run ends. Propose another
# assumption, solve it, and say whether a manager who follows the printed cycle should worry.
# *Hint:* `model.replace` can change `deterioration` and `deterioration_starts`.

# %% [markdown]
# #### Solution

# %% [markdown]
# One choice is the rate $\theta t$ with $t$ counted from the *start* of the run. That treats every
# unit as being as old as the first one made, so it is as harsh as the paper's choice is kind.

# %%
harsh = model.replace(deterioration="theta*t", deterioration_starts=None)
optimum, kept = harsh.solve(), harsh.solve(T=printed["T"])
assert optimum.cycle_time < best.cycle_time and optimum.objective > best.objective
report.say(f"""
    The best cycle falls to {optimum.cycle_time:.2f}, and its cost rises by
    {optimum.objective / best.objective - 1:.1%}. The printed cycle now wastes
    {kept.objective / optimum.objective - 1:.1%}, against {loss / best.objective:.2%} before. On
    this choice, the assumption matters more than both approximations in the algebra.
""")
