// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Fits text to the output and draws it with Pango. This runs only in a worker, so Pango's
 * objects are not freed.
 */

#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "line_reader.h"

/* Font sizes are in pixels. This is the lower bound of the automatic size. */
#define MIN_SIZE	6
/* Words are broken only if the automatic size would otherwise be below this. */
#define LEGIBLE_SIZE	10
/* Each font size reloads the fonts, so the search uses this size and scales the area instead. */
#define SEARCH_SIZE	24
/* The number of sizes above the estimate that are tried, since hinting may narrow the glyphs. */
#define SEARCH_MARGIN	3
/* Limits text length times font size. More fits no panel, and would overflow Pango's units. */
#define MAX_SIZE_PRODUCT	1000000
/* In place of one of Pango's wrap modes. */
#define WRAP_NONE	(-1)

DLOPEN_NOTE(PANGO_SONAME, "text", DLOPEN_RECOMMENDED);
struct library library = { PANGO_SONAME, "libpangocairo-1.0-0" };

/* In Pango's units. */
struct extent {
	int start, end;
};

struct block {
	struct extent horizontal, vertical;	/* logical extents, without glyph overhang */
	struct extent ink_horizontal, ink_vertical;
	int max_ink_width;			/* of a single line */
	bool overflows;			/* a line is too wide, or the ink is too tall */
	bool has_unknown_glyphs;
};

struct typesetter {
	const struct image *image;
	const struct text_style *style;
	struct size area;
	void *font;
	void *layout;
	void *unhinted;		/* a layout whose metrics scale linearly */
	char *window;		/* for a line_reader */
	struct grid *grid;	/* NULL if the text needs none */
};

static void *create_layout(int antialias, int hinting)
{
	void *context = LIB(pango_font_map_create_context)(LIB(pango_cairo_font_map_get_default)());
	void *options = LIB(cairo_font_options_create)();
	bool hinted = hinting != CAIRO_HINT_STYLE_NONE;

	LIB(cairo_font_options_set_antialias)(options, antialias);
	LIB(cairo_font_options_set_hint_style)(options, hinting);
	LIB(cairo_font_options_set_hint_metrics)(options, hinted ? CAIRO_HINT_METRICS_ON :
								   CAIRO_HINT_METRICS_OFF);
	LIB(pango_cairo_context_set_font_options)(context, options);
	LIB(pango_context_set_round_glyph_positions)(context, hinted);
	return LIB(pango_layout_new)(context);
}

static int get_length(struct extent extent)
{
	return extent.end > extent.start ? extent.end - extent.start : 0;
}

static struct extent extend_extent(struct extent extent, int start, int length)
{
	return (struct extent){ MIN(extent.start, start), MAX(extent.end, start + length) };
}

/* Breaks and measures lines until they exceed @limit, which is in Pango's units. */
static struct block measure_block(const struct typesetter *typesetter, void *layout, int size,
				  struct size limit, int wrap)
{
	struct line_reader reader = {
		typesetter->image, layout, typesetter->window, limit, typesetter->grid,
	};
	const struct extent empty = { INT_MAX, INT_MIN };
	struct block block = { empty, empty, empty, empty };
	struct text_line line;

	LIB(pango_font_description_set_absolute_size)(typesetter->font, size * PANGO_SCALE);
	LIB(pango_layout_set_font_description)(layout, typesetter->font);
	LIB(pango_layout_set_width)(layout, wrap == WRAP_NONE ? -1 : limit.width);
	LIB(pango_layout_set_wrap)(layout, MAX(wrap, PANGO_WRAP_WORD));
	if (typesetter->grid)
		grid_init(typesetter->grid, layout);

	while (!block.overflows && line_reader_next(&reader, &line)) {
		block.vertical = extend_extent(block.vertical, line.logical.y, line.logical.height);
		if (!line.ink.width)
			continue;
		block.horizontal = extend_extent(block.horizontal, line.logical.x,
						 line.logical.width);
		block.ink_horizontal = extend_extent(block.ink_horizontal, line.ink.x,
						     line.ink.width);
		block.ink_vertical = extend_extent(block.ink_vertical, line.ink.y, line.ink.height);
		block.max_ink_width = MAX(block.max_ink_width, line.ink.width);
		block.overflows = line.logical.width > limit.width ||
				  get_length(block.ink_vertical) > limit.height;
	}
	line_reader_close(&reader);
	block.overflows |= reader.exceeds_limit;
	block.has_unknown_glyphs = reader.has_unknown_glyphs;
	return block;
}

/* Returns true if the text fits at @size, extrapolated from @layout at @sample_size. */
static bool text_fits(const struct typesetter *typesetter, void *layout, int sample_size, int size,
		      int wrap)
{
	struct size limit = { (int64_t)typesetter->area.width * PANGO_SCALE * sample_size / size,
			      (int64_t)typesetter->area.height * PANGO_SCALE * sample_size / size };
	struct block block = measure_block(typesetter, layout, sample_size, limit, wrap);

	return !block.overflows && block.max_ink_width <= limit.width &&
	       get_length(block.vertical) <= limit.height;
}

static int estimate_size(const struct typesetter *typesetter, int wrap)
{
	int low = MIN_SIZE, high = MIN(2 * typesetter->area.height,
				       MAX_SIZE_PRODUCT / (int)typesetter->image->length);

	while (low < high) {
		int middle = (low + high + 1) / 2;

		if (text_fits(typesetter, typesetter->unhinted, SEARCH_SIZE, middle, wrap))
			low = middle;
		else
			high = middle - 1;
	}
	return low;
}

/* Returns MIN_SIZE if the text fits at no size. */
static int find_largest_size(const struct typesetter *typesetter, int wrap)
{
	int estimate = estimate_size(typesetter, wrap), size = estimate;

	while (size > MIN_SIZE && !text_fits(typesetter, typesetter->layout, size, size, wrap))
		size--;
	while (size >= estimate && size < estimate + SEARCH_MARGIN &&
	       text_fits(typesetter, typesetter->layout, size + 1, size + 1, wrap))
		size++;
	return size;
}

static int choose_size(struct typesetter *typesetter)
{
	int size = typesetter->style->size;

	if (size || !typesetter->image->length)
		return size ?: MIN_SIZE;
	typesetter->unhinted = create_layout(CAIRO_ANTIALIAS_GRAY, CAIRO_HINT_STYLE_NONE);
	/* Wrapping would break a table or a QR code. */
	size = typesetter->grid ? find_largest_size(typesetter, WRAP_NONE) : MIN_SIZE;
	if (size > MIN_SIZE)
		return size;
	size = find_largest_size(typesetter, PANGO_WRAP_WORD);
	return size >= LEGIBLE_SIZE ? size : find_largest_size(typesetter, PANGO_WRAP_WORD_CHAR);
}

static int set_overflow_error(const struct typesetter *typesetter, int size)
{
	return set_error(EPAPER_BAD_PICTURE, "the text does not fit in %dx%d pixels %s size %d%s",
			 typesetter->area.width, typesetter->area.height,
			 typesetter->style->size ? "at" : "even at", size,
			 typesetter->style->size ?
				 "; without the option size, the largest that fits is chosen" :
				 "");
}

/* Returns the offset that aligns @extent within @area pixels, clamped so that @ink stays inside. */
static int get_alignment_offset(struct extent extent, struct extent ink, enum align side, int area)
{
	int slack = area * PANGO_SCALE - get_length(extent);
	int margin = side == ALIGN_START ? 0 : side == ALIGN_END ? slack : slack / 2;
	int offset = margin - extent.start;

	return MAX(MIN(offset, area * PANGO_SCALE - ink.end), -ink.start);
}

static void set_ink(struct cairo *cairo, unsigned int ink)
{
	uint32_t rgb = ink_info[__builtin_ctz(ink)].rgb;

	LIB(cairo_set_source_rgb)(cairo, get_channel(rgb, 0) / 255.0, get_channel(rgb, 1) / 255.0,
				  get_channel(rgb, 2) / 255.0);
}

/* Aligns each line itself, because Pango would swap left and right for right-to-left scripts. */
static void draw_lines(const struct typesetter *typesetter, const struct block *block,
		       struct cairo *cairo)
{
	int vertical = get_alignment_offset(block->vertical, block->ink_vertical,
					    typesetter->style->valign, typesetter->area.height);
	int horizontal = get_alignment_offset(block->horizontal, block->ink_horizontal,
					      ALIGN_CENTRE, typesetter->area.width);
	struct line_reader reader = {
		typesetter->image, typesetter->layout, typesetter->window, { INT_MAX, INT_MAX },
		typesetter->grid,
	};
	bool overhangs = get_length(block->ink_horizontal) > typesetter->area.width * PANGO_SCALE;
	struct text_line line;

	while (line_reader_next(&reader, &line)) {
		struct extent logical = { line.logical.x, line.logical.x + line.logical.width };
		struct extent ink = { line.ink.x, line.ink.x + line.ink.width };

		if (typesetter->style->align || overhangs)
			horizontal = get_alignment_offset(logical, ink, typesetter->style->align,
							  typesetter->area.width);
		/* Hinting is effective only at integer pixel positions. */
		LIB(cairo_move_to)(cairo, round_to_pixels(logical.start + horizontal),
				   round_to_pixels(line.baseline + vertical));
		LIB(pango_cairo_show_layout_line)(cairo, line.glyphs);
		if (typesetter->grid)
			grid_draw_line(typesetter->grid, cairo, &line, typesetter->window,
				       logical.start + horizontal, vertical);
	}
	line_reader_close(&reader);
}

/* Warns of the first character that no font contains. Overwrites the text of @layout. */
static void warn_of_missing_glyph(const struct image *image, void *layout)
{
	const uint8_t *cursor = image->bytes, *end = cursor + image->length;
	uint32_t character;

	LIB(pango_layout_set_attributes)(layout, NULL);
	for (int length; cursor < end; cursor += length) {
		length = utf8_decode(cursor, &character);
		LIB(pango_layout_set_text)(layout, (const char *)cursor, length);
		if (LIB(pango_layout_get_unknown_glyphs_count)(layout)) {
			log_warning("no font has '%.*s' (U+%04X), so it is shown as a box; try the package fonts-noto-core, fonts-noto-cjk or fonts-symbola",
				    length, cursor, character);
			return;
		}
	}
}

static int draw_text(const struct drawing *drawing, struct image *image, struct cairo *cairo)
{
	struct typesetter *typesetter = drawing->object;
	struct size limit = { typesetter->area.width * PANGO_SCALE,
			      typesetter->area.height * PANGO_SCALE };
	int size = choose_size(typesetter);
	struct block block;

	if (image->length * size > MAX_SIZE_PRODUCT)
		return set_overflow_error(typesetter, size);
	/* The line spacing above and below may be clipped, but no glyph. */
	block = measure_block(typesetter, typesetter->layout, size, limit, PANGO_WRAP_WORD_CHAR);
	if (block.overflows)
		return set_overflow_error(typesetter, size);

	if (typesetter->style->background) {
		set_ink(cairo, typesetter->style->background);
		LIB(cairo_paint)(cairo);
	}
	set_ink(cairo, typesetter->style->colour);
	LIB(cairo_translate)(cairo, typesetter->style->margin, typesetter->style->margin);
	if (block.max_ink_width)
		draw_lines(typesetter, &block, cairo);
	if (block.has_unknown_glyphs || (typesetter->grid && typesetter->grid->has_unknown_glyphs))
		warn_of_missing_glyph(image, typesetter->layout);
	return 0;
}

static int read_text(struct image *image, struct canvas *canvas)
{
	struct typesetter typesetter = { image, &canvas->options->text };
	struct drawing drawing = { .object = &typesetter, .draw = draw_text };
	int ret = image_load_library(image, &library);
	struct grid grid = { };
	struct size size;

	if (grid_is_needed(image))
		typesetter.grid = &grid;
	if (!ret)
		ret = font_find(typesetter.style->font, &typesetter.font);
	if (ret)
		return ret;
	typesetter.window = malloc(image->length + WINDOW_OVERHEAD);
	if (!typesetter.window)
		return image_set_no_memory_error(image);
	/* The locale selects between the Chinese, Japanese and Korean glyph forms. */
	setlocale(LC_CTYPE, "");
	size = get_rotated_size(canvas->bitmap->size, 0, canvas->options);
	typesetter.area = subtract_margin(size, typesetter.style->margin);
	if (canvas->inks & (INKS_GRAY | INKS_GRAY16))
		typesetter.layout = create_layout(CAIRO_ANTIALIAS_GRAY, CAIRO_HINT_STYLE_SLIGHT);
	else
		typesetter.layout = create_layout(CAIRO_ANTIALIAS_NONE, CAIRO_HINT_STYLE_FULL);
	drawing.width = size.width;
	drawing.height = size.height;
	ret = drawing_render(&drawing, image, canvas);
	/* An empty text has its own warning. */
	canvas->may_be_transparent = false;
	free(typesetter.window);
	return ret;
}

/* Fontconfig skips a configuration file that it cannot allocate, and may select another font. */
static int check_log(const struct image *image, const char *line)
{
	return strcasestr(line, "out of memory") ? image_set_no_memory_error(image) : 0;
}

const struct format text_format = {
	"text", read_text, .needs_worker = true, .check_log = check_log,
};
