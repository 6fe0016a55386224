/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPER_DESCRIBED_H
#define EPAPER_DESCRIBED_H

#include "compatible_util.h"
#include "device.h"

int described_set_model(struct device *device, const struct compatible *compatible);

#endif
