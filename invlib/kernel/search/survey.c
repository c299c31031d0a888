#include "survey.h"

/* Shares of the gross loss: */
#define CLEAR 0.02        /* a loss above this is not mere error */
#define CANCELLED 1e-7    /* a loss below this is lost in the error of its parts */
#define COLUMN_ERROR 0.05 /* how far below its best column the loss at one length may lie */

/* Multiples of the usual gross loss of a row: */
#define LARGE 1e3
#define VAST 1e8

static void measure_gross(Survey *survey) {
    const Grid *grid = survey->grid;
    const Sample *usual = NULL;
    survey->least_gross = INFINITY;
    FOR(step, grid->coarse + 1)
        FOR(column, grid->columns) {
            const Sample *sample = coarse_sample(grid, step, column);
            survey->least_gross = least(survey->least_gross, sample->gross);
            bool clear = fabs(sample->loss) > CLEAR * sample->gross;
            if (clear && (!usual || sample->loss < usual->loss)) usual = sample;
        }
    survey->usual_gross = usual ? usual->gross : survey->least_gross;
}

/* Find losses that are lost in the error of huge parts. A precise survey drops them. */
static void find_cancelled(Survey *survey, Int stride) {
    const Grid *grid = survey->grid;
    bool precise = grid->precision != ROUGH;
    double size = (precise ? VAST : LARGE) * survey->usual_gross;
    for (Int time = 0; time < grid->times; time += stride)
        FOR(column, grid->seen[time] ? grid->columns : 0) {
            Sample *sample = &grid->at[time][column];
            double blur = precise ? CANCELLED : CANCELLED + 10 * sample->error;
            if (!(sample->gross > size && fabs(sample->loss) < blur * sample->gross)) continue;
            survey->doubtful = true;
            if (precise) sample->loss = INFINITY, sample->fault = UNRESOLVED;
        }
}

/* Return a constraint that is all that a sample breaks, or else the shortest cycles' fault. */
static Int typical_fault(const Grid *grid) {
    Int typical = NO_FAULT, mildest = RULED_OUT;
    FOR(step, grid->coarse + 1) {
        Int worst = NO_FAULT;
        FOR(column, grid->columns) {
            Int fault = coarse_sample(grid, step, column)->fault;
            worst = worse(worst, fault);
            if (fault >= BARRED && fault < mildest) mildest = fault;
        }
        if (step == 0 || (typical < BARRED && worst >= BARRED)) typical = worst;
    }
    return mildest < RULED_OUT ? mildest : typical;
}

/* Write the least loss at each coarse length, and return the lowest sample of all. */
static const Sample *profile_of(const Grid *grid, double *profile) {
    const Sample *lowest = coarse_sample(grid, 0, 0);
    FOR(step, grid->coarse + 1) {
        profile[step] = INFINITY;
        FOR(column, grid->columns) {
            const Sample *sample = coarse_sample(grid, step, column);
            profile[step] = least(profile[step], sample->loss);
            if (sample->loss < lowest->loss) lowest = sample;
        }
    }
    return lowest;
}

static void extrapolate(Survey *survey, const double *profile) {
    const Grid *grid = survey->grid;
    for (int direction = 1; direction >= -1; direction -= 2)
        FOR(column, grid->problem->open_ends[direction > 0] ? grid->columns : 0) {
            double limit = tail_limit(grid, column, direction);
            if (!(limit < survey->limit)) continue;
            survey->limit = limit, survey->direction = direction;
            survey->gap = profile[direction > 0 ? grid->coarse : 0] - limit;
        }
    double lowest = INFINITY, highest = -INFINITY;
    FOR(step, grid->coarse + 1)
        lowest = least(lowest, profile[step]), highest = most(highest, profile[step]);
    if (isfinite(highest) && highest - lowest <= SURVEY_ROUNDING * fabs(profile[0]))
        survey->direction = 0;
}

static double change_in(const Grid *grid, const double *profile, Int step) {
    if (step < 0 || step >= grid->coarse) return 0;
    double left = profile[step], right = profile[step + 1];
    return isfinite(left + right) ? fabs(right - left) : INFINITY;
}

static bool is_uncertain(const Grid *grid, Int step) {
    FOR(column, grid->columns) {
        const Sample *left = coarse_sample(grid, step, column);
        const Sample *right = coarse_sample(grid, step + 1, column);
        if (!isfinite(left->loss) && !isfinite(right->loss)) continue;
        if (left->piece != right->piece || !is_settled(grid, step, column)) return true;
    }
    return false;
}

/* Whether an optimum might lie in a coarse step. */
static bool is_worth_filling(const Survey *survey, const double *profile, const Sample *lowest,
                             Int step) {
    const Grid *grid = survey->grid;
    double best = lowest->loss, size = lowest->gross;
    if (isinf(best)) return survey->thorough;
    double left = profile[step], right = profile[step + 1], change = change_in(grid, profile, step);
    double beside = most(change_in(grid, profile, step - 1), change_in(grid, profile, step + 1));
    double hidden = grid->problem->axes > 1 ? COLUMN_ERROR * size : 0;
    bool hopeful = least(left, right) - most(change, beside) - hidden <= best;
    /* A longer cycle costs no less, so within one step the cost per time falls at most tenfold. */
    hopeful &= left - best <= 9 * size || right - best <= size;
    if (hopeful && grid->problem->traits.undulates && change > SURVEY_ROUNDING * size) return true;
    return (hopeful || survey->thorough) && is_uncertain(grid, step);
}

static void fill_in(Survey *survey) {
    Grid *grid = survey->grid;
    double profile[grid->coarse + 1];
    bool wanted[grid->coarse];
    const Sample *lowest = profile_of(grid, profile);
    extrapolate(survey, profile);
    FOR(step, grid->coarse) wanted[step] = is_worth_filling(survey, profile, lowest, step);
    fill_steps(grid, wanted);
    find_cancelled(survey, 1);
}

/* Find where cycles longer than the best sample stop being resolved, unless they are barred. */
static void mark_frontier(Survey *survey, Int best_time, Int column) {
    const Grid *grid = survey->grid;
    double frontier = INFINITY;
    for (Int time = grid->times - 1; time >= best_time; time--) {
        Int fault = grid->at[time][column].fault;
        if (fault >= BARRED) return;
        if (fault == UNRESOLVED) frontier = grid_length(grid, time);
    }
    survey->frontier = frontier;
}

Survey survey_grid(Grid *grid, bool thorough) {
    const Problem *problem = grid->problem;
    Survey survey = {.grid = grid, .thorough = thorough, .direction = 1};
    survey.best = survey.limit = survey.frontier = INFINITY;
    measure_gross(&survey);
    find_cancelled(&survey, grid->fine);
    survey.fault = typical_fault(grid);
    if (problem->timed) fill_in(&survey);
    Int best_time = 0, best_column = 0;
    FOR(time, grid->times)
        FOR(column, grid->seen[time] ? grid->columns : 0)
            if (grid->at[time][column].loss < survey.best)
                survey.best = grid->at[time][column].loss, best_time = time, best_column = column;
    if (problem->timed && (survey.doubtful || problem->traits.periodic))
        mark_frontier(&survey, best_time, best_column);
    choose_starts(&survey);
    return survey;
}
