/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_CONVERT_INTERNAL_H
#define EPAPER_CONVERT_INTERNAL_H

/* Private to the frame layer. */

#include "epaper_convert.h"
#include "epaper_frame_internal.h"

/* BT.601 luma weights, in 1/128. The colour distance uses the same weights. */
#define LUMA_R		38
#define LUMA_G		75
#define LUMA_B		15
#define LUMA_MAX	(255 * 128)

/**
 * struct epaper_scan - the source pixels of one frame row
 * @row: start of the source row that contains frame pixel 0; may be outside the buffer
 * @x: position of that pixel in @row
 * @dx: change of @x per frame pixel: 1 or -1, or 0 along a source column
 * @stride: change of @row per frame pixel, in bytes; 0 along a source row
 * @x1: first frame pixel to read
 * @x2: last frame pixel to read + 1
 */
struct epaper_scan {
	const u8 *row;
	int x, dx;
	ptrdiff_t stride;
	int x1, x2;
};

/**
 * struct epaper_line - a reader's output, indexed by frame column
 * @luma: one byte per pixel
 * @colors: one bit per pixel, set if its chroma is at least @min_chroma
 * @min_chroma: input; 0 if the caller does not need @colors
 * @has_colors: @colors is valid, and has a set bit
 *
 * Chroma is max(r, g, b) - min(r, g, b).
 */
struct epaper_line {
	__le64 *luma;
	u8 *colors;
	unsigned int min_chroma;
	bool has_colors;
};

/**
 * struct epaper_reader - operations of a source format
 * @bpp: bits per pixel
 * @read_columns: reads the pixels of a scan; see epaper_read_line()
 * @read_color: returns a pixel as 0xrrggbb; NULL for a grey format
 */
struct epaper_reader {
	unsigned int bpp;
	void (*read_columns)(const struct epaper_scan *scan, struct epaper_line *line);
	u32 (*read_color)(const u8 *pixel);
};

extern const struct epaper_reader epaper_readers[EPAPER_NUM_SOURCE_FORMATS];

/* Returns the address of frame pixel @x, for a format of @cpp bytes per pixel. */
static inline const u8 *epaper_scan_get_pixel(const struct epaper_scan *scan, int x, int cpp)
{
	return scan->row + (x * scan->stride + (scan->x + x * scan->dx) * cpp);
}

/* epaper_readers.c */
void epaper_read_line(const struct epaper_reader *reader, const struct epaper_scan *scan,
		      struct epaper_line *line);

/* epaper_bits.c */
const u8 *epaper_read_bits(const struct epaper_scan *scan, int bpp, void *out);
void epaper_transpose_bits(const struct epaper_scan *scan, u8 *out, unsigned int pitch);

/* A pixel with at least this chroma is saturated; any other counts as grey. */
#define SATURATED_CHROMA	64
/* With 16 greys, the same limit would cause contours in a photo's skin and sky. */
#define SATURATED_CHROMA_GRAY16	96

/* Distance in pixels up to which EPAPER_DITHER_AUTO compares a pixel with its neighbours */
#define CONTRAST_RADIUS		2
#define NUM_CACHED_LINES	(2 * CONTRAST_RADIUS + 1)
#define INK_CACHE_BITS		5

/**
 * struct epaper_cached_line - a line that the following rows may need as their neighbour
 * @line: the reader's output
 * @y: its frame row, or -1
 * @has_tones: @line.luma has been replaced with tones; see epaper_get_tones()
 */
struct epaper_cached_line {
	struct epaper_line line;
	int y;
	bool has_tones;
};

/**
 * struct epaper_converter - the state of one conversion, in frame coordinates
 * @frame: destination
 * @src: source
 * @reader: operations of the source's format
 * @damage: the pixels to convert
 * @affected: @damage, and the pixels whose ink may depend on it
 * @input: the pixels to read: @affected and their neighbours
 * @first_scan: source pixels of row 0
 * @scan_dx: change of &epaper_scan.x per row
 * @scan_stride: change of &epaper_scan.row per row
 * @row: one-row frame in which a row is assembled
 * @lines: the most recent lines, indexed by row modulo their number
 * @transposed_byte: offset of the bytes of an R1 source that were last transposed, or -1
 * @nearest_inks: recent results of epaper_find_nearest_ink() as 0xrrggbbii, by colour hash
 * @rgb332_values: the frame's pixel value for each RGB332 pixel that is an ink
 */
struct epaper_converter {
	struct epaper_frame *frame;
	const struct epaper_source *src;
	const struct epaper_reader *reader;
	struct drm_rect damage, affected, input;
	struct epaper_scan first_scan;
	int scan_dx;
	ptrdiff_t scan_stride;
	struct epaper_frame row;
	struct epaper_cached_line lines[NUM_CACHED_LINES];
	int transposed_byte;
	u32 nearest_inks[BIT(INK_CACHE_BITS)];
	u8 rgb332_values[256];
};

static inline struct epaper_scan epaper_get_scan(const struct epaper_converter *conv, int y)
{
	struct epaper_scan scan = conv->first_scan;

	scan.row += y * conv->scan_stride;
	scan.x += y * conv->scan_dx;

	return scan;
}

static inline struct epaper_cached_line *epaper_get_line(struct epaper_converter *conv,
							 unsigned int y)
{
	struct epaper_cached_line *cached = &conv->lines[y % NUM_CACHED_LINES];

	if (cached->y != y) {
		struct epaper_scan scan = epaper_get_scan(conv, y);

		epaper_read_line(conv->reader, &scan, &cached->line);
		cached->y = y;
		cached->has_tones = false;
	}

	return cached;
}

/* epaper_colors.c */
unsigned int epaper_get_dither_threshold(unsigned int x, unsigned int y);
void epaper_adjust_color_luma(struct epaper_line *line, const struct drm_rect *rect);
bool epaper_convert_colors(struct epaper_converter *conv, const struct epaper_line *line, int y);

struct epaper_rgb {
	u8 r, g, b;
};

/* epaper_inks.c */
enum epaper_ink epaper_find_nearest_ink(struct epaper_rgb c, unsigned int inks);
enum epaper_ink epaper_dither_color(struct epaper_rgb c, unsigned int inks, unsigned int threshold);

#endif
