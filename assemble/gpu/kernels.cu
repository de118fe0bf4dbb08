// The GPU's loops around the kernels. `make ptx` compiles this to kernels.ptx.
//
// A thread makes one column of a row, so a warp reads the columns' data and
// writes the row in whole cache lines. The sum over a row's points stays in
// registers. Every parameter is 8 bytes wide, which is all that the Go binding
// can pass.
#define LANES 1
#define GROUP 1
#define WIDTH 1
#define BATCH 1
#define OUTER KERNEL
#include "../kernel/cosine.h"
#include "../kernel/panels.h"
#include "../kernel/sources.h"

#define ENTRY extern "C" __attribute__((global)) void

KERNEL index_t thread_index(void) {
	return (index_t)__nvvm_read_ptx_sreg_ctaid_x() * __nvvm_read_ptx_sreg_ntid_x() + __nvvm_read_ptx_sreg_tid_x();
}

KERNEL void fill_rows(const job *j, int kind, int dim, int parts, index_t rows) {
	const index_t column = thread_index();
	if (column >= j->columns)
		return;
	const index_t needs = cosine_needs(j);
	for (index_t row = __nvvm_read_ptx_sreg_ctaid_y(); row < rows; row += __nvvm_read_ptx_sreg_nctaid_y()) {
		if (j->start[row] == j->start[row + 1])
			continue;
		lanes sum[2][WIDTH] = {};
		if (kind == SFNN_SOURCES)
			sources_row(j, parts, row, column, sum);
		else
			cosine_row(j, dim, parts, row, column, needs, 0, sum);
		for (int part = 0; part < parts; part++)
			j->out[row * j->stride + column * parts + part] += sum[part][0];
	}
}

// Each kind, dimension and scalar has an entry, fill_KIND_DIM_PARTS, which takes only the registers that it needs.
#define FILL(kind, dim, parts)                                                                                         \
	ENTRY fill_##kind##_##dim##_##parts(index_t rows, index_t columns, index_t pitch, index_t terms, double o0,        \
	                                    double o1, double o2, double o3, const double *data, const index_t *code,      \
	                                    const double *weight, const double *x, const double *factor,                   \
	                                    const index_t *start, double *out, index_t stride) {                           \
		const job j = {kind, dim, columns, pitch, {o0, o1, o2, o3}, data, terms, code, weight, x, parts, factor,       \
		               start, out, stride};                                                                            \
		fill_rows(&j, kind, dim, parts, rows);                                                                         \
	}
#define FILLS(kind, dim) FILL(kind, dim, 1) FILL(kind, dim, 2)

FILLS(0, 1) FILLS(0, 2) FILLS(0, 3) FILLS(0, 4) // SFNN_COSINES
FILLS(1, 1) FILLS(1, 2) FILLS(1, 3)             // SFNN_SOURCES

// add_cells adds value[i] to out[at[i]].
ENTRY add_cells(index_t count, const index_t *at, const double *value, double *out) {
	const index_t i = thread_index();
	if (i < count)
		out[at[i]] += value[i];
}

// panel_blocks has a thread for each triangle of the tiles and each test triangle. blocks gets [test][monomial][function][part][triangle].
ENTRY panel_blocks(index_t tests, const panel_job *job, const panel_tile *tiles, const double *gauss, const panel_test *test,
                   const panel_target *targets, const double *values, double *blocks) {
	panel_job j = *job;
	j.gauss = gauss;
	const index_t triangle = thread_index(), pitch = j.tiles * PANEL_TILE, n = panel_count(j.degree);
	if (triangle >= pitch)
		return;
	panel_sums sums;
	for (index_t i = __nvvm_read_ptx_sreg_ctaid_y(); i < tests; i += __nvvm_read_ptx_sreg_nctaid_y())
		panel_block(&j, j.degree, test[i].weak ? PANEL_WEAK : PANEL_VALUE, test + i, targets, values, tiles + triangle / PANEL_TILE,
		            triangle % PANEL_TILE, &sums, blocks + i * 2 * n * n * pitch + triangle, pitch);
}

// panel_sum adds L·blocks·Rᵀ to out, for two sparse matrices by rows whose indices add up to that of a real part in blocks.
ENTRY panel_sum(index_t rows, index_t columns, index_t parts, index_t pitch, const index_t *row, const index_t *l_start, const index_t *l_index,
                const double *l_weight, const index_t *r_start, const index_t *r_index, const double *r_weight, const double *blocks,
                double *out, index_t stride) {
	const index_t column = thread_index();
	if (column >= columns)
		return;
	for (index_t i = __nvvm_read_ptx_sreg_ctaid_y(); i < rows; i += __nvvm_read_ptx_sreg_nctaid_y())
		for (index_t part = 0; part < parts; part++) {
			double sum = 0;
			for (index_t l = l_start[i]; l < l_start[i + 1]; l++)
				for (index_t r = r_start[column]; r < r_start[column + 1]; r++)
					sum = fused(l_weight[l] * r_weight[r], blocks[l_index[l] + r_index[r] + part * pitch], sum);
			out[row[i] * stride + column * parts + part] += sum;
		}
}
