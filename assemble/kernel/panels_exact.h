// Comes first in a file, and keeps the compiler from fusing a product with a sum: that would differ between targets.
#pragma once
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#else
#pragma GCC optimize("fp-contract=off", "no-var-tracking-assignments")
#endif
