// SPDX-License-Identifier: GPL-2.0-only
/*
 * Panel protection: periodic full refreshes, maintenance refreshes and the rate limit.
 */

#include "lib/harness.h"

static const struct rect small_rect = { 13, 21, 45, 37 };

PANEL_FIXTURE(limits)
ON_PANEL(limits, ssd1680, "waa0290a2ada8nxx000");

static const char *show_from_new_client(struct panel *panel, struct rect rect)
{
	panel_reconnect(panel);

	return show_inverted(panel, rect);
}

PANEL_TEST(limits, full_refresh_after_five_fast_or_partial)
{
	show_pattern(panel, 1);
	EXPECT_STREQ("fast", show_from_new_client(panel, get_bounds(&panel->screen.bitmap)));
	for (int i = 0; i < 4; i++)
		EXPECT_STREQ("partial", show_from_new_client(panel, small_rect));
	EXPECT_STREQ("full", show_from_new_client(panel, small_rect));
	EXPECT_STREQ("partial", show_from_new_client(panel, small_rect));
}

PANEL_TEST(limits, updates_of_different_tiles_count_as_one)
{
	show_pattern(panel, 1);
	for (int i = 0; i < 3 * 5 + 1; i++)
		EXPECT_STREQ(i < 3 * 5 ? "partial" : "full",
			     show_from_new_client(panel, make_rect(0, 64 * (i % 3), 9, 9)));
}

PANEL_TEST(limits, full_refresh_after_is_configurable)
{
	write_attr(panel, "full_refresh_after", "1");
	show_pattern(panel, 1);
	EXPECT_STREQ("partial", show_inverted(panel, small_rect));
	EXPECT_STREQ("full", show_inverted(panel, small_rect));

	write_attr(panel, "full_refresh_after", "0");
	for (int i = 0; i < 7; i++)
		EXPECT_STREQ("partial", show_inverted(panel, small_rect));
}

PANEL_TEST(limits, full_refresh_needs_no_client)
{
	struct bitmap expected;
	long before;

	EXPECT_EQ(-ENODATA, try_write_attr(panel, "refresh", "1"));
	show_pattern(panel, 1);
	expected = capture_display(panel);
	panel_disconnect(panel);

	before = get_emulator_stat(panel, "refreshes_full");
	write_attr(panel, "refresh", "1");
	expect_display(panel, &expected);
	EXPECT_EQ(before + 1, get_emulator_stat(panel, "refreshes_full"));
}

PANEL_TEST(limits, maintenance_requires_known_frame)
{
	long before = get_emulator_stat(panel, "refreshes_full");

	write_attr(panel, "maintenance_interval", "1");
	expect_bus_idle(panel, 1500);

	commit_pattern(panel, 1);
	wait_until(get_emulator_stat(panel, "refreshes_full") >= before + 3);

	write_attr(panel, "maintenance_interval", "0");
	wait_for_deep_sleep(panel);
	expect_screen(panel);
	expect_bus_idle(panel, 1500);
}

static void exhaust_rate_limit(struct panel *panel, const char *interval)
{
	write_attr(panel, "refresh_mode", "full");
	write_attr(panel, "refresh_burst", "2");
	write_attr(panel, "refresh_interval", interval);
	show_pattern(panel, 1);
	show_pattern(panel, 2);
}

PANEL_TEST(limits, rate_limit_defers_newest_frame)
{
	long before, remaining_ms;
	struct bitmap expected, actual;

	exhaust_rate_limit(panel, "3600");
	expected = capture_display(panel);
	before = get_emulator_stat(panel, "refreshes");

	commit_pattern(panel, 3);
	remaining_ms = atol(strrchr(wait_for_state(panel, "waiting interval"), ' '));
	EXPECT_GT(remaining_ms, 3000000);
	EXPECT_LE(remaining_ms, 3600000);

	commit_pattern(panel, 4);
	write_attr(panel, "refresh", "1");
	wait_for_state(panel, "waiting interval");
	actual = capture_display(panel);
	EXPECT_EQ(NULL, bitmap_compare(&actual, &expected));

	write_attr(panel, "refresh_interval", "0");
	expect_screen(panel);
	EXPECT_EQ(before + 1, get_emulator_stat(panel, "refreshes"));
}

PANEL_TEST(limits, deferred_frame_outlives_client)
{
	int64_t start_ms = get_time_ms();
	struct bitmap expected_last;

	exhaust_rate_limit(panel, "3");
	commit_pattern(panel, 3);
	expected_last = bitmap_copy(&panel->screen.bitmap);
	panel_disconnect(panel);

	expect_display(panel, &expected_last);
	EXPECT_GE(get_time_ms() - start_ms, 3000);
}

static int count_dropped_frames(void)
{
	return atoi(run_shell("dmesg | grep -c 'the newest frame was not shown'; true"));
}

PANEL_TEST(limits, unbind_logs_only_dropped_frames)
{
	int before = count_dropped_frames();

	exhaust_rate_limit(panel, "3600");
	write_attr(panel, "refresh", "1");
	panel_disconnect(panel);
	panel_unbind(panel);
	EXPECT_EQ(before, count_dropped_frames());

	panel_bind(panel);
	panel_connect(panel);
	exhaust_rate_limit(panel, "3600");
	commit_pattern(panel, 3);
	panel_unbind(panel);
	EXPECT_EQ(before + 1, count_dropped_frames());
}

static long get_retry_delay_ms(struct panel *panel)
{
	return atol(strrchr(wait_for_state(panel, "error"), ' '));
}

PANEL_TEST(limits, new_frame_shortens_retry_delay)
{
	inject_fault(panel, "spi-error");
	commit_pattern(panel, 1);
	while (get_retry_delay_ms(panel) < 600000)
		write_attr(panel, "refresh", "1");
	clear_faults(panel);

	/* An identical frame is sufficient, because the display contents are unknown. */
	commit_screen(panel);
	ASSERT_LE(get_retry_delay_ms(panel), 10000);
	expect_screen(panel);
}

PANEL_TEST(limits, partial_refreshes_use_no_tokens)
{
	exhaust_rate_limit(panel, "3600");
	write_attr(panel, "refresh_mode", "auto");
	for (int i = 0; i < 5; i++)
		EXPECT_STREQ("partial", show_from_new_client(panel, small_rect));

	panel_reconnect(panel);
	commit_inverted(panel, small_rect);
	wait_for_state(panel, "waiting interval");
}

static void refresh_until_count(struct panel *panel, long count)
{
	while (get_driver_stat(panel, "refreshes_full") < count) {
		write_attr(panel, "refresh", "1");
		wait_for_state(panel, "idle");
	}
}

PANEL_TEST(limits, high_wear_warns_once_without_blocking)
{
	panel->expects_errors = true;
	show_pattern(panel, 1);
	refresh_until_count(panel, 95);
	EXPECT_STREQ("ok", read_attr(panel, "wear"));
	EXPECT_STREQ("", read_kernel_log(panel));

	wait_until((refresh_until_count(panel, get_driver_stat(panel, "refreshes_full") + 5),
		    !strcmp(read_attr(panel, "wear"), "high")));
	refresh_until_count(panel, get_driver_stat(panel, "refreshes_full") + 2);
	EXPECT_EQ(1, count_log_lines(panel, "rated life"));
	EXPECT_EQ(1, count_log_lines(panel, ""));
	EXPECT_NE(NULL, strstr(run_shell("epaperctl doctor; true"), "refresh_interval"));

	write_attr(panel, "refresh_interval", "180");
	EXPECT_STREQ("ok", read_attr(panel, "wear"));
}

PANEL_FIXTURE(window)
ON_PANEL(window, four_inks, "inky-phat-jd79661,rotate=90");

PANEL_TEST(window, runs_only_by_mode_and_five_times_in_a_row)
{
	long bytes;

	emulator_send(panel, "behaviour harsh");
	show_pattern(panel, 1);
	EXPECT_STREQ("full", show_inverted(panel, small_rect));

	write_attr(panel, "refresh_mode", "fast");
	EXPECT_STREQ("fast", show_inverted(panel, small_rect));

	write_attr(panel, "refresh_mode", "partial");
	bytes = get_emulator_stat(panel, "bytes");
	for (int i = 0; i < 4; i++) {
		struct rect rect = make_rect(50 * i + 3, 30 * i, 21, 13);

		fill_random(&panel->screen.bitmap, rect, panel_get_inks(panel), i + 2);
		commit_screen(panel);
		expect_screen(panel);
		EXPECT_EQ(0, get_emulator_stat(panel, "high_voltage"));
	}
	EXPECT_LT(get_emulator_stat(panel, "bytes") - bytes, 4 * 300);
	EXPECT_STREQ("2 1 4 0 0", read_attr(panel, "refresh_counts"));
	EXPECT_STREQ("full", show_inverted(panel, small_rect));
}

PANEL_TEST(window, counts_against_rate_limit)
{
	write_attr(panel, "refresh_mode", "partial");
	write_attr(panel, "refresh_burst", "2");
	write_attr(panel, "refresh_interval", "3600");
	show_pattern(panel, 1);
	EXPECT_STREQ("partial", show_inverted(panel, small_rect));
	commit_inverted(panel, small_rect);
	wait_for_state(panel, "waiting interval");
}

PANEL_FIXTURE(defaults)
ON_PANEL(defaults, color, "er-epd027-2r");
ON_PANEL(defaults, uc8175, "gdew0102i4fc");

PANEL_TEST(defaults, rate_limit_allows_five_refreshes)
{
	panel_disconnect(panel);
	panel_unbind(panel);
	panel_bind(panel);
	panel_connect(panel);
	EXPECT_STREQ("180", read_attr(panel, "refresh_interval"));
	EXPECT_STREQ("86400", read_attr(panel, "maintenance_interval"));

	write_attr(panel, "refresh_mode", "full");
	for (int seed = 1; seed <= 5; seed++)
		show_pattern(panel, seed);
	commit_pattern(panel, 6);
	wait_for_state(panel, "waiting interval");
}

TEST_HARNESS_MAIN
