/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPERCTL_UTIL_H
#define EPAPERCTL_UTIL_H

#include <signal.h>

#include <epaper.h>

#include "alloc.h"
#include "file_util.h"

/*
 * Unless documented otherwise, a function that returns int returns an
 * enum epaper_status, which becomes the exit status, and has printed the error.
 */

/* For steps that continue after a failure: leaves the last non-zero @status in @result. */
static inline void record_error(int *result, int status)
{
	if (status)
		*result = status;
}

/* The number of the signal that aborts all waits, or 0. */
extern sig_atomic_t interrupt_signal;

/* messages.c */
void messages_init(bool quiet);
__printf(1, 2) void log_warning(const char *format, ...);
__printf(2, 3) int report_error(int status, const char *format, ...);
int report_errno(const char *subject);
int report_status(int status);

/* catalogue.c */
const struct epaper_info *get_panel_model(const char *name);

/* status.c */
const char *get_attribute(struct epaper *panel, const char *name);

#endif
