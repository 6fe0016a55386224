// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panels with an SSD1680.
 *
 * Unless noted, register values and waveform tables are from these, under the
 * MIT licence, whose text is in debian/copyright:
 * - Waveshare's e-Paper library, by the Waveshare team
 * - Pimoroni's inky library, Copyright (c) 2018 Pimoroni Ltd.
 * - Adafruit's EPD libraries, Copyright (c) 2018 Dean Miller for Adafruit Industries
 */

#include "ssd16xx.h"

static const u8 epd2in9_v2_gray4_lut[153] = {
	[0] = 0x00, 0x60,
	[12] = 0x20, 0x60, 0x10,
	[24] = 0x28, 0x60, 0x14,
	[36] = 0x2a, 0x60, 0x15,
	[48] = 0x00, 0x90,
	[60] = 0x00, 0x02, 0x00, 0x05, 0x14,
	[67] = 0x1e, 0x1e, 0x00, 0x00, 0x00, 0x00, 0x01,
	[74] = 0x00, 0x02, 0x00, 0x05, 0x14,
	[144] = 0x24, 0x22, 0x22, 0x22, 0x23, 0x32,
};

static const struct epaper_step epd2in9_v2_gray4[] = {
	SSD_WAVEFORM(epd2in9_v2_gray4_lut, 0x22, 0xae, 0x28),
};

/* Adafruit's Arduino library runs these levels and frame counts on 2.13 and 2.66 inch panels. */
#define UNCONFIRMED_GRAY4 \
	SSD_LUT_PROFILE(EPAPER_GRAY4, 2300, EPAPER_ENC_GRAY4_INVERTED, epd2in9_v2_gray4, \
			.unconfirmed = true)

/* Here and below, 0x80 in SSD_UPDATE_CONTROL_1 makes source 8 the first pixel. */
static const struct epaper_step epd2in13_v3_init[] = {
	EPAPER_CMD(SSD_DRIVER_OUTPUT, 0xf9, 0x00, 0x00),
	EPAPER_CMD(SSD_UPDATE_CONTROL_1, 0x00, 0x80),
};

static const u8 epd2in13_v3_full_lut[153] = {
	[0] = 0x80, 0x4a, 0x40,
	[12] = 0x40, 0x4a, 0x80,
	[24] = 0x80, 0x4a, 0x40,
	[36] = 0x40, 0x4a, 0x80,
	[60] = 0x0f,
	[67] = 0x0f, 0x00, 0x00, 0x0f, 0x00, 0x00, 0x02,
	[74] = 0x0f,
	[81] = 0x01,
	[144] = 0x22, 0x22, 0x22, 0x22, 0x22, 0x22,
};

static const struct epaper_step epd2in13_v3_full[] = {
	SSD_WAVEFORM(epd2in13_v3_full_lut, 0x22, 0x00, 0x36),
};

static const u8 epd2in13_v3_partial_lut[153] = {
	[0] = 0x00, 0x40,
	[12] = 0x80, 0x80,
	[24] = 0x40, 0x40,
	[36] = 0x00, 0x80,
	[60] = 0x14,
	[67] = 0x01,
	[74] = 0x01,
	[144] = 0x22, 0x22, 0x22, 0x22, 0x22, 0x22,
};

static const struct epaper_step epd2in13_v3_partial[] = {
	SSD_WAVEFORM(epd2in13_v3_partial_lut, 0x22, 0x00, 0x36),
	SSD_PING_PONG,
};

EPAPER_PANEL(waveshare, epd2in13_v3, "2.13 inch V3", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_MONO_SPEC(122, 250, 24, 49),
	.init = EPAPER_SCRIPT(epd2in13_v3_init),
	SSD_LUT_PROFILE(EPAPER_FULL, 4010, EPAPER_ENC_MONO, epd2in13_v3_full),
	SSD_PING_PONG_PARTIAL(740, epd2in13_v3_partial),
	UNCONFIRMED_GRAY4,
};

EPAPER_PANEL(waveshare, epd2in13_v4, "2.13 inch V4", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_MONO_SPEC(122, 250, 24, 49),
	.init = EPAPER_SCRIPT(epd2in13_v3_init),
	SSD_OTP_FULL(3000, EPAPER_ENC_MONO),
	SSD_OTP_FAST(1620, EPAPER_ENC_MONO, SSD_FORCE_TEMPERATURE(100, 0)),
	SSD_OTP_PARTIAL(460),
	UNCONFIRMED_GRAY4,
};

static const struct epaper_step epd2in13b_v4_init[] = {
	EPAPER_CMD(SSD_DRIVER_OUTPUT, 0xf9, 0x00, 0x00),
	EPAPER_CMD(SSD_UPDATE_CONTROL_1, 0x80, 0x80),
};

EPAPER_PANEL(waveshare, epd2in13b_v4, "2.13 inch (B) V4", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(122, 250, 24, 49, EPAPER_KWR),
	.init = EPAPER_SCRIPT(epd2in13b_v4_init),
	SSD_OTP_FULL(14590, EPAPER_ENC_COLOR_LOW),
};

EPAPER_PANEL(waveshare, epd2in15b, "2.15 inch (B)", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(160, 296, 26, 48, EPAPER_KWR),
	.reset = { 2, 30 },
	SSD_OTP_FULL(15000, EPAPER_ENC_COLOR_HIGH),
};

static const struct epaper_step epd2in66_init[] = {
	EPAPER_CMD(SSD_UPDATE_CONTROL_1, 0x00, 0x80),
};

static const u8 epd2in66_partial_lut[153] = {
	[0] = 0x00, 0x40,
	[12] = 0x80, 0x80,
	[24] = 0x40, 0x40,
	[36] = 0x00, 0x80,
	[60] = 0x0a, 0x00, 0x00, 0x00, 0x00, 0x00, 0x02,
	[67] = 0x01,
	[74] = 0x01,
	[144] = 0x22, 0x22, 0x22, 0x22, 0x22, 0x22,
};

static const struct epaper_step epd2in66_partial[] = {
	EPAPER_TABLE(SSD_LUT, epd2in66_partial_lut),
	SSD_PING_PONG,
};

EPAPER_PANEL(waveshare, epd2in66, "2.66 inch", "trace, doubtful: full, partial") = {
	.controller = &ssd1680_info,
	EPAPER_MONO_SPEC(152, 296, 31, 60),
	.init = EPAPER_SCRIPT(epd2in66_init),
	SSD_OTP_FULL(3850, EPAPER_ENC_MONO),
	SSD_PING_PONG_PARTIAL(740, epd2in66_partial),
	UNCONFIRMED_GRAY4,
};

EPAPER_PANEL(waveshare, epd2in66b, "2.66 inch (B)", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(152, 296, 31, 60, EPAPER_KWR),
	.init = EPAPER_SCRIPT(epd2in66_init),
	SSD_OTP_FULL(16880, EPAPER_ENC_COLOR_HIGH),
};

/* The frame counts and frame rates of two tables: 5.24 s at 50 Hz */
#define GRAY4_262_FRAMES \
	[60] = 0x0a, 0x19, 0x00, 0x03, 0x08, \
	[67] = 0x14, 0x01, 0x00, 0x14, 0x01, 0x00, 0x03, \
	[74] = 0x0a, 0x03, 0x00, 0x08, 0x19, \
	[81] = 0x01, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01, \
	[144] = 0x22, 0x22, 0x22, 0x22, 0x22, 0x22

static const u8 epd2in7_v2_gray4_lut[153] = {
	[0] = 0x40, 0x48, 0x80,
	[12] = 0x08, 0x48, 0x10,
	[24] = 0x02, 0x48, 0x04,
	[36] = 0x20, 0x48, 0x01,
	GRAY4_262_FRAMES,
};

static const struct epaper_step epd2in7_v2_gray4[] = {
	EPAPER_CMD(SSD_ANALOG_BLOCK, 0x54),
	EPAPER_CMD(SSD_DIGITAL_BLOCK, 0x3b),
	EPAPER_CMD(SSD_DRIVER_OUTPUT, 0x07, 0x01, 0x00),
	SSD_WAVEFORM(epd2in7_v2_gray4_lut, 0x22, 0x00, 0x1c),
};

EPAPER_PANEL(waveshare, epd2in7_v2, "2.7 inch V2", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_SPEC(176, 264, 38, 57, EPAPER_KW),
	.limits = EPAPER_LIMITS(30, 0),
	SSD_OTP_FULL(3000, EPAPER_ENC_MONO),
	SSD_OTP_FAST(1630, EPAPER_ENC_MONO, SSD_FORCE_TEMPERATURE(100, 0)),
	SSD_OTP_PARTIAL(460),
	SSD_LUT_PROFILE(EPAPER_GRAY4, 5240, EPAPER_ENC_GRAY4_INVERTED, epd2in7_v2_gray4),
};

EPAPER_PANEL(waveshare, epd2in7b_v2, "2.7 inch (B) V2", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(176, 264, 38, 57, EPAPER_KWR),
	.reset = { 2, 200 },
	SSD_OTP_FULL(16000, EPAPER_ENC_COLOR_HIGH),
};

static const struct epaper_step epd2in9_v2_init[] = {
	EPAPER_CMD(SSD_DRIVER_OUTPUT, 0x27, 0x01, 0x00),
	EPAPER_CMD(SSD_UPDATE_CONTROL_1, 0x00, 0x80),
};

static const u8 epd2in9_v2_full_lut[153] = {
	[0] = 0x80, 0x66, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x40,
	[12] = 0x10, 0x66, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x20,
	[24] = 0x80, 0x66, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x40,
	[36] = 0x10, 0x66, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x20,
	[60] = 0x14, 0x08, 0x00, 0x00, 0x00, 0x00, 0x02,
	[67] = 0x0a, 0x0a, 0x00, 0x0a, 0x0a, 0x00, 0x01,
	[116] = 0x14, 0x08, 0x00, 0x01, 0x00, 0x00, 0x01,
	[123] = 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01,
	[144] = 0x44, 0x44, 0x44, 0x44, 0x44, 0x44,
};

static const struct epaper_step epd2in9_v2_full[] = {
	SSD_WAVEFORM(epd2in9_v2_full_lut, 0x22, 0x00, 0x36),
};

static const u8 epd2in9_v2_fast_lut[153] = {
	[0] = 0x90,
	[12] = 0x60,
	[24] = 0x90,
	[36] = 0x60,
	[60] = 0x19, 0x19,
	[144] = 0x24, 0x42, 0x22, 0x22, 0x23, 0x32,
};

static const struct epaper_step epd2in9_v2_fast[] = {
	SSD_WAVEFORM(epd2in9_v2_fast_lut, 0x22, 0xae, 0x38),
};

static const u8 epd2in9_v2_partial_lut[153] = {
	[0] = 0x00, 0x40,
	[12] = 0x80, 0x80,
	[24] = 0x40, 0x40,
	[36] = 0x00, 0x80,
	[60] = 0x0a, 0x00, 0x00, 0x00, 0x00, 0x00, 0x01,
	[67] = 0x01,
	[74] = 0x01,
	[144] = 0x22, 0x22, 0x22, 0x22, 0x22, 0x22,
};

static const struct epaper_step epd2in9_v2_partial[] = {
	SSD_WAVEFORM(epd2in9_v2_partial_lut, 0x22, 0xb0, 0x36),
	SSD_PING_PONG,
};

EPAPER_PANEL(waveshare, epd2in9_v2, "2.9 inch V2", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_MONO_SPEC(128, 296, 29, 67),
	.init = EPAPER_SCRIPT(epd2in9_v2_init),
	SSD_LUT_PROFILE(EPAPER_FULL, 4010, EPAPER_ENC_MONO, epd2in9_v2_full),
	SSD_LUT_PROFILE(EPAPER_FAST, 1500, EPAPER_ENC_MONO, epd2in9_v2_fast),
	SSD_PING_PONG_PARTIAL(740, epd2in9_v2_partial),
	SSD_LUT_PROFILE(EPAPER_GRAY4, 2300, EPAPER_ENC_GRAY4_INVERTED, epd2in9_v2_gray4),
};

static const struct epaper_step epd2in9_v3_gray4[] = {
	EPAPER_CMD(SSD_WRITE_TEMPERATURE, 90),
	EPAPER_CMD(SSD_ANALOG_BLOCK, 0x54),
	EPAPER_CMD(SSD_DIGITAL_BLOCK, 0x3b),
};

EPAPER_PANEL(waveshare, epd2in9_v3, "2.9 inch V3", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_MONO_SPEC(128, 296, 29, 67),
	.reset = { 2, 150 },
	.init = EPAPER_SCRIPT(epd2in9_v2_init),
	SSD_OTP_FULL(3000, EPAPER_ENC_MONO),
	SSD_OTP_FAST(1500, EPAPER_ENC_MONO, SSD_FORCE_TEMPERATURE(100)),
	SSD_OTP_PARTIAL(460),
	EPAPER_PROFILE(EPAPER_GRAY4, 2300, EPAPER_ENC_GRAY4_INVERTED, SSD_FROM_OTP_FORCED,
		       .init = EPAPER_SCRIPT(epd2in9_v3_gray4)),
};

/* No vendor code is known. The panel is assumed to be Good Display's GDEY029T94. */
EPAPER_PANEL(winstar, waa0290a2ada8nxx000, "WAA0290A2ADA8NXX000, 2.9 inch", "sheet") = {
	.controller = &ssd1680_info,
	EPAPER_MONO_SPEC(128, 296, 29, 67),
	.rated = { 0, 50 },
	.init = EPAPER_SCRIPT(epd2in9_v2_init),
	SSD_OTP_FULL(3150, EPAPER_ENC_MONO),
	SSD_OTP_FAST(1720, EPAPER_ENC_MONO, SSD_FORCE_TEMPERATURE(100, 0)),
	SSD_OTP_PARTIAL(360),
	UNCONFIRMED_GRAY4,
};

EPAPER_PANEL(waveshare, epd2in9b_v4, "2.9 inch (B) V4", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(128, 296, 29, 67, EPAPER_KWR),
	.init = EPAPER_SCRIPT(epd2in9_v2_init),
	SSD_OTP_FULL(26130, EPAPER_ENC_COLOR_HIGH),
	SSD_OTP_FAST(15000, EPAPER_ENC_COLOR_HIGH, SSD_FORCE_TEMPERATURE(0x5a, 0x00)),
	SSD_OTP_PARTIAL(1500),
};

/* Pimoroni calls the chip an SSD1608, but writes two planes; its panel has an SSD1680. */
EPAPER_PANEL(pimoroni, inky_phat_ssd1608_black, "Inky pHAT, 2.13 inch, 250x122, black", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_MONO_SPEC(122, 250, 24, 49),
	.reset = { 500, 500 },
	.init = EPAPER_SCRIPT(epd2in13_v3_init),
	SSD_OTP_FULL(4000, EPAPER_ENC_COLOR_HIGH),
	SSD_OTP_FAST(1620, EPAPER_ENC_MONO, SSD_FORCE_TEMPERATURE(100, 0),
		     .unconfirmed = true),
	SSD_OTP_PARTIAL(460, .unconfirmed = true),
};

EPAPER_PANEL(pimoroni, inky_phat_ssd1608_red, "Inky pHAT, 2.13 inch, 250x122, red", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(122, 250, 24, 49, EPAPER_KWR),
	.reset = { 500, 500 },
	.init = EPAPER_SCRIPT(epd2in13_v3_init),
	SSD_OTP_FULL(15000, EPAPER_ENC_COLOR_HIGH),
};

EPAPER_PANEL(pimoroni, inky_phat_ssd1608_yellow, "Inky pHAT, 2.13 inch, 250x122, yellow",
	     "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(122, 250, 24, 49, EPAPER_KWY),
	.reset = { 500, 500 },
	.init = EPAPER_SCRIPT(epd2in13_v3_init),
	SSD_OTP_FULL(20000, EPAPER_ENC_COLOR_HIGH),
};

/* The rows of epd2in7_v2_gray4_lut in reverse order, from Adafruit_SSD1680_Grayscale4 */
const u8 ssd168x_adafruit_gray4_lut[153] = {
	[0] = 0x20, 0x48, 0x01,
	[12] = 0x02, 0x48, 0x04,
	[24] = 0x08, 0x48, 0x10,
	[36] = 0x40, 0x48, 0x80,
	GRAY4_262_FRAMES,
};

/* Adafruit states that this table needs 296 gates, although the panel has 250. */
static const struct epaper_step bonnet_gray4[] = {
	EPAPER_CMD(SSD_ANALOG_BLOCK, 0x54),
	EPAPER_CMD(SSD_DIGITAL_BLOCK, 0x3b),
	EPAPER_CMD(SSD_DRIVER_OUTPUT, 0x27, 0x01, 0x00),
	SSD_WAVEFORM(ssd168x_adafruit_gray4_lut, 0x22, 0x00, 0x1c),
};

/* Both bonnets start at source 8, but only the later one presets that in its OTP. */
EPAPER_PANEL(adafruit, bonnet_ssd1680_legacy, "E-Ink Bonnet, 2.13 inch, SSD1680, until August 2024",
	     "trace") = {
	.controller = &ssd1680_info,
	EPAPER_SPEC(122, 250, 24, 49, EPAPER_KW),
	.limits = EPAPER_LIMITS(30, 0),
	.reset = { 100, 100 },
	.init = EPAPER_SCRIPT(epd2in13_v3_init),
	SSD_OTP_FULL(4000, EPAPER_ENC_MONO),
	SSD_PING_PONG_PARTIAL(740, epd2in13_v3_partial, .unconfirmed = true),
	SSD_LUT_PROFILE(EPAPER_GRAY4, 5240, EPAPER_ENC_GRAY4, bonnet_gray4),
};

EPAPER_PANEL(adafruit, bonnet_gdey0213b74, "E-Ink Bonnet, 2.13 inch, SSD1680, since August 2024",
	     "trace") = {
	.controller = &ssd1680_info,
	EPAPER_SPEC(122, 250, 24, 49, EPAPER_KW),
	.limits = EPAPER_LIMITS(30, 0),
	.reset = { 100, 100 },
	.init = EPAPER_SCRIPT(epd2in13_v3_init),
	SSD_OTP_FULL(3000, EPAPER_ENC_MONO),
	SSD_OTP_FAST(1620, EPAPER_ENC_MONO, SSD_FORCE_TEMPERATURE(100, 0),
		     .unconfirmed = true),
	SSD_OTP_PARTIAL(460, .unconfirmed = true),
	SSD_LUT_PROFILE(EPAPER_GRAY4, 5240, EPAPER_ENC_GRAY4, bonnet_gray4),
};

/* The red panels were also sold in both generations: with and without that OTP preset. */
EPAPER_PANEL(adafruit, thinkink_2in13_ssd1680_red, "ThinkInk, 2.13 inch, SSD1680, red", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(122, 250, 24, 49, EPAPER_KWR),
	.reset = { 100, 100 },
	.init = EPAPER_SCRIPT(epd2in13_v3_init),
	SSD_OTP_FULL(15000, EPAPER_ENC_COLOR_HIGH),
};

EPAPER_PANEL(adafruit, thinkink_2in9_ssd1680_red, "ThinkInk, 2.9 inch, SSD1680, red", "trace") = {
	.controller = &ssd1680_info,
	EPAPER_COLOR_SPEC(128, 296, 29, 67, EPAPER_KWR),
	.reset = { 100, 100 },
	.init = EPAPER_SCRIPT(epd2in9_v2_init),
	SSD_OTP_FULL(26130, EPAPER_ENC_COLOR_HIGH),
};
