// SPDX-License-Identifier: LGPL-2.1-or-later
/* Ordered dithering, in which a pixel's ink depends only on its colour and its position. */

#include <stdlib.h>

#include "dither.h"
#include "palette.h"

#define POSITION_ONE	(1 << POSITION_BITS)

/* The distance between the indices of nodes that are adjacent in one channel */
enum { BLUE = 1, GREEN = GRID_SIDE, RED = GRID_SIDE * GRID_SIDE };

struct node {
	/* Sums of the shares from the lightest ink, whose luminance then follows the pattern. */
	uint16_t cumulative_share[MIX_INKS - 1];
	bool is_computed;
};

struct ordered {
	struct ditherer base;
	const struct pattern *pattern;
	struct palette palette;
	struct node nodes[];
};

static void dither_gray_row(struct ditherer *ditherer, int y, const uint32_t *restrict rgb,
			    uint8_t *restrict inks)
{
	const struct ordered *ordered = (struct ordered *)ditherer;
	const uint16_t *ranks = pattern_get_row(ordered->pattern, ditherer->settings.y + y);
	unsigned int width = ditherer->settings.width, left = ditherer->settings.x;

	for (unsigned int x = 0; x < width; x++) {
		unsigned int level, slot = get_ink_slot(rgb[x]);

		if (ditherer->ink_table.rgb[slot] == rgb[x]) {
			inks[x] = ditherer->ink_table.ink[slot];
			continue;
		}
		level = palette_get_level(&ordered->palette, rgb[x]) + PATTERN_AREA - 1 -
			ranks[(left + x) % PATTERN_SIDE];
		inks[x] = ordered->palette.ink[level >> LEVEL_BITS];
	}
}

[[gnu::cold]] static void compute_node(struct ordered *ordered, int index)
{
	struct node *node = &ordered->nodes[index];
	int last = ordered->palette.count - 1;
	uint16_t shares[MIX_INKS];

	palette_compute_node(&ordered->palette, index, shares);
	for (int i = 0, sum = 0; i < last; i++) {
		sum += shares[last - i];
		node->cumulative_share[i] = sum;
	}
	node->is_computed = true;
}

static inline const uint16_t *get_cumulative_shares(struct ordered *ordered, int index)
{
	if (!ordered->nodes[index].is_computed)
		compute_node(ordered, index);
	return ordered->nodes[index].cumulative_share;
}

/* Tetrahedral interpolation, which gives weight only to grey nodes for a grey @rgb. */
[[gnu::always_inline]] static inline void interpolate_shares(struct ordered *ordered, uint32_t rgb,
							     int *cumulative, int count)
{
	/* The strides of the channels with the largest and the smallest fraction, by @order. */
	static const uint16_t max_steps[] = { BLUE, BLUE, GREEN, 0, 0, RED, GREEN, RED };
	static const uint16_t min_steps[] = { RED, GREEN, RED, 0, 0, GREEN, BLUE, BLUE };
	const uint16_t *position = ordered->palette.grid_position, *node[4];
	int cell[3], fraction[3], max, middle, min, index, order;

#pragma GCC unroll 3
	for (int i = 0; i < 3; i++) {
		fraction[i] = position[get_channel(rgb, i)];
		cell[i] = MIN(fraction[i] >> POSITION_BITS, GRID_CELLS - 1);
		fraction[i] -= cell[i] << POSITION_BITS;
	}
	max = MAX(MAX(fraction[0], fraction[1]), fraction[2]);
	min = MIN(MIN(fraction[0], fraction[1]), fraction[2]);
	middle = fraction[0] + fraction[1] + fraction[2] - max - min;
	order = (fraction[0] >= fraction[1]) | (fraction[1] >= fraction[2]) << 1 |
		(fraction[0] >= fraction[2]) << 2;

	index = get_node_index(cell[0], cell[1], cell[2]);
	node[0] = get_cumulative_shares(ordered, index);
	node[1] = get_cumulative_shares(ordered, index + max_steps[order]);
	node[2] = get_cumulative_shares(ordered, index + RED + GREEN + BLUE - min_steps[order]);
	node[3] = get_cumulative_shares(ordered, index + RED + GREEN + BLUE);
	for (int i = 0; i < count; i++)
		cumulative[i] = node[0][i] * (POSITION_ONE - max) + node[1][i] * (max - middle) +
				node[2][i] * (middle - min) + node[3][i] * min;
}

/* @last is the palette's last index. Inlined, so that it is a constant for three inks. */
[[gnu::always_inline]] static inline void dither_colours(struct ordered *ordered, int y,
							 const uint32_t *restrict rgb,
							 uint8_t *restrict inks, int last)
{
	const struct ditherer *ditherer = &ordered->base;
	const uint16_t *ranks = pattern_get_row(ordered->pattern, ditherer->settings.y + y);
	unsigned int width = ditherer->settings.width, left = ditherer->settings.x;
	int cumulative[MIX_INKS] = { };
	uint32_t interpolated_rgb = ~0u;

	for (unsigned int x = 0; x < width; x++) {
		unsigned int slot = get_ink_slot(rgb[x]);
		int threshold, index = last;

		if (ditherer->ink_table.rgb[slot] == rgb[x]) {
			inks[x] = ditherer->ink_table.ink[slot];
			continue;
		}
		if (rgb[x] != interpolated_rgb)
			interpolate_shares(ordered, rgb[x], cumulative, last);
		interpolated_rgb = rgb[x];
		threshold = (2 * ranks[(left + x) % PATTERN_SIDE] + 1)
			    << (SHARE_BITS + POSITION_BITS - PATTERN_BITS - 1);
		for (int i = 0; i < last; i++)
			index -= cumulative[i] <= threshold;
		inks[x] = ordered->palette.ink[index];
	}
}

static void dither_colour_row(struct ditherer *ditherer, int y, const uint32_t *rgb, uint8_t *inks)
{
	struct ordered *ordered = (struct ordered *)ditherer;

	if (ordered->palette.count == 3)
		dither_colours(ordered, y, rgb, inks, 2);
	else
		dither_colours(ordered, y, rgb, inks, ordered->palette.count - 1);
}

struct ditherer *ordered_new(const struct dither_settings *settings)
{
	bool has_colour = settings->inks & INKS_COLOUR;
	struct ordered *ordered = calloc(1, sizeof(*ordered) +
					    has_colour * GRID_NODES * sizeof(*ordered->nodes));

	if (!ordered)
		return NULL;
	ordered->base.dither_row = has_colour ? dither_colour_row : dither_gray_row;
	ordered->pattern = settings->method == METHOD_BAYER ? &bayer_pattern : &blue_noise_pattern;
	palette_init(&ordered->palette, settings->inks, settings->real_colours);
	return &ordered->base;
}
