// SPDX-License-Identifier: LGPL-2.1-or-later
/* The row-by-row PNG decoder, based on libpng. */

#include <endian.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include "formats.h"
#include "libpng.h"
#include "png_rows.h"

#define SIGNATURE_SIZE		8
#define CRC_SIZE		4
#define CICP_SIZE		4
#define MAX_EXIF_SIZE		(1 << 20)
#define IS_LITTLE_ENDIAN	(htole16(1) == 1)
#define PNG_SONAME		"libpng16.so.16"

DLOPEN_NOTE(PNG_SONAME, "png", DLOPEN_RECOMMENDED);
struct library png_library = { PNG_SONAME, "libpng16-16 or libpng16-16t64" };

struct png {
	png_structp png;
	png_infop info;
	jmp_buf jump_buffer;
	char reason[128];
	png_bytep row;
	bool out_of_memory;
	struct layout layout;
	struct colour_space colour_space;
};

static void handle_error(png_structp handle, png_const_charp reason)
{
	struct png *png = LIB(png_get_error_ptr)(handle);

	snprintf(png->reason, sizeof(png->reason), "%s",
		 strcmp(reason, "Read Error") ? reason : UNEXPECTED_EOF);
	longjmp(png->jump_buffer, 1);
}

static void ignore_warning(png_structp handle, png_const_charp reason)
{
}

/* Records failures, because libpng silently drops a chunk that it cannot allocate, like iCCP. */
static png_voidp allocate_memory(png_structp handle, png_alloc_size_t size)
{
	struct png *png = LIB(png_get_mem_ptr)(handle);
	void *memory = malloc(size);

	png->out_of_memory |= !memory;
	return memory;
}

/* Scans the file for eXIf, which may follow IDAT, where libpng would read it too late. */
static int find_orientation(struct png *png, FILE *file)
{
	off_t start = ftello(file), skip = SIGNATURE_SIZE;
	int orientation = 0;
	uint8_t header[8];

	while (!fseeko(file, skip, SEEK_CUR) && fread(header, sizeof(header), 1, file) &&
	       memcmp(header + 4, "IEND", 4)) {
		size_t length = load_uint(header, 4, true);

		if (!memcmp(header + 4, "eXIf", 4) && length <= MAX_EXIF_SIZE) {
			uint8_t *exif __cleanup(free_pointer) = malloc(length);

			png->out_of_memory |= !exif;
			if (exif && fread(exif, length, 1, file))
				orientation = exif_get_orientation(exif, length);
			break;
		}
		skip = (off_t)length + CRC_SIZE;
	}
	fseeko(file, start, SEEK_SET);
	return orientation;
}

/* Fills the colour space or the ICC profile from the chunk with the highest precedence. */
static int read_colour_space(struct png *png, const struct image *image)
{
	struct colour_space *space = &png->colour_space;
	double (*xy)[2] = space->chromaticities, file_gamma;
	png_unknown_chunkp cicp;
	png_uint_32 length;
	png_bytep profile;
	int compression;
	png_charp name;

	*space = srgb_colour_space;
	png->layout.colour_space = space;

	if (LIB(png_get_unknown_chunks)(png->png, png->info, &cicp) && cicp->size == CICP_SIZE) {
		int ret = colour_space_init_cicp(space, image, cicp->data[0], cicp->data[1]);

		space->limited_range = !cicp->data[3];
		return ret;
	}
	if (LIB(png_get_iCCP)(png->png, png->info, &name, &compression, &profile, &length)) {
		png->layout.profile = profile;
		png->layout.profile_length = length;
		return 0;
	}
	if (LIB(png_get_valid)(png->png, png->info, PNG_INFO_sRGB))
		return 0;

	if (LIB(png_get_gAMA)(png->png, png->info, &file_gamma) && file_gamma > 0) {
		space->transfer = TRANSFER_GAMMA;
		space->gamma = 1 / file_gamma;
	}
	if (LIB(png_get_color_type)(png->png, png->info) & PNG_COLOR_MASK_COLOR)
		LIB(png_get_cHRM)(png->png, png->info, &xy[3][0], &xy[3][1], &xy[0][0], &xy[0][1],
				  &xy[1][0], &xy[1][1], &xy[2][0], &xy[2][1]);
	return 0;
}

/* Returns true for an opaque image whose rows are bits for black and white. */
static bool is_black_and_white(const struct png *png, bool *is_zero_white)
{
	png_colorp palette;
	int count;

	if (LIB(png_get_bit_depth)(png->png, png->info) != 1 ||
	    LIB(png_get_interlace_type)(png->png, png->info) != PNG_INTERLACE_NONE ||
	    LIB(png_get_valid)(png->png, png->info, PNG_INFO_tRNS) ||
	    layout_needs_profile(&png->layout))
		return false;
	*is_zero_white = false;
	if (!LIB(png_get_PLTE)(png->png, png->info, &palette, &count))
		return true;
	*is_zero_white = palette->red;
	return count == 2 && are_black_and_white(&palette[0].red, &palette[1].red);
}

static int read_bits(struct png *png, struct canvas *canvas, bool is_zero_white)
{
	int ret;

	png->row = calloc(get_one_bit_stride(canvas->source.width), 1);
	if (!png->row)
		return image_set_no_memory_error(canvas->image);
	ret = canvas_begin_one_bit(canvas, is_zero_white);
	if (ret)
		return ret;
	for (int y = 0; y < canvas->source.height; y++) {
		LIB(png_read_row)(png->png, png->row, NULL);
		canvas_add_bits(canvas, y, png->row);
	}
	LIB(png_read_end)(png->png, NULL);
	return 0;
}

static bool has_plain_samples(const struct png *png)
{
	return LIB(png_get_bit_depth)(png->png, png->info) == 8 &&
	       LIB(png_get_color_type)(png->png, png->info) != PNG_COLOR_TYPE_PALETTE &&
	       !LIB(png_get_valid)(png->png, png->info, PNG_INFO_tRNS);
}

static int configure_canvas(struct png *png, struct canvas *canvas)
{
	struct layout layout = png->layout;

	LIB(png_set_expand)(png->png);
	if (IS_LITTLE_ENDIAN)
		LIB(png_set_swap)(png->png);
	LIB(png_read_update_info)(png->png, png->info);

	layout.channels = LIB(png_get_channels)(png->png, png->info);
	layout.model = layout.channels < 3 ? MODEL_GRAY : MODEL_RGB;
	layout.alpha = layout.channels % 2 ? ALPHA_NONE : ALPHA_STRAIGHT;
	layout.is_16_bit = LIB(png_get_bit_depth)(png->png, png->info) == 16;
	png->row = malloc(LIB(png_get_rowbytes)(png->png, png->info));
	if (!png->row)
		return image_set_no_memory_error(canvas->image);
	return canvas_begin(canvas, canvas->source, &layout);
}

static void read_pass(struct png *png, struct canvas *canvas, int left, int top, int x_step,
		      int y_step)
{
	int count = (canvas->source.width - left + x_step - 1) / x_step;

	for (int y = top; count && y < canvas->source.height; y += y_step) {
		LIB(png_read_row)(png->png, png->row, NULL);
		canvas_add_run(canvas, left, y, x_step, count, png->row);
	}
}

static int read_header(struct image *image, struct png *png)
{
	LIB(png_init_io)(png->png, image->file);
	LIB(png_set_user_limits)(png->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	/* Skip the text chunks, which can be large. The chunk CRCs make Adler-32 redundant. */
	LIB(png_set_keep_unknown_chunks)(png->png, PNG_HANDLE_CHUNK_NEVER,
					 (png_const_bytep)"tEXt\0zTXt\0iTXt", 3);
	/* libpng parses cICP only from 1.6.45 on. No other unknown chunk is stored. */
	LIB(png_set_keep_unknown_chunks)(png->png, PNG_HANDLE_CHUNK_ALWAYS,
					 (png_const_bytep)"cICP", 1);
#ifdef PNG_IGNORE_ADLER32
	LIB(png_set_option)(png->png, PNG_IGNORE_ADLER32, PNG_OPTION_ON);
#endif
	LIB(png_read_info)(png->png, png->info);
	if (png->out_of_memory)
		return image_set_no_memory_error(image);
	return read_colour_space(png, image);
}

static int decode_png(struct image *image, struct png *png, struct canvas *canvas)
{
	int orientation = find_orientation(png, image->file);
	int ret = read_header(image, png);
	bool is_zero_white, is_plain;

	if (ret)
		return ret;
	ret = canvas_place(canvas, LIB(png_get_image_width)(png->png, png->info),
			   LIB(png_get_image_height)(png->png, png->info), orientation);
	if (ret)
		return ret;
	if (is_black_and_white(png, &is_zero_white))
		return read_bits(png, canvas, is_zero_white);
	canvas->is_unordered = LIB(png_get_interlace_type)(png->png, png->info);
	is_plain = !canvas->is_unordered && has_plain_samples(png);
	ret = configure_canvas(png, canvas);
	if (ret)
		return ret;
	if (is_plain)
		return read_png_rows(image, canvas);

	if (!canvas->is_unordered)
		read_pass(png, canvas, 0, 0, 1, 1);
	else
		for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++)
			read_pass(png, canvas, PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass),
				  PNG_PASS_COL_OFFSET(pass), PNG_PASS_ROW_OFFSET(pass));
	LIB(png_read_end)(png->png, NULL);
	return 0;
}

static int try_decode(struct image *image, struct png *png, struct canvas *canvas)
{
	if (setjmp(png->jump_buffer))
		return png->out_of_memory ? image_set_no_memory_error(image) :
					    image_set_corrupt_error(image, png->reason);
	png->png = LIB(png_create_read_struct_2)(PNG_LIBPNG_VER_STRING, png, handle_error,
						 ignore_warning, png, allocate_memory, NULL);
	png->info = LIB(png_create_info_struct)(png->png);
	if (!png->info)
		return image_set_no_memory_error(image);
	return canvas ? decode_png(image, png, canvas) : read_header(image, png);
}

/* If @canvas is NULL, reads only the header. */
static int run_libpng(struct image *image, struct png *png, struct canvas *canvas)
{
	int ret = image_load_library(image, &png_library);

	if (ret)
		return ret;
	ret = try_decode(image, png, canvas);
	LIB(png_destroy_read_struct)(&png->png, &png->info, NULL);
	free(png->row);
	return ret;
}

int read_png(struct image *image, struct canvas *canvas)
{
	return run_libpng(image, &(struct png){ }, canvas);
}

/* libpng is safe in the calling process, but Little CMS is not. */
int probe_png(struct image *image, bool *needs_worker)
{
	struct png png = { };
	int ret = run_libpng(image, &png, NULL);

	*needs_worker = layout_needs_profile(&png.layout);
	return ret;
}
