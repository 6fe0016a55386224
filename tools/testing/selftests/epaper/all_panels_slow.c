// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every panel of panels.tsv.
 */

#include "every_mode.h"

#include "all_panels.h"

TEST_HARNESS_MAIN
