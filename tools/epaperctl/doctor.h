/* SPDX-License-Identifier: LGPL-2.1-or-later */
#ifndef EPAPERCTL_DOCTOR_H
#define EPAPERCTL_DOCTOR_H

#include "devicetree.h"

/* The prefix of each line of advice. */
#define INDENT		"         "

#define PIN_MISO	9

/* The assignment of a pin to a device in the device tree. */
struct claim {
	const struct claim *next;
	const struct node *owner;
	const struct node *chip;
	unsigned int pin;
	const char *property;	/* NULL if it comes from the owner's pin configuration */
};

/* pins.c */
const struct claim *pins_get_claims(void);
const char *pins_get_parameter(const struct node *panel, const struct claim *claim);
const struct claim *pins_find_conflict(const struct node *panel, bool bound,
				       const struct claim *claim);
bool pins_have_chip_select(const struct node *panel);

/* doctor.c */
void report_ok(const char *finding);
int report_problem(int status, const char *finding, const char *advice);

/* doctor_description.c */
int check_description(const struct node *node, const char *spi);

/* doctor_system.c */
int check_system(const char *device, bool any_bound);

#endif
