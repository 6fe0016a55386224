// SPDX-License-Identifier: GPL-2.0-only
/*
 * UltraChip UC8151, UC8175, UC8176, UC8179 and compatible controllers.
 *
 * They have two RAM planes: the old and the new frame, or black and colour. A window limits the
 * refresh as well as the writes, but degrades the image outside it, so a refresh always covers
 * the panel. A profile's control value is the first byte of its UC_CDI.
 */

#include <linux/device.h>
#include <linux/property.h>

#include "../../epaper_drv.h"
#include "uc81xx.h"
#include "uc81xx_ids.h"

#define UC8175_PBC		0x44	/* panel break check */
#define UC8175_PBC_PASS		BIT(0)
#define UC8175_CRC		0x72
#define UC8175_CRC_SEED		0xffff

#define UC8179_CDI_BDV_SHIFT	4
#define UC8179_CDI_DDX0		BIT(0)
#define UC8179_CDI_10_HSYNC	0x07
#define UC8179_CDI_GRAY_FIX	BIT(4)	/* meaning unknown */
#define UC8179_EVS_FLOAT	0x03

#define UC81XX_HAS_CRC		BIT(0)
#define UC81XX_WIDE_CDI		BIT(1)
#define UC81XX_SWAPS_WRITES	BIT(2)

#define UC81XX_OPTION_FLOAT_END	BIT(0)

static int uc81xx_probe(struct epaper_controller *ctl, struct device *dev)
{
	if (device_property_read_bool(dev, "floating-end-voltage"))
		ctl->options = UC81XX_OPTION_FLOAT_END;
	if (ctl->options && ctl->info != &uc8179_info)
		return dev_err_probe(dev, -EINVAL,
				     "floating-end-voltage is only for panels with a UC8179\n");

	return epaper_uc_probe_vcom(ctl, dev);
}

static void uc81xx_init(struct epaper_controller *ctl)
{
	u8 cdi[2] = { 0, UC8179_CDI_10_HSYNC };

	ctl->crc = UC8175_CRC_SEED;

	if (!(ctl->info->quirks & UC81XX_WIDE_CDI)) {
		epaper_uc_init_two_planes(ctl);
		return;
	}

	/* Waveshare's fix for a greyish background; its code omits it for partial refreshes. */
	if (ctl->options & UC81XX_OPTION_FLOAT_END &&
	    ctl->profile != &ctl->panel->profiles[EPAPER_PARTIAL]) {
		cdi[1] |= UC8179_CDI_GRAY_FIX;
		epaper_send(ctl, UC81XX_EVS, UC8179_EVS_FLOAT);
	}

	cdi[0] = epaper_uc_get_cdi(ctl, UC8179_CDI_BDV_SHIFT, UC8179_CDI_DDX0);
	epaper_uc_set_resolution(ctl);
	epaper_bus_send_command(ctl->bus, UC_CDI, cdi, sizeof(cdi));
}

/* The controller's CRC covers the pixel data since the last reset or CRC read. */
static void uc81xx_check_crc(struct epaper_controller *ctl)
{
	if (epaper_uc_read_register(ctl, UC8175_CRC, 2) != ctl->crc)
		epaper_bus_set_fault(ctl->bus, EPAPER_CRC_ERROR, "pixel data");

	ctl->crc = UC8175_CRC_SEED;
}

/*
 * In a burst of partial refreshes, RAM is valid except in the windows of this update and the
 * last one, where the planes differed and may have been kept, copied or swapped.
 */
static void uc81xx_write_changes(struct epaper_controller *ctl, const struct epaper_update *update)
{
	struct epaper_window dirty = epaper_get_dirty_window(ctl, update);

	epaper_uc_enter_window(ctl, &dirty);
	epaper_uc_write_window(ctl, update, &dirty);
	epaper_send_opcode(ctl, UC_PTOUT);
}

static void uc81xx_write(struct epaper_controller *ctl, const struct epaper_update *update)
{
	epaper_uc_set_temperature(ctl, update);

	if (update->old && epaper_ram_is_current(ctl))
		uc81xx_write_changes(ctl, update);
	else
		epaper_uc_write_planes(ctl, update);

	if (ctl->info->quirks & UC81XX_HAS_CRC && epaper_bus_can_read(ctl->bus))
		uc81xx_check_crc(ctl);
}

static void uc81xx_refresh(struct epaper_controller *ctl, const struct epaper_update *update)
{
	struct epaper_window full = epaper_get_full_window(update->frame);

	if (ctl->info->quirks & UC81XX_SWAPS_WRITES) {
		/* The refresh swaps UC_DTM1 and UC_DTM2, so force a reset before the next one. */
		epaper_uc_refresh(ctl, update);
		ctl->profile = NULL;
	} else if (update->old) {
		/* The vendor runs partial waveforms in a window the size of the panel. */
		epaper_uc_enter_window(ctl, &full);
		epaper_uc_refresh(ctl, update);
		epaper_send_opcode(ctl, UC_PTOUT);
	} else {
		epaper_uc_refresh(ctl, update);
	}
}

static void uc81xx_read_sensors(struct epaper_controller *ctl, struct epaper_readings *readings)
{
	readings->millicelsius = (s16)epaper_uc_read_temperature(ctl, 1) * 1000 / 256;

	if (ctl->info->sensors & EPAPER_SENSE_SUPPLY)
		readings->low_supply = epaper_uc_supply_is_low(ctl);
	if (ctl->info->sensors & EPAPER_SENSE_REVISION)
		readings->revision = epaper_uc_read_register(ctl, UC_REV, 2);
	if (ctl->info->sensors & EPAPER_SENSE_BREAKAGE)
		readings->panel_broken = !(epaper_uc_read_register(ctl, UC8175_PBC, 1) &
					   UC8175_PBC_PASS);
}

static const struct epaper_controller_funcs uc81xx_funcs = {
	EPAPER_SEQUENCE_FUNCS,
	.probe = uc81xx_probe,
	.init = uc81xx_init,
	.write = uc81xx_write,
	.power_on = epaper_uc_power_on,
	.refresh = uc81xx_refresh,
	.power_off = epaper_uc_power_off,
	.sleep = epaper_uc_sleep,
	.read_sensors = uc81xx_read_sensors,
};

static const struct epaper_command_range uc81xx_reserved_commands[] = {
	UC_RESERVED_COMMANDS,
	{ UC_DTM2, UC_DTM2 },
	{ UC8175_PBC, UC8175_PBC },
	{ UC8175_CRC, UC8175_CRC },
	{ UC_PTL, UC_PTOUT },
	{ }
};

/* The voltages are limited to the widths of their fields. */
static const struct epaper_command_limit uc81xx_limits[] = {
	UC_COMMAND_LIMITS,
	{ UC_PWR, 5 }, { UC_PFS, 1 }, { UC_BTST, 4 }, { UC81XX_DUSPI, 1 }, { UC_CDI, 2 },
	{ UC81XX_EVS, 1 }, { UC_TCON, 1 }, { UC_GSST, 4 }, { UC_CCSET, 1 }, { UC_PWS, 1 },
	{ UC_TSSET, 1 },
	{ UC_PWR, 2, "VDH", { { 0, 0x3f } } },
	{ UC_PWR, 3, "VDL", { { 0, 0x3f } } },
	{ UC_VDCS, 0, "VCOM", { { 0, 0x7f } } },
	{ }
};

static const struct epaper_command_limit uc8175_limits[] = {
	{ UC_PWR, 4 }, { UC_BTST, 1 }, { UC81XX_LUTOPT, 2 }, { UC_CDI, 1 }, { UC_GSST, 2 },
	{ UC_PWR, 1, "VGH", { { 0, 0x05 } } },
	{ UC_PWR, 2, "VDH", { { 0, 0x2b } } },
	{ UC_PWR, 3, "VDL", { { 0, 0x2b } } },
	{ UC_VDCS, 0, "VCOM", { { 0, 0x3a } } },
	{ }
};

static const struct epaper_panel_rules uc81xx_rules = {
	.command_limits = uc81xx_limits,
	UC_TWO_PLANE_RULES(uc81xx_reserved_commands),
};

/* The longest tables in this family have ten groups of six bytes. */
#define UC81XX_INFO(_x_bytes, _y_bytes) \
	.funcs = &uc81xx_funcs, .rules = &uc81xx_rules, .bus.forbidden = epaper_uc_otp_commands, \
	.bus.status_cmd = UC_FLG, .bus.max_hz = 10000000, .max_lut_size = 60, \
	.x_bytes = (_x_bytes), .y_bytes = (_y_bytes)

/* Also the IL0373 */
const struct epaper_controller_info uc8151_info = {
	.compatible = "ultrachip,uc8151",
	EPAPER_MAX_SIZE(160, 296),
	UC81XX_INFO(1, 2),
	.sensors = EPAPER_SENSE_TEMPERATURE,
};

const struct epaper_controller_info uc8175_info = {
	.compatible = "ultrachip,uc8175",
	.command_limits = uc8175_limits,
	EPAPER_MAX_SIZE(80, 160),
	UC81XX_INFO(1, 1),
	.max_vcom_mv = 3000,
	.sensors = EPAPER_SENSE_TEMPERATURE | EPAPER_SENSE_REVISION | EPAPER_SENSE_SUPPLY |
		   EPAPER_SENSE_BREAKAGE,
	.quirks = UC81XX_HAS_CRC,
};

/* Also the IL0398 and UC8276 */
const struct epaper_controller_info uc8176_info = {
	.compatible = "ultrachip,uc8176",
	EPAPER_MAX_SIZE(400, 300),
	UC81XX_INFO(2, 2),
	.sensors = EPAPER_SENSE_TEMPERATURE,
};

/* Also the GD7965 */
const struct epaper_controller_info uc8179_info = {
	.compatible = "ultrachip,uc8179",
	EPAPER_MAX_SIZE(800, 600),
	UC81XX_INFO(2, 2),
	.sensors = EPAPER_SENSE_TEMPERATURE,
	.quirks = UC81XX_WIDE_CDI,
};

const struct epaper_controller_info uc8253_info = {
	.compatible = "ultrachip,uc8253",
	EPAPER_MAX_SIZE(240, 480),
	UC81XX_INFO(1, 2),
	.sensors = EPAPER_SENSE_TEMPERATURE,
	.quirks = UC81XX_SWAPS_WRITES,
};

module_epaper_driver(uc81xx);

MODULE_DESCRIPTION("DRM driver for e-paper panels with an UltraChip UC81xx");
MODULE_LICENSE("GPL");
