// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Decomposes a colour into shares of inks whose real colours are known.
 *
 * In linear light, the gamut is a union of tetrahedra around the grey axis. Each has black,
 * white and two inks of adjacent hue as its vertices. A colour in the gamut has a unique mix
 * in its tetrahedron, so a grey contains no colour ink. A colour outside is mapped to the
 * perceptually nearest point of the surface.
 */

#include <sys/param.h>

#include "oklab.h"
#include "palette.h"

#define MAX_ITERATIONS	8
#define MAX_HALVINGS	4
#define EPSILON		0.001f

/* An offset before the cube root, whose slope is infinite at 0. */
#define FLARE		0.002f

/* The weights of small errors in Oklab. */
#define LIGHTNESS_WEIGHT	0.7f
#define CHROMA_WEIGHT		2.25f
#define HUE_WEIGHT		2.4f

/*
 * Additional hue weight near an ink's hue, so that green is not shifted to yellow to gain
 * lightness. It halves at a distance of INK_HUE_RADIUS radians.
 */
#define INK_HUE_WEIGHT	6.0f
#define INK_HUE_RADIUS	0.2f

/*
 * The lightness error at which its weight has doubled. Small errors are accepted in exchange
 * for chroma, but a light colour must not become dark.
 */
#define LIGHTNESS_SCALE	0.04f

/* Between these sRGB distances from an ink's nominal colour, its share rises to 1. */
#define SNAP_OUTER_RADIUS	64.0f
#define SNAP_INNER_RADIUS	26.0f

/* Coordinates in the plane that is perpendicular to the grey axis. */
static float get_chroma_x(const float rgb[3])
{
	return rgb[0] - rgb[1];
}

static float get_chroma_y(const float rgb[3])
{
	return rgb[1] - rgb[2];
}

static float cross_chroma(const float a[3], const float b[3])
{
	return get_chroma_x(a) * get_chroma_y(b) - get_chroma_y(a) * get_chroma_x(b);
}

/* Returns false if @linear is outside the gamut. */
static bool mix_in_gamut(const struct gamut *gamut, const float linear[3], struct mix *mix)
{
	for (int i = 0; i < gamut->hue_count; i++) {
		int first = gamut->by_hue[i], second = gamut->by_hue[(i + 1) % gamut->hue_count];
		const float *a = gamut->palette->colour[first], *b = gamut->palette->colour[second];
		float share_a, share_b, white;

		if (cross_chroma(a, b) <= 0)
			continue;
		share_a = cross_chroma(linear, b) / cross_chroma(a, b);
		share_b = cross_chroma(a, linear) / cross_chroma(a, b);
		white = linear[1] - share_a * a[1] - share_b * b[1];
		if (share_a < 0 || share_b < 0 || white < 0 || share_a + share_b + white > 1)
			continue;
		mix->share[first] = share_a;
		mix->share[second] = share_b;
		mix->share[gamut->white] = white;
		mix->share[gamut->black] = 1 - share_a - share_b - white;
		return true;
	}
	return false;
}

/* A least-squares search, in which the error of a mix is linear in its shares. */
struct search {
	float product[MIX_INKS][MIX_INKS];	/* inner products of the inks' error vectors */
	float min_error;
	struct mix mix;
};

/* Records the mix of @a, @b and @c if no share is negative and its error is the lowest so far. */
static void try_mix(struct search *search, int a, int b, int c, float share_b, float share_c)
{
	float (*p)[MIX_INKS] = search->product, share_a = 1 - share_b - share_c;
	float error = share_a * share_a * p[a][a] + share_b * share_b * p[b][b] +
		      share_c * share_c * p[c][c] +
		      2 * (share_a * share_b * p[a][b] + share_a * share_c * p[a][c] +
			   share_b * share_c * p[b][c]);

	if (!(share_a >= 0 && share_b >= 0 && share_c >= 0 && error < search->min_error))
		return;
	search->min_error = error;
	search->mix = (struct mix){ };
	search->mix.share[a] += share_a;
	search->mix.share[b] += share_b;
	search->mix.share[c] += share_c;
}

static void try_edge(struct search *search, int a, int b)
{
	float (*p)[MIX_INKS] = search->product;
	float share_b = (p[a][a] - p[a][b]) / (p[a][a] - 2 * p[a][b] + p[b][b]);

	try_mix(search, a, b, b, share_b > 0 ? MIN(share_b, 1) : 0, 0);
}

static void try_face(struct search *search, int a, int b, int c)
{
	float (*p)[MIX_INKS] = search->product;
	float to_b = p[a][a] - p[a][b], to_c = p[a][a] - p[a][c];
	float bb = to_b - p[a][b] + p[b][b], cc = to_c - p[a][c] + p[c][c];
	float bc = to_b - p[a][c] + p[b][c], determinant = bb * cc - bc * bc;

	if (determinant > 0)
		try_mix(search, a, b, c, (to_b * cc - to_c * bc) / determinant,
			(to_c * bb - to_b * bc) / determinant);
}

static void search_surface(const struct gamut *gamut, struct search *search)
{
	search->min_error = INFINITY;
	try_edge(search, gamut->black, gamut->white);
	for (int i = 0; i < gamut->hue_count; i++) {
		int a = gamut->by_hue[i], b = gamut->by_hue[(i + 1) % gamut->hue_count];

		try_edge(search, a, gamut->black);
		try_edge(search, a, gamut->white);
		try_face(search, a, gamut->black, gamut->white);
		if (cross_chroma(gamut->palette->colour[a], gamut->palette->colour[b]) > 0) {
			try_edge(search, a, b);
			try_face(search, a, b, gamut->black);
			try_face(search, a, b, gamut->white);
		}
	}
}

/* The target colour, which is outside the gamut. */
struct objective {
	float roots[3];
	float weights[3][3];	/* from a difference of @roots to lightness, chroma and hue */
};

/* The current approximation of an objective. */
struct estimate {
	struct mix mix;
	float lms[3];
	float roots[3];
	float lightness;	/* relative to the objective */
	float error;
};

static float get_oklab_hue(const float linear[3], float roots[3])
{
	for (int i = 0; i < 3; i++)
		roots[i] = cbrtf(dot_product(rgb_to_lms[i], linear) + FLARE);
	return atan2f(dot_product(lms_to_oklab[2], roots), dot_product(lms_to_oklab[1], roots));
}

static float get_hue_weight(const struct gamut *gamut, float hue)
{
	float nearest = INFINITY;

	for (int i = 0; i < gamut->hue_count; i++)
		nearest = MIN(nearest, fabsf(remainderf(hue - gamut->hue[i], 2 * M_PI)));
	return HUE_WEIGHT + INK_HUE_WEIGHT * exp2f(-powf(nearest / INK_HUE_RADIUS, 2));
}

static void init_objective(const struct gamut *gamut, struct objective *objective,
			   const float linear[3])
{
	float hue = get_oklab_hue(linear, objective->roots), weight = get_hue_weight(gamut, hue);
	float a = cosf(hue), b = sinf(hue);

	for (int i = 0; i < 3; i++) {
		objective->weights[0][i] = LIGHTNESS_WEIGHT * lms_to_oklab[0][i];
		objective->weights[1][i] = CHROMA_WEIGHT *
					   (a * lms_to_oklab[1][i] + b * lms_to_oklab[2][i]);
		objective->weights[2][i] = weight *
					   (a * lms_to_oklab[2][i] - b * lms_to_oklab[1][i]);
	}
}

static float get_lightness_penalty(const struct estimate *estimate)
{
	return estimate->lightness * estimate->lightness / (LIGHTNESS_SCALE * LIGHTNESS_SCALE);
}

static void evaluate_estimate(const struct gamut *gamut, const struct objective *objective,
			      struct estimate *estimate)
{
	float delta[3], error[3];

	for (int i = 0; i < 3; i++) {
		estimate->lms[i] = 0;
		for (int slot = 0; slot < gamut->palette->count; slot++)
			estimate->lms[i] += estimate->mix.share[slot] * gamut->lms[slot][i];
		estimate->roots[i] = cbrtf(MAX(estimate->lms[i], 0) + FLARE);
		delta[i] = estimate->roots[i] - objective->roots[i];
	}
	apply_matrix(objective->weights, delta, error);
	estimate->lightness = error[0];
	error[0] *= 1 + get_lightness_penalty(estimate);
	estimate->error = dot_product(error, error);
}

/* One Gauss-Newton step with backtracking. Returns false if the error does not decrease. */
static bool refine_estimate(const struct gamut *gamut, const struct objective *objective,
			    struct estimate *estimate)
{
	float delta[3], error[MIX_INKS][3];
	struct search search = { };
	struct estimate next;

	for (int a = 0; a < gamut->palette->count; a++) {
		for (int i = 0; i < 3; i++)
			delta[i] = estimate->roots[i] - objective->roots[i] +
				 (gamut->lms[a][i] - estimate->lms[i]) /
				 (3 * estimate->roots[i] * estimate->roots[i]);
		apply_matrix(objective->weights, delta, error[a]);
		error[a][0] += get_lightness_penalty(estimate) *
			       (3 * error[a][0] - 2 * estimate->lightness);
		for (int b = 0; b <= a; b++) {
			search.product[a][b] = dot_product(error[a], error[b]);
			search.product[b][a] = search.product[a][b];
		}
	}
	search_surface(gamut, &search);

	next.mix = search.mix;
	for (int i = 0; i < MAX_HALVINGS && isfinite(search.min_error); i++) {
		evaluate_estimate(gamut, objective, &next);
		if (next.error < estimate->error * (1 - EPSILON)) {
			*estimate = next;
			return true;
		}
		next.mix.share = (next.mix.share + estimate->mix.share) / 2;
	}
	return false;
}

static void mix_gray(const struct gamut *gamut, float linear, struct mix *mix)
{
	mix->share[gamut->white] = linear;
	mix->share[gamut->black] = 1 - linear;
}

static void mix_out_of_gamut(const struct gamut *gamut, const float linear[3], struct mix *mix)
{
	struct estimate estimate = { };
	struct objective objective;
	int iteration = 0;

	init_objective(gamut, &objective, linear);
	mix_gray(gamut, get_luminance(linear), &estimate.mix);
	evaluate_estimate(gamut, &objective, &estimate);
	while (iteration < MAX_ITERATIONS && refine_estimate(gamut, &objective, &estimate))
		iteration++;
	*mix = estimate.mix;
}

/* A nominal colour maps to its pure ink, so for continuity nearby colours blend towards it. */
static void snap_to_nearest_ink(const struct palette *palette, uint32_t rgb, struct mix *mix)
{
	float nearest = INFINITY, second = INFINITY, strength;
	int ink = 0;

	for (int slot = 0; slot < palette->count; slot++) {
		float distance = sqrtf(get_distance_squared(rgb, ink_info[palette->ink[slot]].rgb));

		second = MIN(second, MAX(nearest, distance));
		ink = distance < nearest ? slot : ink;
		nearest = MIN(nearest, distance);
	}
	strength = MIN(SNAP_OUTER_RADIUS, second);
	if (nearest >= strength || INK_BIT(palette->ink[ink]) & INKS_MONO)
		return;
	strength = MIN((strength - nearest) / (strength - SNAP_INNER_RADIUS), 1);
	strength = strength * strength * (3 - 2 * strength);
	mix->share *= 1 - strength;
	mix->share[ink] += strength;
}

void gamut_get_mix(const struct gamut *gamut, uint32_t rgb, struct mix *mix)
{
	const struct palette *palette = gamut->palette;
	float linear[3];

	*mix = (struct mix){ };
	for (int i = 0; i < 3; i++)
		linear[i] = palette->value[get_channel(rgb, i)];
	if (!get_chroma(rgb)) {
		mix_gray(gamut, linear[0], mix);
	} else {
		if (!mix_in_gamut(gamut, linear, mix))
			mix_out_of_gamut(gamut, linear, mix);
		snap_to_nearest_ink(palette, rgb, mix);
	}
	for (int slot = 0; slot < palette->count; slot++)
		if (mix->share[slot] < EPSILON)
			mix->share[slot] = 0;
}

static float get_ink_hue(const struct palette *palette, int position)
{
	return atan2f(get_chroma_y(palette->colour[position]),
		      get_chroma_x(palette->colour[position]));
}

void gamut_init(struct gamut *gamut, const struct palette *palette)
{
	*gamut = (struct gamut){ palette };
	gamut->black = palette->position[INK_BLACK];
	gamut->white = palette->position[INK_WHITE];

	for (int ink = 0; ink < palette->count; ink++) {
		float hue = get_ink_hue(palette, ink);
		int slot = gamut->hue_count;

		apply_matrix(rgb_to_lms, palette->colour[ink], gamut->lms[ink]);
		if (ink == gamut->black || ink == gamut->white)
			continue;
		for (; slot && get_ink_hue(palette, gamut->by_hue[slot - 1]) > hue; slot--)
			gamut->by_hue[slot] = gamut->by_hue[slot - 1];
		gamut->by_hue[slot] = ink;
		gamut->hue_count++;
	}
	for (int i = 0; i < gamut->hue_count; i++)
		gamut->hue[i] = get_oklab_hue(palette->colour[gamut->by_hue[i]], (float[3]) { });
}
