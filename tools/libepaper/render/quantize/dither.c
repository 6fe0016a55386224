// SPDX-License-Identifier: LGPL-2.1-or-later

#include "dither.h"

struct ditherer *ditherer_new(const struct dither_settings *settings)
{
	static typeof(ditherer_new) * const constructors[] = {
		[METHOD_NEAREST] = nearest_new,
		[METHOD_BAYER] = ordered_new,
		[METHOD_BLUE_NOISE] = ordered_new,
		[METHOD_SIERRA] = diffusion_new,
		[METHOD_ATKINSON] = diffusion_new,
	};
	struct ditherer *ditherer = constructors[settings->method](settings);

	if (!ditherer)
		return NULL;
	ditherer->settings = *settings;
	ink_table_init(&ditherer->ink_table, settings->inks);
	return ditherer;
}

void dither_rows(struct ditherer *ditherer, int y, int row_count, const uint32_t *rgb,
		 uint8_t *inks)
{
	for (int row = 0; row < row_count; row++) {
		int offset = row * ditherer->settings.width;

		if (ditherer->dither_row_pair && row + 1 < row_count &&
		    (ditherer->settings.y + y + row) % 2 == 0)
			ditherer->dither_row_pair(ditherer, y + row++, rgb + offset, inks + offset);
		else
			ditherer->dither_row(ditherer, y + row, rgb + offset, inks + offset);
	}
}
