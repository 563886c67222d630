/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The display host: the KMS device of the SoC, which sends the video.
 */
#ifndef EVENWEAR_SIM_HOST_H
#define EVENWEAR_SIM_HOST_H

#include "../base/sim.h"

extern struct platform_driver sim_display_driver;

int sim_display_create(struct sim *sim);

#endif /* EVENWEAR_SIM_HOST_H */
