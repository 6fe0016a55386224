// SPDX-License-Identifier: LGPL-2.1-or-later
/* The self-test's report. It is meant to be published, so nothing in it identifies a machine. */

#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>

#include "devicetree.h"
#include "selftest.h"

/* BUSY times vary with temperature, so only a deviation by more than this factor is marked. */
#define MAX_TIME_RATIO	2

/* Maps each overlay parameter to its property in the live device tree. */
static const struct parameter {
	const char *name;
	const char *property;
	enum { NUMBER, PIN, SUPPLY_PIN, STRING, IF_PRESENT, IF_ABSENT } kind;
} parameters[] = {
	{ "cs", "reg", NUMBER },
	{ "reset", "reset-gpios", PIN },
	{ "dc", "dc-gpios", PIN },
	{ "busy", "busy-gpios", PIN },
	{ "power", "power-supply", SUPPLY_PIN },
	{ "speed", "spi-max-frequency", NUMBER },
	{ "no_dc", "dc-gpios", IF_ABSENT },
	{ "no_busy", "busy-gpios", IF_ABSENT },
	{ "no_power", "power-supply", IF_ABSENT },
	{ "no_busy_check", "skip-busy-check", IF_PRESENT },
	{ "spi-3wire", "spi-3wire", IF_PRESENT },
	{ "fbdev", "linux,fbdev", IF_PRESENT },
	{ "dark_console", "linux,dark-console", IF_PRESENT },
	{ "rotate", "rotation", NUMBER },
	{ "mirror", "flip-horizontal", IF_PRESENT },
	{ "border", "border-ink", STRING },
	{ "fast", "allow-unconfirmed-fast", IF_PRESENT },
	{ "partial", "allow-unconfirmed-partial", IF_PRESENT },
	{ "gray4", "allow-unconfirmed-gray4", IF_PRESENT },
	{ "old_glass", "full-waveform-only", IF_PRESENT },
	{ "gray_fix", "floating-end-voltage", IF_PRESENT },
	{ "otp_waveform", "use-otp-waveform", IF_PRESENT },
	{ "vcom", "vcom-millivolt", NUMBER },
	{ "vcom", "vcom-label", STRING },
	{ "frame_rate", "frame-rate-hz", NUMBER },
};

static void print_parameter(const char *node, const struct parameter *parameter)
{
	struct property value = node_read_property(node, parameter->property);
	const struct node *supply = node_find_by_phandle(property_get_cell(value, 0));

	if (parameter->kind == (value.bytes ? IF_PRESENT : IF_ABSENT))
		printf(",%s", parameter->name);
	else if (value.bytes && parameter->kind == STRING)
		printf(",%s=%s", parameter->name, value.bytes);
	else if (value.bytes && (parameter->kind == NUMBER || parameter->kind == PIN))
		printf(",%s=%u", parameter->name, property_get_cell(value, parameter->kind == PIN));
	else if (supply && parameter->kind == SUPPLY_PIN)
		printf(",%s=%u", parameter->name, node_read_gpio(supply->path, "gpio"));
}

static void print_system(struct epaper *panel)
{
	char *settings = copy_string(get_attribute(panel, "settings") ?: "");
	const struct epaper_info *info = epaper_info(panel);
	struct utsname system = { };
	char model[128];

	uname(&system);
	read_text_file(DEVICETREE_ROOT "/model", model, sizeof(model));
	printf("epaperctl: %s\n", epaper_version());
	printf("board:     %s\n", *model ? model : "unknown");
	printf("kernel:    %s %s\n", system.release, system.machine);
	printf("overlay:   epaper-%s", info->name);
	for (size_t i = 0; i < ARRAY_SIZE(parameters); i++)
		print_parameter(format_string("%s/../of_node", info->controls), &parameters[i]);
	if (get_attribute(panel, "firmware"))
		printf("\nfirmware:  %s", get_attribute(panel, "firmware"));

	printf("\nsettings: ");
	for (const char *name; (name = strsep(&settings, " "));)
		printf(" %s=%s", name, get_attribute(panel, name) ?: "?");
	printf("\n");
}

static void print_counters(struct epaper *panel)
{
	unsigned int full, fast, partial, gray4, text;

	printf("counters: ");
	if (sscanf(get_attribute(panel, "refresh_counts") ?: "", "%u %u %u %u %u", &full, &fast,
		   &partial, &gray4, &text) == 5)
		printf(" full=%u fast=%u partial=%u gray4=%u text=%u", full, fast, partial, gray4,
		       text);
	printf(" errors=%s\n", get_attribute(panel, "errors") ?: "?");
}

static bool is_time_outlier(const struct step_result *result)
{
	return result->busy_ms && (result->busy_ms > result->typical_ms * MAX_TIME_RATIO ||
				   result->busy_ms < result->typical_ms / MAX_TIME_RATIO);
}

void selftest_print_report(struct epaper *panel, const struct step_result *results, int count)
{
	static const char row_format[] = "%-8s %-8s %8s%c %8s  %s\n";
	bool has_outlier = false;

	fputs("\nPlease send this report to the project, whatever it says:\n\n", stderr);
	print_system(panel);
	print_counters(panel);

	printf("\n");
	printf(row_format, "step", "waveform", "BUSY ms", ' ', "table ms", "seen");
	for (const struct step_result *result = results; result < results + count; result++) {
		bool ran = result->waveform;

		printf(row_format, result->step, ran ? epaper_mode_name(result->waveform) : "-",
		       result->busy_ms ? format_string("%u", result->busy_ms) : "-",
		       is_time_outlier(result) ? '*' : ' ',
		       ran ? format_string("%u", result->typical_ms) : "-", result->answer);
		has_outlier |= is_time_outlier(result);
	}
	if (has_outlier)
		puts("* far from the expected time: the panel may be cold, or another version");
}
