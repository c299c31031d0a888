/* Choose the samples of a survey from which to descend. */
#include "survey.h"

/* Shares of the gross loss: */
#define ROUGH_NOISE 1e-6
#define LEVEL 1e-7      /* a loss this near to its limit has reached it */
#define GRID_ERROR 0.2  /* how far below its samples a valley may lie */
#define LINE_ERROR 2e-3 /* and how far if T is the only axis */
#define EDGE_HOPE 0.5   /* how far behind the best a sample beside an edge is still followed */

/* Multiples of the usual gross loss of a row: */
#define HOPELESS 100 /* no valley between two samples is this deep */
#define EXPLODING 1e25

enum {
    STARTS = 4,
    UNDULATING_STARTS = 16,
    EVERY_START = 40, /* the most starts when every local optimum is wanted */
    PIECE_STARTS = 8,
    EDGE_STARTS = 2,
    MOST_STARTS = EVERY_START + STARTS + 1 + PIECE_STARTS + 2 * EDGE_STARTS,
    EDGE_ROUNDS = 3,
    EDGE_STEPS = 16,
};

/* The samples with the lowest keys so far, lowest first. */
typedef struct {
    Int time, column;
    double key;
} Pick;
typedef struct {
    Int room, count;
    Pick at[EVERY_START + 1];
} Shortlist;

static void offer(Shortlist *list, Int time, Int column, double key) {
    Int place = list->count;
    for (; place > 0 && key < list->at[place - 1].key; place--)
        list->at[place] = list->at[place - 1];
    list->at[place] = (Pick){time, column, key};
    list->count += list->count < list->room;
}

/* Start from a sample, or from another length beside it. */
static void add_start(Survey *survey, Int time, Int column, double length, int endless) {
    const Grid *grid = survey->grid;
    double *x = TAKE(grid->problem->work, double, grid->problem->axes);
    grid_place(grid, length, column, x);
    survey->starts[survey->count++] = (Start){x, time * grid->columns + column, endless};
}

static void start_at(Survey *survey, Pick pick) {
    add_start(survey, pick.time, pick.column, grid_length(survey->grid, pick.time), 0);
}

static double loss_at(const Grid *grid, Int time, Int column) {
    return time >= 0 && time < grid->times ? grid->at[time][column].loss : INFINITY;
}

/* Return 1 at the longest cycle searched, -1 at the shortest, and else 0. */
static int open_end_at(const Grid *grid, Int time) {
    const bool *open = grid->problem->open_ends;
    return time == 0 && open[0] ? -1 : time == grid->times - 1 && open[1];
}

/* Start at the vertex of the parabola through a valley and its two neighbours in T. */
static void start_in_valley(Survey *survey, Int time, Int column) {
    const Grid *grid = survey->grid;
    const Sample *here = &grid->at[time][column];
    double left = loss_at(grid, time - 1, column), right = loss_at(grid, time + 1, column);
    double offset = (left - right) / (2 * (left + right - 2 * here->loss));
    int endless = open_end_at(grid, time);
    if (endless > 0) {
        /* The shortest cycle that is as good as endless is better conditioned than the longest. */
        Int level = 0;
        while (fabs(loss_at(grid, time - level, column) - here->loss) <= LEVEL * here->gross &&
               level < grid->times)
            level++;
        if (level < grid->times && level - 1 > grid->fine) time -= level - 1 - grid->fine;
    }
    double length = grid_length(grid, time);
    if (isfinite(offset)) length += offset * (grid_length(grid, 1) - grid_length(grid, 0));
    add_start(survey, time, column, length, endless);
}

/* The valleys that promise most, and the sound ones with the shortest cycles. Of those that
   only end where the survey cannot go on, the lowest is followed however far behind it is. */
typedef struct {
    Shortlist promising, earliest, cut_off;
} Valleys;

static void judge_valley(Survey *survey, Valleys *valleys, Int time, Int column) {
    const Grid *grid = survey->grid;
    const Problem *problem = grid->problem;
    double value = grid->at[time][column].loss, size = grid->at[time][column].gross;
    double length = grid_length(grid, time);
    Int beside = grid->at[time + (time + 1 < grid->times)][column].fault;
    if (beside >= TOO_LARGE && beside < BARRED && -value > EXPLODING * survey->least_gross) {
        survey->limit = -INFINITY, survey->direction = 1;
        return;
    }
    if (length > survey->frontier - OUTLYING) {
        if (value < survey->limit) survey->limit = value, survey->direction = 1;
        return;
    }
    if (!valleys) return;
    double left = loss_at(grid, time - 1, column), right = loss_at(grid, time + 1, column);
    double promise = promise_of(left, value, right);
    double error = problem->axes > problem->timed ? GRID_ERROR : LINE_ERROR;
    bool hopeful = promise - error * size <= least(survey->best, survey->limit) &&
                   value - survey->best <= HOPELESS * survey->usual_gross;
    bool at_end = open_end_at(grid, time);
    bool may_win = value < 0 || survey->best > 0; /* a cost that fades never becomes a profit */
    if (beside == UNRESOLVED && isfinite(left) && may_win && grid->precision == ROUGH)
        offer(&valleys->cut_off, time, column, value);
    bool follows_ends = problem->first_plain < problem->axes && !problem->traits.local;
    if (!(at_end ? hopeful && follows_ends : hopeful || survey->thorough)) return;
    bool sound = !at_end && !is_incalculable(beside);
    bool seeks_local = survey->thorough && grid->precision == ROUGH;
    if (sound || !seeks_local) offer(&valleys->promising, time, column, promise);
    /* The dips of very long cycles must not crowd out the ordinary optimum. */
    if (sound && survey->thorough)
        offer(&valleys->earliest, time, column, length + SURVEY_ROUNDING * value / size);
}

/* List the valleys that are deeper than the noise, and the lowest of all. */
static Pick *find_valleys(const Grid *grid, Int *count) {
    Int seen = 0, found = 0, lowest = 0;
    FOR(time, grid->times) seen += grid->seen[time];
    Pick *all = TAKE(grid->problem->work, Pick, seen * grid->columns);
    FOR(time, grid->times)
        FOR(column, grid->seen[time] ? grid->columns : 0) {
            if (!is_valley(grid, time, column)) continue;
            all[found] = (Pick){time, column, loss_at(grid, time, column)};
            if (all[found].key < all[lowest].key) lowest = found;
            found++;
        }
    double noise = grid->precision == ROUGH ? ROUGH_NOISE : SURVEY_ROUNDING;
    *count = 0;
    FOR(i, found) {
        Int time = all[i].time, column = all[i].column;
        double rim = most(loss_at(grid, time - 1, column), loss_at(grid, time + 1, column));
        if (i == lowest || rim - all[i].key > noise * grid->at[time][column].gross)
            all[(*count)++] = all[i];
    }
    return all;
}

static bool is_listed(const Shortlist *list, Pick pick) {
    FOR(i, list->count)
        if (list->at[i].time == pick.time && list->at[i].column == pick.column) return true;
    return false;
}

static void start_in_valleys(Survey *survey) {
    const Traits *traits = &survey->grid->problem->traits;
    Int count, room = traits->undulates ? UNDULATING_STARTS : STARTS;
    room = traits->local ? EVERY_START : survey->grid->precision == ROUGH ? room : 2 * room;
    const Pick *all = find_valleys(survey->grid, &count);
    Valleys valleys = {.promising.room = room, .earliest.room = STARTS, .cut_off.room = 1};
    FOR(i, count) judge_valley(survey, NULL, all[i].time, all[i].column); /* for the limit alone */
    FOR(i, count) judge_valley(survey, &valleys, all[i].time, all[i].column);
    FOR(i, valleys.promising.count)
        start_in_valley(survey, valleys.promising.at[i].time, valleys.promising.at[i].column);
    FOR(i, valleys.earliest.count) {
        Pick pick = valleys.earliest.at[i];
        if (!is_listed(&valleys.promising, pick)) start_in_valley(survey, pick.time, pick.column);
    }
    if (valleys.cut_off.count && !is_listed(&valleys.promising, valleys.cut_off.at[0]))
        start_at(survey, valleys.cut_off.at[0]);
}

/* Close in on the edge after a sample, and start there if the loss is falling. */
static void approach_edge(Survey *survey, Pick pick) {
    const Grid *grid = survey->grid;
    const Problem *problem = grid->problem;
    Int axes = problem->axes, width = problem->width;
    double inside = grid_length(grid, pick.time), outside = grid_length(grid, pick.time + 1);
    double *x = TAKE(problem->work, double, (EDGE_STEPS + 1) * axes);
    bool falling = false;
    FOR(round, EDGE_ROUNDS) {
        FOR(i, EDGE_STEPS + 1) {
            double length = between(inside, outside, (double)i / EDGE_STEPS);
            grid_place(grid, length, pick.column, x + i * axes);
        }
        const double *found = evaluate_at(problem, EDGE_STEPS + 1, x, ROUGH, NULL);
        Int first = 0;
        while (first <= EDGE_STEPS && !isinf(admissible_loss(found + first * width))) first++;
        Int last = first > 0 && first <= EDGE_STEPS ? first - 1 : 0;
        inside = x[last * axes], outside = x[(last + 1) * axes];
        if (last > 0) falling = found[last * width + LOSS] < found[(last - 1) * width + LOSS];
    }
    if (falling) add_start(survey, pick.time + 1, pick.column, inside, 0);
}

/* Start where the loss turns down just before T becomes inadmissible. It often does, as demand dies
   away, and the last admissible sample need not show it. */
static void start_at_edges(Survey *survey) {
    const Grid *grid = survey->grid;
    Shortlist list = {.room = EDGE_STARTS};
    FOR(time, grid->times - 1)
        FOR(column, grid->seen[time] && grid->seen[time + 1] ? grid->columns : 0) {
            const Sample *sample = &grid->at[time][column];
            bool hopeful = sample->loss - survey->best < EDGE_HOPE * sample->gross;
            if (hopeful && grid->at[time + 1][column].fault >= BARRED)
                offer(&list, time, column, sample->loss);
        }
    FOR(i, list.count) approach_edge(survey, list.at[i]);
}

static Int inner_columns(const Grid *grid, Int time) {
    return grid->seen[time] && !open_end_at(grid, time) ? grid->columns : 0;
}

/* Make way for a sample in a list that holds one for each piece. Return whether it belongs. */
static bool displaces(const Grid *grid, Shortlist *list, const Sample *sample) {
    FOR(i, list->count) {
        const Sample *listed = &grid->at[list->at[i].time][list->at[i].column];
        if (listed->piece != sample->piece) continue;
        if (listed->loss <= sample->loss) return false;
        memmove(list->at + i, list->at + i + 1, sizeof(Pick) * (size_t)(--list->count - i));
        break;
    }
    return true;
}

/* Start from the best sample of each piece that comes near the best of all. */
static void start_in_pieces(Survey *survey) {
    const Grid *grid = survey->grid;
    Shortlist list = {.room = PIECE_STARTS};
    FOR(time, grid->times)
        FOR(column, inner_columns(grid, time)) {
            const Sample *sample = &grid->at[time][column];
            bool hopeful = sample->loss - survey->best < GRID_ERROR * sample->gross;
            if (hopeful && displaces(grid, &list, sample)) offer(&list, time, column, sample->loss);
        }
    FOR(i, list.count) /* the best of all is a valley */
        if (list.at[i].key > survey->best) start_at(survey, list.at[i]);
}

/* Start from the better samples that break the constraints least. The admissible region beside
   them may be too thin for the grid to meet. */
static void start_beyond_constraints(Survey *survey) {
    const Grid *grid = survey->grid;
    Shortlist list = {.room = grid->problem->axes > grid->problem->timed ? EDGE_STARTS : 1};
    FOR(time, grid->times)
        FOR(column, inner_columns(grid, time)) {
            const Sample *sample = &grid->at[time][column];
            if (sample->beyond < survey->best)
                offer(&list, time, column, isnan(sample->breach) ? INFINITY : sample->breach);
        }
    FOR(i, list.count) start_at(survey, list.at[i]);
}

void choose_starts(Survey *survey) {
    const Problem *problem = survey->grid->problem;
    survey->starts = TAKE(problem->work, Start, MOST_STARTS);
    start_in_valleys(survey);
    if (problem->timed && !problem->traits.local) start_at_edges(survey);
    if (problem->traits.steps.count) start_in_pieces(survey);
    if (problem->constrained) start_beyond_constraints(survey);
}
