// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: commit_formats PANEL IMAGE.ppm...
 *
 * Runs in the guest, and times full commits in XRGB8888, RGB565, R8 and R1. For each round, prints
 * the image's name and the four CPU times in microseconds.
 */

#include <stdio.h>
#include <time.h>

#include "formats.h"
#include "panel.h"

#define FORMAT_COUNT	4
#define ROUNDS		61

static long measure_commit_us(struct kms *kms, const struct buffer *buffer)
{
	struct timespec start, end;

	/* Time the second commit, which changes no pixel and so does not wake the worker. */
	kms_commit(kms, &(struct frame){ .buffer = buffer });
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
	kms_commit(kms, &(struct frame){ .buffer = buffer });
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);

	return (end.tv_sec - start.tv_sec) * 1000000 + (end.tv_nsec - start.tv_nsec) / 1000;
}

static void measure_image(struct kms *kms, const char *path)
{
	static const uint32_t formats[FORMAT_COUNT] = {
		DRM_FORMAT_XRGB8888, DRM_FORMAT_RGB565, DRM_FORMAT_R8, DRM_FORMAT_R1
	};
	struct bitmap image = bitmap_read_ppm(path);
	struct encoded_buffer encoded[FORMAT_COUNT];

	for (int i = 0; i < FORMAT_COUNT; i++)
		encoded[i] = encoded_buffer_create(kms, &image, formats[i], 0);

	for (int round = 0; round < ROUNDS; round++) {
		printf("%s", path);
		for (int i = 0; i < FORMAT_COUNT; i++)
			printf(" %ld", measure_commit_us(kms, &encoded[i].buffer));
		putchar('\n');
	}
}

int main(int argc, char **argv)
{
	struct panel panel = {};

	if (argc < 3)
		fail_test("usage: commit_formats PANEL IMAGE.ppm...");

	/* Exhaust the rate limit, so that no refresh competes for the CPU. */
	panel_open(&panel, format_string(PANEL("%s"), argv[1]));
	write_attr(&panel, "refresh_burst", "1");
	write_attr(&panel, "refresh_interval", "86400");
	commit_screen(&panel);
	wait_for_state(&panel, "idle");

	for (int i = 2; i < argc; i++)
		measure_image(&panel.kms, argv[i]);

	panel_close(&panel);
	return 0;
}
