// SPDX-License-Identifier: LGPL-2.1-or-later
/* Parses and updates epaper.conf, which has "[DEVICE]" headings and "NAME = VALUE" entries. */

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "atomic_file.h"
#include "config_file.h"

#define MAX_FILE_SIZE	65536
#define BYTE_ORDER_MARK	"\xef\xbb\xbf"
#define NO_BREAK_SPACE	"\xc2\xa0"

/* Removes surrounding whitespace and quotes from @token, and converts it to lower case. */
static char *normalize_token(char *token)
{
	size_t length;

	token = trim_whitespace(token);
	length = strlen(token);
	if (length >= 2 && strchr("\"'", token[0]) && token[length - 1] == token[0]) {
		token[length - 1] = '\0';
		token++;
	}
	for (char *c = token; *c; c++)
		*c = tolower((unsigned char)*c);
	return token;
}

/* A semicolon inside a list, as in "white=b9cacd;red=790900", is an error and not a comment. */
static int get_length_without_comment(const char *line)
{
	size_t length = strcspn(line, "#;\r\n"), full_length = strcspn(line, "#\r\n");

	if (line[length] == ';' && length && isxdigit((unsigned char)line[length - 1]) &&
	    memchr(line, '=', length) != memrchr(line, '=', length) &&
	    memchr(line + length, '=', full_length - length))
		return full_length;
	return length;
}

static void parse_line(struct config_line *line)
{
	int length = get_length_without_comment(line->start);
	char *text = format_buffer(line->buffer, VALUE_SIZE, "%.*s", length, line->start);

	/* Text that is pasted from a web page contains these. */
	for (char *space; (space = strstr(text, NO_BREAK_SPACE));)
		memset(space, ' ', strlen(NO_BREAK_SPACE));
	text = trim_whitespace(text);

	line->name = "";
	if (length >= VALUE_SIZE) {
		line->kind = LINE_TOO_LONG;
	} else if (!*text) {
		line->kind = LINE_BLANK;
	} else if (*text == '[' && text[strlen(text) - 1] == ']') {
		line->kind = LINE_SECTION;
		line->section = trim_whitespace(format_buffer(line->section_buffer, VALUE_SIZE,
							      "%.*s", (int)strlen(text) - 2,
							      text + 1));
	} else {
		line->name = normalize_token(strsep(&text, "="));
		line->value = text ? normalize_token(text) : NULL;
		line->kind = text && !strchr(line->name, '[') ? LINE_ENTRY : LINE_MALFORMED;
	}

	/* The entries after a malformed heading must not apply to the previous section's panel. */
	if (strchr(line->name, '[') || (line->kind == LINE_TOO_LONG && *text == '['))
		line->section = "";
}

static bool read_next_line(struct config_line *line)
{
	if (!line->start || !line->start[line->length])
		return false;
	line->start += line->length;
	line->length = strcspn(line->start, "\r\n");
	line->length += line->start[line->length] == '\r';
	line->length += line->start[line->length] == '\n';
	line->number++;
	parse_line(line);
	return true;
}

/* Advances @line to the next LINE_ENTRY. Returns false at the end of the text. */
bool config_next_entry(struct config_line *line)
{
	while (read_next_line(line))
		if (line->kind == LINE_ENTRY)
			return true;
	return false;
}

/*
 * Copies the last value of @name that applies to @device, and returns its line number.
 * Returns 0, with @value unchanged, if there is none. A NULL @device matches no section.
 */
int config_find(const char *text, const struct device *device, const char *name,
		char value[VALUE_SIZE])
{
	struct config_line line = { text };
	int line_number = 0;

	while (config_next_entry(&line)) {
		if (strcmp(line.name, name) ||
		    (line.section && !(device && device_matches(device, line.section))))
			continue;
		format_buffer(value, VALUE_SIZE, "%s", line.value);
		line_number = line.number;
	}
	return line_number;
}

/* Returns @status for CONFIG_FAIL_ON_ERRORS, and otherwise 0. */
__printf(3, 4) static int report_error(enum config_errors errors, int status, const char *format,
				       ...)
{
	char message[MESSAGES_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);

	if (errors == CONFIG_WARN_ON_ERRORS)
		log_warning("%s", message);
	return errors == CONFIG_FAIL_ON_ERRORS ? set_error(status, "%s", message) : 0;
}

/* Sets *@text to the file's contents, or to NULL if the file is missing or unreadable. */
static int read_config_file(const char *path, enum config_errors errors, char **text)
{
	char *buffer __cleanup(free_pointer) = NULL;
	scoped_fd fd = open_descriptor(path, O_RDONLY, 0);
	ssize_t length;

	*text = NULL;
	if (fd < 0 && errno == ENOENT)
		return 0;
	if (fd < 0)
		return report_error(errors, get_errno_status(), "%s: %m", path);
	buffer = malloc(MAX_FILE_SIZE);
	if (!buffer)
		return set_no_memory_error();

	length = read_all(fd, buffer, MAX_FILE_SIZE);
	if (length < 0)
		return report_error(errors, EPAPER_FAILED, "%s: %m", path);
	if (length == MAX_FILE_SIZE)
		return report_error(errors, EPAPER_FAILED, "%s: too large; the limit is %d bytes",
				    path, MAX_FILE_SIZE - 1);
	if (memchr(buffer, '\0', length))
		return report_error(errors, EPAPER_FAILED, "%s: not plain text; save it as UTF-8",
				    path);
	buffer[length] = '\0';
	*text = strdup(buffer + (strncmp(buffer, BYTE_ORDER_MARK, 3) ? 0 : 3));
	return *text ? 0 : set_no_memory_error();
}

/* Returns true if device_matches() can be true for @section, on this or any other system. */
static bool is_device_selector(const char *section)
{
	unsigned int number;
	char trailing;

	return sscanf(section, "%*1[sS]%*1[pP]%*1[iI]%*u.%u%c", &number, &trailing) == 1 ||
	       sscanf(section, "card%u%c", &number, &trailing) == 1 || strchr(section, '/') ||
	       is_model_name(section);
}

/* Reads @path and checks its syntax. The caller frees *@text, which is valid after errors too. */
int config_load(const char *path, enum config_errors errors, char **text)
{
	int ret = read_config_file(path, errors, text);
	struct config_line line = { *text };

	while (read_next_line(&line)) {
		if (line.kind == LINE_SECTION && !is_device_selector(line.section))
			ret = report_error(errors, EPAPER_FAILED,
					   "%s:%d: [%s] is not a panel name, card or SPI device",
					   path, line.number, line.section);
		else if (line.kind == LINE_MALFORMED)
			ret = report_error(errors, EPAPER_FAILED,
					   "%s:%d: '%s' is neither NAME = VALUE nor [DEVICE]",
					   path, line.number, line.name);
		else if (line.kind == LINE_TOO_LONG)
			ret = report_error(errors, EPAPER_FAILED,
					   "%s:%d: the line is longer than %d bytes",
					   path, line.number, VALUE_SIZE - 1);
	}
	return ret;
}

/*
 * Returns an allocated copy of @text without the entry @name in @section, or NULL. The new
 * entry is appended, so that it overrides every other section for the same panel.
 */
static char *replace_entry(const char *text, const char *section, const char *name,
			   const char *value)
{
	const char *newline = strstr(text, "\r\n") ? "\r\n" : "\n";
	char *result = malloc(strlen(text) + strlen(section) + strlen(name) + strlen(value) +
			      sizeof("[] = ") + 4 * strlen(newline));
	struct config_line line = { text };
	bool is_in_section = false;
	char *end = result;

	if (!result)
		return NULL;
	while (read_next_line(&line)) {
		is_in_section = line.section && !strcasecmp(line.section, section);
		if (is_in_section && !strcmp(line.name, name))
			continue;
		end = mempcpy(end, line.start, line.length);
		if (!strchr("\r\n", end[-1]))
			end = stpcpy(end, newline);
	}
	if (!is_in_section)
		end += sprintf(end, "%s[%s]%s", *text ? newline : "", section, newline);
	sprintf(end, "%s = %s%s", name, value, newline);
	return result;
}

/* Preserves all other lines, including comments. */
int config_store(const char *path, const char *section, const char *name, const char *value)
{
	struct timed_wait wait = timed_wait_start(EPAPER_FOREVER);
	struct atomic_file file __cleanup(atomic_file_close);
	char *old_text __cleanup(free_pointer) = NULL;
	char *new_text __cleanup(free_pointer) = NULL;
	int ret = atomic_file_open(&file, path, &wait);

	if (ret == EPAPER_NO_PERMISSION && geteuid())
		return set_error(ret, "%s: not saved; use sudo", path);
	if (!ret)
		ret = read_config_file(path, CONFIG_FAIL_ON_ERRORS, &old_text);
	if (ret)
		return ret;

	new_text = replace_entry(old_text ? old_text : "", section, name, value);
	if (!new_text)
		return set_no_memory_error();
	if (strlen(new_text) >= MAX_FILE_SIZE)
		return set_error(EPAPER_FAILED, "%s: not saved; the file would exceed %d bytes",
				 path, MAX_FILE_SIZE - 1);
	return atomic_file_commit(&file, new_text, strlen(new_text), 0644, true);
}
