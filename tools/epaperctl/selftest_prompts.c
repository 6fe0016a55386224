// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The self-test's prompts. They use the standard error, because the report
 * uses the standard output.
 */

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftest.h"

#define POLL_INTERVAL_MS	200

/* Before September 2023, a different panel was sold under this name. */
#define AMBIGUOUS_PANEL	"epd7in5-v2"

static const struct {
	const char *name;
	const char *description;
	const char *remedy;
	const char *old_panel_remedy;
	bool suggests_version;
} symptoms[SYMPTOM_COUNT] = {
	[SYMPTOM_NOTHING] = {
		"nothing", "nothing changed on the panel",
		"The controller answers, but does not drive the inks. Reseat the flat cable, and\n"
		"check the switches on the HAT against the panel's manual.",
		.suggests_version = true },
	[SYMPTOM_MIRRORED] = {
		"mirrored", "the words are mirrored",
		"This panel is wired the other way round. Add the overlay parameter mirror, or\n"
		"remove it if it is there. If the picture is then upside down, add rotate=180." },
	[SYMPTOM_ROTATED] = {
		"turned", "the picture is sideways or upside down",
		"The panel is mounted another way up. Set the overlay parameter rotate to 90, 180\n"
		"or 270: how far the panel is turned counter-clockwise." },
	[SYMPTOM_INVERTED] = {
		"inverted", "black and white are exchanged",
		"This panel needs different codes for black and white than the driver sends.",
		.suggests_version = true },
	[SYMPTOM_GRAY] = {
		"grey", "it is grey, faint or streaky",
		"The ink is not driven hard enough. Check the 3.3 V supply, the flat cable and\n"
		"the HAT's Display Config switch, and let a cold panel warm up.",
		"Panels from before September 2023 can look like this. Add the overlay parameter\n"
		"gray_fix. If it stays grey, check the supply and the switches on the HAT." },
	[SYMPTOM_GARBLED] = {
		"garbled", "it is shifted, cut off or speckled",
		"Speckles come from long wires: try the overlay parameter speed=2000000.",
		.suggests_version = true },
	[SYMPTOM_INKS] = {
		"wrong inks", "a bar's colour does not match its name",
		"This panel's inks, or their codes, are not those that the driver expects.",
		.suggests_version = true },
	[SYMPTOM_NO_WAVEFORM] = {
		"waveform missing", "nothing changed, it came out faint, or it flashed at length",
		"This panel seems to lack the waveform. To use only the full one, run\n"
		"'sudo epaperctl set --save refresh_mode full'.",
		"Panels from before September 2023 have the full waveform only. Add the overlay\n"
		"parameter old_glass.",
		.suggests_version = true },
	[SYMPTOM_GRAY_BACKGROUND] = {
		"grey background", "the white around it turned grey",
		"This board's waveform for text (GL16) drives white to grey. To use only the full\n"
		"one, which flashes, run 'sudo epaperctl set --save refresh_mode full'." },
	[SYMPTOM_LOST_AFTER_SLEEP] = {
		"lost after sleep", "nothing changed, or the rest of the picture was spoilt",
		"The controller did not come back from sleep as expected. Check the reset and PWR\n"
		"wires. 'sudo epaperctl set --save refresh_mode full' always redraws it all." },
	[SYMPTOM_OTHER] = {
		"other", "something else",
		"Please send the report below, with a photo of the panel." },
};

static bool input_ended;

/* Returns NULL if the standard input is not a terminal, at its end, or after a signal. */
static const char *read_answer(const char *question)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	char line[256] = "";

	if (input_ended || !isatty(STDIN_FILENO))
		return NULL;
	fputs(question, stderr);
	while (!interrupt_signal && poll(&input, 1, POLL_INTERVAL_MS) <= 0)
		;
	if (!interrupt_signal && read(STDIN_FILENO, line, sizeof(line) - 1) > 0)
		return trim_whitespace(copy_string(line));

	input_ended = true;
	fputs("\n", stderr);
	return NULL;
}

void selftest_announce_step(const char *title, const char *expected)
{
	fprintf(stderr, "\n== %s\n%s\n", title, expected);
	read_answer("Watch the panel, and press Enter. ");
}

static enum symptom ask_symptom(unsigned int symptom_mask)
{
	enum symptom choices[SYMPTOM_COUNT];
	const char *answer;
	int count = 0;

	for (int symptom = 0; symptom < SYMPTOM_COUNT; symptom++) {
		if (!((symptom_mask | SYMPTOM(OTHER)) >> symptom & 1))
			continue;
		choices[count++] = symptom;
		fprintf(stderr, "  %d  %s\n", count, symptoms[symptom].description);
	}
	while ((answer = read_answer(format_string("Which is nearest? [1-%d] ", count)))) {
		char *end;
		long number = strtol(answer, &end, 10);

		if (!*end && number >= 1 && number <= count)
			return choices[number - 1];
	}
	return SYMPTOM_OTHER;
}

static void print_remedy(const struct epaper_info *panel, enum symptom symptom)
{
	if (symptoms[symptom].old_panel_remedy && !strcmp(panel->name, AMBIGUOUS_PANEL)) {
		fprintf(stderr, "%s\n", symptoms[symptom].old_panel_remedy);
		return;
	}
	fprintf(stderr, "%s\n", symptoms[symptom].remedy);
	if (!symptoms[symptom].suggests_version)
		return;
	if (!access(format_string("%s/firmware", panel->controls), F_OK))
		fprintf(stderr, "Compare %s.panel with the vendor's sample code.\n", panel->name);
	else
		fprintf(stderr, "The panel may be another version than %s. Compare its label\n"
			"with 'epaperctl panels %g'; 'sudo epaper-setup NAME' changes it.\n",
			panel->name, panel->inches);
}

/* Returns the answer's text for the report, and sets @mismatch if the answer is no. */
const char *selftest_ask_result(const struct epaper_info *panel, unsigned int symptom_mask,
				bool *mismatch)
{
	const char *answer;

	while ((answer = read_answer("Is that what you saw? [y/n] "))) {
		enum symptom symptom;

		if (!strcasecmp(answer, "y") || !strcasecmp(answer, "yes"))
			return "yes";
		if (strcasecmp(answer, "n") && strcasecmp(answer, "no"))
			continue;
		*mismatch = true;
		symptom = ask_symptom(symptom_mask);
		print_remedy(panel, symptom);
		return format_string("NO: %s", symptoms[symptom].name);
	}
	return "not asked";
}
