/* The value of one policy: programs, plans and the table of numbers that they work on.

   The records here are written by the module of invlib/engine that each names. */
#ifndef INVLIB_MACHINE_H
#define INVLIB_MACHINE_H

#include "../base.h"

/* An operand of 0 or more is a slot of the table. Any other is ~register: a rate, with a value at
   each node of a pass. */
typedef struct {
    Int operation, to, x, y, z;
} Instruction;
typedef struct {
    Int words;
    const Instruction *at;
} Program; /* layout.py */

/* An operation that has this fault if it makes NaN of finite arguments. */
typedef struct {
    Int node, x, y, fault;
} Unreal;
typedef struct {
    Int words;
    const Unreal *at;
} Unreals; /* layout.py */

#define EACH(Type, item, list) \
    for (const Type *item = (list).at; (const Int *)item - (const Int *)(list).at < (list).words; \
         item++)

typedef struct {
    double error;
    Int fault;
} Quality;

typedef struct Machine Machine;

/* A pass over time or a block of unknowns. Its maker puts its own fields after these. */
typedef struct Step { /* layout.py */
    Quality (*run)(const struct Step *, Machine *, bool wanted);
    Int number;
    Ints inputs, outputs;
} Step;

typedef struct { /* plan.py */
    LIST(Step) steps;
    Program program;
} Plan;

/* The Clenshaw-Curtis rule on [0, 1]. The first two matrices are stored by columns. */
typedef struct { /* chebyshev.py */
    Int size;
    const double *cumulative, *coefficients, *nodes, *summary, *collocation;
} Rule;

/* A plan with the table that it starts from. The model's inputs have the first slots. */
typedef struct { /* plan.py */
    const Plan *plan;
    Ints outputs;
    const double *table;
    Int slots, steps;
    const Rule *ends, *coarse, *fine;
} Routine;

/* What a step keeps from one policy for the next, at one precision. */
typedef struct {
    struct KeptMesh *mesh;
    double last_miss; /* of a meeting's first guess */
    double *results;  /* by the hash of the inputs */
} Memory;

struct Machine {
    Work *work;
    const Routine *routine;
    double *table;
    Precision precision;
    Memory *memories;
    Int shared;    /* how many results each step keeps: 0, or a power of two */
    double *nodes; /* the count of quadrature nodes so far, which measures the work */
};

Machine *new_machine(Work *, const Routine *, Int shared, double *nodes);

static inline Memory *memory_of(const Machine *machine, const Step *step) {
    return machine->memories + step->number * PRECISIONS + machine->precision;
}

/* The relative error that is aimed at. */
double tolerance_of(Precision);

void run_program(Program, double *table);

/* Run a plan within a step, or the machine's own. A policy that is not `wanted` gets no effort. */
Quality run_plan(Machine *, const Plan *, bool wanted);
Quality run_routine(Machine *, bool wanted);

#endif
