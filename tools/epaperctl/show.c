// SPDX-License-Identifier: LGPL-2.1-or-later
/* The commands that draw, wait for a refresh, or read the current frame. */

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "commands.h"

#define MAX_TEXT_SIZE	(1 << 20)

/* Writes a preview of @picture or, if it is NULL, a screenshot. @path is unchanged on failure. */
static int write_png(struct epaper *panel, const struct epaper_picture *picture, const char *path)
{
	const struct epaper_info *info = epaper_info(panel);
	size_t length = 3 * info->width * info->height;
	uint8_t *rgb = allocate_array(length, 1);
	int ret = picture ? epaper_preview(panel, picture, rgb, length) :
			    epaper_screenshot(panel, rgb, length);

	if (ret)
		return report_status(ret);
	if (strcmp(path, "-"))
		ret = epaper_save_png(path, rgb, info->width, info->height);
	else
		ret = epaper_write_png(stdout, "standard output", rgb, info->width, info->height);
	return report_status(ret);
}

static int write_preview(const struct options *options, const struct epaper_picture *picture)
{
	struct epaper *model;
	int ret = report_status(epaper_open_model(&model, options->panel));

	if (ret)
		return ret;
	epaper_use_config(model, options->config, options->device);
	if (strcmp(options->preview, "-"))
		return report_status(epaper_save_preview(model, picture, options->preview));
	return write_png(model, picture, options->preview);
}

static int wait_for_refresh(const struct options *options, struct epaper *panel)
{
	if (options->no_wait || options->defer)
		return 0;
	return report_status(epaper_wait(panel, get_remaining_ms(options)));
}

static int show_on_panel(const struct options *options, struct epaper_picture *picture)
{
	struct epaper *panel;
	int ret = open_panel(options, &panel);

	if (ret)
		return ret;
	ret = report_status(epaper_show_within(panel, picture, get_remaining_ms(options)));
	if (ret)
		return ret;
	ret = report_status(epaper_release(panel));
	if (ret)
		return ret;
	return wait_for_refresh(options, panel);
}

/* Shows or previews @picture, and frees it. */
static int draw_picture(const struct options *options, struct epaper_picture *picture)
{
	int ret = apply_picture_options(picture);

	if (!ret && options->defer)
		ret = report_status(epaper_picture_option(picture, "defer", "yes"));
	if (!ret)
		ret = report_status(epaper_picture_open(picture));
	if (!ret && options->preview)
		ret = write_preview(options, picture);
	else if (!ret)
		ret = show_on_panel(options, picture);
	epaper_picture_free(picture);
	return ret;
}

int command_show(const struct options *options)
{
	const char *path = options->operands[0];
	struct epaper_picture *picture;
	struct stat status;
	int ret;

	if (!strcmp(path, "-"))
		ret = epaper_picture_from_fd(&picture, STDIN_FILENO, "standard input");
	else if (!stat(path, &status) && S_ISDIR(status.st_mode))
		return report_error(EPAPER_BAD_PICTURE,
				    "%s is a directory; try 'epaperctl slideshow'", path);
	else
		ret = epaper_picture_from_file(&picture, path);
	return ret ? report_status(ret) : draw_picture(options, picture);
}

static int read_standard_input(const char **text)
{
	char *buffer = allocate_array(MAX_TEXT_SIZE + 1, 1);
	size_t length = fread(buffer, 1, MAX_TEXT_SIZE, stdin);

	*text = buffer;
	if (ferror(stdin))
		return report_errno("standard input");
	if (length == MAX_TEXT_SIZE)
		return report_error(EPAPER_BAD_PICTURE,
				    "standard input: the text must be shorter than a megabyte");
	if (strlen(buffer) != length)
		return report_error(EPAPER_BAD_PICTURE,
				    "standard input is not plain text; convert it to UTF-8");
	return 0;
}

int command_text(const struct options *options)
{
	char * const *operand = options->operands;
	struct epaper_picture *picture;
	const char *text = *operand;
	int ret;

	if (!strcmp(text, "-") && !operand[1]) {
		ret = read_standard_input(&text);
		if (ret)
			return ret;
	}
	while (*++operand)
		text = format_string("%s %s", text, *operand);
	ret = epaper_picture_from_text(&picture, text);
	return ret ? report_status(ret) : draw_picture(options, picture);
}

int command_test(const struct options *options)
{
	struct epaper_picture *picture;
	int ret;

	if (options->all)
		return run_selftest(options);
	ret = epaper_picture_test_card(&picture);
	return ret ? report_status(ret) : draw_picture(options, picture);
}

int command_clear(const struct options *options)
{
	struct epaper_picture *picture;
	int ret = epaper_picture_blank(&picture);

	return ret ? report_status(ret) : draw_picture(options, picture);
}

int command_slideshow(const struct options *options)
{
	const char * const *paths = (const char * const *)options->operands;
	unsigned int flags = (options->shuffle ? EPAPER_SHUFFLE : 0) |
			     (options->once ? EPAPER_ONCE : 0) | (options->next ? EPAPER_NEXT : 0) |
			     (options->previous ? EPAPER_PREVIOUS : 0) |
			     (options->buttons ? EPAPER_BUTTONS : 0);
	struct epaper_slideshow *slideshow;
	struct epaper_picture *style;
	struct epaper *panel;
	int ret;

	if (!*paths && !options->next && !options->previous)
		return report_error(EPAPER_BAD_ARGUMENT,
				    "usage: epaperctl slideshow [OPTION]... PATH...");
	ret = report_status(epaper_picture_blank(&style));
	if (ret)
		return ret;
	ret = apply_picture_options(style);
	if (ret)
		return ret;
	ret = open_panel(options, &panel);
	if (ret)
		return ret;
	ret = epaper_slideshow_new(&slideshow, panel, paths, style, options->every, flags);
	if (!ret)
		ret = epaper_slideshow_run(slideshow);
	epaper_slideshow_free(slideshow);
	return report_status(ret);
}

int command_screenshot(const struct options *options)
{
	struct epaper *panel;
	int ret = open_panel(options, &panel);

	if (ret)
		return ret;
	return write_png(panel, NULL, options->operands[0]);
}

int command_refresh(const struct options *options)
{
	struct epaper *panel;
	int ret = open_panel(options, &panel);

	if (ret)
		return ret;
	ret = epaper_refresh(panel);
	return ret ? report_status(ret) : wait_for_refresh(options, panel);
}

int command_wait(const struct options *options)
{
	struct epaper **panel;
	int ret = open_panels(options, true, &panel);

	for (; panel && *panel; panel++)
		record_error(&ret, wait_for_refresh(options, *panel));
	return ret;
}
