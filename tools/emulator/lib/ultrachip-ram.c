// SPDX-License-Identifier: GPL-2.0-only
/* UltraChip: resolution, windows and pixel data. */
#include <string.h>

#include "ultrachip.h"

#define CRC_POLYNOMIAL 0x1021

/* Reads a big-endian integer of @len bytes, and advances *@bytes past it. */
static int read_big_endian(const uint8_t **bytes, unsigned int len)
{
	int value = 0;

	while (len--)
		value = value << 8 | *(*bytes)++;
	return value;
}

static int get_ram_width(const struct chip *chip)
{
	return chip->planes[0].stride * 8 / chip->planes[0].bits;
}

static void get_resolution(const struct chip *chip, int *width, int *height)
{
	const struct ultrachip *model = to_ultrachip(chip);
	const uint8_t *bytes = chip->settings[UC_RESOLUTION].bytes;

	if (setting_is_written(chip, UC_RESOLUTION)) {
		*width = read_big_endian(&bytes, model->x_bytes);
		*height = read_big_endian(&bytes, model->y_bytes);
	} else if (model->resolutions) {
		*width = model->resolutions[ultrachip_get_panel_setting(chip) >> 6][0];
		*height = model->resolutions[ultrachip_get_panel_setting(chip) >> 6][1];
	} else {
		*width = get_ram_width(chip);
		*height = chip->panel->height;
	}
}

bool ultrachip_check_resolution(struct chip *chip)
{
	int expected_width = chip->panel->resolution[0] ?: (unsigned int)get_ram_width(chip);
	int expected_height = chip->panel->resolution[1] ?: chip->panel->height;
	int width, height;

	get_resolution(chip, &width, &height);
	if ((width == expected_width && height == expected_height) ||
	    to_ultrachip(chip)->sized_windows)
		return true;

	report_violation(chip, BAD_GEOMETRY, "the resolution is %dx%d; the panel needs %dx%d",
			 width, height, expected_width, expected_height);
	return false;
}

bool ultrachip_check_window(struct chip *chip, const struct window *window)
{
	const char *problem;

	if (window->x0 % 8 || window->x1 % 8 != 7)
		problem = "is not byte-aligned";
	else if (window->x1 < window->x0 || window->y1 < window->y0)
		problem = "is empty";
	else if (window->x1 >= get_ram_width(chip) || window->y1 >= (int)chip->panel->height)
		problem = "exceeds the panel";
	else if (to_ultrachip(chip)->wide_windows &&
		 (window->x1 - window->x0 < 8 || window->y1 == window->y0))
		problem = "is only one byte wide or one row high";
	else
		return true;

	report_violation(chip, BAD_WINDOW, "the window from %d,%d to %d,%d %s", window->x0,
			 window->y0, window->x1, window->y1, problem);
	return false;
}

static bool get_sized_window(struct chip *chip, struct window *window)
{
	int x = setting_get_byte(chip, UC_START, 0, 0) << 8 | setting_get_byte(chip, UC_START, 1,
									       0);
	int y = setting_get_byte(chip, UC_START, 2, 0) << 8 | setting_get_byte(chip, UC_START, 3,
									       0);
	int width, height;

	get_resolution(chip, &width, &height);
	*window = (struct window){ x, x + width - 1, y, y + height - 1 };
	return ultrachip_check_window(chip, window);
}

/* Gets the RAM window for pixel data and refreshes. Returns false if it is invalid. */
bool ultrachip_get_window(struct chip *chip, struct window *window)
{
	const struct ultrachip *model = to_ultrachip(chip);
	const uint8_t *bytes = chip->settings[UC_WINDOW].bytes;

	if (model->sized_windows)
		return get_sized_window(chip, window);
	if (color_window_is_enabled(chip))
		return color_get_window(chip, window);
	if (!chip->ultrachip.window_mode) {
		*window = (struct window){ 0, get_ram_width(chip) - 1, 0, chip->panel->height - 1 };
		return true;
	}
	if (!setting_is_written(chip, UC_WINDOW)) {
		report_violation(chip, BAD_WINDOW, "window mode without a window");
		return false;
	}

	window->x0 = read_big_endian(&bytes, model->x_bytes);
	window->x1 = read_big_endian(&bytes, model->x_bytes);
	window->y0 = read_big_endian(&bytes, model->y_bytes);
	window->y1 = read_big_endian(&bytes, model->y_bytes);
	return ultrachip_check_window(chip, window);
}

void ultrachip_enter_window(struct chip *chip)
{
	chip->ultrachip.window_mode = true;
}

void ultrachip_leave_window(struct chip *chip)
{
	chip->ultrachip.window_mode = false;
}

/* Directs subsequent pixel data to @window of @plane, or discards it if @window is NULL. */
void ultrachip_set_write_target(struct chip *chip, unsigned int plane, const struct window *window)
{
	struct ultrachip_state *state = &chip->ultrachip;
	struct window *target = &state->target;
	int bits = chip->planes[plane].bits;

	if (!window || !ultrachip_check_resolution(chip)) {
		chip->transaction.command = NULL;
		return;
	}

	*target = *window;
	target->x0 = window->x0 * bits / 8;
	target->x1 = (window->x1 + 1) * bits / 8 - 1;
	state->plane = plane ^ state->writes_swapped;
	state->x = target->x0;
	state->y = target->y0;
	chip->transaction.pixel_bytes = (target->x1 - target->x0 + 1) *
				       (target->y1 - target->y0 + 1);
}

void ultrachip_begin_pixels(struct chip *chip)
{
	struct window window;

	ultrachip_set_write_target(chip, chip->transaction.code == 0x13,
				   ultrachip_get_window(chip, &window) ? &window : NULL);
}

static uint16_t crc_add(uint16_t crc, uint8_t value)
{
	crc ^= value << 8;
	for (unsigned int bit = 0; bit < 8; bit++)
		crc = crc << 1 ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
	return crc;
}

/* No bounds check is needed: the window is validated, and bus.c limits @len to its size. */
void ultrachip_write_pixels(struct chip *chip, const uint8_t *bytes, size_t len)
{
	struct ultrachip_state *state = &chip->ultrachip;
	struct plane *plane = &chip->planes[state->plane];

	for (size_t i = 0; to_ultrachip(chip)->has_crc && i < len; i++)
		state->crc = crc_add(state->crc, bytes[i]);

	while (len) {
		size_t count = MIN(len, (size_t)(state->target.x1 - state->x + 1));
		size_t offset = (size_t)state->y * plane->stride + state->x;

		memcpy(plane->bytes + offset, bytes, count);
		memset(plane->states + offset, RAM_WRITTEN, count);
		bytes += count;
		len -= count;
		state->x += count;
		if (state->x > state->target.x1) {
			state->x = state->target.x0;
			state->y++;
		}
	}
}
