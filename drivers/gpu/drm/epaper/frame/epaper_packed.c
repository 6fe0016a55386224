// SPDX-License-Identifier: GPL-2.0-only
/* The packed format, for 16 greys. This file also builds on the host. */

#include "epaper_frame_internal.h"

static void epaper_packed_clear(struct epaper_frame *frame)
{
	memset(frame->data, 0xff, epaper_frame_get_size(frame));
}

static unsigned int epaper_packed_get_value(const struct epaper_frame *frame, enum epaper_ink ink)
{
	if (ink >= EPAPER_GRAY1)
		return ink - EPAPER_GRAY1 + 1;

	return ink == EPAPER_WHITE ? 15 : 0;
}

static unsigned int epaper_packed_get_pixel(const struct epaper_frame *frame, unsigned int index)
{
	return frame->data[index / 2] >> (index % 2 ? 0 : 4) & 0xf;
}

static void epaper_packed_set_pixel(struct epaper_frame *frame, unsigned int index,
				    unsigned int value)
{
	unsigned int shift = index % 2 ? 0 : 4;
	u8 *byte = &frame->data[index / 2];

	*byte = (*byte & ~(0xf << shift)) | value << shift;
}

static bool epaper_packed_rows_equal(const struct epaper_frame *a, const struct epaper_frame *b,
				     unsigned int y)
{
	return !memcmp(epaper_frame_get_packed_row(a, y), epaper_frame_get_packed_row(b, y),
		       4 * a->pitch);
}

/* Returns bit 0 of each nibble set if that nibble of @word is non-zero. */
static u32 epaper_mask_nonzero_nibbles(u32 word)
{
	word |= word >> 2;

	return (word | word >> 1) & 0x11111111;
}

static u32 epaper_packed_diff_column(const struct epaper_frame *a, const struct epaper_frame *b,
				     unsigned int x, unsigned int y)
{
	__be32 word = epaper_frame_get_packed_row(a, y)[x] ^ epaper_frame_get_packed_row(b, y)[x];

	return epaper_mask_nonzero_nibbles(be32_to_cpu(word));
}

static u32 epaper_packed_mask_grays(const struct epaper_frame *frame, unsigned int x,
				    unsigned int y)
{
	u32 word = be32_to_cpu(epaper_frame_get_packed_row(frame, y)[x]);

	return epaper_mask_nonzero_nibbles(word) & epaper_mask_nonzero_nibbles(~word);
}

static void epaper_packed_store_luma(struct epaper_frame *row, const __le64 *luma,
				     const struct epaper_quantizer *quantizer, unsigned int x1,
				     unsigned int x2)
{
	const struct epaper_quantizer local = *quantizer;
	__le32 *out = (__le32 *)row->data;
	unsigned int x;

	for (x = x1; x < x2; x++) {
		u64 levels = le64_to_cpu(luma[x]);

		if (levels != U64_MAX) {
			levels = epaper_quantize_luma(levels, &local);
			levels = (levels & EPAPER_LANES(0xf0)) |
				 (levels >> 12 & EPAPER_LANES(0x0f));
			levels = (levels | levels >> 8) & 0x0000ffff0000ffffULL;
			levels |= levels >> 16;
		}
		out[x] = cpu_to_le32(levels);
	}
}

static bool epaper_packed_copy_row(struct epaper_frame *frame, unsigned int y,
				   const struct epaper_frame *row, unsigned int x1, unsigned int x2)
{
	return epaper_copy_bits((u8 *)epaper_frame_get_packed_row(frame, y), row->data, 4 * x1,
				4 * x2);
}

/* Returns a column of black and white pixels, from one bit per pixel. */
static __always_inline u32 epaper_expand_mono(u32 bits)
{
	bits = (bits | bits << 12) & 0x000f000f;
	bits = (bits | bits << 6) & 0x03030303;

	return ((bits | bits << 3) & 0x11111111) * 0xf;
}

/* Sets 8 columns from @bits. Returns true if they changed. */
static __always_inline bool epaper_update_columns(__be32 *columns, u64 bits)
{
	__be64 old, new[4], toggled = 0;
	int i;

	/* Transpose 4 rows of 16 bits, so that each row has one bit in every nibble. */
	bits = epaper_swap_bits(bits, 0x00000000ff00ff00ULL, 24);
	bits = epaper_swap_bits(bits, 0x0000f0f00000f0f0ULL, 12);
	bits = epaper_swap_bits(bits, EPAPER_LANES(0x00cc), 6);
	bits = epaper_swap_bits(bits, EPAPER_BYTES(0x0a), 3);

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		new[i] = cpu_to_be64((bits >> (3 - i) & EPAPER_BYTES(0x11)) * 0xf);
		memcpy(&old, columns + 2 * i, sizeof(old));
		toggled |= old ^ new[i];
	}
	if (likely(!toggled))
		return false;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++)
		memcpy(columns + 2 * i, &new[i], sizeof(new[i]));

	return true;
}

static __always_inline bool epaper_update_column(__be32 *column, u8 bits, u8 mask)
{
	__be32 toggled = (*column ^ cpu_to_be32(epaper_expand_mono(bits))) &
			 cpu_to_be32(epaper_expand_mono(mask));

	*column ^= toggled;

	return toggled != 0;
}

static bool epaper_packed_copy_mono(struct epaper_frame *frame, unsigned int y, const u8 *bits,
				    unsigned int x1, unsigned int x2)
{
	u8 head = 0xff >> x1 % 8, tail = 0xff << (7 - (x2 - 1) % 8);
	__be32 *out = epaper_frame_get_packed_row(frame, y);
	size_t x = x1 / 8, last = (x2 - 1) / 8;
	bool changed;

	if (x == last)
		return epaper_update_column(out + x, bits[x], head & tail);

	changed = epaper_update_column(out + x, bits[x], head);
	for (x++; x + 8 <= last; x += 8)
		changed |= epaper_update_columns(out + x, epaper_load_be64(bits + x));
	for (; x < last; x++)
		changed |= epaper_update_column(out + x, bits[x], 0xff);

	return changed | epaper_update_column(out + x, bits[x], tail);
}

const struct epaper_format epaper_format_packed = {
	.clear = epaper_packed_clear,
	.get_value = epaper_packed_get_value,
	.get_pixel = epaper_packed_get_pixel,
	.set_pixel = epaper_packed_set_pixel,
	.rows_equal = epaper_packed_rows_equal,
	.diff_column = epaper_packed_diff_column,
	.mask_grays = epaper_packed_mask_grays,
	.store_luma = epaper_packed_store_luma,
	.copy_row = epaper_packed_copy_row,
	.copy_mono = epaper_packed_copy_mono,
};
