// SPDX-License-Identifier: GPL-2.0-only
/*
 * sysfs attributes, debugfs counters, tracepoints and overlay settings.
 */

#include <fcntl.h>

#include "lib/harness.h"

#define TRACING "/sys/kernel/tracing/"

static const struct rect small_rect = { 16, 21, 48, 37 };

/* Values for a black-and-white panel. Each list is NULL-terminated. */
static const struct {
	const char *name;
	const char *valid[4];
	const char *invalid[6];
} settings[] = {
	{ "refresh_mode", { "full", "auto" }, { "quick", "fullx", "ful", "1" } },
	{ "dither", { "ordered", "none", "auto" }, { "floyd", "1", "none ordered" } },
	{ "border", { "white" }, { "pink", "dark-gray", "0" } },
	{ "full_refresh_after", { "0", "1000000", "7" }, { "1000001", "-1", "x", "1.5" } },
	{ "defer_cleaning", { "0", "1" }, { "2", "-1", "yes" } },
	{ "maintenance_interval", { "0", "2592000" }, { "2592001", "-1", "4294967296" } },
	{ "refresh_interval", { "86400", "0" }, { "86401", "-1", "3 s" } },
	{ "refresh_burst", { "1", "1000" }, { "0", "1001", "99999999999999999999" } },
};

PANEL_FIXTURE(attributes)
ON_ANY_PANEL(attributes, panel, "waa0290a2ada8nxx000");

PANEL_TEST(attributes, valid_values_read_back)
{
	for (int i = 0; i < ARRAY_SIZE(settings); i++) {
		for (const char *const *value = settings[i].valid; *value; value++) {
			write_attr(panel, settings[i].name, format_string("%s\n", *value));
			EXPECT_STREQ(*value, read_attr(panel, settings[i].name));
		}
	}
	EXPECT_EQ(0, get_driver_stat(panel, "bytes"));
}

static void expect_rejected(struct panel *panel, const char *name, const char *value)
{
	const char *before = read_attr(panel, name);
	int ret = try_write_attr(panel, name, value);

	if (ret != -EINVAL || strcmp(before, read_attr(panel, name)))
		fail_test("writing \"%s\" to %s returned %d, expected -EINVAL; value was %s, is %s",
			  value, name, ret, before, read_attr(panel, name));
}

PANEL_TEST(attributes, invalid_values_return_einval)
{
	for (int i = 0; i < ARRAY_SIZE(settings); i++) {
		for (const char *const *value = settings[i].invalid; *value; value++)
			expect_rejected(panel, settings[i].name, *value);
		expect_rejected(panel, settings[i].name, "\n");
	}
	EXPECT_EQ(-EINVAL, try_write_attr(panel, "refresh", "2"));
	EXPECT_EQ(-EINVAL, try_write_attr(panel, "refresh", "now"));
	EXPECT_NE(0, try_write_attr(panel, "state", "idle"));
}

PANEL_FIXTURE(winstar)
ON_PANEL(winstar, plain, "waa0290a2ada8nxx000");

PANEL_TEST(winstar, rejects_unsupported_values)
{
	EXPECT_STREQ("black white", read_attr(panel, "inks"));
	EXPECT_FALSE(has_word(read_attr(panel, "refresh_modes"), "gray4"));
	expect_rejected(panel, "refresh_mode", "gray4");
	expect_rejected(panel, "border", "red");
}

PANEL_TEST(winstar, counters_match_emulator)
{
	long bytes = get_emulator_stat(panel, "bytes");

	show_pattern(panel, 1);
	show_inverted(panel, small_rect);
	show_inverted(panel, small_rect);
	show_inverted(panel, get_bounds(&panel->screen.bitmap));
	wait_for_deep_sleep(panel);

	EXPECT_EQ(4, get_driver_stat(panel, "commits"));
	EXPECT_EQ(1, get_driver_stat(panel, "refreshes_full"));
	EXPECT_EQ(1, get_driver_stat(panel, "refreshes_fast"));
	EXPECT_EQ(2, get_driver_stat(panel, "refreshes_partial"));
	EXPECT_EQ(0, get_driver_stat(panel, "errors"));
	EXPECT_STREQ("1 1 2 0 0", read_attr(panel, "refresh_counts"));
	EXPECT_STREQ("0", read_attr(panel, "errors"));
	EXPECT_EQ(get_emulator_stat(panel, "bytes") - bytes, get_driver_stat(panel, "bytes"));
	EXPECT_GT(get_driver_stat(panel, "busy_us"), 0);
	EXPECT_GT(get_driver_stat(panel, "delay_us"), 0);
}

PANEL_TEST(winstar, last_refresh_reports_duration)
{
	int busy_ms, typical_ms;
	char buffer[8];

	EXPECT_EQ(-1, read(open_file(get_attr_path(panel, "last_refresh"), O_RDONLY), buffer, 8));
	EXPECT_EQ(ENODATA, errno);

	/* The emulator's waveform takes 3000 ms. */
	set_time_scale(panel, 0.5);
	show_pattern(panel, 1);
	if (sscanf(read_attr(panel, "last_refresh"), "full %d %d", &busy_ms, &typical_ms) != 2)
		fail_test("last_refresh is %s", read_attr(panel, "last_refresh"));
	EXPECT_LE(busy_ms, get_driver_stat(panel, "busy_us") / 1000);
	EXPECT_GT(busy_ms, 750);
	EXPECT_EQ(3150, typical_ms);
}

PANEL_TEST(winstar, idle_driver_has_no_wakeups)
{
	long wakeups;

	show_pattern(panel, 1);
	wait_for_deep_sleep(panel);
	wakeups = get_driver_stat(panel, "wakeups");
	expect_bus_idle(panel, 2500);
	EXPECT_EQ(wakeups, get_driver_stat(panel, "wakeups"));
}

PANEL_TEST(winstar, traces_refreshes_waits_and_delays)
{
	static const char *const events[] = {
		"epaper_refresh: %s full 128x296+0+0", "epaper_refresh: %s partial 32x16+16+21",
		"epaper_wait: %s ", "epaper_delay: %s 2 ms",
	};
	const char *trace;

	write_file(TRACING "events/epaper/enable", "1");
	show_pattern(panel, 1);
	show_inverted(panel, small_rect);
	write_file(TRACING "events/epaper/enable", "0");

	trace = read_file(TRACING "trace");
	for (int i = 0; i < ARRAY_SIZE(events); i++)
		if (!strstr(trace, format_string(events[i], panel->entry.device)))
			fail_test("no \"%s\" in:\n%s", events[i], trace);
}

PANEL_FIXTURE(uc8159)
ON_PANEL(uc8159, tuned, "er-epd075-1r,vcom=1500,frame_rate=50");

/* The datasheet's codes for -1.5 V and 50 Hz */
PANEL_TEST(uc8159, applies_vcom_and_frame_rate)
{
	write_file(format_string("%s/power/autosuspend_delay_ms", panel->device), "600000");
	show_pattern(panel, 1);
	EXPECT_STREQ("1e", find_value(emulator_send(panel, "registers"), "82"));
	EXPECT_STREQ("3c", find_value(emulator_send(panel, "registers"), "30"));
}

PANEL_FIXTURE(vcom)
ON_PANEL(vcom, ek79651, "er-epd027-2r,vcom=1500");
ON_PANEL(vcom, il91874, "epd2in7b,vcom=1500");
ON_PANEL(vcom, uc8175, "gdew0102i4fc,vcom=1500");

/* In these three datasheets, 0 is -0.1 V and a step is 50 mV. */
PANEL_TEST(vcom, applies_overlay_vcom)
{
	write_file(format_string("%s/power/autosuspend_delay_ms", panel->device), "600000");
	show_pattern(panel, 1);
	EXPECT_STREQ("1c", find_value(emulator_send(panel, "registers"), "82"));
}

PANEL_FIXTURE(solomon_vcom)
ON_PANEL(solomon_vcom, ssd1680, "waa0290a2ada8nxx000,vcom=1500");

/* Loading a waveform from OTP replaces VCOM, whose value for -1.5 V is 0x3c. */
PANEL_TEST(solomon_vcom, overrides_vcom_of_otp)
{
	write_file(format_string("%s/power/autosuspend_delay_ms", panel->device), "600000");
	for (int seed = 1; seed <= 2; seed++) {
		show_pattern(panel, seed);
		EXPECT_STREQ("3c", find_value(emulator_send(panel, "registers"), "2C"));
	}
}

TEST_HARNESS_MAIN
