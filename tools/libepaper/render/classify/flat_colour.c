// SPDX-License-Identifier: LGPL-2.1-or-later

#include <stdlib.h>

#include "flat_colour.h"
#include "srgb.h"

/* The minimum chroma of a stroke, and hue similarity to an ink, for drawing it in that ink. */
#define MIN_STROKE_CHROMA	64
#define MIN_STROKE_COSINE	0.72f
/* The same for a flat area. Its smallest channel must also be below 30% of its largest. */
#define MIN_AREA_CHROMA		96
#define MIN_AREA_COSINE		0.95f
/* The minimum luma difference between the inks of a stroke and of its halo. */
#define MIN_INK_CONTRAST	48

/* The first 16 entries of Bayer's matrix. Each power of two of them forms a regular grid. */
#define CELL_RANKS(a, b, c, d)	{ a, 16, b, 16, 16, 16, 16, 16, c, 16, d, 16, 16, 16, 16, 16 }
const uint8_t dot_ranks[2][2][16] = {
	{ CELL_RANKS(0, 8, 12, 4), CELL_RANKS(2, 10, 14, 6) },
	{ CELL_RANKS(3, 11, 15, 7), CELL_RANKS(1, 9, 13, 5) },
};

/* Projects @channels on the plane that is perpendicular to the greys. */
static void get_hue(const float channels[3], float hue[2])
{
	hue[0] = channels[0] - (channels[1] + channels[2]) / 2;
	hue[1] = (channels[1] - channels[2]) * 0.866f;
}

static void split_channels(uint32_t rgb, float channels[3])
{
	for (int i = 0; i < 3; i++)
		channels[i] = get_channel(rgb, i);
}

/* Returns the colour ink with the nearest hue, or @fallback if no cosine exceeds @min_cosine. */
static uint32_t find_ink_by_hue(const struct flat_colours *colours, const float channels[3],
				float min_cosine, uint32_t fallback)
{
	float hue[2], best;

	get_hue(channels, hue);
	best = min_cosine * sqrtf(hue[0] * hue[0] + hue[1] * hue[1]);
	for (int ink = INK_RED; ink <= INK_ORANGE; ink++) {
		float projection = hue[0] * colours->hue[ink][0] + hue[1] * colours->hue[ink][1];

		if (projection > best) {
			best = projection;
			fallback = ink_info[ink].rgb;
		}
	}
	return fallback;
}

/* Extrapolating from a coloured @background through a grey overshoots to the opposite hue. */
static bool is_coloured_stroke(const float channels[3], uint32_t background)
{
	float background_channels[3], background_hue[2], hue[2], chroma, opposition;

	split_channels(background, background_channels);
	get_hue(background_channels, background_hue);
	get_hue(channels, hue);
	chroma = MAX(MAX(channels[0], channels[1]), channels[2]) -
		 MIN(MIN(channels[0], channels[1]), channels[2]);
	opposition = MAX(-hue[0] * background_hue[0] - hue[1] * background_hue[1], 0);
	return (chroma - MIN_STROKE_CHROMA) * chroma > opposition / 2;
}

/* Extrapolates to the boundary of the RGB cube, because anti-aliasing desaturates a thin stroke. */
uint32_t select_stroke_ink(const struct flat_colours *colours, uint32_t background,
			   const int difference[3], bool is_lighter, uint32_t halo)
{
	int largest = MAX(MAX(abs(difference[0]), abs(difference[1])), abs(difference[2]));
	uint32_t neutral = is_lighter ? RGB_WHITE : RGB_BLACK, ink;
	float channels[3], scale = 255;

	split_channels(background, channels);
	for (int i = 0; i < 3; i++)
		if (abs(difference[i]) * 4 > largest)
			scale = MIN(scale,
				    ((difference[i] > 0 ? 255 : 0) - channels[i]) / difference[i]);
	for (int i = 0; i < 3; i++)
		channels[i] += difference[i] * scale;
	if (!is_coloured_stroke(channels, background))
		return neutral;

	ink = find_ink_by_hue(colours, channels, MIN_STROKE_COSINE, neutral);
	return abs(get_luma(ink) - get_luma(halo)) < MIN_INK_CONTRAST ? neutral : ink;
}

/* Returns the ink for a stroke of the colour @rgb on @page, which is black or white. */
static uint32_t get_ink_on_page(const struct flat_colours *colours, uint32_t rgb, uint32_t page)
{
	int difference[3];

	for (int i = 0; i < 3; i++)
		difference[i] = get_channel(rgb, i) - get_channel(page, i);
	return select_stroke_ink(colours, page, difference, page == RGB_BLACK, page);
}

/* Returns the ink for the two middle greys of Waveshare's library and sample images, or @rgb. */
static uint32_t map_vendor_gray(uint32_t rgb)
{
	if (rgb == 0x808080 || rgb == 0x7f7f7f)
		return ink_info[INK_DARK_GRAY].rgb;
	return rgb == 0xc0c0c0 ? ink_info[INK_LIGHT_GRAY].rgb : rgb;
}

/*
 * Dithering would put noise behind a card's text. So a card is the nearest of black and white,
 * with just enough dots to distinguish it from the page.
 */
static void set_card_fill(const struct flat_colours *colours, int level, struct fill *fill)
{
	bool is_light = level >= LIGHT_CARD_MIN;

	fill->base = is_light ? RGB_WHITE : RGB_BLACK;
	fill->dot = get_ink_on_page(colours, fill->rgb, fill->base);
	fill->dot_count = !is_light ? (level < 0x30 ? 1 : 2) : level < 0xd8 ? 8 : 4;
	if (colours->inks & INKS_GRAY)
		fill->dot = colours->nearest_gray[is_light ? 0xaa : 0x55];
	if (fill->dot != (fill->base ^ RGB_WHITE))
		fill->dot_count *= 2;
}

/* Approximates the grey of equal luminance. For a saturated colour, its luma is far darker. */
static int get_gray_level(uint32_t rgb)
{
	float squares[3];

	for (int i = 0; i < 3; i++)
		squares[i] = get_channel(rgb, i) * get_channel(rgb, i);
	return sqrtf(get_luminance(squares)) + 0.5f;
}

static void set_base_fill(const struct flat_colours *colours, uint32_t rgb, struct fill *fill)
{
	int level = get_gray_level(rgb), chroma = colours->inks & INKS_COLOUR ? get_chroma(rgb) : 0;
	bool is_page = level >= LIGHT_PAGE_MIN || level <= DARK_PAGE_MAX;
	bool is_card = level >= LIGHT_CARD_MIN || level <= DARK_CARD_MAX;
	float channels[3];

	split_channels(rgb, channels);
	if ((colours->inks & INKS_GRAY) == INKS_GRAY)
		fill->base = map_vendor_gray(rgb);
	if (is_ink(&colours->ink_table, fill->base))
		return;

	if (chroma >= MIN_AREA_CHROMA && 3 * chroma > 7 * get_min_channel(rgb))
		fill->base = find_ink_by_hue(colours, channels, MIN_AREA_COSINE, rgb);
	else if (is_page && chroma < MAX_PAGE_CHROMA)
		fill->base = colours->nearest_gray[level];
	else if (is_card && chroma < MAX_CARD_CHROMA && !(colours->inks & INKS_GRAY16))
		set_card_fill(colours, level, fill);
}

void compute_fill(const struct flat_colours *colours, uint32_t rgb, struct fill *fill)
{
	*fill = (struct fill){ rgb, rgb };
	set_base_fill(colours, rgb, fill);

	/* The halo is the area's own ink, if that contrasts with a black or a white stroke. */
	for (int is_lighter = 0; is_lighter < 2; is_lighter++) {
		uint32_t stroke = is_lighter ? RGB_WHITE : RGB_BLACK;

		if (is_ink(&colours->ink_table, fill->base) &&
		    abs(get_luma(fill->base) - get_luma(stroke)) >= MIN_INK_CONTRAST)
			fill->halo[is_lighter] = fill->base;
		else
			fill->halo[is_lighter] = get_ink_on_page(colours, rgb, stroke);
	}
}

void flat_colours_init(struct flat_colours *colours, unsigned int inks)
{
	*colours = (struct flat_colours){ inks };
	ink_table_init(&colours->ink_table, inks);
	for (int i = 0; i < 1 << FILL_CACHE_BITS; i++)
		colours->cache[i].rgb = UINT32_MAX;

	for (int ink = 0; ink < INK_COUNT; ink++) {
		uint32_t rgb = ink_info[ink].rgb;
		float channels[3], hue[2];

		if (inks & INKS_COLOUR & INK_BIT(ink)) {
			split_channels(rgb, channels);
			get_hue(channels, hue);
			for (int i = 0; i < 2; i++)
				colours->hue[ink][i] = hue[i] / hypotf(hue[0], hue[1]);
		} else if (inks & INK_BIT(ink)) {
			for (int luma = 0; luma < 256; luma++)
				if (abs(get_channel(rgb, 0) - luma) <
				    abs(get_channel(colours->nearest_gray[luma], 0) - luma))
					colours->nearest_gray[luma] = rgb;
		}
	}
	/* The edge of an area must agree with map_vendor_gray(). */
	if ((inks & INKS_GRAY) == INKS_GRAY)
		colours->nearest_gray[0x80] = map_vendor_gray(0x808080);
}
