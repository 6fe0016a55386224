// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Steps a running slideshow, with the HAT's keys or from another process.
 *
 * Each slideshow reads a FIFO that is named after its panel and its paths, with one signed
 * byte for each step. It holds a read lock on the FIFO, which distinguishes it from one that a
 * killed process has left. The directory's permissions restrict who can send a step.
 */

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>

#include <linux/input.h>

#include "control.h"
#include "playlist.h"

/*
 * 72-epaper.rules creates both for the group video. They are in /dev because that stays
 * writable for a systemd service with DynamicUser=.
 */
#define SHARED_DIRECTORY	"/dev/epaper/slideshows"
#define KEYS_PATH		"/dev/epaper/keys"

#define KEYS_DEVICE_PATTERN	"/sys/bus/platform/devices/*epaper-keys"

/* For virtual panels, and for systems without the udev rule. It ends in the user ID. */
#define PRIVATE_DIRECTORY	"/tmp/epaper-slideshows-%u"

#define FIFO_FLAGS		(O_RDWR | O_NONBLOCK | O_NOFOLLOW)
#define KEYS_RETRY_MS		1000

/* Formats the start of the paths of @device's FIFOs. Sets errno on failure. */
static bool format_fifo_prefix(const struct device *device, bool create, char prefix[PATH_SIZE])
{
	struct stat status;

	if (*device->card && !access(SHARED_DIRECTORY, F_OK)) {
		format_buffer(prefix, PATH_SIZE, SHARED_DIRECTORY);
		if (faccessat(AT_FDCWD, prefix, R_OK | X_OK, AT_EACCESS))
			return false;
	} else {
		format_buffer(prefix, PATH_SIZE, PRIVATE_DIRECTORY, geteuid());
		if (create)
			mkdir(prefix, 0700);
		if (lstat(prefix, &status))
			return false;
		errno = EPERM;
		if (!S_ISDIR(status.st_mode) || status.st_uid != geteuid() || status.st_mode & 077)
			return false;
	}
	append_format(prefix, PATH_SIZE, "/%016" PRIx64 "-", playlist_hash(0, device->name));
	return true;
}

static bool is_linked_fifo(int fd)
{
	struct stat status;

	return !fstat(fd, &status) && S_ISFIFO(status.st_mode) && status.st_nlink;
}

/* Sets errno on failure. */
static bool open_fifo(struct control *control)
{
	bool is_new = !mkfifo(control->fifo_path, 0600);

	if (!is_new && errno != EEXIST)
		return false;
	if (!private_open(&control->fifo, control->fifo_path, FIFO_FLAGS, 0))
		return false;
	errno = EEXIST;
	return is_linked_fifo(control->fifo.fd) && (!is_new || !fchmod(control->fifo.fd, 0660)) &&
	       !fcntl(control->fifo.fd, F_OFD_SETLK, &(struct flock){ .l_type = F_RDLCK });
}

static void close_fifo(struct control *control)
{
	if (is_linked_fifo(control->fifo.fd))
		unlink(control->fifo_path);
	private_close(&control->fifo);
}

/*
 * Creates the FIFO. Call it again for each picture, since udev may have created the shared
 * directory, or the FIFO may have been deleted. A failure is only a warning, reported once.
 */
void control_listen(struct control *control, const struct device *device, uint64_t paths_hash)
{
	char path[PATH_SIZE];

	if (format_fifo_prefix(device, true, path)) {
		append_format(path, PATH_SIZE, "%016" PRIx64, paths_hash);
		if (!strcmp(path, control->fifo_path) && is_linked_fifo(control->fifo.fd))
			return;
		close_fifo(control);
		format_buffer(control->fifo_path, PATH_SIZE, "%s", path);
		if (open_fifo(control))
			return;
	}
	if (!control->has_warned)
		log_warning("%s: %m; other programs cannot step this slideshow", path);
	control->has_warned = true;
	private_close(&control->fifo);
}

static bool reopen_keys(struct control *control)
{
	return control->keys.fd >= 0 ||
	       private_open(&control->keys, KEYS_PATH, O_RDONLY | O_NONBLOCK, 0);
}

/* During the boot, udev may create the node later. control_poll() then opens it. */
int control_open_keys(struct control *control)
{
	glob_t devices __cleanup(globfree) = { };

	if (!find_paths(KEYS_DEVICE_PATTERN, &devices))
		return set_no_memory_error();
	if (!devices.gl_pathc)
		return set_error(EPAPER_FAILED, "there are no buttons; %s",
				 "give epaper-setup the parameter keys, and reboot");
	control->uses_keys = true;
	if (!reopen_keys(control))
		log_warning(KEYS_PATH ": %m; the buttons will work once it can be opened");
	return 0;
}

void control_close(struct control *control)
{
	close_fifo(control);
	private_close(&control->keys);
}

/* Waits for input for at most @timeout_ms. Sets errno on failure. */
bool control_poll(struct control *control, int timeout_ms)
{
	/* "epaperctl release" removes the keys until the panel is reclaimed. */
	bool are_keys_missing = control->uses_keys && !reopen_keys(control);
	struct pollfd inputs[] = { { control->fifo.fd, POLLIN }, { control->keys.fd, POLLIN } };

	return poll(inputs, ARRAY_SIZE(inputs),
		    are_keys_missing ? MIN(timeout_ms, KEYS_RETRY_MS) : timeout_ms) >= 0;
}

static int read_key_steps(struct private_fd *keys)
{
	struct input_event event;
	ssize_t length;
	int sum = 0;

	while ((length = read(keys->fd, &event, sizeof(event))) > 0)
		if (event.type == EV_KEY && event.value == 1)
			sum += (event.code == KEY_F2) - (event.code == KEY_F1);
	if (!length || errno != EAGAIN)
		private_close(keys);
	return sum;
}

/* Returns the sum of the steps since the last call, without blocking. */
int control_read_steps(struct control *control)
{
	signed char steps[PIPE_BUF];
	ssize_t count = read(control->fifo.fd, steps, sizeof(steps));
	int sum = read_key_steps(&control->keys);

	while (count > 0)
		sum += steps[--count] < 0 ? -1 : 1;
	return sum;
}

static int write_step(const char *path, signed char step, bool *was_sent)
{
	scoped_fd fd = open_descriptor(path, FIFO_FLAGS, 0);
	struct flock lock = { .l_type = F_WRLCK };

	if (fd < 0)
		return errno == ENOENT ? 0 : set_errno_error(path);
	if (!is_linked_fifo(fd) || fcntl(fd, F_OFD_GETLK, &lock) || lock.l_type == F_UNLCK)
		return 0;
	*was_sent = true;
	return write_all(fd, &step, 1) ? 0 : set_errno_error(path);
}

/* Steps the running slideshow of @device that has @paths_hash or, if that is NULL, each one. */
int control_send_step(const struct device *device, const uint64_t *paths_hash, int step,
		      bool *was_sent)
{
	glob_t paths __cleanup(globfree) = { };
	char pattern[PATH_SIZE];
	int ret = 0;

	*was_sent = false;
	if (!format_fifo_prefix(device, false, pattern)) {
		if (errno != EACCES)
			return 0;
		return set_error(EPAPER_NO_PERMISSION,
				 "%s: only root and the group video may step a slideshow",
				 device->name);
	}
	if (paths_hash)
		return write_step(format_path("%s%016" PRIx64, pattern, *paths_hash), step,
				  was_sent);

	if (!find_paths(format_path("%s*", pattern), &paths))
		return set_no_memory_error();
	for (size_t i = 0; !ret && i < paths.gl_pathc; i++)
		ret = write_step(paths.gl_pathv[i], step, was_sent);
	return ret;
}
