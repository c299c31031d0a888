#include "descent.h"

enum { MAX_STAGES = 60, LINE_ROUNDS = 4, PIECE_ROUNDS = 40, PIECES_AT_ONCE = 3 };
/* the share of the loss by which a piece may trail and be left sideways */
#define PIECE_HOPE 0.02

Descent begin_descent(const Survey *survey, Outcome *outcome) {
    /* What an earlier descent reached stands. What an earlier survey only extrapolated does not. */
    if (survey->limit <= outcome->reached) outcome->direction = survey->direction;
    outcome->limit = least(survey->limit, outcome->reached);
    if (isinf(outcome->loss)) outcome->fault = survey->fault;
    return (Descent){.problem = survey->grid->problem, .survey = survey, .outcome = outcome};
}

static void record_runaway(Descent *descent, const Spot *end) {
    Outcome *outcome = descent->outcome;
    double limit = end->loss - (outcome->direction == end->runaway ? descent->survey->gap : 0);
    if (limit < outcome->limit - end->noise)
        outcome->limit = limit, outcome->direction = end->runaway;
    outcome->reached = fmin(limit, outcome->reached);
}

static void record_optimum(Descent *descent, const Spot *optimum) {
    Outcome *outcome = descent->outcome;
    add_spot(descent->problem->work, &outcome->optima, *optimum);
    if (!(optimum->loss < outcome->loss)) return;
    outcome->x = optimum->x, outcome->error = optimum->error;
    outcome->loss = optimum->loss, outcome->noise = optimum->noise, outcome->fault = optimum->edge;
}

/* A runaway that trails the best optimum goes on too. The loss may be level in T alone, and yet
   fall as the other decisions follow. */
static bool goes_on(const Outcome *outcome, const Spot *end) {
    if (!end->unfinished && !(end->runaway > 0 && end->loss > outcome->loss)) return false;
    return end->loss - end->hope < least(outcome->loss, outcome->limit) - end->noise;
}

/* Descend in stages, and keep on with a descent that goes far while it may take the lead. */
static void follow(Descent *descent, Spots starts) {
    const Outcome *outcome = descent->outcome;
    for (Int stage = 0; stage < MAX_STAGES && starts.count; stage++) {
        Spots ends = run_stage(descent, starts);
        ends = best_spots(descent->problem->work, ends, ends.count);
        for (Int i = ends.count - 1; i >= 0; i--)
            if (ends.at[i].runaway) record_runaway(descent, &ends.at[i]);
        FOR(i, ends.count)
            if (!ends.at[i].unfinished && !ends.at[i].runaway && isfinite(ends.at[i].loss))
                record_optimum(descent, &ends.at[i]);
        Spot *going = ends.at;
        while (going < ends.at + ends.count && !goes_on(outcome, going)) going++;
        if (going == ends.at + ends.count || descent->problem->traits.local) break;
        going->runaway = 0;
        starts = (Spots){.count = 1, .room = 1, .at = going};
    }
}

/* Hold each start in the piece that it lies in. */
static void find_pieces(const Problem *problem, Spots starts) {
    if (!problem->traits.steps.count) return;
    double *x = TAKE(problem->work, double, starts.count * problem->axes);
    FOR(i, starts.count) copy(x + i * problem->axes, starts.at[i].x, problem->axes);
    const double *found = evaluate_at(problem, starts.count, x, PRECISE, NULL);
    FOR(i, starts.count) starts.at[i].pieces = pieces_of(problem, found + i * problem->width);
}

static bool is_tried(const Descent *descent, const double *pieces) {
    FOR(i, descent->tried.count) {
        Int same = 0, switches = descent->problem->traits.steps.count;
        while (same < switches && descent->tried.at[i].pieces[same] == pieces[same]) same++;
        if (same == switches) return true;
    }
    return false;
}

/* Add a start in each new piece that is one turn of a switch away from an optimum. */
static void add_neighbours(Descent *descent, const Spot *optimum, Spots *starts) {
    Work *work = descent->problem->work;
    Ints steps = descent->problem->traits.steps;
    for (int move = 1; move >= -1; move -= 2)
        FOR(turned, steps.count) {
            double *pieces = TAKE(work, double, steps.count);
            copy(pieces, optimum->pieces, steps.count);
            pieces[turned] += move;
            bool possible = true;
            FOR(i, steps.count) possible &= steps.at[i] || pieces[i] == 0 || pieces[i] == 1;
            if (!possible || is_tried(descent, pieces)) continue;
            Spot start = {.x = optimum->x, .pieces = pieces};
            add_spot(work, &descent->tried, start), add_spot(work, starts, start);
        }
}

/* Return the lowest optima of those that were found after the first so many. */
static Spots best_since(const Descent *descent, Int first, Int wanted) {
    Spots all = descent->outcome->optima;
    if (first == all.count) return (Spots){0};
    Spots fresh = {.count = all.count - first, .at = all.at + first};
    return best_spots(descent->problem->work, fresh, wanted);
}

/* Descend within the piece of each start, then in the pieces beside the best so far. */
static void through_pieces(Descent *descent, Spots starts) {
    const Problem *problem = descent->problem;
    const Outcome *outcome = descent->outcome;
    Int known = outcome->optima.count;
    find_pieces(problem, starts);
    follow(descent, starts);
    if (!problem->traits.steps.count) return;
    FOR(i, starts.count) add_spot(problem->work, &descent->tried, starts.at[i]);
    for (Int round = 0; round < PIECE_ROUNDS && starts.count; round++) {
        Spots fresh = best_since(descent, known, PIECES_AT_ONCE);
        starts = (Spots){0}, known = outcome->optima.count;
        FOR(i, fresh.count)
            if (fresh.at[i].loss <= outcome->loss + PIECE_HOPE * fabs(outcome->loss))
                add_neighbours(descent, &fresh.at[i], &starts);
        follow(descent, starts);
    }
}

/* Whether a loss may have valleys that the survey stepped over. */
static bool is_crowded(const Problem *problem) {
    return problem->first_plain < problem->axes || problem->traits.undulates ||
           problem->first_plain - problem->first_share > 1;
}

void descend(Descent *descent, Spots starts) {
    const Problem *problem = descent->problem;
    const Outcome *outcome = descent->outcome;
    Spots endless = {0}, ordinary = {0};
    FOR(i, starts.count)
        add_spot(problem->work, starts.at[i].runaway ? &endless : &ordinary, starts.at[i]);
    find_pieces(problem, endless);
    follow(descent, endless);
    Int known = outcome->optima.count;
    through_pieces(descent, ordinary);
    double to_beat = INFINITY;
    FOR(round, is_crowded(problem) && !problem->traits.local ? LINE_ROUNDS : 0) {
        Spots best = best_since(descent, known, 1), others = {0};
        if (!best.count || !(best.at->loss < to_beat) || !is_optimal(outcome)) break;
        to_beat = outcome->loss - outcome->noise, known = outcome->optima.count;
        add_rivals(problem, best.at, &others);
        add_awakened(problem, best.at, &others);
        through_pieces(descent, others);
    }
}
