/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_GHOSTING_H
#define EPAPER_GHOSTING_H

#include "../frame/epaper_diff.h"

/* A burst is a series of changes by one client, such as typing, with gaps up to this length. */
#define EPAPER_BURST_GAP_MS	2500

/*
 * A group is a series of changes to different tiles by any clients, such as those of a dashboard.
 * Each is at most this long after the end of the previous refresh.
 */
#define EPAPER_GROUP_GAP_MS	5000

/**
 * struct epaper_burst - timing of the changes to the target frame
 * @changed_at: time of the last change
 * @open: the client that made it is still active
 * @by_console: that client is the text console
 * @pending: no refresh has started since that change
 * @continued: the pending changes are in the same burst as those of the previous refresh
 */
struct epaper_burst {
	u64 changed_at;
	bool open;
	bool by_console;
	bool pending;
	bool continued;
};

/**
 * struct epaper_group - the group of the last refresh
 * @tiles: tiles that its changes have altered
 * @end: time after which a change starts a new group
 */
struct epaper_group {
	struct epaper_tiles tiles;
	u64 end;
};

/**
 * struct epaper_ghosting - counts of incremental (fast, partial or text) refreshes
 * @total: count since the last full refresh
 * @isolated: those of @total that continued neither a burst nor a group
 * @last_was_isolated: the last refresh is counted in @isolated, until a burst continues it
 * @has_burst: one of @total continued a burst
 * @tiles: count per tile, indexed by row and column
 */
struct epaper_ghosting {
	unsigned int total;
	unsigned int isolated;
	bool last_was_isolated;
	bool has_burst;
	u8 tiles[EPAPER_GRID_SIZE][EPAPER_GRID_SIZE];
};

void epaper_burst_record_change(struct epaper_burst *burst, u64 now);
bool epaper_group_add_change(struct epaper_group *group, const struct epaper_tiles *changed,
			     u64 changed_at);
void epaper_ghosting_add_refresh(struct epaper_ghosting *ghosting,
				 const struct epaper_tiles *driven, bool in_burst, bool in_group);
struct epaper_tiles epaper_ghosting_get_tiles(const struct epaper_ghosting *ghosting);
unsigned int epaper_ghosting_get_max(const struct epaper_ghosting *ghosting,
				     const struct epaper_tiles *filter);

#endif
