/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The usable inks, and the mix of them for each sRGB colour. With colour inks, mixes are computed
 * only for the nodes of a grid over the sRGB cube, and the ditherers interpolate between those.
 */
#ifndef EPAPER_PALETTE_H
#define EPAPER_PALETTE_H

#include "srgb.h"
#include "tables.h"

/* Black, white and the colour inks, rounded up to a SIMD vector size. */
#define MIX_INKS	8

#define GRID_CELLS	17	/* divides 255, so nodes are at integer sRGB values */
#define GRID_STEP	(255 / GRID_CELLS)
#define GRID_SIDE	(GRID_CELLS + 1)
#define GRID_NODES	(GRID_SIDE * GRID_SIDE * GRID_SIDE)

/* The fraction bits of fixed-point numbers. */
#define POSITION_BITS	8
#define SHARE_BITS	15
#define LEVEL_BITS	PATTERN_BITS
#define LUMINANCE_BITS	13
#define TERM_BITS	20

/* The fraction of the area that each ink of a palette covers. The shares sum to 1. */
struct mix {
	float __attribute__((vector_size(MIX_INKS * sizeof(float)), aligned(sizeof(float)))) share;
};

struct gamut {
	const struct palette *palette;
	int black, white;
	int hue_count;
	int by_hue[MIX_INKS];		/* palette indices, as are @black and @white */
	float lms[MIX_INKS][3];		/* each ink's cone responses */
	float hue[MIX_INKS];		/* in Oklab, in the order of @by_hue */
};

/* A palette with colour inks contains no greys. */
struct palette {
	unsigned int inks;
	int count;
	/* Sorted by ascending luminance. */
	enum ink ink[INK_COUNT];
	float colour[INK_COUNT][3];	/* normalised to black = 0 and white = 1 */
	int position[INK_COUNT];	/* index of each ink in @ink and @colour */
	float value[256];		/* the mixing value of each sRGB value */

	/* With colour inks */
	uint16_t grid_position[256];	/* of each sRGB value, interpolated in linear light */
	bool is_nominal;
	struct gamut gamut;		/* unused if @is_nominal */
	const uint16_t *node_shares;	/* from node_tables[], or NULL */

	/* Without colour inks */
	uint32_t luminance_term[3][256];
	uint16_t level[(1 << LUMINANCE_BITS) + 1];
};

/* If @real_colours is NULL, encoded instead of linear values are mixed. */
void palette_init(struct palette *palette, unsigned int inks,
		  const uint32_t real_colours[INK_COUNT]);

static inline int get_node_index(int red, int green, int blue)
{
	return (red * GRID_SIDE + green) * GRID_SIDE + blue;
}

/* @shares sum to exactly 1 << SHARE_BITS. */
void palette_compute_node(const struct palette *palette, int node, uint16_t shares[MIX_INKS]);

/* For a grey palette: returns the index of the darker ink plus the share of the lighter one. */
static inline int palette_get_level(const struct palette *palette, uint32_t rgb)
{
	uint32_t luminance = palette->luminance_term[0][rgb >> 16] +
			     palette->luminance_term[1][rgb >> 8 & 0xff] +
			     palette->luminance_term[2][rgb & 0xff];

	return palette->level[luminance >> (TERM_BITS - LUMINANCE_BITS)];
}

void nominal_get_mix(const struct palette *palette, uint32_t rgb, struct mix *mix);

void gamut_init(struct gamut *gamut, const struct palette *palette);
void gamut_get_mix(const struct gamut *gamut, uint32_t rgb, struct mix *mix);

#endif
