// SPDX-License-Identifier: LGPL-2.1-or-later
/* The program epaper-worker. It serves one request of protocol.h, and frees nothing. */

#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "decode/image.h"
#include "protocol.h"

static int forward_warning(enum epaper_message kind, const char *message, void *data)
{
	fprintf(stderr, "\n%c%s\n", LOG_PREFIX_WARNING, message);
	return 0;
}

/* Exits with the parent, writes no core file, and is the OOM killer's first choice. */
static void configure_process(void)
{
	int fd = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	setrlimit(RLIMIT_CORE, &(struct rlimit){ });
	if (fd >= 0) {
		dprintf(fd, "1000");
		close(fd);
	}
}

/* Returns @length zeroed bytes and a terminating zero byte. */
static void *allocate_or_exit(size_t length)
{
	void *memory = calloc(length + 1, 1);

	if (!memory)
		errx(EXIT_FAILURE, "out of memory");
	return memory;
}

static void *receive_or_exit(size_t length)
{
	void *data = allocate_or_exit(length);

	if (!receive_all(STDOUT_FILENO, data, length))
		errx(EXIT_FAILURE, "truncated request");
	return data;
}

static int render_request(struct worker_request *request, struct bitmap *bitmap, int *page_count)
{
	struct source source = { .descriptor = STDIN_FILENO, .length = request->data_length };
	struct image *image;
	int ret;

	source.kind = request->kind == SOURCE_PATH ? SOURCE_DESCRIPTOR : request->kind;
	source.name = receive_or_exit(request->name_length);
	source.data = receive_or_exit(request->data_length);
	*bitmap = (struct bitmap){ request->size, allocate_or_exit(get_area(request->size)) };
	if (request->options.layer)
		request->options.layer = allocate_or_exit(get_layer_size(request->size));

	ret = image_open(&image, &source);
	if (ret)
		return ret;
	/* An SVG file's links are relative to the name, if that is a path. */
	if (request->kind == SOURCE_PATH)
		image->source.kind = SOURCE_PATH;
	ret = render_in_process(image, &request->options, &request->target, bitmap);
	*page_count = image->page_count;
	return ret;
}

static void send_reply(int socket, int status, const char *message, const struct bitmap *bitmap,
		       const struct layer *layer, int page_count)
{
	struct worker_reply reply = {
		status, bitmap->size, bitmap->is_one_bit, layer && layer->is_transparent,
		page_count, status ? strlen(message) : 0,
	};

	/* Prevent the libraries' threads from writing into the reply. */
	fflush(stdout);
	close(STDOUT_FILENO);
	close(STDERR_FILENO);

	send_all(socket, "", 1);
	send_all(socket, &reply, sizeof(reply));
	send_all(socket, message, reply.message_length);
	if (!status)
		send_all(socket, bitmap->pixels, get_bitmap_bytes(bitmap));
	if (!status && reply.has_layer)
		send_all(socket, layer, get_layer_size(bitmap->size));
}

int main(int argc, char **argv)
{
	int status, page_count = 0, socket = dup(STDOUT_FILENO);
	struct worker_request *request;
	char build_id[BUILD_ID_SIZE];
	struct bitmap bitmap;
	struct error_context errors;

	if (argc != 2)
		errx(EXIT_FAILURE, "this program is internal to libepaper and epaperctl");
	format_build_id(build_id);
	if (strcmp(argv[1], build_id)) {
		fprintf(stderr, "%c%s\n", LOG_PREFIX_BUILD_ID, build_id);
		return EXIT_FAILURE;
	}

	configure_process();
	epaper_set_listener(forward_warning, NULL);
	error_context_enter(&errors);
	request = receive_or_exit(sizeof(*request));
	status = render_request(request, &bitmap, &page_count);
	send_reply(socket, status, errors.messages, &bitmap, request->options.layer, page_count);
	/* Skip the libraries' destructors, since their threads may still be running. */
	_exit(EXIT_SUCCESS);
}
