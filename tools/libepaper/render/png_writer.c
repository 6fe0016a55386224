// SPDX-License-Identifier: LGPL-2.1-or-later
/* The PNG encoder, based on libpng. It writes a palette image unless there are too many colours. */

#include <setjmp.h>
#include <string.h>
#include <zlib.h>

#include "decode/libpng.h"
#include "render.h"
#include "util.h"

#define HASH_FACTOR	0x9e3779b1u
#define HASH_BITS	10

struct encoder {
	struct size size;
	const uint8_t *rgb;	/* written if @colour_count is 0 */
	const uint8_t *pixels;	/* otherwise, one key of @palette_index per pixel */
	uint8_t palette_index[PNG_MAX_PALETTE_LENGTH];
	png_color palette[PNG_MAX_PALETTE_LENGTH];
	int colour_count;

	png_structp png;
	png_infop info;
	jmp_buf jump_buffer;
	uint8_t *row;
};

static void handle_error(png_structp handle, png_const_charp reason)
{
	struct encoder *encoder = LIB(png_get_error_ptr)(handle);

	longjmp(encoder->jump_buffer, 1);
}

static void ignore_warning(png_structp handle, png_const_charp reason)
{
}

static void add_colour(struct encoder *encoder, int key, uint32_t rgb)
{
	encoder->palette_index[key] = encoder->colour_count;
	encoder->palette[encoder->colour_count++] = (png_color) { rgb >> 16, rgb >> 8, rgb };
}

/* Fills the palette and @keys from @encoder->rgb. The palette is empty if it would overflow. */
static void index_rgb(struct encoder *encoder, uint8_t *restrict keys)
{
	uint32_t colours[PNG_MAX_PALETTE_LENGTH] = { ~0u };
	uint8_t key_cache[1 << HASH_BITS] = { };
	const uint8_t *sample = encoder->rgb;

	for (size_t count = get_area(encoder->size); count--; sample += 3) {
		uint32_t rgb = sample[0] << 16 | sample[1] << 8 | sample[2];
		uint8_t *cached_key = &key_cache[rgb * HASH_FACTOR >> (32 - HASH_BITS)];
		int key = *cached_key;

		if (colours[key] != rgb) {
			for (key = 0; key < encoder->colour_count && colours[key] != rgb;)
				key++;
			if (key == PNG_MAX_PALETTE_LENGTH) {
				encoder->colour_count = 0;
				return;
			}
			if (key == encoder->colour_count)
				add_colour(encoder, key, rgb);
			colours[key] = rgb;
			*cached_key = key;
		}
		*keys++ = key;
	}
}

/* Inlined for each constant @depth. */
[[gnu::always_inline]] static inline void pack_keys(const struct encoder *encoder,
						    const uint8_t *keys, int depth)
{
	uint8_t *restrict out = encoder->row;
	const uint8_t *end = keys + encoder->size.width;

	for (; end - keys >= 8 / depth; out++) {
		unsigned int bits = 0;

#pragma GCC unroll 8
		for (int i = 0; i < 8 / depth; i++)
			bits = bits << depth | encoder->palette_index[*keys++];
		*out = bits;
	}
	*out = 0;
	for (int shift = 8 - depth; keys < end; shift -= depth)
		*out |= encoder->palette_index[*keys++] << shift;
}

static const uint8_t *get_row(const struct encoder *encoder, int y, int depth)
{
	size_t offset = (size_t)y * encoder->size.width;

	if (!encoder->colour_count)
		return encoder->rgb + 3 * offset;
	if (depth == 1)
		pack_keys(encoder, encoder->pixels + offset, 1);
	else if (depth == 2)
		pack_keys(encoder, encoder->pixels + offset, 2);
	else if (depth == 4)
		pack_keys(encoder, encoder->pixels + offset, 4);
	else
		pack_keys(encoder, encoder->pixels + offset, 8);
	return encoder->row;
}

static void write_image(struct encoder *encoder, FILE *file)
{
	int colour_count = encoder->colour_count, depth = colour_count ? 1 : 8;
	png_structp png = encoder->png;

	while (colour_count > 1 << depth)
		depth *= 2;
	LIB(png_init_io)(png, file);
	/* Filters and the search for matches gain little on dithered pixels. */
	LIB(png_set_filter)(png, 0, PNG_FILTER_NONE);
	LIB(png_set_compression_level)(png, Z_BEST_SPEED);
	LIB(png_set_compression_strategy)(png, colour_count ? Z_RLE : Z_DEFAULT_STRATEGY);
	LIB(png_set_IHDR)(png, encoder->info, encoder->size.width, encoder->size.height, depth,
			  colour_count ? PNG_COLOR_TYPE_PALETTE : PNG_COLOR_TYPE_RGB,
			  PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
			  PNG_FILTER_TYPE_DEFAULT);
	if (colour_count)
		LIB(png_set_PLTE)(png, encoder->info, encoder->palette, colour_count);
	LIB(png_set_check_for_invalid_index)(png, false);
	LIB(png_write_info)(png, encoder->info);
	for (int y = 0; y < encoder->size.height; y++)
		LIB(png_write_row)(png, get_row(encoder, y, depth));
	LIB(png_write_end)(png, NULL);
}

/* Returns false if an allocation fails, which is the only error with a @file in memory. */
static bool try_encode(struct encoder *encoder, FILE *file)
{
	if (setjmp(encoder->jump_buffer))
		return false;
	encoder->png = LIB(png_create_write_struct)(PNG_LIBPNG_VER_STRING, encoder, handle_error,
						    ignore_warning);
	encoder->info = LIB(png_create_info_struct)(encoder->png);
	encoder->row = malloc(encoder->size.width + 1);
	if (!encoder->info || !encoder->row)
		return false;
	write_image(encoder, file);
	return true;
}

static int encode_png(struct encoder *encoder, const char *name, char **png, size_t *length)
{
	bool is_complete;
	FILE *stream;

	if (library_load(&png_library, name, "PNG"))
		return EPAPER_FAILED;
	stream = open_memstream(png, length);
	if (!stream)
		return set_no_memory_error();
	is_complete = try_encode(encoder, stream);
	LIB(png_destroy_write_struct)(&encoder->png, &encoder->info);
	free(encoder->row);
	if (fclose(stream) || !*png || !is_complete)
		return set_no_memory_error();
	return 0;
}

int rgb_encode_png(const uint8_t *rgb, struct size size, const char *name, char **png,
		   size_t *length)
{
	uint8_t *keys __cleanup(free_pointer) = malloc(get_area(size));
	struct encoder encoder = { size, rgb, keys };

	if (!keys)
		return set_no_memory_error();
	index_rgb(&encoder, keys);
	return encode_png(&encoder, name, png, length);
}

int bitmap_encode_png(const struct bitmap *bitmap, const uint32_t colours[INK_COUNT],
		      const char *name, char **png, size_t *length)
{
	uint8_t *inks __cleanup(free_pointer) = NULL;
	struct encoder encoder = { bitmap->size, NULL, bitmap->pixels };
	size_t area = get_area(bitmap->size);

	if (bitmap->is_one_bit) {
		inks = malloc(area);
		if (!inks)
			return set_no_memory_error();
		memcpy(inks, bitmap->pixels, get_bitmap_bytes(bitmap));
		bitmap_unpack(&(struct bitmap){ bitmap->size, inks, true });
		encoder.pixels = inks;
	}
	for (int ink = 0; ink < INK_COUNT; ink++)
		if (memchr(encoder.pixels, ink, area))
			add_colour(&encoder, ink, colours ? colours[ink] : ink_info[ink].rgb);
	return encode_png(&encoder, name, png, length);
}
