/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The tables that generator/ computes during the build, because each takes milliseconds. */
#ifndef EPAPER_TABLES_H
#define EPAPER_TABLES_H

#include "ink.h"

#define PATTERN_SIDE	64
#define PATTERN_BITS	12
#define PATTERN_AREA	(PATTERN_SIDE * PATTERN_SIDE)

/* A threshold matrix for ordered dithering. Each rank is below PATTERN_AREA. */
struct pattern {
	uint16_t rank[PATTERN_AREA];
};

static inline const uint16_t *pattern_get_row(const struct pattern *pattern, unsigned int y)
{
	return pattern->rank + y % PATTERN_SIDE * PATTERN_SIDE;
}

/* The results of palette_compute_node() for all nodes, with one share for each of @inks. */
struct node_table {
	unsigned int inks;
	uint32_t real_colours[INK_COUNT];
	const uint16_t *shares;
};

#pragma GCC visibility push(hidden)
extern const struct pattern bayer_pattern, blue_noise_pattern;
/* For the published ink colours. An entry without inks ends the array. */
extern const struct node_table node_tables[];
#pragma GCC visibility pop

#endif
