// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fitipower JD79661 and JD79667, and the unnamed controllers of other panels with four to seven
 * inks that share their commands.
 *
 * They have one RAM plane of two or four bits per pixel, and their waveform in OTP, which some can
 * run on a window. Each needs an unlock key before register writes; many registers are
 * undocumented.
 */

#include "../../epaper_drv.h"
#include "jd7966x.h"
#include "jd7966x_ids.h"

#define JD_POWER_ON_DELAY_MS	50
/* Pimoroni's delay between the EL133UF1's power-off and disabling its window */
#define JD_PAIR_POWER_OFF_MS	300
/* Minimum width of an EL133UF1's window, in columns of 8 pixels */
#define JD_PAIR_MIN_COLUMNS	2U
#define JD_PTL_ENABLE		0x01

static void jd7966x_select(struct epaper_controller *ctl, unsigned int mask)
{
	static const u8 values[] = { [EPAPER_FIRST] = 2, [EPAPER_SECOND] = 1, [EPAPER_BOTH] = 0 };

	epaper_bus_send_command(ctl->bus, JD_SELECT, &values[mask], 1);
}

static void jd7966x_init(struct epaper_controller *ctl)
{
	if (!(ctl->panel->quirks & JD_OWN_RESOLUTION))
		epaper_uc_set_resolution(ctl);
	if (!ctl->info->fixed_border)
		epaper_uc_set_packed_border(ctl);
}

/*
 * Returns the part of @window that controller @index of a pair refreshes. A controller without a
 * window would refresh its entire half, so one outside @window gets the minimum.
 */
static struct epaper_window jd7966x_get_pair_window(const struct epaper_panel *panel,
						    struct epaper_window window, unsigned int index)
{
	unsigned int left = epaper_panel_get_offset(panel, index) / 8;
	unsigned int right = left + panel->columns / 8;

	if (window.x2 <= left || window.x1 >= right)
		return (struct epaper_window){ left, 0, left + JD_PAIR_MIN_COLUMNS, 2 };

	window.x1 = clamp_t(u32, window.x1, left, right - JD_PAIR_MIN_COLUMNS);
	window.x2 = clamp_t(u32, window.x2, window.x1 + JD_PAIR_MIN_COLUMNS, right);
	window.y1 -= window.y1 % 2;
	window.y2 += window.y2 % 2;

	return window;
}

static void jd7966x_set_window(struct epaper_controller *ctl, const struct epaper_window *window,
			       unsigned int index)
{
	/* The only pair with windows is the EL133UF1, which addresses two rows of pixels as one. */
	unsigned int scale = epaper_panel_count_controllers(ctl->panel);
	unsigned int left = epaper_panel_get_offset(ctl->panel, index);
	unsigned int columns = epaper_panel_get_columns(ctl->panel);
	u16 x1 = (8 * window->x1 - left) * scale;
	u16 x2 = min(8 * window->x2 - left, columns) * scale - 1;
	u16 y1 = window->y1 / scale, y2 = window->y2 / scale - 1;

	epaper_send(ctl, JD_PTL, x1 >> 8, x1, x2 >> 8, x2, y1 >> 8, y1, y2 >> 8, y2, JD_PTL_ENABLE);
}

/* Limits the refresh to the changed area, and sends only its pixels. */
static void jd7966x_write_window(struct epaper_controller *ctl, const struct epaper_update *update,
				 unsigned int bits)
{
	struct epaper_pixels pixels = { UC_DTM1, update->frame, update->window, 0, bits };
	unsigned int count = epaper_panel_count_controllers(ctl->panel), index;

	for (index = 0; index < count; index++) {
		if (count > 1)
			pixels.window = jd7966x_get_pair_window(ctl->panel, update->window, index);

		epaper_select_controllers(ctl, BIT(index));
		jd7966x_set_window(ctl, &pixels.window, index);
		epaper_write_slice(ctl, index, &pixels);
	}
	epaper_select_controllers(ctl, EPAPER_BOTH);
}

/* There is no datasheet, so follow each vendor's order of power-on and pixel data. */
static void jd7966x_write(struct epaper_controller *ctl, const struct epaper_update *update)
{
	unsigned int bits = update->frame->num_planes > 2 ? 4 : 2;
	bool gated = ctl->panel->quirks & JD_GATED_DATA;

	if (gated)
		epaper_send(ctl, JD_DATA_GATE, 0x01);

	if (!(ctl->panel->quirks & JD_PIXELS_FIRST))
		epaper_sequence_power_on(ctl);

	if (update->waveform == EPAPER_PARTIAL)
		jd7966x_write_window(ctl, update, bits);
	else
		epaper_write_frame(ctl, UC_DTM1, update->frame, 0, bits);

	if (gated)
		epaper_send(ctl, JD_DATA_GATE, 0x00);
}

static void jd7966x_refresh(struct epaper_controller *ctl, const struct epaper_update *update)
{
	u8 quirk = update->waveform == EPAPER_PARTIAL ? JD_WINDOW_ARG_1 : JD_REFRESH_ARG_1;
	u8 arg = !!(ctl->panel->quirks & quirk);

	if (ctl->panel->quirks & JD_POWER_ON_DELAY)
		epaper_bus_delay(ctl->bus, JD_POWER_ON_DELAY_MS);
	epaper_run_waveform(ctl, UC_DRF, &arg, 1);
}

static bool jd7966x_power_off(struct epaper_controller *ctl)
{
	static const u8 arg;

	return epaper_run_power_off(ctl, UC_POF, &arg, 1);
}

static void jd7966x_standby(struct epaper_controller *ctl)
{
	static const u8 no_window[9];
	bool has_window = ctl->profile == &ctl->panel->profiles[EPAPER_PARTIAL];

	epaper_sequence_standby(ctl);
	if (!has_window)
		return;

	if (epaper_panel_count_controllers(ctl->panel) > 1)
		epaper_bus_delay(ctl->bus, JD_PAIR_POWER_OFF_MS);
	epaper_bus_send_command(ctl->bus, JD_PTL, no_window, sizeof(no_window));
}

static const struct epaper_controller_funcs jd7966x_funcs = {
	.update = epaper_sequence_update,
	.standby = jd7966x_standby,
	.suspend = epaper_sequence_suspend,
	.select = jd7966x_select,
	.init = jd7966x_init,
	.write = jd7966x_write,
	.power_on = epaper_uc_power_on,
	.refresh = jd7966x_refresh,
	.power_off = jd7966x_power_off,
	.sleep = epaper_uc_sleep,
};

/* The JD79661's datasheet has JD_PGM and JD_APG; the unnamed chips may use UltraChip's commands. */
static const struct epaper_command_range jd7966x_otp_commands[] = {
	{ JD_PGM, JD_APG }, { UC_PGM, UC_APG }, { }
};

static const struct epaper_command_range jd7966x_reserved_commands[] = {
	UC_RESERVED_COMMANDS,
	{ JD_PTL, JD_PTL },
	{ JD_RMTP, JD_RMTP },
	{ JD_RMRB, JD_RMRB },
	{ }
};

static const char * const jd7966x_quirk_names[] = {
	"refresh-arg-1", "gated-data", "pixels-first", "own-resolution", "power-on-delay",
	"window-arg-1", NULL
};

static int jd7966x_validate_command(const struct epaper_panel *panel,
				    const struct epaper_script *script,
				    const struct epaper_step *step,
				    struct epaper_panel_error *error)
{
	if (step->value == UC_TRES && panel->quirks & JD_OWN_RESOLUTION)
		return 0;

	/* With two chip selects, the driver does not use this command. */
	if (step->value == JD_SELECT && panel->controller->bus.dual_cs)
		return 0;

	return epaper_uc_validate_command(panel, script, step, error);
}

/* Returns true if jd7966x_get_pair_window() stays within each controller's half of the frame. */
static bool jd7966x_pair_supports_window(const struct epaper_panel *panel)
{
	return panel->controller->bus.dual_cs && panel->width == 2 * panel->columns &&
	       panel->columns % 8 == 0 && panel->columns >= 8 * JD_PAIR_MIN_COLUMNS &&
	       panel->height % 2 == 0;
}

static int jd7966x_validate_panel(const struct epaper_panel *panel,
				  struct epaper_panel_error *error)
{
	const struct epaper_profile *partial = &panel->profiles[EPAPER_PARTIAL];
	unsigned int i;

	if (partial->ms && panel->controller->paired && !jd7966x_pair_supports_window(panel))
		return epaper_reject(error, partial,
				     "[partial] on a pair needs two chip selects, an even height, and equal halves of 16, 24, ... columns");

	/* With up to four inks, a pixel has two bits, which is too few for the values of acep. */
	for (i = 0; hweight32(panel->inks) <= 4 && i < EPAPER_NUM_WAVEFORMS; i++)
		if (panel->profiles[i].encoding == EPAPER_ENC_ACEP)
			return epaper_reject(error, &panel->profiles[i].encoding,
					     "encoding acep needs six or seven inks");

	return 0;
}

/* The largest parameter counts in the vendors' code. The voltage ranges are unknown. */
static const struct epaper_command_limit jd7966x_limits[] = {
	UC_COMMAND_LIMITS,
	{ UC_PWR, 6 }, { UC_PFS, 4 }, { UC_BTST, 7 }, { UC_CDI, 1 }, { UC_TCON, 2 }, { UC_TRES, 4 },
	{ UC_GSST, 4 }, { UC_CCSET, 1 }, { UC_PWS, 1 }, { JD_TSSET, 1 },
	{ }
};

static const struct epaper_panel_rules jd7966x_rules = {
	.command_limits = jd7966x_limits,
	.reserved = jd7966x_reserved_commands,
	.quirk_names = jd7966x_quirk_names,
	.encodings = BIT(EPAPER_ENC_SPECTRA) | BIT(EPAPER_ENC_ACEP),
	.waveforms = EPAPER_FLASHING_WAVEFORMS | BIT(EPAPER_PARTIAL),
	.control_mask = 0xff,
	.column_step = 4,
	.validate_panel = jd7966x_validate_panel,
	.validate_command = jd7966x_validate_command,
};

/* Each model stands for several chips, so its maximum size is that of the largest. */
#define JD7966X_INFO(_x_bytes) \
	.funcs = &jd7966x_funcs, .rules = &jd7966x_rules, .bus.forbidden = jd7966x_otp_commands, \
	.bus.max_hz = 10000000, .x_bytes = (_x_bytes), .y_bytes = 2, .flashing_partial = true

const struct epaper_controller_info jd7966x_info = {
	.compatible = "fitipower,jd79661",
	EPAPER_MAX_SIZE(960, 680),
	JD7966X_INFO(2),
};

const struct epaper_controller_info jd7966x_narrow_info = {
	.compatible = "fitipower,jd79661-narrow",
	EPAPER_MAX_SIZE(248, 680),
	JD7966X_INFO(1),
};

/* The vendor's code leaves UC_CDI at its OTP value. */
const struct epaper_controller_info jd7966x_fixed_border_info = {
	.compatible = "fitipower,jd79661-fixed-border",
	EPAPER_MAX_SIZE(960, 680),
	JD7966X_INFO(2),
	.fixed_border = true,
};

const struct epaper_controller_info jd7966x_pair_info = {
	.compatible = "fitipower,jd79661-pair",
	EPAPER_MAX_SIZE(960, 1600),
	.paired = true,
	JD7966X_INFO(2),
	.bus.dual_cs = true,
};

const struct epaper_controller_info epd13in3e_info = {
	.compatible = "eink,el133uf1",
	EPAPER_MAX_SIZE(600, 1600),
	.paired = true,
	JD7966X_INFO(2),
	.bus.dual_cs = true,
	.bus.dc_stays_low = true,
	.fixed_border = true,
};

const struct epaper_controller_info hx8717_pair_info = {
	.compatible = "himax,hx8717-pair",
	EPAPER_MAX_SIZE(400, 300),
	.paired = true,
	JD7966X_INFO(2),
	.interleaved_rows = true,
	.fixed_border = true,
};

module_epaper_driver(jd7966x);

MODULE_DESCRIPTION("DRM driver for e-paper panels with a Fitipower JD7966x or a similar controller");
MODULE_LICENSE("GPL");
