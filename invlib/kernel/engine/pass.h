/* One pass over time. Its arrays run over the panels, and within each over the nodes of a rule. */
#ifndef INVLIB_PASS_H
#define INVLIB_PASS_H

#include "machine.h"

#define LARGEST_EXPONENT 700.0 /* exp overflows a little above this */
enum { MOST_NODES = 17 };

/* A part of a segment, between two logits. mesh.c explains them. */
typedef struct {
    Int segment;
    double low, high;
} Panel;

/* At each node, u is the share of the segment behind it and v the share ahead. */
typedef struct {
    Int count;
    Panel *panels;
    double *u, *v, *du;
} Mesh;

/* A stock at the nodes, held at its last value beyond each end of its interval. */
typedef struct {
    double *level;
    double error;    /* relative to the peak */
    double overflow; /* 1 or -1 if it has grown beyond floating-point numbers, else 0 */
} Course;

typedef struct {
    Machine *machine;
    const Rule *rule;
    const Mesh *mesh;
    const double *knots;
    Int size, panels, count; /* nodes in a panel, panels, and nodes in all */
    double *dt;              /* the factor from the rule's variable to time */
    double *registers;
    Course *courses;
    double *errors; /* of each panel, relative */
    Int fault;
    bool again;     /* this is not the first try */
    bool ruled_out; /* the policy breaks a rule, and so needs no more accuracy */
} Pass;

static inline double start_of(const Pass *pass, Int panel) {
    return pass->knots[pass->mesh->panels[panel].segment];
}
static inline double end_of(const Pass *pass, Int panel) {
    return pass->knots[pass->mesh->panels[panel].segment + 1];
}
static inline double *register_of(const Pass *pass, Int operand) {
    return pass->registers + ~operand * pass->count;
}
static inline double value_at(const Pass *pass, Int operand, Int node) {
    return operand < 0 ? register_of(pass, operand)[node] : pass->machine->table[operand];
}
static inline double *doubles(const Pass *pass, Int count) {
    return TAKE(pass->machine->work, double, count);
}

/* mesh.c: repeat a pass on finer panels until it meets the machine's tolerance. */
typedef void (*Measure)(const Step *, Pass *);
Quality integrate(const Step *, Machine *, Measure, const double *knots, Int segments, bool steady,
                  bool wanted);

/* program.c */
void run_rates(Program, Pass *);

/* sampling.c. A span runs between two slots, or NOWHERE for an end of the whole pass. */
enum { NOWHERE = -1 };
typedef struct {
    Int start, end;
} Span;
typedef struct {
    Int first, last;
} Window; /* of panels, without the last */

typedef struct { /* sampling.py: the size of a rate with no cancellation */
    Program totals, rates;
    Int size;
} Rounding;

typedef struct { /* sampling.py */
    Int operand;
    Unreals unreals;
    const Rounding *rounding;
} Rate;

typedef struct {         /* sampling.py */
    Int time_slot, time; /* the second is its register, or 0 if nothing uses it */
    Program at_ends, at_middle;
    Ints shifts; /* the slot, the intercept and the register of each */
    Ints steps;  /* the slot and the register of each */
} Clock;

void run_clock(const Clock *, Pass *);
Window window_of(const Pass *, Span);
double *sampled(Pass *, const Rate *, Window);
double *rounding_of(Pass *, const Rounding *);
void discount_rounding(Pass *, const Rate *, Window, double *errors);
void resolve(Pass *, Int exponent);

/* panels.c. Increments, growths and sources include dt. */
double integral_of(const Rule *, const double *increments);
double tail_of(const Rule *, const double *values);
double peak_of(const Pass *, const double *y);
double maximum_of(const Pass *, const double *y);
void reverse(double *, Int count);
void accumulate(const Pass *, const double *increments, double first, double *y, double *errors);
bool evolve(const Pass *, const double *growth, const double *source, double first, bool fades,
            double *y, double *errors);

/* stocks.c and collocation.c */
typedef struct {              /* stocks.py */
    Int course, level, first; /* its place in the pass, its register, and the slot of its anchor */
    Int overflow, rooted;     /* its fault, and whether a slope takes a root of it */
    Int start, end, forwards_from, forwards_to, backwards_from, backwards_to; /* three spans */
} Track;

typedef struct {      /* stocks.py */
    LIST(Rate) fixed; /* the parts of the slopes that no level moves */
    Program rates;
    Ints slopes, jacobian;
    Int linear;
} Slopes;

typedef struct { /* stocks.py */
    Program rates;
    LIST(Track) tracks;
    Int forwards, backwards;     /* the legs that it has */
    const Rate *source, *growth; /* of a linear slope; either may be absent */
    Int fades, power;            /* Bernoulli's power is a slot, or NOWHERE */
    const Slopes *slopes;
} Solver;

void solve_stocks(const Solver *, Pass *);
bool collocate(const Solver *, Pass *, const Window *, bool backwards, double *levels,
               double *errors);

#endif
