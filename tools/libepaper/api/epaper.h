/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libepaper shows pictures on e-paper panels. epaperctl is built on this header.
 *
 *	epaper_open(&panel, NULL);
 *	epaper_picture_from_file(&picture, "photo.jpg");
 *	epaper_show(panel, picture);
 *	epaper_wait(panel, EPAPER_FOREVER);
 *
 * Build with "pkg-config --cflags --libs epaper".
 *
 * A function that returns int returns an enum epaper_status. The library prints
 * nothing and never terminates the process, even if an allocation fails. One thread
 * at a time may use a panel or a picture. A forked child may continue to use those
 * of its parent. Standard streams that the caller has closed stay closed. Later
 * releases may add enum values, and members at the end of structs.
 */
#ifndef LIBEPAPER_H
#define LIBEPAPER_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/* Errors and messages */

/* The exit statuses of epaperctl. Treat an unknown value as EPAPER_FAILED. */
enum epaper_status {
	EPAPER_OK,
	EPAPER_FAILED,
	EPAPER_BAD_ARGUMENT,
	EPAPER_BAD_PICTURE,
	EPAPER_NO_PANEL,
	EPAPER_NO_PERMISSION,
	EPAPER_HELD,		/* another program holds the display, or the panel is released */
	EPAPER_PANEL_FAILED,
	EPAPER_TIMEOUT,
	EPAPER_INTERRUPTED,	/* by a signal or the listener; call again to resume */
	EPAPER_UNKNOWN_PICTURE,	/* the driver does not know the current frame */
};

enum epaper_message {
	EPAPER_MESSAGE_NOTE,		/* a warning for the user */
	EPAPER_MESSAGE_DELAY,		/* the reason for a long wait; sent once */
	EPAPER_MESSAGE_PROGRESS,	/* the reason for any wait; sent every second */
};

const char *epaper_version(void);
/* Returns the cause and remedy of this thread's last failure, in one or more lines. */
const char *epaper_error(void);
/*
 * Passes the messages of this thread's calls to @listener; NULL discards them.
 * A nonzero result from @listener cancels a wait with EPAPER_INTERRUPTED.
 */
void epaper_set_listener(int (*listener)(enum epaper_message kind, const char *message, void *data),
			 void *data);

/* Inks and modes. A set is a mask with the bit (1 << value) for each member. */

enum epaper_ink {
	EPAPER_INK_BLACK,
	EPAPER_INK_WHITE,
	EPAPER_INK_RED,
	EPAPER_INK_YELLOW,
	EPAPER_INK_GREEN,
	EPAPER_INK_BLUE,
	EPAPER_INK_ORANGE,
	EPAPER_INK_DARK_GRAY,	/* this and the next ink require the mode gray4 */
	EPAPER_INK_LIGHT_GRAY,
	EPAPER_INK_GRAY1,	/* the intermediate levels of 16-level panels */
	EPAPER_INK_GRAY14 = EPAPER_INK_GRAY1 + 13,
};

enum epaper_mode {
	EPAPER_MODE_DEFAULT,	/* the panel's setting refresh_mode */
	EPAPER_MODE_AUTO,
	EPAPER_MODE_FULL,
	EPAPER_MODE_FAST,
	EPAPER_MODE_PARTIAL,
	EPAPER_MODE_GRAY4,
	EPAPER_MODE_TEXT,
};

/* Both return the name that epaperctl uses, or NULL if the value is out of range. */
const char *epaper_ink_name(enum epaper_ink ink);
const char *epaper_mode_name(enum epaper_mode mode);
/* Sets @rgb to the nominal colour (0xRRGGBB) of @ink. That colour is never dithered. */
int epaper_ink_colour(const char *ink, uint32_t *rgb);

/* Converts a duration as epaperctl takes it, such as "90", "10m" or "1h30m". */
int epaper_parse_duration(const char *text, unsigned int *seconds);

/* Panels */

#define EPAPER_FOREVER	(-1)
/* A timeout for opening: 30 s during the first five minutes after boot, and otherwise 0. */
#define EPAPER_AT_BOOT	(-2)

struct epaper;

struct epaper_info {
	const char *name;	/* epd2in13-v4 */
	const char *description;
	const char *driver;	/* ssd16xx, for the module epaper-ssd16xx */
	const char *device;	/* a selector for epaper_open(); NULL for a model */
	const char *card;	/* /dev/dri/card1; NULL for a model or a virtual panel */
	const char *controls;	/* its sysfs directory; NULL if @card is NULL */
	double inches;
	int width;		/* in pixels, after rotation */
	int height;
	int rotation;		/* mounting angle in degrees, counter-clockwise */
	unsigned int inks;	/* excluding the two grays of gray4 */
	unsigned int modes;
	unsigned int unconfirmed_modes;	/* for a model: they need an overlay parameter */
};

/* Return a connected panel's SPI device or a supported panel's name; NULL after the last. */
const char *epaper_connected(unsigned int index);
const char *epaper_supported(unsigned int index);

/*
 * @which is "spi0.0", the panel's name or its card. "virtual:PANEL:FILE.png" is a
 * panel that needs no hardware and stores its frame in that file, which must be
 * missing, empty or written by a virtual panel. NULL selects the value of the
 * variable EPAPER_DEVICE or, if that is unset, the only panel.
 *
 * If the device tree has the panel but its driver is not bound yet, these
 * functions wait for up to @timeout_ms, which for epaper_open() is EPAPER_AT_BOOT.
 */
int epaper_open(struct epaper **panel, const char *which);
int epaper_open_within(struct epaper **panel, const char *which, int timeout_ms);
/* Opens every panel that matches. Close each element, then free() the NULL-terminated array. */
int epaper_open_all(struct epaper ***panels, const char *which, int timeout_ms);
/*
 * Opens a supported panel that need not be connected, for descriptions and previews.
 * @name may end with ",rotate=ANGLE".
 */
int epaper_open_model(struct epaper **panel, const char *name);
/* Closes the card. The next epaper_show() reopens it. */
int epaper_release(struct epaper *panel);
/* The panel keeps its frame, and a pending refresh completes. @panel may be NULL. */
void epaper_close(struct epaper *panel);

/* The result is valid until @panel is closed. */
const struct epaper_info *epaper_info(const struct epaper *panel);
void epaper_size(const struct epaper *panel, int *width, int *height);
/* Returns the access error that epaper_show() would return now, without drawing. */
int epaper_check_access(struct epaper *panel);

/* Panel state */

enum epaper_phase {
	EPAPER_IDLE,		/* the newest frame is displayed */
	EPAPER_PENDING,
	EPAPER_REFRESHING,
	EPAPER_SETTLING,	/* more writes to fbdev may follow, or a change is deferred */
	EPAPER_RESTING,		/* waiting for the rate limit */
	EPAPER_FAILING,
};

struct epaper_state {
	enum epaper_phase phase;
	const char *name;	/* the first token of the attribute "state" */
	const char *detail;	/* the waveform, the reason for waiting, the cause, or "" */
	unsigned int remaining_ms;
	const char *meaning;	/* describes the cause of EPAPER_FAILING; otherwise "" */
	const char *remedy;

	enum epaper_mode last_mode;	/* EPAPER_MODE_DEFAULT before the first refresh */
	unsigned int last_busy_ms;	/* 0 if it could not be measured */
	unsigned int last_typical_ms;
};

/* @state is valid until the next call on @panel. */
int epaper_get_state(struct epaper *panel, const struct epaper_state **state);
/* Returns 0 once the newest frame is displayed. A @timeout_ms of 0 does not block. */
int epaper_wait(struct epaper *panel, int timeout_ms);
/*
 * For event loops: after epaper_wait() has timed out, this descriptor reports
 * POLLPRI when the state changes. Get it again each time; do not read or close it.
 */
int epaper_wait_fd(const struct epaper *panel);

/* Settings, by the names and values of "epaperctl set" */

#define EPAPER_CONFIG	"/etc/epaper.conf"

/*
 * Reads a setting, or any sysfs attribute. There are also "device", "card",
 * "description", "rotation", "remedy", "settings" (the names that epaper_set()
 * accepts) and "saved_settings" (those that only epaper_save() accepts). A model has
 * "panel", "description", "inks" and "refresh_modes". Spaces separate the items
 * of a list. @value is valid until the next epaper_get() on @panel.
 */
int epaper_get(struct epaper *panel, const char *name, const char **value);
/* Changes a setting until the next boot. Also accepts "temperature", in degrees Celsius. */
int epaper_set(struct epaper *panel, const char *name, const char *value);
/* Changes a setting and stores it in the configuration file. */
int epaper_save(struct epaper *panel, const char *name, const char *value);
/*
 * Makes @path the configuration file of @panel. A model uses the settings of a
 * connected panel of the same model, which @device selects unless it is NULL.
 * Neither string is copied.
 */
void epaper_use_config(struct epaper *panel, const char *path, const char *device);
/* Validates a configuration file. epaper_error() then has a line for each error. */
int epaper_check_config(const char *path);

/* Boot and shutdown: see the epaperctl commands of the same names */

int epaper_restore(struct epaper *panel);
int epaper_park(struct epaper *panel);
int epaper_keep(struct epaper *panel);
int epaper_recall(void);

/* Pictures */

struct epaper_picture;

enum epaper_format {
	EPAPER_MONO,		/* 1 bit, leftmost pixel in the MSB; 1 is white */
	EPAPER_GRAY,		/* the other formats have 8 bits of sRGB per channel */
	EPAPER_RGB,
	EPAPER_RGBX,
	EPAPER_RGBA,
};

/* The file is read when it is shown. @data is not copied, and must outlive @picture. */
int epaper_picture_from_file(struct epaper_picture **picture, const char *path);
int epaper_picture_from_bytes(struct epaper_picture **picture, const void *data, size_t length);
int epaper_picture_from_pixels(struct epaper_picture **picture, enum epaper_format format,
			       int width, int height, size_t stride, const void *data,
			       size_t length);
/* @fd is a file or a pipe, and is not closed. @name identifies it in messages. */
int epaper_picture_from_fd(struct epaper_picture **picture, int fd, const char *name);
/* @text is plain UTF-8, and is copied. It is wrapped, at the largest size that fits. */
int epaper_picture_from_text(struct epaper_picture **picture, const char *text);
/* Creates an all-white picture. */
int epaper_picture_blank(struct epaper_picture **picture);
/* Creates the test card of "epaperctl test". */
int epaper_picture_test_card(struct epaper_picture **picture);
/* Opens the file and detects its format now, instead of each time that it is shown. */
int epaper_picture_open(struct epaper_picture *picture);
/* @picture may be NULL. */
void epaper_picture_free(struct epaper_picture *picture);

enum epaper_flag {
	EPAPER_MIRROR		= 1 << 0,
	EPAPER_REAL_COLOURS	= 1 << 1,	/* only for previews */
	EPAPER_IF_CHANGED	= 1 << 2,	/* no refresh if it equals the restored frame */
	EPAPER_CLEAN		= 1 << 3,	/* a full refresh, even if nothing changed */
	EPAPER_URGENT		= 1 << 4,	/* ignore the rate limit and the ghosting limit */
	EPAPER_NO_SAVED		= 1 << 5,	/* ignore the saved picture options */
	/* No refresh until a picture without this flag is shown, or for at most 10 s */
	EPAPER_DEFER		= 1 << 6,
};

enum epaper_fit {
	EPAPER_FIT_CONTAIN,
	EPAPER_FIT_COVER,
	EPAPER_FIT_STRETCH,
	EPAPER_FIT_NONE,
};

enum epaper_dither {
	EPAPER_DITHER_AUTO,
	EPAPER_DITHER_DIFFUSION,
	EPAPER_DITHER_ORDERED,
	EPAPER_DITHER_NONE,
	EPAPER_DITHER_ATKINSON,
};

enum epaper_tone {
	EPAPER_BRIGHTNESS,
	EPAPER_CONTRAST,
	EPAPER_SATURATION,
	EPAPER_GAMMA,
};

/* @mode applies only to @picture, and changes no setting. */
int epaper_picture_set_mode(struct epaper_picture *picture, enum epaper_mode mode);
int epaper_picture_set_flags(struct epaper_picture *picture, unsigned int flags);
int epaper_picture_set_fit(struct epaper_picture *picture, enum epaper_fit fit);
int epaper_picture_set_dither(struct epaper_picture *picture, enum epaper_dither dither);
/* A @factor of 1 changes nothing. */
int epaper_picture_set_tone(struct epaper_picture *picture, enum epaper_tone tone, double factor);
/*
 * Restricts @picture to this region of the panel. If @width and @height are 0, an
 * image has its natural size, and other content extends to the panel's edges.
 */
int epaper_picture_set_region(struct epaper_picture *picture, int x, int y, int width, int height);
/*
 * Sets any option of "epaperctl show" or "epaperctl text" from a string. @name has
 * no leading dashes. Each flag, such as "if-changed", is also an option, whose
 * @value is "yes" or "no".
 */
int epaper_picture_option(struct epaper_picture *picture, const char *name, const char *value);

/* Showing pictures, and reading them back */

/*
 * Returns once the frame is committed to the driver. A lock serializes the commits of
 * all programs, and @timeout_ms limits the wait for it. A positive @timeout_ms also
 * limits rendering, to no less than one second.
 */
int epaper_show(struct epaper *panel, const struct epaper_picture *picture);
int epaper_show_within(struct epaper *panel, const struct epaper_picture *picture, int timeout_ms);
/* Requests a full refresh of the newest frame. */
int epaper_refresh(struct epaper *panel);

/*
 * These write 3 bytes (R, G, B) for each pixel of epaper_size(): the frame that
 * epaper_show() would commit, and the frame that is displayed or being refreshed to.
 */
int epaper_preview(struct epaper *panel, const struct epaper_picture *picture, uint8_t *rgb,
		   size_t length);
int epaper_screenshot(struct epaper *panel, uint8_t *rgb, size_t length);
/* Writes @rgb, 3 bytes per pixel, to @file as a PNG. @name identifies @file in messages. */
int epaper_write_png(FILE *file, const char *name, const uint8_t *rgb, int width, int height);
/*
 * Writes the PNG to @path, which is replaced atomically and keeps its permissions.
 * A pipe, a device or a file that rename() cannot replace is written in place.
 */
int epaper_save_png(const char *path, const uint8_t *rgb, int width, int height);
/* Equals epaper_preview() and epaper_save_png(), but needs less time and memory. */
int epaper_save_preview(struct epaper *panel, const struct epaper_picture *picture,
			const char *path);

/* Slideshows */

struct epaper_slideshow;

enum epaper_slideshow_flag {
	EPAPER_SHUFFLE		= 1 << 0,
	EPAPER_ONCE		= 1 << 1,	/* end after the last picture */
	EPAPER_NEXT		= 1 << 2,	/* end after one picture */
	EPAPER_PREVIOUS		= 1 << 3,	/* the same, backwards */
	EPAPER_BUTTONS		= 1 << 4,	/* the HAT's key 1 steps back, key 2 forwards */
};

/*
 * @paths is a NULL-terminated array of files and directories. Each picture gets the
 * options of @style, which may be NULL. @panel must outlive the slideshow.
 *
 * If @panel has a running slideshow of the same @paths, EPAPER_NEXT and EPAPER_PREVIOUS
 * step that one and do not wait. With NULL for @paths, they step any running slideshow.
 */
int epaper_slideshow_new(struct epaper_slideshow **slideshow, struct epaper *panel,
			 const char * const *paths, const struct epaper_picture *style,
			 unsigned int every_seconds, unsigned int flags);
/*
 * Skips a broken file, and retries a picture while the panel is failing, held or
 * unbound. The listener gets a warning for each. With EPAPER_ONCE or a single step,
 * such a panel error is returned instead. An error in the options is always returned.
 */
int epaper_slideshow_run(struct epaper_slideshow *slideshow);
/* @slideshow may be NULL. */
void epaper_slideshow_free(struct epaper_slideshow *slideshow);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
