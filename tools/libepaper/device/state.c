// SPDX-License-Identifier: LGPL-2.1-or-later
/* Parses the driver's attribute "state", and waits for the end of a refresh. */

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "state.h"

#define NO_BUSY_HINT(condition) \
	" If " condition ", the BUSY line may be faulty: try the overlay parameter no_busy."

static const struct error_cause causes[] = {
	{ "busy-at-reset", "BUSY is stuck: it is active right after a reset",
	  "Check the panel's name and version against the overlay, then the BUSY wire."
	  NO_BUSY_HINT("both are correct") },
	{ "busy-timeout", "BUSY is stuck: it stayed active past the panel's timeout",
	  "Reseat the flat cable, and check the supply and the panel's name."
	  NO_BUSY_HINT("the display still changes") },
	{ "no-response", "BUSY never became active: the panel does not respond",
	  "Reseat the flat cable, and check the pins (Inky boards need the parameter inky)."
	  NO_BUSY_HINT("they are correct") },
	{ "spi", "an SPI transfer failed",
	  "Look for the SPI controller's messages in dmesg." },
	{ "supply", "the panel's supply is low or failed",
	  "Check the 3.3 V wire, the power pin and the Pi's own power supply." },
	{ "crc", "the data was corrupted during the SPI transfer",
	  "Use shorter wires, or the overlay parameter speed=2000000." },
	{ "no-answer", "the board's device information reads as all zeros or all ones",
	  "Set its switch to SPI, and check MISO and 5 V. Reboot if another program drove it." },
	{ "wrong-panel", "the board reports a size that does not match the panel's name",
	  "Look for that size in dmesg, and for its name with 'epaperctl panels it8951'." },
	{ NULL, "the refresh failed", "Look for the driver's message in dmesg." },
};

static enum epaper_phase get_phase(const struct state *state)
{
	if (!strcmp(state->name, "idle"))
		return EPAPER_IDLE;
	if (!strcmp(state->name, "error"))
		return EPAPER_FAILING;
	if (!strcmp(state->name, "refreshing"))
		return EPAPER_REFRESHING;
	if (!strcmp(state->name, "waiting"))
		return strcmp(state->detail, "interval") ? EPAPER_SETTLING : EPAPER_RESTING;
	return EPAPER_PENDING;
}

static struct state parse_state(const char *line)
{
	struct state state = { };

	if (sscanf(line, "%15s %31s %u", state.name, state.detail, &state.remaining_ms) < 1)
		snprintf(state.name, sizeof(state.name), "unknown");
	state.phase = get_phase(&state);
	return state;
}

struct state state_get(const struct device *device)
{
	char line[VALUE_SIZE];

	device_get_attribute(device, "state", line);
	return parse_state(line);
}

/* Reads the open attribute @fd, which rearms poll(). Fails once the driver is unbound. */
bool state_read(int fd, struct state *state)
{
	char line[64] = "";

	if (pread(fd, line, sizeof(line) - 1, 0) < 0)
		return false;
	*state = parse_state(line);
	return true;
}

const struct error_cause *state_get_cause(const struct state *state)
{
	const struct error_cause *cause = causes;

	while (cause->name && strcmp(cause->name, state->detail))
		cause++;
	return cause;
}

static int poll_state(int fd, const char *device_name, const struct state *state,
		      struct timed_wait *wait)
{
	struct wait_reason reason = { device_name, "Starting the refresh" };
	char text[64];

	if (state->phase == EPAPER_REFRESHING) {
		reason.text = format_buffer(text, sizeof(text), "Refreshing (%s)", state->detail);
		reason.remaining_ms = state->remaining_ms;
	} else if (state->phase == EPAPER_RESTING) {
		reason.text = "Waiting for the rate limit (refresh_interval)";
		reason.remaining_ms = state->remaining_ms;
		reason.is_exact = true;
	} else if (!strcmp(state->detail, "defer")) {
		reason.text = "Waiting for the end of the deferred changes";
		reason.remaining_ms = state->remaining_ms;
	}
	return timed_wait_poll(wait, fd, &reason);
}

/* Returns 0 once the panel displays the target frame. */
int device_wait(const struct device *device, struct timed_wait *wait)
{
	struct state state;
	int fd, ret;

	if (!device->backend->get_state_fd)
		return 0;
	fd = device->backend->get_state_fd(device);

	do {
		if (!state_read(fd, &state))
			return set_errno_error(device->name);
		if (state.phase == EPAPER_IDLE)
			return 0;
		if (state.phase == EPAPER_FAILING)
			return set_error(EPAPER_PANEL_FAILED, "%s: %s (%s). %s", device->name,
					 state_get_cause(&state)->meaning, state.detail,
					 state_get_cause(&state)->remedy);
		ret = poll_state(fd, device->name, &state, wait);
	} while (!ret);

	if (ret == EPAPER_TIMEOUT)
		set_error(ret, "%s: timed out in state '%s'; the refresh continues", device->name,
			  state.name);
	return ret;
}

int device_wait_until_idle(const struct device *device, int timeout_ms)
{
	struct timed_wait wait = timed_wait_start(timeout_ms);

	return device_wait(device, &wait);
}
