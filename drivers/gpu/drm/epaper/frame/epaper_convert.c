// SPDX-License-Identifier: GPL-2.0-only
/*
 * Converts a source to a frame, one frame row at a time. The format's reader applies the mirroring
 * and rotation, and yields each pixel's luma and whether it is a colour. The luma is quantized 8
 * pixels at a time, and only colours are then converted individually. R1 and R4 already consist of
 * inks, so they are only copied, as is a row of RGB332 that a client has dithered.
 *
 * This file also builds on the host.
 */

#include "epaper_convert_internal.h"

/* Each buffer in the scratch memory has a multiple of this many pixels, to keep all aligned. */
#define SCRATCH_ALIGN	64

/* In &epaper_converter.rgb332_values */
#define NOT_AN_INK	0x80

/* Returns the size of the scratch memory for a frame of @width pixels per row. */
size_t epaper_convert_get_scratch_size(unsigned int width)
{
	/* A column has 4 bytes in the row, and 8 of luma and 1 of colour bits in each line. */
	return round_up(width, SCRATCH_ALIGN) / 8 * (4 + NUM_CACHED_LINES * (8 + 1));
}

static struct epaper_frame epaper_create_row(const struct epaper_frame *frame, void *scratch)
{
	struct epaper_frame row;

	epaper_frame_init(&row, round_up(frame->width, SCRATCH_ALIGN), 1, frame->inks);
	row.data = scratch;

	return row;
}

/* Maps @rect from buffer coordinates to frame coordinates. */
static struct drm_rect epaper_map_rect(const struct epaper_frame *frame,
				       const struct epaper_source *src, struct drm_rect rect)
{
	int width = src->rotation % 2 ? frame->height : frame->width;
	int height = src->rotation % 2 ? frame->width : frame->height;
	unsigned int i;

	rect = (struct drm_rect){
		rect.x1 - src->x, rect.y1 - src->y, rect.x2 - src->x, rect.y2 - src->y
	};
	if (src->mirror)
		rect = (struct drm_rect){ width - rect.x2, rect.y1, width - rect.x1, rect.y2 };

	/* Each 90-degree step maps the right edge to the top edge. */
	for (i = 0; i < src->rotation; i++) {
		rect = (struct drm_rect){ rect.y1, width - rect.x2, rect.y2, width - rect.x1 };
		swap(width, height);
	}

	return rect;
}

/* Sets up the inverse of epaper_map_rect(), from which side of the source each axis starts at. */
static void epaper_init_scan(struct epaper_converter *conv)
{
	const struct epaper_source *src = conv->src;
	bool transposed = src->rotation % 2;
	bool from_right = (src->rotation == 1 || src->rotation == 2) != src->mirror;
	bool from_bottom = src->rotation >= 2;
	int width = transposed ? conv->frame->height : conv->frame->width;
	int height = transposed ? conv->frame->width : conv->frame->height;
	ptrdiff_t pitch = src->pitch, stride = from_bottom ? -pitch : pitch;
	int dx = from_right ? -1 : 1;

	conv->first_scan = (struct epaper_scan){
		.row = src->pixels + (src->y + (from_bottom ? height - 1 : 0)) * pitch,
		.x = src->x + (from_right ? width - 1 : 0),
		.dx = transposed ? 0 : dx,
		.stride = transposed ? stride : 0,
		.x1 = conv->input.x1,
		.x2 = conv->input.x2,
	};
	conv->scan_dx = transposed ? dx : 0;
	conv->scan_stride = transposed ? 0 : stride;
}

static unsigned int epaper_get_level_count(const struct epaper_source *src)
{
	return src->inks == EPAPER_GRAYS || src->inks == EPAPER_GRAYS16 ? hweight32(src->inks) : 2;
}

/* Returns the chroma from which the luma alone does not determine a pixel's ink, or 0. */
static unsigned int epaper_get_min_chroma(const struct epaper_source *src)
{
	bool has_colored_ink = src->inks & ~(EPAPER_GRAYS | EPAPER_GRAYS16);

	if (!epaper_readers[src->format].read_color)
		return 0;
	if (has_colored_ink && src->dither == EPAPER_DITHER_ORDERED)
		return 1;
	if (!has_colored_ink && src->dither != EPAPER_DITHER_AUTO)
		return 0;

	return src->inks == EPAPER_GRAYS16 ? SATURATED_CHROMA_GRAY16 : SATURATED_CHROMA;
}

static void epaper_init_lines(struct epaper_converter *conv)
{
	unsigned int i, columns = conv->row.pitch;
	__le64 *luma = (__le64 *)(conv->row.data + 4 * columns);
	u8 *colors = (u8 *)(luma + NUM_CACHED_LINES * columns);

	for (i = 0; i < NUM_CACHED_LINES; i++) {
		conv->lines[i].y = -1;
		conv->lines[i].line = (struct epaper_line){
			.luma = luma + i * columns,
			.colors = colors + i * columns,
			.min_chroma = epaper_get_min_chroma(conv->src),
		};
	}
}

static struct drm_rect epaper_grow_rect(struct drm_rect rect, int margin, struct drm_rect bounds)
{
	return (struct drm_rect){
		max(rect.x1 - margin, bounds.x1), max(rect.y1 - margin, bounds.y1),
		min(rect.x2 + margin, bounds.x2), min(rect.y2 + margin, bounds.y2),
	};
}

static void epaper_init_rects(struct epaper_converter *conv, struct drm_rect damage)
{
	const struct epaper_source *src = conv->src;
	struct drm_rect visible = epaper_map_rect(conv->frame, src, src->visible);
	int margin = 0;

	if (src->dither == EPAPER_DITHER_AUTO && conv->reader->read_color &&
	    epaper_get_level_count(src) == 2)
		margin = CONTRAST_RADIUS;

	conv->damage = epaper_map_rect(conv->frame, src, damage);
	conv->affected = epaper_grow_rect(conv->damage, margin, visible);
	conv->input = epaper_grow_rect(conv->affected, margin, visible);

	/* A whole column is faster to read than a part of one. */
	conv->input.x1 = max_t(int, round_down(conv->input.x1, 8), visible.x1);
	conv->input.x2 = min_t(int, round_up(conv->input.x2, 8), visible.x2);
}

static struct epaper_quantizer epaper_create_quantizer(const struct epaper_source *src, int y)
{
	unsigned int x, levels = epaper_get_level_count(src);
	/* The levels are 255 / (levels - 1) apart; the gain scales that to just above one step. */
	unsigned int gain = DIV_ROUND_UP(0x10000 / levels * (levels - 1), 255);
	/* The largest bias that does not carry an exact grey into the next level */
	unsigned int max_bias = U16_MAX - 255 * gain;
	struct epaper_quantizer quantizer = { .levels = levels, .gain = gain };

	for (x = 0; x < 8; x++) {
		unsigned int threshold = src->dither == EPAPER_DITHER_ORDERED ?
					 epaper_get_dither_threshold(x, y) : LUMA_MAX / 2;
		u64 bias = (LUMA_MAX - threshold) * max_bias / LUMA_MAX;

		quantizer.bias[x % 2] |= bias << 16 * (x / 2);
	}

	return quantizer;
}

/* Copies the damage in row @y of an R1 or R4 source. Returns true if a pixel changed. */
static bool epaper_copy_inks(struct epaper_converter *conv, int y)
{
	int x1 = conv->damage.x1, x2 = conv->damage.x2;
	struct epaper_scan scan = epaper_get_scan(conv, y);
	struct epaper_frame *frame = conv->frame;
	void *buffer = conv->lines[0].line.luma;
	const u8 *bits;

	if (conv->src->format == EPAPER_R4)
		return epaper_copy_bits((u8 *)epaper_frame_get_packed_row(frame, y),
					epaper_read_bits(&scan, 4, buffer), 4 * x1, 4 * x2);

	if (scan.dx) {
		bits = epaper_read_bits(&scan, 1, buffer);
	} else {
		if (conv->transposed_byte != scan.x / 8)
			epaper_transpose_bits(&scan, buffer, frame->pitch);
		conv->transposed_byte = scan.x / 8;
		bits = buffer + scan.x % 8 * frame->pitch;
	}

	return frame->format->copy_mono(frame, y, bits, x1, x2);
}

static bool epaper_may_be_dithered(const struct epaper_converter *conv)
{
	return conv->src->format == EPAPER_RGB332 && conv->frame->format == &epaper_format_planar;
}

static void epaper_init_rgb332_values(struct epaper_converter *conv)
{
	static const u8 pixels[] = {
		[EPAPER_BLACK] = 0x00, [EPAPER_WHITE] = 0xff, [EPAPER_RED] = 0xe0,
		[EPAPER_YELLOW] = 0xfc, [EPAPER_GREEN] = 0x1c, [EPAPER_BLUE] = 0x03,
		[EPAPER_ORANGE] = 0xf0,
	};
	unsigned int ink;

	memset(conv->rgb332_values, NOT_AN_INK, sizeof(conv->rgb332_values));
	for (ink = 0; ink < ARRAY_SIZE(pixels); ink++)
		if (conv->src->inks & BIT(ink))
			conv->rgb332_values[pixels[ink]] =
				epaper_frame_get_ink_index(conv->frame, ink);
}

/* Copies row @y of an RGB332 source to a planar @conv->row. Returns false at a pixel of no ink. */
static bool epaper_copy_rgb332_inks(struct epaper_converter *conv, int y)
{
	struct epaper_scan scan = epaper_get_scan(conv, y);
	const struct epaper_frame row = conv->row;
	int x = conv->affected.x1, x2 = conv->affected.x2;
	unsigned int plane;

	while (x < x2) {
		int column = x / 8, end = min(8 * column + 8, x2);
		u64 values = 0;

		for (; x < end; x++) {
			u64 value = conv->rgb332_values[*epaper_scan_get_pixel(&scan, x, 1)];

			values = values >> 8 | value << 56;
		}
		values >>= 8 * (8 * column + 8 - end);
		if (values & EPAPER_BYTES(NOT_AN_INK))
			return false;

		for (plane = 0; plane < row.num_planes; plane++)
			epaper_frame_get_row(&row, plane, 0)[column] =
				epaper_pack_top_bits(values << (7 - plane));
	}

	return true;
}

/* Converts row @y into @conv->row. Returns true if a pixel outside the damage changed. */
static bool epaper_convert_line(struct epaper_converter *conv, int y,
				const struct epaper_quantizer *quantizer)
{
	struct epaper_line *line = &epaper_get_line(conv, y)->line;

	if (line->has_colors && quantizer->levels > 2)
		epaper_adjust_color_luma(line, &conv->damage);

	conv->row.format->store_luma(&conv->row, line->luma, quantizer, conv->damage.x1 / 8,
				     DIV_ROUND_UP(conv->damage.x2, 8));

	return line->has_colors && quantizer->levels == 2 && epaper_convert_colors(conv, line, y);
}

/* Converts the affected pixels of row @y. Returns true if a pixel changed. */
static bool epaper_convert_row(struct epaper_converter *conv, int y,
			       const struct epaper_quantizer *quantizer)
{
	const struct drm_rect *damage = &conv->damage;
	struct epaper_frame *frame = conv->frame;
	bool changed = false;

	if (!epaper_may_be_dithered(conv) || !epaper_copy_rgb332_inks(conv, y))
		changed = epaper_convert_line(conv, y, quantizer);
	if (y >= damage->y1 && y < damage->y2)
		changed |= frame->format->copy_row(frame, y, &conv->row, damage->x1, damage->x2);

	return changed;
}

/* Extends @window, which must end above row @y, by pixels [@x1, @x2) of that row. */
static void epaper_window_add_row(struct epaper_window *window, int y, int x1, int x2)
{
	*window = (struct epaper_window){
		.x1 = x1 / 8, .y1 = window->y2 ? window->y1 : y,
		.x2 = DIV_ROUND_UP(x2, 8), .y2 = y + 1,
	};
}

/**
 * epaper_convert_rect - convert a rectangle of a source into a frame
 * @frame: destination; must have 16 greys if the format of @src is R4
 * @src: source
 * @damage: non-empty rectangle within @src->visible
 * @scratch: 8-byte aligned memory of epaper_convert_get_scratch_size() bytes
 *
 * With EPAPER_DITHER_AUTO, saturated pixels next to @damage are converted too.
 *
 * Return: a window that contains every changed pixel of @frame; all zero if there is none.
 */
struct epaper_window epaper_convert_rect(struct epaper_frame *frame,
					 const struct epaper_source *src, struct drm_rect damage,
					 void *scratch)
{
	struct epaper_quantizer quantizer = epaper_create_quantizer(src, 0);
	struct epaper_converter conv = {
		.frame = frame,
		.src = src,
		.reader = &epaper_readers[src->format],
		.row = epaper_create_row(frame, scratch),
		.transposed_byte = -1,
	};
	struct epaper_window window = {};
	int y;

	epaper_init_rects(&conv, damage);
	epaper_init_scan(&conv);
	epaper_init_lines(&conv);
	if (epaper_may_be_dithered(&conv))
		epaper_init_rgb332_values(&conv);

	for (y = conv.affected.y1; y < conv.affected.y2; y++) {
		bool changed;

		if (conv.reader->read_columns) {
			if (src->dither == EPAPER_DITHER_ORDERED)
				quantizer = epaper_create_quantizer(src, y);
			changed = epaper_convert_row(&conv, y, &quantizer);
		} else {
			changed = epaper_copy_inks(&conv, y);
		}

		if (changed)
			epaper_window_add_row(&window, y, conv.affected.x1, conv.affected.x2);
	}

	return window;
}

/* Sets the pixels that @src does not cover to white. Otherwise like epaper_convert_rect(). */
struct epaper_window epaper_fill_background(struct epaper_frame *frame,
					    const struct epaper_source *src, void *scratch)
{
	struct drm_rect visible = epaper_map_rect(frame, src, src->visible);
	struct epaper_frame white = epaper_create_row(frame, scratch);
	int y, width = frame->width, height = frame->height;
	struct epaper_window window = {};

	epaper_frame_clear(&white);

	for (y = 0; y < height; y++) {
		int left = y >= visible.y1 && y < visible.y2 ? visible.x1 : width;
		bool changed = left && frame->format->copy_row(frame, y, &white, 0, left);

		if (left < width && visible.x2 < width)
			changed |= frame->format->copy_row(frame, y, &white, visible.x2, width);
		if (changed)
			epaper_window_add_row(&window, y, 0, width);
	}

	return window;
}
