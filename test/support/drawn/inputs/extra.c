/* A second source, for `protocol.c`. */
#include "extra.h"

int extra(void) { return EXTRA + N; }
