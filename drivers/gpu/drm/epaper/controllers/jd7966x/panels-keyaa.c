// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panels whose unnamed controller is unlocked by command 0xaa.
 *
 * Unless noted, register values and waveform tables are from these, under the
 * MIT licence, whose text is in debian/copyright:
 * - Waveshare's e-Paper library, by the Waveshare team
 * - Pimoroni's inky library, Copyright (c) 2018 Pimoroni Ltd.
 */

#include "jd7966x.h"

#define FOUR_INK_INIT(btst3, btst4) EPAPER_STEPS( \
	JD_KEY_AA, \
	EPAPER_CMD(UC_PWR, 0x3f), \
	EPAPER_CMD(UC_PSR, 0x4f, 0x69), \
	EPAPER_CMD(JD_BTST1, 0x40, 0x1f, 0x1f, 0x2c), \
	EPAPER_CMD(JD_BTST3, 0x6f, 0x1f, 0x1f, 0x22), \
	EPAPER_CMD(UC_BTST, 0x6f, 0x1f, btst3, btst4), \
	EPAPER_CMD(UC_PFS, 0x00, 0x54, 0x00, 0x44), \
	EPAPER_CMD(UC_TCON, 0x02, 0x00), \
	EPAPER_CMD(UC_PLL, 0x08), \
	EPAPER_CMD(UC_PWS, 0x2f), \
	EPAPER_CMD(0x84, 0x01))

EPAPER_PANEL(waveshare, epd4in37g, "4.37 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(512, 368, 90, 65, EPAPER_KWRY),
	.reset = { 2, 230 },
	.init = EPAPER_SCRIPT(FOUR_INK_INIT(0x17, 0x17)),
	JD_FULL(12710, 0x1f),
};

static const struct epaper_step epd7in3e_init[] = {
	JD_KEY_AA,
	EPAPER_CMD(UC_PWR, 0x3f),
	EPAPER_CMD(UC_PSR, 0x5f, 0x69),
	EPAPER_CMD(UC_PFS, 0x00, 0x54, 0x00, 0x44),
	EPAPER_CMD(JD_BTST1, 0x40, 0x1f, 0x1f, 0x2c),
	EPAPER_CMD(UC_BTST, 0x6f, 0x1f, 0x17, 0x49),
	EPAPER_CMD(JD_BTST3, 0x6f, 0x1f, 0x1f, 0x22),
	EPAPER_CMD(UC_PLL, 0x03),
	EPAPER_CMD(UC_TCON, 0x02, 0x00),
	EPAPER_CMD(0x84, 0x01),
	EPAPER_CMD(UC_PWS, 0x2f),
};

EPAPER_PANEL(waveshare, epd7in3e, "7.3 inch (E)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(800, 480, 160, 96, EPAPER_KWRYGB),
	.reset = { 2, 50 },
	.quirks = JD_WINDOW_ARG_1,
	.init = EPAPER_SCRIPT(epd7in3e_init),
	JD_FULL(12470, 0x1f),
	JD_FAST_FRAMES(6750, 0x1f, .unconfirmed = true),
	JD_WINDOW(12470, JD_FLOAT_6_INKS, .unconfirmed = true),
};

#define SEVEN_INK_INIT(btst3, btst4, pll) EPAPER_STEPS( \
	JD_KEY_AA, \
	EPAPER_CMD(UC_PWR, 0x3f, 0x00, 0x32, 0x2a, 0x0e, 0x2a), \
	EPAPER_CMD(UC_PSR, 0x5f, 0x69), \
	EPAPER_CMD(UC_PFS, 0x00, 0x54, 0x00, 0x44), \
	EPAPER_CMD(JD_BTST1, 0x40, 0x1f, 0x1f, 0x2c), \
	EPAPER_CMD(UC_BTST, 0x6f, 0x1f, btst3, btst4), \
	EPAPER_CMD(JD_BTST3, 0x6f, 0x1f, 0x1f, 0x22), \
	EPAPER_CMD(0x13, 0x00, 0x04), \
	EPAPER_CMD(UC_PLL, pll), \
	EPAPER_CMD(UC_TSE, 0x00), \
	EPAPER_CMD(UC_TCON, 0x02, 0x00), \
	EPAPER_CMD(UC_VDCS, 0x1e), \
	EPAPER_CMD(0x84, 0x00), \
	EPAPER_CMD(0x86, 0x00), \
	EPAPER_CMD(UC_PWS, 0x2f), \
	EPAPER_CMD(UC_CCSET, 0x00), \
	EPAPER_CMD(JD_TSSET, 0x00))

EPAPER_PANEL(waveshare, epd7in3f, "7.3 inch (F)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_SPEC(800, 480, 160, 96, EPAPER_KWRYGBO),
	.limits = EPAPER_LIMITS(120, 180),
	.reset = { 2, 50 },
	.init = EPAPER_SCRIPT(SEVEN_INK_INIT(0x1f, 0x22, 0x3c)),
	EPAPER_PROFILE(EPAPER_FULL, 38860, EPAPER_ENC_ACEP, 0x1f),
};

EPAPER_PANEL(waveshare, epd7in3g, "7.3 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	.reset = { 2, 230 },
	.quirks = JD_REFRESH_ARG_1,
	EPAPER_COLOR_SPEC(800, 480, 160, 96, EPAPER_KWRY),
	.init = EPAPER_SCRIPT(FOUR_INK_INIT(0x14, 0x14)),
	JD_FULL(16000, 0x1f),
};

EPAPER_PANEL(pimoroni, inky_impression_7in3, "Inky Impression, 7.3 inch", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_SPEC(800, 480, 160, 96, EPAPER_KWRYGBO),
	.limits = EPAPER_LIMITS(120, 180),
	.reset = { 100, 100, .double_pulse = true },
	.quirks = JD_PIXELS_FIRST,
	.init = EPAPER_SCRIPT(SEVEN_INK_INIT(0x16, 0x25, 0x02)),
	EPAPER_PROFILE(EPAPER_FULL, 41000, EPAPER_ENC_ACEP, 0x1f),
};

/* Spectra 6 panels, whose booster is reconfigured after the power-on */
#define SPECTRA6_INIT \
	JD_KEY_AA, \
	EPAPER_CMD(UC_PWR, 0x3f), \
	EPAPER_CMD(UC_PSR, 0x5f, 0x69), \
	EPAPER_CMD(JD_BTST1, 0x40, 0x1f, 0x1f, 0x2c), \
	EPAPER_CMD(JD_BTST3, 0x6f, 0x1f, 0x1f, 0x22), \
	EPAPER_CMD(UC_BTST, 0x6f, 0x1f, 0x17, 0x17), \
	EPAPER_CMD(UC_PFS, 0x00, 0x54, 0x00, 0x44), \
	EPAPER_CMD(UC_TCON, 0x02, 0x00), \
	EPAPER_CMD(UC_PLL, 0x08), \
	EPAPER_CMD(UC_PWS, 0x2f)

static const struct epaper_step epd4in0e_init[] = {
	SPECTRA6_INIT,
	EPAPER_CMD(0x84, 0x01),
};

static const struct epaper_step epd4in0e_powered[] = {
	EPAPER_CMD(UC_BTST, 0x6f, 0x1f, 0x17, 0x27),
};

EPAPER_PANEL(waveshare, epd3in6e, "3.6 inch (E)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(400, 600, 51, 76, EPAPER_KWRYGB),
	.reset = { 2, 250 },
	.quirks = JD_PIXELS_FIRST,
	.init = EPAPER_SCRIPT(epd4in0e_init),
	JD_FULL(19100, 0x1f, .after_power_on = EPAPER_SCRIPT(epd4in0e_powered)),
	JD_FAST_FRAMES(9820, 0x1f, .after_power_on = EPAPER_SCRIPT(epd4in0e_powered),
		       .unconfirmed = true),
	JD_WINDOW(19100, JD_FLOAT_6_INKS, .after_power_on = EPAPER_SCRIPT(epd4in0e_powered),
		  .unconfirmed = true),
};

EPAPER_PANEL(waveshare, epd4in0e, "4.0 inch (E)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(400, 600, 56, 85, EPAPER_KWRYGB),
	.reset = { 2, 250 },
	.quirks = JD_PIXELS_FIRST,
	.init = EPAPER_SCRIPT(epd4in0e_init),
	JD_FULL(19100, 0x1f, .after_power_on = EPAPER_SCRIPT(epd4in0e_powered)),
	JD_FAST_FRAMES(9820, 0x1f, .after_power_on = EPAPER_SCRIPT(epd4in0e_powered),
		       .unconfirmed = true),
	JD_WINDOW(19100, JD_FLOAT_6_INKS, .after_power_on = EPAPER_SCRIPT(epd4in0e_powered),
		  .unconfirmed = true),
};

static const struct epaper_step inky_spectra_init[] = {
	SPECTRA6_INIT,
	EPAPER_CMD(UC_VDCS, 0x01),
};

static const struct epaper_step inky_4in0_spectra_powered[] = {
	EPAPER_CMD(UC_BTST, 0x6f, 0x1f, 0x17, 0x47),
};

EPAPER_PANEL(pimoroni, inky_impression_4in0_spectra, "Inky Impression Spectra, 4.0 inch",
	     "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(400, 600, 56, 85, EPAPER_KWRYGB),
	.reset = { 30, 30 },
	.quirks = JD_PIXELS_FIRST,
	.init = EPAPER_SCRIPT(inky_spectra_init),
	JD_FULL(19100, 0x1f, .after_power_on = EPAPER_SCRIPT(inky_4in0_spectra_powered)),
	JD_FAST_FRAMES(9820, 0x1f, .after_power_on = EPAPER_SCRIPT(inky_4in0_spectra_powered)),
	JD_WINDOW(19100, JD_FLOAT_6_INKS,
		  .after_power_on = EPAPER_SCRIPT(inky_4in0_spectra_powered)),
};

static const struct epaper_step inky_7in3_spectra_powered[] = {
	EPAPER_CMD(UC_BTST, 0x6f, 0x1f, 0x17, 0x49),
};

static const struct epaper_step inky_7in3_spectra_off[] = {
	EPAPER_CMD(UC_PSR, 0x4f, 0x6e),
};

EPAPER_PANEL(pimoroni, inky_impression_7in3_spectra, "Inky Impression Spectra, 7.3 inch",
	     "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(800, 480, 160, 96, EPAPER_KWRYGB),
	.reset = { 30, 30 },
	.quirks = JD_PIXELS_FIRST | JD_WINDOW_ARG_1,
	.init = EPAPER_SCRIPT(inky_spectra_init),
	.after_power_off = EPAPER_SCRIPT(inky_7in3_spectra_off),
	JD_FULL(12900, 0x1f, .after_power_on = EPAPER_SCRIPT(inky_7in3_spectra_powered)),
	JD_FAST_FRAMES(6750, 0x1f, .after_power_on = EPAPER_SCRIPT(inky_7in3_spectra_powered)),
	JD_WINDOW(12900, JD_FLOAT_6_INKS,
		  .after_power_on = EPAPER_SCRIPT(inky_7in3_spectra_powered)),
};

EPAPER_PANEL(pimoroni, inky_impression_7in3_spectra_ac,
	     "Inky Impression Spectra, 7.3 inch, AC model", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(800, 480, 160, 96, EPAPER_KWRYGB),
	.reset = { 30, 30 },
	.quirks = JD_PIXELS_FIRST | JD_WINDOW_ARG_1,
	.init = EPAPER_SCRIPT(inky_spectra_init),
	.after_power_off = EPAPER_SCRIPT(inky_7in3_spectra_off),
	JD_FULL(19000, 0x1f, .after_power_on = EPAPER_SCRIPT(inky_7in3_spectra_powered)),
	JD_FAST_FRAMES(10000, 0x1f, .after_power_on = EPAPER_SCRIPT(inky_7in3_spectra_powered)),
	JD_WINDOW(19000, JD_FLOAT_6_INKS,
		  .after_power_on = EPAPER_SCRIPT(inky_7in3_spectra_powered)),
};
