// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Recognises an image that needs no dithering, because each of its colours denotes an ink.
 * Other programs write either nominal colours or their own measurements of the inks.
 */

#include "ink_distance.h"
#include "predithered.h"

#define HASH_FACTOR	0x9e3779b1u
#define HASH_BITS	8

/* The squared limits of ink_metric_get_distance() for a measurement of an ink. */
#define MAX_COLOUR_DISTANCE	(0.45f * 0.45f)
#define MAX_GRAY_DISTANCE	(0.25f * 0.25f)
/* Exceeds any sum of acceptable distances, relative to their limits. */
#define MISMATCH		100.0f

/* A dithered image has an isolated dot in at least one of this many pixels. */
#define MAX_PIXELS_PER_DOT	100
/* Published measurements of an ink are within this sRGB distance of their mean. */
#define MEASUREMENT_TOLERANCE	48

/* The bitmap first holds keys: an enum ink for a nominal colour, else INK_COUNT + its index. */
struct colour_set {
	struct ink_table ink_table;
	unsigned int unused_inks;	/* those whose nominal colour does not occur */
	int count;
	uint32_t rgb[INK_COUNT];	/* the colours that are not nominal */
	uint8_t ink[INK_COUNT];		/* their inks, followed by the remaining unused ones */
};

/* Returns -1 if the colours outnumber the inks. */
static int add_colour(struct colour_set *set, uint32_t rgb)
{
	int key = INK_COUNT;

	if (is_ink(&set->ink_table, rgb)) {
		key = set->ink_table.ink[get_ink_slot(rgb)];
		set->unused_inks &= ~INK_BIT(key);
	} else {
		while (key < INK_COUNT + set->count && set->rgb[key - INK_COUNT] != rgb)
			key++;
		if (key == INK_COUNT + set->count)
			set->rgb[set->count++] = rgb;
	}
	return set->count <= __builtin_popcount(set->unused_inks) ? key : -1;
}

static bool write_keys(struct colour_set *set, const struct canvas *canvas, struct rectangle area)
{
	uint32_t cached_rgb[1 << HASH_BITS] = { ~0u };
	uint8_t cached_key[1 << HASH_BITS] = { };

	for (int y = area.top; y < area.bottom; y++) {
		const uint32_t *row = canvas->pixels + y * canvas->bitmap->size.width;
		uint8_t *keys = canvas->bitmap->pixels + y * canvas->bitmap->size.width;

		for (int x = area.left; x < area.right; x++) {
			unsigned int slot = row[x] * HASH_FACTOR >> (32 - HASH_BITS);

			if (cached_rgb[slot] != row[x]) {
				int key = add_colour(set, row[x]);

				if (key < 0)
					return false;
				cached_rgb[slot] = row[x];
				cached_key[slot] = key;
			}
			keys[x] = cached_key[slot];
		}
	}
	return true;
}

/*
 * Minimises the sum of the distances by exchanging pairs of inks. The nearest ink would not do,
 * since some measured blues are nearest to black. Returns false if a colour has no similar ink.
 */
static bool assign_inks(struct colour_set *set, unsigned int inks, const uint32_t *real_colours)
{
	float cost[INK_COUNT][INK_COUNT] = { };
	bool has_improved = true;
	struct ink_metric metric;
	int ink_count = 0;

	ink_metric_init(&metric, inks, real_colours);
	for (int ink = 0; ink < INK_COUNT; ink++) {
		float limit = INK_BIT(ink) & INKS_COLOUR ? MAX_COLOUR_DISTANCE : MAX_GRAY_DISTANCE;

		if (!(set->unused_inks & INK_BIT(ink)))
			continue;
		set->ink[ink_count++] = ink;
		for (int i = 0; i < set->count; i++) {
			cost[i][ink] = ink_metric_get_distance(&metric, get_appearance(set->rgb[i]),
							       ink);
			cost[i][ink] = cost[i][ink] <= limit ? cost[i][ink] / limit : MISMATCH;
		}
	}

	for (int pass = 0; has_improved && pass < INK_COUNT; pass++) {
		has_improved = false;
		for (int i = 0; i < set->count; i++) {
			for (int j = i + 1; j < ink_count; j++) {
				int a = set->ink[i], b = set->ink[j];

				if (cost[i][b] + cost[j][a] >= cost[i][a] + cost[j][b])
					continue;
				set->ink[i] = b;
				set->ink[j] = a;
				has_improved = true;
			}
		}
	}
	for (int i = 0; i < set->count; i++)
		if (cost[i][set->ink[i]] == MISMATCH)
			return false;
	return true;
}

static bool has_dither_dots(const struct bitmap *bitmap, struct rectangle area)
{
	int width = bitmap->size.width, dot_count = 0;

	for (int y = area.top + 1; y < area.bottom - 1; y++) {
		const uint8_t *row = bitmap->pixels + y * width;

		for (int x = area.left + 1; x < area.right - 1; x++)
			dot_count += (row[x] != row[x - 1]) & (row[x] != row[x + 1]) &
				     (row[x] != row[x - width]) & (row[x] != row[x + width]);
	}
	return dot_count > (area.right - area.left) * (area.bottom - area.top) / MAX_PIXELS_PER_DOT;
}

/* One such colour could be a coincidence, like a flat grey that equals the real white. */
static bool has_measured_colours(const struct colour_set *set, const uint32_t *real_colours)
{
	for (int i = 0; i < set->count; i++)
		if (real_colours[set->ink[i]] == ink_info[set->ink[i]].rgb ||
		    get_distance_squared(set->rgb[i], real_colours[set->ink[i]]) >
			    MEASUREMENT_TOLERANCE * MEASUREMENT_TOLERANCE)
			return false;
	return set->count > 1;
}

bool copy_predithered(const struct canvas *canvas, struct rectangle area,
		      const uint32_t real_colours[INK_COUNT])
{
	struct colour_set set = { .unused_inks = canvas->inks };
	struct bitmap *bitmap = canvas->bitmap;

	ink_table_init(&set.ink_table, canvas->inks);
	if (!write_keys(&set, canvas, area))
		return false;
	if (!set.count)
		return true;
	/* Flat graphics also have few colours, and those need dithering. */
	if (!real_colours || !assign_inks(&set, canvas->inks, real_colours) ||
	    !(has_measured_colours(&set, real_colours) || has_dither_dots(bitmap, area)))
		return false;

	for (int y = area.top; y < area.bottom; y++) {
		uint8_t *keys = bitmap->pixels + y * bitmap->size.width;

		for (int x = area.left; x < area.right; x++)
			keys[x] = keys[x] < INK_COUNT ? keys[x] : set.ink[keys[x] - INK_COUNT];
	}
	return true;
}
