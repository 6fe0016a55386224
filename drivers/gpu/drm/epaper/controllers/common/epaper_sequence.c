// SPDX-License-Identifier: GPL-2.0-only
/*
 * The refresh sequence of register-based controllers: reset, registers, pixel data, power-on and
 * waveform. A step is skipped if the controller's state makes it redundant. This file also builds
 * on the host.
 */

#include <linux/export.h>
#include <linux/kernel.h>

#include "epaper_controller.h"

static void epaper_send_script(struct epaper_controller *ctl, const struct epaper_script *script)
{
	unsigned int i;

	for (i = 0; i < script->count; i++) {
		const struct epaper_step *step = &script->steps[i];

		switch (step->type) {
		case EPAPER_STEP_COMMAND:
			/* The bus must watch BUSY from before the command, or it misses a pulse. */
			if (i + 1 < script->count && step[1].type == EPAPER_STEP_WAIT_BUSY)
				epaper_run_step(ctl, "set-up", step->value, step->params,
						step->len);
			else
				epaper_bus_send_command(ctl->bus, step->value, step->params,
							step->len);
			break;
		case EPAPER_STEP_DELAY:
			epaper_bus_delay(ctl->bus, step->value);
			break;
		case EPAPER_STEP_SELECT:
			epaper_select_controllers(ctl, step->value);
			break;
		}
	}
}

void epaper_sequence_power_on(struct epaper_controller *ctl)
{
	if (ctl->powered)
		return;

	ctl->info->funcs->power_on(ctl);
	epaper_send_script(ctl, &ctl->profile->after_power_on);
	ctl->powered = true;
}
EXPORT_SYMBOL_GPL(epaper_sequence_power_on);

/*
 * A controller that loses its supply in mid-refresh deasserts BUSY as if it had finished.
 * Report a supply error only if BUSY stays inactive after both power_off() and power_on(); one
 * short pulse can be missed.
 */
void epaper_sequence_standby(struct epaper_controller *ctl)
{
	const struct epaper_controller_funcs *funcs = ctl->info->funcs;

	epaper_send_script(ctl, &ctl->panel->before_power_off);
	if (!funcs->power_off(ctl)) {
		if (!funcs->power_on(ctl))
			epaper_bus_set_fault(ctl->bus, EPAPER_SUPPLY_ERROR, "power-off");
		funcs->power_off(ctl);
	}
	epaper_send_script(ctl, &ctl->panel->after_power_off);
	ctl->powered = !epaper_bus_is_ok(ctl->bus);

	if (!funcs->soft_reset) {
		ctl->profile = NULL;
		ctl->ram_profile = NULL;
	}
}
EXPORT_SYMBOL_GPL(epaper_sequence_standby);

/* Starts from the register defaults, so that no waveform inherits another's values. */
static void epaper_configure_registers(struct epaper_controller *ctl, enum epaper_waveform waveform,
				       enum epaper_ink border)
{
	const struct epaper_controller_funcs *funcs = ctl->info->funcs;
	const struct epaper_profile *profile = &ctl->panel->profiles[waveform];
	unsigned int i;

	if (ctl->profile == profile && ctl->border == border)
		return;

	epaper_controller_power_off(ctl);

	if (!ctl->awake || !funcs->soft_reset) {
		epaper_bus_reset(ctl->bus);
		ctl->awake = true;
		/* On many boards the reset line also switches the supply. */
		ctl->ram_profile = NULL;
	}
	if (funcs->soft_reset)
		funcs->soft_reset(ctl);

	ctl->profile = profile;
	ctl->border = border;
	epaper_send_script(ctl, &ctl->panel->init);
	epaper_send_script(ctl, &profile->init);
	for (i = 0; i < ARRAY_SIZE(ctl->overrides); i++)
		if (ctl->overrides[i].cmd)
			epaper_bus_send_command(ctl->bus, ctl->overrides[i].cmd,
						&ctl->overrides[i].value, 1);
	funcs->init(ctl);
}

/*
 * Returns true if the last partial waveform took less than 75% of the expected time. The table
 * may overstate that time, so the previous measurement is used if it is shorter.
 */
static bool epaper_partial_ended_early(struct epaper_controller *ctl)
{
	unsigned int expected = ctl->panel->profiles[EPAPER_PARTIAL].ms;

	if (ctl->partial_ms)
		expected = min(expected, ctl->partial_ms);
	ctl->partial_ms = ctl->waveform_ms;

	return ctl->waveform_ms < expected * 3 / 4;
}

/* Leaves the power on only after a refresh without a flash, because more are likely to follow. */
void epaper_sequence_update(struct epaper_controller *ctl, const struct epaper_update *update)
{
	const struct epaper_profile *profile = &ctl->panel->profiles[update->waveform];
	const struct epaper_controller_funcs *funcs = ctl->info->funcs;
	bool has_busy = epaper_bus_has_busy_line(ctl->bus);

	epaper_configure_registers(ctl, update->waveform, update->border);
	funcs->write(ctl, update);
	if (!epaper_bus_is_ok(ctl->bus))
		return;

	epaper_sequence_power_on(ctl);
	ctl->last_window = update->window;
	funcs->refresh(ctl, update);

	if (has_busy && !ctl->waveform_ms) {
		/* The controller may be running with a faulty BUSY line, so power it off. */
		funcs->power_off(ctl);
		epaper_bus_set_fault(ctl->bus, EPAPER_NO_RESPONSE, "refresh");
		return;
	}

	/* A refresh may copy or swap the planes; RAM stays valid only if they are equal. */
	if (update->old || profile->encoding == EPAPER_ENC_MONO)
		ctl->ram_profile = profile;
	else
		ctl->ram_profile = NULL;

	/*
	 * A partial waveform that ended early may indicate a supply loss. A power-on command tests
	 * whether the controller still responds.
	 */
	if (!update->old || (has_busy && epaper_partial_ended_early(ctl) && !funcs->power_on(ctl)))
		epaper_controller_power_off(ctl);
}
EXPORT_SYMBOL_GPL(epaper_sequence_update);

/* Fills @readings, using the full waveform's registers: the others force a temperature. */
void epaper_controller_read_sensors(struct epaper_controller *ctl, struct epaper_readings *readings)
{
	const struct epaper_controller_funcs *funcs = ctl->info->funcs;

	epaper_configure_registers(ctl, EPAPER_FULL, ctl->border);

	/*
	 * A floating data line also yields a value, so verify that BUSY responds. Report a
	 * fault only if it misses two consecutive commands.
	 */
	if (!ctl->powered && !funcs->power_on(ctl)) {
		if (!funcs->power_off(ctl))
			epaper_bus_set_fault(ctl->bus, EPAPER_NO_RESPONSE, "power-on");
		funcs->power_on(ctl);
	}
	ctl->powered = true;

	funcs->read_sensors(ctl, readings);
}

void epaper_sequence_suspend(struct epaper_controller *ctl)
{
	if (ctl->info->funcs->sleep)
		ctl->info->funcs->sleep(ctl);
	epaper_controller_invalidate(ctl);
}
EXPORT_SYMBOL_GPL(epaper_sequence_suspend);
