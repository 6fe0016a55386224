// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The HEIC and AVIF decoder, based on libheif, which applies the container's rotation and
 * mirroring. The EXIF orientation only duplicates these, and is ignored.
 */

#include <stdlib.h>
#include <string.h>

#include "formats.h"

#ifdef NO_LIBHEIF

int read_heif(struct image *image, struct canvas *canvas)
{
	return image_set_error(image, "%s needs libheif, and this build was made with NO_LIBHEIF=1",
			       image->format->name);
}

#else

#include <libheif/heif.h>

/* For the decoded YCbCr planes and their RGB copy. */
#define BYTES_PER_PIXEL	6

DEFINE_LIBRARY("libheif.so.1", "libheif1", "heif", DLOPEN_SUGGESTED);

static int check_heif_error(const struct image *image, struct heif_error error)
{
	const char *codec = strcmp(image->format->name, "AVIF") ? "libde265" : "dav1d";

	if (!error.code)
		return 0;
	if (error.code == heif_error_Plugin_loading_error ||
	    error.subcode == heif_suberror_Unsupported_codec)
		return image_set_error(image, "for %s, install the package libheif-plugin-%s (%s)",
				       image->format->name, codec, error.message);
	if (error.code == heif_error_Memory_allocation_error)
		return image_set_error(image, "too large to decode: %s", error.message);
	if (error.code == heif_error_Unsupported_feature)
		return image_set_unsupported_error(image, error.message);
	return image_set_corrupt_error(image, error.message);
}

/* Does not modify @space if there is no nclx box. */
static int read_colour_space(const struct image *image, const struct heif_image_handle *handle,
			     struct colour_space *space)
{
	struct heif_color_profile_nclx *nclx;
	int ret;

	if (LIB(heif_image_handle_get_nclx_color_profile)(handle, &nclx).code)
		return 0;
	ret = colour_space_init_cicp(space, image, nclx->color_primaries,
				     nclx->transfer_characteristics);
	LIB(heif_nclx_color_profile_free)(nclx);
	return ret;
}

static int configure_canvas(const struct heif_image_handle *handle, struct layout layout,
			    struct canvas *canvas)
{
	void *profile __cleanup(free_pointer) = NULL;
	size_t length = LIB(heif_image_handle_get_raw_color_profile_size)(handle);
	struct colour_space space = srgb_colour_space;
	int ret = 0;

	profile = length ? malloc(length) : NULL;
	if (length && !profile)
		return image_set_no_memory_error(canvas->image);
	if (profile && !LIB(heif_image_handle_get_raw_color_profile)(handle, profile).code) {
		layout.profile = profile;
		layout.profile_length = length;
	} else {
		ret = read_colour_space(canvas->image, handle, &space);
		layout.colour_space = &space;
	}
	if (!ret)
		ret = canvas_begin(canvas, canvas->source, &layout);
	return ret;
}

static int add_pixels(const struct heif_image_handle *handle, const struct heif_image *pixels,
		      struct layout layout, struct canvas *canvas)
{
	const enum heif_channel channel = heif_channel_interleaved;
	int stride, ret;
	const uint8_t *rows = LIB(heif_image_get_plane_readonly)(pixels, channel, &stride);

	/* The decoded size may differ from the size in the header. */
	ret = canvas_place(canvas, LIB(heif_image_get_width)(pixels, channel),
			   LIB(heif_image_get_height)(pixels, channel), 0);
	if (!ret)
		ret = configure_canvas(handle, layout, canvas);
	for (int y = 0; !ret && y < canvas->source.height; y++)
		canvas_add_row(canvas, y, rows + (size_t)y * stride);
	return ret;
}

static int decode_heif(struct image *image, const struct heif_image_handle *handle,
		       struct canvas *canvas)
{
	int64_t width = LIB(heif_image_handle_get_width)(handle);
	int64_t height = LIB(heif_image_handle_get_height)(handle);
	bool is_high_depth = LIB(heif_image_handle_get_luma_bits_per_pixel)(handle) > 8;
	enum heif_chroma chroma = heif_chroma_interleaved_RGB;
	struct layout layout = { MODEL_RGB, 3 };
	struct heif_image *pixels;
	int ret;

	if (LIB(heif_image_handle_has_alpha_channel)(handle)) {
		chroma = heif_chroma_interleaved_RGBA;
		layout.channels++;
		layout.alpha = LIB(heif_image_handle_is_premultiplied_alpha)(handle) ?
			       ALPHA_PREMULTIPLIED : ALPHA_STRAIGHT;
	}
	canvas->is_lossy = true;
	ret = canvas_place(canvas, width, height, 0);
	if (ret)
		return ret;
	ret = image_check_memory(image, width * height * BYTES_PER_PIXEL << is_high_depth);
	if (ret)
		return ret;
	ret = check_heif_error(image, LIB(heif_decode_image)(handle, &pixels, heif_colorspace_RGB,
							     chroma, NULL));
	if (ret)
		return ret;
	ret = add_pixels(handle, pixels, layout, canvas);
	LIB(heif_image_release)(pixels);
	return ret;
}

/* Page 0 is the primary image, and the other top-level images follow in file order. */
static int find_page(struct image *image, struct heif_context *context, int page, heif_item_id *id)
{
	heif_item_id *ids __cleanup(free_pointer) = NULL;
	int count = LIB(heif_context_get_number_of_top_level_images)(context);
	int ret = check_heif_error(image, LIB(heif_context_get_primary_image_ID)(context, id));
	heif_item_id primary;

	if (!ret)
		ret = image_check_page(image, page, count);
	if (ret || !page)
		return ret;
	ids = calloc(count, sizeof(*ids));
	if (!ids)
		return image_set_no_memory_error(image);
	LIB(heif_context_get_list_of_top_level_image_IDs)(context, ids, count);
	primary = *id;
	for (int i = 0; i < count; i++)
		if (ids[i] != primary && !--page)
			*id = ids[i];
	return 0;
}

int read_heif(struct image *image, struct canvas *canvas)
{
	int ret = image_load_library(image, &library);
	struct heif_image_handle *handle;
	struct heif_context *context;
	struct heif_error error;
	heif_item_id id;

	if (ret)
		return ret;
	ret = image_load_bytes(image);
	if (ret)
		return ret;
	context = LIB(heif_context_alloc)();
	error = LIB(heif_context_read_from_memory_without_copy)(context, image->bytes,
								image->length, NULL);
	ret = check_heif_error(image, error);
	if (!ret)
		ret = find_page(image, context, canvas->options->page, &id);
	if (!ret)
		ret = check_heif_error(image,
				       LIB(heif_context_get_image_handle)(context, id, &handle));
	if (!ret) {
		ret = decode_heif(image, handle, canvas);
		LIB(heif_image_handle_release)(handle);
	}
	LIB(heif_context_free)(context);
	return ret;
}

#endif
