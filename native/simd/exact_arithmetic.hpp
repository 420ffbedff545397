// The kernels round by adding and subtracting a large number, find NaN by its bits, and promise the same
// answers on every machine. A compiler that may reorder or widen arithmetic breaks all three in silence.
#pragma once

#include <cfloat>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    defined(__NO_SIGNED_ZEROS__) || __FINITE_MATH_ONLY__ || FLT_EVAL_METHOD != 0
#error "barneswall needs IEEE arithmetic: remove -ffast-math, -Ofast, -mfpmath=387 and their kin from CXXFLAGS"
#endif
