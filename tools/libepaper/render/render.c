// SPDX-License-Identifier: LGPL-2.1-or-later
/* The rendering pipeline, from an open image to a bitmap of inks. */

#include <stdlib.h>
#include <string.h>

#include "classify/classify.h"
#include "quantize/dither.h"
#include "quantize/predithered.h"
#include "worker/worker.h"

/*
 * Error diffusion mixes several colour inks more evenly, but propagates a local change across
 * the whole frame. It is therefore not the default in the mode partial.
 */
static enum method choose_method(enum dither dither, const struct target *target, unsigned int inks)
{
	switch (dither) {
	case DITHER_DIFFUSION:
		return METHOD_SIERRA;
	case DITHER_ORDERED:
		return METHOD_BAYER;
	case DITHER_NONE:
		return METHOD_NEAREST;
	case DITHER_ATKINSON:
		return METHOD_ATKINSON;
	default:
		return !target->partial && __builtin_popcount(inks & INKS_COLOUR) > 1 ?
		       METHOD_SIERRA : METHOD_BLUE_NOISE;
	}
}

unsigned int get_usable_inks(const struct render_options *options, const struct target *target)
{
	return options->inks ? map_inks_to_panel(options->inks, target->inks) : target->inks;
}

/* @classifier may be NULL. @band is a buffer of BAND_HEIGHT rows. */
static void quantize_bands(struct planes *planes, struct classifier *classifier,
			   struct ditherer *ditherer, int panel_y, uint32_t *band, uint8_t *inks)
{
	int width = planes->size.width, height = planes->size.height;

	for (int top = -(panel_y & (BAND_HEIGHT - 1)); top < height; top += BAND_HEIGHT) {
		int first = MAX(top, 0), end = MIN(top + BAND_HEIGHT, height);
		uint32_t *rows = band + (first - top) * width;

		planes_prepare_rows(planes, top + BAND_HEIGHT + BAND_BORDER);
		memcpy(rows, planes_get_rgb(planes, first), (end - first) * width * sizeof(*rows));
		if (classifier)
			classify_band(classifier, planes, top, band);
		dither_rows(ditherer, first, end - first, rows, inks + first * width);
	}
}

/* Converts the canvas from sRGB to inks. Returns false if an allocation fails. */
static bool quantize_canvas(struct canvas *canvas, bool has_luma, enum dither dither,
			    const struct target *target, const uint32_t *real_colours)
{
	const struct render_options *options = canvas->options;
	struct size size = canvas->bitmap->size;
	struct classifier *classifier = NULL;
	struct ditherer *ditherer;
	struct planes planes;
	uint32_t *band;
	bool success;

	band = malloc(BAND_HEIGHT * size.width * sizeof(*band));
	if (dither == DITHER_AUTO)
		classifier = classifier_new(size, canvas->pixels, canvas->inks, options->x,
					    options->y, canvas->is_lossy);
	ditherer = ditherer_new(&(struct dither_settings){
		choose_method(dither, target, canvas->inks), canvas->inks, real_colours, size.width,
		options->x, options->y });
	success = planes_init(&planes, size, canvas->pixels, has_luma) && band && ditherer &&
		  (classifier || dither != DITHER_AUTO);
	if (success)
		quantize_bands(&planes, classifier, ditherer, options->y, band,
			       canvas->bitmap->pixels);
	free(planes.luma);
	free(ditherer);
	if (classifier)
		classifier_free(classifier);
	free(band);
	return success;
}

static bool is_filled_with(const uint8_t *plane, struct size size, uint8_t value)
{
	return *plane == value && !memcmp(plane, plane + 1, get_area(size) - 1);
}

/* Returns true if the canvas needs no dithering, and its inks are now in the bitmap. */
static bool copy_unscaled_inks(const struct canvas *canvas, const uint32_t *real_colours)
{
	struct rectangle area = canvas_get_placed_area(canvas);
	const struct render_options *options = canvas->options;
	struct bitmap *bitmap = canvas->bitmap;
	bool accepts_measurements = !tones_have_effect(&options->tones) &&
		(options->dither == DITHER_AUTO || options->dither == DITHER_NONE);

	if (area.right - area.left < bitmap->size.width ||
	    area.bottom - area.top < bitmap->size.height)
		memset(bitmap->pixels, canvas_get_background(canvas), get_area(bitmap->size));
	return copy_predithered(canvas, area, accepts_measurements ? real_colours : NULL);
}

static void warn_if_blank(const struct bitmap *bitmap, enum ink background, const char *name)
{
	if (is_filled_with(bitmap->pixels, bitmap->size, background))
		log_warning("%s is invisible on %s; choose another background (--background)",
			    name, ink_info[background].name);
}

static int finish_canvas(struct canvas *canvas, const struct target *target,
			 const uint32_t *real_colours)
{
	struct layer *layer = canvas->options->layer;
	enum dither dither = canvas->options->dither;
	bool has_luma = !canvas_is_unscaled(canvas);

	canvas_finish(canvas);
	if (layer && !canvas->options->background &&
	    !is_filled_with(canvas->alpha, canvas->bitmap->size, 255)) {
		layer->is_transparent = true;
		layer->dither = dither;
		layer->warns_if_blank = canvas->may_be_transparent &&
					!is_filled_with(canvas->alpha, canvas->bitmap->size, 0);
		layer->has_luma = has_luma;
		return 0;
	}
	canvas_blend(canvas, NULL, has_luma);
	if ((has_luma || !copy_unscaled_inks(canvas, real_colours)) &&
	    !quantize_canvas(canvas, has_luma, dither, target, real_colours))
		return image_set_no_memory_error(canvas->image);
	if (canvas->may_be_transparent)
		warn_if_blank(canvas->bitmap, canvas_get_background(canvas), canvas->image->name);
	return 0;
}

int bitmap_composite(struct bitmap *bitmap, const uint8_t *background,
		     const struct render_options *options, const struct target *target)
{
	struct canvas canvas = { NULL, options, bitmap, get_usable_inks(options, target) };
	size_t area = get_area(bitmap->size);
	struct layer *layer = options->layer;
	uint32_t real_colours[INK_COUNT];
	int ret;

	if (!layer->is_transparent)
		return 0;
	ret = ink_colours_resolve(&options->colours, target->inks, real_colours);
	if (ret)
		return ret;

	canvas.pixels = layer->pixels;
	canvas.alpha = (uint8_t *)(layer->pixels + area);
	canvas_blend(&canvas, background, layer->has_luma);
	if (!quantize_canvas(&canvas, layer->has_luma, layer->dither, target, real_colours))
		return set_no_memory_error();
	/* Restore @background, since dithering replaced its inks that are not in @canvas.inks. */
	for (size_t i = 0; background && i < area; i++)
		if (!canvas.alpha[i])
			bitmap->pixels[i] = background[i];
	if (layer->warns_if_blank)
		warn_if_blank(bitmap, background ? *background : INK_WHITE, "the picture");
	return 0;
}

int render_in_process(struct image *image, const struct render_options *options,
		      const struct target *target, struct bitmap *bitmap)
{
	unsigned int inks = get_usable_inks(options, target);
	struct canvas canvas = { image, options, bitmap, inks, options->use_natural_size };
	uint32_t real_colours[INK_COUNT];
	int ret = ink_colours_resolve(&options->colours, target->inks, real_colours);

	if (ret)
		return ret;
	bitmap->is_one_bit = false;
	image_rewind(image);
	ret = image->format->read(image, &canvas);
	if (!ret && !bitmap->is_one_bit)
		ret = finish_canvas(&canvas, target, real_colours);
	else if (!ret && !options->allow_one_bit)
		bitmap_unpack(bitmap);
	canvas_release(&canvas);
	return ret;
}

int image_render(struct image *image, const struct render_options *options,
		 const struct target *target, struct bitmap *bitmap)
{
	unsigned int missing_inks = get_usable_inks(options, target) & ~target->inks;
	bool needs_worker = image->format->needs_worker;
	int ret = check_placement_options(options, get_usable_inks(options, target), bitmap->size);

	if (ret)
		return ret;
	if (missing_inks)
		return set_error(EPAPER_BAD_ARGUMENT, "inks cannot have %s; the panel has: %s",
				 inks_to_names(missing_inks), inks_to_names(target->inks));
	if (options->page && !image->format->has_pages)
		return image_check_page(image, options->page, 1);

	image_start_timer(image, options->deadline_ms);
	if (image->format->probe) {
		image_rewind(image);
		ret = image->format->probe(image, &needs_worker);
	}
	if (!ret)
		ret = (needs_worker ? worker_render : render_in_process)(image, options, target,
									 bitmap);
	return image_stop_timer(image, ret);
}

/* Requests a page that no file has, which fails before anything is drawn. */
int count_pdf_pages(const char *path, int *count)
{
	const struct render_options options = { .page = INT_MAX - 1 };
	const struct target target = { BIT(INK_BLACK) | BIT(INK_WHITE) };
	struct bitmap bitmap = { { 1, 1 }, &(uint8_t){ 0 } };
	struct image *image;
	int ret = image_open(&image, &(struct source){ SOURCE_PATH, path });

	if (!ret && !strcmp(image->format->name, "PDF"))
		ret = image_render(image, &options, &target, &bitmap);
	if (image && image->page_count > 0) {
		*count = image->page_count;
		clear_errors();
		ret = 0;
	}
	image_close(image);
	return ret;
}
