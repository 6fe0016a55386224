// SPDX-License-Identifier: LGPL-2.1-or-later

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "canvas.h"
#include "planes.h"

/*
 * Blending with white during conversion is faster than keeping the alpha. It is incorrect for
 * a layer, for another background, and if a tone adjustment would also change that white.
 */
bool canvas_keeps_alpha(const struct canvas *canvas)
{
	return canvas->options->layer || tones_have_effect(&canvas->options->tones) ||
	       (canvas_get_background(canvas) != INK_WHITE &&
		(canvas->layout.alpha || canvas->is_unordered));
}

/* @orientation is an EXIF value; values outside 1 to 8 mean upright. */
int canvas_place(struct canvas *canvas, int64_t width, int64_t height, int orientation)
{
	if (width < 1 || height < 1)
		return image_set_corrupt_error(canvas->image, "the width or height is 0");
	if (width > MAX_SIDE || height > MAX_SIDE || width * height > MAX_MEGAPIXELS * 1000000LL)
		return image_set_error(canvas->image,
				       "%lldx%lld is above the limit of %d megapixels and %d pixels per side",
				       (long long)width, (long long)height, MAX_MEGAPIXELS,
				       MAX_SIDE);

	canvas->source = (struct size){ width, height };
	if (canvas->needs_resize) {
		struct size natural = get_rotated_size(canvas->source, orientation,
						       canvas->options);
		struct size *size = &canvas->bitmap->size;

		size->width = MIN(size->width, natural.width + 2 * canvas->options->margin);
		size->height = MIN(size->height, natural.height + 2 * canvas->options->margin);
		canvas->needs_resize = false;
	}
	canvas->placement = compute_placement(canvas->source, orientation, canvas->bitmap->size,
					      canvas->options);
	return 0;
}

/*
 * Returns the smallest size to which a decoder may downscale. It is twice the scaled size,
 * because decoders do not scale in linear light.
 */
struct size canvas_get_min_decode_size(const struct canvas *canvas)
{
	return (struct size){ 2 * MIN(canvas->placement.horizontal.scaled, MAX_SIDE),
			      2 * MIN(canvas->placement.vertical.scaled, MAX_SIDE) };
}

/* For a decoder that scales and crops itself: disables both, and returns the visible size. */
struct size canvas_crop_to_visible(struct canvas *canvas)
{
	struct axis *horizontal = &canvas->placement.horizontal,
		    *vertical = &canvas->placement.vertical;

	*horizontal = (struct axis){ horizontal->count, 0, horizontal->count, horizontal->step };
	*vertical = (struct axis){ vertical->count, 0, vertical->count, vertical->step };
	return (struct size){ horizontal->count, vertical->count };
}

bool canvas_is_unscaled(const struct canvas *canvas)
{
	return canvas->source.width == canvas->placement.horizontal.scaled &&
	       canvas->source.height == canvas->placement.vertical.scaled;
}

/* Returns the ink of the margins and of transparent pixels. */
enum ink canvas_get_background(const struct canvas *canvas)
{
	if (canvas->options->background)
		return __builtin_ctz(map_inks_to_panel(canvas->options->background, canvas->inks));
	return canvas->options->tones.invert ? INK_BLACK : INK_WHITE;
}

/* Returns the part of the output that is not a margin. */
struct rectangle canvas_get_placed_area(const struct canvas *canvas)
{
	const struct placement *placement = &canvas->placement;
	int width = canvas->bitmap->size.width, a = placement->origin;
	int b = a + (placement->horizontal.count - 1) * placement->horizontal.step +
		(placement->vertical.count - 1) * placement->vertical.step;

	return (struct rectangle){ MIN(a % width, b % width), MIN(a, b) / width,
				   MAX(a % width, b % width) + 1, MAX(a, b) / width + 1 };
}

static void fill_pixels(uint32_t *pixels, int count, uint32_t value)
{
	for (int i = 0; i < count; i++)
		pixels[i] = value;
}

/* One call is cheaper than a fault for each page. If it fails, the faults still happen. */
static void prefault_pages(void *buffer, size_t size)
{
	size_t offset = (uintptr_t)buffer % getpagesize();

	madvise((char *)buffer - offset, size + offset, MADV_POPULATE_WRITE);
}

static bool allocate_planes(struct canvas *canvas)
{
	struct layer *layer = canvas->options->layer;
	size_t area = get_area(canvas->bitmap->size);

	canvas->pixels = layer ? layer->pixels : malloc(area * sizeof(*canvas->pixels));
	canvas->converted = malloc(3 * canvas->source.width);
	if (!canvas->pixels || !canvas->converted)
		return false;
	prefault_pages(canvas->pixels, area * sizeof(*canvas->pixels));
	if (!canvas_keeps_alpha(canvas))
		return true;
	canvas->alpha = layer ? (uint8_t *)(layer->pixels + area) : calloc(area, 1);
	canvas->run_alpha = malloc(canvas->source.width);
	return canvas->alpha && canvas->run_alpha;
}

/* @source is the size of the decoder's output. */
int canvas_begin(struct canvas *canvas, struct size source, const struct layout *layout)
{
	canvas->source = source;
	canvas->layout = *layout;
	if (!allocate_planes(canvas))
		return image_set_no_memory_error(canvas->image);
	if (tones_have_effect(&canvas->options->tones))
		tone_map_init(&canvas->tones, &canvas->options->tones);

	if (!canvas_is_unscaled(canvas)) {
		canvas->scaler = scaler_new(source, &canvas->placement, canvas->is_unordered,
					    canvas->pixels, canvas->alpha);
		if (!canvas->scaler)
			return image_set_no_memory_error(canvas->image);
	} else if (canvas->is_unordered) {
		fill_pixels(canvas->pixels, get_area(canvas->bitmap->size), RGB_MASK);
	}
	return profile_open(&canvas->profile, canvas->image, layout);
}

/* @samples are RGBA. */
static bool is_run_opaque(const uint8_t *samples, int count)
{
	uint8_t common_bytes[4];
	uint32_t common = ~0u, pixel;

	for (int i = 0; i < count; i++) {
		memcpy(&pixel, samples + 4 * i, sizeof(pixel));
		common &= pixel;
	}
	memcpy(common_bytes, &common, sizeof(common));
	return common_bytes[3] == 255;
}

/* Fills the samples and the alpha of @run. Opaque 8-bit grey and RGB need no conversion. */
static void convert_run(struct canvas *canvas, const void *pixels, struct run *run)
{
	const struct layout *layout = &canvas->layout;
	bool has_tones = tones_have_effect(&canvas->options->tones);

	if (!canvas->profile && !has_tones && layout->model != MODEL_CMYK && !layout->is_16_bit &&
	    !layout->inverted &&
	    (!layout->alpha || (layout->model == MODEL_RGB && layout->channels == 4 &&
				is_run_opaque(pixels, run->count)))) {
		run->samples = pixels;
		run->pixel_pitch = layout->channels;
		run->channel_pitch = layout->model == MODEL_RGB;
		return;
	}

	canvas->may_be_transparent |= layout->alpha != ALPHA_NONE;
	run->samples = layout_to_rgb(layout, canvas->profile, pixels, canvas->converted,
				     canvas->run_alpha, run->count);
	run->pixel_pitch = 3;
	run->channel_pitch = 1;
	run->alpha = layout->alpha ? canvas->run_alpha : NULL;
	if (has_tones) {
		tone_map_apply(&canvas->tones, run->samples, canvas->converted, run->count);
		run->samples = canvas->converted;
	}
}

static void copy_run(struct canvas *canvas, struct run run)
{
	const struct axis *horizontal = &canvas->placement.horizontal,
			  *vertical = &canvas->placement.vertical;
	int first = MAX(0, howmany(horizontal->first - run.x, run.step));
	int end = MIN(run.count, howmany(horizontal->first + horizontal->count - run.x, run.step));
	int start = canvas->placement.origin + (run.y - vertical->first) * vertical->step +
		    (run.x + first * run.step - horizontal->first) * horizontal->step;
	int step = run.step * horizontal->step;
	uint32_t *pixels = canvas->pixels;
	uint8_t *alpha = canvas->alpha;

	for (int i = first, index = start; i < end; i++, index += step)
		pixels[index] = run_get_rgb(&run, i);
	for (int i = first, index = start; alpha && i < end; i++, index += step)
		alpha[index] = run.alpha ? run.alpha[i] : 255;
}

/* Adds @count pixels to row @y, starting at column @x and @step columns apart. */
void canvas_add_run(struct canvas *canvas, int x, int y, int step, int count, const void *pixels)
{
	const struct axis *vertical = &canvas->placement.vertical;
	int64_t top = (int64_t)y * vertical->scaled, height = canvas->source.height;
	struct run run = { x, y, step, count };

	if (top + vertical->scaled <= vertical->first * height ||
	    top >= (vertical->first + vertical->count) * height)
		return;

	convert_run(canvas, pixels, &run);
	if (canvas->scaler)
		scaler_add_run(canvas->scaler, &run);
	else
		copy_run(canvas, run);
}

static uint32_t get_ink_pixel(enum ink ink, bool has_luma)
{
	uint32_t rgb = ink_info[ink].rgb, luma = has_luma ? get_luma(rgb) : 0;

	return luma << LUMA_SHIFT | rgb;
}

static void fill_margin(struct canvas *canvas, int start, int end)
{
	fill_pixels(canvas->pixels + start, end - start,
		    get_ink_pixel(canvas_get_background(canvas), !canvas_is_unscaled(canvas)));
	if (canvas->alpha)
		memset(canvas->alpha + start, 255, end - start);
}

/* Completes the pixels and their alpha. */
void canvas_finish(struct canvas *canvas)
{
	struct rectangle placed = canvas_get_placed_area(canvas);
	int width = canvas->bitmap->size.width, start = 0;

	if (canvas->scaler)
		scaler_finish(canvas->scaler);
	scaler_free(canvas->scaler);
	canvas->scaler = NULL;

	for (int y = placed.top; y < placed.bottom; y++) {
		fill_margin(canvas, start, y * width + placed.left);
		start = y * width + placed.right;
	}
	fill_margin(canvas, start, get_area(canvas->bitmap->size));
}

static uint32_t blend_pixel(uint32_t foreground, uint32_t backdrop, unsigned int alpha)
{
	uint32_t pixel = 0;

	for (int shift = 0; shift < 32; shift += 8)
		pixel |= ((foreground >> shift & 0xff) * alpha +
			  (backdrop >> shift & 0xff) * (255 - alpha) + 127) / 255 << shift;
	return pixel;
}

/* Blends the pixels with the inks of @background or, if it is NULL, with the default one. */
void canvas_blend(struct canvas *canvas, const uint8_t *background, bool has_luma)
{
	size_t area = canvas->alpha ? get_area(canvas->bitmap->size) : 0;
	enum ink default_ink = canvas_get_background(canvas);

	for (size_t i = 0; i < area; i++) {
		enum ink ink;

		if (canvas->alpha[i] == 255)
			continue;
		ink = background ? background[i] : default_ink;
		canvas->pixels[i] = blend_pixel(canvas->pixels[i], get_ink_pixel(ink, has_luma),
						canvas->alpha[i]);
	}
}

void canvas_release(struct canvas *canvas)
{
	profile_close(canvas->profile);
	scaler_free(canvas->scaler);
	free(canvas->converted);
	free(canvas->run_alpha);
	free(canvas->unpacked);
	if (!canvas->options->layer) {
		free(canvas->pixels);
		free(canvas->alpha);
	}
}
