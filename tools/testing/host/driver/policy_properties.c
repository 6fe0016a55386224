// SPDX-License-Identifier: GPL-2.0-only
/* Tests the policy's invariants over random sessions without bursts or groups of changes. */

#include <linux/types.h>

#include "property.h"
#include "refresh/epaper_policy.h"

#define SESSIONS	300
#define STEPS		200

/* One planned refresh */
struct event {
	struct epaper_policy_input input;
	enum epaper_waveform waveform;
	u64 requested_at;
	u64 at;
};

struct session {
	struct epaper_settings settings;
	struct event events[STEPS];
};

static bool is_incremental(const struct event *e)
{
	return e->waveform == EPAPER_FAST || e->waveform == EPAPER_PARTIAL;
}

static bool is_rate_limited(const struct event *e)
{
	return e->waveform != EPAPER_PARTIAL || e->input.flashing_partial;
}

static struct epaper_policy_input random_input(unsigned int waveforms, bool color)
{
	return (struct epaper_policy_input){
		.waveforms = waveforms,
		.color = color,
		.pixels = 1000,
		.diff.pixels = random_below(8) ? 1 + random_below(1000) : 0,
		.new_image = !random_below(4),
		.contents_unknown = !random_below(20),
		.target_is_mono = !(color || waveforms & BIT(EPAPER_GRAY4)) || random_below(8),
		.current_is_mono = !color || random_below(8),
		.has_temperature = random_below(2),
		.millicelsius = random_below(4) ? 23000 : (int)random_below(70000) - 10000,
	};
}

/* Submits STEPS changes, and advances the time to each plan's start. */
static void simulate_session(struct session *session)
{
	bool color = random_below(2), flashing_partial = color && random_below(2);
	unsigned int waveforms = BIT(EPAPER_FULL) |
				 random_below(BIT(color ? EPAPER_GRAY4 : EPAPER_TEXT));
	struct epaper_policy policy = { .settings = {
		.full_refresh_after = random_below(7),
		.defer_cleaning = random_below(2),
		.maintenance_interval = 1 + random_below(4000),
		.refresh_interval = random_below(2) * random_below(300),
		.refresh_burst = 1 + random_below(6),
	} };
	u64 now = random_below(1000000);

	do {
		policy.settings.mode = random_below(EPAPER_NUM_MODES);
	} while (policy.settings.mode != EPAPER_AUTO && !(waveforms & BIT(policy.settings.mode)));
	session->settings = policy.settings;

	for (int i = 0; i < STEPS; i++) {
		struct event *e = &session->events[i];
		struct epaper_plan plan;

		e->input = random_input(waveforms, color);
		e->input.flashing_partial = flashing_partial;
		e->input.contents_unknown |= !i;
		if (e->input.diff.pixels)
			e->input.diff.tiles.rows[random_below(EPAPER_GRID_SIZE)] =
				1 + random_below(0xffff);
		e->requested_at = now;

		/* Prevent a burst: a change after a short gap comes from a different client. */
		if (now - policy.burst.changed_at <= EPAPER_BURST_GAP_MS)
			policy.burst.open = false;
		policy.group.end = 0;
		epaper_burst_record_change(&policy.burst, now);

		for (int attempts = 0;; attempts++) {
			plan = epaper_policy_plan_refresh(&policy, &e->input, now);
			if (plan.needed && plan.at <= now)
				break;
			expect_true(attempts < 2 && plan.at > now,
				    "no refresh for the change at %llu", now);
			now = plan.at;
		}

		e->waveform = plan.waveform;
		e->at = now;
		policy.burst.pending = false;
		epaper_policy_record_refresh(&policy, &plan, now, now);
		now += random_below(10) ? random_below(3000) : random_below(2000000);
	}
}

static void check_sessions(void (*check)(const struct session *session, const struct event *e))
{
	static struct session session;

	for (int i = 0; i < SESSIONS; i++) {
		simulate_session(&session);
		for (int step = 0; step < STEPS; step++)
			check(&session, &session.events[step]);
	}
}

static unsigned int count_prior_incremental(const struct session *session, const struct event *e)
{
	unsigned int count = 0;

	while (e-- > session->events && is_incremental(e))
		count++;

	return count;
}

static u64 get_maintenance_time(const struct session *session, const struct event *e)
{
	return e[-1 - (int)count_prior_incremental(session, e)].at +
	       session->settings.maintenance_interval * 1000ULL;
}

static bool is_incremental_allowed(const struct session *session, const struct event *e)
{
	const struct epaper_policy_input *f = &e->input;
	unsigned int limit = session->settings.full_refresh_after;

	return !f->contents_unknown && e[-1].waveform != EPAPER_GRAY4 &&
	       (!limit || count_prior_incremental(session, e) < limit) &&
	       e->at < get_maintenance_time(session, e) &&
	       (!f->has_temperature || (f->millicelsius >= 10000 && f->millicelsius <= 40000));
}

static void check_waveform(const struct session *session, const struct event *e)
{
	const struct epaper_policy_input *f = &e->input;
	unsigned int mode = session->settings.mode;
	bool automatic = mode == EPAPER_AUTO && !f->color;
	enum epaper_waveform expected = EPAPER_FULL;

	if (mode == EPAPER_GRAY4 || (!f->color && !f->target_is_mono))
		expected = EPAPER_GRAY4;
	else if (!is_incremental_allowed(session, e))
		expected = EPAPER_FULL;
	else if (f->waveforms & BIT(EPAPER_PARTIAL) &&
		 (f->flashing_partial || (f->target_is_mono && f->current_is_mono)) &&
		 (mode == EPAPER_PARTIAL ||
		  (automatic && f->diff.pixels <= 500 && !f->new_image)))
		expected = EPAPER_PARTIAL;
	else if (f->waveforms & BIT(EPAPER_FAST) && (mode == EPAPER_FAST || automatic))
		expected = EPAPER_FAST;

	expect_true(e->waveform == expected, "refresh %td in mode %s is %s, not %s",
		    e - session->events, epaper_mode_names[mode], epaper_mode_names[e->waveform],
		    epaper_mode_names[expected]);
}

/* Returns the earliest time for @e at which no past interval exceeds the rate limit. */
static u64 get_next_token_time(const struct session *session, const struct event *e)
{
	unsigned int count = 1, burst = session->settings.refresh_burst;
	u64 at = 0, interval = session->settings.refresh_interval * 1000ULL;

	while (e-- > session->events)
		if (is_rate_limited(e) && ++count > burst)
			at = max(at, e->at + (count - burst) * interval);

	return at;
}

static void check_time(const struct session *session, const struct event *e)
{
	u64 expected = e->requested_at;

	if (!e->input.diff.pixels && !e->input.contents_unknown)
		expected = max(expected, get_maintenance_time(session, e));
	if (is_rate_limited(e))
		expected = max(expected, get_next_token_time(session, e));

	expect_true(e->at == expected, "refresh %td starts at %llu, not %llu", e - session->events,
		    e->at, expected);
}

static void selects_fastest_allowed_waveform(void)
{
	check_sessions(check_waveform);
}

static void starts_at_earliest_allowed_time(void)
{
	check_sessions(check_time);
}

static void skips_unchanged_frame(void)
{
	struct epaper_policy policy = { .settings = { .mode = EPAPER_AUTO, .refresh_burst = 1 } };
	struct epaper_policy_input input = {
		.waveforms = BIT(EPAPER_FULL), .target_is_mono = true,
	};
	struct epaper_plan plan = epaper_policy_plan_refresh(&policy, &input, (u64)random() << 16);

	expect_true(!plan.needed && plan.at == EPAPER_NEVER, "needed %d at %llu", plan.needed,
		    plan.at);
}

int main(int argc, char **argv)
{
	static const struct property properties[] = {
		{ "selects_fastest_allowed_waveform", selects_fastest_allowed_waveform },
		{ "starts_at_earliest_allowed_time", starts_at_earliest_allowed_time },
		{ "skips_unchanged_frame", skips_unchanged_frame },
		{ }
	};

	return run_property_main(properties, argc, argv);
}
