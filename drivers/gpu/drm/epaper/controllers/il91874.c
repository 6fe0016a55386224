// SPDX-License-Identifier: GPL-2.0-only
/*
 * Ilitek IL91874, also sold as the Fitipower EK79652.
 *
 * It has two RAM planes. All known working code deasserts chip select after each byte, although
 * no document requires it. A profile's control value is its UC_CDI.
 *
 * Times are the ones measured by Jean-Marc Zingg for GxEPD2, or estimates from similar panels.
 *
 * Unless noted, register values and waveform tables are from these, under the MIT licence,
 * whose text is in debian/copyright:
 * - Waveshare's e-Paper library, by the Waveshare team
 * - Adafruit's EPD libraries, Copyright (c) 2018 Dean Miller for Adafruit Industries
 */

#include <linux/device.h>
#include <linux/property.h>

#include "../epaper_drv.h"
#include "common/epaper_ultrachip.h"
#include "il91874_ids.h"

#define IL91874_PDRF	0x16	/* windowed refresh; a single parameter only sets its options */
#define IL91874_DFV_EN	BIT(7)	/* pixels that are equal in both planes follow VCOM */
#define IL91874_TUNE	0xf8	/* power tuning: an index and a value, both undocumented */

/* The set-up of Adafruit's Arduino library for the GDEW027C44 */
static const struct epaper_step il91874_red_otp_init[] = {
	EPAPER_CMD(UC_BTST, 0x07, 0x07, 0x17),
	EPAPER_CMD(UC_PSR, 0x0f),
	EPAPER_CMD(IL91874_PDRF, 0x00),
	EPAPER_CMD(IL91874_TUNE, 0x60, 0xa5),
	EPAPER_CMD(IL91874_TUNE, 0x73, 0x23),
	EPAPER_CMD(IL91874_TUNE, 0x7c, 0x00),
};

/* The OTP waveform is optional, because the oldest red panels may lack it. */
static int il91874_probe(struct epaper_controller *ctl, struct device *dev)
{
	struct epaper_panel *panel;

	if (device_property_read_bool(dev, "use-otp-waveform")) {
		if (!epaper_panel_has_color(ctl->panel))
			return dev_err_probe(dev, -EINVAL,
					     "use-otp-waveform is only for red panels\n");

		panel = devm_kzalloc(dev, sizeof(*panel), GFP_KERNEL);
		if (!panel)
			return -ENOMEM;

		*panel = *ctl->panel;
		panel->init = (struct epaper_script)EPAPER_SCRIPT(il91874_red_otp_init);
		ctl->panel = panel;
	}

	return epaper_uc_probe_vcom(ctl, dev);
}

static void il91874_read_sensors(struct epaper_controller *ctl, struct epaper_readings *readings)
{
	/* The datasheet gives no scale; this is the EK79651's. */
	readings->millicelsius = (s16)(epaper_uc_read_temperature(ctl, 2) & 0xff00) * 1000 / 256;
	readings->low_supply = epaper_uc_supply_is_low(ctl);
}

static const struct epaper_controller_funcs il91874_funcs = {
	EPAPER_SEQUENCE_FUNCS,
	.probe = il91874_probe,
	.init = epaper_uc_init_two_planes,
	.write = epaper_uc_write_planes,
	.power_on = epaper_uc_power_on,
	.refresh = epaper_uc_refresh,
	.power_off = epaper_uc_power_off,
	.sleep = epaper_uc_sleep,
	.read_sensors = il91874_read_sensors,
};

static const struct epaper_command_range il91874_reserved_commands[] = {
	UC_RESERVED_COMMANDS,
	{ UC_DTM2, IL91874_PDRF - 1 },
	{ IL91874_PDRF, IL91874_PDRF, .safe_arg_limit = 0x100 },
	{ }
};

static const struct epaper_command_limit il91874_limits[] = {
	UC_COMMAND_LIMITS,
	{ UC_PWR, 5 }, { UC_PFS, 1 }, { UC_BTST, 3 }, { UC_CDI, 1 }, { UC_TCON, 1 }, { 0x62, 4 },
	{ UC_PWR, 2, "VDH", { { 0, 0x2b } } },
	{ UC_PWR, 3, "VDL", { { 0, 0x2b } } },
	{ UC_PWR, 4, "VDHR", { { 0, 0x2b } } },
	{ UC_VDCS, 0, "VCOM", { { 0, 0x4e } } },
	{ }
};

static const struct epaper_panel_rules il91874_rules = {
	.command_limits = il91874_limits,
	UC_TWO_PLANE_RULES(il91874_reserved_commands),
};

static const struct epaper_controller_info il91874_info = {
	.compatible = "ilitek,il91874",
	EPAPER_MAX_SIZE(320, 300),
	.funcs = &il91874_funcs,
	.rules = &il91874_rules,
	.bus.forbidden = epaper_uc_otp_commands,
	.bus.max_hz = 10000000,
	.max_lut_size = 44,
	.max_vcom_mv = 4000,
	.x_bytes = 2,
	.y_bytes = 2,
	.sensors = EPAPER_SENSE_TEMPERATURE | EPAPER_SENSE_SUPPLY,
	.bus.cs_per_byte = true,
};

/*
 * A row of a waveform table is a group: the voltage levels of four phases, their
 * frame counts and a repeat count. VCOM's table has two more bytes in front.
 */

static const struct epaper_step epd2in7_init[] = {
	EPAPER_CMD(UC_BTST, 0x07, 0x07, 0x17),
	EPAPER_CMD(IL91874_TUNE, 0x60, 0xa5),
	EPAPER_CMD(IL91874_TUNE, 0x89, 0xa5),
	EPAPER_CMD(IL91874_TUNE, 0x90, 0x00),
	EPAPER_CMD(IL91874_TUNE, 0x93, 0x2a),
	EPAPER_CMD(IL91874_TUNE, 0xa0, 0xa5),
	EPAPER_CMD(IL91874_TUNE, 0xa1, 0x00),
	EPAPER_CMD(IL91874_TUNE, 0x73, 0x41),
	EPAPER_CMD(IL91874_PDRF, 0x00),
	/* The vendor's 0xaf is the mode for red panels, which has no old plane. */
	EPAPER_CMD(UC_PSR, 0xbf),
	EPAPER_CMD(UC_VDCS, 0x12),
};

static const u8 epd2in7_full_vcom[44] = {
	0x00, 0x00,
	0x00, 0x08, 0x00, 0x00, 0x00, 0x02,
	0x60, 0x28, 0x28, 0x00, 0x00, 0x01,
	0x00, 0x14, 0x00, 0x00, 0x00, 0x01,
	0x00, 0x12, 0x12, 0x00, 0x00, 0x01,
};

static const u8 epd2in7_full_ww[42] = {
	0x40, 0x08, 0x00, 0x00, 0x00, 0x02,
	0x90, 0x28, 0x28, 0x00, 0x00, 0x01,
	0x40, 0x14, 0x00, 0x00, 0x00, 0x01,
	0xa0, 0x12, 0x12, 0x00, 0x00, 0x01,
};

static const u8 epd2in7_full_wk[42] = {
	0x80, 0x08, 0x00, 0x00, 0x00, 0x02,
	0x90, 0x28, 0x28, 0x00, 0x00, 0x01,
	0x80, 0x14, 0x00, 0x00, 0x00, 0x01,
	0x50, 0x12, 0x12, 0x00, 0x00, 0x01,
};

#define EPD2IN7_FULL \
	EPAPER_CMD(UC_PWR, 0x03, 0x00, 0x2b, 0x2b, 0x09), \
	EPAPER_CMD(UC_PLL, 0x3a), \
	UC_LUTS(epd2in7_full_vcom, epd2in7_full_ww, epd2in7_full_ww, epd2in7_full_wk, \
		epd2in7_full_wk)

static const struct epaper_step epd2in7_full[] = { EPD2IN7_FULL };

/*
 * The full waveform, applied only to changed pixels. A window cannot cover the panel, because
 * it fails beyond 256 rows. All known code clears this option before UC_DRF, which suggests
 * that UC_DRF honours it; otherwise the entire panel flashes.
 */
static const struct epaper_step epd2in7_partial[] = {
	EPD2IN7_FULL,
	EPAPER_CMD(IL91874_PDRF, IL91874_DFV_EN),
};

static const u8 epd2in7_gray4_vcom[44] = {
	0x00, 0x00,
	0x00, 0x0a, 0x00, 0x00, 0x00, 0x01,
	0x60, 0x14, 0x14, 0x00, 0x00, 0x01,
	0x00, 0x14, 0x00, 0x00, 0x00, 0x01,
	0x00, 0x13, 0x0a, 0x01, 0x00, 0x01,
};

static const u8 epd2in7_gray4_ww[42] = {
	0x40, 0x0a, 0x00, 0x00, 0x00, 0x01,
	0x90, 0x14, 0x14, 0x00, 0x00, 0x01,
	0x10, 0x14, 0x0a, 0x00, 0x00, 0x01,
	0xa0, 0x13, 0x01, 0x00, 0x00, 0x01,
};

static const u8 epd2in7_gray4_kw[42] = {
	0x40, 0x0a, 0x00, 0x00, 0x00, 0x01,
	0x90, 0x14, 0x14, 0x00, 0x00, 0x01,
	0x00, 0x14, 0x0a, 0x00, 0x00, 0x01,
	0x99, 0x0c, 0x01, 0x03, 0x04, 0x01,
};

static const u8 epd2in7_gray4_wk[42] = {
	0x40, 0x0a, 0x00, 0x00, 0x00, 0x01,
	0x90, 0x14, 0x14, 0x00, 0x00, 0x01,
	0x00, 0x14, 0x0a, 0x00, 0x00, 0x01,
	0x99, 0x0b, 0x04, 0x04, 0x01, 0x01,
};

static const u8 epd2in7_gray4_kk[42] = {
	0x80, 0x0a, 0x00, 0x00, 0x00, 0x01,
	0x90, 0x14, 0x14, 0x00, 0x00, 0x01,
	0x20, 0x14, 0x0a, 0x00, 0x00, 0x01,
	0x50, 0x13, 0x01, 0x00, 0x00, 0x01,
};

static const struct epaper_step epd2in7_gray4[] = {
	EPAPER_CMD(UC_PWR, 0x03, 0x00, 0x2b, 0x2b),
	EPAPER_CMD(UC_PLL, 0x90),
	UC_LUTS(epd2in7_gray4_vcom, epd2in7_gray4_ww, epd2in7_gray4_kw, epd2in7_gray4_wk,
		epd2in7_gray4_kk),
};

EPAPER_PANEL(waveshare, epd2in7, "2.7 inch", "trace") = {
	.controller = &il91874_info,
	EPAPER_SPEC(176, 264, 38, 57, EPAPER_KW),
	.limits = EPAPER_LIMITS(20, 180),
	.before_power_off = UC_FLOAT_BORDER,
	.init = EPAPER_SCRIPT(epd2in7_init),
	EPAPER_PROFILE(EPAPER_FULL, 1980, EPAPER_ENC_OLD_WHITE, 0x97,
		       .init = EPAPER_SCRIPT(epd2in7_full)),
	EPAPER_PROFILE(EPAPER_PARTIAL, 1980, EPAPER_ENC_MONO, 0x97,
		       .init = EPAPER_SCRIPT(epd2in7_partial),
		       .unconfirmed = true),
	EPAPER_PROFILE(EPAPER_GRAY4, 3000, EPAPER_ENC_GRAY4_SWAPPED, 0x97,
		       .init = EPAPER_SCRIPT(epd2in7_gray4)),
};

static const u8 epd2in7b_vcom[44] = {
	0x00, 0x00,
	0x00, 0x1a, 0x1a, 0x00, 0x00, 0x01,
	0x00, 0x0a, 0x0a, 0x00, 0x00, 0x08,
	0x00, 0x0e, 0x01, 0x0e, 0x01, 0x10,
	0x00, 0x0a, 0x0a, 0x00, 0x00, 0x08,
	0x00, 0x04, 0x10, 0x00, 0x00, 0x05,
	0x00, 0x03, 0x0e, 0x00, 0x00, 0x0a,
	0x00, 0x23, 0x00, 0x00, 0x00, 0x01,
};

static const u8 epd2in7b_ww[42] = {
	0x90, 0x1a, 0x1a, 0x00, 0x00, 0x01,
	0x40, 0x0a, 0x0a, 0x00, 0x00, 0x08,
	0x84, 0x0e, 0x01, 0x0e, 0x01, 0x10,
	0x80, 0x0a, 0x0a, 0x00, 0x00, 0x08,
	0x00, 0x04, 0x10, 0x00, 0x00, 0x05,
	0x00, 0x03, 0x0e, 0x00, 0x00, 0x0a,
	0x00, 0x23, 0x00, 0x00, 0x00, 0x01,
};

static const u8 epd2in7b_red[42] = {
	0xa0, 0x1a, 0x1a, 0x00, 0x00, 0x01,
	0x00, 0x0a, 0x0a, 0x00, 0x00, 0x08,
	0x84, 0x0e, 0x01, 0x0e, 0x01, 0x10,
	0x90, 0x0a, 0x0a, 0x00, 0x00, 0x08,
	0xb0, 0x04, 0x10, 0x00, 0x00, 0x05,
	0xb0, 0x03, 0x0e, 0x00, 0x00, 0x0a,
	0xc0, 0x23, 0x00, 0x00, 0x00, 0x01,
};

static const u8 epd2in7b_black[42] = {
	0x90, 0x1a, 0x1a, 0x00, 0x00, 0x01,
	0x20, 0x0a, 0x0a, 0x00, 0x00, 0x08,
	0x84, 0x0e, 0x01, 0x0e, 0x01, 0x10,
	0x10, 0x0a, 0x0a, 0x00, 0x00, 0x08,
	0x00, 0x04, 0x10, 0x00, 0x00, 0x05,
	0x00, 0x03, 0x0e, 0x00, 0x00, 0x0a,
	0x00, 0x23, 0x00, 0x00, 0x00, 0x01,
};

static const struct epaper_step epd2in7b_init[] = {
	EPAPER_CMD(UC_PWR, 0x03, 0x00, 0x2b, 0x2b, 0x09),
	EPAPER_CMD(UC_BTST, 0x07, 0x07, 0x17),
	EPAPER_CMD(IL91874_TUNE, 0x60, 0xa5),
	EPAPER_CMD(IL91874_TUNE, 0x89, 0xa5),
	EPAPER_CMD(IL91874_TUNE, 0x90, 0x00),
	EPAPER_CMD(IL91874_TUNE, 0x93, 0x2a),
	EPAPER_CMD(IL91874_TUNE, 0x73, 0x41),
	EPAPER_CMD(IL91874_PDRF, 0x00),
	EPAPER_CMD(UC_PSR, 0xaf),
	EPAPER_CMD(UC_PLL, 0x3a),
	EPAPER_CMD(UC_VDCS, 0x12),
	UC_LUTS(epd2in7b_vcom, epd2in7b_ww, epd2in7b_red, epd2in7b_ww, epd2in7b_black),
};

EPAPER_PANEL(waveshare, epd2in7b, "2.7 inch (B)", "trace") = {
	.controller = &il91874_info,
	EPAPER_COLOR_SPEC(176, 264, 38, 57, EPAPER_KWR),
	.rated = { 0, 40 },
	.before_power_off = UC_FLOAT_BORDER,
	.init = EPAPER_SCRIPT(epd2in7b_init),
	EPAPER_PROFILE(EPAPER_FULL, 15520, EPAPER_ENC_INK_HIGH, 0x87),
};

EPAPER_PANEL(adafruit, thinkink_2in7_il91874_red, "ThinkInk, 2.7 inch, IL91874, red", "trace") = {
	.controller = &il91874_info,
	EPAPER_COLOR_SPEC(176, 264, 38, 57, EPAPER_KWR),
	.reset = { 100, 300 },
	.before_power_off = UC_FLOAT_BORDER,
	.init = EPAPER_SCRIPT(epd2in7b_init),
	EPAPER_PROFILE(EPAPER_FULL, 15520, EPAPER_ENC_INK_HIGH, 0x87),
};

module_epaper_driver(il91874);

MODULE_DESCRIPTION("DRM driver for e-paper panels with an Ilitek IL91874");
MODULE_LICENSE("GPL");
