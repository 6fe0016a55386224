// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * An area-averaging scaler in linear light, which preserves the brightness of fine detail and
 * the edges of an enlarged QR code.
 *
 * It accumulates the complement of each value, 1 - value. Rows may therefore arrive in any
 * order or in parts, and pixels that are never added are white. If alpha is kept, it weights
 * each pixel and is accumulated too, and those pixels are transparent. If the rows arrive in
 * order, one row of sums suffices.
 */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "planes.h"
#include "scaler.h"
#include "srgb.h"

/* Sufficient to distinguish the darkest sRGB values. */
#define LINEAR_STEPS	8192

typedef int32_t int32x4 __attribute__((vector_size(16)));

/* Linear red, green and blue, and luma, as one SIMD vector. */
struct sum {
	float __attribute__((vector_size(4 * sizeof(float)))) values;
};

/* The range of source pixels that overlap one output pixel, and the weights of its two ends. */
struct span {
	int first;
	int last;
	float first_weight;
	float last_weight;
};

struct scaler {
	struct size source;
	struct placement placement;
	bool is_unordered;
	uint32_t *pixels;
	uint8_t *alpha;

	struct sum complement[3][256];	/* indexed by channel and sRGB value */
	uint8_t encoded[LINEAR_STEPS + 1];	/* the sRGB value of each linear one */
	struct span *spans;
	uint8_t *row;			/* RGB and then alpha, for a run that is not a whole row */
	uint8_t *line_source;		/* the RGB samples from which @line was scaled */
	bool has_line_source;
	struct sum *line;		/* one source row, scaled horizontally */
	struct sum *sums;		/* one output row, or all if @is_unordered */

	/* The alpha of @line and @sums, or NULL if alpha is not kept. */
	float *line_alpha;
	float *alpha_sums;
};

/* Returns the fraction of the output's @pixel that @source_pixel covers. */
static float get_overlap(const struct axis *axis, int source, int64_t pixel, int64_t source_pixel)
{
	int64_t from = MAX(pixel * source, source_pixel * axis->scaled);
	int64_t to = MIN((pixel + 1) * source, (source_pixel + 1) * axis->scaled);

	return (float)(to - from) / source;
}

static struct span get_span(const struct axis *axis, int source, int64_t pixel)
{
	int first = pixel * source / axis->scaled;
	int last = ((pixel + 1) * source - 1) / axis->scaled;

	return (struct span){ first, last, get_overlap(axis, source, pixel, first),
			      last > first ? get_overlap(axis, source, pixel, last) : 0 };
}

static void init_tables(struct scaler *scaler)
{
	int step = 0;

	for (int value = 0; value < 255; value++) {
		float linear = 1 - byte_to_linear(value), luma = 1 - value / 255.0f;
		int end = ceilf(srgb_to_linear((value + 0.5f) / 255) * LINEAR_STEPS);

		scaler->complement[0][value] = (struct sum){ { linear, 0, 0, luma * LUMINANCE_R } };
		scaler->complement[1][value] = (struct sum){ { 0, linear, 0, luma * LUMINANCE_G } };
		scaler->complement[2][value] = (struct sum){ { 0, 0, linear, luma * LUMINANCE_B } };
		memset(scaler->encoded + step, value, end - step);
		step = end;
	}
	memset(scaler->encoded + step, 255, sizeof(scaler->encoded) - step);
}

struct scaler *scaler_new(struct size source, const struct placement *placement, bool is_unordered,
			  uint32_t *pixels, uint8_t *alpha)
{
	const struct axis *horizontal = &placement->horizontal;
	int sum_count = horizontal->count * (is_unordered ? placement->vertical.count : 1);
	struct scaler *scaler = malloc(sizeof(*scaler));

	if (!scaler)
		return NULL;
	*scaler = (struct scaler){ source, *placement, is_unordered, pixels, alpha };
	scaler->spans = calloc(horizontal->count, sizeof(*scaler->spans));
	scaler->row = calloc(source.width, 4);
	scaler->line_source = malloc(3 * source.width);
	scaler->line = calloc(horizontal->count, sizeof(*scaler->line));
	scaler->sums = calloc(sum_count, sizeof(*scaler->sums));
	if (alpha) {
		scaler->line_alpha = calloc(horizontal->count, sizeof(*scaler->line_alpha));
		scaler->alpha_sums = calloc(sum_count, sizeof(*scaler->alpha_sums));
	}
	if (!scaler->spans || !scaler->line || !scaler->row || !scaler->sums ||
	    !scaler->line_source || (alpha && (!scaler->line_alpha || !scaler->alpha_sums))) {
		scaler_free(scaler);
		return NULL;
	}

	for (int i = 0; i < horizontal->count; i++)
		scaler->spans[i] = get_span(horizontal, source.width, horizontal->first + i);
	init_tables(scaler);
	return scaler;
}

static inline struct sum get_complement(const struct scaler *scaler, const uint8_t *sample,
					int channel_pitch)
{
	return (struct sum){ scaler->complement[0][sample[0]].values +
			     scaler->complement[1][sample[channel_pitch]].values +
			     scaler->complement[2][sample[2 * channel_pitch]].values };
}

/*
 * The fast path for an opaque row that gets narrower, which reads each pixel once: what remains
 * of a span's last pixel starts the next span. Inlined for a constant @channel_pitch.
 */
[[gnu::always_inline]] static inline void shrink_row(struct scaler *scaler, struct run row,
						     int channel_pitch)
{
	const struct axis horizontal = scaler->placement.horizontal;
	const struct span *span = scaler->spans;
	const uint8_t *sample = row.samples + span->first * row.pixel_pitch;
	float inner_weight = (float)horizontal.scaled / scaler->source.width;
	struct sum *line = scaler->line, remainder = get_complement(scaler, sample, channel_pitch);

	remainder.values *= span->first_weight;
	for (int i = 0; i < horizontal.count; i++, span++) {
		const uint8_t *last = row.samples + span->last * row.pixel_pitch;
		struct sum inner = { }, edge = get_complement(scaler, last, channel_pitch);

		while ((sample += row.pixel_pitch) < last)
			inner.values += get_complement(scaler, sample, channel_pitch).values;
		line[i].values = remainder.values + inner.values * inner_weight +
				 edge.values * span->last_weight;
		remainder.values = edge.values * (inner_weight - span->last_weight);
	}
	for (int i = 0; scaler->alpha && i < horizontal.count; i++)
		scaler->line_alpha[i] = 1;
}

static void scale_row(struct scaler *scaler, struct run row)
{
	const struct axis *horizontal = &scaler->placement.horizontal;
	float inner_weight = (float)horizontal->scaled / scaler->source.width;

	for (int i = 0; i < horizontal->count; i++) {
		const struct span *span = &scaler->spans[i];
		struct sum sum = { };
		float total = 0;

		for (int x = span->first; x <= span->last; x++) {
			float weight = x == span->first ? span->first_weight :
				       x == span->last ? span->last_weight : inner_weight;

			if (row.alpha)
				weight *= row.alpha[x] * (1 / 255.0f);
			sum.values += get_complement(scaler, row.samples + x * row.pixel_pitch,
						     row.channel_pitch).values * weight;
			total += weight;
		}
		scaler->line[i] = sum;
		if (scaler->alpha)
			scaler->line_alpha[i] = total;
	}
}

/* Returns the index in the sums of the output row @y, which counts the cropped rows too. */
static int get_sum_index(const struct scaler *scaler, int y)
{
	const struct placement *placement = &scaler->placement;

	if (!scaler->is_unordered)
		return 0;
	return (y - placement->vertical.first) * placement->horizontal.count;
}

static void accumulate_line(struct scaler *scaler, int y, float weight)
{
	int count = scaler->placement.horizontal.count, start = get_sum_index(scaler, y);
	struct sum *sums = scaler->sums + start;
	const struct sum *line = scaler->line;

	for (int i = 0; i < count; i++)
		sums[i].values += line[i].values * weight;
	for (int i = 0; scaler->alpha && i < count; i++)
		scaler->alpha_sums[start + i] += scaler->line_alpha[i] * weight;
}

/* Rounding errors may take @sum slightly above 1. */
static uint32_t encode_sum(const struct scaler *scaler, struct sum sum)
{
	const struct sum steps = { { LINEAR_STEPS, LINEAR_STEPS, LINEAR_STEPS, 255 } };
	int32x4 level = __builtin_convertvector(steps.values + 0.5f - sum.values * steps.values,
						int32x4);

	level &= level > 0;
	return (uint32_t)level[3] << LUMA_SHIFT | scaler->encoded[level[0]] << 16 |
	       scaler->encoded[level[1]] << 8 | scaler->encoded[level[2]];
}

/* Writes the output row @y, and clears its sums. */
static void emit_row(struct scaler *scaler, int y)
{
	const struct axis horizontal = scaler->placement.horizontal,
			  vertical = scaler->placement.vertical;
	int start = scaler->placement.origin + (y - vertical.first) * vertical.step;
	struct sum *sums = scaler->sums + get_sum_index(scaler, y);
	uint32_t *pixels = scaler->pixels;

	for (int i = 0, index = start; scaler->alpha && i < horizontal.count;
	     i++, index += horizontal.step) {
		float *alpha = &scaler->alpha_sums[get_sum_index(scaler, y) + i];

		scaler->alpha[index] = MIN(*alpha, 1) * 255 + 0.5f;
		sums[i].values *= scaler->alpha[index] ? 1 / *alpha : 0;
		*alpha = 0;
	}
	for (int i = 0, index = start; i < horizontal.count; i++, index += horizontal.step) {
		pixels[index] = encode_sum(scaler, sums[i]);
		sums[i] = (struct sum){ };
	}
}

/* Returns a whole row, which is white or transparent outside @run. */
static struct run pad_run(struct scaler *scaler, const struct run *run)
{
	int width = scaler->source.width;
	uint8_t *rgb = scaler->row, *alpha = rgb + 3 * width;

	memset(rgb, 0xff, 3 * width);
	memset(alpha, 0, width);
	for (int i = 0, x = run->x; i < run->count; i++, x += run->step) {
		for (int channel = 0; channel < 3; channel++)
			rgb[3 * x + channel] = get_channel(run_get_rgb(run, i), channel);
		alpha[x] = run->alpha ? run->alpha[i] : 255;
	}
	return (struct run){ 0, run->y, 1, width, rgb, 3, 1, scaler->alpha ? alpha : NULL };
}

/* Returns true if @row equals the previous one, as many do in graphics. Otherwise records it. */
static bool is_repeated_row(struct scaler *scaler, struct run row)
{
	bool is_rgb = !row.alpha && row.pixel_pitch == 3 && row.channel_pitch == 1;
	size_t size = 3 * row.count;

	if (is_rgb && scaler->has_line_source && !memcmp(scaler->line_source, row.samples, size))
		return true;
	if (is_rgb)
		memcpy(scaler->line_source, row.samples, size);
	scaler->has_line_source = is_rgb;
	return false;
}

static void update_line(struct scaler *scaler, struct run row)
{
	if (is_repeated_row(scaler, row))
		return;
	if (row.alpha || scaler->placement.horizontal.scaled >= row.count)
		scale_row(scaler, row);
	else if (row.channel_pitch)
		shrink_row(scaler, row, 1);
	else
		shrink_row(scaler, row, 0);
}

void scaler_add_run(struct scaler *scaler, const struct run *run)
{
	const struct axis *vertical = &scaler->placement.vertical;
	struct run row = run->count < scaler->source.width ? pad_run(scaler, run) : *run;
	int64_t top = (int64_t)row.y * vertical->scaled, bottom = top + vertical->scaled;
	int height = scaler->source.height;
	int end = MIN(howmany(bottom, height), vertical->first + vertical->count);

	update_line(scaler, row);
	for (int y = MAX(top / height, vertical->first); y < end; y++) {
		accumulate_line(scaler, y, get_overlap(vertical, height, y, row.y));
		if (!scaler->is_unordered && (int64_t)(y + 1) * height <= bottom)
			emit_row(scaler, y);
	}
}

void scaler_finish(struct scaler *scaler)
{
	const struct axis *vertical = &scaler->placement.vertical;

	for (int i = 0; scaler->is_unordered && i < vertical->count; i++)
		emit_row(scaler, vertical->first + i);
}

void scaler_free(struct scaler *scaler)
{
	if (!scaler)
		return;
	free(scaler->spans);
	free(scaler->line_source);
	free(scaler->line);
	free(scaler->row);
	free(scaler->sums);
	free(scaler->line_alpha);
	free(scaler->alpha_sums);
	free(scaler);
}
