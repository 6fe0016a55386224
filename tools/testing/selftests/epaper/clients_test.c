// SPDX-License-Identifier: GPL-2.0-only
/*
 * Unmodified DRM clients from Debian. Each uses a separate panel, so that its output remains in
 * that panel's glass.png.
 */

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/vt.h>
#include <sys/ioctl.h>

#include "lib/harness.h"

static struct program start_modetest(struct panel *panel, const char *format, const char *options)
{
	struct kms kms = panel->kms;

	panel_disconnect(panel);

	return program_start("exec modetest -M epaper -s %u:%s@%s %s", kms.connector, kms.mode.name,
			     format, options);
}

/* modetest opens the first matching DRM device. */
static void unbind_other_panels(struct panel *panel)
{
	glob_t devices;

	if (glob("/sys/bus/spi/drivers/epaper-*/spi*", 0, NULL, &devices))
		fail_test("no panel is bound");
	for (char **path = devices.gl_pathv; *path; path++)
		if (strcmp(basename(*path), panel->entry.device))
			write_file(format_string("%s/driver/unbind", *path), basename(*path));
	globfree(&devices);
}

static struct bitmap show_color_bars(struct panel *panel, const char *format)
{
	long before = get_emulator_stat(panel, "refreshes");
	struct program modetest = start_modetest(panel, format, "");

	wait_until((program_check_running(&modetest),
		    get_emulator_stat(panel, "refreshes") > before));
	if (program_stop(&modetest, 0))
		fail_test("modetest failed in format %s", format);
	wait_for_state(panel, "idle");

	return capture_display(panel);
}

PANEL_FIXTURE(pattern)
ON_PANEL(pattern, seven_inks, "epd4in01f,behaviour:harsh");

PANEL_TEST(pattern, modetest_shows_color_bars)
{
	/* The other bars are grey, cyan and magenta. */
	static const int bars[][2] = { { 1, YELLOW }, { 3, GREEN }, { 5, RED }, { 6, BLUE } };
	struct bitmap actual;

	unbind_other_panels(panel);
	actual = show_color_bars(panel, "XR24");
	for (int i = 0; i < ARRAY_SIZE(bars); i++) {
		struct rect inside = make_rect(actual.width * bars[i][0] / 7 + 10, 10, 50, 200);

		EXPECT_EQ(50 * 200, count_color(&actual, inside, bars[i][1]))
			TH_LOG("in bar %d", bars[i][0]);
	}
}

PANEL_FIXTURE(mono)
ON_PANEL(mono, ssd1680, "epd2in9-v2,rotate=90,behaviour:harsh");

PANEL_TEST(mono, modetest_shows_seven_bars_in_each_format)
{
	/* These are all of the plane's formats that modetest can draw. */
	static const char *const formats[] = { "XR24", "AR24", "RG16" };

	unbind_other_panels(panel);
	for (int i = 0; i < ARRAY_SIZE(formats); i++) {
		unsigned int previous = UINT_MAX;
		struct bitmap actual;

		show_pattern(panel, 1);
		actual = show_color_bars(panel, formats[i]);
		actual = bitmap_rotate(&actual, 270);

		/* Each bar is darker than the previous one, and the last is not black. */
		for (int bar = 0; bar < 7; bar++) {
			struct rect inside = make_rect(actual.width * bar / 7 + 8, 8, 24, 64);
			unsigned int white = count_color(&actual, inside, WHITE);

			EXPECT_TRUE(white && white < previous)
				TH_LOG("%s: bar %d has %u white pixels", formats[i], bar, white);
			previous = white;
		}
		panel_connect(panel);
	}
}

PANEL_FIXTURE(flips)
ON_PANEL(flips, ssd1680, "waa0290a2ada8nxx000,behaviour:harsh");

static bool has_two_rate_reports(const struct program *modetest)
{
	const char *first = strstr(read_file(modetest->output_path), "freq:");

	program_check_running(modetest);
	return first && strstr(first + 1, "freq:");
}

PANEL_TEST(flips, modetest_flips_continuously)
{
	long before = get_emulator_stat(panel, "refreshes");
	struct program modetest;

	unbind_other_panels(panel);
	modetest = start_modetest(panel, "XR24", "-v");
	/* modetest prints the flip rate after every 60 flips. */
	wait_until(has_two_rate_reports(&modetest) &&
		   get_emulator_stat(panel, "refreshes") >= before + 2);
	EXPECT_EQ(NULL, strstr(read_file(modetest.output_path), "timed out"));
	EXPECT_EQ(0, program_stop(&modetest, 0));
}

PANEL_FIXTURE(desktop)
ON_PANEL(desktop, uc8159, "er-epd075-1r,behaviour:harsh");

/* Checks for a red background below a black bar with white pixels (the clock and the launcher). */
static bool is_desktop_shown(struct panel *panel, const struct program *weston)
{
	struct bitmap actual = capture_display(panel);
	struct rect bar = make_rect(0, 0, actual.width, 30);
	struct rect below = { 0, 40, actual.width, actual.height };
	bool shown = count_color(&actual, below, RED) == actual.width * (actual.height - 40) &&
		     count_color(&actual, bar, BLACK) > actual.width * 20 &&
		     count_color(&actual, bar, WHITE) > 100;

	program_check_running(weston);
	free(actual.pixels);
	if (!shown)
		sleep_ms(300);
	return shown;
}

/* Weston leaves its terminal active, and later suites of this boot write to the first. */
static void activate_first_terminal(void)
{
	int fd = open_file("/dev/tty1", O_RDWR | O_NOCTTY);

	if (ioctl(fd, VT_ACTIVATE, 1) || ioctl(fd, VT_WAITACTIVE, 1))
		fail_test("cannot activate /dev/tty1: %m");
	close(fd);
}

PANEL_TEST(desktop, weston_shows_desktop)
{
	int settings = open_file("weston.ini", O_WRONLY | O_CREAT | O_TRUNC);
	struct program weston;

	dprintf(settings, "[shell]\nbackground-color=0xffff0000\npanel-color=0xff000000\n");
	panel_disconnect(panel);
	weston = program_start("exec weston --config=$PWD/weston.ini --backend=drm-backend.so %s%s",
			       "--tty=2 --use-pixman --continue-without-input --drm-device=",
			       panel_get_card_name(panel));

	wait_until(is_desktop_shown(panel, &weston));
	EXPECT_EQ(NULL, strstr(read_file(weston.output_path), "insane"));
	program_stop(&weston, SIGTERM);
	activate_first_terminal();
}

TEST_HARNESS_MAIN
