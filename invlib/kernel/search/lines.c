/* Look along each axis through the best policy so far, for valleys that the survey stepped over. */
#include "descent.h"

enum { EVEN_STEPS = 32, UNDULATING_STEPS = 256, SMALL_SAMPLES = 11, MAX_RIVALS = 16 };
#define SMALLEST_SHARE 1e-7 /* the small samples go up from here, two to a power of ten */
static const double SMALL_STOCK_SHARES[] = {1e-3, 1e-2};

/* How far to either side a line in log T goes: */
#define DECADE 2.3
static const double WAVES[] = {0.2, 0.01};

#define LOWER 1e-11 /* the share of the gross loss by which a rival must promise to be lower */
#define IDLE 0.01   /* a decision that is less certain than this does nothing */

/* How far from a face of the box an idle decision is tried again: */
static const double INWARD[] = {0.05, 0.4};

/* Lines through one place. They are laid end to end, so that one evaluation serves them all. */
typedef struct {
    Int axis, first, count;
} Line;
typedef struct {
    const Problem *problem;
    const double *through;
    Int steps, count, samples;
    Line *at;
    double *x;
} Lines;

static Int spread(double low, double high, Int steps, double *places) {
    FOR(i, steps + 1) places[i] = between(low, high, (double)i / (double)steps);
    return steps + 1;
}

static void add_line(Lines *lines, Int axis, double *places, Int count) {
    Int axes = lines->problem->axes;
    sort_numbers(places, count);
    lines->at[lines->count++] = (Line){axis, lines->samples, count};
    FOR(i, count) {
        double *x = lines->x + lines->samples++ * axes;
        copy(x, lines->through, axes);
        x[axis] = places[i];
    }
}

static void add_length_line(Lines *lines, Int axis, double width, double *places) {
    double low = most(lines->problem->low[axis], lines->through[axis] - width);
    double high = least(lines->problem->high[axis], lines->through[axis] + width);
    add_line(lines, axis, places, spread(low, high, lines->steps, places));
}

static void add_lines_along(Lines *lines, Int axis, double *places) {
    const Problem *problem = lines->problem;
    if (axis < problem->first_share) {
        if (problem->axes > 1) add_length_line(lines, axis, DECADE, places);
        FOR(i, problem->traits.periodic ? LENGTH(WAVES) : 0)
            add_length_line(lines, axis, WAVES[i], places);
    } else if (is_share(problem, axis)) {
        Int count = spread(0, 1, lines->steps, places);
        FOR(i, LENGTH(SMALL_STOCK_SHARES)) places[count++] = SMALL_STOCK_SHARES[i];
        FOR(i, count) places[i] = share_coordinate(places[i]);
        add_line(lines, axis, places, count);
    } else {
        double near = problem->near[axis], far = problem->far[axis], share = SMALLEST_SHARE;
        Int count = spread(near, far, lines->steps, places);
        FOR(i, SMALL_SAMPLES) places[count++] = between(near, far, share), share *= sqrt(10);
        places[count++] = problem->low[axis], places[count++] = problem->high[axis];
        add_line(lines, axis, places, count);
    }
}

static Lines lines_through(const Problem *problem, const double *x) {
    Lines lines = {.problem = problem, .through = x};
    lines.steps = problem->traits.undulates ? UNDULATING_STEPS : EVEN_STEPS;
    Int room = problem->axes + problem->first_share * LENGTH(WAVES);
    Int longest = lines.steps + 1 + SMALL_SAMPLES + 2;
    lines.at = TAKE(problem->work, Line, room);
    lines.x = TAKE(problem->work, double, room * longest * problem->axes);
    double *places = TAKE(problem->work, double, longest);
    FOR(axis, problem->axes) add_lines_along(&lines, axis, places);
    return lines;
}

/* Return what a sample promises, if it is another valley that might be lower, and else NaN. */
static double rival_promise(const Lines *lines, Line line, Int at, const double *found,
                            double loss) {
    Int axes = lines->problem->axes, width = lines->problem->width;
    Int before = at - (at > line.first), after = at + (at + 1 < line.first + line.count);
    double here = admissible_loss(found + at * width), own = lines->through[line.axis];
    double left = before < at ? admissible_loss(found + before * width) : INFINITY;
    double right = after > at ? admissible_loss(found + after * width) : INFINITY;
    const double *places = lines->x + line.axis;
    bool elsewhere = own < places[before * axes] || own > places[after * axes];
    if (!(here < left && here <= right && elsewhere)) return NAN;
    double promise = promise_of(left, here, right);
    return promise < loss - LOWER * found[at * width + GROSS] ? promise : NAN;
}

void add_rivals(const Problem *problem, const Spot *best, Spots *starts) {
    Lines lines = lines_through(problem, best->x);
    const double *found = evaluate_at(problem, lines.samples, lines.x, ROUGH, NULL);
    double *promises = TAKE(problem->work, double, lines.samples);
    FOR(i, lines.count) {
        Line line = lines.at[i];
        for (Int at = line.first; at < line.first + line.count; at++)
            promises[at] = rival_promise(&lines, line, at, found, best->loss);
    }
    Int order[MAX_RIVALS], count = lowest_keys(promises, lines.samples, MAX_RIVALS, order);
    FOR(i, count) add_spot(problem->work, starts, (Spot){.x = lines.x + order[i] * problem->axes});
}

static double along(const Problem *problem, Int axis, double share) {
    if (is_share(problem, axis)) return share_coordinate(share);
    return between(problem->near[axis], problem->far[axis], share);
}

static bool is_on_face(const Problem *problem, Int axis, double x) {
    if (is_share(problem, axis) && share_of(x) < INWARD[0] / 100) return true;
    return x <= problem->low[axis] || x >= problem->high[axis];
}

/* Step off the bound of one axis, and start from the sleeper's best value there. */
static void awaken(const Problem *problem, const double *from, Int sleeper, Int bounded,
                   double inward, Spots *starts) {
    if (from[bounded] >= problem->high[bounded]) inward = 1 - inward;
    double *x = copies_of(problem, from, EVEN_STEPS + 1), losses[EVEN_STEPS + 1];
    FOR(i, EVEN_STEPS + 1) {
        x[i * problem->axes + bounded] = along(problem, bounded, inward);
        x[i * problem->axes + sleeper] = along(problem, sleeper, (double)i / EVEN_STEPS);
    }
    const double *found = evaluate_at(problem, EVEN_STEPS + 1, x, ROUGH, NULL);
    FOR(i, EVEN_STEPS + 1) losses[i] = admissible_loss(found + i * problem->width);
    Int best;
    if (lowest_keys(losses, EVEN_STEPS + 1, 1, &best) && isfinite(losses[best]))
        add_spot(problem->work, starts, (Spot){.x = x + best * problem->axes});
}

/* One decision's bound may leave another idle. With a markdown at time 0 the first price does
   nothing, so it stays wherever it started, and a bad value makes every later markdown look
   worse. */
void add_awakened(const Problem *problem, const Spot *best, Spots *starts) {
    for (Int sleeper = problem->timed; sleeper < problem->axes; sleeper++) {
        if (!(best->error[sleeper] > IDLE && problem->high[sleeper] > problem->low[sleeper]))
            continue;
        for (Int bounded = problem->timed; bounded < problem->axes; bounded++)
            if (bounded != sleeper && is_on_face(problem, bounded, best->x[bounded]))
                FOR(i, LENGTH(INWARD))
                    awaken(problem, best->x, sleeper, bounded, INWARD[i], starts);
    }
}
