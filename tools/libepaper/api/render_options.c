// SPDX-License-Identifier: LGPL-2.1-or-later
/* Parses option strings into struct render_options. Each message starts with the option's name. */

#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "render_options.h"
#include "util.h"

#define MAX_PAGE	1000000
#define MAX_MARGIN	4000
#define MAX_TEXT_SIZE	4000
#define MAX_FACTOR	100
#define MIN_GAMMA	0.01

const char * const tone_names[] = {
	[EPAPER_BRIGHTNESS] = "brightness",
	[EPAPER_CONTRAST] = "contrast",
	[EPAPER_SATURATION] = "saturation",
	[EPAPER_GAMMA] = "gamma",
};

/* Sets @index to the position of @value in the space-separated @choices. */
int parse_choice(const char *name, const char *value, const char *choices, int *index)
{
	const char *token = choices;

	for (*index = 0; *token; ++*index) {
		size_t length = strcspn(token, " ");

		if (length == strlen(value) && !strncmp(token, value, length))
			return 0;
		token += length + !!token[length];
	}
	return set_error(EPAPER_BAD_ARGUMENT, "%s cannot be '%s'; valid values: %s", name, value,
			 choices);
}

int parse_boolean(const char *name, const char *value, bool *result)
{
	int index, ret = parse_choice(name, value, "yes no", &index);

	*result = !index;
	return ret;
}

/* Parses @value with a decimal point, regardless of the caller's locale. */
bool parse_decimal(const char *value, double *result)
{
	/* glibc returns a static object for this locale, so the call cannot fail. */
	locale_t c_locale = newlocale(LC_ALL_MASK, "C", NULL);
	char *end;

	*result = strtod_l(value, &end, c_locale);
	freelocale(c_locale);
	return end != value && !*end;
}

/* Returns 0 unless @value is an integer from 1 to @max. */
static int parse_positive_integer(const char *value, int max)
{
	char *end;
	long number = strtol(value, &end, 10);

	return *end || number < 1 || number > max ? 0 : number;
}

/* @extra_choices is a prefix for the list of valid values in the error message. */
static int parse_ink(const char *name, const char *value, const char *extra_choices,
		     unsigned int *inks)
{
	enum ink ink = ink_find(value, strlen(value));

	if (ink == INK_COUNT)
		return set_error(EPAPER_BAD_ARGUMENT,
				 "%s cannot be '%s'; valid values: %s%s,gray1 to gray14",
				 name, value, extra_choices, inks_to_names(~INKS_GRAY16));
	*inks = INK_BIT(ink);
	return 0;
}

static int parse_ink_list(const char *value, unsigned int *inks)
{
	*inks = 0;
	for (const char *token = value; *(token += strspn(token, ", "));) {
		int length = strcspn(token, ", ");
		enum ink ink = ink_find(token, length);

		if (ink == INK_COUNT)
			return set_error(EPAPER_BAD_ARGUMENT,
					 "inks cannot have '%.*s'; valid inks: %s,gray1 to gray14",
					 length, token, inks_to_names(~INKS_GRAY16));
		*inks |= INK_BIT(ink);
		token += length;
	}
	if ((*inks & INKS_MONO) != INKS_MONO)
		return set_error(EPAPER_BAD_ARGUMENT,
				 "inks cannot be '%s'; the list needs black and white", value);
	return 0;
}

int render_tone_set(struct tones *tones, enum epaper_tone tone, double factor)
{
	float *fields[] = {
		[EPAPER_BRIGHTNESS] = &tones->brightness,
		[EPAPER_CONTRAST] = &tones->contrast,
		[EPAPER_SATURATION] = &tones->saturation,
		[EPAPER_GAMMA] = &tones->gamma,
	};
	double min = tone == EPAPER_GAMMA ? MIN_GAMMA : 0;

	if (!(factor >= min && factor <= MAX_FACTOR))
		return set_error(EPAPER_BAD_ARGUMENT, "%s must be between %g and %d, not %g",
				 tone_names[tone], min, MAX_FACTOR, factor);
	*fields[tone] = factor - 1;
	return 0;
}

static int parse_tone(struct tones *tones, enum epaper_tone tone, const char *value)
{
	double factor;

	if (!parse_decimal(value, &factor))
		return set_error(EPAPER_BAD_ARGUMENT, "%s must be a factor such as 1.2, not '%s'",
				 tone_names[tone], value);
	return render_tone_set(tones, tone, factor);
}

static int parse_text_option(struct text_style *style, const char *name, const char *value)
{
	int index, ret = 0;

	if (!strcmp(name, "font")) {
		if (strlen(value) >= sizeof(style->font))
			return set_error(EPAPER_BAD_ARGUMENT, "font must be at most %zu bytes long",
					 sizeof(style->font) - 1);
		memset(style->font, 0, sizeof(style->font));
		memcpy(style->font, value, strlen(value));
	} else if (!strcmp(name, "size")) {
		style->size = parse_positive_integer(value, MAX_TEXT_SIZE);
		if (!style->size && strcmp(value, "auto"))
			ret = set_error(EPAPER_BAD_ARGUMENT,
					"size cannot be '%s'; valid values: auto, 1 to %d (pixels)",
					value, MAX_TEXT_SIZE);
	} else if (!strcmp(name, "align")) {
		ret = parse_choice(name, strcmp(value, "center") ? value : "centre",
				   "left centre right", &index);
		style->align = ALIGN_START + index;
	} else if (!strcmp(name, "valign")) {
		ret = parse_choice(name, value, "top middle bottom", &index);
		style->valign = ALIGN_START + index;
	} else if (!strcmp(name, "colour")) {
		ret = parse_ink(name, value, "", &style->colour);
	} else {
		ret = set_error(EPAPER_BAD_ARGUMENT, "unknown picture option '%s'", name);
	}
	return ret;
}

/* Sets the option @name from the string @value. @options is unchanged on failure. */
int render_option_set(struct render_options *options, const char *name, const char *value)
{
	struct render_options parsed = *options;
	int index, ret = 0;

	for (enum epaper_tone tone = 0; tone < ARRAY_SIZE(tone_names); tone++)
		if (!strcmp(name, tone_names[tone]))
			return parse_tone(&options->tones, tone, value);

	if (!strcmp(name, "fit")) {
		ret = parse_choice(name, value, "contain cover stretch none", &index);
		parsed.fit = index;
	} else if (!strcmp(name, "rotate")) {
		ret = parse_choice(name, value, "0 90 180 270 auto", &index);
		parsed.rotate = ROTATE_0 + index;
	} else if (!strcmp(name, "dither")) {
		ret = parse_choice(name, value, "auto diffusion ordered none atkinson", &index);
		parsed.dither = index;
	} else if (!strcmp(name, "anchor")) {
		ret = parse_choice(name, strcmp(value, "center") ? value : "centre",
				   "top-left top top-right left centre right bottom-left bottom bottom-right",
				   &index);
		parsed.anchor = (struct anchor){ index % 3 - 1, index / 3 - 1 };
	} else if (!strcmp(name, "margin")) {
		parsed.margin = parse_positive_integer(value, MAX_MARGIN);
		if (!parsed.margin && strcmp(value, "0"))
			ret = set_error(EPAPER_BAD_ARGUMENT,
					"margin must be a number of pixels from 0 to %d, not '%s'",
					MAX_MARGIN, value);
	} else if (!strcmp(name, "background")) {
		parsed.background = 0;
		parsed.text.transparent = !strcmp(value, "none");
		if (!parsed.text.transparent && strcmp(value, "auto"))
			ret = parse_ink(name, value, "auto,none,", &parsed.background);
	} else if (!strcmp(name, "page")) {
		parsed.page = parse_positive_integer(value, MAX_PAGE) - 1;
		if (parsed.page < 0)
			ret = set_error(EPAPER_BAD_ARGUMENT,
					"page must be a number from 1 to %d, not '%s'", MAX_PAGE,
					value);
	} else if (!strcmp(name, "inks")) {
		ret = parse_ink_list(value, &parsed.inks);
	} else if (!strcmp(name, "ink-colours")) {
		ret = ink_colours_parse(&parsed.colours, value);
	} else if (!strcmp(name, "linked-files")) {
		ret = parse_boolean(name, value, &parsed.linked_files);
	} else if (!strcmp(name, "invert")) {
		ret = parse_boolean(name, value, &parsed.tones.invert);
	} else {
		ret = parse_text_option(&parsed.text, name, value);
	}
	if (!ret)
		*options = parsed;
	return ret;
}
