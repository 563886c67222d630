// SPDX-License-Identifier: GPL-2.0-only
/*
 * Following what a controller does by itself: entering and leaving low-power
 * drive, and stopping when its supply fails.
 */
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/interrupt.h>
#include <linux/property.h>

#include "internal.h"

#define WATCH_PERIOD_MS 500

/* Needs the lock. */
void evenwear_watch_later(struct evenwear_core *core)
{
	bool polled = core->ops->progress && !core->has_irq;
	bool lit = core->stage == EVENWEAR_LIT;

	if (READ_ONCE(core->blocks) || core->wanted != EVENWEAR_LIT)
		return;
	if (polled || !lit)
		mod_delayed_work(system_freezable_wq, &core->watch,
				 msecs_to_jiffies(lit ? WATCH_PERIOD_MS :
							evenwear_restart_ms(core)));
}

static void watch_work(struct work_struct *work)
{
	struct evenwear_core *core = container_of(work, struct evenwear_core, watch.work);

	guard(mutex)(&core->lock);
	if (core->stage != EVENWEAR_LIT) {
		evenwear_settle(core);
		return;
	}
	evenwear_refresh(core);
	evenwear_watch_later(core);
}

static void catch_up_work(struct work_struct *work)
{
	struct evenwear_core *core = container_of(work, struct evenwear_core, catch_up);

	guard(mutex)(&core->lock);
	evenwear_refresh(core);
}

/*
 * evenwear_refresh() for a reader of sysfs, without the lock. Anyone may read, so
 * all who ask at once share one transfer, and one place in the queue for the lock.
 */
void evenwear_catch_up(struct evenwear_core *core)
{
	if (!core->ops->progress || READ_ONCE(core->stage) != EVENWEAR_LIT)
		return;
	queue_work(system_highpri_wq, &core->catch_up);
	flush_work(&core->catch_up);
}

static irqreturn_t watch_interrupt(int irq, void *data)
{
	struct evenwear_core *core = data;

	guard(mutex)(&core->lock);
	evenwear_refresh(core);
	return IRQ_HANDLED;
}

int evenwear_watch_init(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	int irq, ret;

	INIT_DELAYED_WORK(&core->watch, watch_work);
	INIT_WORK(&core->catch_up, catch_up_work);
	if (!core->ops->progress || !device_property_present(dev, "interrupts"))
		return 0;

	irq = fwnode_irq_get(dev_fwnode(dev), 0);
	ret = irq < 0 ? irq :
			devm_request_threaded_irq(dev, irq, NULL, watch_interrupt, IRQF_ONESHOT,
						  dev_name(dev), core);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get the interrupt\n");
	core->has_irq = true;
	return 0;
}
