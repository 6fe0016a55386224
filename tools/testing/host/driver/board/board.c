// SPDX-License-Identifier: GPL-2.0-only
/*
 * A board for the driver's real bus code: its GPIOs, supply and SPI controller are connected to
 * the emulator. Time is simulated, so waits take no real time and runs are deterministic.
 *
 * It has the flags "no-busy", "no-irq", "spi-3wire", "busy-latency", with which BUSY asserts
 * BUSY_LATENCY_US late, and "late-host", with which the transfer that starts a waveform returns
 * only after the waveform's end. The exit status is 1 after a violation.
 */

#include "board.h"
#include "board_kernel.h"
#include "emulator.h"

#define CLOCK_HZ	8000000
#define BUSY_LATENCY_US	5000
#define MAX_ALLOCATIONS	8
#define CRC_ITU_T_POLY	0x1021

enum { PIN_CS0, PIN_CS1, PIN_DC, PIN_RESET, PIN_BUSY, PIN_COUNT };

struct gpio_desc {
	bool active_low;
	bool value;
};

struct emulator *emulator;

static struct gpio_desc pins[PIN_COUNT];
static struct device *device;
static irqreturn_t (*irq_handler)(int irq, void *data);
static void *irq_data;
static s64 now_us;

static bool has_flag(const char *name)
{
	return device_property_read_bool(device, name);
}

static void exit_on_violation(void *context, const char *name, const char *text)
{
	errx(1, "violation at %lld us: %s: %s", now_us, name, text);
}

static void print_counts(void)
{
	struct emulator_status status;

	emulator_get_status(emulator, &status);
	printf("power_cycles: %lu\n", status.power_cycles);
	printf("bytes: %lu\n", status.bytes);
}

void board_open(struct spi_device *spi, const char *name)
{
	static struct gpio_desc *chip_selects[] = { &pins[PIN_CS0], &pins[PIN_CS1] };
	static struct spi_controller controller = { chip_selects, ARRAY_SIZE(chip_selects) };
	struct emulator_status status;

	emulator = emulator_create(&(struct emulator_options){
		.panel = name, .power_pin = true, .hooks.violation = exit_on_violation,
	});
	if (!emulator)
		err(2, "cannot emulate %s", name);
	atexit(print_counts);

	emulator_get_status(emulator, &status);
	pins[PIN_BUSY].active_low = !status.busy_active_high;
	pins[PIN_RESET].active_low = true;

	device = &spi->dev;
	spi->controller = &controller;
	spi->cs_gpiod = chip_selects[0];
	spi->max_speed_hz = CLOCK_HZ;
	spi->mode = has_flag("spi-3wire") ? SPI_3WIRE : 0;
}

/* The blocks stay reachable, so that LeakSanitizer does not report them. */
void *devm_kmalloc(struct device *dev, size_t size, int flags)
{
	static void *blocks[MAX_ALLOCATIONS] __attribute__((used));
	static size_t count;

	blocks[count] = calloc(1, size);

	return blocks[count++];
}

/* The only array is "reg", with the chip selects. */
int device_property_read_u32_array(struct device *dev, const char *name, u32 *values, size_t count)
{
	for (size_t i = 0; i < count; i++)
		values[i] = i;

	return 0;
}

static void update_busy(void)
{
	bool active = emulator_get_busy_level(emulator) != pins[PIN_BUSY].active_low;
	static s64 idle_at_us;

	if (!active)
		idle_at_us = now_us;
	else if (now_us < idle_at_us + BUSY_LATENCY_US && has_flag("busy-latency"))
		active = false;

	if (active != pins[PIN_BUSY].value && irq_handler)
		irq_handler(0, irq_data);
	pins[PIN_BUSY].value = active;
}

ktime_t ktime_get(void)
{
	return now_us * NSEC_PER_USEC;
}

void board_advance(ktime_t deadline)
{
	now_us = min(deadline / NSEC_PER_USEC, (s64)emulator_get_next_change(emulator));
	emulator_advance(emulator, now_us);
	update_busy();
}

void board_sleep(s64 us)
{
	__wait_event_hrtimeout(NULL, false, us * NSEC_PER_USEC);
}

struct gpio_desc *devm_gpiod_get_optional(struct device *dev, const char *name,
					  enum gpiod_flags flags)
{
	struct gpio_desc *gpio = &pins[strcmp(name, "dc") ? PIN_RESET : PIN_DC];

	if (!strcmp(name, "busy"))
		return has_flag("no-busy") ? NULL : &pins[PIN_BUSY];

	gpiod_set_value_cansleep(gpio, 0);

	return gpio;
}

int gpiod_is_active_low(const struct gpio_desc *gpio)
{
	return gpio->active_low;
}

int gpiod_get_value_cansleep(const struct gpio_desc *gpio)
{
	return gpio->value;
}

void gpiod_set_value_cansleep(struct gpio_desc *gpio, int value)
{
	gpio->value = value;

	if (gpio == &pins[PIN_RESET]) {
		emulator_set_reset(emulator, !value);
	} else if (gpio != &pins[PIN_DC]) {
		emulator_select(emulator, pins[PIN_CS0].value | pins[PIN_CS1].value << 1);
		if (!pins[PIN_CS0].value && !pins[PIN_CS1].value)
			emulator_deselect(emulator);
	}
	update_busy();
}

int gpiod_to_irq(const struct gpio_desc *gpio)
{
	return has_flag("no-irq") ? -ENXIO : 1;
}

int devm_request_any_context_irq(struct device *dev, int irq, irqreturn_t (*handler)(int, void *),
				 int flags, const char *name, void *data)
{
	irq_handler = handler;
	irq_data = data;

	return 0;
}

struct regulator *devm_regulator_get_optional(struct device *dev, const char *name)
{
	return (struct regulator *)emulator;
}

static int set_supply(bool on)
{
	emulator_set_power(emulator, on);
	update_busy();

	return 0;
}

int regulator_enable(struct regulator *regulator)
{
	return set_supply(true);
}

int regulator_disable(struct regulator *regulator)
{
	return set_supply(false);
}

int spi_setup(struct spi_device *spi)
{
	gpiod_set_value_cansleep(spi->cs_gpiod, 0);

	return 0;
}

static bool is_refreshing(void)
{
	struct emulator_status status;

	emulator_get_status(emulator, &status);

	return status.refreshing;
}

int spi_sync_transfer(struct spi_device *spi, struct spi_transfer *transfer, unsigned int count)
{
	size_t frame_len = spi->mode & SPI_CS_WORD ? 1 : transfer->len;
	u32 hz = transfer->speed_hz ? transfer->speed_hz : spi->max_speed_hz;

	for (size_t offset = 0; offset < transfer->len; offset += frame_len) {
		gpiod_set_value_cansleep(spi->cs_gpiod, 1);
		if (transfer->tx_buf)
			emulator_write(emulator, pins[PIN_DC].value, transfer->tx_buf + offset,
				       frame_len, hz);
		else
			emulator_read(emulator, transfer->rx_buf + offset, frame_len, hz);
		gpiod_set_value_cansleep(spi->cs_gpiod, transfer->cs_change);
	}

	while (has_flag("late-host") && is_refreshing())
		board_advance(LLONG_MAX);

	return 0;
}

u16 crc_itu_t(u16 crc, const u8 *data, size_t len)
{
	while (len--) {
		crc ^= *data++ << 8;
		for (int bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc >> 15 ? CRC_ITU_T_POLY : 0);
	}

	return crc;
}
