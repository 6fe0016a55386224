// SPDX-License-Identifier: GPL-2.0-only
/* Parses the text of a description, and runs the driver's validator on the result. */

#include <ctype.h>
#include <stdlib.h>

#include "description.h"
#include "lexer.h"

/**
 * struct parser - the state of parse_description()
 * @lexer: the text
 * @result: the description so far
 * @panel: the panel in @result
 * @section: the section that receives a waveform's keys
 * @script: the script that receives steps
 * @command: the command that an indented line continues, or NULL
 * @quirks: the value of "quirks", which is parsed once the controller is known
 * @name_line: the line of "name"
 * @lines: for each byte of @result->parsed, the line that sets the member there, or 0
 */
struct parser {
	struct lexer lexer;
	struct description *result;
	struct epaper_panel *panel;
	const struct epaper_section *section;
	struct epaper_script *script;
	struct epaper_step *command;
	struct lexer quirks;
	unsigned int name_line;
	unsigned int lines[sizeof(struct epaper_description)];
};

/* A waveform has the address of its init script, and the line of its first header. */
static unsigned int *get_line(struct parser *parser, const void *member)
{
	return &parser->lines[(const u8 *)member - (const u8 *)&parser->result->parsed];
}

static bool set_validation_error(struct parser *parser, const struct epaper_panel_error *error)
{
	parser->lexer.line = error->location ? *get_line(parser, error->location) : 0;

	return set_syntax_error(&parser->lexer, "%s", error->message);
}

static const struct epaper_field *find_field(const struct epaper_section *section, const char *name,
					     bool is_script)
{
	const struct epaper_field *field;

	epaper_for_each_field(field, section)
		if (!strcmp(field->name, name))
			return is_script == (field->type == EPAPER_FIELD_SCRIPT) ? field : NULL;

	return NULL;
}

/* Finds @token among @count @names, some of which may be NULL. @kind says what they are. */
static bool parse_choice(struct lexer *lexer, const char *kind, const char *token,
			 const char * const *names, size_t count, long *index)
{
	char list[sizeof(lexer->error->message)] = "";

	for (size_t i = 0; i < count; i++) {
		size_t length = strlen(list);

		*index = i;
		if (names[i] && !strcmp(names[i], token))
			return true;
		if (names[i])
			snprintf(list + length, sizeof(list) - length, " %s", names[i]);
	}

	return set_syntax_error(lexer, "unknown %s '%s'; expected one of:%s", kind, token, list);
}

static bool parse_mask(struct lexer *lexer, const char *kind, const char * const *names,
		       size_t count, long *mask)
{
	const char *token;
	long bit;

	for (*mask = 0; *(token = lexer_read_token(lexer)); *mask |= BIT(bit))
		if (!parse_choice(lexer, kind, token, names, count, &bit))
			return false;

	return true;
}

static bool parse_value(struct lexer *lexer, const struct epaper_field *field, long *value)
{
	static const char * const booleans[] = { "no", "yes", "false", "true" };
	const char *encodings[EPAPER_NUM_ENCODINGS] = { };

	switch (field->type) {
	case EPAPER_FIELD_INKS:
		return parse_mask(lexer, "ink", epaper_ink_names, EPAPER_ORANGE + 1, value);
	case EPAPER_FIELD_BOOL:
		if (!parse_choice(lexer, "value", lexer_read_token(lexer), booleans,
				  ARRAY_SIZE(booleans), value))
			return false;
		*value %= 2;
		return true;
	case EPAPER_FIELD_ENCODING:
		for (size_t i = EPAPER_ENC_NONE + 1; i < EPAPER_NUM_ENCODINGS; i++)
			encodings[i] = epaper_encodings[i].name;
		return parse_choice(lexer, "encoding", lexer_read_token(lexer), encodings,
				    EPAPER_NUM_ENCODINGS, value);
	default:
		return lexer_parse_number(lexer, lexer_read_token(lexer), value);
	}
}

static bool parse_name(struct parser *parser)
{
	const char *name = lexer_read_token(&parser->lexer);
	size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-");

	if (!isalnum(*name) || name[length] || length > NAME_MAX_LENGTH)
		return set_syntax_error(&parser->lexer,
					"name must be 1 to %d letters, digits and hyphens, and not start with a hyphen",
					NAME_MAX_LENGTH);

	memcpy(parser->result->name, name, length);
	return true;
}

static bool set_unknown_controller_error(struct lexer *lexer, const char *token)
{
	const char *names[64];
	struct table table;
	size_t count = 0;
	long index;

	for (unsigned int i = 0; count < ARRAY_SIZE(names) && get_table(i, &table); i++) {
		const char *name = epaper_controller_get_name(table.panel->controller);
		bool is_new = epaper_controller_takes_descriptions(table.panel->controller);

		for (size_t j = 0; j < count; j++)
			is_new &= names[j] != name;
		if (is_new)
			names[count++] = name;
	}

	return parse_choice(lexer, "controller", token, names, count, &index);
}

static bool parse_controller(struct parser *parser)
{
	const char *token = lexer_read_token(&parser->lexer);
	struct table table;

	if (!find_controller(token, &table) ||
	    !epaper_controller_takes_descriptions(table.panel->controller))
		return set_unknown_controller_error(&parser->lexer, token);

	parser->panel->controller = table.panel->controller;
	return true;
}

static bool parse_quirks(struct parser *parser)
{
	const char * const *names = parser->panel->controller->rules->quirk_names;
	size_t count = 0;
	long mask;

	while (names && names[count])
		count++;
	if (!count && *lexer_read_token(&parser->quirks))
		return set_syntax_error(&parser->quirks, "the %s has no quirks",
					epaper_controller_get_name(parser->panel->controller));
	if (!parse_mask(&parser->quirks, "quirk", names, count, &mask))
		return false;

	parser->panel->quirks = mask;
	return true;
}

/* Stores the current line in *@line, unless @key is a duplicate. */
static bool claim_key(struct lexer *lexer, const char *key, unsigned int *line)
{
	if (*line)
		return set_syntax_error(lexer, "%s is already set in line %u", key, *line);

	*line = lexer->line;
	return true;
}

static bool parse_field(struct parser *parser, const char *key)
{
	const struct epaper_section *section = parser->section;
	struct lexer *lexer = &parser->lexer;
	const struct epaper_field *field;
	struct epaper_panel_error error;
	void *member;
	long value;

	/* The panel's own keys are valid in any section. */
	if (!find_field(section, key, false))
		section = epaper_sections;
	field = find_field(section, key, false);
	if (!field && find_field(&epaper_sections[1], key, false))
		return set_syntax_error(lexer, "%s belongs in a waveform's section, such as [full]",
					key);
	if (!field)
		return set_syntax_error(lexer, "unknown key '%s'", key);

	member = epaper_get_member(parser->panel, section, field);
	if (!claim_key(lexer, key, get_line(parser, member)))
		return false;

	if (field->type == EPAPER_FIELD_QUIRKS) {
		parser->quirks = *lexer;
		lexer->cursor = NULL;
		return true;
	}

	if (!parse_value(lexer, field, &value))
		return false;
	if (epaper_validate_range(field, member, value, &error))
		return set_validation_error(parser, &error);

	epaper_field_set(field, member, value);
	return true;
}

/* Parses "KEY = VALUE". */
static bool parse_assignment(struct parser *parser)
{
	struct lexer *lexer = &parser->lexer;
	char *value = lexer->cursor;
	const char *key;

	lexer->cursor = strsep(&value, "=");
	key = lexer_read_token(lexer);
	if (*lexer_read_token(lexer) || !*key)
		return set_syntax_error(lexer, "expected one key before '='");

	lexer->cursor = value;
	if (!strcmp(key, "name"))
		return claim_key(lexer, key, &parser->name_line) && parse_name(parser);
	if (!strcmp(key, "controller"))
		return claim_key(lexer, key, get_line(parser, &parser->panel->controller)) &&
		       parse_controller(parser);

	return parse_field(parser, key);
}

/* Parses "[SCRIPT]", "[WAVEFORM]" or "[WAVEFORM SCRIPT]". */
static bool parse_header(struct parser *parser)
{
	const struct epaper_section *section;
	struct lexer *lexer = &parser->lexer;
	char *rest = strchr(lexer->cursor, '[') + 1;
	const struct epaper_field *field;
	const char *name;

	lexer->cursor = strsep(&rest, "]");
	if (!rest)
		return set_syntax_error(lexer, "the section's name has no closing ]");

	name = lexer_read_token(lexer);
	parser->section = epaper_sections;
	epaper_for_each_section(section)
		if (section->name && !strcmp(section->name, name))
			parser->section = section;

	section = parser->section;
	if (section->name) {
		unsigned int *line = get_line(parser, (u8 *)parser->panel + section->offset);

		if (!*line)
			*line = lexer->line;
		name = lexer_read_token(lexer);
	}

	field = find_field(section, section->name && !*name ? "init" : name, true);
	if (!field)
		return set_syntax_error(lexer,
					"unknown section '%s'; expected [init], [before-power-off], [after-power-off], [WAVEFORM] or [WAVEFORM after-power-on], where WAVEFORM is full, fast, partial or gray4",
					name);

	parser->script = epaper_get_member(parser->panel, section, field);
	if (!lexer_expect_end(lexer))
		return false;

	lexer->cursor = rest;
	return true;
}

static bool parse_limited_number(struct lexer *lexer, const char *token, long max, long *value)
{
	if (!lexer_parse_number(lexer, token, value))
		return false;
	if (*value < 0 || *value > max)
		return set_syntax_error(lexer, "%s is not from 0 to %ld", token, max);

	return true;
}

/* Appends @token and the rest of the line to the parameters of the last command. */
static bool parse_parameters(struct parser *parser, const char *token)
{
	struct description *result = parser->result;
	struct lexer *lexer = &parser->lexer;
	long value;

	for (; *token; token = lexer_read_token(lexer)) {
		if (!parse_limited_number(lexer, token, 0xff, &value))
			return false;
		if (parser->command->len == 0xff)
			return set_syntax_error(lexer, "a command takes at most 255 parameters");
		if (result->parameter_count == MAX_PARAMETER_BYTES)
			return set_syntax_error(lexer,
						"a description holds at most %d bytes of parameters",
						MAX_PARAMETER_BYTES);

		result->parameters[result->parameter_count++] = value;
		parser->command->len++;
	}

	return true;
}

static bool parse_step_argument(struct lexer *lexer, enum epaper_step_type type, long *value)
{
	const char *token = type == EPAPER_STEP_WAIT_BUSY ? "" : lexer_read_token(lexer);

	switch (type) {
	case EPAPER_STEP_COMMAND:
		/* This catches bytes that were copied from a datasheet without their prefix. */
		if (strncmp(token, "0x", 2))
			return set_syntax_error(lexer,
						"a command must be hexadecimal, as in 'command 0x2c'");
		return parse_limited_number(lexer, token, 0xff, value);
	case EPAPER_STEP_DELAY:
		return parse_limited_number(lexer, token, U16_MAX, value);
	case EPAPER_STEP_SELECT:
		return parse_choice(lexer, "controller", token, select_names,
				    ARRAY_SIZE(select_names), value);
	default:
		*value = 0;
		return true;
	}
}

static bool parse_step(struct parser *parser, const char *token)
{
	struct epaper_description *parsed = &parser->result->parsed;
	struct epaper_step *step = &parsed->steps[parsed->step_count];
	struct epaper_script *script = parser->script;
	struct lexer *lexer = &parser->lexer;
	long type, value;

	if (!parse_choice(lexer, "step", token, step_names, EPAPER_NUM_STEP_TYPES, &type))
		return set_syntax_error(lexer,
					"unexpected '%s'; a line is 'KEY = VALUE', '[SECTION]', 'command BYTE...', 'delay MS', 'wait-busy' or 'select CONTROLLER'",
					token);
	if (!parse_step_argument(lexer, type, &value))
		return false;
	if (parsed->step_count == EPAPER_MAX_STEPS)
		return set_syntax_error(lexer, "a description holds at most %d steps",
					EPAPER_MAX_STEPS);
	if (script->count && script->steps + script->count != step)
		return set_syntax_error(lexer,
					"this section's script starts in line %u; keep its steps together",
					*get_line(parser, script->steps));

	*step = (struct epaper_step){
		.type = type,
		.value = value,
		.params = parser->result->parameters + parser->result->parameter_count,
	};
	*get_line(parser, step) = lexer->line;
	parsed->step_count++;
	if (!script->count++)
		script->steps = step;
	if (type != EPAPER_STEP_COMMAND)
		return true;

	parser->command = step;
	return parse_parameters(parser, lexer_read_token(lexer));
}

static bool parse_line(struct parser *parser)
{
	struct lexer *lexer = &parser->lexer;
	char first = lexer->cursor[strspn(lexer->cursor, " ")];

	if (!first)
		return true;

	if (isdigit(first)) {
		/* Otherwise a forgotten "command" would silently extend the previous one. */
		if (!parser->command || !lexer->is_indented)
			return set_syntax_error(lexer,
						"bytes must follow the word 'command', or be indented to continue a command");
		return parse_parameters(parser, lexer_read_token(lexer));
	}

	parser->command = NULL;
	if (first == '[')
		return parse_header(parser);
	if (strchr(lexer->cursor, '='))
		return parse_assignment(parser);

	return parse_step(parser, lexer_read_token(lexer));
}

/* Sets the fields of @section that the text omits to those of @defaults. */
static bool complete_section(struct parser *parser, const struct epaper_section *section,
			     const struct epaper_panel *defaults)
{
	const struct epaper_field *field;

	parser->lexer.line = 0;
	if (section->name) {
		parser->lexer.line = *get_line(parser, (u8 *)parser->panel + section->offset);
		if (!parser->lexer.line)
			return true;
	}

	epaper_for_each_field(field, section) {
		void *member = epaper_get_member(parser->panel, section, field);

		if (field->type == EPAPER_FIELD_SCRIPT || *get_line(parser, member))
			continue;
		if (is_required(field))
			return set_syntax_error(&parser->lexer, "the key '%s' is missing%s",
						field->name,
						section->name ? " in this section" : "");

		memcpy(member, epaper_get_member(defaults, section, field), field->size);
	}

	return true;
}

static bool complete_panel(struct parser *parser)
{
	static const struct epaper_limits limits[] = { EPAPER_LIMITS_MONO, EPAPER_LIMITS_COLOR };
	struct epaper_panel defaults = { .inks = parser->panel->inks };
	const struct epaper_section *section;
	struct epaper_panel_error error;

	parser->lexer.line = 0;
	if (!parser->name_line || !parser->panel->controller)
		return set_syntax_error(&parser->lexer, "the key '%s' is missing",
					parser->name_line ? "controller" : "name");

	defaults.limits = limits[epaper_panel_has_color(&defaults)];
	defaults.rated = epaper_panel_get_rated_range(&defaults);
	defaults.reset = epaper_panel_get_reset_timing(&defaults);
	epaper_for_each_section(section)
		if (!complete_section(parser, section, &defaults))
			return false;

	if (!parse_quirks(parser))
		return false;
	if (epaper_validate_panel(parser->panel, &error))
		return set_validation_error(parser, &error);

	return true;
}

static bool parse_text(struct parser *parser, char *text, size_t size, struct parse_error *error)
{
	parser->panel = &parser->result->parsed.panel;
	parser->section = epaper_sections;
	parser->script = &parser->panel->init;

	if (!lexer_init(&parser->lexer, text, size, error))
		return false;

	while (lexer_read_line(&parser->lexer))
		if (!parse_line(parser) || !lexer_expect_end(&parser->lexer))
			return false;

	return complete_panel(parser);
}

/*
 * Parses @size bytes of @text, which a NUL follows, and overwrites them. Returns a valid
 * description, which the caller frees, or NULL after filling @error.
 */
struct description *parse_description(char *text, size_t size, struct parse_error *error)
{
	struct parser parser = { .result = calloc(1, sizeof(*parser.result)) };

	*error = (struct parse_error){ .message = "out of memory" };
	if (parser.result && parse_text(&parser, text, size, error))
		return parser.result;

	free(parser.result);
	return NULL;
}
