// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The backend for a panel without hardware. One snapshot file holds its frame, its
 * settings and, after the first commit, "last_refresh". Refreshes take no time, so
 * there is no rate limit.
 *
 * The frame and "last_refresh" are valid only for the model and rotation that wrote
 * them. A setting applies to every model that accepts its value.
 */

#include <string.h>

#include "discovery.h"
#include "settings.h"
#include "snapshot.h"

#define LAST_REFRESH	"last_refresh"

static const char *get_snapshot_path(const struct device *device)
{
	return strchr(device->name + strlen(VIRTUAL_PREFIX), ':') + 1;
}

static int read_metadata(const struct device *device, char metadata[MAX_METADATA_LENGTH + 1])
{
	return snapshot_read(device, get_snapshot_path(device), metadata, NULL);
}

static int virtual_open_device(struct device *device)
{
	struct atomic_file *file = malloc(sizeof(*file));
	char metadata[MAX_METADATA_LENGTH + 1];
	int ret;

	if (!file)
		return set_no_memory_error();
	file->temporary = PRIVATE_FD_CLOSED;
	device->backend_data = file;
	device_read_modes(device);
	ret = read_metadata(device, metadata);
	return ret == EPAPER_UNKNOWN_PICTURE ? 0 : ret;
}

static int virtual_lock_device(const struct device *device, struct timed_wait *wait)
{
	return atomic_file_open(device->backend_data, get_snapshot_path(device), wait);
}

static void virtual_unlock_device(const struct device *device)
{
	atomic_file_close(device->backend_data);
}

static int virtual_check_access(const struct device *device, struct timed_wait *wait)
{
	int ret = virtual_lock_device(device, wait);

	virtual_unlock_device(device);
	return ret;
}

static bool virtual_get_saved_setting(const struct device *device, const char *name,
				      char value[VALUE_SIZE])
{
	char metadata[MAX_METADATA_LENGTH + 1];

	read_metadata(device, metadata);
	return config_find(metadata, NULL, name, value);
}

/* Omits unconfirmed modes, which the driver offers only with an overlay parameter. */
static void format_confirmed_modes(const struct device *device, char value[VALUE_SIZE])
{
	char all_modes[VALUE_SIZE], *remainder = all_modes;

	model_get_attribute(device->model, "refresh_modes", all_modes);
	for (const char *mode; (mode = strsep(&remainder, " "));)
		if (!strchr(mode, '?'))
			append_format(value, VALUE_SIZE, "%s%s", *value ? " " : "", mode);
}

static bool virtual_get_attribute(const struct device *device, const char *name,
				  char value[VALUE_SIZE])
{
	const struct setting *setting = setting_find(name);
	char metadata[MAX_METADATA_LENGTH + 1];

	*value = '\0';
	if (setting) {
		if (!virtual_get_saved_setting(device, name, value) ||
		    !setting_accepts_value(device, setting, value))
			format_buffer(value, VALUE_SIZE, "%s", setting->default_value);
	} else if (!strcmp(name, LAST_REFRESH)) {
		if (!read_metadata(device, metadata))
			config_find(metadata, NULL, name, value);
	} else if (!strcmp(name, "state")) {
		append_format(value, VALUE_SIZE, "idle");
	} else if (!strcmp(name, "refresh_modes")) {
		format_confirmed_modes(device, value);
	} else if (model_get_attribute(device->model, name, value) && !strcmp(name, "inks") &&
		   device_resolve_mode(device, EPAPER_MODE_DEFAULT) == EPAPER_MODE_GRAY4) {
		append_format(value, VALUE_SIZE, " dark-gray light-gray");
	}
	return *value;
}

static int virtual_read_frame(const struct device *device, enum frame_source source, int x, int y,
			      struct bitmap *bitmap)
{
	char metadata[MAX_METADATA_LENGTH + 1], value[VALUE_SIZE];
	struct bitmap full __cleanup(bitmap_free);
	int ret = bitmap_alloc(&full, device_get_size(device));

	if (!ret)
		ret = snapshot_read(device, get_snapshot_path(device), metadata, &full);
	if (ret)
		return ret;
	if (!config_find(metadata, NULL, LAST_REFRESH, value))
		return EPAPER_UNKNOWN_PICTURE;
	bitmap_blit(bitmap, &full, -x, -y);
	return 0;
}

/* Rewrites the locked snapshot with a new @value for @name and, unless it is NULL, @frame. */
static int update_snapshot(const struct device *device, const char *name, const char *value,
			   const struct frame *frame)
{
	char metadata[MAX_METADATA_LENGTH + 1], entries[2 * VALUE_SIZE + MAX_METADATA_LENGTH];
	struct bitmap full __cleanup(bitmap_free) = { };
	bool needs_old_pixels = !frame || frame->is_region;
	struct config_line line = { metadata };
	int ret = needs_old_pixels ? bitmap_alloc(&full, device_get_size(device)) : 0;

	if (!ret)
		ret = snapshot_read(device, get_snapshot_path(device), metadata,
				    needs_old_pixels ? &full : NULL);
	if (ret && ret != EPAPER_UNKNOWN_PICTURE)
		return ret;
	if (ret && needs_old_pixels)
		draw_white(&full);
	if (frame && needs_old_pixels)
		bitmap_blit(&full, &frame->bitmap, frame->x, frame->y);

	format_buffer(entries, sizeof(entries), "%s = %s\n", name, value);
	while (config_next_entry(&line))
		if (strcmp(line.name, name) &&
		    (setting_find(line.name) || !strcmp(line.name, LAST_REFRESH)))
			append_format(entries, sizeof(entries), "%s = %s\n", line.name, line.value);
	return snapshot_write(device, device->backend_data, entries,
			      needs_old_pixels ? &full : &frame->bitmap, 0, false);
}

/* If the snapshot has a frame of another model or rotation, changes @device to match it. */
static int adopt_snapshot_model(struct device *device)
{
	char metadata[MAX_METADATA_LENGTH + 1], name[VALUE_SIZE] = "", value[VALUE_SIZE];

	if (read_metadata(device, metadata) != EPAPER_UNKNOWN_PICTURE ||
	    !config_find(metadata, NULL, LAST_REFRESH, value))
		return 0;
	config_find(metadata, NULL, "panel", name);
	device->model = model_find(name);
	device->rotation = config_find(metadata, NULL, "view", value) ? atoi(value) : 0;
	if (!device->model || read_metadata(device, metadata))
		return set_error(EPAPER_BAD_ARGUMENT, "%s has a frame of the unknown panel '%s'",
				 get_snapshot_path(device), name);
	return 0;
}

/* Uses the snapshot, which needs no root, and preserves its frame even for another model. */
static int virtual_save_setting(const struct device *device, const char *config_path,
				const char *name, const char *value)
{
	struct timed_wait wait = timed_wait_start(EPAPER_FOREVER);
	struct device frame_owner = *device;
	int ret = virtual_lock_device(device, &wait);

	if (!ret)
		ret = adopt_snapshot_model(&frame_owner);
	if (!ret)
		ret = update_snapshot(&frame_owner, name, value, NULL);
	virtual_unlock_device(device);
	return ret;
}

/* Validates @value as the driver would. "host_temperature" has no effect. */
static int virtual_set_attribute(const struct device *device, const char *name, const char *value)
{
	const struct setting *setting = setting_find(name);
	char last_refresh[VALUE_SIZE];

	if (setting && !setting_accepts_value(device, setting, value))
		return set_invalid_setting_error(device, setting, value);
	if (setting)
		return virtual_save_setting(device, NULL, name, value);
	if (strcmp(name, "refresh"))
		return 0;
	if (!virtual_get_attribute(device, LAST_REFRESH, last_refresh))
		return set_error(EPAPER_FAILED, "%s: nothing to refresh; show a picture first",
				 device->name);
	return virtual_save_setting(device, NULL, LAST_REFRESH, "full 0 0");
}

static int virtual_commit_frame(const struct device *device, struct frame *frame,
				struct timed_wait *wait)
{
	enum epaper_mode mode = device_resolve_mode(device, frame->mode);
	struct size size = frame->bitmap.size;
	char last_refresh[32];

	if (frame->is_region || frame->flags & EPAPER_IF_CHANGED)
		bitmap_unpack(&frame->bitmap);
	if (frame->flags & EPAPER_IF_CHANGED) {
		struct bitmap old __cleanup(bitmap_free);
		int ret = bitmap_alloc(&old, size);

		if (!ret)
			ret = virtual_read_frame(device, FRAME_TARGET, frame->x, frame->y, &old);
		if (ret && ret != EPAPER_UNKNOWN_PICTURE)
			return ret;
		if (!ret && !memcmp(old.pixels, frame->bitmap.pixels, get_area(size)))
			return 0;
	}

	/* This backend has no waveform policy, so "auto" is recorded as "full". */
	if (mode == EPAPER_MODE_AUTO || (frame->flags & EPAPER_CLEAN && mode != EPAPER_MODE_GRAY4))
		mode = EPAPER_MODE_FULL;
	format_buffer(last_refresh, sizeof(last_refresh), "%s 0 0", mode_names[mode]);
	return update_snapshot(device, LAST_REFRESH, last_refresh, frame);
}

static const struct backend virtual_backend = {
	.open = virtual_open_device,
	.get_attribute = virtual_get_attribute,
	.set_attribute = virtual_set_attribute,
	.save_setting = virtual_save_setting,
	.lock = virtual_lock_device,
	.unlock = virtual_unlock_device,
	.commit = virtual_commit_frame,
	.check_access = virtual_check_access,
	.read_frame = virtual_read_frame,
	.unknown_frame_reason = "nothing has been drawn yet",
	.get_saved_setting = virtual_get_saved_setting,
};

/* Fills @device from @selector, which is "virtual:PANEL[,rotate=ANGLE]:FILE". */
int virtual_parse_selector(const char *selector, struct device *device)
{
	char buffer[sizeof(device->name)], directory[PATH_MAX] = "";
	char *path = format_buffer(buffer, sizeof(buffer), "%s", selector + strlen(VIRTUAL_PREFIX));
	const char *model = strsep(&path, ":"), *parameter = strchr(model, ',');
	int ret;

	if (!path || !*path)
		return set_error(EPAPER_BAD_ARGUMENT,
				 "'%s' has no file name; the format is virtual:PANEL:FILE.png",
				 selector);
	*device = (struct device){ &virtual_backend };
	ret = device_parse_model(device, model);
	if (ret)
		return ret;

	/* Store an absolute path, because the caller may change its working directory. */
	if (*path != '/' && !realpath(".", directory))
		format_buffer(directory, sizeof(directory), ".");
	format_buffer(device->name, sizeof(device->name), VIRTUAL_PREFIX "%s%s:%s%s%s",
		      device->model->name, parameter ? parameter : "", directory,
		      *directory ? "/" : "", path);
	return 0;
}
