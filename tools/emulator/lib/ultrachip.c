// SPDX-License-Identifier: GPL-2.0-only
/* UltraChip: power, sleep and refresh commands, common to all compatible controllers. */
#include "ultrachip.h"

#define CHECK_CODE		0xa5
#define CHECK_CODE_AND_SLEEP	0xa7

void ultrachip_reset(struct chip *chip)
{
	chip->ultrachip = (struct ultrachip_state){ .crc = 0xffff };
}

unsigned int ultrachip_get_panel_setting(const struct chip *chip)
{
	return setting_get_byte(chip, UC_PANEL_SETTING, 0, to_ultrachip(chip)->panel_setting);
}

static void apply_panel_setting(struct chip *chip)
{
	if (!(ultrachip_get_panel_setting(chip) & PANEL_NO_RESET))
		controller_reset(chip);
	else if (!(ultrachip_get_panel_setting(chip) & PANEL_BOOSTER))
		chip->status.high_voltage = false;
}

static void complete_power_on(struct chip *chip)
{
	chip->busy_latched = false;
}

static void power_on(struct chip *chip)
{
	pair_check_both_selected(chip);
	if (chip->status.high_voltage && chip->behaviours & SILENT_WHEN_ON)
		return;

	chip->status.high_voltage = ultrachip_get_panel_setting(chip) & PANEL_BOOSTER;
	operation_start(chip, chip->controller->power_on_ms, complete_power_on);
}

static void complete_power_off(struct chip *chip)
{
	chip->status.high_voltage = false;
	chip->ultrachip.measuring = false;
	chip->busy_latched = chip->behaviours & BUSY_AFTER_POWER_OFF;
	if (chip->behaviours & RAM_LOST_IN_POWER_OFF)
		ram_invalidate(chip);
}

void ultrachip_power_off(struct chip *chip)
{
	pair_check_both_selected(chip);
	operation_start(chip, chip->controller->power_off_ms, complete_power_off);
}

static void enter_deep_sleep(struct chip *chip)
{
	if (chip->transaction.parameters[0] == CHECK_CODE)
		controller_sleep(chip, false);
}

bool ultrachip_check_tables(struct chip *chip, uint8_t first, uint8_t last)
{
	for (uint8_t code = first; code <= last; code++) {
		if (!setting_is_written(chip, code)) {
			report_violation(chip, NO_WAVEFORM,
					 "the table in register %02x was not written", code);
			return false;
		}
	}
	return true;
}

static bool plan_refresh(struct chip *chip, struct refresh *refresh)
{
	const struct ultrachip *model = to_ultrachip(chip);
	unsigned int setting = ultrachip_get_panel_setting(chip);

	if (chip->panel->flags & MIRROR_X)
		setting ^= PANEL_SHIFT_RIGHT;
	if (chip->panel->flags & MIRROR_Y)
		setting ^= PANEL_SCAN_UP;
	if (!chip->status.high_voltage) {
		report_violation(chip, NO_POWER, "refresh without a power on");
		return false;
	}
	if (model->unlock && !setting_is_written(chip, model->unlock)) {
		report_violation(chip, NO_WAVEFORM, "command %02x has not unlocked the controller",
				 model->unlock);
		return false;
	}

	refresh->x = axis_make(chip->panel->width, !(setting & PANEL_SHIFT_RIGHT));
	refresh->y = axis_make(chip->panel->height, !(setting & PANEL_SCAN_UP));
	return ultrachip_check_resolution(chip) && model->plan_refresh(chip, refresh);
}

static void move_planes(struct chip *chip)
{
	if (to_ultrachip(chip)->swaps_writes && !(chip->behaviours & (PLANES_KEPT | PLANES_COPIED)))
		chip->ultrachip.writes_swapped ^= true;
	else
		behaviour_move_planes(chip, 1);
}

static void start_refresh(struct chip *chip, struct refresh *refresh, unsigned int extra_ms,
			  void (*done)(struct chip *chip))
{
	display_prepare(chip, refresh);
	if (chip->behaviours & WINDOW_FADES && !refresh->keeps_outside)
		display_fade_outside(chip, refresh);
	if (refresh->copies_new_to_old)
		ram_copy(&chip->planes[0], &chip->planes[1], &refresh->window);
	move_planes(chip);
	operation_start_waveform(chip, refresh->waveform, extra_ms, done);
}

void ultrachip_refresh(struct chip *chip)
{
	struct refresh refresh = { 0 };

	pair_check_both_selected(chip);
	if (plan_refresh(chip, &refresh) && ultrachip_get_window(chip, &refresh.window))
		start_refresh(chip, &refresh, 0, NULL);
}

void ultrachip_refresh_window(struct chip *chip, const struct window *window, bool changed_only)
{
	struct refresh refresh = { .window = *window };

	if (!plan_refresh(chip, &refresh) || !ultrachip_check_window(chip, window))
		return;

	if (changed_only)
		two_plane_keep_unchanged(&refresh);
	start_refresh(chip, &refresh, 0, NULL);
}

static void complete_auto_sleep(struct chip *chip)
{
	complete_power_off(chip);
	controller_sleep(chip, false);
}

/* The auto sequence: power on, refresh, power off and, with parameter a7, deep sleep */
void ultrachip_run_auto_sequence(struct chip *chip)
{
	unsigned int ms = chip->controller->power_on_ms + chip->controller->power_off_ms;
	uint8_t code = chip->transaction.parameters[0];
	struct refresh refresh = { 0 };

	if (code != CHECK_CODE && code != CHECK_CODE_AND_SLEEP)
		return;

	chip->status.high_voltage = ultrachip_get_panel_setting(chip) & PANEL_BOOSTER;
	if (plan_refresh(chip, &refresh) && ultrachip_get_window(chip, &refresh.window))
		start_refresh(chip, &refresh, ms,
			      code == CHECK_CODE ? complete_power_off : complete_auto_sleep);
	else
		complete_power_off(chip);
}

const struct command ultrachip_commands[] = {
	{ 0x00, KIND_SETTING, 1, 2, apply_panel_setting },
	{ 0x01, KIND_SETTING, 4, 5 },
	{ 0x02, KIND_ACTION, 0, 0, ultrachip_power_off },
	{ 0x03, KIND_SETTING, 1, 1 },
	{ 0x04, KIND_ACTION, 0, 0, power_on },
	{ 0x06, KIND_SETTING, 3, 3 },
	{ 0x07, KIND_ACTION, 1, 1, enter_deep_sleep },
	{ 0x10, KIND_PIXELS, 0, 0, ultrachip_begin_pixels },
	{ 0x11, KIND_ACTION, 0, 0, ultrachip_read_data_flag },
	{ 0x12, KIND_ACTION, 0, 0, ultrachip_refresh },
	{ 0x30, KIND_SETTING, 1, 1 },
	{ 0x40, KIND_ACTION, 0, 0, ultrachip_read_temperature },
	{ 0x41, KIND_SETTING, 1, 1 },
	{ 0x50, KIND_SETTING, 1, 1 },
	{ 0x51, KIND_ACTION, 0, 0, ultrachip_measure_supply },
	{ 0x60, KIND_SETTING, 1, 1 },
	{ 0x61, KIND_SETTING, 4, 4 },
	{ 0x70, KIND_ACTION, 0, 0, ultrachip_read_revision },
	{ 0x71, KIND_STATUS, 0, 0, ultrachip_read_status },
	{ 0x82, KIND_SETTING, 1, 1 },
	{ 0xa0, KIND_OTP },
	{ 0xa1, KIND_OTP },
	{ }
};
