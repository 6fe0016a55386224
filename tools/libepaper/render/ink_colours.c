// SPDX-License-Identifier: LGPL-2.1-or-later
/* The real colours of the inks, either published or measured by the user. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "render.h"
#include "srgb.h"
#include "util.h"

#define SEPARATORS	", \t"
#define HEX_DIGITS	"0123456789abcdefABCDEF"

/* The minimum difference between white and black in each channel, for normalisation. */
#define MIN_CONTRAST	32

/*
 * Seven-colour panels have no default, because their published values differ too much.
 *
 * Copyright (c) 2026 OpenDisplay.org and (c) 2025 Wei-Ning Huang (AZ), under the MIT licence,
 * and 2025 Robert Gühne, under Apache-2.0; see debian/copyright.
 */
static const struct {
	unsigned int inks;
	uint32_t rgb[INK_COUNT];
} published_colours[] = {
	/*
	 * The mean, in linear light, of the sets in OpenDisplay/epaper-dithering,
	 * aitjcize/esp32-photoframe and Utzel-Butzel/epdoptimize.
	 */
	{ INKS_SPECTRA_6, { 0x14121b, 0xccd4d5, 0x93100a, 0xd8cb26, 0x225d33, 0x114aa2 } },
	/* From OpenDisplay/epaper-dithering. */
	{ INKS_FOUR, { 0x0a070e, 0xadb2ae, 0x55180e, 0xac8000 } },
};

static int check_contrast(uint32_t black, uint32_t white)
{
	for (int shift = 0; shift < 24; shift += 8)
		if ((white >> shift & 0xff) < (black >> shift & 0xff) + MIN_CONTRAST)
			return set_error(EPAPER_BAD_ARGUMENT,
					 "ink colours: white=%06x is not clearly lighter than black=%06x",
					 white, black);
	return 0;
}

/* Parses INK=RRGGBB or INK=#RRGGBB, and advances @text past it. */
static bool parse_next_colour(struct ink_colours *colours, const char **text)
{
	int length = strcspn(*text, "=" SEPARATORS);
	enum ink ink = ink_find(*text, length);
	const char *value = *text + length;

	value += strspn(value, " \t");
	if (ink == INK_COUNT || *value++ != '=')
		return false;
	value += strspn(value, " \t#");
	if (strspn(value, HEX_DIGITS) != 6 || strcspn(value, SEPARATORS) != 6)
		return false;

	colours->measured |= INK_BIT(ink);
	colours->rgb[ink] = strtoul(value, NULL, 16);
	*text = value + 6 + strspn(value + 6, SEPARATORS);
	return true;
}

int ink_colours_parse(struct ink_colours *colours, const char *text)
{
	*colours = (struct ink_colours){ .nominal = !strcmp(text, "nominal") };
	if (colours->nominal || !strcmp(text, "published"))
		return 0;

	do {
		if (!parse_next_colour(colours, &text))
			return set_error(EPAPER_BAD_ARGUMENT,
					 "ink-colours cannot be '%s'; valid values: published, nominal, or a list such as %s",
					 text, "white=b9cacd,red=790900 (with no '#' in a file)");
	} while (*text);

	if ((colours->measured & INKS_MONO) != INKS_MONO)
		return 0;
	return check_contrast(colours->rgb[INK_BLACK], colours->rgb[INK_WHITE]);
}

const char *ink_colours_format(const struct ink_colours *colours, char text[INK_TEXT_SIZE])
{
	int length = 0;

	if (!colours->measured)
		return colours->nominal ? "nominal" : "published";
	for (int ink = 0; ink < INK_COUNT; ink++)
		if (colours->measured & INK_BIT(ink))
			length += sprintf(text + length, "%s%s=%06x", length ? "," : "",
					  ink_info[ink].name, colours->rgb[ink]);
	return text;
}

/* Maps each channel of @nominal to the range from @black to @white, in linear light. */
static uint32_t interpolate_colour(uint32_t nominal, uint32_t black, uint32_t white)
{
	uint32_t rgb = 0;

	if (black == ink_info[INK_BLACK].rgb && white == ink_info[INK_WHITE].rgb)
		return nominal;
	for (int shift = 0; shift < 24; shift += 8) {
		float low = byte_to_linear(black >> shift), high = byte_to_linear(white >> shift);

		rgb |= linear_to_byte(low + (high - low) * byte_to_linear(nominal >> shift))
		       << shift;
	}
	return rgb;
}

/* Fills @rgb with each ink's measured, published or nominal colour, in that order of precedence. */
int ink_colours_resolve(const struct ink_colours *colours, unsigned int panel_inks,
			uint32_t rgb[INK_COUNT])
{
	const uint32_t *published_rgb = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(published_colours); i++)
		if (published_colours[i].inks == panel_inks && !colours->nominal)
			published_rgb = published_colours[i].rgb;

	for (int ink = 0; ink < INK_COUNT; ink++) {
		if (colours->measured & panel_inks & INK_BIT(ink))
			rgb[ink] = colours->rgb[ink];
		else if (published_rgb && panel_inks & INK_BIT(ink))
			rgb[ink] = published_rgb[ink];
		else if (INKS_MONO & INK_BIT(ink))
			rgb[ink] = ink_info[ink].rgb;
		else
			rgb[ink] = interpolate_colour(ink_info[ink].rgb, rgb[INK_BLACK],
						      rgb[INK_WHITE]);
	}
	return check_contrast(rgb[INK_BLACK], rgb[INK_WHITE]);
}
