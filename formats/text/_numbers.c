/* Reads lines that hold nothing but plain numbers, and gives up on any others: rows.py then reads
 * those, and says what is wrong. Each number is the double that Python's float() gives. */
#define PY_SSIZE_T_CLEAN
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <float.h>
#include <stdint.h>
#include <string.h>

#define LONGEST_NUMBER 63

/* Every power of ten that a double holds exactly. */
static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static inline int is_digit(char c) { return c >= '0' && c <= '9'; }

/* Appends them to `value`, which wraps around if they are more than 19. */
static inline const char *read_digits(const char *at, uint64_t *value)
{
    for (; is_digit(*at); at++)
        *value = 10 * *value + (uint64_t)(*at - '0');
    return at;
}

/* Python's own reader needs the interpreter's lock, which is then kept for the numbers to come. */
static double read_slowly(const char *start, size_t length, char decimal, PyThreadState **paused)
{
    if (*paused)
        PyEval_RestoreThread(*paused);
    *paused = NULL;
    char copy[LONGEST_NUMBER + 1];
    for (size_t i = 0; i < length; i++)
        copy[i] = start[i] == decimal ? '.' : start[i];
    copy[length] = 0;
    return PyOS_string_to_double(copy, NULL, NULL);
}

/* Returns where the number ends, or NULL if there is none. With no `value` it is only checked. */
static inline const char *read_number(const char *start, char decimal, double *value,
                                      PyThreadState **paused)
{
    const char *first = start + (*start == '-' || *start == '+');
    uint64_t whole = 0;
    const char *at = read_digits(first, &whole);
    Py_ssize_t digits = at - first, power = 0;
    if (*at == decimal) {
        first = at + 1;
        at = read_digits(first, &whole);
        digits += at - first;
        power = first - at;
    }
    if (*at == 'e' || *at == 'E') {
        uint64_t exponent = 0;
        const char sign = at[1];
        first = at + 1 + (sign == '-' || sign == '+');
        at = read_digits(first, &exponent);
        if (at == first || at - first > 4)
            return NULL;
        power += sign == '-' ? -(Py_ssize_t)exponent : (Py_ssize_t)exponent;
    }
    if (!digits || at - start > LONGEST_NUMBER)
        return NULL;
    if (!value)
        return at;
    /* One operation on two exact doubles is rounded correctly. */
    if (FLT_EVAL_METHOD == 0 && digits <= 19 && whole <= UINT64_C(1) << 53 && power >= -22 &&
        power <= 22) {
        const double size = (double)(int64_t)whole;
        *value = power < 0 ? size / POWERS[-power] : size * POWERS[power];
        *value *= 1 - 2 * (*start == '-');
    } else {
        *value = read_slowly(start, (size_t)(at - start), decimal, paused);
    }
    return at;
}

static inline const char *skip_blanks(const char *at, char delimiter)
{
    while (*at == ' ' || (*at == '\t' && delimiter == ' '))
        at++;
    return at;
}

/* The text ends in a NUL, which stops every loop. Returns whether all of it was read. */
static int read_rows(const char *at, const char *end, char delimiter, char decimal,
                     const char *wanted, Py_ssize_t width, double *table, Py_ssize_t rows,
                     PyThreadState **paused)
{
    for (Py_ssize_t row = 0; row < rows; row++) {
        double *cell = table + row;
        for (Py_ssize_t column = 0; column < width; column++) {
            const char after = column + 1 < width ? delimiter : '\n';
            at = skip_blanks(at, delimiter);
            if (wanted[column] || delimiter == ' ' || *at != after) {
                if (!(at = read_number(at, decimal, wanted[column] ? cell : NULL, paused)))
                    return 0;
                cell += wanted[column] ? rows : 0;
            }
            const char *next = skip_blanks(at, delimiter);
            if (after == ' ' ? next == at : *next != after)
                return 0;
            at = next + (after != ' ');
        }
    }
    return at == end;
}

static PyObject *read_numbers(PyObject *module, PyObject *args)
{
    const char *text, *wanted;
    Py_ssize_t length, width, columns = 0;
    int delimiter, decimal;
    Py_buffer table;
    (void)module;

    if (!PyArg_ParseTuple(args, "s#CCs#w*", &text, &length, &delimiter, &decimal, &wanted, &width,
                          &table))
        return NULL;
    for (Py_ssize_t column = 0; column < width; column++)
        columns += wanted[column] != 0;
    PyThreadState *paused = PyEval_SaveThread();
    const int done = columns && delimiter && decimal &&
                     read_rows(text, text + length, (char)delimiter, (char)decimal, wanted, width,
                               table.buf, table.len / (Py_ssize_t)sizeof(double) / columns, &paused);
    if (paused)
        PyEval_RestoreThread(paused);
    PyBuffer_Release(&table);
    return PyErr_Occurred() ? NULL : PyBool_FromLong(done);
}

static PyMethodDef methods[] = {
    {"read_numbers", read_numbers, METH_VARARGS, "See _numbers.pyi."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "_numbers",
    .m_methods = methods,
};

PyMODINIT_FUNC PyInit__numbers(void)
{
    return PyModule_Create(&definition);
}
