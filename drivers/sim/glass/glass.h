/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The glass: the pixels, which age, and the gate drivers that scan them.
 */
#ifndef EVENWEAR_SIM_GLASS_H
#define EVENWEAR_SIM_GLASS_H

#include "../base/sim.h"

/* The controller's side of the glass. */
void sim_glass_redraw(struct sim *sim);
void sim_glass_set_lit(struct sim *sim, bool lit);
void sim_glass_set_duty(struct sim *sim, u16 duty);
void sim_glass_expose(struct sim *sim, u64 frames);
/* The @frames of a controller that has nothing else to do in them. */
void sim_glass_frames(struct sim_chip *chip, u64 count);
bool sim_glass_is_lit(struct sim *sim);
u16 sim_glass_duty(struct sim *sim);

/* The truth about a subpixel, with no noise: a sensor's model adds its own. */
u32 sim_glass_efficiency(struct sim *sim, u32 index);
u16 sim_glass_light(struct sim *sim, u32 index);
u32 sim_glass_voled_uv(struct sim *sim, u32 index);
/* What a sensor at the edge of the glass reads, away from the warm spot. */
int sim_glass_millicelsius(struct sim *sim);

u32 sim_gates_pulldowns(struct sim *sim);
u32 sim_gates_drivers(struct sim *sim);
void sim_gates_drive(struct sim *sim, u32 position, u32 frames_per_turn, u64 frames);

int sim_glass_create(struct sim *sim);
int sim_gates_create(struct sim *sim);

#endif /* EVENWEAR_SIM_GLASS_H */
