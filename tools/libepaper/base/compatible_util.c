// SPDX-License-Identifier: LGPL-2.1-or-later
/* Identifies a panel's device-tree node while no driver is bound. Shared with epaperctl. */

#include <fcntl.h>
#include <string.h>

#include "compatible_util.h"
#include "util.h"

static const struct {
	const char *compatible;
	const char *driver;
} controllers[] = {
#include "controller-table.h"
};

/* Returns false if the node has no compatible of the form "vendor,name". */
bool read_compatible(const char *node_path, struct compatible *compatible)
{
	scoped_fd fd = open_descriptor(format_path("%s/compatible", node_path), O_RDONLY, 0);
	char list[256] = "";

	/* Two null bytes end the list. */
	if (fd < 0 || read_all(fd, list, sizeof(list) - 2) < 0 || !strchr(list, ','))
		return false;
	format_buffer(compatible->name, sizeof(compatible->name), "%s", strchr(list, ',') + 1);
	compatible->driver = NULL;
	for (const char *entry = list; *entry; entry += strlen(entry) + 1)
		for (size_t i = 0; i < ARRAY_SIZE(controllers); i++)
			if (!strcmp(entry, controllers[i].compatible))
				compatible->driver = controllers[i].driver;
	return true;
}
