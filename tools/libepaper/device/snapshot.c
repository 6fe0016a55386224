// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The PNG format of a virtual panel, and of the frame that is saved across a reboot.
 *
 * The first chunk after the header is a tEXt with the keyword "epaper". Its metadata
 * has the syntax of epaper.conf: "version = 1", then "panel" and "view", which are the
 * model and its orientation, and then optional entries.
 */

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "snapshot.h"

#define FORMAT_VERSION	"1"
#define SIGNATURE	"\x89PNG\r\n\x1a\n"
/* The chunk type, followed by the NUL-terminated keyword */
#define CHUNK_TAG	"tEXtepaper"
#define TYPE_SIZE	4
/* The signature and the IHDR chunk */
#define HEADER_SIZE	33
#define METADATA_OFFSET	(HEADER_SIZE + sizeof(uint32_t) + sizeof(CHUNK_TAG))
#define VIEW_SIZE	32

static const char *format_view(const struct device *device, char view[VIEW_SIZE])
{
	bool is_mirrored = *device->sysfs_directory &&
			   !access(format_sysfs_path(device, "../of_node/flip-horizontal"), F_OK);

	return format_buffer(view, VIEW_SIZE, "%d%s", device->rotation,
			     is_mirrored ? " mirrored" : "");
}

static bool has_entry(const char *metadata, const char *name, const char *expected)
{
	char value[VALUE_SIZE];

	return config_find(metadata, NULL, name, value) && !strcmp(value, expected);
}

static uint32_t compute_crc32(const uint8_t *bytes, size_t length)
{
	uint32_t crc = ~0u;

	while (length--) {
		crc ^= *bytes++;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
	}
	return ~crc;
}

static uint32_t get_be32(const void *source)
{
	uint32_t number;

	memcpy(&number, source, sizeof(number));
	return be32toh(number);
}

static void *put_be32(void *destination, uint32_t number)
{
	number = htobe32(number);
	return mempcpy(destination, &number, sizeof(number));
}

static int set_not_png_error(const char *path)
{
	return set_error(EPAPER_BAD_ARGUMENT, "%s is not a PNG file, and was not modified", path);
}

static int set_truncated_error(const char *path, ssize_t size)
{
	return set_error(EPAPER_FAILED, "%s is truncated after %zd bytes; remove it", path, size);
}

/* Returns EPAPER_UNKNOWN_PICTURE, with no message, for an empty file, such as mktemp creates. */
static int read_metadata(const char *path, int fd, char metadata[MAX_METADATA_LENGTH + 1])
{
	char header[METADATA_OFFSET + MAX_METADATA_LENGTH + sizeof(uint32_t)];
	char *text = header + METADATA_OFFSET;
	const void *chunk = text - sizeof(CHUNK_TAG);
	struct stat status;
	uint32_t length;
	ssize_t size;

	if (fstat(fd, &status) || !S_ISREG(status.st_mode))
		return set_not_png_error(path);
	size = pread(fd, header, sizeof(header), 0);
	if (size <= 0)
		return size ? set_errno_error(path) : EPAPER_UNKNOWN_PICTURE;
	if (memcmp(header, SIGNATURE, MIN((size_t)size, strlen(SIGNATURE))))
		return set_not_png_error(path);
	if ((size_t)size < METADATA_OFFSET)
		return set_truncated_error(path, size);
	if (memcmp(chunk, CHUNK_TAG, sizeof(CHUNK_TAG)))
		return set_error(EPAPER_BAD_ARGUMENT,
				 "%s was not written by a virtual panel; remove it or use another file",
				 path);

	length = get_be32(header + HEADER_SIZE) - (sizeof(CHUNK_TAG) - TYPE_SIZE);
	if (length <= MAX_METADATA_LENGTH &&
	    (size_t)size < METADATA_OFFSET + length + sizeof(uint32_t))
		return set_truncated_error(path, size);
	if (length > MAX_METADATA_LENGTH ||
	    get_be32(text + length) != compute_crc32(chunk, sizeof(CHUNK_TAG) + length))
		return set_error(EPAPER_FAILED, "%s has a corrupt tEXt chunk; remove it", path);

	text[length] = '\0';
	if (!has_entry(text, "version", FORMAT_VERSION))
		return set_error(EPAPER_FAILED,
				 "%s was written by a later version of epaper; this one reads format %s",
				 path, FORMAT_VERSION);
	memcpy(metadata, text, length + 1);
	return 0;
}

static int read_pixels(const struct device *device, const char *path, int fd, struct bitmap *bitmap)
{
	const struct render_options options = { FIT_NONE, ROTATE_0, DITHER_NONE };
	const struct source source = { SOURCE_DESCRIPTOR, path, fd };
	struct target target = { inks_from_letters(device->model->inks) };
	struct image *image;
	int ret;

	if (strstr(device->model->modes, "gray4"))
		target.inks |= INKS_GRAY;
	errno = 0;
	ret = image_open(&image, &source);
	if (!ret)
		ret = image_render(image, &options, &target, bitmap);
	/* libpng can report an allocation failure as a corrupt file. */
	if (ret && errno == ENOMEM) {
		clear_errors();
		ret = set_no_memory_error();
	}
	image_close(image);
	return ret;
}

/*
 * @bitmap has the size of @device, or is NULL to read only @metadata. Returns
 * EPAPER_UNKNOWN_PICTURE, with no message, if the file is missing, empty, or of another
 * model or orientation. @metadata is empty unless the file has a valid tEXt chunk.
 */
int snapshot_read(const struct device *device, const char *path,
		  char metadata[MAX_METADATA_LENGTH + 1], struct bitmap *bitmap)
{
	scoped_fd fd = open_descriptor(path, O_RDONLY | O_NONBLOCK, 0);
	char view[VIEW_SIZE];
	int ret;

	*metadata = '\0';
	if (fd < 0)
		return errno == ENOENT ? EPAPER_UNKNOWN_PICTURE : set_errno_error(path);
	ret = read_metadata(path, fd, metadata);
	if (ret)
		return ret;
	if (!has_entry(metadata, "panel", device->model->name) ||
	    !has_entry(metadata, "view", format_view(device, view)))
		return EPAPER_UNKNOWN_PICTURE;
	return bitmap ? read_pixels(device, path, fd, bitmap) : 0;
}

/* Inserts the tEXt chunk into @png, which must have capacity for it. Returns the new length. */
static size_t insert_metadata(uint8_t *png, size_t length, const char *metadata)
{
	size_t body_size = sizeof(CHUNK_TAG) + strlen(metadata);
	size_t chunk_size = body_size + 2 * sizeof(uint32_t);
	uint8_t *start = png + HEADER_SIZE;

	memmove(start + chunk_size, start, length - HEADER_SIZE);
	start = put_be32(start, body_size - TYPE_SIZE);
	memcpy(mempcpy(start, CHUNK_TAG, sizeof(CHUNK_TAG)), metadata, strlen(metadata));
	put_be32(start + body_size, compute_crc32(start, body_size));
	return length + chunk_size;
}

/* @entries is the optional metadata. See atomic_file_commit() for @mode and @sync. */
int snapshot_write(const struct device *device, struct atomic_file *file, const char *entries,
		   const struct bitmap *bitmap, mode_t mode, bool sync)
{
	char *png __cleanup(free_pointer) = NULL;
	char metadata[MAX_METADATA_LENGTH + 1], view[VIEW_SIZE], *enlarged;
	size_t length = snprintf(metadata, sizeof(metadata),
				 "version = " FORMAT_VERSION "\npanel = %s\nview = %s\n%s",
				 device->model->name, format_view(device, view), entries);
	int ret;

	if (length > MAX_METADATA_LENGTH)
		return set_error(EPAPER_BAD_ARGUMENT,
				 "%s: the settings need %zu bytes, and the limit is %d",
				 file->target, length, MAX_METADATA_LENGTH);
	ret = bitmap_encode_png(bitmap, NULL, file->target, &png, &length);
	if (ret)
		return ret;

	enlarged = realloc(png, length + METADATA_OFFSET + strlen(metadata));
	if (!enlarged)
		return set_no_memory_error();
	png = enlarged;
	length = insert_metadata((uint8_t *)png, length, metadata);
	return atomic_file_commit(file, png, length, mode, sync);
}
