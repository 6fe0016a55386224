// SPDX-License-Identifier: LGPL-2.1-or-later
/* The table of supported panel models. */

#include <ctype.h>
#include <string.h>

#include "ink.h"
#include "panels.h"
#include "util.h"

#define OVERLAY_PREFIX	"epaper-"
#define FIRMWARE_PATH	"/lib/firmware/epaper/%s.bin"

const struct panel_model panel_models[] = {
#include "panel-table.h"
	{ }
};

/* Accepts Waveshare's "epd2in13_V4" and the overlay's "epaper-epd2in13-v4", like epaper-setup. */
static const char *normalize_name(const char *name, char buffer[VALUE_SIZE])
{
	char *result = trim_whitespace(format_buffer(buffer, VALUE_SIZE, "%s", name));

	for (char *c = result; *c; c++)
		*c = *c == '_' ? '-' : tolower((unsigned char)*c);
	if (!strncmp(result, OVERLAY_PREFIX, strlen(OVERLAY_PREFIX)))
		result += strlen(OVERLAY_PREFIX);
	return result;
}

const struct panel_model *model_find(const char *name)
{
	char buffer[VALUE_SIZE];

	name = normalize_name(name, buffer);
	for (const struct panel_model *model = panel_models; model->name; model++)
		if (!strcmp(model->name, name))
			return model;
	return NULL;
}

bool model_has_name(const struct panel_model *model, const char *name)
{
	char buffer[VALUE_SIZE];

	return !strcmp(model->name, name) || !strcmp(model->name, normalize_name(name, buffer));
}

/* Returns true if they take the same frames, as after an edit of a description's waveforms. */
bool model_is_equivalent(const struct panel_model *a, const struct panel_model *b)
{
	return !strcmp(a->name, b->name) && a->width == b->width && a->height == b->height &&
	       inks_from_letters(a->inks) == inks_from_letters(b->inks);
}

/* Returns true for a built-in panel and for an installed description, connected or not. */
bool is_model_name(const char *name)
{
	char buffer[VALUE_SIZE];

	return model_find(name) ||
	       !access(format_path(FIRMWARE_PATH, normalize_name(name, buffer)), F_OK);
}

static size_t get_common_prefix_length(const char *a, const char *b)
{
	size_t length = 0;

	while (a[length] && a[length] == b[length])
		length++;
	return length;
}

static long parse_inches(const char *name)
{
	return strtol(name + strcspn(name, "0123456789"), NULL, 10);
}

/* Suggests the models with the longest common prefix, because names start with the size. */
int set_unknown_model_error(const char *name)
{
	char buffer[VALUE_SIZE], suggestions[VALUE_SIZE] = "";
	const char *normalized = normalize_name(name, buffer);
	long inches = parse_inches(normalized);
	size_t max_length = strlen("epd2");

	for (const struct panel_model *model = panel_models; model->name; model++) {
		size_t length = get_common_prefix_length(model->name, normalized);

		if (inches && inches != parse_inches(model->name))
			continue;
		if (length > max_length) {
			max_length = length;
			*suggestions = '\0';
		}
		if (length == max_length)
			append_format(suggestions, sizeof(suggestions), " %s", model->name);
	}
	return set_error(EPAPER_BAD_ARGUMENT,
			 "unknown panel '%s'%s%s; 'epaperctl panels' lists the supported panels",
			 name, *suggestions ? "; similar names:" : "", suggestions);
}

/* Derives "panel", "inks" or "refresh_modes" from the table. An unconfirmed mode ends in '?'. */
bool model_get_attribute(const struct panel_model *model, const char *name, char value[VALUE_SIZE])
{
	*value = '\0';
	if (!strcmp(name, "panel"))
		append_format(value, VALUE_SIZE, "%s", model->name);
	else if (!strcmp(name, "inks"))
		inks_format(inks_from_letters(model->inks), value);
	else if (!strcmp(name, "refresh_modes"))
		append_format(value, VALUE_SIZE, "auto,%s", model->modes);
	for (char *comma = value; (comma = strchr(comma, ','));)
		*comma = ' ';
	return *value;
}
