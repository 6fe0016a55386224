/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An open image, and the helpers that the decoders use. */
#ifndef EPAPER_IMAGE_H
#define EPAPER_IMAGE_H

#include "import.h"
#include "render.h"
#include "util.h"

struct canvas;

struct format {
	const char *name;
	/* Decodes @image into @canvas; see scale/canvas.h. */
	int (*read)(struct image *image, struct canvas *canvas);
	bool has_pages;
	/* False only if the library returns its errors, and has no threads, locks or TLS. */
	bool needs_worker;
	/* Optional. Reads the header, and sets @needs_worker if this file needs a worker. */
	int (*probe)(struct image *image, bool *needs_worker);
	/* Optional. Fails if @line of the worker's log reports an error of the library. */
	int (*check_log)(const struct image *image, const char *line);
};

struct image {
	struct source source;
	const char *name;
	const struct format *format;
	FILE *file;		/* seekable for every kind of source */
	int descriptor;		/* backs @file, unless @bytes is set */
	bool is_regular_file;
	off_t offset;
	const uint8_t *bytes;	/* the whole file once it is loaded, or NULL */
	size_t length;
	void *buffer;		/* owned storage of @bytes */

	int page_count;		/* of a PDF file, after image_render(); otherwise 0 */

	/* Valid only during image_render() */
	long long deadline_ms;	/* 0 for none */
	long long next_progress_ms;	/* 0 if the timer is stopped */
	int cancel_status;	/* 0, EPAPER_TIMEOUT or EPAPER_INTERRUPTED */
};

const struct format *identify_format(const uint8_t *prefix, size_t length);

unsigned int get_usable_inks(const struct render_options *options, const struct target *target);
/* Like image_render(), but always decodes in the calling process, and has no deadline. */
int render_in_process(struct image *image, const struct render_options *options,
		      const struct target *target, struct bitmap *bitmap);

void image_start_timer(struct image *image, long long deadline_ms);
bool image_poll_cancel(struct image *image);
int image_stop_timer(struct image *image, int status);

void image_rewind(struct image *image);
int image_load_bytes(struct image *image);
int image_load_library(const struct image *image, struct library *library);
int image_check_memory(const struct image *image, uint64_t bytes);
int image_check_page(const struct image *image, int page, int page_count);

/* These set an error that starts with the image's name, and return EPAPER_BAD_PICTURE. */
__printf(2, 3) int image_set_error(const struct image *image, const char *format, ...);
int image_set_corrupt_error(const struct image *image, const char *reason);
int image_set_unsupported_error(const struct image *image, const char *feature);
int image_set_no_memory_error(const struct image *image);

#endif
