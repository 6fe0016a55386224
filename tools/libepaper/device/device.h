/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_DEVICE_H
#define EPAPER_DEVICE_H

#include "frame.h"
#include "panels.h"
#include "timed_wait.h"

struct device {
	const struct backend *backend;	/* NULL for a model that is opened for previews */
	const struct panel_model *model;
	char name[PATH_SIZE + 128];	/* "spi0.0", or "virtual:PANEL:PATH" */
	char card[32];			/* "/dev/dri/card1"; empty unless a driver is bound */
	char sysfs_directory[128];	/* of the driver's attributes, or empty */

	/* Valid after device_open() */
	int rotation;			/* mounting angle in degrees, counter-clockwise */
	unsigned int modes;		/* BIT(enum epaper_mode) */
	unsigned int unconfirmed_modes;	/* the subset that needs an overlay parameter */
	void *backend_data;
};

enum frame_source {
	FRAME_CURRENT,	/* displayed, or being refreshed to */
	FRAME_TARGET,	/* most recently committed */
};

/* The interface that kms_backend.c and virtual_backend.c implement. */
struct backend {
	/* Allocates @backend_data, which device_close() frees. */
	int (*open)(struct device *device);

	/* Attributes are the driver's sysfs files. @value is empty if the result is false. */
	bool (*get_attribute)(const struct device *device, const char *name,
			      char value[VALUE_SIZE]);
	int (*set_attribute)(const struct device *device, const char *name, const char *value);
	int (*save_setting)(const struct device *device, const char *config_path, const char *name,
			    const char *value);

	/* Excludes other programs from commit(). unlock() does nothing if the lock is not held. */
	int (*lock)(const struct device *device, struct timed_wait *wait);
	void (*unlock)(const struct device *device);
	int (*commit)(const struct device *device, struct frame *frame, struct timed_wait *wait);
	/* Fails as lock() or commit() would, but commits nothing. */
	int (*check_access)(const struct device *device, struct timed_wait *wait);
	/* Fills @bitmap from @x, @y. Sets no message for EPAPER_UNKNOWN_PICTURE. */
	int (*read_frame)(const struct device *device, enum frame_source source, int x, int y,
			  struct bitmap *bitmap);
	/* The explanation of EPAPER_UNKNOWN_PICTURE if no refresh has failed */
	const char *unknown_frame_reason;

	/* The remaining operations are optional. */

	/* Called even if open() has failed after allocating @backend_data. */
	void (*close)(const struct device *device);
	/* Called before and after each API call. translate_error() returns the final status. */
	int (*reconnect)(struct device *device);
	int (*translate_error)(const struct device *device, int status);
	/* Frees the resources that commit() caches. */
	void (*release)(const struct device *device);
	/* Returns a descriptor of the attribute "state". Without it, commit() is synchronous. */
	int (*get_state_fd)(const struct device *device);
	/* Finds a setting that is saved outside the configuration file. */
	bool (*get_saved_setting)(const struct device *device, const char *name,
				  char value[VALUE_SIZE]);
	/* Preserve the frame across a reboot. With @discard, save_frame() only deletes it. */
	int (*save_frame)(const struct device *device, bool discard);
	int (*restore_frame)(const struct device *device);
};

extern const struct backend kms_backend;

#define VIRTUAL_PREFIX	"virtual:"
int virtual_parse_selector(const char *selector, struct device *device);

/* The result is valid until the end of the enclosing block. */
#define format_sysfs_path(device, name)	format_path("%s/%s", (device)->sysfs_directory, name)

int device_open(struct device *device);
void device_close(struct device *device);
void device_read_modes(struct device *device);
bool device_matches(const struct device *device, const char *selector);
struct size device_get_size(const struct device *device);
bool device_get_attribute(const struct device *device, const char *name, char value[VALUE_SIZE]);
enum epaper_mode device_resolve_mode(const struct device *device, enum epaper_mode mode);
int device_restore_frame(const struct device *device);

#endif
