#include "stencil.h"

enum { POINTS = ORDERS + 1, REACH = 3 }; /* along an axis, and to each side when they are centred */

/* Return how many of an axis's points lie behind x. Beyond REACH, the stencil is turned back. */
static Int steps_back(const Stencil *s, Int axis) {
    double x = s->x[axis], h = s->h[axis] + TINY;
    double behind = (x - s->low[axis]) / h, ahead = (s->high[axis] - x) / h;
    if (behind < REACH) return behind > 0 ? (Int)behind : 0;
    return ORDERS - (ahead < REACH ? (ahead > 0 ? (Int)ahead : 0) : REACH);
}

static void shift(const Stencil *s, double *point, Int axis, Int steps) {
    point[axis] = clip(s->x[axis] + (double)steps * s->h[axis], s->low[axis], s->high[axis]);
}

/* After x come the other points of each axis, and then two on the diagonal of each pair of axes. */
void stencil_points(const Stencil *s, double *points) {
    Int axes = s->axes, way[axes];
    FOR(a, axes) shift(s, points, a, 0);
    for (Int i = 1; i < stencil_size(axes); i++) copy(points + i * axes, points, axes);
    FOR(a, axes) {
        Int back = steps_back(s, a);
        way[a] = back > REACH ? -1 : 1;
        FOR(k, POINTS) if (k != back) shift(s, points += axes, a, k - back);
    }
    FOR(a, axes) FOR(b, a) FOR(k, 2) {
        points += axes;
        shift(s, points, a, (k + 1) * way[a]), shift(s, points, b, (k + 1) * way[b]);
    }
}

/* Turn values a step apart into the derivatives of their polynomial at the point `back`: Newton's
   forward differences give the polynomial, and Horner's rule moves its origin. */
static void interpolate(double c[POINTS], Int back, Derivatives found) {
    static const double FACTORIAL[POINTS] = {1, 1, 2, 6, 24, 120, 720};
    FOR(k, ORDERS) for (Int j = ORDERS; j > k; j--) c[j] -= c[j - 1];
    FOR(k, POINTS) c[k] /= FACTORIAL[k];
    for (Int k = ORDERS - 1; k >= 0; k--)
        for (Int j = k; j < ORDERS; j++) c[j] -= (double)(k - back) * c[j + 1];
    FOR(k, ORDERS) found[k] = c[k + 1] * FACTORIAL[k + 1];
}

/* A mixed derivative comes of one and two steps along a diagonal, by Richardson's extrapolation. */
void differentiate(const Stencil *s, const double *values, Int stride, Derivatives *along,
                   double *hessian) {
    Int axes = s->axes, way[axes];
    double centre = values[0], one_step[axes], two_steps[axes];
    FOR(a, axes) {
        Int back = steps_back(s, a);
        double rise[POINTS];
        FOR(k, POINTS) rise[k] = k == back ? 0 : *(values += stride) - centre;
        way[a] = back > REACH ? -1 : 1;
        one_step[a] = rise[back + way[a]], two_steps[a] = rise[back + 2 * way[a]];
        interpolate(rise, back, along[a]);
        hessian[a * axes + a] = along[a][BEND];
    }
    FOR(a, axes) FOR(b, a) {
        double once = *(values += stride) - centre - one_step[b] - one_step[a];
        double twice = *(values += stride) - centre - two_steps[b] - two_steps[a];
        double mixed = (double)(way[a] * way[b]) * (2 * once - twice / 4);
        hessian[a * axes + b] = hessian[b * axes + a] = mixed;
    }
}

Expansion expand_about(Work *work, Function *f, const Stencil *s) {
    Int axes = f->axes, size = stencil_size(axes), functions = 1 + f->margins;
    Int width = PROBE_MARGINS + 2 * f->margins;
    Taylor *all = TAKE(work, Taylor, functions);
    Derivatives *along = TAKE(work, Derivatives, functions * axes);
    double *hessians = TAKE(work, double, functions * axes * axes);
    Mark before = mark(work);
    double *points = TAKE(work, double, size * axes), *found = TAKE(work, double, size * width);
    stencil_points(s, points);
    f->probe(f, size, points, found);
    FOR(k, functions) {
        const double *values = found + (k ? PROBE_MARGINS + k - 1 : PROBE_LOSS);
        all[k] = (Taylor){.value = *values, .slack = k ? values[f->margins] : 0,
                          .along = along + k * axes, .hessian = hessians + k * axes * axes};
        differentiate(s, values, width, all[k].along, all[k].hessian);
    }
    Expansion local = {.axes = axes, .count = f->margins, .loss = all, .margins = all + 1,
                       .noise = found[PROBE_NOISE]};
    release(work, before);
    return local;
}
