// SPDX-License-Identifier: GPL-2.0-only
/* The planar format, for up to eight inks. This file also builds on the host. */

#include "epaper_frame_internal.h"

static void epaper_planar_clear(struct epaper_frame *frame)
{
	memset(frame->data, 0, epaper_frame_get_size(frame));
	memset(frame->data, 0xff, epaper_frame_get_plane_size(frame));
}

static unsigned int epaper_planar_get_pixel(const struct epaper_frame *frame, unsigned int index)
{
	unsigned int plane, value = 0;

	for (plane = 0; plane < frame->num_planes; plane++)
		if (epaper_frame_get_row(frame, plane, 0)[index / 8] & 0x80 >> index % 8)
			value |= BIT(plane);

	return value;
}

static void epaper_planar_set_pixel(struct epaper_frame *frame, unsigned int index,
				    unsigned int value)
{
	u8 *byte, mask = 0x80 >> index % 8;
	unsigned int plane;

	for (plane = 0; plane < frame->num_planes; plane++) {
		byte = &epaper_frame_get_row(frame, plane, 0)[index / 8];
		*byte = value & BIT(plane) ? *byte | mask : *byte & ~mask;
	}
}

static bool epaper_planar_rows_equal(const struct epaper_frame *a, const struct epaper_frame *b,
				     unsigned int y)
{
	unsigned int plane;

	for (plane = 0; plane < a->num_planes; plane++)
		if (memcmp(epaper_frame_get_row(a, plane, y), epaper_frame_get_row(b, plane, y),
			   a->pitch))
			return false;

	return true;
}

static u32 epaper_planar_diff_column(const struct epaper_frame *a, const struct epaper_frame *b,
				     unsigned int x, unsigned int y)
{
	unsigned int plane;
	u8 changed = 0;

	for (plane = 0; plane < a->num_planes; plane++)
		changed |= epaper_frame_get_row(a, plane, y)[x] ^
			   epaper_frame_get_row(b, plane, y)[x];

	return changed;
}

static void epaper_planar_store_luma(struct epaper_frame *row, const __le64 *luma,
				     const struct epaper_quantizer *quantizer, unsigned int x1,
				     unsigned int x2)
{
	u8 *first = epaper_frame_get_row(row, 0, 0), *second = epaper_frame_get_row(row, 1, 0);
	const struct epaper_quantizer local = *quantizer;
	unsigned int x, plane;

	for (plane = 1; plane < row->num_planes; plane++)
		memset(epaper_frame_get_row(row, plane, 0) + x1, 0, x2 - x1);

	/* Equal biases mean no dithering, and then the top bit of the luma is the level. */
	if (local.levels == 2 && local.bias[0] == local.bias[1]) {
		for (x = x1; x < x2; x++)
			first[x] = epaper_pack_top_bits(le64_to_cpu(luma[x]));
		return;
	}

	for (x = x1; x < x2; x++) {
		u64 levels = epaper_quantize_luma(le64_to_cpu(luma[x]), &local);

		/* Of four levels, 0 to 3 have the pixel values 0, 2, 3 and 1. */
		first[x] = epaper_pack_top_bits(levels);
		if (local.levels == 4)
			second[x] = epaper_pack_top_bits(levels ^ levels << 1);
	}
}

static bool epaper_planar_copy_row(struct epaper_frame *frame, unsigned int y,
				   const struct epaper_frame *row, unsigned int x1, unsigned int x2)
{
	bool changed = false;
	unsigned int plane;

	for (plane = 0; plane < frame->num_planes; plane++)
		changed |= epaper_copy_bits(epaper_frame_get_row(frame, plane, y),
					    epaper_frame_get_row(row, plane, 0), x1, x2);

	return changed;
}

static bool epaper_planar_copy_mono(struct epaper_frame *frame, unsigned int y, const u8 *bits,
				    unsigned int x1, unsigned int x2)
{
	bool changed = epaper_copy_bits(epaper_frame_get_row(frame, 0, y), bits, x1, x2);
	unsigned int plane;

	for (plane = 1; plane < frame->num_planes; plane++)
		changed |= epaper_copy_bits(epaper_frame_get_row(frame, plane, y), NULL, x1, x2);

	return changed;
}

const struct epaper_format epaper_format_planar = {
	.clear = epaper_planar_clear,
	.get_value = epaper_frame_get_ink_index,
	.get_pixel = epaper_planar_get_pixel,
	.set_pixel = epaper_planar_set_pixel,
	.rows_equal = epaper_planar_rows_equal,
	.diff_column = epaper_planar_diff_column,
	.store_luma = epaper_planar_store_luma,
	.copy_row = epaper_planar_copy_row,
	.copy_mono = epaper_planar_copy_mono,
};
