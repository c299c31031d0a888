/* Narrow each plain decision to where the shortest cycle is admissible.

   Samples are spread over this span, so that loose bounds on a price do not thin them out, and so
   that the price at which demand vanishes is among them. */
#include "problem.h"

static const double TINY_SHARES[] = {0, 1e-6, 1e-4, 1e-2};
static const double ULPS[] = {-8, -2, -1, 0, 1, 2, 8}; /* tried about the secant's root */
enum { FIRST_STEPS = 12, EVEN_STEPS = 24, MAX_ROUNDS = 12 };
enum { MOST_SAMPLES = EVEN_STEPS + 1 + LENGTH(ULPS) };

/* Samples along one axis. They run inwards from one of its bounds. */
typedef struct {
    Int count;
    double at[MOST_SAMPLES];
    const double *found[MOST_SAMPLES];
} Line;

static bool is_good(const double *found) { return found[FAULT] < RULED_OUT; }

static bool is_rule(const Problem *problem, Int margin) {
    return problem->traits.edge_faults.at[margin] >= RULED_OUT;
}

static void look_along(const Problem *problem, const double *base, Int axis, Line *line) {
    double *x = copies_of(problem, base, line->count);
    FOR(i, line->count) x[i * problem->axes + axis] = line->at[i];
    const double *found = evaluate_at(problem, line->count, x, ROUGH, NULL);
    FOR(i, line->count) line->found[i] = found + i * problem->width;
}

static Line reversed(const Line *line) {
    Line other = {.count = line->count};
    FOR(i, line->count) {
        other.at[i] = line->at[line->count - 1 - i];
        other.found[i] = line->found[line->count - 1 - i];
    }
    return other;
}

/* A margin of exactly 0 is the edge, and what lies beyond it passes by rounding alone. */
static double exact_edge(const Problem *problem, const Line *line, const double *beyond) {
    FOR(i, line->count)
        FOR(m, problem->traits.edge_faults.count)
            if (is_rule(problem, m) && beyond[m] < 0 && is_good(line->found[i]) &&
                line->found[i][MARGINS + m] == 0)
                return line->at[i];
    return NAN;
}

/* Return a finer line from outside to inside, with some samples about a margin's root. */
static Line closer(double outside, double inside, double root) {
    Line line = {.count = MOST_SAMPLES};
    FOR(i, EVEN_STEPS + 1) line.at[i] = between(outside, inside, (double)i / EVEN_STEPS);
    FOR(i, LENGTH(ULPS))
        line.at[EVEN_STEPS + 1 + i] =
            clip(root * (1 + EPSILON * ULPS[i]), least(inside, outside), most(inside, outside));
    sort_numbers(line.at, line.count);
    return outside > inside ? reversed(&line) : line;
}

/* Return the first admissible value along a line, or NaN. */
static double admissible_end(const Problem *problem, const double *base, Int axis, Line line) {
    double inside = NAN;
    FOR(round, MAX_ROUNDS) {
        Int first = 0;
        while (first < line.count && !is_good(line.found[first])) first++;
        if (first == line.count) break;
        inside = line.at[first];
        if (first == 0) break;
        const double *within = line.found[first] + MARGINS;
        const double *beyond = line.found[first - 1] + MARGINS;
        double outside = line.at[first - 1], exact = exact_edge(problem, &line, beyond), share = 1;
        if (!isnan(exact)) return exact;
        if (!(fabs(inside - outside) > EPSILON * fabs(inside))) break;
        FOR(m, problem->traits.edge_faults.count) {
            if (!is_rule(problem, m)) continue;
            if (within[m] < 0 && beyond[m] < within[m]) return inside;
            if (beyond[m] < 0 && within[m] > 0)
                share = fmin(share, within[m] / (within[m] - beyond[m]));
        }
        line = closer(outside, inside, inside + share * (outside - inside));
        look_along(problem, base, axis, &line);
    }
    return inside;
}

/* Narrow one axis along a line through the base, and return whether any of it is admissible. */
static bool narrow(Problem *problem, const double *base, Int axis) {
    Line line = {.count = LENGTH(TINY_SHARES) + FIRST_STEPS};
    FOR(i, line.count) {
        Int step = i + 1 - LENGTH(TINY_SHARES);
        double share = step > 0 ? (double)step / FIRST_STEPS : TINY_SHARES[i];
        line.at[i] = between(problem->low[axis], problem->high[axis], share);
    }
    look_along(problem, base, axis, &line);
    double near = admissible_end(problem, base, axis, line);
    if (isnan(near)) return false;
    problem->near[axis] = near;
    problem->far[axis] = admissible_end(problem, base, axis, reversed(&line));
    return true;
}

void narrow_spans(Problem *problem) {
    Int axes = problem->axes, first = problem->first_plain;
    double *near = problem->near = copies_of(problem, problem->low, 1);
    double *far = problem->far = copies_of(problem, problem->high, 1);
    if (!problem->ruled || !problem->traits.narrows) return;
    Mark since = mark(problem->work);
    for (Int axis = first; axis < axes; axis++) {
        double base[axes];
        FOR(i, axes) base[i] = i < problem->timed ? near[i] : (near[i] + far[i]) / 2;
        if (narrow(problem, base, axis) || axes - first == 1) continue;
        FOR(corner, 2) { /* the middle of the other axes may be inadmissible */
            copy(base + first, (corner ? far : near) + first, axes - first);
            if (narrow(problem, base, axis)) break;
        }
    }
    release(problem->work, since);
}
