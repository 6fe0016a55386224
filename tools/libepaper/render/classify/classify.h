/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_CLASSIFY_H
#define EPAPER_CLASSIFY_H

#include "scale/planes.h"

#define BAND_HEIGHT	8
/* The number of rows above and below a band that classify_band() may read. */
#define BAND_BORDER	8

/* @x and @y are the image's position on the panel. Returns NULL if an allocation fails. */
struct classifier *classifier_new(struct size size, const uint32_t *pixels, unsigned int inks,
				  int x, int y, bool is_lossy);
void classifier_free(struct classifier *classifier);

/*
 * @out is a copy of the BAND_HEIGHT rows from @top, which is aligned to the panel. Rows outside
 * the image are unused. Replaces the pixels that should not be dithered with nominal colours of
 * inks. Each result depends only on pixels within a distance of 7, and on whether the image as a
 * whole is a photo.
 */
void classify_band(struct classifier *classifier, const struct planes *planes, int top,
		   uint32_t *out);

#endif
