/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_CONTROL_H
#define EPAPER_CONTROL_H

#include "device.h"

/* The inputs that step a running slideshow. A step is 1 for forward and -1 for backward. */
struct control {
	struct private_fd fifo;
	char fifo_path[PATH_SIZE];
	bool has_warned;
	bool uses_keys;
	struct private_fd keys;
};

#define CONTROL_CLOSED	((struct control){ .fifo.fd = -1, .keys.fd = -1 })

int control_open_keys(struct control *control);
void control_listen(struct control *control, const struct device *device, uint64_t paths_hash);
void control_close(struct control *control);
bool control_poll(struct control *control, int timeout_ms);
int control_read_steps(struct control *control);

int control_send_step(const struct device *device, const uint64_t *paths_hash, int step,
		      bool *was_sent);

#endif
