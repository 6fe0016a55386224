/* SPDX-License-Identifier: GPL-2.0-only */
/* Definitions shared by the controllers with UltraChip's command set. */
#ifndef ULTRACHIP_H
#define ULTRACHIP_H

#include "controllers.h"

enum {
	UC_PANEL_SETTING = 0x00,
	UC_LUT_VCOM = 0x20,
	UC_LUT_WHITE_TO_WHITE = 0x21,
	UC_LUT_BLACK_TO_WHITE = 0x22,
	UC_LUT_WHITE_TO_BLACK = 0x23,
	UC_LUT_BLACK_TO_BLACK = 0x24,
	UC_DATA_INTERVAL = 0x50,
	UC_RESOLUTION = 0x61,
	UC_START = 0x62,
	UC_CASCADE = 0xe0,
	UC_WINDOW = 0x90,
};

#define USE_FORCED_TEMPERATURE		BIT(1)	/* of UC_CASCADE */

/* Bits of the panel setting. */
#define PANEL_LUT_FROM_REGISTERS	BIT(5)
#define PANEL_BLACK_AND_WHITE		BIT(4)
#define PANEL_SCAN_UP			BIT(3)
#define PANEL_SHIFT_RIGHT		BIT(2)
#define PANEL_BOOSTER			BIT(1)
#define PANEL_NO_RESET			BIT(0)

/* The variadic arguments are the controller-specific command tables. */
#define ULTRACHIP(first_bits, second_bits, on_ms, off_ms, ...)		\
	.commands = { __VA_ARGS__, ultrachip_commands },		\
	.bits = { first_bits, second_bits },				\
	.power_on_ms = (on_ms), .power_off_ms = (off_ms),		\
	.behaviours = RAM_LOST_IN_POWER_OFF | BUSY_AFTER_POWER_OFF |	\
		      WINDOW_FADES,					\
	.reset = ultrachip_reset, .write_pixels = ultrachip_write_pixels

/* Clock limits for controllers without an available datasheet */
#define ASSUMED_CLOCKS .write_hz = 10 * MHZ, .read_hz = 2500000

static inline const struct ultrachip *to_ultrachip(const struct chip *chip)
{
	return (const struct ultrachip *)chip->controller;
}

/* ultrachip.c */
extern const struct command ultrachip_commands[];
void ultrachip_reset(struct chip *chip);
unsigned int ultrachip_get_panel_setting(const struct chip *chip);
void ultrachip_power_off(struct chip *chip);
void ultrachip_refresh(struct chip *chip);
void ultrachip_refresh_window(struct chip *chip, const struct window *window,
			      bool changed_only);
void ultrachip_run_auto_sequence(struct chip *chip);
bool ultrachip_check_tables(struct chip *chip, uint8_t first, uint8_t last);

/* ultrachip-ram.c */
bool ultrachip_check_window(struct chip *chip, const struct window *window);
bool ultrachip_get_window(struct chip *chip, struct window *window);
bool ultrachip_check_resolution(struct chip *chip);
void ultrachip_enter_window(struct chip *chip);
void ultrachip_leave_window(struct chip *chip);
void ultrachip_set_write_target(struct chip *chip, unsigned int plane, const struct window *window);
void ultrachip_begin_pixels(struct chip *chip);
void ultrachip_write_pixels(struct chip *chip, const uint8_t *bytes, size_t len);

/* ultrachip-reads.c */
void ultrachip_start_measuring(struct chip *chip);
bool ultrachip_check_measurable(struct chip *chip);
void ultrachip_read_temperature(struct chip *chip);
void ultrachip_read_supply(struct chip *chip);
void ultrachip_measure_supply(struct chip *chip);
void ultrachip_read_panel_break(struct chip *chip);
void ultrachip_read_revision(struct chip *chip);
void ultrachip_read_status(struct chip *chip);
void ultrachip_read_data_flag(struct chip *chip);
void ultrachip_read_crc(struct chip *chip);

/* packed.c */
extern const struct command color_commands[];
bool packed_plan(struct chip *chip, struct refresh *refresh);

/* color-window.c */
void color_check_window_support(struct chip *chip);
bool color_window_is_enabled(const struct chip *chip);
bool color_get_window(struct chip *chip, struct window *window);
bool color_select_waveform(struct chip *chip, struct refresh *refresh);

/* two-plane.c */
void two_plane_run_lut(struct drive *drive, const uint8_t *lut, size_t len);
void two_plane_keep_unchanged(struct refresh *refresh);
bool two_plane_plan(struct chip *chip, struct refresh *refresh);
bool two_plane_plan_new_only(struct chip *chip, struct refresh *refresh);
bool uc8175_plan(struct chip *chip, struct refresh *refresh);
bool uc8179_plan(struct chip *chip, struct refresh *refresh);

#endif
