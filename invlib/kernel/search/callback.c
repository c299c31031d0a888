/* An objective that is written in Python. search/callback.py is the other half. */
#include "../objective.h"

typedef struct { Int row, count, precision, held; } Request;

/* The arrays are Python's, and have `room` for so many points. */
typedef struct {
    Objective objective;
    Tick answer; /* returns 0 if Python raised an exception */
    Int room, axes, switches, width;
    Request *request;
    double *points, *pieces, *found;
} Callback;

typedef struct { const Callback *callback; Work *work; } Caller;

EXPORT void *invlib_open_callback(const Objective *objective, Work *work) {
    Caller *caller = KEEP(work, Caller, 1);
    *caller = (Caller){(const Callback *)objective, work};
    return caller;
}

EXPORT void invlib_call_back(void *state, Int row, Int count, const double *points,
                             Precision precision, const double *pieces, double *found) {
    const Caller *caller = state;
    const Callback *callback = caller->callback;
    if (pieces) copy(callback->pieces, pieces, callback->switches);
    for (Int done = 0; done < count; done += callback->room) {
        Int part = count - done < callback->room ? count - done : callback->room;
        *callback->request = (Request){row, part, precision, pieces != NULL};
        copy(callback->points, points + done * callback->axes, part * callback->axes);
        if (!callback->answer()) stop(caller->work, STOPPED);
        copy(found + done * callback->width, callback->found, part * callback->width);
    }
}
