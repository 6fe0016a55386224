// SPDX-License-Identifier: LGPL-2.1-or-later

#include <string.h>

#include "palette.h"

/* Colours within this distance of the nominal ones differ only by rounding. */
#define NOMINAL_TOLERANCE	0.02f

/* Scales @rgb to the range @black to @white, which models chromatic adaptation to the panel. */
static void normalise_colour(const struct palette *palette, uint32_t rgb, uint32_t black,
			     uint32_t white, float colour[3])
{
	for (int i = 0; i < 3; i++) {
		float low = palette->value[get_channel(black, i)];
		float high = palette->value[get_channel(white, i)];

		colour[i] = (palette->value[get_channel(rgb, i)] - low) / (high - low);
	}
}

static void insert_ink(struct palette *palette, enum ink ink, const float colour[3])
{
	int index = palette->count++;

	for (; index && get_luminance(palette->colour[index - 1]) > get_luminance(colour);
	     index--) {
		palette->ink[index] = palette->ink[index - 1];
		memcpy(palette->colour[index], palette->colour[index - 1],
		       sizeof(*palette->colour));
	}
	palette->ink[index] = ink;
	memcpy(palette->colour[index], colour, sizeof(*palette->colour));
}

static const uint16_t *find_node_table(unsigned int inks, const uint32_t *real_colours)
{
	for (const struct node_table *table = node_tables; table->inks; table++)
		if (table->inks == inks &&
		    !memcmp(table->real_colours, real_colours, sizeof(table->real_colours)))
			return table->shares;
	return NULL;
}

static void init_grid(struct palette *palette, const uint32_t *real_colours)
{
	for (int value = 0; value < 256; value++) {
		int cell = MIN(value / GRID_STEP, GRID_CELLS - 1);
		const float *low = &palette->value[cell * GRID_STEP];
		float fraction = (palette->value[value] - *low) / (low[GRID_STEP] - *low);

		palette->grid_position[value] = (cell + fraction) * (1 << POSITION_BITS) + 0.5f;
	}
	if (palette->is_nominal)
		return;
	palette->node_shares = find_node_table(palette->inks, real_colours);
	gamut_init(&palette->gamut, palette);
}

static int get_luminance_index(const struct palette *palette, int position)
{
	float luminance = MIN(MAX(get_luminance(palette->colour[position]), 0), 1);

	return luminance * (1 << LUMINANCE_BITS) + 0.5f;
}

static void init_levels(struct palette *palette)
{
	static const float weights[] = { LUMINANCE_R, LUMINANCE_G, LUMINANCE_B };
	/* The three terms each add a third of what rounds their sum. */
	const float rounding = (1 << (TERM_BITS - LUMINANCE_BITS)) / 6.0f;
	int index = get_luminance_index(palette, 0);

	for (int i = 0; i < 3; i++)
		for (int value = 0; value < 256; value++)
			palette->luminance_term[i][value] =
				palette->value[value] * weights[i] * (1 << TERM_BITS) + rounding;

	for (int position = 0; position < palette->count - 1; position++) {
		int end = get_luminance_index(palette, position + 1);
		uint32_t step = (1 << (LEVEL_BITS + 16)) / MAX(end - index, 1), share = 1 << 15;

		for (; index < end; index++, share += step)
			palette->level[index] = (position << LEVEL_BITS) + (share >> 16);
	}
	for (; index <= 1 << LUMINANCE_BITS; index++)
		palette->level[index] = (palette->count - 1) << LEVEL_BITS;
}

void palette_init(struct palette *palette, unsigned int inks,
		  const uint32_t real_colours[INK_COUNT])
{
	bool nominal = true;

	*palette = (struct palette){ inks & INKS_COLOUR ? inks & (INKS_MONO | INKS_COLOUR) : inks };
	for (int value = 0; value < 256; value++)
		palette->value[value] = real_colours ? byte_to_linear(value) : value / 255.0f;

	for (int ink = 0; ink < INK_COUNT; ink++) {
		float pure[3], colour[3];

		if (!(palette->inks & INK_BIT(ink)))
			continue;
		normalise_colour(palette, ink_info[ink].rgb, 0x000000, 0xffffff, pure);
		if (real_colours)
			normalise_colour(palette, real_colours[ink], real_colours[INK_BLACK],
					 real_colours[INK_WHITE], colour);
		for (int i = 0; real_colours && i < 3; i++)
			nominal &= fabsf(colour[i] - pure[i]) < NOMINAL_TOLERANCE;
		insert_ink(palette, ink, real_colours ? colour : pure);
	}
	for (int index = 0; index < palette->count; index++)
		palette->position[palette->ink[index]] = index;

	palette->is_nominal = nominal;
	if (inks & INKS_COLOUR)
		init_grid(palette, real_colours);
	else
		init_levels(palette);
}

void palette_compute_node(const struct palette *palette, int node, uint16_t shares[MIX_INKS])
{
	uint32_t rgb = GRID_STEP * (node / GRID_SIDE / GRID_SIDE << 16 |
				    node / GRID_SIDE % GRID_SIDE << 8 | node % GRID_SIDE);
	int remainder = 1 << SHARE_BITS, largest = 0;
	struct mix mix;

	memset(shares, 0, MIX_INKS * sizeof(*shares));
	if (palette->node_shares) {
		memcpy(shares, palette->node_shares + node * palette->count,
		       palette->count * sizeof(*shares));
		return;
	}

	if (palette->is_nominal)
		nominal_get_mix(palette, rgb, &mix);
	else
		gamut_get_mix(&palette->gamut, rgb, &mix);
	for (int i = 0; i < palette->count; i++) {
		shares[i] = mix.share[i] * (1 << SHARE_BITS) + 0.5f;
		remainder -= shares[i];
		largest = shares[i] > shares[largest] ? i : largest;
	}
	shares[largest] += remainder;
}
