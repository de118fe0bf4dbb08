// Panels: φ(x) = ∫ (η·g − ∂g/∂n_y)·μ dS over a triangle, with g = exp(ikr)/4πr and a monomial μ = λ₀ᵃ λ₁ᵇ λ₂ᶜ of its
// barycentric coordinates. Monomial (b, c) has the index (b + c)(b + c + 1)/2 + c, at any degree.
//
// The derivative of the double layer is taken by Maue's formula, −∇×∫ g·(n×∇μ) − k²∫ g·n·μ, which holds for a μ that is
// continuous over a closed surface. In a row the curl goes over to the test function.
//
// Far triangles lie side by side in the lanes and share a Gauss rule. A near one has the lanes to itself, for the nodes of
// a polar rule about its nearest point. A vector that holds only a part of a tile, as a GPU thread's does, has the rules that the whole would.
// The including file sets LANES, GROUP to 1, the nodes in a BATCH, and OUTER for functions that need not be compiled into their callers.
#pragma once
#include "elementary.h"
#include "panels_job.h"
#include "wave.h"

enum { PANEL_SHAPES = (PANEL_DEGREE + 1) * (PANEL_DEGREE + 2) / 2 };

// What is asked at a point: a·φ, that plus b·∂φ/∂n in the weak form, or the derivative along n.
enum { PANEL_VALUE, PANEL_WEAK, PANEL_SLOPE };

// A polar rule costs about so many vectors of nodes.
enum { PANEL_POLAR_COST = 30 };

// A CPU keeps a sum for each lane of a tile, in so many vectors. Its bits then do not depend on their width.
enum { PANEL_PARTS = LANES == 1 ? 1 : PANEL_TILE / LANES };

#define AXES _Pragma("GCC unroll 3") for (int c = 0; c < 3; c++)

KERNEL double lane(lanes x, int l) { return ((const double *)&x)[l]; }
KERNEL lanes dot3(const lanes *a, const lanes *b) { return fused(a[0], b[0], fused(a[1], b[1], a[2] * b[2])); }
KERNEL double dot1(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
KERNEL double clamp(double x) { return x > 0 ? x < 1 ? x : 1 : 0; }

// panel_total adds up the lanes of the parts, which are so many vectors apart.
KERNEL double panel_total(const lanes *x, index_t pitch) {
#define AT(l) lane(x[l / LANES * pitch], l % LANES)
	return LANES == 1 ? AT(0) : ((AT(0) + AT(4)) + (AT(2) + AT(6))) + ((AT(1) + AT(5)) + (AT(3) + AT(7)));
#undef AT
}

KERNEL void cross3(const lanes *a, const lanes *b, lanes *out) {
	AXES out[c] = fused(a[(c + 1) % 3], b[(c + 2) % 3], -(a[(c + 2) % 3] * b[(c + 1) % 3]));
}

// A point of a triangle, its two tangents, their cross product, and the length of that.
typedef struct {
	lanes y[3], du[3], dv[3], normal[3], area;
} panel_point;

// The map from (λ₁, λ₂) is A + ℓ·P/|q|, where A, P, q and ℓ are affine. A flat triangle has only A.
typedef struct {
	lanes map[3][PANEL_CORNER];
	panel_point flat;
	int curved;
} panel_shape;

// panel_load takes a tile's triangles from the first on, or that one alone.
OUTER void panel_load(const panel_tile *tile, int first, int alone, panel_shape *s) {
	s->curved = tile->curved != 0;
	for (int part = 0; part < 3; part++)
		for (int c = 0; c < (s->curved ? PANEL_CORNER : 3); c++)
			s->map[part][c] = alone ? splat(tile->map[part][c][first]) : load(tile->map[part][c] + first);
	AXES s->flat.du[c] = s->map[1][c], s->flat.dv[c] = s->map[2][c];
	cross3(s->flat.du, s->flat.dv, s->flat.normal);
	s->flat.area = root(dot3(s->flat.normal, s->flat.normal));
}

OUTER void panel_bend(const panel_shape *s, lanes u, lanes v, panel_point *p) {
	lanes at[PANEL_CORNER];
	for (int c = 3; c < PANEL_CORNER; c++)
		at[c] = fused(u, s->map[1][c], fused(v, s->map[2][c], s->map[0][c]));
	const lanes inverse = splat(1) / root(dot3(at + 6, at + 6) + splat(1e-200)), f = at[9] * inverse;
	const lanes fu = (s->map[1][9] - f * inverse * dot3(at + 6, s->map[1] + 6)) * inverse;
	const lanes fv = (s->map[2][9] - f * inverse * dot3(at + 6, s->map[2] + 6)) * inverse;
	AXES {
		p->y[c] = fused(f, at[3 + c], p->y[c]);
		p->du[c] = fused(fu, at[3 + c], fused(f, s->map[1][3 + c], s->map[1][c]));
		p->dv[c] = fused(fv, at[3 + c], fused(f, s->map[2][3 + c], s->map[2][c]));
	}
	cross3(p->du, p->dv, p->normal);
	p->area = root(dot3(p->normal, p->normal));
}

KERNEL void panel_place(const panel_shape *s, lanes u, lanes v, panel_point *p) {
	AXES p->y[c] = fused(u, s->map[1][c], fused(v, s->map[2][c], s->map[0][c]));
	if (s->curved) {
		panel_point bent;
		AXES bent.y[c] = p->y[c];
		panel_bend(s, u, v, &bent);
		AXES p->y[c] = bent.y[c], p->du[c] = bent.du[c], p->dv[c] = bent.dv[c], p->normal[c] = bent.normal[c];
		p->area = bent.area;
		return;
	}
	AXES p->du[c] = s->flat.du[c], p->dv[c] = s->flat.dv[c], p->normal[c] = s->flat.normal[c];
	p->area = s->flat.area;
}

// Sums over nodes: of the kernel that multiplies μ against the monomials, and of the four that
// multiply its derivatives against those of one degree less. Complex numbers are pairs.
typedef struct {
	lanes value[PANEL_SHAPES][2], curl[PANEL_SHAPES][8];
	lanes kernel[BATCH][10], full[PANEL_SHAPES][BATCH], lower[PANEL_SHAPES][BATCH]; // at the nodes that are waiting
	int waiting, started;
} __attribute__((aligned(sizeof(lanes)))) panel_sums;

KERNEL int panel_count(index_t degree) { return (degree + 1) * (degree + 2) / 2; }

KERNEL int panel_curls(int mode) { return mode == PANEL_WEAK ? 2 : mode == PANEL_SLOPE; }

// panel_add sums a complex kernel against some monomials, three at a time. If they are tabled, each node has a row
// of pitch numbers; otherwise they are in own. out has a pair for each monomial, so many vectors apart.
KERNEL void panel_add(const panel_sums *s, int channel, int count, int tabled, const double *table, int pitch, lanes own[][BATCH], lanes *out, int apart) {
	for (int first = 0; first < count; first += 3) {
		int m[3];
		lanes re[3], im[3];
		AXES {
			m[c] = first + c < count ? first + c : first;
			re[c] = s->started ? out[m[c] * apart] : splat(0), im[c] = s->started ? out[m[c] * apart + 1] : splat(0);
		}
		for (int n = 0; n < s->waiting; n++)
			AXES {
				const lanes monomial = tabled ? splat(table[n * pitch + m[c]]) : own[m[c]][n];
				re[c] = fused(s->kernel[n][channel], monomial, re[c]), im[c] = fused(s->kernel[n][channel + 1], monomial, im[c]);
			}
		AXES out[m[c] * apart] = re[c], out[m[c] * apart + 1] = im[c];
	}
}

// panel_steady says whether the four kernels of the derivatives are constant multiples of g, which is then summed in their place.
KERNEL int panel_steady(int mode, const panel_shape *shape) { return mode == PANEL_WEAK && !shape->curved; }

KERNEL void panel_flush(int degree, int mode, const panel_shape *shape, int tabled, const double *table, int pitch, panel_sums *s) {
	const int n = panel_count(degree), channels = panel_steady(mode, shape) ? 2 : 4 * panel_curls(mode);
	panel_add(s, 0, n, tabled, table, pitch, s->full, s->value[0], 2);
	for (int c = 0; c < channels; c += 2)
		panel_add(s, 2 + c, panel_count(degree - 1), tabled, table + n, pitch, s->lower, s->curl[0] + c, 8);
	s->waiting = 0, s->started = 1;
}

// panel_spread gives the four sums, where one has stood for them.
KERNEL void panel_spread(int degree, const panel_target *t, const panel_shape *shape, panel_sums *s) {
	lanes along[3], factor[4];
	for (int side = 0; side < 2; side++) {
		AXES along[c] = splat(t->curl[side][c]);
		factor[2 * side] = dot3(along, shape->flat.du), factor[2 * side + 1] = dot3(along, shape->flat.dv);
	}
	for (int m = 0; m < panel_count(degree - 1); m++) {
		const lanes re = s->curl[m][0], im = s->curl[m][1];
		for (int c = 0; c < 4; c++)
			s->curl[m][2 * c] = factor[c] * re, s->curl[m][2 * c + 1] = factor[c] * im;
	}
}

// panel_monomials fills a column of full, and of lower.
KERNEL void panel_monomials(int degree, lanes u, lanes v, panel_sums *s, int n) {
	const lanes w = splat(1) - u - v;
	lanes power[PANEL_DEGREE], pure[PANEL_DEGREE + 1];
	power[0] = pure[0] = splat(1);
	for (int i = 1; i < degree; i++)
		power[i] = power[i - 1] * w;
	int m = 0;
	for (int sum = 0; sum < degree; sum++) {
		pure[sum + 1] = pure[sum] * v;
		for (int c = 0; c <= sum; c++, m++) {
			const lanes lower = pure[c] * power[degree - 1 - sum];
			s->lower[m][n] = lower, s->full[m][n] = lower * w, pure[c] *= u;
		}
	}
	for (int c = 0; c <= degree; c++)
		s->full[m + c][n] = pure[c];
}

// panel_node gives the kernels at a node.
KERNEL void panel_node(const panel_job *j, int mode, const panel_target *t, const panel_shape *shape, lanes u, lanes v, lanes weight, lanes *out) {
	panel_point p;
	panel_place(shape, u, v, &p);
	lanes r[3], n[3];
	AXES r[c] = splat(t->x[c]) - p.y[c], n[c] = splat(t->normal[c]);
	const lanes square = dot3(r, r) + splat(1e-200), length = root(square), inverse_square = splat(1) / square;
	lanes re = weight * splat(0.07957747154594767) * length * inverse_square, im = splat(0); // g
	if (j->k[1] != 0)
		re *= decay(j->k[1], length);
	if (j->k[0] != 0) {
		const lanes shift = splat(0x1.8p52), turns = splat(j->k[0] * 0.3183098861837907);
		angles a;
		a.n[0] = fused(turns, length, shift), a.f[0] = fused(turns, length, shift - a.n[0]);
		lanes cosine, sine;
		wave_cos(&a, &cosine), wave_sin(&a, &sine);
		im = re * sine, re *= cosine;
	}
	// ∇g = g₁·r, with g₁ = g·(ikr − 1)/r²
	const lanes a = fused(splat(-j->k[1]), length, splat(-1)) * inverse_square, b = splat(j->k[0]) * length * inverse_square;
	const lanes re1 = fused(a, re, -(b * im)), im1 = fused(a, im, b * re), across = dot3(r, p.normal);
	lanes f[2], f1[2];
	for (int part = 0; part < 2; part++)
		f[part] = splat(t->a_eta[part]) * p.area, f1[part] = splat(t->a[part]) * across;
	if (mode != PANEL_VALUE) {
		const lanes facing = dot3(n, p.normal), ahead = dot3(r, n) * p.area;
		for (int part = 0; part < 2; part++)
			f[part] = fused(splat(-j->k2[part]), facing, f[part]), f1[part] = fused(splat(j->eta[part]), ahead, f1[part]);
	}
	out[0] = fused(re, f[0], fused(-im, f[1], fused(re1, f1[0], -(im1 * f1[1]))));
	out[1] = fused(re, f[1], fused(im, f[0], fused(re1, f1[1], im1 * f1[0])));
	out[2] = re, out[3] = im;
	for (int side = 0; side < panel_curls(mode) && !panel_steady(mode, shape); side++) {
		lanes along[3];
		if (mode == PANEL_WEAK)
			AXES along[c] = splat(t->curl[side][c]);
		else
			cross3(r, n, along);
		const lanes du = dot3(along, p.du), dv = dot3(along, p.dv), x = mode == PANEL_WEAK ? re : re1, y = mode == PANEL_WEAK ? im : im1;
		out[2 + 4 * side] = x * du, out[3 + 4 * side] = y * du, out[4 + 4 * side] = x * dv, out[5 + 4 * side] = y * dv;
	}
}

// Gauss's rule of n nodes on [0, 1] has its weights PANEL_RULES further on.
KERNEL const double *panel_rule(const panel_job *j, int n) { return j->gauss + n * (n - 1) / 2; }

// panel_foot moves (u, v) to the point nearest to r of the triangle that is tangent there. r and the tangents start at (u, v).
OUTER void panel_foot(const double *r, const double *du, const double *dv, double *u, double *v) {
	double x[3], n[3], across[2][3];
	AXES x[c] = r[c] + *u * du[c] + *v * dv[c], n[c] = du[(c + 1) % 3] * dv[(c + 2) % 3] - du[(c + 2) % 3] * dv[(c + 1) % 3];
	AXES {
		across[0][c] = dv[(c + 1) % 3] * n[(c + 2) % 3] - dv[(c + 2) % 3] * n[(c + 1) % 3];
		across[1][c] = n[(c + 1) % 3] * du[(c + 2) % 3] - n[(c + 2) % 3] * du[(c + 1) % 3];
	}
	const double square = dot1(n, n), a = *u + dot1(r, across[0]) / square, b = *v + dot1(r, across[1]) / square;
	if (a >= 0 && b >= 0 && a + b <= 1) {
		*u = a, *v = b;
		return;
	}
	double least = 1e300;
	for (int side = 0; side < 3; side++) {
		double from[3], edge[3];
		AXES from[c] = side == 2 ? x[c] - du[c] : x[c], edge[c] = side == 0 ? du[c] : side == 1 ? dv[c] : dv[c] - du[c];
		const double t = clamp(dot1(from, edge) / dot1(edge, edge));
		AXES from[c] -= t * edge[c];
		if (dot1(from, from) < least)
			least = dot1(from, from), *u = side == 0 ? t : side == 1 ? 0 : 1 - t, *v = side == 0 ? 0 : t;
	}
}

// A stretch is the rule on [0, 1] for a singularity at centre ± i·scale: Gauss's in w, with x = centre + scale·sinh w.
// That moves the singularity to w = ±iπ/2, however near it was.
typedef struct {
	double centre, scale, first, range; // first is exp(−w) at x = 0
	int nodes;
} panel_stretch;

OUTER panel_stretch panel_stretched(const panel_job *j, double centre, double scale, int least, int multiple) {
	const double a = centre / scale, b = (1 - centre) / scale;
	panel_stretch s = {centre, scale, a + __builtin_sqrt(a * a + 1), 0, 0};
	s.range = lane(logarithm(splat(s.first * (b + __builtin_sqrt(b * b + 1)))), 0);
	// The error falls as exp(−2n·asinh(π/range)).
	s.nodes = (int)(j->accuracy * (0.15 * s.range + 0.1) + 0.5 * j->degree + 1);
	s.nodes = ((s.nodes < least ? least : s.nodes) + multiple - 1) / multiple * multiple;
	s.nodes = s.nodes < PANEL_NODES ? s.nodes : PANEL_NODES;
	return s;
}

OUTER void panel_stretch_nodes(const panel_job *j, const panel_stretch *s, int first, lanes *x, lanes *weight) {
	const double *rule = panel_rule(j, s->nodes) + first;
	const lanes down = splat(s->first) * decay(s->range, load(rule)), up = splat(1) / down;
	*x = fused(splat(s->scale / 2), up - down, splat(s->centre));
	*weight = splat(s->scale / 2 * s->range) * (up + down) * load(rule + PANEL_RULES);
}

// panel_note records a triangle within the skin, and sums normals to a direction that leads off all such.
KERNEL void panel_note(const panel_job *j, double distance, const double *r, const double *normal, panel_contact *contact) {
	if (distance < contact->distance) {
		contact->distance = distance;
		AXES contact->side[c] = distance > j->touch ? r[c] / distance : -normal[c];
	}
	if (distance < j->skin && -dot1(contact->away, normal) < 0.5)
		AXES contact->away[c] -= normal[c];
}

// panel_polar integrates over triangle l of a tile, and puts the sums in that lane of into. s has one for each part, and with one lane may be into.
OUTER void panel_polar(const panel_job *j, int degree, int mode, const panel_target *t, const panel_tile *tile, int l, panel_sums *s,
                        panel_sums *into, panel_contact *contact) {
	panel_shape shape;
	panel_point p;
	panel_load(tile, l, 1, &shape);
	double u = 1.0 / 3, v = 1.0 / 3, r[3], du[3], dv[3], normal[3];
	for (int step = 0, moving = 1;; step++) {
		// The tangents of a disc have no limit at its centre, which may be a corner.
		const double inwards = shape.curved ? 1e-15 : 0;
		panel_place(&shape, splat(u + inwards * (1 - 3 * u)), splat(v + inwards * (1 - 3 * v)), &p);
		AXES r[c] = t->x[c] - lane(p.y[c], 0), du[c] = lane(p.du[c], 0), dv[c] = lane(p.dv[c], 0);
		if (!moving)
			break;
		const double u0 = u, v0 = v;
		panel_foot(r, du, dv, &u, &v);
		double move[3];
		AXES move[c] = (u - u0) * du[c] + (v - v0) * dv[c];
		// On a flat needle one step leaves more than rounding of a point that lies in it.
		moving = step < 12 && dot1(move, move) > (shape.curved ? 1e-3 : 0.9999) * dot1(r, r) && dot1(r, r) > j->touch * j->touch;
	}
	AXES normal[c] = lane(p.normal[c], 0) / lane(p.area, 0);
	const double distance = __builtin_sqrt(dot1(r, r)), share[3] = {v, 1 - u - v, u};
	const int on = distance <= j->touch, least = (int)tile->least[l] + 1;
	panel_note(j, distance, r, normal, contact);

	for (int part = 0; part < PANEL_PARTS; part++)
		s[part].waiting = s[part].started = 0;
	int edges = 0;
	for (int side = 0; side < 3; side++) {
		const double u0 = (side == 1) - u, v0 = (side == 2) - v, u1 = (side == 0) - (side == 1), v1 = (side == 1) - (side == 2);
		double from[3], edge[3], to[3], gap[3];
		AXES from[c] = u0 * du[c] + v0 * dv[c], edge[c] = u1 * du[c] + v1 * dv[c], to[c] = from[c] + edge[c], gap[c] = r[c] - from[c];
		const double square = dot1(edge, edge), centre = clamp(dot1(gap, edge) / square);
		AXES gap[c] -= centre * edge[c];
		if (dot1(gap, gap) <= j->touch * j->touch || share[side] < 1e-14) {
			edges++;
			continue;
		}
		const panel_stretch round = panel_stretched(j, centre, __builtin_sqrt(dot1(gap, gap) / square), least, PANEL_TILE);
		const double longest = __builtin_sqrt(dot1(from, from) > dot1(to, to) ? dot1(from, from) : dot1(to, to));
		lanes radius[PANEL_NODES / LANES], radial_weight[PANEL_NODES / LANES];
		const panel_stretch out = panel_stretched(j, 0, on ? 1 : distance / longest, least, 1);
		for (int n = 0; n < out.nodes; n += LANES)
			panel_stretch_nodes(j, &out, n, &radius[n / LANES], &radial_weight[n / LANES]);
		for (int first = 0; first < round.nodes; first += LANES) {
			lanes along, weight;
			panel_stretch_nodes(j, &round, first, &along, &weight);
			const lanes a = fused(along, splat(u1), splat(u0)), b = fused(along, splat(v1), splat(v0));
			panel_sums *part = s + first / LANES % PANEL_PARTS;
			for (int n = 0; n < out.nodes; n++) {
				const double rho = ((const double *)radius)[n], w = ((const double *)radial_weight)[n] * rho * share[side];
				const lanes at_u = fused(splat(rho), a, splat(u)), at_v = fused(splat(rho), b, splat(v));
				panel_node(j, mode, t, &shape, at_u, at_v, weight * splat(w), part->kernel[part->waiting]);
				panel_monomials(degree, at_u, at_v, part, part->waiting);
				if (++part->waiting == BATCH)
					panel_flush(degree, mode, &shape, 0, j->gauss, 0, part);
			}
		}
	}
	for (int part = 0; part < PANEL_PARTS; part++) {
		panel_flush(degree, mode, &shape, 0, j->gauss, 0, s + part);
		if (panel_steady(mode, &shape))
			panel_spread(degree, t, &shape, s + part);
	}

	// On the triangle φ jumps by μ, and its normal derivative by η·μ. The back of a screen is met from behind.
	double jump[2] = {0, 0};
	if (on && j->on_surface)
		for (int part = 0; part < 2; part++)
			jump[part] = ((dot1(t->normal, normal) > 0 ? t->a[part] : -t->a[part]) + (mode == PANEL_WEAK ? j->eta[part] : 0)) / (edges ? 4 : 2);
	panel_monomials(degree, splat(u), splat(v), s, 0);
	const index_t pitch = sizeof(panel_sums) / sizeof(lanes);
	for (int m = 0; m < panel_count(degree); m++)
		for (int part = 0; part < 2; part++)
			((double *)&into->value[m][part])[l % LANES] = panel_total(&s->value[m][part], pitch) + jump[part] * lane(s->full[m][0], 0);
	for (int m = 0; m < panel_count(degree - 1); m++)
		for (int c = 0; c < 4 * panel_curls(mode); c++)
			((double *)&into->curl[m][c])[l % LANES] = panel_total(&s->curl[m][c], pitch);
}

// panel_order is that of the Gauss rule which serves at a distance, in half lengths of a triangle. It is above PANEL_ORDER if none does.
KERNEL int panel_order(const panel_job *j, double distance, int least) {
	while (least <= PANEL_ORDER && distance < j->reach[least])
		least++;
	return least;
}

// panel_gaps gives the least distance that each triangle of a tile may have from x, and half its length.
KERNEL void panel_gaps(const double *x, const panel_tile *tile, lanes *gap, lanes *half) {
	for (int l = 0; l < PANEL_TILE; l += LANES) {
		lanes r[3], edge[3], middle[3];
		AXES r[c] = splat(x[c]) - load(tile->from[c] + l), edge[c] = load(tile->edge[c] + l), middle[c] = splat(x[c]) - load(tile->centre[c] + l);
		const lanes square = dot3(edge, edge);
		lanes t = dot3(r, edge) / square;
		t = pick(below(t, splat(0)), splat(0), pick(below(t, splat(1)), t, splat(1)));
		AXES r[c] = fused(-t, edge[c], r[c]);
		const lanes a = root(dot3(r, r)) - load(tile->girth + l), b = root(dot3(middle, middle)) - load(tile->radius + l);
		gap[l / LANES] = pick(below(a, b), b, a), half[l / LANES] = splat(0.5) * root(square);
	}
}

// panel_orders gives each triangle's, and returns the one that costs least if those above it take the polar rule.
OUTER int panel_orders(const panel_job *j, const double *x, const panel_tile *tile, int *order) {
	lanes gap[PANEL_TILE / LANES], half[PANEL_TILE / LANES];
	panel_gaps(x, tile, gap, half);
	for (int l = 0; l < PANEL_TILE / LANES; l++)
		gap[l] /= half[l];
	int best = 0, lowest = PANEL_TILE * PANEL_POLAR_COST;
	for (int l = 0; l < PANEL_TILE; l++)
		order[l] = l < tile->count ? panel_order(j, ((const double *)gap)[l], (int)tile->least[l]) : 0;
	for (int l = 0; l < PANEL_TILE; l++) {
		int cost = order[l] * order[l];
		for (int other = 0; other < PANEL_TILE; other++)
			cost += PANEL_POLAR_COST * (order[other] > order[l]);
		if (order[l] <= PANEL_ORDER && cost < lowest)
			best = order[l], lowest = cost;
	}
	return best;
}

// panel_test_rule is the lowest of a test triangle's rules that serves for a tile.
OUTER int panel_test_rule(const panel_job *j, const panel_test *test, const panel_tile *tile) {
	double r[3];
	AXES r[c] = test->centre[c] - tile->middle[c];
	if (test->rules == 1 || __builtin_sqrt(dot1(r, r)) - tile->reach - test->radius >= j->reach[test->least] * test->half_length)
		return 0;
	lanes gaps[PANEL_TILE / LANES], half[PANEL_TILE / LANES];
	panel_gaps(test->centre, tile, gaps, half);
	double gap = 1e300;
	for (int l = 0; l < PANEL_TILE; l++)
		gap = ((const double *)gaps)[l] < gap ? ((const double *)gaps)[l] : gap;
	const int rule = panel_order(j, (gap - test->radius) / test->half_length, test->least) - test->least;
	return rule < test->rules ? rule : test->rules - 1;
}

// panel_tile_at gives, for each monomial of a tile's triangles from the first on, what multiplies the test function and its two derivatives.
KERNEL void panel_tile_at(const panel_job *j, int degree, int mode, const panel_target *t, const panel_tile *tile, int first,
                          const panel_shape *shape, panel_sums *sums, lanes out[][6], panel_contact *contact) {
	double r[3];
	AXES r[c] = t->x[c] - tile->middle[c];
	const double gap = __builtin_sqrt(dot1(r, r)) - tile->reach;
	int orders[PANEL_TILE], order = panel_order(j, gap / tile->half_length, (int)tile->most);
	const int far = order == (int)tile->most && order <= PANEL_ORDER;
	if (!far)
		order = panel_orders(j, t->x, tile, orders);

	panel_sums *s = sums;
	const int pitch = 3 + panel_count(degree) + panel_count(degree - 1);
	const double *node = j->gauss + 4 * PANEL_RULES + (order - 1) * order * (2 * order - 1) / 6 * pitch;
	s->started = 0;
	for (int left = order * order; left > 0 || !s->started; left -= BATCH, node += BATCH * pitch) {
		const int count = s->waiting = left < BATCH ? left : BATCH;
		for (int n = 0; n < count; n++)
			panel_node(j, mode, t, shape, splat(node[n * pitch]), splat(node[n * pitch + 1]), splat(node[n * pitch + 2]), s->kernel[n]);
		panel_flush(degree, mode, shape, 1, node + 3, pitch, s);
	}
	if (panel_steady(mode, shape))
		panel_spread(degree, t, shape, s);
	for (int l = first; !far && l < first + LANES; l++)
		if (orders[l] > order)
			panel_polar(j, degree, mode, t, tile, l, sums + (LANES > 1), s, contact);

	// n×∇μ·dS = (∂₁μ·dv − ∂₂μ·du)·dλ₁dλ₂
	for (int sum = 0, m = 0; sum <= degree; sum++)
		for (int second = 0; second <= sum; second++, m++)
			for (int part = 0; part < 2; part++) {
				out[m][part] = s->value[m][part];
				for (int side = 0; side < panel_curls(mode); side++) {
					const int du = 4 * side + part, dv = du + 2;
					lanes x = splat(0);
					if (sum < degree)
						x = splat(degree - sum) * (s->curl[m][du] - s->curl[m][dv]);
					if (second < sum)
						x = fused(splat(sum - second), s->curl[m - sum][dv], x);
					if (second > 0)
						x = fused(splat(-second), s->curl[m - sum - 1][du], x);
					out[m][2 + 2 * side + part] = x;
				}
			}
}

// panel_block integrates a tile's triangles, from the first on, against a test triangle. values has the test functions' weighted values and
// two derivatives, as [target][function][3]. block gets [monomial][function][part], with so many vectors from one number to the next.
KERNEL void panel_block(const panel_job *j, int degree, int mode, const panel_test *test, const panel_target *targets, const double *values,
                        const panel_tile *tile, int first, panel_sums *sums, lanes *block, index_t pitch) {
	const int n = panel_count(degree), rule = panel_test_rule(j, test, tile);
	lanes at[PANEL_SHAPES][6];
	panel_contact contact = {0};
	panel_shape shape;
	panel_load(tile, first, 0, &shape);
	for (int i = 0; i < 2 * n * n; i++)
		block[i * pitch] = splat(0);
	for (index_t point = test->first[rule]; point < test->first[rule + 1]; point++) {
		panel_tile_at(j, degree, mode, targets + point, tile, first, &shape, sums, at, &contact);
		for (int m = 0; m < n; m++)
			for (int i = 0; i < n; i++) {
				const double *v = values + 3 * (point * n + i);
				for (int part = 0; part < 2; part++) {
					lanes *sum = block + (2 * (m * n + i) + part) * pitch, x = fused(splat(v[0]), at[m][part], *sum);
					if (mode == PANEL_WEAK)
						x = fused(splat(v[1]), at[m][2 + part], fused(splat(v[2]), at[m][4 + part], x));
					*sum = x;
				}
			}
	}
}
