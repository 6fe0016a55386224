// SPDX-License-Identifier: GPL-2.0-only
/* Helpers for UltraChip-derived command sets. This file also builds on the host. */

#include <linux/device.h>
#include <linux/export.h>

#include "epaper_ultrachip.h"

#define UC_DSLP_CHECK		0xa5
#define UC_PTL_SCAN_ALL		0x01
#define UC_LPD_NORMAL		BIT(0)

#define UC_VCOM_MIN_MV		100
#define UC_VCOM_STEP_MV		50

#define UC_CCSET_CASCADE	BIT(0)
#define UC_CCSET_TSFIX		BIT(1)

#define UC_CDI_DDX0		BIT(4)
#define UC_CDI_VBD_SHIFT	6
#define UC_CDI_PACKED_VBD_SHIFT	5

const struct epaper_command_range epaper_uc_otp_commands[] = { { UC_PGM, UC_APG }, { } };
EXPORT_SYMBOL_GPL(epaper_uc_otp_commands);

int epaper_uc_validate_command(const struct epaper_panel *panel, const struct epaper_script *script,
			       const struct epaper_step *step, struct epaper_panel_error *error)
{
	const struct epaper_controller_info *info = panel->controller;
	bool powers_off = script == &panel->before_power_off || script == &panel->after_power_off;
	bool is_lut = step->value >= UC_LUTC && step->value <= UC_LUTKK;

	if (step->value == UC_TRES || step->value == UC_ROTP ||
	    (step->value == UC_CDI && !powers_off && !info->fixed_border))
		return epaper_reject_reserved(error, step);
	if (is_lut && info->max_lut_size && step->len > info->max_lut_size)
		return epaper_reject(error, step,
				     "command 0x%02x has %u parameters, but the %s's table has at most %u",
				     step->value, step->len, epaper_controller_get_name(info),
				     info->max_lut_size);

	return 0;
}
EXPORT_SYMBOL_GPL(epaper_uc_validate_command);

/* Stores the optional vcom-millivolt property in @ctl->overrides[0]. */
int epaper_uc_probe_vcom(struct epaper_controller *ctl, struct device *dev)
{
	int mv = epaper_read_vcom(ctl, dev, UC_VCOM_MIN_MV);

	if (mv <= 0)
		return mv;

	ctl->overrides[0] = (struct epaper_override){ UC_VDCS,
						      (mv - UC_VCOM_MIN_MV) / UC_VCOM_STEP_MV };

	return 0;
}
EXPORT_SYMBOL_GPL(epaper_uc_probe_vcom);

/* Appends @value as @bytes (1 or 2) big-endian bytes. Returns the new end of @params. */
static u8 *epaper_uc_put_coordinate(u8 *params, unsigned int value, unsigned int bytes)
{
	if (bytes == 2)
		*params++ = value >> 8;
	*params++ = value;

	return params;
}

void epaper_uc_set_resolution(struct epaper_controller *ctl)
{
	u8 params[4], *end = params;

	end = epaper_uc_put_coordinate(end, epaper_panel_get_columns(ctl->panel),
				       ctl->info->x_bytes);
	end = epaper_uc_put_coordinate(end, ctl->panel->height, ctl->info->y_bytes);
	epaper_bus_send_command(ctl->bus, UC_TRES, params, end - params);
}
EXPORT_SYMBOL_GPL(epaper_uc_set_resolution);

/**
 * epaper_uc_get_cdi - compute UC_CDI for a two-plane controller
 * @ctl: the controller
 * @shift: position of the two border bits
 * @ddx0: mask of the black/white polarity bit
 *
 * Return: the first byte of UC_CDI: the profile's control value with the border bits set.
 */
u8 epaper_uc_get_cdi(const struct epaper_controller *ctl, unsigned int shift, u8 ddx0)
{
	const struct epaper_profile *profiles = ctl->panel->profiles;
	u8 cdi = ctl->profile->control, vbd;

	/* The grey levels occupy the LUTs that the border would select. */
	if (ctl->profile == &profiles[EPAPER_GRAY4])
		return cdi;

	if (ctl->profile == &profiles[EPAPER_PARTIAL])
		vbd = 3; /* floating, so that it does not flash */
	else if (epaper_panel_has_color(ctl->panel))
		vbd = ctl->border == EPAPER_BLACK ? 0 : ctl->border == EPAPER_WHITE ? 1 : 2;
	else
		vbd = ctl->border == EPAPER_BLACK ? 1 : 2;

	if (!(cdi & ddx0))
		vbd = 3 - vbd;

	return (cdi & ~(3 << shift)) | vbd << shift;
}
EXPORT_SYMBOL_GPL(epaper_uc_get_cdi);

/* Sets the resolution and UC_CDI. A profile's control value is its UC_CDI. */
void epaper_uc_init_two_planes(struct epaper_controller *ctl)
{
	u8 cdi = epaper_uc_get_cdi(ctl, UC_CDI_VBD_SHIFT, UC_CDI_DDX0);

	epaper_uc_set_resolution(ctl);
	epaper_bus_send_command(ctl->bus, UC_CDI, &cdi, 1);
}
EXPORT_SYMBOL_GPL(epaper_uc_init_two_planes);

/* Sets UC_CDI of a one-plane controller to the control value, plus the border if that has none. */
void epaper_uc_set_packed_border(struct epaper_controller *ctl)
{
	u8 cdi = ctl->profile->control;

	if (!(cdi >> UC_CDI_PACKED_VBD_SHIFT))
		cdi |= epaper_encode_ink(ctl->profile, ctl->border) << UC_CDI_PACKED_VBD_SHIFT;

	epaper_bus_send_command(ctl->bus, UC_CDI, &cdi, 1);
}
EXPORT_SYMBOL_GPL(epaper_uc_set_packed_border);

/*
 * Forces the host temperature for the full waveform's OTP lookup, until the reset that follows
 * each full refresh. The other waveforms force a fixed temperature.
 */
void epaper_uc_set_temperature(struct epaper_controller *ctl, const struct epaper_update *update)
{
	u8 cascade = epaper_panel_count_controllers(ctl->panel) > 1 ? UC_CCSET_CASCADE : 0;

	if (!update->has_temperature || update->waveform != EPAPER_FULL)
		return;

	epaper_send(ctl, UC_CCSET, UC_CCSET_TSFIX | cascade);
	epaper_send(ctl, UC_TSSET, epaper_clamp_host_celsius(ctl, update));
}
EXPORT_SYMBOL_GPL(epaper_uc_set_temperature);

/* Limits pixel data and refreshes to @window, until UC_PTOUT. */
void epaper_uc_enter_window(struct epaper_controller *ctl, const struct epaper_window *window)
{
	u8 params[9], *end = params;

	end = epaper_uc_put_coordinate(end, 8 * window->x1, ctl->info->x_bytes);
	end = epaper_uc_put_coordinate(end, 8 * window->x2 - 1, ctl->info->x_bytes);
	end = epaper_uc_put_coordinate(end, window->y1, ctl->info->y_bytes);
	end = epaper_uc_put_coordinate(end, window->y2 - 1, ctl->info->y_bytes);
	*end++ = UC_PTL_SCAN_ALL;

	epaper_send_opcode(ctl, UC_PTIN);
	epaper_bus_send_command(ctl->bus, UC_PTL, params, end - params);
}
EXPORT_SYMBOL_GPL(epaper_uc_enter_window);

/* Sends @window of both planes. */
void epaper_uc_write_window(struct epaper_controller *ctl, const struct epaper_update *update,
			    const struct epaper_window *window)
{
	const struct epaper_pixels first = {
		.cmd = UC_DTM1, .frame = update->old ?: update->frame, .window = *window,
		.shift = 0, .bits = 1,
	};
	const struct epaper_pixels second = {
		.cmd = UC_DTM2, .frame = update->frame, .window = *window,
		.shift = 1, .bits = 1,
	};

	epaper_write_pixels(ctl, &first);
	epaper_write_pixels(ctl, &second);
}
EXPORT_SYMBOL_GPL(epaper_uc_write_window);

void epaper_uc_write_planes(struct epaper_controller *ctl, const struct epaper_update *update)
{
	struct epaper_window full = epaper_get_full_window(update->frame);

	epaper_uc_write_window(ctl, update, &full);
}
EXPORT_SYMBOL_GPL(epaper_uc_write_planes);

bool epaper_uc_power_on(struct epaper_controller *ctl)
{
	return epaper_run_step(ctl, "power-on", UC_PON, NULL, 0);
}
EXPORT_SYMBOL_GPL(epaper_uc_power_on);

void epaper_uc_refresh(struct epaper_controller *ctl, const struct epaper_update *update)
{
	epaper_run_waveform(ctl, UC_DRF, NULL, 0);
}
EXPORT_SYMBOL_GPL(epaper_uc_refresh);

bool epaper_uc_power_off(struct epaper_controller *ctl)
{
	return epaper_run_power_off(ctl, UC_POF, NULL, 0);
}
EXPORT_SYMBOL_GPL(epaper_uc_power_off);

void epaper_uc_sleep(struct epaper_controller *ctl)
{
	epaper_send(ctl, UC_DSLP, UC_DSLP_CHECK);
}
EXPORT_SYMBOL_GPL(epaper_uc_sleep);

/* Measures the temperature, and returns the first @len (1 or 2) bytes from bit 15 down. */
u16 epaper_uc_read_temperature(struct epaper_controller *ctl, size_t len)
{
	u8 data[2] = {};

	epaper_run_measurement(ctl, "temperature reading", UC_TSC, data, len);

	return data[0] << 8 | data[1];
}
EXPORT_SYMBOL_GPL(epaper_uc_read_temperature);

bool epaper_uc_supply_is_low(struct epaper_controller *ctl)
{
	u8 flags;

	epaper_run_measurement(ctl, "supply check", UC_LPD, &flags, 1);

	return !(flags & UC_LPD_NORMAL);
}
EXPORT_SYMBOL_GPL(epaper_uc_supply_is_low);

/* Reads @len (at most 4) bytes of register @cmd as a big-endian value. */
u32 epaper_uc_read_register(struct epaper_controller *ctl, u8 cmd, size_t len)
{
	u32 value = 0;
	u8 data[4];
	size_t i;

	epaper_bus_read(ctl->bus, cmd, data, len);
	for (i = 0; i < len; i++)
		value = value << 8 | data[i];

	return value;
}
EXPORT_SYMBOL_GPL(epaper_uc_read_register);
