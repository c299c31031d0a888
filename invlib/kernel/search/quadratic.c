/* The subproblem of sequential quadratic programming, solved by an active-set method.

   H is the Hessian of the Lagrangian, and the rows of A, scaled to length 1, are the normals of the
   margins and of the box's faces. Both are called limits here. */
#include "matrix.h"
#include "steps.h"

static const double TOUCHING = 1e-9; /* a linearised margin within this many spacings of 0 is met */

typedef struct {
    double *normal, length; /* the length is that of the normal before it was scaled */
    double value, end;      /* before the step and after it */
    double price;
    bool usable, dropped;
} Limit;

typedef struct {
    const Expansion *local;
    const bool *moving;
    const double *reach;
    double *gradient;
    Int axes, count;
    Limit *limits;
    bool hopeless;
} Quadratic;

/* The limits that are held as equations. The true margins are the first `margins` of them. */
typedef struct {
    Int count, margins, *at;
    double *pseudo; /* for each, its column of the normals' pseudo-inverse */
} Active;

static void set_limits(Work *work, Quadratic *q, const double *room) {
    Int axes = q->axes, margins = q->local->count;
    double *normals = TAKE(work, double, q->count *axes);
    q->limits = TAKE(work, Limit, q->count);
    FOR(m, margins) {
        const Taylor *margin = q->local->margins + m;
        double *normal = normals + m * axes;
        FOR(a, axes) normal[a] = finite_or_0(margin->along[a][SLOPE]) * q->moving[a];
        double length = sqrt(inner(axes, normal, normal)) + TINY;
        FOR(a, axes) normal[a] /= length;
        /* A margin that nothing moves either holds or cannot be mended. */
        bool usable = length > most(margin->slack, 2 * TINY) && isfinite(margin->value);
        q->hopeless |= !usable && margin->value < -margin->slack;
        q->limits[m] = (Limit){.normal = normal,
                               .length = length,
                               .usable = usable,
                               .value = usable ? margin->value / length : 0};
    }
    FOR(face, 2 * axes) {
        double *normal = normals + (margins + face) * axes;
        bool usable = q->moving[face % axes];
        fill(normal, axes, 0);
        normal[face % axes] = face < axes ? usable : -usable;
        q->limits[margins + face] = (Limit){
            .normal = normal, .length = 1, .usable = usable, .value = usable ? room[face] : 0};
    }
}

static Active list_active(Work *work, const Quadratic *q, const bool *active) {
    Active held = {.at = TAKE(work, Int, q->count)};
    FOR(i, q->count)
        if (active[i]) held.at[held.count++] = i, held.margins += i < q->local->count;
    held.pseudo = TAKE(work, double, held.count * q->axes);
    double *normals = TAKE(work, double, held.count * q->axes);
    FOR(k, held.count) copy(normals + k * q->axes, q->limits[held.at[k]].normal, q->axes);
    pseudo_inverse(work, held.count, q->axes, normals, held.pseudo);
    return held;
}

/* Return an entry of a margin's Hessian, on the scale of its unit normal. */
static double bend_of(const Quadratic *q, Int margin, Int entry) {
    return finite_or_0(q->local->margins[margin].hessian[entry]) / q->limits[margin].length;
}

static void within_reach(const Quadratic *q, const double *move, double *found) {
    double share = INFINITY;
    FOR(a, q->axes) share = least(share, q->reach[a] / (fabs(move[a]) + TINY));
    FOR(a, q->axes) found[a] = move[a] * fmin(1, share);
}

/* Price the active limits by the gradient, and find the Hessian of the Lagrangian. */
static void lagrangian(Quadratic *q, const Active *held, double *hessian) {
    Int axes = q->axes;
    FOR(i, axes * axes) hessian[i] = finite_or_0(q->local->loss->hessian[i]);
    FOR(k, held->count) {
        double price = inner(axes, held->pseudo + k * axes, q->gradient);
        q->limits[held->at[k]].price = price;
        if (k < held->margins && price > 0)
            FOR(i, axes * axes) hessian[i] -= price * bend_of(q, held->at[k], i);
    }
}

/* Invert a Hessian along the edge, and return whether it is convex there. */
static bool invert_along(const Quadratic *q, const Active *held, const double *hessian,
                         double *inverse) {
    Int axes = q->axes;
    double tangent[axes * axes], reduced[axes * axes];
    FOR(a, axes)
        FOR(b, axes) {
            double across = 0;
            FOR(k, held->count)
                across += held->pseudo[k * axes + a] * q->limits[held->at[k]].normal[b];
            tangent[a * axes + b] = ((a == b) - across) * q->moving[b];
        }
    double stiff = largest_size(axes * axes, hessian) + q->local->noise;
    copy(reduced, hessian, axes * axes);
    sandwich(axes, tangent, reduced);
    FOR(a, axes)
        FOR(b, axes) reduced[a * axes + b] += stiff * ((a == b) - tangent[a * axes + b]);
    bool convex = positive_inverse(axes, reduced, q->moving, q->local->noise, inverse);
    sandwich(axes, tangent, inverse);
    return convex;
}

/* The second-order correction follows the bend of the margins. It is made only if it is small. */
static void follow_bends(const Quadratic *q, const Active *held, const double *near, double *move) {
    Int axes = q->axes;
    double correction[axes];
    fill(correction, axes, 0);
    FOR(k, held->margins) {
        double bend = 0;
        FOR(a, axes)
            FOR(b, axes) bend += bend_of(q, held->at[k], a * axes + b) * near[b] * near[a];
        FOR(a, axes) correction[a] -= held->pseudo[k * axes + a] * (bend / 2);
    }
    if (largest_size(axes, correction) < largest_size(axes, near) / 2)
        FOR(a, axes) move[a] += correction[a];
}

/* Solve with the active limits as equations, by the null-space method. */
static void along_edge(Quadratic *q, const Active *held, Step *step, double *inverse) {
    Int axes = q->axes;
    double hessian[axes * axes], near[axes], pull[axes], along[axes], *move = step->move;
    lagrangian(q, held, hessian);
    step->convex = invert_along(q, held, hessian, inverse);
    fill(move, axes, 0);
    FOR(k, held->count)
        FOR(a, axes) move[a] -= held->pseudo[k * axes + a] * q->limits[held->at[k]].value;
    within_reach(q, move, near);
    FOR(a, axes) pull[a] = -(q->gradient[a] + inner(axes, hessian + a * axes, near));
    matrix_times(axes, inverse, pull, along);
    within_reach(q, along, along);
    FOR(a, axes) move[a] += along[a];
    FOR(i, q->count) q->limits[i].end = q->limits[i].value + inner(axes, q->limits[i].normal, move);
    within_reach(q, move, near);
    matrix_times(axes, hessian, near, pull);
    FOR(k, held->count) q->limits[held->at[k]].price += inner(axes, held->pseudo + k * axes, pull);
    follow_bends(q, held, near, move);
}

static double tolerance(const Limit *limit) { return TOUCHING * (1 + fabs(limit->value)); }

/* Return the limit to drop from the active set, or else the one to add, or else -1. */
static Int next_change(const Quadratic *q, const bool *active) {
    Int loose = -1, wrong = -1, broken = -1;
    double loosest = 0, lowest = 0, soonest = INFINITY;
    FOR(i, q->count) {
        const Limit *limit = q->limits + i;
        if (active[i]) {
            if (limit->end > most(tolerance(limit), loosest)) loose = i, loosest = limit->end;
            if (limit->price < lowest && !limit->dropped) wrong = i, lowest = limit->price;
        } else if (limit->usable && limit->end < -TOUCHING) {
            double when = limit->value / (fabs(limit->value) - limit->end);
            if (when < soonest) broken = i, soonest = when;
        }
    }
    return loose >= 0 ? loose : wrong >= 0 ? wrong : broken;
}

static void record_edge(const Quadratic *q, const Active *held, Edge *edge, Step *step) {
    fill(edge->prices, q->local->count, 0);
    fill(edge->inward, q->axes, 0);
    FOR(k, held->count) {
        const Limit *limit = q->limits + held->at[k];
        if (limit->end < -tolerance(limit)) step->possible = false;
        if (k >= held->margins) continue;
        edge->prices[held->at[k]] = most(limit->price / limit->length, 0);
        FOR(a, q->axes) edge->inward[a] += held->pseudo[k * q->axes + a];
    }
}

void solve_quadratic(Work *work, const Expansion *local, const double *room, const bool *moving,
                     const double *reach, Edge *edge, Step *step, double *inverse) {
    Mark before = mark(work);
    Int axes = local->axes;
    double gradient[axes];
    FOR(a, axes) gradient[a] = finite_or_0(local->loss->along[a][SLOPE]) * moving[a];
    Quadratic q = {.local = local,
                   .moving = moving,
                   .reach = reach,
                   .gradient = gradient,
                   .axes = axes,
                   .count = local->count + 2 * axes};
    set_limits(work, &q, room);
    FOR(i, q.count) edge->active[i] &= q.limits[i].usable;
    Mark limits_set = mark(work);
    for (Int tries_left = 3 * axes + 2;; tries_left--) {
        Active held = list_active(work, &q, edge->active);
        along_edge(&q, &held, step, inverse);
        Int change = next_change(&q, edge->active);
        if (change < 0 || !tries_left) {
            step->possible = change < 0 && !q.hopeless;
            record_edge(&q, &held, edge, step);
            break;
        }
        q.limits[change].dropped |= edge->active[change];
        edge->active[change] = !edge->active[change];
        release(work, limits_set);
    }
    release(work, before);
}
