// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The models of described panels, which come from the driver's attributes. Like those of the
 * built-in table, they are never freed. Equal models share one allocation.
 */

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "described.h"

#define MM_PER_INCH	25.4

struct described_model {
	struct described_model *next;
	struct panel_model model;
	struct model_data {
		struct compatible compatible;
		int width, height;
		int width_mm, height_mm;
		char inks[INK_COUNT + 1];
		char modes[64];
		char description[128];
		bool has_fixed_border;
	} data;
};

/* Lock-free, so that any thread may fork. Two threads may both add an equal model. */
static struct described_model *_Atomic models;

/* Leaves the size 0 unless all attributes exist, which they do only while a driver is bound. */
static void read_model_data(const struct device *device, struct model_data *data)
{
	char physical_size[VALUE_SIZE], size[VALUE_SIZE], controller[VALUE_SIZE];
	char inks[VALUE_SIZE], border_inks[VALUE_SIZE], waveforms[VALUE_SIZE];

	if (!device_get_attribute(device, "controller", controller) ||
	    !device_get_attribute(device, "native_size", size) ||
	    !device_get_attribute(device, "physical_size", physical_size) ||
	    !device_get_attribute(device, "native_inks", inks) ||
	    !device_get_attribute(device, "border_inks", border_inks) ||
	    !device_get_attribute(device, "waveforms", waveforms) ||
	    sscanf(physical_size, "%d %d", &data->width_mm, &data->height_mm) != 2 ||
	    sscanf(size, "%d %d", &data->width, &data->height) != 2)
		return;

	format_buffer(data->modes, sizeof(data->modes), "%s", waveforms);
	format_buffer(data->description, sizeof(data->description), "Described panel %s, %s",
		      data->compatible.name, controller);
	data->has_fixed_border = !strcmp(border_inks, "white");
	for (int ink = 0; ink < INK_COUNT; ink++)
		if (ink_info[ink].letter && contains_token(inks, ink_info[ink].name))
			append_format(data->inks, sizeof(data->inks), "%c", ink_info[ink].letter);
}

/* Sets @device->model for a node whose @compatible names a controller. */
int described_set_model(struct device *device, const struct compatible *compatible)
{
	struct described_model *entry;
	struct model_data data;

	memset(&data, 0, sizeof(data));
	format_buffer(data.compatible.name, sizeof(data.compatible.name), "%s", compatible->name);
	data.compatible.driver = compatible->driver;
	read_model_data(device, &data);

	for (entry = models; entry && memcmp(&entry->data, &data, sizeof(data));)
		entry = entry->next;
	if (!entry) {
		entry = calloc(1, sizeof(*entry));
		if (!entry)
			return set_no_memory_error();
		memcpy(&entry->data, &data, sizeof(data));
		entry->model = (struct panel_model){
			.name = entry->data.compatible.name,
			.driver = compatible->driver,
			.width = data.width,
			.height = data.height,
			.inks = entry->data.inks,
			.modes = entry->data.modes,
			.description = entry->data.description,
			.inches = hypot(data.width_mm, data.height_mm) / MM_PER_INCH,
			.quirks = data.has_fixed_border ? "fixed-border" : "",
		};
		while (!atomic_compare_exchange_weak(&models, &entry->next, entry))
			continue;
	}
	device->model = &entry->model;
	return 0;
}
