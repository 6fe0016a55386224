// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Line art consists of features on a uniform background. The pixels of a feature that are near
 * its edge get one solid ink, and the background beside them gets a halo of a contrasting one. A
 * thin stroke is therefore solid, and a wider one has an outline around its own colour.
 */

#include <stdlib.h>
#include <string.h>

#include "line_art.h"

/* A grey feature below this share of the available contrast is dim, and is drawn dotted. */
#define DIM_PERCENT		34

enum pixel_class {
	CLASS_BACKGROUND,
	CLASS_HALO,
	CLASS_OUTLINE,	/* the outermost pixels of a feature */
	CLASS_EDGE,	/* the others within RADIUS of the background */
	CLASS_INTERIOR,
};

/* Where a pixel's colour comes from. The second of each pair is for a lighter feature. */
enum pixel_source {
	SOURCE_BASE,
	SOURCE_DOT,
	SOURCE_HALO,
	SOURCE_STROKE = SOURCE_HALO + 2,
	SOURCE_OWN_FILL = SOURCE_STROKE + 2,
	SOURCE_GRAY,
};

/* Each array has an element for each pixel of the cell. */
struct features {
	uint8_t luma[CELL_AREA];
	uint8_t class[CELL_AREA];
	uint8_t is_lighter[CELL_AREA];	/* than the background */
	uint8_t peak[CELL_AREA];	/* the highest contrast within RADIUS */
	uint8_t is_flat[CELL_AREA];	/* the adjacent pixels have the same luma */
};

/* Five copies of the cell's columns, shifted so that each neighbour of all pixels is one vector. */
struct neighbours {
	uint8_t luma[SHAPE_SIDE][CELL_SIDE * (CELL_SIDE + 2 * RADIUS)];
};

static inline uint8_t get_neighbour(const struct neighbours *neighbours, int i, int x, int y)
{
	return neighbours->luma[RADIUS + x][(RADIUS + y) * CELL_SIDE + i];
}

/* Sets @min and @max to the extremes within @radius of each pixel. */
static inline void find_extremes(const struct neighbours *neighbours, int radius,
				 uint8_t *restrict min, uint8_t *restrict max)
{
	memset(min, 0xff, CELL_AREA);
	memset(max, 0, CELL_AREA);
#pragma GCC unroll 5
	for (int x = -radius; x <= radius; x++) {
#pragma GCC unroll 5
		for (int y = -radius; y <= radius; y++) {
			for (int i = 0; i < CELL_AREA; i++) {
				min[i] = MIN(min[i], get_neighbour(neighbours, i, x, y));
				max[i] = MAX(max[i], get_neighbour(neighbours, i, x, y));
			}
		}
	}
}

/* The contrasts of five pixels in a line, and the highest one nearby, which is full coverage. */
struct profile {
	uint8_t far_before, before, centre, after, far_after;
	uint8_t peak;
};

/* Returns true at a local maximum of coverage, so that a thin stroke keeps one pixel. */
static inline bool is_ridge(struct profile line)
{
	uint8_t half = line.peak / 2, quarter = half / 2, margin = quarter / 4;
	uint8_t higher = MAX(line.before, line.after), lower = MIN(line.before, line.after);
	/* Constant coverage over two more pixels indicates the edge of a shape, not a stroke. */
	bool is_edge = ((get_distance(line.centre, line.after) < 3) &
			(get_distance(line.centre, line.far_after) < 3)) |
		       ((get_distance(line.centre, line.before) < 3) &
			(get_distance(line.centre, line.far_before) < 3));

	return !is_edge & (line.centre > line.before) & (line.centre >= line.after) &
	       (higher >= subtract_saturated(half + margin, line.centre)) &
	       (subtract_saturated(line.centre, lower) >= quarter);
}

/* Returns true if @centre and @other are one stroke whose total contrast is below 2 * @limit. */
static inline bool is_straddled(uint8_t centre, uint8_t other, uint8_t outer, uint8_t other_outer,
				uint8_t peak, uint8_t limit)
{
	uint8_t half_outer = (outer + other_outer + 1) / 2, half_inner = (centre + other + 1) / 2;

	return (half_outer <= peak / 16) & (half_inner < subtract_saturated(limit, half_outer));
}

/* Returns true for the less covered of two pixels that one thin stroke straddles. */
static inline bool is_redundant(struct profile line, uint8_t limit)
{
	return ((line.before >= line.centre) & is_straddled(line.centre, line.before, line.after,
							    line.far_before, line.peak, limit)) |
	       ((line.after > line.centre) & is_straddled(line.centre, line.after, line.before,
							  line.far_after, line.peak, limit));
}

/*
 * Detects the corner of two straight edges, whose coverage is the product of theirs and would be
 * thresholded to a notch. The arguments are coverages, in units of @peak.
 */
static inline bool is_corner(uint8_t centre, uint8_t a, uint8_t b, uint8_t diagonal, uint8_t peak)
{
	uint16_t product = a * b, expected = centre * peak, tolerance = 4 * peak;

	return (a > peak / 2) & (b > peak / 2) & (subtract_saturated(peak, diagonal) < 4) &
	       ((uint16_t)(product - expected + tolerance) < (uint16_t)(2 * tolerance));
}

static int get_max_contrast(const struct window *window)
{
	return MAX(window->max_luma - window->background, window->background - window->min_luma);
}

/* A thin stroke may cover no pixel fully. One of half contrast probably straddles two pixels. */
static int estimate_stroke_contrast(const struct window *window)
{
	int contrast = get_max_contrast(window);
	bool is_darker = window->background - window->min_luma == contrast;
	int available = is_darker ? window->background : 255 - window->background;

	return 5 * contrast >= 2 * available ? available * 3 / 4 : contrast;
}

static void classify_pixels(const struct window *window, struct features *restrict features)
{
	uint8_t min[CELL_AREA], max[CELL_AREA], inner_min[CELL_AREA], inner_max[CELL_AREA];
	uint8_t background = window->background;
	uint8_t min_contrast = window->is_exact ? MIN_CONTRAST : MIN_NOISY_CONTRAST;
	uint8_t stroke_contrast = estimate_stroke_contrast(window);
	struct neighbours neighbours;

#pragma GCC unroll 40
	for (int i = 0; i < SHAPE_SIDE * 8; i++)
		memcpy(&neighbours.luma[i / 8][i % 8 * CELL_SIDE],
		       &window->luma[BORDER - RADIUS + i % 8][BORDER - RADIUS + i / 8], CELL_SIDE);
	find_extremes(&neighbours, RADIUS, min, max);
	find_extremes(&neighbours, 1, inner_min, inner_max);

	for (int i = 0; i < CELL_AREA; i++) {
		uint8_t darker = subtract_saturated(background, min[i]);
		uint8_t lighter = subtract_saturated(max[i], background);
		uint8_t flip = -(lighter > darker), origin = background ^ flip;
		uint8_t peak = MAX(darker, lighter);
		/* A coverage of exactly 50% resolves to the darker of feature and background. */
		uint8_t half = subtract_saturated(peak, ~flip & 1) / 2;
		uint8_t full = MAX(peak, stroke_contrast);
		uint8_t limit = full / 2 + full / 8 + full / 16;
#define CONTRAST(x, y) subtract_saturated(origin, get_neighbour(&neighbours, i, x, y) ^ flip)
		struct profile row = { CONTRAST(-2, 0), CONTRAST(-1, 0), CONTRAST(0, 0),
				       CONTRAST(1, 0), CONTRAST(2, 0), peak };
		struct profile column = { CONTRAST(0, -2), CONTRAST(0, -1), row.centre,
					  CONTRAST(0, 1), CONTRAST(0, 2), peak };
		bool is_covered = row.centre > half;
		/* The corner's diagonal is towards the more covered sides, or the less covered. */
		uint8_t left = -((row.before > row.after) ^ is_covered);
		uint8_t up = -((column.before > column.after) ^ is_covered);
		uint8_t above = select_bits(left, CONTRAST(-1, -1), CONTRAST(1, -1));
		uint8_t below = select_bits(left, CONTRAST(-1, 1), CONTRAST(1, 1));
		/* For a covered pixel, the corner is that of the background. */
#define COVERAGE(contrast) get_distance(peak & -is_covered, contrast)
		bool is_notch = is_corner(COVERAGE(row.centre),
					  COVERAGE(select_bits(left, row.before, row.after)),
					  COVERAGE(select_bits(up, column.before, column.after)),
					  COVERAGE(select_bits(up, above, below)), peak);
		bool is_set = is_ridge(row) | is_ridge(column) |
			      ((is_covered ^ is_notch) & !is_redundant(row, limit) &
			       !is_redundant(column, limit));
		uint8_t weakest = select_bits(flip, ~min[i], max[i]);
		uint8_t inner_weakest = select_bits(flip, ~inner_min[i], inner_max[i]);
		bool is_deep = is_set & (subtract_saturated(origin, weakest) > half);
		bool is_inner = is_set & (subtract_saturated(origin, inner_weakest) > half);

		features->class[i] = -(peak >= min_contrast) &
				     (CLASS_HALO + is_set + is_inner + is_deep);
		features->luma[i] = get_neighbour(&neighbours, i, 0, 0);
		features->is_lighter[i] = flip & 1;
		features->peak[i] = peak;
		features->is_flat[i] = inner_min[i] == inner_max[i];
	}
}

/* Returns the contrast of a thin line that crosses @window, even if it straddles two rows, or 0. */
static int get_line_contrast(const struct window *window, int peak)
{
	uint16_t sums[LANES] = { };
	int min_sum = 2 * peak;

	for (int y = 0; y < WINDOW_SIDE; y++)
		for (int x = 0; x < LANES; x++)
			sums[x] += get_distance(window->luma[y][x], window->background);
	for (int x = 0; x < WINDOW_SIDE; x++)
		min_sum = MIN(min_sum, sums[x]);
	return min_sum < 2 * peak ? min_sum : 0;
}

/* Returns true if the pixel @i of the cell differs from the background only by a grey. */
static bool is_gray_feature(const struct window *window, int i)
{
	uint32_t rgb = window_get_rgb(window, BORDER + i % CELL_SIDE, BORDER + i / CELL_SIDE);
	uint32_t background = window->fill.rgb;
	int difference[3];

	for (int channel = 0; channel < 3; channel++)
		difference[channel] = get_channel(rgb, channel) - get_channel(background, channel);
	return rgb != background && !get_colour_gain(difference);
}

static void find_dim_pixels(const struct window *window, const struct features *features,
			    uint8_t *restrict is_dim)
{
	int peak = get_max_contrast(window);
	int limit = MAX(window->background, 255 - window->background) * DIM_PERCENT / 100;
	uint8_t min_peak = 0xff;
	int gain;

	for (int i = 0; i < CELL_AREA; i++)
		min_peak = MIN(min_peak, (uint8_t)(features->peak[i] |
						   -(features->class[i] <= CLASS_HALO)));
	if (peak < limit && min_peak < limit)
		peak = MAX(peak, get_line_contrast(window, peak));
	/* A thin stroke has at least half of its contrast, so a weaker one has another tone. */
	if (peak >= limit)
		limit = MIN(peak * 5 / 11, limit);

	for (int i = 0; i < CELL_AREA; i++)
		is_dim[i] = features->peak[i] < (uint8_t)limit;

	/* A colour needs less contrast, and its stroke may be only half covered. */
	gain = min_peak < limit ? window_get_colour_gain(window) : 0;
	limit = MIN_SHAPE_COLOUR_CONTRAST * (window->has_shape ? 256 : 128);
	for (int i = 0; gain && i < CELL_AREA; i++)
		if (is_dim[i] && features->peak[i] * gain >= limit)
			is_dim[i] = is_gray_feature(window, i);
}

static inline uint8_t select_fill_source(const struct window *window,
					 const struct features *features, int i)
{
	uint8_t is_dot = window->dot_ranks[i] < (uint8_t)window->fill.dot_count;
	uint8_t is_other = features->luma[i] != (uint8_t)window->background;

	return select_bits(-((is_other & features->is_flat[i]) | (features->class[i] > CLASS_HALO)),
			   SOURCE_OWN_FILL, SOURCE_BASE + is_dot);
}

/* With grey inks, line art keeps its anti-aliasing. */
static void select_gray_sources(const struct window *window, const struct features *features,
				uint8_t *restrict sources)
{
	uint8_t min_peak = window->colours->inks & INKS_GRAY16 ? MIN_CONTRAST : STRONG_CONTRAST / 2;
	uint8_t has_base_ink = is_ink(&window->colours->ink_table, window->fill.base);

	for (int i = 0; i < CELL_AREA; i++) {
		uint8_t contrast = get_distance(features->luma[i], window->background);
		bool is_edge = (features->class[i] != CLASS_BACKGROUND) & !features->is_flat[i] &
			       (features->peak[i] >= min_peak);
		bool is_halo = has_base_ink & (features->class[i] == CLASS_HALO) &
			       (contrast <= features->peak[i] / 32);
		uint8_t source = select_fill_source(window, features, i);

		source = select_bits(-is_edge, SOURCE_GRAY, source);
		sources[i] = select_bits(-is_halo, SOURCE_BASE, source);
	}
}

static void select_ink_sources(const struct window *window, const struct features *features,
			       uint8_t *restrict sources)
{
	static const uint8_t checkerboard[] = { 1, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 1, 0, 1 };
	uint8_t dim_pixels[CELL_AREA], is_on_dark = window->background < 128;

	find_dim_pixels(window, features, dim_pixels);
	for (int i = 0; i < CELL_AREA; i++) {
		uint8_t class = features->class[i], is_lighter = features->is_lighter[i];
		bool is_dim = dim_pixels[i];
		/* A dim feature has dots only on its outline, in the ink opposite the page's. */
		bool is_fill = (class == CLASS_BACKGROUND) | (class == CLASS_INTERIOR) |
			       (is_dim & ((class == CLASS_EDGE) | (is_lighter != is_on_dark)));
		bool is_halo = (class == CLASS_HALO) | (is_dim & checkerboard[i]);
		uint8_t source = select_bits(-is_halo, SOURCE_HALO, SOURCE_STROKE) + is_lighter;

		sources[i] = select_bits(-is_fill, select_fill_source(window, features, i), source);
	}
}

/* Returns the colour for a source that depends on the pixel. */
static uint32_t compute_pixel(const struct window *window, int i, enum pixel_source source,
			      uint32_t rgb)
{
	int x = BORDER + i % CELL_SIDE, y = BORDER + i / CELL_SIDE, difference[3];
	bool is_lighter = source == SOURCE_STROKE + 1;

	switch (source) {
	case SOURCE_GRAY:
		return window->colours->nearest_gray[window->luma[y][x]];
	case SOURCE_OWN_FILL:
		return window_get_fill_pixel(window, i, rgb);
	default:
		window_sum_differences(window, x - 2, y - 1, 5, 3, difference);
		return select_stroke_ink(window->colours, window->fill.rgb, difference, is_lighter,
					 window->fill.halo[is_lighter]);
	}
}

/* Returns false for a scaled edge, whose colour may equal an ink by coincidence. */
static bool has_own_luma(const struct window *window, int i, uint32_t rgb)
{
	const uint8_t *row = window->luma_rows[BORDER + i / CELL_SIDE] + window->left;

	return abs(get_luma(rgb) - row[i % CELL_SIDE]) <= TONE_TOLERANCE;
}

void line_art_draw_cell(const struct window *window, uint32_t *restrict out, int stride)
{
	const struct fill *fill = &window->fill;
	const uint32_t palette[] = {
		fill->base, fill->dot, fill->halo[0], fill->halo[1], RGB_BLACK, RGB_WHITE,
	};
	unsigned int inks = window->colours->inks, palette_size = SOURCE_OWN_FILL;
	uint8_t sources[CELL_AREA];
	struct features features;

	classify_pixels(window, &features);
	if (inks & (INKS_GRAY | INKS_GRAY16))
		select_gray_sources(window, &features, sources);
	else
		select_ink_sources(window, &features, sources);
	if (inks & INKS_COLOUR && window_get_colour_gain(window))
		palette_size = SOURCE_STROKE;

#pragma GCC unroll 16
	for (int i = 0; i < CELL_AREA; i++) {
		uint32_t *pixel = out + i / CELL_SIDE * stride + i % CELL_SIDE;
		uint32_t rgb = sources[i] < palette_size ? palette[sources[i]] :
			       compute_pixel(window, i, sources[i], *pixel);
		/* One branch for both tests is more predictable than two. */
		bool replaces_ink = is_ink(&window->colours->ink_table, *pixel) & (rgb != *pixel);

		if (!replaces_ink || !has_own_luma(window, i, *pixel))
			*pixel = rgb;
	}
}
