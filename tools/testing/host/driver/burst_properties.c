// SPDX-License-Identifier: GPL-2.0-only
/* Tests the ghosting and flashing limits over random sessions with bursts of changes. */

#include <linux/types.h>

#include "property.h"
#include "refresh/epaper_policy.h"

#define SESSIONS		40
#define STEPS			1000
#define LIMIT			5
#define MAX_TILE_REFRESHES	50
#define BURST_IDLE_MS		10000
#define PIXELS			1000
#define YEAR_MS			(365ULL * 24 * 3600 * 1000)

/* The policy, and reference counters since the last full refresh */
struct session {
	struct epaper_policy policy;
	struct epaper_policy_input input;
	u64 now;
	unsigned int driven[EPAPER_GRID_SIZE][EPAPER_GRID_SIZE];
	unsigned int incremental;
	unsigned int refreshes[EPAPER_NUM_WAVEFORMS];
};

static unsigned int get_max_count(const struct session *s, const struct epaper_tiles *filter)
{
	unsigned int max_count = 0;

	for (int y = 0; y < EPAPER_GRID_SIZE; y++)
		for (int x = 0; x < EPAPER_GRID_SIZE; x++)
			if (!filter || filter->rows[y] >> x & 1)
				max_count = max(max_count, s->driven[y][x]);

	return max_count;
}

static enum epaper_waveform record_refresh(struct session *s, const struct epaper_plan *plan)
{
	s->policy.burst.pending = false;
	epaper_policy_record_refresh(&s->policy, plan, s->now, s->now);
	s->refreshes[plan->waveform]++;

	if (plan->waveform == EPAPER_FULL) {
		memset(s->driven, 0, sizeof(s->driven));
		s->incremental = 0;
		return EPAPER_FULL;
	}

	s->incremental++;
	for (int y = 0; y < EPAPER_GRID_SIZE; y++)
		for (int x = 0; x < EPAPER_GRID_SIZE; x++)
			s->driven[y][x] += plan->waveform == EPAPER_FAST ||
					   s->input.diff.tiles.rows[y] >> x & 1;

	return plan->waveform;
}

/* Advances the time by @ms without changes, and runs a deferred full refresh if due. */
static void advance_idle(struct session *s, u64 ms)
{
	u64 end = s->now + ms;
	struct epaper_plan plan;

	s->input.diff.pixels = 0;
	s->input.diff.tiles = (struct epaper_tiles){};
	plan = epaper_policy_plan_refresh(&s->policy, &s->input, s->now);
	expect_true(!plan.needed, "unchanged frame: unexpected refresh");

	if (plan.at <= end) {
		s->now = plan.at;
		plan = epaper_policy_plan_refresh(&s->policy, &s->input, s->now);
		expect_true(plan.needed && plan.at == s->now && plan.waveform == EPAPER_FULL,
			    "expected a full refresh at the planned time");
		record_refresh(s, &plan);
	}
	s->now = end;
}

static enum epaper_waveform submit_change(struct session *s, struct epaper_tiles tiles,
					  unsigned int pixels)
{
	struct epaper_plan plan;

	/* One change may consist of several commits. */
	for (int commits = 1 + random_below(3); commits--;)
		epaper_burst_record_change(&s->policy.burst, s->now);

	s->input.diff.pixels = pixels;
	s->input.diff.tiles = tiles;
	plan = epaper_policy_plan_refresh(&s->policy, &s->input, s->now);
	expect_true(plan.needed, "changed frame: expected a refresh");
	s->now = plan.at;

	return record_refresh(s, &plan);
}

static struct epaper_tiles make_single_tile(unsigned int index)
{
	struct epaper_tiles tiles = {};

	tiles.rows[index / EPAPER_GRID_SIZE % EPAPER_GRID_SIZE] = BIT(index % EPAPER_GRID_SIZE);

	return tiles;
}

static struct epaper_tiles make_all_tiles(void)
{
	struct epaper_tiles tiles;

	memset(&tiles, 0xff, sizeof(tiles));

	return tiles;
}

static u64 random_short_gap(void)
{
	return random_below(2001);
}

static u64 random_long_gap(void)
{
	return EPAPER_GROUP_GAP_MS + random_below(random_below(2) ? 10000 : 100000);
}

static struct session create_session(void)
{
	struct session s = {
		.policy.settings = {
			.mode = EPAPER_AUTO,
			.full_refresh_after = LIMIT,
			.defer_cleaning = true,
			.refresh_burst = 5,
		},
		.input = {
			.waveforms = BIT(EPAPER_FULL) | BIT(EPAPER_PARTIAL) |
				     random_below(2) * BIT(EPAPER_FAST),
			.pixels = PIXELS,
			.contents_unknown = true,
			.target_is_mono = true,
			.current_is_mono = true,
		},
		.now = random_below(1000000),
	};

	submit_change(&s, make_all_tiles(), PIXELS);
	s.input.contents_unknown = false;
	s.refreshes[EPAPER_FULL] = 0;

	return s;
}

/* Submits a change of random size; bursts have a mean length of @burst_length. */
static void run_random_step(struct session *s, unsigned int burst_length)
{
	advance_idle(s, random_below(burst_length) ? random_short_gap() : random_long_gap());
	if (!random_below(4 * burst_length))
		s->policy.burst.open = false;

	if (random_below(10))
		submit_change(s, make_single_tile(random_below(3)), 1 + random_below(PIXELS / 2));
	else
		submit_change(s, make_all_tiles(), 1 + random_below(PIXELS));
}

static void tile_count_stays_within_max(void)
{
	for (int i = 0; i < SESSIONS; i++) {
		struct session s = create_session();

		s.policy.settings.refresh_interval = random_below(2) * random_below(300);
		for (int step = 0; step < STEPS; step++) {
			run_random_step(&s, 1 + 10 * i);
			expect_true(get_max_count(&s, NULL) <= MAX_TILE_REFRESHES,
				    "tile count is %u", get_max_count(&s, NULL));
		}
	}
}

static void burst_gets_full_refresh_at_max(void)
{
	for (int i = 0; i < SESSIONS; i++) {
		struct session s = create_session();

		for (int step = 0; step < STEPS; step++) {
			struct epaper_tiles tiles = make_single_tile(random_below(1 + i % 10));
			unsigned int before = get_max_count(&s, &tiles);
			bool at_max = before >= MAX_TILE_REFRESHES;
			enum epaper_waveform expected = at_max ? EPAPER_FULL : EPAPER_PARTIAL;

			advance_idle(&s, random_short_gap());
			expect_true(submit_change(&s, tiles, 1) == expected,
				    "wrong waveform at tile count %u", before);
		}
		expect_true(s.refreshes[EPAPER_FULL] > 0, "no full refresh during the burst");
	}
}

static void idle_runs_deferred_full_refresh(void)
{
	for (int i = 0; i < 10 * SESSIONS; i++) {
		struct session s = create_session();
		unsigned int before;

		for (int steps = 1 + random_below(40); steps--;) {
			advance_idle(&s, random_short_gap());
			submit_change(&s, make_single_tile(random_below(6)), 1);
		}

		before = get_max_count(&s, NULL);
		advance_idle(&s, BURST_IDLE_MS - 1);
		expect_true(get_max_count(&s, NULL) == before, "full refresh before BURST_IDLE_MS");
		advance_idle(&s, 1);
		expect_true(get_max_count(&s, NULL) == (before > LIMIT ? 0 : before),
			    "%u became %u", before, get_max_count(&s, NULL));
	}
}

static void animation_minimizes_flashing(void)
{
	for (int i = 0; i < SESSIONS; i++) {
		struct session s = create_session();

		for (int step = 0; step < STEPS; step++) {
			advance_idle(&s, random_short_gap());
			submit_change(&s, make_all_tiles(), 1 + random_below(PIXELS));
		}
		expect_true(s.refreshes[EPAPER_FAST] <= 1 &&
			    s.refreshes[EPAPER_FULL] == STEPS / (MAX_TILE_REFRESHES + 1),
			    "%u fast and %u full", s.refreshes[EPAPER_FAST],
			    s.refreshes[EPAPER_FULL]);
	}
}

static void limits_isolated_changes(void)
{
	for (int i = 0; i < 10 * SESSIONS; i++) {
		struct session s = create_session();
		unsigned int full_refreshes;

		for (int steps = random_below(100); steps--;)
			run_random_step(&s, 20);

		full_refreshes = s.refreshes[EPAPER_FULL];
		for (int step = 0; step <= LIMIT; step++) {
			advance_idle(&s, random_long_gap());
			submit_change(&s, make_single_tile(random_below(256)), 1);
		}
		expect_true(s.refreshes[EPAPER_FULL] > full_refreshes,
			    "no full refresh in six isolated changes");
	}
}

/* Changes tile @index from a new client, after a gap that continues a group. */
static enum epaper_waveform submit_grouped_change(struct session *s, unsigned int index)
{
	advance_idle(s, random_below(EPAPER_GROUP_GAP_MS));
	s->policy.burst.open = false;

	return submit_change(s, make_single_tile(index), 1);
}

static void dashboard_flashes_only_at_tile_limit(void)
{
	for (unsigned int tile_count = 1; tile_count < SESSIONS; tile_count++) {
		struct session s = create_session();

		for (int minute = 1; minute <= 60; minute++) {
			advance_idle(&s, 60000);
			for (unsigned int index = 0; index < tile_count; index++) {
				struct epaper_tiles tiles = make_single_tile(index);
				unsigned int before = get_max_count(&s, &tiles);
				enum epaper_waveform actual = submit_grouped_change(&s, index);

				expect_true((actual == EPAPER_PARTIAL) == (before < LIMIT),
					    "minute %d: %s at tile count %u", minute,
					    epaper_mode_names[actual], before);
			}
		}
	}
}

static void groups_keep_tiles_within_limit(void)
{
	for (int i = 0; i < SESSIONS; i++) {
		struct session s = create_session();

		for (int step = 0; step < STEPS; step++) {
			if (!random_below(1 + i))
				advance_idle(&s, random_long_gap());
			submit_grouped_change(&s, random_below(1 + i));
			expect_true(get_max_count(&s, NULL) <= LIMIT, "tile count is %u",
				    get_max_count(&s, NULL));
		}
	}
}

static void repeated_tile_starts_new_group(void)
{
	struct session s = create_session();

	advance_idle(&s, random_long_gap());
	for (unsigned int step = 0; step < 2 * LIMIT; step++) {
		enum epaper_waveform actual = submit_grouped_change(&s, step / 2);

		expect_true(actual == (step < 2 * LIMIT - 1 ? EPAPER_PARTIAL : EPAPER_FULL),
			    "change %u is %s", step, epaper_mode_names[actual]);
	}
}

static void enforces_explicit_limit(void)
{
	for (int i = 0; i < SESSIONS; i++) {
		struct session s = create_session();
		unsigned int limit = 1 + random_below(100), max_count = 0;

		s.policy.settings.full_refresh_after = limit;
		s.policy.settings.defer_cleaning = false;
		for (int step = 0; step < STEPS; step++) {
			run_random_step(&s, 100);
			max_count = max(max_count, s.incremental);
		}
		expect_true(max_count == limit, "%u consecutive refreshes, expected %u", max_count,
			    limit);
	}
}

static void limits_flashing_windows_in_bursts_and_groups(void)
{
	struct session s = create_session();

	s.policy.settings.mode = EPAPER_PARTIAL;
	s.input.color = true;
	s.input.flashing_partial = true;
	for (int step = 1; step < STEPS; step++) {
		enum epaper_waveform actual;

		advance_idle(&s, random_short_gap());
		s.policy.burst.open = random_below(2);
		actual = submit_change(&s, make_single_tile(step), 1);
		expect_true(actual == (step % (LIMIT + 1) ? EPAPER_PARTIAL : EPAPER_FULL),
			    "change %d is %s", step, epaper_mode_names[actual]);
	}
}

static void partial_bypasses_rate_limit(void)
{
	struct session s = create_session();
	u64 before;

	s.policy.settings.refresh_interval = 3600;
	s.policy.settings.refresh_burst = 1;
	for (int step = 0; step < 20; step++)
		submit_change(&s, make_single_tile(0), 1);

	advance_idle(&s, 2 * BURST_IDLE_MS);
	before = s.now;
	expect_true(submit_change(&s, make_single_tile(0), 1) == EPAPER_PARTIAL && s.now == before,
		    "partial refresh was delayed");
	advance_idle(&s, 3600 * 1000);
	expect_true(!s.incremental, "no deferred full refresh");
}

static void reports_high_wear(void)
{
	for (int i = 0; i < SESSIONS; i++) {
		u64 period = i % 2 ? 1000 + random_below(25000) : 32000 + random_below(60000);
		bool exceeds_rating = YEAR_MS / period > 1000000;
		struct session s = create_session();

		s.policy.settings.mode = EPAPER_FULL;
		for (int step = 0; step < STEPS; step++) {
			expect_true(!epaper_policy_has_high_wear(&s.policy, s.now) ||
				    (exceeds_rating && step >= 100),
				    "unexpected high wear after %d refreshes %llu ms apart",
				    step, period);
			advance_idle(&s, period);
			submit_change(&s, make_all_tiles(), 1);
		}
		expect_true(epaper_policy_has_high_wear(&s.policy, s.now) == exceeds_rating,
			    "wrong wear state at a period of %llu ms", period);
		expect_true(!epaper_policy_has_high_wear(&s.policy, s.now + 3600 * 1000),
			    "high wear persists after an idle hour");

		s.policy.settings.refresh_interval = 32;
		expect_true(!epaper_policy_has_high_wear(&s.policy, s.now),
			    "high wear persists with a rate limit");
	}
}

/* Returns the plan for an isolated change in auto mode on a 16-grey panel. */
static struct epaper_plan plan_windowed_refresh(struct session *s, unsigned int pixels,
						unsigned int shaded_pixels, bool mono)
{
	s->input.windowed = true;
	s->input.waveforms = BIT(EPAPER_FULL) | BIT(EPAPER_PARTIAL) | BIT(EPAPER_TEXT);
	s->input.target_is_mono = mono;
	s->input.diff = (struct epaper_diff){ .pixels = pixels, .shaded_pixels = shaded_pixels };
	s->input.diff.tiles = make_single_tile(random_below(256));
	s->now += random_long_gap();
	epaper_burst_record_change(&s->policy.burst, s->now);

	return epaper_policy_plan_refresh(&s->policy, &s->input, s->now);
}

static void selects_gray_waveform_by_content(void)
{
	struct session s = create_session();

	for (int step = 0; step < STEPS; step++) {
		unsigned int pixels = 1 + random_below(100000), kind = random_below(3);
		unsigned int shaded_pixels = kind ? random_below(pixels) / (kind == 1 ? 10 : 1) : 0;
		bool flash = s.incremental == LIMIT ||
			     (shaded_pixels >= 4096 && shaded_pixels >= pixels / 4);
		struct epaper_plan plan = plan_windowed_refresh(&s, pixels, shaded_pixels, !kind);

		expect_true(plan.waveform == (flash ? EPAPER_FULL :
					      kind  ? EPAPER_TEXT :
						      EPAPER_PARTIAL),
			    "%u of %u shaded after %u gave %s", shaded_pixels, pixels,
			    s.incremental, epaper_mode_names[plan.waveform]);
		for (int i = 0; flash && i < EPAPER_GRID_SIZE * EPAPER_GRID_SIZE; i++)
			expect_true(!plan.full_screen && (plan.tiles.rows[i / 16] >> i % 16 & 1) ==
								 !!s.driven[i / 16][i % 16],
				    "plan.tiles is wrong at tile %d", i);
		record_refresh(&s, &plan);
	}
}

int main(int argc, char **argv)
{
	static const struct property properties[] = {
		{ "tile_count_stays_within_max", tile_count_stays_within_max },
		{ "burst_gets_full_refresh_at_max", burst_gets_full_refresh_at_max },
		{ "idle_runs_deferred_full_refresh", idle_runs_deferred_full_refresh },
		{ "animation_minimizes_flashing", animation_minimizes_flashing },
		{ "limits_isolated_changes", limits_isolated_changes },
		{ "dashboard_flashes_only_at_tile_limit", dashboard_flashes_only_at_tile_limit },
		{ "groups_keep_tiles_within_limit", groups_keep_tiles_within_limit },
		{ "repeated_tile_starts_new_group", repeated_tile_starts_new_group },
		{ "enforces_explicit_limit", enforces_explicit_limit },
		{ "limits_flashing_windows_in_bursts_and_groups",
		  limits_flashing_windows_in_bursts_and_groups },
		{ "partial_bypasses_rate_limit", partial_bypasses_rate_limit },
		{ "reports_high_wear", reports_high_wear },
		{ "selects_gray_waveform_by_content", selects_gray_waveform_by_content },
		{ }
	};

	return run_property_main(properties, argc, argv);
}
