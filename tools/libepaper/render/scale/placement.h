/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Maps an image to the output: rotation, scale and margins. */
#ifndef EPAPER_PLACEMENT_H
#define EPAPER_PLACEMENT_H

#include "render.h"

/* One axis of the source image. Of its @scaled pixels, @count are visible, starting at @first. */
struct axis {
	int scaled;
	int first;
	int count;
	int step;		/* output index increment from one pixel to the next */
};

struct placement {
	struct axis horizontal;
	struct axis vertical;
	int origin;		/* output index of the first visible pixel */
};

struct size get_rotated_size(struct size source, int orientation,
			     const struct render_options *options);
struct size subtract_margin(struct size size, int margin);
struct placement compute_placement(struct size source, int orientation, struct size output,
				   const struct render_options *options);

#endif
