// SPDX-License-Identifier: LGPL-2.1-or-later
/* Distinguishes graphics, which have features on a uniform background, from photos. */

#include <stdlib.h>
#include <string.h>

#include "window.h"

#define MIN_EXACT_AREA	(WINDOW_AREA / 4)
#define MIN_NOISY_AREA	(WINDOW_AREA / 3)
/* The noise that scanners or JPEG add to a background. */
#define NOISE_TOLERANCE	8
#define MIN_STROKE_AREA	2
/* A flat shape has more equal pixels than one line of a gradient. */
#define MIN_SHAPE_AREA	(WINDOW_SIDE + 1)
/* The smallest shape, without its anti-aliasing. */
#define MIN_CORE_AREA	((SHAPE_SIDE - 2) * (SHAPE_SIDE - 2))
/* Below this luma contrast, a strong colour is measured by its channels instead. */
#define MAX_ISOLUMINANT_CONTRAST	48

/* Adds up one byte for each column of the window. */
static inline int sum_columns(const uint32_t counts[LANES / 4])
{
	return (counts[0] + counts[1] + counts[2]) * 0x01010101 >> 24;
}

/* Counts the pixels of @window whose luma is within @tolerance of @level. */
static inline int count_tone(const struct window *window, uint8_t level, uint8_t tolerance)
{
	uint8_t low = subtract_saturated(level, tolerance);
	uint8_t span = MIN(level + tolerance, 255) - low;
	uint32_t counts[LANES / 4];

	for (int x = 0; x < LANES; x++) {
		uint8_t count = 0;

#pragma GCC unroll 12
		for (int y = 0; y < WINDOW_SIDE; y++)
			count += tolerance ? (uint8_t)(window->luma[y][x] - low) <= span :
					     window->luma[y][x] == level;
		((uint8_t *)counts)[x] = count;
	}
	return sum_columns(counts);
}

static int find_most_frequent_sample(const struct window *window)
{
	uint8_t histogram[256] = { };
	int best = 0;	/* the count, and the level in the low byte */

#pragma GCC unroll 36
	for (int i = 0; i < WINDOW_AREA / 4; i++) {
		uint8_t luma = window->luma[i / 6 * 2][i % 6 * 2 + i / 6 % 2];
		int candidate = ++histogram[luma] << 8 | luma;

		best = MAX(best, candidate);
	}
	return best & 0xff;
}

/* The background is usually the lightest or the darkest tone, which avoids a histogram. */
static int find_most_frequent_level(const struct window *window, int *count)
{
	int min_count = count_tone(window, window->min_luma, 0);
	int max_count = count_tone(window, window->max_luma, 0);
	int level = min_count > max_count ? window->min_luma : window->max_luma;
	int sample, sample_count;

	*count = MAX(min_count, max_count);
	if (*count >= WINDOW_AREA * 2 / 5)
		return level;
	sample = find_most_frequent_sample(window);
	sample_count = count_tone(window, sample, 0);
	if (sample_count <= *count)
		return level;
	*count = sample_count;
	return sample;
}

/* Returns the colour of the first pixel with the luma @level, of which there must be one. */
static uint32_t find_colour(const struct window *window, int level)
{
	for (int y = 0;; y++) {
		const uint8_t *found = memchr(window->luma[y], level, WINDOW_SIDE);

		if (found)
			return window_get_rgb(window, found - window->luma[y], y);
	}
}

static void set_background(struct window *window, int level)
{
	window->background = level;
	window->fill = *get_fill(window->colours, find_colour(window, level));
}

/* Counts the pixels that are far lighter or darker than both sides, as in text but not at edges. */
static int count_stroke_pixels(const struct window *window)
{
	uint8_t flip = window->min_luma + window->max_luma < 2 * window->background ? 0 : 0xff;
	const uint8_t *luma = (const uint8_t *)window->luma;
	uint32_t counts[LANES / 4] = { };

#pragma GCC unroll 8
	for (int y = RADIUS; y < WINDOW_SIDE - RADIUS; y++) {
		for (int x = 0; x < LANES; x++) {
			const uint8_t *pixel = luma + y * LANES + RADIUS + x;
			uint8_t left = pixel[-RADIUS] ^ flip, up = pixel[-RADIUS * LANES] ^ flip;
			uint8_t right = pixel[RADIUS] ^ flip, down = pixel[RADIUS * LANES] ^ flip;
			uint8_t sides = MAX((uint8_t)MIN(left, right), (uint8_t)MIN(up, down));

			((uint8_t *)counts)[x] += subtract_saturated(sides, *pixel ^ flip) >=
						  MIN_NOISY_CONTRAST;
		}
	}
	counts[2] = 0;
	return sum_columns(counts);
}

static bool find_background(struct window *window)
{
	int count, level = find_most_frequent_level(window, &count);
	int range = window->max_luma - window->min_luma;

	/* The levels next to an exact tone are rare. */
	window->is_exact = count >= MIN_EXACT_AREA &&
			   (count_tone(window, level, range < 24 ? 1 : 2) - count) * 6 <= count;
	if (!window->is_exact && (!is_noisy_background_level(level) ||
				  range < get_min_noisy_contrast(level) ||
				  count_tone(window, level, NOISE_TOLERANCE) < MIN_NOISY_AREA))
		return false;
	set_background(window, level);
	if (window->is_exact)
		return true;
	return get_chroma(window->fill.rgb) < MAX_PAGE_CHROMA &&
	       (level >= WHITE_MIN || count_stroke_pixels(window) >= MIN_STROKE_AREA);
}

/* Returns the luma at the centre of a square that contains no background, or -1. */
static int find_shape(const struct window *window)
{
	uint8_t tolerance = MAX((window->max_luma - window->min_luma) / 6, TONE_TOLERANCE);
	uint8_t low = subtract_saturated(window->background, tolerance);
	uint8_t span = MIN(window->background + tolerance, 255) - low;
	/* Each element has a bit for each row. A set bit in @squares is a top left corner. */
	uint16_t columns[LANES], squares[LANES / 2], any = 0;

	for (int x = 0; x < LANES; x++) {
		uint8_t upper = 0, lower = 0;

#pragma GCC unroll 6
		for (int y = 0; y < WINDOW_SIDE / 2; y++) {
			upper |= ((uint8_t)(window->luma[y][x] - low) <= span) ? 1 << y : 0;
			lower |= ((uint8_t)(window->luma[y + 6][x] - low) <= span) ? 1 << y : 0;
		}
		columns[x] = (upper | lower << 6) ^ 0xfff;
	}
	for (int x = 0; x < LANES / 2; x++) {
		uint16_t rows = columns[x] & columns[x + 1] & columns[x + 2] & columns[x + 3] &
				columns[x + 4];

		squares[x] = rows & (rows >> 1) & (rows >> 2) & (rows >> 3) & (rows >> 4);
		any |= squares[x];
	}
	for (int x = 0; any; x++)
		if (squares[x])
			return window->luma[__builtin_ctz(squares[x]) + RADIUS][x + RADIUS];
	return -1;
}

/* Returns the largest channel difference from black or from white, whichever is less. */
static int get_page_distance(uint32_t rgb)
{
	return 255 - MAX(get_min_channel(rgb), get_min_channel(rgb ^ RGB_WHITE));
}

static int get_farthest_level(const struct window *window)
{
	return 2 * window->background < window->min_luma + window->max_luma ? window->max_luma :
									      window->min_luma;
}

/* Either of two similar areas may be the larger in a window, but all cells must agree. */
static void prefer_page_as_background(struct window *window)
{
	int other = get_farthest_level(window);

	if (window->max_luma - window->min_luma < STRONG_CONTRAST &&
	    count_tone(window, other, 0) >= 2 * MIN_SHAPE_AREA &&
	    get_page_distance(find_colour(window, other)) < get_page_distance(window->fill.rgb))
		set_background(window, other);
}

/* Returns false if the feature is a photo: wider than a stroke, and not of one tone. */
static bool check_shape(struct window *window)
{
	int level = find_shape(window);

	window->has_shape = level >= 0;
	if (!window->has_shape)
		return true;
	if (window->is_exact)
		return count_tone(window, level, 0) >= MIN_SHAPE_AREA ||
		       count_tone(window, get_farthest_level(window), 0) >= MIN_CORE_AREA;
	return window->background >= LIGHT_PAGE_MIN &&
	       count_tone(window, level, TONE_TOLERANCE) >= 2 * MIN_SHAPE_AREA;
}

int get_colour_gain(const int difference[3])
{
	int low = MIN(MIN(difference[0], difference[1]), difference[2]);
	int high = MAX(MAX(difference[0], difference[1]), difference[2]);
	int luma = abs(difference[0] * 54 + difference[1] * 183 + difference[2] * 19) >> 8;
	int largest = MAX(high, -low);

	/* The hue does not depend on the coverage, so all parts of a stroke agree on it. */
	return (high - low) * 4 > largest ? largest * 256 / MAX(luma, 1) : 0;
}

int window_get_colour_gain(const struct window *window)
{
	int sum[3];

	window_sum_differences(window, BORDER - RADIUS, BORDER - RADIUS, 8, 8, sum);
	return get_colour_gain(sum);
}

/* Replaces the luma with the distance in colour from the background, if that is much clearer. */
static void use_colour_contrast(struct window *window)
{
	int range = window->max_luma - window->min_luma, max_distance = 0;
	uint32_t background = window->fill.rgb;
	/* If a coloured letter fills most of the window, the feature is the page around it. */
	bool is_page = get_chroma(background) < MAX_CARD_CHROMA;
	uint8_t flip = (window->background < 128) == is_page ? 0 : 0xff;

	if (range >= MAX_ISOLUMINANT_CONTRAST || window->colours->inks & INKS_GRAY16 ||
	    range * window_get_colour_gain(window) < MIN_SHAPE_COLOUR_CONTRAST * 256)
		return;
	for (int y = 0; y < WINDOW_SIDE; y++) {
		for (int x = 0; x < WINDOW_SIDE; x++) {
			uint32_t rgb = window_get_rgb(window, x, y);
			uint8_t distance = 0;

			for (int i = 0; rgb != background && i < 3; i++)
				distance = MAX(distance, get_distance(get_channel(rgb, i),
								      get_channel(background, i)));
			window->luma[y][x] = distance ^ flip;
			max_distance = MAX(max_distance, distance);
		}
	}
	window->background = flip;
	window->min_luma = flip ? 0xff - max_distance : 0;
	window->max_luma = flip ? 0xff : max_distance;
}

static inline void load_luma(struct window *window)
{
#pragma GCC unroll 12
	for (int y = 0; y < WINDOW_SIDE; y++)
		memcpy(window->luma[y], window->luma_rows[y] + window->left - BORDER, LANES);
}

/* Returns true if the luma both rises and falls between pixels that are @offset bytes apart. */
static inline bool is_noisy_along(const struct window *window, int offset)
{
	const uint8_t *luma = (const uint8_t *)window->luma;
	uint32_t rises[LANES / 4] = { }, falls[LANES / 4] = { };

	for (int y = 0; y < WINDOW_SIDE - 1; y++) {
		for (int x = 0; x < LANES; x++) {
			((uint8_t *)rises)[x] |= luma[y * LANES + x + offset] > luma[y * LANES + x];
			((uint8_t *)falls)[x] |= luma[y * LANES + x + offset] < luma[y * LANES + x];
		}
	}
	return (rises[0] | rises[1]) && (falls[0] | falls[1]);
}

bool window_is_gentle_gradient(struct window *window)
{
	int count = 0;

	if (get_chroma(window_get_rgb(window, BORDER, BORDER)) >= MAX_PAGE_CHROMA)
		return false;
	load_luma(window);
	if (is_noisy_along(window, 1) || is_noisy_along(window, LANES))
		return false;
	for (int level = window->min_luma; level <= window->max_luma; level++)
		count = MAX(count, count_tone(window, level, 0));
	return count >= WINDOW_AREA / 2;
}

bool window_analyse(struct window *window)
{
	load_luma(window);
	if (!find_background(window))
		return false;
	prefer_page_as_background(window);
	if (!check_shape(window))
		return false;
	if (window_must_keep_tone(window, &window->fill) &&
	    count_stroke_pixels(window) < MIN_STROKE_AREA) {
		window->fill.base = window->fill.rgb;
		window->fill.dot_count = 0;
	}
	if (window->is_exact)
		use_colour_contrast(window);
	return true;
}
