/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_PNG_ROWS_H
#define EPAPER_PNG_ROWS_H

#include "formats.h"

/*
 * Adds the rows of a non-interlaced PNG with 8-bit samples, from one to four per pixel, to
 * @canvas. The image's file must be just after the header of the first IDAT chunk.
 */
int read_png_rows(struct image *image, struct canvas *canvas);

#endif
