// SPDX-License-Identifier: GPL-2.0-only
/*
 * UltraChip UC8159, also sold as the IL0371.
 *
 * It has one RAM plane of four bits per pixel, even for black-and-white panels. The waveform is
 * in a flash chip on the cable, but VCOM and the frame rate come from the host. No code for
 * EastRising's panels is known: they use Waveshare's values, and the device tree can override
 * those two.
 *
 * Times are the datasheet's, the ones measured by Jean-Marc Zingg for GxEPD2, or estimates from
 * similar panels.
 *
 * Unless noted, register values and waveform tables are from these, under the MIT licence,
 * whose text is in debian/copyright:
 * - Waveshare's e-Paper library, by the Waveshare team
 * - Pimoroni's inky library, Copyright (c) 2018 Pimoroni Ltd.
 */

#include <linux/device.h>
#include <linux/kernel.h>
#include <linux/property.h>

#include "../epaper_drv.h"
#include "common/epaper_ultrachip.h"
#include "uc8159_ids.h"

#define UC8159_DAM		0x65	/* connects the bus to the waveform flash; must be 0 */
#define UC8159_FLASH_MODE	0xe5	/* undocumented, but sent by all known code */

#define UC8159_REV_CHIP		GENMASK(3, 0)
#define UC8159_VDCS_100_MV	0x02	/* related controllers use 0 for 100 mV */

/* UC_PLL holds M and N, both 1 to 7, for a frame rate of 200 Hz * M / (7 * N). */
static int uc8159_find_pll(u32 hz)
{
	unsigned int m, n;

	for (m = 7; m; m--)
		for (n = 1; n <= 7; n++)
			if (DIV_ROUND_CLOSEST(200 * m, 7 * n) == hz)
				return m << 3 | n;

	return -EINVAL;
}

static int uc8159_probe(struct epaper_controller *ctl, struct device *dev)
{
	u32 hz = 0;
	int pll, ret;

	ret = epaper_uc_probe_vcom(ctl, dev);
	if (ret)
		return ret;
	if (ctl->overrides[0].cmd)
		ctl->overrides[0].value += UC8159_VDCS_100_MV;

	if (device_property_present(dev, "frame-rate-hz")) {
		device_property_read_u32(dev, "frame-rate-hz", &hz);
		pll = uc8159_find_pll(hz);
		if (pll < 0)
			return dev_err_probe(dev, pll,
					     "frame-rate-hz must be a rate of the UC8159, like 50\n");

		ctl->overrides[1] = (struct epaper_override){ UC_PLL, pll };
	}

	return 0;
}

static void uc8159_init(struct epaper_controller *ctl)
{
	epaper_uc_set_resolution(ctl);
	epaper_uc_set_packed_border(ctl);
}

static void uc8159_write(struct epaper_controller *ctl, const struct epaper_update *update)
{
	epaper_write_frame(ctl, UC_DTM1, update->frame, 0, 4);
}

static void uc8159_read_sensors(struct epaper_controller *ctl, struct epaper_readings *readings)
{
	/* Signed half degrees, in bits 14 to 7 */
	readings->millicelsius = (s8)(epaper_uc_read_temperature(ctl, 2) >> 7) * 500;
	readings->low_supply = epaper_uc_supply_is_low(ctl);
	readings->revision = epaper_uc_read_register(ctl, UC_REV, 3) & UC8159_REV_CHIP;
}

static const struct epaper_controller_funcs uc8159_funcs = {
	EPAPER_SEQUENCE_FUNCS,
	.probe = uc8159_probe,
	.init = uc8159_init,
	.write = uc8159_write,
	.power_on = epaper_uc_power_on,
	.refresh = epaper_uc_refresh,
	.power_off = epaper_uc_power_off,
	.sleep = epaper_uc_sleep,
	.read_sensors = uc8159_read_sensors,
};

/* While UC8159_DAM is 1, ordinary commands are the flash's write and erase opcodes. */
static const struct epaper_command_range uc8159_otp_commands[] = {
	{ UC_PGM, UC_APG },
	{ UC8159_DAM, UC8159_DAM, .safe_arg_limit = 1 },
	{ }
};

static const struct epaper_command_range uc8159_reserved_commands[] = {
	UC_RESERVED_COMMANDS,
	{ }
};

/* UC_PWR has four parameters in the datasheet, but bb_epaper sends five. */
static const struct epaper_command_limit uc8159_limits[] = {
	UC_COMMAND_LIMITS,
	{ UC_PWR, 5 }, { UC_PFS, 1 }, { UC_BTST, 3 }, { 0x13, 1 }, { UC_CDI, 1 }, { UC_TCON, 1 },
	{ UC_PWR, 2, "VDPS", { { 0, 0x3c } } },
	{ UC_PWR, 3, "VDNS", { { 0, 0x3c } } },
	{ UC_VDCS, 0, "VCOM", { { UC8159_VDCS_100_MV, 0x50 } } },
	{ }
};

static const struct epaper_panel_rules uc8159_rules = {
	.command_limits = uc8159_limits,
	.reserved = uc8159_reserved_commands,
	.encodings = BIT(EPAPER_ENC_UC8159) | BIT(EPAPER_ENC_ACEP),
	.waveforms = EPAPER_FLASHING_WAVEFORMS,
	.control_mask = GENMASK(4, 0),
	.column_step = 8,
	.validate_command = epaper_uc_validate_command,
};

static const struct epaper_controller_info uc8159_info = {
	.compatible = "ultrachip,uc8159",
	EPAPER_MAX_SIZE(640, 480),
	.funcs = &uc8159_funcs,
	.rules = &uc8159_rules,
	.bus.forbidden = uc8159_otp_commands,
	.bus.max_hz = 10000000,
	.max_vcom_mv = 4000,
	.x_bytes = 2,
	.y_bytes = 2,
	.sensors = EPAPER_SENSE_TEMPERATURE | EPAPER_SENSE_REVISION | EPAPER_SENSE_SUPPLY,
};

static const struct epaper_step mono_init[] = {
	EPAPER_CMD(UC_PWR, 0x37, 0x00),
	EPAPER_CMD(UC_PSR, 0xcf, 0x08),
	EPAPER_CMD(UC_BTST, 0xc7, 0xcc, 0x28),
	EPAPER_CMD(UC_PLL, 0x3c),
	EPAPER_CMD(UC_TSE, 0x00),
	EPAPER_CMD(UC_TCON, 0x22),
	EPAPER_CMD(UC_VDCS, 0x1e),
	EPAPER_CMD(UC8159_FLASH_MODE, 0x03),
};

static const struct epaper_step color_init[] = {
	EPAPER_CMD(UC_PWR, 0x37, 0x00),
	EPAPER_CMD(UC_PSR, 0xcf, 0x08),
	EPAPER_CMD(UC_BTST, 0xc7, 0xcc, 0x15),
	EPAPER_CMD(UC_PLL, 0x3a),
	EPAPER_CMD(UC_TCON, 0x22),
	EPAPER_CMD(UC8159_DAM, 0x00),
	EPAPER_CMD(UC_VDCS, 0x28),
	EPAPER_CMD(UC8159_FLASH_MODE, 0x03),
};

EPAPER_PANEL(eastrising, er_epd075_1b, "ER-EPD075-1B, 7.5 inch", "sheet") = {
	.controller = &uc8159_info,
	EPAPER_SPEC(640, 384, 163, 98, EPAPER_KW),
	.limits = EPAPER_LIMITS(60, 0),
	.rated = { 10, 40 },
	.init = EPAPER_SCRIPT(mono_init),
	EPAPER_PROFILE(EPAPER_FULL, 15000, EPAPER_ENC_UC8159, 0x17),
};

EPAPER_PANEL(eastrising, er_epd075_1r, "ER-EPD075-1R, 7.5 inch", "sheet") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(640, 384, 163, 98, EPAPER_KWR),
	.rated = { 10, 40 },
	.init = EPAPER_SCRIPT(color_init),
	EPAPER_PROFILE(EPAPER_FULL, 31100, EPAPER_ENC_UC8159, 0x17),
};

EPAPER_PANEL(eastrising, er_epd075_1y, "ER-EPD075-1Y, 7.5 inch", "sheet") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(640, 384, 163, 98, EPAPER_KWY),
	.rated = { 10, 40 },
	.init = EPAPER_SCRIPT(color_init),
	EPAPER_PROFILE(EPAPER_FULL, 22000, EPAPER_ENC_UC8159, 0x17),
};

EPAPER_PANEL(waveshare, epd5in83, "5.83 inch", "trace") = {
	.controller = &uc8159_info,
	EPAPER_SPEC(600, 448, 119, 88, EPAPER_KW),
	.limits = EPAPER_LIMITS(60, 0),
	.init = EPAPER_SCRIPT(mono_init),
	EPAPER_PROFILE(EPAPER_FULL, 14600, EPAPER_ENC_UC8159, 0x17),
};

EPAPER_PANEL(waveshare, epd5in83bc, "5.83 inch (B)", "trace") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(600, 448, 119, 88, EPAPER_KWR),
	.init = EPAPER_SCRIPT(color_init),
	EPAPER_PROFILE(EPAPER_FULL, 29170, EPAPER_ENC_UC8159, 0x17),
};

EPAPER_PANEL(waveshare, epd5in83c, "5.83 inch (C)", "twin of epd5in83bc") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(600, 448, 119, 88, EPAPER_KWY),
	.init = EPAPER_SCRIPT(color_init),
	EPAPER_PROFILE(EPAPER_FULL, 29170, EPAPER_ENC_UC8159, 0x17),
};

EPAPER_PANEL(waveshare, epd7in5, "7.5 inch", "trace") = {
	.controller = &uc8159_info,
	EPAPER_SPEC(640, 384, 163, 98, EPAPER_KW),
	.limits = EPAPER_LIMITS(40, 0),
	.init = EPAPER_SCRIPT(mono_init),
	EPAPER_PROFILE(EPAPER_FULL, 4270, EPAPER_ENC_UC8159, 0x17),
};

EPAPER_PANEL(waveshare, epd7in5bc, "7.5 inch (B)", "trace") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(640, 384, 163, 98, EPAPER_KWR),
	.init = EPAPER_SCRIPT(color_init),
	EPAPER_PROFILE(EPAPER_FULL, 31090, EPAPER_ENC_UC8159, 0x17),
};

EPAPER_PANEL(waveshare, epd7in5c, "7.5 inch (C)", "twin of epd7in5bc") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(640, 384, 163, 98, EPAPER_KWY),
	.init = EPAPER_SCRIPT(color_init),
	EPAPER_PROFILE(EPAPER_FULL, 31090, EPAPER_ENC_UC8159, 0x17),
};

static const struct epaper_step epd4in01f_init[] = {
	EPAPER_CMD(UC_PSR, 0x2f, 0x00),
	EPAPER_CMD(UC_PWR, 0x37, 0x00, 0x05, 0x05),
	EPAPER_CMD(UC_PFS, 0x00),
	EPAPER_CMD(UC_BTST, 0xc7, 0xc7, 0x1d),
	EPAPER_CMD(UC_TSE, 0x00),
	EPAPER_CMD(UC_TCON, 0x22),
	EPAPER_CMD(UC_PWS, 0xaa),
};

EPAPER_PANEL(waveshare, epd4in01f, "4.01 inch (F)", "trace") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(640, 400, 86, 54, EPAPER_KWRYGBO),
	.reset = { 2, 200 },
	.init = EPAPER_SCRIPT(epd4in01f_init),
	EPAPER_PROFILE(EPAPER_FULL, 25000, EPAPER_ENC_ACEP, 0x17),
};

static const struct epaper_step epd5in65f_init[] = {
	EPAPER_CMD(UC_PSR, 0xef, 0x08),
	EPAPER_CMD(UC_PWR, 0x37, 0x00, 0x23, 0x23),
	EPAPER_CMD(UC_PFS, 0x00),
	EPAPER_CMD(UC_BTST, 0xc7, 0xc7, 0x1d),
	EPAPER_CMD(UC_PLL, 0x3c),
	EPAPER_CMD(UC_TSE, 0x00),
	EPAPER_CMD(UC_TCON, 0x22),
	EPAPER_CMD(UC_PWS, 0xaa),
};

EPAPER_PANEL(waveshare, epd5in65f, "5.65 inch (F)", "trace") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(600, 448, 115, 86, EPAPER_KWRYGBO),
	.reset = { 2, 200 },
	.init = EPAPER_SCRIPT(epd5in65f_init),
	EPAPER_PROFILE(EPAPER_FULL, 11350, EPAPER_ENC_ACEP, 0x17),
};

#define INKY_IMPRESSION_INIT \
	EPAPER_CMD(UC_PWR, 0x37, 0x00, 0x23, 0x23), \
	EPAPER_CMD(UC_PLL, 0x3c), \
	EPAPER_CMD(UC_TSE, 0x00), \
	EPAPER_CMD(UC_TCON, 0x22), \
	EPAPER_CMD(UC8159_DAM, 0x00), \
	EPAPER_CMD(UC_PWS, 0xaa), \
	EPAPER_CMD(UC_PFS, 0x00)

static const struct epaper_step inky_impression_4in0_init[] = {
	EPAPER_CMD(UC_PSR, 0xaf, 0x08),
	INKY_IMPRESSION_INIT,
};

static const struct epaper_step inky_impression_5in7_init[] = {
	EPAPER_CMD(UC_PSR, 0xef, 0x08),
	INKY_IMPRESSION_INIT,
};

EPAPER_PANEL(pimoroni, inky_impression_4in0, "Inky Impression, 4.0 inch", "trace") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(640, 400, 86, 54, EPAPER_KWRYGBO),
	.reset = { 100, 100 },
	.init = EPAPER_SCRIPT(inky_impression_4in0_init),
	EPAPER_PROFILE(EPAPER_FULL, 30000, EPAPER_ENC_ACEP, 0x17),
};

EPAPER_PANEL(pimoroni, inky_impression_5in7, "Inky Impression, 5.7 inch", "trace") = {
	.controller = &uc8159_info,
	EPAPER_COLOR_SPEC(600, 448, 115, 86, EPAPER_KWRYGBO),
	.reset = { 100, 100 },
	.init = EPAPER_SCRIPT(inky_impression_5in7_init),
	EPAPER_PROFILE(EPAPER_FULL, 30000, EPAPER_ENC_ACEP, 0x17),
};

module_epaper_driver(uc8159);

MODULE_DESCRIPTION("DRM driver for e-paper panels with an UltraChip UC8159");
MODULE_LICENSE("GPL");
