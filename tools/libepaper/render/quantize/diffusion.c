// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Error diffusion with the kernels of Sierra and of Atkinson. "Sierra Lite" passes half of the
 * error ahead, and a quarter each below and below behind. It is as accurate as Floyd-Steinberg.
 *
 * With colour inks, the error is a vector of ink coverages, and minimising it preserves the mix.
 * It is stored as its inner product with each ink, so the best ink is the highest lane. The
 * metric also has luminance and chroma terms, which let a similar ink substitute over a few
 * pixels and so make the grain finer. Without colour inks, lane 0 is the error of the level.
 *
 * Atkinson's kernel drops a quarter of the error, so shares below 1/8 vanish. In linear light,
 * that would make everything below sRGB 99 black, so it mixes encoded values instead.
 */

#include <stddef.h>
#include <stdlib.h>

#include "dither.h"
#include "palette.h"

/*
 * The weights of luminance and chroma errors, relative to 1 for an error in ink coverage. The
 * latter is divided by the colour inks' mean squared chroma, so that it suits dull inks too.
 */
#define LUMINANCE_WEIGHT	8.0f
#define CHROMA_WEIGHT		6.0f
#define MIN_MEAN_CHROMA		0.1f

/* The largest inner product in fixed point, which leaves room for the accumulated errors. */
#define MAX_PRODUCT	6144

/* Without SIMD, the compiler emits scalar code. malloc() may align to only 8 bytes. */
typedef int16_t lanes __attribute__((vector_size(MIX_INKS * sizeof(int16_t)), aligned(8)));
typedef int32_t lane_pairs __attribute__((vector_size(sizeof(lanes))));

#define SHUFFLE(vector, ...)	__builtin_shufflevector(vector, vector, __VA_ARGS__)

struct node {
	lanes gain;		/* the mix's product with each ink, minus half the ink's norm */
	lanes max_gain;		/* INT16_MIN for an ink that is not in the mix, else INT16_MAX */
};

struct diffusion {
	struct ditherer base;
	struct palette palette;
	/* A quarter of the gains of each pure ink; see struct node. */
	lanes quarter_gain[MIX_INKS];
	bool is_computed[GRID_NODES];
	struct node nodes[GRID_NODES];
	/* For the next row, with one element of padding on each side, then for the row after it. */
	lanes errors[];
};

static float get_chroma_product(const float a[3], const float b[3])
{
	float sum = 0;

	for (int i = 0; i < 3; i++)
		sum += (a[i] - get_luminance(a)) * (b[i] - get_luminance(b));
	return sum;
}

static void compute_gains(struct diffusion *diffusion)
{
	const float (*colour)[3] = diffusion->palette.colour;
	float product[MIX_INKS][MIX_INKS], mean_chroma = 0, max_norm = 0;
	int count = diffusion->palette.count;

	/* Black and white have no chroma. */
	for (int a = 0; a < count; a++)
		mean_chroma += get_chroma_product(colour[a], colour[a]) / (count - 2);
	for (int a = 0; a < count; a++) {
		for (int b = 0; b < count; b++)
			product[a][b] = (a == b) +
					LUMINANCE_WEIGHT * get_luminance(colour[a]) *
						get_luminance(colour[b]) +
					CHROMA_WEIGHT * get_chroma_product(colour[a], colour[b]) /
						MAX(mean_chroma, MIN_MEAN_CHROMA);
		max_norm = MAX(max_norm, product[a][a]);
	}
	for (int a = 0; a < count; a++)
		for (int b = 0; b < count; b++)
			diffusion->quarter_gain[a][b] = (product[a][b] - product[b][b] / 2) *
							MAX_PRODUCT / max_norm / 4;
}

/* Applies the sRGB curve to the total share of the inks other than black. */
static void encode_shares(const struct palette *palette, uint16_t shares[MIX_INKS])
{
	int black = palette->position[INK_BLACK], remainder = 1 << SHARE_BITS;
	float light = 1 - ldexpf(shares[black], -SHARE_BITS);
	float factor = light ? linear_to_srgb(light) / light : 0;

	shares[black] = 0;
	for (int i = 0; i < palette->count; i++) {
		shares[i] = MIN(shares[i] * factor, remainder);
		remainder -= shares[i];
	}
	shares[black] = light < 1 ? remainder : 0;
}

[[gnu::cold]] static void compute_node(struct diffusion *diffusion, int index)
{
	struct node *node = &diffusion->nodes[index];
	uint16_t shares[MIX_INKS];

	palette_compute_node(&diffusion->palette, index, shares);
	if (diffusion->base.settings.method == METHOD_ATKINSON)
		encode_shares(&diffusion->palette, shares);
	for (int lane = 0; lane < MIX_INKS; lane++) {
		int sum = 1 << (SHARE_BITS - 1);

		for (int i = 0; i < MIX_INKS; i++)
			sum += 4 * diffusion->quarter_gain[i][lane] * shares[i];
		node->gain[lane] = sum >> SHARE_BITS;
		node->max_gain[lane] = shares[lane] ? INT16_MAX : INT16_MIN;
	}
	diffusion->is_computed[index] = true;
}

/*
 * Selects one of the four nodes of a tetrahedral interpolation, each with the probability of its
 * weight, which is a quarter of the work for the same average. A grey selects only grey nodes.
 */
static inline const struct node *select_node(struct diffusion *diffusion, uint32_t rgb, int rank)
{
	const uint16_t *position = diffusion->palette.grid_position;
	int offset = rank >> (PATTERN_BITS - POSITION_BITS);
	int index = get_node_index((position[rgb >> 16] + offset) >> POSITION_BITS,
				   (position[rgb >> 8 & 0xff] + offset) >> POSITION_BITS,
				   (position[rgb & 0xff] + offset) >> POSITION_BITS);

	if (!diffusion->is_computed[index])
		compute_node(diffusion, index);
	return &diffusion->nodes[index];
}

static inline lanes get_lane_minima(lanes a, lanes b)
{
	for (int i = 0; i < MIX_INKS; i++)
		a[i] = MIN(a[i], b[i]);
	return a;
}

static inline lanes get_lane_maxima(lanes a, lanes b)
{
	for (int i = 0; i < MIX_INKS; i++)
		a[i] = MAX(a[i], b[i]);
	return a;
}

/* The three lowest bits of each lane are replaced with its index. */
static inline int find_highest_lane(lanes values)
{
	values = (values & -MIX_INKS) | (lanes){ 0, 1, 2, 3, 4, 5, 6, 7 };
	values = get_lane_maxima(values, (lanes)SHUFFLE((lane_pairs)values, 2, 3, 0, 1));
	values = get_lane_maxima(values, (lanes)SHUFFLE((lane_pairs)values, 1, 0, 3, 2));
	return MAX(values[0], values[1]) & (MIX_INKS - 1);
}

/* The error of a pixel is @sum - 4 * @ink_quarter. Only the latter waits for the selection. */
struct error {
	lanes sum;
	lanes ink_quarter;
};

[[gnu::always_inline]] static inline int quantize_colour_pixel(struct diffusion *diffusion,
							       uint32_t rgb, int rank,
							       struct error *error)
{
	const struct node *node = select_node(diffusion, rgb, rank);
	int index;

	error->sum += node->gain;
	index = find_highest_lane(get_lane_minima(error->sum, node->max_gain));
	error->ink_quarter = diffusion->quarter_gain[index];
	return diffusion->palette.ink[index];
}

static inline int quantize_gray_pixel(const struct diffusion *diffusion, uint32_t rgb,
				      struct error *error)
{
	const int one = 1 << LEVEL_BITS;
	int level = palette_get_level(&diffusion->palette, rgb), share = level & (one - 1);
	bool is_lighter = share && share + error->sum[0] > one / 2;

	error->sum += (lanes){ share };
	error->ink_quarter = (lanes){ is_lighter * one / 4 };
	return diffusion->palette.ink[(level >> LEVEL_BITS) + is_lighter];
}

/* The progress along one row, with the errors that are not yet stored. */
struct scan {
	const uint32_t *rgb;
	uint8_t *inks;
	const uint16_t *ranks;
	lanes ahead, two_ahead, below_behind, below;
};

static struct scan start_scan(int y, const uint32_t *rgb, uint8_t *inks)
{
	return (struct scan){ rgb, inks, pattern_get_row(&bayer_pattern, y) };
}

/* Inlined for constant flags. A pixel that equals an ink forwards its error as it is. */
[[gnu::always_inline]] static inline void diffuse_pixel(struct diffusion *diffusion,
							struct scan *scan, ptrdiff_t x, int step,
							bool has_colour, bool is_atkinson)
{
	const struct ink_table *table = &diffusion->base.ink_table;
	lanes *errors = diffusion->errors + 1, part;
	struct error error = { errors[x] + scan->ahead };
	uint32_t rgb = scan->rgb[x];

	if (is_ink(table, rgb))
		scan->inks[x] = table->ink[get_ink_slot(rgb)];
	else if (has_colour)
		scan->inks[x] = quantize_colour_pixel(diffusion, rgb,
						      scan->ranks[x & (PATTERN_SIDE - 1)], &error);
	else
		scan->inks[x] = quantize_gray_pixel(diffusion, rgb, &error);

	if (is_atkinson) {
		lanes *two_below = &errors[diffusion->base.settings.width + 1 + x];

		part = (error.sum - 4 * error.ink_quarter + 4) >> 3;
		scan->ahead = scan->two_ahead + part;
		scan->two_ahead = part;
		errors[x - step] = scan->below_behind + part;
		scan->below_behind = scan->below + part + *two_below;
		scan->below = part;
		*two_below = part;
	} else {
		/* The half includes the rounding errors, so that nothing is lost. */
		part = (error.sum + 2) >> 2;
		scan->ahead = error.sum - 2 * part - 2 * error.ink_quarter;
		part -= error.ink_quarter;
		errors[x - step] = scan->below_behind + part;
		scan->below_behind = part;
	}
}

/* Sierra's kernel reverses its direction after each row, or after each pair of rows. */
static int get_step(const struct ditherer *ditherer, int y)
{
	const struct dither_settings *settings = &ditherer->settings;
	int period = ditherer->dither_row_pair ? 2 : 1;

	return settings->method == METHOD_SIERRA && (settings->y + y) & period ? -1 : 1;
}

static void dither_row(struct ditherer *ditherer, int y, const uint32_t *rgb, uint8_t *inks)
{
	const struct dither_settings settings = ditherer->settings;
	struct diffusion *diffusion = (struct diffusion *)ditherer;
	int step = get_step(ditherer, y), last = step > 0 ? settings.width - 1 : 0;
	struct scan scan = start_scan(y, rgb, inks);

	for (ptrdiff_t x = settings.width - 1 - last; x != last + step; x += step)
		diffuse_pixel(diffusion, &scan, x, step, settings.inks & INKS_COLOUR,
			      settings.method == METHOD_ATKINSON);
	diffusion->errors[1 + last] = scan.below_behind;
}

/*
 * Sierra's kernel, with colour inks. Each pixel waits for the previous one, so a CPU that
 * executes out of order is nearly twice as fast with a second row that follows one pixel behind.
 */
static void dither_row_pair(struct ditherer *ditherer, int y, const uint32_t *rgb, uint8_t *inks)
{
	struct diffusion *diffusion = (struct diffusion *)ditherer;
	int width = ditherer->settings.width, step = get_step(ditherer, y);
	struct scan upper = start_scan(y, rgb, inks);
	struct scan lower = start_scan(y + 1, rgb + width, inks + width);
	ptrdiff_t last = step > 0 ? width - 1 : 0, x = width - 1 - last;

	diffuse_pixel(diffusion, &upper, x, step, true, false);
	for (; x != last; x += step) {
		diffuse_pixel(diffusion, &upper, x + step, step, true, false);
		diffuse_pixel(diffusion, &lower, x, step, true, false);
	}
	diffusion->errors[1 + last] = upper.below_behind;
	diffuse_pixel(diffusion, &lower, last, step, true, false);
	diffusion->errors[1 + last] = lower.below_behind;
}

struct ditherer *diffusion_new(const struct dither_settings *settings)
{
	struct diffusion *diffusion = calloc(1, sizeof(*diffusion) +
						2 * (settings->width + 1) * sizeof(lanes));
	bool has_colour = settings->inks & INKS_COLOUR;
	bool is_encoded = settings->method == METHOD_ATKINSON && !has_colour;

	if (!diffusion)
		return NULL;
	diffusion->base.dither_row = dither_row;
	if (has_colour && settings->method == METHOD_SIERRA)
		diffusion->base.dither_row_pair = dither_row_pair;
	palette_init(&diffusion->palette, settings->inks,
		     is_encoded ? NULL : settings->real_colours);
	if (has_colour)
		compute_gains(diffusion);
	return &diffusion->base;
}
