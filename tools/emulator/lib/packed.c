// SPDX-License-Identifier: GPL-2.0-only
/* Controllers with one plane of ink codes: the UC8159 and the unnamed colour chips. */
#include "ultrachip.h"

#define UC8159_FLASH_ACCESS	0x65
#define UC8159_FLASH_MODE	0xe5
#define CODES_AS_LISTED		BIT(4)
#define BORDER_FLOATS		7

bool packed_plan(struct chip *chip, struct refresh *refresh)
{
	unsigned int interval = setting_get_byte(chip, UC_DATA_INTERVAL, 0, 0xf7);
	unsigned int reversal = interval & CODES_AS_LISTED ? 0 : 3;
	unsigned int border = interval >> 5 ^ reversal;
	const char *symbols = chip->panel->inks;

	for (unsigned int code = 0; symbols[code]; code++)
		refresh->inks[code ^ reversal] = ink_from_char(symbols[code]);
	refresh->border = border == BORDER_FLOATS ? INK_KEEP : refresh->inks[interval >> 5];
	chip->selector.source = TEMPERATURE_SENSOR;
	return !(chip->panel->flags & COLOR_WINDOW) || color_select_waveform(chip, refresh);
}

static bool uc8159_plan(struct chip *chip, struct refresh *refresh)
{
	if (ultrachip_get_panel_setting(chip) & PANEL_LUT_FROM_REGISTERS ||
	    setting_get_byte(chip, UC8159_FLASH_MODE, 0, 0) != 3) {
		report_violation(chip, NO_WAVEFORM,
				 "commands 00 and e5 do not select the flash waveform");
		return false;
	}
	if (chip->ultrachip.window_mode && display_get_color_ink(chip) != INK_NONE) {
		report_violation(chip, BAD_WINDOW,
				 "a refresh in window mode distorts a colour panel");
		return false;
	}
	return packed_plan(chip, refresh);
}

/* Response format: half degrees, shifted left by 7 bits */
static void uc8159_read_temperature(struct chip *chip)
{
	uint8_t halves = chip->sensors.millicelsius / 500;

	bus_append_response(chip, ultrachip_check_measurable(chip) ? halves << 7 : 0, 2);
	operation_start(chip, 0, NULL);
}

static void uc8159_process_image(struct chip *chip)
{
	operation_start(chip, 0, NULL);
}

/* While flash access is enabled, ordinary opcodes would write or erase the flash. */
static const struct command flash_commands[] = {
	{ 0x65, KIND_SETTING, 1, 1 },
	{ 0xab, KIND_ACTION },
	{ 0xb9, KIND_ACTION },
	{ }
};

static const struct command *uc8159_get_allowed_commands(const struct chip *chip)
{
	return setting_get_byte(chip, UC8159_FLASH_ACCESS, 0, 0) & 1 ? flash_commands : NULL;
}

static const struct command uc8159_commands[] = {
	{ 0x01, KIND_SETTING, 2, 4 },
	{ 0x13, KIND_ACTION, 1, 1, uc8159_process_image },
	{ 0x40, KIND_ACTION, 0, 0, uc8159_read_temperature },
	{ 0x51, KIND_ACTION, 0, 0, ultrachip_read_supply },
	{ 0x65, KIND_SETTING, 1, 1 },
	{ 0x90, KIND_SETTING, 9, 9 },
	{ 0x91, KIND_ACTION, 0, 0, ultrachip_enter_window },
	{ 0x92, KIND_ACTION, 0, 0, ultrachip_leave_window },
	{ 0xe3, KIND_SETTING, 1, 1 },
	{ 0xe5, KIND_SETTING, 1, 1 },
	{ }
};

static const unsigned int uc8159_resolutions[4][2] = {
	{ 640, 480 }, { 600, 450 }, { 640, 448 }, { 600, 448 },
};

#define UC8159(planner) {						\
	.controller = {							\
		ULTRACHIP(4, 0, 70, 41, uc8159_commands),		\
		.write_hz = 10 * MHZ,					\
		.read_hz = 6600000,					\
		.get_allowed_commands = uc8159_get_allowed_commands,	\
	},								\
	.plan_refresh = planner,					\
	.resolutions = uc8159_resolutions,				\
	.panel_setting = 0x0f,						\
	.x_bytes = 2,							\
	.y_bytes = 2,							\
}

const struct ultrachip uc8159 = UC8159(uc8159_plan);
/* Seven-colour panels do not need the flash settings. */
const struct ultrachip uc8159_acep = UC8159(packed_plan);

/* These controllers have no public datasheet; the parameter counts are from the vendor's code. */
const struct command color_commands[] = {
	{ 0x02, KIND_ACTION, 0, 1, ultrachip_power_off },
	{ 0x12, KIND_ACTION, 1, 1, ultrachip_refresh },
	{ 0x60, KIND_SETTING, 2, 2 },
	{ 0x83, KIND_SETTING, 9, 9, color_check_window_support },
	{ 0x84, KIND_SETTING, 1, 1 },
	{ 0xe0, KIND_SETTING, 1, 1 },
	{ 0xe3, KIND_SETTING, 1, 1 },
	{ }
};

static const struct command narrow_commands[] = {
	{ 0x61, KIND_SETTING, 3, 3 },
	{ }
};

static const struct command unlock_66_commands[] = {
	{ 0x01, KIND_SETTING, 2, 2 },
	{ 0x66, KIND_SETTING, 2, 6 },
	{ 0x68, KIND_SETTING, 1, 1 },
	{ 0xb0, KIND_SETTING, 1, 1 },
	{ 0xf0, KIND_SETTING, 5, 5 },
	{ }
};

static const struct command unlock_4d_commands[] = {
	{ 0x01, KIND_SETTING, 2, 2 },
	{ 0x03, KIND_SETTING, 3, 3 },
	{ 0x06, KIND_SETTING, 7, 7 },
	{ 0x4d, KIND_SETTING, 1, 1 },
	{ 0x65, KIND_SETTING, 4, 4 },
	{ 0xb4, KIND_SETTING, 1, 1 },
	{ 0xb5, KIND_SETTING, 1, 1 },
	{ 0xe7, KIND_SETTING, 1, 1 },
	{ 0xe9, KIND_SETTING, 1, 1 },
	{ }
};

static const struct command unlock_aa_commands[] = {
	{ 0x01, KIND_SETTING, 1, 6 },
	{ 0x03, KIND_SETTING, 4, 4 },
	{ 0x05, KIND_SETTING, 4, 4 },
	{ 0x06, KIND_SETTING, 4, 4 },
	{ 0x08, KIND_SETTING, 4, 4 },
	{ 0x13, KIND_SETTING, 2, 2 },
	{ 0x86, KIND_SETTING, 1, 1 },
	{ 0xaa, KIND_SETTING, 6, 6 },
	{ 0xe6, KIND_SETTING, 1, 1 },
	{ }
};

#define COLOR(bits, key, x_len, ...) {							\
	.controller = {									\
		ULTRACHIP(bits, 0, 150, 100, __VA_ARGS__, color_commands),		\
		ASSUMED_CLOCKS,								\
	},										\
	.plan_refresh = packed_plan,							\
	.panel_setting = 0x0f,								\
	.x_bytes = (x_len),								\
	.y_bytes = 2,									\
	.unlock = (key),								\
}

const struct ultrachip color2_66 = COLOR(2, 0x66, 1, narrow_commands, unlock_66_commands);
const struct ultrachip color2_66_wide = COLOR(2, 0x66, 2, unlock_66_commands);
const struct ultrachip color2_4d = COLOR(2, 0x4d, 2, unlock_4d_commands);
const struct ultrachip color2_aa = COLOR(2, 0xaa, 2, unlock_aa_commands);
const struct ultrachip color4 = COLOR(4, 0xaa, 2, unlock_aa_commands);

static const struct command el133uf1_commands[] = {
	{ 0x01, KIND_SETTING, 6, 6 },
	{ 0x03, KIND_SETTING, 4, 4 },
	{ 0x05, KIND_SETTING, 2, 2 },
	{ 0x06, KIND_SETTING, 2, 2 },
	{ 0x74, KIND_SETTING, 9, 9 },
	{ 0x86, KIND_SETTING, 1, 1 },
	{ 0xa4, KIND_SETTING, 9, 9 },
	{ 0xa5, KIND_SETTING, 3, 3 },
	{ 0xb0, KIND_SETTING, 1, 1 },
	{ 0xb1, KIND_SETTING, 1, 1 },
	{ 0xb6, KIND_SETTING, 1, 1 },
	{ 0xb7, KIND_SETTING, 1, 1 },
	{ 0xf0, KIND_SETTING, 6, 6 },
	{ }
};

#define EL133UF1(kind) {								\
	.controller = {									\
		ULTRACHIP(4, 0, 150, 100, el133uf1_commands, color_commands),		\
		ASSUMED_CLOCKS,								\
		.bus = (kind),								\
	},										\
	.plan_refresh = packed_plan,							\
	.panel_setting = 0x0f,								\
	.x_bytes = 2,									\
	.y_bytes = 2,									\
	.unlock = 0xf0,									\
}

/* The 13.3" Spectra panel, with Pimoroni's and with Waveshare's wiring */
const struct ultrachip el133uf1 = EL133UF1(BUS_DC_IN_FRAME);
const struct ultrachip el133uf1_no_dc = EL133UF1(BUS_FIRST_BYTE);
