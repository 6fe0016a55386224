/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_COMPATIBLE_UTIL_H
#define EPAPER_COMPATIBLE_UTIL_H

#include <stdbool.h>

/* What the compatible of a device-tree node says about a panel. */
struct compatible {
	char name[64];		/* the first string, without its vendor */
	const char *driver;	/* NULL unless it names a controller, and so has a description */
};

bool read_compatible(const char *node_path, struct compatible *compatible);

#endif
