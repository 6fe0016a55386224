// SPDX-License-Identifier: LGPL-2.1-or-later
/* No dithering. A pixel gets the nearest colour ink or, if a grey is nearer, a grey by its luma. */

#include <stdlib.h>

#include "dither.h"
#include "ink_distance.h"
#include "srgb.h"

/* Waveshare's dark grey, which is marginally nearer to the nominal light grey. */
#define VENDOR_DARK_GRAY	0x808080

/* Colours that agree in this many high bits of each channel share one search. */
#define CELL_BITS	5
#define CELL_MASK	(0x010101u * (0xff & 0xff << (8 - CELL_BITS)))
#define CELL_CENTRE	(0x010101u << (7 - CELL_BITS))

enum { CELL_UNKNOWN = INK_BLACK, CELL_GRAY = INK_WHITE };

struct nearest {
	struct ditherer base;
	struct ink_metric metric;
	uint8_t gray_ink[256];			/* indexed by luma */
	uint8_t cells[1 << 3 * CELL_BITS];	/* a colour ink, or one of the values above */
};

static int find_colour_ink(const struct nearest *nearest, uint32_t rgb)
{
	struct appearance colour = get_appearance(rgb);
	float min_distance = INFINITY;
	int best = CELL_GRAY;

	for (int ink = 0; ink <= INK_ORANGE; ink++) {
		float distance;

		if (!(nearest->base.settings.inks & INK_BIT(ink)))
			continue;
		distance = ink_metric_get_distance(&nearest->metric, colour, ink);
		if (distance < min_distance) {
			min_distance = distance;
			best = MAX(ink, CELL_GRAY);
		}
	}
	return best;
}

static enum ink find_nearest_ink(struct nearest *nearest, uint32_t rgb)
{
	const struct ink_table *table = &nearest->base.ink_table;
	unsigned int inks = nearest->base.settings.inks, index = 0;

	if (is_ink(table, rgb))
		return table->ink[get_ink_slot(rgb)];
	if (rgb == VENDOR_DARK_GRAY && inks == (INKS_MONO | INKS_GRAY))
		return INK_DARK_GRAY;
	if (inks & INKS_COLOUR) {
		for (int i = 0; i < 3; i++)
			index = index << CELL_BITS | get_channel(rgb, i) >> (8 - CELL_BITS);
		if (nearest->cells[index] == CELL_UNKNOWN)
			nearest->cells[index] = find_colour_ink(nearest,
								(rgb & CELL_MASK) | CELL_CENTRE);
		if (nearest->cells[index] != CELL_GRAY)
			return nearest->cells[index];
	}
	return nearest->gray_ink[get_luma(rgb)];
}

static void quantize_row(struct ditherer *ditherer, int y, const uint32_t *restrict rgb,
			 uint8_t *restrict inks)
{
	for (int x = 0; x < ditherer->settings.width; x++)
		inks[x] = find_nearest_ink((struct nearest *)ditherer, rgb[x]);
}

static enum ink find_gray_ink(unsigned int inks, int luma)
{
	enum ink best = INK_BLACK;

	for (int ink = 0; ink < INK_COUNT; ink++)
		if (inks & ~INKS_COLOUR & INK_BIT(ink) &&
		    abs(get_luma(ink_info[ink].rgb) - luma) <
		    abs(get_luma(ink_info[best].rgb) - luma))
			best = ink;
	return best;
}

struct ditherer *nearest_new(const struct dither_settings *settings)
{
	struct nearest *nearest = calloc(1, sizeof(*nearest));

	if (!nearest)
		return NULL;
	nearest->base.dither_row = quantize_row;
	if (settings->inks & INKS_COLOUR)
		ink_metric_init(&nearest->metric, settings->inks, settings->real_colours);
	for (int luma = 0; luma < 256; luma++)
		nearest->gray_ink[luma] = find_gray_ink(settings->inks, luma);
	return &nearest->base;
}
