// The CPU's loops around the panels' kernel, compiled once for each instruction set. The including file describes the vectors, and names the entry points.
#pragma once
#define GROUP 1
#define BATCH 16
#define OUTER static __attribute__((noinline))
#include "panels.h"

KERNEL void panel_rows(const panel_job *j, int degree, int mode, const panel_test *test, const panel_target *targets, const double *values,
                       const int *column, index_t columns, double *out, panel_sums *sums) {
	const int n = panel_count(degree);
	lanes *block = (lanes *)(sums + 1 + PANEL_PARTS);
	for (index_t t = 0; t < j->tiles; t++, column += n * PANEL_TILE) {
		const int count = j->tile[t].count;
		for (int part = 0; part * LANES < count; part++)
			panel_block(j, degree, mode, test, targets, values, j->tile + t, part * LANES, sums, block + part, PANEL_PARTS);
		for (int i = 0; i < n; i++)
			for (int m = 0; m < n; m++)
				for (int l = 0; l < count; l++)
					for (int part = 0; part < 2; part++)
						out[2 * (i * columns + column[m * PANEL_TILE + l]) + part] += ((double *)block)[(2 * (m * n + i) + part) * PANEL_TILE + l];
	}
}

KERNEL void panel_field(const panel_job *j, int degree, int mode, const panel_target *targets, index_t points, const double *density,
                        index_t vectors, double *out, panel_contact *contacts, panel_sums *sums) {
	const int n = panel_count(degree);
	lanes at[PANEL_PARTS][PANEL_SHAPES][6];
	for (index_t t = 0; t < j->tiles; t++, density += vectors * n * 2 * PANEL_TILE) {
		panel_shape shape[PANEL_PARTS];
		for (int part = 0; part < PANEL_PARTS; part++)
			panel_load(j->tile + t, part * LANES, 0, shape + part);
		for (index_t point = 0; point < points; point++) {
			for (int part = 0; part < PANEL_PARTS; part++)
				panel_tile_at(j, degree, mode, targets + point, j->tile + t, part * LANES, shape + part, sums, at[part], contacts + point);
			for (index_t v = 0; v < vectors; v++) {
				lanes re[PANEL_PARTS] = {0}, im[PANEL_PARTS] = {0};
				for (int m = 0; m < n; m++)
					_Pragma("GCC unroll 4") for (int part = 0; part < PANEL_PARTS; part++) {
						const double *pair = density + (v * n + m) * 2 * PANEL_TILE + part * LANES;
						const lanes a = load(pair), b = load(pair + PANEL_TILE);
						lanes x = at[part][m][0], y = at[part][m][1];
						if (mode == PANEL_SLOPE)
							x += at[part][m][2], y += at[part][m][3];
						re[part] = fused(a, x, fused(-b, y, re[part])), im[part] = fused(a, y, fused(b, x, im[part]));
					}
				out[2 * (point * vectors + v)] += panel_total(re, 1), out[2 * (point * vectors + v) + 1] += panel_total(im, 1);
			}
		}
	}
}

#define SCRATCH_SUMS ((panel_sums *)(((unsigned long long)scratch + 63) & ~63ULL))
_Static_assert((1 + PANEL_PARTS) * sizeof(panel_sums) + sizeof(double[PANEL_SHAPES][PANEL_SHAPES][2][PANEL_TILE]) + 64 <= 1 << 20, "panels.go gives a mebibyte of scratch");

void ROWS(const panel_job *j, const panel_test *test, const panel_target *targets, const double *values, const int *column, index_t columns,
          double *out, double *scratch) {
	if (j->degree == 1 && test->weak) // as on fine meshes, whose short loops are worth unrolling
		panel_rows(j, 1, PANEL_WEAK, test, targets, values, column, columns, out, SCRATCH_SUMS);
	else if (test->weak)
		panel_rows(j, j->degree, PANEL_WEAK, test, targets, values, column, columns, out, SCRATCH_SUMS);
	else
		panel_rows(j, j->degree, PANEL_VALUE, test, targets, values, column, columns, out, SCRATCH_SUMS);
}

void FIELD(const panel_job *j, int slope, const panel_target *targets, index_t points, const double *density, index_t vectors, double *out,
           panel_contact *contacts, double *scratch) {
	if (slope)
		panel_field(j, j->degree, PANEL_SLOPE, targets, points, density, vectors, out, contacts, SCRATCH_SUMS);
	else if (j->degree == 1)
		panel_field(j, 1, PANEL_VALUE, targets, points, density, vectors, out, contacts, SCRATCH_SUMS);
	else
		panel_field(j, j->degree, PANEL_VALUE, targets, points, density, vectors, out, contacts, SCRATCH_SUMS);
}
