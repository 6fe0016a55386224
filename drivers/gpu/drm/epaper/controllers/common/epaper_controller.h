/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EPAPER_CONTROLLER_H
#define EPAPER_CONTROLLER_H

#include <linux/string.h>

#include "../../bus/epaper_bus.h"
#include "../../frame/epaper_diff.h"
#include "epaper_validate.h"

/* Twice the longest delay between a command and the BUSY check in Waveshare's library */
#define EPAPER_STEP_RISE_MS	200

struct device;
struct epaper_controller;

/**
 * struct epaper_update - parameters of one refresh
 * @waveform: waveform to run
 * @frame: frame to display
 * @old: previous frame, for a partial refresh that needs it; otherwise NULL
 * @window: bounding box of the changes; on a windowed controller, the region to drive
 * @dirty: regions to upload to a windowed controller
 * @border: border ink
 * @has_temperature: @millicelsius is valid
 * @millicelsius: host temperature; overrides the controller's sensor where supported
 */
struct epaper_update {
	enum epaper_waveform waveform;
	const struct epaper_frame *frame;
	const struct epaper_frame *old;
	struct epaper_window window;
	struct epaper_window_list dirty;
	enum epaper_ink border;
	bool has_temperature;
	int millicelsius;
};

/* Bits of &epaper_controller_info.sensors */
#define EPAPER_SENSE_TEMPERATURE	BIT(0)
#define EPAPER_SENSE_REVISION		BIT(1)
#define EPAPER_SENSE_SUPPLY		BIT(2)
#define EPAPER_SENSE_BREAKAGE		BIT(3)

struct epaper_readings {
	int millicelsius;
	u32 revision;
	bool low_supply;
	bool panel_broken;
};

/**
 * struct epaper_controller_funcs - operations of a controller family
 * @probe: optional; reads the board's properties
 * @update: runs one refresh, from any state
 * @standby: switches off the high voltages; only called while they are on
 * @suspend: optional; enters the lowest-power state, after @standby
 *
 * The remaining operations are the steps that the helpers in EPAPER_SEQUENCE_FUNCS call.
 *
 * @soft_reset: optional; restores the register defaults and preserves RAM. Without it, a waveform
 *	change needs a hardware reset, and a power-off invalidates all state.
 * @select: optional; addresses the controllers in a mask, if two share one chip select
 * @init: sets the registers for &epaper_controller.profile, after its scripts
 * @write: updates RAM for a refresh
 * @power_on: starts the high voltages; returns true if BUSY asserted
 * @refresh: calls epaper_run_waveform() and leaves the power on. Clears &epaper_controller.profile
 *	if the next refresh needs a reset.
 * @power_off: stops the high voltages; returns true if BUSY asserted
 * @sleep: optional; enters deep sleep, which only a reset ends
 * @read_sensors: reads &epaper_controller_info.sensors, with the power on. Clears
 *	&epaper_controller.profile if it changes a register.
 */
struct epaper_controller_funcs {
	int (*probe)(struct epaper_controller *ctl, struct device *dev);
	void (*update)(struct epaper_controller *ctl, const struct epaper_update *update);
	void (*standby)(struct epaper_controller *ctl);
	void (*suspend)(struct epaper_controller *ctl);

	void (*soft_reset)(struct epaper_controller *ctl);
	void (*select)(struct epaper_controller *ctl, unsigned int mask);
	void (*init)(struct epaper_controller *ctl);
	void (*write)(struct epaper_controller *ctl, const struct epaper_update *update);
	bool (*power_on)(struct epaper_controller *ctl);
	void (*refresh)(struct epaper_controller *ctl, const struct epaper_update *update);
	bool (*power_off)(struct epaper_controller *ctl);
	void (*sleep)(struct epaper_controller *ctl);
	void (*read_sensors)(struct epaper_controller *ctl, struct epaper_readings *readings);
};

/**
 * struct epaper_controller_info - a controller model
 * @compatible: vendor and model
 * @funcs: operations
 * @rules: what its panels may contain
 * @command_limits: optional; limits in addition to those of @rules
 * @bus: bus requirements; the panel sets the reset timing, and enables the status command
 * @max_columns: number of sources, of each controller of a pair
 * @max_rows: number of gates
 * @max_vcom_mv: maximum of the vcom-millivolt property; 0 if unsupported
 * @sensors: mask of EPAPER_SENSE_*
 * @x_bytes: size of a horizontal coordinate
 * @y_bytes: size of a vertical coordinate
 * @min_lut_size: minimum size of a waveform table, if @rules checks it
 * @max_lut_size: maximum size of a waveform table, if @rules checks it
 * @paired: two controllers drive the panel
 * @windowed: stores the previous frame itself, and can run any waveform on a window
 * @flashing_partial: the partial waveform flashes a window, in any inks, and needs no old frame
 * @interleaved_rows: rows are sent alternately from the top and the bottom
 * @fixed_border: the border ink is not configurable
 * @hidden_old_plane: the previous frame cannot be written, so a partial refresh is only possible
 *	while RAM still contains it
 * @quirks: flags private to the controller's driver
 */
struct epaper_controller_info {
	const char *compatible;
	const struct epaper_controller_funcs *funcs;
	const struct epaper_panel_rules *rules;
	const struct epaper_command_limit *command_limits;
	struct epaper_bus_config bus;
	u16 max_columns, max_rows;
	u16 max_vcom_mv;
	u8 sensors;
	u8 x_bytes, y_bytes;
	u8 min_lut_size, max_lut_size;
	bool paired;
	bool windowed;
	bool flashing_partial;
	bool interleaved_rows;
	bool fixed_border;
	bool hidden_old_plane;
	unsigned int quirks;
};

#define EPAPER_MAX_SIZE(columns, rows)	.max_columns = (columns), .max_rows = (rows)

/* Returns the model, without its vendor. */
static inline const char *epaper_controller_get_name(const struct epaper_controller_info *info)
{
	return strchr(info->compatible, ',') + 1;
}

/* A controller on a handshake bus has firmware of its own instead of registers for scripts. */
static inline bool epaper_controller_takes_descriptions(const struct epaper_controller_info *info)
{
	return !info->bus.handshake;
}

/* Returns the mask of the inks that @panel's border can have. */
static inline u32 epaper_get_border_inks(const struct epaper_panel *panel)
{
	return panel->controller->fixed_border ? BIT(EPAPER_WHITE) : panel->inks;
}

/* A one-byte register value from the device tree; unused if @cmd is 0. */
struct epaper_override {
	u8 cmd, value;
};

/**
 * struct epaper_controller - the state of a controller, or of a pair that drives one panel
 * @bus: the connection
 * @panel: panel description
 * @info: controller model
 * @overrides: register values that are sent after the scripts
 * @options: device-tree flags, private to the controller's driver
 * @priv: private data of the controller's driver
 * @waveforms: mask of the allowed waveforms
 * @awake: has been reset, with no deep sleep or fault since
 * @powered: the high voltages are on
 * @driven: the last refresh may have driven the panel, even if it failed
 * @waveform_ms: measured duration of the last waveform, or 0
 * @partial_ms: measured duration of the last partial waveform, or 0
 * @profile: profile that the registers are configured for, or NULL
 * @border: border ink that the registers are configured for
 * @ram_profile: profile in whose encoding RAM contains the current frame, or NULL
 * @last_window: window of the last refresh
 * @crc: CRC of the pixel data since the controller's driver last seeded it
 */
struct epaper_controller {
	struct epaper_bus *bus;
	const struct epaper_panel *panel;
	const struct epaper_controller_info *info;
	struct epaper_override overrides[2];
	unsigned int options;
	void *priv;
	unsigned int waveforms;
	bool awake;
	bool powered;
	bool driven;
	unsigned int waveform_ms;
	unsigned int partial_ms;
	const struct epaper_profile *profile;
	enum epaper_ink border;
	const struct epaper_profile *ram_profile;
	struct epaper_window last_window;
	u16 crc;
};

/* Interface for the upper layers */
int epaper_read_vcom(const struct epaper_controller *ctl, struct device *dev, unsigned int min_mv);
unsigned int epaper_get_allowed_waveforms(struct device *dev, const struct epaper_panel *panel);
int epaper_controller_init(struct epaper_controller *ctl, struct spi_device *spi,
			   const struct epaper_panel *panel);
unsigned int epaper_controller_get_waveforms(const struct epaper_controller *ctl);
unsigned int epaper_controller_get_duration(const struct epaper_controller *ctl,
					    enum epaper_waveform waveform);
void epaper_controller_update(struct epaper_controller *ctl, const struct epaper_update *update);
void epaper_controller_read_sensors(struct epaper_controller *ctl,
				    struct epaper_readings *readings);
void epaper_controller_power_off(struct epaper_controller *ctl);
void epaper_controller_sleep(struct epaper_controller *ctl);
void epaper_controller_disable_supply(struct epaper_controller *ctl);
struct epaper_fault epaper_controller_handle_fault(struct epaper_controller *ctl);

/* Helpers for controller drivers */
#define epaper_send(ctl, cmd, ...) \
	epaper_bus_send_command((ctl)->bus, cmd, (u8[]){ __VA_ARGS__ }, \
				sizeof((u8[]){ __VA_ARGS__ }))

static inline void epaper_send_opcode(struct epaper_controller *ctl, u8 cmd)
{
	epaper_bus_send_command(ctl->bus, cmd, NULL, 0);
}

/* Returns true if RAM contains the current frame in the encoding of @ctl->profile. */
static inline bool epaper_ram_is_current(const struct epaper_controller *ctl)
{
	return ctl->ram_profile && ctl->ram_profile->encoding == ctl->profile->encoding;
}

void epaper_select_controllers(struct epaper_controller *ctl, unsigned int mask);
void epaper_controller_invalidate(struct epaper_controller *ctl);
bool epaper_run_step(struct epaper_controller *ctl, const char *step, u8 cmd, const u8 *params,
		     size_t len);
bool epaper_run_power_off(struct epaper_controller *ctl, u8 cmd, const u8 *params, size_t len);
void epaper_run_measurement(struct epaper_controller *ctl, const char *step, u8 cmd, u8 *data,
			    size_t len);
struct epaper_wait epaper_get_waveform_wait(const struct epaper_controller *ctl,
					    unsigned int typical_ms);
void epaper_run_waveform(struct epaper_controller *ctl, u8 cmd, const u8 *params, size_t len);
s8 epaper_clamp_host_celsius(const struct epaper_controller *ctl,
			     const struct epaper_update *update);
struct epaper_window epaper_get_dirty_window(const struct epaper_controller *ctl,
					     const struct epaper_update *update);

/* The operations of a register-based controller; see epaper_sequence.c */
#define EPAPER_SEQUENCE_FUNCS \
	.update = epaper_sequence_update, \
	.standby = epaper_sequence_standby, \
	.suspend = epaper_sequence_suspend

void epaper_sequence_update(struct epaper_controller *ctl, const struct epaper_update *update);
void epaper_sequence_standby(struct epaper_controller *ctl);
void epaper_sequence_suspend(struct epaper_controller *ctl);
void epaper_sequence_power_on(struct epaper_controller *ctl);

/**
 * struct epaper_pixels - a window of a frame, as the data of a command
 * @cmd: the command
 * @frame: source
 * @window: region to send
 * @shift: lowest bit to use of each value in the profile's encoding
 * @bits: bits per pixel: 1, 2 or 4
 */
struct epaper_pixels {
	u8 cmd;
	const struct epaper_frame *frame;
	struct epaper_window window;
	unsigned int shift;
	unsigned int bits;
};

void epaper_write_slice(struct epaper_controller *ctl, unsigned int index,
			const struct epaper_pixels *pixels);
void epaper_write_pixels(struct epaper_controller *ctl, const struct epaper_pixels *pixels);

static inline void epaper_write_frame(struct epaper_controller *ctl, u8 cmd,
				      const struct epaper_frame *frame, unsigned int shift,
				      unsigned int bits)
{
	const struct epaper_pixels pixels = { cmd, frame, epaper_get_full_window(frame), shift,
					      bits };

	epaper_write_pixels(ctl, &pixels);
}

#endif
