// SPDX-License-Identifier: LGPL-2.1-or-later
/* Shows and previews pictures, and takes screenshots. */

#include <string.h>

#include "api.h"
#include "atomic_file.h"
#include "discovery.h"

/* @job is a copy, so that the saved options do not modify the caller's picture. */
int api_show_job(struct epaper *panel, struct job job, int timeout_ms)
{
	bool was_open = job.image;
	int ret;

	if (job.flags & EPAPER_REAL_COLOURS)
		return set_error(EPAPER_BAD_ARGUMENT, "real_colours is only for previews");
	ret = job_open(&job);
	if (!ret)
		ret = api_apply_saved_options(&job, &panel->device, panel->config_path);
	if (!ret)
		ret = submit_job(&panel->device, &job, timeout_ms);
	if (!was_open)
		image_close(job.image);
	return ret;
}

int epaper_show_within(struct epaper *panel, const struct epaper_picture *picture, int timeout_ms)
{
	return PANEL_CALL(panel, api_show_job(panel, picture->job, timeout_ms));
}

int epaper_show(struct epaper *panel, const struct epaper_picture *picture)
{
	return epaper_show_within(panel, picture, EPAPER_FOREVER);
}

int epaper_refresh(struct epaper *panel)
{
	const struct device *device = &panel->device;

	return PANEL_CALL(panel, device->backend->set_attribute(device, "refresh", "1"));
}

static int check_rgb_length(const struct epaper *panel, size_t length)
{
	size_t min_length = 3 * panel->info.width * panel->info.height;

	if (length < min_length)
		return set_error(EPAPER_BAD_ARGUMENT, "length must be at least %zu bytes, not %zu",
				 min_length, length);
	return 0;
}

static const char *get_unknown_frame_reason(const struct device *device)
{
	char error_count[VALUE_SIZE];

	/* The state is no indication, because a retry ends the phase EPAPER_FAILING. */
	if (device_get_attribute(device, "errors", error_count) && strcmp(error_count, "0"))
		return "the last refresh failed";
	return device->backend->unknown_frame_reason;
}

static int take_screenshot(const struct epaper *panel, uint8_t *rgb, size_t length)
{
	struct bitmap screen __cleanup(bitmap_free) = { };
	const struct device *device = &panel->device;
	int ret = check_rgb_length(panel, length);

	if (!ret)
		ret = bitmap_alloc(&screen, device_get_size(device));
	if (!ret)
		ret = device->backend->read_frame(device, FRAME_CURRENT, 0, 0, &screen);
	if (!ret)
		bitmap_to_rgb(&screen, NULL, rgb);
	if (ret == EPAPER_UNKNOWN_PICTURE)
		set_error(ret, "%s: the current frame is not known, because %s", device->name,
			  get_unknown_frame_reason(device));
	return ret;
}

int epaper_screenshot(struct epaper *panel, uint8_t *rgb, size_t length)
{
	return PANEL_CALL(panel, take_screenshot(panel, rgb, length));
}

/* A model uses the saved settings of the first connected panel of that model, if any. */
static int apply_preview_options(const struct epaper *panel, struct job *job)
{
	struct device *devices __cleanup(free_pointer) = NULL;
	int ret = api_is_model(panel) ? list_devices(&devices) : 0;

	if (ret)
		return ret;
	for (const struct device *device = devices; device && device->model; device++)
		if (model_is_equivalent(device->model, panel->device.model) &&
		    device_matches(device, panel->config_selector))
			return api_apply_saved_options(job, device, panel->config_path);
	return api_apply_saved_options(job, &panel->device, panel->config_path);
}

/* Allocates @screen, fills it with the target frame or white, and composites @frame. */
static int composite_region(const struct device *device, const struct job *job, struct frame *frame,
			    struct bitmap *screen)
{
	struct bitmap background __cleanup(bitmap_free) = { };
	int ret = bitmap_alloc(screen, device_get_size(device));

	if (ret)
		return ret;
	ret = device->backend ? device->backend->read_frame(device, FRAME_TARGET, 0, 0, screen) :
				EPAPER_UNKNOWN_PICTURE;
	if (ret == EPAPER_UNKNOWN_PICTURE)
		draw_white(screen);
	else if (ret)
		return ret;

	ret = bitmap_alloc(&background, frame->bitmap.size);
	if (ret)
		return ret;
	bitmap_blit(&background, screen, -frame->x, -frame->y);
	ret = bitmap_composite(&frame->bitmap, background.pixels, &job->render, &job->target);
	if (!ret)
		bitmap_blit(screen, &frame->bitmap, frame->x, frame->y);
	return ret;
}

/* Allocates and fills @screen, and sets @colours to those in which the job asks to see the inks. */
static int render_screen(const struct epaper *panel, struct job job, struct bitmap *screen,
			 uint32_t colours[INK_COUNT])
{
	bool was_open = job.image;
	struct frame frame = { };
	int ret = job_open(&job);

	if (!ret)
		ret = apply_preview_options(panel, &job);
	if (!ret)
		ret = job_render(&job, &panel->device, &frame);
	if (!ret && frame.is_region) {
		ret = composite_region(&panel->device, &job, &frame, screen);
	} else {
		*screen = frame.bitmap;
		frame.bitmap = (struct bitmap){ };
	}
	job_free_frame(&job, &frame);
	if (!was_open)
		image_close(job.image);

	for (int ink = 0; ink < INK_COUNT; ink++)
		colours[ink] = ink_info[ink].rgb;
	if (!ret && job.flags & EPAPER_REAL_COLOURS)
		ret = ink_colours_resolve(&job.render.colours, job.target.inks, colours);
	return ret;
}

static int render_preview(const struct epaper *panel, struct job job, uint8_t *rgb, size_t length)
{
	struct bitmap screen __cleanup(bitmap_free) = { };
	int ret = check_rgb_length(panel, length);
	uint32_t colours[INK_COUNT];

	if (!ret)
		ret = render_screen(panel, job, &screen, colours);
	if (!ret)
		bitmap_to_rgb(&screen, colours, rgb);
	return ret;
}

int epaper_preview(struct epaper *panel, const struct epaper_picture *picture, uint8_t *rgb,
		   size_t length)
{
	if (api_is_model(panel))
		return API_CALL(render_preview(panel, picture->job, rgb, length));
	return PANEL_CALL(panel, render_preview(panel, picture->job, rgb, length));
}

static int save_preview(const struct epaper *panel, struct job job, const char *path)
{
	struct bitmap screen __cleanup(bitmap_free) = { };
	char *png __cleanup(free_pointer) = NULL;
	uint32_t colours[INK_COUNT];
	int ret = render_screen(panel, job, &screen, colours);
	size_t length;

	if (!ret)
		ret = bitmap_encode_png(&screen, colours, path, &png, &length);
	if (!ret)
		ret = write_output_file(path, png, length);
	return ret;
}

int epaper_save_preview(struct epaper *panel, const struct epaper_picture *picture,
			const char *path)
{
	if (api_is_model(panel))
		return API_CALL(save_preview(panel, picture->job, path));
	return PANEL_CALL(panel, save_preview(panel, picture->job, path));
}
