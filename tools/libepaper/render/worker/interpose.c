// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Wrappers for functions that Poppler and librsvg call, where those omit content and their own
 * interfaces offer no control. Only epaper-worker links this file. It exports the wrappers, so
 * the dynamic linker prefers them to the originals.
 */

#include <dlfcn.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "decode/libjpeg.h"
#include "text/pango.h"

#define __exported	__attribute__((visibility("default")))

#define ORIGINAL(soname, function) ({				\
	static typeof(function) *original;			\
	original ?: (original = find_symbol(soname, #function));	\
})

/* The callbacks that Poppler installs, which are the same for all images. */
static struct jpeg_source_mgr poppler_source;
static struct jpeg_error_mgr poppler_errors;

static bool has_traced_emoji;

static void *find_symbol(const char *soname, const char *name)
{
	void *handle = dlopen(soname, RTLD_LAZY), *address = handle ? dlsym(handle, name) : NULL;

	if (!address)
		errx(EXIT_FAILURE, "cannot load %s() from %s", name, soname);
	return address;
}

static void record_jpeg_error(j_common_ptr info)
{
	char reason[JMSG_LENGTH_MAX + 16] = "JPEG image: ";

	info->err->format_message(info, strchr(reason, '\0'));
	if (!pdf_monitor.status)
		pdf_monitor.status = image_set_corrupt_error(pdf_monitor.image, reason);
}

static void handle_jpeg_error(j_common_ptr info)
{
	/* Some scanners write a placeholder height, which Poppler replaces with the PDF's. */
	if (info->err->msg_code != JERR_IMAGE_TOO_BIG)
		record_jpeg_error(info);
	poppler_errors.error_exit(info);
}

static void handle_jpeg_message(j_common_ptr info, int level)
{
	if (jpeg_has_lost_pixels(info))
		record_jpeg_error(info);
}

static boolean fill_jpeg_buffer(j_decompress_ptr info)
{
	if (poppler_source.fill_input_buffer(info))
		return TRUE;
	WARNMS(info, JWRN_JPEG_EOF);
	return FALSE;
}

/* Poppler ignores libjpeg's errors, and pads the image with white. */
__exported int jpeg_read_header(j_decompress_ptr info, boolean require_image)
{
	if (pdf_monitor.image && info->err->error_exit != handle_jpeg_error) {
		poppler_errors = *info->err;
		poppler_source = *info->src;
		info->err->error_exit = handle_jpeg_error;
		info->err->emit_message = handle_jpeg_message;
		info->src->fill_input_buffer = fill_jpeg_buffer;
	}
	return ORIGINAL(JPEG_SONAME, jpeg_read_header)(info, require_image);
}

/* Poppler decodes each image into a new surface, and skips it if that cannot be allocated. */
__exported struct cairo_surface *cairo_image_surface_create(int format, int width, int height)
{
	int pixel_bits = format == CAIRO_FORMAT_A1 ? 1 : format == CAIRO_FORMAT_A8 ? 8 : 32;

	if (pdf_monitor.image && !pdf_monitor.status && width > 0 && height > 0)
		pdf_monitor.status = image_check_memory(pdf_monitor.image,
							(uint64_t)width * height / 8 * pixel_bits);
	/* A negative width returns a surface in an error state. */
	return ORIGINAL(CAIRO_SONAME, cairo_image_surface_create)(format,
								  pdf_monitor.status ? -1 : width,
								  height);
}

static bool contains_emoji(const char *utf8)
{
	uint32_t character;

	for (int length; (length = utf8_decode((const uint8_t *)utf8, &character)) && character;
	     utf8 += length)
		if ((character >= 0x2300 && character < 0x2c00) || character == 0xfe0f ||
		    (character >= 0x1f000 && character < 0x1fb00))
			return true;
	return false;
}

/*
 * librsvg converts each span of text to outlines, which colour emoji lack. It skips the span if
 * that path is empty. Its next call asks for the surface's type, and on a PDF surface it draws
 * the glyphs themselves. These two wrappers select that branch for a span with an emoji.
 */
__exported void pango_cairo_layout_path(struct cairo *cairo, void *layout)
{
	bool has_emoji = contains_emoji(ORIGINAL(PANGO_SONAME, pango_layout_get_text)(layout));

	if (has_emoji)
		ORIGINAL(CAIRO_SONAME, cairo_rel_line_to)(cairo, 0, 0);
	ORIGINAL(PANGO_SONAME, pango_cairo_layout_path)(cairo, layout);
	has_traced_emoji = has_emoji;
}

__exported int cairo_surface_get_type(struct cairo_surface *surface)
{
	if (!has_traced_emoji)
		return ORIGINAL(CAIRO_SONAME, cairo_surface_get_type)(surface);
	has_traced_emoji = false;
	return CAIRO_SURFACE_TYPE_PDF;
}
