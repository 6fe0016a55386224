/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Björn Ottosson's Oklab: the two matrices below, with a cube root between them. */
#ifndef EPAPER_OKLAB_H
#define EPAPER_OKLAB_H

static const float rgb_to_lms[3][3] = {
	{ 0.4122215f, 0.5363325f, 0.0514460f },
	{ 0.2119035f, 0.6806995f, 0.1073970f },
	{ 0.0883025f, 0.2817188f, 0.6299787f },
};

static const float lms_to_oklab[3][3] = {
	{ 0.2104543f, 0.7936178f, -0.0040720f },
	{ 1.9779985f, -2.4285922f, 0.4505937f },
	{ 0.0259040f, 0.7827718f, -0.8086758f },
};

static inline float dot_product(const float a[3], const float b[3])
{
	return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void apply_matrix(const float matrix[3][3], const float in[3], float out[3])
{
	for (int i = 0; i < 3; i++)
		out[i] = dot_product(matrix[i], in);
}

#endif
