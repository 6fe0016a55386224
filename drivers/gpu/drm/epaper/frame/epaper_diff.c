// SPDX-License-Identifier: GPL-2.0-only
/* Damage tracking and frame comparison. This file also builds on the host. */

#include "epaper_diff.h"
#include "epaper_frame_internal.h"

#define MIN_TILE_PIXELS		32U
/* Minimum number of pixels in a column that must change to grey to count as shaded */
#define MIN_SHADED_PIXELS	6
/* A change to at most 1/SPARSE_DIVISOR of the pixels is never a new image. */
#define SPARSE_DIVISOR		16
/* Scroll detection samples NUM_SAMPLES changed pixels and tolerates MAX_MISMATCHES. */
#define NUM_SAMPLES		64
#define MAX_MISMATCHES		8

/* Returns the tile width in columns. */
static unsigned int epaper_get_tile_width(const struct epaper_frame *frame)
{
	return max(DIV_ROUND_UP(frame->pitch, EPAPER_GRID_SIZE), MIN_TILE_PIXELS / 8);
}

static unsigned int epaper_get_tile_height(const struct epaper_frame *frame)
{
	return max(DIV_ROUND_UP(frame->height, EPAPER_GRID_SIZE), MIN_TILE_PIXELS);
}

/* Extends @window, which may be empty, to contain @other. */
static void epaper_window_extend(struct epaper_window *window, struct epaper_window other)
{
	if (window->x2) {
		other.x1 = min(other.x1, window->x1);
		other.y1 = min(other.y1, window->y1);
		other.x2 = max(other.x2, window->x2);
		other.y2 = max(other.y2, window->y2);
	}
	*window = other;
}

/* Returns the intersection of @a and @b, which must overlap. */
static struct epaper_window epaper_window_intersect(struct epaper_window a, struct epaper_window b)
{
	return (struct epaper_window){
		.x1 = max(a.x1, b.x1), .y1 = max(a.y1, b.y1),
		.x2 = min(a.x2, b.x2), .y2 = min(a.y2, b.y2),
	};
}

/* Adds @window of @frame, which may be empty, to @damage. */
void epaper_damage_add(struct epaper_damage *damage, const struct epaper_frame *frame,
		       struct epaper_window window)
{
	unsigned int height = epaper_get_tile_height(frame), row;

	for (row = window.y1 / height; row * height < window.y2; row++) {
		struct epaper_window bounds = { 0, row * height, frame->pitch, (row + 1) * height };

		epaper_window_extend(&damage->rows[row], epaper_window_intersect(window, bounds));
	}
}

/* Like epaper_frame_copy(), for the rows in @damage. */
void epaper_copy_damage(struct epaper_frame *dst, const struct epaper_frame *src,
			const struct epaper_damage *damage)
{
	size_t row_size = dst->pitch * (dst->format == &epaper_format_packed ? dst->num_planes : 1);
	const struct epaper_window *window;
	size_t offset;

	for (window = damage->rows; window < damage->rows + EPAPER_GRID_SIZE; window++)
		for (offset = window->y1 * row_size; offset < epaper_frame_get_size(dst);
		     offset += dst->height * row_size)
			memcpy(dst->data + offset, src->data + offset,
			       (window->y2 - window->y1) * row_size);
}

/* Adds the differences within @bounds to @diff. */
static void epaper_diff_window(const struct epaper_frame *new, const struct epaper_frame *old,
			       struct epaper_window bounds, struct epaper_diff *diff)
{
	unsigned int width = epaper_get_tile_width(new), height = epaper_get_tile_height(new);
	const struct epaper_format *format = new->format;
	unsigned int x, y;

	for (y = bounds.y1; y < bounds.y2; y++) {
		if (format->rows_equal(new, old, y))
			continue;

		for (x = bounds.x1; x < bounds.x2; x++) {
			u32 changed = format->diff_column(new, old, x, y);

			if (!changed)
				continue;

			diff->pixels += hweight32(changed);
			diff->tiles.rows[y / height] |= BIT(x / width);
			epaper_window_extend(&diff->window,
					     (struct epaper_window){ x, y, x + 1, y + 1 });

			if (!format->mask_grays)
				continue;

			changed &= format->mask_grays(new, x, y);
			diff->gray_pixels += hweight32(changed);
			if (hweight32(changed) >= MIN_SHADED_PIXELS)
				diff->shaded_pixels += hweight32(changed);
		}
	}
}

/* Widens [@start, @end) to at least 2: UltraChip windows need last > first. */
static void epaper_widen_range(unsigned int *start, unsigned int *end, unsigned int limit)
{
	if (*end - *start >= 2)
		return;

	if (*end < limit)
		++*end;
	else
		--*start;
}

/* Compares two frames that are equal outside @damage. */
struct epaper_diff epaper_diff_damage(const struct epaper_frame *new,
				      const struct epaper_frame *old,
				      const struct epaper_damage *damage)
{
	struct epaper_diff diff = {};
	unsigned int row;

	for (row = 0; row < EPAPER_GRID_SIZE; row++)
		epaper_diff_window(new, old, damage->rows[row], &diff);

	if (diff.pixels) {
		epaper_widen_range(&diff.window.x1, &diff.window.x2, new->pitch);
		epaper_widen_range(&diff.window.y1, &diff.window.y2, new->height);
	}

	return diff;
}

struct epaper_diff epaper_diff_frames(const struct epaper_frame *new,
				      const struct epaper_frame *old)
{
	struct epaper_damage damage = {};

	epaper_damage_add(&damage, new, epaper_get_full_window(new));

	return epaper_diff_damage(new, old, &damage);
}

static bool epaper_pixels_equal(const struct epaper_frame *a, unsigned int index_a,
				const struct epaper_frame *b, unsigned int index_b)
{
	return a->format->get_pixel(a, index_a) == b->format->get_pixel(b, index_b);
}

/* Coordinates (x, y) of changed pixels */
struct epaper_samples {
	unsigned int count;
	u16 points[NUM_SAMPLES][2];
};

/* Samples changed pixels along a low-discrepancy sequence, which avoids aliasing with a grid. */
static void epaper_sample_changes(const struct epaper_frame *new, const struct epaper_frame *old,
				  struct epaper_samples *samples)
{
	unsigned int i, x, y, index;

	samples->count = 0;
	for (i = 0; i < 2 * SPARSE_DIVISOR * NUM_SAMPLES && samples->count < NUM_SAMPLES; i++) {
		x = (u16)(i * 49471) * new->width >> 16;
		y = (u16)(i * 37345) * new->height >> 16;
		index = y * 8 * new->pitch + x;

		if (!epaper_pixels_equal(new, index, old, index)) {
			samples->points[samples->count][0] = x;
			samples->points[samples->count++][1] = y;
		}
	}
}

/* Returns true if @samples match a shift by @shift pixels along @axis (0: x, 1: y). */
static bool epaper_is_shifted(const struct epaper_frame *new, const struct epaper_frame *old,
			      const struct epaper_samples *samples, unsigned int axis, int shift)
{
	unsigned int length = axis ? new->height : new->width, mismatches = 0, i;
	int step = axis ? shift * 8 * (int)new->pitch : shift;

	for (i = 0; i < samples->count && mismatches <= MAX_MISMATCHES; i++) {
		unsigned int index = samples->points[i][1] * 8 * new->pitch + samples->points[i][0];
		unsigned int from = samples->points[i][axis] - shift;
		unsigned int to = samples->points[i][axis] + shift;

		/* A match needs new[i] == old[i - step] and new[i + step] == old[i]. */
		mismatches += (from < length &&
			       !epaper_pixels_equal(old, index - step, new, index)) ||
			      (to < length && !epaper_pixels_equal(new, index + step, old, index));
	}

	return mismatches <= MAX_MISMATCHES;
}

/* Returns true if @new is @old shifted along either axis by up to a third of its size. */
static bool epaper_is_scrolled(const struct epaper_frame *new, const struct epaper_frame *old)
{
	struct epaper_samples samples;
	unsigned int axis;
	int shift, max_shift;

	epaper_sample_changes(new, old, &samples);

	for (axis = 0; axis < 2; axis++) {
		max_shift = (axis ? new->height : new->width) / 3;
		for (shift = -max_shift; shift <= max_shift; shift++)
			if (epaper_is_shifted(new, old, &samples, axis, shift))
				return true;
	}

	return false;
}

/*
 * Returns true if @new replaces most of @old. The changed pixel count is insufficient, because
 * two unrelated monochrome images typically agree in half of their pixels.
 */
bool epaper_diff_is_new_image(const struct epaper_frame *new, const struct epaper_frame *old,
			      const struct epaper_diff *diff)
{
	unsigned int tiles = DIV_ROUND_UP(new->pitch, epaper_get_tile_width(new)) *
			     DIV_ROUND_UP(new->height, epaper_get_tile_height(new));
	unsigned int row, changed = 0;

	for (row = 0; row < EPAPER_GRID_SIZE; row++)
		changed += hweight32(diff->tiles.rows[row]);

	return changed > tiles / 2 && diff->pixels > new->width * new->height / SPARSE_DIVISOR &&
	       !epaper_is_scrolled(new, old);
}

/* Returns the bounding window of tile rows [@top, @bottom) and the tile mask @columns. */
static struct epaper_window epaper_tiles_to_window(const struct epaper_frame *frame,
						   unsigned int top, unsigned int bottom,
						   unsigned int columns)
{
	unsigned int width = epaper_get_tile_width(frame), height = epaper_get_tile_height(frame);

	return (struct epaper_window){
		.x1 = (fls(columns & -columns) - 1) * width,
		.y1 = top * height,
		.x2 = min(fls(columns) * width, frame->pitch),
		.y2 = min(bottom * height, frame->height),
	};
}

/* Splits @diff into @list at unchanged tile rows, and then at unchanged tile columns. */
void epaper_diff_split(const struct epaper_frame *new, const struct epaper_frame *old,
		       const struct epaper_diff *diff, struct epaper_window_list *list)
{
	unsigned int top, bottom, columns, remaining;
	struct epaper_window window;

	*list = (struct epaper_window_list){};

	for (top = 0; top < EPAPER_GRID_SIZE; top = bottom + 1) {
		columns = 0;
		for (bottom = top; bottom < EPAPER_GRID_SIZE && diff->tiles.rows[bottom]; bottom++)
			columns |= diff->tiles.rows[bottom];

		for (; columns; columns = remaining) {
			struct epaper_diff part = {};

			/* The carry clears the lowest run of bits. */
			remaining = columns & (columns + (columns & -columns));
			window = epaper_tiles_to_window(new, top, bottom, columns ^ remaining);
			window = epaper_window_intersect(window, diff->window);
			epaper_diff_window(new, old, window, &part);

			/* If the list is full, extend its last window. */
			if (list->count < EPAPER_MAX_WINDOWS)
				list->count++;
			epaper_window_extend(&list->windows[list->count - 1], part.window);
		}
	}
}

/* Extends @window, which may be empty, to contain @tiles of @frame. */
void epaper_window_add_tiles(struct epaper_window *window, const struct epaper_frame *frame,
			     const struct epaper_tiles *tiles)
{
	unsigned int row;

	for (row = 0; row < EPAPER_GRID_SIZE; row++)
		if (tiles->rows[row])
			epaper_window_extend(window, epaper_tiles_to_window(frame, row, row + 1,
									    tiles->rows[row]));
}
