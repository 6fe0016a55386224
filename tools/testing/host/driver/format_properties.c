// SPDX-License-Identifier: GPL-2.0-only
/* Tests each source format against XRGB8888, and the default conversion of colours. */

#include "convert_fixture.h"
#include "frame/epaper_convert_internal.h"

#define BLACK	0x000000
#define WHITE	0xffffff

#define for_each_pixel(x, y, f)				\
	for (int y = 0; y < (f)->height; y++)		\
		for (int x = 0; x < (f)->width; x++)

static const unsigned int format_bits[EPAPER_NUM_SOURCE_FORMATS] = {
	[EPAPER_XRGB8888] = 32, [EPAPER_RGB565] = 16, [EPAPER_RGB332] = 8, [EPAPER_R8] = 8,
	[EPAPER_R4] = 4, [EPAPER_R2] = 2, [EPAPER_R1] = 1,
};

static u32 decode_pixel(enum epaper_source_format format, u32 value)
{
	unsigned int r = value >> 11, g = value >> 5 & 63, b = value & 31;

	switch (format) {
	case EPAPER_XRGB8888:
		return value & WHITE;
	case EPAPER_RGB565:
		return r * 33 / 4 << 16 | g * 65 / 16 << 8 | b * 33 / 4;
	case EPAPER_RGB332:
		if (value == 0xf0)
			return colors[EPAPER_ORANGE];
		return DIV_ROUND_CLOSEST((value >> 5) * 255, 7) << 16 |
		       DIV_ROUND_CLOSEST((value >> 2 & 7) * 255, 7) << 8 | (value & 3) * 85;
	default:
		return value * (WHITE / (BIT(format_bits[format]) - 1));
	}
}

/*
 * The kinds 1 to 3 exercise the readers' shortcuts for greys, black and white. A higher @kind is
 * the number of inks in a dithered RGB332 source.
 */
static u32 random_pixel(enum epaper_source_format format, unsigned int kind)
{
	static const u8 rgb332_inks[] = { 0x00, 0xff, 0xe0, 0xfc, 0x1c, 0x03, 0xf0 };
	u32 max = ~0U >> (32 - format_bits[format]), gray = random_below(256);

	if (kind > 3 && format == EPAPER_RGB332 && random_below(200))
		return rgb332_inks[random_below(kind)];
	if (!kind || !random_below(30))
		return random_color(NULL) & max;
	if (kind == 1 && format == EPAPER_RGB565)
		return gray >> 3 << 11 | gray >> 2 << 5 | gray >> 3;
	if (kind == 1)
		return gray * 0x010101 & max;

	return kind == 2 && random_below(2) ? 0 : max;
}

static void write_pixel(const struct epaper_source *src, int x, int y, u32 value)
{
	unsigned int bits = format_bits[src->format], shift = (8 - bits - x * bits) % 8;
	u8 *byte = (u8 *)src->pixels + y * src->pitch + x * bits / 8;

	if (bits < 8)
		*byte = (*byte & ~((BIT(bits) - 1) << shift)) | value << shift;
	else
		memcpy(byte, &(u32){ htole32(value) }, bits / 8);
}

static void set_source_color(struct fixture *f, int x, int y, u32 color)
{
	write_pixel(&f->src, x, y, color);
}

static bool rect_contains(struct drm_rect r, int x, int y)
{
	return x >= r.x1 && x < r.x2 && y >= r.y1 && y < r.y2;
}

static struct drm_rect translate_rect(struct drm_rect r, int dx, int dy)
{
	return (struct drm_rect){ r.x1 + dx, r.y1 + dy, r.x2 + dx, r.y2 + dy };
}

static struct drm_rect random_rect_within(struct drm_rect r)
{
	struct fixture area = { .width = r.x2 - r.x1, .height = r.y2 - r.y1 };

	return random_below(3) ? translate_rect(random_rect(&area), r.x1, r.y1) : r;
}

/*
 * Draws the same random pixels in the visible part of @f and in a new buffer of @format, which
 * ends with its last visible byte. The caller frees @memory.
 */
static struct epaper_source create_equal_source(struct fixture *f, enum epaper_source_format format,
						u8 **memory)
{
	unsigned int row_size, size, offset = random_below(2) * random_below(8);
	unsigned int kind = random_below(format == EPAPER_RGB332 ? 8 : 4);
	struct epaper_source src = f->src;

	src.format = format;
	src.x = random_below(2) * random_below(20) - f->src.visible.x1;
	src.y = random_below(3) - f->src.visible.y1;
	src.visible = translate_rect(f->src.visible, src.x, src.y);
	row_size = DIV_ROUND_UP(src.visible.x2 * format_bits[format], 8);
	src.pitch = row_size + random_below(2) * random_below(9);

	size = offset + src.pitch * (src.visible.y2 - 1) + row_size;
	*memory = malloc(size);
	for (unsigned int i = 0; i < size; i++)
		(*memory)[i] = random();
	src.pixels = *memory + offset;

	for_each_pixel(x, y, f) {
		u32 value = random_pixel(format, kind);

		set_source_color(f, x, y, decode_pixel(format, value));
		if (rect_contains(f->src.visible, x, y))
			write_pixel(&src, x + src.x, y + src.y, value);
	}

	return src;
}

static void expect_equal_frames(const struct fixture *f, const struct epaper_frame *actual)
{
	for_each_pixel(x, y, f)
		expect_true(get_converted_ink(f, actual, x, y) ==
			    get_converted_ink(f, &f->frame, x, y),
			    "%d,%d is %s, expected %s; inks %x, dither %d, rotation %u, mirror %d",
			    x, y, epaper_ink_names[get_converted_ink(f, actual, x, y)],
			    epaper_ink_names[get_converted_ink(f, &f->frame, x, y)], f->src.inks,
			    f->src.dither, f->src.rotation, f->src.mirror);
}

/* Expects @window to contain every difference between @before and @after, and empty if none. */
static void expect_valid_window(const struct epaper_frame *before, const struct epaper_frame *after,
				struct epaper_window window)
{
	struct drm_rect r = { 8 * window.x1, window.y1, 8 * window.x2, window.y2 };
	bool changed = memcmp(before->data, after->data, epaper_frame_get_size(after));

	expect_true(changed == !!window.x2, "changed is %d, but window.x2 %u", changed, window.x2);
	for_each_pixel(x, y, after)
		expect_true(rect_contains(r, x, y) ||
			    get_frame_ink(before, x, y) == get_frame_ink(after, x, y),
			    "%d,%d changed outside the window", x, y);
}

static void check_format(enum epaper_source_format format)
{
	for (int round = 0; round < ROUNDS; round++) {
		unsigned int inks = ink_sets[random_below(ARRAY_SIZE(ink_sets))];
		struct fixture f = create_fixture(1 + random_below(130), 1 + random_below(20),
						  format == EPAPER_R4 ? EPAPER_GRAYS16 : inks,
						  random_below(EPAPER_NUM_DITHERS));
		struct epaper_frame before = clone_frame(&f.frame), actual = clone_frame(&f.frame);
		struct epaper_window window;
		struct epaper_source src;
		struct drm_rect damage;
		u8 *memory;

		f.src.visible = random_rect_within(f.src.visible);
		damage = random_rect_within(f.src.visible);
		src = create_equal_source(&f, format, &memory);

		window = epaper_convert_rect(&actual, &src, translate_rect(damage, src.x, src.y),
					     f.scratch);
		epaper_convert_rect(&f.frame, &f.src, damage, f.scratch);
		expect_equal_frames(&f, &actual);
		expect_valid_window(&before, &actual, window);

		free(memory);
		free(before.data);
		free(actual.data);
		free_fixture(&f);
	}
}

static void formats_equal_xrgb8888(void)
{
	for (int format = 0; format < EPAPER_NUM_SOURCE_FORMATS; format++) {
		fprintf(stderr, "source format %d\n", format);
		check_format(format);
	}
}

/* Each ink has a range of luma, which would hide most errors of one step. */
static void rgb565_luma_equals_xrgb8888(void)
{
	for (u32 value = 0; value <= U16_MAX; value++) {
		enum epaper_source_format formats[] = { EPAPER_XRGB8888, EPAPER_RGB565 };
		u32 values[] = { decode_pixel(EPAPER_RGB565, value), value };
		__le64 luma[2];
		u8 pixel[4];

		for (int i = 0; i < 2; i++) {
			struct epaper_scan scan = { .row = pixel, .dx = 1, .x2 = 1 };

			memcpy(pixel, &(u32){ htole32(values[i]) }, sizeof(pixel));
			epaper_read_line(&epaper_readers[formats[i]], &scan,
					 &(struct epaper_line){ .luma = &luma[i] });
		}
		expect_true(luma[0] == luma[1], "%04x has luma %d, expected %d", value,
			    (u8)luma[1], (u8)luma[0]);
	}
}

static void fills_only_background(void)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct fixture f = create_random_fixture(EPAPER_DITHER_NONE);
		struct epaper_frame before;

		fill_source(&f, random_color);
		convert_all(&f);
		before = clone_frame(&f.frame);
		f.src.visible = random_rect_within(f.src.visible);
		expect_valid_window(&before, &f.frame,
				    epaper_fill_background(&f.frame, &f.src, f.scratch));

		for_each_pixel(x, y, &f)
			expect_true(get_converted_ink(&f, &f.frame, x, y) ==
				    (rect_contains(f.src.visible, x, y) ?
				     get_converted_ink(&f, &before, x, y) : EPAPER_WHITE),
				    "%d,%d has the wrong ink", x, y);
		free(before.data);
		free_fixture(&f);
	}
}

static void fill_source_rect(struct fixture *f, struct drm_rect r, u32 color)
{
	for_each_pixel(x, y, f)
		if (rect_contains(r, x, y))
			set_source_color(f, x, y, color);
}

static void auto_damage_equals_full_conversion(void)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct fixture f = create_random_fixture(EPAPER_DITHER_AUTO);
		struct drm_rect damage = random_rect(&f);
		struct epaper_frame before, actual;

		fill_source(&f, random_below(2) ? random_color : random_gray);
		fill_source_rect(&f, random_rect(&f), random_color(&f));
		convert_all(&f);
		before = clone_frame(&f.frame);
		actual = clone_frame(&f.frame);

		fill_source_rect(&f, damage, random_below(2) ? random_color(&f) : random_gray(&f));
		expect_valid_window(&before, &actual,
				    epaper_convert_rect(&actual, &f.src, damage, f.scratch));
		convert_all(&f);
		expect_equal_frames(&f, &actual);

		free(before.data);
		free(actual.data);
		free_fixture(&f);
	}
}

static int get_chroma(u32 color)
{
	int r = get_channel(color, 2), g = get_channel(color, 1), b = get_channel(color, 0);

	return max3(r, g, b) - min3(r, g, b);
}

static void auto_converts_grays_like_none(void)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct fixture f = create_random_fixture(EPAPER_DITHER_AUTO);
		struct epaper_frame actual;

		fill_source(&f, random_below(2) ? random_color : random_gray);
		convert_all(&f);
		actual = clone_frame(&f.frame);
		f.src.dither = EPAPER_DITHER_NONE;
		convert_all(&f);

		for_each_pixel(x, y, &f)
			expect_true(get_chroma(get_source_color(&f, x, y)) >= 64 ||
				    get_converted_ink(&f, &actual, x, y) ==
				    get_converted_ink(&f, &f.frame, x, y),
				    "%06x is not its nearest ink", get_source_color(&f, x, y));
		free(actual.data);
		free_fixture(&f);
	}
}

static u32 random_saturated_color(const struct fixture *f)
{
	u32 color;

	do {
		color = random_color(f) & WHITE;
		for (int i = 0; i < 3; i++)
			if (random_below(2))
				color = (color & ~(0xff << 8 * i)) |
					random_below(2) * 0xff << 8 * i;
	} while (get_chroma(color) < (f->src.inks == EPAPER_GRAYS16 ? 96 : 64));

	return color;
}

/* Returns true if a channel of the ink at (@x, @y) is at least 3 of 16 greys from @background. */
static bool is_distinct(const struct fixture *f, int x, int y, u32 background)
{
	u32 difference = colors[get_converted_ink(f, &f->frame, x, y)] ^ background;

	return max3(get_channel(difference, 0), get_channel(difference, 1),
		    get_channel(difference, 2)) >= 0x33;
}

static void auto_draws_solid_strokes(void)
{
	for (int round = 0; round < 2 * ROUNDS; round++) {
		struct fixture f = create_fixture(16, 16, ink_sets[round % ARRAY_SIZE(ink_sets)],
						  EPAPER_DITHER_AUTO);
		u32 color = random_saturated_color(&f), background = random_below(2) * WHITE;
		int start = 1 + random_below(10), end = start + 1 + random_below(4);
		struct drm_rect stroke = { start, 0, end, 16 };

		fill_source_rect(&f, f.src.visible, background);
		fill_source_rect(&f, stroke, color);
		convert_all(&f);

		for_each_pixel(x, y, &f)
			expect_true(is_distinct(&f, x, y, background) ==
				    rect_contains(stroke, x, y),
				    "%06x on %06x in inks %x: %d,%d is wrong", color, background,
				    f.src.inks, x, y);
		free_fixture(&f);
	}
}

static void auto_keeps_width_of_antialiased_strokes(void)
{
	for (int i = 0; i < 3; i++) {
		struct fixture f = create_fixture(16, 16, EPAPER_KW, EPAPER_DITHER_AUTO);
		struct drm_rect stroke = { 7, 0, 9, 16 };

		/* The pixels beside the stroke have 30% coverage, and are saturated too. */
		fill_source_rect(&f, f.src.visible, BLACK);
		fill_source_rect(&f, (struct drm_rect){ 6, 0, 10, 16 }, 0x4c << 8 * i);
		fill_source_rect(&f, stroke, 0xff << 8 * i);
		convert_all(&f);

		for_each_pixel(x, y, &f)
			expect_true(is_distinct(&f, x, y, BLACK) == rect_contains(stroke, x, y),
				    "channel %d: %d,%d is wrong", i, x, y);
		free_fixture(&f);
	}
}

static void auto_distinguishes_areas_from_black_and_white(void)
{
	for (int round = 0; round < 4 * ROUNDS; round++) {
		struct fixture f = create_fixture(8, 8, ink_sets[round % ARRAY_SIZE(ink_sets)],
						  EPAPER_DITHER_AUTO);
		u32 color = random_saturated_color(&f);
		int not_black = 0, not_white = 0;

		fill_source_rect(&f, f.src.visible, color);
		convert_all(&f);

		for_each_pixel(x, y, &f) {
			not_black += is_distinct(&f, x, y, BLACK);
			not_white += is_distinct(&f, x, y, WHITE);
		}
		expect_true(min(not_black, not_white) >= 12,
			    "%06x in inks %x: of 64 pixels, %d are not black and %d not white",
			    color, f.src.inks, not_black, not_white);
		free_fixture(&f);
	}
}

int main(int argc, char **argv)
{
	static const struct property properties[] = {
		{ "formats_equal_xrgb8888", formats_equal_xrgb8888 },
		{ "rgb565_luma_equals_xrgb8888", rgb565_luma_equals_xrgb8888 },
		{ "fills_only_background", fills_only_background },
		{ "auto_damage_equals_full_conversion", auto_damage_equals_full_conversion },
		{ "auto_converts_grays_like_none", auto_converts_grays_like_none },
		{ "auto_draws_solid_strokes", auto_draws_solid_strokes },
		{ "auto_keeps_width_of_antialiased_strokes",
		  auto_keeps_width_of_antialiased_strokes },
		{ "auto_distinguishes_areas_from_black_and_white",
		  auto_distinguishes_areas_from_black_and_white },
		{ }
	};

	return run_property_main(properties, argc, argv);
}
