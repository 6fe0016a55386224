/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_VALIDATE_H
#define EPAPER_VALIDATE_H

#include "epaper_fields.h"

/**
 * struct epaper_panel_error - why a panel is invalid
 * @location: address of the invalid member or step, from which epaper-panel derives a line number
 * @message: the cause, in the terms of a panel description
 */
struct epaper_panel_error {
	const void *location;
	char message[160];
};

/**
 * struct epaper_command_limit - a limit on a command's parameters; lists end with an empty entry
 * @cmd: the command
 * @index: index of the limited parameter
 * @voltage: the voltage that the parameter sets; if NULL, @cmd has at most @index parameters
 * @ranges: valid values of @voltage, inclusive and in ascending order
 */
struct epaper_command_limit {
	u8 cmd, index;
	const char *voltage;
	struct { u8 min, max; } ranges[3];
};

/**
 * struct epaper_panel_rules - what the panels of a controller family may contain
 * @reserved: commands that the driver sends itself, that would interfere with those, or that read
 * @command_limits: optional; limits that hold for every model of the family
 * @quirk_names: optional, NULL-terminated; names of the bits of &epaper_panel.quirks, from bit 0
 * @encodings: mask of &enum epaper_encoding
 * @waveforms: mask of &enum epaper_waveform
 * @control_mask: valid bits of &epaper_profile.control
 * @column_step: the width of a controller's RAM window is a multiple of this many pixels
 * @has_top_row: the driver implements &epaper_panel.top_row
 * @has_plane_swap: the driver implements &epaper_profile.swaps_planes
 * @validate_panel: optional; further checks, for a panel that has passed all others
 * @validate_command: optional; further checks, for a command in @script
 */
struct epaper_panel_rules {
	const struct epaper_command_range *reserved;
	const struct epaper_command_limit *command_limits;
	const char * const *quirk_names;
	u32 encodings;
	u8 waveforms;
	u8 control_mask;
	u8 column_step;
	bool has_top_row;
	bool has_plane_swap;
	int (*validate_panel)(const struct epaper_panel *panel, struct epaper_panel_error *error);
	int (*validate_command)(const struct epaper_panel *panel,
				const struct epaper_script *script, const struct epaper_step *step,
				struct epaper_panel_error *error);
};

/* Values of &epaper_panel_rules.waveforms */
#define EPAPER_FLASHING_WAVEFORMS	(BIT(EPAPER_FULL) | BIT(EPAPER_FAST))
#define EPAPER_TWO_PLANE_WAVEFORMS \
	(EPAPER_FLASHING_WAVEFORMS | BIT(EPAPER_PARTIAL) | BIT(EPAPER_GRAY4))

__printf(3, 4)
int epaper_reject(struct epaper_panel_error *error, const void *location, const char *format, ...);
int epaper_reject_reserved(struct epaper_panel_error *error, const struct epaper_step *step);
int epaper_validate_range(const struct epaper_field *field, const void *member, long value,
			  struct epaper_panel_error *error);
int epaper_validate_panel(const struct epaper_panel *panel, struct epaper_panel_error *error);

#endif
