// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Searches the products by the keywords of their boxes and shop pages.
 * tools/install/catalogue.py generates the table. Product lists are NULL-terminated.
 */

#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "alloc.h"
#include "search.h"

#include "product-table.h"

#define DIGITS		"0123456789"
#define LETTERS		"abcdefghijklmnopqrstuvwxyz"

#define MAX_KEYWORD_LENGTH	32

static_assert(MAX_QUALIFIERS_USED <= MAX_QUALIFIERS, "a product has too many qualifiers");

static const char *read_field(const char **cursor)
{
	const char *field = *cursor;

	*cursor += strlen(field) + 1;
	return field;
}

/* Reads the members in order. An empty label ends the qualifiers. */
static void read_product(const char **cursor, struct product *product)
{
	const char *label;

	product->title = read_field(cursor);
	product->panel = read_field(cursor);
	product->command = read_field(cursor);
	product->note = read_field(cursor);
	product->keywords = read_field(cursor);
	product->is_alias = *read_field(cursor);
	product->likely = *read_field(cursor);
	for (int i = 0; *(label = read_field(cursor)); i++)
		product->qualifiers[i] = (struct qualifier){ label, read_field(cursor) };
}

/* The table is a sequence of strings, because pointers would be relocated at every start. */
static const struct product *get_product(size_t index)
{
	static struct product products[PRODUCT_COUNT];
	const char *cursor = product_fields;

	if (!products->title)
		for (size_t i = 0; i < PRODUCT_COUNT; i++)
			read_product(&cursor, &products[i]);
	return &products[index];
}

static const struct product **get_all_products(void)
{
	const struct product **list = allocate_array(PRODUCT_COUNT + 1, sizeof(*list));

	for (size_t i = 0; i < PRODUCT_COUNT; i++)
		list[i] = get_product(i);
	return list;
}

typedef bool (*predicate_fn)(const struct product *product, const char *argument);

static bool has_keyword(const struct product *product, const char *word)
{
	size_t length = strlen(word);

	for (const char *match = product->keywords; (match = strstr(match, word)); match++)
		if ((match == product->keywords || match[-1] == ' ') && strchr(" ", match[length]))
			return true;
	return false;
}

static bool is_supported(const struct product *product, const char *unused)
{
	return *product->panel;
}

static bool has_name_prefix(const struct product *product, const char *prefix)
{
	return !product->is_alias && !strncmp(product->panel, prefix, strlen(prefix));
}

static bool is_not_duplicate(const struct product *product, const char *names)
{
	return !product->is_alias || !contains_token(names, product->panel);
}

static void filter_products(const struct product **list, predicate_fn predicate,
			    const char *argument)
{
	const struct product **output = list;

	for (; *list; list++)
		if (predicate(*list, argument))
			*output++ = *list;
	*output = NULL;
}

/* Leaves @list unchanged if no product satisfies @predicate. */
static void filter_products_if_any(const struct product **list, predicate_fn predicate,
				   const char *argument)
{
	for (size_t i = 0; list[i]; i++)
		if (predicate(list[i], argument))
			return filter_products(list, predicate, argument);
}

static bool is_known_term(const char *term)
{
	for (size_t i = 0; i < PRODUCT_COUNT; i++)
		if (has_keyword(get_product(i), term))
			return true;
	return contains_token(STOP_WORDS, term);
}

/* Consumes a sequence of letters, a number or an inch sign from @rest. Returns NULL at its end. */
static const char *read_token(const char **rest)
{
	const char *start = *rest + strcspn(*rest, LETTERS DIGITS "\"");
	size_t length = strspn(start, DIGITS);

	if (!*start)
		return NULL;
	if (!length)
		length = strspn(start, LETTERS) ?: 1;
	else if (start[length] == '.' && strspn(start + length + 1, DIGITS))
		length += 1 + strspn(start + length + 1, DIGITS);
	*rest = start + length;
	return format_string("%.*s", (int)length, start);
}

/* Consumes the longest token sequence that is a keyword, so that "Spectra 6" is not six inches. */
static const char *read_term(const char **rest)
{
	const char *term = read_token(rest), *joined = term, *lookahead = *rest, *token;

	while (term && strlen(joined) < MAX_KEYWORD_LENGTH && (token = read_token(&lookahead))) {
		joined = format_string("%s%s", joined, token);
		if (is_known_term(joined)) {
			term = joined;
			*rest = lookahead;
		}
	}
	return term;
}

const struct product **search_by_name(const char *prefix)
{
	const struct product **matches = get_all_products();

	filter_products(matches, has_name_prefix, prefix);
	return matches;
}

/*
 * @query is in lower case. Terms that no product has are returned in @ignored,
 * except for numbers and single letters, which distinguish panels.
 */
const struct product **search_by_keywords(const char *query, const char **ignored)
{
	const struct product **matches = get_all_products();
	bool narrowed = false, is_box_title = false;
	const char *term, *names = "";

	*ignored = "";
	while ((term = read_term(&query))) {
		if (contains_token(STOP_WORDS, term)) {
			is_box_title |= contains_token("hat module", term);
		} else if (!is_known_term(term) && isalpha(*term) && term[1]) {
			*ignored = format_string("%s %s", *ignored, term);
		} else {
			filter_products(matches, has_keyword, term);
			narrowed = true;
		}
	}
	if (!narrowed)
		*matches = NULL;

	/* Waveshare's "2.13inch e-Paper HAT" is a different product from its "HAT (B)". */
	if (is_box_title)
		filter_products_if_any(matches, has_keyword, "(no-letter)");
	filter_products_if_any(matches, is_supported, NULL);

	for (size_t i = 0; matches[i]; i++)
		if (!matches[i]->is_alias)
			names = format_string("%s %s", names, matches[i]->panel);
	filter_products(matches, is_not_duplicate, names);
	return matches;
}

static bool specifies_qualifier(const char *query, const struct qualifier *qualifier)
{
	const char *term;

	while ((term = read_term(&query)))
		if (contains_token(qualifier->keywords, term))
			return true;
	return false;
}

/* Returns the labels of the qualifiers of @product that @query does not specify, or "". */
const char *find_missing_qualifiers(const struct product *product, const char *query)
{
	const char *labels = "";

	for (size_t i = 0; i < MAX_QUALIFIERS && product->qualifiers[i].label; i++)
		if (!specifies_qualifier(query, &product->qualifiers[i]))
			labels = append_item(labels, " or ", product->qualifiers[i].label);
	return labels;
}

static bool matches_substring(const struct product *product, const char *word)
{
	const char *ignored;

	if (product->is_alias)
		return false;
	if (strstr(product->panel, word) || strcasestr(product->title, word))
		return true;
	for (const struct product **matches = search_by_keywords(word, &ignored); *matches;
	     matches++)
		if (*matches == product && !*ignored)
			return true;
	return false;
}

/* Matches each word of the lower-case @query as a keyword, or as a substring of a name or title. */
const struct product **search_by_substrings(char *query)
{
	const struct product **matches = get_all_products();

	while (query)
		filter_products(matches, matches_substring, strsep(&query, " "));
	return matches;
}
