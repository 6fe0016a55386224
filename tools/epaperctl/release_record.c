// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The record of a released panel. It is written before any driver is changed and
 * removed after the reclaim, so a later process can complete either operation.
 * It is in /run because a reboot ends the release.
 */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "release.h"

#define RECORD_VERSION	"1"
#define MAX_RECORD_SIZE	4096

static const char *get_path(const struct release *release, const char *extension)
{
	return format_string(RUN_DIRECTORY "/%s.%s", release->device, extension);
}

static void read_record(struct release *release)
{
	char record[MAX_RECORD_SIZE];

	release->record = NULL;
	if (read_text_file(get_path(release, "lent"), record, sizeof(record)))
		release->record = format_string("%s\n", record);
}

/* The result's record is NULL unless @device is released. */
struct release *release_new(const char *device)
{
	struct release *release = allocate_array(1, sizeof(*release));

	release->device = copy_string(device);
	release->sysfs_path = format_string("/sys/bus/spi/devices/%s", device);
	release->of_node = format_string("%s/of_node", release->sysfs_path);
	release->spidev = format_string("/dev/spidev%s", device + strlen("spi"));
	read_record(release);
	return release;
}

static bool matches_selector(const struct release *release, const char *selector)
{
	struct epaper *model;
	bool same;

	if (!selector || !strcasecmp(selector, release->device) ||
	    !strcasecmp(selector, release_get_value(release, "panel")) ||
	    contains_token(release_get_value(release, "cards"), basename(selector)))
		return true;
	if (epaper_open_model(&model, selector))
		return false;
	same = !strcmp(epaper_info(model)->name, release_get_value(release, "panel"));
	epaper_close(model);
	return same;
}

/* Returns the list of released panels that match @selector, or of all if it is NULL. */
struct release *release_find_all(const char *selector)
{
	struct release *list = NULL;
	glob_t paths;

	if (glob(RUN_DIRECTORY "/spi*.lent", 0, NULL, &paths))
		return NULL;
	for (size_t i = paths.gl_pathc; i--;) {
		char *device = basename(paths.gl_pathv[i]);
		struct release *release;

		*strrchr(device, '.') = '\0';
		release = release_new(device);
		if (release->record && matches_selector(release, selector)) {
			release->next = list;
			list = release;
		}
	}
	globfree(&paths);
	return list;
}

/* Excludes other releases and reclaims of the panel until exit, and reloads the record. */
int release_lock(struct release *release)
{
	int fd;

	if (mkdir(RUN_DIRECTORY, 0755) ? errno != EEXIST : chmod(RUN_DIRECTORY, 0755))
		return report_errno(RUN_DIRECTORY);
	fd = open(get_path(release, "lock"), O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0)
		return report_errno(RUN_DIRECTORY);
	if (flock(fd, LOCK_EX | LOCK_NB))
		return report_error(EPAPER_HELD,
				    "%s: 'epaperctl release' is still running; it reclaims the panel when its command exits",
				    release->device);

	read_record(release);
	if (release->record && strcmp(release_get_value(release, "version"), RECORD_VERSION))
		return report_error(EPAPER_FAILED,
				    "%s: another version of epaperctl released this panel; reboot to reclaim it",
				    release->device);
	return 0;
}

void release_add_value(struct release *release, const char *name, const char *value)
{
	if (!release->record)
		release->record = "version=" RECORD_VERSION "\n";
	release->record = format_string("%s%s=%s\n", release->record, name, value);
}

/* Returns a copy of the value, or "" if the record lacks @name. */
char *release_get_value(const struct release *release, const char *name)
{
	const char *line = strstr(format_string("\n%s", release->record),
				  format_string("\n%s=", name));
	const char *value = line ? strchr(line, '=') + 1 : "";

	return format_string("%.*s", (int)strcspn(value, "\n"), value);
}

/* Also deletes the frame saved before the last reboot, which the release makes stale. */
int release_write_record(const struct release *release)
{
	const char *temporary_path = get_path(release, "new");
	FILE *file = fopen(temporary_path, "we");
	bool written;

	if (!file)
		return report_errno(temporary_path);
	written = !fchmod(fileno(file), 0644) && fputs(release->record, file) >= 0;
	if (fclose(file) || !written || rename(temporary_path, get_path(release, "lent")))
		return report_errno(temporary_path);
	if (unlink(get_path(release, "png")) && errno != ENOENT)
		return report_errno(RUN_DIRECTORY);
	return 0;
}

int release_remove_record(const struct release *release)
{
	return unlink(get_path(release, "lent")) ? report_errno(get_path(release, "lent")) : 0;
}

/* Returns 0 or an errno value. */
static int copy_file(const char *source_path, const char *target_path, int target_flags)
{
	__autoclose int source = open(source_path, O_RDONLY | O_CLOEXEC);
	__autoclose int target = -1;
	char buffer[4096];	/* sysfs accepts at most one page in a write */
	ssize_t length;

	if (source < 0)
		return errno;
	target = open(target_path, O_WRONLY | O_CLOEXEC | target_flags, 0600);
	if (target < 0)
		return errno;

	while ((length = read(source, buffer, sizeof(buffer))) > 0) {
		errno = ENOSPC;
		if (write(target, buffer, length) != length)
			break;
	}
	return length ? errno : 0;
}

/* Saves the driver's target frame for later regions. If it has none, the copy is empty. */
int release_save_frame(const struct release *release)
{
	const char *attribute = format_string("%s/epaper/next_picture", release->sysfs_path);
	const char *copy = get_path(release, "frame");

	errno = copy_file(attribute, copy, O_CREAT | O_TRUNC);
	return errno && errno != ENODATA ? report_errno(copy) : 0;
}

/* Succeeds without effect if there is no copy, or if a client has committed a frame already. */
int release_restore_frame(const struct release *release)
{
	const char *attribute = format_string("%s/epaper/next_picture", release->sysfs_path);
	const char *copy = get_path(release, "frame");
	int error = copy_file(copy, attribute, 0);

	unlink(copy);
	errno = error;
	return error && error != ENOENT && error != EEXIST ? report_errno(attribute) : 0;
}
