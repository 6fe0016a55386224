// SPDX-License-Identifier: LGPL-2.1-or-later
/* The WebP decoder, based on libwebp. Only the first frame of an animation is decoded. */

#include <webp/demux.h>

#include "formats.h"

#define FORMAT_LOSSLESS	2

DEFINE_LIBRARY("libwebpdemux.so.2", "libwebpdemux2", "webp", DLOPEN_RECOMMENDED);

static WebPData find_chunk(const WebPDemuxer *demuxer, const char *name)
{
	WebPChunkIterator iterator;
	WebPData chunk = { };

	if (LIB(WebPDemuxGetChunk)(demuxer, name, 1, &iterator)) {
		chunk = iterator.chunk;
		LIB(WebPDemuxReleaseChunkIterator)(&iterator);
	}
	return chunk;
}

/* Enables libwebp's downscaling where possible, and returns the size of the decoded image. */
static struct size configure_scaling(WebPDecoderOptions *options, const WebPIterator *frame,
				     const struct canvas *canvas)
{
	struct size size = canvas->source, min_size = canvas_get_min_decode_size(canvas);

	if (frame->width < size.width || frame->height < size.height ||
	    min_size.width >= size.width || min_size.height >= size.height)
		return size;
	options->use_scaling = true;
	options->scaled_width = min_size.width;
	options->scaled_height = min_size.height;
	return min_size;
}

static int read_frame(struct image *image, const WebPIterator *frame, WebPData profile,
		      struct canvas *canvas)
{
	struct layout layout = { MODEL_RGB, 4, ALPHA_STRAIGHT, .profile = profile.bytes,
				 .profile_length = profile.size };
	const WebPData *data = &frame->fragment;
	WebPDecoderConfig config;
	const WebPRGBABuffer *out = &config.output.u.RGBA;
	uint64_t frame_bytes;
	struct size size;
	int status, ret;

	if (!LIB(WebPInitDecoderConfigInternal)(&config, WEBP_DECODER_ABI_VERSION) ||
	    LIB(WebPGetFeaturesInternal)(data->bytes, data->size, &config.input,
					 WEBP_DECODER_ABI_VERSION))
		return image_set_corrupt_error(image, "invalid frame header");
	config.output.colorspace = MODE_RGBA;
	size = configure_scaling(&config.options, frame, canvas);

	canvas->is_lossy = config.input.format != FORMAT_LOSSLESS;
	/* libwebp also buffers a lossless frame, or an alpha plane, at full resolution. */
	frame_bytes = (uint64_t)frame->width * frame->height *
		      (config.input.format == FORMAT_LOSSLESS ? 4 : frame->has_alpha);
	ret = image_check_memory(image, frame_bytes + 4ull * size.width * size.height);
	if (ret)
		return ret;
	canvas->is_unordered = frame->width < canvas->source.width ||
			       frame->height < canvas->source.height;
	ret = canvas_begin(canvas, size, &layout);
	if (ret)
		return ret;

	status = LIB(WebPDecode)(data->bytes, data->size, &config);
	if (status == VP8_STATUS_OUT_OF_MEMORY)
		return image_set_no_memory_error(image);
	if (status)
		return image_set_corrupt_error(image, "invalid image data");
	for (int y = 0; y < config.output.height; y++)
		canvas_add_run(canvas, frame->x_offset, frame->y_offset + y, 1, config.output.width,
			       out->rgba + (size_t)y * out->stride);
	LIB(WebPFreeDecBuffer)(&config.output);
	return 0;
}

static int decode_webp(struct image *image, const WebPDemuxer *demuxer, struct canvas *canvas)
{
	WebPData exif = find_chunk(demuxer, "EXIF");
	WebPIterator frame;
	int ret;

	if (!LIB(WebPDemuxGetFrame)(demuxer, 1, &frame))
		return image_set_corrupt_error(image, "no frame");
	ret = canvas_place(canvas, LIB(WebPDemuxGetI)(demuxer, WEBP_FF_CANVAS_WIDTH),
			   LIB(WebPDemuxGetI)(demuxer, WEBP_FF_CANVAS_HEIGHT),
			   exif_get_orientation(exif.bytes, exif.size));
	if (!ret)
		ret = read_frame(image, &frame, find_chunk(demuxer, "ICCP"), canvas);
	LIB(WebPDemuxReleaseIterator)(&frame);
	return ret;
}

int read_webp(struct image *image, struct canvas *canvas)
{
	int ret = image_load_library(image, &library);
	WebPDemuxer *demuxer;

	if (ret)
		return ret;
	ret = image_load_bytes(image);
	if (ret)
		return ret;
	demuxer = LIB(WebPDemuxInternal)(&(WebPData){ image->bytes, image->length }, false, NULL,
					 WEBP_DEMUX_ABI_VERSION);
	if (!demuxer)
		return image_set_corrupt_error(image, "inconsistent chunks");
	ret = decode_webp(image, demuxer, canvas);
	LIB(WebPDemuxDelete)(demuxer);
	return ret;
}
