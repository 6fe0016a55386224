// SPDX-License-Identifier: GPL-2.0-only
/*
 * Solomon SSD1608, SSD1675, SSD1677 and SSD168x, and Ilitek's clones.
 *
 * They have two RAM planes. A window limits writes, but a refresh covers the whole panel: in
 * display mode 2 it drives every pixel whose planes differ. So outside a partial refresh, both
 * planes must contain the same frame.
 */

#include <linux/kernel.h>

#include "../../epaper_drv.h"
#include "ssd16xx.h"
#include "ssd16xx_ids.h"

/* In a cascade, this bit sends a RAM command to the second controller, which is mirrored. */
#define SSD_SECOND		BIT(7)

#define SSD_ENTRY_X_UP		BIT(0)
#define SSD_ENTRY_Y_UP		BIT(1)
#define SSD_SLEEP_KEEP_RAM	0x01
#define SSD_SLEEP_LOSE_RAM	0x03
#define SSD_VCI_2V3		0x04
#define SSD_STATUS_VCI_LOW	BIT(4)
#define SSD_STATUS_CHIP_ID	GENMASK(1, 0)
#define SSD_BORDER_FOLLOW_LUT	BIT(2)
#define SSD_BORDER_VCOM		0x80
#define SSD_VCOM_MIN_MV		200
#define SSD_VCOM_UNIT_MV	25

/* Quirk: much working code sends SSD_SLEEP_LOSE_RAM, so it may be the only sleep mode. */
#define SSD_ONE_SLEEP_MODE	BIT(0)

#define SSD_POWER_ON		(SSD_CLOCK_ON | SSD_ANALOG_ON)
#define SSD_POWER_OFF		(SSD_CLOCK_ON | SSD_ANALOG_OFF | SSD_CLOCK_OFF)

static bool ssd16xx_activate(struct epaper_controller *ctl, const char *step, u8 steps)
{
	epaper_bus_send_command(ctl->bus, SSD_UPDATE_CONTROL_2, &steps, 1);

	return epaper_run_step(ctl, step, SSD_ACTIVATE, NULL, 0);
}

static int ssd16xx_probe(struct epaper_controller *ctl, struct device *dev)
{
	int mv = epaper_read_vcom(ctl, dev, SSD_VCOM_MIN_MV);

	if (mv <= 0)
		return mv;

	ctl->overrides[0] = (struct epaper_override){ SSD_VCOM, mv / SSD_VCOM_UNIT_MV };

	return 0;
}

/* A software reset takes 10 ms. On the oldest chips, it is not known to raise BUSY. */
static void ssd16xx_soft_reset(struct epaper_controller *ctl)
{
	static const struct epaper_wait wait = {
		.step = "software reset",
		.rise_ms = EPAPER_STEP_RISE_MS,
		.typical_ms = 10,
		.worst_ms = 100,
		.timeout_ms = 5000,
	};

	epaper_bus_run_command(ctl->bus, SSD_SW_RESET, NULL, 0, &wait);
}

/* Returns the SSD_BORDER value. The border follows one of the four pixel LUTs. */
static u8 ssd16xx_get_border_waveform(const struct epaper_controller *ctl)
{
	u8 lut = epaper_encode_ink(ctl->profile, ctl->border);

	if (ctl->profile == &ctl->panel->profiles[EPAPER_PARTIAL])
		return SSD_BORDER_VCOM;

	/* Black and white use LUTs 0 and 1, and colour uses LUT 3. */
	if (ctl->border > EPAPER_WHITE)
		return SSD_BORDER_FOLLOW_LUT | 3;
	if (ctl->profile->encoding == EPAPER_ENC_MONO || epaper_panel_has_color(ctl->panel))
		return SSD_BORDER_FOLLOW_LUT | (lut & 1);

	return SSD_BORDER_FOLLOW_LUT | lut;
}

static void ssd16xx_init(struct epaper_controller *ctl)
{
	u8 entry = SSD_ENTRY_X_UP | (ctl->panel->top_row ? 0 : SSD_ENTRY_Y_UP);
	u8 border = ssd16xx_get_border_waveform(ctl);

	epaper_bus_send_command(ctl->bus, SSD_ENTRY_MODE, &entry, 1);
	if (epaper_panel_count_controllers(ctl->panel) > 1)
		epaper_send(ctl, SSD_SECOND | SSD_ENTRY_MODE, entry & ~SSD_ENTRY_X_UP);
	if (!ctl->info->fixed_border)
		epaper_bus_send_command(ctl->bus, SSD_BORDER, &border, 1);

	/* The default is an external sensor, which no module has. */
	if (ctl->info->sensors & EPAPER_SENSE_TEMPERATURE)
		epaper_send(ctl, SSD_SENSOR_SELECT, SSD_SENSOR_INTERNAL);
}

/* Sets the address range [@first, @last] and resets the counter. Values are little-endian. */
static void ssd16xx_set_range(struct epaper_controller *ctl, u8 range_cmd, u8 counter_cmd,
			      unsigned int bytes, unsigned int first, unsigned int last)
{
	u8 params[4] = { first, first >> 8 };

	params[bytes] = last;
	params[bytes + 1] = last >> 8;
	epaper_bus_send_command(ctl->bus, range_cmd, params, 2 * bytes);
	epaper_bus_send_command(ctl->bus, counter_cmd, params, bytes);
}

/* Sets controller @index's RAM window to its part of @w. Returns false if that is empty. */
static bool ssd16xx_set_window(struct epaper_controller *ctl, unsigned int index,
			       const struct epaper_window *w)
{
	unsigned int left = epaper_panel_get_offset(ctl->panel, index) / 8;
	unsigned int bytes = epaper_panel_get_columns(ctl->panel) / 8;
	unsigned int top = ctl->panel->top_row, first, last;
	u8 bank = index ? SSD_SECOND : 0;

	if (w->x2 <= left || w->x1 >= left + bytes)
		return false;

	first = max(w->x1, left) - left;
	last = min(w->x2 - left, bytes) - 1;
	if (index) {
		first = bytes - 1 - first;
		last = bytes - 1 - last;
	}

	/* Two-byte addresses are in pixels, one-byte addresses in bytes. */
	if (ctl->info->x_bytes == 2)
		ssd16xx_set_range(ctl, SSD_RAM_X_RANGE, SSD_RAM_X, 2, 8 * first, 8 * last + 7);
	else
		ssd16xx_set_range(ctl, bank | SSD_RAM_X_RANGE, bank | SSD_RAM_X, 1, first, last);

	ssd16xx_set_range(ctl, bank | SSD_RAM_Y_RANGE, bank | SSD_RAM_Y, 2,
			  top ? top - w->y1 : w->y1, top ? top - (w->y2 - 1) : w->y2 - 1);

	return true;
}

static void ssd16xx_write_ram(struct epaper_controller *ctl, u8 cmd,
			      const struct epaper_frame *frame, const struct epaper_window *w)
{
	struct epaper_pixels pixels = {
		.frame = frame, .window = *w, .shift = cmd == SSD_WRITE_RAM_RED, .bits = 1,
	};
	unsigned int index;

	for (index = 0; index < epaper_panel_count_controllers(ctl->panel); index++) {
		pixels.cmd = index ? SSD_SECOND | cmd : cmd;
		if (ssd16xx_set_window(ctl, index, w))
			epaper_write_slice(ctl, index, &pixels);
	}
}

/* Returns the RAM window that must be written for @update. */
static struct epaper_window ssd16xx_get_stale_window(const struct epaper_controller *ctl,
						     const struct epaper_update *update)
{
	if (!epaper_ram_is_current(ctl))
		return epaper_get_full_window(update->frame);

	/* Every refresh swaps the planes, so the writable plane is one frame behind. */
	return ctl->info->hidden_old_plane ? epaper_get_dirty_window(ctl, update) : update->window;
}

static void ssd16xx_write(struct epaper_controller *ctl, const struct epaper_update *update)
{
	struct epaper_window stale = ssd16xx_get_stale_window(ctl, update);

	ssd16xx_write_ram(ctl, SSD_WRITE_RAM_BW, update->frame, &stale);

	if (ctl->info->hidden_old_plane)
		return;
	if (!update->old)
		ssd16xx_write_ram(ctl, SSD_WRITE_RAM_RED, update->frame, &stale);
	else if (!epaper_ram_is_current(ctl))
		ssd16xx_write_ram(ctl, SSD_WRITE_RAM_RED, update->old, &stale);
}

static void ssd16xx_refresh(struct epaper_controller *ctl, const struct epaper_update *update)
{
	const struct epaper_override *vcom = &ctl->overrides[0];
	u8 steps = SSD_POWER_ON | ctl->profile->control | SSD_DISPLAY;

	if (update->has_temperature && steps & SSD_LOAD_TEMPERATURE) {
		epaper_send(ctl, SSD_WRITE_TEMPERATURE, epaper_clamp_host_celsius(ctl, update), 0);
		steps &= ~SSD_LOAD_TEMPERATURE;
	}

	/* A waveform from OTP includes VCOM, so load it before setting the board's VCOM. */
	if (vcom->cmd && steps & SSD_LOAD_OTP) {
		ssd16xx_activate(ctl, "loading the waveform", steps & ~SSD_DISPLAY);
		epaper_bus_send_command(ctl->bus, vcom->cmd, &vcom->value, 1);
		steps &= ~SSD_FROM_OTP;
	}

	epaper_bus_send_command(ctl->bus, SSD_UPDATE_CONTROL_2, &steps, 1);
	epaper_run_waveform(ctl, SSD_ACTIVATE, NULL, 0);

	if (ctl->info->hidden_old_plane) {
		if (!epaper_ram_is_current(ctl))
			ctl->last_window = epaper_get_full_window(update->frame);
	} else if (update->old) {
		/* Unless the profile enables the swap, it is unknown whether the planes swapped. */
		ssd16xx_write_ram(ctl, SSD_WRITE_RAM_BW, update->frame, &update->window);
		if (!ctl->profile->swaps_planes)
			ssd16xx_write_ram(ctl, SSD_WRITE_RAM_RED, update->frame, &update->window);
	}
}

static bool ssd16xx_power_on(struct epaper_controller *ctl)
{
	return ssd16xx_activate(ctl, "power-on", SSD_POWER_ON);
}

static bool ssd16xx_power_off(struct epaper_controller *ctl)
{
	return ssd16xx_activate(ctl, "power-off", SSD_POWER_OFF);
}

/* BUSY stays active throughout deep sleep, so there is nothing to wait for. */
static void ssd16xx_sleep(struct epaper_controller *ctl)
{
	u8 mode = ctl->info->quirks & SSD_ONE_SLEEP_MODE ? SSD_SLEEP_LOSE_RAM : SSD_SLEEP_KEEP_RAM;

	epaper_bus_send_command(ctl->bus, SSD_DEEP_SLEEP, &mode, 1);
}

static void ssd16xx_read_sensors(struct epaper_controller *ctl, struct epaper_readings *readings)
{
	static const u8 level = SSD_VCI_2V3;
	u8 data[2];

	/* In the datasheet, the temperature is only loaded together with the OTP's waveform. */
	ssd16xx_activate(ctl, "temperature reading", SSD_POWER_ON | SSD_FROM_OTP);
	ctl->profile = NULL;

	epaper_bus_read(ctl->bus, SSD_READ_TEMPERATURE, data, 2);
	readings->millicelsius = (s16)(data[0] << 8 | (data[1] & 0xf0)) * 1000 / 256;

	if (!(ctl->info->sensors & EPAPER_SENSE_SUPPLY))
		return;

	epaper_run_step(ctl, "supply check", SSD_VCI_DETECT, &level, 1);
	epaper_bus_read(ctl->bus, SSD_READ_STATUS, data, 1);
	readings->low_supply = data[0] & SSD_STATUS_VCI_LOW;
	readings->revision = data[0] & SSD_STATUS_CHIP_ID;
}

static const struct epaper_controller_funcs ssd16xx_funcs = {
	EPAPER_SEQUENCE_FUNCS,
	.probe = ssd16xx_probe,
	.soft_reset = ssd16xx_soft_reset,
	.init = ssd16xx_init,
	.write = ssd16xx_write,
	.power_on = ssd16xx_power_on,
	.refresh = ssd16xx_refresh,
	.power_off = ssd16xx_power_off,
	.sleep = ssd16xx_sleep,
	.read_sensors = ssd16xx_read_sensors,
};

/* Commands that program the OTP, stage data for it or enable its programming voltage */
static const struct epaper_command_range ssd16xx_otp_commands[] = {
	{ 0x08, 0x09 }, { 0x2a, 0x2a }, { 0x30, 0x30 }, { 0x36, 0x36 }, { 0x38, 0x39 }, { }
};

/* With SSD_SECOND, every command has an alias, including those that program the OTP. */
static const struct epaper_command_range ssd16xx_reserved_commands[] = {
	{ SSD_DEEP_SLEEP, SSD_SW_RESET },
	{ SSD_READ_TEMPERATURE, SSD_READ_TEMPERATURE },
	{ SSD_ACTIVATE, SSD_ACTIVATE },
	{ SSD_UPDATE_CONTROL_2, SSD_READ_RAM },
	{ SSD_READ_OPTION, SSD_READ_STATUS },
	{ SSD_READ_CRC, SSD_READ_CRC },
	{ SSD_RAM_X_RANGE, SSD_FILL_RAM_BW },
	{ SSD_RAM_X, SSD_RAM_Y },
	{ SSD_SECOND, 0xff },
	{ }
};

/* Waveshare's code for the 7.5 inch HD scans more gates than the SSD1677 has outputs for. */
static unsigned int ssd16xx_get_max_scan(const struct epaper_controller_info *info)
{
	return info == &ssd1677_info ? 688 : info->max_rows;
}

static int ssd16xx_validate_command(const struct epaper_panel *panel,
				    const struct epaper_script *script,
				    const struct epaper_step *step,
				    struct epaper_panel_error *error)
{
	const struct epaper_controller_info *info = panel->controller;
	bool too_long = step->len > info->max_lut_size;
	unsigned int gates;

	switch (step->value) {
	case SSD_BORDER:
		return info->fixed_border ? 0 : epaper_reject_reserved(error, step);
	case SSD_SENSOR_SELECT:
		return info->sensors ? epaper_reject_reserved(error, step) : 0;
	case SSD_LUT:
		if (too_long || step->len < info->min_lut_size)
			return epaper_reject(error, step,
					     "command 0x32 has %u parameters, but the %s's table has at %s %u",
					     step->len, epaper_controller_get_name(info),
					     too_long ? "most" : "least",
					     too_long ? info->max_lut_size : info->min_lut_size);
		return 0;
	case SSD_DRIVER_OUTPUT:
		if (step->len != 3)
			return epaper_reject(error, step, "command 0x01 takes 3 parameters, not %u",
					     step->len);

		gates = (step->params[0] | step->params[1] << 8) + 1;
		if (gates < panel->height || gates > ssd16xx_get_max_scan(info))
			return epaper_reject(error, step,
					     "command 0x01 selects %u gates, but must select from %u (the height) to %u",
					     gates, panel->height, ssd16xx_get_max_scan(info));
		return 0;
	default:
		return 0;
	}
}

static bool ssd16xx_script_has_lut(const struct epaper_script *script)
{
	unsigned int i;

	for (i = 0; i < script->count; i++)
		if (script->steps[i].type == EPAPER_STEP_COMMAND &&
		    script->steps[i].value == SSD_LUT)
			return true;

	return false;
}

static int ssd16xx_validate_profile(const struct epaper_panel *panel, enum epaper_waveform waveform,
				    struct epaper_panel_error *error)
{
	const struct epaper_profile *profile = &panel->profiles[waveform];
	const char *section = epaper_get_waveform_name(waveform);
	bool loads_otp = profile->control & SSD_LOAD_OTP;
	bool has_lut = ssd16xx_script_has_lut(&profile->init) ||
		       ssd16xx_script_has_lut(&profile->after_power_on);

	if (panel->controller->hidden_old_plane && profile->encoding != EPAPER_ENC_MONO)
		return epaper_reject(error, &profile->encoding,
				     "the %s has one plane, so encoding must be mono",
				     epaper_controller_get_name(panel->controller));
	if (loads_otp && has_lut)
		return epaper_reject(error, &profile->control,
				     "[%s]: the bit 0x10 of control would replace the table of command 0x32 with the OTP's; clear it",
				     section);
	if (!loads_otp && !has_lut && !ssd16xx_script_has_lut(&panel->init))
		return epaper_reject(error, &profile->control,
				     "[%s] has no waveform table: add command 0x32, or set the bit 0x10 of control to load it from OTP",
				     section);

	return 0;
}

static int ssd16xx_validate_panel(const struct epaper_panel *panel,
				  struct epaper_panel_error *error)
{
	unsigned int i, max_row = ssd16xx_get_max_scan(panel->controller) - 1;
	int ret = 0;

	if (panel->top_row && (panel->top_row < panel->height - 1 || panel->top_row > max_row))
		return epaper_reject(error, &panel->top_row, "top-row must be 0, or from %u to %u",
				     panel->height - 1, max_row);

	for (i = 0; !ret && i < EPAPER_NUM_WAVEFORMS; i++)
		if (panel->profiles[i].ms)
			ret = ssd16xx_validate_profile(panel, i, error);

	return ret;
}

static const struct epaper_command_limit ssd16xx_limits[] = {
	{ SSD_GATE_VOLTAGE, 1 }, { SSD_SOURCE_VOLTAGE, 3 }, { SSD_BOOSTER, 5 }, { 0x0f, 2 },
	{ 0x14, 1 }, { SSD_VCI_DETECT, 1 }, { SSD_SENSOR_SELECT, 1 }, { SSD_WRITE_TEMPERATURE, 2 },
	{ 0x1c, 3 }, { SSD_UPDATE_CONTROL_1, 2 }, { 0x28, 0 }, { 0x29, 1 }, { 0x2b, 2 },
	{ SSD_VCOM, 1 }, { 0x31, 0 }, { 0x34, 0 }, { SSD_DISPLAY_OPTION, 10 },
	{ SSD_DUMMY_LINES, 1 }, { SSD_GATE_LINE_WIDTH, 1 }, { SSD_BORDER, 1 },
	{ SSD_LUT_END_OPTION, 1 }, { 0x41, 1 }, { SSD_ANALOG_BLOCK, 1 }, { SSD_DIGITAL_BLOCK, 1 },
	{ 0x7f, 0 },
	{ }
};

/* 9 to 17 V, and 2.4 to 8.8 V. Vendors also send 0 for VSH2, and Pimoroni 0x07 for VSH1. */
#define SSD_VSH_RANGES	{ 0x23, 0x4b }, { 0x8e, 0xce }

static const struct epaper_command_limit ssd1675_limits[] = {
	{ SSD_BOOSTER, 4 },
	{ SSD_GATE_VOLTAGE, 0, "VGH", { { 0, 0 }, { 0x03, 0x17 } } },
	{ SSD_SOURCE_VOLTAGE, 0, "VSH1", { { 0x07, 0x07 }, SSD_VSH_RANGES } },
	{ SSD_SOURCE_VOLTAGE, 1, "VSH2", { { 0, 0 }, SSD_VSH_RANGES } },
	{ SSD_SOURCE_VOLTAGE, 2, "VSL", { { 0x1a, 0x3e } } },
	{ SSD_VCOM, 0, "VCOM", { { 0, 0 }, { 0x08, 0x78 } } },
	{ }
};

static const struct epaper_command_limit ssd1677_limits[] = {
	{ SSD_GATE_VOLTAGE, 0, "VGH", { { 0, 0 }, { 0x07, 0x17 } } },
	{ SSD_SOURCE_VOLTAGE, 0, "VSH1", { SSD_VSH_RANGES } },
	{ SSD_SOURCE_VOLTAGE, 1, "VSH2", { { 0, 0 }, SSD_VSH_RANGES } },
	{ SSD_SOURCE_VOLTAGE, 2, "VSL", { { 0x0a, 0x3a } } },
	{ SSD_VCOM, 0, "VCOM", { { 0, 0 }, { 0x08, 0xa0 } } },
	{ }
};

static const struct epaper_command_limit ssd168x_limits[] = {
	{ SSD_BOOSTER, 4 },
	{ SSD_GATE_VOLTAGE, 0, "VGH", { { 0, 0 }, { 0x03, 0x17 } } },
	{ SSD_SOURCE_VOLTAGE, 0, "VSH1", { SSD_VSH_RANGES } },
	{ SSD_SOURCE_VOLTAGE, 1, "VSH2", { { 0, 0 }, SSD_VSH_RANGES } },
	{ SSD_SOURCE_VOLTAGE, 2, "VSL", { { 0x0a, 0x3a } } },
	{ SSD_VCOM, 0, "VCOM", { { 0, 0 }, { 0x08, 0x78 } } },
	{ }
};

static const struct epaper_panel_rules ssd16xx_rules = {
	.command_limits = ssd16xx_limits,
	.reserved = ssd16xx_reserved_commands,
	.encodings = EPAPER_TWO_PLANE_ENCODINGS,
	.waveforms = EPAPER_TWO_PLANE_WAVEFORMS,
	.control_mask = SSD_FROM_OTP | SSD_DISPLAY_MODE_2,
	.column_step = 8,
	.has_top_row = true,
	.has_plane_swap = true,
	.validate_panel = ssd16xx_validate_panel,
	.validate_command = ssd16xx_validate_command,
};

#define SSD16XX_LUT_SIZE(min, max)	.min_lut_size = (min), .max_lut_size = (max)
#define SSD16XX_INFO(_max_hz, _x_bytes) \
	.funcs = &ssd16xx_funcs, .rules = &ssd16xx_rules, .bus.forbidden = ssd16xx_otp_commands, \
	.bus.busy_high = true, .bus.max_hz = (_max_hz), .x_bytes = (_x_bytes)

/* Also the IL3820, IL3829 and IL3895. The rated clock is unknown; 4 MHz is the vendor's. */
const struct epaper_controller_info ssd1608_info = {
	.compatible = "solomon,ssd1608",
	EPAPER_MAX_SIZE(240, 320),
	SSD16XX_LUT_SIZE(29, 30),
	SSD16XX_INFO(4000000, 1),
	.fixed_border = true,
	.hidden_old_plane = true,
};

/* Also the SSD1675B, whose table is longer, and the Inky wHAT's larger chip */
const struct epaper_controller_info ssd1675_info = {
	.compatible = "solomon,ssd1675",
	.command_limits = ssd1675_limits,
	EPAPER_MAX_SIZE(400, 300),
	SSD16XX_LUT_SIZE(70, 100),
	SSD16XX_INFO(20000000, 1),
};

const struct epaper_controller_info ssd1677_info = {
	.compatible = "solomon,ssd1677",
	.command_limits = ssd1677_limits,
	EPAPER_MAX_SIZE(960, 680),
	SSD16XX_LUT_SIZE(105, 105),
	SSD16XX_INFO(20000000, 2),
	.sensors = EPAPER_SENSE_TEMPERATURE,
	.quirks = SSD_ONE_SLEEP_MODE,
};

const struct epaper_controller_info ssd1680_info = {
	.compatible = "solomon,ssd1680",
	.command_limits = ssd168x_limits,
	EPAPER_MAX_SIZE(176, 296),
	SSD16XX_LUT_SIZE(153, 153),
	SSD16XX_INFO(20000000, 1),
	.sensors = EPAPER_SENSE_TEMPERATURE | EPAPER_SENSE_REVISION | EPAPER_SENSE_SUPPLY,
	.max_vcom_mv = 3000,
};

const struct epaper_controller_info ssd1681_info = {
	.compatible = "solomon,ssd1681",
	.command_limits = ssd168x_limits,
	EPAPER_MAX_SIZE(200, 200),
	SSD16XX_LUT_SIZE(153, 153),
	SSD16XX_INFO(20000000, 1),
	.sensors = EPAPER_SENSE_TEMPERATURE,
};

const struct epaper_controller_info ssd1683_info = {
	.compatible = "solomon,ssd1683",
	.command_limits = ssd168x_limits,
	EPAPER_MAX_SIZE(400, 300),
	SSD16XX_LUT_SIZE(227, 227),
	SSD16XX_INFO(20000000, 1),
	.sensors = EPAPER_SENSE_TEMPERATURE,
};

/* Two SSD1683s on one chip select. Sensors are disabled, because both would reply to a read. */
const struct epaper_controller_info ssd1683_cascade_info = {
	.compatible = "solomon,ssd1683-pair",
	.command_limits = ssd168x_limits,
	EPAPER_MAX_SIZE(400, 300),
	SSD16XX_LUT_SIZE(227, 227),
	.paired = true,
	SSD16XX_INFO(20000000, 1),
};

module_epaper_driver(ssd16xx);

MODULE_DESCRIPTION("DRM driver for e-paper panels with a Solomon SSD16xx");
MODULE_LICENSE("GPL");
