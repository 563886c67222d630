// SPDX-License-Identifier: GPL-2.0-only
/*
 * The gate drivers in the glass, and the frames that each pull-down has served.
 */
#include <linux/math64.h>

#include "../base/memory.h"
#include "glass.h"

u32 sim_gates_pulldowns(struct sim *sim)
{
	return clamp(sim_panel_u32(sim, "evenwear,pull-down-count", 2), 1, SIM_MAX_PULLDOWNS);
}

u32 sim_gates_drivers(struct sim *sim)
{
	return sim_panel_u32(sim, "evenwear,gate-drivers", 1) == 2 ? 2 : 1;
}

/* How many of the first @frames frames of a run from position 0 fall to @pulldown. */
static u64 share(u64 frames, u32 pulldown, u32 turn, u32 cycle)
{
	u32 rest;
	u64 cycles = div_u64_rem(frames, cycle, &rest);

	return cycles * turn + clamp(rest, pulldown * turn, (pulldown + 1) * turn) -
	       pulldown * turn;
}

void sim_gates_drive(struct sim *sim, u32 position, u32 frames_per_turn, u64 frames)
{
	u32 count = sim_gates_pulldowns(sim), drivers = sim_gates_drivers(sim);
	u32 cycle = count * frames_per_turn;

	for (u32 i = 0; i < count; i++) {
		u64 served = share(position + frames, i, frames_per_turn, cycle) -
			     share(position, i, frames_per_turn, cycle);

		for (u32 driver = 0; driver < drivers; driver++)
			sim->memory->pulldown_frames[driver][i] += served;
	}
}

static int show_driver(struct seq_file *file, unsigned int driver)
{
	struct sim *sim = file->private;
	u32 count = sim_gates_pulldowns(sim);

	guard(sim)(sim);
	for (u32 i = 0; i < count; i++)
		seq_printf(file, "%llu%c", sim->memory->pulldown_frames[driver][i],
			   i + 1 < count ? ' ' : '\n');
	return 0;
}

static int odd_show(struct seq_file *file, void *unused)
{
	return show_driver(file, 0);
}
DEFINE_SHOW_ATTRIBUTE(odd);

static int even_show(struct seq_file *file, void *unused)
{
	return show_driver(file, 1);
}
DEFINE_SHOW_ATTRIBUTE(even);

int sim_gates_create(struct sim *sim)
{
	debugfs_create_file("pulldown_frames", 0444, sim->debugfs, sim, &odd_fops);
	if (sim_gates_drivers(sim) == 2)
		debugfs_create_file("pulldown_frames_even", 0444, sim->debugfs, sim, &even_fops);
	return 0;
}
