// SPDX-License-Identifier: GPL-2.0-only
/*
 * The window and the frame rates of Spectra 6, JD79661 and JD79668 panels. The model accepts only
 * what Pimoroni's library sends.
 */
#include "ultrachip.h"

#define FRAME_RATE		0x30
#define FIRST_FAST_RATE		4
#define LAST_FAST_RATE		7
#define WINDOW			0x83
#define WINDOW_ENABLE_INDEX	8
#define PAIR_MIN_WIDTH		16
/* Consecutive window refreshes after which the area outside may have faded visibly */
#define MAX_WINDOW_COUNT	5

/* Handles command 83. */
void color_check_window_support(struct chip *chip)
{
	if (!(chip->panel->flags & COLOR_WINDOW))
		report_violation(chip, UNKNOWN_COMMAND, "command 83 is unknown on this panel");
}

bool color_window_is_enabled(const struct chip *chip)
{
	return chip->panel->flags & COLOR_WINDOW &&
	       setting_get_byte(chip, WINDOW, WINDOW_ENABLE_INDEX, 0);
}

static int get_coordinate(const struct chip *chip, size_t index)
{
	return setting_get_byte(chip, WINDOW, 2 * index, 0) << 8 |
	       setting_get_byte(chip, WINDOW, 2 * index + 1, 0);
}

/* Gets the window of command 83 in pixels. Returns false if it is invalid. */
bool color_get_window(struct chip *chip, struct window *window)
{
	/* A controller of the 13.3 inch panel addresses two rows of pixels as one. */
	int scale = chip->panel->flags & TWO_CHIPS ? 2 : 1;
	int x0 = get_coordinate(chip, 0), x_end = get_coordinate(chip, 1) + 1;
	int y0 = get_coordinate(chip, 2), y_end = get_coordinate(chip, 3) + 1;
	int ram_width = chip->planes[0].stride * 8 / chip->planes[0].bits;
	const char *problem;

	*window = (struct window){ x0 / scale, x_end / scale - 1, y0 * scale, y_end * scale - 1 };

	if (x0 % (4 * scale) || x_end % (4 * scale))
		problem = "is not aligned to 4 columns";
	else if (x_end <= x0 || y_end <= y0)
		problem = "is empty";
	else if (window->x1 >= ram_width || window->y1 >= (int)chip->panel->height)
		problem = "exceeds the panel";
	else if (scale == 2 && window->x1 - window->x0 + 1 < PAIR_MIN_WIDTH)
		problem = "has fewer than 16 columns";
	else
		return true;

	report_violation(chip, BAD_WINDOW, "the window from %d,%d to %d,%d %s", window->x0,
			 window->y0, window->x1, window->y1, problem);
	return false;
}

/* Sets the waveform of @refresh from the window and the frame rate, or reports a violation. */
bool color_select_waveform(struct chip *chip, struct refresh *refresh)
{
	unsigned int rate = setting_get_byte(chip, FRAME_RATE, 0, 0);
	bool has_window = color_window_is_enabled(chip);
	unsigned int expected = has_window && chip->panel->flags & WINDOW_ARG_1;

	if (chip->transaction.parameters[0] != expected) {
		report_violation(chip, BAD_WINDOW, "command 12 has parameter %02x; expected %02x",
				 chip->transaction.parameters[0], expected);
		return false;
	}

	if (has_window)
		refresh->waveform = WAVEFORM_PARTIAL;
	else if (rate >= FIRST_FAST_RATE && rate <= LAST_FAST_RATE)
		refresh->waveform = WAVEFORM_FAST;

	chip->window_count = has_window ? chip->window_count + 1 : 0;
	refresh->keeps_outside = chip->window_count <= MAX_WINDOW_COUNT;
	return true;
}
