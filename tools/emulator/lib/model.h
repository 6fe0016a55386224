/* SPDX-License-Identifier: GPL-2.0-only */
/* Internal types and functions of the emulator library. */
#ifndef MODEL_H
#define MODEL_H

#include <sys/param.h>

#include "emulator.h"

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define BIT(n)			(1U << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define MS			INT64_C(1000)
#define MHZ			1000000
#define __printf(text, first)	__attribute__((format(__printf__, text, first)))

#define MAX_PARAMETERS		232
#define PLANES			2
#define MAX_CHIPS		2
#define MAX_DEVIATIONS		96

struct chip;

enum ink {
	INK_NONE,		/* a pixel code for which the panel has no waveform */
	INK_KEEP,		/* not driven */
	INK_BLACK,
	INK_DARK_GRAY,
	INK_LIGHT_GRAY,
	INK_WHITE,
	INK_RED,
	INK_YELLOW,
	INK_GREEN,
	INK_BLUE,
	INK_ORANGE,
	INK_LEVEL_0 = 0x10,	/* sixteen greys, from black */
	INK_LEVEL_15 = 0x1f,
};

enum violation {
	NO_VIOLATION,
	COMMAND_WHILE_BUSY,
	COMMAND_DURING_RESET,
	COMMAND_WHILE_ASLEEP,
	COMMAND_WHILE_OFF,
	UNKNOWN_COMMAND,
	FORBIDDEN_COMMAND,
	OTP_COMMAND,
	PARAMETER_COUNT,
	BAD_READ,
	CLOCK_TOO_FAST,
	BURST,
	BAD_FRAME,
	ONE_CONTROLLER,
	BAD_WINDOW,
	BAD_GEOMETRY,
	NO_POWER,
	NO_WAVEFORM,
	UNWRITTEN_RAM,
	UNWRITTEN_PLANE,
	STALE_RAM,
	UNKNOWN_INK,
	HIGH_VOLTAGE_LEFT_ON,
	SLEEP_WITH_HIGH_VOLTAGE,
	WAVEFORM_INTERRUPTED,
	RESET_PULSE,
	RESET_NOT_HIGH_FIRST,
};

enum fault {
	FAULT_BUSY_STUCK,
	FAULT_BUSY_UNTIL_POWER_CYCLE,
	FAULT_NO_PANEL,
	FAULT_WRONG_PANEL,
	FAULT_BUSY_LATE,
	FAULT_BUSY_BRIEF,
	FAULT_BUSY_GLITCH,
	FAULT_NEEDS_71,
	FAULT_COLD,
	FAULT_SUPPLY_DROP,
	FAULT_ZERO_RESPONSES,
	FAULT_REFRESH_STUCK,
	FAULT_COUNT
};

enum behaviour {
	PLANES_KEPT		= BIT_ULL(0),
	PLANES_COPIED		= BIT_ULL(1),
	PLANES_SWAPPED		= BIT_ULL(2),
	RAM_LOST_IN_POWER_OFF	= BIT_ULL(3),
	RAM_LOST_IN_RESET	= BIT_ULL(4),
	BUSY_AFTER_POWER_OFF	= BIT_ULL(5),
	SILENT_WHEN_ON		= BIT_ULL(6),
	WINDOW_FADES		= BIT_ULL(7),
	BUSY_UNWIRED		= BIT_ULL(8),
	FULL_WAVEFORM_ONLY	= BIT_ULL(9),
	READY_DROPS		= BIT_ULL(10),
	READY_DROPS_IN_FRAME	= BIT_ULL(11),
	SINGLE_ARGUMENTS	= BIT_ULL(12),
	SLOW_CLOCK		= BIT_ULL(13),
	ONE_AT_A_TIME		= BIT_ULL(14),
	COARSE_AREAS		= BIT_ULL(15),
	SLEEP_NEEDS_RESET	= BIT_ULL(16),
	NO_PACKED_8_BIT		= BIT_ULL(17),
	VCOM_KEPT		= BIT_ULL(18),
	A2_IS_7			= BIT_ULL(19),
	OTHER_FIRMWARE		= BIT_ULL(20),
	OTHER_MIRRORING		= BIT_ULL(21),
	READY_EARLY		= BIT_ULL(22),
	READY_FLOATS		= BIT_ULL(23),
	WIDE_AREAS		= BIT_ULL(24),
	SPARE_BITS_SET		= BIT_ULL(25),
	VCOM_ROUNDED		= BIT_ULL(26),
	GL16_GRAYS		= BIT_ULL(27),
	SLOW_SUPPLY		= BIT_ULL(28),
	FAST_TIMES		= BIT_ULL(29),
	SILENT_SOFT_RESET	= BIT_ULL(30),
	ONE_SLEEP_MODE		= BIT_ULL(31),
	NO_SOURCE_PRESET	= BIT_ULL(32),
	SLOW_TIMES		= BIT_ULL(33),
};

/* Each duration has a fast and a slow variant; see timing_apply_variant(). */
enum duration {
	DURATION_RESET,
	DURATION_SOFT_RESET,
	DURATION_STEP,
	DURATION_POWER,
	DURATION_WAVEFORM,
	DURATION_BOOT,
	DURATION_READY_FLOAT,
	DURATION_HANDSHAKE,
	DURATION_FIRMWARE,
	DURATION_WAKE,
	DURATION_COLD,
	DURATION_LATE_RISE,
	DURATION_BRIEF_PULSE,
	DURATION_GLITCH,
	DURATION_NOISE_PERIOD,
	DURATION_SUPPLY_DROP,
	DURATION_COUNT
};

enum command_kind {
	KIND_END,
	KIND_SETTING,	/* the parameters are stored in a register */
	KIND_INDEXED,	/* like KIND_SETTING, but the first parameter selects the register */
	KIND_ACTION,
	KIND_STATUS,	/* an action that is allowed while busy */
	KIND_PIXELS,	/* pixel data follows the parameters */
	KIND_OTP,
	KIND_FORBIDDEN,
};

/**
 * struct command - one row of a datasheet's command table
 * @code: opcode, sent with D/C low
 * @kind: how the parameters are handled
 * @min: minimum number of parameters
 * @max: maximum number of parameters
 * @run: handler, called after @min parameters
 * @short_form: a parameter count below @min that is valid and has no effect
 */
struct command {
	uint8_t code;
	enum command_kind kind;
	unsigned int min;
	unsigned int max;
	void (*run)(struct chip *chip);
	unsigned int short_form;
};

/**
 * struct processor - operations of a firmware-based controller, which has its own protocol and
 *   accepts commands during a waveform
 * @exchange: processes the next bytes of a frame, and returns the MISO bytes in @rx
 * @end_frame: called when chip select is deasserted
 * @end_command: validates and terminates the current command
 * @get_next_change: returns the time at which the next waveform ends
 * @advance: completes the waveforms whose end time has passed
 * @print_registers: implements emulator_print_registers()
 */
struct processor {
	void (*exchange)(struct chip *chip, const uint8_t *tx, uint8_t *rx, size_t len,
			 uint32_t hz);
	void (*end_frame)(struct chip *chip);
	void (*end_command)(struct chip *chip);
	int64_t (*get_next_change)(const struct chip *chip);
	void (*advance)(struct chip *chip);
	void (*print_registers)(const struct chip *chip, FILE *out);
};

/**
 * struct controller - controller properties common to all command families
 * @commands: command tables, each terminated by an empty row; the first match is used
 * @write_hz: maximum write clock
 * @read_hz: maximum read clock
 * @bus: bus type
 * @busy_high: BUSY is high while busy, and throughout deep sleep
 * @no_bursts: chip select must be deasserted after each byte
 * @read_in_one_frame: chip select must stay asserted from a command to its response
 * @ram_width: RAM width in pixels, or 0 for the panel width
 * @ram_height: RAM height in pixels, or 0 for the panel height
 * @bits: bits per pixel of each plane, or 0 if the plane does not exist
 * @extra_buffers: number of additional panel-sized buffers in the RAM
 * @reset_low_us: minimum reset pulse, if above 0.1 ms
 * @boot_ms: firmware boot time after a reset
 * @power_on_ms: start-up time of the charge pumps
 * @power_off_ms: shutdown time of the charge pumps
 * @behaviours: applicable behaviours, in addition to those of all controllers
 * @reset: resets the family-specific state
 * @write_pixels: stores pixel data
 * @get_allowed_commands: optional; returns the only commands that are valid now, or NULL for all
 * @decode_address: for two controllers on one chip select; returns true if @code addresses @chip,
 *   and strips the address from @code
 * @processor: operations of a firmware-based controller; replaces @commands and @write_pixels
 */
struct controller {
	const struct command *commands[4];
	uint32_t write_hz;
	uint32_t read_hz;
	enum emulator_bus bus;
	bool busy_high;
	bool no_bursts;
	bool read_in_one_frame;
	unsigned int ram_width;
	unsigned int ram_height;
	unsigned int bits[PLANES];
	unsigned int extra_buffers;
	unsigned int reset_low_us;
	unsigned int boot_ms;
	unsigned int power_on_ms;
	unsigned int power_off_ms;
	uint64_t behaviours;
	void (*reset)(struct chip *chip);
	void (*write_pixels)(struct chip *chip, const uint8_t *bytes, size_t len);
	const struct command *(*get_allowed_commands)(const struct chip *chip);
	bool (*decode_address)(const struct chip *chip, uint8_t *code);
	const struct processor *processor;
};

/* Panel flags. The OTP_* flags name the waveforms that the OTP has besides the full one. */
#define OTP_FAST		BIT(WAVEFORM_FAST)
#define OTP_PARTIAL		BIT(WAVEFORM_PARTIAL)
#define OTP_GRAY4		BIT(WAVEFORM_GRAY4)
#define FROM_S8			BIT(4)	/* the first column is wired to source 8 */
#define PRESET_S8		BIT(5)	/* the OTP maps RAM column 0 to source 8 */
#define MIRROR_X		BIT(6)	/* the sources are wired right to left */
#define MIRROR_Y		BIT(7)	/* the gates are wired bottom to top */
#define PRESET_RED_LOW		BIT(8)	/* the OTP makes 0 the colour */
#define GRAY4_IS_FULL		BIT(9)	/* the grey waveform is also the full one */
#define PRESET_BLACK_HIGH	BIT(10)	/* the OTP makes 1 black */
#define PLAIN_RESET		BIT(11)	/* the reset line controls no supply switch */
#define ROWS_OF_4		BIT(12)	/* RAM rows are padded to 4 pixels, not to 8 */
#define COLOR_IS_ROW_3		BIT(13)	/* LUT row 3 drives the colour by unmodelled voltages */
#define GATES_ALTERNATE		BIT(14)	/* gates alternate between top and bottom, inwards */
#define TWO_CHIPS		BIT(15)	/* each drives half of the columns */
#define SECOND_MIRRORED		BIT(16)	/* the right half is wired right to left */
#define SYNCHRONIZED		BIT(17)	/* power and refresh need both chip selects at once */
#define ALWAYS_PRESET		BIT(18)	/* all known code relies on PRESET_S8 */
#define COLOR_WINDOW		BIT(19)	/* command 83 sets a window, and 30 can select fast */
#define WINDOW_ARG_1		BIT(20)	/* command 12 takes 01 for such a window */

struct reset_timing {
	unsigned int low_ms;
	unsigned int after_ms;
	unsigned int pulses;
};

/**
 * struct panel - a panel model
 * @name: panel name, as in the overlay
 * @controller: its controller
 * @width: number of sources
 * @height: number of gates
 * @inks: characters from "KWRYGBO"; with one plane, indexed by pixel code ('-' if unused)
 * @ms: duration of each waveform, or 0 if unknown
 * @flags: panel flags
 * @fast_celsius: four-ink panels: the forced temperature that selects the fast waveform
 * @first_source: four-ink panels: the source offset that command 65 must set
 * @reset: minimum reset timing known to work on the board, if above the default
 * @resolution: required value of command 61, if it differs from the RAM size
 */
struct panel {
	const char *name;
	const struct controller *controller;
	unsigned int width;
	unsigned int height;
	const char *inks;
	unsigned int ms[WAVEFORM_COUNT];
	unsigned int flags;
	uint8_t fast_celsius;
	unsigned int first_source;
	const struct reset_timing *reset;
	unsigned int resolution[2];
};

/* A rectangle in pixels, with inclusive bounds */
struct window {
	int x0, x1, y0, y1;
};

enum ram_state { RAM_UNWRITTEN, RAM_STALE, RAM_WRITTEN };

struct plane {
	uint8_t *bytes;
	uint8_t *states;	/* an enum ram_state for each byte */
	unsigned int bits;
	unsigned int stride;
	unsigned int rows;
};

/* Display column or row N maps to RAM position origin + N * step. */
struct axis {
	int origin;
	int step;
};

/**
 * struct refresh - parameters of one refresh
 * @waveform: waveform type
 * @inks: resulting ink for each pixel code; the first plane supplies the low bits
 * @optional: planes that may be unwritten if the result does not depend on them
 * @copies_new_to_old: the second plane is copied to the first after the refresh
 * @keeps_outside: the area outside @window does not fade
 * @border: border ink
 * @window: RAM area that is displayed
 * @x: source mapping, from the wiring and the scan direction
 * @y: gate mapping, from the wiring and the scan direction
 */
struct refresh {
	enum emulator_waveform waveform;
	enum ink inks[16];
	bool optional[PLANES];
	bool copies_new_to_old;
	bool keeps_outside;
	enum ink border;
	struct window window;
	struct axis x;
	struct axis y;
};

struct setting {
	unsigned int len;
	uint8_t bytes[MAX_PARAMETERS];
};

/* The command that is being received. */
struct transaction {
	const struct command *command;	/* NULL if its data is ignored */
	bool open;
	uint8_t code;
	uint8_t parameters[MAX_PARAMETERS];
	size_t count;
	size_t pixel_bytes;		/* expected count, or 0 for any */
	uint8_t response[16];
	size_t response_len;
	size_t response_index;
	bool deselected;
};

/* The operation during which the controller is busy */
struct operation {
	bool running;
	int64_t start;
	int64_t glitch_us;		/* length of each glitch before busy_from, or 0 */
	int64_t glitch_period_us;
	int64_t busy_from;
	int64_t end;
	bool is_reset;
	bool ends_in_supply_drop;
	bool awaits_peer;		/* the other controller has not started its refresh */
	bool awaits_status;
	void (*done)(struct chip *chip);
};

struct reset_line {
	bool high;
	int64_t since;
	int64_t supplied_at;
	int64_t high_us;	/* high time before the last pulse */
	int64_t low_us;		/* length of the last pulse */
	unsigned int pulses;	/* pulse count since the last command */
	bool validated;
};

enum temperature_source { TEMPERATURE_NONE, TEMPERATURE_SENSOR, TEMPERATURE_FORCED };

struct temperature {
	enum temperature_source source;
	uint8_t forced;
};

struct solomon_state {
	int x, y;			/* the address counter, x in bytes */
	unsigned int plane;
	bool clock;
	bool was_soft_reset;
	uint8_t detected;		/* the flags of the status byte */
	struct temperature temperature;
	uint16_t sixteenths;
	bool otp_loaded;
	enum emulator_waveform otp_waveform;
};

struct ultrachip_state {
	struct window target;			/* write window, x in bytes */
	int x, y;
	unsigned int plane;
	bool window_mode;
	bool measuring;
	bool writes_swapped;			/* commands 10 and 13 write the opposite planes */
	uint16_t crc;
	uint8_t selection;			/* controller selection, set by command a2 */
	struct temperature latched_temperature;	/* latched by command a5 */
};

#define IT8951_ENGINES		16
#define IT8951_REGISTERS	8

/* An image load in progress: rows of @width bytes, the current one at offset @row */
struct it8951_load {
	uint16_t end_command;		/* 0 if there is no load */
	bool rejected;
	bool nibbles;
	bool big_endian;
	size_t row;
	size_t width;
	size_t column;
	size_t words;
	size_t received;
};

struct it8951_engine {
	bool running;
	bool ends_in_supply_drop;
	enum emulator_mode mode;
	struct window area;
	int64_t end;
};

struct it8951_state {
	const struct it8951_command *command;	/* NULL once all arguments are received */
	bool discard_data;			/* the command was rejected */
	uint16_t code;
	uint16_t arguments[7];
	unsigned int count;
	uint16_t response[20];
	size_t response_len;
	size_t response_index;
	size_t read_offset;			/* position of a memory read */
	size_t read_words;
	bool reads_memory;
	uint16_t registers[IT8951_REGISTERS];
	bool slept;
	bool desynchronized;			/* a failed transfer truncated a frame */
	bool packed_bytes;			/* the last load was 8 bpp, in packed frames */
	struct it8951_load load;
	struct it8951_engine engines[IT8951_ENGINES];
};

struct it8951_frame {
	uint16_t preamble;
	uint16_t in;
	uint16_t out;
	bool lost;
};

/* A controller and the display area that it drives */
struct chip {
	struct emulator *emu;
	struct chip *next;
	unsigned int index;
	const struct panel *panel;	/* the area driven by this chip */
	const struct controller *controller;
	struct emulator_sensors sensors;
	struct emulator_status status;
	int64_t now;
	double time_scale;
	uint32_t random;

	uint64_t behaviours;
	bool busy_latched;			/* BUSY is active although the controller is idle */
	bool faults[FAULT_COUNT];
	bool supply_dropped;
	bool false_completion;			/* a fault hid a running waveform */
	bool after_fault;			/* suppress violations that result from a fault */

	struct reset_line reset;
	struct operation operation;
	int64_t idle_since;
	bool idle_reported;

	size_t frame_bytes;
	bool clock_reported;
	bool burst_reported;
	struct transaction transaction;

	struct setting settings[256];
	struct setting indexed[256];
	uint8_t indexed_code;
	struct temperature selector;	/* selected the current OTP waveform */
	struct plane planes[PLANES];
	struct solomon_state solomon;
	struct ultrachip_state ultrachip;
	struct it8951_state it8951;
	struct it8951_frame frame;
	struct it8951_engine latest;	/* the waveform that started last */

	uint8_t *display;			/* an enum ink for each pixel */
	uint8_t *next_display;
	enum ink border;
	enum ink next_border;
	unsigned int window_count;		/* consecutive refreshes with command 83 */
};

struct emulator {
	const struct panel *panel;
	struct emulator_options options;
	struct panel parts[MAX_CHIPS];
	struct chip chips[MAX_CHIPS];
	unsigned int chip_count;
	bool deviations_seen[MAX_DEVIATIONS];

	unsigned int selected;		/* mask of selected chips */
	uint32_t word;			/* shift register of the 9-bit bus */
	unsigned int word_bits;
	unsigned long bytes;
	unsigned long commands;
	unsigned long wrong_panel_commands;
	bool refresh_pending;		/* the refresh hook has not been called yet */
	enum emulator_waveform waveform;
};

/* Iterates over the controllers of @panel, in a loop variable named chip. */
#define for_each_chip(panel) \
	for (__auto_type chip = (panel)->chips; chip; chip = chip->next)

/* emulator.c */
uint32_t get_random_u16(struct chip *chip);

/* panels.c */
const struct panel *panel_find(const char *name);

/* pair.c */
unsigned int pair_count_selects(const struct panel *panel);
struct panel pair_get_half(const struct panel *panel, unsigned int index);
void pair_check_both_selected(struct chip *chip);
void pair_join_waveform(struct chip *chip);

/* board.c */
void board_set_power(struct chip *chip, bool level);
void board_set_reset(struct chip *chip, bool level);
bool board_is_enabled(const struct chip *chip);
void board_check_reset(struct chip *chip);
void board_power_on_reset(struct chip *chip);
void controller_reset(struct chip *chip);
void controller_sleep(struct chip *chip, bool keeps_ram);

/* behaviours.c */
unsigned int behaviour_get_otp_flags(const struct chip *chip);
bool behaviour_move_planes(struct chip *chip, unsigned int new_plane);

/* faults.c */
bool fault_disconnects_controller(const struct chip *chip);
bool fault_holds_busy(const struct chip *chip);

/* variants.c */
int64_t timing_apply_variant(const struct chip *chip, enum duration duration, int64_t nominal_us);

/* timing.c */
void operation_start(struct chip *chip, unsigned int ms, void (*done)(struct chip *chip));
void operation_start_soft_reset(struct chip *chip);
void operation_start_waveform(struct chip *chip, enum emulator_waveform waveform,
			      unsigned int extra_ms, void (*done)(struct chip *chip));
void operation_start_reset(struct chip *chip);
void operation_start_handshake(struct chip *chip, int64_t us);
int64_t timing_apply_brief_fault(const struct chip *chip, int64_t us);
int64_t timing_apply_supply_drop(const struct chip *chip, int64_t us);
int64_t timing_scale(const struct chip *chip, int64_t us);
void timing_record_waveform(struct chip *chip, enum emulator_waveform waveform, int64_t us);
void timing_drop_supply(struct chip *chip);
bool operation_asserts_busy(const struct chip *chip);
void operation_abort(struct chip *chip);
void reset_idle_timer(struct chip *chip);
int64_t timing_get_next_change(const struct chip *chip);
void timing_advance(struct chip *chip, int64_t now);
void timing_finish(struct chip *chip);

/* bus.c */
void bus_check_clock(struct chip *chip, uint32_t hz, uint32_t rating);
void bus_write(struct chip *chip, bool is_data, const uint8_t *bytes, size_t len);
void bus_read(struct chip *chip, uint8_t *bytes, size_t len);
void bus_deselect(struct chip *chip);
bool bus_allows_status_poll(const struct chip *chip);
void bus_end_command(struct chip *chip);
void bus_append_response(struct chip *chip, unsigned int value, size_t len);

/* rules.c */
__printf(3, 4) bool report_violation(struct chip *chip, enum violation violation, const char *text,
				     ...);
bool deviation_keeps_source_mode(struct chip *chip);

/* settings.c */
void setting_store(struct chip *chip, size_t index, uint8_t value);
bool setting_is_written(const struct chip *chip, uint8_t code);
unsigned int setting_get_byte(const struct chip *chip, uint8_t code, size_t index,
			      unsigned int fallback);
void setting_clear(struct chip *chip, uint8_t code);
void settings_reset(struct chip *chip);

/* ram.c */
bool ram_create(struct chip *chip);
void ram_destroy(struct chip *chip);
void ram_invalidate(struct chip *chip);
void ram_write(struct plane *plane, int column, int row, uint8_t value);
void ram_swap(struct chip *chip);
void ram_mark_differences_stale(struct chip *chip);
void ram_copy(struct plane *to, const struct plane *from, const struct window *window);

/* display.c */
enum ink ink_from_char(char symbol);
enum ink display_get_color_ink(const struct chip *chip);
struct axis axis_make(int size, bool reversed);
void display_prepare(struct chip *chip, const struct refresh *refresh);
void display_fade_outside(struct chip *chip, const struct refresh *refresh);
void display_commit(struct chip *chip);
void display_randomize(struct chip *chip);
bool display_is_mirrored(const struct chip *chip);
void display_randomize_area(struct chip *chip, const struct window *area);

#endif
