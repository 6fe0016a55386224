// SPDX-License-Identifier: GPL-2.0-only
/*
 * Selects the waveform and start time of the next refresh. Incremental (fast, partial or text)
 * refreshes cause ghosting, which a full refresh removes; that full refresh is deferred during
 * a burst of changes. A token bucket rate-limits the flashing waveforms. The time and all state
 * are arguments, and this file also builds on the host.
 */

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "epaper_policy.h"

/*
 * The fast and partial waveforms are tuned for room temperature and have no temperature
 * compensation. No datasheet gives their range, so this is the narrowest rated range of any
 * panel.
 */
#define INCREMENTAL_MIN_MILLICELSIUS	10000
#define INCREMENTAL_MAX_MILLICELSIUS	40000

/*
 * Maximum partial refreshes of one tile between full refreshes. The value is from Waveshare's
 * touch demo for the 2.13 inch V4.
 */
#define MAX_TILE_REFRESHES	50
/* Idle time after a burst before the deferred full refresh; longer than a pause in typing */
#define BURST_IDLE_MS		10000

/*
 * After a restore, overdue maintenance waits this long for the first commit, so that a new
 * frame needs one refresh instead of two.
 */
#define RESTORE_DELAY_MS	(5 * 60 * 1000)

/* Minimum shaded pixel count of a photo; smaller changes are treated as icons. */
#define PHOTO_MIN_PIXELS	(64 * 64)

/* The datasheets rate a panel for 1,000,000 refreshes, which take one year at this interval. */
#define WEAR_INTERVAL_MS		31536
/* Capacity of the wear leaky bucket */
#define WEAR_CAPACITY_MS		(100 * WEAR_INTERVAL_MS)

const char * const epaper_mode_names[EPAPER_NUM_MODES] = {
	[EPAPER_FULL] = "full",
	[EPAPER_FAST] = "fast",
	[EPAPER_PARTIAL] = "partial",
	[EPAPER_GRAY4] = "gray4",
	[EPAPER_TEXT] = "text",
	[EPAPER_AUTO] = "auto",
};

static bool epaper_waveform_is_flashing(const struct epaper_policy_input *input,
					enum epaper_waveform waveform)
{
	return waveform == EPAPER_PARTIAL ? input->flashing_partial : waveform != EPAPER_TEXT;
}

static unsigned int epaper_get_mode(const struct epaper_policy *policy)
{
	return policy->request.has_mode ? policy->request.mode : policy->settings.mode;
}

static u64 epaper_get_maintenance_time(const struct epaper_policy *policy)
{
	s64 interval = (s64)policy->settings.maintenance_interval * MSEC_PER_SEC, earliest = 0;

	if (!interval)
		return EPAPER_NEVER;

	if (policy->restored_at)
		earliest = policy->restored_at + min_t(s64, interval, RESTORE_DELAY_MS);

	return max(policy->full_refresh_at + interval, earliest);
}

static bool epaper_exceeds_ghosting_limit(const struct epaper_policy *policy,
					  const struct epaper_policy_input *input,
					  enum epaper_waveform waveform)
{
	unsigned int limit = policy->settings.full_refresh_after, tile_count;
	struct epaper_group group = policy->group;

	if (!limit || policy->request.urgent)
		return false;

	/* Deferring the full refresh has little benefit if @waveform flashes too. */
	if (!policy->settings.defer_cleaning || epaper_waveform_is_flashing(input, waveform))
		return policy->ghosting.total >= limit;

	tile_count = epaper_ghosting_get_max(&policy->ghosting, &input->diff.tiles);
	if (tile_count >= MAX_TILE_REFRESHES)
		return true;
	if (policy->burst.continued)
		return false;

	/* Only a burst may take a tile over the limit; the full refresh then waits for a pause. */
	if (tile_count >= limit && !policy->ghosting.has_burst)
		return true;

	return policy->ghosting.isolated >= limit &&
	       !epaper_group_add_change(&group, &input->diff.tiles, policy->burst.changed_at);
}

static bool epaper_is_waveform_allowed(const struct epaper_policy *policy,
				       const struct epaper_policy_input *input,
				       enum epaper_waveform waveform)
{
	if (!(input->waveforms & BIT(waveform)) ||
	    epaper_exceeds_ghosting_limit(policy, input, waveform))
		return false;

	/* Incremental waveforms need saturated black or white, which gray4 does not produce. */
	if (policy->last == EPAPER_GRAY4)
		return false;

	if (waveform == EPAPER_PARTIAL && !input->flashing_partial &&
	    !(input->target_is_mono && input->current_is_mono))
		return false;

	return !input->has_temperature || (input->millicelsius >= INCREMENTAL_MIN_MILLICELSIUS &&
					   input->millicelsius <= INCREMENTAL_MAX_MILLICELSIUS);
}

static bool epaper_is_photo(const struct epaper_diff *diff)
{
	return diff->shaded_pixels >= PHOTO_MIN_PIXELS && diff->shaded_pixels >= diff->pixels / 4;
}

/* Selects the waveform for a 16-grey panel from the content of the change. */
static enum epaper_waveform epaper_choose_windowed_waveform(const struct epaper_policy *policy,
							    const struct epaper_policy_input *input)
{
	bool animated = policy->burst.continued && policy->burst_has_flashed;
	unsigned int mode = epaper_get_mode(policy);

	if (mode == EPAPER_FULL)
		return EPAPER_FULL;

	if (mode == EPAPER_AUTO && !animated &&
	    (input->new_image || epaper_is_photo(&input->diff)))
		return EPAPER_FULL;

	if (mode != EPAPER_TEXT && epaper_is_waveform_allowed(policy, input, EPAPER_PARTIAL))
		return EPAPER_PARTIAL;

	return epaper_is_waveform_allowed(policy, input, EPAPER_TEXT) ? EPAPER_TEXT : EPAPER_FULL;
}

static enum epaper_waveform epaper_choose_waveform(const struct epaper_policy *policy,
						   const struct epaper_policy_input *input,
						   bool force_full)
{
	bool fast = !force_full && epaper_is_waveform_allowed(policy, input, EPAPER_FAST);
	bool partial = !force_full && epaper_is_waveform_allowed(policy, input, EPAPER_PARTIAL);

	if (input->windowed)
		return force_full ? EPAPER_FULL : epaper_choose_windowed_waveform(policy, input);

	/* A frame with greys needs gray4 in every mode, until it is converted again. */
	if (epaper_get_mode(policy) == EPAPER_GRAY4 || (!input->color && !input->target_is_mono))
		return EPAPER_GRAY4;

	switch (epaper_get_mode(policy)) {
	case EPAPER_AUTO:
		if (input->color)
			return EPAPER_FULL;
		if (partial && !input->new_image && input->diff.pixels <= input->pixels / 2)
			return EPAPER_PARTIAL;
		/* One large change in a burst is a page change; several are an animation. */
		if (partial && policy->burst.continued && (policy->burst_has_flashed || !fast))
			return EPAPER_PARTIAL;
		fallthrough;
	case EPAPER_FAST:
		return fast ? EPAPER_FAST : EPAPER_FULL;
	case EPAPER_PARTIAL:
		return partial ? EPAPER_PARTIAL : EPAPER_FULL;
	default:
		return EPAPER_FULL;
	}
}

/* Returns the time at which a token is available, which may be in the past. */
static u64 epaper_get_next_token_time(const struct epaper_policy *policy)
{
	if (policy->usage.tokens_used < policy->settings.refresh_burst)
		return 0;

	return policy->usage.refill_start + (u64)policy->settings.refresh_interval * MSEC_PER_SEC;
}

static void epaper_consume_token(struct epaper_policy *policy, u64 now)
{
	struct epaper_usage *usage = &policy->usage;
	u32 interval = policy->settings.refresh_interval * MSEC_PER_SEC;
	u64 refilled = interval ? div_u64(now - usage->refill_start, interval) : U64_MAX;

	/* refresh_burst may have been lowered since the last refresh. */
	usage->tokens_used = min(usage->tokens_used, policy->settings.refresh_burst);

	if (refilled >= usage->tokens_used) {
		usage->tokens_used = 0;
		usage->refill_start = now;
	} else {
		usage->tokens_used -= refilled;
		usage->refill_start += refilled * interval;
	}

	/* An urgent refresh with an empty bucket only restarts the refill interval. */
	if (usage->tokens_used == policy->settings.refresh_burst)
		usage->refill_start = now;
	else
		usage->tokens_used++;
}

/* Returns the time of a deferred full refresh, or EPAPER_NEVER. Applies only while idle. */
static u64 epaper_get_full_refresh_deadline(const struct epaper_policy *policy)
{
	unsigned int limit = policy->settings.full_refresh_after;

	if (!limit || !policy->settings.defer_cleaning ||
	    epaper_ghosting_get_max(&policy->ghosting, NULL) <= limit)
		return EPAPER_NEVER;

	return max(policy->burst.changed_at + BURST_IDLE_MS, epaper_get_next_token_time(policy));
}

/**
 * epaper_policy_plan_refresh - plan the next refresh
 * @policy: settings and history
 * @input: state of the frames and the panel
 * @now: current time
 *
 * Return: the plan, which is valid until @input changes or its time is reached.
 */
struct epaper_plan epaper_policy_plan_refresh(const struct epaper_policy *policy,
					      const struct epaper_policy_input *input, u64 now)
{
	struct epaper_plan plan = { .at = epaper_get_maintenance_time(policy) };
	bool full_screen = input->contents_unknown || policy->request.force_full || now >= plan.at;
	bool force_full;

	if (!input->diff.pixels)
		plan.at = min(plan.at, epaper_get_full_refresh_deadline(policy));

	force_full = full_screen || now >= plan.at;
	if (!force_full && !input->diff.pixels)
		return plan;

	plan.needed = true;
	plan.waveform = epaper_choose_waveform(policy, input, force_full);
	plan.flashing = epaper_waveform_is_flashing(input, plan.waveform);
	plan.at = now;
	if (plan.flashing && !policy->request.urgent)
		plan.at = max(now, epaper_get_next_token_time(policy));
	plan.in_burst = policy->burst.continued;
	plan.group = policy->group;
	plan.in_group = epaper_group_add_change(&plan.group, &input->diff.tiles,
						policy->burst.changed_at);
	plan.tiles = input->diff.tiles;

	if (plan.waveform == EPAPER_FULL) {
		plan.full_screen = full_screen || !input->windowed;
		plan.tiles = epaper_ghosting_get_tiles(&policy->ghosting);
	}

	return plan;
}

static void epaper_record_wear(struct epaper_usage *usage, u64 now)
{
	if (usage->wear_deadline <= now) {
		usage->wear_deadline = now;
		usage->high_wear = false;
	}

	usage->wear_deadline += WEAR_INTERVAL_MS;
	if (usage->wear_deadline > now + WEAR_CAPACITY_MS) {
		usage->wear_deadline = now + WEAR_CAPACITY_MS;
		usage->high_wear = true;
	}
}

/* Records that @plan ran from @start to @end, whether or not it succeeded. */
void epaper_policy_record_refresh(struct epaper_policy *policy, const struct epaper_plan *plan,
				  u64 start, u64 end)
{
	enum epaper_waveform waveform = plan->waveform;

	policy->group = plan->group;
	policy->group.end = end + EPAPER_GROUP_GAP_MS;
	policy->last = waveform;
	policy->burst_has_flashed = waveform == EPAPER_FAST ||
				    (waveform == EPAPER_FULL && !plan->full_screen) ||
				    (plan->in_burst && policy->burst_has_flashed);

	if (plan->flashing) {
		epaper_consume_token(policy, start);
		epaper_record_wear(&policy->usage, start);
	}

	if (!plan->flashing) {
		epaper_ghosting_add_refresh(&policy->ghosting, &plan->tiles, plan->in_burst,
					    plan->in_group);
	} else if (waveform == EPAPER_FAST || waveform == EPAPER_PARTIAL) {
		/* A flashing window degrades the area outside it. */
		epaper_ghosting_add_refresh(&policy->ghosting, NULL, plan->in_burst, false);
	} else {
		policy->ghosting = (struct epaper_ghosting){};
		if (plan->full_screen || waveform == EPAPER_GRAY4)
			policy->full_refresh_at = start;
	}
}

/* Returns true if the rate of flashing refreshes would exhaust the rated life within a year. */
bool epaper_policy_has_high_wear(const struct epaper_policy *policy, u64 now)
{
	return policy->usage.high_wear && now < policy->usage.wear_deadline &&
	       policy->settings.refresh_interval * MSEC_PER_SEC < WEAR_INTERVAL_MS;
}

/* Restores @usage. Returns false if it is impossible at time @now. */
bool epaper_policy_set_usage(struct epaper_policy *policy, const struct epaper_usage *usage,
			     u64 now)
{
	if (usage->refill_start > now || usage->wear_deadline > now + WEAR_CAPACITY_MS ||
	    usage->high_wear > 1)
		return false;

	policy->usage = *usage;

	return true;
}
