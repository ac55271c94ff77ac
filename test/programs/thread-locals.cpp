// The same variables, with mangled names.
#include "thread-locals.c"
