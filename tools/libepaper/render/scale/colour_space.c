// SPDX-License-Identifier: LGPL-2.1-or-later

#include <string.h>

#include "colour_space.h"
#include "srgb.h"

#define WHITE_D65	{ 0.3127, 0.3290 }
#define WHITE_C		{ 0.310, 0.316 }
#define BT709		{ { 0.640, 0.330 }, { 0.300, 0.600 }, { 0.150, 0.060 }, WHITE_D65 }

/* Encoders round sRGB's chromaticities, and approximate its curve by a gamma near 2.2. */
#define CHROMATICITY_TOLERANCE	0.002
#define SRGB_GAMMA		2.2
#define GAMMA_TOLERANCE		0.03

/* Luminances in cd/m2: the reference white of ITU-R BT.2408, and the assumed mastering peak. */
#define HDR_WHITE	203.0
#define HDR_PEAK	1000.0

/* ITU-R BT.2100. The system gamma is that for HDR_PEAK. */
#define PQ_PEAK		10000.0
#define PQ_M1		(2610.0 / 16384)
#define PQ_M2		(2523.0 / 32)
#define PQ_C1		(3424.0 / 4096)
#define PQ_C2		(2413.0 / 128)
#define PQ_C3		(2392.0 / 128)
#define HLG_A		0.17883277
#define HLG_B		0.28466892
#define HLG_C		0.55991073
#define HLG_GAMMA	1.2

const struct colour_space srgb_colour_space = { BT709 };

/* Indexed by ColourPrimaries of H.273. Reserved and unspecified values count as BT.709. */
static const double cicp_chromaticities[][4][2] = {
	[0 ... 3] = BT709,
	[4] = { { 0.670, 0.330 }, { 0.210, 0.710 }, { 0.140, 0.080 }, WHITE_C },
	[5] = { { 0.640, 0.330 }, { 0.290, 0.600 }, { 0.150, 0.060 }, WHITE_D65 },
	[6 ... 7] = { { 0.630, 0.340 }, { 0.310, 0.595 }, { 0.155, 0.070 }, WHITE_D65 },
	[8] = { { 0.681, 0.319 }, { 0.243, 0.692 }, { 0.145, 0.049 }, WHITE_C },
	[9] = { { 0.708, 0.292 }, { 0.170, 0.797 }, { 0.131, 0.046 }, WHITE_D65 },
	[11] = { { 0.680, 0.320 }, { 0.265, 0.690 }, { 0.150, 0.060 }, { 0.314, 0.351 } },
	[12] = { { 0.680, 0.320 }, { 0.265, 0.690 }, { 0.150, 0.060 }, WHITE_D65 },
	[22] = { { 0.630, 0.340 }, { 0.295, 0.605 }, { 0.155, 0.077 }, WHITE_D65 },
};

int colour_space_init_cicp(struct colour_space *space, const struct image *image, int primaries,
			   int transfer)
{
	if (primaries >= (int)ARRAY_SIZE(cicp_chromaticities) ||
	    !cicp_chromaticities[primaries][0][0])
		return image_set_error(image, "H.273 colour primaries %d are not supported",
				       primaries);

	switch (transfer) {
	/* Unspecified, sRGB and the curves of SDR video, which browsers display as sRGB. */
	case 0 ... 3:
	case 6 ... 7:
	case 11 ... 15:
		*space = (struct colour_space){ .transfer = TRANSFER_SRGB };
		break;
	case 4:
		*space = (struct colour_space){ .transfer = TRANSFER_GAMMA, .gamma = 2.2 };
		break;
	case 5:
		*space = (struct colour_space){ .transfer = TRANSFER_GAMMA, .gamma = 2.8 };
		break;
	case 8:
		*space = (struct colour_space){ .transfer = TRANSFER_GAMMA, .gamma = 1 };
		break;
	case 16:
		*space = (struct colour_space){ .transfer = TRANSFER_PQ };
		break;
	case 18:
		*space = (struct colour_space){ .transfer = TRANSFER_HLG };
		break;
	default:
		return image_set_error(image, "H.273 transfer characteristics %d are not supported",
				       transfer);
	}
	memcpy(space->chromaticities, cicp_chromaticities[primaries],
	       sizeof(space->chromaticities));
	return 0;
}

bool colour_space_is_srgb(const struct colour_space *space)
{
	for (int i = 0; i < 4; i++) {
		const double *xy = space->chromaticities[i];
		const double *srgb_xy = srgb_colour_space.chromaticities[i];
		double dx = xy[0] - srgb_xy[0], dy = xy[1] - srgb_xy[1];

		if (dx * dx + dy * dy > CHROMATICITY_TOLERANCE * CHROMATICITY_TOLERANCE)
			return false;
	}
	if (space->limited_range)
		return false;
	if (space->transfer == TRANSFER_GAMMA)
		return fabs(space->gamma - SRGB_GAMMA) <= GAMMA_TOLERANCE;
	return space->transfer == TRANSFER_SRGB;
}

static double encode_pq(double luminance)
{
	double power = pow(luminance / PQ_PEAK, PQ_M1);

	return pow((PQ_C1 + PQ_C2 * power) / (1 + PQ_C3 * power), PQ_M2);
}

static double decode_pq(double signal)
{
	double root = pow(signal, 1 / PQ_M2);

	return PQ_PEAK * pow(fmax(root - PQ_C1, 0) / (PQ_C2 - PQ_C3 * root), 1 / PQ_M1);
}

/* The system gamma applies to each channel instead of the luminance, which is exact for greys. */
static double decode_hlg(double signal)
{
	double scene_light = signal <= 0.5 ? signal * signal / 3 :
					     (exp((signal - HLG_C) / HLG_A) + HLG_B) / 12;

	return HDR_PEAK * pow(scene_light, HLG_GAMMA);
}

/* The EETF of ITU-R BT.2390, for a display whose peak is HDR_WHITE. Its spline is this cubic. */
static double tone_map_pq(double signal)
{
	double peak = encode_pq(HDR_PEAK), white = encode_pq(HDR_WHITE);
	double knee = 1.5 * white - 0.5 * peak;

	if (signal > knee)
		signal = white - (white - knee) * pow(fmax(peak - signal, 0) / (peak - knee), 3);
	return decode_pq(signal) / HDR_WHITE;
}

double colour_space_linearise(const struct colour_space *space, double signal)
{
	if (space->limited_range)
		signal = fmin(fmax((255 * signal - 16) / (235 - 16), 0), 1);

	switch (space->transfer) {
	case TRANSFER_GAMMA:
		return pow(signal, space->gamma);
	case TRANSFER_PQ:
		return tone_map_pq(signal);
	case TRANSFER_HLG:
		return tone_map_pq(encode_pq(decode_hlg(signal)));
	default:
		return srgb_to_linear(signal);
	}
}
