#include "base.h"

#include <setjmp.h>
#include <stdlib.h>

enum { BLOCK_BYTES = 1 << 16, ALIGNMENT = 16, NODES_PER_TICK = 1000000 };

/* For `make sanitize`: each piece of scratch memory is a block of its own, full of NaNs at first
   and freed on release. A sanitizer could not see a stray access within a shared block. */
#ifndef GUARDED
#define GUARDED 0
#endif

typedef struct Block {
    struct Block *next;
    size_t size;
    _Alignas(ALIGNMENT) char bytes[];
} Block;

struct Work {
    Block *scratch, *top, *kept; /* the blocks after `top` are free */
    size_t used;
    Int nodes;
    Tick tick;
    Status status;
    jmp_buf escape;
};

static Block *new_block(Work *work, size_t size, Block *next, bool zeroed) {
    Block *block = zeroed ? calloc(1, sizeof(Block) + size) : malloc(sizeof(Block) + size);
    if (!block) stop(work, OUT_OF_MEMORY);
    block->next = next, block->size = size;
    return block;
}

static void free_blocks(Block *block) {
    for (Block *next; block; block = next) next = block->next, free(block);
}

Status perform(void (*job)(Work *, const void *), const void *task, Tick tick) {
    Work *volatile work = calloc(1, sizeof(Work));
    if (!work) return OUT_OF_MEMORY;
    work->tick = tick;
    if (!setjmp(work->escape)) {
        work->scratch = work->top = new_block(work, BLOCK_BYTES, NULL, false);
        job(work, task);
    }
    Status status = work->status;
    free_blocks(work->scratch), free_blocks(work->kept), free(work);
    return status;
}

void stop(Work *work, Status status) {
    work->status = status;
    longjmp(work->escape, 1);
}

void spend(Work *work, Int nodes) {
    if ((work->nodes += nodes) < NODES_PER_TICK) return;
    work->nodes = 0;
    if (work->tick && !work->tick()) stop(work, STOPPED);
}

void *take(Work *work, size_t bytes) {
    if (bytes > SIZE_MAX / 4) stop(work, OUT_OF_MEMORY);
    if (GUARDED) {
        Block *own = new_block(work, bytes, NULL, false);
        work->top->next = own, work->top = own;
        return memset(own->bytes, 0xff, bytes);
    }
    bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    Block *top = work->top;
    if (work->used + bytes > top->size) {
        if (top->next && top->next->size < bytes) free_blocks(top->next), top->next = NULL;
        if (!top->next) top->next = new_block(work, 2 * bytes + BLOCK_BYTES, NULL, false);
        work->top = top = top->next, work->used = 0;
    }
    work->used += bytes;
    return top->bytes + work->used - bytes;
}

Mark mark(Work *work) { return (Mark){work->top, work->used}; }

void release(Work *work, Mark since) {
    work->top = since.block, work->used = since.used;
    if (GUARDED) free_blocks(work->top->next), work->top->next = NULL;
}

void *keep(Work *work, size_t bytes) {
    if (bytes > SIZE_MAX / 4) stop(work, OUT_OF_MEMORY);
    work->kept = new_block(work, bytes, work->kept, true);
    return work->kept->bytes;
}

static void swap(double *x, double *y, Int count) {
    FOR(i, count) {
        double held = x[i];
        x[i] = y[i], y[i] = held;
    }
}

bool solve_linear(Int size, double *a, double *b, Int columns) {
    FOR(k, size) {
        Int best = k;
        for (Int i = k + 1; i < size; i++)
            if (fabs(a[i * size + k]) > fabs(a[best * size + k])) best = i;
        double pivot = a[best * size + k];
        if (pivot == 0 || !isfinite(pivot)) return false;
        if (best != k) {
            swap(a + k * size, a + best * size, size);
            swap(b + k * columns, b + best * columns, columns);
        }
        for (Int i = k + 1; i < size; i++) {
            double factor = a[i * size + k] / pivot;
            for (Int j = k + 1; j < size; j++) a[i * size + j] -= factor * a[k * size + j];
            FOR(j, columns) b[i * columns + j] -= factor * b[k * columns + j];
        }
    }
    for (Int i = size - 1; i >= 0; i--)
        FOR(j, columns) {
            double rest = b[i * columns + j];
            for (Int k = i + 1; k < size; k++) rest -= a[i * size + k] * b[k * columns + j];
            b[i * columns + j] = rest / a[i * size + i];
        }
    return true;
}
