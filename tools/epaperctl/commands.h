/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPERCTL_COMMANDS_H
#define EPAPERCTL_COMMANDS_H

#include <stdio.h>

#include "util.h"

/* The operands, and the options of commands.toml that are not passed to the picture. */
struct options {
	char * const *operands;	/* NULL-terminated */
	const char *device;
	const char *panel;
	const char *preview;
	const char *config;
	unsigned int timeout;
	unsigned int every;
	bool all;
	bool buttons;
	bool defer;
	bool help;
	bool json;
	bool next;
	bool no_wait;
	bool once;
	bool previous;
	bool quiet;
	bool save;
	bool shuffle;
	bool version;
};

/* options.c */
int run_command_line(int argc, char **argv);
int apply_picture_options(struct epaper_picture *picture);
const char *get_flag_prefix(const char *message);
int get_remaining_ms(const struct options *options);

/* open.c */
const char *get_device_selector(const struct options *options);
int open_panel(const struct options *options, struct epaper **panel);
int open_panels(const struct options *options, bool wait, struct epaper ***panels);

/* selftest.c */
int run_selftest(const struct options *options);

int command_clear(const struct options *options);
int command_doctor(const struct options *options);
int command_keep(const struct options *options);
int command_list(const struct options *options);
int command_panels(const struct options *options);
int command_park(const struct options *options);
int command_recall(const struct options *options);
int command_reclaim(const struct options *options);
int command_refresh(const struct options *options);
int command_release(const struct options *options);
int command_restore(const struct options *options);
int command_screenshot(const struct options *options);
int command_set(const struct options *options);
int command_show(const struct options *options);
int command_slideshow(const struct options *options);
int command_status(const struct options *options);
int command_test(const struct options *options);
int command_text(const struct options *options);
int command_wait(const struct options *options);

#endif
