// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checks the pixels that each fit, dither method and tone produces on a virtual panel.
 *
 * Usage: picture_setters DEVICE
 * DEVICE has black, white and red inks.
 */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client.h"

#define SIDE		64
#define BLACK		0x000000
#define WHITE		0xffffff
#define RED		0xff0000
#define GRAY(level)	((level) * 0x010101)

struct rect {
	int x, y, width, height;
};

static struct epaper *panel;
static uint8_t source[3 * SIDE * SIDE], screen[3 * 128 * 296];

static int is_inside(struct rect rect, int x, int y)
{
	return x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}

/* A white picture whose first @filled_width columns have @colour, shown in SIDE x SIDE pixels. */
static struct epaper_picture *create_picture(int width, int height, int filled_width, int colour)
{
	struct epaper_picture *picture;

	for (int i = 0; i < 3 * width * height; i++)
		source[i] = (i / 3 % width < filled_width ? colour : WHITE) >> (16 - i % 3 * 8);
	EXPECT_OK(epaper_picture_from_pixels(&picture, EPAPER_RGB, width, height, 3 * width, source,
					     sizeof(source)));
	EXPECT_OK(epaper_picture_option(picture, "rotate", "0"));
	EXPECT_OK(epaper_picture_set_region(picture, 0, 0, SIDE, SIDE));
	EXPECT_OK(epaper_picture_set_dither(picture, EPAPER_DITHER_NONE));
	return picture;
}

static void show_and_free(struct epaper_picture *picture)
{
	EXPECT_OK(epaper_show(panel, picture));
	EXPECT_OK(epaper_screenshot(panel, screen, sizeof(screen)));
	epaper_picture_free(picture);
}

static int get_pixel(int x, int y)
{
	const uint8_t *rgb = screen + 3 * (y * epaper_info(panel)->width + x);

	return rgb[0] << 16 | rgb[1] << 8 | rgb[2];
}

static void expect_rect_on_white(const char *name, struct rect rect, int colour)
{
	for (int y = 0; y < SIDE; y++)
		for (int x = 0; x < SIDE; x++) {
			int expected = is_inside(rect, x, y) ? colour : WHITE;

			if (get_pixel(x, y) != expected)
				errx(1, "%s: pixel %d,%d is %06x, expected %06x", name, x, y,
				     get_pixel(x, y), expected);
		}
}

/* The source is 32x16, with 12 black columns at its left. */
static void test_fit(const char *name, enum epaper_fit fit, struct rect expected)
{
	struct epaper_picture *picture = create_picture(32, 16, 12, BLACK);

	/* Start from a value other than the default. */
	EXPECT_OK(epaper_picture_set_fit(picture, (fit + 1) % (EPAPER_FIT_NONE + 1)));
	EXPECT_OK(epaper_picture_set_fit(picture, fit));
	show_and_free(picture);
	expect_rect_on_white(name, expected, BLACK);
}

/* The source is a uniform gray. A Bayer pattern repeats every 16 pixels, and diffusion does not. */
static void test_dither(const char *name, enum epaper_dither dither, int expected_white_percent,
			int expected_periodic)
{
	struct epaper_picture *picture = create_picture(SIDE, SIDE, SIDE, GRAY(160));
	int white_count = 0, periodic = 1, white_percent;

	EXPECT_OK(epaper_picture_option(picture, "inks", "black,white"));
	EXPECT_OK(epaper_picture_set_dither(picture, dither));
	show_and_free(picture);
	for (int y = 0; y < SIDE; y++)
		for (int x = 0; x < SIDE; x++) {
			white_count += get_pixel(x, y) == WHITE;
			periodic &= get_pixel(x, y) == get_pixel(x % 16, y % 16);
		}
	white_percent = 100 * white_count / (SIDE * SIDE);
	if (abs(white_percent - expected_white_percent) > 2 || periodic != expected_periodic)
		errx(1, "%s: %d%% white and periodic=%d, expected %d%% and %d", name, white_percent,
		     periodic, expected_white_percent, expected_periodic);
}

/* With @factor, the uniform @colour must produce the same pixels as @equivalent does without it. */
static void test_tone(const char *name, enum epaper_tone tone, double factor, int colour,
		      int equivalent)
{
	static uint8_t screens[3][sizeof(screen)];

	for (int i = 0; i < 3; i++) {
		struct epaper_picture *picture = create_picture(SIDE, SIDE, SIDE,
								i ? colour : equivalent);

		EXPECT_OK(epaper_picture_set_dither(picture, EPAPER_DITHER_DIFFUSION));
		EXPECT_OK(epaper_picture_set_tone(picture, tone, i == 1 ? factor : 1));
		show_and_free(picture);
		memcpy(screens[i], screen, sizeof(screen));
	}
	if (memcmp(screens[1], screens[0], sizeof(screen)))
		errx(1, "%s %g: %06x does not render as %06x", name, factor, colour, equivalent);
	if (!memcmp(screens[1], screens[2], sizeof(screen)))
		errx(1, "%s %g: %06x renders as with a factor of 1", name, factor, colour);
}

static void test_invalid_values_change_nothing(void)
{
	struct epaper_picture *picture = create_picture(SIDE, SIDE / 2, SIDE, RED);
	const int rejected = EPAPER_BAD_ARGUMENT;

	EXPECT_STATUS(rejected, epaper_picture_set_fit(picture, EPAPER_FIT_NONE + 1));
	EXPECT_STATUS(rejected, epaper_picture_set_dither(picture, -1));
	EXPECT_STATUS(rejected, epaper_picture_set_tone(picture, EPAPER_GAMMA + 1, 1));
	EXPECT_STATUS(rejected, epaper_picture_set_tone(picture, EPAPER_GAMMA, 0));
	EXPECT_STATUS(rejected, epaper_picture_set_tone(picture, EPAPER_BRIGHTNESS, NAN));
	EXPECT_STATUS(rejected, epaper_picture_set_tone(picture, EPAPER_SATURATION, -1));
	show_and_free(picture);
	expect_rect_on_white("invalid values", (struct rect){ 0, 16, SIDE, 32 }, RED);
}

int main(int argc, char **argv)
{
	EXPECT_OK(epaper_open(&panel, argv[1]));
	epaper_use_config(panel, "/dev/null", NULL);

	test_fit("contain", EPAPER_FIT_CONTAIN, (struct rect){ 0, 16, 24, 32 });
	test_fit("cover", EPAPER_FIT_COVER, (struct rect){ 0, 0, 16, 64 });
	test_fit("stretch", EPAPER_FIT_STRETCH, (struct rect){ 0, 0, 24, 64 });
	test_fit("none", EPAPER_FIT_NONE, (struct rect){ 16, 24, 12, 16 });

	/* sRGB 160 is 35% in linear light. */
	test_dither("none", EPAPER_DITHER_NONE, 100, 1);
	test_dither("ordered", EPAPER_DITHER_ORDERED, 35, 1);
	test_dither("diffusion", EPAPER_DITHER_DIFFUSION, 35, 0);
	test_dither("atkinson", EPAPER_DITHER_ATKINSON, 66, 0);

	test_tone("brightness", EPAPER_BRIGHTNESS, 1.5, GRAY(100), GRAY(150));
	test_tone("contrast", EPAPER_CONTRAST, 3, GRAY(150), GRAY(195));
	test_tone("gamma", EPAPER_GAMMA, 2, GRAY(64), GRAY(128));
	/* The Rec. 709 luma is 128 + 0.2126 * 32. */
	test_tone("saturation", EPAPER_SATURATION, 0, 0xa08080, GRAY(135));

	test_invalid_values_change_nothing();
	epaper_close(panel);
	return 0;
}
