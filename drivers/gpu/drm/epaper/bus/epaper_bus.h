/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_BUS_H
#define EPAPER_BUS_H

#include <linux/types.h>

/*
 * The connection to a controller: SPI, BUSY, reset and supply.
 *
 * The first fault is latched, and makes all later transfers no-ops. A command sequence
 * therefore needs no error handling; its caller calls epaper_bus_take_fault() at the end.
 * Buffers need not be DMA-safe.
 */
struct epaper_bus;
struct spi_device;

/**
 * struct epaper_reset_timing - a board's reset timing
 * @low_ms: pulse width
 * @after_ms: delay after the pulse, before BUSY is valid
 * @double_pulse: repeat the pulse and the delay
 * @cycle_supply: after enabling the supply, disable it and enable it again
 */
struct epaper_reset_timing {
	u16 low_ms;
	u16 after_ms;
	bool double_pulse;
	bool cycle_supply;
};

/**
 * struct epaper_command_range - a range of commands to reject
 * @first: lowest command
 * @last: highest command; 0 terminates a list
 * @safe_arg_limit: a command is allowed if its only argument is below this value
 */
struct epaper_command_range {
	u16 first, last;
	u16 safe_arg_limit;
};

/* Returns true if @list rejects @cmd. @argument is its only argument, or else U16_MAX. */
static inline bool epaper_command_is_listed(const struct epaper_command_range *list, u16 cmd,
					    u16 argument)
{
	for (; list->last; list++)
		if (cmd >= list->first && cmd <= list->last && argument >= list->safe_arg_limit)
			return true;

	return false;
}

/**
 * struct epaper_bus_config - a controller's bus requirements
 * @forbidden: commands that may program OTP or flash, which the bus rejects
 * @reset: reset timing
 * @max_hz: maximum write clock
 * @status_cmd: command that must be polled for BUSY to deassert, or 0
 * @busy_high: BUSY is active high
 * @cs_per_byte: deassert chip select after each byte
 * @dual_cs: two controllers with one chip select each, held from a command to the end of its data
 * @dc_stays_low: hold D/C low; the first byte of an SPI frame is the command
 * @handshake: no D/C, replies on MISO, and BUSY is a ready line; use epaper_bus_transfer_frame()
 */
struct epaper_bus_config {
	const struct epaper_command_range *forbidden;
	struct epaper_reset_timing reset;
	u32 max_hz;
	u8 status_cmd;
	bool busy_high;
	bool cs_per_byte;
	bool dual_cs;
	bool dc_stays_low;
	bool handshake;
};

/**
 * struct epaper_bus_stats - bus counters
 * @bytes: command and data bytes sent
 * @delay_us: requested fixed delays, including debouncing
 * @busy_us: time spent waiting on BUSY
 * @wakeups: wakeups while waiting on BUSY
 */
struct epaper_bus_stats {
	u64 bytes;
	u64 delay_us;
	u64 busy_us;
	u64 wakeups;
};

enum epaper_fault_cause {
	EPAPER_OK,
	EPAPER_BUSY_AT_RESET,
	EPAPER_BUSY_TIMEOUT,
	EPAPER_NO_RESPONSE,
	EPAPER_SPI_ERROR,
	EPAPER_SUPPLY_ERROR,
	EPAPER_CRC_ERROR,
	EPAPER_INVALID_REPLY,
	EPAPER_PANEL_MISMATCH,
	EPAPER_NUM_CAUSES
};

/**
 * struct epaper_fault - a bus or controller fault
 * @cause: fault code, or EPAPER_OK
 * @step: name of the failed operation, for the log
 */
struct epaper_fault {
	enum epaper_fault_cause cause;
	const char *step;
};

/**
 * struct epaper_wait - expected BUSY timing of a command
 * @step: name of the operation, for the log
 * @rise_ms: maximum delay until BUSY asserts
 * @typical_ms: typical duration
 * @worst_ms: worst-case duration; used as a fixed delay if BUSY does not assert
 * @timeout_ms: BUSY timeout, or 0 if BUSY may remain asserted after @worst_ms
 */
struct epaper_wait {
	const char *step;
	unsigned int rise_ms;
	unsigned int typical_ms;
	unsigned int worst_ms;
	unsigned int timeout_ms;
};

/* An SPI frame on a handshake bus consists of big-endian 16-bit words; the first is its type. */
#define EPAPER_PREAMBLE_COMMAND	0x6000
#define EPAPER_PREAMBLE_WRITE	0x0000
#define EPAPER_PREAMBLE_READ	0x1000

/**
 * struct epaper_transfer - one transfer of an SPI frame
 * @tx: transmit buffer, or NULL
 * @rx: receive buffer, or NULL
 * @len: length in bytes; at most epaper_bus_get_max_transfer()
 * @max_hz: maximum clock, or 0 for the device's
 */
struct epaper_transfer {
	const void *tx;
	void *rx;
	size_t len;
	u32 max_hz;
};

struct epaper_bus *epaper_bus_create(struct spi_device *spi,
				     const struct epaper_bus_config *config);
struct epaper_bus_stats epaper_bus_get_stats(struct epaper_bus *bus);

void epaper_bus_select(struct epaper_bus *bus, unsigned int mask);
void epaper_bus_send_command(struct epaper_bus *bus, u8 cmd, const u8 *params, size_t len);
unsigned int epaper_bus_run_command(struct epaper_bus *bus, u8 cmd, const u8 *params, size_t len,
				    const struct epaper_wait *wait);
void epaper_bus_begin_data(struct epaper_bus *bus, u8 cmd);
void epaper_bus_write(struct epaper_bus *bus, const u8 *data, size_t len);
void epaper_bus_flush(struct epaper_bus *bus);

bool epaper_bus_has_busy_line(const struct epaper_bus *bus);
bool epaper_bus_can_read(const struct epaper_bus *bus);
void epaper_bus_read(struct epaper_bus *bus, u8 cmd, u8 *data, size_t len);
void epaper_bus_run_and_read(struct epaper_bus *bus, u8 cmd, u8 *data, size_t len,
			     const struct epaper_wait *wait);

void epaper_bus_transfer_frame(struct epaper_bus *bus, const struct epaper_transfer *xfers,
			       size_t count, const char *step);
size_t epaper_bus_get_max_transfer(const struct epaper_bus *bus);
unsigned int epaper_bus_poll_status(struct epaper_bus *bus, const struct epaper_wait *wait,
				    bool (*is_busy)(void *context), void *context);

void epaper_bus_reset(struct epaper_bus *bus);
void epaper_bus_disable_supply(struct epaper_bus *bus);
void epaper_bus_delay(struct epaper_bus *bus, unsigned int ms);

void epaper_bus_set_fault(struct epaper_bus *bus, enum epaper_fault_cause cause, const char *step);
bool epaper_bus_is_ok(const struct epaper_bus *bus);
struct epaper_fault epaper_bus_take_fault(struct epaper_bus *bus);

#endif
