/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The interface between the library and epaper-worker.
 *
 * The worker's only argument is the library's build ID. Its standard input is the
 * image file, if there is one. Its standard output and error are one socket, which
 * carries, in this order:
 *
 *	to the worker:		struct worker_request, the name, the data
 *	from the worker:	the log: lines of text, terminated by a zero byte
 *				struct worker_reply, the error message, the pixels, the layer
 *
 * The argument and LOG_PREFIX_BUILD_ID must stay the same in all versions, because an
 * upgrade replaces the worker while programs have the previous library loaded.
 */
#ifndef EPAPER_PROTOCOL_H
#define EPAPER_PROTOCOL_H

#include "render.h"

#define WORKER_NAME		"epaper-worker"
#define BUILD_ID_SIZE		64

/* Log lines without one of these prefixes come from the image libraries. */
#define LOG_PREFIX_WARNING	'\1'
#define LOG_PREFIX_BUILD_ID	'\2'	/* the worker's own ID, if it differs from the argument */

struct worker_request {
	struct render_options options;	/* @options.layer is only tested for NULL */
	struct target target;
	struct size size;
	enum source_kind kind;
	size_t name_length;
	size_t data_length;
};

struct worker_reply {
	int status;
	struct size size;
	bool is_one_bit;
	bool has_layer;
	int page_count;
	size_t message_length;
};

void format_build_id(char id[static BUILD_ID_SIZE]);

/* Both return false if the peer has closed @socket. */
bool send_all(int socket, const void *data, size_t length);
bool receive_all(int socket, void *data, size_t length);

#endif
