/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Selects the inks for the exact colours of graphics: for strokes, and for flat areas. */
#ifndef EPAPER_FLAT_COLOUR_H
#define EPAPER_FLAT_COLOUR_H

#include "ink.h"

#define RGB_BLACK	0x000000
#define RGB_WHITE	0xffffff

/* The grey levels of a page, which is drawn without dots, and of a card, which has a few. */
#define LIGHT_PAGE_MIN	0xee
#define LIGHT_CARD_MIN	0xc0
#define DARK_CARD_MAX	0x48
#define DARK_PAGE_MAX	0x22
/* On a panel with colour inks, their chroma is also limited. */
#define MAX_PAGE_CHROMA	32
#define MAX_CARD_CHROMA	80

#define FILL_CACHE_BITS	5

/* How a flat area of the colour @rgb is drawn. */
struct fill {
	uint32_t rgb;
	uint32_t base;		/* an ink, or @rgb if the area is dithered */
	uint32_t dot;		/* the ink of a regular grid of dots */
	int dot_count;		/* in 8x8 pixels */
	uint32_t halo[2];	/* the ink beside a darker and beside a lighter stroke */
};

struct flat_colours {
	unsigned int inks;
	struct ink_table ink_table;
	uint32_t nearest_gray[256];	/* for each luma */
	float hue[INK_ORANGE + 1][2];	/* unit vectors */
	struct fill cache[1 << FILL_CACHE_BITS];
};

/* An 8x8 matrix, as 2x2 cells. A fill has dots where the rank is below its @dot_count. */
extern const uint8_t dot_ranks[2][2][16];

void flat_colours_init(struct flat_colours *colours, unsigned int inks);
void compute_fill(const struct flat_colours *colours, uint32_t rgb, struct fill *fill);

/*
 * Returns the ink for a stroke whose channels differ from @background in the proportions of
 * @difference. It contrasts with the ink @halo.
 */
uint32_t select_stroke_ink(const struct flat_colours *colours, uint32_t background,
			   const int difference[3], bool is_lighter, uint32_t halo);

/* The result is valid until the next call. */
static inline const struct fill *get_fill(struct flat_colours *colours, uint32_t rgb)
{
	struct fill *fill = &colours->cache[rgb * 0x9e3779b1 >> (32 - FILL_CACHE_BITS)];

	if (fill->rgb != rgb)
		compute_fill(colours, rgb, fill);
	return fill;
}

#endif
