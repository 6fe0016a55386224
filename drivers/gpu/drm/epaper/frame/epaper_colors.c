// SPDX-License-Identifier: GPL-2.0-only
/*
 * Converts the pixels that a reader marked as colours.
 *
 * The nearest ink of a saturated colour is often black or white, which hides coloured text on that
 * background. EPAPER_DITHER_AUTO gives such a pixel a tone: its luma, moved away from both
 * extremes. A panel with greys shows the tone. Any other shows an area as a dither pattern, and an
 * edge in the ink that contrasts with the neighbours, because a pattern breaks up thin strokes.
 *
 * This file also builds on the host.
 */

#include "epaper_convert_internal.h"

/* Minimum distance of a colour's tone from black and from white */
#define TONE_MARGIN		48
/* Minimum range of the tones around a pixel at an edge */
#define EDGE_CONTRAST		32

#define TOP_BITS		EPAPER_BYTES(0x80)

/**
 * struct epaper_contrast - the result of comparing a column's pixels with their neighbours
 * @edges: one bit for each pixel that is at an edge
 * @white: one bit for each pixel that becomes white, if it has no coloured ink
 */
struct epaper_contrast {
	u8 edges;
	u8 white;
};

static const u8 epaper_bayer[8][8] = {
	{  0, 32,  8, 40,  2, 34, 10, 42 },
	{ 48, 16, 56, 24, 50, 18, 58, 26 },
	{ 12, 44,  4, 36, 14, 46,  6, 38 },
	{ 60, 28, 52, 20, 62, 30, 54, 22 },
	{  3, 35, 11, 43,  1, 33,  9, 41 },
	{ 51, 19, 59, 27, 49, 17, 57, 25 },
	{ 15, 47,  7, 39, 13, 45,  5, 37 },
	{ 63, 31, 55, 23, 61, 29, 53, 21 },
};

/*
 * Returns the minimum luma of a white pixel, up to LUMA_MAX. The matrix is aligned to the panel,
 * so converting a rectangle gives the same pixels as converting the full frame.
 */
unsigned int epaper_get_dither_threshold(unsigned int x, unsigned int y)
{
	return (2 * epaper_bayer[y % 8][x % 8] + 1) * LUMA_MAX / 128;
}

/* Returns the bytes of @a where the top bit of @condition's byte is set, and elsewhere of @b. */
static __always_inline u64 epaper_select_bytes(u64 condition, u64 a, u64 b)
{
	return b ^ ((a ^ b) & (condition >> 7 & EPAPER_BYTES(1)) * 0xff);
}

static __always_inline u64 epaper_halve_bytes(u64 bytes)
{
	return bytes >> 1 & ~TOP_BITS;
}

/* Sets the top bit of each byte in which @a is at least @b. Both have 7 bits per byte. */
static __always_inline u64 epaper_compare_bytes(u64 a, u64 b)
{
	return (a | TOP_BITS) - b;
}

/* Returns the tones of the colours in @column of @line, and @grays for its other pixels. */
static __always_inline u64 epaper_get_column_tones(const struct epaper_line *line, int column,
						   u64 grays)
{
	const u64 dark = EPAPER_BYTES(TONE_MARGIN), light = EPAPER_BYTES(128 - TONE_MARGIN);
	u64 tones = le64_to_cpu(line->luma[column]), half = epaper_halve_bytes(tones);

	/* Halving the slope near both extremes keeps different colours at different tones. */
	tones = epaper_select_bytes(epaper_compare_bytes(half, dark), tones, half + dark);
	tones = epaper_select_bytes(epaper_compare_bytes(half, light), half + light, tones);

	/* The product inverts epaper_pack_top_bits(). */
	return epaper_select_bytes(line->colors[column] * 0x8040201008040201ULL, tones, grays);
}

/* Replaces the luma of each colour in the columns of @rect with its tone. */
void epaper_adjust_color_luma(struct epaper_line *line, const struct drm_rect *rect)
{
	int column;

	for (column = rect->x1 / 8; 8 * column < rect->x2; column++) {
		u64 luma = le64_to_cpu(line->luma[column]);

		if (line->colors[column])
			luma = epaper_get_column_tones(line, column, luma);
		line->luma[column] = cpu_to_le64(luma);
	}
}

/* Returns the tones of the input row nearest to @y. A grey has the tone of its ink, 0 or 255. */
static const __le64 *epaper_get_tones(struct epaper_converter *conv, int y)
{
	const struct drm_rect *input = &conv->input;
	struct epaper_cached_line *cached;
	struct epaper_line *line;
	int column;

	cached = epaper_get_line(conv, clamp_t(int, y, input->y1, input->y2 - 1));
	line = &cached->line;
	if (cached->has_tones)
		return line->luma;

	for (column = input->x1 / 8; 8 * column < input->x2; column++) {
		u64 tones = epaper_select_bytes(le64_to_cpu(line->luma[column]), U64_MAX, 0);

		if (line->colors[column])
			tones = epaper_get_column_tones(line, column, tones);
		line->luma[column] = cpu_to_le64(tones);
	}
	cached->has_tones = true;

	return line->luma;
}

static __always_inline u64 epaper_max_bytes(u64 a, u64 b)
{
	return epaper_select_bytes(epaper_compare_bytes(a, b), a, b);
}

static __always_inline u64 epaper_min_bytes(u64 a, u64 b)
{
	return epaper_select_bytes(epaper_compare_bytes(a, b), b, a);
}

/* Extends the range from @low to @high of each byte by @a and @b. All have 7 bits per byte. */
static __always_inline void epaper_extend_range(u64 *low, u64 *high, u64 a, u64 b)
{
	*low = epaper_min_bytes(*low, epaper_min_bytes(a, b));
	*high = epaper_max_bytes(*high, epaper_max_bytes(a, b));
}

static __always_inline u64 epaper_load_tones(const __le64 *tones, int column)
{
	return epaper_halve_bytes(le64_to_cpu(tones[column]));
}

/*
 * Compares @column of the middle one of @rows with its horizontal and vertical neighbours, at 7
 * bits per pixel. @pattern has the dither thresholds of that row.
 */
static struct epaper_contrast epaper_get_contrast(const struct drm_rect *input,
						  const __le64 * const *rows, int column,
						  u64 pattern)
{
	const __le64 *row = rows[CONTRAST_RADIUS];
	u64 tones = epaper_load_tones(row, column), low = tones, high = tones;
	u64 left = EPAPER_BYTES(tones & 0xff), right = EPAPER_BYTES(tones >> 56), edges, thresholds;
	int i;

	if (8 * column > input->x1)
		left = epaper_load_tones(row, column - 1);
	if (8 * column + 8 < input->x2)
		right = epaper_load_tones(row, column + 1);

	for (i = 1; i <= CONTRAST_RADIUS; i++) {
		epaper_extend_range(&low, &high, tones << 8 * i | left >> (64 - 8 * i),
				    tones >> 8 * i | right << (64 - 8 * i));
		epaper_extend_range(&low, &high,
				    epaper_load_tones(rows[CONTRAST_RADIUS - i], column),
				    epaper_load_tones(rows[CONTRAST_RADIUS + i], column));
	}

	edges = epaper_compare_bytes(high - low, EPAPER_BYTES(EDGE_CONTRAST / 2));

	/* With black and white on the colours' scale, anti-aliased text keeps its weight. */
	low = epaper_max_bytes(low, EPAPER_BYTES(TONE_MARGIN / 2));
	high = epaper_min_bytes(high, EPAPER_BYTES((255 - TONE_MARGIN) / 2));
	thresholds = epaper_select_bytes(edges, epaper_halve_bytes(low + high), pattern);

	return (struct epaper_contrast){
		.edges = epaper_pack_top_bits(edges),
		.white = ~epaper_pack_top_bits(epaper_compare_bytes(thresholds, tones)),
	};
}

static struct epaper_rgb epaper_split_color(u32 color)
{
	return (struct epaper_rgb){ color >> 16, color >> 8, color };
}

/* Most frames have few colours, so the cache avoids most searches. Its zeros map black to black. */
static enum epaper_ink epaper_get_nearest_ink(struct epaper_converter *conv, u32 color)
{
	u32 *entry = &conv->nearest_inks[color * 0x61c88647 >> (32 - INK_CACHE_BITS)];

	if (*entry >> 8 != color)
		*entry = color << 8 | epaper_find_nearest_ink(epaper_split_color(color),
							      conv->src->inks);

	return *entry & 0xff;
}

/* Sets a pixel of the frame itself. Returns true if it changed. */
static bool epaper_update_pixel(struct epaper_frame *frame, int x, int y, unsigned int value)
{
	unsigned int index = 8 * frame->pitch * y + x;

	if (frame->format->get_pixel(frame, index) == value)
		return false;

	frame->format->set_pixel(frame, index, value);

	return true;
}

/* Returns the bits of the pixels in @column of row @y that are within @rect. */
static u8 epaper_get_rect_mask(const struct drm_rect *rect, int column, int y)
{
	if (y < rect->y1 || y >= rect->y2)
		return 0;

	return 0xff >> clamp_t(int, rect->x1 - 8 * column, 0, 8) &
	       ~(0xff >> clamp_t(int, rect->x2 - 8 * column, 0, 8));
}

/* Converts the pixels @mask of @column, for a panel with coloured inks. */
static bool epaper_select_inks(struct epaper_converter *conv, int column, int y, u8 mask,
			       struct epaper_contrast contrast)
{
	u8 bit, damaged = epaper_get_rect_mask(&conv->damage, column, y);
	struct epaper_scan scan = epaper_get_scan(conv, y);
	const struct epaper_source *src = conv->src;
	bool changed = false;
	int x;

	for (x = 8 * column, bit = 0x80; bit; x++, bit >>= 1) {
		enum epaper_ink ink = EPAPER_BLACK;
		bool mix = src->dither == EPAPER_DITHER_ORDERED, needs_contrast;
		unsigned int value;
		u32 color;

		if (!(mask & bit))
			continue;

		color = conv->reader->read_color(epaper_scan_get_pixel(&scan, x,
								       conv->reader->bpp / 8));
		if (!mix)
			ink = epaper_get_nearest_ink(conv, color);

		needs_contrast = src->dither == EPAPER_DITHER_AUTO && BIT(ink) & EPAPER_KW;
		if (needs_contrast) {
			ink = contrast.white & bit ? EPAPER_WHITE : EPAPER_BLACK;
			/* With all primaries, a mix of inks is nearer than black and white. */
			mix = !(contrast.edges & bit) && src->inks & BIT(EPAPER_BLUE);
		}
		if (mix)
			ink = epaper_dither_color(epaper_split_color(color), src->inks,
						  epaper_get_dither_threshold(x, y));

		value = epaper_frame_get_ink_index(conv->frame, ink);
		if (damaged & bit)
			conv->row.format->set_pixel(&conv->row, x, value);
		else if (needs_contrast)
			changed |= epaper_update_pixel(conv->frame, x, y, value);
	}

	return changed;
}

/* Converts the pixels @mask of @column, for black and white. */
static bool epaper_select_mono(struct epaper_converter *conv, int column, int y, u8 mask, u8 white)
{
	epaper_update_byte(conv->row.data + column, white, mask);

	return epaper_update_byte(epaper_frame_get_row(conv->frame, 0, y) + column, white,
				  mask & ~epaper_get_rect_mask(&conv->damage, column, y));
}

/*
 * Converts the colours of row @y for a panel without greys. Damaged pixels go to @conv->row.
 * Others that depend on their neighbours go to the frame; returns true if one of those changed.
 */
bool epaper_convert_colors(struct epaper_converter *conv, const struct epaper_line *line, int y)
{
	bool is_auto = conv->src->dither == EPAPER_DITHER_AUTO, changed = false;
	const __le64 *rows[NUM_CACHED_LINES];
	u64 pattern = 0;
	int i, column;

	for (i = 0; is_auto && i < NUM_CACHED_LINES; i++)
		rows[i] = epaper_get_tones(conv, y - CONTRAST_RADIUS + i);
	for (i = 0; i < 8; i++)
		pattern |= (u64)(epaper_get_dither_threshold(i, y) >> 8) << 8 * i;

	for (column = conv->affected.x1 / 8; 8 * column < conv->affected.x2; column++) {
		struct epaper_contrast contrast = {};
		u8 mask = line->colors[column];

		if (!mask)
			continue;

		mask &= epaper_get_rect_mask(&conv->affected, column, y);
		if (is_auto)
			contrast = epaper_get_contrast(&conv->input, rows, column, pattern);

		if (conv->src->inks == EPAPER_KW)
			changed |= epaper_select_mono(conv, column, y, mask, contrast.white);
		else
			changed |= epaper_select_inks(conv, column, y, mask, contrast);
	}

	return changed;
}
