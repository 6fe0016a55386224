// SPDX-License-Identifier: GPL-2.0-only
/* The names and ranges of a panel's fields. This file also builds on the host. */

#include <linux/export.h>
#include <linux/kernel.h>

#include "epaper_fields.h"

#define MEMBER(...)	.offset = offsetof(__VA_ARGS__), .size = sizeof_field(__VA_ARGS__)
#define FIELD(structure, name, member, type, min, max) \
	{ name, MEMBER(structure, member), EPAPER_FIELD_##type, min, max }
#define PANEL_FIELD(...)	FIELD(struct epaper_panel, __VA_ARGS__)
#define PROFILE_FIELD(...)	FIELD(struct epaper_profile, __VA_ARGS__)

/* Firmware files identify a field by its index in these tables: only append. */
static const struct epaper_field epaper_panel_fields[] = {
	PANEL_FIELD("width", width, NUMBER, 16, 2048),
	PANEL_FIELD("height", height, NUMBER, 16, 2048),
	PANEL_FIELD("columns", columns, NUMBER, 0, 2048),
	PANEL_FIELD("width-mm", width_mm, NUMBER, 0, 1000),
	PANEL_FIELD("height-mm", height_mm, NUMBER, 0, 1000),
	PANEL_FIELD("inks", inks, INKS, 0, GENMASK(EPAPER_NUM_INKS - 1, 0)),
	PANEL_FIELD("timeout-s", limits.timeout_s, NUMBER, 1, 600),
	PANEL_FIELD("refresh-interval-s", limits.refresh_interval, NUMBER, 0, U16_MAX),
	PANEL_FIELD("full-refresh-after", limits.full_refresh_after, NUMBER, 0, U16_MAX),
	PANEL_FIELD("min-celsius", rated.min, NUMBER, -40, 85),
	PANEL_FIELD("max-celsius", rated.max, NUMBER, 0, 85),
	PANEL_FIELD("reset-low-ms", reset.low_ms, NUMBER, 0, 1000),
	PANEL_FIELD("reset-after-ms", reset.after_ms, NUMBER, 0, 1000),
	PANEL_FIELD("reset-twice", reset.double_pulse, BOOL, 0, 1),
	PANEL_FIELD("top-row", top_row, NUMBER, 0, 2047),
	PANEL_FIELD("quirks", quirks, QUIRKS, 0, 0xff),
	PANEL_FIELD("upside-down", upside_down, BOOL, 0, 1),
	PANEL_FIELD("mirrored", mirrored, BOOL, 0, 1),
	PANEL_FIELD("poll-status", poll_status, BOOL, 0, 1),
	PANEL_FIELD("init", init, SCRIPT, 0, EPAPER_MAX_STEPS),
	PANEL_FIELD("before-power-off", before_power_off, SCRIPT, 0, EPAPER_MAX_STEPS),
	PANEL_FIELD("after-power-off", after_power_off, SCRIPT, 0, EPAPER_MAX_STEPS),
	PANEL_FIELD("cycle-supply", reset.cycle_supply, BOOL, 0, 1),
};

static const struct epaper_field epaper_profile_fields[] = {
	PROFILE_FIELD("duration-ms", ms, NUMBER, 50, U16_MAX),
	PROFILE_FIELD("encoding", encoding, ENCODING, 0, EPAPER_NUM_ENCODINGS - 1),
	PROFILE_FIELD("control", control, REGISTER, 0, 0xff),
	PROFILE_FIELD("swaps-planes", swaps_planes, BOOL, 0, 1),
	PROFILE_FIELD("unconfirmed", unconfirmed, BOOL, 0, 1),
	PROFILE_FIELD("init", init, SCRIPT, 0, EPAPER_MAX_STEPS),
	PROFILE_FIELD("after-power-on", after_power_on, SCRIPT, 0, EPAPER_MAX_STEPS),
};

#define PROFILE_SECTION(waveform, name) \
	{ name, offsetof(struct epaper_panel, profiles[waveform]), epaper_profile_fields, \
	  ARRAY_SIZE(epaper_profile_fields) }

const struct epaper_section epaper_sections[EPAPER_NUM_SECTIONS] = {
	{ NULL, 0, epaper_panel_fields, ARRAY_SIZE(epaper_panel_fields) },
	PROFILE_SECTION(EPAPER_FULL, "full"),
	PROFILE_SECTION(EPAPER_FAST, "fast"),
	PROFILE_SECTION(EPAPER_PARTIAL, "partial"),
	PROFILE_SECTION(EPAPER_GRAY4, "gray4"),
	PROFILE_SECTION(EPAPER_TEXT, "text"),
};
EXPORT_SYMBOL_GPL(epaper_sections);

/* Returns the value of @member. That of a script is its number of steps. */
int epaper_field_get(const struct epaper_field *field, const void *member)
{
	if (field->type == EPAPER_FIELD_SCRIPT)
		return ((const struct epaper_script *)member)->count;
	if (field->size == sizeof(u32))
		return *(const u32 *)member;
	if (field->size == sizeof(u16))
		return *(const u16 *)member;

	return field->min < 0 ? *(const s8 *)member : *(const u8 *)member;
}

/* Sets @member, which is not a script, to a @value within the range of @field. */
void epaper_field_set(const struct epaper_field *field, void *member, int value)
{
	if (field->size == sizeof(u32))
		*(u32 *)member = value;
	else if (field->size == sizeof(u16))
		*(u16 *)member = value;
	else
		*(u8 *)member = value;
}

/* Returns true if any field of @section is not zero. */
bool epaper_section_is_used(const struct epaper_panel *panel, const struct epaper_section *section)
{
	const struct epaper_field *field;

	epaper_for_each_field(field, section)
		if (epaper_field_get(field, epaper_get_member(panel, section, field)))
			return true;

	return false;
}
