// SPDX-License-Identifier: GPL-2.0-only
/*
 * Renders for a panel of any size and inks, and writes a PNG to standard output.
 *
 * Usage: render_client WIDTH HEIGHT INK-LETTERS KIND [OPTION VALUE]... <INPUT
 *
 * KIND is card, real, pure, text, size or bits. "size" sets use_natural_size, and "bits" writes
 * the packed rows of a bitmap that must be one-bit. In addition to the render options, there are
 * "x" and "y", "file" for a path instead of standard input, and "background-file" for the raw
 * enum ink bytes behind a layer.
 */

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../../../libepaper/api/render_options.h"
#include "util.h"

static struct source source = { SOURCE_DESCRIPTOR, "standard input", STDIN_FILENO };
static struct render_options options;
static struct bitmap bitmap;
static const uint8_t *background;

/* Returns the first @length bytes of @path, padded and terminated with zero bytes. */
static void *read_file(const char *path, size_t length)
{
	void *content = calloc(length + 1, 1);
	FILE *file = fopen(path, "r");

	if (!content || !file || (!fread(content, 1, length, file) && ferror(file)))
		exit(EPAPER_FAILED);
	fclose(file);
	return content;
}

static int set_option(const char *name, const char *value)
{
	if (!strcmp(name, "x"))
		options.x = atoi(value);
	else if (!strcmp(name, "y"))
		options.y = atoi(value);
	else if (!strcmp(name, "file"))
		source = (struct source){ SOURCE_PATH, value };
	else if (!strcmp(name, "background-file"))
		background = read_file(value, get_area(bitmap.size));
	else
		return render_option_set(&options, name, value);
	return 0;
}

static int render_text(const struct target *target)
{
	char *text = read_file("/dev/stdin", 1 << 20);
	int ret = text_render(text, &options, target, &bitmap);

	free(text);
	return ret;
}

static int render_image(const struct target *target, const char *kind)
{
	struct image *image;
	int ret = image_open(&image, &source);

	options.use_natural_size = !strcmp(kind, "size");
	options.allow_one_bit = !strcmp(kind, "bits");
	if (!ret)
		ret = image_render(image, &options, target, &bitmap);
	image_close(image);
	return ret;
}

static int write_png(const struct target *target, bool use_real_colours)
{
	uint8_t *rgb __cleanup(free_pointer) = malloc(3 * get_area(bitmap.size));
	uint32_t colours[INK_COUNT];
	int ret = ink_colours_resolve(&options.colours, target->inks, colours);

	if (ret)
		return ret;
	bitmap_to_rgb(&bitmap, use_real_colours ? colours : NULL, rgb);
	return epaper_write_png(stdout, "standard output", rgb, bitmap.size.width,
				bitmap.size.height);
}

int main(int argc, char **argv)
{
	struct target target;
	int ret = 0;

	if (argc < 5)
		return EPAPER_FAILED;
	target = (struct target){ inks_from_letters(argv[3]) };
	bitmap.size = (struct size){ atoi(argv[1]), atoi(argv[2]) };
	bitmap.pixels = calloc(bitmap.size.width * bitmap.size.height, sizeof(*bitmap.pixels));
	for (int i = 5; !ret && i + 1 < argc; i += 2)
		ret = set_option(argv[i], argv[i + 1]);

	if (background)
		options.layer = calloc(1, get_layer_size(bitmap.size));

	if (!strcmp(argv[4], "card"))
		draw_test_card(&bitmap, target.inks);
	else if (!ret)
		ret = strcmp(argv[4], "text") ? render_image(&target, argv[4]) :
						render_text(&target);
	if (!ret && background)
		ret = bitmap_composite(&bitmap, background, &options, &target);
	if (ret)
		return ret;
	if (options.allow_one_bit)
		return !bitmap.is_one_bit ||
		       !fwrite(bitmap.pixels, get_bitmap_bytes(&bitmap), 1, stdout);
	return write_png(&target, !strcmp(argv[4], "real"));
}
