// SPDX-License-Identifier: LGPL-2.1-or-later
/* Enumerates the panels on the SPI buses, and resolves a selector to devices. */

#include <string.h>
#include <time.h>
#include <unistd.h>

#include "described.h"
#include "discovery.h"

/* See EPAPER_AT_BOOT. */
#define BOOT_PERIOD_SECONDS	300
#define BOOT_TIMEOUT_MS		30000
/* The time that udev may need to grant the group video access to a new panel */
#define UDEV_TIMEOUT_MS		5000

typedef bool device_predicate(const struct device *device, const char *selector);

/* Leaves @device->model NULL unless the SPI device in @directory is a supported panel. */
static int probe_device(struct device *device, const char *directory)
{
	glob_t cards __cleanup(globfree) = { };
	struct compatible compatible = { };
	char name[VALUE_SIZE];
	bool is_bound;

	*device = (struct device){ &kms_backend };
	format_buffer(device->name, sizeof(device->name), "%s", basename(directory));
	format_buffer(device->sysfs_directory, sizeof(device->sysfs_directory), "%s/epaper",
		      directory);
	is_bound = device_get_attribute(device, "panel", name);
	read_compatible(format_path("%s/of_node", directory), &compatible);
	if (!compatible.driver)
		device->model = model_find(is_bound ? name : compatible.name);
	else if (described_set_model(device, &compatible))
		return EPAPER_FAILED;
	if (!is_bound || !device->model || !device->model->width)
		return 0;

	if (!find_paths(format_path("%s/drm/card*", directory), &cards))
		return set_no_memory_error();
	if (cards.gl_pathc)
		format_buffer(device->card, sizeof(device->card), "/dev/dri/%s",
			      basename(cards.gl_pathv[0]));
	return 0;
}

/* Replaces *@devices with all panels in the device tree, sorted by bus and chip select. */
static int scan_devices(struct device **devices)
{
	glob_t directories __cleanup(globfree) = { };
	struct device *device;
	int ret = 0;

	if (!find_paths("/sys/bus/spi/devices/*", &directories))
		return set_no_memory_error();
	device = calloc(directories.gl_pathc + 1, sizeof(*device));
	if (!device)
		return set_no_memory_error();
	free(*devices);
	*devices = device;
	for (size_t i = 0; !ret && i < directories.gl_pathc; i++) {
		ret = probe_device(device, directories.gl_pathv[i]);
		if (device->model)
			device++;
	}
	return ret;
}

static const struct device *find_device(const struct device *device, device_predicate *predicate,
					const char *selector)
{
	while (device->model && !predicate(device, selector))
		device++;
	return device->model ? device : NULL;
}

static void filter_devices(struct device *devices, device_predicate *predicate,
			   const char *selector)
{
	for (const struct device *device = devices; device->model; device++)
		if (predicate(device, selector))
			*devices++ = *device;
	devices->model = NULL;
}

static bool is_bound_match(const struct device *device, const char *selector)
{
	return *device->card && device_matches(device, selector);
}

/* An unbound device has no card number or links yet, so any card or path may refer to it. */
static bool is_unbound_match(const struct device *device, const char *selector)
{
	bool is_card = selector && (strchr(selector, '/') || !strncmp(selector, "card", 4));

	return !*device->card && (is_card || device_matches(device, selector));
}

/* "epaperctl release" sets driver_override, and writes a file that containers cannot see. */
static bool is_released_match(const struct device *device, const char *selector)
{
	char override[VALUE_SIZE];

	if (!is_unbound_match(device, selector))
		return false;
	device_get_attribute(device, "../driver_override", override);
	return !strcmp(override, "spidev") ||
	       !access(format_path("/run/epaper/%s.lent", device->name), F_OK);
}

static bool is_driver_pending(const struct device *devices, const char *selector)
{
	return !find_device(devices, is_bound_match, selector) &&
	       find_device(devices, is_unbound_match, selector);
}

static bool is_udev_pending(const struct device *devices, const char *selector)
{
	const struct device *device = find_device(devices, is_bound_match, selector);

	return !device || access(device->card, R_OK | W_OK) ||
	       access(format_sysfs_path(device, "next_picture"), R_OK);
}

static int rescan_while(device_predicate *condition, const char *selector, int timeout_ms,
			struct device **devices)
{
	const struct wait_reason reason = {
		selector ? selector : "the panel", "Waiting for its driver to start"
	};
	struct timed_wait wait = timed_wait_start(timeout_ms);
	int ret = 0;

	while (!ret && condition(*devices, selector)) {
		ret = timed_wait_poll(&wait, -1, &reason);
		if (!ret)
			ret = scan_devices(devices);
	}
	return ret;
}

/* At boot, the driver waits for the monitor's driver, and a service can start before both. */
static int wait_for_driver(const char *selector, int timeout_ms, struct device **devices)
{
	const struct device *released = find_device(*devices, is_released_match, selector);
	struct timespec uptime;
	int ret;

	if (released)
		return set_error(EPAPER_HELD,
				 "%s: the panel is released to a program with its own driver; %s",
				 released->name, "after it exits, run 'sudo epaperctl reclaim'");

	clock_gettime(CLOCK_BOOTTIME, &uptime);
	if (timeout_ms == EPAPER_AT_BOOT)
		timeout_ms = uptime.tv_sec < BOOT_PERIOD_SECONDS ? BOOT_TIMEOUT_MS : 0;
	if (!timeout_ms)
		return 0;

	ret = rescan_while(is_driver_pending, selector, timeout_ms, devices);
	if (!ret)
		ret = rescan_while(is_udev_pending, selector, UDEV_TIMEOUT_MS, devices);
	return ret == EPAPER_TIMEOUT ? 0 : ret;
}

static const char *format_devices(const struct device *device, char names[VALUE_SIZE])
{
	for (*names = '\0'; device->model; device++)
		append_format(names, VALUE_SIZE, " %s (%s)", device->name, device->model->name);
	return names;
}

/* Lists the panels that a driver is bound to. */
int list_devices(struct device **devices)
{
	int ret = scan_devices(devices);

	if (!ret)
		filter_devices(*devices, is_bound_match, NULL);
	return ret;
}

/* Finds a built-in model, or else that of a described panel which a driver is bound to. */
static int find_any_model(const char *name, const struct panel_model **model)
{
	struct device *devices __cleanup(free_pointer) = NULL;
	int ret;

	*model = model_find(name);
	if (*model)
		return 0;
	ret = list_devices(&devices);
	if (ret)
		return ret;
	for (const struct device *device = devices; device->model; device++)
		if (model_has_name(device->model, name))
			*model = device->model;
	return *model ? 0 : set_unknown_model_error(name);
}

/* Sets @device->model and @device->rotation from @text, which is "PANEL[,rotate=ANGLE]". */
int device_parse_model(struct device *device, const char *text)
{
	char buffer[VALUE_SIZE], *parameter = format_buffer(buffer, sizeof(buffer), "%s", text);
	const char *name = strsep(&parameter, ",");
	int ret = find_any_model(name, &device->model);

	if (ret)
		return ret;
	if (parameter && !contains_token("rotate=0 rotate=90 rotate=180 rotate=270", parameter))
		return set_error(EPAPER_BAD_ARGUMENT,
				 "%s accepts only rotate=0, 90, 180 or 270 here, not '%s'", name,
				 parameter);
	device->rotation = parameter ? atoi(parameter + strlen("rotate=")) : 0;
	return 0;
}

/* Lists the bound or virtual panels that match @selector, and fails if there is none. */
int select_devices(const char *selector, int timeout_ms, bool must_be_unique,
		   struct device **devices)
{
	char names[VALUE_SIZE];
	int ret;

	if (selector && !strncmp(selector, VIRTUAL_PREFIX, strlen(VIRTUAL_PREFIX))) {
		*devices = calloc(2, sizeof(**devices));
		return *devices ? virtual_parse_selector(selector, *devices) :
				  set_no_memory_error();
	}

	ret = scan_devices(devices);
	if (!ret && is_driver_pending(*devices, selector))
		ret = wait_for_driver(selector, timeout_ms, devices);
	if (ret)
		return ret;

	if (!find_device(*devices, is_bound_match, selector)) {
		filter_devices(*devices, is_bound_match, NULL);
		if (!(*devices)->model)
			return set_error(EPAPER_NO_PANEL,
					 "no panel found; run 'epaperctl doctor' for the cause");
		return set_error(EPAPER_NO_PANEL, "no panel matches '%s'; connected panels:%s",
				 selector, format_devices(*devices, names));
	}

	/* A panel that is released or not yet bound also makes @selector ambiguous. */
	filter_devices(*devices, device_matches, selector);
	if (must_be_unique && (*devices)[1].model)
		return set_error(EPAPER_BAD_ARGUMENT, "there are several panels; %s:%s",
				 "select one with the device option or EPAPER_DEVICE",
				 format_devices(*devices, names));
	filter_devices(*devices, is_bound_match, NULL);
	return 0;
}
