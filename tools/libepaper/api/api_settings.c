// SPDX-License-Identifier: LGPL-2.1-or-later
/* Reads, changes and saves settings, and implements the commands for boot and shutdown. */

#include <math.h>
#include <string.h>

#include "api.h"
#include "config_file.h"
#include "render_options.h"
#include "saved_frame.h"
#include "settings.h"

/* A measurement that expires, so it is not in settings[] and cannot be saved */
#define TEMPERATURE		"temperature"
#define MAX_CELSIUS		1000
#define MAX_SAVED_VALUE_LENGTH	2000

#define PARK_LOCK_TIMEOUT_MS	10000
/* Two of the longest refreshes */
#define PARK_REFRESH_TIMEOUT_MS	200000

void epaper_use_config(struct epaper *panel, const char *path, const char *device)
{
	panel->config_path = path;
	panel->config_selector = device;
}

/* Returns the line number in @config, -1 for a value from the backend, or 0 if none is saved. */
static int find_saved_value(const struct device *device, const char *config, const char *name,
			    char value[VALUE_SIZE])
{
	if (device->backend && device->backend->get_saved_setting &&
	    device->backend->get_saved_setting(device, name, value))
		return -1;
	return config_find(config, device, name, value);
}

/* Applies the saved settings that @job does not override. Errors in other lines are warnings. */
int api_apply_saved_options(struct job *job, const struct device *device, const char *config_path)
{
	char *config __cleanup(free_pointer) = NULL;
	char value[VALUE_SIZE];
	int ret;

	if (job->content == CONTENT_WHITE || job->content == CONTENT_TEST_CARD ||
	    job->flags & EPAPER_NO_SAVED)
		return 0;

	ret = config_load(config_path, CONFIG_WARN_ON_ERRORS, &config);
	for (const struct setting *setting = settings; !ret && setting->name; setting++) {
		int line_number;

		if (!setting->option || job->overridden_settings & BIT(setting - settings))
			continue;
		/* The saved margin is that of the panel, not of each tile. */
		if (job->has_region && !strcmp(setting->name, "margin"))
			continue;
		line_number = find_saved_value(device, config, setting->name, value);
		if (line_number && render_option_set(&job->render, setting->option, value))
			ret = set_error(EPAPER_FAILED, "%s: the saved value of %s is not valid",
					line_number < 0 ? device->name :
					format_path("%s:%d", config_path, line_number),
					setting->name);
	}
	return ret;
}

/* Errors in the file are ignored here; "doctor" and "restore" report them. */
static int read_saved_value(const struct epaper *panel, const struct setting *setting,
			    char value[VALUE_SIZE])
{
	char *config __cleanup(free_pointer) = NULL;
	int ret = config_load(panel->config_path, CONFIG_IGNORE_ERRORS, &config);

	if (!find_saved_value(&panel->device, config, setting->name, value))
		format_buffer(value, VALUE_SIZE, "%s", setting->default_value);
	return ret;
}

static const char *format_setting_names(bool saved_only, char names[VALUE_SIZE])
{
	*names = '\0';
	for (const struct setting *setting = settings; setting->name; setting++)
		if (setting->saved_only == saved_only)
			append_format(names, VALUE_SIZE, "%s%s", *names ? " " : "", setting->name);
	return names;
}

/* Returns a constant string or @buffer, or NULL if @panel has no value for @name. */
static const char *find_value(const struct epaper *panel, const char *name, char buffer[VALUE_SIZE])
{
	const struct device *device = &panel->device;

	if (!strcmp(name, "description"))
		return panel->info.description;
	if (api_is_model(panel)) {
		device_get_attribute(device, name, buffer);
		/* Remove the marks of unconfirmed modes. */
		for (char *mark; (mark = strchr(buffer, '?'));)
			memmove(mark, mark + 1, strlen(mark));
		return *buffer ? buffer : NULL;
	}
	if (!strcmp(name, "device"))
		return device->name;
	if (!strcmp(name, "card"))
		return panel->info.card;
	if (!strcmp(name, "rotation"))
		return format_buffer(buffer, VALUE_SIZE, "%d", device->rotation);
	if (contains_token("settings saved_settings", name))
		return format_setting_names(strcmp(name, "settings"), buffer);
	if (!strcmp(name, "remedy")) {
		struct state state = state_get(device);

		return state.phase == EPAPER_FAILING ? state_get_cause(&state)->remedy : "";
	}
	if (strchr(name, '/') || strstr(name, "picture"))
		return NULL;
	return device_get_attribute(device, name, buffer) ? buffer : NULL;
}

static int get_value(struct epaper *panel, const char *name)
{
	const struct setting *setting = setting_find(name);
	char buffer[VALUE_SIZE];
	const char *value;

	if (setting && setting->saved_only && !api_is_model(panel))
		return read_saved_value(panel, setting, panel->value);
	value = find_value(panel, name, buffer);
	if (!value)
		return set_error(EPAPER_BAD_ARGUMENT, "%s has no value for '%s'",
				 panel->device.name, name);
	format_buffer(panel->value, VALUE_SIZE, "%s", value);
	return 0;
}

int epaper_get(struct epaper *panel, const char *name, const char **value)
{
	int ret = api_is_model(panel) ? API_CALL(get_value(panel, name)) :
					PANEL_CALL(panel, get_value(panel, name));

	*value = ret ? "" : panel->value;
	return ret;
}

static int set_unknown_setting_error(const char *name)
{
	char driver_names[VALUE_SIZE], saved_names[VALUE_SIZE];

	if (contains_token("rotate rotation mirror", name))
		return set_error(EPAPER_BAD_ARGUMENT,
				 "%s is not a setting but a parameter of the overlay; run 'sudo epaper-setup PANEL %s' and reboot",
				 name, strcmp(name, "mirror") ? "rotate=ANGLE" : name);
	return set_error(EPAPER_BAD_ARGUMENT,
			 "unknown setting '%s'; the settings are: %s " TEMPERATURE " %s", name,
			 format_setting_names(false, driver_names),
			 format_setting_names(true, saved_names));
}

static int set_temperature(const struct device *device, const char *value)
{
	char millidegrees[16] = "none";
	double celsius;

	if (strcmp(value, "none")) {
		if (!parse_decimal(value, &celsius) || !(fabs(celsius) < MAX_CELSIUS))
			return set_error(EPAPER_BAD_ARGUMENT,
					 TEMPERATURE " must be degrees Celsius or none, not '%s'",
					 value);
		format_buffer(millidegrees, sizeof(millidegrees), "%ld", lround(celsius * 1000));
	}
	return device->backend->set_attribute(device, "host_temperature", millidegrees);
}

static int apply_setting(const struct device *device, const char *name, const char *value)
{
	const struct setting *setting = setting_find(name);
	unsigned int seconds;
	char number[16];

	if (!strcmp(name, TEMPERATURE))
		return set_temperature(device, value);
	if (!setting || setting->saved_only)
		return set_unknown_setting_error(name);
	/* The backend rejects any other value, and its message quotes it as it was given. */
	if (setting->is_duration && parse_duration(value, &seconds) && seconds <= setting->max)
		value = format_buffer(number, sizeof(number), "%u", seconds);
	return device->backend->set_attribute(device, name, value);
}

int epaper_set(struct epaper *panel, const char *name, const char *value)
{
	return PANEL_CALL(panel, apply_setting(&panel->device, name, value));
}

/* Checks that @name can be saved, and checks @value as far as is possible without a panel. */
static int check_saved_setting(const char *name, const char *value)
{
	const struct setting *setting = setting_find(name);
	int index;

	if (!strcmp(name, TEMPERATURE))
		return set_error(EPAPER_BAD_ARGUMENT,
				 TEMPERATURE " cannot be saved, because the measurement expires");
	if (!setting)
		return set_unknown_setting_error(name);
	if (setting->option)
		return render_option_set(&(struct render_options){ }, setting->option, value);
	return setting->saved_only ? parse_choice(name, value, setting->choices, &index) : 0;
}

/* Validates @value against the panel's inks, and removes any '#', which starts a comment. */
static int normalize_ink_colours(const struct device *device, char value[VALUE_SIZE])
{
	struct ink_colours colours;
	char buffer[VALUE_SIZE];
	uint32_t rgb[INK_COUNT];
	int ret = ink_colours_parse(&colours, value);

	device_get_attribute(device, "inks", buffer);
	if (!ret)
		ret = ink_colours_resolve(&colours, inks_from_names(buffer), rgb);
	if (!ret)
		format_buffer(value, VALUE_SIZE, "%s", ink_colours_format(&colours, buffer));
	return ret;
}

/* A background or margin that does not suit the panel would make all drawing fail. */
static int check_saved_placement(const struct device *device, const char *name, const char *value)
{
	struct render_options options = { };
	int ret = render_option_set(&options, name, value);

	if (ret)
		return ret;
	return check_placement_options(&options, inks_from_letters(device->model->inks),
				       device_get_size(device));
}

static int save_setting(const struct epaper *panel, const char *name, const char *value)
{
	const struct device *device = &panel->device;
	int ret = check_saved_setting(name, value);
	char normalized[VALUE_SIZE];

	if (ret)
		return ret;
	if (strlen(value) > MAX_SAVED_VALUE_LENGTH)
		return set_error(EPAPER_BAD_ARGUMENT, "%s must be at most %d bytes long", name,
				 MAX_SAVED_VALUE_LENGTH);
	if (!setting_find(name)->saved_only)
		ret = apply_setting(device, name, value);
	if (setting_find(name)->saved_only || !device_get_attribute(device, name, normalized))
		format_buffer(normalized, VALUE_SIZE, "%s", value);
	if (!strcmp(name, "ink_colours"))
		ret = normalize_ink_colours(device, normalized);
	else if (contains_token("background margin", name))
		ret = check_saved_placement(device, name, value);
	if (ret)
		return ret;
	return device->backend->save_setting(device, panel->config_path, name,
					     trim_whitespace(normalized));
}

int epaper_save(struct epaper *panel, const char *name, const char *value)
{
	return PANEL_CALL(panel, save_setting(panel, name, value));
}

static int check_config(const char *path)
{
	char *config __cleanup(free_pointer) = NULL;
	int ret = config_load(path, CONFIG_FAIL_ON_ERRORS, &config);
	struct config_line line = { config };

	while (config_next_entry(&line))
		if (check_saved_setting(line.name, line.value))
			ret = set_error(EPAPER_FAILED, "%s:%d: invalid entry", path, line.number);
	return ret;
}

int epaper_check_config(const char *path)
{
	return API_CALL(check_config(path));
}

/* Restores the saved frame and settings. An invalid line does not affect the other lines. */
static int restore_panel(const struct device *device, const char *path)
{
	char *config __cleanup(free_pointer) = NULL;
	int frame_status = device_restore_frame(device);
	int ret = config_load(path, CONFIG_FAIL_ON_ERRORS, &config);
	struct config_line line = { config };

	while (config_next_entry(&line)) {
		if (!device_matches(device, line.section))
			continue;
		if (check_saved_setting(line.name, line.value) ||
		    (!setting_find(line.name)->saved_only &&
		     apply_setting(device, line.name, line.value)))
			ret = set_error(EPAPER_FAILED, "%s:%d: not applied", path, line.number);
	}
	return ret ? ret : frame_status;
}

int epaper_restore(struct epaper *panel)
{
	return PANEL_CALL(panel, restore_panel(&panel->device, panel->config_path));
}

/* Shutdown cannot wait for the rate limit, and only a full refresh leaves no ghosting. */
static int park_panel(struct epaper *panel)
{
	const struct job white = {
		CONTENT_WHITE, .flags = EPAPER_URGENT, .mode = EPAPER_MODE_FULL
	};
	char *config __cleanup(free_pointer) = NULL;
	char action[VALUE_SIZE];
	int ret = read_saved_value(panel, setting_find("at_shutdown"), action);

	if (!ret && !strcmp(action, "white")) {
		ret = api_show_job(panel, white, PARK_LOCK_TIMEOUT_MS);
		if (!ret)
			ret = device_wait_until_idle(&panel->device, PARK_REFRESH_TIMEOUT_MS);
	}
	if (ret)
		return ret;
	/* A malformed line may have been meant as at_shutdown, so report it. */
	return config_load(panel->config_path, CONFIG_FAIL_ON_ERRORS, &config);
}

int epaper_park(struct epaper *panel)
{
	return PANEL_CALL(panel, park_panel(panel));
}

static int save_frame(const struct epaper *panel)
{
	const struct device *device = &panel->device;
	char action[VALUE_SIZE];
	int ret = read_saved_value(panel, setting_find("at_shutdown"), action);

	if (ret || !device->backend->save_frame)
		return ret;
	return device->backend->save_frame(device, !strcmp(action, "white"));
}

int epaper_keep(struct epaper *panel)
{
	return PANEL_CALL(panel, save_frame(panel));
}

int epaper_recall(void)
{
	return API_CALL(saved_frame_recall_all());
}
