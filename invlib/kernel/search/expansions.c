/* The stencil for many problems at once, in two calls, between which Python evaluates it. */
#include "stencil.h"

/* Each array is by (problem, axis). */
typedef struct {
    Int count, axes;
    const double *x, *h, *low, *high;
} Stencils;

EXPORT int invlib_stencil_size(int axes) { return (int)stencil_size(axes); }

static Stencil stencil_of(const Stencils *all, Int problem) {
    Int at = problem * all->axes;
    return (Stencil){.axes = all->axes,
                     .x = all->x + at,
                     .h = all->h + at,
                     .low = all->low + at,
                     .high = all->high + at};
}

typedef struct {
    const Stencils *stencils;
    double *points; /* (problem, point, axis) */
} Layout;

ENTRY(stencil_points, Layout) {
    Int axes = task->stencils->axes;
    FOR(i, task->stencils->count) {
        Stencil s = stencil_of(task->stencils, i);
        stencil_points(&s, task->points + i * stencil_size(axes) * axes);
    }
}

typedef struct {
    const Stencils *stencils;
    Int functions;
    const double *values; /* (function, problem, point) */
    double *slopes;       /* (function, problem, axis) */
    double *hessians;     /* (function, problem, axis, axis) */
} Differences;

ENTRY(stencil_derivatives, Differences) {
    Int axes = task->stencils->axes, count = task->stencils->count;
    Derivatives along[axes];
    FOR(k, task->functions * count) {
        Stencil s = stencil_of(task->stencils, k % count);
        const double *values = task->values + k * stencil_size(axes);
        differentiate(&s, values, 1, along, task->hessians + k * axes * axes);
        FOR(a, axes) task->slopes[k * axes + a] = along[a][SLOPE];
    }
}
