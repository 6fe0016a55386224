// SPDX-License-Identifier: GPL-2.0-only
/* Finds panels and controllers in the tables of the drivers, which are linked in. */

#include <stdlib.h>

#include "description.h"
#include "epaper_drv.h"

static struct spi_driver *drivers;

/* Each driver calls this before main(). */
void spi_register_driver(struct spi_driver *driver)
{
	driver->next = drivers;
	drivers = driver;
}

int epaper_probe(struct spi_device *spi)
{
	abort();
}

void epaper_shutdown(struct spi_device *spi)
{
	abort();
}

/* Fills @table with built-in panel number @index. Returns false past the last one. */
bool get_table(unsigned int index, struct table *table)
{
	for (const struct spi_driver *driver = drivers; driver; driver = driver->next) {
		const struct of_device_id *id = driver->driver.of_match_table;

		/* The compatibles of controllers, which have no data, follow those of panels. */
		for (; id->data; id++) {
			if (index--)
				continue;

			table->name = strchr(id->compatible, ',') + 1;
			table->driver = driver->driver.name + strlen("epaper-");
			table->panel = id->data;
			return true;
		}
	}

	return false;
}

bool find_table(const char *name, struct table *table)
{
	for (unsigned int i = 0; get_table(i, table); i++)
		if (!strcmp(table->name, name))
			return true;

	return false;
}

/* Fills @table with the first built-in panel that has the controller @name. */
bool find_controller(const char *name, struct table *table)
{
	for (unsigned int i = 0; get_table(i, table); i++)
		if (!strcmp(epaper_controller_get_name(table->panel->controller), name))
			return true;

	return false;
}
