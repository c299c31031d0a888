/* The root of a function of one number. Its variable should be scaled so that 1 is a long step. */
#ifndef INVLIB_ROOTS_H
#define INVLIB_ROOTS_H

#include "base.h"

typedef struct {
    double (*value)(void *data, double x); /* NaN is no value, and an infinity is a sign */
    void *data;
    double tolerance;
    double negligible; /* a value within this of 0 is a root */
} Equation;

/* Start from two points and their values, and say whether `x` is then a root. */
bool secant(const Equation *, double a, double b, double fa, double fb, double *x);

/* Say whether two values differ in sign, or just one of them is 0. */
static inline bool crosses(double a, double b) {
    return sign(a) * sign(b) <= 0 && sign(a) != sign(b);
}

#endif
