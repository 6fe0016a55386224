// SPDX-License-Identifier: LGPL-2.1-or-later
/* The table of settings, and the valid values of those that the driver implements. */

#include <string.h>

#include "settings.h"

const struct setting settings[] = {
	{ "refresh_mode", "auto" },
	{ "dither", "auto", "auto none ordered" },
	{ "border", "white" },
	{ "full_refresh_after", "0", .max = 1000000 },
	{ "defer_cleaning", "1", "0 1" },
	{ "maintenance_interval", "0", .max = 2592000, .is_duration = true },
	{ "refresh_interval", "0", .max = 86400, .is_duration = true },
	{ "refresh_burst", "5", .min = 1, .max = 1000 },
	{ "at_shutdown", "keep", "keep white", .saved_only = true },
	{ "ink_colours", "published", .saved_only = true, .option = "ink-colours" },
	{ "image_dither", "auto", .saved_only = true, .option = "dither" },
	{ "invert", "no", .saved_only = true, .option = "invert" },
	{ "brightness", "1", .saved_only = true, .option = "brightness" },
	{ "contrast", "1", .saved_only = true, .option = "contrast" },
	{ "saturation", "1", .saved_only = true, .option = "saturation" },
	{ "gamma", "1", .saved_only = true, .option = "gamma" },
	{ "anchor", "centre", .saved_only = true, .option = "anchor" },
	{ "background", "auto", .saved_only = true, .option = "background" },
	{ "margin", "0", .saved_only = true, .option = "margin" },
	{ }
};

const struct setting *setting_find(const char *name)
{
	for (const struct setting *setting = settings; setting->name; setting++)
		if (!strcmp(setting->name, name))
			return setting;
	return NULL;
}

static const char *format_valid_values(const struct device *device, const struct setting *setting,
				       char buffer[VALUE_SIZE])
{
	if (setting->choices)
		return setting->choices;
	if (setting->max)
		format_buffer(buffer, VALUE_SIZE, "%u to %u%s", setting->min, setting->max,
			      setting->is_duration ? " (seconds), as in 90, 10m or 2h" : "");
	else if (!strcmp(setting->name, "refresh_mode"))
		device_get_attribute(device, "refresh_modes", buffer);
	else if (!contains_token(device->model->quirks, "fixed-border"))
		model_get_attribute(device->model, "inks", buffer);
	else
		return "white";
	return buffer;
}

/* @setting must not be @saved_only. */
bool setting_accepts_value(const struct device *device, const struct setting *setting,
			   const char *value)
{
	char buffer[VALUE_SIZE], *end;
	unsigned long number;

	if (!setting->max)
		return contains_token(format_valid_values(device, setting, buffer), value);
	number = strtoul(value, &end, 10);
	return *value >= '0' && *value <= '9' && !*end && number >= setting->min &&
	       number <= setting->max;
}

int set_invalid_setting_error(const struct device *device, const struct setting *setting,
			      const char *value)
{
	char buffer[VALUE_SIZE];

	return set_error(EPAPER_BAD_ARGUMENT, "%s cannot be '%s' on %s; valid values: %s",
			 setting->name, value, device->name,
			 format_valid_values(device, setting, buffer));
}
