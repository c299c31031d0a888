/* Decide between the local optima of a row and the limits of its long and short cycles. */
#include "descent.h"

#define CLOSE_CALL 2e-3 /* an optimum this near to a limit calls for a thorough survey */
#define FAR_BEHIND 0.5  /* no closer look makes up this share of the loss */
#define FAR_STEPS 3     /* coarse steps, which are about powers of ten */

static bool has_cell(const Survey *survey, Int cell) {
    FOR(i, survey ? survey->count : 0)
        if (survey->starts[i].cell == cell) return true;
    return false;
}

/* Descend from a place that meets the constraints. With none, show the one that came nearest. */
static void meet_constraints(Descent *descent) {
    const Problem *problem = descent->problem;
    Outcome *outcome = descent->outcome;
    Spot start = {.x = TAKE(problem->work, double, problem->axes)};
    outcome->breach = least_breach(problem, start.x);
    if (isfinite(outcome->breach)) outcome->x = start.x;
    if (outcome->breach == 0) descend(descent, (Spots){.count = 1, .room = 1, .at = &start});
}

/* Survey a grid, and descend from the cells that an `earlier` survey has not tried. */
static Survey explore(Grid *grid, bool thorough, const Survey *earlier, Outcome *outcome) {
    const Problem *problem = grid->problem;
    Survey survey = survey_grid(grid, thorough);
    Descent descent = begin_descent(&survey, outcome);
    Spots starts = {0};
    FOR(i, survey.count) {
        Start start = survey.starts[i];
        if (!has_cell(earlier, start.cell))
            add_spot(problem->work, &starts, (Spot){.x = start.x, .runaway = start.endless});
    }
    descend(&descent, starts);
    bool unmet = isinf(outcome->loss) && outcome->limit == INFINITY && survey.fault < RULED_OUT;
    if (thorough && problem->constrained && unmet) meet_constraints(&descent);
    return survey;
}

static bool is_close_call(const Outcome *outcome) {
    double loss = outcome->loss, limit = outcome->limit;
    if (isinf(loss)) return limit == INFINITY;
    return limit > -INFINITY && !(fabs(limit - loss) > CLOSE_CALL * least(fabs(loss), fabs(limit)));
}

static void explore_precisely(const Problem *problem, const Survey *earlier, Outcome *outcome) {
    Grid grid = coarse_grid(problem, THOROUGH);
    explore(&grid, true, earlier, outcome);
}

/* The least loss sampled at cycles far from that of the best sample. */
static double best_elsewhere(const Survey *survey) {
    const Grid *grid = survey->grid;
    double profile[grid->coarse + 1], least_loss = INFINITY;
    Int best = 0;
    FOR(step, grid->coarse + 1) {
        profile[step] = INFINITY;
        FOR(column, grid->columns)
            profile[step] = fmin(profile[step], grid->at[step * grid->fine][column].loss);
        if (profile[step] < profile[best]) best = step;
    }
    FOR(step, grid->coarse + 1)
        if (step <= best - FAR_STEPS || step >= best + FAR_STEPS)
            least_loss = fmin(least_loss, profile[step]);
    return least_loss;
}

/* A decision is often on a bound in the limit, where the grid has it exactly, while a better valley
   lies between two columns. So a limit is not believed before the columns have been closer. */
static void look_closer(const Survey *first, Outcome *outcome) {
    Problem problem = *first->grid->problem;
    double limit = outcome->limit;
    if (problem.first_plain == problem.axes || !isfinite(limit) || limit > outcome->loss) return;
    double loss = isfinite(outcome->loss) ? outcome->loss : best_elsewhere(first);
    if (isfinite(loss) && loss - limit > FAR_BEHIND * fabs(loss)) return;
    problem.closer = true;
    Grid grid = coarse_grid(&problem, ROUGH);
    Outcome before = *outcome;
    if (explore(&grid, false, NULL, outcome).doubtful) *outcome = before;
}

Outcome find_optimum(Problem *problem, bool want_local) {
    Outcome outcome = {
        .loss = INFINITY, .limit = INFINITY, .reached = INFINITY, .breach = INFINITY};
    narrow_spans(problem);
    if (problem->traits.local) {
        explore_precisely(problem, NULL, &outcome);
        return outcome;
    }
    Grid grid = coarse_grid(problem, ROUGH);
    Survey first = explore(&grid, false, NULL, &outcome);
    if (!first.doubtful) look_closer(&first, &outcome);
    if (first.doubtful) {
        outcome.optima.count = 0, outcome.loss = outcome.reached = INFINITY;
        explore_precisely(problem, NULL, &outcome);
    } else if (is_close_call(&outcome)) {
        explore_precisely(problem, &first, &outcome);
    } else if (outcome.limit < outcome.loss) {
        /* With no optimum there may still be a local one, which the first survey had no use for. */
        bool unsure = isinf(outcome.loss) && outcome.limit > -INFINITY;
        if (want_local || unsure) explore(&grid, true, &first, &outcome);
    }
    return outcome;
}
