/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_PANELS_H
#define EPAPER_PANELS_H

#include <stdbool.h>

/* The buffer size for the value of an attribute or a setting */
#define VALUE_SIZE	2048

/* A row of panels.tsv, or a described panel. */
struct panel_model {
	const char *name;
	const char *driver;
	int width;
	int height;
	const char *inks;
	const char *modes;
	const char *description;
	double inches;
	const char *quirks;
};

/* Terminated by an entry without a name. */
extern const struct panel_model panel_models[];

const struct panel_model *model_find(const char *name);
bool model_has_name(const struct panel_model *model, const char *name);
bool model_is_equivalent(const struct panel_model *a, const struct panel_model *b);
bool is_model_name(const char *name);
int set_unknown_model_error(const char *name);
bool model_get_attribute(const struct panel_model *model, const char *name, char value[VALUE_SIZE]);

#endif
