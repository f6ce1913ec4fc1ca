/* The counter's inner loop. loop.py is its specification: both give the same cycles, bit for
 * bit and in the same order. */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <math.h>

#define BATCH 1024

/* Copy out the reversals among the samples, and the last sample. `from` is the point before
 * them. Noise turns at random, so this avoids branches that could not be predicted. */
static Py_ssize_t find_turns(const double *samples, Py_ssize_t n, double from, double *turns)
{
    Py_ssize_t found = 0;
    int direction = 0;
    for (Py_ssize_t i = 0; i < n; i++) {
        const double sample = samples[i];
        const int step = (sample > from) - (sample < from);
        if (step == 0) /* a repeat, or NaN */
            continue;
        turns[found] = from;
        found += step == -direction;
        direction = step;
        from = sample;
    }
    turns[found] = from;
    return found + (direction != 0);
}

static Py_ssize_t count(const double *samples, Py_ssize_t n, double *stack, Py_ssize_t *depth_io,
                        double *ranges, double *means)
{
    Py_ssize_t depth = *depth_io, closed = 0, at = 0;
    double turns[BATCH + 1];

    for (; depth == 0 && at < n; at++)
        if (!isnan(samples[at]))
            stack[depth++] = samples[at];

    for (; at < n; at += BATCH) {
        const Py_ssize_t found =
            find_turns(samples + at, n - at < BATCH ? n - at : BATCH, stack[depth - 1], turns);
        /* Only the first turn can carry on the way that the residue was going. */
        if (found && depth >= 2 &&
            (turns[0] > stack[depth - 1]) == (stack[depth - 1] > stack[depth - 2]))
            depth--;
        for (Py_ssize_t i = 0; i < found; i++) {
            const double d = turns[i];
            while (depth >= 3) {
                const double a = stack[depth - 3], b = stack[depth - 2], c = stack[depth - 1];
                if (!(c < b ? (a <= c) & (b <= d) : (a >= c) & (b >= d)))
                    break;
                ranges[closed] = fabs(b - c);
                means[closed++] = (b + c) / 2;
                depth -= 2;
            }
            stack[depth++] = d;
        }
    }
    *depth_io = depth;
    return closed;
}

static Py_ssize_t doubles_in(const Py_buffer *buffer)
{
    return buffer->len / (Py_ssize_t)sizeof(double);
}

static PyObject *close_cycles(PyObject *module, PyObject *args)
{
    Py_buffer samples, stack, ranges, means;
    Py_ssize_t depth, closed;
    PyObject *result = NULL;
    (void)module;

    if (!PyArg_ParseTuple(args, "y*w*nw*w*", &samples, &stack, &depth, &ranges, &means))
        return NULL;
    const Py_ssize_t n = doubles_in(&samples);
    if (depth < 0 || depth > doubles_in(&stack) - n || doubles_in(&ranges) < (depth + n) / 2 ||
        doubles_in(&means) < (depth + n) / 2) {
        PyErr_SetString(PyExc_ValueError, "the buffers are too small for these samples");
    } else {
        Py_BEGIN_ALLOW_THREADS
        closed = count(samples.buf, n, stack.buf, &depth, ranges.buf, means.buf);
        Py_END_ALLOW_THREADS
        result = Py_BuildValue("nn", depth, closed);
    }
    PyBuffer_Release(&samples);
    PyBuffer_Release(&stack);
    PyBuffer_Release(&ranges);
    PyBuffer_Release(&means);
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
