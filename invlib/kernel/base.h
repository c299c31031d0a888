/* What all of the kernel shares: numbers, lists, memory and the way out of a long call.

   Python hands over its data as records (see __init__.py). Every field of such a struct is one
   word: an Int or a pointer. A list is two words. */
#ifndef INVLIB_BASE_H
#define INVLIB_BASE_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

typedef intptr_t Int;
typedef struct {
    Int count;
    const Int *at;
} Ints;
#define LIST(Type) \
    struct { \
        Int count; \
        const Type *const *at; \
    }

#define FOR(i, count) for (Int i = 0; i < (Int)(count); i++)
#define LENGTH(array) ((Int)(sizeof(array) / sizeof *(array)))

/* These mirror numeric/arrays.py, numeric/evaluation.py and numeric/faults.py. */
#define EPSILON DBL_EPSILON
#define ROUNDING (4 * EPSILON)
#define TINY 1e-300
#define TIE 1e-12
typedef enum { ROUGH, THOROUGH, PRECISE, PRECISIONS } Precision;
enum { NO_FAULT = 0, UNRESOLVED = 1000, TOO_LARGE = 2000, BARRED = 3000, RULED_OUT = 4000 };

/* Unlike fmin and fmax, these keep a NaN. */
static inline double least(double a, double b) { return a < b || a != a ? a : b; }
static inline double most(double a, double b) { return a > b || a != a ? a : b; }
static inline double clip(double x, double low, double high) { return least(most(x, low), high); }
static inline double sign(double x) { return x > 0 ? 1 : x < 0 ? -1 : x; }
static inline Int worse(Int fault, Int other) { return fault > other ? fault : other; }

static inline void fill(double *x, Int count, double value) {
    FOR(i, count) x[i] = value;
}
static inline void copy(double *to, const double *from, Int count) {
    FOR(i, count) to[i] = from[i];
}

/* One call from Python. It owns all memory, so that leaving early leaks nothing. */
typedef struct Work Work;

/* Called now and then during long work. It returns 0 to stop the call. */
typedef Int (*Tick)(void);

typedef enum { DONE, STOPPED, OUT_OF_MEMORY } Status;

/* Do a job, and return how it ended. */
Status perform(void (*job)(Work *, const void *), const void *task, Tick tick);

/* Define the function `name` that Python calls with a record of the type `Task`. */
#define ENTRY(name, Task) \
    static void name##_typed(Work *, const Task *); \
    static void name##_job(Work *work, const void *task) { name##_typed(work, task); } \
    EXPORT Int invlib_##name(const Task *task, Tick tick) { \
        return perform(name##_job, task, tick); \
    } \
    static void name##_typed(Work *work, const Task *task)

/* Leave the call at once. */
_Noreturn void stop(Work *, Status);

/* Count work, in quadrature nodes or their like. This is where a call ticks, and may stop. */
void spend(Work *, Int nodes);

/* Scratch memory is a stack: `release` frees what was taken since a `mark`. It is not zeroed. */
typedef struct {
    void *block;
    size_t used;
} Mark;
void *take(Work *, size_t bytes);
Mark mark(Work *);
void release(Work *, Mark);
#define TAKE(work, Type, count) ((Type *)take(work, sizeof(Type) * (size_t)(count)))

/* Kept memory is zeroed, and lasts until the call ends. */
void *keep(Work *, size_t bytes);
#define KEEP(work, Type, count) ((Type *)keep(work, sizeof(Type) * (size_t)(count)))

/* Solve a x = b in place for `columns` right sides, by elimination with partial pivoting. Both are
   stored by rows. Returns false if a is singular or not finite. */
bool solve_linear(Int size, double *a, double *b, Int columns);

#endif
