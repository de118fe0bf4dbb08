// What the panels' kernel works on. panels.go fills these in.
#pragma once
#include "job.h"

enum {
	PANEL_TILE = 8,    // triangles side by side
	PANEL_CORNER = 10, // numbers that place a corner: A, P, q and ℓ
	PANEL_DEGREE = 10, // the highest of a density
	PANEL_ORDER = 16,  // the highest of a Gauss rule on a whole triangle
	PANEL_NODES = 96,  // the most of a rule on a line
	PANEL_RULES = PANEL_NODES * (PANEL_NODES + 1) / 2 + PANEL_TILE,
};

typedef struct {
	double middle[3], reach;          // a ball that holds all its triangles
	double half_length, most;         // of its longest, and the highest of least
	double count, curved;             // triangles that are not padding, and whether any is curved
	double map[3][PANEL_CORNER][PANEL_TILE]; // the first corner, and the steps to the other two
	// A triangle lies within radius of centre, and within girth of its longest edge.
	double centre[3][PANEL_TILE], radius[PANEL_TILE], from[3][PANEL_TILE], edge[3][PANEL_TILE], girth[PANEL_TILE];
	double least[PANEL_TILE]; // order that its density and its waves take at any distance
} panel_tile;

typedef struct {
	index_t degree, tiles, on_surface;
	double k[2], k2[2], eta[2];
	double accuracy;    // −log of the error of a rule
	double touch, skin; // distances: that is zero but for rounding, and within which a point's side is in doubt
	double reach[PANEL_ORDER + 1];
	const panel_tile *tile;
	// The nodes and weights of Legendre, then of Jacobi for the weight 2x; each [PANEL_RULES]. Then the triangle's rules up to PANEL_ORDER,
	// with a row for each node: λ₁, λ₂, its weight, its monomials, and those of one degree less.
	const double *gauss;
} panel_job;

typedef struct {
	double x[3], normal[3];
	double curl[2][3]; // n×∇v·dS is the test function's derivatives times these
	double a[2], a_eta[2];
} panel_target;

// A triangle that rows are integrated over. Its rule r has the targets from first[r] up to first[r + 1]. That is
// Gauss's of the order least + r, but for the last, which serves however near a tile is.
typedef struct {
	double centre[3], radius, half_length;
	index_t weak, least, rules, first[PANEL_DEGREE + 3];
} panel_test;

// What a point has come near to.
typedef struct {
	double distance, side[3]; // from the nearest triangle that took a polar rule, and the direction
	double away[3];
} panel_contact;
