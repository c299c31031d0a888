/* One stage of a descent: Newton's method from some starts, and what to make of where it ends. */
#include "descent.h"
#include "endings.h"

#define STAGE log(30) /* how far in log T a descent may go before it must be the best to go on */
#define GONE (0.99 * STAGE)
#define NEAR_END log(2) /* a minimum this near to an open end has run away */
#define SPACING 4e-3
#define WAVE_SPACING 5e-5 /* for a cycle that may hold a thousand waves */
#define FLOOR 1e-2        /* the share of its span below which a plain decision is small */
#define LEAST_FLOOR 1e-6
#define SHARE_FLOOR 0.2   /* a share's coordinate is judged against this much of itself, up to 1 */
#define SHAKE 1e-11       /* against the scale of each axis */
#define DISTINCT 50       /* losses differ if they are this many times the noise apart */
#define VAGUE 1e-6        /* a length less certain than this may lie on a plateau */
#define LITTLE_STOCK 0.01 /* T may hardly matter if stock is gone after this share of it */
#define BESIDE 0.01       /* a search that is stuck this near to an optimum was on its way there */
#define SAME_PLACE 1e-4   /* of two that are stuck this near to each other, one is finished */

/* Shares of the leader's loss by which an unfinished search may trail and still be finished: */
#define TRAILS_UNFINISHED 0.2
#define TRAILS_FINISHED 0.9
#define TRAILS_ON_A_LINE 0.05
#define CLEAR_LEAD 0.01

/* In log T, from a start that a rough survey took for admissible: */
static const double RETREATS[] = {0.01, 0.2};

enum { SHAKES = 11 };
enum { ZOOMS = 2, UNDULATING_ZOOMS = 4 }; /* most lie along one edge, and end in one place */

/* The descent from one start. */
typedef struct {
    Function function;
    const Problem *problem;
    const Spot *start;
    Box box;
    double jitter;
    Minimum found;
    double *paused, hope; /* where Newton's method left it unfinished, and how far it may fall */
    int runaway;
    bool moves, unfinished, stuck;
} Path;

static double noise_of(const double *found) { /* as in numeric/evaluation.py */
    double jitter = found[DOUBT] > 1e-12 ? 0.1 : 0.002;
    return found[GROSS] * (2 * EPSILON + jitter * found[DOUBT]);
}

static void probe(Function *function, Int count, const double *x, double *probed) {
    const Path *path = (const Path *)function;
    const Problem *problem = path->problem;
    Mark since = mark(problem->work);
    const double *found = evaluate_at(problem, count, x, PRECISE, path->start->pieces);
    FOR(i, count) {
        probed[PROBE_LOSS] = found[LOSS];
        probed[PROBE_NOISE] = most(noise_of(found), path->jitter);
        copy(probed + PROBE_MARGINS, found + MARGINS, 2 * function->margins);
        found += problem->width, probed += PROBE_MARGINS + 2 * function->margins;
    }
    release(problem->work, since);
}

static double floor_of(const Problem *problem, Int axis, double start) {
    if (axis < problem->first_share) return 1;
    if (is_share(problem, axis)) return start > 0 ? least(1, SHARE_FLOOR * start) : 1;
    double span = problem->far[axis] - problem->near[axis], low = problem->low[axis];
    return least(low > 0 ? most(low, LEAST_FLOOR * span) : INFINITY, FLOOR * span);
}

static Box box_around(const Problem *problem, const double *start, bool moves) {
    double *low = copies_of(problem, problem->low, 1), *high = copies_of(problem, problem->high, 1);
    double *floor = TAKE(problem->work, double, problem->axes);
    bool *logarithmic = TAKE(problem->work, bool, problem->axes);
    FOR(axis, problem->axes) {
        floor[axis] = floor_of(problem, axis, start[axis]);
        logarithmic[axis] = axis < problem->first_plain;
    }
    if (problem->timed) {
        low[0] = most(low[0], start[0] - STAGE * moves);
        high[0] = least(high[0], start[0] + STAGE * moves);
    }
    return (Box){low, high, floor, logarithmic, problem->traits.periodic ? WAVE_SPACING : SPACING};
}

/* Measure the rounding error, as the median second difference over steps too small to bend. */
static double jitter_at(const Problem *problem, const double *start, const Box *box) {
    Int axes = problem->axes, width = problem->width;
    double *x = copies_of(problem, start, SHAKES), bends[SHAKES - 2];
    FOR(i, SHAKES)
        FOR(axis, axes) {
            double move = SHAKE * (double)(i - SHAKES / 2) * box_scale(box, axis, start[axis], 1);
            x[i * axes + axis] = clip(start[axis] + move, box->low[axis], box->high[axis]);
        }
    const double *loss = evaluate_at(problem, SHAKES, x, PRECISE, NULL) + LOSS;
    FOR(i, SHAKES - 2) {
        double left = loss[i * width], here = loss[(i + 1) * width], right = loss[(i + 2) * width];
        if (isnan(bends[i] = fabs((right - here) - (here - left)))) return 0;
    }
    sort_numbers(bends, SHAKES - 2);
    double median = bends[(SHAKES - 2) / 2];
    return isfinite(median) ? median : 0;
}

static bool has_gone_far(const Path *path) {
    return path->moves && fabs(path->found.x[0] - path->start->x[0]) >= GONE;
}

/* Return how far the loss would yet fall if it kept its pace until the longest cycle. */
static double hope_of(const Path *path) {
    const Problem *problem = path->problem;
    const double *from = path->start->x, *to = path->found.x;
    if (!(to[0] > from[0])) return 0;
    double first = evaluate_at(problem, 1, from, PRECISE, path->start->pieces)[LOSS];
    double fall = first - path->found.loss;
    return isfinite(fall) && fall > 0 ? fall * (problem->high[0] - to[0]) / (to[0] - from[0]) : 0;
}

static void set_out(Path *path, const Problem *problem, const Spot *start) {
    *path = (Path){
        .function = {problem->axes, problem->traits.edge_faults.count, probe},
        .problem = problem,
        .start = start,
        .runaway = start->runaway,
        .moves = problem->timed && !start->runaway,
    };
    const Box *box = &path->box;
    path->box = box_around(problem, start->x, path->moves);
    if (problem->traits.local) path->jitter = jitter_at(problem, start->x, box);
    double stage = path->moves ? GONE : INFINITY;
    path->found = newton(problem->work, &path->function, start->x, box, stage);
    bool walled = path->moves && !start->pieces && !problem->constrained;
    for (Int i = 0; walled && i < LENGTH(RETREATS) && isinf(path->found.loss); i++) {
        double *shorter = copies_of(problem, start->x, 1);
        shorter[0] = most(start->x[0] - RETREATS[i], box->low[0]);
        path->found = newton(problem->work, &path->function, shorter, box, stage);
    }
    path->unfinished = (path->moves && path->found.halted) || has_gone_far(path);
    path->stuck = !path->found.smooth && !path->unfinished && !path->runaway;
    if (path->unfinished) path->paused = copies_of(problem, path->found.x, 1);
    if (path->unfinished) path->hope = hope_of(path);
}

/* Return the lowest of the paths that are smooth, or of those that are not. It may be NULL. */
static const Minimum *leader_of(const Path *paths, Int count, bool smooth) {
    const Minimum *leader = NULL;
    FOR(i, count) {
        const Minimum *found = &paths[i].found;
        if (found->smooth == smooth && (!leader || found->loss < leader->loss)) leader = found;
    }
    return leader;
}

static double loss_of(const Minimum *found) { return found ? found->loss : INFINITY; }

static bool is_within(const Path *path, const Minimum *other, double distance) {
    const double *x = path->found.x;
    FOR(axis, path->problem->axes) {
        double scale = box_scale(&path->box, axis, x[axis], 1);
        if (!(fabs(x[axis] - other->x[axis]) <= distance * scale)) return false;
    }
    return true;
}

/* Whether a stuck search only repeats a finished one. */
static bool repeats(const Path *path, const Minimum *winner) {
    const Minimum *found = &path->found;
    if (!winner) return false;
    if (fabs(found->loss - winner->loss) <= DISTINCT * found->noise) return true;
    return found->loss >= winner->loss && is_within(path, winner, BESIDE);
}

static bool is_twin(const Path *path, const Path *other) {
    const double *pieces = path->start->pieces, *others = other->start->pieces;
    FOR(i, path->problem->traits.steps.count)
        if (pieces[i] != others[i]) return false;
    return is_within(path, &other->found, SAME_PLACE);
}

/* Drop the stuck searches that trail far behind an optimum, or repeat a better one. */
static void drop_outclassed(const Descent *descent, Path *paths, Int count) {
    const Problem *problem = descent->problem;
    const Minimum *winner = leader_of(paths, count, true);
    double unfinished = loss_of(leader_of(paths, count, false));
    double leader = least(least(unfinished, loss_of(winner)), descent->outcome->loss);
    double lag = leader == unfinished ? TRAILS_UNFINISHED : TRAILS_FINISHED;
    if (problem->axes == 1) lag = TRAILS_ON_A_LINE;
    bool leads = leader + CLEAR_LEAD * fabs(leader) < descent->outcome->limit;
    double *losses = TAKE(problem->work, double, count);
    FOR(i, count) {
        Path *path = &paths[i];
        bool trails = leads && path->found.loss > leader + lag * fabs(leader);
        losses[i] = path->stuck && !trails && !repeats(path, winner) ? path->found.loss : NAN;
        if (path->stuck) path->found.loss = INFINITY;
    }
    Int zooms = problem->traits.undulates || problem->axes == 1 ? UNDULATING_ZOOMS : ZOOMS;
    Int order[UNDULATING_ZOOMS], kept = lowest_keys(losses, count, zooms, order);
    FOR(i, kept) {
        Path *path = &paths[order[i]];
        path->found.loss = losses[order[i]];
        if (i && is_twin(path, &paths[order[0]])) path->found.loss = INFINITY;
    }
}

static void send_ahead(Path *path) {
    bool onwards = path->stuck || (path->unfinished && path->found.x[0] > path->start->x[0]);
    if (!onwards || !path->moves || !path->problem->open_ends[1]) return;
    if (!isfinite(path->found.loss)) return;
    Prospect prospect = look_ahead(path->problem, &path->found);
    if (prospect == FALLS_ON) path->runaway = 1;
    if (prospect == LEAPS) path->unfinished = true;
    path->stuck &= prospect == STAYS;
}

static void zoom_in(const Descent *descent, Path *paths, Int count) {
    const Outcome *outcome = descent->outcome;
    double rival = loss_of(leader_of(paths, count, true));
    if (is_optimal(outcome)) rival = least(rival, outcome->loss);
    if (!(rival < outcome->limit) || descent->problem->traits.local) rival = INFINITY;
    FOR(i, count) {
        Path *path = &paths[i];
        if (!path->stuck || !isfinite(path->found.loss)) continue;
        double to_beat = rival - DISTINCT * path->found.noise;
        zoom(path->problem->work, &path->function, &path->found, &path->box, to_beat);
        path->unfinished |= has_gone_far(path);
    }
}

/* Return 1 for a length that is as good as endless, -1 for one that vanishes, and else 0. */
static int runaway_at(const Descent *descent, double length) {
    const Problem *problem = descent->problem;
    if (length > descent->survey->frontier - OUTLYING) return 1;
    bool shortest = problem->open_ends[0] && length <= problem->low[0] + NEAR_END;
    bool longest = problem->open_ends[1] && length >= problem->high[0] - NEAR_END;
    return longest - shortest;
}

/* Find out whether a path has run away, and else which edge it ends on. */
static Spot end_of(const Descent *descent, const Path *path) {
    const Problem *problem = descent->problem;
    const Minimum *found = &path->found;
    Spot end = {.x = found->x,
                .pieces = path->start->pieces,
                .error = found->error,
                .loss = found->loss,
                .noise = DISTINCT * found->noise,
                .smooth = found->smooth};
    if (!isfinite(end.loss)) return end;
    FOR(m, problem->traits.edge_faults.count)
        if (found->binding[m]) end.edge = worse(end.edge, problem->traits.edge_faults.at[m]);
    bool unclear = !end.smooth;
    if (problem->timed) {
        end.runaway = path->runaway ? path->runaway : runaway_at(descent, end.x[0]);
        end.unfinished = path->unfinished && !end.runaway;
        end.hope = path->hope;
        if (path->runaway && path->paused) end.x = path->paused;
        unclear |= end.error[0] > VAGUE;
        for (Int axis = problem->first_share; axis < problem->first_plain; axis++)
            unclear |= end.x[axis] < share_coordinate(LITTLE_STOCK);
        if (end.x[0] >= problem->high[0]) end.edge = worse(end.edge, problem->wall);
    }
    if (unclear && !end.unfinished && !end.runaway) {
        end.edge = worse(end.edge, fault_beside(problem, end.x, path->box.floor));
        if (problem->timed) end.runaway = drift(problem, &end);
    }
    return end;
}

Spots run_stage(const Descent *descent, Spots starts) {
    const Problem *problem = descent->problem;
    Int count = starts.count;
    Path *paths = TAKE(problem->work, Path, count);
    FOR(i, count) {
        set_out(&paths[i], problem, &starts.at[i]);
        if (!paths[i].moves || isfinite(paths[i].found.loss)) continue;
        const Spot *shorter = calculable_start(problem, &starts.at[i]);
        if (shorter) set_out(&paths[i], problem, shorter);
    }
    if (!problem->traits.local) {
        drop_outclassed(descent, paths, count);
        FOR(i, count) send_ahead(&paths[i]);
    }
    zoom_in(descent, paths, count);
    Spots ends = {count, count, TAKE(problem->work, Spot, count)};
    FOR(i, count) ends.at[i] = end_of(descent, &paths[i]);
    return ends;
}
