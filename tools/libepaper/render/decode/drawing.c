// SPDX-License-Identifier: LGPL-2.1-or-later

#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "drawing.h"

#define NOMINAL_SIDE	10000

DEFINE_LIBRARY(CAIRO_SONAME, "libcairo2", "text", DLOPEN_RECOMMENDED);

/* Returns true if the surface that drawing_render() gave to @cairo is still white. */
bool drawing_is_blank(struct cairo *cairo)
{
	struct cairo_surface *surface = LIB(cairo_get_target)(cairo);
	const uint8_t *bytes = LIB(cairo_image_surface_get_data)(surface);
	size_t length = (size_t)LIB(cairo_image_surface_get_stride)(surface) *
			LIB(cairo_image_surface_get_height)(surface);

	return bytes && *bytes == 0xff && !memcmp(bytes, bytes + 1, length - 1);
}

/* Rasterises the visible area of @drawing into @pixels. */
static int draw_visible_area(const struct drawing *drawing, struct image *image,
			     const struct placement *placement, uint32_t *pixels)
{
	int width = placement->horizontal.count, height = placement->vertical.count, status, ret;
	struct cairo_surface *surface;
	struct cairo *cairo;

	surface = LIB(cairo_image_surface_create_for_data)(pixels, CAIRO_FORMAT_ARGB32, width,
							   height, width * sizeof(*pixels));
	cairo = LIB(cairo_create)(surface);
	LIB(cairo_translate)(cairo, -placement->horizontal.first, -placement->vertical.first);
	LIB(cairo_scale)(cairo, placement->horizontal.scaled / drawing->width,
			 placement->vertical.scaled / drawing->height);

	/* After a failed allocation, the libraries either abort or silently omit content. */
	errno = 0;
	ret = drawing->draw(drawing, image, cairo);
	if (!ret && errno == ENOMEM)
		ret = image_set_no_memory_error(image);
	status = LIB(cairo_status)(cairo);
	if (!ret && status)
		ret = image_set_corrupt_error(image, LIB(cairo_status_to_string)(status));
	LIB(cairo_destroy)(cairo);
	LIB(cairo_surface_destroy)(surface);
	return ret;
}

static int place_scaled(const struct drawing *drawing, double scale, struct canvas *canvas)
{
	return canvas_place(canvas, fmin(fmax(round(drawing->width * scale), 1), INT32_MAX),
			    fmin(fmax(round(drawing->height * scale), 1), INT32_MAX), 0);
}

/*
 * Except with FIT_NONE, only the aspect ratio of @drawing is relevant. Its size is scaled so
 * that it is within the canvas's limit, and rounding does not distort that ratio.
 */
static int place_drawing(const struct drawing *drawing, struct canvas *canvas)
{
	double width = drawing->width, height = drawing->height;
	double side = fmax(width, height), scale = 1;

	if (!(width > 0 && height > 0 && isfinite(side)))
		return image_set_corrupt_error(canvas->image, "invalid document size");
	if (canvas->needs_resize) {
		int ret = place_scaled(drawing, 1, canvas);

		if (ret)
			return ret;
	}
	if (canvas->options->fit != FIT_NONE && (side > NOMINAL_SIDE || fmin(width, height) < 64))
		scale = NOMINAL_SIDE / side;
	return place_scaled(drawing, scale, canvas);
}

int drawing_render(const struct drawing *drawing, struct image *image, struct canvas *canvas)
{
	uint32_t *pixels __cleanup(free_pointer) = NULL;
	int ret = image_load_library(image, &library);
	struct placement placement;
	struct layout layout = { MODEL_RGB, 4 };
	struct size size;

	if (ret)
		return ret;
	ret = place_drawing(drawing, canvas);
	if (ret)
		return ret;
	placement = canvas->placement;
	size = canvas_crop_to_visible(canvas);
	pixels = calloc(size.width * size.height, sizeof(*pixels));
	if (!pixels)
		return image_set_no_memory_error(image);

	if ((canvas_keeps_alpha(canvas) || canvas->options->background) && !drawing->is_opaque)
		layout.alpha = ALPHA_PREMULTIPLIED;
	else
		memset(pixels, 0xff, size.width * size.height * sizeof(*pixels));

	ret = draw_visible_area(drawing, image, &placement, pixels);
	if (!ret)
		ret = canvas_begin(canvas, size, &layout);
	for (int i = 0; i < size.width * size.height; i++)
		pixels[i] = htobe32(pixels[i] << 8 | pixels[i] >> 24);
	for (int y = 0; !ret && y < size.height; y++)
		canvas_add_row(canvas, y, pixels + y * size.width);
	return ret;
}
