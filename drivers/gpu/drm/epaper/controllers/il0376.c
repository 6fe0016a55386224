// SPDX-License-Identifier: GPL-2.0-only
/*
 * Ilitek IL0376F.
 *
 * Its black plane has two bits per pixel and its red plane one. It has no windows and no deep
 * sleep.
 *
 * Times are the ones measured by Jean-Marc Zingg for GxEPD2, or estimates from similar panels.
 *
 * Unless noted, register values and waveform tables are from these, under the MIT licence,
 * whose text is in debian/copyright:
 * - Waveshare's e-Paper library, by the Waveshare team
 */

#include "../epaper_drv.h"
#include "common/epaper_ultrachip.h"
#include "il0376_ids.h"

#define IL0376_LUT_VCOM		0x20
#define IL0376_LUT_WHITE	0x21
#define IL0376_LUT_BLACK	0x22
#define IL0376_LUT_GRAY1	0x23
#define IL0376_LUT_GRAY2	0x24
#define IL0376_LUT_RED_VCOM	0x25
#define IL0376_LUT_RED0		0x26
#define IL0376_LUT_RED1		0x27

static void il0376_write(struct epaper_controller *ctl, const struct epaper_update *update)
{
	epaper_write_frame(ctl, UC_DTM1, update->frame, 0, 2);
	epaper_write_frame(ctl, UC_DTM2, update->frame, 2, 1);
}

/* There is no deep sleep; the vendor's code grounds VCOM and disables the converters instead. */
static bool il0376_power_off(struct epaper_controller *ctl)
{
	epaper_send(ctl, UC_VDCS, 0x00);
	epaper_send(ctl, UC_PWR, 0x02, 0x00, 0x00, 0x00);

	return epaper_uc_power_off(ctl);
}

static const struct epaper_controller_funcs il0376_funcs = {
	EPAPER_SEQUENCE_FUNCS,
	.init = epaper_uc_set_resolution,
	.write = il0376_write,
	.power_on = epaper_uc_power_on,
	.refresh = epaper_uc_refresh,
	.power_off = il0376_power_off,
};

static const struct epaper_command_range il0376_reserved_commands[] = {
	UC_RESERVED_COMMANDS,
	{ UC_DTM2, UC_DTM2 },
	{ }
};

static const struct epaper_command_limit il0376_limits[] = {
	UC_COMMAND_LIMITS,
	{ UC_PWR, 4 }, { UC_BTST, 3 }, { UC_CDI, 1 }, { IL0376_LUT_RED_VCOM, 15 },
	{ IL0376_LUT_RED0, 15 }, { IL0376_LUT_RED1, 15 },
	{ }
};

static const struct epaper_panel_rules il0376_rules = {
	.command_limits = il0376_limits,
	.reserved = il0376_reserved_commands,
	.encodings = BIT(EPAPER_ENC_IL0376),
	.waveforms = EPAPER_FLASHING_WAVEFORMS,
	.column_step = 8,
	.validate_command = epaper_uc_validate_command,
};

/* The rated clock is unknown; 4 MHz is the vendor's. */
static const struct epaper_controller_info il0376_info = {
	.compatible = "ilitek,il0376",
	EPAPER_MAX_SIZE(200, 300),
	.funcs = &il0376_funcs,
	.rules = &il0376_rules,
	.bus.forbidden = epaper_uc_otp_commands,
	.bus.max_hz = 4000000,
	.x_bytes = 1,
	.y_bytes = 2,
	.max_lut_size = 15,
	.fixed_border = true,
};

static const u8 epd1in54b_vcom[15] = {
	0x0e, 0x14, 0x01, 0x0a, 0x06, 0x04, 0x0a, 0x0a, 0x0f, 0x03, 0x03, 0x0c, 0x06, 0x0a, 0x00,
};

static const u8 epd1in54b_white[15] = {
	0x0e, 0x14, 0x01, 0x0a, 0x46, 0x04, 0x8a, 0x4a, 0x0f, 0x83, 0x43, 0x0c, 0x86, 0x0a, 0x04,
};

static const u8 epd1in54b_black[15] = {
	0x0e, 0x14, 0x01, 0x8a, 0x06, 0x04, 0x8a, 0x4a, 0x0f, 0x83, 0x43, 0x0c, 0x06, 0x4a, 0x04,
};

static const u8 epd1in54b_gray[15] = {
	0x8e, 0x94, 0x01, 0x8a, 0x06, 0x04, 0x8a, 0x4a, 0x0f, 0x83, 0x43, 0x0c, 0x06, 0x0a, 0x04,
};

static const u8 epd1in54b_red_vcom[15] = {
	0x03, 0x1d, 0x01, 0x01, 0x08, 0x23, 0x37, 0x37, 0x01, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
};

static const u8 epd1in54b_red[15] = {
	0x83, 0x5d, 0x01, 0x81, 0x48, 0x23, 0x77, 0x77, 0x01, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
};

static const struct epaper_step epd1in54b_init[] = {
	EPAPER_CMD(UC_PWR, 0x07, 0x00, 0x08, 0x00),
	EPAPER_CMD(UC_BTST, 0x07, 0x07, 0x07),
	EPAPER_CMD(UC_PSR, 0xcf),
	EPAPER_CMD(UC_CDI, 0x17),
	EPAPER_CMD(UC_PLL, 0x39),
	EPAPER_CMD(UC_VDCS, 0x0e),
	EPAPER_TABLE(IL0376_LUT_VCOM, epd1in54b_vcom),
	EPAPER_TABLE(IL0376_LUT_WHITE, epd1in54b_white),
	EPAPER_TABLE(IL0376_LUT_BLACK, epd1in54b_black),
	EPAPER_TABLE(IL0376_LUT_GRAY1, epd1in54b_gray),
	EPAPER_TABLE(IL0376_LUT_GRAY2, epd1in54b_gray),
	EPAPER_TABLE(IL0376_LUT_RED_VCOM, epd1in54b_red_vcom),
	EPAPER_TABLE(IL0376_LUT_RED0, epd1in54b_red),
	EPAPER_TABLE(IL0376_LUT_RED1, epd1in54b_red_vcom),
};

EPAPER_PANEL(waveshare, epd1in54b, "1.54 inch (B)", "trace") = {
	.controller = &il0376_info,
	EPAPER_COLOR_SPEC(200, 200, 28, 28, EPAPER_KWR),
	.init = EPAPER_SCRIPT(epd1in54b_init),
	.profiles[EPAPER_FULL] = { .ms = 7140, .encoding = EPAPER_ENC_IL0376 },
};

module_epaper_driver(il0376);

MODULE_DESCRIPTION("DRM driver for e-paper panels with an Ilitek IL0376F");
MODULE_LICENSE("GPL");
