/* Rows of inputs to one model: what a policy comes to in each, over all its scenarios. */
#include "engine/evaluator.h"

enum { NODES, POLICIES, LEAST, SHORTEST, LONGEST, BEST }; /* the tally; model/tally.py reads it */
enum { MOST_SHARED = 4096, POLICY_NODES = 10 /* the work of a policy beside its passes */ };

typedef struct {
    Int index, scenario;
} Place;
typedef struct {
    Int words;
    const Place *at;
} Places;

/* Inputs that differ between the members of something, as (input, member). */
typedef struct {
    Ints slots;
    const double *values;
    Int members;
} Columns;

typedef struct {                   /* model/rows.py */
    Int scenarios, inputs, length; /* the last is the slot of T */
    const double *values;          /* the inputs that all rows share */
    Columns varying;               /* for each scenario of each row */
    const double *weights;         /* likewise, or NULL without scenarios */
    Places margins, switches;      /* those that the search sees */
    Ints seen;                     /* which of those is each switch, in each scenario */
    double *tally;
    double *passed_over; /* the least loss in each row that only a preference excluded, or NULL */
    Ints preferences;
} Rows;

typedef struct {
    const Rows *rows;
    const Evaluator *evaluator;
    Ints sides; /* for each result: the constraint that it is a side of, or -1 */
    Machine *machine;
    double *scenarios; /* the record of each */
} Reader;

static void load(double *table, const Columns *columns, Int member) {
    FOR(i, columns->slots.count)
        table[columns->slots.at[i]] = columns->values[i * columns->members + member];
}

static Int width_of(const Evaluator *evaluator) {
    return MARGINS + evaluator->routine->outputs.count;
}

static Reader new_reader(Work *work, const Rows *rows, const Evaluator *evaluator, Ints sides,
                         Int policies) {
    Int shared = 0;
    while (shared < MOST_SHARED && shared < policies * rows->scenarios / 2)
        shared = shared ? 2 * shared : 1;
    Machine *machine = new_machine(work, evaluator->routine, shared, rows->tally + NODES);
    copy(machine->table, rows->values, rows->inputs);
    double *records =
        rows->weights ? KEEP(work, double, rows->scenarios *width_of(evaluator)) : NULL;
    return (Reader){rows, evaluator, sides, machine, records};
}

static double mean(const double *values, Int stride, const double *weights, Int count) {
    double sum = 0;
    FOR(k, count)
        if (weights[k] > 0) sum += weights[k] * values[k * stride];
    return sum;
}

/* Means over the scenarios. The sides of a constraint are those of the one that comes off worst. */
static void average(const Reader *reader, const double *weights, double *found) {
    const Rows *rows = reader->rows;
    const double *each = reader->scenarios, *margins = each + MARGINS;
    Int width = width_of(reader->evaluator), count = rows->scenarios,
        edges = reader->evaluator->margins;
    found[LOSS] = mean(each + LOSS, width, weights, count), found[DOUBT] = found[FAULT] = 0;
    found[GROSS] = mean(each + GROSS, width, weights, count);
    FOR(k, count) {
        if (isinf(each[k * width + LOSS])) found[LOSS] = INFINITY;
        found[DOUBT] = most(found[DOUBT], each[k * width + DOUBT]);
        found[FAULT] = most(found[FAULT], each[k * width + FAULT]);
    }
    found += MARGINS;
    EACH(Place, at, rows->margins) *found++ = margins[at->scenario * width + at->index];
    EACH(Place, at, rows->margins) *found++ = margins[at->scenario * width + edges + at->index];
    EACH(Place, at, rows->switches)
        *found++ = margins[at->scenario * width + 2 * edges + at->index];
    FOR(i, reader->sides.count) {
        const double *results = each + width - reader->sides.count + i;
        Int edge = reader->sides.at[i], worst = 0;
        FOR(k, edge >= 0 ? count : 0)
            if (margins[k * width + edge] < margins[worst * width + edge]) worst = k;
        *found++ = edge >= 0 ? results[worst * width] : mean(results, width, weights, count);
    }
}

static void count_in_tally(const Rows *rows, const double *table, Int row, const double *found) {
    double *tally = rows->tally;
    tally[POLICIES]++, tally[NODES] += POLICY_NODES;
    if (table[rows->length] < tally[SHORTEST]) tally[SHORTEST] = table[rows->length];
    if (table[rows->length] > tally[LONGEST]) tally[LONGEST] = table[rows->length];
    if (!found[FAULT] && found[LOSS] < tally[LEAST])
        tally[LEAST] = found[LOSS], copy(tally + BEST, table, rows->inputs);
    FOR(i, rows->passed_over && isfinite(found[LOSS]) ? rows->preferences.count : 0)
        if (found[FAULT] == rows->preferences.at[i])
            rows->passed_over[row] = least(rows->passed_over[row], found[LOSS]);
}

/* Evaluate the policy that is in the table, for one row. Return the end of its record. */
static double *read_row(const Reader *reader, Int row, const double *pieces, double *found) {
    const Rows *rows = reader->rows;
    const Evaluator *evaluator = reader->evaluator;
    double *table = reader->machine->table;
    FOR(k, rows->scenarios) {
        load(table, &rows->varying, row * rows->scenarios + k);
        FOR(i, evaluator->held.count)
            table[evaluator->held.at[i]] =
                pieces ? pieces[rows->seen.at[i * rows->scenarios + k]] : NAN;
        evaluate_policy(evaluator, reader->machine,
                        rows->weights ? reader->scenarios + k * width_of(evaluator) : found);
        spend(reader->machine->work, POLICY_NODES);
    }
    if (rows->weights) average(reader, rows->weights + row * rows->scenarios, found);
    count_in_tally(rows, table, row, found);
    return found + MARGINS + rows->margins.words + rows->switches.words / 2 + reader->sides.count;
}

typedef struct { /* model/rows.py */
    const Rows *rows;
    const Evaluator *evaluator;
    Ints sides;
    Int precision;
    const Int *members; /* the row of each policy */
    Columns policies;
    const double *pieces; /* as (policy, switch), or NULL */
    double *found;
} Batch;

ENTRY(evaluate, Batch) {
    Reader reader =
        new_reader(work, task->rows, task->evaluator, task->sides, task->policies.members);
    double *found = task->found;
    reader.machine->precision = task->precision;
    FOR(i, task->policies.members) {
        const double *pieces =
            task->pieces ? task->pieces + i * (task->rows->switches.words / 2) : NULL;
        load(reader.machine->table, &task->policies, i);
        found = read_row(&reader, task->members[i], pieces, found);
    }
}

/* A decision that is a share of the way between two bounds, which are a routine's outputs. */
typedef struct { /* model/rows.py */
    Int axis;
    const Routine *bounds;
} Share;

typedef struct { /* model/rows.py: the rows as the objective of a search */
    Objective objective;
    const Rows *rows;
    const Evaluator *evaluator;
    const Int *origin; /* the row of each of the search's */
    Columns held;      /* the decisions that are fixed, for each of those */
    Ints axes;         /* the slot of each */
    LIST(Share) shares;
} Choice;

typedef struct {
    const Choice *choice;
    Reader reader;
    Machine *bounds[];
} Chooser;

enum { POLICIES_PER_SEARCH = 256 }; /* roughly, for the room in which results are shared */

EXPORT void *invlib_open_choice(const Objective *objective, Work *work) {
    const Choice *choice = (const Choice *)objective;
    Chooser *own = keep(work, sizeof(Chooser) + choice->shares.count * sizeof(Machine *));
    own->choice = choice;
    own->reader = new_reader(work, choice->rows, choice->evaluator, (Ints){0},
                             choice->held.members * POLICIES_PER_SEARCH);
    FOR(i, choice->shares.count)
        own->bounds[i] = new_machine(work, choice->shares.at[i]->bounds, 0, NULL);
    return own;
}

EXPORT void invlib_evaluate_choice(void *state, Int row, Int count, const double *points,
                                   Precision precision, const double *pieces, double *found) {
    Chooser *own = state;
    const Choice *choice = own->choice;
    double *table = own->reader.machine->table;
    own->reader.machine->precision = precision;
    load(table, &choice->rows->varying, choice->origin[row] * choice->rows->scenarios);
    load(table, &choice->held, row);
    for (; count--; points += choice->axes.count) {
        FOR(i, choice->axes.count) table[choice->axes.at[i]] = points[i];
        FOR(i, choice->shares.count) {
            const Share *share = choice->shares.at[i];
            double *ends = own->bounds[i]->table, part = points[share->axis];
            copy(ends, table, choice->rows->inputs);
            run_routine(own->bounds[i], true);
            double low = ends[share->bounds->outputs.at[0]],
                   high = ends[share->bounds->outputs.at[1]];
            table[choice->axes.at[share->axis]] = part == 1 ? high : low + (high - low) * part;
        }
        found = read_row(&own->reader, choice->origin[row], pieces, found);
    }
}
