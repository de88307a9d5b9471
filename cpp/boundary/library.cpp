// Functions of the C library that the core has in a form of its own.
#include "support/elementary.h"

extern "C" {

double exp(double x) { return dtnn::elementary::exp(x); }
double log(double x) { return dtnn::elementary::log(x); }
double sin(double x) { return dtnn::elementary::sine(x, 0); }
double cos(double x) { return dtnn::elementary::sine(x, 1); }
}
