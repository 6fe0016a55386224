// SPDX-License-Identifier: LGPL-2.1-or-later
/* Creates pictures, and validates and sets their options. */

#include <assert.h>
#include <string.h>

#include "api.h"
#include "render_options.h"
#include "settings.h"

static_assert((int)EPAPER_FIT_NONE == FIT_NONE && (int)EPAPER_DITHER_ATKINSON == DITHER_ATKINSON,
	      "the public enums must match those of render.h");

/* Larger than any panel, and small enough that sums do not overflow */
#define MAX_COORDINATE	100000

static const enum source_kind source_kinds[] = {
	[EPAPER_MONO] = SOURCE_MONO,
	[EPAPER_GRAY] = SOURCE_GRAY,
	[EPAPER_RGB] = SOURCE_RGB,
	[EPAPER_RGBX] = SOURCE_RGBX,
	[EPAPER_RGBA] = SOURCE_RGBA,
};

/* Indexed by the bit number in enum epaper_flag */
static const char * const flag_names[] = {
	"mirror", "real-colours", "if-changed", "clean", "urgent", "no-saved", "defer",
};

static int create_picture(struct epaper_picture **picture, enum content content,
			  struct source source)
{
	const char *name = source.name ? source.name : "the picture";

	*picture = calloc(1, sizeof(**picture) + strlen(name) + 1);
	if (!*picture)
		return API_CALL(set_no_memory_error());
	source.name = memcpy((*picture)->name, name, strlen(name));
	(*picture)->job = (struct job){ content, source };
	return 0;
}

int epaper_picture_from_file(struct epaper_picture **picture, const char *path)
{
	return create_picture(picture, CONTENT_IMAGE, (struct source){ SOURCE_PATH, path });
}

int epaper_picture_from_fd(struct epaper_picture **picture, int fd, const char *name)
{
	const struct source source = { SOURCE_DESCRIPTOR, name, fd };

	return create_picture(picture, CONTENT_IMAGE, source);
}

int epaper_picture_from_bytes(struct epaper_picture **picture, const void *data, size_t length)
{
	const struct source source = { SOURCE_BYTES, .data = data, .length = length };

	return create_picture(picture, CONTENT_IMAGE, source);
}

static int set_invalid_enum_error(const char *name, unsigned int value)
{
	return API_CALL(set_error(EPAPER_BAD_ARGUMENT, "%s has the invalid value %u", name, value));
}

int epaper_picture_from_pixels(struct epaper_picture **picture, enum epaper_format format,
			       int width, int height, size_t stride, const void *data,
			       size_t length)
{
	struct source source = {
		.data = data, .length = length, .size = { width, height }, .stride = stride,
	};
	size_t min_stride = (width + 7u) / 8;

	*picture = NULL;
	if (format >= ARRAY_SIZE(source_kinds))
		return set_invalid_enum_error("format", format);
	/* This assumes one bit per pixel. The decoder checks the wider formats. */
	if (width < 1 || height < 1 || stride < min_stride || length < min_stride ||
	    (length - min_stride) / stride < height - 1u)
		return API_CALL(set_error(EPAPER_BAD_PICTURE,
					  "length %zu and stride %zu do not hold %dx%d pixels",
					  length, stride, width, height));
	source.kind = source_kinds[format];
	return create_picture(picture, CONTENT_IMAGE, source);
}

int epaper_picture_from_text(struct epaper_picture **picture, const char *text)
{
	return create_picture(picture, CONTENT_TEXT, (struct source){ .name = text });
}

int epaper_picture_blank(struct epaper_picture **picture)
{
	return create_picture(picture, CONTENT_WHITE, (struct source){ });
}

int epaper_picture_test_card(struct epaper_picture **picture)
{
	return create_picture(picture, CONTENT_TEST_CARD, (struct source){ });
}

int epaper_picture_open(struct epaper_picture *picture)
{
	return API_CALL(job_open(&picture->job));
}

void epaper_picture_free(struct epaper_picture *picture)
{
	if (picture)
		image_close(picture->job.image);
	free(picture);
}

static int set_region(struct job *job, int x, int y, int width, int height)
{
	unsigned int combined_bits = x | y | width | height;

	if (combined_bits > 2 * MAX_COORDINATE || !width != !height)
		return set_error(EPAPER_BAD_ARGUMENT, "region %d,%d,%d,%d is out of range", x, y,
				 width, height);
	job->has_region = true;
	job->region = (struct region){ x, y, { width, height } };
	return 0;
}

static int parse_region(struct job *job, const char *value)
{
	int numbers[4] = { }, count = 0;
	const char *next = value;
	char *end;

	do {
		long number = strtol(next, &end, 10);

		if (end == next || number < (count < 2 ? 0 : 1) || number > MAX_COORDINATE)
			break;
		numbers[count++] = number;
		next = end + strspn(end, " ");
	} while (count < 4 && *next == ',' && *++next);

	if (*next || next[-!!count] == ',' || (count != 2 && count != 4))
		return set_error(EPAPER_BAD_ARGUMENT,
				 "at must be X,Y or X,Y,WIDTH,HEIGHT, not '%s'", value);
	return set_region(job, numbers[0], numbers[1], numbers[2], numbers[3]);
}

static int parse_flag(struct job *job, unsigned int bit, const char *value)
{
	bool is_set;
	int ret = parse_boolean(flag_names[bit], value, &is_set);

	if (!ret)
		job->flags = (job->flags & ~BIT(bit)) | is_set << bit;
	return ret;
}

/* job_render() checks that the panel supports the mode. An empty @value is the default mode. */
static int parse_mode(struct job *job, const char *value)
{
	enum epaper_mode mode = find_mode(value);
	char names[128] = "";

	if (!*value || !strcmp(value, mode_names[mode])) {
		job->mode = mode;
		return 0;
	}
	for (mode = 0; mode < ARRAY_SIZE(mode_names); mode++)
		append_format(names, sizeof(names), " %s", mode_names[mode]);
	return set_error(EPAPER_BAD_ARGUMENT, "mode cannot be '%s'; valid values:%s", value, names);
}

/* Prevents the saved setting for @option, if there is one, from replacing the job's value. */
static void override_setting(struct job *job, const char *option)
{
	for (const struct setting *setting = settings; setting->name; setting++)
		if (setting->option && !strcmp(setting->option, option))
			job->overridden_settings |= BIT(setting - settings);
}

static const char *get_british_spelling(const char *name)
{
	static const char * const spellings[][2] = {
		{ "color", "colour" },
		{ "ink-colors", "ink-colours" },
		{ "real-colors", "real-colours" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++)
		if (!strcmp(name, spellings[i][0]))
			return spellings[i][1];
	return name;
}

static int parse_option(struct job *job, const char *name, const char *value)
{
	int ret;

	for (unsigned int bit = 0; bit < ARRAY_SIZE(flag_names); bit++)
		if (!strcmp(name, flag_names[bit]))
			return parse_flag(job, bit, value);
	if (!strcmp(name, "at"))
		return parse_region(job, value);
	if (!strcmp(name, "mode"))
		return parse_mode(job, value);

	ret = render_option_set(&job->render, name, value);
	if (ret)
		return ret;
	override_setting(job, name);
	job->has_page |= !strcmp(name, "page");
	return 0;
}

int epaper_picture_option(struct epaper_picture *picture, const char *name, const char *value)
{
	return API_CALL(parse_option(&picture->job, get_british_spelling(name), value));
}

int epaper_picture_set_mode(struct epaper_picture *picture, enum epaper_mode mode)
{
	if (!epaper_mode_name(mode))
		return set_invalid_enum_error("mode", mode);
	picture->job.mode = mode;
	return 0;
}

int epaper_picture_set_flags(struct epaper_picture *picture, unsigned int flags)
{
	if (flags >> ARRAY_SIZE(flag_names))
		return set_invalid_enum_error("flags", flags);
	picture->job.flags = flags;
	return 0;
}

int epaper_picture_set_fit(struct epaper_picture *picture, enum epaper_fit fit)
{
	if (fit > EPAPER_FIT_NONE)
		return set_invalid_enum_error("fit", fit);
	picture->job.render.fit = (enum fit)fit;
	return 0;
}

int epaper_picture_set_dither(struct epaper_picture *picture, enum epaper_dither dither)
{
	if (dither > EPAPER_DITHER_ATKINSON)
		return set_invalid_enum_error("dither", dither);
	picture->job.render.dither = (enum dither)dither;
	override_setting(&picture->job, "dither");
	return 0;
}

int epaper_picture_set_tone(struct epaper_picture *picture, enum epaper_tone tone, double factor)
{
	int ret;

	if (tone >= ARRAY_SIZE(tone_names))
		return set_invalid_enum_error("tone", tone);
	ret = API_CALL(render_tone_set(&picture->job.render.tones, tone, factor));
	if (!ret)
		override_setting(&picture->job, tone_names[tone]);
	return ret;
}

int epaper_picture_set_region(struct epaper_picture *picture, int x, int y, int width, int height)
{
	return API_CALL(set_region(&picture->job, x, y, width, height));
}
