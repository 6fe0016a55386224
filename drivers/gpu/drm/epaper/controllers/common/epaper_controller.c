// SPDX-License-Identifier: GPL-2.0-only
/*
 * Controller state, BUSY timing and dispatch to a controller family's operations. This file
 * also builds on the host.
 */

#include <linux/err.h>
#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/time64.h>

#include "epaper_controller.h"

/* The slowest step that GxEPD2 has measured, apart from waveforms, is a power-on of 574 ms. */
#define STEP_TYPICAL_MS		200
#define STEP_WORST_MS		1000
#define STEP_TIMEOUT_MS		5000
#define WAVEFORM_RISE_MS	1000
/* In the datasheets, a waveform takes at most 4.3 times as long at low temperature. */
#define COLD_FACTOR		5
#define VCOM_STEP_MV		50

static struct epaper_wait epaper_get_step_wait(const char *step, unsigned int timeout_ms)
{
	return (struct epaper_wait){
		.step = step,
		.rise_ms = EPAPER_STEP_RISE_MS,
		.typical_ms = STEP_TYPICAL_MS,
		.worst_ms = STEP_WORST_MS,
		.timeout_ms = timeout_ms,
	};
}

static bool epaper_run_with_timeout(struct epaper_controller *ctl, const char *step, u8 cmd,
				    const u8 *params, size_t len, unsigned int timeout_ms)
{
	const struct epaper_wait wait = epaper_get_step_wait(step, timeout_ms);

	return epaper_bus_run_command(ctl->bus, cmd, params, len, &wait) ||
	       !epaper_bus_has_busy_line(ctl->bus);
}

/* Sends @cmd and waits on BUSY. Returns false if the line exists and did not assert. */
bool epaper_run_step(struct epaper_controller *ctl, const char *step, u8 cmd, const u8 *params,
		     size_t len)
{
	return epaper_run_with_timeout(ctl, step, cmd, params, len, STEP_TIMEOUT_MS);
}
EXPORT_SYMBOL_GPL(epaper_run_step);

/* Like epaper_run_step(), but BUSY may remain asserted until the next reset. */
bool epaper_run_power_off(struct epaper_controller *ctl, u8 cmd, const u8 *params, size_t len)
{
	return epaper_run_with_timeout(ctl, "power-off", cmd, params, len, 0);
}
EXPORT_SYMBOL_GPL(epaper_run_power_off);

/* Sends @cmd, waits on BUSY, and reads @len bytes into @data. */
void epaper_run_measurement(struct epaper_controller *ctl, const char *step, u8 cmd, u8 *data,
			    size_t len)
{
	const struct epaper_wait wait = epaper_get_step_wait(step, STEP_TIMEOUT_MS);

	epaper_bus_run_and_read(ctl->bus, cmd, data, len, &wait);
}

static unsigned int epaper_get_worst_ms(const struct epaper_panel *panel,
					const struct epaper_profile *profile)
{
	unsigned int limit = panel->limits.timeout_s * MSEC_PER_SEC;
	unsigned int cold = COLD_FACTOR * profile->ms;

	return profile == &panel->profiles[EPAPER_FULL] ? limit : min(cold, limit);
}

struct epaper_wait epaper_get_waveform_wait(const struct epaper_controller *ctl,
					    unsigned int typical_ms)
{
	return (struct epaper_wait){
		.step = "refresh",
		.rise_ms = WAVEFORM_RISE_MS,
		.typical_ms = typical_ms,
		.worst_ms = epaper_get_worst_ms(ctl->panel, ctl->profile),
		.timeout_ms = ctl->panel->limits.timeout_s * MSEC_PER_SEC,
	};
}
EXPORT_SYMBOL_GPL(epaper_get_waveform_wait);

/* Sends @cmd, which starts the waveform, and waits for completion. */
void epaper_run_waveform(struct epaper_controller *ctl, u8 cmd, const u8 *params, size_t len)
{
	const struct epaper_wait wait = epaper_get_waveform_wait(ctl, ctl->profile->ms);

	ctl->driven = epaper_bus_is_ok(ctl->bus);
	ctl->waveform_ms = epaper_bus_run_command(ctl->bus, cmd, params, len, &wait);
}
EXPORT_SYMBOL_GPL(epaper_run_waveform);

/*
 * Returns the host temperature, clamped to the rated range. Outside that range the OTP may have
 * no waveform, or a fast one that an out-of-range temperature selects.
 */
s8 epaper_clamp_host_celsius(const struct epaper_controller *ctl,
			     const struct epaper_update *update)
{
	struct epaper_range rated = epaper_panel_get_rated_range(ctl->panel);
	int celsius = update->millicelsius / 1000;

	return clamp_t(int, celsius, rated.min, rated.max);
}
EXPORT_SYMBOL_GPL(epaper_clamp_host_celsius);

/* Returns the bounding box of @update and the last refresh, where the RAM planes may differ. */
struct epaper_window epaper_get_dirty_window(const struct epaper_controller *ctl,
					     const struct epaper_update *update)
{
	const struct epaper_window *last = &ctl->last_window, *next = &update->window;

	return (struct epaper_window){
		.x1 = min(last->x1, next->x1), .y1 = min(last->y1, next->y1),
		.x2 = max(last->x2, next->x2), .y2 = max(last->y2, next->y2),
	};
}
EXPORT_SYMBOL_GPL(epaper_get_dirty_window);

/* Addresses the controllers in @mask. The caller must restore EPAPER_BOTH afterwards. */
void epaper_select_controllers(struct epaper_controller *ctl, unsigned int mask)
{
	if (ctl->info->bus.dual_cs)
		epaper_bus_select(ctl->bus, mask);
	else if (epaper_panel_count_controllers(ctl->panel) > 1 && ctl->info->funcs->select)
		ctl->info->funcs->select(ctl, mask);
}
EXPORT_SYMBOL_GPL(epaper_select_controllers);

/* Returns the mask of @panel's waveforms that the device tree allows. */
unsigned int epaper_get_allowed_waveforms(struct device *dev, const struct epaper_panel *panel)
{
	static const char * const properties[EPAPER_NUM_WAVEFORMS] = {
		[EPAPER_FAST] = "allow-unconfirmed-fast",
		[EPAPER_PARTIAL] = "allow-unconfirmed-partial",
		[EPAPER_GRAY4] = "allow-unconfirmed-gray4",
	};
	unsigned int waveform, mask = 0;

	if (device_property_read_bool(dev, "full-waveform-only"))
		return BIT(EPAPER_FULL);

	for (waveform = 0; waveform < EPAPER_NUM_WAVEFORMS; waveform++) {
		const struct epaper_profile *profile = &panel->profiles[waveform];

		if (profile->unconfirmed && !device_property_read_bool(dev, properties[waveform]))
			continue;
		if (profile->ms)
			mask |= BIT(waveform);
	}

	return mask;
}

/* Returns the property vcom-millivolt, 0 if it is absent or does not apply, or -EINVAL. */
int epaper_read_vcom(const struct epaper_controller *ctl, struct device *dev, unsigned int min_mv)
{
	u32 mv = 0;

	if (!ctl->info->max_vcom_mv || !device_property_present(dev, "vcom-millivolt"))
		return 0;

	device_property_read_u32(dev, "vcom-millivolt", &mv);
	if (mv < min_mv || mv > ctl->info->max_vcom_mv || mv % VCOM_STEP_MV)
		return dev_err_probe(dev, -EINVAL,
				     "vcom-millivolt must be %u to %u, in steps of %u\n",
				     min_mv, ctl->info->max_vcom_mv, VCOM_STEP_MV);

	return mv;
}
EXPORT_SYMBOL_GPL(epaper_read_vcom);

/* Returns the mask of the waveforms that the next refresh can use. */
unsigned int epaper_controller_get_waveforms(const struct epaper_controller *ctl)
{
	if (ctl->info->hidden_old_plane && !ctl->ram_profile)
		return ctl->waveforms & ~(BIT(EPAPER_PARTIAL) | BIT(EPAPER_TEXT));

	return ctl->waveforms;
}

/* Returns the expected wait for @waveform, in ms. */
unsigned int epaper_controller_get_duration(const struct epaper_controller *ctl,
					    enum epaper_waveform waveform)
{
	const struct epaper_profile *profile = &ctl->panel->profiles[waveform];

	return epaper_bus_has_busy_line(ctl->bus) ? profile->ms :
						    epaper_get_worst_ms(ctl->panel, profile);
}

void epaper_controller_update(struct epaper_controller *ctl, const struct epaper_update *update)
{
	ctl->driven = false;
	ctl->waveform_ms = 0;
	ctl->info->funcs->update(ctl, update);
}

void epaper_controller_power_off(struct epaper_controller *ctl)
{
	if (ctl->powered)
		ctl->info->funcs->standby(ctl);
}

void epaper_controller_sleep(struct epaper_controller *ctl)
{
	epaper_controller_power_off(ctl);
	if (ctl->awake && ctl->info->funcs->suspend)
		ctl->info->funcs->suspend(ctl);
}

/* Discards the cached state, so that the next refresh starts with a reset. */
void epaper_controller_invalidate(struct epaper_controller *ctl)
{
	ctl->awake = false;
	ctl->powered = false;
	ctl->profile = NULL;
	ctl->ram_profile = NULL;
}

/*
 * Disables the supply of a suspended controller. The state is invalidated even without a supply
 * regulator, because the board may lose power by other means.
 */
void epaper_controller_disable_supply(struct epaper_controller *ctl)
{
	epaper_bus_disable_supply(ctl->bus);
	epaper_controller_invalidate(ctl);
}

/**
 * epaper_controller_handle_fault - collect a pending fault and reset the controller
 * @ctl: the controller
 *
 * After a fault the controller may be in the middle of any command, so it receives no further
 * ones. A reset stops the high voltages in every state.
 *
 * Return: the first fault since the last call.
 */
struct epaper_fault epaper_controller_handle_fault(struct epaper_controller *ctl)
{
	struct epaper_fault fault = epaper_bus_take_fault(ctl->bus);

	if (fault.cause == EPAPER_OK)
		return fault;

	if (fault.cause != EPAPER_BUSY_AT_RESET) {
		epaper_bus_reset(ctl->bus);
		epaper_bus_take_fault(ctl->bus);
	}
	epaper_controller_invalidate(ctl);

	return fault;
}

/* Creates the bus and reads the board's properties. Sends no data. */
int epaper_controller_init(struct epaper_controller *ctl, struct spi_device *spi,
			   const struct epaper_panel *panel)
{
	const struct epaper_controller_info *info = panel->controller;
	struct epaper_bus_config config = info->bus;

	config.reset = epaper_panel_get_reset_timing(panel);
	if (!panel->poll_status)
		config.status_cmd = 0;

	ctl->panel = panel;
	ctl->info = info;
	ctl->border = EPAPER_WHITE;
	ctl->waveforms = epaper_get_allowed_waveforms(&spi->dev, panel);
	ctl->bus = epaper_bus_create(spi, &config);
	if (IS_ERR(ctl->bus))
		return PTR_ERR(ctl->bus);

	return info->funcs->probe ? info->funcs->probe(ctl, &spi->dev) : 0;
}
