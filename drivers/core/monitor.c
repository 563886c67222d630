// SPDX-License-Identifier: GPL-2.0-only
/*
 * Following what a controller does by itself: entering and leaving low-power
 * drive, and stopping when its supply fails.
 */
#include <linux/interrupt.h>
#include <linux/property.h>

#include "internal.h"

static void refresh_work(struct work_struct *work)
{
	struct evenwear_core *core = container_of(work, struct evenwear_core, refresh);

	guard(mutex)(&core->lock);
	evenwear_refresh(core);
}

/*
 * evenwear_refresh() for a reader of sysfs, without the lock. Anyone may read, so
 * all who ask at once share one transfer, and one place in the queue for the lock.
 */
void evenwear_refresh_unlocked(struct evenwear_core *core)
{
	if (!core->ops->progress || READ_ONCE(core->stage) != EVENWEAR_LIT)
		return;
	queue_work(system_highpri_wq, &core->refresh);
	flush_work(&core->refresh);
}

static irqreturn_t monitor_interrupt(int irq, void *data)
{
	struct evenwear_core *core = data;

	guard(mutex)(&core->lock);
	evenwear_refresh(core);
	return IRQ_HANDLED;
}

int evenwear_monitor_init(struct evenwear_core *core)
{
	struct device *dev = core->ew.dev;
	int irq, ret;

	INIT_WORK(&core->refresh, refresh_work);
	if (!core->ops->progress || !device_property_present(dev, "interrupts"))
		return 0;

	irq = fwnode_irq_get(dev_fwnode(dev), 0);
	if (irq < 0)
		return dev_err_probe(dev, irq, "cannot get the interrupt\n");
	ret = devm_request_threaded_irq(dev, irq, NULL, monitor_interrupt, IRQF_ONESHOT,
					dev_name(dev), core);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get the interrupt\n");
	core->has_irq = true;
	return 0;
}
