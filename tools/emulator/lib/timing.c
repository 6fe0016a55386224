// SPDX-License-Identifier: GPL-2.0-only
/* Timing of busy operations, and the idle timeout of the high voltage. */
#include "model.h"

#define RESET_US		(1 * MS)
#define STEP_US			(20 * MS)
#define WAVEFORM_MIN_US		(100 * MS)
#define LATE_US			(50 * MS)
#define BRIEF_US		200
#define GLITCH_US		10
#define NOISE_PERIOD_US		(20 * MS)
/* Working drivers first sample an IT8951's HRDY at least 200 ms after a reset. */
#define FLOAT_US		(190 * MS)
#define COLD_COLOR_MS		45000
#define HIGH_VOLTAGE_IDLE_US	(2000 * MS)
/* The time that a host without a BUSY line may wait for a waveform */
#define FIXED_DELAY_MAX_US	(120000 * MS)

/* Restarts the idle timeout of the high voltage. */
void reset_idle_timer(struct chip *chip)
{
	chip->idle_since = chip->now;
	chip->idle_reported = false;
}

int64_t emulator_get_noise_period(const struct emulator *emu)
{
	return timing_apply_variant(emu->chips, DURATION_NOISE_PERIOD, NOISE_PERIOD_US);
}

/* Returns @us, unless the busy-brief fault replaces it. */
int64_t timing_apply_brief_fault(const struct chip *chip, int64_t us)
{
	if (!chip->faults[FAULT_BUSY_BRIEF])
		return us;
	return timing_apply_variant(chip, DURATION_BRIEF_PULSE, BRIEF_US);
}

/* Returns the time for which a waveform of @us runs before the supply-drop fault ends it. */
int64_t timing_apply_supply_drop(const struct chip *chip, int64_t us)
{
	if (!chip->faults[FAULT_SUPPLY_DROP])
		return us;
	return timing_apply_variant(chip, DURATION_SUPPLY_DROP, us / 2);
}

static void begin_operation(struct chip *chip, int64_t us, void (*done)(struct chip *chip))
{
	bool glitches = chip->faults[FAULT_BUSY_GLITCH];
	int64_t from = chip->now;

	if (glitches || chip->faults[FAULT_BUSY_LATE])
		from += timing_apply_variant(chip, DURATION_LATE_RISE, LATE_US);

	chip->operation = (struct operation){
		.running = true,
		.start = chip->now,
		.glitch_us = glitches ? timing_apply_variant(chip, DURATION_GLITCH, GLITCH_US) : 0,
		.glitch_period_us = emulator_get_noise_period(chip->emu),
		.busy_from = from,
		.end = from + timing_apply_brief_fault(chip, us),
		.done = done,
	};
}

/* Starts a busy operation whose power steps take @ms; 0 selects the generic step duration. */
void operation_start(struct chip *chip, unsigned int ms, void (*done)(struct chip *chip))
{
	int64_t us = ms ? timing_apply_variant(chip, DURATION_POWER, ms * MS) :
			  timing_apply_variant(chip, DURATION_STEP, STEP_US);

	chip->status.busy_us += us;
	begin_operation(chip, us, done);
}

void operation_start_soft_reset(struct chip *chip)
{
	int64_t us = timing_apply_variant(chip, DURATION_SOFT_RESET, STEP_US);

	chip->status.busy_us += us;
	begin_operation(chip, us, NULL);
	if (chip->behaviours & SILENT_SOFT_RESET)
		chip->operation.busy_from = chip->operation.end;
}

int64_t timing_scale(const struct chip *chip, int64_t us)
{
	return MAX((int64_t)(us * chip->time_scale), WAVEFORM_MIN_US);
}

void operation_start_reset(struct chip *chip)
{
	int64_t boot_us = timing_apply_variant(chip, DURATION_BOOT, chip->controller->boot_ms * MS);
	int64_t from = chip->now;

	if (chip->behaviours & READY_FLOATS)
		from += timing_apply_variant(chip, DURATION_READY_FLOAT, FLOAT_US);

	chip->operation = (struct operation){
		.running = true,
		.is_reset = true,
		.busy_from = from,
		.end = from + (boot_us ? timing_scale(chip, boot_us) :
					 timing_apply_variant(chip, DURATION_RESET, RESET_US)),
	};
	chip->status.busy_us += boot_us;
}

/* Asserts BUSY for @us as a handshake, to which the busy-late fault does not apply. */
void operation_start_handshake(struct chip *chip, int64_t us)
{
	chip->operation = (struct operation){
		.running = true,
		.busy_from = chip->now,
		.end = chip->now + timing_apply_brief_fault(chip, us),
	};
}

static int64_t get_waveform_us(const struct chip *chip, enum emulator_waveform waveform)
{
	const unsigned int *ms = chip->panel->ms;

	if (chip->faults[FAULT_COLD] && display_get_color_ink(chip) != INK_NONE &&
	    (waveform != WAVEFORM_PARTIAL || chip->panel->flags & COLOR_WINDOW))
		return timing_apply_variant(chip, DURATION_COLD, COLD_COLOR_MS * MS);
	return timing_apply_variant(chip, DURATION_WAVEFORM,
				    (ms[waveform] ? ms[waveform] : ms[WAVEFORM_FULL]) * MS);
}

void timing_record_waveform(struct chip *chip, enum emulator_waveform waveform, int64_t us)
{
	chip->status.busy_us += us;
	chip->status.refreshes[waveform]++;
	chip->status.refreshing = true;
	if (!chip->index) {
		chip->emu->refresh_pending = true;
		chip->emu->waveform = waveform;
	}
}

/* Starts the waveform computed by display_prepare(). @extra_ms adds power-on and power-off. */
void operation_start_waveform(struct chip *chip, enum emulator_waveform waveform,
			      unsigned int extra_ms, void (*done)(struct chip *chip))
{
	struct operation *operation = &chip->operation;
	int64_t us = get_waveform_us(chip, waveform);
	int64_t extra_us = timing_apply_variant(chip, DURATION_POWER, extra_ms * MS);

	begin_operation(chip, timing_scale(chip, us) + extra_us, done);
	operation->ends_in_supply_drop = chip->faults[FAULT_SUPPLY_DROP];
	operation->end = operation->busy_from +
			 timing_apply_supply_drop(chip, operation->end - operation->busy_from);

	timing_record_waveform(chip, waveform, us + extra_us);
	pair_join_waveform(chip);
}

static bool operation_is_waveform(const struct chip *chip)
{
	return chip->status.refreshing && !chip->controller->processor;
}

/* Returns the start time of the current or most recent glitch. */
static int64_t get_glitch_start(const struct chip *chip)
{
	return chip->now - (chip->now - chip->operation.start) % chip->operation.glitch_period_us;
}

bool operation_asserts_busy(const struct chip *chip)
{
	const struct operation *operation = &chip->operation;

	if (!operation->running)
		return false;
	return chip->now >= operation->busy_from ||
	       (operation->glitch_us && chip->now < get_glitch_start(chip) + operation->glitch_us);
}

void operation_abort(struct chip *chip)
{
	if (operation_is_waveform(chip))
		display_randomize(chip);
	chip->status.refreshing = false;
	chip->operation = (struct operation){ 0 };
}

void timing_drop_supply(struct chip *chip)
{
	board_power_on_reset(chip);
	chip->supply_dropped = chip->faults[FAULT_SUPPLY_DROP];
	chip->after_fault = true;
}

static void complete_operation(struct chip *chip)
{
	struct operation *operation = &chip->operation;
	bool is_unmonitored_waveform = chip->status.refreshing && chip->behaviours & BUSY_UNWIRED;

	if (operation->ends_in_supply_drop) {
		timing_drop_supply(chip);
		return;
	}

	if (operation->awaits_peer)
		report_violation(chip, ONE_CONTROLLER,
				 "the other controller did not join this refresh");
	if (operation_is_waveform(chip)) {
		display_commit(chip);
		chip->status.refreshing = false;
	}
	operation->running = false;
	operation->awaits_status = chip->faults[FAULT_NEEDS_71] && !operation->is_reset &&
				   bus_allows_status_poll(chip);
	reset_idle_timer(chip);
	if (is_unmonitored_waveform)
		chip->idle_since = operation->busy_from + FIXED_DELAY_MAX_US;
	if (operation->done)
		operation->done(chip);
}

static int64_t get_high_voltage_deadline(const struct chip *chip)
{
	if (!chip->status.high_voltage || chip->idle_reported || chip->operation.running ||
	    chip->operation.awaits_status || fault_holds_busy(chip))
		return EMULATOR_NEVER;
	return chip->idle_since + HIGH_VOLTAGE_IDLE_US + chip->emu->options.slack_us + 1;
}

static int64_t operation_get_next_change(const struct chip *chip)
{
	const struct operation *operation = &chip->operation;

	if (!operation->running)
		return get_high_voltage_deadline(chip);
	if (chip->now >= operation->busy_from)
		return operation->end;
	if (!operation->glitch_us)
		return operation->busy_from;
	return MIN(operation->busy_from,
		   get_glitch_start(chip) + (operation_asserts_busy(chip) ? operation->glitch_us :
							  operation->glitch_period_us));
}

int64_t timing_get_next_change(const struct chip *chip)
{
	const struct processor *processor = chip->controller->processor;
	int64_t next = operation_get_next_change(chip);

	return processor ? MIN(next, processor->get_next_change(chip)) : next;
}

void timing_advance(struct chip *chip, int64_t now)
{
	if (now < chip->now)
		return;

	if (chip->operation.running && now >= chip->operation.end) {
		chip->now = chip->operation.end;
		complete_operation(chip);
	}

	chip->now = now;
	if (chip->controller->processor)
		chip->controller->processor->advance(chip);
	if (now >= get_high_voltage_deadline(chip)) {
		chip->idle_reported = true;
		report_violation(chip, HIGH_VOLTAGE_LEFT_ON,
				 "high voltage was on and idle for over 2 s");
	}
}

void timing_finish(struct chip *chip)
{
	bus_end_command(chip);
	while (chip->operation.running || chip->status.refreshing)
		timing_advance(chip, timing_get_next_change(chip));
	if (get_high_voltage_deadline(chip) != EMULATOR_NEVER) {
		chip->idle_reported = true;
		report_violation(chip, HIGH_VOLTAGE_LEFT_ON, "high voltage is still on at the end");
	}
}
