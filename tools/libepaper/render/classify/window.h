/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One cell of an image with the pixels around it, which decide how the cell is drawn. */
#ifndef EPAPER_WINDOW_H
#define EPAPER_WINDOW_H

#include <string.h>

#include "flat_colour.h"
#include "srgb.h"

#define CELL_SIDE	4
#define CELL_AREA	(CELL_SIDE * CELL_SIDE)
#define BORDER		4
#define WINDOW_SIDE	(CELL_SIDE + 2 * BORDER)
#define WINDOW_AREA	(WINDOW_SIDE * WINDOW_SIDE)
/* A feature that contains a square of SHAPE_SIDE pixels is a shape, and otherwise a stroke. */
#define RADIUS		2
#define SHAPE_SIDE	(2 * RADIUS + 1)
/* Loops over this many bytes, without branches, compile to vector instructions. */
#define LANES		16

/* Luma levels within this distance count as equal. */
#define TONE_TOLERANCE		3
/* The minimum luma difference of a feature from an exact and from a noisy background. */
#define MIN_CONTRAST		12
#define MIN_NOISY_CONTRAST	56
/* No feature with this contrast is dim, whatever its background. */
#define STRONG_CONTRAST		88
/* The difference in one channel from which a coloured shape is not dim. */
#define MIN_SHAPE_COLOUR_CONTRAST	64

/* Even in a photo, this level is white. */
#define WHITE_MIN	0xf5
#define NOISY_LIGHT_MIN	0xd0
#define NOISY_DARK_MAX	0x30

struct window {
	struct flat_colours *colours;
	const uint8_t *luma_rows[WINDOW_SIDE];
	const uint32_t *rgb_rows[WINDOW_SIDE];
	int width;		/* of the image */
	bool is_in_photo;	/* flat areas of the image may be patches of a sky */
	int left;		/* of the cell in the image */
	const uint8_t *dot_ranks;	/* of the cell */
	int min_luma, max_luma;

	/* Set by window_analyse() */
	uint8_t luma[WINDOW_SIDE + 1][LANES];	/* the last row and columns are padding */
	int background;		/* the most frequent luma */
	struct fill fill;	/* of that background */
	bool is_exact;		/* the background is one exact tone, as in graphics */
	bool has_shape;		/* a feature is wider than a stroke */
};

/* Only a light or dark background may be noisy. Photos contain too many of the other tones. */
static inline bool is_noisy_background_level(uint8_t luma)
{
	return (uint8_t)(luma - NOISY_LIGHT_MIN) <= (uint8_t)(NOISY_DARK_MAX - NOISY_LIGHT_MIN);
}

/* The shadows of photos are full of small highlights, so a dark background needs more. */
static inline uint8_t get_min_noisy_contrast(uint8_t level)
{
	return MIN_NOISY_CONTRAST + (level < NOISY_LIGHT_MIN ? MIN_NOISY_CONTRAST : 0);
}

/* @x and @y are relative to the window. */
static inline uint32_t window_get_rgb(const struct window *window, int x, int y)
{
	return window->rgb_rows[y][MIN(MAX(window->left - BORDER + x, 0), window->width - 1)];
}

/* Returns true if @fill would make a flat patch of a photo stand out from the pixels around it. */
static inline bool window_must_keep_tone(const struct window *window, const struct fill *fill)
{
	return window->is_in_photo && (fill->dot_count || get_chroma(fill->base));
}

/* Returns the colour of the cell's pixel @i in a flat area of the colour @rgb. */
static inline uint32_t window_get_fill_pixel(const struct window *window, int i, uint32_t rgb)
{
	const struct fill *fill = get_fill(window->colours, rgb);

	if (window_must_keep_tone(window, fill))
		return rgb;
	return window->dot_ranks[i] < fill->dot_count ? fill->dot : fill->base;
}

/* A conditional expression without a branch. @mask has all bits set, or none. */
static inline uint8_t select_bits(uint8_t mask, uint8_t a, uint8_t b)
{
	return (mask & a) | (~mask & b);
}

static inline uint8_t subtract_saturated(uint8_t a, uint8_t b)
{
	return MAX(a, b) - b;
}

static inline uint8_t get_distance(uint8_t a, uint8_t b)
{
	return (uint8_t)MAX(a, b) - (uint8_t)MIN(a, b);
}

/* Sums the differences from the background in a rectangle, which cancels subpixel fringes. */
static inline void window_sum_differences(const struct window *window, int left, int top, int width,
					  int height, int difference[3])
{
	int first = window->left - BORDER + left;
	uint32_t red_blue = 0, green = 0;

	memset(difference, 0, 3 * sizeof(*difference));
	if (width > window->width)
		return;
	first = MAX(MIN(first, window->width - width), 0);
	for (int x = 0; x < width; x++) {
#pragma GCC unroll 8
		for (int y = 0; y < height; y++) {
			red_blue += (window->rgb_rows[top + y] + first)[x] & 0xff00ff;
			green += (window->rgb_rows[top + y] + first)[x] & 0x00ff00;
		}
	}
	difference[0] = (red_blue >> 16) - width * height * get_channel(window->fill.rgb, 0);
	difference[1] = (green >> 8) - width * height * get_channel(window->fill.rgb, 1);
	difference[2] = (red_blue & 0xffff) - width * height * get_channel(window->fill.rgb, 2);
}

/* Finds the background. Returns false if there is none, or if @window contains part of a photo. */
bool window_analyse(struct window *window);
/*
 * Returns true for a nearly grey gradient whose bands are so wide that some windows are flat. It is
 * drawn as a card throughout, because dithering only its steps would make stripes.
 */
bool window_is_gentle_gradient(struct window *window);
/* Returns the largest channel of @difference per 256 of its luma, or 0 for a grey. */
int get_colour_gain(const int difference[3]);
/* The same for all features within RADIUS of the cell. */
int window_get_colour_gain(const struct window *window);

#endif
