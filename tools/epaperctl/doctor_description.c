// SPDX-License-Identifier: LGPL-2.1-or-later
/* The "doctor" check for the firmware file of a described panel that no driver is bound to. */

#include <string.h>
#include <sys/klog.h>
#include <unistd.h>

#include "doctor.h"
#include "util.h"

#define SYSLOG_ACTION_READ_ALL		3
#define SYSLOG_ACTION_SIZE_BUFFER	10

#define ERROR_PREFIX	"panel description "

/* Returns the last line of the kernel log that contains @prefix, or NULL if it is restricted. */
static const char *find_last_message(const char *prefix)
{
	/* The text has more metadata for each line than the kernel's buffer. */
	int size = 2 * klogctl(SYSLOG_ACTION_SIZE_BUFFER, NULL, 0);
	char *log = size > 0 ? allocate_array(size + 1, 1) : NULL;
	const char *last = "";

	if (!log || klogctl(SYSLOG_ACTION_READ_ALL, log, size) < 0)
		return NULL;
	/* The driver core adds a line about the failed probe, which has no cause. */
	for (const char *line; (line = strsep(&log, "\n"));)
		if (strstr(line, prefix) && !strstr(line, "failed with error"))
			last = line;
	return last;
}

/* Returns 0 if the probe failed for another cause. */
int check_description(const struct node *node, const char *spi)
{
	const char *name = node->panel->name;
	const char *path = format_string("/lib/firmware/epaper/%s.bin", name);
	const char *advice = format_string("Run 'sudo epaper-setup %s.panel' with %s", name,
					   "its text file. That needs no reboot.");
	const char *message = find_last_message(format_string("epaper-%s %s: ",
							      node->panel->driver, spi));
	const char *error = message ? strstr(message, ERROR_PREFIX) : NULL;
	const char *finding;

	if (access(path, F_OK) && (error || !message))
		finding = format_string("the " ERROR_PREFIX "%s is missing", path);
	else if (error && strstr(error, ".bin is missing"))
		finding = format_string("%s was missing when the driver started", path);
	else if (error)
		finding = format_string("the %s", error);
	else if (message)
		return 0;
	else
		return report_problem(EPAPER_NO_PANEL,
				      format_string("%s: no driver is bound; %s may be invalid",
						    spi, path),
				      "Run 'sudo epaperctl doctor', which can read the kernel log.");
	return report_problem(EPAPER_NO_PANEL, format_string("%s: %s", spi, finding), advice);
}
