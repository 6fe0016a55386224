// SPDX-License-Identifier: LGPL-2.1-or-later
/* The Bayer matrix, and blue noise by Ulichney's void-and-cluster method. */

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "patterns.h"

#define BAYER_BITS	4

/* The radius of the Gaussian energy kernel. */
#define KERNEL_RADIUS	11
#define KERNEL_SIDE	(2 * KERNEL_RADIUS + 1)
#define INITIAL_DOTS	(PATTERN_AREA / 10)

/* Added to the energy of a pixel that has a dot. It exceeds any sum of kernel values. */
#define DOT_ENERGY		0x10000000

struct field {
	int kernel[KERNEL_SIDE][KERNEL_SIDE];
	int energy[PATTERN_AREA];
	/* The indices of each row's minimum and maximum energy, or -1 if they are stale. */
	int extremum[2][PATTERN_SIDE];
};

void generate_bayer(struct pattern *pattern)
{
	const int repeats = PATTERN_AREA >> 2 * BAYER_BITS;

	for (int index = 0; index < PATTERN_AREA; index++) {
		int x = index % PATTERN_SIDE, y = index / PATTERN_SIDE, rank = 0;

		for (int bit = 0; bit < BAYER_BITS; bit++)
			rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
		pattern->rank[index] = rank * repeats + repeats / 2;
	}
}

/* Adds a dot at @index if @sign is 1, and removes it if @sign is -1. */
static void update_dot(struct field *field, unsigned int index, int sign)
{
	unsigned int left = index - KERNEL_RADIUS, top = index / PATTERN_SIDE - KERNEL_RADIUS;

	field->energy[index] += sign * DOT_ENERGY;
	for (int i = 0; i < KERNEL_SIDE; i++) {
		unsigned int y = (top + i) % PATTERN_SIDE;
		int *row = field->energy + y * PATTERN_SIDE;

		for (int j = 0; j < KERNEL_SIDE; j++)
			row[(left + j) % PATTERN_SIDE] += sign * field->kernel[i][j];

		/* The opposite extremum remains valid unless the kernel covers it. */
		field->extremum[sign > 0][y] = -1;
		if ((field->extremum[sign < 0][y] - left) % PATTERN_SIDE < KERNEL_SIDE)
			field->extremum[sign < 0][y] = -1;
	}
}

/* Returns the index of the tightest cluster if @cluster is set, or else of the largest void. */
static int find_extremum(struct field *field, bool cluster)
{
	const int *energy = field->energy;
	int sign = cluster ? 1 : -1, best = 0;

	for (int y = 0; y < PATTERN_SIDE; y++) {
		int index = field->extremum[cluster][y];

		if (index < 0) {
			int max_energy = -2 * DOT_ENERGY;

			for (int i = y * PATTERN_SIDE; i < (y + 1) * PATTERN_SIDE; i++) {
				index = sign * energy[i] > max_energy ? i : index;
				max_energy = sign * energy[i] > max_energy ? sign * energy[i] :
									     max_energy;
			}
			field->extremum[cluster][y] = index;
		}
		if (sign * energy[index] > sign * energy[best])
			best = index;
	}
	return best;
}

static void create_initial_pattern(struct field *field)
{
	uint32_t random = 1;
	int from, to;

	for (int dot_count = 0; dot_count < INITIAL_DOTS;) {
		random = random * 1664525 + 1013904223;
		to = (random >> 16) % PATTERN_AREA;
		if (field->energy[to] < DOT_ENERGY) {
			update_dot(field, to, 1);
			dot_count++;
		}
	}
	for (int move_count = 0; move_count < PATTERN_AREA; move_count++) {
		from = find_extremum(field, true);
		update_dot(field, from, -1);
		to = find_extremum(field, false);
		update_dot(field, to, 1);
		if (from == to)
			break;
	}
}

void generate_blue_noise(struct pattern *pattern)
{
	struct field field = { }, thinned;

	/* The second, wider Gaussian spaces the dots evenly at low densities. */
	for (int y = -KERNEL_RADIUS; y <= KERNEL_RADIUS; y++)
		for (int x = -KERNEL_RADIUS; x <= KERNEL_RADIUS; x++)
			field.kernel[y + KERNEL_RADIUS][x + KERNEL_RADIUS] =
				1e6 * exp((x * x + y * y) / -4.5) +
				1e4 * exp((x * x + y * y) / -32.0);
	memset(field.extremum, -1, sizeof(field.extremum));
	create_initial_pattern(&field);

	thinned = field;
	for (int rank = INITIAL_DOTS; rank--;) {
		int index = find_extremum(&thinned, true);

		update_dot(&thinned, index, -1);
		pattern->rank[index] = rank;
	}
	for (int rank = INITIAL_DOTS; rank < PATTERN_AREA; rank++) {
		int index = find_extremum(&field, false);

		update_dot(&field, index, 1);
		pattern->rank[index] = rank;
	}
}
