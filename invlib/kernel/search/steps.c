#include "steps.h"

#include "matrix.h"

double step_length(Int axes, const double *move, const double *reach) {
    double length = 0;
    FOR(a, axes) length = most(length, fabs(move[a]) / reach[a]);
    return length;
}

static void find_walls(const Expansion *local, Step *step) {
    Int axes = local->axes;
    FOR(a, axes) step->stuck |= step->blocked[a] = !isfinite(step->ripple[a]);
    if (step->stuck) return;
    FOR(a, axes)
        FOR(b, axes)
            if (!isfinite(local->loss->hessian[a * axes + b]))
                step->stuck = step->blocked[a] = true;
}

/* The error of a slope comes of the ripple and the noise, and the inverse Hessian passes it on. */
static void estimate_doubt(const Expansion *local, const double *inverse, Step *step) {
    Int axes = local->axes;
    fill(step->doubt, axes, 0);
    FOR(a, axes)
        FOR(b, axes)
            step->doubt[a] +=
                fabs(inverse[a * axes + b]) * (step->ripple[b] / 10 + local->noise / 2);
}

/* The move is -H^-1 g, with Chebyshev's cubic correction if that is small. */
static void chebyshev(const Expansion *local, const bool *is_free, Step *step) {
    Int axes = local->axes;
    Derivatives *along = local->loss->along;
    double inverse[axes * axes], pull[axes], cubic[axes], *move = step->move;
    step->convex = positive_inverse(axes, local->loss->hessian, is_free, local->noise, inverse);
    FOR(a, axes) pull[a] = is_free[a] ? -along[a][SLOPE] : 0;
    matrix_times(axes, inverse, pull, move);
    FOR(a, axes) pull[a] = is_free[a] ? along[a][TWIST] * (move[a] * move[a]) / 2 : 0;
    matrix_times(axes, inverse, pull, cubic);
    double correction = 0, length = 0;
    FOR(a, axes) correction += fabs(cubic[a]), length += fabs(move[a]);
    if (correction < length / 4)
        FOR(a, axes) move[a] -= cubic[a];
    estimate_doubt(local, inverse, step);
}

Step free_step(Work *work, const Expansion *local, const Stencil *at) {
    Int axes = local->axes;
    double *numbers = TAKE(work, double, 3 * axes);
    bool *flags = TAKE(work, bool, 3 * axes), is_free[axes];
    Step step = {.move = numbers,
                 .doubt = numbers + axes,
                 .ripple = numbers + 2 * axes,
                 .flat = flags,
                 .pinned = flags + axes,
                 .blocked = flags + 2 * axes,
                 .convex = true,
                 .possible = true};
    FOR(a, axes) {
        const double *d = local->loss->along[a];
        step.move[a] = step.doubt[a] = 0;
        step.ripple[a] = fabs(d[FIFTH]) + fabs(d[SIXTH]);
        step.flat[a] = fabs(d[SLOPE]) + fabs(d[BEND]) <= FLAT * local->noise;
        step.pinned[a] = d[SLOPE] > 0 ? at->x[a] <= at->low[a] : at->x[a] >= at->high[a];
        is_free[a] = !step.flat[a] && !step.pinned[a];
    }
    find_walls(local, &step);
    if (!step.stuck) chebyshev(local, is_free, &step);
    return step;
}

/* Return whether a move breaks a linearised margin. Mark the axes that a nearby margin feels. */
static bool meets_margin(const Expansion *local, const double *move, bool *felt) {
    bool meets = false;
    FOR(m, local->count) {
        const Taylor *margin = local->margins + m;
        double change = 0, steepness = 0;
        FOR(a, local->axes) {
            double slope = margin->along[a][SLOPE];
            change += slope * move[a], steepness += fabs(slope);
        }
        double end = margin->value + fmin(change, 0);
        meets |= end < -margin->slack;
        if (end < steepness)
            FOR(a, local->axes) felt[a] |= fabs(margin->along[a][SLOPE]) > margin->slack;
    }
    return meets;
}

/* The ripples of the margins count too, at their prices. */
static void add_ripples(const Expansion *local, const double *prices, Step *step) {
    FOR(m, local->count)
        if (prices[m] != 0)
            FOR(a, local->axes) {
                const double *d = local->margins[m].along[a];
                double ripple = fabs(finite_or_0(d[FIFTH])) + fabs(finite_or_0(d[SIXTH]));
                step->ripple[a] += prices[m] * most(ripple - local->margins[m].slack, 0);
            }
}

bool keep_to_edges(Work *work, const Expansion *local, const Stencil *at, const double *reach,
                   Edge *edge, Step *step) {
    Int axes = local->axes;
    double room[2 * axes], move[axes], inverse[axes * axes];
    double length = fmax(1, step_length(axes, step->move, reach));
    bool moving[axes];
    FOR(a, axes) {
        room[a] = (at->x[a] - at->low[a]) / (at->h[a] + TINY);
        room[axes + a] = (at->high[a] - at->x[a]) / (at->h[a] + TINY);
        move[a] = clip(step->move[a] / length, -room[a], room[axes + a]);
        moving[a] = !step->flat[a];
    }
    bool edged = meets_margin(local, move, moving);
    FOR(m, local->count) edged |= edge->prices[m] != 0;
    if (!edged) return false;
    FOR(a, axes) moving[a] &= room[a] + room[axes + a] > 0;
    solve_quadratic(work, local, room, moving, reach, edge, step, inverse);
    add_ripples(local, edge->prices, step);
    estimate_doubt(local, inverse, step);
    const bool *faces = edge->active + local->count;
    FOR(a, axes) {
        step->flat[a] &= edge->inward[a] == 0;
        step->pinned[a] = faces[a] || faces[axes + a];
    }
    return true;
}
