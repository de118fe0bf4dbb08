#include "panels_exact.h"

#define LANES 2
#define SPLAT(x) ((lanes){x, x})
#define FUSED(a, b, c) ((lanes){__builtin_fma(a[0], b[0], c[0]), __builtin_fma(a[1], b[1], c[1])})
#define ROOT(x) ((lanes){__builtin_sqrt(x[0]), __builtin_sqrt(x[1])})
#define ROWS sfnn_panel_rows_portable
#define FIELD sfnn_panel_field_portable
#include "panels_cpu.h"
