// SPDX-License-Identifier: GPL-2.0-only
/*
 * Bursts of updates and the timing of the subsequent full refresh. The host tests of the refresh
 * policy check the exact bounds.
 */

#include <stdlib.h>
#include <string.h>

#include "lib/fault_injection.h"
#include "lib/parallel.h"

#define BURST_LIMIT	50
#define MONO	"epd2in13-v4"

/* Commits a burst of changes to @rect until the driver's @counter has increased by @count. */
static void commit_until_count(struct panel *panel, struct rect rect, const char *counter,
			       long count)
{
	int64_t start_ms = get_time_ms();

	count += get_driver_stat(panel, counter);
	while (get_driver_stat(panel, counter) < count) {
		commit_inverted(panel, rect);
		wait_poll_period(start_ms, counter);
	}
}

static void full_refresh_follows_end_of_burst(struct panel *panel)
{
	show_pattern(panel, 1);
	commit_until_count(panel, SMALL_CHANGE, "refreshes_partial", 12);
	expect_screen(panel);
	expect_emulator_stat(panel, "refreshes_full", 1);

	wait_until(!get_emulator_stat(panel, "high_voltage"));
	wait_until(get_emulator_stat(panel, "refreshes_full") == 2);
	expect_screen(panel);
}

static void animation_gets_full_refresh_at_burst_limit(struct panel *panel)
{
	long non_full_count;

	show_pattern(panel, 1);
	commit_until_count(panel, get_bounds(&panel->screen.bitmap), "refreshes_full", 1);
	expect_screen(panel);
	expect_emulator_stat(panel, "refreshes_fast", 1);

	/* A few partial refreshes may follow the full refresh before the test detects it. */
	non_full_count = get_driver_stat(panel, "refreshes_partial") + 1;
	if (non_full_count < BURST_LIMIT || non_full_count > BURST_LIMIT + 5)
		fail_test("full refresh after %ld others, expected %d to %d", non_full_count,
			  BURST_LIMIT, BURST_LIMIT + 5);
}

static void explicit_limit_applies_during_burst(struct panel *panel)
{
	write_attr(panel, "full_refresh_after", read_attr(panel, "full_refresh_after"));
	show_pattern(panel, 1);
	for (int i = 0; i < 6; i++)
		show_inverted(panel, make_rect(0, 40 * i, 9, 9));
	expect_emulator_stat(panel, "refreshes_partial", 5);
	expect_emulator_stat(panel, "refreshes_full", 2);
}

static void slow_updates_get_full_refresh_after_five(struct panel *panel)
{
	show_pattern(panel, 1);
	for (int i = 0; i < 6; i++) {
		/* This delay is the test input. */
		sleep_ms(BURST_END_MS);
		show_inverted(panel, SMALL_CHANGE);
	}
	expect_emulator_stat(panel, "refreshes_partial", 5);
	expect_emulator_stat(panel, "refreshes_full", 2);
}

/* Commits a deferred change to @rect, and returns the time until its timeout. */
static long commit_deferred(struct panel *panel, struct rect rect)
{
	fill_rect(&panel->screen.bitmap, rect, BLACK);
	kms_commit(&panel->kms,
		   &(struct frame){ .buffer = &panel->screen, .epaper_flags = "defer" });

	return atol(strrchr(wait_for_state(panel, "waiting defer"), ' '));
}

static void deferred_change_times_out_without_client(struct panel *panel)
{
	struct bitmap expected;
	long first_ms, second_ms;

	show_pattern(panel, 1);
	wait_for_deep_sleep(panel);
	first_ms = commit_deferred(panel, SMALL_CHANGE);
	expect_bus_idle(panel, 1000);
	second_ms = commit_deferred(panel, make_rect(0, 100, 9, 9));
	if (first_ms > 10000 || second_ms > first_ms - 1000)
		fail_test("the timeout was %ld ms, and %ld ms after over 1 s", first_ms, second_ms);

	expected = bitmap_copy(&panel->screen.bitmap);
	panel_disconnect(panel);
	expect_display(panel, &expected);
	expect_emulator_stat(panel, "refreshes", 2);
}

int main(int argc, char **argv)
{
	static const struct parallel_test tests[] = {
		PARALLEL_TEST(slow_updates_get_full_refresh_after_five, mono, MONO),
		PARALLEL_TEST(full_refresh_follows_end_of_burst, mono, MONO),
		PARALLEL_TEST(deferred_change_times_out_without_client, mono, MONO),
		PARALLEL_TEST(animation_gets_full_refresh_at_burst_limit, mono, MONO),
		PARALLEL_TEST(explicit_limit_applies_during_burst, mono, MONO),
		{ }
	};

	return run_parallel_tests(tests, argc, argv);
}
