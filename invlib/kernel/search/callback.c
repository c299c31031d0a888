/* Search a loss that is written in Python. search/callback.py is the other half.

   A call to Python costs as much as thousands of points, so the rows of a group share their calls.
   C cannot suspend a function, but a search is repeatable. So each row is searched until it asks a
   new question. Python answers those of all rows at once, and each search is run again from the
   start, reading the answers that it already has. */
#include "search.h"

enum {
    GROUP_ROWS = 256,
    GROUP_POINTS = 1 << 14, /* a group takes no more rows once its first questions have so many */
    MOST_RERUNS = 128,      /* after this, running again costs more than it saves */
};

/* What Python is asked. The arrays are its own, and have `room` for so many points. */
typedef struct {
    Int count, precision, held;
} Request;
typedef struct {
    Objective objective;
    Tick answer; /* returns 0 if Python raised an exception */
    Int room, axes, switches, width;
    Request *request;
    Int *rows;
    double *points, *pieces, *found;
} Callback;

typedef struct Question {
    Int row, count;
    Precision precision;
    const double *points, *pieces;
    double *found;
    struct Question *next; /* the one that its row asked next */
} Question;

typedef struct {
    Int row;
    Question *first, *last;
} Journal;

/* One run of a row's search. It has a Work of its own, which it leaves at a new question. */
typedef struct {
    const Search *task;
    Work *outer, *inner;
    double **next_optimum;
    Journal *journal;
    const Question *unread;
    bool alone; /* it calls Python for itself, and so runs to its end */
} Run;

static bool is_alike(const Question *question, const Question *other) {
    return question->precision == other->precision && !question->pieces == !other->pieces;
}

/* Have the request answered, and hand each point's answer to its place. */
static void flush(Work *work, const Callback *callback, double *const *places) {
    Int count = callback->request->count, width = callback->width;
    if (count && !callback->answer()) stop(work, STOPPED);
    FOR(i, count) copy(places[i], callback->found + i * width, width);
    callback->request->count = 0;
}

/* Put to Python those questions that are like the first. */
static void ask(Work *work, const Callback *callback, Question *const *questions, Int count) {
    Int axes = callback->axes, switches = callback->switches;
    Mark since = mark(work);
    double **places = TAKE(work, double *, callback->room);
    *callback->request = (Request){0, questions[0]->precision, questions[0]->pieces != NULL};
    FOR(k, count) {
        const Question *question = questions[k];
        FOR(i, is_alike(question, questions[0]) ? question->count : 0) {
            Int at = callback->request->count++;
            callback->rows[at] = question->row, places[at] = question->found + i * callback->width;
            copy(callback->points + at * axes, question->points + i * axes, axes);
            if (question->pieces)
                copy(callback->pieces + at * switches, question->pieces, switches);
            if (at + 1 == callback->room) flush(work, callback, places);
        }
    }
    flush(work, callback, places);
    release(work, since);
}

static const double *saved(Work *work, const double *numbers, Int count) {
    if (!numbers) return NULL;
    double *own = TAKE(work, double, count);
    copy(own, numbers, count);
    return own;
}

static void write_down(Run *run, const Callback *callback, Question question) {
    question.points = saved(run->outer, question.points, question.count * callback->axes);
    question.pieces = saved(run->outer, question.pieces, callback->switches);
    question.found = TAKE(run->outer, double, question.count * callback->width);
    Question *entry = TAKE(run->outer, Question, 1);
    *entry = question;
    *(run->journal->last ? &run->journal->last->next : &run->journal->first) = entry;
    run->journal->last = entry;
}

/* This is the objective's `evaluate`. Its state is a run. */
EXPORT void invlib_call_back(void *state, Int row, Int count, const double *points,
                             Precision precision, const double *pieces, double *found) {
    Run *run = state;
    const Callback *callback = (const Callback *)run->task->objective;
    Question question = {row, count, precision, points, pieces, found, NULL}, *only = &question;
    if (run->alone) {
        ask(run->inner, callback, &only, 1);
    } else {
        write_down(run, callback, question);
        stop(run->inner, STOPPED);
    }
}

static void look_back(const Problem *problem, Int count, const double *x, Precision precision,
                      const double *pieces, double *found) {
    Run *run = problem->state;
    if (run->unread && run->unread->count == count) {
        memcpy(found, run->unread->found, sizeof(double) * (size_t)(count * problem->width));
        run->unread = run->unread->next;
    } else {
        ask_objective(problem, count, x, precision, pieces, found);
    }
}

static void run_job(Work *inner, const void *plan) {
    Run run = *(const Run *)plan;
    run.inner = inner, run.unread = run.journal->first;
    search_row(inner, run.task, &run, look_back, run.journal->row, run.next_optimum);
}

/* Run a row's search again, and return whether it waits for an answer. */
static bool waits(Run run, Journal *journal, bool alone) {
    run.journal = journal, run.alone = alone;
    Status status = perform(run_job, &run, NULL);
    if (status == OUT_OF_MEMORY || (status == STOPPED && alone)) stop(run.outer, status);
    return status == STOPPED;
}

static void answer_all(Work *work, const Callback *callback, const Journal *journals, Int count) {
    Question *questions[GROUP_ROWS];
    FOR(i, count) questions[i] = journals[i].last;
    while (count) {
        ask(work, callback, questions, count);
        const Question *first = questions[0];
        Int left = 0;
        FOR(i, count)
            if (!is_alike(questions[i], first)) questions[left++] = questions[i];
        count = left;
    }
}

/* Search a group of rows from this one on, and return the row after them. */
static Int search_group(Run run, Int row) {
    Journal journals[GROUP_ROWS];
    Int count = 0, points = 0;
    for (; row < run.task->size && count < GROUP_ROWS && points < GROUP_POINTS; row++) {
        journals[count] = (Journal){.row = row};
        if (waits(run, &journals[count], false)) points += journals[count++].last->count;
    }
    for (Int round = 0; count; round++) {
        answer_all(run.outer, (const Callback *)run.task->objective, journals, count);
        bool alone = count == 1 || round == MOST_RERUNS;
        Int left = 0;
        FOR(i, count)
            if (waits(run, &journals[i], alone)) journals[left++] = journals[i];
        count = left;
    }
    return row;
}

ENTRY(search_calling_back, Search) {
    double *next = task->optima;
    Run run = {.task = task, .outer = work, .next_optimum = &next};
    for (Int row = 0; row < task->size;) {
        Mark since = mark(work);
        row = search_group(run, row);
        release(work, since);
    }
}
