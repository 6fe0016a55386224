// SPDX-License-Identifier: GPL-2.0-only
/*
 * Ghosting counters, and detection of bursts and groups, for the policy. An incremental refresh
 * leaves a residual image, so these are counted per tile. This file also builds on the host.
 */

#include <linux/kernel.h>

#include "epaper_ghosting.h"

#define MAX_COUNT	255

/* Changes within one refresh count as one, because a client may draw a frame in several commits. */
void epaper_burst_record_change(struct epaper_burst *burst, u64 now)
{
	bool within_gap = burst->open && now - burst->changed_at <= EPAPER_BURST_GAP_MS;

	burst->continued = within_gap && (!burst->pending || burst->continued);
	burst->changed_at = now;
	burst->open = true;
	burst->pending = true;
}

/* Returns true if the change continues @group; otherwise it starts a new one. */
bool epaper_group_add_change(struct epaper_group *group, const struct epaper_tiles *changed,
			     u64 changed_at)
{
	bool continued = changed_at < group->end;
	unsigned int row;

	for (row = 0; row < EPAPER_GRID_SIZE; row++) {
		if (group->tiles.rows[row] & changed->rows[row])
			continued = false;
		group->tiles.rows[row] |= changed->rows[row];
	}

	if (!continued)
		group->tiles = *changed;

	return continued;
}

static bool epaper_tiles_contain(const struct epaper_tiles *tiles, unsigned int row,
				 unsigned int column)
{
	return !tiles || tiles->rows[row] & BIT(column);
}

/* Counts an incremental refresh of the tiles in @driven, or of all tiles if it is NULL. */
void epaper_ghosting_add_refresh(struct epaper_ghosting *ghosting,
				 const struct epaper_tiles *driven, bool in_burst, bool in_group)
{
	/*
	 * The first refresh after a full one never continues a burst: unrelated changes may have
	 * accumulated during the slow full refresh and only appear to be a burst.
	 */
	bool continues_burst = in_burst && ghosting->total;
	bool isolated = !continues_burst && !in_group;
	unsigned int row, column;

	if (isolated)
		ghosting->isolated++;
	else if (continues_burst && ghosting->last_was_isolated)
		ghosting->isolated--;
	ghosting->last_was_isolated = isolated;
	ghosting->has_burst |= continues_burst;
	ghosting->total++;

	for (row = 0; row < EPAPER_GRID_SIZE; row++)
		for (column = 0; column < EPAPER_GRID_SIZE; column++)
			if (ghosting->tiles[row][column] < MAX_COUNT)
				ghosting->tiles[row][column] += epaper_tiles_contain(driven, row,
										     column);
}

/* Returns the tiles that have had an incremental refresh since the last full one. */
struct epaper_tiles epaper_ghosting_get_tiles(const struct epaper_ghosting *ghosting)
{
	struct epaper_tiles tiles = {};
	unsigned int row, column;

	for (row = 0; row < EPAPER_GRID_SIZE; row++)
		for (column = 0; column < EPAPER_GRID_SIZE; column++)
			if (ghosting->tiles[row][column])
				tiles.rows[row] |= BIT(column);

	return tiles;
}

/* Returns the highest count of the tiles in @filter, or of all tiles if it is NULL. */
unsigned int epaper_ghosting_get_max(const struct epaper_ghosting *ghosting,
				     const struct epaper_tiles *filter)
{
	unsigned int row, column;
	u8 max_count = 0;

	for (row = 0; row < EPAPER_GRID_SIZE; row++)
		for (column = 0; column < EPAPER_GRID_SIZE; column++)
			if (epaper_tiles_contain(filter, row, column))
				max_count = max(max_count, ghosting->tiles[row][column]);

	return max_count;
}
