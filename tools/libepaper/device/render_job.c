// SPDX-License-Identifier: LGPL-2.1-or-later
/* Renders a job into a frame for a device, which need not have a backend. */

#include <string.h>
#include <sys/param.h>

#include "render_job.h"

/* Opens the source of a CONTENT_IMAGE, unless it is open. The caller closes @job->image. */
int job_open(struct job *job)
{
	if (job->content != CONTENT_IMAGE || job->image)
		return 0;
	return image_open(&job->image, &job->source);
}

/* Sets @job->target. A model's preview may use an unconfirmed mode. */
static int select_target(struct job *job, const struct device *device)
{
	enum epaper_mode mode = device_resolve_mode(device, job->mode);
	char modes[VALUE_SIZE];

	if (job->mode != EPAPER_MODE_DEFAULT && !(device->modes & BIT(job->mode))) {
		device_get_attribute(device, "refresh_modes", modes);
		return set_error(EPAPER_BAD_ARGUMENT, "%s has no mode '%s'; its modes are: %s",
				 device->model->name, mode_names[job->mode], modes);
	}
	job->target = (struct target){
		inks_from_letters(device->model->inks), mode == EPAPER_MODE_PARTIAL
	};
	if (mode == EPAPER_MODE_GRAY4)
		job->target.inks |= INKS_GRAY;
	return 0;
}

/* Computes the size of the frame. For an image, rendering may reduce it to the natural size. */
static int compute_frame_size(struct job *job, struct size panel, struct size *size)
{
	const struct region *region = &job->region;
	struct size available = { panel.width - region->x, panel.height - region->y };
	char text[32] = "";

	*size = region->size;
	if (available.width < MAX(size->width, 1) || available.height < MAX(size->height, 1)) {
		if (size->width)
			format_buffer(text, sizeof(text), "%dx%d ", size->width, size->height);
		return set_error(EPAPER_BAD_ARGUMENT,
				 "the %sregion at %d,%d is not within the %dx%d panel", text,
				 region->x, region->y, panel.width, panel.height);
	}
	if (size->width)
		return 0;

	*size = available;
	if (job->has_region && job->content == CONTENT_IMAGE)
		job->render.use_natural_size = true;
	return 0;
}

/*
 * Fills @frame from the open @job. For a region, the caller completes it with
 * bitmap_composite(). Call job_free_frame() even after a failure.
 */
int job_render(struct job *job, const struct device *device, struct frame *frame)
{
	struct render_options *options = &job->render;
	struct bitmap *bitmap = &frame->bitmap;
	int ret = select_target(job, device);
	struct size size;

	*frame = (struct frame){
		.is_region = job->has_region,
		.x = job->region.x,
		.y = job->region.y,
		.mode = job->mode,
		.flags = job->flags,
	};
	if (!ret)
		ret = compute_frame_size(job, device_get_size(device), &size);
	if (!ret)
		ret = bitmap_alloc(bitmap, size);
	if (ret)
		return ret;

	options->mirror = job->flags & EPAPER_MIRROR;
	options->x = frame->x;
	options->y = frame->y;
	if (frame->is_region) {
		options->layer = calloc(1, get_layer_size(size));
		if (!options->layer)
			return set_no_memory_error();
	}

	switch (job->content) {
	case CONTENT_IMAGE:
		return image_render(job->image, options, &job->target, bitmap);
	case CONTENT_TEXT:
		return text_render(job->source.name, options, &job->target, bitmap);
	case CONTENT_TEST_CARD:
		draw_test_card(bitmap, job->target.inks & (options->inks ? options->inks : ~0u));
		return 0;
	default:
		draw_white(bitmap);
		return 0;
	}
}

void job_free_frame(struct job *job, struct frame *frame)
{
	bitmap_free(&frame->bitmap);
	free(job->render.layer);
}
