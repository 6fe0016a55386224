/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Converts images and text to the inks of a panel. An image passes through the stages decode/,
 * scale/, classify/ and quantize/.
 *
 * Errors are reported with set_error(). The only state between calls is the loaded libraries.
 * Threads may render different images concurrently, and any thread may fork.
 * Some formats are decoded in a child process; see worker/worker.h.
 */
#ifndef EPAPER_RENDER_H
#define EPAPER_RENDER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "ink.h"

struct size {
	int width;
	int height;
};

static inline size_t get_area(struct size size)
{
	return (size_t)size.width * size.height;
}

/*
 * Each pixel is an enum ink in one byte or, if @is_one_bit, INK_BLACK or INK_WHITE in one bit,
 * with the leftmost pixel in the highest bit. Zero bits pad a row to whole bytes.
 */
struct bitmap {
	struct size size;
	uint8_t *pixels;	/* has a capacity of one byte per pixel in both forms */
	bool is_one_bit;
};

static inline int get_one_bit_stride(int width)
{
	return (width + 7u) / 8;
}

static inline int get_bit(const uint8_t *bits, unsigned int index)
{
	return bits[index / 8] >> (~index & 7) & 1;
}

static inline size_t get_bitmap_bytes(const struct bitmap *bitmap)
{
	int width = bitmap->size.width;

	return (size_t)(bitmap->is_one_bit ? get_one_bit_stride(width) : width) *
	       bitmap->size.height;
}

/* The capabilities of the panel. */
struct target {
	unsigned int inks;	/* includes greys only if the refresh mode displays them */
	bool partial;		/* the refresh mode is partial */
};

enum source_kind {
	SOURCE_PATH,
	SOURCE_DESCRIPTOR,	/* a file, read from offset 0, or a pipe; not closed */
	SOURCE_BYTES,		/* the contents of an image file */
	SOURCE_MONO,		/* raw pixels, like those of a one-bit struct bitmap */
	SOURCE_GRAY,		/* raw sRGB pixels, 8 bits per channel */
	SOURCE_RGB,
	SOURCE_RGBX,
	SOURCE_RGBA,
	SOURCE_TEXT,		/* only for text_render() */
};

/* @name and @data must remain valid until image_close(). */
struct source {
	enum source_kind kind;
	const char *name;	/* the path for SOURCE_PATH; otherwise used only in messages */
	int descriptor;
	const void *data;	/* file contents or raw pixels */
	size_t length;		/* of @data, in bytes */
	struct size size;	/* of the raw pixels */
	size_t stride;		/* of the raw pixels, in bytes */
};

enum fit {
	FIT_CONTAIN,
	FIT_COVER,
	FIT_STRETCH,
	FIT_NONE,
};

/* Angles are clockwise. */
enum rotate {
	ROTATE_IF_EXACT,	/* 270 degrees if the result has exactly the output's size */
	ROTATE_0,
	ROTATE_90,
	ROTATE_180,
	ROTATE_270,
	ROTATE_AUTO,		/* 270 degrees if image and output differ in orientation */
};

enum dither {
	DITHER_AUTO,
	DITHER_DIFFUSION,
	DITHER_ORDERED,
	DITHER_NONE,
	DITHER_ATKINSON,
};

/* The side of the image that is kept and aligned: -1 for left or top, 1 for right or bottom. */
struct anchor {
	int x, y;
};

/* Each float is a factor minus 1, so 0 is the identity. */
struct tones {
	bool invert;
	float brightness;
	float contrast;
	float saturation;
	float gamma;
};

enum align {
	ALIGN_DEFAULT,		/* the text is centred as a block */
	ALIGN_START,		/* left or top */
	ALIGN_CENTRE,
	ALIGN_END,
};

struct text_style {
	char font[1024];	/* a family with an optional style, or a path */
	int size;		/* in pixels; 0 for the largest that fits */
	enum align align;
	enum align valign;
	unsigned int colour;	/* an ink mask with at most one bit set */
	bool transparent;

	/* Set by text_render(), from the fields of struct render_options */
	unsigned int background;
	int margin;
};

/*
 * Allows decoding before the background is known. If the image has transparent pixels,
 * rendering leaves them here in sRGB, and bitmap_composite() quantizes them.
 */
struct layer {
	bool is_transparent;	/* if false, the bitmap is final and the other fields are unused */
	enum dither dither;
	bool warns_if_blank;
	bool has_luma;		/* see struct planes */
	uint32_t pixels[];	/* followed by the alpha plane, one byte per pixel */
};

static inline size_t get_layer_size(struct size size)
{
	return sizeof(struct layer) + (sizeof(uint32_t) + 1) * get_area(size);
}

/* A zero-initialised struct selects the defaults. */
struct render_options {
	enum fit fit;
	enum rotate rotate;
	enum dither dither;
	bool mirror;		/* flips the output horizontally, after rotation */
	struct anchor anchor;
	int margin;		/* in pixels, on each side */
	unsigned int background;	/* an ink mask with at most one bit set */
	int page;		/* zero-based */
	unsigned int inks;	/* mask of the permitted inks; 0 for all */
	struct ink_colours colours;
	struct tones tones;
	bool linked_files;	/* an SVG file may link to files in and below its directory */
	struct text_style text;

	struct layer *layer;	/* NULL, or get_layer_size() zeroed bytes that receive the alpha */
	/* The bitmap's size is a maximum, which image_render() reduces to the image's size. */
	bool use_natural_size;
	bool allow_one_bit;	/* the bitmap may be returned with is_one_bit */
	int x, y;		/* the output's position on the panel, which aligns patterns */
	long long deadline_ms;	/* get_monotonic_ms() value for EPAPER_TIMEOUT; 0 for none */
};

struct image;

/* Detects the format, and buffers the whole input if it is a pipe. @image is NULL on failure. */
int image_open(struct image **image, const struct source *source);
/* The caller sets @bitmap's size and allocates its pixels, which are undefined after a failure. */
int image_render(struct image *image, const struct render_options *options,
		 const struct target *target, struct bitmap *bitmap);
void image_close(struct image *image);
/* Sets @count only if @path is a readable PDF file with pages. */
int count_pdf_pages(const char *path, int *count);

/* Fails unless the background is one of @inks, and the margin leaves a part of @size. */
int check_placement_options(const struct render_options *options, unsigned int inks,
			    struct size size);

/* Ignores fit, anchor, page and dither of @options, and all tones except invert. */
int text_render(const char *utf8, const struct render_options *options, const struct target *target,
		struct bitmap *bitmap);

/*
 * Blends and quantizes a @bitmap that was rendered with @options->layer. @background is a
 * bitmap of inks of the same size, or NULL for white. Its pixels are copied unchanged where
 * the image is fully transparent.
 */
int bitmap_composite(struct bitmap *bitmap, const uint8_t *background,
		     const struct render_options *options, const struct target *target);

void draw_white(struct bitmap *bitmap);
void draw_test_card(struct bitmap *bitmap, unsigned int inks);

/* @inks are INK_BLACK or INK_WHITE. They may overlap @bits, unless they start before them. */
void bitmap_unpack_row(const uint8_t *bits, int width, uint8_t *inks);
void bitmap_pack_row(const uint8_t *inks, int width, uint8_t *bits);
/* Converts a one-bit @bitmap to one byte per pixel. */
void bitmap_unpack(struct bitmap *bitmap);
/* Writes three bytes per pixel of an unpacked @bitmap. @colours is NULL for the nominal ones. */
void bitmap_to_rgb(const struct bitmap *bitmap, const uint32_t colours[INK_COUNT], uint8_t *rgb);

/* These encode in memory. @name is for messages. The caller frees *@png even after a failure. */
int bitmap_encode_png(const struct bitmap *bitmap, const uint32_t colours[INK_COUNT],
		      const char *name, char **png, size_t *length);
int rgb_encode_png(const uint8_t *rgb, struct size size, const char *name, char **png,
		   size_t *length);

#endif
