"""Each recipe's objective, worked out on paper. Nothing here uses invlib.

A function takes the recipe's parameters as `x`, and the decisions by name. Where the stock has no
elementary form, SciPy integrates what it takes to deliver each sale.
"""

from itertools import pairwise
from math import exp, expm1, inf, log, log1p

from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import gamma, gammainc

ROUNDING = 1e-12  # a policy this near to a threshold, relatively, is on it


def integral(f, a, b):
    return quad(f, a, b, epsabs=0, epsrel=1e-12)[0]


def needed(D, theta, T):
    """The stock that lasts for T under dI/dt = -D - theta I."""
    return D * expm1(theta * T) / theta


def area(D, theta, T):
    """The integral of that stock."""
    return (needed(D, theta, T) - D * T) / theta


def lasts(D, theta, stock):
    return log1p(theta * stock / D) / theta


def built(rate, theta, time, start=0):
    """The stock after a time under dI/dt = rate - theta I."""
    return start * exp(-theta * time) - rate * expm1(-theta * time) / theta


def trend(a, b, theta, start, end):
    """The order, the sales and the area of the stock, for a demand a + b t."""

    def primitive(t):
        return exp(theta * (t - start)) * ((a + b * t) / theta - b / theta**2)

    order = primitive(end) - primitive(start)
    sales = (end - start) * (a + b * (start + end) / 2)
    return order, sales, (order - sales) / theta


def cycle(D, theta, A, c, h, T):
    return A + c * needed(D, theta, T) + h * area(D, theta, T)


def constant_decay(x, T):
    return cycle(x.D, x.theta, x.A, x.c, x.h, T) / T


def weibull_decay(x, T):
    def moment(k, u):
        """The integral of t^(k - 1) exp(-alpha t^beta) from 0 to u."""
        s = k / x.beta
        return gamma(s) * gammainc(s, x.alpha * u**x.beta) / (x.beta * x.alpha**s)

    def sale(u):
        return (x.c + x.h * moment(1, u) + x.g * moment(2, u)) * exp(x.alpha * u**x.beta)

    return (x.A + x.D * integral(sale, 0, T)) / T


def fresh_period(x, T):
    fresh = min(x.td, T)
    left = needed(x.D, x.theta, T - fresh)
    held = left * fresh + x.D * fresh**2 / 2 + area(x.D, x.theta, T - fresh)
    return (x.A + x.c * (left + x.D * fresh) + x.h * held) / T


def expiry_date(x, T):
    u, v = 1 + x.m, 1 + x.m - T
    held = x.D * (u**2 * log(u / v) / 2 - (u**2 - v**2) / 4)
    return (x.A + x.c * x.D * u * log(u / v) + x.h * held) / T


def preservation(x, T, xi):
    return xi + cycle(x.D, x.theta * exp(-x.k * xi), x.A, x.c, x.h, T) / T


def ramp_demand(x, T):
    top = min(x.mu, T)
    order = trend(0, x.a, x.theta, 0, top)[0]
    order += exp(x.theta * top) * needed(x.a * top, x.theta, T - top)
    decayed = order - x.a * top * (T - top / 2)
    return (x.A + (x.c + x.h / x.theta) * decayed) / T


def display_demand(x, T):
    drain = x.b + x.theta
    sales = x.a * T + x.b * area(x.a, drain, T)
    return (x.p * sales - cycle(x.a, drain, x.A, x.c, x.h, T)) / T


def ending_stock(x, T, E):
    top = (E ** (1 - x.beta) + x.a * (1 - x.beta) * T) ** (1 / (1 - x.beta))
    held = (top ** (2 - x.beta) - E ** (2 - x.beta)) / (x.a * (2 - x.beta))
    fits = top <= x.W * (1 + ROUNDING)
    return ((x.p - x.c) * (top - E) - x.A - x.h * held) / T if fits else -inf


def pricing(x, T, p):
    D = x.a - x.b * p
    return p * D - cycle(D, x.theta, x.A, x.c, x.h, T) / T


def markdown(x, T, tm):
    profit = -x.A
    for price, start, end in ((x.p, 0, tm), ((1 - x.d) * x.p, tm, T)):
        order, sales, _ = trend(x.a - x.b * price, -x.g, x.theta, start, end)
        order *= exp(x.theta * start)
        profit += price * sales - x.c * order - x.h * (order - sales) / x.theta
    return profit / T


def partial_backlog(x, T, stockout_time):
    wait = T - stockout_time
    backlog = x.D * log1p(x.delta * wait) / x.delta
    short = x.c * backlog + (x.s / x.delta + x.l) * (x.D * wait - backlog)
    return (cycle(x.D, x.theta, x.A, x.c, x.h, stockout_time) + short) / T


def shortage_first(x, T, t1):
    held, owed = trend(x.a, x.b, x.theta, t1, T)[2], x.a * t1**2 / 2 + x.b * t1**3 / 6
    return (x.A + (x.h + x.c * x.theta) * held + x.s * owed) / T


def production(x, T):
    made = x.P * log1p(x.D / x.P * expm1(x.theta * T)) / x.theta
    return (x.A + x.c * made + x.h * (made - x.D * T) / x.theta) / T


def production_backlog(x, T, stockout_time):
    short = T - stockout_time
    owed = x.D * (1 - x.D / x.P) * short**2 / 2
    return (production(x, stockout_time) * stockout_time + x.c * x.D * short + x.s * owed) / T


def two_production_rates(x, T):
    def end(run):
        first = built(x.P1 - x.D, x.theta, x.k * run)
        return run + lasts(x.D, x.theta, built(x.P2 - x.D, x.theta, (1 - x.k) * run, first))

    made = brentq(lambda run: end(run) - T, 0, T, xtol=1e-15) * (x.k * x.P1 + (1 - x.k) * x.P2)
    return (x.A + x.c * made + x.h * (made - x.D * T) / x.theta) / T


def imperfect_quality(x, T):
    Q = x.D * T / (1 - x.q)
    held = x.D * T**2 / 2 + x.q * Q**2 / x.x
    return (x.p * x.D * T + (x.v * x.q - x.c - x.d) * Q - x.A - x.h * held) / T


def rework(x, T):
    Q = x.D * T
    run, repair = Q / x.P, x.q * Q / x.R
    first = ((1 - x.q) * x.P - x.D) * run
    peak = first + (x.R - x.D) * repair
    good = (first * run + (first + peak) * repair + peak**2 / x.D) / 2
    return (x.A + (x.c + x.r * x.q) * Q + x.h * good + x.hf * x.q * Q * (run + repair) / 2) / T


def _with_credit(x, T, M):
    if T >= M:
        interest = x.c * x.Ic * area(x.D, x.theta, T - M) - x.p * x.Ie * x.D * M**2 / 2
    else:
        interest = -x.p * x.Ie * x.D * T * (M - T / 2)
    return constant_decay(x, T) + interest / T


def trade_credit(x, T):
    return _with_credit(x, T, x.M)


def two_level_credit(x, T):
    net = x.M - x.N
    charged = (max(T - net, 0) ** 2 - max(-net, 0) ** 2) / 2
    earned = (max(net, 0) ** 2 - max(net - T, 0) ** 2) / 2
    interest = x.D * (x.c * x.Ic * charged - x.p * x.Ie * earned)
    return (x.A + interest) / T + x.c * x.D + x.h * x.D * T / 2


def credit_by_order_size(x, T):
    return _with_credit(x, T, x.M if needed(x.D, x.theta, T) >= x.W * (1 - ROUNDING) else 0)


def advance_payment(x, T):
    early = [x.L * k / x.n for k in range(1, int(x.n) + 1)]
    return cycle(x.D, x.theta, x.A, x.c * (1 + x.Ic * x.w * sum(early) / x.n), x.h, T) / T


def all_units_discount(x, T):
    Q = needed(x.D, x.theta, T) * (1 + ROUNDING)
    c = [x.c1, x.c2, x.c3][int(x.q2 <= Q) + int(x.q3 <= Q)]
    return cycle(x.D, x.theta, x.A, c, x.i * c, T) / T


def two_warehouses(x, T):
    t1 = log(exp(x.alpha * T) - x.alpha * x.W / x.D) / x.alpha
    own = (x.W - x.D * (T - t1)) / x.alpha
    return (cycle(x.D, x.beta, x.A, x.c, x.hr, t1) + x.c * x.W + x.ho * own) / T


def several_items(x, T1, T2):
    room = x.f1 * needed(x.D1, x.theta1, T1) + x.f2 * needed(x.D2, x.theta2, T2)
    first = cycle(x.D1, x.theta1, x.A1, x.c1, x.h1, T1) / T1
    second = cycle(x.D2, x.theta2, x.A2, x.c2, x.h2, T2) / T2
    return first + second if room <= x.F * (1 + ROUNDING) else inf


def carbon_cap(x, T):
    emitted = (x.eA + x.eh * area(x.D, x.theta, T)) / T
    return constant_decay(x, T) + x.tax * emitted if emitted <= x.cap * (1 + ROUNDING) else inf


def vendor_buyer(x, T, n):
    extra = x.Ab + (x.hb - x.hv) * area(x.D, x.theta, T)
    return (cycle(x.D, x.theta, x.Av, x.c, x.hv, n * T) + n * extra) / (n * T)


def inflation(x, cycles):
    r, T = x.rho - x.i, x.H / cycles
    held = integral(lambda t: needed(x.D, x.theta, T - t) * exp(-r * t), 0, T)
    one = x.A + x.c * needed(x.D, x.theta, T) + x.h * held
    return sum(one * exp(-r * k * T) for k in range(cycles))


def equal_cycles(x, cycles):
    return unequal_cycles(x, **{f"t{k}": x.H * k / cycles for k in range(1, cycles)})


def unequal_cycles(x, **later_orders):
    times = [0, *later_orders.values(), x.H]
    each = (trend(x.a, x.b, x.theta, *ends) for ends in pairwise(times))
    return sum(x.A + x.c * order + x.h * held for order, _, held in each)


def fuzzy(x, T):
    low, mode, high = (
        cycle(D, theta, x.A, x.c, x.h, T) / T
        for D, theta in ((700, 0.1), (1000, 0.25), (1450, 0.5))
    )
    return (low + 4 * mode + high) / 6
