#include "grid.h"

static const double STOCK_SHARES[] = {0, 0.03, 0.2, 0.45, 0.7, 0.9, 1};
static const double FEWER_STOCK_SHARES[] = {0, 0.1, 0.4, 0.75, 1}; /* for three or more shares */

/* By the number of plain axes: */
static const Int EVEN_SAMPLES[] = {0, 11, 7, 5, 4};
static const Int CLOSER_SAMPLES[] = {0, 41, 15, 7, 5};
static const double SMALL_SHARES[][5] = {{0}, {1e-5, 1e-3, 1e-2, 0.04}, {1e-3, 0.03}, {0.01}};
#define STARTS_NEAR_ZERO 0.05 /* a range that starts this near to 0 gets the small shares too */
#define WIDE 3 /* one whose ends differ by this factor gets the largest of them */

/* For every local optimum, by the number of axes beside T: */
static const Int DENSE_SAMPLES[] = {0, 25, 11};

/* The fine steps in each coarse one, by whether T is alone: */
static const Int FINE_STEPS[] = {5, 10}, UNDULATING_STEPS[] = {32, 192}, DENSE_STEPS[] = {12, 46};

enum {
    FEWEST_SAMPLES = 3,
    LENGTH_SAMPLES = 71, /* for a second length; no axis has more */
    MAX_COLUMNS = 5200,  /* a larger grid gives way to Halton's sequence */
    SCATTERED_COLUMNS = 2048,
    LEAST_COARSE_STEPS = 8,
    MOST_COARSE_STEPS = 700,
    POINTS_AT_ONCE = 1 << 15,
};

static Int even_shares(Int count, double *shares) {
    FOR(i, count) shares[i] = (double)i / (double)(count - 1);
    return count;
}

/* Write the shares of its range at which an axis is sampled, and return how many there are. */
static Int shares_along(const Problem *problem, Int axis, double *shares) {
    if (axis < problem->first_share) return even_shares(LENGTH_SAMPLES, shares);
    Int others = problem->axes - problem->timed, plain = problem->axes - problem->first_plain;
    bool dense = problem->traits.local && others < LENGTH(DENSE_SAMPLES);
    Int count = dense ? even_shares(DENSE_SAMPLES[others], shares) : 0;
    if (!is_share(problem, axis)) {
        const Int *evens = problem->closer ? CLOSER_SAMPLES : EVEN_SAMPLES;
        Int even = plain < LENGTH(EVEN_SAMPLES) ? evens[plain] : FEWEST_SAMPLES;
        if (!dense) count = even_shares(even, shares);
        double low = problem->low[axis], high = problem->high[axis];
        bool from_zero = fabs(low) < STARTS_NEAR_ZERO * (high - low);
        bool wide = low > 0 && high > WIDE * low;
        double ratio = problem->far[axis] / problem->near[axis];
        if (problem->closer && wide && ratio > 2) /* in equal ratios, as prices go */
            FOR(i, count - 1) shares[i] = (pow(ratio, shares[i]) - 1) / (ratio - 1);
        if (plain < LENGTH(SMALL_SHARES))
            for (const double *small = SMALL_SHARES[plain]; *small; small++)
                if (from_zero || (wide && !small[1])) shares[count++] = *small;
    } else if (dense) {
        shares[count++] = STOCK_SHARES[1];
    } else if (problem->first_plain - problem->first_share < 3) {
        copy(shares, STOCK_SHARES, count = LENGTH(STOCK_SHARES));
    } else {
        copy(shares, FEWER_STOCK_SHARES, count = LENGTH(FEWER_STOCK_SHARES));
    }
    sort_numbers(shares, count);
    return count;
}

static double coordinate_at(const Problem *problem, Int axis, double share) {
    if (is_share(problem, axis)) return share_coordinate(share);
    return between(problem->near[axis], problem->far[axis], share);
}

static Int next_prime(Int number) {
    for (Int divisor = 2, candidate = number + 1;; divisor++) {
        if (divisor * divisor > candidate) return candidate;
        if (candidate % divisor == 0) candidate++, divisor = 1;
    }
}

/* Halton's sequence mirrors the digits of each index about the point, in a base for each axis. */
static void scatter_columns(Grid *grid) {
    const Problem *problem = grid->problem;
    Int others = problem->axes - problem->timed, base = 1;
    grid->columns = SCATTERED_COLUMNS, grid->shape = NULL;
    grid->places = TAKE(problem->work, double, grid->columns * others);
    FOR(i, others) {
        base = next_prime(base);
        FOR(column, grid->columns) {
            double share = 0, unit = 1;
            for (Int rest = column; rest; rest /= base) share += rest % base * (unit /= base);
            grid->places[column * others + i] = coordinate_at(problem, problem->timed + i, share);
        }
    }
}

static void lay_columns(Grid *grid) {
    const Problem *problem = grid->problem;
    Int others = problem->axes - problem->timed;
    double *lines = TAKE(problem->work, double, others * LENGTH_SAMPLES);
    grid->shape = TAKE(problem->work, Int, others), grid->columns = 1;
    FOR(i, others) {
        double *line = lines + i * LENGTH_SAMPLES;
        grid->shape[i] = shares_along(problem, problem->timed + i, line);
        FOR(k, grid->shape[i]) line[k] = coordinate_at(problem, problem->timed + i, line[k]);
        if ((grid->columns *= grid->shape[i]) > MAX_COLUMNS) {
            scatter_columns(grid);
            return;
        }
    }
    grid->places = TAKE(problem->work, double, grid->columns * others);
    FOR(column, grid->columns)
        for (Int i = others - 1, rest = column; i >= 0; rest /= grid->shape[i--])
            grid->places[column * others + i] = lines[i * LENGTH_SAMPLES + rest % grid->shape[i]];
}

static void lay_steps(Grid *grid) {
    const Problem *problem = grid->problem;
    const Traits *traits = &problem->traits;
    grid->coarse = 0, grid->fine = 1;
    if (problem->timed) {
        double decades = ceil((problem->high[0] - problem->low[0]) / log(10) - 5e-10);
        grid->coarse = (Int)fmin(fmax(decades, LEAST_COARSE_STEPS), MOST_COARSE_STEPS);
        const Int *fine = traits->undulates ? UNDULATING_STEPS : FINE_STEPS;
        grid->fine = (traits->local ? DENSE_STEPS : fine)[problem->axes == 1];
    }
    grid->times = grid->coarse * grid->fine + 1;
}

double grid_length(const Grid *grid, Int time) {
    const Problem *problem = grid->problem;
    double share = time ? (double)time / (double)(grid->times - 1) : 0;
    return between(problem->near[0], problem->far[0], share);
}

void grid_place(const Grid *grid, double length, Int column, double *x) {
    Int timed = grid->problem->timed, others = grid->problem->axes - timed;
    x[0] = length;
    copy(x + timed, grid->places + column * others, others);
}

static Sample sample_of(const Problem *problem, const double *found) {
    Int fault = (Int)found[FAULT];
    Sample sample = {
        .loss = admissible_loss(found),
        .gross = fault ? INFINITY : found[GROSS],
        .error = found[DOUBT],
        .beyond = is_constraint(fault) ? found[LOSS] : INFINITY,
        .fault = fault,
    };
    const double *slacks = slacks_of(problem, found), *pieces = pieces_of(problem, found);
    FOR(m, is_constraint(fault) ? problem->traits.edge_faults.count : 0)
        if (is_constraint(problem->traits.edge_faults.at[m]))
            sample.breach += most(-found[MARGINS + m] / (slacks[m] + TINY), 0);
    /* No whole mix of these weights is 0. */
    FOR(i, problem->traits.steps.count) sample.piece += sqrt(i + 3.141592653589793) * pieces[i];
    return sample;
}

/* Evaluate every column at some times. */
static void look(Grid *grid, const Int *times, Int count) {
    const Problem *problem = grid->problem;
    Int columns = grid->columns, at_once = POINTS_AT_ONCE / columns;
    for (; count > 0; times += at_once, count -= at_once) {
        Int lines = count < at_once ? count : at_once;
        Sample *samples = TAKE(problem->work, Sample, lines * columns);
        Mark since = mark(problem->work);
        double *x = TAKE(problem->work, double, lines * columns * problem->axes);
        FOR(i, lines) {
            double length = grid_length(grid, times[i]);
            FOR(c, columns) grid_place(grid, length, c, x + (i * columns + c) * problem->axes);
            grid->at[times[i]] = samples + i * columns, grid->seen[times[i]] = true;
        }
        const double *found = evaluate_at(problem, lines * columns, x, grid->precision, NULL);
        FOR(i, lines * columns) samples[i] = sample_of(problem, found + i * problem->width);
        release(problem->work, since);
    }
}

Grid coarse_grid(const Problem *problem, Precision precision) {
    Grid grid = {.problem = problem, .precision = precision};
    lay_columns(&grid), lay_steps(&grid);
    grid.at = TAKE(problem->work, Sample *, grid.times);
    grid.seen = TAKE(problem->work, bool, grid.times);
    Int *times = TAKE(problem->work, Int, grid.coarse + 1);
    FOR(step, grid.coarse + 1) times[step] = step * grid.fine;
    look(&grid, times, grid.coarse + 1);
    FOR(step, grid.coarse)
        for (Int within = 1; within < grid.fine; within++) {
            grid.at[times[step] + within] = grid.at[times[step + (2 * within <= grid.fine)]];
            grid.seen[times[step] + within] = false;
        }
    return grid;
}

void fill_steps(Grid *grid, const bool *wanted) {
    Int *times = TAKE(grid->problem->work, Int, grid->times), count = 0;
    FOR(step, grid->coarse)
        FOR(within, wanted[step] ? grid->fine : 0) {
            Int time = step * grid->fine + within;
            if (!grid->seen[time]) times[count++] = time;
        }
    look(grid, times, count);
}

bool is_valley(const Grid *grid, Int time, Int column) {
    const Sample *line = grid->at[time];
    double here = line[column].loss;
    if (!isfinite(here)) return false;
    if (time > 0 && !(here < grid->at[time - 1][column].loss)) return false;
    if (time + 1 < grid->times && grid->at[time + 1][column].loss < here) return false;
    Int others = grid->shape ? grid->problem->axes - grid->problem->timed : 0;
    for (Int i = others - 1, stride = 1; i >= 0; stride *= grid->shape[i--]) {
        Int place = column / stride % grid->shape[i];
        if (place > 0 && !(here < line[column - stride].loss)) return false;
        if (place + 1 < grid->shape[i] && line[column + stride].loss < here) return false;
    }
    return true;
}

double promise_of(double left, double here, double right) {
    double before = isfinite(left - here) ? left - here : 0;
    double after = isfinite(right - here) ? right - here : 0;
    return here - least(most(before, after), fabs(here));
}
