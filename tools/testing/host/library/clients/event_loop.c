// SPDX-License-Identifier: GPL-2.0-only
/*
 * Waits for refreshes with poll() on epaper_wait_fd(), as the manual describes.
 *
 * Usage: event_loop DEVICE
 */

#include <poll.h>

#include "client.h"

#define POLL_TIMEOUT_MS	60000
/* A descriptor that is always ready would wake the loop more often than the state changes. */
#define MAX_WAKEUPS	20

static void show_blank(struct epaper *panel, unsigned int flags)
{
	struct epaper_picture *picture;

	EXPECT_OK(epaper_picture_blank(&picture));
	EXPECT_OK(epaper_picture_set_flags(picture, flags));
	EXPECT_OK(epaper_show(panel, picture));
	epaper_picture_free(picture);
}

/* Returns whether POLLPRI was reported within @timeout_ms. */
static int poll_panel(struct epaper *panel, int timeout_ms)
{
	struct pollfd event = { epaper_wait_fd(panel), POLLPRI };

	return poll(&event, 1, timeout_ms) == 1 && event.revents & POLLPRI;
}

static void run_until_idle(struct epaper *panel)
{
	int status, wakeup_count = 0;

	while ((status = epaper_wait(panel, 0)) == EPAPER_TIMEOUT) {
		if (!poll_panel(panel, POLL_TIMEOUT_MS))
			errx(1, "no POLLPRI within %d ms", POLL_TIMEOUT_MS);
		if (++wakeup_count > MAX_WAKEUPS)
			errx(1, "more than %d wake-ups for one refresh", MAX_WAKEUPS);
	}
	EXPECT_OK(status);
}

static void expect_phase(struct epaper *panel, enum epaper_phase expected)
{
	const struct epaper_state *state;

	EXPECT_OK(epaper_get_state(panel, &state));
	if (state->phase != expected)
		errx(1, "'%s' has phase %d, expected %d", state->name, state->phase, expected);
}

int main(int argc, char **argv)
{
	struct epaper *panel;

	EXPECT_OK(epaper_open(&panel, argv[1]));
	EXPECT_OK(epaper_set(panel, "refresh_burst", "1"));
	EXPECT_OK(epaper_set(panel, "refresh_interval", "3600"));
	show_blank(panel, EPAPER_CLEAN);
	run_until_idle(panel);

	/* The rate limit delays this refresh until refresh_interval is set to 0. */
	show_blank(panel, EPAPER_CLEAN);
	EXPECT_STATUS(EPAPER_TIMEOUT, epaper_wait(panel, 0));
	EXPECT_OK(epaper_set(panel, "refresh_interval", "0"));
	if (!poll_panel(panel, POLL_TIMEOUT_MS))
		errx(1, "no POLLPRI within %d ms of removing the limit", POLL_TIMEOUT_MS);
	run_until_idle(panel);
	expect_phase(panel, EPAPER_IDLE);

	show_blank(panel, EPAPER_CLEAN | EPAPER_DEFER);
	expect_phase(panel, EPAPER_SETTLING);
	show_blank(panel, 0);
	run_until_idle(panel);
	epaper_close(panel);
	return 0;
}
