// SPDX-License-Identifier: LGPL-2.1-or-later

#include <math.h>
#include <sys/param.h>

#include "placement.h"
#include "util.h"

/* The axes are swapped before they are mirrored. */
struct transform {
	bool swap;
	bool mirror_x;
	bool mirror_y;
};

static struct size swap_axes_if(struct size size, bool swap)
{
	return swap ? (struct size){ size.height, size.width } : size;
}

static int count_quarter_turns(enum rotate rotate, struct size upright, struct size output)
{
	bool aspects_differ = (upright.width > upright.height && output.width < output.height) ||
			      (upright.width < upright.height && output.width > output.height);
	bool exact = upright.width == output.height && upright.height == output.width;

	if (rotate == ROTATE_AUTO || rotate == ROTATE_IF_EXACT)
		return aspects_differ && (exact || rotate == ROTATE_AUTO) ? 3 : 0;
	return rotate - ROTATE_0;
}

/* Also rotates @anchor, which is relative to the upright image. */
static struct transform get_transform(struct size source, int orientation, struct size output,
				      enum rotate rotate, struct anchor *anchor)
{
	static const struct transform exif[] = {
		{ 0, 0, 0 }, { 0, 1, 0 }, { 0, 1, 1 }, { 0, 0, 1 },
		{ 1, 0, 0 }, { 1, 1, 0 }, { 1, 1, 1 }, { 1, 0, 1 },
	};
	struct transform transform =
		exif[orientation >= 1 && orientation <= 8 ? orientation - 1 : 0];
	struct size upright = swap_axes_if(source, transform.swap);

	for (int n = count_quarter_turns(rotate, upright, output); n; n--) {
		transform = (struct transform){ !transform.swap, !transform.mirror_y,
						transform.mirror_x };
		*anchor = (struct anchor){ -anchor->y, anchor->x };
	}
	return transform;
}

/* Returns @source after @orientation and an explicit, but not an automatic, rotation. */
struct size get_rotated_size(struct size source, int orientation,
			     const struct render_options *options)
{
	return swap_axes_if(source,
			    get_transform(source, orientation, (struct size){}, options->rotate,
					  &(struct anchor){}).swap);
}

struct size subtract_margin(struct size size, int margin)
{
	return (struct size){ size.width - 2 * margin, size.height - 2 * margin };
}

static struct size get_scaled_size(struct size source, struct size available, enum fit fit)
{
	double x = (double)available.width / source.width;
	double y = (double)available.height / source.height;
	double scale = fit == FIT_COVER ? fmax(x, y) : fmin(x, y);

	if (fit == FIT_NONE)
		return source;
	if (fit == FIT_STRETCH)
		return available;
	return (struct size){ MAX(1, lround(source.width * scale)),
			      MAX(1, lround(source.height * scale)) };
}

/*
 * Aligns @scaled pixels at @anchor in @available output pixels, which are @step indices apart, and
 * advances @origin to the first visible one. An odd margin is split identically for every
 * rotation, but @mirror swaps its two parts.
 */
static struct axis align_axis(int scaled, int available, int anchor, int step, bool backwards,
			      bool mirror, int *origin)
{
	int margin = (int64_t)(available - scaled) * (anchor + 1) / 2;
	int offset = backwards ? available - scaled - margin : margin;
	int start = MAX(offset, 0);
	struct axis axis = { scaled, start - offset, MIN(scaled, available), step };

	if (backwards != mirror) {
		start = available - 1 - start;
		axis.step = -step;
	}
	*origin += start * step;
	return axis;
}

/* @orientation is an EXIF value. */
struct placement compute_placement(struct size source, int orientation, struct size output,
				   const struct render_options *options)
{
	struct anchor anchor = options->anchor;
	struct transform transform = get_transform(source, orientation, output, options->rotate,
						   &anchor);
	struct size available = subtract_margin(output, options->margin);
	struct size scaled = get_scaled_size(swap_axes_if(source, transform.swap), available,
					     options->fit);
	int origin = options->margin * (output.width + 1);
	struct axis x, y;

	x = align_axis(scaled.width, available.width, anchor.x, 1, transform.mirror_x,
		       options->mirror, &origin);
	y = align_axis(scaled.height, available.height, anchor.y, output.width, transform.mirror_y,
		       false, &origin);
	return (struct placement){ transform.swap ? y : x, transform.swap ? x : y, origin };
}

int check_placement_options(const struct render_options *options, unsigned int inks,
			    struct size size)
{
	if (2 * options->margin >= MIN(size.width, size.height))
		return set_error(EPAPER_BAD_ARGUMENT, "margin must be at most %d for %dx%d pixels",
				 (MIN(size.width, size.height) - 1) / 2, size.width, size.height);
	if (map_inks_to_panel(options->background, inks) & ~inks)
		return set_error(EPAPER_BAD_ARGUMENT, "background cannot be %s; the inks are: %s",
				 inks_to_names(options->background), inks_to_names(inks));
	return 0;
}
