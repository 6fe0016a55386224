// SPDX-License-Identifier: LGPL-2.1-or-later
/* Output to the standard error: errors, warnings and the progress line. */

#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"

#define ERASE_LINE	"\r\033[K"

sig_atomic_t interrupt_signal;

static bool is_quiet, is_terminal, progress_visible;

/* Preserves errno, for a following "%m". */
static void erase_progress(void)
{
	int error = errno;

	if (progress_visible)
		fputs(ERASE_LINE, stderr);
	progress_visible = false;
	errno = error;
}

/* On a terminal, the progress line replaces the messages about delays. */
static int print_library_message(enum epaper_message kind, const char *message, void *unused)
{
	if (is_quiet)
		return interrupt_signal;
	if (kind == EPAPER_MESSAGE_PROGRESS && is_terminal) {
		fprintf(stderr, ERASE_LINE "%s", message);
		progress_visible = true;
	} else if (kind == EPAPER_MESSAGE_NOTE || (kind == EPAPER_MESSAGE_DELAY && !is_terminal)) {
		log_warning("%s", message);
	}
	return interrupt_signal;
}

void messages_init(bool quiet)
{
	is_quiet = quiet;
	is_terminal = isatty(STDERR_FILENO);
	epaper_set_listener(print_library_message, NULL);
}

/* Prints nothing with --quiet. */
void log_warning(const char *format, ...)
{
	va_list args;

	if (is_quiet)
		return;
	erase_progress();
	va_start(args, format);
	vwarnx(format, args);
	va_end(args);
}

/* Returns @status. */
int report_error(int status, const char *format, ...)
{
	va_list args;

	erase_progress();
	va_start(args, format);
	vwarnx(format, args);
	va_end(args);
	return status;
}

int report_errno(const char *subject)
{
	bool denied = errno == EACCES || errno == EPERM;

	return report_error(denied ? EPAPER_NO_PERMISSION : EPAPER_FAILED, "%s: %m", subject);
}

/* Prints epaper_error() if @status, the result of a library call, is an error. */
int report_status(int status)
{
	erase_progress();
	if (!status)
		return 0;
	if (status == EPAPER_INTERRUPTED)
		return EPAPER_FAILED;

	for (char *line, *rest = copy_string(epaper_error()); (line = strsep(&rest, "\n"));)
		warnx("%s%s", status == EPAPER_BAD_ARGUMENT ? get_flag_prefix(line) : "", line);
	return status;
}
