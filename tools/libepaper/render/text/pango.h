/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Declarations from Pango, Cairo and Fontconfig. decode/drawing.h explains why they are copied. */
#ifndef EPAPER_PANGO_H
#define EPAPER_PANGO_H

#include "decode/drawing.h"

/* For LIB() in all files of text/. Pango's handle also resolves Cairo and Fontconfig. */
extern struct library library;

#define PANGO_SONAME	"libpangocairo-1.0.so.0"

#define PANGO_SCALE		1024
#define PANGO_WRAP_WORD		0
#define PANGO_WRAP_WORD_CHAR	2
#define PANGO_DIRECTION_RTL	1

#define CAIRO_ANTIALIAS_NONE	1
#define CAIRO_ANTIALIAS_GRAY	2
#define CAIRO_HINT_STYLE_NONE	1
#define CAIRO_HINT_STYLE_SLIGHT	2
#define CAIRO_HINT_STYLE_FULL	4
#define CAIRO_HINT_METRICS_OFF	1
#define CAIRO_HINT_METRICS_ON	2

struct pango_rectangle {
	int x, y, width, height;
};

struct pango_attribute {
	const void *class;
	unsigned int start_index, end_index;
};

struct fc_font_set {
	int count;
};

void *cairo_font_options_create(void);
void cairo_font_options_set_antialias(void *options, int antialias);
void cairo_font_options_set_hint_style(void *options, int style);
void cairo_font_options_set_hint_metrics(void *options, int metrics);
void cairo_set_source_rgb(struct cairo *cairo, double red, double green, double blue);
void cairo_paint(struct cairo *cairo);
void cairo_paint_with_alpha(struct cairo *cairo, double alpha);
void cairo_save(struct cairo *cairo);
void cairo_restore(struct cairo *cairo);
void cairo_clip(struct cairo *cairo);
void cairo_fill(struct cairo *cairo);
void cairo_rectangle(struct cairo *cairo, double x, double y, double width, double height);
void cairo_move_to(struct cairo *cairo, double x, double y);

int g_unichar_iswide(uint32_t character);

void *FcPatternCreate(void);
int FcPatternAddString(void *pattern, const char *object, const char *string);
int FcPatternGetString(const void *pattern, const char *object, int index, char **string);
struct fc_font_set *FcFontList(void *config, void *pattern, void *objects);
void *FcObjectSetCreate(void);
void *FcFreeTypeQuery(const char *path, unsigned int index, void *blanks, int *count);
int FcConfigAppFontAddFile(void *config, const char *path);

void *pango_font_description_new(void);
void *pango_font_description_from_string(const char *description);
void *pango_fc_font_description_from_pattern(void *pattern, int include_size);
const char *pango_font_description_get_family(void *font);
void pango_font_description_set_family(void *font, const char *family);
int pango_font_description_get_size(void *font);
void pango_font_description_set_absolute_size(void *font, double size);

void *pango_cairo_font_map_get_default(void);
void pango_fc_font_map_set_default_substitute(void *map,
					      void (*callback)(void *pattern, void *data),
					      void *data, void (*destroy)(void *data));
void *pango_font_map_load_font(void *map, void *context, const void *font);
void *pango_fc_font_get_pattern(void *font);
void *pango_font_map_create_context(void *map);
void pango_context_set_round_glyph_positions(void *context, int round);
void pango_cairo_context_set_font_options(void *context, void *options);
void pango_cairo_layout_path(struct cairo *cairo, void *layout);
void pango_cairo_show_layout_line(struct cairo *cairo, void *line);

void *pango_attr_list_new(void);
void *pango_attr_insert_hyphens_new(int insert);
struct pango_attribute *pango_attr_shape_new(const struct pango_rectangle *ink,
					     const struct pango_rectangle *logical);
void pango_attr_list_insert(void *list, void *attribute);
void pango_attr_list_change(void *list, void *attribute);
void pango_attr_list_unref(void *list);

void *pango_layout_new(void *context);
void *pango_layout_copy(void *layout);
const char *pango_layout_get_text(void *layout);
void pango_layout_set_text(void *layout, const char *text, int length);
void pango_layout_set_attributes(void *layout, void *list);
void pango_layout_set_font_description(void *layout, void *font);
void pango_layout_set_width(void *layout, int width);
void pango_layout_set_wrap(void *layout, int wrap);
int pango_layout_get_unknown_glyphs_count(void *layout);
int pango_layout_get_line_count(void *layout);
int pango_layout_get_baseline(void *layout);
void pango_layout_get_extents(void *layout, struct pango_rectangle *ink,
			      struct pango_rectangle *logical);
void *pango_layout_get_line_readonly(void *layout, int index);
void pango_layout_line_index_to_x(void *line, int index, int is_trailing, int *x);
int pango_layout_line_get_length(void *line);
int pango_layout_line_get_start_index(void *line);
int pango_layout_line_get_resolved_direction(void *line);
int pango_layout_line_is_paragraph_start(void *line);
void *pango_layout_get_iter(void *layout);
void pango_layout_iter_get_line_extents(void *iter, struct pango_rectangle *ink,
					struct pango_rectangle *logical);
int pango_layout_iter_get_baseline(void *iter);
void *pango_layout_iter_get_line_readonly(void *iter);
int pango_layout_iter_next_line(void *iter);
void pango_layout_iter_free(void *iter);

static inline int round_to_pixels(int pango_units)
{
	return lround((double)pango_units / PANGO_SCALE);
}

/* Sets @font to the PangoFontDescription for @name, or for the default font if @name is empty. */
int font_find(const char *name, void **font);

/* Decodes one character. Returns its length in bytes, or 0 if @bytes are not valid UTF-8. */
int utf8_decode(const uint8_t *bytes, uint32_t *character);

#endif
