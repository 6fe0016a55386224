// SPDX-License-Identifier: LGPL-2.1-or-later
/* The JPEG decoder, based on libjpeg, which can downscale while decoding. */

#include <setjmp.h>
#include <stdlib.h>

#include "formats.h"
#include "libjpeg.h"

#define MARKER_EXIF	(JPEG_APP0 + 1)
#define MARKER_ICC	(JPEG_APP0 + 2)

/* Encoders write about ten scans. Each costs a pass over the image, regardless of its length. */
#define MAX_SCANS	100

DEFINE_LIBRARY(JPEG_SONAME, "libjpeg62-turbo", "jpeg", DLOPEN_RECOMMENDED);

struct jpeg {
	struct jpeg_decompress_struct info;
	struct jpeg_error_mgr errors;
	struct jpeg_progress_mgr progress;
	jmp_buf jump_buffer;
	JOCTET *profile;
};

static void handle_error(j_common_ptr info)
{
	struct jpeg *jpeg = info->client_data;

	longjmp(jpeg->jump_buffer, 1);
}

static void handle_message(j_common_ptr info, int level)
{
	if (jpeg_has_lost_pixels(info))
		handle_error(info);
}

static void check_scan_count(j_common_ptr info)
{
	if (((j_decompress_ptr)info)->input_scan_number > MAX_SCANS)
		handle_error(info);
}

static int set_jpeg_error(const struct image *image, struct jpeg *jpeg)
{
	char reason[JMSG_LENGTH_MAX];

	if (jpeg->info.input_scan_number > MAX_SCANS)
		return image_set_unsupported_error(image, "too many scans");
	if (jpeg->errors.msg_code == JERR_OUT_OF_MEMORY)
		return image_set_no_memory_error(image);

	jpeg->errors.format_message((j_common_ptr)&jpeg->info, reason);
	if (jpeg->errors.msg_code == JERR_BAD_PRECISION ||
	    jpeg->errors.msg_code == JERR_SOF_UNSUPPORTED)
		return image_set_unsupported_error(image, reason);
	return image_set_corrupt_error(image, reason);
}

static int find_orientation(jpeg_saved_marker_ptr marker)
{
	int orientation = 0;

	for (; marker && !orientation; marker = marker->next)
		if (marker->marker == MARKER_EXIF)
			orientation = exif_get_orientation(marker->data, marker->data_length);
	return orientation;
}

/* Returns the size of the full-resolution coefficient buffer, which only multi-scan files need. */
static uint64_t get_coefficient_bytes(struct jpeg_decompress_struct *info)
{
	uint64_t block_count = 0;

	for (int i = 0; i < info->num_components; i++)
		block_count += info->comp_info[i].width_in_blocks *
			       info->comp_info[i].height_in_blocks;
	return LIB(jpeg_has_multiple_scans)(info) ? block_count * sizeof(JBLOCK) : 0;
}

static int start_decompression(struct jpeg *jpeg, struct canvas *canvas)
{
	struct jpeg_decompress_struct *info = &jpeg->info;
	struct size min_size = canvas_get_min_decode_size(canvas);
	struct layout layout = { info->num_components, info->num_components };
	unsigned int length = 0;

	if (info->out_color_space == JCS_UNKNOWN)
		return image_set_unsupported_error(canvas->image, "unknown colour space");
	LIB(jpeg_read_icc_profile)(info, &jpeg->profile, &length);
	layout.profile = jpeg->profile;
	layout.profile_length = length;
	layout.inverted = info->out_color_space == JCS_CMYK && info->saw_Adobe_marker;

	while (info->scale_denom < DCTSIZE &&
	       (int)(info->image_width / info->scale_denom / 2) >= min_size.width &&
	       (int)(info->image_height / info->scale_denom / 2) >= min_size.height)
		info->scale_denom *= 2;
	/* The scaler's average over two or more pixels makes interpolated chroma redundant. */
	info->do_fancy_upsampling = info->scale_denom > 1 ||
				    (int)info->image_width < min_size.width ||
				    (int)info->image_height < min_size.height;
	LIB(jpeg_start_decompress)(info);
	return canvas_begin(canvas, (struct size){ info->output_width, info->output_height },
			    &layout);
}

static int decode_jpeg(struct image *image, struct jpeg *jpeg, struct canvas *canvas)
{
	struct jpeg_decompress_struct *info = &jpeg->info;
	JSAMPARRAY row;
	int ret;

	LIB(jpeg_CreateDecompress)(info, JPEG_LIB_VERSION, sizeof(*info));
	info->progress = &jpeg->progress;
	LIB(jpeg_stdio_src)(info, image->file);
	LIB(jpeg_save_markers)(info, MARKER_EXIF, 0xffff);
	LIB(jpeg_save_markers)(info, MARKER_ICC, 0xffff);
	LIB(jpeg_read_header)(info, TRUE);

	canvas->is_lossy = true;
	ret = canvas_place(canvas, info->image_width, info->image_height,
			   find_orientation(info->marker_list));
	if (ret)
		return ret;
	ret = image_check_memory(image, get_coefficient_bytes(info));
	if (ret)
		return ret;
	ret = start_decompression(jpeg, canvas);
	if (ret)
		return ret;

	row = info->mem->alloc_sarray((j_common_ptr)info, JPOOL_IMAGE,
				      info->output_width * info->output_components, 1);
	while (info->output_scanline < info->output_height) {
		LIB(jpeg_read_scanlines)(info, row, 1);
		canvas_add_row(canvas, info->output_scanline - 1, *row);
	}
	return 0;
}

static int try_decode(struct image *image, struct jpeg *jpeg, struct canvas *canvas)
{
	if (setjmp(jpeg->jump_buffer))
		return set_jpeg_error(image, jpeg);
	return decode_jpeg(image, jpeg, canvas);
}

int read_jpeg(struct image *image, struct canvas *canvas)
{
	struct jpeg jpeg = { .progress.progress_monitor = check_scan_count };
	int ret = image_load_library(image, &library);

	if (ret)
		return ret;
	jpeg.info.err = LIB(jpeg_std_error)(&jpeg.errors);
	jpeg.info.client_data = &jpeg;
	jpeg.errors.error_exit = handle_error;
	jpeg.errors.emit_message = handle_message;

	ret = try_decode(image, &jpeg, canvas);
	LIB(jpeg_destroy_decompress)(&jpeg.info);
	free(jpeg.profile);
	return ret;
}
