/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The perceptual distance between a colour and an ink. */
#ifndef EPAPER_INK_DISTANCE_H
#define EPAPER_INK_DISTANCE_H

#include "ink.h"

/* Oklab, with its two chroma axes magnified. */
struct appearance {
	float lightness, a, b;
};

/* The colours by which an image may denote an ink. */
enum variant {
	VARIANT_NOMINAL,
	VARIANT_REAL,
	VARIANT_TYPICAL,	/* a real ink is duller than its nominal colour on every panel */
	VARIANT_BETWEEN,	/* halfway from the nominal to the typical colour */
	VARIANT_COUNT
};

struct ink_metric {
	struct appearance variants[INK_COUNT][VARIANT_COUNT];
};

struct appearance get_appearance(uint32_t rgb);
void ink_metric_init(struct ink_metric *metric, unsigned int inks,
		     const uint32_t real_colours[INK_COUNT]);
/* Returns the squared distance, or INFINITY if @ink is a colour and @colour lacks its hue. */
float ink_metric_get_distance(const struct ink_metric *metric, struct appearance colour,
			      enum ink ink);

#endif
