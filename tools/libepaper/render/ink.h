/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_INK_H
#define EPAPER_INK_H

#include <stdbool.h>
#include <stdint.h>

enum ink {
	INK_BLACK,
	INK_WHITE,
	INK_RED,
	INK_YELLOW,
	INK_GREEN,
	INK_BLUE,
	INK_ORANGE,
	INK_DARK_GRAY,
	INK_LIGHT_GRAY,
	INK_GRAY1,
	INK_GRAY14 = INK_GRAY1 + 13,
	INK_COUNT
};

/* An ink mask is an unsigned int of these bits. */
#define INK_BIT(ink)	(0x1u << (ink))
#define INKS_MONO	(INK_BIT(INK_BLACK) | INK_BIT(INK_WHITE))
#define INKS_GRAY	(INK_BIT(INK_DARK_GRAY) | INK_BIT(INK_LIGHT_GRAY))
#define INKS_GRAY16	(INK_BIT(INK_GRAY14 + 1) - INK_BIT(INK_GRAY1))
#define INKS_COLOUR	(INK_BIT(INK_DARK_GRAY) - INK_BIT(INK_RED))
#define INKS_FOUR	(INKS_MONO | INK_BIT(INK_RED) | INK_BIT(INK_YELLOW))
#define INKS_SPECTRA_6	(INKS_FOUR | INK_BIT(INK_GREEN) | INK_BIT(INK_BLUE))

/* The buffer size for inks_format() and ink_colours_format(). */
#define INK_TEXT_SIZE	384

struct ink_info {
	const char *name;
	uint32_t rgb;		/* the nominal colour, which selects the ink in an image */
	char letter;
};

extern const struct ink_info ink_info[INK_COUNT];

unsigned int inks_from_names(const char *names);
unsigned int inks_from_letters(const char *letters);
const char *inks_format(unsigned int inks, char names[INK_TEXT_SIZE]);
enum ink ink_find(const char *name, int length);
unsigned int map_inks_to_panel(unsigned int inks, unsigned int panel_inks);

/* The string is valid until the end of the enclosing block. */
#define inks_to_names(inks)	inks_format(inks, (char[INK_TEXT_SIZE]) { })

/* A perfect hash table of the nominal colours of an ink mask. */
struct ink_table {
	uint32_t rgb[128];
	uint8_t ink[128];
};

void ink_table_init(struct ink_table *table, unsigned int inks);

/* Hashes @rgb to seven bits, which are distinct for all nominal colours. */
static inline unsigned int get_ink_slot(uint32_t rgb)
{
	return (rgb >> 17 & 0x78) | (rgb >> 13 & 0x06) | (rgb >> 7 & 0x01);
}

static inline bool is_ink(const struct ink_table *table, uint32_t rgb)
{
	return table->rgb[get_ink_slot(rgb)] == rgb;
}

/* The user's measurements of the inks. Zero-initialised, it selects the published values. */
struct ink_colours {
	bool nominal;		/* ignore the published values */
	unsigned int measured;	/* mask of the inks that have an entry in @rgb */
	uint32_t rgb[INK_COUNT];
};

int ink_colours_parse(struct ink_colours *colours, const char *text);
const char *ink_colours_format(const struct ink_colours *colours, char text[INK_TEXT_SIZE]);
int ink_colours_resolve(const struct ink_colours *colours, unsigned int panel_inks,
			uint32_t rgb[INK_COUNT]);

#endif
