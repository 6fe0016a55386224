// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds a device's panel: a built-in table, or a description that is loaded as firmware.
 * "epaperctl doctor" recognizes the messages that start with "panel description".
 */

#include <linux/firmware.h>
#include <linux/mod_devicetable.h>
#include <linux/property.h>

#include "attributes/epaper_attributes.h"
#include "controllers/common/epaper_firmware.h"
#include "epaper_description.h"

/* Returns the controller whose compatible @dev lists, or NULL. Each has a built-in panel. */
static const struct epaper_controller_info *epaper_match_controller(struct device *dev)
{
	const struct of_device_id *id;

	for (id = dev->driver->of_match_table; id->compatible[0]; id++) {
		const struct epaper_panel *panel = id->data;

		if (panel && epaper_controller_takes_descriptions(panel->controller) &&
		    device_property_match_string(dev, "compatible",
						 panel->controller->compatible) >= 0)
			return panel->controller;
	}

	return NULL;
}

static int epaper_load_description(struct epaper_attributes *attrs, struct device *dev,
				   const struct epaper_controller_info *controller)
{
	struct epaper_description *description;
	const struct firmware *firmware;
	struct epaper_panel_error error;
	const u8 *data;
	size_t size;
	int ret;

	attrs->firmware = devm_kasprintf(dev, GFP_KERNEL, "epaper/%s.bin", attrs->name);
	description = devm_kzalloc(dev, sizeof(*description), GFP_KERNEL);
	if (!attrs->firmware || !description)
		return -ENOMEM;

	/* Unlike request_firmware(), this adds no warning, and never waits for user space. */
	ret = request_firmware_direct(&firmware, attrs->firmware, dev);
	if (ret)
		return dev_err_probe(dev, ret, "panel description %s is %s\n", attrs->firmware,
				     ret == -ENOENT ? "missing" : "invalid: it cannot be read");

	/* One extra byte makes the parser report a file that is too large. */
	size = min_t(size_t, firmware->size, EPAPER_FIRMWARE_MAX_SIZE + 1);
	data = devm_kmemdup(dev, firmware->data, size, GFP_KERNEL);
	release_firmware(firmware);
	if (!data)
		return -ENOMEM;

	ret = epaper_firmware_parse(description, controller, data, size, &error);
	if (ret)
		return dev_err_probe(dev, ret, "panel description %s is invalid: %s\n",
				     attrs->firmware, error.message);

	attrs->panel = &description->panel;

	return 0;
}

/* Sets @attrs->name, @attrs->panel and, for a description, @attrs->firmware. */
int epaper_identify_panel(struct epaper_attributes *attrs, struct device *dev)
{
	const struct epaper_controller_info *controller = epaper_match_controller(dev);
	struct epaper_panel_error error;
	const char *compatible = "";
	const char *comma;

	/* The modalias has the same value, but truncates the longest names. */
	device_property_read_string(dev, "compatible", &compatible);
	comma = strchr(compatible, ',');
	attrs->name = comma ? comma + 1 : compatible;

	/* A description has priority, so a later built-in panel of its name does not replace it. */
	if (controller)
		return epaper_load_description(attrs, dev, controller);

	attrs->panel = device_get_match_data(dev);
	if (!attrs->panel) {
		/* The SPI id matches a description of that name for another driver's controller. */
		if (device_property_string_array_count(dev, "compatible") > 1)
			return -ENODEV;

		return dev_err_probe(dev, -ENODEV, "compatible matches no known panel\n");
	}

	if (epaper_validate_panel(attrs->panel, &error))
		return dev_err_probe(dev, -EINVAL, "the panel's table is invalid: %s\n",
				     error.message);

	return 0;
}
