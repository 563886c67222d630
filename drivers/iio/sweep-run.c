// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sweeps into the IIO buffer.
 *
 * With no trigger, one sweep follows another as fast as the reader takes them.
 * With a trigger, each firing asks for one. A sample is never dropped: when the
 * buffer is full the sweep waits, and a trigger that comes meanwhile is counted
 * as an overrun.
 */

#include <linux/bitops.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/iio/buffer.h>
#include <linux/iio/iio.h>
#include <linux/iio/sysfs.h>
#include <linux/iio/trigger_consumer.h>
#include <linux/interrupt.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "sweep.h"

/* Scans that are put together, and handed to the buffer, at a time. */
#define BATCH_SCANS 1024

static bool sweep_is_triggered(struct sweep *sweep)
{
	return iio_device_get_current_mode(sweep->indio_dev) == INDIO_BUFFER_TRIGGERED;
}

/* Every element has 16 bits, so a scan has no padding. */
static void sweep_build_scans(struct sweep_run *run, u32 count, u16 number)
{
	const struct region *region = &run->request.region;
	u32 values = hweight_long(run->request.values);
	u32 cell = run->sensed - run->pending;
	u32 column = cell % region->width;
	u32 row = cell / region->width;
	u16 *to = run->scans;

	for (u32 i = 0; i < count; i++) {
		for (u32 value = 0; value < values; value++)
			*to++ = *run->next++;
		if (run->tags & BIT(SWEEP_TAG_COLUMN))
			*to++ = region->x + column;
		if (run->tags & BIT(SWEEP_TAG_ROW))
			*to++ = region->y + row;
		if (run->tags & BIT(SWEEP_TAG_NUMBER))
			*to++ = number;

		if (++column == region->width) {
			column = 0;
			row++;
		}
	}
	run->pending -= count;
}

/* Returns whether all that has been sensed is now in the buffer. */
static bool sweep_deliver(struct sweep *sweep, u16 number)
{
	struct sweep_run *run = &sweep->run;

	while (run->pending) {
		u32 room = sweep_buffer_room(sweep->buffer);
		u32 count = min3(run->pending, room, (u32)BATCH_SCANS);

		if (!count)
			return false;
		sweep_build_scans(run, count, number);
		sweep_buffer_write(sweep->buffer, run->scans, count);
	}
	return true;
}

static int sweep_sense_piece(struct sweep *sweep)
{
	struct sweep_run *run = &sweep->run;
	struct sweep_request piece = run->request;
	int ret;

	piece.region = region_piece(&run->request.region, run->sensed, run->piece_cells);
	ret = sweep->source->sense(sweep, &piece, run->codes);
	if (ret)
		return ret;

	run->pending = region_cells(&piece.region);
	run->sensed += run->pending;
	run->next = run->codes;
	return 0;
}

/* Returns -ENODATA if that was the last sweep. */
static int sweep_finish(struct sweep *sweep)
{
	struct sweep_run *run = &sweep->run;

	run->sensed = 0;
	run->finished++;
	if (sweep->count && run->finished == sweep->count)
		return -ENODATA;

	guard(spinlock)(&sweep->lock);

	if (sweep_is_triggered(sweep))
		sweep->due = false;
	else
		sweep->number++;
	return 0;
}

static bool sweep_is_due(struct sweep *sweep, u16 *number)
{
	guard(spinlock)(&sweep->lock);

	*number = sweep->number;
	return sweep->due;
}

static void sweep_work(struct work_struct *work)
{
	struct sweep *sweep = container_of(work, struct sweep, work);
	struct sweep_run *run = &sweep->run;
	u16 number;

	while (!run->ended && !READ_ONCE(sweep->stopping) && sweep_is_due(sweep, &number) &&
	       sweep_deliver(sweep, number)) {
		int ret;

		if (run->sensed < region_cells(&run->request.region))
			ret = sweep_sense_piece(sweep);
		else
			ret = sweep_finish(sweep);
		if (ret) {
			WRITE_ONCE(run->ended, true);
			sweep_buffer_end(sweep->buffer, ret);
		}
		cond_resched();
	}
}

/* Returns whether this was the first overrun. */
static bool sweep_take_trigger(struct sweep *sweep)
{
	guard(spinlock)(&sweep->lock);

	sweep->triggers++;
	if (sweep->due)
		return !sweep->overruns++;

	sweep->due = true;
	sweep->number = sweep->triggers - 1;
	queue_work(sweep->queue, &sweep->work);
	return false;
}

/* It does not sense, or the core would drop the triggers that came meanwhile. */
static irqreturn_t sweep_trigger_handler(int irq, void *p)
{
	struct iio_poll_func *pf = p;
	struct sweep *sweep = iio_priv(pf->indio_dev);

	if (!READ_ONCE(sweep->run.ended) && sweep_take_trigger(sweep))
		dev_warn_ratelimited(
			sweep->dev,
			"overrun: a trigger came before the last sweep was read; slow the trigger or shrink the region (buffer/overruns counts them)\n");

	iio_trigger_notify_done(pf->indio_dev->trig);
	return IRQ_HANDLED;
}

static int sweep_preenable(struct iio_dev *indio_dev)
{
	struct sweep *sweep = iio_priv(indio_dev);
	unsigned long enabled = *indio_dev->active_scan_mask;
	unsigned long values = enabled & (BIT(sweep->n_values) - 1);
	u32 piece_codes = sweep->source->piece_codes;
	struct sweep_run *run = &sweep->run;
	int ret;

	if (!values)
		return -EINVAL;

	*run = (struct sweep_run){ .tags = enabled >> sweep->n_values };
	ret = evenwear_sweep_request_begin(sweep, &run->request);
	if (ret)
		return ret;

	run->request.values = values;
	run->request.buffered = true;
	run->piece_cells = piece_codes ? piece_codes / hweight_long(values) :
					 region_cells(&run->request.region);
	run->codes = kvcalloc(run->piece_cells, hweight_long(values) * sizeof(u16), GFP_KERNEL);
	run->scans = kvcalloc(BATCH_SCANS, hweight_long(enabled) * sizeof(u16), GFP_KERNEL);
	if (!run->codes || !run->scans) {
		kvfree(run->codes);
		kvfree(run->scans);
		return -ENOMEM;
	}

	scoped_guard(spinlock, &sweep->lock) {
		sweep->due = !sweep_is_triggered(sweep);
		sweep->number = 0;
		sweep->triggers = 0;
		sweep->overruns = 0;
	}
	sweep_buffer_open(sweep->buffer, sweep->queue, &sweep->work);
	queue_work(sweep->queue, &sweep->work);
	return 0;
}

/* The trigger has been detached by now, so only reads queue the work. */
static int sweep_postdisable(struct iio_dev *indio_dev)
{
	struct sweep *sweep = iio_priv(indio_dev);

	sweep_buffer_close(sweep->buffer);
	WRITE_ONCE(sweep->stopping, true);
	cancel_work_sync(&sweep->work);
	WRITE_ONCE(sweep->stopping, false);

	kvfree(sweep->run.codes);
	kvfree(sweep->run.scans);
	return 0;
}

static const struct iio_buffer_setup_ops sweep_setup_ops = {
	.preenable = sweep_preenable,
	.postdisable = sweep_postdisable,
};

static ssize_t overruns_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sweep *sweep = iio_priv(dev_to_iio_dev(dev));

	guard(spinlock)(&sweep->lock);

	return sysfs_emit(buf, "%u\n", sweep->overruns);
}

static IIO_DEVICE_ATTR_RO(overruns, 0);

static const struct iio_dev_attr *sweep_buffer_attrs[] = {
	&iio_dev_attr_overruns,
	NULL,
};

static void sweep_destroy_queue(void *queue)
{
	destroy_workqueue(queue);
}

static void sweep_free_pollfunc(void *pollfunc)
{
	iio_dealloc_pollfunc(pollfunc);
}

int devm_sweep_setup_buffer(struct sweep *sweep)
{
	struct iio_dev *indio_dev = sweep->indio_dev;
	struct device *dev = sweep->dev;
	int ret;

	INIT_WORK(&sweep->work, sweep_work);
	sweep->queue = alloc_ordered_workqueue("%s", 0, indio_dev->name);
	if (!sweep->queue)
		return -ENOMEM;
	ret = devm_add_action_or_reset(dev, sweep_destroy_queue, sweep->queue);
	if (ret)
		return ret;

	indio_dev->pollfunc = iio_alloc_pollfunc(NULL, sweep_trigger_handler, IRQF_ONESHOT,
						 indio_dev, "%s_consumer%d", indio_dev->name,
						 iio_device_id(indio_dev));
	if (!indio_dev->pollfunc)
		return -ENOMEM;
	ret = devm_add_action_or_reset(dev, sweep_free_pollfunc, indio_dev->pollfunc);
	if (ret)
		return ret;

	indio_dev->modes |= INDIO_BUFFER_SOFTWARE | INDIO_BUFFER_TRIGGERED;
	indio_dev->setup_ops = &sweep_setup_ops;
	sweep->buffer = devm_sweep_buffer_attach(dev, indio_dev, sweep_buffer_attrs);
	return PTR_ERR_OR_ZERO(sweep->buffer);
}
