// The CPU's loops around the kernels, compiled once for each instruction set.
// The including file sets LANES, and FILL and SUM, the entry points' names.
#pragma once
#include "job.h"
#define WIDTH (SFNN_TILE / LANES)
#define GROUP 4
#include "cosine.h"
#include "sources.h"

KERNEL void add_to_row(const job *j, int parts, index_t row, index_t column, lanes sum[2][WIDTH]) {
	double *restrict out = j->out + row * j->stride + column * parts;
	const double *re = (const double *)sum[0], *im = (const double *)sum[1];
	const index_t n = j->columns - column < SFNN_TILE ? j->columns - column : SFNN_TILE;
	if (parts == 1 && n == SFNN_TILE) {
		for (int v = 0; v < WIDTH; v++)
			*(lanes *)(out + v * LANES) += sum[0][v];
		return;
	}
	for (index_t c = 0; c < n; c++) {
		out[c * parts] += re[c];
		if (parts == 2)
			out[2 * c + 1] += im[c];
	}
}

// begin_row says whether a row has any points. If so it clears the sums, and sends for the memory that they will be added to.
KERNEL int begin_row(const job *j, int parts, index_t row, index_t column, lanes sum[2][WIDTH]) {
	if (j->start[row] == j->start[row + 1])
		return 0;
	for (int c = 0; c < SFNN_TILE * parts; c += 8)
		__builtin_prefetch(j->out + row * j->stride + column * parts + c, 1);
	for (int part = 0; part < parts; part++)
#pragma GCC unroll 16
		for (int v = 0; v < WIDTH; v++)
			sum[part][v] = splat(0);
	return 1;
}

KERNEL void fill_cosines(const job *j, int dim, int parts, index_t first, index_t last, index_t column,
                         axis_waves *table) {
	const index_t needs = cosine_needs(j);
	cosine_tables(j, column, needs, table);
	for (index_t row = first; row < last; row++) {
		lanes sum[2][WIDTH];
		if (!begin_row(j, parts, row, column, sum))
			continue;
		cosine_row(j, dim, parts, row, column, needs, table, sum);
		add_to_row(j, parts, row, column, sum);
	}
}

// A sum over columns runs in eight strands on every target, so that its
// rounding does not depend on LANES.
enum { STRANDS = 8 / LANES };

KERNEL double join_strands(const lanes strand[STRANDS]) {
	const double *s = (const double *)strand;
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
}

KERNEL double weighted_sum(const lanes *values, const double *weight) {
	lanes strand[STRANDS];
	for (int s = 0; s < STRANDS; s++)
		strand[s] = splat(0);
#pragma GCC unroll 16
	for (int v = 0; v < WIDTH; v++)
		strand[v % STRANDS] = fused(values[v], load(weight + v * LANES), strand[v % STRANDS]);
	return join_strands(strand);
}

// Here and for sources, neighbouring terms with one code differ only in their weights, and share their values.
KERNEL void sum_cosines(const job *j, int dim, index_t first, index_t last, index_t column, axis_waves *table) {
	const index_t needs = cosine_needs(j);
	cosine_tables(j, column, needs, table);
	for (index_t point = first; point < last; point++) {
		point_waves p;
		cosine_point(j, dim, point, column, needs, table, &p);
		for (index_t t = 0; t < j->terms;) {
			const term_waves w = cosine_term(j, dim, &p, t, column);
			lanes values[WIDTH];
#pragma GCC unroll 16
			for (int v = 0; v < WIDTH; v++)
				values[v] = cosine_product(dim, &w, v);
			for (const index_t code = j->code[t]; t < j->terms && j->code[t] == code; t++)
				j->out[2 * (point * j->terms + t)] += weighted_sum(values, j->weight + t * j->pitch + column);
		}
	}
}

KERNEL void fill_sources(const job *j, int parts, index_t first, index_t last, index_t column) {
	for (index_t row = first; row < last; row++) {
		lanes sum[2][WIDTH];
		if (!begin_row(j, parts, row, column, sum))
			continue;
		sources_row(j, parts, row, column, sum);
		add_to_row(j, parts, row, column, sum);
	}
}

static void sum_sources(const job *j, index_t first, index_t last, index_t column) {
	const int parts = sources_medium(j)->keeps_im ? 2 : 1;
	for (index_t point = first; point < last; point++) {
		radial p[WIDTH / GROUP];
		lanes values[2][WIDTH];
		for (int v = 0; v < WIDTH; v += GROUP)
			sources_point(j, point, column + v * LANES, &p[v / GROUP]);
		for (index_t t = 0; t < j->terms; t++) {
			if (t == 0 || j->code[t] != j->code[t - 1])
				for (int v = 0; v < WIDTH; v += GROUP) {
					pairs term;
					sources_term(j, j->code[t], column + v * LANES, &p[v / GROUP], &term);
					EACH values[0][v + g] = term.re[g], values[1][v + g] = term.im[g];
				}
			for (int part = 0; part < parts; part++)
				j->out[2 * (point * j->terms + t) + part] += weighted_sum(values[part], j->weight + t * j->pitch + column);
		}
	}
}

// WITH_DIM makes dim a constant in the call, which unrolls the loops over axes.
#define WITH_DIM(call)                                                                                                 \
	switch (j->dim) {                                                                                                  \
	case 1: { const int dim = 1; call; break; }                                                                        \
	case 2: { const int dim = 2; call; break; }                                                                        \
	case 3: { const int dim = 3; call; break; }                                                                        \
	default: { const int dim = 4; call; }                                                                              \
	}

void FILL(const job *j, index_t first, index_t last, index_t column, double *scratch) {
	if (j->kind == SFNN_SOURCES && j->parts == 1) {
		fill_sources(j, 1, first, last, column);
	} else if (j->kind == SFNN_SOURCES) {
		fill_sources(j, 2, first, last, column);
	} else if (j->parts == 1) {
		WITH_DIM(fill_cosines(j, dim, 1, first, last, column, (axis_waves *)scratch))
	} else {
		WITH_DIM(fill_cosines(j, dim, 2, first, last, column, (axis_waves *)scratch))
	}
}

void SUM(const job *j, index_t first, index_t last, index_t column, double *scratch) {
	if (j->kind == SFNN_SOURCES) {
		sum_sources(j, first, last, column);
	} else {
		WITH_DIM(sum_cosines(j, dim, first, last, column, (axis_waves *)scratch))
	}
}
