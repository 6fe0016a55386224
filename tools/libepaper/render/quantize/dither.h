/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Selects an ink for each pixel. A pixel that already equals an ink is unchanged. Any other
 * pixel gets one of the inks in its own mix, regardless of its neighbours.
 */
#ifndef EPAPER_DITHER_H
#define EPAPER_DITHER_H

#include "render.h"

enum method {
	METHOD_NEAREST,
	METHOD_BAYER,
	METHOD_BLUE_NOISE,
	METHOD_SIERRA,
	METHOD_ATKINSON,
};

struct dither_settings {
	enum method method;
	unsigned int inks;
	const uint32_t *real_colours;	/* indexed by enum ink */
	int width;
	int x, y;			/* the image's position on the panel */
};

/* The first member of each method's state. */
struct ditherer {
	void (*dither_row)(struct ditherer *ditherer, int y, const uint32_t *rgb, uint8_t *inks);
	/* Optional. The same for two rows, of which the first is an even row of the panel. */
	void (*dither_row_pair)(struct ditherer *ditherer, int y, const uint32_t *rgb,
				uint8_t *inks);
	struct dither_settings settings;
	struct ink_table ink_table;
};

/* Returns NULL if an allocation fails. The caller frees the result with free(). */
struct ditherer *ditherer_new(const struct dither_settings *settings);
/* Quantizes @row_count rows from @y on. The calls must proceed from top to bottom. */
void dither_rows(struct ditherer *ditherer, int y, int row_count, const uint32_t *rgb,
		 uint8_t *inks);

struct ditherer *diffusion_new(const struct dither_settings *settings);
struct ditherer *nearest_new(const struct dither_settings *settings);
struct ditherer *ordered_new(const struct dither_settings *settings);

#endif
