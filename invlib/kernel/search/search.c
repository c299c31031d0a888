/* The way in from search/optimum.py: search each row of a problem in turn. */
#include "search.h"

#include "outcome.h"

/* A row of `outcomes` holds these, then the point, then the error along each axis. */
enum { BEST_LOSS, BEST_NOISE, LIMIT, BREACH, DIRECTION, BEST_FAULT, BEST_POINT };

/* A row of `optima` holds these, then the place in the box, then the point. */
enum { OPTIMUM_ROW, OPTIMUM_LOSS, OPTIMUM_EDGE, OPTIMUM_SMOOTH, OPTIMUM_PLACE };

static void write_outcome(const Search *task, const Problem *problem, const Outcome *outcome) {
    Int axes = task->axes;
    double values[BEST_POINT + 2 * axes], *point = values + BEST_POINT, *error = point + axes;
    values[BEST_LOSS] = outcome->loss, values[BEST_NOISE] = outcome->noise;
    values[LIMIT] = outcome->limit, values[BREACH] = outcome->breach;
    values[DIRECTION] = outcome->direction, values[BEST_FAULT] = (double)outcome->fault;
    fill(point, axes, NAN), fill(error, axes, 0);
    if (outcome->x) decode(problem, outcome->x, point);
    if (outcome->error) copy(error, outcome->error, axes);
    FOR(i, BEST_POINT + 2 * axes) task->outcomes[i * task->size + problem->row] = values[i];
}

/* Write some optima, and return where the next will go. */
static double *write_optima(const Problem *problem, Spots optima, double *next) {
    FOR(i, optima.count) {
        const Spot *optimum = &optima.at[i];
        next[OPTIMUM_ROW] = (double)problem->row, next[OPTIMUM_LOSS] = optimum->loss;
        next[OPTIMUM_EDGE] = (double)optimum->edge, next[OPTIMUM_SMOOTH] = optimum->smooth;
        copy(next + OPTIMUM_PLACE, optimum->x, problem->axes);
        decode(problem, optimum->x, next + OPTIMUM_PLACE + problem->axes);
        next += OPTIMUM_PLACE + 2 * problem->axes;
    }
    next[OPTIMUM_ROW] = -1;
    return next;
}

static Outcome outcome_of(const Search *task, Problem *problem) {
    Int axes = task->axes;
    double bounds[2 * axes + 1];
    FOR(i, 2 * axes + 1) bounds[i] = task->bounds[i * task->size + problem->row];
    problem->wall = (Int)bounds[2 * axes];
    if (set_box(problem, bounds, bounds + axes)) return find_optimum(problem, task->want_local);
    return (Outcome){.loss = INFINITY, .limit = INFINITY, .breach = INFINITY};
}

void search_row(Work *work, const Search *task, void *state, Look *look, Int row, double **next) {
    Problem problem = {
        .work = work,
        .axes = task->axes,
        .first_share = task->lengths,
        .first_plain = task->lengths + task->shares,
        .timed = task->lengths > 0,
        .objective = task->objective,
        .state = state,
        .row = row,
        .look = look,
    };
    set_traits(&problem, *task->traits);
    Mark since = mark(work);
    Outcome outcome = outcome_of(task, &problem);
    write_outcome(task, &problem, &outcome);
    if (*next) *next = write_optima(&problem, best_spots(work, outcome.optima, task->kept), *next);
    release(work, since);
}

ENTRY(search, Search) {
    void *state = task->objective->open(task->objective, work);
    double *next = task->optima;
    FOR(row, task->size) search_row(work, task, state, ask_objective, row, &next);
}
