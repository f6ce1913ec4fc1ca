/* The counter's inner loop. loop.py is its specification: both give the same cycles, bit for
 * bit, and up to IN_ORDER samples at a time in the same order. */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#define AHEAD 8
#define BATCH 1024
#define IN_ORDER 1000000
#define SWEEPS 4

typedef struct {
    double *ranges, *means;
    Py_ssize_t count;
} Closed;

static inline void close_one(Closed *closed, double b, double c)
{
    closed->ranges[closed->count] = fabs(b - c);
    closed->means[closed->count++] = (b + c) / 2;
}

/* Compilers vectorise this test of the bits, and not isinf(). */
static int has_infinity(const double *samples, Py_ssize_t n)
{
    uint64_t found = 0;
    for (Py_ssize_t i = 0; i < n; i++) {
        uint64_t bits;
        memcpy(&bits, samples + i, sizeof bits);
        const uint64_t apart = (bits << 1) ^ (UINT64_C(0x7FF) << 53);
        found |= (apart - 1) & ~apart; /* its top bit is set only if apart is 0 */
    }
    return (int)(found >> 63);
}

typedef struct {
    double last;
    Py_ssize_t rising, found;
} Trend;

/* Noise turns at random, so this avoids a branch that could not be predicted. */
static inline void follow(Trend *trend, double sample, double *turns)
{
    if (islessgreater(sample, trend->last)) { /* neither a repeat nor NaN */
        const Py_ssize_t rising = isgreater(sample, trend->last);
        turns[trend->found] = trend->last;
        *trend = (Trend){sample, rising, trend->found + (rising ^ trend->rising)};
    }
}

/* Copy out the reversals among the samples, and the last one. `from` is the point before them. */
static Py_ssize_t find_turns(const double *samples, Py_ssize_t n, double from, double *turns)
{
    Py_ssize_t i = 0;
    while (i < n && !islessgreater(samples[i], from))
        i++;
    if (i == n)
        return 0;
    Trend trend = {from, samples[i] > from, 0};
    /* Some processors hold a load until they know where each earlier store goes, so load ahead. */
    for (; i + AHEAD <= n; i += AHEAD) {
        double ahead[AHEAD];
        for (int k = 0; k < AHEAD; k++)
            ahead[k] = samples[i + k];
        for (int k = 0; k < AHEAD; k++)
            follow(&trend, ahead[k], turns);
    }
    for (; i < n; i++)
        follow(&trend, samples[i], turns);
    turns[trend.found] = trend.last;
    return trend.found + 1;
}

/* Of four turns a-b-c-d, b-c is a cycle whatever else is if c stops short of a and d reaches b.
 * Close all those, again without branches, and return how many turns are left. */
static Py_ssize_t sweep(double *turns, Py_ssize_t n, Closed *closed)
{
    double left[BATCH + 1];
    Py_ssize_t inner[BATCH / 2 + 1], found = 0, kept = 0, at = 1;
    double outwards = turns[1] > turns[0] ? 1 : -1;
    int c_reaches = outwards * turns[2] <= outwards * turns[0], is_c = 0;

    for (; at < n - 2; at++, outwards = -outwards) {
        const int d_reaches = outwards * turns[at + 2] >= outwards * turns[at];
        const int is_b = d_reaches & !c_reaches;
        inner[found] = at;
        found += is_b;
        left[kept] = turns[at];
        kept += !(is_b | is_c);
        c_reaches = d_reaches;
        is_c = is_b;
    }
    for (at += is_c; at < n; at++)
        left[kept++] = turns[at];
    for (Py_ssize_t i = 0; i < found; i++)
        close_one(closed, turns[inner[i]], turns[inner[i] + 1]);
    memcpy(turns + 1, left, (size_t)kept * sizeof *left);
    return 1 + kept;
}

static Py_ssize_t push(const double *turns, Py_ssize_t n, double *stack, Py_ssize_t depth,
                       Closed *closed)
{
    /* Only the first turn can carry on the way that the residue was going. */
    if (n && depth >= 2 && (turns[0] > stack[depth - 1]) == (stack[depth - 1] > stack[depth - 2]))
        depth--;
    for (Py_ssize_t i = 0; i < n; i++) {
        const double d = turns[i];
        for (; depth >= 3; depth -= 2) {
            const double a = stack[depth - 3], b = stack[depth - 2], c = stack[depth - 1];
            if (!(c < b ? (a <= c) & (b <= d) : (a >= c) & (b >= d)))
                break;
            close_one(closed, b, c);
        }
        stack[depth++] = d;
    }
    return depth;
}

static Py_ssize_t count(const double *samples, Py_ssize_t n, double *stack, Py_ssize_t depth,
                        Closed *closed)
{
    double turns[BATCH + 1];
    Py_ssize_t at = 0;

    for (; depth == 0 && at < n; at++)
        if (!isnan(samples[at]))
            stack[depth++] = samples[at];
    for (; at < n; at += BATCH) {
        Py_ssize_t found =
            find_turns(samples + at, n - at < BATCH ? n - at : BATCH, stack[depth - 1], turns);
        for (int sweeps = n > IN_ORDER ? SWEEPS : 0; sweeps && found > 16; sweeps--)
            found = sweep(turns, found, closed);
        depth = push(turns, found, stack, depth, closed);
    }
    return depth;
}

static Py_ssize_t doubles_in(const Py_buffer *buffer)
{
    return buffer->len / (Py_ssize_t)sizeof(double);
}

static PyObject *close_cycles(PyObject *module, PyObject *args)
{
    Py_buffer samples, stack, table;
    Py_ssize_t depth, used;
    PyObject *result = NULL;
    (void)module;

    if (!PyArg_ParseTuple(args, "y*w*nw*n", &samples, &stack, &depth, &table, &used))
        return NULL;
    const Py_ssize_t n = doubles_in(&samples), width = doubles_in(&table) / 3;
    if (depth < 0 || depth > doubles_in(&stack) - n || used < 0 || used > width - (depth + n) / 2) {
        PyErr_SetString(PyExc_ValueError, "the buffers are too small for these samples");
    } else if (has_infinity(samples.buf, n)) {
        PyErr_SetString(PyExc_OverflowError, "a sample is infinite");
    } else {
        double *ranges = table.buf;
        Closed closed = {ranges, ranges + width, used};
        PyThreadState *paused = n > BATCH ? PyEval_SaveThread() : NULL;
        depth = count(samples.buf, n, stack.buf, depth, &closed);
        for (; used < closed.count; used++)
            ranges[2 * width + used] = 1;
        if (paused)
            PyEval_RestoreThread(paused);
        result = Py_BuildValue("nn", depth, used);
    }
    PyBuffer_Release(&samples);
    PyBuffer_Release(&stack);
    PyBuffer_Release(&table);
    return result;
}

static PyMethodDef methods[] = {
    {"close_cycles", close_cycles, METH_VARARGS, "See axlegauge.fatigue.loop.close_cycles."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "_loop",
    .m_methods = methods,
};

PyMODINIT_FUNC PyInit__loop(void)
{
    return PyModule_Create(&definition);
}
