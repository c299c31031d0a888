/* Newton's method in a box, with an estimate of its own error.

   The step is d = -H^-1 g within a trust region, with Chebyshev's cubic correction. Where it would
   cross a margin, it is the step of sequential quadratic programming instead, and progress is
   judged by the loss plus a price on each breach. The spacing of the differences steers itself: a
   kink or a sharp bend shrinks it, and rounding noise widens it. */
#include "matrix.h"
#include "steps.h"

enum {
    MAX_STEPS = 60,
    MAX_TROUBLES = 7, /* steps taken back, or spacings shrunk along one axis, before giving up */
    MAX_WIDENINGS = 4,
    PATIENCE = 10,
    CRAWLING = 4, /* after so many steps, a stage is so many times shorter */
    WIDEN = 3,
    SHRINK = 5,
    SHRINK_AT_WALL = 30,
    BREACH_PRICE = 2, /* times the Lagrange multiplier, which makes the penalty exact */
};
static const double TOLERANCE = 2e-8;   /* the relative error in a decision that is aimed at */
static const double FIRST_RADIUS = 0.5; /* of the trust region, against the scale of each axis */
/* spacing, against the scale and against the box */
static const double WIDEST = 4e-2, WIDEST_SHARE = 1.0 / 8;
static const double ARRIVED = 3e-3; /* a step of fewer spacings than this needs no check */
/* the share of the first two differences at which the last two spoil */
static const double ROUGH_RIPPLE = 0.02;
static const double MENDING = 0.9; /* a step that cuts every breach to this share is progress */
/* spacings from a wall, which is more than a stencil reaches */
static const double STANDOFF = 4.5;
/* against the scale: the last step to a wall is from so fine a stencil */
static const double WALL_SPACING = 4e-5;
/* of its slack: a margin this far above 0 stays there under other rounding */
static const double SPARE = 1e-3;
/* a point this many spacings from a face of the box is on it */
static const double ON_FACE = 1e-9;
/* Spacings to move back inside an edge: */
static const double NUDGES[] = {0,    1e-13, 1e-12, 1e-11, 1e-10, 1e-9,
                                1e-8, 1e-7,  1e-6,  1e-5,  1e-4,  1e-3};

typedef struct {
    Work *work;
    Function *f;
    const Box *box;
    Int axes, margins;
    Minimum found;
    double *trial, *h, *widenings;
    double *base, base_loss, *breach; /* the last point accepted, which may break a margin */
    double radius;
    Int setbacks;
    Edge edge;
    bool arrived; /* at a minimum on an edge */
    bool wary;    /* the loss has no value beyond some edge */
} Search;

/* What is known about the point on trial. */
typedef struct {
    Stencil at;
    Expansion local;
    Step step;
    double *scale, *reach, *standoff;
    bool inside; /* it breaks no margin */
    bool edged;  /* its step keeps to a margin */
} Trial;

static void *zeros(Work *work, size_t size, Int count) {
    return memset(take(work, size * (size_t)count), 0, size * (size_t)count);
}
#define ZEROS(work, Type, count) ((Type *)zeros(work, sizeof(Type), count))

static double *copy_of(Work *work, const double *x, Int count) {
    return memcpy(TAKE(work, double, count), x, sizeof(double) * (size_t)count);
}

static double widest_in_box(const Box *box, Int a) {
    return WIDEST_SHARE * (box->high[a] - box->low[a]);
}

/* Hold a troubled axis on a face of the box if nothing just inside it is admissible. A cycle in
   which demand ends above production can have no shortage at all. */
static void pin_to_faces(const Search *s, Trial *t) {
    Int axes = s->axes;
    FOR(a, axes) {
        bool lower = t->at.x[a] <= t->at.low[a], upper = t->at.x[a] >= t->at.high[a];
        double *slope = &t->local.loss->along[a][SLOPE];
        if (!s->found.troubles[a] || !(lower || upper) || isfinite(*slope)) continue;
        FOR(k, 1 + s->margins) {
            Taylor *each = t->local.loss + k;
            fill(each->along[a], ORDERS, 0);
            FOR(b, axes) each->hessian[a * axes + b] = each->hessian[b * axes + a] = 0;
        }
        *slope = (lower ? 2 : -2) * FLAT * t->local.noise;
    }
}

/* Take a standoff from each margin, so that the whole stencil stays inside. */
static void stand_off(const Search *s, Trial *t) {
    FOR(m, s->margins) {
        Taylor *margin = t->local.margins + m;
        double steepest = 0;
        FOR(a, s->axes) steepest = most(steepest, fabs(finite_or_0(margin->along[a][SLOPE])));
        margin->value -= t->standoff[m] = STANDOFF * steepest;
    }
}

static double breach_of(const Taylor *margin) { return fmax(-margin->value - margin->slack, 0); }

/* Return whether the trial is progress. Where the loss has no value beyond an edge, the search
   takes a step back and grows wary. */
static bool judge(Search *s, Trial *t) {
    const Taylor *loss = t->local.loss, *margins = t->local.margins;
    double rise = loss->value - s->base_loss - RISE * t->local.noise;
    bool sound = t->inside = isfinite(loss->value);
    if (!s->margins) return sound && rise <= 0;
    FOR(m, s->margins) t->inside &= !(margins[m].value < -margins[m].slack);
    bool met_wall = !isfinite(largest_size(s->axes * s->axes, loss->hessian));
    sound &= !(met_wall && isfinite(s->base_loss) && !s->wary);
    s->wary |= met_wall;
    if (s->wary && !met_wall) stand_off(s, t);
    bool breached = false, mending = true;
    double penalty = 0;
    FOR(m, s->margins) {
        double breach = breach_of(margins + m), before = s->breach[m];
        penalty += s->edge.prices[m] * (breach - before - margins[m].slack);
        breached |= before != 0, mending &= breach <= MENDING * before;
    }
    if (!sound || !(rise + BREACH_PRICE * penalty <= 0 || (breached && mending))) return false;
    FOR(m, s->margins) s->breach[m] = breach_of(margins + m);
    return true;
}

/* Fit each spacing to the error that its axis causes, and return whether any changes. */
static bool respace(Search *s, const Trial *t, bool imprecise) {
    const Step *step = &t->step;
    bool changed = false;
    FOR(a, s->axes) {
        const double *d = t->local.loss->along[a];
        bool open = !step->stuck && !step->pinned[a], blocked = step->blocked[a];
        bool rippled = step->ripple[a] > RIPPLE * t->local.noise;
        bool spoils = step->ripple[a] > ROUGH_RIPPLE * (fabs(d[SLOPE]) + fabs(d[BEND]));
        double widest = least(WIDEST * t->scale[a], widest_in_box(s->box, a));
        bool may_widen = s->h[a] < widest / 1.1 && s->widenings[a] < MAX_WIDENINGS;
        if (blocked || (open && rippled && (imprecise || spoils))) {
            s->h[a] /= blocked ? SHRINK_AT_WALL : SHRINK;
            s->found.troubles[a] += 1 + blocked, changed = true;
        } else if (open && imprecise && !rippled && may_widen) {
            s->h[a] = least(WIDEN * s->h[a], widest);
            s->widenings[a]++, changed = true;
        }
    }
    return changed;
}

static bool follow_edges(Search *s, Trial *t) {
    if (!keep_to_edges(s->work, &t->local, &t->at, t->reach, &s->edge, &t->step)) return false;
    FOR(a, s->axes) s->edge.inward[a] *= s->h[a];
    return true;
}

/* Close the standoff from a wall, or return false if the stencil must first be made finer. */
static bool step_to_wall(Search *s, Trial *t) {
    bool fine = true;
    FOR(a, s->axes) fine &= t->at.h[a] <= WALL_SPACING * t->scale[a] * 2;
    if (fine) {
        FOR(m, s->margins) t->local.margins[m].value += t->standoff[m];
        follow_edges(s, t);
    } else {
        FOR(a, s->axes) s->h[a] = least(t->at.h[a], WALL_SPACING * t->scale[a]);
        fill(s->breach, s->margins, 0);
    }
    return fine;
}

/* Find the step, its error and the next spacings. Return whether that step is the last. */
static bool plan(Search *s, Trial *t) {
    const Step *step = &t->step;
    FOR(a, s->axes) {
        t->scale[a] = box_scale(s->box, a, t->at.x[a], 1);
        t->reach[a] = s->radius * t->scale[a] / (t->at.h[a] + TINY);
    }
    t->step = free_step(s->work, &t->local, &t->at);
    t->edged = s->margins && !step->stuck && follow_edges(s, t);
    bool near = !step->stuck, imprecise = false;
    FOR(a, s->axes) {
        double h = t->at.h[a], scale = box_scale(s->box, a, t->at.x[a], SMALLEST_SCALE);
        near &= fabs(step->move[a]) <= most(ARRIVED, step->doubt[a]);
        s->found.error[a] = step->flat[a] && h > 0 ? 1 : step->doubt[a] * h / scale;
        imprecise |= s->found.error[a] > TOLERANCE;
    }
    bool walled = t->edged && near && s->wary;
    bool respaced = respace(s, t, near && !walled && imprecise);
    if (walled && !step_to_wall(s, t)) return false;
    return near && !respaced;
}

/* Move the trial on, and return the change in the loss that is expected. */
static double move_on(Search *s, const Trial *t) {
    const Stencil *at = &t->at;
    double length = step_length(s->axes, t->step.move, t->reach), gain = 0;
    FOR(a, s->axes) {
        double h = at->h[a], ahead = at->x[a] + h * t->step.move[a] / fmax(1, length);
        if (ahead <= at->low[a] + ON_FACE * h) ahead = at->low[a];
        if (ahead >= at->high[a] - ON_FACE * h) ahead = at->high[a];
        gain += t->local.loss->along[a][SLOPE] * (ahead - at->x[a]) / (h + TINY);
        s->trial[a] = ahead;
    }
    if (length > 1) s->radius *= 2;
    return gain / 2;
}

/* Make the trial the base and step on from it. Return whether the search is done. */
static bool accept(Search *s, Trial *t) {
    Minimum *found = &s->found;
    double loss = s->base_loss = t->local.loss->value;
    copy(s->base, t->at.x, s->axes);
    bool done = plan(s, t), finished = done && t->step.possible && (t->inside || t->edged);
    double gain = move_on(s, t);
    s->setbacks += !t->step.possible;
    found->noise = t->local.noise;
    if (finished && !t->edged) copy(found->x, s->trial, s->axes), found->loss = loss + gain;
    else if (t->inside && loss <= found->loss + RISE * found->noise)
        copy(found->x, s->base, s->axes), found->loss = loss;
    found->smooth = finished && t->step.convex, s->arrived = finished && t->edged;
    return done;
}

/* Take one step, and return whether the search goes on. */
static bool advance(Search *s) {
    Mark before = mark(s->work);
    Int axes = s->axes;
    double x[axes], h[axes], scale[axes], reach[axes];
    copy(x, s->trial, axes), copy(h, s->h, axes);
    Trial t = {.at = {.axes = axes, .x = x, .h = h, .low = s->box->low, .high = s->box->high},
               .scale = scale,
               .reach = reach,
               .standoff = ZEROS(s->work, double, s->margins)};
    t.local = expand_about(s->work, s->f, &t.at);
    pin_to_faces(s, &t);
    bool done = false;
    if (judge(s, &t)) {
        done = accept(s, &t);
    } else {
        FOR(a, axes) s->trial[a] = (3 * s->base[a] + x[a]) / 4;
        s->radius /= 4, s->setbacks++;
    }
    release(s->work, before);
    double troubles = most(largest_size(axes, s->found.troubles), (double)s->setbacks);
    return !done && troubles < MAX_TROUBLES && isfinite(s->base_loss);
}

/* Return 0 for a point beyond an edge, 2 for one that is clear of it at little cost, and else 1.
   An order of 400 is better given as 400.00000000000006 than as 399.99999999999994. */
static Int rank_of(const Search *s, const double *probed, double nudge) {
    const double *margins = probed + PROBE_MARGINS, *slack = margins + s->margins;
    bool inside = isfinite(probed[PROBE_LOSS]), clear = nudge <= ON_FACE;
    FOR(m, s->margins) {
        inside &= !(margins[m] < -slack[m]);
        clear &= !(s->edge.active[m] && margins[m] < SPARE * slack[m]);
    }
    return inside * (1 + clear);
}

/* Check a minimum on an edge. If rounding has left it beyond the edge, it is moved back. */
static void step_inside(Search *s) {
    Int axes = s->axes, count = LENGTH(NUDGES), width = PROBE_MARGINS + 2 * s->margins, best = 0;
    double *points = TAKE(s->work, double, count *axes);
    double *probed = TAKE(s->work, double, count *width);
    FOR(i, count)
        FOR(a, axes) {
            double x = s->trial[a] + NUDGES[i] * s->edge.inward[a];
            points[i * axes + a] = clip(x, s->box->low[a], s->box->high[a]);
        }
    s->f->probe(s->f, count, points, probed);
    FOR(i, count) {
        Int rank = rank_of(s, probed + i * width, NUDGES[i]);
        if (rank <= best) continue;
        best = rank, s->found.loss = probed[i * width + PROBE_LOSS];
        copy(s->found.x, points + i * axes, axes);
    }
    if (best)
        FOR(m, s->margins) s->found.binding[m] = s->edge.active[m];
    else s->found.smooth = false;
}

Minimum newton(Work *work, Function *f, const double *start, const Box *box, double stage) {
    Int axes = f->axes, margins = f->margins;
    Minimum found = {.loss = INFINITY,
                     .x = copy_of(work, start, axes),
                     .error = TAKE(work, double, axes),
                     .troubles = ZEROS(work, double, axes),
                     .binding = ZEROS(work, bool, margins)};
    fill(found.error, axes, 1);
    Mark before = mark(work);
    Search s = {.work = work,
                .f = f,
                .box = box,
                .axes = axes,
                .margins = margins,
                .found = found,
                .trial = copy_of(work, start, axes),
                .h = TAKE(work, double, axes),
                .widenings = ZEROS(work, double, axes),
                .base = copy_of(work, start, axes),
                .base_loss = INFINITY,
                .breach = ZEROS(work, double, margins),
                .radius = FIRST_RADIUS};
    s.edge = (Edge){.active = ZEROS(work, bool, margins + 2 * axes),
                    .prices = ZEROS(work, double, margins),
                    .inward = ZEROS(work, double, axes)};
    FOR(a, axes)
        s.h[a] = least(box->spacing * box_scale(box, a, start[a], 1), widest_in_box(box, a));
    for (Int count = 0; count < MAX_STEPS && !s.found.halted && advance(&s); count++)
        s.found.halted = fabs(found.x[0] - start[0]) >= stage / (count < PATIENCE ? 1 : CRAWLING);
    if (s.arrived) step_inside(&s);
    release(work, before);
    return s.found;
}
