// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fitipower EK79651, also called JD79651, and the larger JD79686.
 *
 * It has two RAM planes and its waveform in OTP. UltraChip's window commands are vendor
 * registers here. A profile's control value is its UC_CDI.
 *
 * No code for EastRising's panels is known. They use Adafruit's values for the GDEH027Z70,
 * which appears to be the red one. The values for the other two, and all times, are inferred.
 *
 * Unless noted, register values and waveform tables are from these, under the MIT licence,
 * whose text is in debian/copyright:
 * - Waveshare's e-Paper library, by the Waveshare team
 * - Adafruit's EK79686 driver, Copyright (c) 2017 Scott Shawcroft and 2023 Melissa
 * LeBlanc-Williams, for Adafruit Industries
 */

#include <linux/swab.h>

#include "../epaper_drv.h"
#include "common/epaper_ultrachip.h"
#include "ek79651_ids.h"

#define EK79651_PDRF		0x16	/* refreshes a window: x, y, width and height */
#define EK79651_PDRF_DFV_EN	BIT(7)	/* pixels that are equal in both planes follow VCOM */
#define EK79651_UNLOCK		0x4d	/* unlocks the vendor registers */
#define EK79651_PBC		0xe7	/* panel break check */
#define EK79651_PBC_PASS	BIT(0)

#define EK79651_POF_TO_DSLP_MS	20

static void ek79651_write(struct epaper_controller *ctl, const struct epaper_update *update)
{
	epaper_uc_set_temperature(ctl, update);
	epaper_uc_write_planes(ctl, update);
}

/* The OTP has only one waveform, but a windowed refresh can skip unchanged pixels. */
static void ek79651_refresh(struct epaper_controller *ctl, const struct epaper_update *update)
{
	u16 width = epaper_panel_get_columns(ctl->panel), height = ctl->panel->height;
	const u8 window[] = { 0, EK79651_PDRF_DFV_EN, 0, width, height >> 8, height };

	if (update->old)
		epaper_run_waveform(ctl, EK79651_PDRF, window, sizeof(window));
	else
		epaper_uc_refresh(ctl, update);
}

static void ek79651_sleep(struct epaper_controller *ctl)
{
	epaper_bus_delay(ctl->bus, EK79651_POF_TO_DSLP_MS);
	epaper_uc_sleep(ctl);
}

static void ek79651_read_sensors(struct epaper_controller *ctl, struct epaper_readings *readings)
{
	readings->millicelsius = (s16)(epaper_uc_read_temperature(ctl, 2) & 0xffc0) * 1000 / 256;
	readings->low_supply = epaper_uc_supply_is_low(ctl);
	readings->revision = swab16(epaper_uc_read_register(ctl, UC_REV, 2));
	readings->panel_broken = !(epaper_uc_read_register(ctl, EK79651_PBC, 1) & EK79651_PBC_PASS);
}

static const struct epaper_controller_funcs ek79651_funcs = {
	EPAPER_SEQUENCE_FUNCS,
	.probe = epaper_uc_probe_vcom,
	.init = epaper_uc_init_two_planes,
	.write = ek79651_write,
	.power_on = epaper_uc_power_on,
	.refresh = ek79651_refresh,
	.power_off = epaper_uc_power_off,
	.sleep = ek79651_sleep,
	.read_sensors = ek79651_read_sensors,
};

/* 0xeb and 0xef to 0xf1 select the OTP bank, write its checksum and remap its waveforms. */
static const struct epaper_command_range ek79651_otp_commands[] = {
	{ UC_PGM, UC_APG }, { 0xeb, 0xeb }, { 0xef, 0xf1 }, { }
};

static const struct epaper_command_range ek79651_reserved_commands[] = {
	UC_RESERVED_COMMANDS,
	{ UC_DTM2, EK79651_PDRF },
	{ }
};

static const struct epaper_command_limit ek79651_limits[] = {
	UC_COMMAND_LIMITS,
	{ UC_PFS, 1 }, { UC_CDI, 2 }, { UC_TCON, 1 }, { UC_CCSET, 1 }, { UC_TSSET, 1 },
	{ }
};

/* These do not hold for the JD79686. */
static const struct epaper_command_limit ek79651_model_limits[] = {
	{ UC_PWR, 5 }, { UC_BTST, 3 }, { 0x25, 4 }, { 0x26, 1 }, { 0x62, 3 }, { 0xe6, 1 },
	{ 0xe8, 1 },
	{ UC_PWR, 2, "VDH", { { 0, 0x3f } } },
	{ UC_PWR, 3, "VDL", { { 0, 0x3f } } },
	{ UC_PWR, 4, "VDHR", { { 0, 0x56 } } },
	{ UC_VDCS, 0, "VCOM", { { 0, 0x3a } } },
	{ }
};

static const struct epaper_panel_rules ek79651_rules = {
	.command_limits = ek79651_limits,
	UC_TWO_PLANE_RULES(ek79651_reserved_commands),
};

static const struct epaper_controller_info ek79651_info = {
	.compatible = "fitipower,ek79651",
	.command_limits = ek79651_model_limits,
	EPAPER_MAX_SIZE(176, 296),
	.funcs = &ek79651_funcs,
	.rules = &ek79651_rules,
	.bus.forbidden = ek79651_otp_commands,
	.bus.max_hz = 20000000,
	.max_lut_size = 60,
	.max_vcom_mv = 3000,
	.x_bytes = 1,
	.y_bytes = 2,
	.sensors = EPAPER_SENSE_TEMPERATURE | EPAPER_SENSE_REVISION | EPAPER_SENSE_SUPPLY |
		   EPAPER_SENSE_BREAKAGE,
	.bus.status_cmd = UC_FLG,
};

static const struct epaper_step er_epd027_2_init[] = {
	EPAPER_CMD(EK79651_UNLOCK, 0xaa),
	/* Undocumented vendor registers */
	EPAPER_CMD(0x87, 0x28),
	EPAPER_CMD(0x84, 0x00),
	EPAPER_CMD(0x83, 0x05),
	EPAPER_CMD(0xa8, 0xdf),
	EPAPER_CMD(0xa9, 0x05),
	EPAPER_CMD(0xb1, 0xe8),
	EPAPER_CMD(0xab, 0xa1),
	EPAPER_CMD(0xb9, 0x10),
	EPAPER_CMD(0x88, 0x80),
	EPAPER_CMD(0x90, 0x02),
	EPAPER_CMD(0x86, 0x15),
	EPAPER_CMD(0x91, 0x8d),
	EPAPER_CMD(0xaa, 0x0f),
};

static const struct epaper_step er_epd027_2_mono[] = {
	EPAPER_CMD(UC_PSR, 0x1f),
};

static const struct epaper_step er_epd027_2_color[] = {
	EPAPER_CMD(UC_PSR, 0x0f),
};

EPAPER_PANEL(eastrising, er_epd027_2b, "ER-EPD027-2B, 2.7 inch", "sheet") = {
	.controller = &ek79651_info,
	EPAPER_MONO_SPEC(176, 264, 38, 57),
	.rated = { 0, 50 },
	.init = EPAPER_SCRIPT(er_epd027_2_init),
	EPAPER_PROFILE(EPAPER_FULL, 4000, EPAPER_ENC_OLD_WHITE, 0x97,
		       .init = EPAPER_SCRIPT(er_epd027_2_mono)),
	EPAPER_PROFILE(EPAPER_PARTIAL, 4000, EPAPER_ENC_MONO, 0x97,
		       .init = EPAPER_SCRIPT(er_epd027_2_mono),
		       .unconfirmed = true),
	.poll_status = true,
};

EPAPER_PANEL(eastrising, er_epd027_2r, "ER-EPD027-2R, 2.7 inch", "sheet") = {
	.controller = &ek79651_info,
	EPAPER_COLOR_SPEC(176, 264, 38, 57, EPAPER_KWR),
	.rated = { 0, 50 },
	.init = EPAPER_SCRIPT(er_epd027_2_init),
	EPAPER_PROFILE(EPAPER_FULL, 15000, EPAPER_ENC_COLOR_HIGH, 0x57,
		       .init = EPAPER_SCRIPT(er_epd027_2_color)),
	.poll_status = true,
};

EPAPER_PANEL(eastrising, er_epd027_2y, "ER-EPD027-2Y, 2.7 inch", "sheet") = {
	.controller = &ek79651_info,
	EPAPER_COLOR_SPEC(176, 264, 38, 57, EPAPER_KWY),
	.rated = { 0, 50 },
	.init = EPAPER_SCRIPT(er_epd027_2_init),
	EPAPER_PROFILE(EPAPER_FULL, 25000, EPAPER_ENC_COLOR_HIGH, 0x57,
		       .init = EPAPER_SCRIPT(er_epd027_2_color)),
	.poll_status = true,
};

EPAPER_PANEL(adafruit, thinkink_2in7_ek79686_red, "ThinkInk, 2.7 inch, EK79686, red", "trace") = {
	.controller = &ek79651_info,
	EPAPER_COLOR_SPEC(176, 264, 38, 57, EPAPER_KWR),
	.reset = { 100, 300 },
	.init = EPAPER_SCRIPT(er_epd027_2_init),
	EPAPER_PROFILE(EPAPER_FULL, 15000, EPAPER_ENC_COLOR_HIGH, 0x57,
		       .init = EPAPER_SCRIPT(er_epd027_2_color)),
};

static const struct epaper_controller_funcs jd79686_funcs = {
	EPAPER_SEQUENCE_FUNCS,
	.init = epaper_uc_init_two_planes,
	.write = ek79651_write,
	.power_on = epaper_uc_power_on,
	.refresh = epaper_uc_refresh,
	.power_off = epaper_uc_power_off,
	.sleep = ek79651_sleep,
};

/* Two JD79686AB. The rated clock is unknown; 10 MHz is that of related controllers. */
static const struct epaper_controller_info jd79686_pair_info = {
	.compatible = "fitipower,jd79686-pair",
	EPAPER_MAX_SIZE(800, 600),
	.paired = true,
	.funcs = &jd79686_funcs,
	.rules = &ek79651_rules,
	.bus.forbidden = ek79651_otp_commands,
	.bus.max_hz = 10000000,
	.x_bytes = 2,
	.y_bytes = 2,
	.bus.dual_cs = true,
};

/* Register values are from Waveshare, and times from GxEPD2. */
static const struct epaper_step epd10in85_init[] = {
	EPAPER_CMD(EK79651_UNLOCK, 0x55),
	EPAPER_CMD(0xa6, 0x38),
	EPAPER_CMD(0xb4, 0x5d),
	EPAPER_CMD(0xb6, 0x80),
	EPAPER_CMD(0xb7, 0x00),
	EPAPER_CMD(0xf7, 0x02),
	EPAPER_CMD(0xae, 0xa0),
	EPAPER_CMD(UC_CCSET, 0x01),
	EPAPER_CMD(UC_PSR, 0x9f, 0x0d),
	EPAPER_CMD(UC_BTST, 0x57, 0x24, 0x28, 0x32, 0x08, 0x48),
	EPAPER_CMD(0x62, 0x00, 0x00, 0x00, 0x00),
	EPAPER_CMD(UC_TCON, 0x31),
	EPAPER_CMD(0xe8, 0x01),
};

static const struct epaper_step epd10in85_partial[] = {
	EPAPER_CMD(UC_VDCS, 0x12),
	EPAPER_CMD(UC_CCSET, 0x03),
	EPAPER_CMD(UC_TSSET, 0x64),
};

EPAPER_PANEL(waveshare, epd10in85, "10.85 inch", "trace, doubtful: partial") = {
	.controller = &jd79686_pair_info,
	EPAPER_MONO_SPEC(1360, 480, 260, 92),
	.columns = 680,
	.reset = { 2, 200 },
	.init = EPAPER_SCRIPT(epd10in85_init),
	EPAPER_PROFILE(EPAPER_FULL, 3470, EPAPER_ENC_OLD_WHITE, 0x97),
	EPAPER_PROFILE(EPAPER_PARTIAL, 610, EPAPER_ENC_MONO, 0x97,
		       .init = EPAPER_SCRIPT(epd10in85_partial)),
};

module_epaper_driver(ek79651);

MODULE_DESCRIPTION("DRM driver for e-paper panels with a Fitipower EK79651");
MODULE_LICENSE("GPL");
