/* Eigenvalues and singular values both come of Jacobi's rotations, which suit small matrices. */
#include "matrix.h"

static const double LEAST_CURVATURE = 1e-9; /* of a Hessian scaled to a unit diagonal */
static const double DEPENDENT = 1e-7; /* unit normals that are this near to parallel count as one */
enum { MAX_SWEEPS = 30 };

typedef struct {
    double cosine, sine;
} Rotation;

/* Return the smaller rotation that makes the matrix (a, cross; cross, b) diagonal. */
static Rotation rotation(double a, double b, double cross) {
    double ratio = (b - a) / (2 * cross);
    double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    double cosine = 1 / sqrt(1 + tangent * tangent);
    return (Rotation){cosine, cosine * tangent};
}

static void rotate(Rotation by, double *x, double *y, Int count, Int stride) {
    for (Int i = 0; i < count * stride; i += stride) {
        double first = x[i], second = y[i];
        x[i] = by.cosine * first - by.sine * second, y[i] = by.sine * first + by.cosine * second;
    }
}

static void identity(Int size, double *matrix) {
    FOR(i, size)
        FOR(j, size) matrix[i * size + j] = i == j;
}

/* Make a symmetric matrix diagonal, in place. Its eigenvectors are the rows of `vectors`. */
static void diagonalise(Int size, double *m, double *vectors) {
    identity(size, vectors);
    bool turned = true;
    for (Int sweep = 0; turned && sweep < MAX_SWEEPS; sweep++) {
        turned = false;
        FOR(j, size)
            FOR(i, j) {
                double a = m[i * size + i], b = m[j * size + j], cross = m[j * size + i];
                if (!(fabs(cross) > EPSILON / 4 * (fabs(a) + fabs(b)))) continue;
                Rotation by = rotation(a, b, cross);
                rotate(by, m + i * size, m + j * size, size, 1);
                rotate(by, m + i, m + j, size, size);
                rotate(by, vectors + i * size, vectors + j * size, size, 1);
                m[i * size + j] = m[j * size + i] = 0, turned = true;
            }
    }
}

void sandwich(Int size, const double *p, double *m) {
    double left[size * size];
    fill(left, size * size, 0);
    FOR(i, size)
        FOR(k, size)
            FOR(j, size) left[i * size + j] += p[i * size + k] * m[k * size + j];
    fill(m, size * size, 0);
    FOR(i, size)
        FOR(k, size)
            FOR(j, size) m[i * size + j] += left[i * size + k] * p[k * size + j];
}

bool positive_inverse(Int size, const double *hessian, const bool *is_free, double noise,
                      double *inverse) {
    double scale[size], m[size * size], vectors[size * size];
    FOR(i, size) scale[i] = sqrt(most(fabs(hessian[i * size + i]), noise) + TINY);
    FOR(i, size)
        FOR(j, i + 1) {
            double scaled = hessian[i * size + j] / (scale[i] * scale[j]);
            m[i * size + j] = m[j * size + i] = is_free[i] && is_free[j] ? scaled : i == j;
        }
    diagonalise(size, m, vectors);
    bool convex = true;
    fill(inverse, size * size, 0);
    FOR(k, size) {
        const double value = m[k * size + k], *v = vectors + k * size;
        convex &= value > 0;
        FOR(i, size)
            FOR(j, size) inverse[i * size + j] += v[i] / most(fabs(value), LEAST_CURVATURE) * v[j];
    }
    FOR(i, size)
        FOR(j, size) {
            double *entry = inverse + i * size + j;
            *entry = is_free[i] && is_free[j] ? *entry / (scale[i] * scale[j]) : 0;
        }
    return convex;
}

/* Rotate unit rows until they are orthogonal, and gather the rotations in `turns`. */
static void orthogonalise(Int count, Int size, double *rows, double *turns) {
    identity(count, turns);
    bool turned = true;
    for (Int sweep = 0; turned && sweep < MAX_SWEEPS; sweep++) {
        turned = false;
        FOR(j, count)
            FOR(i, j) {
                double *x = rows + i * size, *y = rows + j * size;
                double a = inner(size, x, x), b = inner(size, y, y), cross = inner(size, x, y);
                bool vanished = least(a, b) < EPSILON * EPSILON;
                if (vanished || !(fabs(cross) > ROUNDING * sqrt(a * b))) continue;
                Rotation by = rotation(a, b, cross);
                rotate(by, x, y, size, 1),
                    rotate(by, turns + i * count, turns + j * count, count, 1);
                turned = true;
            }
    }
}

void pseudo_inverse(Work *work, Int count, Int size, const double *normals, double *found) {
    Mark before = mark(work);
    double *rows = TAKE(work, double, count *size), *turns = TAKE(work, double, count *count);
    copy(rows, normals, count * size);
    orthogonalise(count, size, rows, turns);
    double longest = 0;
    FOR(k, count) longest = most(longest, inner(size, rows + k * size, rows + k * size));
    fill(found, count * size, 0);
    FOR(k, count) {
        const double *row = rows + k * size, square = inner(size, row, row);
        if (square > DEPENDENT * DEPENDENT * longest)
            FOR(i, count)
                FOR(a, size) found[i * size + a] += turns[k * count + i] * row[a] / square;
    }
    release(work, before);
}
