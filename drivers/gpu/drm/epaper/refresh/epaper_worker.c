// SPDX-License-Identifier: GPL-2.0-only
/*
 * The worker that updates the panel to the target frame.
 *
 * There is no frame queue. Each run compares the target and current frames where they are damaged,
 * performs the one step that is due, and sets the timer for the next. Intermediate commits are
 * thereby merged into one refresh, and a failed refresh is retried like any other difference.
 */

#include "../epaper_trace.h"
#include "epaper_refresh_internal.h"

#define POWER_OFF_DELAY_MS	1000

/* Updates @refresh->comparison. The frames are read only once after each change. */
static void epaper_compare_frames(struct epaper_refresh *refresh)
{
	const struct epaper_frame *new = &refresh->target_frame, *old = &refresh->current_frame;
	const struct epaper_burst *burst = &refresh->policy.burst;
	struct epaper_comparison *result = &refresh->comparison;
	bool windowed = refresh->panel->controller->windowed;

	if (!refresh->current_is_known || refresh->policy.request.force_full) {
		result->diff = (struct epaper_diff){};
	} else if (!result->valid) {
		result->diff = epaper_diff_damage(new, old, &refresh->damage);
		if (!result->diff.pixels)
			refresh->damage = (struct epaper_damage){};
	}

	if (result->valid)
		return;

	result->new_image = !burst->continued && !burst->by_console &&
			    epaper_diff_is_new_image(new, old, &result->diff);
	result->target_is_mono = windowed ? !result->diff.gray_pixels : epaper_frame_is_mono(new);
	result->current_is_mono = windowed || epaper_frame_is_mono(old);
	result->valid = true;
}

static struct epaper_plan epaper_worker_get_plan(struct epaper_refresh *refresh, u64 now)
{
	const struct epaper_comparison *comparison = &refresh->comparison;
	struct epaper_policy_input input;

	if (!refresh->has_target)
		return (struct epaper_plan){ .at = EPAPER_NEVER };

	epaper_update_restored_age(refresh, now);
	epaper_compare_frames(refresh);

	input = (struct epaper_policy_input){
		.waveforms = epaper_controller_get_waveforms(&refresh->controller),
		.color = epaper_panel_has_color(refresh->panel),
		.windowed = refresh->panel->controller->windowed,
		.flashing_partial = refresh->panel->controller->flashing_partial,
		.pixels = refresh->panel->width * refresh->panel->height,
		.diff = comparison->diff,
		.new_image = comparison->new_image,
		/* A restored frame can make a refresh unnecessary, but never incremental. */
		.contents_unknown = !refresh->current_is_known ||
				    (refresh->is_restored && comparison->diff.pixels),
		.target_is_mono = comparison->target_is_mono,
		.current_is_mono = comparison->current_is_mono,
	};
	input.has_temperature = epaper_get_temperature(refresh, &input.millicelsius);

	return epaper_policy_plan_refresh(&refresh->policy, &input, now);
}

static u64 epaper_get_defer_end(const struct epaper_refresh *refresh)
{
	return refresh->policy.request.defer ? refresh->defer_end : 0;
}

static u64 epaper_get_start_time(struct epaper_refresh *refresh, const struct epaper_plan *plan)
{
	u64 ms = epaper_controller_get_duration(&refresh->controller, plan->waveform);

	if (epaper_get_time_ms() + ms > refresh->stop_deadline)
		return EPAPER_NEVER;

	return max3(plan->at, max(refresh->debounce_end, epaper_get_defer_end(refresh)),
		    refresh->retry.at);
}

static void epaper_check_wear(struct epaper_refresh *refresh)
{
	if (refresh->wear_logged ||
	    !epaper_policy_has_high_wear(&refresh->policy, epaper_get_time_ms()))
		return;

	dev_warn(refresh->dev,
		 "flashing at this rate exhausts the panel's rated life within a year; set refresh_interval\n");
	refresh->wear_logged = true;
}

/* Sets the regions of @update to upload and to drive. */
static void epaper_set_windows(struct epaper_refresh *refresh, const struct epaper_plan *plan,
			       struct epaper_update *update)
{
	const struct epaper_frame *target_frame = &refresh->target_frame;
	const struct epaper_diff *diff = &refresh->comparison.diff;

	if (!refresh->panel->controller->windowed) {
		update->window = diff->pixels ? diff->window : epaper_get_full_window(target_frame);
	} else if (plan->full_screen) {
		update->window = epaper_get_full_window(target_frame);
		update->dirty = (struct epaper_window_list){ 1, { update->window } };
	} else {
		update->window = diff->window;
		if (plan->waveform == EPAPER_FULL)
			epaper_window_add_tiles(&update->window, target_frame, &plan->tiles);
		epaper_diff_split(target_frame, &refresh->current_frame, diff, &update->dirty);
	}
}

static void epaper_run_refresh(struct epaper_refresh *refresh, const struct epaper_plan *plan)
{
	enum epaper_waveform waveform = plan->waveform;
	struct epaper_frame *frame = &refresh->current_frame, old;
	struct epaper_status *status = &refresh->status;
	struct epaper_update update = {
		.waveform = waveform,
		.frame = frame,
		.border = refresh->border,
	};
	const struct epaper_window *window = &update.window;
	bool urgent = refresh->policy.request.urgent;
	u64 start = epaper_get_time_ms();
	struct epaper_fault fault;

	epaper_set_windows(refresh, plan, &update);
	update.has_temperature = epaper_get_host_temperature(refresh, &update.millicelsius);
	epaper_check_temperature(refresh);

	/* The policy selects such a refresh only if both frames are black and white. */
	if (!plan->flashing && !refresh->panel->controller->windowed) {
		old = epaper_frame_split(frame);
		update.old = &old;
	}
	epaper_copy_damage(frame, &refresh->target_frame, &refresh->damage);
	refresh->damage = (struct epaper_damage){};
	refresh->comparison.valid = false;
	refresh->changes[EPAPER_FRAME_CURRENT]++;
	refresh->is_restored = false;
	refresh->has_new_frame = false;
	refresh->policy.burst.pending = false;
	refresh->policy.request.force_full = false;
	refresh->policy.request.urgent = false;
	refresh->debounce_start = 0;
	refresh->defer_end = 0;
	status->waveform = waveform;
	epaper_set_state(refresh, EPAPER_REFRESHING,
			 start + epaper_controller_get_duration(&refresh->controller, waveform));
	wake_up_all(&refresh->sensors.queue);
	trace_epaper_refresh(refresh->dev, epaper_mode_names[waveform], 8 * window->x1, window->y1,
			     8 * (window->x2 - window->x1), window->y2 - window->y1);

	mutex_unlock(&refresh->lock);
	epaper_controller_update(&refresh->controller, &update);
	fault = epaper_reset_if_failed(refresh);
	mutex_lock(&refresh->lock);

	if (update.old)
		epaper_frame_merge(frame, refresh->target_frame.inks);

	if (fault.cause) {
		epaper_record_failure(refresh, fault);
	} else {
		epaper_record_success(refresh);
		/* Clear the per-commit mode only after success, because a retry needs it. */
		if (!refresh->has_new_frame)
			refresh->policy.request.has_mode = false;
		refresh->power_off_at = epaper_get_time_ms() + POWER_OFF_DELAY_MS;
		status->refreshes[waveform]++;
		status->last = (struct epaper_timing){
			.waveform = waveform,
			.busy_ms = refresh->controller.waveform_ms,
			.typical_ms = refresh->panel->profiles[waveform].ms,
		};
	}

	if (refresh->controller.driven)
		epaper_policy_record_refresh(&refresh->policy, plan, start, epaper_get_time_ms());
	else
		refresh->policy.request.urgent |= urgent;
	if (refresh->policy.full_refresh_at == start)
		refresh->full_refresh_time = ktime_get_real_seconds();
	epaper_check_wear(refresh);
}

static void epaper_power_off_idle(struct epaper_refresh *refresh)
{
	struct epaper_fault fault;

	mutex_unlock(&refresh->lock);
	epaper_controller_power_off(&refresh->controller);
	fault = epaper_reset_if_failed(refresh);
	mutex_lock(&refresh->lock);

	if (fault.cause)
		epaper_record_failure(refresh, fault);
}

/* Performs the step that is due, if any. Returns true if it accessed the controller. */
bool epaper_worker_run_step(struct epaper_refresh *refresh)
{
	u64 now = epaper_get_time_ms();
	struct epaper_plan plan = epaper_worker_get_plan(refresh, now);
	bool due = plan.needed && epaper_get_start_time(refresh, &plan) <= now;

	lockdep_assert_held(&refresh->controller_lock);
	lockdep_assert_held(&refresh->lock);

	if (due)
		refresh->has_new_frame = false;

	if (refresh->sensors.requested || (due && epaper_sensors_are_stale(refresh, now))) {
		if (!epaper_sensors_update(refresh, due) || !due)
			return true;

		now = epaper_get_time_ms();
		plan = epaper_worker_get_plan(refresh, now);
		if (!plan.needed || epaper_get_start_time(refresh, &plan) > now)
			return true;
	}

	if (due) {
		epaper_run_refresh(refresh, &plan);
		return true;
	}

	if (refresh->controller.powered && now >= refresh->power_off_at) {
		epaper_power_off_idle(refresh);
		return true;
	}

	return false;
}

/* Updates the reported state and sets the worker's timer. */
void epaper_worker_schedule(struct epaper_refresh *refresh)
{
	u64 now = epaper_get_time_ms();
	struct epaper_plan plan = epaper_worker_get_plan(refresh, now);
	u64 at = plan.needed ? epaper_get_start_time(refresh, &plan) : plan.at;

	lockdep_assert_held(&refresh->controller_lock);
	lockdep_assert_held(&refresh->lock);

	if (!plan.needed) {
		refresh->debounce_start = 0;
		refresh->defer_end = 0;
		refresh->policy.request = (struct epaper_request){};
		epaper_set_state(refresh, EPAPER_IDLE, 0);
	} else if (plan.at > max3(now, refresh->debounce_end, epaper_get_defer_end(refresh))) {
		epaper_set_state(refresh, EPAPER_RATE_LIMITED, at);
	} else if (epaper_get_defer_end(refresh) > now) {
		epaper_set_state(refresh, EPAPER_DEFERRED, at);
	} else if (refresh->debounce_end > now + EPAPER_CONSOLE_DEBOUNCE_MS) {
		epaper_set_state(refresh, EPAPER_DEBOUNCING, at);
	} else {
		epaper_set_state(refresh, EPAPER_PENDING, at);
	}

	if (refresh->controller.powered)
		at = min(at, refresh->power_off_at);
	epaper_wake_worker_at(refresh, refresh->sensors.requested ? 0 : at);
}
