/* Calculus on panels of Chebyshev nodes: integrals, and the linear equation of a stock.

   The method is that of Trefethen's "Approximation Theory and Approximation Practice": sample a
   function at Chebyshev points, and read the error from the last coefficients of its interpolant.
   Where all rates are constant within each segment, the rule has only the two ends, and is exact.
 */
#include "pass.h"

#define STIFF -2.0 /* a panel in which the exponent falls by more is solved by collocation */
enum { ENDS = 2, PEAK_GRIDS = 7, PEAK_STEPS = 8 };

static inline void product(Int size, const double *columns, const double *x, double *restrict y) {
    double sums[MOST_NODES] = {0};
    FOR(j, size)
        FOR(i, size) sums[i] += columns[j * size + i] * x[j];
    FOR(i, size) y[i] = sums[i];
}

/* Multiply a panel's values by a matrix. A known size lets the compiler unroll the loops. */
static void apply(const Rule *rule, const double *columns, const double *x, double *y) {
    if (rule->size == MOST_NODES) product(MOST_NODES, columns, x, y);
    else if (rule->size == 9) product(9, columns, x, y);
    else product(rule->size, columns, x, y);
}

double integral_of(const Rule *rule, const double *increments) {
    double sum = 0;
    FOR(i, rule->size) sum += rule->summary[i] * increments[i];
    return sum;
}

/* How far a panel's polynomial may stray from what it samples. */
double tail_of(const Rule *rule, const double *values) {
    const double *last = rule->summary + rule->size, *other = last + rule->size;
    double a = 0, b = 0;
    FOR(i, rule->size) a += last[i] * values[i], b += other[i] * values[i];
    return fabs(a) + fabs(b);
}

/* A positive measure of the largest value, to divide errors by. */
double peak_of(const Pass *pass, const double *y) {
    double peak = 0;
    FOR(p, pass->panels)
        for (Int i = 0; i < pass->size; i += pass->size / 2)
            peak = most(peak, fabs(y[p * pass->size + i]));
    return peak + TINY;
}

void reverse(double *x, Int count) {
    FOR(i, count / 2) {
        double held = x[i];
        x[i] = x[count - 1 - i], x[count - 1 - i] = held;
    }
}

static bool is_zero(const double *x, Int count) {
    FOR(i, count)
        if (x[i] != 0) return false;
    return true;
}

/* The running integral from a first value, and each panel's error. */
void accumulate(const Pass *pass, const double *increments, double first, double *y,
                double *errors) {
    Int size = pass->size;
    FOR(p, pass->panels) {
        apply(pass->rule, pass->rule->cumulative, increments + p * size, y + p * size);
        FOR(i, size) y[p * size + i] += first;
        first = y[p * size + size - 1], errors[p] = tail_of(pass->rule, increments + p * size);
    }
}

/* Solve (1 - C g) y = y0 + C s in one panel, where C is the matrix of integration. */
static void collocate_panel(const Rule *rule, const double *growth, const double *source,
                            double first, double *y) {
    Int size = rule->size - 1;
    double system[size * size];
    y[0] = first;
    FOR(i, size) {
        const double *row = rule->collocation + i * size;
        y[i + 1] = first;
        FOR(j, size) {
            system[i * size + j] = (i == j) - row[j] * growth[j + 1];
            y[i + 1] += row[j] * source[j + 1];
        }
    }
    if (!solve_linear(size, system, y + 1, 1)) fill(y + 1, size, NAN);
}

/* What one panel adds to the exponent, and the errors of that and of the level. */
typedef struct {
    double step, exponent_error, level_error;
    bool stiff;
} Advance;

/* With the integrating factor gain = exp(∫g), y = gain * (y0 + ∫(s / gain)). */
static Advance advance(const Rule *rule, const double *growth, const double *source, double first,
                       double *y) {
    Int size = rule->size;
    if (size == ENDS) {
        double g = growth[0], rise = source[0] == 0 ? 0 : source[0] * (g == 0 ? 1 : expm1(g) / g);
        y[0] = first, y[1] = (first == 0 ? 0 : first * exp(g)) + rise;
        return (Advance){.step = g};
    }
    Advance found = {0};
    double gain[MOST_NODES], scaled[MOST_NODES];
    if (is_zero(growth, size)) fill(gain, size, 1);
    else {
        apply(rule, rule->cumulative, growth, gain);
        found = (Advance){gain[size - 1], tail_of(rule, growth), 0, gain[size - 1] < STIFF};
        if (found.stiff) {
            collocate_panel(rule, growth, source, first, y);
            found.level_error = tail_of(rule, y);
            return found;
        }
        FOR(i, size) gain[i] = exp(gain[i]);
    }
    FOR(i, size) scaled[i] = source[i] / gain[i];
    apply(rule, rule->cumulative, scaled, y);
    FOR(i, size) y[i] = gain[i] * (first + y[i]);
    found.level_error = tail_of(rule, scaled);
    return found;
}

/* Solve y' = g y + s from a first value, with each panel's error relative to the peak of y, and
   say whether it overflows. A source that `fades` may be 0 only by underflow, and still grow into
   a huge stock. */
bool evolve(const Pass *pass, const double *growth, const double *source, double first, bool fades,
            double *y, double *errors) {
    Int size = pass->size;
    Advance *panels = TAKE(pass->machine->work, Advance, pass->panels);
    FOR(p, pass->panels) {
        double from = p ? y[p * size - 1] : first;
        panels[p] = advance(pass->rule, growth + p * size, source + p * size, from, y + p * size);
    }
    double peak = peak_of(pass, y), doubt = 0, error = 0;
    double ahead = 0; /* the growth that an error has yet to undergo */
    for (Int p = pass->panels - 1; p >= 0; p--) {
        Advance own = panels[p];
        double felt = own.stiff ? ahead : most(ahead + own.step, 0);
        errors[p] = own.level_error == 0 ? 0 : own.level_error / peak * exp(felt);
        errors[p] += own.stiff ? 0 : own.exponent_error;
        ahead += own.step, doubt += 4 * own.exponent_error, error += errors[p];
    }
    bool grows_too_much = ahead - doubt > LARGEST_EXPONENT;
    /* Fine panels can keep the level finite, though no error bound survives such growth. */
    if (isfinite(peak)) return grows_too_much && !isfinite(error);
    if (first == 0 && !fades && is_zero(source, pass->count)) { /* nothing grows to nothing */
        fill(y, pass->count, 0), fill(errors, pass->panels, 0);
        return false;
    }
    FOR(p, pass->panels) errors[p] = NAN;
    return grows_too_much || doubt < 1;
}

static double clenshaw(const double *coefficients, Int size, double x) {
    double next = 0, after = 0;
    for (Int k = size - 1; k > 0; k--) {
        double held = next;
        next = coefficients[k] + 2 * x * next - after, after = held;
    }
    return coefficients[0] + x * next - after;
}

/* The maximum of a panel's polynomial, by grids that each span two steps of the one before. */
static double summit(const Rule *rule, const double *y) {
    double coefficients[MOST_NODES], centre = 0, width = 1, best = -INFINITY;
    apply(rule, rule->coefficients, y, coefficients);
    FOR(grid, PEAK_GRIDS) {
        double middle = centre;
        for (Int k = -PEAK_STEPS; k <= PEAK_STEPS; k++) {
            double x = clip(middle + width * k / PEAK_STEPS, -1, 1);
            double value = clenshaw(coefficients, rule->size, x);
            if (value > best) best = value, centre = x;
        }
        width /= PEAK_STEPS;
    }
    return best;
}

/* The maximum of the polynomials through y, which may lie between nodes. */
double maximum_of(const Pass *pass, const double *y) {
    Int size = pass->size, top = 0;
    bool rises = false, falls = false;
    double best = y[0];
    FOR(i, pass->count) {
        if (y[i] > y[top]) top = i;
        if (i % size) rises |= y[i] > y[i - 1], falls |= y[i] < y[i - 1];
        best = most(best, y[i]);
    }
    /* The highest node may be an edge that two panels share, with the maximum in either. */
    for (Int p = top / size - 1; rises && falls && p <= top / size + 1; p++)
        if (p >= 0 && p < pass->panels) best = most(best, summit(pass->rule, y + p * size));
    return best;
}
