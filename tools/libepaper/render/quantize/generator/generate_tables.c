// SPDX-License-Identifier: LGPL-2.1-or-later
/* Prints the definitions for tables.h. This program runs on the build machine. */

#include <stdio.h>
#include <stdlib.h>

#include "../palette.h"
#include "patterns.h"

const struct node_table node_tables[] = { { } };

static void print_pattern(const char *name, void (*generate)(struct pattern *))
{
	struct pattern pattern;

	generate(&pattern);
	printf("const struct pattern %s = { {\n", name);
	for (int i = 0; i < PATTERN_AREA; i++)
		printf("%d,\n", pattern.rank[i]);
	puts("} };");
}

static void print_node_table(const char *name, unsigned int inks)
{
	uint32_t colours[INK_COUNT];
	uint16_t shares[MIX_INKS];
	struct palette palette;

	if (ink_colours_resolve(&(struct ink_colours){ }, inks, colours))
		exit(EXIT_FAILURE);
	palette_init(&palette, inks, colours);

	/* A page fault also maps the adjacent pages, so keep rarely read data out of .rodata. */
	printf("[[gnu::section(\".rodata1\")]] static const uint16_t %s_shares[] = {\n", name);
	for (int node = 0; node < GRID_NODES; node++) {
		palette_compute_node(&palette, node, shares);
		for (int index = 0; index < palette.count; index++)
			printf("%d,", shares[index]);
		putchar('\n');
	}
	printf("};\n#define %s_table { %#x, {", name, inks);
	for (int ink = 0; ink < INK_COUNT; ink++)
		printf("%#x,", colours[ink]);
	printf("}, %s_shares }\n", name);
}

int main(void)
{
	puts("#include \"quantize/tables.h\"");
	print_pattern("bayer_pattern", generate_bayer);
	print_pattern("blue_noise_pattern", generate_blue_noise);
	print_node_table("six_inks", INKS_SPECTRA_6);
	print_node_table("four_inks", INKS_FOUR);
	puts("const struct node_table node_tables[] = { six_inks_table, four_inks_table, { } };");
	return fflush(stdout) || ferror(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
