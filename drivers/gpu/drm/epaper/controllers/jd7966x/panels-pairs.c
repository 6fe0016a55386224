// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panels of four or six inks that have two controllers.
 *
 * Unless noted, register values and waveform tables are from these, under the
 * MIT licence, whose text is in debian/copyright:
 * - Waveshare's e-Paper library, by the Waveshare team
 * - Pimoroni's inky library, Copyright (c) 2018 Pimoroni Ltd.
 */

#include "jd7966x.h"

/* Two HX8717 on one chip select */
static const struct epaper_step epd5in79g_init[] = {
	EPAPER_TO(EPAPER_SECOND, EPAPER_CMD(UC_PSR, 0x03, 0x29)),
	EPAPER_TO(EPAPER_FIRST, EPAPER_CMD(UC_PSR, 0x07, 0x29)),
	EPAPER_CMD(UC_CDI, 0x97),
	EPAPER_CMD(UC_BTST, 0x38, 0x38, 0x38, 0x00),
	EPAPER_CMD(0xe9, 0x01),
	EPAPER_CMD(UC_CCSET, 0x01),
};

EPAPER_PANEL(waveshare, epd5in79g, "5.79 inch (G)", "trace") = {
	.controller = &hx8717_pair_info,
	EPAPER_COLOR_SPEC(792, 272, 139, 48, EPAPER_KWRY),
	.columns = 396,
	.reset = { 2, 400 },
	.init = EPAPER_SCRIPT(epd5in79g_init),
	JD_FULL(20070, 0),
};

/* As in the vendor's code, both chip selects are asserted, also for JD_SELECT. */
static const struct epaper_step epd10in85g_init[] = {
	JD_KEY_4D,
	EPAPER_CMD(UC_CCSET, 0x01),
	EPAPER_CMD(0xe5, 0x08),
	EPAPER_CMD(JD_SELECT, 0x01),
	EPAPER_CMD(UC_PSR, 0x2f, 0x21),
	EPAPER_CMD(JD_SELECT, 0x02),
	EPAPER_CMD(UC_PSR, 0x2f, 0x21),
	EPAPER_CMD(JD_SELECT, 0x00),
	EPAPER_CMD(UC_PWR, 0x07, 0x00),
	EPAPER_CMD(UC_BTST, 0x0d, 0x12, 0x30, 0x20, 0x19, 0x3d, 0x0c),
	EPAPER_CMD(UC_PLL, 0x08),
	EPAPER_CMD(UC_GSST, 0x00, 0x00, 0x00, 0x00),
	EPAPER_CMD(UC_PWS, 0x88),
	EPAPER_CMD(0xe9, 0x01),
	EPAPER_CMD(0xb8, 0xb5),
	EPAPER_DELAY(200),
};

static const struct epaper_step epd10in85g_fast[] = {
	EPAPER_CMD(UC_CCSET, 0x03),
	EPAPER_CMD(JD_TSSET, 0x5c),
	JD_LOAD_0,
};

EPAPER_PANEL(waveshare, epd10in85g, "10.85 inch (G)", "trace") = {
	.controller = &jd7966x_pair_info,
	EPAPER_COLOR_SPEC(1360, 480, 260, 92, EPAPER_KWRY),
	.columns = 680,
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd10in85g_init),
	JD_FULL(21000, 0x17),
	JD_FAST(12000, 0x17, .after_power_on = EPAPER_SCRIPT(epd10in85g_fast)),
};

/*
 * E Ink's EL133UF1. Its UC_TRES is 1200x800, but each controller takes 1600 rows of 600 pixels.
 * The first controller generates the high voltages for both.
 */
#define EL133UF1_QUIRKS	(JD_PIXELS_FIRST | JD_OWN_RESOLUTION | JD_POWER_ON_DELAY | JD_WINDOW_ARG_1)

static const struct epaper_step epd13in3e_init[] = {
	EPAPER_TO(EPAPER_FIRST,
		  EPAPER_CMD(0x74, 0xc0, 0x1c, 0x1c, 0xcc, 0xcc, 0xcc, 0x15, 0x15, 0x55)),
	EPAPER_CMD(0xf0, 0x49, 0x55, 0x13, 0x5d, 0x05, 0x10),
	EPAPER_CMD(UC_PSR, 0xdf, 0x69),
	EPAPER_CMD(UC_CDI, 0xf7),
	EPAPER_CMD(UC_TCON, 0x03, 0x03),
	EPAPER_CMD(0x86, 0x10),
	EPAPER_CMD(UC_PWS, 0x22),
	EPAPER_CMD(UC_CCSET, 0x01),
	EPAPER_CMD(UC_TRES, 0x04, 0xb0, 0x03, 0x20),
	EPAPER_TO(EPAPER_FIRST,
		  EPAPER_CMD(UC_PWR, 0x0f, 0x00, 0x28, 0x2c, 0x28, 0x38),
		  EPAPER_CMD(0xb6, 0x07),
		  EPAPER_CMD(UC_BTST, 0xe8, 0x28),
		  EPAPER_CMD(0xb7, 0x01),
		  EPAPER_CMD(JD_BTST1, 0xe8, 0x28),
		  EPAPER_CMD(0xb0, 0x01),
		  EPAPER_CMD(0xb1, 0x02)),
};

EPAPER_PANEL(waveshare, epd13in3e, "13.3 inch (E)", "trace") = {
	.controller = &epd13in3e_info,
	EPAPER_COLOR_SPEC(1200, 1600, 203, 270, EPAPER_KWRYGB),
	.columns = 600,
	.reset = { 30, 30, .double_pulse = true, .cycle_supply = true },
	.quirks = EL133UF1_QUIRKS,
	.init = EPAPER_SCRIPT(epd13in3e_init),
	JD_FULL(19700, 0),
	JD_FAST_FRAMES(10000, 0, .unconfirmed = true),
	JD_WINDOW(19700, 0, .unconfirmed = true),
};

static const struct epaper_step inky_13in3_spectra_init[] = {
	EPAPER_TO(EPAPER_FIRST,
		  EPAPER_CMD(0x74, 0x00, 0x0c, 0x0c, 0xd9, 0xdd, 0xdd, 0x15, 0x15, 0x55)),
	EPAPER_CMD(0xf0, 0x49, 0x55, 0x13, 0x5d, 0x05, 0x10),
	EPAPER_CMD(UC_PSR, 0xdf, 0x6b),
	EPAPER_TO(EPAPER_FIRST, EPAPER_CMD(0xa5, 0x44, 0x54, 0x00)),
	EPAPER_CMD(UC_PLL, 0x08),
	EPAPER_CMD(UC_TCON, 0x03, 0x03),
	EPAPER_TO(EPAPER_FIRST, EPAPER_CMD(UC_PFS, 0x00, 0xc0, 0x03, 0xa8)),
	EPAPER_TO(EPAPER_SECOND, EPAPER_CMD(UC_PFS, 0x00, 0xc0, 0x03, 0x9a)),
	EPAPER_CMD(0x86, 0x10),
	EPAPER_CMD(UC_PWS, 0x22),
	EPAPER_CMD(UC_CCSET, 0x01),
	EPAPER_CMD(UC_TRES, 0x04, 0xb0, 0x03, 0x20),
	EPAPER_TO(EPAPER_FIRST,
		  EPAPER_CMD(0xa4, 0x03, 0x00, 0x01, 0x03, 0x00, 0x03, 0x00, 0x00, 0x00),
		  EPAPER_CMD(UC_PWR, 0x0f, 0x00, 0x28, 0x2c, 0x28, 0x38),
		  EPAPER_CMD(0xb6, 0x07),
		  EPAPER_CMD(UC_BTST, 0xe0, 0x20),
		  EPAPER_CMD(0xb7, 0x01),
		  EPAPER_CMD(JD_BTST1, 0xe0, 0x20),
		  EPAPER_CMD(0xb0, 0x01),
		  EPAPER_CMD(0xb1, 0x02)),
};

EPAPER_PANEL(pimoroni, inky_impression_13in3_spectra, "Inky Impression Spectra, 13.3 inch",
	     "trace") = {
	.controller = &jd7966x_pair_info,
	EPAPER_COLOR_SPEC(1200, 1600, 203, 270, EPAPER_KWRYGB),
	.columns = 600,
	.reset = { 30, 300 },
	.quirks = EL133UF1_QUIRKS,
	.init = EPAPER_SCRIPT(inky_13in3_spectra_init),
	JD_FULL(19700, 0x17),
	JD_FAST_FRAMES(10000, 0x17),
	JD_WINDOW(19700, 0x17),
};

EPAPER_PANEL_ALIAS(pimoroni, inky_impression_13in3_spectra_ac, inky_impression_13in3_spectra,
		   "Inky Impression Spectra, 13.3 inch, AC model", "trace");
