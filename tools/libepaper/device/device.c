// SPDX-License-Identifier: LGPL-2.1-or-later
/* Operations on a device that are independent of its backend. */

#include <string.h>

#include "device.h"

/* Call device_close() even after a failure. */
int device_open(struct device *device)
{
	if (device->backend)
		return device->backend->open(device);
	device_read_modes(device);
	return 0;
}

void device_close(struct device *device)
{
	if (device->backend_data && device->backend->close)
		device->backend->close(device);
	free(device->backend_data);
}

/* Sets @device->modes and @device->unconfirmed_modes from the attribute "refresh_modes". */
void device_read_modes(struct device *device)
{
	char names[VALUE_SIZE], *remainder = names;

	device->modes = 0;
	device->unconfirmed_modes = 0;
	device_get_attribute(device, "refresh_modes", names);
	for (char *token; (token = strsep(&remainder, " "));) {
		unsigned int mode_bit = BIT(find_mode(strsep(&token, "?")));

		device->modes |= mode_bit & ~BIT(EPAPER_MODE_DEFAULT);
		if (token)
			device->unconfirmed_modes |= mode_bit;
	}
}

/* @selector is an SPI device, a model name, a card or a path to a card. NULL matches all. */
bool device_matches(const struct device *device, const char *selector)
{
	char link_name[NAME_MAX + 1];

	if (!selector)
		return true;
	if (strchr(selector, '/'))
		selector = get_link_name(selector, link_name);
	return !strcasecmp(selector, device->name) || model_has_name(device->model, selector) ||
	       (*device->card && !strcmp(selector, basename(device->card)));
}

/* Returns the size after rotation, without opening the card. */
struct size device_get_size(const struct device *device)
{
	if (device->rotation % 180)
		return (struct size){ device->model->height, device->model->width };
	return (struct size){ device->model->width, device->model->height };
}

/* Returns false, with @value empty, if the attribute is missing or unreadable. */
bool device_get_attribute(const struct device *device, const char *name, char value[VALUE_SIZE])
{
	if (device->backend)
		return device->backend->get_attribute(device, name, value);
	return model_get_attribute(device->model, name, value);
}

/* Returns @mode or, for EPAPER_MODE_DEFAULT, the setting refresh_mode. */
enum epaper_mode device_resolve_mode(const struct device *device, enum epaper_mode mode)
{
	char name[VALUE_SIZE];

	if (mode == EPAPER_MODE_DEFAULT && device_get_attribute(device, "refresh_mode", name))
		return find_mode(name);
	return mode;
}

int device_restore_frame(const struct device *device)
{
	return device->backend->restore_frame ? device->backend->restore_frame(device) : 0;
}
