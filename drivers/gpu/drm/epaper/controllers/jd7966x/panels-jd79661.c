// SPDX-License-Identifier: GPL-2.0-only
/*
 * The four-ink panels with a JD79660, JD79661, JD79667 or JD79668.
 *
 * Unless noted, register values and waveform tables are from these, under the
 * MIT licence, whose text is in debian/copyright:
 * - Waveshare's e-Paper library, by the Waveshare team
 * - Pimoroni's inky library, Copyright (c) 2018 Pimoroni Ltd.
 * - Adafruit's EPD libraries, Copyright (c) 2025 Liz Clark for Adafruit Industries
 */

#include "jd7966x.h"

#define EPD2IN13G_ANALOG \
	EPAPER_CMD(UC_PWR, 0x07, 0x00), \
	EPAPER_CMD(UC_PFS, 0x10, 0x54, 0x44), \
	EPAPER_CMD(UC_BTST, 0x05, 0x00, 0x3f, 0x0a, 0x25, 0x12, 0x1a), \
	EPAPER_CMD(UC_TCON, 0x02, 0x02), \
	EPAPER_CMD(0xe7, 0x1c), \
	EPAPER_CMD(UC_PWS, 0x22), \
	EPAPER_CMD(0xb4, 0xd0), \
	EPAPER_CMD(0xb5, 0x03), \
	EPAPER_CMD(0xe9, 0x01), \
	EPAPER_CMD(UC_PLL, 0x08)

static const struct epaper_step epd2in13g_init[] = {
	JD_KEY_4D,
	EPAPER_CMD(UC_PSR, 0x0f, 0x29),
	EPD2IN13G_ANALOG,
};

EPAPER_PANEL(waveshare, epd2in13g, "2.13 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(122, 250, 24, 49, EPAPER_KWRY),
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd2in13g_init),
	JD_FULL(21430, 0x17),
	JD_FAST_FRAMES(12000, 0x17, .unconfirmed = true),
	JD_WINDOW(21430, JD_FLOAT_4_INKS, .unconfirmed = true),
};

#define EPD2IN15G_POWER \
	JD_KEY_4D, \
	EPAPER_CMD(UC_PSR, 0x0f, 0x29), \
	EPAPER_CMD(UC_PWR, 0x07, 0x00), \
	EPAPER_CMD(UC_PFS, 0x10, 0x54, 0x44), \
	EPAPER_CMD(UC_BTST, 0x0f, 0x0a, 0x2f, 0x25, 0x22, 0x2e, 0x21)

static const struct epaper_step epd2in15g_init[] = {
	EPD2IN15G_POWER,
	EPAPER_CMD(UC_PLL, 0x02),
	EPAPER_CMD(UC_TSE, 0x00),
	EPAPER_CMD(UC_TCON, 0x02, 0x02),
	EPAPER_CMD(UC_GSST, 0x00, 0x00, 0x00, 0x00),
	EPAPER_CMD(0xe7, 0x1c),
	EPAPER_CMD(UC_PWS, 0x22),
	EPAPER_CMD(UC_CCSET, 0x00),
	EPAPER_CMD(0xb4, 0xd0),
	EPAPER_CMD(0xb5, 0x03),
	EPAPER_CMD(0xe9, 0x01),
};

EPAPER_PANEL(waveshare, epd2in15g, "2.15 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(160, 296, 26, 48, EPAPER_KWRY),
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd2in15g_init),
	JD_FULL(21000, 0x17),
};

EPAPER_PANEL(waveshare, epd2in66g, "2.66 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(184, 360, 31, 60, EPAPER_KWRY),
	.reset = { 2, 200 },
	.init = EPAPER_SCRIPT(epd2in13g_init),
	JD_FULL(26030, 0x17),
};

static const struct epaper_step epd1in54g_init[] = {
	JD_KEY_4D,
	EPAPER_CMD(UC_PSR, 0x0f, 0x29),
	EPAPER_CMD(UC_BTST, 0x0d, 0x12, 0x30, 0x20, 0x19, 0x2a, 0x22),
	EPAPER_CMD(0xe9, 0x01),
	EPAPER_CMD(UC_PLL, 0x08),
};

EPAPER_PANEL(waveshare, epd1in54g, "1.54 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(200, 200, 28, 28, EPAPER_KWRY),
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd1in54g_init),
	JD_FULL(21430, 0x17),
	JD_FAST(12000, 0x17,
		.after_power_on = EPAPER_SCRIPT(JD_FORCE_TEMPERATURE(0x5d, JD_LOAD_0))),
};

EPAPER_PANEL(waveshare, epd2in13g_v2, "2.13 inch (G) V2", "trace") = {
	.controller = &jd7966x_fixed_border_info,
	EPAPER_COLOR_SPEC(122, 250, 24, 49, EPAPER_KWRY),
	.columns = 124,
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(EPAPER_ONE_CMD(0xe9, 0x01)),
	JD_FULL(21430, 0),
	JD_FAST(12000, 0, .init = EPAPER_SCRIPT(JD_FORCE_TEMPERATURE(0x5a, JD_LOAD_NO_ARG))),
};

static const struct epaper_step epd2in9g_init[] = {
	EPD2IN15G_POWER,
	EPAPER_CMD(UC_TSE, 0x00),
	EPAPER_CMD(UC_TCON, 0x02, 0x02),
	EPAPER_CMD(UC_GSST, 0x00, 0x00, 0x00, 0x00),
	EPAPER_CMD(0xe7, 0x1c),
	EPAPER_CMD(UC_PWS, 0x22),
	EPAPER_CMD(0xb4, 0xd0),
	EPAPER_CMD(0xb5, 0x03),
	EPAPER_CMD(0xe9, 0x01),
	EPAPER_CMD(UC_PLL, 0x08),
};

EPAPER_PANEL(waveshare, epd2in9g, "2.9 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(128, 296, 29, 67, EPAPER_KWRY),
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd2in9g_init),
	JD_FULL(21430, 0x17),
	JD_FAST(12000, 0x17, .init = EPAPER_SCRIPT(JD_FORCE_TEMPERATURE(0x5a, JD_LOAD_NO_ARG))),
};

#define INKY_PHAT_JD79661_INIT \
	EPD2IN15G_POWER, \
	EPAPER_CMD(UC_TCON, 0x02, 0x02), \
	EPAPER_CMD(0xe7, 0x1c), \
	EPAPER_CMD(UC_PWS, 0x22), \
	EPAPER_CMD(0xb6, 0x6f), \
	EPAPER_CMD(0xb4, 0xd0), \
	EPAPER_CMD(0xe9, 0x01), \
	EPAPER_CMD(UC_PLL, 0x08)

static const struct epaper_step inky_phat_jd79661_init[] = { INKY_PHAT_JD79661_INIT };

EPAPER_PANEL(pimoroni, inky_phat_jd79661, "Inky pHAT, 2.13 inch, four inks", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(122, 250, 24, 49, EPAPER_KWRY),
	.reset = { 30, 30 },
	.quirks = JD_PIXELS_FIRST,
	.init = EPAPER_SCRIPT(inky_phat_jd79661_init),
	JD_FULL(21430, 0x17),
	JD_FAST_FRAMES(12000, 0x17),
	JD_WINDOW(21430, JD_FLOAT_4_INKS),
};

static const struct epaper_step epd3in5g_init[] = {
	EPAPER_CMD(JD_UNLOCK_66, 0x49, 0x55, 0x13, 0x5d, 0x05, 0x10),
	INKY_PHAT_JD79661_INIT,
};

EPAPER_PANEL(waveshare, epd3in5g, "3.5 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(184, 384, 38, 80, EPAPER_KWRY),
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd3in5g_init),
	JD_FULL(21430, 0x17),
	JD_FAST(12000, 0x17,
		.after_power_on = EPAPER_SCRIPT(JD_FORCE_TEMPERATURE(0x5c, JD_LOAD_0))),
};

static const struct epaper_step epd3in5g_v2_fast[] = {
	JD_SET_F6(0x15),
	EPAPER_CMD(UC_CCSET, 0x02),
	EPAPER_CMD(JD_TSSET, 0x5c),
	JD_LOAD_NO_ARG,
};

EPAPER_PANEL(waveshare, epd3in5g_v2, "3.5 inch (G) V2", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(184, 384, 38, 80, EPAPER_KWRY),
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd3in5g_init),
	JD_FULL(21430, 0x17),
	JD_FAST(12000, 0x17, .after_power_on = EPAPER_SCRIPT(epd3in5g_v2_fast)),
};

static const struct epaper_step epd4in2g_init[] = {
	JD_KEY_4D,
	EPAPER_CMD(UC_PSR, 0x0f, 0x29),
	EPAPER_CMD(UC_BTST, 0x0d, 0x12, 0x24, 0x25, 0x12, 0x29, 0x10),
	EPAPER_CMD(UC_PLL, 0x08),
	EPAPER_CMD(0xae, 0xcf),
	EPAPER_CMD(0xb0, 0x13),
	EPAPER_CMD(0xbd, 0x07),
	EPAPER_CMD(0xbe, 0xfe),
	EPAPER_CMD(0xe9, 0x01),
};

EPAPER_PANEL(waveshare, epd4in2g, "4.2 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(400, 300, 85, 64, EPAPER_KWRY),
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd4in2g_init),
	JD_FULL(27680, 0x17),
	JD_FAST_FRAMES(16000, 0x17, .unconfirmed = true),
	JD_WINDOW(27680, JD_FLOAT_4_INKS, .unconfirmed = true),
};

EPAPER_PANEL(pimoroni, inky_what_jd79668, "Inky wHAT, 4.2 inch, JD79668, four inks", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(400, 300, 85, 64, EPAPER_KWRY),
	.reset = { 30, 30 },
	.quirks = JD_PIXELS_FIRST,
	.init = EPAPER_SCRIPT(epd4in2g_init),
	JD_FULL(27680, 0x17),
	JD_FAST_FRAMES(16000, 0x17),
	JD_WINDOW(27680, JD_FLOAT_4_INKS),
};

static const struct epaper_step epd5in83g_init[] = {
	JD_KEY_4D,
	EPAPER_CMD(UC_PSR, 0x2f, 0x29),
	EPAPER_CMD(UC_PWS, 0x88),
	EPAPER_CMD(UC_GSST, 0x00, 0x10, 0x00, 0x00),
	EPAPER_CMD(0xe9, 0x01),
	EPAPER_CMD(UC_PLL, 0x08),
};

EPAPER_PANEL(waveshare, epd5in83g, "5.83 inch (G)", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(648, 480, 119, 88, EPAPER_KWRY),
	.reset = { 2, 300 },
	.init = EPAPER_SCRIPT(epd5in83g_init),
	JD_FULL(21000, 0x17),
	/* From the vendor's C driver; its Python module omits this script. */
	JD_FAST(12000, 0x17,
		.after_power_on = EPAPER_SCRIPT(JD_FORCE_TEMPERATURE(0x68, JD_LOAD_NO_ARG))),
};

static const struct epaper_step epd7in5h_v2_init[] = {
	JD_KEY_4D,
	EPAPER_CMD(UC_PSR, 0x2f, 0x29),
	EPAPER_CMD(UC_PWS, 0x88),
	EPAPER_CMD(UC_GSST, 0x00, 0x00, 0x00, 0x00),
	EPAPER_CMD(0xe9, 0x01),
	EPAPER_CMD(0xf0, 0x5f),
	EPAPER_CMD(UC_PLL, 0x08),
};

EPAPER_PANEL(waveshare, epd7in5h_v2, "7.5 inch (H) V2", "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(800, 480, 163, 98, EPAPER_KWRY),
	.reset = { 2, 200 },
	.init = EPAPER_SCRIPT(epd7in5h_v2_init),
	JD_FULL(20920, 0x17),
	JD_FAST(12000, 0x17,
		.after_power_on = EPAPER_SCRIPT(JD_FORCE_TEMPERATURE(0x5a, JD_LOAD_0))),
};

static const struct epaper_step thinkink_2in13_init[] = {
	JD_KEY_4D,
	EPD2IN13G_ANALOG,
	EPAPER_CMD(UC_PSR, 0x8f, 0x29),
};

EPAPER_PANEL(adafruit, thinkink_2in13_jd79661, "ThinkInk, 2.13 inch, JD79661, four inks",
	     "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(122, 250, 24, 49, EPAPER_KWRY),
	.reset = { 100, 110 },
	.init = EPAPER_SCRIPT(thinkink_2in13_init),
	JD_FULL(21430, 0x17),
	JD_FAST_FRAMES(12000, 0x17, .unconfirmed = true),
	JD_WINDOW(21430, JD_FLOAT_4_INKS, .unconfirmed = true),
};

static const struct epaper_step thinkink_3in52_init[] = {
	JD_KEY_4D,
	EPD2IN13G_ANALOG,
	EPAPER_CMD(UC_PSR, 0x0f, 0x29),
};

EPAPER_PANEL(adafruit, thinkink_3in52_jd79667, "ThinkInk, 3.52 inch, JD79667, four inks",
	     "trace") = {
	.controller = &jd7966x_info,
	EPAPER_COLOR_SPEC(180, 384, 38, 81, EPAPER_KWRY),
	.reset = { 40, 60 },
	.columns = 180,
	.init = EPAPER_SCRIPT(thinkink_3in52_init),
	JD_FULL(21430, 0x17),
};
