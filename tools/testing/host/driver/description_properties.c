// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fuzzes the text parser and the firmware parser with mutations of the built-in panels. Each panel
 * that they accept is then driven, so that ASan checks the validator against the drivers.
 */

#include "description.h"
#include "property.h"

#define MAX_INPUT_SIZE	32768
#define MAX_PANELS	512
#define ITERATIONS	2000
/* Larger panels are driven only occasionally, because they are slow. */
#define SMALL_PIXELS	40000

struct input {
	size_t size;
	char data[MAX_INPUT_SIZE];
};

/* The built-in panels that can be exported */
static struct seed {
	const struct epaper_panel *panel;
	struct input text, firmware;
} seeds[MAX_PANELS];
static unsigned int seed_count;

static const u16 edge_values[] = {
	0, 1, 2, 4, 8, 15, 16, 17, 24, 50, 100, 128, 200, 255, 256, 300, 600, 0x7fff, 0x8000, 0xffff
};

#define pick_random(array)	((array)[random_below(ARRAY_SIZE(array))])

static struct description *parse_copy(const struct input *input, struct parse_error *error)
{
	char *text = calloc(1, input->size + 1);
	struct description *description;

	description = parse_description(memcpy(text, input->data, input->size), input->size, error);
	free(text);

	return description;
}

static void pack_input(struct input *input, const struct description *description)
{
	void *firmware = pack_firmware(description, &input->size);

	memcpy(input->data, firmware, input->size);
	free(firmware);
}

static void load_seeds(void)
{
	struct table table;

	for (unsigned int i = 0; get_table(i, &table); i++) {
		struct seed *seed = &seeds[seed_count];
		FILE *stream = fmemopen(seed->text.data, MAX_INPUT_SIZE, "w");
		bool is_exported = !export_panel(stream, table.name, table.name);
		struct description *description;
		struct parse_error error;

		seed->text.size = ftell(stream);
		fclose(stream);
		if (!is_exported)
			continue;

		description = parse_copy(&seed->text, &error);
		expect_true(description, "%s:%u: %s", table.name, error.line, error.message);
		pack_input(&seed->firmware, description);
		free(description);
		seed->panel = table.panel;
		seed_count++;
	}

	/* The bus prints what the drivers send. */
	expect_true(freopen("/dev/null", "w", stdout), "cannot open /dev/null");
}

static void drive_panel(const struct epaper_panel *panel)
{
	char *no_flags = NULL;
	struct spi_device spi = { .dev.flags = &no_flags };
	struct epaper_controller ctl = {};
	struct epaper_frame frame;

	if (panel->width * panel->height > SMALL_PIXELS && random_below(20))
		return;

	epaper_frame_init(&frame, panel->width, panel->height,
			  panel->profiles[EPAPER_GRAY4].ms ? EPAPER_GRAYS : panel->inks);
	frame.data = calloc(1, epaper_frame_get_size(&frame));
	expect_true(!epaper_controller_init(&ctl, &spi, panel), "the probe failed");

	for (unsigned int i = 0; i < EPAPER_NUM_WAVEFORMS; i++) {
		struct epaper_update update = {
			.waveform = i,
			.frame = &frame,
			.old = i == EPAPER_PARTIAL ? &frame : NULL,
			.window = epaper_get_full_window(&frame),
			.border = EPAPER_WHITE,
		};

		if (i == EPAPER_PARTIAL) {
			update.window.x1 = random_below(frame.pitch);
			update.window.y1 = random_below(frame.height);
			update.window.x2 -= random_below(frame.pitch - update.window.x1);
			update.window.y2 -= random_below(frame.height - update.window.y1);
		}
		if (panel->profiles[i].ms)
			epaper_controller_update(&ctl, &update);
	}
	epaper_controller_sleep(&ctl);
	free(frame.data);
}

/* Parses @input from a buffer of its exact size, and drives the panel if it is valid. */
static bool load_and_drive(const struct input *input, const struct epaper_controller_info *info)
{
	static struct epaper_description loaded;
	struct epaper_panel_error error = {};
	u8 *data = memcpy(malloc(input->size), input->data, input->size);
	int ret = epaper_firmware_parse(&loaded, info, data, input->size, &error);

	if (ret)
		expect_true(*error.message && !strchr(error.message, '\n'),
			    "the message is not one line: '%s'", error.message);
	else
		drive_panel(&loaded.panel);
	free(data);

	return !ret;
}

static void replace_bytes(struct input *input, size_t offset, size_t removed, const void *data,
			  size_t size)
{
	removed = min(removed, input->size - offset);
	if (input->size - removed + size > MAX_INPUT_SIZE)
		return;

	memmove(input->data + offset + size, input->data + offset + removed,
		input->size - offset - removed);
	memcpy(input->data + offset, data, size);
	input->size += size - removed;
}

static void mutate_bytes(struct input *input, const struct input *donor)
{
	size_t offset = random_below(input->size + 1), start = random_below(donor->size);
	u8 byte = random();

	switch (random_below(4)) {
	case 0:
		replace_bytes(input, offset, 1, &byte, 1);
		break;
	case 1:
		replace_bytes(input, offset, random_below(4) ? random_below(16) : MAX_INPUT_SIZE,
			      "", 0);
		break;
	case 2:
		replace_bytes(input, offset, 0, donor->data + start,
			      random_below(donor->size - start));
		break;
	default:
		/* Repetition reaches the limits on steps and parameters. */
		for (unsigned int count = random_below(300); count--;)
			replace_bytes(input, offset, 0, donor->data + start,
				      min_t(size_t, byte, donor->size - start));
	}
}

/* Returns the offset of a random line of @input, and its length without the line feed. */
static size_t pick_line(const struct input *input, size_t *length)
{
	/* The keys are near the start. */
	size_t start = random_below(min_t(size_t, input->size, random_below(2) ? 500 : -1) + 1);

	while (start && input->data[start - 1] != '\n')
		start--;
	for (*length = 0; start + *length < input->size && input->data[start + *length] != '\n';)
		++*length;

	return start;
}

static void mutate_text(struct input *text)
{
	static const char * const tokens[] = {
		"[", "]", "=", "/*", "*/", "//", "#", "\r", "\n\t", "-", "0x", "\xef\xbb\xbf",
		"99999999999999999999", "\nwait-busy\n", "\ndelay 100\n", "\nselect first\n",
		"\n[partial]\n", "\n[text]\n", "\n[full after-power-on]\n", "\nquirks = ",
	};
	const struct input *donor = &seeds[random_below(seed_count)].text;
	size_t length, start = pick_line(text, &length), donor_length;
	const char *line = donor->data + pick_line(donor, &donor_length);
	const char *token = pick_random(tokens), *equals = memchr(text->data + start, '=', length);
	char number[16];

	switch (random_below(6)) {
	case 0:
		mutate_bytes(text, donor);
		break;
	case 1:
		replace_bytes(text, start + random_below(length + 1), 0, token, strlen(token));
		break;
	case 2:
		replace_bytes(text, start, random_below(2) * length, line, donor_length + 1);
		break;
	default:
		if (equals)
			replace_bytes(text, equals + 1 - text->data,
				      text->data + start + length - equals - 1, number,
				      sprintf(number, "%u", pick_random(edge_values)));
	}
}

static void mutate_firmware(struct input *firmware)
{
	const size_t header_size = sizeof(struct epaper_firmware_header);
	u16 value = random_below(2) ? pick_random(edge_values) : random_below(700);
	const struct epaper_firmware_field record = {
		.section = random_below(2) * random_below(EPAPER_NUM_SECTIONS + 1),
		.field = random_below(epaper_sections[0].field_count + 1),
		.value = cpu_to_le16(value),
	};
	__le16 size;

	/* A later record replaces an earlier one for the same field. */
	if (random_below(2))
		replace_bytes(firmware, firmware->size, 0, &record, sizeof(record));
	else
		mutate_bytes(firmware, &seeds[random_below(seed_count)].firmware);

	size = cpu_to_le16(firmware->size);
	if (firmware->size >= header_size && random_below(10))
		replace_bytes(firmware, offsetof(struct epaper_firmware_header, size), 2, &size, 2);
}

static void expect_mixed_results(unsigned int accepted)
{
	expect_true(accepted > ITERATIONS / 50 && accepted < ITERATIONS / 2,
		    "%u of %u mutations were accepted", accepted, ITERATIONS);
}

static void check_text_parser(void)
{
	static struct input text, firmware;
	unsigned int accepted = 0;

	load_seeds();
	for (unsigned int i = 0; i < ITERATIONS; i++) {
		struct description *description;
		struct parse_error error;

		text = seeds[random_below(seed_count)].text;
		for (unsigned int count = 1 + random_below(4); count--;)
			mutate_text(&text);

		description = parse_copy(&text, &error);
		if (!description)
			continue;

		pack_input(&firmware, description);
		expect_true(load_and_drive(&firmware, description->parsed.panel.controller),
			    "the driver rejects what the tool accepts:\n%.*s", (int)text.size,
			    text.data);
		free(description);
		accepted++;
	}
	expect_mixed_results(accepted);
}

static void check_firmware_parser(void)
{
	static struct input firmware;
	unsigned int accepted = 0;

	load_seeds();
	for (unsigned int i = 0; i < ITERATIONS; i++) {
		const struct seed *seed = &seeds[random_below(seed_count)];
		const struct epaper_controller_info *info = seed->panel->controller;

		firmware = seed->firmware;
		if (!random_below(4)) {
			info = seeds[random_below(seed_count)].panel->controller;
			memcpy(firmware.data + offsetof(struct epaper_firmware_header, controller),
			       info->compatible, strlen(info->compatible) + 1);
		}
		for (unsigned int count = 1 + random_below(3); count--;)
			mutate_firmware(&firmware);

		accepted += load_and_drive(&firmware, info);
	}
	expect_mixed_results(accepted);
}

static void clear_script_pointers(struct epaper_panel *panel)
{
	const struct epaper_section *section;
	const struct epaper_field *field;

	epaper_for_each_section(section)
		epaper_for_each_field(field, section)
			if (field->type == EPAPER_FIELD_SCRIPT)
				memset(epaper_get_member(panel, section, field), 0, sizeof(void *));
}

/* This fails if a table uses a member that has no row in epaper_fields.c. */
static void check_round_trip(void)
{
	static struct epaper_description loaded;

	load_seeds();
	for (const struct seed *seed = seeds; seed->panel; seed++) {
		struct epaper_panel expected;
		struct epaper_panel_error error;

		expect_true(!epaper_firmware_parse(&loaded, seed->panel->controller,
						   (const u8 *)seed->firmware.data,
						   seed->firmware.size, &error),
			    "%s", error.message);

		memcpy(&expected, seed->panel, sizeof(expected));
		expected.rated = epaper_panel_get_rated_range(&expected);
		expected.reset.after_ms = epaper_panel_get_reset_timing(&expected).after_ms;
		expected.reset.low_ms = epaper_panel_get_reset_timing(&expected).low_ms;
		clear_script_pointers(&expected);
		clear_script_pointers(&loaded.panel);
		expect_true(!memcmp(&expected, &loaded.panel, sizeof(expected)),
			    "a member is lost in:\n%s", seed->text.data);
	}
}

int main(int argc, char **argv)
{
	static const struct property properties[] = {
		{ "text_parser_survives_mutations", check_text_parser },
		{ "firmware_parser_survives_mutations", check_firmware_parser },
		{ "round_trip_keeps_every_member", check_round_trip },
		{ }
	};

	return run_property_main(properties, argc, argv);
}
