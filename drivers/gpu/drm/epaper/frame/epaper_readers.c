// SPDX-License-Identifier: GPL-2.0-only
/*
 * A line reader for each source format. The kernel has no vector registers, so the readers
 * process the 8 pixels of a column in the lanes of a u64. This file also builds on the host.
 */

#include "epaper_convert_internal.h"

/**
 * struct epaper_block - 8 decoded pixels, with the first in the least significant bytes
 * @luma: their luma
 * @colors: the top bit of a byte is set as for &epaper_line.colors
 */
struct epaper_block {
	u64 luma;
	u64 colors;
};

typedef struct epaper_block epaper_decode_t(const u8 *pixels, unsigned int min_chroma);

/* The channels of 4 pixels in 16-bit lanes. A negative difference borrows from the next lane. */
struct epaper_lanes {
	u64 g, r_minus_g, g_minus_b;
};

static __always_inline struct epaper_lanes epaper_create_lanes(u64 r, u64 g, u64 b)
{
	struct epaper_lanes lanes = { g, r - g, g - b };

	/* GCC would otherwise keep @r and @b live, and run out of registers. */
	OPTIMIZER_HIDE_VAR(lanes.r_minus_g);
	OPTIMIZER_HIDE_VAR(lanes.g_minus_b);

	return lanes;
}

/* Returns the luma in the lanes' high bytes. */
static __always_inline u64 epaper_get_luma_lanes(struct epaper_lanes lanes)
{
	/* The weights sum to 1, which saves a multiplication. Borrows between lanes cancel. */
	return ((lanes.g << 8) + lanes.r_minus_g * (2 * LUMA_R) - lanes.g_minus_b * (2 * LUMA_B) +
		EPAPER_LANES(0x80)) & EPAPER_LANES(0xff00);
}

/* Sets the top bit of each lane in which any two channels differ by at least @min_chroma. */
static __always_inline u64 epaper_get_color_lanes(struct epaper_lanes lanes,
						  unsigned int min_chroma)
{
	u64 offset = EPAPER_LANES(0x8000 - min_chroma);
	u64 rg = lanes.r_minus_g, gb = lanes.g_minus_b, rb = rg + gb;

	return ((offset + rg) | (offset - rg) | (offset + gb) | (offset - gb) | (offset + rb) |
		(offset - rb)) & EPAPER_LANES(0x8000);
}

/* Joins the high bytes of the lanes of @left and @right, which hold pixels 0, 2, 1 and 3. */
static __always_inline u64 epaper_join_interleaved(u64 left, u64 right)
{
	return (u32)(left >> 8 | left >> 32) | ((right << 24 | right) & 0xffffffff00000000ULL);
}

/* Returns the byte at bit @shift of the 4 XRGB8888 pixels in @a and @b, in interleaved lanes. */
static __always_inline u64 epaper_get_channel_lanes(u64 a, u64 b, unsigned int shift)
{
	return (a >> shift & 0x000000ff000000ffULL) | (b << (16 - shift) & 0x00ff000000ff0000ULL);
}

/* Returns the luma of two XRGB8888 pixels, in the bytes that hold X. */
static __always_inline u64 epaper_get_pair_luma(u64 pair)
{
	return ((pair & EPAPER_LANES(0xff)) * (2 * LUMA_B << 16 | 2 * LUMA_R) +
		(pair & 0x0000ff000000ff00ULL) * (2 * LUMA_G << 8) + 0x0080000000800000ULL) &
	       0xff000000ff000000ULL;
}

static __always_inline u64 epaper_get_xrgb8888_luma(u64 a, u64 b)
{
	return epaper_get_pair_luma(a) >> 16 | epaper_get_pair_luma(b);
}

static __always_inline u64 epaper_get_xrgb8888_colors(u64 a, u64 b, unsigned int min_chroma)
{
	return epaper_get_color_lanes(epaper_create_lanes(epaper_get_channel_lanes(a, b, 16),
							  epaper_get_channel_lanes(a, b, 8),
							  epaper_get_channel_lanes(a, b, 0)),
				      min_chroma);
}

static __always_inline struct epaper_block epaper_decode_xrgb8888(const u8 *pixels,
								  unsigned int min_chroma)
{
	u64 a = epaper_load_le64(pixels), b = epaper_load_le64(pixels + 8);
	u64 c = epaper_load_le64(pixels + 16), d = epaper_load_le64(pixels + 24);
	const u64 low_channels = 0x0000ffff0000ffffULL;
	struct epaper_block block = {};

	/* White and greys are the common cases, and need no arithmetic. */
	if (!((a ^ a >> 8) & low_channels)) {
		if (!(~(a & b & c & d) & 0x00ffffff00ffffffULL))
			return (struct epaper_block){ U64_MAX };
		if (!(((b ^ b >> 8) | (c ^ c >> 8) | (d ^ d >> 8)) & low_channels))
			return (struct epaper_block){
				epaper_join_interleaved(epaper_get_channel_lanes(a, b, 0) << 8,
							epaper_get_channel_lanes(c, d, 0) << 8)
			};
	}

	block.luma = epaper_join_interleaved(epaper_get_xrgb8888_luma(a, b),
					     epaper_get_xrgb8888_luma(c, d));
	if (min_chroma)
		block.colors =
			epaper_join_interleaved(epaper_get_xrgb8888_colors(a, b, min_chroma),
						epaper_get_xrgb8888_colors(c, d, min_chroma));

	return block;
}

static u32 epaper_read_xrgb8888_color(const u8 *pixel)
{
	return pixel[2] << 16 | pixel[1] << 8 | pixel[0];
}

/* Expands the @bits-bit field at bit @shift of each lane to 8 bits, by repeating its top bits. */
static __always_inline u64 epaper_expand_field(u64 lanes, unsigned int shift, unsigned int bits)
{
	u64 field = lanes & EPAPER_LANES((BIT(bits) - 1) << shift);

	if (!shift)
		return (field << bits | field) >> (2 * bits - 8) & EPAPER_LANES(0xff);

	return (field | field >> bits) >> (shift + bits - 8) & EPAPER_LANES(0xff);
}

static __always_inline struct epaper_lanes epaper_expand_rgb565(u64 pixels)
{
	return epaper_create_lanes(epaper_expand_field(pixels, 11, 5),
				   epaper_expand_field(pixels, 5, 6),
				   epaper_expand_field(pixels, 0, 5));
}

/* Returns 0 if the pixels are greys: each has the same top 5 bits in all channels. */
static __always_inline u64 epaper_compare_rgb565_channels(u64 pixels)
{
	return ((pixels ^ pixels >> 6) | (pixels ^ pixels >> 11)) & EPAPER_LANES(0x1f);
}

/*
 * A grey's luma starts with the 5 common bits. Its other 3 bits depend only on the top 3 of those
 * and on green's sixth bit, and this linear fit gives them exactly for all 64 greys.
 */
static __always_inline u64 epaper_get_rgb565_gray_luma(u64 even, u64 odd)
{
	u64 toggled = (even >> 8 ^ odd) & EPAPER_LANES(0xff);
	u64 high = odd ^ toggled, low = even ^ toggled << 8;
	u64 fit = (high & EPAPER_BYTES(0x07)) * 3 + (low >> 4 & EPAPER_BYTES(0x02)) * 5;

	return (high & EPAPER_BYTES(0xf8)) | (fit >> 2 & EPAPER_BYTES(0x07));
}

static __always_inline struct epaper_block epaper_decode_rgb565(const u8 *pixels,
								unsigned int min_chroma)
{
	u64 a = epaper_load_le64(pixels), b = epaper_load_le64(pixels + 8), even, odd, toggled;
	struct epaper_lanes even_lanes, odd_lanes;
	struct epaper_block block = {};

	if ((a & b) == U64_MAX)
		return (struct epaper_block){ U64_MAX };

	/* Separate the even and odd pixels, so that their results interleave as bytes. */
	even = (u32)a | b << 32;
	odd = a >> 32 | b >> 32 << 32;
	toggled = (even >> 16 ^ odd) & 0x0000ffff0000ffffULL;
	even ^= toggled << 16;
	odd ^= toggled;

	/* A grey's chroma is below 8, so it reaches no nonzero multiple of 8. */
	if (!(epaper_compare_rgb565_channels(a) | epaper_compare_rgb565_channels(b) |
	      min_chroma % 8))
		return (struct epaper_block){ epaper_get_rgb565_gray_luma(even, odd) };

	even_lanes = epaper_expand_rgb565(even);
	odd_lanes = epaper_expand_rgb565(odd);
	block.luma = epaper_get_luma_lanes(even_lanes) >> 8 | epaper_get_luma_lanes(odd_lanes);
	if (min_chroma)
		block.colors = epaper_get_color_lanes(even_lanes, min_chroma) >> 8 |
			       epaper_get_color_lanes(odd_lanes, min_chroma);

	return block;
}

static u32 epaper_read_rgb565_color(const u8 *pixel)
{
	u32 value = pixel[1] << 8 | pixel[0];

	return epaper_expand_field(value, 11, 5) << 16 | epaper_expand_field(value, 5, 6) << 8 |
	       epaper_expand_field(value, 0, 5);
}

static u32 epaper_read_rgb332_color(const u8 *pixel)
{
	static const u8 levels[] = { 0x00, 0x24, 0x49, 0x6d, 0x92, 0xb6, 0xdb, 0xff };

	/* The format has no half intensity, so its nearest colour denotes the orange ink. */
	if (*pixel == 0xf0)
		return 0xff8000;

	return levels[*pixel >> 5] << 16 | levels[*pixel >> 2 & 7] << 8 | (*pixel & 3) * 0x55;
}

static struct epaper_block epaper_decode_rgb332(const u8 *pixels, unsigned int min_chroma)
{
	__le32 expanded[8];
	unsigned int i;

	if (epaper_load_le64(pixels) == U64_MAX)
		return (struct epaper_block){ U64_MAX };

	for (i = 0; i < 8; i++)
		expanded[i] = cpu_to_le32(epaper_read_rgb332_color(pixels + i));

	return epaper_decode_xrgb8888((const u8 *)expanded, min_chroma);
}

static __always_inline struct epaper_block epaper_decode_r8(const u8 *pixels,
							    unsigned int min_chroma)
{
	return (struct epaper_block){ epaper_load_le64(pixels) };
}

/* Reads whole columns of a format with @cpp bytes per pixel. Constant arguments specialize it. */
static __always_inline void epaper_decode_columns(const struct epaper_scan *scan,
						  struct epaper_line *line, epaper_decode_t *decode,
						  const int cpp, const int dx)
{
	/* A mirrored row starts at its last column, because prefetching favours ascending reads. */
	int column = dx < 0 ? scan->x2 / 8 - 1 : scan->x1 / 8, count = (scan->x2 - scan->x1) / 8;
	const u8 *pixels = epaper_scan_get_pixel(scan, dx < 0 ? scan->x2 - 1 : scan->x1, cpp);
	const ptrdiff_t step = dx ? cpp : scan->stride;
	const unsigned int min_chroma = line->min_chroma;
	u8 *colors = line->colors, gathered[8 * 4];
	__le64 *luma = line->luma;
	bool has_colors = false;
	int i;

	for (; count--; column += dx < 0 ? -1 : 1, pixels += 8 * step) {
		struct epaper_block block;

		for (i = 0; !dx && i < 8; i++)
			memcpy(gathered + i * cpp, pixels + i * step, cpp);

		block = decode(dx ? pixels : gathered, min_chroma);
		luma[column] = cpu_to_le64(dx < 0 ? swab64(block.luma) : block.luma);
		if (block.colors) {
			colors[column] = epaper_pack_top_bits(dx < 0 ? swab64(block.colors) :
								       block.colors);
			has_colors = true;
		}
	}

	line->has_colors |= has_colors;
}

static __always_inline void epaper_read_bytes(const struct epaper_scan *scan,
					      struct epaper_line *line, epaper_decode_t *decode,
					      const int cpp)
{
	if (scan->dx > 0)
		epaper_decode_columns(scan, line, decode, cpp, 1);
	else if (scan->dx < 0)
		epaper_decode_columns(scan, line, decode, cpp, -1);
	else
		epaper_decode_columns(scan, line, decode, cpp, 0);
}

static void epaper_read_xrgb8888(const struct epaper_scan *scan, struct epaper_line *line)
{
	epaper_read_bytes(scan, line, epaper_decode_xrgb8888, 4);
}

/* The alignment keeps each loop in one page. Under QEMU, a branch across pages is slow. */
static noinline __aligned(1024) void
epaper_read_rgb565_forward(const struct epaper_scan *scan, struct epaper_line *line)
{
	epaper_decode_columns(scan, line, epaper_decode_rgb565, 2, 1);
}

static noinline __aligned(1024) void
epaper_read_rgb565_backward(const struct epaper_scan *scan, struct epaper_line *line)
{
	epaper_decode_columns(scan, line, epaper_decode_rgb565, 2, -1);
}

static void epaper_read_rgb565(const struct epaper_scan *scan, struct epaper_line *line)
{
	if (scan->dx > 0)
		epaper_read_rgb565_forward(scan, line);
	else if (scan->dx < 0)
		epaper_read_rgb565_backward(scan, line);
	else
		epaper_decode_columns(scan, line, epaper_decode_rgb565, 2, 0);
}

static void epaper_read_rgb332(const struct epaper_scan *scan, struct epaper_line *line)
{
	epaper_read_bytes(scan, line, epaper_decode_rgb332, 1);
}

static void epaper_read_r8(const struct epaper_scan *scan, struct epaper_line *line)
{
	epaper_read_bytes(scan, line, epaper_decode_r8, 1);
}

/* The bits may be in @line->luma, so they are expanded from right to left. */
static void epaper_read_r2(const struct epaper_scan *scan, struct epaper_line *line)
{
	const u8 *bits = epaper_read_bits(scan, 2, line->luma);
	__be32 *luma = (__be32 *)line->luma;
	int i, first = scan->x1 / 4;

	for (i = (scan->x2 - 1) / 4; i >= first; i--) {
		u32 levels = (bits[i] | bits[i] << 12) & 0x000f000f;

		luma[i] = cpu_to_be32(((levels | levels << 6) & 0x03030303) * 0x55);
	}
}

/* R1 and R4 need no conversion, so epaper_read_bits() is their only reader. */
const struct epaper_reader epaper_readers[EPAPER_NUM_SOURCE_FORMATS] = {
	[EPAPER_XRGB8888] = { 32, epaper_read_xrgb8888, epaper_read_xrgb8888_color },
	[EPAPER_RGB565] = { 16, epaper_read_rgb565, epaper_read_rgb565_color },
	[EPAPER_RGB332] = { 8, epaper_read_rgb332, epaper_read_rgb332_color },
	[EPAPER_R8] = { 8, epaper_read_r8 },
	[EPAPER_R4] = { 4 },
	[EPAPER_R2] = { 2, epaper_read_r2 },
	[EPAPER_R1] = { 1 },
};

/* Reads a column that @scan covers only in part, and repeats the edge pixel in the remainder. */
static void epaper_read_partial_column(const struct epaper_reader *reader,
				       const struct epaper_scan *scan, struct epaper_line *line,
				       int column)
{
	int i, x = 8 * column, cpp = reader->bpp / 8;
	u8 pixels[8 * 4];
	struct epaper_scan copy = { .row = pixels, .x = -x, .dx = 1, .x1 = x, .x2 = x + 8 };

	for (i = 0; i < 8; i++) {
		int nearest = clamp_t(int, x + i, scan->x1, scan->x2 - 1);

		memcpy(pixels + i * cpp, epaper_scan_get_pixel(scan, nearest, cpp), cpp);
	}

	reader->read_columns(&copy, line);
}

/* Fills the columns of @line that @scan overlaps. Accesses no byte outside @scan. */
void epaper_read_line(const struct epaper_reader *reader, const struct epaper_scan *scan,
		      struct epaper_line *line)
{
	struct epaper_scan aligned = *scan;

	line->has_colors = false;
	if (line->min_chroma)
		memset(line->colors + scan->x1 / 8, 0, DIV_ROUND_UP(scan->x2, 8) - scan->x1 / 8);

	/* epaper_read_bits() handles partial columns itself. */
	if (reader->bpp < 8) {
		reader->read_columns(scan, line);
		return;
	}

	aligned.x1 = round_up(scan->x1, 8);
	aligned.x2 = round_down(scan->x2, 8);
	if (aligned.x1 != scan->x1)
		epaper_read_partial_column(reader, scan, line, scan->x1 / 8);
	if (aligned.x1 < aligned.x2)
		reader->read_columns(&aligned, line);
	if (aligned.x2 != scan->x2)
		epaper_read_partial_column(reader, scan, line, scan->x2 / 8);
}
