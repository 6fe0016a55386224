// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reads the live device tree from sysfs. No driver needs to be bound. */

#include <endian.h>
#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "devicetree.h"
#include "util.h"

#define MAX_OPEN_DIRECTORIES	16
#define MAX_DEPTH		32
#define MAX_PROPERTY_SIZE	1024

static struct node *nodes;

struct property node_read_property(const char *path, const char *name)
{
	FILE *file = fopen(format_string("%s/%s", path, name), "re");
	char buffer[MAX_PROPERTY_SIZE];
	size_t length;

	if (!file)
		return (struct property){ };
	length = fread(buffer, 1, sizeof(buffer), file);
	fclose(file);
	return (struct property){ memcpy(allocate_array(length + 1, 1), buffer, length), length };
}

size_t property_count_cells(struct property property)
{
	return property.length / sizeof(uint32_t);
}

/* Returns 0 if @index is out of range. */
uint32_t property_get_cell(struct property property, size_t index)
{
	uint32_t cell = 0;

	if (index < property_count_cells(property))
		memcpy(&cell, property.bytes + index * sizeof(cell), sizeof(cell));
	return be32toh(cell);
}

uint32_t node_read_u32(const char *path, const char *name)
{
	return property_get_cell(node_read_property(path, name), 0);
}

/* Returns the GPIO of the specifier at cell @index. Allwinner's specifiers include a bank. */
uint32_t property_get_gpio(struct property property, size_t index)
{
	const struct node *chip = node_find_by_phandle(property_get_cell(property, index));
	uint32_t first = property_get_cell(property, index + 1);

	if (chip && node_read_u32(chip->path, "#gpio-cells") == 3)
		return first * PINS_PER_BANK + property_get_cell(property, index + 2);
	return first;
}

uint32_t node_read_gpio(const char *path, const char *name)
{
	return property_get_gpio(node_read_property(path, name), 0);
}

static void identify_panel(struct node *node)
{
	struct compatible *compatible = allocate_array(1, sizeof(*compatible));

	if (!node->parent || !read_compatible(node->path, compatible))
		return;
	node->is_described = compatible->driver;
	/* The library would search the SPI buses for each name that is not built in. */
	for (unsigned int i = 0; !compatible->driver && epaper_supported(i); i++)
		if (!strcmp(epaper_supported(i), compatible->name))
			compatible->driver = get_panel_model(compatible->name)->driver;
	if (compatible->driver)
		node->panel = compatible;
}

static int add_node(const char *path, const struct stat *unused, int type, struct FTW *position)
{
	static const struct node *ancestors[MAX_DEPTH];
	const char *status;
	struct node *node;

	if (type != FTW_D)
		return FTW_CONTINUE;
	/* __symbols__ and __overrides__ describe no hardware. */
	if (position->level == MAX_DEPTH || path[position->base] == '_')
		return FTW_SKIP_SUBTREE;

	status = node_read_property(path, "status").bytes ?: "okay";

	node = allocate_array(1, sizeof(*node));
	node->next = nodes;
	node->parent = position->level ? ancestors[position->level - 1] : NULL;
	node->path = copy_string(path);
	node->phandle = node_read_u32(path, "phandle");
	node->enabled = contains_token("ok okay", status) &&
			(!node->parent || node->parent->enabled);
	identify_panel(node);
	ancestors[position->level] = node;
	nodes = node;
	return FTW_CONTINUE;
}

const struct node *node_get_all(void)
{
	if (!nodes)
		nftw(DEVICETREE_ROOT, add_node, MAX_OPEN_DIRECTORIES, FTW_PHYS | FTW_ACTIONRETVAL);
	return nodes;
}

const struct node *node_find_by_phandle(uint32_t phandle)
{
	for (const struct node *node = node_get_all(); node && phandle; node = node->next)
		if (node->phandle == phandle)
			return node;
	return NULL;
}

/* Returns a name such as "spi0.0", or NULL if the SPI controller of @node is not registered. */
const char *node_get_spi_device(const struct node *node)
{
	const char *name = NULL;
	glob_t hosts;

	glob("/sys/class/spi_master/*", 0, NULL, &hosts);
	for (size_t i = 0; i < hosts.gl_pathc; i++) {
		const char *host = hosts.gl_pathv[i];
		const char *host_node = realpath(format_string("%s/of_node", host), NULL);

		if (host_node && !strcmp(host_node, node->parent->path))
			name = format_string("%s.%u", basename(host),
					     node_read_u32(node->path, "reg"));
	}
	globfree(&hosts);
	return name;
}

/* Returns "" if no driver is bound to the device at @sysfs_path. */
const char *get_driver_name(const char *sysfs_path)
{
	char name[NAME_MAX + 1];

	return copy_string(get_link_name(format_string("%s/driver", sysfs_path), name));
}
