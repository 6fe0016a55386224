/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_PLAYLIST_H
#define EPAPER_PLAYLIST_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct playlist_position {
	uint64_t seed;		/* of this round's shuffle */
	uint64_t rank;		/* the index in the playlist's paths or, if shuffled, a hash */
	int page;		/* zero-based */
	char path[PATH_MAX];	/* empty before the round's first file */
};

struct playlist {
	char **paths;		/* NULL-terminated */
	bool shuffle;
	bool turns_pages;
	struct playlist_position current;
};

/* Caches the next files in one direction for consecutive steps. A zeroed struct is empty. */
struct playlist_queue {
	struct queue_entry *entries;
	size_t count;
	size_t capacity;
	size_t next_index;
	bool is_complete;	/* the round ends after @entries */
	int page_count;		/* of the current file; 0 if it is not known */
};

uint64_t playlist_hash(uint64_t seed, const char *string);
int playlist_step(struct playlist *list, struct playlist_queue *queue, int direction,
		  size_t prefetch_count);
void playlist_clear_queue(struct playlist_queue *queue);
void playlist_load(struct playlist_position *position, const char *path);
int playlist_store(const struct playlist_position *position, const char *path);

#endif
