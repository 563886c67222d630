/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The hardware's non-volatile state.
 */
#ifndef EVENWEAR_SIM_MEMORY_H
#define EVENWEAR_SIM_MEMORY_H

#include "sim.h"

#define SIM_MAX_PULLDOWNS 8
#define SIM_EEPROM_BYTES  4096
#define SIM_EEPROM_PAGE	  32

enum sim_store_state {
	SIM_STORE_BLANK,
	SIM_STORE_VALID,
	SIM_STORE_DAMAGED
};

/**
 * struct sim_memory - what outlives a reboot, given a memory-region
 * @magic: tells a warm boot from a cold one
 * @violations: broken rules so far
 * @pulldown_frames: for the odd rows' gate driver and the even rows'
 * @store_state: of the TCON's own memory
 * @store_position: its content
 * @store_writes: how often it was written
 * @eeprom: the EEPROM's content
 * @eeprom_writes: how often each page was written
 */
struct sim_memory {
	u64 magic;
	u64 violations;
	u64 pulldown_frames[2][SIM_MAX_PULLDOWNS];
	u32 store_state;
	u32 store_position;
	u64 store_writes;
	u8 eeprom[SIM_EEPROM_BYTES];
	u32 eeprom_writes[SIM_EEPROM_BYTES / SIM_EEPROM_PAGE];
};

int sim_memory_create(struct sim *sim);

#endif /* EVENWEAR_SIM_MEMORY_H */
