/* Finish a local minimum that defeated Newton's method, at a kink or at a wall with no margin.

   The axis that did it is searched by zooming, which needs no derivative. The least loss along it
   is a smooth function of the other axes, even on a curved edge, and is minimised in turn. */
#include "minimum.h"

enum {
    GRID = 17,
    PAIR = 2, /* points on a line, before and after its minimum is bracketed */
    MAX_ZOOMS = 120,
    MAX_CALLS = 900,
    MAX_POINTS = 300000,       /* the work after which a search gives up */
    PATIENCE = 90,             /* the calls in which it must beat its rival */
    DEPTH = 2,                 /* the most axes that are zoomed along, one within another */
    DOUBLES_AT_ONCE = 1 << 20, /* of margins, which scenarios can make very many */
    PLAIN = PROBE_MARGINS,     /* the doubles that a function with no margins gives at a point */
};
static const double FIRST_WIDTH = 0.05; /* against the scale of the axis */
static const double WIDEN = 3, NARROW = 1.0 / 8;
static const double ROUGH_ERROR = 1e-3; /* the relative error that is reported on giving up */

/* The loss, made infinite beyond the margins. It counts the work and keeps the best point. Once the
   work is spent it has no value anywhere, which soon ends every search. */
typedef struct {
    Function function, *inner;
    Work *work;
    Int calls, points;
    double *best_x, best_loss, to_beat;
    bool spent;
} Meter;

static void probe_some(Meter *meter, Int count, const double *points, double *found) {
    Int axes = meter->inner->axes, margins = meter->inner->margins, width = PLAIN + 2 * margins;
    Mark before = mark(meter->work);
    double *probed = TAKE(meter->work, double, count *width);
    meter->inner->probe(meter->inner, count, points, probed);
    FOR(i, count) {
        const double *one = probed + i * width, *margin = one + PROBE_MARGINS;
        double loss = one[PROBE_LOSS];
        FOR(m, margins)
            if (margin[m] < -margin[margins + m]) loss = INFINITY;
        found[i * PLAIN + PROBE_LOSS] = loss, found[i * PLAIN + PROBE_NOISE] = one[PROBE_NOISE];
        if (loss < meter->best_loss)
            meter->best_loss = loss, copy(meter->best_x, points + i * axes, axes);
    }
    release(meter->work, before);
}

static void probe_metered(Function *f, Int count, const double *points, double *found) {
    Meter *meter = (Meter *)f;
    meter->calls++, meter->points += count;
    bool hopeless = meter->calls > PATIENCE && !(meter->best_loss < meter->to_beat);
    meter->spent |= hopeless || meter->calls > MAX_CALLS || meter->points > MAX_POINTS;
    if (meter->spent) {
        fill(found, count * PLAIN, INFINITY);
        return;
    }
    Int most_points = 1 + DOUBLES_AT_ONCE / (PLAIN + 2 * meter->inner->margins);
    for (Int i = 0; i < count; i += most_points) {
        Int some = count - i < most_points ? count - i : most_points;
        probe_some(meter, some, points + i * f->axes, found + i * PLAIN);
    }
}

/* The least of `inner` along one axis, as a function of the others. */
typedef struct {
    Function function, *inner;
    Meter *meter;
    const Box *box;
    const double *start;
    Int axis;
} Ridge;

/* A search along the ridge's axis. `blur` is how far from x the loss is still level. */
typedef struct {
    double *x, width, loss, noise, blur;
    bool bracketed, settled;
} Line;

static Int points_of(const Line *line) { return line->bracketed ? PAIR : GRID; }

/* The grid goes outwards from the centre to each side in turn, so that a tie keeps the centre.
   A bracket needs only the point halfway to each of its ends. */
static void lay_grid(const Ridge *ridge, const Line *line, double *points) {
    Int axes = ridge->inner->axes, axis = ridge->axis;
    FOR(k, points_of(line)) {
        double share = (double)(k % 2 ? -(k + 1) / 2 : k / 2) / (GRID / 2);
        if (line->bracketed) share = k ? 0.5 : -0.5;
        double x = line->x[axis] + line->width * share;
        copy(points + k * axes, line->x, axes);
        points[k * axes + axis] = clip(x, ridge->box->low[axis], ridge->box->high[axis]);
    }
}

/* Move a line to the best point of its grid, and choose the next width. */
static void narrow(const Ridge *ridge, Line *line, const double *points, const double *found) {
    Int axes = ridge->inner->axes, axis = ridge->axis, count = points_of(line), best = 0;
    const double *losses = found + PROBE_LOSS;
    double low = ridge->box->low[axis], high = ridge->box->high[axis];
    FOR(k, count)
        if (losses[k * PLAIN] < losses[best * PLAIN]) best = k;
    if (!line->bracketed || losses[best * PLAIN] < line->loss) {
        line->x[axis] = points[best * axes + axis];
        line->loss = losses[best * PLAIN], line->noise = found[best * PLAIN + PROBE_NOISE];
    }
    double centre = line->x[axis];
    line->blur = 0;
    Int level = 0;
    FOR(k, count)
        if (losses[k * PLAIN] <= line->loss + 2 * line->noise)
            level++, line->blur = most(line->blur, fabs(points[k * axes + axis] - centre));
    bool lost = isinf(line->loss), running = best >= GRID - 2 && centre > low && centre < high;
    line->width *= line->bracketed ? 0.5 : lost || running ? WIDEN : NARROW;
    line->bracketed = !lost && !running;
    double finest = EPSILON * most(fabs(centre), ROUGH_ERROR * ridge->box->floor[axis]);
    line->settled = line->width < finest || ridge->meter->spent ||
                    (lost ? line->width > WIDEN * (high - low) : level == count);
}

/* Find the bottom of the line through each of some points of the other axes, on ever finer grids.
   All of the lines share each call. They are left in scratch memory. */
static Line *bottoms(const Ridge *ridge, Int count, const double *rest) {
    Work *work = ridge->meter->work;
    Int axes = ridge->inner->axes, axis = ridge->axis;
    Line *lines = TAKE(work, Line, count);
    double width = FIRST_WIDTH * box_scale(ridge->box, axis, ridge->start[axis], 1);
    FOR(i, count) {
        lines[i] = (Line){.x = TAKE(work, double, axes), .width = width};
        FOR(a, axes) lines[i].x[a] = a == axis ? ridge->start[a] : *rest++;
    }
    double *points = TAKE(work, double, count * GRID * axes);
    double *found = TAKE(work, double, count * GRID * PLAIN);
    FOR(zooms, MAX_ZOOMS) {
        Int size = 0;
        FOR(i, count)
            if (!lines[i].settled)
                lay_grid(ridge, lines + i, points + size * axes), size += points_of(lines + i);
        if (!size) break;
        ridge->inner->probe(ridge->inner, size, points, found);
        size = 0;
        FOR(i, count)
            if (!lines[i].settled) {
                Int own = points_of(lines + i);
                narrow(ridge, lines + i, points + size * axes, found + size * PLAIN), size += own;
            }
    }
    return lines;
}

static void probe_ridge(Function *f, Int count, const double *points, double *found) {
    const Ridge *ridge = (Ridge *)f;
    Mark before = mark(ridge->meter->work);
    const Line *lines = bottoms(ridge, count, points);
    FOR(i, count) {
        found[i * PLAIN + PROBE_LOSS] = lines[i].loss;
        found[i * PLAIN + PROBE_NOISE] = lines[i].noise;
    }
    release(ridge->meter->work, before);
}

static void finish(Meter *, Function *, Minimum *, const Box *, Int depth);

/* Minimise along a ridge. Return the other axes' best point, and set their errors. */
static const double *along_ridge(Ridge *ridge, double *error, Int depth) {
    Int others = ridge->function.axes;
    const Box *box = ridge->box;
    double rest[others], low[others], high[others], floors[others];
    bool logarithmic[others];
    FOR(k, others) {
        Int a = k + (k >= ridge->axis);
        rest[k] = ridge->start[a], low[k] = box->low[a], high[k] = box->high[a];
        floors[k] = box->floor[a], logarithmic[k] = box->logarithmic[a];
    }
    Box across = {.low = low,
                  .high = high,
                  .floor = floors,
                  .logarithmic = logarithmic,
                  .spacing = box->spacing};
    Minimum outer = newton(ridge->meter->work, &ridge->function, rest, &across, INFINITY);
    finish(ridge->meter, &ridge->function, &outer, &across, depth - 1);
    FOR(k, others) error[k + (k >= ridge->axis)] = outer.error[k];
    return outer.x;
}

static void finish(Meter *meter, Function *f, Minimum *found, const Box *box, Int depth) {
    if (found->smooth || !isfinite(found->loss)) return;
    if (!depth) {
        FOR(a, f->axes) found->error[a] = most(found->error[a], ROUGH_ERROR);
        return;
    }
    Int axis = 0;
    FOR(a, f->axes)
        if (found->troubles[a] > found->troubles[axis]) axis = a;
    Ridge ridge = {.function = {.axes = f->axes - 1, .probe = probe_ridge},
                   .inner = f,
                   .meter = meter,
                   .box = box,
                   .start = found->x,
                   .axis = axis};
    const double *rest = f->axes > 1 ? along_ridge(&ridge, found->error, depth) : NULL;
    const Line *line = bottoms(&ridge, 1, rest);
    copy(found->x, line->x, f->axes);
    found->loss = line->loss, found->noise = line->noise;
    found->error[axis] = line->blur / box_scale(box, axis, line->x[axis], SMALLEST_SCALE);
}

void zoom(Work *work, Function *f, Minimum *found, const Box *box, double to_beat) {
    Mark before = mark(work);
    double best_x[f->axes], noise = found->noise;
    copy(best_x, found->x, f->axes);
    Meter meter = {.function = {.axes = f->axes, .probe = probe_metered},
                   .inner = f,
                   .work = work,
                   .best_x = best_x,
                   .best_loss = found->loss,
                   .to_beat = to_beat};
    finish(&meter, &meter.function, found, box, DEPTH);
    if (meter.spent) {
        copy(found->x, best_x, f->axes), fill(found->error, f->axes, ROUGH_ERROR);
        found->loss = meter.best_loss, found->noise = noise;
    }
    release(work, before);
}
