/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Receives the rows of an image, and stores only the output's pixels.
 *
 * A decoder calls canvas_place() as soon as it knows the image size, which determines the
 * resolution that is needed. It then calls canvas_begin(), and adds all rows from top to bottom.
 * If it sets is_unordered first, it may add any pixels in any order, each at most once, and the
 * others are transparent.
 */
#ifndef EPAPER_CANVAS_H
#define EPAPER_CANVAS_H

#include "layout.h"
#include "scaler.h"
#include "srgb.h"

#define MAX_MEGAPIXELS	500
#define MAX_SIDE	1000000

struct tone_map {
	uint8_t curve[256];
	int saturation;		/* a factor in units of 1/256 */
};

bool tones_have_effect(const struct tones *tones);
void tone_map_init(struct tone_map *map, const struct tones *tones);
/* @in and @out contain @count RGB pixels, and may be the same buffer. */
void tone_map_apply(const struct tone_map *map, const uint8_t *in, uint8_t *out, int count);

/* @right and @bottom are exclusive. */
struct rectangle {
	int left, top, right, bottom;
};

struct canvas {
	const struct image *image;
	const struct render_options *options;
	struct bitmap *bitmap;
	unsigned int inks;	/* mask of the usable inks */
	bool needs_resize;	/* the next canvas_place() applies use_natural_size */
	bool is_unordered;
	bool is_lossy;		/* the compression flattens smooth areas */
	bool may_be_transparent;	/* a blank result is then probably unintended */

	struct placement placement;
	struct size source;
	struct layout layout;
	struct profile *profile;
	uint8_t *converted;	/* the current run of source pixels, as RGB */
	struct tone_map tones;

	/* The output in sRGB, as in struct planes. With a layer, both planes belong to it. */
	uint32_t *pixels;
	uint8_t *alpha;		/* NULL unless canvas_keeps_alpha(), as is @run_alpha */
	uint8_t *run_alpha;

	/* NULL if the image is unscaled, in which case runs are written directly to @pixels. */
	struct scaler *scaler;

	/* For a one-bit image */
	bool is_zero_white;
	uint8_t *unpacked;	/* the current row in grey, or NULL if @bitmap->is_one_bit */
};

bool canvas_keeps_alpha(const struct canvas *canvas);
bool canvas_is_unscaled(const struct canvas *canvas);
enum ink canvas_get_background(const struct canvas *canvas);
struct rectangle canvas_get_placed_area(const struct canvas *canvas);
int canvas_place(struct canvas *canvas, int64_t width, int64_t height, int orientation);
struct size canvas_get_min_decode_size(const struct canvas *canvas);
struct size canvas_crop_to_visible(struct canvas *canvas);
int canvas_begin(struct canvas *canvas, struct size source, const struct layout *layout);
void canvas_add_run(struct canvas *canvas, int x, int y, int step, int count, const void *pixels);
int canvas_begin_one_bit(struct canvas *canvas, bool is_zero_white);
void canvas_add_bits(struct canvas *canvas, int y, const uint8_t *bits);
void canvas_finish(struct canvas *canvas);
void canvas_blend(struct canvas *canvas, const uint8_t *background, bool has_luma);
void canvas_release(struct canvas *canvas);

static inline void canvas_add_row(struct canvas *canvas, int y, const void *pixels)
{
	canvas_add_run(canvas, 0, y, 1, canvas->source.width, pixels);
}

#endif
