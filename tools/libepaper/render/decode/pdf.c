// SPDX-License-Identifier: LGPL-2.1-or-later
/* Renders one page of a PDF file with Poppler, which follows no link and runs no script. */

#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "drawing.h"

/* The %%EOF marker must be within this many bytes of the end of the file. */
#define TAIL_LENGTH	4096

DEFINE_LIBRARY("libpoppler-glib.so.8", "libpoppler-glib8 or libpoppler-glib8t64", "pdf",
	       DLOPEN_SUGGESTED);

struct pdf_monitor pdf_monitor;

struct pdf {
	struct image *image;
	int page_index;
	void *document;
	void *page;
	int message_count;
	char message[256];	/* the last one that was counted */
	bool has_fax_errors;
};

static void handle_message(const char *domain, int level, const char *message, void *data)
{
	struct pdf *pdf = data;

	/* Received faxes often have a few corrupt rows and are still legible. */
	if (strstr(message, "CCITTFax")) {
		pdf->has_fax_errors = true;
	} else {
		pdf->message_count++;
		snprintf(pdf->message, sizeof(pdf->message), "%s", message);
	}
}

static int set_open_error(const struct image *image, struct g_error *error)
{
	if (!error)
		return image_set_corrupt_error(image, "cannot open the document");
	if (error->code == POPPLER_ERROR_ENCRYPTED && error->domain == LIB(poppler_error_quark)())
		return image_set_unsupported_error(image, "a password is required");
	return image_set_corrupt_error(image, error->message);
}

static int open_page(struct pdf *pdf)
{
	const struct image *image = pdf->image;
	void *bytes = LIB(g_bytes_new_static)(image->bytes, image->length);
	struct g_error *error = NULL;
	int ret;

	pdf->document = LIB(poppler_document_new_from_bytes)(bytes, NULL, &error);
	if (!pdf->document)
		return set_open_error(image, error);
	pdf->image->page_count = LIB(poppler_document_get_n_pages)(pdf->document);
	ret = image_check_page(image, pdf->page_index, image->page_count);
	if (ret)
		return ret;
	pdf->page = LIB(poppler_document_get_page)(pdf->document, pdf->page_index);
	return pdf->page ? 0 : image_set_corrupt_error(image, "the page is missing");
}

/* Returns the number of messages that Poppler logs. */
static int render_page(struct pdf *pdf, struct cairo *cairo)
{
	pdf->message_count = 0;
	LIB(poppler_page_render)(pdf->page, cairo);
	return pdf->message_count;
}

/*
 * Listing the images interprets the page without decoding them. So if rendering logs more, their
 * data is the cause. The page has been rendered before, which excludes the messages about fonts.
 */
static bool has_corrupt_image(struct pdf *pdf)
{
	static uint32_t pixel;
	int listing_count;
	void *images, *surface;

	pdf->message_count = 0;
	images = LIB(poppler_page_get_image_mapping)(pdf->page);
	if (!images)
		return false;
	listing_count = pdf->message_count;
	surface = LIB(cairo_image_surface_create_for_data)(&pixel, CAIRO_FORMAT_ARGB32, 1, 1, 4);
	return render_page(pdf, LIB(cairo_create)(surface)) > listing_count;
}

/* Poppler logs harmless faults and lost content alike, so the effect decides, not the wording. */
static int draw_page(const struct drawing *drawing, struct image *image, struct cairo *cairo)
{
	struct pdf *pdf = drawing->object;
	bool has_messages;

	pdf_monitor.image = image;
	has_messages = render_page(pdf, cairo);
	if (pdf_monitor.status)
		return pdf_monitor.status;
	if (errno == ENOMEM ||
	    (has_messages && (drawing_is_blank(cairo) || has_corrupt_image(pdf))))
		return image_set_corrupt_error(image, pdf->message);
	if (has_messages || pdf->has_fax_errors)
		log_warning("%s: the page may be incomplete: %s", image->name,
			    has_messages ? pdf->message : "a fax image has corrupt rows");
	else if (drawing_is_blank(cairo))
		log_warning("%s: page %d is blank", image->name, pdf->page_index + 1);
	return 0;
}

/* Runs only in a worker, so the Poppler objects are not freed. */
int read_pdf(struct image *image, struct canvas *canvas)
{
	struct pdf pdf = { image, canvas->options->page };
	struct drawing drawing = { .is_opaque = true, .object = &pdf, .draw = draw_page };
	int ret = image_load_library(image, &library);
	size_t tail_length;

	if (ret)
		return ret;
	ret = image_load_bytes(image);
	if (ret)
		return ret;
	/* Poppler would repair a truncated file, and possibly render a blank page. */
	tail_length = MIN(image->length, TAIL_LENGTH);
	if (!memmem(image->bytes + image->length - tail_length, tail_length, "%%EOF", 5))
		return image_set_corrupt_error(image, UNEXPECTED_EOF);
	LIB(g_log_set_handler)("Poppler", G_LOG_LEVEL_INFO, handle_message, &pdf);
	ret = open_page(&pdf);
	if (ret)
		return ret;
	LIB(poppler_page_get_size)(pdf.page, &drawing.width, &drawing.height);
	return drawing_render(&drawing, image, canvas);
}
