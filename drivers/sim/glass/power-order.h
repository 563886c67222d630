/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EVENWEAR_SIM_POWER_ORDER_H
#define EVENWEAR_SIM_POWER_ORDER_H

#include "../base/wires.h"

#define SIM_ORDER_RAILS 3

/* The three rails and the reset of glass with a gate driver. Any may be unwired. */
struct sim_power_order {
	struct sim *sim;
	const struct sim_pin *rails[SIM_ORDER_RAILS];
	const struct sim_pin *reset;
	bool rail_was_on[SIM_ORDER_RAILS];
	bool was_in_reset;
	ktime_t fell;
};

void sim_power_order_init(struct sim_power_order *order, struct sim_chip *chip, bool powered);
void sim_power_order_check(struct sim_power_order *order);
bool sim_power_order_alive(const struct sim_power_order *order);
bool sim_power_order_ready(const struct sim_power_order *order);

#endif /* EVENWEAR_SIM_POWER_ORDER_H */
