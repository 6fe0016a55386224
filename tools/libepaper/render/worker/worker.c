// SPDX-License-Identifier: LGPL-2.1-or-later
/* The library's side of protocol.h: spawns a worker, and reads its log and its reply. */

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "protocol.h"
#include "worker.h"

#define LINE_SIZE		1024
#define IDLE_TIMEOUT_MS		10000
#define POLL_INTERVAL_MS	200

struct worker {
	struct image *image;
	const struct render_options *options;
	char path[PATH_MAX];
	char build_id[BUILD_ID_SIZE];	/* of the library */
	pid_t pid;
	int socket;
	bool timed_out;

	int log_status;			/* of the first log line that reports a failure */
	char line[LINE_SIZE];
	size_t line_length;
	char last_line[LINE_SIZE];
};

/*
 * Returns 0 or an errno value. The worker blocks all signals, because those that are
 * sent to the process group are for the calling program to handle.
 */
static int spawn_process(struct worker *worker, int input, int socket)
{
	char * const argv[] = { WORKER_NAME, worker->build_id, NULL };
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t signals;
	int error = 0;

	sigfillset(&signals);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &signals);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

	posix_spawn_file_actions_init(&actions);
	for (int fd = STDIN_FILENO; !error && fd <= STDERR_FILENO; fd++)
		error = posix_spawn_file_actions_adddup2(&actions, fd ? socket : input, fd);
	if (!error)
		error = posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
	if (!error)
		error = posix_spawn(&worker->pid, worker->path, &actions, &attributes, argv,
				    environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return error;
}

/* Returns 0 or an errno value. The caller closes each element of @fds that is not -1. */
static int create_socket_pair(int fds[2])
{
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, fds))
		return errno;
	fds[0] = move_above_stdio(fds[0]);
	fds[1] = move_above_stdio(fds[1]);
	return fds[0] < 0 || fds[1] < 0 ? errno : 0;
}

static int start_worker(struct worker *worker)
{
	const struct image *image = worker->image;
	int fds[2] = { -1, -1 }, error;

	if (!worker_get_executable_path(worker->path))
		return set_error(EPAPER_FAILED, "%s: cannot locate " WORKER_NAME ": %m",
				 image->name);
	format_build_id(worker->build_id);

	/* If a forked child inherited @fds[1], the worker's exit would not close the socket. */
	block_forks();
	error = create_socket_pair(fds);
	if (!error)
		error = spawn_process(worker, image->bytes ? fds[1] : image->descriptor, fds[1]);
	worker->socket = fds[0];
	if (fds[1] >= 0)
		close(fds[1]);
	if (error && fds[0] >= 0)
		close(fds[0]);
	unblock_forks();

	if (!error)
		return 0;
	return set_error(EPAPER_FAILED, "%s: cannot start %s: %s", image->name, worker->path,
			 strerror(error));
}

static bool send_request(const struct worker *worker, const struct target *target, struct size size)
{
	const struct image *image = worker->image;
	struct worker_request request = {
		*worker->options, *target, size, image->source.kind, strlen(image->name),
	};

	if (image->bytes) {
		request.kind = request.kind == SOURCE_TEXT ? SOURCE_TEXT : SOURCE_BYTES;
		request.data_length = image->length;
	}
	return send_all(worker->socket, &request, sizeof(request)) &&
	       send_all(worker->socket, image->name, request.name_length) &&
	       send_all(worker->socket, image->bytes, request.data_length);
}

static int check_log_line(const struct worker *worker, const char *line)
{
	const struct image *image = worker->image;

	if (*line == LOG_PREFIX_BUILD_ID)
		return set_error(EPAPER_FAILED,
				 "%s: %s has version %s, but this program needs %s; restart the program, or reinstall",
				 image->name, worker->path, line + 1, worker->build_id);
	if (!image->format->check_log)
		return 0;
	return image->format->check_log(image, line);
}

static void process_log_line(struct worker *worker)
{
	char *line = worker->line;

	line[worker->line_length] = '\0';
	worker->line_length = 0;
	if (*line == LOG_PREFIX_WARNING) {
		log_warning("%s", line + 1);
	} else if (*line) {
		memcpy(worker->last_line, line, LINE_SIZE);
		if (!worker->log_status)
			worker->log_status = check_log_line(worker, line);
	}
}

/* Returns -1 if the CPU clock of @pid cannot be read. */
static long long get_cpu_time_ns(pid_t pid)
{
	struct timespec time;
	clockid_t clock;

	if (clock_getcpuclockid(pid, &clock) || clock_gettime(clock, &time))
		return -1;
	return time.tv_sec * 1000000000LL + time.tv_nsec;
}

/*
 * Returns false if rendering is cancelled, or the worker uses no CPU time for
 * IDLE_TIMEOUT_MS. Some libraries deadlock when an allocation fails.
 */
static bool wait_for_log(struct worker *worker)
{
	struct pollfd log = { worker->socket, POLLIN };
	long long previous_ns = -1, deadline_ms = 0;

	while (!worker->timed_out && !image_poll_cancel(worker->image) &&
	       poll(&log, 1, POLL_INTERVAL_MS) <= 0) {
		long long cpu_time_ns = get_cpu_time_ns(worker->pid);

		if (cpu_time_ns != previous_ns || cpu_time_ns < 0)
			deadline_ms = get_monotonic_ms() + IDLE_TIMEOUT_MS;
		previous_ns = cpu_time_ns;
		worker->timed_out = get_monotonic_ms() > deadline_ms;
	}
	return !worker->timed_out && !worker->image->cancel_status;
}

/* Returns true if the log was read up to its terminator. */
static bool read_log(struct worker *worker)
{
	char chunk[4096], *terminator = NULL;

	while (!terminator && wait_for_log(worker)) {
		ssize_t length = TEMP_FAILURE_RETRY(recv(worker->socket, chunk, sizeof(chunk),
							 MSG_PEEK));

		if (length <= 0)
			break;
		terminator = memchr(chunk, '\0', length);
		length = terminator ? terminator + 1 - chunk : length;
		receive_all(worker->socket, chunk, length);
		for (int i = 0; i < length; i++)
			if (chunk[i] == '\n')
				process_log_line(worker);
			else if (worker->line_length < LINE_SIZE - 1)
				worker->line[worker->line_length++] = chunk[i];
	}
	process_log_line(worker);
	return terminator;
}

/* Returns true and sets @status if the reply is complete and valid. */
static bool read_reply(const struct worker *worker, struct bitmap *bitmap, int *status)
{
	struct layer *layer = worker->options->layer;
	char message[MESSAGES_SIZE] = "";
	struct worker_reply reply;

	if (!receive_all(worker->socket, &reply, sizeof(reply)) ||
	    reply.message_length >= sizeof(message) ||
	    !receive_all(worker->socket, message, reply.message_length))
		return false;
	worker->image->page_count = reply.page_count;
	if (reply.status) {
		*status = set_error(reply.status, "%s", message);
		return true;
	}

	if (reply.size.width < 1 || reply.size.width > bitmap->size.width ||
	    reply.size.height < 1 || reply.size.height > bitmap->size.height)
		return false;
	bitmap->size = reply.size;
	bitmap->is_one_bit = reply.is_one_bit;
	*status = 0;
	return receive_all(worker->socket, bitmap->pixels, get_bitmap_bytes(bitmap)) &&
	       (!layer || !reply.has_layer ||
		receive_all(worker->socket, layer, get_layer_size(reply.size)));
}

/*
 * Returns the signal that terminated the worker, or 0. waitpid() fails if the calling
 * program ignores SIGCHLD or has reaped the worker.
 */
static int reap_worker(const struct worker *worker)
{
	int status = 0;

	if (worker->timed_out || worker->image->cancel_status)
		kill(worker->pid, SIGKILL);
	shutdown(worker->socket, SHUT_RDWR);
	close(worker->socket);
	TEMP_FAILURE_RETRY(waitpid(worker->pid, &status, 0));
	return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

int worker_render(struct image *image, const struct render_options *options,
		  const struct target *target, struct bitmap *bitmap)
{
	struct worker worker = { image, options };
	int signal, ret = start_worker(&worker);
	bool has_reply;

	if (ret)
		return ret;
	/* If this fails, the worker has exited and its log contains the cause. */
	send_request(&worker, target, bitmap->size);
	has_reply = read_log(&worker) && !worker.log_status && read_reply(&worker, bitmap, &ret);
	signal = reap_worker(&worker);
	if (has_reply)
		return ret;
	if (worker.log_status)
		return worker.log_status;
	if (worker.timed_out)
		return image_set_error(image, "worker %d used no CPU time for %d s and was killed",
				       worker.pid, IDLE_TIMEOUT_MS / 1000);
	return image_set_error(image, "%s crashed, possibly for lack of memory%s%s%s%.200s",
			       worker.path, signal ? ": " : "", signal ? strsignal(signal) : "",
			       *worker.last_line ? ": " : "", worker.last_line);
}
