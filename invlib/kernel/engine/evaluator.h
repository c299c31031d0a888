/* The loss of a policy, with the checks that say whether it is admissible. */
#ifndef INVLIB_EVALUATOR_H
#define INVLIB_EVALUATOR_H

#include "../objective.h"
#include "machine.h"

/* A policy has this fault if the value is negative. So many margins, the `edges`, show as much.
   Beyond a `wall` the loss cannot be continued. */
typedef struct {
    Int value, fault, edges, wall;
} Check;

typedef struct {            /* evaluator.py */
    const Routine *routine; /* its outputs are what follows MARGINS in a record */
    Int loss, gross, margins;
    Ints held; /* the input that holds each switch */
    Program screen;
    Ints early;
    struct {
        Int words;
        const Check *at;
    } checks;
    Unreals unreals;
} Evaluator;

/* Write the record of the policy whose inputs are in the machine's table. */
void evaluate_policy(const Evaluator *, Machine *, double *found);

#endif
