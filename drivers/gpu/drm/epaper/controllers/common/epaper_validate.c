// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checks that a panel is safe to drive. Its contents may come from a file, so the other layers
 * rely only on what is checked here. This file also builds on the host, for epaper-panel.
 */

#include <linux/err.h>
#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/time64.h>

#include "epaper_controller.h"

/* Limits how long a script can delay a shutdown. A wait for BUSY counts as SCRIPT_WAIT_MS. */
#define SCRIPT_MAX_MS	5000
#define SCRIPT_WAIT_MS	1000

/* Fills @error, and returns -EINVAL. */
int epaper_reject(struct epaper_panel_error *error, const void *location, const char *format, ...)
{
	va_list args;

	error->location = location;
	va_start(args, format);
	vsnprintf(error->message, sizeof(error->message), format, args);
	va_end(args);

	return -EINVAL;
}
EXPORT_SYMBOL_GPL(epaper_reject);

int epaper_reject_reserved(struct epaper_panel_error *error, const struct epaper_step *step)
{
	return epaper_reject(error, step, "command 0x%02x is reserved for the driver; remove it",
			     step->value);
}
EXPORT_SYMBOL_GPL(epaper_reject_reserved);

int epaper_validate_range(const struct epaper_field *field, const void *member, long value,
			  struct epaper_panel_error *error)
{
	if (value < field->min || value > field->max)
		return epaper_reject(error, member, "%s must be from %d to %d, not %ld",
				     field->name, field->min, field->max, value);

	return 0;
}

static int epaper_validate_fields(const struct epaper_panel *panel,
				  const struct epaper_section *section,
				  struct epaper_panel_error *error)
{
	const struct epaper_field *field;
	int ret;

	epaper_for_each_field(field, section) {
		const void *member = epaper_get_member(panel, section, field);

		ret = epaper_validate_range(field, member, epaper_field_get(field, member), error);
		if (ret)
			return ret;
	}

	return 0;
}

static int epaper_validate_size(const struct epaper_panel *panel, struct epaper_panel_error *error)
{
	const struct epaper_controller_info *info = panel->controller;
	unsigned int columns = epaper_panel_get_columns(panel), step = info->rules->column_step;
	unsigned int max_width = info->paired ? 2 * info->max_columns : info->max_columns;
	const char *name = epaper_controller_get_name(info);

	if (panel->width > max_width)
		return epaper_reject(error, &panel->width,
				     "width is %u, but the %s has %u sources (width counts sources, height gates)",
				     panel->width, name, max_width);
	if (panel->height > info->max_rows)
		return epaper_reject(error, &panel->height, "height is %u, but the %s has %u gates",
				     panel->height, name, info->max_rows);
	if (columns % step || columns > info->max_columns)
		return epaper_reject(error, &panel->columns,
				     "columns must be a multiple of %u, up to %u, on the %s",
				     step, info->max_columns, name);

	if (!info->paired) {
		if (columns < panel->width || columns > round_up(panel->width, 8))
			return epaper_reject(error, &panel->columns,
					     "columns must be from %u to %u for a width of %u",
					     panel->width, round_up(panel->width, 8), panel->width);
	} else if (panel->width % step) {
		return epaper_reject(error, &panel->width,
				     "width must be a multiple of %u on the %s", step, name);
	} else if (columns >= panel->width || 2 * columns < panel->width) {
		return epaper_reject(error, &panel->columns,
				     "columns must be from %u to %u: the part of the width that one controller drives",
				     panel->width / 2, panel->width - step);
	}

	return 0;
}

static bool epaper_inks_are_supported(const struct epaper_panel *panel)
{
	switch (panel->inks) {
	case EPAPER_KW:
	case EPAPER_KWR:
	case EPAPER_KWY:
	case EPAPER_KWRY:
	case EPAPER_KWRYGB:
	case EPAPER_KWRYGBO:
		return true;
	default:
		return panel->inks == EPAPER_GRAYS16;
	}
}

static int epaper_validate_options(const struct epaper_panel *panel,
				   struct epaper_panel_error *error)
{
	const struct epaper_controller_info *info = panel->controller;
	const char *name = epaper_controller_get_name(info);
	unsigned int quirk_count = 0;

	if (!epaper_inks_are_supported(panel))
		return epaper_reject(error, &panel->inks,
				     "inks must be black and white, alone or with red, yellow or both, or six or seven colours");
	if (panel->rated.min && (!panel->rated.max || panel->rated.max <= panel->rated.min))
		return epaper_reject(error, &panel->rated.max,
				     "max-celsius must be above both 0 and min-celsius");
	if (!panel->reset.low_ms &&
	    (panel->reset.after_ms || panel->reset.double_pulse || panel->reset.cycle_supply))
		return epaper_reject(error, &panel->reset.low_ms, "reset-low-ms must not be 0");
	if (panel->top_row && !info->rules->has_top_row)
		return epaper_reject(error, &panel->top_row, "the %s has no top-row", name);
	if (panel->poll_status && !info->bus.status_cmd)
		return epaper_reject(error, &panel->poll_status, "the %s has no poll-status", name);

	while (info->rules->quirk_names && info->rules->quirk_names[quirk_count])
		quirk_count++;
	if (panel->quirks >> quirk_count)
		return epaper_reject(error, &panel->quirks, "quirks 0x%02x are not the %s's",
				     panel->quirks, name);

	return 0;
}

/* Returns true if each ink in the mask @inks has a value of its own in @profile's encoding. */
static bool epaper_can_encode(const struct epaper_profile *profile, u32 inks)
{
	unsigned int ink, values = 0;

	/* A controller without an encoding takes the packed frame itself. */
	if (profile->encoding == EPAPER_ENC_NONE)
		return inks == EPAPER_GRAYS16;
	if (inks & ~epaper_encodings[profile->encoding].inks)
		return false;

	for (ink = 0; ink < EPAPER_NUM_INKS; ink++)
		if (inks & BIT(ink))
			values |= BIT(epaper_encode_ink(profile, ink));

	return hweight32(values) == hweight32(inks);
}

static int epaper_validate_encoding(const struct epaper_panel *panel, enum epaper_waveform waveform,
				    struct epaper_panel_error *error)
{
	const char *section = epaper_get_waveform_name(waveform);
	const struct epaper_profile *profile = &panel->profiles[waveform];
	const char *encoding = epaper_encodings[profile->encoding].name;
	u32 inks = waveform == EPAPER_GRAY4 ? EPAPER_GRAYS : panel->inks;

	if (!(panel->controller->rules->encodings & BIT(profile->encoding)))
		return epaper_reject(error, &profile->encoding, "[%s]: the %s has no encoding %s",
				     section, epaper_controller_get_name(panel->controller),
				     encoding);

	/* The planes hold the old and the new frame, so they need the same values. */
	if (waveform == EPAPER_PARTIAL && BIT(profile->encoding) & EPAPER_TWO_PLANE_ENCODINGS) {
		if (profile->encoding != EPAPER_ENC_MONO &&
		    profile->encoding != EPAPER_ENC_MONO_INVERTED)
			return epaper_reject(error, &profile->encoding,
					     "[partial]: encoding must be mono or mono-inverted");
	} else if (!epaper_can_encode(profile, inks)) {
		return epaper_reject(error, &profile->encoding,
				     "[%s]: encoding %s cannot store this waveform's inks", section,
				     encoding);
	}

	return 0;
}

static int epaper_validate_profile(const struct epaper_panel *panel, enum epaper_waveform waveform,
				   struct epaper_panel_error *error)
{
	const char *section = epaper_get_waveform_name(waveform);
	const struct epaper_profile *profile = &panel->profiles[waveform];
	const struct epaper_panel_rules *rules = panel->controller->rules;
	const char *name = epaper_controller_get_name(panel->controller);

	if (!(rules->waveforms & BIT(waveform)))
		return epaper_reject(error, profile, "the %s has no waveform [%s]", name, section);
	if (waveform == EPAPER_GRAY4 && panel->inks != EPAPER_KW)
		return epaper_reject(error, profile, "[gray4] needs inks = black white");
	if (profile->ms >= panel->limits.timeout_s * MSEC_PER_SEC)
		return epaper_reject(error, &profile->ms,
				     "[%s]: duration-ms must be below timeout-s, which is %u s",
				     section, panel->limits.timeout_s);
	if (profile->control & ~rules->control_mask)
		return epaper_reject(error, &profile->control,
				     "[%s]: control is 0x%02x, but may only have the bits 0x%02x on the %s",
				     section, profile->control, rules->control_mask, name);
	if (profile->swaps_planes && (waveform != EPAPER_PARTIAL || !rules->has_plane_swap))
		return epaper_reject(error, &profile->swaps_planes,
				     "[%s]: swaps-planes is only for [partial] on a Solomon controller",
				     section);
	if (profile->unconfirmed && (waveform == EPAPER_FULL || waveform == EPAPER_TEXT))
		return epaper_reject(error, &profile->unconfirmed, "[%s] cannot be unconfirmed",
				     section);

	return epaper_validate_encoding(panel, waveform, error);
}

static int epaper_validate_limit(const struct epaper_controller_info *info,
				 const struct epaper_command_limit *limit,
				 const struct epaper_step *step, struct epaper_panel_error *error)
{
	char ranges[ARRAY_SIZE(limit->ranges) * sizeof(", 0x00-0xff")];
	const char *name = epaper_controller_get_name(info);
	unsigned int i, len = 0;

	if (step->value != limit->cmd || step->len <= limit->index)
		return 0;
	if (!limit->voltage)
		return epaper_reject(error, step,
				     "command 0x%02x has %u parameters, but the %s takes at most %u",
				     step->value, step->len, name, limit->index);

	for (i = 0; i < ARRAY_SIZE(limit->ranges) && (!i || limit->ranges[i].max); i++) {
		u8 min = limit->ranges[i].min, max = limit->ranges[i].max;

		if (step->params[limit->index] >= min && step->params[limit->index] <= max)
			return 0;

		len += snprintf(ranges + len, sizeof(ranges) - len, "%s0x%02x", i ? ", " : "", min);
		if (max > min)
			len += snprintf(ranges + len, sizeof(ranges) - len, "-0x%02x", max);
	}

	return epaper_reject(error, step,
			     "command 0x%02x: parameter %u (%s) is 0x%02x, but the %s takes %s",
			     step->value, limit->index + 1, limit->voltage,
			     step->params[limit->index], name, ranges);
}

static int epaper_validate_limits(const struct epaper_controller_info *info,
				  const struct epaper_command_limit *limit,
				  const struct epaper_step *step, struct epaper_panel_error *error)
{
	int ret = 0;

	for (; !ret && limit && (limit->cmd || limit->index); limit++)
		ret = epaper_validate_limit(info, limit, step, error);

	return ret;
}

static int epaper_validate_command(const struct epaper_panel *panel,
				   const struct epaper_script *script,
				   const struct epaper_step *step, struct epaper_panel_error *error)
{
	const struct epaper_controller_info *info = panel->controller;
	u16 argument = step->len == 1 ? step->params[0] : U16_MAX;
	const struct epaper_panel_rules *rules = info->rules;
	int ret;

	if (step->value > 0xff)
		return epaper_reject(error, step, "command 0x%x is not a byte", step->value);
	if (epaper_command_is_listed(info->bus.forbidden, step->value, argument))
		return epaper_reject(error, step,
				     "command 0x%02x is forbidden: it can write OTP or flash",
				     step->value);
	if (epaper_command_is_listed(rules->reserved, step->value, argument))
		return epaper_reject_reserved(error, step);

	ret = rules->validate_command ? rules->validate_command(panel, script, step, error) : 0;
	if (!ret)
		ret = epaper_validate_limits(info, info->command_limits, step, error);
	if (!ret)
		ret = epaper_validate_limits(info, rules->command_limits, step, error);

	return ret;
}

static int epaper_validate_step(const struct epaper_panel *panel,
				const struct epaper_script *script, const struct epaper_step *step,
				struct epaper_panel_error *error)
{
	const struct epaper_controller_info *info = panel->controller;

	if (step->len && step->type != EPAPER_STEP_COMMAND)
		return epaper_reject(error, step, "a step of type %u has parameters", step->type);

	switch (step->type) {
	case EPAPER_STEP_COMMAND:
		return epaper_validate_command(panel, script, step, error);
	case EPAPER_STEP_DELAY:
		return 0;
	case EPAPER_STEP_WAIT_BUSY:
		if (step == script->steps || step[-1].type != EPAPER_STEP_COMMAND)
			return epaper_reject(error, step,
					     "wait-busy must directly follow the command that asserts BUSY");
		return 0;
	case EPAPER_STEP_SELECT:
		if (!info->paired || !(info->bus.dual_cs || info->funcs->select))
			return epaper_reject(error, step, "the %s has no select",
					     epaper_controller_get_name(info));
		if (!step->value || step->value > EPAPER_BOTH)
			return epaper_reject(error, step, "select must be first, second or both");
		return 0;
	default:
		return epaper_reject(error, step, "step type %u is unknown", step->type);
	}
}

static int epaper_validate_script(const struct epaper_panel *panel,
				  const struct epaper_script *script,
				  struct epaper_panel_error *error)
{
	const struct epaper_step *select = NULL;
	unsigned int i, total_ms = 0;
	int ret;

	for (i = 0; i < script->count; i++) {
		const struct epaper_step *step = &script->steps[i];

		ret = epaper_validate_step(panel, script, step, error);
		if (ret)
			return ret;

		if (step->type == EPAPER_STEP_SELECT)
			select = step;
		else if (step->type == EPAPER_STEP_DELAY)
			total_ms += step->value;
		else if (step->type == EPAPER_STEP_WAIT_BUSY)
			total_ms += SCRIPT_WAIT_MS;

		if (total_ms > SCRIPT_MAX_MS)
			return epaper_reject(error, step,
					     "a script may wait for at most %u ms, and each wait-busy counts as %u ms",
					     SCRIPT_MAX_MS, SCRIPT_WAIT_MS);
	}

	if (select && select->value != EPAPER_BOTH)
		return epaper_reject(error, select, "a script's last select must be 'select both'");

	return 0;
}

static int epaper_validate_section(const struct epaper_panel *panel,
				   const struct epaper_section *section,
				   struct epaper_panel_error *error)
{
	const struct epaper_field *field;
	int ret;

	ret = epaper_validate_fields(panel, section, error);
	if (ret)
		return ret;

	if (section->name) {
		ret = epaper_validate_profile(panel, section - epaper_sections - 1, error);
	} else {
		ret = epaper_validate_size(panel, error);
		if (!ret)
			ret = epaper_validate_options(panel, error);
	}

	epaper_for_each_field(field, section)
		if (!ret && field->type == EPAPER_FIELD_SCRIPT)
			ret = epaper_validate_script(panel,
						     epaper_get_member(panel, section, field),
						     error);

	return ret;
}

/* Returns 0 if @panel is valid. Otherwise fills @error and returns -EINVAL. */
int epaper_validate_panel(const struct epaper_panel *panel, struct epaper_panel_error *error)
{
	const struct epaper_panel_rules *rules = panel->controller->rules;
	const struct epaper_section *section;
	int ret;

	epaper_for_each_section(section) {
		if (section->name && !epaper_section_is_used(panel, section))
			continue;

		ret = epaper_validate_section(panel, section, error);
		if (ret)
			return ret;
	}

	if (!panel->profiles[EPAPER_FULL].ms)
		return epaper_reject(error, NULL, "the waveform [full] is missing");

	return rules->validate_panel ? rules->validate_panel(panel, error) : 0;
}
