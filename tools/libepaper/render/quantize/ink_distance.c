// SPDX-License-Identifier: LGPL-2.1-or-later

#include "ink_distance.h"
#include "oklab.h"
#include "srgb.h"

/* Inks differ less in chroma than in lightness, but a viewer names them by their hue. */
#define CHROMA_WEIGHT	4.0f
/* A colour with less chroma in Oklab is a grey. */
#define MIN_CHROMA	(0.03f * CHROMA_WEIGHT)
/* 50 degrees */
#define MIN_HUE_COSINE	0.64f

struct appearance get_appearance(uint32_t rgb)
{
	float linear[3], roots[3], oklab[3];

	for (int i = 0; i < 3; i++)
		linear[i] = byte_to_linear(get_channel(rgb, i));
	for (int i = 0; i < 3; i++)
		roots[i] = cbrtf(dot_product(rgb_to_lms[i], linear));
	apply_matrix(lms_to_oklab, roots, oklab);
	return (struct appearance){ oklab[0], CHROMA_WEIGHT * oklab[1], CHROMA_WEIGHT * oklab[2] };
}

void ink_metric_init(struct ink_metric *metric, unsigned int inks,
		     const uint32_t real_colours[INK_COUNT])
{
	uint32_t typical_colours[INK_COUNT];

	ink_colours_resolve(&(struct ink_colours){ }, INKS_SPECTRA_6, typical_colours);
	for (int ink = 0; ink < INK_COUNT; ink++) {
		struct appearance *variants = metric->variants[ink], nominal, typical;

		if (!(inks & INK_BIT(ink)))
			continue;
		nominal = get_appearance(ink_info[ink].rgb);
		/* A dull grey would equal another grey ink. */
		typical = inks & (INKS_GRAY | INKS_GRAY16) ? nominal :
							     get_appearance(typical_colours[ink]);
		variants[VARIANT_NOMINAL] = nominal;
		variants[VARIANT_REAL] = get_appearance(real_colours[ink]);
		variants[VARIANT_TYPICAL] = typical;
		variants[VARIANT_BETWEEN] = (struct appearance){
			(nominal.lightness + typical.lightness) / 2,
			(nominal.a + typical.a) / 2,
			(nominal.b + typical.b) / 2,
		};
	}
}

static bool has_similar_hue(struct appearance colour, struct appearance ink)
{
	float chroma = sqrtf(colour.a * colour.a + colour.b * colour.b);

	return chroma >= MIN_CHROMA &&
	       colour.a * ink.a + colour.b * ink.b >
		       MIN_HUE_COSINE * chroma * sqrtf(ink.a * ink.a + ink.b * ink.b);
}

float ink_metric_get_distance(const struct ink_metric *metric, struct appearance colour,
			      enum ink ink)
{
	float distance = INFINITY;

	for (int i = 0; i < VARIANT_COUNT; i++) {
		struct appearance variant = metric->variants[ink][i];
		float difference[] = { colour.lightness - variant.lightness, colour.a - variant.a,
				       colour.b - variant.b };

		if (!(INK_BIT(ink) & INKS_COLOUR) || has_similar_hue(colour, variant))
			distance = MIN(distance, dot_product(difference, difference));
	}
	return distance;
}
