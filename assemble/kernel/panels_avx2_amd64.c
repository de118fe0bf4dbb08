#include "panels_exact.h"
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC target("avx2,fma")
#endif

#define LANES 4
#define SPLAT _mm256_set1_pd
#define FUSED _mm256_fmadd_pd
#define ROOT _mm256_sqrt_pd
#define ROWS sfnn_panel_rows_avx2
#define FIELD sfnn_panel_field_avx2
#include "panels_cpu.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
