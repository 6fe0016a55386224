// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs the controller drivers on the host. Linked with trace_bus.c, it prints what
 * they send. Linked with board/, it runs them through the real bus to the emulator.
 *
 *   drive                 list the panels in the drivers' tables
 *   drive PANEL FLAG... -- STEP...
 *
 * The flag "firmware=FILE" replaces PANEL's table with a compiled description. Any other
 * flag is a boolean property, "no-busy" or "quick-waveforms". A step is "sleep",
 * "cut-supply", "sense", "border=INK", "millicelsius=N" or "=none", a board step,
 * or WAVEFORM, which displays the next XRGB8888 frame on standard input.
 * The exit status is 3 after a step in which the driver reported a fault.
 */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "board.h"
#include "controllers/common/epaper_controller.h"
#include "controllers/common/epaper_firmware.h"
#include "epaper_drv.h"
#include "frame/epaper_convert.h"
#include "refresh/epaper_policy.h"

static struct spi_driver *drivers;

void spi_register_driver(struct spi_driver *driver)
{
	driver->next = drivers;
	drivers = driver;
}

int epaper_probe(struct spi_device *spi)
{
	abort();
}

void epaper_shutdown(struct spi_device *spi)
{
	abort();
}

/* Returns true if @driver has the SPI id for @compatible, which module autoloading needs. */
static bool has_id(const struct spi_driver *driver, const char *compatible)
{
	for (const struct spi_device_id *id = driver->id_table; id->name; id++)
		if (!strcmp(id->name, strchr(compatible, ',') + 1))
			return true;

	return false;
}

static void print_panel(const struct spi_driver *driver, unsigned int i)
{
	const struct epaper_panel *panel = driver->driver.of_match_table[i].data;
	const char *compatible = driver->driver.of_match_table[i].compatible;

	printf("compatible=%s id=%d driver=%s width=%u height=%u width_mm=%u height_mm=%u busy=%s",
	       compatible, has_id(driver, compatible), driver->driver.name, panel->width,
	       panel->height, panel->width_mm, panel->height_mm,
	       panel->controller->bus.busy_high ? "high" : "low");
	printf(" selects=%d seam=%u", 1 + panel->controller->bus.dual_cs,
	       epaper_panel_count_controllers(panel) > 1 ? panel->columns : 0);
	printf(" rated=%d..%d", epaper_panel_get_rated_range(panel).min,
	       epaper_panel_get_rated_range(panel).max);
	printf(" timeout=%u interval=%u fixed_border=%d forbidden=", panel->limits.timeout_s,
	       panel->limits.refresh_interval, panel->controller->fixed_border);
	for (const struct epaper_command_range *range = panel->controller->bus.forbidden;
	     range->last; range++)
		printf("%02x-%02x,", range->first, range->last);

	printf(" inks=");
	for (unsigned int ink = 0; ink <= EPAPER_ORANGE; ink++)
		if (panel->inks & BIT(ink))
			putchar("KWRYGBO"[ink]);
	if (panel->inks == EPAPER_GRAYS16)
		putchar('S');

	for (unsigned int w = 0; w < EPAPER_NUM_WAVEFORMS; w++)
		if (panel->profiles[w].ms)
			printf(" %s%s=%u", epaper_mode_names[w],
			       panel->profiles[w].unconfirmed ? "?" : "", panel->profiles[w].ms);
	putchar('\n');
}

/* Returns the panel @name. If @name is NULL, prints all panels and returns NULL. */
static const struct epaper_panel *find_panel(const char *name)
{
	for (const struct spi_driver *driver = drivers; driver; driver = driver->next) {
		const struct of_device_id *ids = driver->driver.of_match_table;

		/* The compatibles of controllers, which have no data, follow those of panels. */
		for (unsigned int i = 0; ids[i].data; i++) {
			if (!name)
				print_panel(driver, i);
			else if (!strcmp(strchr(ids[i].compatible, ',') + 1, name))
				return ids[i].data;
		}
	}

	return NULL;
}

static const struct epaper_panel *load_firmware(const struct epaper_panel *table, const char *path)
{
	static struct epaper_description description;
	static u8 data[EPAPER_FIRMWARE_MAX_SIZE + 1];
	struct epaper_panel_error error;
	FILE *file = fopen(path, "r");
	size_t size;

	if (!file)
		err(2, "%s", path);

	size = fread(data, 1, sizeof(data), file);
	fclose(file);
	if (epaper_firmware_parse(&description, table->controller, data, size, &error))
		errx(2, "%s is invalid: %s", path, error.message);

	return &description.panel;
}

static unsigned int find_name(const char * const *names, unsigned int count, const char *name)
{
	for (unsigned int i = 0; i < count; i++)
		if (!strcmp(names[i], name))
			return i;

	errx(2, "unknown step %s", name);
}

static void read_frame(const struct epaper_panel *panel, struct epaper_frame *frame, bool gray)
{
	size_t size = 4 * frame->width * frame->height;
	void *scratch = malloc(epaper_convert_get_scratch_size(frame->width));
	u8 *pixels = malloc(size);
	const struct epaper_source src = {
		.pixels = pixels,
		.pitch = 4 * frame->width,
		.visible = { 0, 0, frame->width, frame->height },
		.mirror = panel->mirrored,
		.rotation = panel->upside_down ? 2 : 0,
		.inks = gray ? EPAPER_GRAYS : panel->inks,
	};

	if (fread(pixels, 1, size, stdin) != size)
		errx(2, "the frame is too short");

	epaper_convert_rect(frame, &src, src.visible, scratch);
	free(scratch);
	free(pixels);
}

/* Returns false if @step is neither a controller step nor a board step. */
static bool run_controller_step(struct epaper_controller *ctl, const char *step)
{
	struct epaper_readings readings = {};

	if (!strcmp(step, "sleep"))
		epaper_controller_sleep(ctl);
	else if (!strcmp(step, "cut-supply"))
		epaper_controller_disable_supply(ctl);
	else if (strcmp(step, "sense"))
		return board_run_step(ctl->bus, step);
	else if (ctl->info->sensors)
		epaper_controller_read_sensors(ctl, &readings);

	return true;
}

static void exit_on_fault(struct epaper_controller *ctl, const char *step)
{
	struct epaper_fault fault = epaper_bus_take_fault(ctl->bus);

	if (fault.cause != EPAPER_OK)
		errx(3, "step %s failed with cause %d in: %s", step, fault.cause, fault.step);
}

static void run_steps(const char *name, const struct epaper_panel *panel, char **flags,
		      char **steps)
{
	static struct epaper_frame target, current;
	struct spi_device spi = { .dev.flags = flags };
	struct epaper_controller ctl = {};
	struct epaper_panel_error error;
	struct epaper_diff diff;
	struct epaper_update update = { .frame = &target, .border = EPAPER_WHITE };

	epaper_frame_init(&target, panel->width, panel->height,
			  panel->profiles[EPAPER_GRAY4].ms ? EPAPER_GRAYS : panel->inks);
	current = target;
	target.data = malloc(epaper_frame_get_size(&target));
	current.data = malloc(epaper_frame_get_size(&current));
	epaper_frame_clear(&target);

	if (epaper_validate_panel(panel, &error))
		errx(2, "the table is invalid: %s", error.message);

	board_open(&spi, name);
	if (epaper_controller_init(&ctl, &spi, panel))
		errx(2, "the probe failed");

	for (; *steps; steps++) {
		printf("# step: %s\n", *steps);
		if (run_controller_step(&ctl, *steps)) {
			exit_on_fault(&ctl, *steps);
			continue;
		}
		if (!strncmp(*steps, "border=", 7)) {
			update.border = find_name(epaper_ink_names, EPAPER_NUM_INKS, *steps + 7);
			continue;
		}
		if (!strncmp(*steps, "millicelsius=", 13)) {
			update.has_temperature = sscanf(*steps + 13, "%d", &update.millicelsius);
			continue;
		}

		update.waveform = find_name(epaper_mode_names, EPAPER_NUM_WAVEFORMS, *steps);
		epaper_frame_copy(&current, &target);
		read_frame(panel, &target, update.waveform == EPAPER_GRAY4);

		/* Fall back to a full refresh, as the policy does. */
		if (!(epaper_controller_get_waveforms(&ctl) & BIT(update.waveform)))
			update.waveform = EPAPER_FULL;

		update.old = update.waveform == EPAPER_PARTIAL && !ctl.info->flashing_partial ?
			     &current : NULL;
		diff = epaper_diff_frames(&target, &current);
		update.window = diff.pixels ? diff.window : epaper_get_full_window(&target);
		update.dirty = (struct epaper_window_list){ 1, { update.window } };
		epaper_controller_update(&ctl, &update);
		exit_on_fault(&ctl, *steps);
	}
}

int main(int argc, char **argv)
{
	const struct epaper_panel *panel = find_panel(argv[1]);

	if (argc > 1 && !panel)
		errx(2, "unknown panel %s", argv[1]);

	for (int i = 2; i < argc; i++) {
		if (!strncmp(argv[i], "firmware=", 9))
			panel = load_firmware(panel, argv[i] + 9);
		if (!strcmp(argv[i], "--")) {
			argv[i] = NULL;
			run_steps(argv[1], panel, argv + 2, argv + i + 1);
			break;
		}
	}

	return 0;
}
