/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The base of every device: the board, its chips, its clock and its debugfs files.
 *
 * One lock, &sim.lock, covers the whole board. Every callback here runs with it
 * held and with the clock brought up to date, and every function needs it held
 * unless it says otherwise. Those named *_create run at probe, without it.
 */
#ifndef EVENWEAR_SIM_H
#define EVENWEAR_SIM_H

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/seq_file.h>

#include "fixed.h"

#define SIM_MAX_SIDE 8192

struct i2c_msg;
struct mipi_dsi_device;
struct mipi_dsi_msg;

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
 * @rails_up: how many rails are up
 * @bus_silent: every transfer fails
 * @bus_failures: transfers that were made to fail
 * @log_limit: of the messages about violations
 * @roic: the block that the board plugs into its TCON
 * @memory: what outlives a reboot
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
	u64 rails_up;
	bool bus_silent;
	u64 bus_failures;
	struct ratelimit_state log_limit;
	const struct sim_block *roic;
	struct sim_memory *memory;
	/* private: each belongs to the part that it is named for. */
	struct sim_clock *clock;
	struct sim_video *video;
	struct sim_wires *wires;
	struct sim_traffic *traffic;
	bool host_shuts_down;
	struct platform_device *unlinked_host;
	struct sim_glass *glass;
	struct sim_gpio *gpio;
};

/* Takes the lock and brings the clock up to date: use guard(sim)(sim). */
void sim_lock(struct sim *sim);
DEFINE_GUARD(sim, struct sim *, sim_lock(_T), mutex_unlock(&_T->lock))

/* Counts a broken rule of the hardware and names it in the kernel log. */
__printf(2, 3) void sim_violation(struct sim *sim, const char *format, ...);

/* These two need no lock. The memory is zeroed, and goes with the board. */
u32 sim_panel_u32(struct sim *sim, const char *property, u32 fallback);
void *sim_alloc_large(struct sim *sim, size_t count, size_t size);

/**
 * struct sim_chip_type - the model of a chip
 * @compatible: the device-tree nodes that it stands behind
 * @width: columns, where the node has no panel-timing
 * @height: rows, likewise
 * @channels: subpixels, where the node has no evenwear,channels
 * @create: Sets the chip up, with devm on &sim.dev. Called without the lock,
 *	once the glass and the wires exist and before any bus does.
 * @i2c: One message. Returns 0, or -ENXIO for no acknowledge.
 * @spi: All the bytes of one chip select. @rx starts as zeros.
 * @dsi_attach: The DSI host has been told what it is to send.
 * @dsi: One packet. Returns its length, or an errno.
 * @pins: Some rail or line has changed.
 * @frames: The time of @count frames passes.
 * @draw: Fills in the linear drive of the subpixels, 0 to SIM_ONE, averaged over any
 *	dither. @drive starts as zeros. Called after sim_glass_redraw() or a new picture.
 *
 * A panel's controller must have @frames and @draw, and no other chip gets those calls.
 */
struct sim_chip_type {
	const char *compatible;
	u32 width;
	u32 height;
	u32 channels;
	int (*create)(struct sim_chip *chip);
	int (*i2c)(struct sim_chip *chip, struct i2c_msg *msg);
	void (*spi)(struct sim_chip *chip, const u8 *tx, u8 *rx, size_t len);
	void (*dsi_attach)(struct sim_chip *chip, const struct mipi_dsi_device *device);
	ssize_t (*dsi)(struct sim_chip *chip, const struct mipi_dsi_msg *msg);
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

struct sim_chip *sim_chip_at(struct sim *sim, const struct device_node *node);

/*
 * In manual, no time passes by itself, so a chip with work of its own to finish
 * lets the frames that it needs pass at once.
 */
bool sim_clock_is_manual(struct sim *sim);
void sim_clock_pass(struct sim *sim, u64 frames);
void sim_clock_wake(struct sim *sim);
int sim_clock_create(struct sim *sim);
int sim_clock_start(struct sim *sim);

/**
 * struct sim_number - a debugfs file with one number, used with the clock up to date
 * @name: of the file
 * @value: the number
 * @min: the least that can be written
 * @max: the most; 0 for a file that can only be read
 * @before: called before a write; may be NULL
 * @sim: filled in by sim_debugfs_numbers()
 */
struct sim_number {
	const char *name;
	s64 *value;
	s64 min;
	s64 max;
	void (*before)(struct sim *sim);
	struct sim *sim;
};

/* For probe, without the lock. As with debugfs itself, a failure only leaves files out. */
void sim_debugfs_numbers(struct sim *sim, struct dentry *folder, const struct sim_number *table,
			 size_t count);
void sim_debugfs_counter(struct sim *sim, const char *name, u64 *value);

#endif /* EVENWEAR_SIM_H */
