/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_FRAME_INTERNAL_H
#define EPAPER_FRAME_INTERNAL_H

/* Private to the frame layer. */

#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/swab.h>

#include "epaper_frame.h"

/* Repeat @value in each byte, or in each 16-bit lane, of a u64. */
#define EPAPER_BYTES(value)	((u64)(value) * 0x0101010101010101ULL)
#define EPAPER_LANES(value)	((u64)(value) * 0x0001000100010001ULL)

/**
 * struct epaper_quantizer - the mapping from luma to equally spaced grey levels, for one row
 * @levels: number of levels: 2, 4 or 16
 * @gain: factor that moves the level into the top bits of 16
 * @bias: rounding or dither addends, in the lanes of a column's even and of its odd pixels
 */
struct epaper_quantizer {
	unsigned int levels;
	unsigned int gain;
	u64 bias[2];
};

/**
 * struct epaper_format - operations of a pixel format; see &struct epaper_frame
 * @clear: fills the frame with white
 * @get_value: returns the pixel value of an ink of the frame
 * @get_pixel: returns the value of the pixel at an index, which is y * 8 * pitch + x
 * @set_pixel: sets the value of the pixel at an index
 * @rows_equal: returns true if row y of two frames is equal
 * @diff_column: returns one bit for each pixel that differs in column x of row y
 * @mask_grays: optional; returns the bits, as in @diff_column, of a column's grey pixels
 * @store_luma: sets columns [x1, x2) of a one-row frame from one byte of luma per pixel
 * @copy_row: copies pixels [x1, x2) of a one-row frame to row y; returns true if any changed
 * @copy_mono: like @copy_row, from a row of one bit per pixel
 */
struct epaper_format {
	void (*clear)(struct epaper_frame *frame);
	unsigned int (*get_value)(const struct epaper_frame *frame, enum epaper_ink ink);
	unsigned int (*get_pixel)(const struct epaper_frame *frame, unsigned int index);
	void (*set_pixel)(struct epaper_frame *frame, unsigned int index, unsigned int value);
	bool (*rows_equal)(const struct epaper_frame *a, const struct epaper_frame *b,
			   unsigned int y);
	u32 (*diff_column)(const struct epaper_frame *a, const struct epaper_frame *b,
			   unsigned int x, unsigned int y);
	u32 (*mask_grays)(const struct epaper_frame *frame, unsigned int x, unsigned int y);
	void (*store_luma)(struct epaper_frame *row, const __le64 *luma,
			   const struct epaper_quantizer *quantizer, unsigned int x1,
			   unsigned int x2);
	bool (*copy_row)(struct epaper_frame *frame, unsigned int y, const struct epaper_frame *row,
			 unsigned int x1, unsigned int x2);
	bool (*copy_mono)(struct epaper_frame *frame, unsigned int y, const u8 *bits,
			  unsigned int x1, unsigned int x2);
};

extern const struct epaper_format epaper_format_planar, epaper_format_packed;

static __always_inline u64 epaper_load_le64(const u8 *bytes)
{
	__le64 value;

	memcpy(&value, bytes, sizeof(value));

	return le64_to_cpu(value);
}

static __always_inline u64 epaper_load_be64(const u8 *bytes)
{
	return swab64(epaper_load_le64(bytes));
}

/* Returns the level of each byte of @luma in the top bits of the same byte. */
static __always_inline u64 epaper_quantize_luma(u64 luma, const struct epaper_quantizer *quantizer)
{
	u64 even = (luma & EPAPER_LANES(0xff)) * quantizer->gain + quantizer->bias[0];
	u64 odd = (luma >> 8 & EPAPER_LANES(0xff)) * quantizer->gain + quantizer->bias[1];

	return (even >> 8 & EPAPER_LANES(0x00ff)) | (odd & EPAPER_LANES(0xff00));
}

/* Returns the top bit of each of @bytes, with that of the least significant byte in bit 7. */
static __always_inline u8 epaper_pack_top_bits(u64 bytes)
{
	return (bytes >> 7 & EPAPER_BYTES(1)) * 0x8040201008040201ULL >> 56;
}

/* Exchanges the bits of @word that are in @mask with those @shift positions above them. */
static __always_inline u64 epaper_swap_bits(u64 word, u64 mask, unsigned int shift)
{
	u64 toggled = (word ^ word >> shift) & mask;

	return word ^ toggled ^ toggled << shift;
}

/* Replaces the bits of @dst that are in @mask. Returns true if any changed. */
static inline bool epaper_update_byte(u8 *dst, u8 value, u8 mask)
{
	u8 toggled = (*dst ^ value) & mask;

	*dst ^= toggled;

	return toggled;
}

/*
 * Copies bits [@start, @end), counted from the top bit of byte 0, or clears them if @src is NULL.
 * Returns true if any changed. Rows are short, so one inline pass beats memcmp() and memcpy().
 */
static __always_inline bool epaper_copy_bits(u8 *dst, const u8 *src, unsigned int start,
					     unsigned int end)
{
	u8 head = 0xff >> start % 8, tail = 0xff << (7 - (end - 1) % 8);
	size_t i = start / 8, last = (end - 1) / 8;
	u64 changed, old, new = 0;

	if (i == last)
		return epaper_update_byte(dst + i, src ? src[i] : 0, head & tail);

	changed = epaper_update_byte(dst + i, src ? src[i] : 0, head);
	changed |= epaper_update_byte(dst + last, src ? src[last] : 0, tail);

	for (i++; i + sizeof(old) <= last; i += sizeof(old)) {
		memcpy(&old, dst + i, sizeof(old));
		if (src)
			memcpy(&new, src + i, sizeof(new));
		memcpy(dst + i, &new, sizeof(new));
		changed |= old ^ new;
	}
	for (; i < last; i++)
		changed |= epaper_update_byte(dst + i, src ? src[i] : 0, 0xff);

	return changed;
}

#endif
