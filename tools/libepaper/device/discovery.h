/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_DISCOVERY_H
#define EPAPER_DISCOVERY_H

#include "device.h"

/*
 * Both functions return an array of unopened devices that is terminated by an entry without
 * a model. *@devices must be NULL on entry, and the caller frees it even after a failure.
 */
int list_devices(struct device **devices);
int device_parse_model(struct device *device, const char *text);
int select_devices(const char *selector, int timeout_ms, bool must_be_unique,
		   struct device **devices);

#endif
