// SPDX-License-Identifier: GPL-2.0-only
/*
 * Prints the CPU time in ms to show an image file that is in memory, including the worker's.
 *
 * Usage: show_from_memory DEVICE FILE
 */

#include <err.h>
#include <stdio.h>
#include <sys/resource.h>

#include <epaper.h>

static double get_cpu_time_ms(int who)
{
	struct rusage usage;

	getrusage(who, &usage);
	return (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1e3 +
	       (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e3;
}

int main(int argc, char **argv)
{
	static char data[16 << 20];
	FILE *file = argc == 3 ? fopen(argv[2], "r") : NULL;
	size_t length = file ? fread(data, 1, sizeof(data), file) : 0;
	double start_ms = get_cpu_time_ms(RUSAGE_SELF);
	struct epaper_picture *picture;
	struct epaper *panel;

	if (!length)
		errx(1, "usage: show_from_memory DEVICE FILE");
	if (epaper_open(&panel, argv[1]) || epaper_picture_from_bytes(&picture, data, length) ||
	    epaper_show(panel, picture))
		errx(1, "%s", epaper_error());
	printf("%f\n", get_cpu_time_ms(RUSAGE_SELF) - start_ms + get_cpu_time_ms(RUSAGE_CHILDREN));
	return 0;
}
