// SPDX-License-Identifier: GPL-2.0-only
/* Fault handling, BUSY waits, reset and supply control. */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/sched.h>

#include "../epaper_trace.h"
#include "epaper_bus_internal.h"

/*
 * On many boards the reset line also drives a supply switch, so it must be high before the
 * pulse. Vendors use about the same delay for that as after the pulse.
 */
#define SUPPLY_ON_MIN_MS		20
#define SUPPLY_ON_MAX_MS		200
#define SUPPLY_OFF_MS			100
#define RESET_PROPERTY_MAX_MS		1000
#define RESET_WORST_MS			200
#define RESET_TIMEOUT_MS		1000
/* The IT8951's firmware takes 1.7 s to boot. */
#define HANDSHAKE_RESET_TIMEOUT_MS	5000

/* Bounds of the BUSY poll interval, which covers lost edges and sends the status command */
#define POLL_MIN_MS		100U
#define POLL_MAX_MS		2000U

bool epaper_bus_is_ok(const struct epaper_bus *bus)
{
	return bus->fault.cause == EPAPER_OK;
}
EXPORT_SYMBOL_GPL(epaper_bus_is_ok);

void epaper_bus_set_fault(struct epaper_bus *bus, enum epaper_fault_cause cause, const char *step)
{
	if (epaper_bus_is_ok(bus))
		bus->fault = (struct epaper_fault){ .cause = cause, .step = step };
}
EXPORT_SYMBOL_GPL(epaper_bus_set_fault);

struct epaper_fault epaper_bus_take_fault(struct epaper_bus *bus)
{
	struct epaper_fault fault = bus->fault;

	bus->fault.cause = EPAPER_OK;

	return fault;
}

void epaper_bus_record_transfer(struct epaper_bus *bus, int ret, size_t len, const char *step)
{
	if (ret)
		epaper_bus_set_fault(bus, EPAPER_SPI_ERROR, step);
	else
		atomic64_add(len, &bus->bytes);
}

/*
 * Sets a fault unless @valid, because a malformed transfer could carry a command that bypasses
 * epaper_bus_check_command(). Returns true if the transfer may be sent.
 */
bool epaper_bus_check_framing(struct epaper_bus *bus, bool valid)
{
	if (dev_WARN_ONCE(bus->dev, !valid, "refusing a transfer that bypasses the OTP check\n"))
		epaper_bus_set_fault(bus, EPAPER_SPI_ERROR, "OTP command");

	return epaper_bus_is_ok(bus);
}

/* Sets a fault if @cmd with @argument may program OTP or flash. Returns true if it may be sent. */
bool epaper_bus_check_command(struct epaper_bus *bus, u16 cmd, u16 argument)
{
	bool forbidden = epaper_command_is_listed(bus->config.forbidden, cmd, argument);

	if (dev_WARN_ONCE(bus->dev, forbidden, "refusing OTP or flash command %02x\n", cmd))
		epaper_bus_set_fault(bus, EPAPER_SPI_ERROR, "OTP command");

	return epaper_bus_is_ok(bus);
}

/* Checks every one-byte command. A forbidden @cmd can be safe only if @len is 1. */
static bool epaper_bus_check_opcode(struct epaper_bus *bus, u8 cmd, const u8 *params, size_t len)
{
	bus->streaming = false;

	return epaper_bus_check_framing(bus, !bus->config.handshake) &&
	       epaper_bus_check_command(bus, cmd, len == 1 ? params[0] : U16_MAX);
}

/* Sets the chip select @mask for subsequent commands on a dual-CS bus. */
void epaper_bus_select(struct epaper_bus *bus, unsigned int mask)
{
	bus->spi.dual_cs.selected = mask;
}

void epaper_bus_send_command(struct epaper_bus *bus, u8 cmd, const u8 *params, size_t len)
{
	if (epaper_bus_check_opcode(bus, cmd, params, len))
		epaper_bus_record_transfer(bus,
					   epaper_spi_send_command(&bus->spi, cmd, params, len),
					   1 + len, "command");
}
EXPORT_SYMBOL_GPL(epaper_bus_send_command);

/* Sends @cmd. Follow with epaper_bus_write() for the data, then epaper_bus_flush(). */
void epaper_bus_begin_data(struct epaper_bus *bus, u8 cmd)
{
	if (epaper_bus_check_opcode(bus, cmd, NULL, 0))
		epaper_bus_record_transfer(bus, epaper_spi_begin_data(&bus->spi, cmd), 1,
					   "command");
	bus->streaming = true;
}

void epaper_bus_write(struct epaper_bus *bus, const u8 *data, size_t len)
{
	if (epaper_bus_check_framing(bus, bus->streaming))
		epaper_bus_record_transfer(bus, epaper_spi_write(&bus->spi, data, len), len,
					   "pixel data");
}

void epaper_bus_flush(struct epaper_bus *bus)
{
	bus->streaming = false;
	if (epaper_bus_is_ok(bus))
		epaper_bus_record_transfer(bus, epaper_spi_flush(&bus->spi), 0, "pixel data");
}

bool epaper_bus_has_busy_line(const struct epaper_bus *bus)
{
	return bus->busy.gpio;
}

bool epaper_bus_can_read(const struct epaper_bus *bus)
{
	return bus->spi.device->mode & SPI_3WIRE;
}
EXPORT_SYMBOL_GPL(epaper_bus_can_read);

/* Sends @cmd and reads @len bytes into @data, which is zeroed after a fault. */
void epaper_bus_read(struct epaper_bus *bus, u8 cmd, u8 *data, size_t len)
{
	memset(data, 0, len);
	if (epaper_bus_check_opcode(bus, cmd, NULL, 0))
		epaper_bus_record_transfer(bus, epaper_spi_read(&bus->spi, &cmd, data, len), 1,
					   "read");
}
EXPORT_SYMBOL_GPL(epaper_bus_read);

void epaper_bus_delay(struct epaper_bus *bus, unsigned int ms)
{
	unsigned long us = ms * USEC_PER_MSEC;

	trace_epaper_delay(bus->dev, ms);
	atomic64_add(us, &bus->delay_us);
	usleep_range(us, us + us / 8);
}
EXPORT_SYMBOL_GPL(epaper_bus_delay);

static bool epaper_bus_wait_idle_timeout(struct epaper_bus *bus, unsigned int ms)
{
	if (!epaper_busy_wait_idle(&bus->busy, ms))
		return false;

	atomic64_add(EPAPER_DEBOUNCE_US, &bus->delay_us);

	return true;
}

/* Returns the time to the next poll: at 125% of @wait->typical_ms, then with backoff. */
static unsigned int epaper_get_poll_interval(const struct epaper_wait *wait, unsigned int elapsed)
{
	unsigned int due = wait->typical_ms + wait->typical_ms / 4;
	unsigned int ms = elapsed < due ? due - elapsed : elapsed - due;

	return clamp(ms, POLL_MIN_MS, POLL_MAX_MS);
}

void epaper_bus_wait_idle(struct epaper_bus *bus, const struct epaper_wait *wait, ktime_t start)
{
	unsigned int elapsed = 0;

	while (!epaper_bus_wait_idle_timeout(bus, epaper_get_poll_interval(wait, elapsed))) {
		elapsed = ktime_ms_delta(ktime_get(), start);
		if (bus->config.status_cmd && !bus->reply_pending)
			epaper_bus_send_command(bus, bus->config.status_cmd, NULL, 0);

		if (elapsed >= (wait->timeout_ms ?: wait->worst_ms)) {
			if (wait->timeout_ms)
				epaper_bus_set_fault(bus, EPAPER_BUSY_TIMEOUT, wait->step);
			return;
		}
	}
}

void epaper_bus_wait_fixed_delay(struct epaper_bus *bus, ktime_t start, unsigned int ms)
{
	s64 remaining;

	while ((remaining = ms - ktime_ms_delta(ktime_get(), start)) > 0) {
		schedule_timeout_idle(msecs_to_jiffies(remaining) + 1);
		atomic64_inc(&bus->busy.wakeups);
	}
}

/* Records a wait from @start until now. Returns its duration in ms if @seen, otherwise 0. */
unsigned int epaper_bus_record_wait(struct epaper_bus *bus, const struct epaper_wait *wait,
				    ktime_t start, bool seen)
{
	unsigned int us = ktime_us_delta(ktime_get(), start);

	atomic64_add(us, &bus->busy_us);
	trace_epaper_wait(bus->dev, wait->step, us, seen);

	return seen ? DIV_ROUND_UP(us, USEC_PER_MSEC) : 0;
}

/**
 * epaper_bus_run_command - send a command and wait for its completion
 * @bus: the bus
 * @cmd: the command
 * @params: its parameters
 * @len: number of parameters
 * @wait: expected BUSY timing
 *
 * If BUSY does not assert, the line may be faulty while the controller is running. The wait
 * then lasts @wait->worst_ms, as it does without a BUSY line.
 *
 * Return: the duration in ms, 1 if the BUSY pulse was too short to measure, or 0 if there was
 * none.
 */
unsigned int epaper_bus_run_command(struct epaper_bus *bus, u8 cmd, const u8 *params, size_t len,
				    const struct epaper_wait *wait)
{
	int edges = epaper_busy_get_edge_count(&bus->busy);
	enum epaper_pulse pulse = EPAPER_PULSE_NONE;
	unsigned int ms;
	ktime_t start;
	bool seen;

	if (!epaper_bus_is_ok(bus))
		return 0;

	/* Wait even after an SPI error: the controller may have received the command. */
	epaper_bus_send_command(bus, cmd, params, len);

	start = ktime_get();
	if (epaper_bus_has_busy_line(bus))
		pulse = epaper_busy_wait_active(&bus->busy, edges, wait->rise_ms);
	seen = pulse != EPAPER_PULSE_NONE;
	if (seen)
		epaper_bus_wait_idle(bus, wait, start);
	else if (epaper_bus_is_ok(bus) || !bus->busy_works)
		epaper_bus_wait_fixed_delay(bus, start, wait->worst_ms);
	bus->busy_works = seen;

	ms = epaper_bus_record_wait(bus, wait, start, seen);

	return pulse == EPAPER_PULSE_SHORT ? 1 : ms;
}
EXPORT_SYMBOL_GPL(epaper_bus_run_command);

/*
 * Runs @cmd like epaper_bus_run_command(), then reads its reply into @data, which is zeroed
 * after a fault.
 *
 * A status command would overwrite the reply. If the panel needs one, the reply is read after
 * at most @wait->worst_ms, and status polling starts only after that.
 */
void epaper_bus_run_and_read(struct epaper_bus *bus, u8 cmd, u8 *data, size_t len,
			     const struct epaper_wait *wait)
{
	struct epaper_wait reply_wait = *wait;

	if (bus->config.status_cmd)
		reply_wait.timeout_ms = 0;

	bus->reply_pending = true;
	epaper_bus_run_command(bus, cmd, NULL, 0, &reply_wait);
	bus->reply_pending = false;

	memset(data, 0, len);
	if (!epaper_bus_is_ok(bus))
		return;

	epaper_bus_record_transfer(bus, epaper_spi_read(&bus->spi, NULL, data, len), 0, "read");
	if (epaper_bus_has_busy_line(bus) && epaper_busy_is_active(&bus->busy))
		epaper_bus_wait_idle(bus, wait, ktime_get());
}

static void epaper_bus_enable_supply(struct epaper_bus *bus)
{
	if (bus->supply_enabled || !epaper_bus_is_ok(bus))
		return;

	if (bus->supply && regulator_enable(bus->supply)) {
		epaper_bus_set_fault(bus, EPAPER_SUPPLY_ERROR, "switching the supply on");
		return;
	}

	bus->supply_enabled = true;
	epaper_bus_delay(bus, clamp_t(unsigned int, bus->config.reset.after_ms, SUPPLY_ON_MIN_MS,
				      SUPPLY_ON_MAX_MS));
}

/*
 * Enables the supply if necessary, and resets the controller.
 *
 * Solomon's BUSY polarity is the inverse of UltraChip's, so a controller of the wrong make
 * appears permanently busy. It must receive no command: UltraChip's regular commands 0x30 and
 * 0x2a program a Solomon's OTP.
 */
void epaper_bus_reset(struct epaper_bus *bus)
{
	unsigned int timeout_ms = bus->config.handshake ? HANDSHAKE_RESET_TIMEOUT_MS :
							  RESET_TIMEOUT_MS;
	const struct epaper_reset_timing *reset = &bus->config.reset;
	unsigned int pulses = reset->double_pulse ? 2 : 1;

	if (!bus->supply_enabled && reset->cycle_supply) {
		epaper_bus_enable_supply(bus);
		epaper_bus_disable_supply(bus);
	}
	epaper_bus_enable_supply(bus);
	if (!epaper_bus_is_ok(bus))
		return;

	while (pulses--) {
		gpiod_set_value_cansleep(bus->reset, 1);
		epaper_bus_delay(bus, reset->low_ms);
		gpiod_set_value_cansleep(bus->reset, 0);
		epaper_bus_delay(bus, reset->after_ms);
	}

	if (!epaper_bus_has_busy_line(bus))
		epaper_bus_wait_fixed_delay(bus, ktime_get(), RESET_WORST_MS);
	else if (!epaper_bus_wait_idle_timeout(bus, timeout_ms) && bus->check_busy)
		epaper_bus_set_fault(bus, EPAPER_BUSY_AT_RESET, "reset");
}
EXPORT_SYMBOL_GPL(epaper_bus_reset);

/* Disables the supply and waits for it to discharge. The next reset enables it again. */
void epaper_bus_disable_supply(struct epaper_bus *bus)
{
	if (!bus->supply_enabled || !bus->supply || regulator_disable(bus->supply))
		return;

	bus->supply_enabled = false;
	epaper_bus_delay(bus, SUPPLY_OFF_MS);
}

struct epaper_bus_stats epaper_bus_get_stats(struct epaper_bus *bus)
{
	return (struct epaper_bus_stats){
		.bytes = atomic64_read(&bus->bytes),
		.delay_us = atomic64_read(&bus->delay_us),
		.busy_us = atomic64_read(&bus->busy_us),
		.wakeups = atomic64_read(&bus->busy.wakeups),
	};
}

/* Raises *@ms to the value of @property, for a third-party board that needs a longer reset. */
static int epaper_bus_read_reset_property(struct device *dev, const char *property, u16 *ms)
{
	u32 value = 0;

	device_property_read_u32(dev, property, &value);
	if (value > RESET_PROPERTY_MAX_MS)
		return dev_err_probe(dev, -EINVAL, "%s must be at most %u\n", property,
				     RESET_PROPERTY_MAX_MS);

	*ms = max_t(u32, *ms, value);

	return 0;
}

/* Requests the GPIOs and the supply, and sets up SPI. Sends no data. */
struct epaper_bus *epaper_bus_create(struct spi_device *spi,
				     const struct epaper_bus_config *config)
{
	struct device *dev = &spi->dev;
	struct epaper_bus *bus;
	int ret;

	bus = devm_kzalloc(dev, sizeof(*bus), GFP_KERNEL);
	if (!bus)
		return ERR_PTR(-ENOMEM);

	bus->dev = dev;
	bus->config = *config;
	bus->check_busy = !device_property_read_bool(dev, "skip-busy-check");

	bus->supply = devm_regulator_get_optional(dev, "power");
	if (PTR_ERR(bus->supply) == -ENODEV && !device_property_present(dev, "power-supply"))
		bus->supply = NULL;
	if (IS_ERR(bus->supply))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(bus->supply),
					     "cannot get power-supply\n"));

	bus->reset = devm_gpiod_get(dev, "reset", GPIOD_OUT_LOW);
	if (IS_ERR(bus->reset))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(bus->reset), "cannot get reset-gpios\n"));
	if (!gpiod_is_active_low(bus->reset))
		return ERR_PTR(dev_err_probe(dev, -EINVAL, "reset-gpios must be active low\n"));

	ret = epaper_bus_read_reset_property(dev, "reset-assert-ms", &bus->config.reset.low_ms);
	if (ret)
		return ERR_PTR(ret);

	ret = epaper_bus_read_reset_property(dev, "reset-deassert-ms", &bus->config.reset.after_ms);
	if (ret)
		return ERR_PTR(ret);

	ret = epaper_busy_init(&bus->busy, dev, config->busy_high);
	if (ret)
		return ERR_PTR(ret);

	ret = epaper_spi_init(&bus->spi, spi, config);
	if (ret)
		return ERR_PTR(ret);

	if (config->handshake && !epaper_bus_has_busy_line(bus))
		return ERR_PTR(dev_err_probe(dev, -EINVAL, "this panel needs busy-gpios\n"));

	return bus;
}
