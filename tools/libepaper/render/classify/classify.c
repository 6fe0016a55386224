// SPDX-License-Identifier: LGPL-2.1-or-later
/* Sorts the cells of an image into flat areas, possible line art, and photos. */

#include <stdlib.h>
#include <string.h>

#include "classify.h"
#include "line_art.h"

/* Highlights fade to white between these levels, which avoids a visible contour. */
#define FADE_START	LIGHT_PAGE_MIN
#define FADE_END	WHITE_MIN

/* The luma range of a window in a gradient whose steps are at least half a window apart. */
#define MAX_GENTLE_RANGE	2

/* The typical sRGB distance by which JPEG compression shifts a saturated colour. */
#define INK_TOLERANCE	8

/* The minimum counts of enum statistic for an exact and for a noisy background. */
#define MIN_EQUAL_COUNT		(WINDOW_AREA / 16)
#define MIN_NOISY_COUNT		(WINDOW_AREA / 5)
/* A flat window may be crossed by one faint edge. */
#define MIN_FLAT_COUNT		(WINDOW_AREA / 2 - 18)

/* For is_mostly_photo(). Measured: at least 14% in photos, and at most 6% in dashboards. */
#define PAIR_OFFSET		16
#define MAX_PAIR_DIFFERENCE	8
#define MIN_PHOTO_PERCENT	10

enum cell_type {
	CELL_FLAT,
	CELL_NEAR_FEATURE,	/* flat within RADIUS of the cell */
	CELL_FEATURE,		/* line art, unless window_analyse() finds a photo */
	CELL_PHOTO,
};

/* Of the luma in a column or a window. The counts are of every second row. */
enum statistic {
	MIN_LUMA,
	MAX_LUMA,
	INNER_MIN_LUMA,		/* within RADIUS of the cell */
	INNER_MAX_LUMA,
	EQUAL_COUNT,		/* pixels that equal a neighbour, minus those that nearly do */
	NOISY_COUNT,		/* pixels that may be a noisy background */
	STATISTIC_COUNT
};

/* The number of columns that are measured at a time. */
#define STRIP_WIDTH	256

typedef uint32_t cell_row __attribute__((vector_size(CELL_SIDE * sizeof(uint32_t)), aligned(4)));

struct classifier {
	int x, y;
	struct flat_colours colours;
	struct window window;
};

struct strip {
	uint8_t columns[STATISTIC_COUNT][STRIP_WIDTH + LANES];
	/* For the window that starts at each column */
	uint8_t min_luma[STRIP_WIDTH], max_luma[STRIP_WIDTH], types[STRIP_WIDTH];
};

static inline bool is_inner(int offset)
{
	return offset >= BORDER - RADIUS && offset < BORDER + CELL_SIDE + RADIUS;
}

/* Measures @count columns from @left. @count is a multiple of LANES. */
static void measure_columns(const struct window *window, int left, int count,
			    struct strip *restrict strip)
{
	for (int x = 0; x < (count & -LANES); x++) {
		uint8_t min[2] = { 0xff, 0xff }, max[2] = { }, equal_count = 0, noisy_count = 0;

#pragma GCC unroll 6
		for (int y = 0; y < WINDOW_SIDE; y += 2) {
			const uint8_t *upper = window->luma_rows[y] + left + x;
			uint8_t lower = (window->luma_rows[y + 1] + left)[x];
			uint8_t step = get_distance(upper[1], lower);

			min[is_inner(y)] = MIN(min[is_inner(y)], (uint8_t)MIN(*upper, lower));
			max[is_inner(y)] = MAX(max[is_inner(y)], (uint8_t)MAX(*upper, lower));
			equal_count += 2 * (step == 0) - (step <= 2);
			noisy_count += is_noisy_background_level(lower);
		}
		strip->columns[MIN_LUMA][x] = MIN(min[0], min[1]);
		strip->columns[MAX_LUMA][x] = MAX(max[0], max[1]);
		strip->columns[INNER_MIN_LUMA][x] = min[1];
		strip->columns[INNER_MAX_LUMA][x] = max[1];
		strip->columns[EQUAL_COUNT][x] = equal_count;
		strip->columns[NOISY_COUNT][x] = noisy_count;
	}
}

static void measure_windows(struct strip *strip, int count)
{
	for (int left = 0; left < (count & -LANES); left++) {
		uint8_t min = 0xff, max = 0, inner_min = 0xff, inner_max = 0, noisy_count = 0;
		bool is_exact, is_noisy, has_feature, is_flat;
		int8_t equal_count = 0;

#pragma GCC unroll 12
		for (int i = 0; i < WINDOW_SIDE; i++) {
			int x = left + i;

			min = MIN(min, strip->columns[MIN_LUMA][x]);
			max = MAX(max, strip->columns[MAX_LUMA][x]);
			equal_count += strip->columns[EQUAL_COUNT][x];
			noisy_count += strip->columns[NOISY_COUNT][x];
			if (is_inner(i)) {
				inner_min = MIN(inner_min, strip->columns[INNER_MIN_LUMA][x]);
				inner_max = MAX(inner_max, strip->columns[INNER_MAX_LUMA][x]);
			}
		}
		has_feature = (uint8_t)(max - min) > TONE_TOLERANCE;
		is_flat = (!has_feature) & ((equal_count >= MIN_FLAT_COUNT) | (min == max));
		is_exact = has_feature & (equal_count >= MIN_EQUAL_COUNT);
		is_noisy = (noisy_count >= MIN_NOISY_COUNT) &
			   ((uint8_t)(max - min) >= get_min_noisy_contrast(max));

		strip->min_luma[left] = min;
		strip->max_luma[left] = max;
		strip->types[left] = select_bits(-is_flat, CELL_FLAT,
						 CELL_PHOTO - (is_exact | is_noisy) -
						 (is_exact & (inner_min == inner_max)));
	}
}

/* @level is the darkest channel of @rgb, or its luma on a panel without colour inks. */
static uint32_t fade_highlight(uint32_t rgb, int level)
{
	int distance = MAX(FADE_END - level, 0) * (255 - FADE_START) / (FADE_END - FADE_START);
	uint32_t faded = 0;

	for (int shift = 0; distance && shift < 24; shift += 8)
		faded |= MIN((~rgb >> shift & 0xff) * distance / (255 - level), 255) << shift;
	return faded ^ RGB_WHITE;
}

/* Returns true if the colour of a pixel is within a few steps of a corner of the RGB cube. */
static bool is_nearly_pure(uint32_t rgb)
{
	uint32_t distance = rgb ^ (rgb >> 7 & 0x010101) * 0xff;

	return !(distance & 0xf0f0f0) && rgb & 0x808080;
}

/* Returns true if the corners at @distance from a cell of the colour @rgb show a gradient. */
static inline bool is_gradient(const struct window *window, int distance, uint32_t rgb)
{
	int first = BORDER - distance, last = BORDER + CELL_SIDE - 1 + distance;
	uint32_t a = window_get_rgb(window, first, first), b = window_get_rgb(window, last, last);

	if (a == rgb && b == rgb)
		return false;
	/* A large step on one side is the edge of another colour with a similar luma. */
	if ((a == rgb || b == rgb) && get_distance_squared(a, b) > INK_TOLERANCE * INK_TOLERANCE)
		return false;
	return window_get_rgb(window, first, last) != rgb ||
	       window_get_rgb(window, last, first) != rgb;
}

/*
 * Returns false if the cell must be dithered. In this and the next functions, @out is the
 * cell's first pixel, in rows of @stride pixels.
 */
static bool draw_flat_cell(const struct window *window, int distance, uint32_t *restrict out,
			   int stride)
{
	const struct fill fill = *get_fill(window->colours, *out);

	if (fill.base == fill.rgb && !fill.dot_count)
		return true;
	if (window_must_keep_tone(window, &fill) || is_gradient(window, distance, fill.rgb))
		return false;

#pragma GCC unroll 4
	for (int y = 0; y < CELL_SIDE; y++) {
		cell_row *row = (cell_row *)(out + y * stride);

		*row ^= (*row == fill.rgb) & (fill.rgb ^ fill.base);
	}
#pragma GCC unroll 4
	for (int i = 0; i < 4; i++) {
		int x = i % 2 * 2, y = i / 2 * 2;

		if (window->dot_ranks[y * CELL_SIDE + x] < fill.dot_count)
			out[y * stride + x] = fill.dot;
	}
	return true;
}

/* Draws each pixel as part of a flat area of its own colour. */
static void draw_own_fills(const struct window *window, uint32_t *out, int stride)
{
	for (int i = 0; i < CELL_AREA; i++) {
		uint32_t *pixel = out + i / CELL_SIDE * stride + i % CELL_SIDE;

		*pixel = window_get_fill_pixel(window, i, *pixel);
	}
}

/* Snaps pixels to an ink that they almost equal, since dithering would add isolated dots. */
static void despeckle_cell(const struct window *window, uint32_t *out, int stride)
{
	const struct flat_colours *colours = window->colours;
	bool is_white = window->min_luma + window->max_luma >= 2 * WHITE_MIN;
	bool has_colour = colours->inks & INKS_COLOUR, has_fade = !(colours->inks & INKS_GRAY16);

	for (int y = 0; y < CELL_SIDE; y++, out += stride) {
		for (int x = 0; x < CELL_SIDE; x++) {
			int level = has_colour ? get_min_channel(out[x]) : get_luma(out[x]);
			uint32_t ink = colours->ink_table.rgb[get_ink_slot(out[x])];

			if (level > FADE_START && has_fade)
				out[x] = is_white ? RGB_WHITE : fade_highlight(out[x], level);
			else if (has_colour &&
				 get_distance_squared(out[x], ink) <= INK_TOLERANCE * INK_TOLERANCE)
				out[x] = ink;
		}
	}
}

static inline bool is_pale_and_smooth(const struct window *window)
{
	return window->max_luma - window->min_luma <= MAX_GENTLE_RANGE &&
	       window->min_luma >= LIGHT_CARD_MIN && !window->is_in_photo;
}

static inline void draw_cell(struct window *window, enum cell_type type, uint32_t *out, int stride)
{
	if (type <= CELL_NEAR_FEATURE &&
	    draw_flat_cell(window, type == CELL_FLAT ? BORDER : RADIUS, out, stride))
		return;
	if (type == CELL_FEATURE && window_analyse(window))
		line_art_draw_cell(window, out, stride);
	else if (is_pale_and_smooth(window) && window_is_gentle_gradient(window))
		draw_own_fills(window, out, stride);
	else if (window->max_luma > FADE_START || is_nearly_pure(*out))
		despeckle_cell(window, out, stride);
}

/* For a cell that extends beyond the left or right edge. @row is its top row in the image. */
static void draw_clipped_cell(struct window *window, enum cell_type type, uint32_t *row)
{
	uint32_t pixels[CELL_AREA];

	for (int i = 0; i < CELL_AREA; i++)
		pixels[i] = window_get_rgb(window, BORDER + i % CELL_SIDE, BORDER + i / CELL_SIDE);
	draw_cell(window, type, pixels, CELL_SIDE);
	for (int i = 0; i < CELL_AREA; i++) {
		int x = window->left + i % CELL_SIDE;

		if (x >= 0 && x < window->width)
			row[i / CELL_SIDE * window->width + x] = pixels[i];
	}
}

/* Draws the cells of a strip. @row is their top row, and @first the left edge of the first. */
static void classify_strip(struct classifier *classifier, int first, int panel_y, uint32_t *row)
{
	struct window *window = &classifier->window;
	int width = window->width, count = MIN(width - first, STRIP_WIDTH);
	struct strip strip;

	measure_columns(window, first - BORDER, roundup(count, LANES) + LANES, &strip);
	measure_windows(&strip, roundup(count, LANES));
	for (int i = 0; i < count; i += CELL_SIDE) {
		int left = first + i;
		bool is_clipped = left < 0 || left + CELL_SIDE > width;

		window->min_luma = strip.min_luma[i];
		window->max_luma = strip.max_luma[i];
		if (strip.types[i] == CELL_PHOTO && window->max_luma <= FADE_START && !is_clipped &&
		    !is_pale_and_smooth(window) && !is_nearly_pure(row[left]))
			continue;
		window->left = left;
		window->dot_ranks = dot_ranks[panel_y >> 2 & 1][(classifier->x + left) >> 2 & 1];
		if (is_clipped)
			draw_clipped_cell(window, strip.types[i], row);
		else
			draw_cell(window, strip.types[i], row + left, width);
	}
}

/*
 * A flat patch of a sky and a card have identical windows, so only the whole image distinguishes
 * them. In a photo, many pairs of nearby pixels differ slightly. In graphics, they are equal or
 * far apart.
 */
static bool is_mostly_photo(struct size size, const uint32_t *pixels)
{
	int pair_count = 0, similar_count = 0;

	for (int y = PAIR_OFFSET; y < size.height; y += PAIR_OFFSET / 2) {
		const uint32_t *row = pixels + y * size.width;
		const uint32_t *other = row - PAIR_OFFSET * size.width;

		for (int x = PAIR_OFFSET; x < size.width; x += PAIR_OFFSET / 2) {
			uint8_t difference = get_distance(get_channel(row[x], 1),
							  get_channel(other[x - PAIR_OFFSET], 1));

			similar_count += difference && difference <= MAX_PAIR_DIFFERENCE;
			pair_count++;
		}
	}
	return similar_count * 100 > pair_count * MIN_PHOTO_PERCENT;
}

struct classifier *classifier_new(struct size size, const uint32_t *pixels, unsigned int inks,
				  int x, int y, bool is_lossy)
{
	struct classifier *classifier = malloc(sizeof(*classifier));

	if (!classifier)
		return NULL;
	*classifier = (struct classifier){ x, y };
	flat_colours_init(&classifier->colours, inks);
	classifier->window.colours = &classifier->colours;
	classifier->window.width = size.width;
	classifier->window.is_in_photo = is_lossy || is_mostly_photo(size, pixels);
	return classifier;
}

void classifier_free(struct classifier *classifier)
{
	free(classifier);
}

/* Cells are aligned to the panel, so a region is rendered as it is in a full frame. */
void classify_band(struct classifier *classifier, const struct planes *planes, int top,
		   uint32_t *out)
{
	struct window *window = &classifier->window;

	for (int y = 0; y < BAND_HEIGHT; y += CELL_SIDE) {
		if (top + y + CELL_SIDE <= 0 || top + y >= planes->size.height)
			continue;
		for (int row = 0; row < WINDOW_SIDE; row++) {
			window->luma_rows[row] = planes_get_luma(planes, top + y - BORDER + row);
			window->rgb_rows[row] = planes_get_rgb(planes, top + y - BORDER + row);
		}
		for (int left = -(classifier->x & (CELL_SIDE - 1)); left < window->width;
		     left += STRIP_WIDTH)
			classify_strip(classifier, left, classifier->y + top + y,
				       out + y * window->width);
	}
}
