// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Inflates and unfilters the image data of the commonest PNG files. libpng's Paeth filter has
 * no SIMD version in most builds, and its branches then take longer than the decompression.
 */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <zlib.h>

/* dlsym() also searches a library's dependencies, so LIB() finds zlib's functions. */
#include "libpng.h"
#include "png_rows.h"

#define CHUNK_HEADER_SIZE	8
#define MAX_CHANNELS		4
#define INPUT_SIZE		16384
/* zlib copies the last 32 KiB of each call's output, so a call inflates several rows. */
#define BATCH_SIZE		131072

enum filter {
	FILTER_NONE,
	FILTER_SUB,
	FILTER_UP,
	FILTER_AVERAGE,
	FILTER_PAETH,
};

struct chunk_reader {
	FILE *file;
	char type[4];
	uint32_t remaining;	/* bytes of the chunk's data */
	uint32_t crc;
	z_stream stream;
	uint8_t input[INPUT_SIZE];
};

/* These functions return NULL, or the reason why the file is corrupt. */
static const char *read_chunk_header(struct chunk_reader *reader)
{
	uint8_t header[CHUNK_HEADER_SIZE];

	if (!fread(header, sizeof(header), 1, reader->file))
		return UNEXPECTED_EOF;
	memcpy(reader->type, header + 4, 4);
	reader->remaining = load_uint(header, 4, true);
	reader->crc = LIB(crc32)(0, header + 4, 4);
	return NULL;
}

static bool is_in_chunk(const struct chunk_reader *reader, const char *type)
{
	return !memcmp(reader->type, type, sizeof(reader->type));
}

/* Reads more of the current chunk as zlib's input or, at its end, advances to the next chunk. */
static const char *read_input(struct chunk_reader *reader)
{
	size_t length = MIN(reader->remaining, INPUT_SIZE);
	uint8_t crc[4];

	if (length) {
		if (!fread(reader->input, length, 1, reader->file))
			return UNEXPECTED_EOF;
		reader->crc = LIB(crc32)(reader->crc, reader->input, length);
		reader->remaining -= length;
		reader->stream.next_in = reader->input;
		reader->stream.avail_in = length;
		return NULL;
	}
	if (!fread(crc, sizeof(crc), 1, reader->file))
		return UNEXPECTED_EOF;
	if (is_in_chunk(reader, "IDAT") && load_uint(crc, 4, true) != reader->crc)
		return "IDAT: CRC error";
	return read_chunk_header(reader);
}

static const char *inflate_rows(struct chunk_reader *reader, uint8_t *rows, size_t length)
{
	z_stream *stream = &reader->stream;
	const char *reason = NULL;

	stream->next_out = rows;
	stream->avail_out = length;
	while (!reason) {
		int status = LIB(inflate)(stream, Z_NO_FLUSH);

		if (status != Z_OK && status != Z_BUF_ERROR && status != Z_STREAM_END)
			return stream->msg ?: "invalid image data";
		if (!stream->avail_out)
			break;
		if (status == Z_STREAM_END || !is_in_chunk(reader, "IDAT"))
			return "Not enough image data";
		reason = read_input(reader);
	}
	return reason;
}

/* Equals the predictor of the specification, but has no branches. */
static inline int predict_paeth(int left, int up, int up_left)
{
	int threshold = 3 * up_left - up - left, low = MIN(left, up), high = MAX(left, up);
	int inner = high <= threshold ? low : up_left;

	return inner ^ ((inner ^ high) & -(threshold <= low));
}

/* Inlined for constant arguments, so that the previous pixel stays in registers. */
[[gnu::always_inline]] static inline void add_predictions(uint8_t *restrict row,
							  const uint8_t *restrict above,
							  size_t length, enum filter filter,
							  int channels)
{
	int left[MAX_CHANNELS] = { }, up_left[MAX_CHANNELS] = { };

	for (size_t x = 0; x < length; x += channels) {
#pragma GCC unroll 4
		for (int i = 0; i < channels; i++) {
			int up = above[x + i], prediction = left[i];

			if (filter == FILTER_AVERAGE)
				prediction = (left[i] + up) >> 1;
			else if (filter == FILTER_PAETH)
				prediction = predict_paeth(left[i], up, up_left[i]);
			row[x + i] += prediction;
			left[i] = row[x + i];
			up_left[i] = up;
		}
	}
}

[[gnu::always_inline]] static inline void unfilter_pixels(uint8_t *row, const uint8_t *above,
							  size_t length, enum filter filter,
							  int channels)
{
	if (filter == FILTER_SUB)
		add_predictions(row, above, length, FILTER_SUB, channels);
	else if (filter == FILTER_AVERAGE)
		add_predictions(row, above, length, FILTER_AVERAGE, channels);
	else if (filter == FILTER_PAETH)
		add_predictions(row, above, length, FILTER_PAETH, channels);
}

static void unfilter_row(uint8_t *restrict row, const uint8_t *restrict above, size_t length,
			 enum filter filter, int channels)
{
	if (filter == FILTER_UP)
		for (size_t x = 0; x < length; x++)
			row[x] += above[x];
	else if (channels == 1)
		unfilter_pixels(row, above, length, filter, 1);
	else if (channels == 2)
		unfilter_pixels(row, above, length, filter, 2);
	else if (channels == 3)
		unfilter_pixels(row, above, length, filter, 3);
	else
		unfilter_pixels(row, above, length, filter, 4);
}

/* @rows holds the previous row and @batch_rows more, each of @stride bytes with its filter type. */
static const char *decode_rows(struct chunk_reader *reader, struct canvas *canvas, uint8_t *rows,
			       size_t stride, int batch_rows)
{
	const char *reason = read_chunk_header(reader);
	int height = canvas->source.height;

	for (int y = 0; !reason && y < height;) {
		int count = MIN(batch_rows, height - y);

		reason = inflate_rows(reader, rows + stride, count * stride);
		for (int i = 1; !reason && i <= count; i++) {
			uint8_t *row = rows + i * stride + 1;

			if (row[-1] > FILTER_PAETH)
				return "bad adaptive filter value";
			unfilter_row(row, row - stride, stride - 1, row[-1],
				     canvas->layout.channels);
			canvas_add_row(canvas, y++, row);
		}
		memcpy(rows, rows + count * stride, stride);
	}
	while (!reason && !is_in_chunk(reader, "IEND"))
		reason = read_input(reader);
	if (!reason && !fread(reader->input, sizeof(reader->crc), 1, reader->file))
		return UNEXPECTED_EOF;
	return reason;
}

int read_png_rows(struct image *image, struct canvas *canvas)
{
	size_t stride = (size_t)canvas->source.width * canvas->layout.channels + 1;
	int batch_rows = howmany(BATCH_SIZE, stride), ret;
	struct chunk_reader *reader __cleanup(free_pointer) = calloc(1, sizeof(*reader));
	unsigned char *rows __cleanup(free_pointer) = calloc(batch_rows + 1, stride);
	const char *reason;

	if (!rows || !reader || LIB(inflateInit_)(&reader->stream, ZLIB_VERSION, sizeof(z_stream)))
		return image_set_no_memory_error(image);
	/* The chunk CRCs make Adler-32 redundant. */
	LIB(inflateValidate)(&reader->stream, false);
	reader->file = image->file;
	fseeko(image->file, -CHUNK_HEADER_SIZE, SEEK_CUR);
	reason = decode_rows(reader, canvas, rows, stride, batch_rows);
	ret = reason ? image_set_corrupt_error(image, reason) : 0;
	LIB(inflateEnd)(&reader->stream);
	return ret;
}
