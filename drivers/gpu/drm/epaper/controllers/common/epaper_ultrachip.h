/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_ULTRACHIP_H
#define EPAPER_ULTRACHIP_H

/* The commands that UltraChip's controllers share with Ilitek's and Fitipower's. */

#include "epaper_controller.h"

#define UC_PSR		0x00	/* panel setting */
#define UC_PWR		0x01	/* power setting: the drive voltages */
#define UC_POF		0x02	/* power off */
#define UC_PFS		0x03	/* power-off sequence */
#define UC_PON		0x04	/* power on */
#define UC_BTST		0x06	/* booster soft start */
#define UC_DSLP		0x07	/* deep sleep */
#define UC_DTM1		0x10	/* pixel data: the only, the old or the black plane */
#define UC_DRF		0x12	/* display refresh */
#define UC_DTM2		0x13	/* pixel data: the new or the colour plane */
#define UC_AUTO		0x17	/* power on, refresh and power off */
#define UC_LUTC		0x20	/* waveform of VCOM */
#define UC_LUTWW	0x21	/* white to white */
#define UC_LUTKW	0x22	/* black to white, or colour */
#define UC_LUTWK	0x23	/* white to black, or white */
#define UC_LUTKK	0x24	/* black to black, or black */
#define UC_PLL		0x30	/* frame rate */
#define UC_TSC		0x40	/* read the temperature */
#define UC_TSE		0x41	/* select the temperature sensor */
#define UC_TSW		0x42	/* write to an external temperature sensor */
#define UC_TSR		0x43	/* read an external temperature sensor */
#define UC_CDI		0x50	/* border, data polarity, VCOM-to-data interval */
#define UC_LPD		0x51	/* low-power detection */
#define UC_TCON		0x60	/* gate and source non-overlap */
#define UC_TRES		0x61	/* resolution */
#define UC_GSST		0x65	/* first gate and source */
#define UC_REV		0x70	/* read the revision */
#define UC_FLG		0x71	/* read the status */
#define UC_AMV		0x80	/* measure VCOM */
#define UC_VV		0x81	/* read the measured VCOM */
#define UC_VDCS		0x82	/* VCOM voltage */
#define UC_PTL		0x90	/* partial window */
#define UC_PTIN		0x91	/* enter the window */
#define UC_PTOUT	0x92	/* leave the window */
#define UC_PGM		0xa0	/* enter OTP programming */
#define UC_APG		0xa1	/* program the OTP */
#define UC_ROTP		0xa2	/* read the OTP */
#define UC_CCSET	0xe0	/* cascade setting; bit 1 forces the temperature */
#define UC_PWS		0xe3	/* power saving */
#define UC_TSSET	0xe5	/* the forced temperature */

/* Script fragment that loads the five waveform tables */
#define UC_LUTS(vcom, ww, kw, wk, kk) \
	EPAPER_TABLE(UC_LUTC, vcom), EPAPER_TABLE(UC_LUTWW, ww), \
	EPAPER_TABLE(UC_LUTKW, kw), EPAPER_TABLE(UC_LUTWK, wk), \
	EPAPER_TABLE(UC_LUTKK, kk)

/* Floats the border before a power-off. It also changes the data polarity, but a reset follows. */
#define UC_FLOAT_BORDER	EPAPER_SCRIPT(EPAPER_ONE_CMD(UC_CDI, 0xf7))

/* The entries of &epaper_panel_rules.reserved that all these controllers share */
#define UC_RESERVED_COMMANDS \
	{ UC_POF, UC_POF }, { UC_PON, UC_PON }, { UC_DSLP, UC_DSLP }, { UC_DTM1, UC_DRF }, \
	{ UC_AUTO, UC_AUTO }, { UC_TSC, UC_TSC }, { UC_TSR, UC_TSR }, { UC_LPD, UC_LPD }, \
	{ UC_REV, UC_FLG }, { UC_VV, UC_VV }

/* The entries of &epaper_panel_rules.command_limits that all these controllers share */
#define UC_COMMAND_LIMITS \
	{ UC_PSR, 2 }, { UC_PLL, 1 }, { UC_TSE, 1 }, { UC_TSW, 3 }, { UC_AMV, 1 }, { UC_VDCS, 1 }

/* Initializes a &struct epaper_panel_rules for a controller with two planes. */
#define UC_TWO_PLANE_RULES(_reserved) \
	.reserved = (_reserved), .encodings = EPAPER_TWO_PLANE_ENCODINGS, \
	.waveforms = EPAPER_TWO_PLANE_WAVEFORMS, .control_mask = 0xff, .column_step = 8, \
	.validate_command = epaper_uc_validate_command

extern const struct epaper_command_range epaper_uc_otp_commands[];

int epaper_uc_validate_command(const struct epaper_panel *panel, const struct epaper_script *script,
			       const struct epaper_step *step, struct epaper_panel_error *error);
int epaper_uc_probe_vcom(struct epaper_controller *ctl, struct device *dev);
void epaper_uc_set_resolution(struct epaper_controller *ctl);
u8 epaper_uc_get_cdi(const struct epaper_controller *ctl, unsigned int shift, u8 ddx0);
void epaper_uc_init_two_planes(struct epaper_controller *ctl);
void epaper_uc_set_packed_border(struct epaper_controller *ctl);
void epaper_uc_set_temperature(struct epaper_controller *ctl, const struct epaper_update *update);
void epaper_uc_enter_window(struct epaper_controller *ctl, const struct epaper_window *window);
void epaper_uc_write_window(struct epaper_controller *ctl, const struct epaper_update *update,
			    const struct epaper_window *window);
void epaper_uc_write_planes(struct epaper_controller *ctl, const struct epaper_update *update);
bool epaper_uc_power_on(struct epaper_controller *ctl);
void epaper_uc_refresh(struct epaper_controller *ctl, const struct epaper_update *update);
bool epaper_uc_power_off(struct epaper_controller *ctl);
void epaper_uc_sleep(struct epaper_controller *ctl);
u16 epaper_uc_read_temperature(struct epaper_controller *ctl, size_t len);
bool epaper_uc_supply_is_low(struct epaper_controller *ctl);
u32 epaper_uc_read_register(struct epaper_controller *ctl, u8 cmd, size_t len);

#endif
