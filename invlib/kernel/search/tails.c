/* Read trends from losses at equal steps in log T. */
#include "grid.h"

#define STEADY 0.1     /* ratios of successive changes that agree this well are one ratio */
#define DIVERGES 0.999 /* changes that shrink by less than this add up to no limit */

static double change(const Grid *grid, Int from, Int to, Int column) {
    return coarse_sample(grid, to, column)->loss - coarse_sample(grid, from, column)->loss;
}

/* Along a power of T, such as the A / T of short cycles, successive changes have a fixed ratio.
   Return that of the three steps from `first`, or NaN. */
static double steady_ratio(const Grid *grid, Int first, int direction, Int column) {
    double changes[3];
    FOR(i, 3) changes[i] = change(grid, first + i * direction, first + (i + 1) * direction, column);
    double ratio = changes[2] / changes[1];
    return ratio > 0 && fabs(ratio * changes[0] / changes[1] - 1) < STEADY ? ratio : NAN;
}

bool is_settled(const Grid *grid, Int step, Int column) {
    double own = change(grid, step, step + 1, column);
    double noise = SURVEY_ROUNDING * coarse_sample(grid, step + 1, column)->gross;
    if (isfinite(own) && fabs(own) <= noise) return true;
    return !isnan(steady_ratio(grid, (Int)clip(step - 1, 0, grid->coarse - 3), 1, column));
}

/* This is Aitken's extrapolation. If the last change is d and each is r times the one before, the
   rest add up to d r / (1 - r). */
double tail_limit(const Grid *grid, Int column, int direction) {
    Int end = direction > 0 ? grid->coarse : 0;
    const Sample *last = coarse_sample(grid, end, column);
    double fall = change(grid, end - direction, end, column);
    double ratio = steady_ratio(grid, end - 3 * direction, direction, column);
    if (isnan(ratio) || !(fall < -last->gross * (last->error + SURVEY_ROUNDING))) return last->loss;
    return ratio < DIVERGES ? last->loss + fall * ratio / (1 - ratio) : -INFINITY;
}
