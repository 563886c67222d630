// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order and the least times that the glass needs of its rails and its reset.
 */
#include "power-order.h"

#define RAIL_US	 100
#define RESET_US 100
#define READY_US 200
#define OFF_US	 500

static const char *const rail_names[SIM_ORDER_RAILS] = { "vdd", "vgate", "elvdd" };

/* An unwired pin is as it should be. */
static bool has_stood(const struct sim_pin *pin, bool on, u32 us)
{
	return !pin || (pin->on == on && ktime_us_delta(ktime_get(), pin->changed) >= us);
}

void sim_power_order_init(struct sim_power_order *order, struct sim_chip *chip, bool powered)
{
	order->sim = chip->sim;
	order->reset = sim_line(chip, "reset", 0);
	sim_pin_preset(chip->sim, order->reset, !powered);
	order->was_in_reset = !powered;

	for (int i = 0; i < SIM_ORDER_RAILS; i++) {
		order->rails[i] = sim_rail(chip, rail_names[i]);
		sim_pin_preset(chip->sim, order->rails[i], powered);
		order->rail_was_on[i] = powered;
	}
}

static void check_rise(struct sim_power_order *order, int i)
{
	if (i && !has_stood(order->rails[i - 1], true, RAIL_US))
		sim_violation(order->sim, "%s rose before %s had been up for %d us", rail_names[i],
			      rail_names[i - 1], RAIL_US);
	if (!i && ktime_us_delta(ktime_get(), order->fell) < OFF_US)
		sim_violation(order->sim, "the rails were down for less than %d us", OFF_US);
	if (!has_stood(order->reset, true, 0))
		sim_violation(order->sim, "%s rose with reset released", rail_names[i]);
}

static void check_fall(struct sim_power_order *order, int i)
{
	if (i + 1 < SIM_ORDER_RAILS && !has_stood(order->rails[i + 1], false, RAIL_US))
		sim_violation(order->sim, "%s fell before %s had been down for %d us",
			      rail_names[i], rail_names[i + 1], RAIL_US);
	if (!has_stood(order->reset, true, 0))
		sim_violation(order->sim, "%s fell with reset released", rail_names[i]);
	order->fell = ktime_get();
}

void sim_power_order_check(struct sim_power_order *order)
{
	for (int i = 0; i < SIM_ORDER_RAILS; i++) {
		const struct sim_pin *rail = order->rails[i];

		if (!rail || rail->on == order->rail_was_on[i])
			continue;
		order->rail_was_on[i] = rail->on;
		if (rail->on)
			check_rise(order, i);
		else
			check_fall(order, i);
	}

	if (!order->reset || order->reset->on == order->was_in_reset)
		return;
	order->was_in_reset = order->reset->on;
	for (int i = 0; !order->reset->on && i < SIM_ORDER_RAILS; i++)
		if (!has_stood(order->rails[i], true, RESET_US))
			sim_violation(order->sim,
				      "reset was released before %s had been up for %d us",
				      rail_names[i], RESET_US);
}

static bool powered_for(const struct sim_power_order *order, u32 us)
{
	for (int i = 0; i < SIM_ORDER_RAILS; i++)
		if (!has_stood(order->rails[i], true, us))
			return false;
	return has_stood(order->reset, false, us);
}

bool sim_power_order_alive(const struct sim_power_order *order)
{
	return powered_for(order, 0);
}

bool sim_power_order_ready(const struct sim_power_order *order)
{
	return powered_for(order, READY_US);
}
