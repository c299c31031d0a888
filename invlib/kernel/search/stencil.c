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

/* Two axes on which the stencil is centred get a diagonal that is centred too. Where the curvature
   jumps, as it may on an edge, every entry of the Hessian is then the mean of the two sides. */
static bool are_centred(const Int *back, Int a, Int b) {
    return back[a] == REACH && back[b] == REACH;
}

static Int way_of(Int back) { return back > REACH ? -1 : 1; }

/* After x come the other points of each axis, and then two on the diagonal of each pair of axes. */
void stencil_points(const Stencil *s, double *points) {
    Int axes = s->axes, back[axes];
    FOR(a, axes) shift(s, points, a, 0);
    for (Int i = 1; i < stencil_size(axes); i++) copy(points + i * axes, points, axes);
    FOR(a, axes) {
        back[a] = steps_back(s, a);
        FOR(k, POINTS)
            if (k != back[a]) shift(s, points += axes, a, k - back[a]);
    }
    FOR(a, axes)
        FOR(b, a)
            FOR(k, 2) {
                points += axes;
                Int steps = k == 0 ? 1 : are_centred(back, a, b) ? -1 : 2;
                shift(s, points, a, steps * way_of(back[a])),
                    shift(s, points, b, steps * way_of(back[b]));
            }
}

/* Turn values a step apart into the derivatives of their polynomial at the point `back`: Newton's
   forward differences give the polynomial, and Horner's rule moves its origin. */
static void interpolate(double c[POINTS], Int back, Derivatives found) {
    static const double FACTORIAL[POINTS] = {1, 1, 2, 6, 24, 120, 720};
    FOR(k, ORDERS)
        for (Int j = ORDERS; j > k; j--) c[j] -= c[j - 1];
    FOR(k, POINTS) c[k] /= FACTORIAL[k];
    for (Int k = ORDERS - 1; k >= 0; k--)
        for (Int j = k; j < ORDERS; j++) c[j] -= (double)(k - back) * c[j + 1];
    FOR(k, ORDERS) found[k] = c[k + 1] * FACTORIAL[k + 1];
}

/* A mixed derivative comes of a step each way along a diagonal. Near a face it comes of one and two
   steps, by Richardson's extrapolation. */
void differentiate(const Stencil *s, const double *values, Int stride, Derivatives *along,
                   double *hessian) {
    Int axes = s->axes, back[axes];
    double centre = values[0], rises[axes][POINTS], *from[axes];
    FOR(a, axes) {
        double rise[POINTS];
        back[a] = steps_back(s, a), from[a] = rises[a] + back[a];
        FOR(k, POINTS) rises[a][k] = rise[k] = k == back[a] ? 0 : *(values += stride) - centre;
        interpolate(rise, back[a], along[a]);
        hessian[a * axes + a] = along[a][BEND];
    }
    FOR(a, axes)
        FOR(b, a) {
            Int way = way_of(back[a]), other = way_of(back[b]);
            Int steps = are_centred(back, a, b) ? -1 : 2;
            double first = *(values += stride) - centre - from[b][other] - from[a][way];
            values += stride;
            double second = *values - centre - from[b][steps * other] - from[a][steps * way];
            double mixed = steps < 0 ? (first + second) / 2 : 2 * first - second / 4;
            hessian[a * axes + b] = hessian[b * axes + a] = (double)(way * other) * mixed;
        }
}

Expansion expand_about(Work *work, Function *f, const Stencil *s) {
    Int axes = f->axes, size = stencil_size(axes), functions = 1 + f->margins;
    Int width = PROBE_MARGINS + 2 * f->margins;
    Taylor *all = TAKE(work, Taylor, functions);
    Derivatives *along = TAKE(work, Derivatives, functions * axes);
    double *hessians = TAKE(work, double, functions * axes * axes);
    Mark before = mark(work);
    double *points = TAKE(work, double, size *axes), *found = TAKE(work, double, size *width);
    stencil_points(s, points);
    f->probe(f, size, points, found);
    FOR(k, functions) {
        const double *values = found + (k ? PROBE_MARGINS + k - 1 : PROBE_LOSS);
        all[k] = (Taylor){.value = *values,
                          .slack = k ? values[f->margins] : 0,
                          .along = along + k * axes,
                          .hessian = hessians + k * axes * axes};
        differentiate(s, values, width, all[k].along, all[k].hessian);
    }
    Expansion local = {.axes = axes,
                       .count = f->margins,
                       .loss = all,
                       .margins = all + 1,
                       .noise = found[PROBE_NOISE]};
    release(work, before);
    return local;
}
