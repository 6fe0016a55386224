// SPDX-License-Identifier: GPL-2.0-only
/* Tests that comparing and copying the damage equals doing so for the full frame. */

#include "frame/epaper_diff.h"
#include "property.h"

#define ROUNDS	100

/* Two frames that differ only within @damage */
struct fixture {
	struct epaper_frame target, current;
	struct epaper_damage damage;
};

static void create_frame(struct epaper_frame *frame, unsigned int width, unsigned int height,
			 unsigned int inks)
{
	epaper_frame_init(frame, width, height, inks);
	frame->data = malloc(epaper_frame_get_size(frame));
	epaper_frame_clear(frame);
}

static struct fixture create_fixture(void)
{
	static const unsigned int ink_sets[] = { EPAPER_KW, EPAPER_GRAYS, EPAPER_KWRYGB,
						 EPAPER_GRAYS16 };
	unsigned int width = 64 + random_below(700), height = 100 + random_below(700);
	unsigned int inks = ink_sets[random_below(ARRAY_SIZE(ink_sets))];
	struct fixture f = {};

	create_frame(&f.target, width, height, inks);
	create_frame(&f.current, width, height, inks);

	return f;
}

static void free_fixture(struct fixture *f)
{
	free(f->target.data);
	free(f->current.data);
}

static void set_pixel(struct epaper_frame *frame, unsigned int x, unsigned int y, u8 ink)
{
	epaper_frame_write(frame, &(struct epaper_span){
		.first = y * frame->width + x, .count = 1, .inks = &ink,
	});
}

/* Sets two pixels to random inks, and adds their bounding box to the damage. */
static void draw_random_corners(struct fixture *f)
{
	unsigned int x1 = random_below(f->target.width), y1 = random_below(f->target.height);
	unsigned int x2 = x1 + random_below(f->target.width - x1);
	unsigned int y2 = y1 + random_below(f->target.height - y1);

	set_pixel(&f->target, x1, y1, EPAPER_BLACK);
	set_pixel(&f->target, x2, y2, fls(f->target.inks) - 1);
	epaper_damage_add(&f->damage, &f->target,
			  (struct epaper_window){ x1 / 8, y1, x2 / 8 + 1, y2 + 1 });
}

static void damage_covers_all_changes(void)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct fixture f = create_fixture();
		struct epaper_diff actual, expected;

		for (int count = 1 + random_below(4); count--;)
			draw_random_corners(&f);
		epaper_damage_add(&f.damage, &f.target, (struct epaper_window){});

		actual = epaper_diff_damage(&f.target, &f.current, &f.damage);
		expected = epaper_diff_frames(&f.target, &f.current);
		expect_true(expected.pixels && !memcmp(&actual, &expected, sizeof(actual)),
			    "the diff has %u pixels, expected %u", actual.pixels, expected.pixels);

		epaper_copy_damage(&f.current, &f.target, &f.damage);
		expect_true(!memcmp(f.current.data, f.target.data,
				    epaper_frame_get_size(&f.target)),
			    "the frames differ after epaper_copy_damage()");
		free_fixture(&f);
	}
}

static void skips_area_between_distant_windows(void)
{
	for (int round = 0; round < ROUNDS; round++) {
		struct fixture f = create_fixture();
		unsigned int pitch = f.target.pitch, height = f.target.height;

		epaper_damage_add(&f.damage, &f.target, (struct epaper_window){ 0, 0, 1, 16 });
		epaper_damage_add(&f.damage, &f.target,
				  (struct epaper_window){ pitch - 1, height - 16, pitch, height });
		set_pixel(&f.target, 8 + random_below(8 * (pitch - 2)), random_below(height),
			  EPAPER_BLACK);

		expect_true(!epaper_diff_damage(&f.target, &f.current, &f.damage).pixels,
			    "a pixel outside the damage was compared");
		free_fixture(&f);
	}
}

int main(int argc, char **argv)
{
	static const struct property properties[] = {
		{ "damage_covers_all_changes", damage_covers_all_changes },
		{ "skips_area_between_distant_windows", skips_area_between_distant_windows },
		{ }
	};

	return run_property_main(properties, argc, argv);
}
