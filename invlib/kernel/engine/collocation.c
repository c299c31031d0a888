/* Stocks whose slopes are not linear, or use each other: y' = f(t, y) for a vector y.

   Newton's method is applied to the differential equation itself (quasilinearisation):

       y_new' = f(t, y) + J (y_new - y),   J = ∂f/∂y.

   Each linear problem is solved by collocation, panel after panel. That leaves out a panel's first
   node, so J may be infinite there, as it is for y^0.4 at an empty store. Arrays run over the
   stocks and then over the nodes, in the order of integration. Slopes include dt. */
#include "pass.h"

/* a level at which the slope has no value gives way to this share of the last */
#define RETREAT 0.1
#define FIRST_GROWTH 2.0 /* the exponent that one iteration may add */
#define MORE_GROWTH 1.4  /* and its rise */
enum {
    MAX_ITERATIONS = 40,
    MAX_RETREATS = 3,
    HOPELESS_PANELS = 24, /* where Newton's method fails on this many panels, more will not help */
    NODE_WORK = 4,        /* of a node in one iteration, for each stock */
};

typedef struct {
    const Solver *solver;
    Pass *pass;
    const Window *windows;
    bool backwards;
    Int stocks, count;
    double *dt, *slopes, *jacobian;
} Equations;

static Int node_of(const Equations *e, Int i) { return e->backwards ? e->count - 1 - i : i; }

static bool is_active(const Equations *e, Int stock, Int node) {
    Int size = e->pass->size;
    return node >= e->windows[stock].first * size && node < e->windows[stock].last * size;
}

static double first_level(const Equations *e, Int stock) {
    return e->pass->machine->table[e->solver->tracks.at[stock]->first];
}

static void linearise(Equations *e, const double *y) {
    const Slopes *own = e->solver->slopes;
    Int count = e->count, stocks = e->stocks;
    FOR(k, stocks) {
        double *level = register_of(e->pass, e->solver->tracks.at[k]->level);
        FOR(i, count) level[node_of(e, i)] = is_active(e, k, node_of(e, i)) ? y[k * count + i] : 0;
    }
    run_rates(own->rates, e->pass);
    FOR(k, stocks)
        FOR(i, count) {
            Int node = node_of(e, i);
            double dt = e->dt[k * count + i];
            e->slopes[k * count + i] =
                dt != 0 ? value_at(e->pass, own->slopes.at[k], node) * dt : 0;
            FOR(j, stocks) {
                double entry = value_at(e->pass, own->jacobian.at[k * stocks + j], node) * dt;
                e->jacobian[(k * stocks + j) * count + i] =
                    is_active(e, j, node) && isfinite(entry) ? entry : 0;
            }
        }
}

/* Take one Picard step from the first levels. A stock that stays at 0 is lifted off it. */
static void first_guess(Equations *e, double *y) {
    Int count = e->count;
    double *unused = doubles(e->pass, e->pass->panels);
    FOR(k, e->stocks) fill(y + k * count, count, first_level(e, k));
    linearise(e, y);
    FOR(k, e->stocks) {
        double *slopes = e->slopes + k * count, *level = y + k * count;
        bool moves = false;
        if (first_level(e, k) != 0) continue;
        FOR(i, count) slopes[i] = isfinite(slopes[i]) ? slopes[i] : 0, moves |= slopes[i] != 0;
        if (!moves)
            FOR(i, count) slopes[i] = fabs(e->dt[k * count + i]);
        accumulate(e->pass, slopes, 0, level, unused);
        double whole = moves ? 1 : level[count - 1] + TINY;
        FOR(i, count) level[i] /= whole;
    }
}

/* Linearise about y, after drawing back the levels at which the slope has no value. */
static void within_domain(Equations *e, double *y, const double *previous) {
    bool undefined = true;
    for (Int retreat = 0; undefined && retreat < MAX_RETREATS; retreat++) {
        linearise(e, y);
        undefined = false;
        FOR(i, e->count) {
            bool here = false;
            FOR(k, e->stocks) here |= i % e->pass->size && isnan(e->slopes[k * e->count + i]);
            FOR(k, here ? e->stocks : 0)
                y[k * e->count + i] = RETREAT * fabs(previous[k * e->count + i]);
            undefined |= here;
        }
    }
}

/* The exponent by which a stock grows of itself in a panel, or only its rises. */
static double growth_in(const Equations *e, Int stock, Int panel, bool rises) {
    Int size = e->pass->size - 1;
    const double *weights = e->pass->rule->collocation + (size - 1) * size;
    const double *rates = e->jacobian + stock * (e->stocks + 1) * e->count + panel * (size + 1) + 1;
    double sum = 0;
    FOR(i, size) sum += weights[i] * (rises ? most(rates[i], 0) : rates[i]);
    return sum;
}

/* Scale down the growth that the Jacobian promises, to a factor of exp(limit). A flock that is
   still small grows exponentially, and Newton's first step would take it far past the size at which
   it levels off. Any Jacobian leads to the same solution. */
static void tame(Equations *e, double limit) {
    FOR(k, e->stocks) {
        double growth = TINY, *rates = e->jacobian + k * (e->stocks + 1) * e->count;
        FOR(p, e->pass->panels) growth += growth_in(e, k, p, true);
        if (growth > limit)
            FOR(i, e->count) rates[i] *= rates[i] > 0 ? limit / growth : 1;
    }
}

/* Solve next' = J (next - y) + f. In each panel, (1 - C J) next = its first value + C (f - J y). */
static void newton_step(Equations *e, const double *y, double *next, double *system) {
    Int stocks = e->stocks, count = e->count, size = e->pass->size - 1, all = stocks * size;
    const double *matrix = e->pass->rule->collocation;
    double right[all], source[size];
    for (Int first = 0; first < count; first += size + 1) {
        FOR(k, stocks) {
            double start = next[k * count + first] =
                first ? next[k * count + first - 1] : first_level(e, k);
            copy(source, e->slopes + k * count + first + 1, size);
            FOR(j, stocks) {
                const double *entries = e->jacobian + (k * stocks + j) * count + first + 1;
                FOR(n, size) source[n] -= entries[n] * y[j * count + first + 1 + n];
                FOR(m, size)
                    FOR(n, size)
                        system[(k * size + m) * all + j * size + n] =
                            (k == j && m == n) - matrix[m * size + n] * entries[n];
            }
            FOR(m, size) {
                right[k * size + m] = start;
                FOR(n, size) right[k * size + m] += matrix[m * size + n] * source[n];
            }
        }
        if (!solve_linear(all, system, right, 1)) fill(right, all, NAN);
        FOR(k, stocks) copy(next + k * count + first + 1, right + k * size, size);
    }
}

/* Give each panel's error after a step, and say whether another is worth taking. */
static bool judge(const Equations *e, const double *y, const double *next, double *errors,
                  bool *overflow) {
    const Pass *pass = e->pass;
    double worst_change = 0, worst_tail = 0;
    bool finite = true;
    fill(errors, pass->panels, 0), *overflow = false;
    FOR(k, e->stocks) {
        const double *old = y + k * e->count, *level = next + k * e->count;
        double peak = TINY, ahead = 0, changes = 0, tails = 0;
        FOR(i, e->count) peak = most(peak, fabs(level[i]));
        for (Int p = pass->panels - 1; p >= 0; p--) {
            /* An error is carried forward by the growth that is still to come. */
            double carried = exp(clip(ahead, 0, LARGEST_EXPONENT)) / peak, change = 0;
            FOR(i, pass->size)
                change = most(change, fabs(level[p * pass->size + i] - old[p * pass->size + i]));
            double tail = tail_of(pass->rule, level + p * pass->size) * carried;
            errors[p] = most(errors[p], tail + change * carried);
            changes += change * carried, tails += tail, ahead += growth_in(e, k, p, false);
        }
        worst_change = most(worst_change, changes), worst_tail = most(worst_tail, tails);
        *overflow |= ahead > LARGEST_EXPONENT, finite &= isfinite(peak) != 0;
    }
    /* There is no use in solving the discrete equations far better than they fit. */
    double goal = most(tolerance_of(pass->machine->precision) / 10, least(worst_tail, 1) / 100);
    return finite && worst_change > goal;
}

/* Give the levels and each panel's relative error, and say whether they overflow. */
bool collocate(const Solver *solver, Pass *pass, const Window *windows, bool backwards,
               double *levels, double *errors) {
    Int stocks = solver->tracks.count, count = pass->count, all = stocks * count;
    Equations e = {solver, pass, windows, backwards, stocks, count, .dt = doubles(pass, all)};
    e.slopes = doubles(pass, all), e.jacobian = doubles(pass, stocks * all);
    double *y = doubles(pass, all), *previous = doubles(pass, all);
    double *system = doubles(pass, stocks * stocks * pass->size * pass->size);
    Window any = windows[0];
    FOR(k, stocks) {
        FOR(i, count) {
            Int node = node_of(&e, i);
            e.dt[k * count + i] = is_active(&e, k, node) * (backwards ? -1 : 1) * pass->dt[node];
        }
        fill(previous + k * count, count, first_level(&e, k));
        if (windows[k].first < any.first) any.first = windows[k].first;
        if (windows[k].last > any.last) any.last = windows[k].last;
    }
    FOR(i, solver->slopes->fixed.count) { /* a rate may be infinite at the end of a panel */
        const Rate *rate = solver->slopes->fixed.at[i];
        Int first = any.first * pass->size, last = any.last * pass->size;
        copy(register_of(pass, rate->operand) + first, sampled(pass, rate, any) + first,
             last - first);
    }
    first_guess(&e, levels);
    bool going = true, overflow = false;
    for (Int iteration = 0; going && iteration < MAX_ITERATIONS; iteration++) {
        copy(y, levels, all);
        within_domain(&e, y, previous);
        if (!solver->slopes->linear) tame(&e, FIRST_GROWTH * pow(MORE_GROWTH, iteration));
        newton_step(&e, y, levels, system);
        going = judge(&e, y, levels, errors, &overflow);
        copy(previous, y, all);
        *pass->machine->nodes += NODE_WORK * stocks * all;
        spend(pass->machine->work, NODE_WORK * stocks * all);
    }
    if (going && pass->panels > HOPELESS_PANELS) pass->fault = worse(pass->fault, UNRESOLVED);
    FOR(k, backwards ? stocks : 0) reverse(levels + k * count, count);
    if (backwards) reverse(errors, pass->panels);
    return overflow;
}
