// SPDX-License-Identifier: LGPL-2.1-or-later
/* The "doctor" checks for the prerequisites of a bound driver: overlay, pins and modules. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <linux/magic.h>

#include "doctor.h"
#include "util.h"

#define SETUP_ADVICE \
	"Run 'sudo epaper-setup PANEL' and reboot; 'epaperctl panels' lists the names."

/* An unprivileged user's PATH lacks the sbin directories. */
#define EXPLAIN_COMMAND	"PATH=$PATH:/usr/local/sbin:/usr/sbin epaper-setup --explain %s 2>/dev/null"

/*
 * Only epaper-setup reads the boot partition. Returns its one-line diagnosis for
 * @topic, or NULL if it prints none or is not installed.
 */
static const char *query_setup(const char *topic)
{
	FILE *pipe = popen(format_string(EXPLAIN_COMMAND, topic), "re");
	char line[1024];
	bool has_output;

	if (!pipe)
		return NULL;
	has_output = fgets(line, sizeof(line), pipe);
	return !pclose(pipe) && has_output ? copy_string(trim_whitespace(line)) : NULL;
}

static bool file_contains(FILE *file, const char *needle)
{
	bool found = false;
	char *line = NULL;
	size_t size;

	while (file && !found && getline(&line, &size, file) >= 0)
		found = strstr(line, needle);
	free(line);
	return found;
}

static bool is_module_built(const char *module, const char *release)
{
	FILE *index = fopen(format_string("/lib/modules/%s/modules.dep", release), "re");
	bool built = file_contains(index, format_string("/%s.ko", module));

	if (index)
		fclose(index);
	return built;
}

static const char *get_build_advice(const struct utsname *system)
{
	FILE *dpkg = popen("dpkg --print-architecture 2>/dev/null", "re");
	bool is_mixed = file_contains(dpkg, "armhf") && !strcmp(system->machine, "aarch64");

	if (dpkg)
		pclose(dpkg);
	if (is_mixed)
		return "A 32-bit system cannot build for a 64-bit kernel. Install the 64-bit OS,\n"
		       INDENT "or on a Pi 4 with Bookworm put arm_64bit=0 in config.txt.";
	return format_string("Run 'sudo apt install linux-headers-%s', then '%s'.", system->release,
			     "sudo dkms autoinstall' and 'sudo reboot");
}

static int report_unbound_device(const struct node *node, const char *spi)
{
	const char *module = format_string("epaper-%s", node->panel->driver);
	bool is_loaded = !access(format_string("/sys/bus/spi/drivers/%s", module), F_OK);
	struct utsname system;

	uname(&system);
	if (is_loaded && node->is_described && check_description(node, spi))
		return EPAPER_NO_PANEL;
	if (is_loaded)
		return report_problem(EPAPER_NO_PANEL,
				      format_string("%s: %s is loaded but not bound", spi, module),
				      "'dmesg | grep epaper' says why. Is a pin in use elsewhere?");
	if (is_module_built(module, system.release))
		return report_problem(EPAPER_NO_PANEL,
				      format_string("%s: %s is built but not loaded", spi, module),
				      format_string("Run 'sudo modprobe %s' and read its message.",
						    module));
	return report_problem(EPAPER_NO_PANEL,
			      format_string("%s: %s is not built for this kernel, %s", spi, module,
					    system.release),
			      get_build_advice(&system));
}

static int report_missing_device(const struct node *node, const char *spi)
{
	const char *finding = format_string("the kernel made no device %s for the panel", spi);

	if (node_read_property(node->path, "spi-3wire").bytes)
		return report_problem(EPAPER_NO_PANEL, finding,
				      "Remove spi-3wire from config.txt; a Pi 5 does not support it.");
	return report_problem(EPAPER_NO_PANEL, finding, "'dmesg | grep spi' says why.");
}

static const char *get_conflict_advice(const struct node *node, const char *parameter,
				       const struct claim *conflict)
{
	if (conflict->owner == node->parent && conflict->pin == PIN_MISO)
		return "Add dtoverlay=spi0-2cs,no_miso to config.txt, or use another GPIO.";
	return format_string("Turn that off in config.txt, or rewire and set %s=GPIO.%s", parameter,
			     strcmp(parameter, "power") ? "" :
			     " A HAT with no PWR input takes no_power.");
}

static int check_pins(const struct node *node, const char *spi)
{
	bool bound = spi && *get_driver_name(format_string("/sys/bus/spi/devices/%s", spi));
	int ret = 0;

	for (const struct claim *claim = pins_get_claims(); claim; claim = claim->next) {
		const char *parameter = pins_get_parameter(node, claim), *finding;
		const struct claim *conflict;

		conflict = parameter ? pins_find_conflict(node, bound, claim) : NULL;
		if (!conflict)
			continue;
		finding = format_string("GPIO %u is the panel's %s line, but %s has it too",
					claim->pin, parameter,
					conflict->owner->path + strlen(DEVICETREE_ROOT));
		if (conflict->property)
			finding = append_item(finding, ", as ", conflict->property);
		ret = report_problem(EPAPER_FAILED, finding,
				     get_conflict_advice(node, parameter, conflict));
	}
	if (!pins_have_chip_select(node))
		ret = report_problem(EPAPER_FAILED, "its chip select has no GPIO",
				     "Remove dtoverlay=spi0-0cs or spi0-1cs from config.txt, and reboot.");
	return ret;
}

static int check_driver(const struct node *node, const char *spi)
{
	const char *driver;

	if (!spi)
		return report_problem(EPAPER_NO_PANEL, "its SPI bus is not running",
				      "Remove 'dtparam=spi=off' from config.txt, and look in dmesg.");
	if (access(format_string("/sys/bus/spi/devices/%s", spi), F_OK))
		return report_missing_device(node, spi);

	driver = get_driver_name(format_string("/sys/bus/spi/devices/%s", spi));
	if (!*driver)
		return report_unbound_device(node, spi);
	if (strncmp(driver, "epaper", strlen("epaper")))
		return report_problem(EPAPER_NO_PANEL,
				      format_string("%s: %s is still bound to it", spi, driver),
				      "Put the epaper line of config.txt below other SPI lines; reboot.");
	report_ok(format_string("%s: %s is bound to it", spi, driver));
	return 0;
}

/* An IT8951 works without its panel's VCOM, so this prints a note and does not fail. */
static void check_vcom(const struct node *node)
{
	if (strcmp(node->panel->driver, "it8951") ||
	    node_read_property(node->path, "vcom-label").bytes)
		return;
	printf("note     no VCOM is set, so the board's own is used and greys may be poor\n"
	       INDENT "Run 'sudo epaper-setup %s', and enter the voltage on the flat cable.\n",
	       node->panel->name);
}

/* Prints a note and does not fail. statfs() usually avoids the slow start of epaper-setup. */
static void check_overlay_root(void)
{
	struct statfs root;
	const char *advice;

	if (statfs("/", &root) || root.f_type != OVERLAYFS_SUPER_MAGIC)
		return;

	advice = query_setup("root");
	if (advice)
		printf("note     saved settings are lost at each reboot (overlayroot)\n"
		       INDENT "%s\n", advice);
}

/* Checks the SPI device @device, or all if it is NULL. @any_bound is true if any panel is bound. */
int check_system(const char *device, bool any_bound)
{
	bool found = false;
	int ret = 0;

	for (const struct node *node = node_get_all(); node; node = node->next) {
		const char *spi = node->panel ? node_get_spi_device(node) : NULL;
		int pin_status;

		if (!node->panel || (device && strcmp(device, spi ?: "")))
			continue;
		found = true;
		report_ok(format_string("the overlay for %s%s is loaded",
					node->is_described ? "the described panel " : "",
					node->panel->name));
		check_vcom(node);
		pin_status = check_pins(node, spi);
		if (!ret)
			ret = pin_status;
		record_error(&ret, check_driver(node, spi));
	}
	check_overlay_root();
	if (!found && !any_bound)
		return report_problem(EPAPER_NO_PANEL, "no e-paper overlay is loaded",
				      query_setup("overlay") ?: SETUP_ADVICE);
	return ret;
}
