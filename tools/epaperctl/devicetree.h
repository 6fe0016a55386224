/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPERCTL_DEVICETREE_H
#define EPAPERCTL_DEVICETREE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <epaper.h>

#include "compatible_util.h"

#define DEVICETREE_ROOT	"/sys/firmware/devicetree/base"
#define PINS_PER_BANK	32

/* A node of the running device tree. */
struct node {
	struct node *next;
	const struct node *parent;
	const char *path;
	uint32_t phandle;
	bool enabled;			/* true only if its ancestors are enabled too */
	const struct compatible *panel;	/* NULL unless it is a panel's node; has a driver */
	bool is_described;
};

/* @bytes is NULL for a missing property, and otherwise has a NUL after @length bytes. */
struct property {
	const char *bytes;
	size_t length;
};

const struct node *node_get_all(void);
const struct node *node_find_by_phandle(uint32_t phandle);
struct property node_read_property(const char *path, const char *name);
size_t property_count_cells(struct property property);
uint32_t property_get_cell(struct property property, size_t index);
uint32_t property_get_gpio(struct property property, size_t index);
uint32_t node_read_u32(const char *path, const char *name);
uint32_t node_read_gpio(const char *path, const char *name);
const char *node_get_spi_device(const struct node *node);
const char *get_driver_name(const char *sysfs_path);

#endif
