/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef JD7966X_H
#define JD7966X_H

/*
 * Definitions for the panel tables in this directory, one file per chip type. A profile's
 * control value is its UC_CDI; the driver fills in the border bits if they are zero.
 *
 * Times are the ones measured by Jean-Marc Zingg for GxEPD2 or, for Spectra 6 frame rates, by
 * psiegl for Waveshare's repository, or estimates from similar panels.
 */

#include "../common/epaper_ultrachip.h"

#define JD_BTST1		0x05	/* first booster stage */
#define JD_BTST3		0x08	/* third booster stage */
#define JD_UNLOCK_4D		0x4d
#define JD_UNLOCK_66		0x66
#define JD_DATA_GATE		0x68	/* undocumented; set around the pixel data */
#define JD_PTL			0x83	/* partial window */
#define JD_PGM			0x90	/* enter MTP programming */
#define JD_APG			0x91	/* program the MTP */
#define JD_RMTP			0x92	/* read the MTP */
#define JD_RMRB			0x9f	/* read the MTP's reserved bytes */
#define JD_SELECT		0xa2	/* selects one of two controllers */
#define JD_LOAD			0xa5	/* loads the waveform for the forced temperature */
#define JD_UNLOCK_AA		0xaa
#define JD_TSSET		0xe6	/* the forced temperature */

/* Bits of &epaper_panel.quirks, in the order of jd7966x_quirk_names */
#define JD_REFRESH_ARG_1	BIT(0)	/* UC_DRF takes 1, not 0 */
#define JD_GATED_DATA		BIT(1)	/* pixel data needs JD_DATA_GATE */
#define JD_PIXELS_FIRST		BIT(2)	/* send pixel data before the power-on */
#define JD_OWN_RESOLUTION	BIT(3)	/* the script's UC_TRES differs from the panel size */
#define JD_POWER_ON_DELAY	BIT(4)	/* all known code delays after the power-on */
#define JD_WINDOW_ARG_1		BIT(5)	/* UC_DRF takes 1 for a window */

#define JD_KEY_4D	EPAPER_CMD(JD_UNLOCK_4D, 0x78)
#define JD_KEY_AA	EPAPER_CMD(JD_UNLOCK_AA, 0x49, 0x55, 0x20, 0x08, 0x09, 0x18)

/* Undocumented; it precedes the fast waveform of some panels. */
#define JD_SET_F6(value) \
	EPAPER_CMD(0xef, 0x01), EPAPER_CMD(0xf6, value), EPAPER_CMD(0xef, 0x00)

/* The vendor gives JD_LOAD a parameter on some chips, and none on others. */
#define JD_LOAD_NO_ARG	EPAPER_OPCODE(JD_LOAD), EPAPER_WAIT_BUSY
#define JD_LOAD_0	EPAPER_CMD(JD_LOAD, 0), EPAPER_WAIT_BUSY

/* Forces the temperature @value, which selects the fast waveform that @load then loads. */
#define JD_FORCE_TEMPERATURE(value, load) \
	EPAPER_STEPS(EPAPER_CMD(UC_CCSET, 0x02), EPAPER_CMD(JD_TSSET, value), load)

/* The arguments after @cdi are additional profile fields. Most fast times are estimates. */
#define JD_FAST(ms, cdi, ...) \
	EPAPER_PROFILE(EPAPER_FAST, ms, EPAPER_ENC_SPECTRA, cdi, __VA_ARGS__)
#define JD_FULL(ms, cdi, ...) \
	EPAPER_PROFILE(EPAPER_FULL, ms, EPAPER_ENC_SPECTRA, cdi, __VA_ARGS__)

/* Pimoroni's two variants of the full waveform: at 120 Hz, and in a window */
#define JD_FAST_FRAMES(ms, cdi, ...) \
	JD_FAST(ms, cdi, .init = EPAPER_SCRIPT(EPAPER_ONE_CMD(UC_PLL, 0x07)), __VA_ARGS__)
#define JD_WINDOW(ms, cdi, ...) \
	EPAPER_PROFILE(EPAPER_PARTIAL, ms, EPAPER_ENC_SPECTRA, cdi, __VA_ARGS__)

/* Values of UC_CDI with which the border floats, so that it does not flash with a window */
#define JD_FLOAT_4_INKS	0x97
#define JD_FLOAT_6_INKS	0xff

extern const struct epaper_controller_info jd7966x_info, jd7966x_narrow_info;
extern const struct epaper_controller_info jd7966x_fixed_border_info, jd7966x_pair_info;
extern const struct epaper_controller_info epd13in3e_info, hx8717_pair_info;

#endif
