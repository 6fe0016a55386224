// SPDX-License-Identifier: LGPL-2.1-or-later
/* Resolves a font name or path. Fontconfig alone would silently substitute a missing font. */

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pango.h"

#define DEFAULT_FAMILY	"sans-serif"
#define FONT_EXTENSIONS	"ttf otf ttc otb woff woff2 bdf pcf gz TTF OTF TTC"
#define PROBE_SIZE	24

static bool has_font(const char *family, const char *format)
{
	void *pattern = LIB(FcPatternCreate)();
	struct fc_font_set *fonts;

	if (family)
		LIB(FcPatternAddString)(pattern, "family", family);
	LIB(FcPatternAddString)(pattern, "fontformat", format);
	fonts = LIB(FcFontList)(NULL, pattern, LIB(FcObjectSetCreate)());
	return fonts && fonts->count;
}

/* Pango ignores the other formats. If @family is NULL, returns true if any font is installed. */
static bool is_installed(const char *family)
{
	return has_font(family, "TrueType") || has_font(family, "CFF");
}

static bool is_family(const char *name)
{
	static const char * const generic_families[] = {
		DEFAULT_FAMILY, "sans", "serif", "monospace", "mono"
	};

	for (size_t i = 0; i < ARRAY_SIZE(generic_families); i++)
		if (!strcasecmp(name, generic_families[i]))
			return true;
	return is_installed(name);
}

static bool is_path(const char *name)
{
	const char *dot = strrchr(name, '.');

	return strchr(name, '/') || (dot && contains_token(FONT_EXTENSIONS, dot + 1));
}

static bool is_selected(void *font, const char *path)
{
	void *map = LIB(pango_cairo_font_map_get_default)(), *loaded, *pattern;
	char *actual;

	LIB(pango_font_description_set_absolute_size)(font, PROBE_SIZE * PANGO_SCALE);
	loaded = LIB(pango_font_map_load_font)(map, LIB(pango_font_map_create_context)(map), font);
	if (!loaded)
		return false;
	pattern = LIB(pango_fc_font_get_pattern)(loaded);
	return !LIB(FcPatternGetString)(pattern, "file", 0, &actual) && !strcmp(actual, path);
}

/* The file outranks the family, which an installed font may have too. */
static void request_file(void *pattern, void *path)
{
	LIB(FcPatternAddString)(pattern, "file", path);
}

static int load_font_file(const char *name, void **font)
{
	char *path = realpath(name, NULL);
	void *pattern;
	int count;

	if (!path || access(path, R_OK))
		return set_error(EPAPER_BAD_ARGUMENT, "font %s: %m", name);
	pattern = LIB(FcFreeTypeQuery)(path, 0, NULL, &count);
	if (!pattern || !LIB(FcConfigAppFontAddFile)(NULL, path))
		return set_error(EPAPER_BAD_ARGUMENT, "font %s: not a font file", name);
	LIB(pango_fc_font_map_set_default_substitute)(LIB(pango_cairo_font_map_get_default)(),
						      request_file, path, NULL);
	*font = LIB(pango_fc_font_description_from_pattern)(pattern, false);
	if (!is_selected(*font, path))
		return set_error(EPAPER_BAD_ARGUMENT, "font %s: not in TrueType or OpenType format",
				 name);
	return 0;
}

static int find_font_by_name(const char *name, void **font)
{
	const char *family;

	/* Try the whole name first, since a family may end in a style keyword: Times New Roman. */
	if (is_family(name)) {
		*font = LIB(pango_font_description_new)();
		LIB(pango_font_description_set_family)(*font, name);
		return 0;
	}

	*font = LIB(pango_font_description_from_string)(name);
	family = LIB(pango_font_description_get_family)(*font);
	if (family && !is_family(family))
		return set_error(EPAPER_BAD_ARGUMENT,
				 "there is no font '%s' in TrueType or OpenType format; 'fc-list : family fontformat' lists the fonts",
				 name);
	if (LIB(pango_font_description_get_size)(*font))
		return set_error(EPAPER_BAD_ARGUMENT,
				 "font cannot be '%s'; use the option size for the size", name);
	if (!family)
		LIB(pango_font_description_set_family)(*font, DEFAULT_FAMILY);
	return 0;
}

int font_find(const char *name, void **font)
{
	if (is_path(name))
		return load_font_file(name, font);
	if (!is_installed(NULL))
		return set_error(EPAPER_BAD_PICTURE,
				 "there is no font on this system; install the package fonts-dejavu-core");
	return find_font_by_name(*name ? name : DEFAULT_FAMILY, font);
}
