// SPDX-License-Identifier: LGPL-2.1-or-later
/* The "panels" command. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "commands.h"
#include "search.h"

/* Accepts any spelling of @name. Returns NULL if no panel model has that name. */
static const struct epaper_info *find_panel_model(const char *name)
{
	struct epaper *model;

	return epaper_open_model(&model, name) ? NULL : epaper_info(model);
}

static const char *format_inks(const struct epaper_info *panel)
{
	const char *names = "";

	for (enum epaper_ink ink = 0; epaper_ink_name(ink); ink++)
		if (panel->inks & BIT(ink))
			names = append_item(names, ",", epaper_ink_name(ink));
	return names;
}

static const char *format_modes(const struct epaper_info *panel)
{
	const char *names = "";

	for (enum epaper_mode mode = EPAPER_MODE_FULL; epaper_mode_name(mode); mode++)
		if (panel->modes & BIT(mode))
			names = format_string("%s%s",
					      append_item(names, ",", epaper_mode_name(mode)),
					      panel->unconfirmed_modes & BIT(mode) ? "?" : "");
	return names;
}

/* Uses separate lines on a terminal, and otherwise one line for each product. */
static void print_setup_command(const struct product *product)
{
	const char *separator = isatty(STDOUT_FILENO) ? "\n    " : "; ";

	printf("%s%s%s", separator, product->likely ? "likely: " : "", product->command);
	if (*product->note)
		printf("%s%s", separator, product->note);
}

/* @name must be a built-in panel, so that only an allocation can fail. */
const struct epaper_info *get_panel_model(const char *name)
{
	const struct epaper_info *panel = find_panel_model(name);

	if (!panel)
		exit(report_error(EPAPER_FAILED, "%s", epaper_error()));
	return panel;
}

static int print_products(const struct product **matches, bool with_commands)
{
	int name_width = 0, inks_width = 0;

	for (size_t i = 0; matches[i]; i++) {
		name_width = MAX(name_width, (int)strlen(matches[i]->panel));
		inks_width = MAX(inks_width,
				 (int)strlen(format_inks(get_panel_model(matches[i]->panel))));
	}
	for (; *matches; matches++) {
		const struct epaper_info *panel = get_panel_model((*matches)->panel);

		printf("%-*s %4dx%-4d %-*s %-24s %s", name_width, panel->name, panel->width,
		       panel->height, inks_width, format_inks(panel), format_modes(panel),
		       (*matches)->title);
		if (with_commands)
			print_setup_command(*matches);
		putchar('\n');
	}
	return 0;
}

/* Joins @operands, in lower case and with dashes for underscores, as in panel names. */
static const char *normalize_query(char * const *operands)
{
	char *query = copy_string(*operands);

	while (*++operands)
		query = format_string("%s %s", query, *operands);
	for (char *c = query; *c; c++)
		*c = *c == '_' ? '-' : tolower((unsigned char)*c);
	return trim_whitespace(query);
}

/* A script would use a single match, so it is an error if @query lacks one of its qualifiers. */
static int print_single_match(const struct product **matches, const char *query)
{
	const char *missing = find_missing_qualifiers(*matches, query);

	if (!*missing)
		return print_products(matches, true);

	return report_error(EPAPER_BAD_ARGUMENT,
			    "the only match is the %s, but you did not specify %s. Only if that is yours, run '%s'",
			    (*matches)->title, missing, (*matches)->command);
}

int command_panels(const struct options *options)
{
	const char *query, *ignored = "";
	const struct epaper_info *exact_match;
	const struct product **matches;

	if (!*options->operands)
		return print_products(search_by_name(""), false);

	query = normalize_query(options->operands);
	exact_match = find_panel_model(query);
	matches = search_by_name(exact_match ? exact_match->name : query);
	/* A described panel is not among the products. */
	if (exact_match && !*matches) {
		const struct product described = { exact_match->description, exact_match->name };

		return print_products((const struct product *[]){ &described, NULL }, false);
	}
	/* A single letter is a Waveshare variant, such as (B), and not a name prefix. */
	if (!*matches || strlen(query) == 1)
		matches = search_by_keywords(query, &ignored);
	if (!*matches || *ignored) {
		const struct product **substring_matches = search_by_substrings(copy_string(query));

		if (*substring_matches) {
			matches = substring_matches;
			ignored = "";
		}
	}

	if (!*matches && (options->operands[1] || strchr(query, ' ')))
		return report_error(EPAPER_BAD_ARGUMENT,
				    "no panel fits all these words; try fewer");
	/* Let the library report the unknown name, as it also suggests similar ones. */
	if (!*matches)
		return report_status(epaper_open_model(&(struct epaper *){ NULL }, query));
	if (*ignored)
		log_warning("no panel is known by these words, so they are left out:%s", ignored);
	if (*(*matches)->panel && !matches[1] && !exact_match)
		return print_single_match(matches, query);
	if (*(*matches)->panel)
		return print_products(matches, true);

	for (; *matches; matches++)
		log_warning("the %s is known, but not supported. %s", (*matches)->title,
			    (*matches)->note);
	return EPAPER_BAD_ARGUMENT;
}
