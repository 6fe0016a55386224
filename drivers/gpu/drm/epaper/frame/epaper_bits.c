// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shifts, mirrors and rotates the formats that have several pixels in a byte, the leftmost in the
 * top bits. This file also builds on the host.
 */

#include "epaper_convert_internal.h"

/* Returns the 64 bits at offset @bit of @row. Bytes outside [@first, @last] read as 0. */
static __always_inline u64 epaper_load_bits(const u8 *row, int bit, int first, int last)
{
	int i, start = bit >> 3, shift = bit & 7;
	u64 bits = 0;

	if (likely(start >= first && start + 8 <= last))
		return epaper_load_be64(row + start) << shift | row[start + 8] >> (8 - shift);

	for (i = max(start, first); i <= min(start + 7, last); i++)
		bits |= (u64)row[i] << 8 * (start + 7 - i) << shift;
	if (start + 8 <= last)
		bits |= row[start + 8] >> (8 - shift);

	return bits;
}

static __always_inline u64 epaper_reverse_pixels(u64 word, const unsigned int bpp)
{
	word = epaper_swap_bits(word, EPAPER_BYTES(0x0f), 4);
	if (bpp < 4)
		word = epaper_swap_bits(word, EPAPER_BYTES(0x33), 2);
	if (bpp < 2)
		word = epaper_swap_bits(word, EPAPER_BYTES(0x55), 1);

	return swab64(word);
}

static __always_inline void epaper_read_row_bits(const struct epaper_scan *scan, const int bpp,
						 __be64 *out)
{
	int left = scan->x + scan->x1 * scan->dx, right = scan->x + (scan->x2 - 1) * scan->dx;
	int first = min(left, right) * bpp / 8, last = max(left, right) * bpp / 8;
	int i = scan->x1 * bpp / 64, end = DIV_ROUND_UP(scan->x2 * bpp, 64);
	int origin = scan->x * bpp;
	const u8 *row = scan->row;

	if (scan->dx < 0) {
		for (; i < end; i++) {
			u64 word = epaper_load_bits(row, origin + bpp - 64 * (i + 1), first, last);

			out[i] = cpu_to_be64(epaper_reverse_pixels(word, bpp));
		}
	} else {
		for (; i < end; i++)
			out[i] = cpu_to_be64(epaper_load_bits(row, origin + 64 * i, first, last));
	}
}

static __always_inline void epaper_read_column_bits(const struct epaper_scan *scan,
						    const unsigned int bpp, __be32 *out)
{
	unsigned int x, x2 = scan->x2, shift = 8 - bpp - scan->x * bpp % 8, count = 32 / bpp;
	const u8 *byte = scan->row + (scan->x1 * scan->stride + scan->x * bpp / 8);
	const ptrdiff_t stride = scan->stride;
	u32 word = 0;

	for (x = scan->x1; x < x2; byte += stride) {
		word = word << bpp | (*byte >> shift & (BIT(bpp) - 1));
		if (++x % count == 0)
			out[x / count - 1] = cpu_to_be32(word);
	}
	if (x % count)
		out[x / count] = cpu_to_be32(word << (32 - x % count * bpp));
}

/*
 * Returns a row that has the pixels of @scan at their frame positions: either the source itself, or
 * a copy in @out. Only the bytes with those pixels are valid. With a @bpp of 1, @scan must be along
 * a source row; see epaper_transpose_bits().
 */
const u8 *epaper_read_bits(const struct epaper_scan *scan, int bpp, void *out)
{
	if (scan->dx > 0 && scan->x * bpp % 8 == 0)
		return scan->row + scan->x * bpp / 8;

	if (bpp == 1)
		epaper_read_row_bits(scan, 1, out);
	else if (bpp == 2 && scan->dx)
		epaper_read_row_bits(scan, 2, out);
	else if (bpp == 2)
		epaper_read_column_bits(scan, 2, out);
	else if (scan->dx)
		epaper_read_row_bits(scan, 4, out);
	else
		epaper_read_column_bits(scan, 4, out);

	return out;
}

/*
 * Reads the 8 columns of an R1 source that share their bytes with the column @scan. Source column
 * x becomes row x % 8 of @out, which has @pitch bytes per row.
 */
void epaper_transpose_bits(const struct epaper_scan *scan, u8 *out, unsigned int pitch)
{
	const u8 *byte = scan->row + (scan->x1 * scan->stride + scan->x / 8);
	const ptrdiff_t stride = scan->stride;
	unsigned int i, x = scan->x1, x2 = scan->x2;

	while (x < x2) {
		unsigned int column = x / 8, end = min(8 * column + 8, x2);
		u64 matrix = 0;

		if (likely(end - x == 8)) {
#pragma GCC unroll 8
			for (i = 0; i < 8; i++, x++, byte += stride)
				matrix = matrix << 8 | *byte;
		} else {
			for (; x < end; x++, byte += stride)
				matrix = matrix << 8 | *byte;
			matrix <<= 8 * (8 * column + 8 - end);
		}

		matrix = epaper_swap_bits(matrix, 0x00aa00aa00aa00aaULL, 7);
		matrix = epaper_swap_bits(matrix, 0x0000cccc0000ccccULL, 14);
		matrix = epaper_swap_bits(matrix, 0x00000000f0f0f0f0ULL, 28);

#pragma GCC unroll 8
		for (i = 0; i < 8; i++)
			out[i * pitch + column] = matrix >> (56 - 8 * i);
	}
}
