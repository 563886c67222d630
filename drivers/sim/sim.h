/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The simulated board, as the models of its chips see it.
 *
 * One lock, &sim.lock, covers the whole board. Every callback here runs with it
 * held and with the clock brought up to date, and every function needs it held
 * unless it says otherwise.
 */
#ifndef EVENWEAR_SIM_H
#define EVENWEAR_SIM_H

#include <linux/cleanup.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/types.h>

struct dentry;
struct device;
struct device_node;
struct i2c_msg;
struct platform_device;
struct sim_chip;
struct sim_clock;
struct sim_faults;
struct sim_glass;
struct sim_gpio;
struct sim_memory;
struct sim_pins;
struct sim_screen;

/* Full drive, full duty, and the efficiency of a fresh subpixel. */
#define SIM_ONE 65535

/**
 * struct sim - one board with one panel
 * @dev: its platform device
 * @lock: see above
 * @debugfs: its folder, where models add their own files
 * @panel_node: the panel in the device tree, which says what the glass is
 * @controller: the chip at @panel_node
 * @chips: every chip on the board
 * @width: columns of the glass
 * @height: active rows
 * @dummy_rows: rows after those
 * @channels: subpixels in a pixel
 * @frame_ns: the length of a frame
 * @line_ns: the length of a line
 * @seed: what all noise and spread start from
 * @bus_bytes: bytes that have crossed any bus, addresses included
 * @bus_hz: the clock of the I2C and SPI buses; 0 if transfers take no time
 * @bus_failures: transfers that were made to fail
 * @host_shuts_down: the KMS host disables its panel at shutdown and suspend
 * @unlinked_host: private to display.c
 * @clock: private to clock.c
 * @faults: private to faults.c
 * @glass: private to glass.c
 * @gpio: private to gpio.c
 * @memory: what outlives a reboot
 * @pins: private to pins.c
 * @screen: private to screen.c
 *
 * Subpixel c of pixel (x, y) has the index (y * width + x) * channels + c.
 */
struct sim {
	struct device *dev;
	struct mutex lock; /* the whole board */
	struct dentry *debugfs;
	struct device_node *panel_node;
	struct sim_chip *controller;
	struct list_head chips;
	u32 width;
	u32 height;
	u32 dummy_rows;
	u32 channels;
	u32 frame_ns;
	u32 line_ns;
	u32 seed;
	u64 bus_bytes;
	u32 bus_hz;
	u64 bus_failures;
	bool host_shuts_down;
	struct platform_device *unlinked_host;
	struct sim_clock *clock;
	struct sim_faults *faults;
	struct sim_glass *glass;
	struct sim_gpio *gpio;
	struct sim_memory *memory;
	struct sim_pins *pins;
	struct sim_screen *screen;
};

/* Takes the lock and brings the clock up to date: use guard(sim)(sim). */
void sim_lock(struct sim *sim);
DEFINE_GUARD(sim, struct sim *, sim_lock(_T), mutex_unlock(&_T->lock))

/* Counts a broken rule of the hardware and names it in the kernel log. */
__printf(2, 3) void sim_violation(struct sim *sim, const char *format, ...);

/**
 * struct sim_chip_type - the model of a chip
 * @compatible: the device-tree nodes that it stands behind
 * @width: columns, where the node has no panel-timing
 * @height: rows, likewise
 * @channels: subpixels, where the node has no evenwear,channels
 * @create: Sets the chip up, with devm on &sim.dev. Called without the lock,
 *	once the glass and the pins exist and before any bus does.
 * @i2c: One message. Returns 0, or -ENXIO for no acknowledge.
 * @spi: All the bytes of one chip select. @rx starts as zeros.
 * @pins: Some rail or line has changed.
 * @frames: The time of @count frames passes. Without it, the glass is exposed.
 * @draw: Fills in the linear drive of every subpixel, 0 to SIM_ONE, averaged
 *	over any dither. Called when needed after sim_glass_redraw().
 *
 * @frames and @draw are called for the panel's controller alone.
 */
struct sim_chip_type {
	const char *compatible;
	u32 width;
	u32 height;
	u32 channels;
	int (*create)(struct sim_chip *chip);
	int (*i2c)(struct sim_chip *chip, struct i2c_msg *msg);
	void (*spi)(struct sim_chip *chip, const u8 *tx, u8 *rx, size_t len);
	void (*pins)(struct sim_chip *chip);
	void (*frames)(struct sim_chip *chip, u64 count);
	void (*draw)(struct sim_chip *chip, u16 *drive);
};

/**
 * struct sim_chip - a chip on the board
 * @sim: the board
 * @type: its model
 * @node: its node in the device tree
 * @priv: the model's own
 * @entry: in &sim.chips
 */
struct sim_chip {
	struct sim *sim;
	const struct sim_chip_type *type;
	struct device_node *node;
	void *priv;
	struct list_head entry;
};

/* The models in oled/ and in sense/, each list ending in NULL. */
extern const struct sim_chip_type *const sim_oled_chips[];
extern const struct sim_chip_type *const sim_sense_chips[];

struct sim_chip *sim_chip_at(struct sim *sim, const struct device_node *node);

/* Registers a DSI host, with devm, for the board's "dsi" node. No lock held. */
int sim_dsi_create(struct sim *sim, struct device_node *node);

/* A bus calls this before each transfer, and fails it if the answer is not 0. */
int sim_bus_fault(struct sim *sim);

/**
 * struct sim_pin - a rail or a GPIO line, as one chip sees it
 * @on: the rail is up, or the line is active by the polarity in the chip's node
 * @changed: when @on last changed
 */
struct sim_pin {
	bool on;
	ktime_t changed;
};

/* For @create. They give NULL where the chip's node has no such property. */
const struct sim_pin *sim_rail(struct sim_chip *chip, const char *name);
const struct sim_pin *sim_line(struct sim_chip *chip, const char *name, int index);

/*
 * In manual, no time passes by itself, so a chip with work of its own to finish
 * lets the frames that it needs pass at once.
 */
bool sim_clock_is_manual(struct sim *sim);
void sim_clock_pass(struct sim *sim, u64 frames);

/*
 * The picture that the KMS host sends: width x height pixels, with 8 bits each
 * of red, green and blue from bit 23 down. NULL while it sends none. A change
 * calls sim_glass_redraw() and moves sim_screen_serial() on.
 */
const u32 *sim_screen_picture(struct sim *sim);
unsigned int sim_screen_serial(struct sim *sim);

/* The controller's side of the glass. */
void sim_glass_redraw(struct sim *sim);
void sim_glass_set_lit(struct sim *sim, bool lit);
void sim_glass_set_duty(struct sim *sim, u16 duty);
void sim_glass_expose(struct sim *sim, u64 frames);
bool sim_glass_is_lit(struct sim *sim);
u16 sim_glass_duty(struct sim *sim);

/* The truth about a subpixel, with no noise: a sensor's model adds its own. */
u16 sim_glass_efficiency(struct sim *sim, u32 index);
u16 sim_glass_light(struct sim *sim, u32 index);
u32 sim_glass_voled_uv(struct sim *sim, u32 index);
/* What a sensor at the edge of the glass reads, away from the warm spot. */
int sim_glass_millicelsius(struct sim *sim);

/* Arithmetic, in fixed.c. These need no lock. */
#define SIM_Q32 BIT_ULL(32)
s64 sim_log2_q32(u64 value_q32);
u64 sim_exp2_q32(s64 power_q32);
/* (@value / @max) to the power of @exponent_milli / 1000, from 0 to SIM_ONE. */
u16 sim_power(u32 value, u32 max, u32 exponent_milli);
/* The same three numbers always give the same result. */
u32 sim_hash(u32 seed, u32 stream, u32 index);
/* Turns a hash into a near-normal deviate with the given standard deviation. */
s32 sim_normal(u32 hash, s32 deviation);

/**
 * enum sim_frame - what the TCON does in a frame
 * @SIM_FRAME_VIDEO: writes the picture and emits
 * @SIM_FRAME_LOW_POWER: emits, and writes in some frames only
 * @SIM_FRAME_SCAN: every pixel is at full
 * @SIM_FRAME_BLACK: the off sequence
 */
enum sim_frame {
	SIM_FRAME_VIDEO,
	SIM_FRAME_LOW_POWER,
	SIM_FRAME_SCAN,
	SIM_FRAME_BLACK,
};

/**
 * struct sim_block - a part of the TCON with 256 registers of its own
 * @create: returns the block's state or an error pointer, as &sim_chip_type.create
 * @reset: the TCON was reset or lost its power
 * @read: reads a register, given by its full address
 * @write: writes one
 * @scanning: the gates start or stop
 * @frames: @count frames of one kind have passed
 * @draw: may change the drive that the TCON has worked out
 *
 * The last three are optional.
 */
struct sim_block {
	void *(*create)(struct sim *sim);
	void (*reset)(void *block);
	u16 (*read)(void *block, u16 reg);
	void (*write)(void *block, u16 reg, u16 value);
	void (*scanning)(void *block, bool scanning);
	void (*frames)(void *block, u64 count, enum sim_frame kind);
	void (*draw)(void *block, u16 *drive);
};

extern const struct sim_block sim_timing_block;
extern const struct sim_block sim_roic_block;

#endif /* EVENWEAR_SIM_H */
