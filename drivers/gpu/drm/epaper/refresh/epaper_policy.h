/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_POLICY_H
#define EPAPER_POLICY_H

#include "../controllers/common/epaper_panel.h"
#include "epaper_ghosting.h"

/* A refresh mode is a preferred &enum epaper_waveform, or EPAPER_AUTO. */
#define EPAPER_AUTO		EPAPER_NUM_WAVEFORMS
#define EPAPER_NUM_MODES	(EPAPER_AUTO + 1)

/* Times are in milliseconds of CLOCK_BOOTTIME. */
#define EPAPER_NEVER		U64_MAX

extern const char * const epaper_mode_names[EPAPER_NUM_MODES];

/**
 * struct epaper_settings - user settings
 * @mode: refresh mode
 * @full_refresh_after: maximum consecutive incremental refreshes; 0 for no limit
 * @defer_cleaning: a burst of partial refreshes may exceed @full_refresh_after
 * @maintenance_interval: maximum seconds between full refreshes; 0 for no limit
 * @refresh_interval: refill interval of the token bucket in seconds; 0 for no rate limit
 * @refresh_burst: capacity of the token bucket
 * @host_temperature_lifetime: seconds until a host temperature expires
 */
struct epaper_settings {
	unsigned int mode;
	unsigned int full_refresh_after;
	unsigned int defer_cleaning;
	unsigned int maintenance_interval;
	unsigned int refresh_interval;
	unsigned int refresh_burst;
	unsigned int host_temperature_lifetime;
};

/**
 * struct epaper_request - per-commit options; all zero for the defaults
 * @has_mode: @mode overrides &epaper_settings.mode
 * @mode: refresh mode
 * @force_full: run a full refresh, even if the frame is unchanged
 * @urgent: ignore the rate limit and the ghosting limit
 * @if_changed: skip the refresh if the frame equals a restored one
 * @defer: delay the refresh until a commit without this option, or a timeout
 */
struct epaper_request {
	bool has_mode;
	unsigned int mode;
	bool force_full;
	bool urgent;
	bool if_changed;
	bool defer;
};

/**
 * struct epaper_usage - policy state that user space carries across a rebind
 * @tokens_used: tokens missing from the bucket at @refill_start
 * @refill_start: start of the current refill interval
 * @wear_deadline: leaky-bucket deadline; each flashing refresh adds WEAR_INTERVAL_MS
 * @high_wear: 1 if the leaky bucket has overflowed and has not been empty since, otherwise 0
 */
struct epaper_usage {
	unsigned int tokens_used;
	u64 refill_start;
	u64 wear_deadline;
	unsigned int high_wear;
};

/**
 * struct epaper_policy - settings and refresh history
 * @settings: user settings
 * @request: merged options of the pending commits
 * @last: waveform of the last refresh
 * @burst: timing of the changes
 * @burst_has_flashed: a change in the last refresh's burst has used a flashing waveform
 * @group: the group of the last refresh
 * @ghosting: incremental refreshes since the last full or gray4 refresh
 * @full_refresh_at: time of that refresh; negative if before the boot
 * @restored_at: time at which a saved frame was restored; 0 if none was, or a commit has followed
 * @usage: rate limit and wear state
 */
struct epaper_policy {
	struct epaper_settings settings;
	struct epaper_request request;
	enum epaper_waveform last;
	struct epaper_burst burst;
	bool burst_has_flashed;
	struct epaper_group group;
	struct epaper_ghosting ghosting;
	s64 full_refresh_at;
	u64 restored_at;
	struct epaper_usage usage;
};

/**
 * struct epaper_policy_input - the state of the frames and the panel
 * @waveforms: mask of the waveforms that the controller can run now
 * @color: the panel has coloured inks
 * @windowed: any waveform can run on a window, and from any grey level
 * @flashing_partial: see &epaper_controller_info.flashing_partial
 * @pixels: pixel count of the panel
 * @diff: difference between the target and current frames
 * @new_image: see epaper_diff_is_new_image(); always false in a burst and for the console
 * @contents_unknown: the display contents are unknown
 * @target_is_mono: the target frame is black and white; if @windowed, its changed pixels are
 * @current_is_mono: the current frame is black and white
 * @has_temperature: @millicelsius is valid
 * @millicelsius: panel temperature
 */
struct epaper_policy_input {
	unsigned int waveforms;
	bool color;
	bool windowed;
	bool flashing_partial;
	unsigned int pixels;
	struct epaper_diff diff;
	bool new_image;
	bool contents_unknown;
	bool target_is_mono;
	bool current_is_mono;
	bool has_temperature;
	int millicelsius;
};

/**
 * struct epaper_plan - the next refresh
 * @needed: a refresh is needed
 * @waveform: waveform to run
 * @flashing: @waveform flashes, so it consumes a token and causes wear
 * @at: earliest start time if @needed; otherwise the time at which one will be needed
 * @full_screen: the refresh is full and must cover the entire panel
 * @in_burst: the changes continue the burst of the last refresh
 * @in_group: the changes continue the group of the last refresh
 * @group: that group, or a new one, with the changes added
 * @tiles: changed tiles; for a full refresh, the tiles with ghosting
 */
struct epaper_plan {
	bool needed;
	enum epaper_waveform waveform;
	bool flashing;
	u64 at;
	bool full_screen;
	bool in_burst;
	bool in_group;
	struct epaper_group group;
	struct epaper_tiles tiles;
};

struct epaper_plan epaper_policy_plan_refresh(const struct epaper_policy *policy,
					      const struct epaper_policy_input *input, u64 now);
void epaper_policy_record_refresh(struct epaper_policy *policy, const struct epaper_plan *plan,
				  u64 start, u64 end);
bool epaper_policy_has_high_wear(const struct epaper_policy *policy, u64 now);
bool epaper_policy_set_usage(struct epaper_policy *policy, const struct epaper_usage *usage,
			     u64 now);

#endif
