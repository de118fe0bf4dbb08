#include "panels_exact.h"
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,fma"))), apply_to = function)
#else
#pragma GCC target("avx512f,fma")
#endif

#define LANES 8
#define SPLAT _mm512_set1_pd
#define FUSED _mm512_fmadd_pd
#define ROOT _mm512_sqrt_pd
#define ROWS sfnn_panel_rows_avx512
#define FIELD sfnn_panel_field_avx512
#include "panels_cpu.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
