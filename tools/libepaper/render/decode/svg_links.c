// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * librsvg omits what it cannot load, without an error. So each link of a document, and of the
 * documents that it links to, must lead to a permitted file and to an element or an intact image.
 */

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "drawing.h"

#define library	svg_library

#define MAX_QUOTED_LENGTH	200

#define WHITE_SPACE	" \t\r\n"
#define LINK_PROPERTIES	\
	"fill stroke filter mask clip-path marker marker-start marker-mid marker-end"

struct document {
	const struct image *image;	/* the main file, for messages */
	bool linked_files;
	const char *base;	/* the main file's URI, or NULL if only data: URLs are loaded */
	const char *directory;	/* canonical, with a trailing slash; links stay below it */
	void *visited;		/* a GHashTable of the elements that have been checked */
};

static int check_document(const struct document *document, const struct source *file,
			  const char *link);

static int set_link_error(const struct document *document, const char *link)
{
	const char *reason =
		"the option linked-files allows files in and below the SVG file's directory";

	if (strstr(link, "://") && strncmp(link, "file:", 5))
		reason = "network URLs are not loaded";
	else if (document->linked_files)
		reason = "the target is missing, unreadable or outside the SVG file's directory";
	return image_set_error(document->image, "cannot follow the link to %.*s: %s",
			       MAX_QUOTED_LENGTH, link, reason);
}

/* Sets @path to the canonical path of @link. Fails unless it is a file that librsvg may open. */
static int resolve_link(const struct document *document, const char *link, char path[PATH_MAX])
{
	char *uri = NULL, *name = NULL;
	struct stat status;

	if (document->base)
		uri = LIB(g_uri_resolve_relative)(document->base, link, G_URI_FLAGS_PARSE_RELAXED,
						  NULL);
	if (uri) {
		uri[strcspn(uri, "?#")] = '\0';
		name = LIB(g_filename_from_uri)(uri, NULL, NULL);
	}
	if (name && realpath(name, path) && !stat(path, &status) && S_ISREG(status.st_mode) &&
	    !strncmp(path, document->directory, strlen(document->directory)) && !access(path, R_OK))
		return 0;
	return set_link_error(document, link);
}

/* Reads the file at @path. Unlike image_open(), this accepts any format. */
static int read_file(const struct document *document, const char *path, struct source *source)
{
	if (LIB(g_file_get_contents)(path, (char **)&source->data, &source->length, NULL))
		return 0;
	return set_link_error(document, path);
}

/* Decodes @source with this library, since librsvg draws a truncated image as far as it goes. */
static int decode_image(const struct source *source, bool is_jpeg)
{
	/* The cheapest decoding is DCT scaling for JPEG, and cropping for PNG. */
	struct render_options options = { is_jpeg ? FIT_CONTAIN : FIT_NONE, .dither = DITHER_NONE };
	struct bitmap bitmap = { { 1, 1 }, &(uint8_t){ 0 } };
	struct image *image;
	int ret = image_open(&image, source);

	if (!ret)
		ret = render_in_process(image, &options, &(struct target){ INKS_MONO }, &bitmap);
	image_close(image);
	return ret;
}

/* Sets @source to the content of a data: URL. */
static void decode_data_url(const char *url, struct source *source)
{
	const char *comma = strchrnul(url, ',');
	char *data = LIB(g_uri_unescape_string)(comma + !!*comma, NULL);

	source->data = data;
	source->length = data ? strlen(data) : 0;
	if (source->length > 1 && memmem(url, comma - url, ";base64", 7))
		LIB(g_base64_decode_inplace)(data, &source->length);
}

static int check_image(const struct document *document, const char *link)
{
	bool is_embedded = !strncmp(link, "data:", 5);
	char name[MESSAGES_SIZE / 2], path[PATH_MAX];
	struct source source = { SOURCE_BYTES, name };
	const struct format *format;
	int ret = 0;

	if (is_embedded) {
		snprintf(name, sizeof(name), "%s: embedded image (%.*s)", document->image->name,
			 (int)MIN(strcspn(link + 5, ";,"), MAX_QUOTED_LENGTH), link + 5);
		decode_data_url(link, &source);
	} else {
		snprintf(name, sizeof(name), "%s: %s", document->image->name, link);
		ret = resolve_link(document, link, path);
		if (!ret)
			ret = read_file(document, path, &source);
	}
	if (ret)
		return ret;

	format = identify_format(source.data, source.length);
	if (format && format->read == read_svg) {
		struct document nested = *document;

		/* An SVG file that is used as an image cannot load other files. */
		nested.base = NULL;
		ret = check_document(&nested, &source, NULL);
	}
	if (format && (format->read == read_jpeg || format->read == read_png)) {
		ret = decode_image(&source, format->read == read_jpeg);
		/* librsvg supports both formats, unless a data: URL declares another. */
		if (!is_embedded || !strncasecmp(link + strlen("data:image/"), format->name,
						 strlen(format->name)))
			goto free_data;
	}
	if (!ret && !svg_can_load_image(document->base, link))
		ret = set_error(EPAPER_BAD_PICTURE, "%s is broken, or librsvg lacks its format",
				name);
free_data:
	free((void *)source.data);
	return ret;
}

/* Editors leave dangling links to deleted elements of the same file, which all viewers ignore. */
static int check_element_link(const struct document *document, const char *link)
{
	const char *fragment = strchr(link, '#');
	struct source source = { };
	char path[PATH_MAX];
	int ret;

	if (!fragment || fragment == link || !strncmp(link, "data:", 5))
		return 0;
	ret = resolve_link(document, link, path);
	if (ret ||
	    !LIB(g_hash_table_add)(document->visited, LIB(g_strconcat)(path, fragment, NULL)))
		return ret;
	ret = read_file(document, path, &source);
	if (!ret)
		ret = check_document(document, &source, link);
	free((void *)source.data);
	return ret;
}

/* Checks the url() at the start of @value, if there is one. */
static int check_url_value(const struct document *document, const char *value)
{
	char link[PATH_MAX];

	if (sscanf(value, " url(%*[" WHITE_SPACE "\"']%4095[^)\"']", link) < 1 &&
	    sscanf(value, " url(%4095[^)\"']", link) < 1)
		return 0;
	return check_element_link(document, trim_whitespace(link));
}

static bool is_link_property(const char *name, int length)
{
	char token[16];

	snprintf(token, sizeof(token), "%.*s", length, name);
	return contains_token(LINK_PROPERTIES, token);
}

static int check_css(const struct document *document, const char *css)
{
	int ret = 0;

	for (; !ret && *css; css += strcspn(css, ";{")) {
		int length;

		css += strspn(css, WHITE_SPACE ";{");
		length = strcspn(css, WHITE_SPACE ":;{");
		if (is_link_property(css, length))
			ret = check_url_value(document, css + length +
					      strspn(css + length, WHITE_SPACE ":"));
	}
	return ret;
}

static int check_attribute(const struct document *document, const char *element, const char *name,
			   const char *value)
{
	if (!strcmp(name, "style"))
		return check_css(document, value);
	if (strcmp(name, "href"))
		return is_link_property(name, strlen(name)) ? check_url_value(document, value) : 0;

	value += strspn(value, WHITE_SPACE);
	if (contains_token("image feImage", element) && *value &&
	    (!strchr(value, '#') || !strncmp(value, "data:", 5)))
		return check_image(document, value);
	if (contains_token("use image feImage linearGradient radialGradient pattern", element))
		return check_element_link(document, value);
	return 0;
}

static bool has_attribute(void *reader, const char *name, const char *expected)
{
	char *value __cleanup(free_pointer) = LIB(xmlTextReaderGetAttribute)(reader, name);

	return value && !strcmp(value, expected);
}

static bool is_hidden(void *reader)
{
	char *style __cleanup(free_pointer) = LIB(xmlTextReaderGetAttribute)(reader, "style");

	return has_attribute(reader, "display", "none") ||
	       (style && (strstr(style, "display:none") || strstr(style, "display: none")));
}

/* An omitted style sheet is only a warning, because most merely import a web font. */
static void warn_of_style_sheet(const struct document *document, const char *rule)
{
	int length = rule ? MIN(strcspn(rule, ";?\r\n"), MAX_QUOTED_LENGTH) : 0;

	if (rule && !memmem(rule, length, "data:", 5) &&
	    (!document->base || memmem(rule, length, "://", 3)))
		log_warning("%s: ignoring a linked style sheet: %.*s", document->image->name,
			    length, rule);
}

static int check_element(const struct document *document, void *reader)
{
	const char *element = LIB(xmlTextReaderConstLocalName)(reader);
	int ret = 0;

	while (!ret && LIB(xmlTextReaderMoveToNextAttribute)(reader) > 0) {
		const char *name = LIB(xmlTextReaderConstLocalName)(reader);
		const char *value = LIB(xmlTextReaderConstValue)(reader);

		ret = element && name && value ? check_attribute(document, element, name, value) :
						 image_set_no_memory_error(document->image);
	}
	return ret;
}

/* Checks the element that @link refers to and its descendants, or all of @file if @link is NULL. */
static int check_document(const struct document *document, const struct source *file,
			  const char *link)
{
	int options = svg_can_lift_limits(file->data, file->length) ? XML_PARSE_HUGE : 0;
	/* A streaming reader would take quadratic time for a long attribute. */
	void *tree = LIB(xmlReadMemory)(file->data, file->length, NULL, NULL,
					options | XML_PARSE_NONET | XML_PARSE_NOERROR);
	int ret = 0, target_depth = link ? INT_MAX : -1, hidden_depth = INT_MAX;
	void *reader = LIB(xmlReaderWalker)(tree);
	bool is_in_style = false;

	while (!ret && LIB(xmlTextReaderRead)(reader) > 0) {
		const char *name = LIB(xmlTextReaderConstLocalName)(reader) ?: "";
		const char *text = LIB(xmlTextReaderConstValue)(reader);
		int type = LIB(xmlTextReaderNodeType)(reader);
		int depth = LIB(xmlTextReaderDepth)(reader);

		if (!link && !strcmp(name, "xml-stylesheet"))
			warn_of_style_sheet(document, text);
		if (is_in_style && text && type != XML_READER_TYPE_COMMENT) {
			warn_of_style_sheet(document, strstr(text, "@import"));
			ret = check_css(document, text);
		}
		if (type != XML_READER_TYPE_ELEMENT)
			continue;
		is_in_style = !link && !strcmp(name, "style");
		if (target_depth != INT_MAX && depth <= target_depth)
			break;
		if (target_depth == INT_MAX && has_attribute(reader, "id", strchr(link, '#') + 1))
			target_depth = depth;
		if (depth < target_depth || depth > hidden_depth)
			continue;

		hidden_depth = is_hidden(reader) ? depth : INT_MAX;
		if (hidden_depth == INT_MAX)
			ret = check_element(document, reader);
	}
	LIB(xmlFreeTextReader)(reader);
	LIB(xmlFreeDoc)(tree);

	if (!ret && target_depth == INT_MAX)
		return set_link_error(document, link);
	/* librsvg scales a linked root element to the whole viewport, whatever its size. */
	if (!ret && !target_depth)
		return image_set_error(document->image,
				       "unsupported <use> of the root element %.*s; use <image> instead",
				       MAX_QUOTED_LENGTH, link);
	return ret;
}

/* @base and @directory are as in struct document. */
int svg_check_links(const struct image *image, const char *base, const char *directory)
{
	void *visited = LIB(g_hash_table_new)(LIB(g_str_hash), LIB(g_str_equal));

	return check_document(&(struct document){ image, base, base, directory, visited },
			      &(struct source){ .data = image->bytes, .length = image->length },
			      NULL);
}
