/* Small dense matrices, stored by rows. */
#ifndef INVLIB_MATRIX_H
#define INVLIB_MATRIX_H

#include "../base.h"

static inline double inner(Int size, const double *x, const double *y) {
    double sum = 0;
    FOR(i, size) sum += x[i] * y[i];
    return sum;
}

static inline double largest_size(Int size, const double *x) {
    double found = 0;
    FOR(i, size) found = most(found, fabs(x[i]));
    return found;
}

static inline void matrix_times(Int size, const double *matrix, const double *x, double *found) {
    FOR(i, size) found[i] = inner(size, matrix + i * size, x);
}

/* Replace a square matrix m by p m p. */
void sandwich(Int size, const double *p, double *m);

/* Find a positive definite inverse on the free axes, and return whether the Hessian was convex.
   Each eigenvalue is replaced by its size, so that a step goes downhill from a saddle too. */
bool positive_inverse(Int size, const double *hessian, const bool *is_free, double noise,
                      double *inverse);

/* Find the transpose of the pseudo-inverse of some unit normals, which has their shape. */
void pseudo_inverse(Work *, Int count, Int size, const double *normals, double *found);

#endif
