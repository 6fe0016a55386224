// SPDX-License-Identifier: LGPL-2.1-or-later

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "string_util.h"
#include "time_util.h"

static const struct {
	const char *names;
	unsigned int seconds;
} units[] = {
	{ "s sec second seconds", 1 },
	{ "m min minute minutes", 60 },
	{ "h hour hours", 3600 },
	{ "d day days", 86400 },
};

/* Consumes digits with an optional fraction. Unlike strtod(), it does not depend on the locale. */
static double read_number(const char **text)
{
	double number = 0, divisor = 1;

	while (isdigit((unsigned char)**text))
		number = 10 * number + (*(*text)++ - '0');
	if (**text == '.' && isdigit((unsigned char)(*text)[1]))
		for (++*text; isdigit((unsigned char)**text); divisor *= 10)
			number = 10 * number + (*(*text)++ - '0');
	return number / divisor;
}

/* Consumes a unit and the spaces around it. Returns it in seconds, or 0 if it is invalid. */
static unsigned int read_unit(const char **text)
{
	const char *start = *text + strspn(*text, " ");
	int length = strcspn(start, " 0123456789");
	char name[16];

	*text = start + length + strspn(start + length, " ");
	format_buffer(name, sizeof(name), "%.*s", length, start);
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (contains_token(units[i].names, name))
			return units[i].seconds;
	return 0;
}

/* Accepts "90", "10m", "1.5h" and "1h 30m". Fails unless the sum is a whole number of seconds. */
bool parse_duration(const char *text, unsigned int *seconds)
{
	double sum = 0;

	text += strspn(text, " +");
	for (bool is_first = true; is_first || *text; is_first = false) {
		unsigned int unit;
		double number;

		if (!isdigit((unsigned char)*text))
			return false;
		number = read_number(&text);
		unit = is_first && !*text ? 1 : read_unit(&text);
		if (!unit)
			return false;
		sum += number * unit;
	}
	if (!(sum <= UINT_MAX && fabs(sum - round(sum)) < 0.000001))
		return false;
	*seconds = round(sum);
	return true;
}
