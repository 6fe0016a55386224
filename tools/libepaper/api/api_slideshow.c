// SPDX-License-Identifier: LGPL-2.1-or-later
/* The slideshow state machine: shows the files of a playlist at a fixed interval. */

#include <errno.h>
#include <inttypes.h>
#include <malloc.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>

#include "api.h"
#include "control.h"
#include "discovery.h"
#include "playlist.h"

#define SINGLE_STEP	(EPAPER_NEXT | EPAPER_PREVIOUS)
#define ALL_FLAGS	(EPAPER_SHUFFLE | EPAPER_ONCE | EPAPER_BUTTONS | SINGLE_STEP)
/* The kernel buffers only 16 key presses, so they are read this often during a refresh. */
#define READ_STEPS_MS	1000
/* The range of the delay before directories without an image are scanned again */
#define RESCAN_MIN_MS	1000LL
#define RESCAN_MAX_MS	60000LL
/* The range of the exponential backoff after a panel error */
#define RETRY_MIN_MS	1000
#define RETRY_MAX_MS	60000

struct epaper_slideshow {
	struct epaper *panel;
	struct job style;
	unsigned int every_seconds;
	unsigned int flags;
	struct playlist list;
	struct playlist_queue queue;	/* filled only until the next picture is shown */
	bool is_skipping;		/* the last file was broken */
	char state_path[PATH_SIZE];	/* empty if the position cannot be stored */
	uint64_t paths_hash;
	struct control control;
	int requested_steps;		/* the sum from @control that is not applied yet */
	int direction;			/* of the latest move through @list: 1 or -1 */
	unsigned int remaining_steps;	/* of that move */

	/* The state from which epaper_slideshow_run() resumes after EPAPER_INTERRUPTED */
	enum {
		STATE_START, STATE_SLEEP, STATE_MOVE, STATE_SHOW, STATE_WAIT, STATE_RETRY,
		STATE_DONE
	} state;
	long long deadline_ms;
	bool saw_round_start;
	bool round_has_images;
	bool has_shown;
	bool has_warned_empty;

	/* The retry state for an image that the panel failed to show */
	struct playlist_position previous;	/* stored until the retry succeeds */
	int retry_delay_ms;		/* 0 if there was no failure */
	long long retry_deadline_ms;
	uint64_t error_hash;		/* of the message that was last logged */
};

/* Stores the directory for state files in @path, and creates it with its parents if needed. */
static void create_state_directory(char path[PATH_SIZE])
{
	const char *service_directories = secure_getenv("STATE_DIRECTORY");
	const char *xdg = secure_getenv("XDG_STATE_HOME"), *home = secure_getenv("HOME");

	if (service_directories && *service_directories) {
		format_buffer(path, PATH_SIZE, "%.*s", (int)strcspn(service_directories, ":"),
			      service_directories);
		return;
	}
	if (xdg && *xdg)
		format_buffer(path, PATH_SIZE, "%s/epaper", xdg);
	else
		format_buffer(path, PATH_SIZE, "%s/.local/state/epaper", home ? home : "");
	for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		mkdir(path, 0700);
	}
	mkdir(path, 0700);
}

/* Keeps the interval constant. The driver would allow a burst and then delay later frames. */
static void apply_rate_limit(struct epaper_slideshow *show)
{
	char value[VALUE_SIZE];
	unsigned int min_seconds;

	device_get_attribute(&show->panel->device, "refresh_interval", value);
	min_seconds = atoi(value);
	if (show->every_seconds >= min_seconds || show->flags & SINGLE_STEP)
		return;
	show->every_seconds = min_seconds;
	log_warning("%s: limited to one picture every %u s by refresh_interval",
		    show->panel->device.name, min_seconds);
}

/* Each combination of panel, order and paths has a separate state file. */
static int load_playlist(struct epaper_slideshow *show, const char * const *paths)
{
	uint64_t key = playlist_hash(show->list.shuffle, show->panel->device.name);
	size_t count = 0;

	while (paths && paths[count])
		count++;
	if (!count && show->flags & SINGLE_STEP)
		return 0;
	if (!count)
		return set_error(EPAPER_BAD_ARGUMENT, "paths must not be empty");
	show->list.paths = calloc(count + 1, sizeof(*show->list.paths));
	if (!show->list.paths)
		return set_no_memory_error();

	for (size_t i = 0; i < count; i++) {
		show->list.paths[i] = realpath(paths[i], NULL);
		if (!show->list.paths[i])
			return set_error(errno == ENOMEM ? EPAPER_FAILED : EPAPER_BAD_PICTURE,
					 "%s: %m", paths[i]);
		key = playlist_hash(key, show->list.paths[i]);
		show->paths_hash = playlist_hash(show->paths_hash, show->list.paths[i]);
	}
	create_state_directory(show->state_path);
	append_format(show->state_path, PATH_SIZE, "/slideshow-%016" PRIx64, key);
	playlist_load(&show->list.current, show->state_path);
	show->saw_round_start = !*show->list.current.path;
	apply_rate_limit(show);
	return 0;
}

int epaper_slideshow_new(struct epaper_slideshow **result, struct epaper *panel,
			 const char * const *paths, const struct epaper_picture *style,
			 unsigned int every_seconds, unsigned int flags)
{
	struct epaper_slideshow *show;
	int ret;

	*result = NULL;
	if (flags & ~ALL_FLAGS)
		return API_CALL(set_error(EPAPER_BAD_ARGUMENT, "flags has the invalid value %u",
					  flags));
	if (flags & SINGLE_STEP && __builtin_popcount(flags & (SINGLE_STEP | EPAPER_BUTTONS)) > 1)
		return API_CALL(set_error(EPAPER_BAD_ARGUMENT,
					  "next, previous and buttons exclude each other"));
	show = calloc(1, sizeof(*show));
	if (!show)
		return API_CALL(set_no_memory_error());

	show->panel = panel;
	show->style = style ? style->job : (struct job){ };
	show->every_seconds = every_seconds;
	show->flags = flags;
	show->list.shuffle = flags & EPAPER_SHUFFLE;
	show->list.turns_pages = !show->style.has_page;
	show->control = CONTROL_CLOSED;
	ret = PANEL_CALL(panel, load_playlist(show, paths));
	if (ret)
		epaper_slideshow_free(show);
	else
		*result = show;
	return ret;
}

void epaper_slideshow_free(struct epaper_slideshow *show)
{
	if (!show)
		return;
	for (size_t i = 0; show->list.paths && show->list.paths[i]; i++)
		free(show->list.paths[i]);
	free(show->list.paths);
	playlist_clear_queue(&show->queue);
	control_close(&show->control);
	free(show);
}

/* A failure to store @position is only a warning, and is reported once. */
static void store_position(struct epaper_slideshow *show, const struct playlist_position *position)
{
	if (!*show->state_path || !playlist_store(position, show->state_path))
		return;
	log_warning("%s cannot be written, so the slideshow will not resume after a restart",
		    show->state_path);
	*show->state_path = '\0';
}

/* With SINGLE_STEP, a running slideshow takes the step instead of this one. */
static int start_slideshow(struct epaper_slideshow *show)
{
	const struct device *device = &show->panel->device;
	bool was_sent = false;
	int ret = 0;

	show->requested_steps = show->flags & EPAPER_PREVIOUS ? -1 : 1;
	if (show->flags & SINGLE_STEP)
		ret = control_send_step(device, show->list.paths ? &show->paths_hash : NULL,
					show->requested_steps, &was_sent);
	else if (show->flags & EPAPER_BUTTONS)
		ret = control_open_keys(&show->control);
	if (ret)
		return ret;
	if (!was_sent && !show->list.paths)
		return set_error(EPAPER_FAILED, "%s: no slideshow is running, and no path is given",
				 device->name);
	show->state = was_sent ? STATE_DONE : STATE_SLEEP;
	return 0;
}

static int end_round(struct epaper_slideshow *show)
{
	bool was_empty = show->saw_round_start && !show->round_has_images;

	show->saw_round_start = true;
	show->round_has_images = false;

	if (show->flags & EPAPER_ONCE && show->has_shown && show->direction < 0) {
		/* There is no previous round, so return to the first picture. */
		show->direction = 1;
		show->remaining_steps = 1;
	} else if (show->flags & EPAPER_ONCE && show->has_shown) {
		store_position(show, &show->list.current);
		show->state = STATE_DONE;
	} else if (was_empty && show->flags & (EPAPER_ONCE | SINGLE_STEP)) {
		return set_error(EPAPER_BAD_PICTURE, "%s: there is no picture that can be shown",
				 *show->list.paths);
	} else if (was_empty) {
		if (!show->has_warned_empty)
			log_warning("%s: there is no picture that can be shown; waiting for one",
				    *show->list.paths);
		show->has_warned_empty = true;
		show->state = STATE_SLEEP;
		show->deadline_ms = get_monotonic_ms() +
			MIN(MAX(show->every_seconds * 1000LL, RESCAN_MIN_MS), RESCAN_MAX_MS);
	}
	return 0;
}

/* Returns true if EPAPER_ONCE is set and the round has no further picture. */
static bool is_last_picture(const struct epaper_slideshow *show)
{
	struct playlist_queue queue __cleanup(playlist_clear_queue) = { };
	struct playlist lookahead = show->list;

	return show->flags & EPAPER_ONCE && !playlist_step(&lookahead, &queue, 1, 1) &&
	       !*lookahead.current.path;
}

/* Returns EPAPER_INTERRUPTED if the listener requests cancellation. */
static int notify_or_cancel(const struct epaper_slideshow *show, enum epaper_message kind,
			    const char *message)
{
	if (notify_listener(kind, message))
		return set_error(EPAPER_INTERRUPTED, "%s: %s", show->panel->device.name,
				 strerror(EINTR));
	return 0;
}

static bool has_requested_steps(struct epaper_slideshow *show)
{
	show->requested_steps += control_read_steps(&show->control);
	return show->requested_steps;
}

/*
 * In STATE_SLEEP, a requested step ends the wait. The listener is called first, in case a signal
 * has arrived since its last call.
 */
static int sleep_until(struct epaper_slideshow *show, long long deadline_ms, const char *message)
{
	long long remaining_ms;
	int ret = 0;

	while (!ret && !(has_requested_steps(show) && show->state == STATE_SLEEP) &&
	       (remaining_ms = deadline_ms - get_monotonic_ms()) > 0) {
		ret = notify_or_cancel(show, EPAPER_MESSAGE_PROGRESS, message);
		if (!ret && !control_poll(&show->control, MIN(remaining_ms, INT_MAX)))
			ret = set_error(EPAPER_INTERRUPTED, "%s: %m", show->panel->device.name);
	}
	return ret;
}

static const char *format_progress(const struct epaper_slideshow *show, char text[MESSAGES_SIZE])
{
	const struct playlist_position *current = &show->list.current;

	if (!*current->path)
		return "Waiting for a picture";
	format_buffer(text, MESSAGES_SIZE, "Showing %s", basename(current->path));
	if (current->page)
		append_format(text, MESSAGES_SIZE, ", page %d", current->page + 1);
	return text;
}

static int wait_for_move(struct epaper_slideshow *show)
{
	char message[MESSAGES_SIZE];
	int ret;

	/* Read the FIFO first, because control_listen() may replace it. */
	has_requested_steps(show);
	if (!(show->flags & SINGLE_STEP))
		control_listen(&show->control, &show->panel->device, show->paths_hash);
	/* Return the previous image's heap memory to the kernel before sleeping. */
	malloc_trim(0);
	ret = sleep_until(show, show->deadline_ms, format_progress(show, message));
	if (ret)
		return ret;

	show->previous = show->list.current;
	show->direction = show->requested_steps < 0 ? -1 : 1;
	show->remaining_steps = MAX(abs(show->requested_steps), 1);
	show->requested_steps = 0;
	show->state = STATE_MOVE;
	return 0;
}

/* While it skips broken files, one scan queues the rest of the round. */
static int move_position(struct epaper_slideshow *show)
{
	int ret = playlist_step(&show->list, &show->queue, show->direction,
				show->is_skipping ? SIZE_MAX : show->remaining_steps);

	if (ret)
		return ret;
	show->is_skipping = false;
	if (!*show->list.current.path)
		return end_round(show);
	if (--show->remaining_steps) {
		show->round_has_images = true;
		return 0;
	}
	show->retry_delay_ms = 0;
	show->error_hash = 0;
	show->state = STATE_SHOW;
	return 0;
}

static int show_current_file(struct epaper_slideshow *show)
{
	struct job job = show->style;
	int ret;

	job.content = CONTENT_IMAGE;
	job.source = (struct source){ SOURCE_PATH, show->list.current.path };
	job.image = NULL;
	if (show->list.turns_pages)
		job.render.page = show->list.current.page;
	/* Store it before decoding, so that a restart skips an image that causes a crash. */
	if (!show->retry_delay_ms)
		store_position(show, &show->list.current);
	clear_errors();
	show->deadline_ms = get_monotonic_ms() + show->every_seconds * 1000LL;
	ret = api_show_job(show->panel, job, EPAPER_FOREVER);
	if (ret != EPAPER_BAD_PICTURE)
		playlist_clear_queue(&show->queue);
	if (ret)
		return ret;

	show->state = STATE_WAIT;
	show->round_has_images = true;
	show->has_shown = true;
	show->has_warned_empty = false;
	return 0;
}

/* Steps add up during a refresh, but replace a frame that is waiting for the rate limit. */
static int wait_for_refresh(struct epaper_slideshow *show)
{
	const struct device *device = &show->panel->device;
	struct timed_wait wait = timed_wait_start(READ_STEPS_MS);
	int ret;

	while ((ret = device_wait(device, &wait)) == EPAPER_TIMEOUT) {
		clear_errors();
		if (has_requested_steps(show) && state_get(device).phase == EPAPER_RESTING)
			return 0;
		wait.timeout_ms += READ_STEPS_MS;
	}
	return ret;
}

static int wait_for_panel(struct epaper_slideshow *show)
{
	int ret = wait_for_refresh(show);
	char message[MESSAGES_SIZE];

	if (ret)
		return ret;
	if (show->retry_delay_ms)
		store_position(show, &show->list.current);
	show->state = show->flags & SINGLE_STEP ? STATE_DONE : STATE_SLEEP;
	if (is_last_picture(show))
		show->deadline_ms = 0;
	return notify_or_cancel(show, EPAPER_MESSAGE_PROGRESS, format_progress(show, message));
}

static void schedule_retry(struct epaper_slideshow *show)
{
	show->retry_delay_ms = MIN(MAX(2 * show->retry_delay_ms, RETRY_MIN_MS), RETRY_MAX_MS);
	show->retry_deadline_ms = get_monotonic_ms() + show->retry_delay_ms;
}

/*
 * The driver retries a failed refresh by itself, and a new frame overrides its
 * backoff. So a failing panel gets frames no more often than a working one.
 */
static int wait_for_retry(struct epaper_slideshow *show)
{
	int ret = sleep_until(show, show->retry_deadline_ms, "Waiting to retry");

	if (ret)
		return ret;
	if (get_monotonic_ms() < show->deadline_ms &&
	    state_get(&show->panel->device).phase == EPAPER_FAILING)
		schedule_retry(show);
	else
		show->state = STATE_SHOW;
	return 0;
}

/* Returns true if the SPI device is now bound as another model, so @panel cannot reconnect. */
static bool is_panel_replaced(const struct epaper *panel)
{
	struct device *devices __cleanup(free_pointer) = NULL;

	if (list_devices(&devices))
		return false;
	for (const struct device *device = devices; device->model; device++)
		if (!strcmp(device->name, panel->device.name))
			return !model_is_equivalent(device->model, panel->device.model);
	return false;
}

static bool is_transient_error(const struct epaper_slideshow *show, int status)
{
	switch (status) {
	case EPAPER_HELD:
	case EPAPER_PANEL_FAILED:
		return true;
	case EPAPER_NO_PANEL:
		return !is_panel_replaced(show->panel);
	case EPAPER_FAILED:
	case EPAPER_NO_PERMISSION:
		/* Before the first image, these indicate a configuration error. */
		return show->has_shown;
	default:
		return false;
	}
}

/* Returns 0 if the slideshow continues after the failure @status, whose text is @message. */
static int handle_error(struct epaper_slideshow *show, int status, const char *message)
{
	uint64_t hash = playlist_hash(0, message);
	char note[MESSAGES_SIZE];

	if (status == EPAPER_BAD_PICTURE) {
		show->state = STATE_MOVE;
		show->remaining_steps = 1;
		show->is_skipping = true;
		format_buffer(note, sizeof(note), "%s; skipped", message);
		return notify_or_cancel(show, EPAPER_MESSAGE_NOTE, note);
	}

	if (!show->retry_delay_ms)
		store_position(show, &show->previous);
	clear_errors();
	schedule_retry(show);
	if (show->flags & (EPAPER_ONCE | SINGLE_STEP) || !is_transient_error(show, status))
		return set_error(status, "%s", message);

	show->state = STATE_RETRY;
	if (hash == show->error_hash)
		return 0;
	show->error_hash = hash;
	format_buffer(note, sizeof(note), "retrying %s: %s", basename(show->list.current.path),
		      message);
	return notify_or_cancel(show, EPAPER_MESSAGE_NOTE, note);
}

static int run_state(struct epaper_slideshow *show)
{
	int ret;

	if (show->state == STATE_START)
		return API_CALL(start_slideshow(show));
	if (show->state == STATE_SLEEP)
		return API_CALL(wait_for_move(show));
	if (show->state == STATE_MOVE)
		return API_CALL(move_position(show));
	if (show->state == STATE_RETRY)
		return API_CALL(wait_for_retry(show));

	if (show->state == STATE_SHOW)
		ret = PANEL_CALL(show->panel, show_current_file(show));
	else
		ret = PANEL_CALL(show->panel, wait_for_panel(show));
	if (!ret || ret == EPAPER_INTERRUPTED)
		return ret;
	return API_CALL(handle_error(show, ret, epaper_error()));
}

int epaper_slideshow_run(struct epaper_slideshow *show)
{
	int ret = 0;

	while (!ret && show->state != STATE_DONE)
		ret = run_state(show);
	if (ret != EPAPER_INTERRUPTED)
		control_close(&show->control);
	return ret;
}
