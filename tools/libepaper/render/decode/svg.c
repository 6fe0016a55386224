// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Renders SVG with librsvg. Without the option linked-files, librsvg gets no base URL and
 * loads only data: URLs. With it, librsvg also loads files in and below the SVG file's
 * directory.
 */

#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "drawing.h"

/* The CSS reference resolution. */
#define DOTS_PER_INCH	96

/* libxml2's size limit for one attribute, such as an embedded image. */
#define XML_LIMIT	10000000

#define PROBE_DOCUMENT \
	"<svg xmlns='http://www.w3.org/2000/svg'><image width='1' height='1' href='%s'/></svg>"

#define RSVG_SONAME	"librsvg-2.so.2"

DLOPEN_NOTE(RSVG_SONAME, "svg", DLOPEN_SUGGESTED);
struct library svg_library = { RSVG_SONAME, "librsvg2-2" };
#define library	svg_library

static const char *get_error_message(struct g_error *error)
{
	return error ? trim_whitespace(error->message) : "rendering failed";
}

static int draw_document(const struct drawing *drawing, struct image *image, struct cairo *cairo)
{
	struct rsvg_rectangle viewport = { 0, 0, drawing->width, drawing->height };
	struct g_error *error = NULL;

	if (LIB(rsvg_handle_render_document)(drawing->object, cairo, &viewport, &error))
		return 0;
	return image_set_corrupt_error(image, get_error_message(error));
}

/* A document without a size or a viewBox fills the output, as in a browser. */
static int get_document_size(struct drawing *drawing, const struct canvas *canvas)
{
	enum rotate rotate = canvas->options->rotate;
	bool swaps_axes = rotate == ROTATE_90 || rotate == ROTATE_270;
	struct size output = subtract_margin(canvas->bitmap->size, canvas->options->margin);
	struct rsvg_rectangle box;
	int has_box;

	LIB(rsvg_handle_set_dpi)(drawing->object, DOTS_PER_INCH);
	if (LIB(rsvg_handle_get_intrinsic_size_in_pixels)(drawing->object, &drawing->width,
							  &drawing->height))
		return 0;
	LIB(rsvg_handle_get_intrinsic_dimensions)(drawing->object, NULL, NULL, NULL, NULL, &has_box,
						  &box);
	if (!has_box && canvas->needs_resize)
		return set_error(EPAPER_BAD_ARGUMENT,
				 "%s: no size of its own; specify the width and height of the region",
				 canvas->image->name);
	drawing->width = has_box ? box.width : swaps_axes ? output.height : output.width;
	drawing->height = has_box ? box.height : swaps_axes ? output.width : output.height;
	return 0;
}

/* Lifting XML_LIMIT also permits unbounded entity expansion. UTF-16 would hide "<!ENTITY". */
bool svg_can_lift_limits(const void *xml, size_t length)
{
	return !memmem(xml, length, "<!ENTITY", 8) && !memchr(xml, '\0', length);
}

/* Returns an RsvgHandle, or NULL. If the URI @base is NULL, links to files are not loaded. */
static void *parse_xml(const void *xml, size_t length, const char *base, struct g_error **error)
{
	void *stream = LIB(g_memory_input_stream_new_from_data)(xml, length, NULL);
	void *file = base ? LIB(g_file_new_for_uri)(base) : NULL;
	bool unlimited = length > XML_LIMIT && svg_can_lift_limits(xml, length);

	return LIB(rsvg_handle_new_from_stream_sync)(stream, file,
						     unlimited ? RSVG_HANDLE_FLAG_UNLIMITED : 0,
						     NULL, error);
}

static int parse_document(const struct image *image, const char *base, void **handle)
{
	struct g_error *error = NULL;

	*handle = parse_xml(image->bytes, image->length, base, &error);
	if (*handle)
		return 0;
	if (image->length > XML_LIMIT && !svg_can_lift_limits(image->bytes, image->length))
		return image_set_error(image,
				       "an SVG file with entities or in UTF-16 has a limit of 10 MB for each embedded image (%s)",
				       get_error_message(error));
	return image_set_corrupt_error(image, get_error_message(error));
}

/* librsvg's formats depend on its version and on plug-ins. An image that fails has no extents. */
bool svg_can_load_image(const char *base, const char *link)
{
	char *xml __cleanup(free_pointer) = LIB(g_markup_printf_escaped)(PROBE_DOCUMENT, link);
	struct rsvg_rectangle viewport = { 0, 0, 1, 1 }, ink, logical = { };
	void *handle = parse_xml(xml, strlen(xml), base, NULL);

	if (!handle)
		return false;
	LIB(rsvg_handle_get_geometry_for_layer)(handle, NULL, &viewport, &ink, &logical, NULL);
	LIB(g_object_unref)(handle);
	return logical.width > 0;
}

/* For a pipe or a memory buffer, the base is the working directory. */
static int get_base_directory(const struct image *image, char directory[PATH_MAX + 1])
{
	char path[PATH_MAX] = ".";

	if (image->source.kind == SOURCE_PATH && image->is_regular_file &&
	    strncmp(image->name, "/dev/std", 8))
		snprintf(path, sizeof(path), "%s", image->name);
	if (!realpath(dirname(path), directory))
		return image_set_error(image, "cannot resolve the parent directory: %m");
	if (directory[1])
		strcat(directory, "/");
	return 0;
}

/* Runs only in a worker, so it may modify the environment and does not free the objects. */
int read_svg(struct image *image, struct canvas *canvas)
{
	char directory[PATH_MAX + 1] = "", *base = NULL;
	int ret = image_load_library(image, &library);
	struct drawing drawing = { .draw = draw_document };

	if (ret)
		return ret;
	ret = image_load_bytes(image);
	if (ret)
		return ret;
	if (setenv("GIO_USE_VFS", "local", true))
		return image_set_no_memory_error(image);
	if (canvas->options->linked_files) {
		ret = get_base_directory(image, directory);
		if (ret)
			return ret;
		base = LIB(g_filename_to_uri)(LIB(g_strconcat)(directory, "picture.svg", NULL),
					      NULL, NULL);
	}
	ret = svg_check_links(image, base, directory);
	if (ret)
		return ret;
	ret = parse_document(image, base, &drawing.object);
	if (ret)
		return ret;
	ret = get_document_size(&drawing, canvas);
	if (ret)
		return ret;
	canvas->may_be_transparent = true;
	return drawing_render(&drawing, image, canvas);
}
