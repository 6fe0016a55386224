/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_RENDER_JOB_H
#define EPAPER_RENDER_JOB_H

#include "device.h"

enum content {
	CONTENT_IMAGE,
	CONTENT_TEXT,
	CONTENT_WHITE,
	CONTENT_TEST_CARD,
};

struct region {
	int x;
	int y;
	struct size size;	/* 0x0 to derive it from the content */
};

/* The content of a picture, and its options. */
struct job {
	enum content content;
	struct source source;	/* for CONTENT_TEXT, its name is the text */
	struct image *image;	/* set by job_open() */
	struct target target;	/* set by job_render() */
	struct render_options render;
	unsigned int overridden_settings;	/* BIT(index in settings[]) */
	unsigned int flags;	/* enum epaper_flag */
	enum epaper_mode mode;
	bool has_page;		/* a slideshow then shows only that page */
	bool has_region;
	struct region region;
};

int job_open(struct job *job);
int job_render(struct job *job, const struct device *device, struct frame *frame);
void job_free_frame(struct job *job, struct frame *frame);

/* submit.c */
int submit_job(const struct device *device, struct job *job, int timeout_ms);

#endif
