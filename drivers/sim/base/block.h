/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The socket between the TCON and the blocks that share its register space.
 */
#ifndef EVENWEAR_SIM_BLOCK_H
#define EVENWEAR_SIM_BLOCK_H

#include "sim.h"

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

#endif /* EVENWEAR_SIM_BLOCK_H */
