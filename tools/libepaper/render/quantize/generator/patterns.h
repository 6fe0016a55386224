/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_PATTERNS_H
#define EPAPER_PATTERNS_H

#include "../tables.h"

void generate_bayer(struct pattern *pattern);
void generate_blue_noise(struct pattern *pattern);

#endif
