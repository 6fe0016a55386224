// SPDX-License-Identifier: LGPL-2.1-or-later
/* Validates a text and resolves its inks. typeset.c lays it out and draws it. */

#include <stdlib.h>
#include <string.h>

#include "pango.h"

#define MAX_BYTES	32768
#define REPLACEMENT	"\xef\xbf\xbd"

int utf8_decode(const uint8_t *bytes, uint32_t *character)
{
	static const uint32_t min_code_point[] = { [2] = 0x80, 0x800, 0x10000 };
	int length = *bytes >= 0xf0 ? 4 : *bytes >= 0xe0 ? 3 : 2;

	*character = *bytes;
	if (*bytes < 0x80)
		return 1;
	if (*bytes < 0xc0 || *bytes >= 0xf8)
		return 0;

	*character &= 0x7f >> length;
	for (int i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*character = *character << 6 | (bytes[i] & 0x3f);
	}
	if (*character < min_code_point[length] || *character > 0x10ffff ||
	    (*character >= 0xd800 && *character <= 0xdfff))
		return 0;
	return length;
}

static bool is_control(uint32_t character)
{
	return (character < ' ' && !strchr("\t\n\r", character)) ||
	       (character >= 0x7f && character < 0xa0);
}

static char *trim_end(const char *start, char *end, const char *characters)
{
	while (end > start && strchr(characters, end[-1]))
		end--;
	return end;
}

static const char *skip_range(const char *cursor, char first, char last)
{
	while (*cursor >= first && *cursor <= last)
		cursor++;
	return cursor;
}

/* Returns the length of the complete ECMA-48 escape sequence at the start of @text, or 0. */
static int get_escape_length(const char *text)
{
	const char *end;

	if (text[0] != '\e' || !text[1])
		return 0;
	/* A control string, such as a hyperlink or a window title. */
	if (strchr("]PX^_", text[1])) {
		end = text + 2 + strcspn(text + 2, "\a\e\n");
		if (*end == '\a')
			return end + 1 - text;
		return *end == '\e' && end[1] == '\\' ? end + 2 - text : 0;
	}
	end = text[1] == '[' ? skip_range(text + 2, ' ', '?') : skip_range(text + 1, ' ', '/');
	return *end >= '0' && *end <= '~' ? end + 1 - text : 0;
}

/*
 * Removes escape sequences, and trailing white space from each line and the text. Replaces the
 * other control characters.
 */
static int sanitise_text(const char *utf8, char *sanitised, size_t *length)
{
	uint32_t character, first_control = 0;
	char *end = sanitised;

	for (int offset = 0, step; utf8[offset]; offset += step) {
		step = get_escape_length(utf8 + offset);
		if (step)
			continue;
		step = utf8_decode((const uint8_t *)utf8 + offset, &character);
		if (!step)
			return set_error(EPAPER_BAD_PICTURE,
					 "the text is not UTF-8: byte %d is 0x%02x", offset + 1,
					 (uint8_t)utf8[offset]);
		if (character == '\n' || character == '\r')
			end = trim_end(sanitised, end, " \t");
		if (is_control(character)) {
			first_control = first_control ?: character;
			end = stpcpy(end, REPLACEMENT);
		} else {
			end = mempcpy(end, utf8 + offset, step);
		}
	}
	*length = trim_end(sanitised, end, " \t\n\r") - sanitised;

	if (first_control)
		log_warning("the text has control characters, such as U+%04X; they are shown as %s",
			    first_control, REPLACEMENT);
	if (!*length)
		log_warning("the text is empty");
	return 0;
}

static uint32_t get_ink_rgb(unsigned int ink)
{
	return ink_info[__builtin_ctz(ink)].rgb;
}

/* Returns the grey in @inks that is complementary to @ink, or @ink itself if there is none. */
static unsigned int invert_ink(unsigned int ink, unsigned int inks)
{
	for (int other = 0; other < INK_COUNT; other++)
		if (inks & ~INKS_COLOUR & INK_BIT(other) &&
		    ink_info[other].rgb == (get_ink_rgb(ink) ^ 0xffffff))
			return INK_BIT(other);
	return ink;
}

/* Sets @style->colour, and also @style->background unless the text is transparent. */
static int resolve_inks(struct text_style *style, const struct render_options *options,
			unsigned int inks)
{
	unsigned int colour, background = options->background ?: INK_BIT(INK_WHITE);

	if (map_inks_to_panel(style->colour, inks) & ~inks)
		return set_error(EPAPER_BAD_ARGUMENT, "colour cannot be %s; the inks are: %s",
				 inks_to_names(style->colour), inks_to_names(inks));
	colour = style->colour ?:
		 INK_BIT(get_luma(get_ink_rgb(background)) < 128 ? INK_WHITE : INK_BLACK);
	if (style->transparent && options->layer) {
		style->colour = options->tones.invert ? invert_ink(colour, inks) : colour;
		return 0;
	}
	if (get_ink_rgb(colour) == get_ink_rgb(background))
		return set_error(EPAPER_BAD_ARGUMENT,
				 "the text would be %s on %s; choose another background",
				 inks_to_names(colour), inks_to_names(background));
	style->colour = options->tones.invert ? background : colour;
	style->background = options->tones.invert ? colour : background;
	return 0;
}

int text_render(const char *utf8, const struct render_options *options, const struct target *target,
		struct bitmap *bitmap)
{
	char *sanitised __cleanup(free_pointer) = NULL;
	unsigned int inks = get_usable_inks(options, target);
	struct source source = { SOURCE_TEXT, "the text" };
	struct render_options resolved = *options;
	struct image *image = NULL;
	int ret;

	if (strlen(utf8) > MAX_BYTES)
		return set_error(EPAPER_BAD_PICTURE, "the text is above the limit of %d bytes",
				 MAX_BYTES);
	sanitised = malloc(strlen(utf8) * strlen(REPLACEMENT) + 1);
	if (!sanitised)
		return set_no_memory_error();
	source.data = sanitised;

	resolved.fit = FIT_NONE;
	resolved.page = 0;
	resolved.background = 0;
	resolved.margin = 0;
	resolved.text.margin = options->margin;
	resolved.tones = (struct tones){ };
	resolved.layer = options->text.transparent ? options->layer : NULL;
	/* Anti-aliased edges take the nearest grey. Otherwise only colour emoji are dithered. */
	resolved.dither = inks & (INKS_GRAY | INKS_GRAY16) ? DITHER_NONE : DITHER_AUTO;

	ret = check_placement_options(options, inks, bitmap->size);
	if (!ret)
		ret = resolve_inks(&resolved.text, options, inks);
	if (!ret)
		ret = sanitise_text(utf8, sanitised, &source.length);
	if (!ret)
		ret = image_open(&image, &source);
	if (!ret)
		ret = image_render(image, &resolved, target, bitmap);
	image_close(image);
	return ret;
}
