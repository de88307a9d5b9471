// Functions of the C library that the core has in a form of its own.
#include <malloc.h>

#include "support/elementary.h"

extern "C" {

// A pack that straddles two cache lines is slow, and the library's own alignment is 8 bytes.
void* malloc(std::size_t size) { return memalign(16, size); }

double exp(double x) { return dtnn::elementary::exp(x); }
double log(double x) { return dtnn::elementary::log(x); }
double sin(double x) { return dtnn::elementary::sine(x, 0); }
double cos(double x) { return dtnn::elementary::sine(x, 1); }
}
