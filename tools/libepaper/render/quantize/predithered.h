/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_PREDITHERED_H
#define EPAPER_PREDITHERED_H

#include "scale/canvas.h"

/*
 * Fills @area of the canvas's bitmap if its colours correspond one-to-one to inks. Otherwise,
 * returns false and leaves that area undefined. If @real_colours is NULL, only the nominal
 * colours correspond.
 */
bool copy_predithered(const struct canvas *canvas, struct rectangle area,
		      const uint32_t real_colours[INK_COUNT]);

#endif
