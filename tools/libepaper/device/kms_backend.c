// SPDX-License-Identifier: LGPL-2.1-or-later
/* The backend for a panel with a kernel driver: frames go through KMS, the rest through sysfs. */

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "config_file.h"
#include "discovery.h"
#include "kms.h"
#include "saved_frame.h"
#include "settings.h"
#include "state.h"
#include "sysfs.h"

/* The maximum time between the removal of the card and of the attributes during unbind */
#define UNBIND_DELAY_US	100000

struct kms_device {
	struct kms kms;
	struct private_fd state_file;
	struct private_fd lock_file;
};

static struct kms_device *to_kms_device(const struct device *device)
{
	return device->backend_data;
}

static bool kms_get_attribute(const struct device *device, const char *name, char value[VALUE_SIZE])
{
	return read_text_file(format_sysfs_path(device, name), value, VALUE_SIZE);
}

static int kms_set_attribute(const struct device *device, const char *name, const char *value)
{
	const char *path = format_sysfs_path(device, name);
	const struct setting *setting = setting_find(name);

	if (sysfs_write(path, value))
		return 0;

	switch (errno) {
	case EINVAL:
	case ERANGE:
		if (setting)
			return set_invalid_setting_error(device, setting, value);
		return set_error(EPAPER_BAD_ARGUMENT, "%s: %s cannot be '%s'", device->name, name,
				 value);
	case ENODATA:
		return set_error(EPAPER_FAILED, "%s: nothing to refresh; show a picture first",
				 device->name);
	case EACCES:
		return set_error(EPAPER_NO_PERMISSION,
				 "%s: only root and the group video may write %s", device->name,
				 name);
	case EROFS:
		return set_error(EPAPER_NO_PERMISSION,
				 "%s: cannot write %s because /sys is read-only; set it on the host",
				 device->name, name);
	default:
		return set_errno_error(path);
	}
}

static int kms_save_setting(const struct device *device, const char *config_path, const char *name,
			    const char *value)
{
	return config_store(config_path, device->name, name, value);
}

static int kms_get_state_fd(const struct device *device)
{
	return to_kms_device(device)->state_file.fd;
}

/* Returns false after an unbind, and in a forked child. */
static bool is_attached(const struct device *device)
{
	return state_read(kms_get_state_fd(device), &(struct state){ });
}

/*
 * After an upgrade, the previous driver stays loaded until the reboot. Release 0.3.0 is the
 * oldest that this library supports, and the first with the attribute "rotation". The test
 * of "state" and "panel" excludes a driver that is just creating or removing its attributes.
 */
static int attach_device(struct device *device)
{
	struct private_fd *state_file = &to_kms_device(device)->state_file;
	char value[VALUE_SIZE];

	private_open(state_file, format_sysfs_path(device, "state"), O_RDONLY, 0);
	if (kms_get_attribute(device, "rotation", value)) {
		device->rotation = atoi(value);
	} else if (is_attached(device) && kms_get_attribute(device, "panel", value)) {
		private_close(state_file);
		return set_error(EPAPER_FAILED, "%s: the loaded driver is older than 0.3.0; %s",
				 device->name, "reboot to load the installed one");
	}
	device_read_modes(device);
	return 0;
}

static void kms_release_card(const struct device *device)
{
	kms_close(&to_kms_device(device)->kms);
}

static void detach_device(const struct device *device)
{
	kms_release_card(device);
	private_close(&to_kms_device(device)->state_file);
}

static int kms_open_device(struct device *device)
{
	struct kms_device *data = malloc(sizeof(*data));

	if (!data)
		return set_no_memory_error();
	*data = (struct kms_device){ KMS_CLOSED, PRIVATE_FD_CLOSED, PRIVATE_FD_CLOSED };
	device->backend_data = data;
	return attach_device(device);
}

static int set_unbound_error(const struct device *device)
{
	clear_errors();
	return set_error(EPAPER_NO_PANEL,
			 "%s: the panel has no driver; run 'epaperctl doctor' for the cause",
			 device->name);
}

/* Reopens the device after a fork or a rebind, which can change the card number. */
static int kms_reconnect_device(struct device *device)
{
	struct device *match __cleanup(free_pointer) = NULL;
	int ret;

	if (is_attached(device))
		return 0;

	detach_device(device);
	ret = select_devices(device->name, 0, true, &match);
	if (ret)
		return ret == EPAPER_NO_PANEL ? set_unbound_error(device) : ret;
	if (!model_is_equivalent(match->model, device->model))
		return set_error(EPAPER_NO_PANEL, "%s: the panel has changed from %s to %s%s",
				 device->name, device->model->name, match->model->name,
				 strcmp(device->model->name, match->model->name) ? "" :
				 " with another size or other inks");

	device->model = match->model;
	memcpy(device->card, match->card, sizeof(device->card));
	ret = attach_device(device);
	if (!ret && !is_attached(device))
		ret = set_unbound_error(device);
	return ret;
}

static bool is_unbound(const struct device *device)
{
	return !is_attached(device) ||
	       access(format_path("%s/../drm/%s", device->sysfs_directory, basename(device->card)),
		      F_OK);
}

/* An unbind during a call can cause any error. Reports all of them as EPAPER_NO_PANEL. */
static int kms_translate_error(const struct device *device, int status)
{
	if (status == EPAPER_FAILED && !is_unbound(device))
		usleep(UNBIND_DELAY_US);
	return is_unbound(device) ? set_unbound_error(device) : status;
}

/*
 * Locks an attribute that only users who may draw can open. The card cannot be the lock,
 * because opening it can make the caller DRM master. Without the udev rule, a user may have
 * access to the card but not to the attribute, and then commits without the lock.
 */
static int kms_lock_device(const struct device *device, struct timed_wait *wait)
{
	struct private_fd *file = &to_kms_device(device)->lock_file;

	if (!private_open(file, format_sysfs_path(device, "next_picture"), O_RDONLY, 0))
		return 0;
	return timed_wait_lock(wait, file, device->name);
}

static void kms_unlock_device(const struct device *device)
{
	private_close(&to_kms_device(device)->lock_file);
}

static int kms_check_access(const struct device *device, struct timed_wait *wait)
{
	int ret = kms_lock_device(device, wait);

	if (!ret)
		ret = kms_acquire_master(&to_kms_device(device)->kms, device, wait);
	kms_release_card(device);
	kms_unlock_device(device);
	return ret;
}

static int kms_commit_frame(const struct device *device, struct frame *frame,
			    struct timed_wait *wait)
{
	struct kms *kms = &to_kms_device(device)->kms;
	int ret;

	frame->inks = bitmap_get_inks(&frame->bitmap);
	/* Other modes would convert the grays of a region's background to black and white. */
	if (device->modes & BIT(EPAPER_MODE_GRAY4) && frame->inks & INKS_GRAY)
		frame->mode = EPAPER_MODE_GRAY4;
	/* This flag ends the driver's backoff after a failed refresh. */
	if (state_get(device).phase == EPAPER_FAILING)
		frame->flags |= EPAPER_CLEAN;

	ret = kms_acquire_master(kms, device, wait);
	if (ret)
		return ret;
	return kms_commit(kms, device, frame);
}

const struct backend kms_backend = {
	.open = kms_open_device,
	.get_attribute = kms_get_attribute,
	.set_attribute = kms_set_attribute,
	.save_setting = kms_save_setting,
	.lock = kms_lock_device,
	.unlock = kms_unlock_device,
	.commit = kms_commit_frame,
	.check_access = kms_check_access,
	.read_frame = sysfs_read_frame,
	.unknown_frame_reason = "no refresh has completed since the driver was bound",
	.close = detach_device,
	.reconnect = kms_reconnect_device,
	.translate_error = kms_translate_error,
	.release = kms_release_card,
	.get_state_fd = kms_get_state_fd,
	.save_frame = saved_frame_store,
	.restore_frame = saved_frame_restore,
};
