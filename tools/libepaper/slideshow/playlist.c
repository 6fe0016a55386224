// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The order of a slideshow. There is no list of files. Each step scans the directories
 * for the neighbours of the current file, so added and removed files take effect, and
 * memory use does not depend on the number of files.
 *
 * A queue holds the files that a scan has found, so that consecutive steps cost one scan.
 */

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "atomic_file.h"
#include "playlist.h"
#include "render.h"
#include "util.h"

/* In a directory, files with other extensions are ignored. */
#define EXTENSIONS	"avif bmp gif heic heif jpe jpeg jpg pam pbm pdf pgm png pnm ppm svg " \
			"svgz tif tiff webp"

/* The first line of a state file: version, seed, rank and page. The other bytes are the path. */
#define STATE_FORMAT	"epaper-slideshow 2 %" PRIu64 " %" PRIu64 " %d"
#define STATE_FORMAT_1	"epaper-slideshow 1 %" PRIu64 " %" PRIu64
#define STATE_SIZE	(PATH_MAX + 128)
#define LOCK_TIMEOUT_MS	10000

/* Added to the seed for each round, so that a backward step can return to the previous one */
#define SEED_INCREMENT	0x9e3779b97f4a7c15

/* Directories of deleted files, snapshots and thumbnails whose names do not start with a dot */
static const char * const excluded_patterns[] = {
	/* Synology; Asustor has #Recycle */
	"*/@eaDir", "*/#recycle", "*/#snapshot", "*/@sharesnap",
	/* QNAP */
	"*/@Recycle", "*/@Recently-Snapshot", "*/@__thumb",
	"*/Network Recycle Bin", "*/Network Recycle Bin [0-9]",
	/* Buffalo, NetApp */
	"*/trashbox", "*/~snapshot",
	/* Windows */
	"*/$RECYCLE.BIN", "*/RECYCLER", "*/System Volume Information",
	/* macOS */
	"*/Network Trash Folder", "*/Temporary Items", "*/__MACOSX",
	"*.photoslibrary/resources", "*.photoslibrary/Thumbnails",
	/* Linux */
	"*/lost+found",
};

struct queue_entry {
	uint64_t rank;
	char *path;
};

struct search {
	const struct playlist *list;
	int direction;
	struct playlist_queue *queue;	/* receives the nearest files in @direction */
	size_t max_count;
	uint64_t index;			/* in the playlist's paths */
	char path[PATH_MAX];
	int status;
};

/* FNV-1a, followed by the SplitMix64 finalizer so that similar names get distant hashes. */
uint64_t playlist_hash(uint64_t seed, const char *string)
{
	uint64_t hash = 0xcbf29ce484222325 ^ seed;

	while (*string)
		hash = (hash ^ (uint8_t)*string++) * 0x100000001b3;
	hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9;
	hash = (hash ^ hash >> 27) * 0x94d049bb133111eb;
	return hash ^ hash >> 31;
}

/* Compares digits numerically, so that 9.jpg sorts before 10.jpg. */
static int compare_entries(const void *first, const void *second, void *direction)
{
	const struct queue_entry *a = first, *b = second;

	if (a->rank != b->rank)
		return a->rank < b->rank ? -*(int *)direction : *(int *)direction;
	return strverscmp(a->path, b->path) * *(int *)direction;
}

static int append_entry(struct playlist_queue *queue, struct queue_entry entry)
{
	if (queue->count == queue->capacity) {
		size_t capacity = 2 * queue->capacity + 1;
		void *entries = reallocarray(queue->entries, capacity, sizeof(*queue->entries));

		if (!entries)
			return set_no_memory_error();
		queue->entries = entries;
		queue->capacity = capacity;
	}
	entry.path = strdup(entry.path);
	if (!entry.path)
		return set_no_memory_error();
	queue->entries[queue->count++] = entry;
	return 0;
}

static void sort_and_truncate(struct search *search)
{
	struct playlist_queue *queue = search->queue;

	if (queue->count)
		qsort_r(queue->entries, queue->count, sizeof(*queue->entries), compare_entries,
			&search->direction);
	for (; queue->count > search->max_count; queue->is_complete = false)
		free(queue->entries[--queue->count].path);
}

static void add_candidate(struct search *search)
{
	const struct playlist_position *position = &search->list->current;
	struct queue_entry current = { position->rank, (char *)position->path };
	struct queue_entry entry = { search->index, search->path };
	struct playlist_queue *queue = search->queue;

	if (search->list->shuffle)
		entry.rank = playlist_hash(position->seed, entry.path);
	if (search->status ||
	    (*current.path && compare_entries(&entry, &current, &search->direction) <= 0))
		return;
	/* After a truncation, this entry is the most distant one that was kept. */
	if (!queue->is_complete &&
	    compare_entries(&entry, &queue->entries[search->max_count - 1], &search->direction) > 0)
		return;
	search->status = append_entry(queue, entry);
	if (queue->count / 2 >= search->max_count)
		sort_and_truncate(search);
}

static bool has_image_extension(const char *name)
{
	const char *dot = strrchr(name, '.');
	char extension[8] = "";

	for (size_t i = 0; dot && dot[i + 1] && i < sizeof(extension) - 1; i++)
		extension[i] = dot[i + 1] | 0x20;
	return contains_token(EXTENSIONS, extension);
}

static bool is_excluded_directory(const char *path)
{
	for (size_t i = 0; i < ARRAY_SIZE(excluded_patterns); i++)
		if (!fnmatch(excluded_patterns[i], path, FNM_CASEFOLD))
			return true;
	return false;
}

/* Follows a link to a file, but not a link to a directory, which could form a cycle. */
static unsigned char get_entry_type(const struct dirent *entry, const char *path)
{
	struct stat status;

	if (entry->d_type != DT_UNKNOWN && entry->d_type != DT_LNK)
		return entry->d_type;
	if (!lstat(path, &status) && S_ISDIR(status.st_mode))
		return DT_DIR;
	return !stat(path, &status) && S_ISREG(status.st_mode) ? DT_REG : DT_UNKNOWN;
}

/* Scans @search->path recursively. Reports an unreadable directory once per round. */
static void scan_path(struct search *search)
{
	char *path = search->path;
	size_t length = strlen(path);
	DIR *directory = open_directory(path);
	const struct dirent *entry;

	if (!directory && errno == ENOTDIR)
		add_candidate(search);
	else if (!directory && errno == ENOMEM)
		search->status = set_no_memory_error();
	else if (!directory && !*search->list->current.path)
		log_warning("%s: %m; skipped", path);

	while (directory && (entry = readdir(directory))) {
		unsigned char type;

		if (*entry->d_name == '.' || length + strlen(entry->d_name) + 2 > PATH_MAX)
			continue;
		stpcpy(stpcpy(path + length, "/"), entry->d_name);
		type = get_entry_type(entry, path);
		if (type == DT_DIR && !is_excluded_directory(path))
			scan_path(search);
		else if (type == DT_REG && has_image_extension(entry->d_name))
			add_candidate(search);
	}
	if (directory)
		closedir(directory);
}

static int fill_queue(const struct playlist *list, struct playlist_queue *queue, int direction,
		      size_t max_count)
{
	struct search search = { list, direction, queue, max_count };

	playlist_clear_queue(queue);
	queue->is_complete = true;
	for (; list->paths[search.index]; search.index++) {
		snprintf(search.path, PATH_MAX, "%s", list->paths[search.index]);
		scan_path(&search);
	}
	sort_and_truncate(&search);
	if (search.status)
		playlist_clear_queue(queue);
	return search.status;
}

/* A file that cannot be read has one page, so that showing it reports the error. */
static int count_pages(const struct playlist *list, const char *path, int *count)
{
	struct stat status;
	int page_count = 1;

	/* Opening a FIFO would consume its data. */
	if (list->turns_pages && !stat(path, &status) && S_ISREG(status.st_mode) &&
	    count_pdf_pages(path, &page_count) == EPAPER_INTERRUPTED)
		return EPAPER_INTERRUPTED;
	clear_errors();
	*count = page_count;
	return 0;
}

/* Moves to the first page of the next file, or to the last page of the previous one. */
static int step_to_file(struct playlist *list, struct playlist_queue *queue, int direction,
			size_t prefetch_count)
{
	struct playlist_position *current = &list->current;
	const struct queue_entry *entry;
	int page_count = 0, ret = 0;

	if (queue->next_index == queue->count && !queue->is_complete)
		ret = fill_queue(list, queue, direction, prefetch_count);
	if (ret)
		return ret;
	if (queue->next_index == queue->count) {
		playlist_clear_queue(queue);
		*current = (struct playlist_position){
			current->seed + (direction > 0 ? SEED_INCREMENT : 0)
		};
		return 0;
	}

	entry = &queue->entries[queue->next_index];
	if (direction < 0)
		ret = count_pages(list, entry->path, &page_count);
	if (ret)
		return ret;
	queue->next_index++;
	queue->page_count = page_count;
	current->rank = entry->rank;
	current->page = MAX(page_count - 1, 0);
	snprintf(current->path, PATH_MAX, "%s", entry->path);
	return 0;
}

/*
 * Moves @list->current by one page or file in @direction, which is 1 or -1. Its path is empty
 * between two rounds. A scan stores @prefetch_count files in @queue, which the caller must clear
 * before it changes the direction. A failure leaves the position unchanged.
 */
int playlist_step(struct playlist *list, struct playlist_queue *queue, int direction,
		  size_t prefetch_count)
{
	struct playlist_position *current = &list->current;
	uint64_t seed = current->seed;
	int page, ret = 0;

	if (*current->path && !queue->page_count && current->page + direction >= 0)
		ret = count_pages(list, current->path, &queue->page_count);
	if (ret)
		return ret;
	/* The file may have been replaced by a shorter one. */
	page = MIN(current->page, queue->page_count) + direction;
	if (page >= 0 && page < queue->page_count) {
		current->page = page;
		return 0;
	}

	if (!*current->path && direction < 0)
		current->seed -= SEED_INCREMENT;
	ret = step_to_file(list, queue, direction, prefetch_count);
	if (ret)
		current->seed = seed;
	return ret;
}

void playlist_clear_queue(struct playlist_queue *queue)
{
	for (size_t i = 0; i < queue->count; i++)
		free(queue->entries[i].path);
	free(queue->entries);
	*queue = (struct playlist_queue){ };
}

/* Starts a new round if the state file is missing or malformed. */
void playlist_load(struct playlist_position *position, const char *path)
{
	scoped_fd fd = open_descriptor(path, O_RDONLY, 0);
	char state[STATE_SIZE] = "";
	struct timespec now;

	if (fd >= 0 && read(fd, state, sizeof(state) - 1) > 0 && strchr(state, '\n') &&
	    (sscanf(state, STATE_FORMAT, &position->seed, &position->rank, &position->page) == 3 ||
	     sscanf(state, STATE_FORMAT_1, &position->seed, &position->rank) == 2) &&
	    position->page >= 0 && position->page < INT_MAX) {
		snprintf(position->path, PATH_MAX, "%s", strchr(state, '\n') + 1);
		return;
	}
	clock_gettime(CLOCK_REALTIME, &now);
	*position = (struct playlist_position){ playlist_hash(now.tv_nsec, "") };
}

int playlist_store(const struct playlist_position *position, const char *path)
{
	char state[STATE_SIZE];

	format_buffer(state, sizeof(state), STATE_FORMAT "\n%s", position->seed, position->rank,
		      position->page, position->path);
	return atomic_file_replace(path, state, strlen(state), 0600, false, LOCK_TIMEOUT_MS);
}
