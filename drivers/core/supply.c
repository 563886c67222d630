// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ways out that nobody asks for: the mains-detect line, a regulator's
 * under-voltage event, and a kernel panic.
 */
#include <linux/devm-helpers.h>
#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>
#include <linux/panic_notifier.h>
#include <linux/regulator/consumer.h>

#include "internal.h"
#include "trace.h"

/* A regulator has no event for its recovery, so it is asked this often. */
#define RECOVERY_POLL_MS 200

struct evenwear_listener {
	struct notifier_block block;
	struct evenwear_supply *supply;
};

struct evenwear_supply {
	struct evenwear_core *core;
	struct delayed_work work;
	atomic_t tripped; /* it failed, even if it is back by now */
	struct gpio_desc *power_fail;
	struct gpio_desc *stop;
	struct notifier_block panic;
	struct evenwear_listener listeners[EVENWEAR_MAX_RAILS];
};

static bool supply_is_failing(struct evenwear_supply *supply)
{
	const struct evenwear_rails *rails = &supply->core->rails;

	if (gpiod_get_value_cansleep(supply->power_fail) > 0)
		return true;

	for (unsigned int i = 0; i < rails->count; i++) {
		unsigned int flags;

		if (!regulator_get_error_flags(rails->supplies[i], &flags) &&
		    flags & REGULATOR_ERROR_UNDER_VOLTAGE)
			return true;
	}
	return false;
}

/* The way down is always gone to its end before the panel starts again. */
static void supply_work(struct work_struct *work)
{
	struct evenwear_supply *supply = container_of(work, struct evenwear_supply, work.work);
	struct evenwear_core *core = supply->core;

	if (atomic_xchg(&supply->tripped, 0)) {
		trace_evenwear_step(core->ew.dev, "supply failure", 0);
		evenwear_block(core, EVENWEAR_BLOCK_SUPPLY);
	}

	if (supply_is_failing(supply))
		queue_delayed_work(system_highpri_wq, &supply->work,
				   msecs_to_jiffies(RECOVERY_POLL_MS));
	else
		evenwear_unblock(core, BIT(EVENWEAR_BLOCK_SUPPLY));
}

static void supply_trip(struct evenwear_supply *supply)
{
	/* At once: the work may be busy powering up after the failure before. */
	set_bit(EVENWEAR_BLOCK_SUPPLY, &supply->core->blocks);
	atomic_set(&supply->tripped, 1);
	mod_delayed_work(system_highpri_wq, &supply->work, 0);
}

static irqreturn_t supply_interrupt(int irq, void *data)
{
	supply_trip(data);
	return IRQ_HANDLED;
}

static int supply_event(struct notifier_block *block, unsigned long event, void *data)
{
	if (!(event & REGULATOR_EVENT_UNDER_VOLTAGE))
		return NOTIFY_DONE;

	supply_trip(container_of(block, struct evenwear_listener, block)->supply);
	return NOTIFY_OK;
}

static int supply_request_mains_irq(struct evenwear_supply *supply)
{
	struct device *dev = supply->core->ew.dev;
	struct gpio_desc *line = supply->power_fail;
	unsigned long edge;
	int irq;

	if (!line)
		return 0;

	irq = gpiod_to_irq(line);
	if (irq < 0)
		return irq;

	edge = gpiod_is_active_low(line) ? IRQF_TRIGGER_FALLING : IRQF_TRIGGER_RISING;
	irq = devm_request_any_context_irq(dev, irq, supply_interrupt, edge, "evenwear-power-fail",
					   supply);
	return min(irq, 0);
}

/* No bus can be used in a panic, but a GPIO of the SoC can. */
static int supply_panic(struct notifier_block *block, unsigned long event, void *data)
{
	gpiod_set_value(container_of(block, struct evenwear_supply, panic)->stop, 1);
	return NOTIFY_DONE;
}

static void supply_unregister_panic(void *block)
{
	atomic_notifier_chain_unregister(&panic_notifier_list, block);
}

static int supply_register_panic(struct evenwear_supply *supply)
{
	struct evenwear_core *core = supply->core;
	struct gpio_desc *reset = core->rails.reset;
	struct device *dev = core->ew.dev;

	supply->stop = devm_gpiod_get_optional(dev, "stop", GPIOD_OUT_LOW);
	if (IS_ERR(supply->stop))
		return dev_err_probe(dev, PTR_ERR(supply->stop), "cannot get stop-gpios\n");

	/* With no cycle to finish, a reset is as good a way to go dark. */
	if (!supply->stop && !core->ew.pulldowns.count && reset && !gpiod_cansleep(reset))
		supply->stop = reset;
	if (!supply->stop)
		return 0;
	if (gpiod_cansleep(supply->stop))
		return dev_err_probe(
			dev, -EINVAL,
			"stop-gpios is on an expander; a panic can only reach a GPIO of the SoC\n");

	supply->panic.notifier_call = supply_panic;
	atomic_notifier_chain_register(&panic_notifier_list, &supply->panic);
	return devm_add_action_or_reset(dev, supply_unregister_panic, &supply->panic);
}

int evenwear_supply_init(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	struct evenwear_supply *supply;
	int ret;

	supply = devm_kzalloc(dev, sizeof(*supply), GFP_KERNEL);
	if (!supply)
		return -ENOMEM;
	supply->core = core;

	/* The work reads the line, so the line has to outlive it. */
	supply->power_fail = devm_gpiod_get_optional(dev, "power-fail", GPIOD_IN);
	if (IS_ERR(supply->power_fail))
		return dev_err_probe(dev, PTR_ERR(supply->power_fail),
				     "cannot get power-fail-gpios\n");

	ret = devm_delayed_work_autocancel(dev, &supply->work, supply_work);
	if (ret)
		return ret;

	ret = supply_request_mains_irq(supply);
	if (ret)
		return dev_err_probe(dev, ret, "power-fail-gpios gives no interrupt\n");

	for (unsigned int i = 0; i < core->rails.count; i++) {
		struct evenwear_listener *listener = &supply->listeners[i];

		listener->block.notifier_call = supply_event;
		listener->supply = supply;
		ret = devm_regulator_register_notifier(core->rails.supplies[i], &listener->block);
		if (ret)
			return ret;
	}

	if (supply_is_failing(supply))
		supply_trip(supply);
	return supply_register_panic(supply);
}
