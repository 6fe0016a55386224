/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_STATE_H
#define EPAPER_STATE_H

#include "device.h"

/* The parsed attribute "state", such as "refreshing full 2500". */
struct state {
	enum epaper_phase phase;
	char name[16];
	char detail[32];
	unsigned int remaining_ms;
};

struct error_cause {
	const char *name;
	const char *meaning;
	const char *remedy;
};

struct state state_get(const struct device *device);
bool state_read(int fd, struct state *state);
const struct error_cause *state_get_cause(const struct state *state);
int device_wait(const struct device *device, struct timed_wait *wait);
int device_wait_until_idle(const struct device *device, int timeout_ms);

#endif
