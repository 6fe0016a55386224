/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_CONVERT_H
#define EPAPER_CONVERT_H

#include <drm/drm_rect.h>

#include "epaper_frame.h"

/**
 * enum epaper_dither - the conversion of colours that are not inks
 * @EPAPER_DITHER_NONE: select the nearest ink
 * @EPAPER_DITHER_ORDERED: mix inks in a pattern
 * @EPAPER_DITHER_AUTO: select the nearest ink, but keep saturated colours distinct from black and
 *	white
 * @EPAPER_NUM_DITHERS: number of methods
 */
enum epaper_dither {
	EPAPER_DITHER_NONE,
	EPAPER_DITHER_ORDERED,
	EPAPER_DITHER_AUTO,
	EPAPER_NUM_DITHERS
};

/* The DRM formats of the same names */
enum epaper_source_format {
	EPAPER_XRGB8888,
	EPAPER_RGB565,
	EPAPER_RGB332,
	EPAPER_R8,
	EPAPER_R4,
	EPAPER_R2,
	EPAPER_R1,
	EPAPER_NUM_SOURCE_FORMATS
};

/**
 * struct epaper_source - a buffer and its conversion parameters
 * @pixels: top left pixel of the buffer; may be unaligned
 * @pitch: bytes per row
 * @format: pixel format
 * @visible: the pixels that are on the panel, in buffer coordinates; no others are accessed
 * @x: left edge of the panel in buffer coordinates; negative if the buffer starts right of it
 * @y: top edge of the panel in buffer coordinates; negative if the buffer starts below it
 * @mirror: flip horizontally, before @rotation
 * @rotation: from source to panel, in counter-clockwise steps of 90 degrees
 * @inks: output ink mask; the frame's mask or, for a planar frame, EPAPER_KW
 * @dither: dithering method
 */
struct epaper_source {
	const u8 *pixels;
	unsigned int pitch;
	enum epaper_source_format format;
	struct drm_rect visible;
	int x, y;
	bool mirror;
	unsigned int rotation;
	unsigned int inks;
	enum epaper_dither dither;
};

size_t epaper_convert_get_scratch_size(unsigned int width);
struct epaper_window epaper_convert_rect(struct epaper_frame *frame,
					 const struct epaper_source *src, struct drm_rect damage,
					 void *scratch);
struct epaper_window epaper_fill_background(struct epaper_frame *frame,
					    const struct epaper_source *src, void *scratch);

#endif
