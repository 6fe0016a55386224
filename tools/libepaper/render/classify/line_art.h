/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_LINE_ART_H
#define EPAPER_LINE_ART_H

#include "window.h"

/* Removes the anti-aliasing from the cell at @out, after window_analyse(). @stride is in pixels. */
void line_art_draw_cell(const struct window *window, uint32_t *restrict out, int stride);

#endif
