// SPDX-License-Identifier: GPL-2.0-only
/*
 * Ambient light, which is the mean of all the photo sensors, and its threshold
 * events. The ROIC has no interrupt, so the light is polled while one is on.
 */

#include <evenwear/core.h>
#include <evenwear/roic-regs.h>
#include <linux/cleanup.h>
#include <linux/devm-helpers.h>
#include <linux/iio/events.h>
#include <linux/iio/iio.h>
#include <linux/jiffies.h>

#include "photo.h"

#define POLL_PERIOD_MS	     100
#define DEFAULT_LUX_PER_VOLT 4000
#define MAX_LUX_PER_VOLT     1000000

static struct photo_threshold *photo_threshold(struct photo *photo, enum iio_event_direction dir)
{
	return dir == IIO_EV_DIR_RISING ? &photo->rising : &photo->falling;
}

static void photo_compare(struct photo *photo, enum iio_event_direction dir, int light)
{
	struct photo_threshold *threshold = photo_threshold(photo, dir);
	struct iio_dev *indio_dev = photo->roic.sweep.indio_dev;
	bool passed = dir == IIO_EV_DIR_RISING ? light > threshold->level :
						 light < threshold->level;

	if (threshold->enabled && passed && !threshold->passed)
		iio_push_event(indio_dev,
			       IIO_UNMOD_EVENT_CODE(IIO_LIGHT, 0, IIO_EV_TYPE_THRESH, dir),
			       iio_get_time_ns(indio_dev));
	threshold->passed = passed;
}

static void photo_poll(struct work_struct *work)
{
	struct photo *photo = container_of(work, struct photo, poll.work);
	int light;
	int ret;

	ret = evenwear_roic_read_value(&photo->roic, ROIC_AMBIENT, true, &light);

	guard(mutex)(&photo->threshold_lock);

	if (ret == IIO_VAL_INT) {
		photo_compare(photo, IIO_EV_DIR_RISING, light);
		photo_compare(photo, IIO_EV_DIR_FALLING, light);
	}
	if (photo->rising.enabled || photo->falling.enabled)
		queue_delayed_work(system_freezable_wq, &photo->poll,
				   msecs_to_jiffies(POLL_PERIOD_MS));
}

int photo_read_ambient(struct photo *photo, int *val, int *val2, long mask)
{
	switch (mask) {
	case IIO_CHAN_INFO_RAW:
		return evenwear_roic_read_value(&photo->roic, ROIC_AMBIENT, true, val);
	case IIO_CHAN_INFO_SCALE:
		*val = photo->lux_per_volt;
		*val2 = ROIC_AMBIENT_PER_VOLT;
		return IIO_VAL_FRACTIONAL;
	default:
		return -EINVAL;
	}
}

static int photo_read_event_config(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				   enum iio_event_type type, enum iio_event_direction dir)
{
	struct photo *photo = iio_priv(indio_dev);

	guard(mutex)(&photo->threshold_lock);

	return photo_threshold(photo, dir)->enabled;
}

static int photo_write_event_config(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				    enum iio_event_type type, enum iio_event_direction dir,
				    evenwear_iio_event_state state)
{
	struct photo *photo = iio_priv(indio_dev);
	struct photo_threshold *threshold = photo_threshold(photo, dir);

	guard(mutex)(&photo->threshold_lock);

	if (state && !threshold->enabled) {
		threshold->passed = false;
		queue_delayed_work(system_freezable_wq, &photo->poll, 0);
	}
	threshold->enabled = state;
	return 0;
}

static int photo_read_event_value(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				  enum iio_event_type type, enum iio_event_direction dir,
				  enum iio_event_info info, int *val, int *val2)
{
	struct photo *photo = iio_priv(indio_dev);

	guard(mutex)(&photo->threshold_lock);

	*val = photo_threshold(photo, dir)->level;
	return IIO_VAL_INT;
}

static int photo_write_event_value(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				   enum iio_event_type type, enum iio_event_direction dir,
				   enum iio_event_info info, int val, int val2)
{
	struct photo *photo = iio_priv(indio_dev);
	struct photo_threshold *threshold = photo_threshold(photo, dir);

	if (val < 0 || val > ROIC_VALUE_MASK || val2)
		return -EINVAL;

	guard(mutex)(&photo->threshold_lock);

	threshold->level = val;
	threshold->passed = false;
	return 0;
}

#define PHOTO_THRESHOLD(direction)                                                 \
	{                                                                          \
		.type = IIO_EV_TYPE_THRESH, .dir = (direction),                    \
		.mask_separate = BIT(IIO_EV_INFO_VALUE) | BIT(IIO_EV_INFO_ENABLE), \
	}

static const struct iio_event_spec photo_events[] = {
	PHOTO_THRESHOLD(IIO_EV_DIR_RISING),
	PHOTO_THRESHOLD(IIO_EV_DIR_FALLING),
};

int devm_photo_add_ambient(struct photo *photo)
{
	struct sweep *sweep = &photo->roic.sweep;
	struct iio_chan_spec *chan;
	int ret;

	photo->lux_per_volt = DEFAULT_LUX_PER_VOLT;
	ret = evenwear_read_u32(sweep->dev, "evenwear,lux-per-volt", 1, MAX_LUX_PER_VOLT,
				&photo->lux_per_volt);
	if (ret)
		return ret;

	chan = evenwear_sweep_add_channel(sweep, IIO_LIGHT, "ambient");
	chan->info_mask_separate = BIT(IIO_CHAN_INFO_RAW) | BIT(IIO_CHAN_INFO_SCALE);
	chan->event_spec = photo_events;
	chan->num_event_specs = ARRAY_SIZE(photo_events);
	sweep->info.read_event_config = photo_read_event_config;
	sweep->info.write_event_config = photo_write_event_config;
	sweep->info.read_event_value = photo_read_event_value;
	sweep->info.write_event_value = photo_write_event_value;
	photo->rising.level = ROIC_VALUE_MASK;

	ret = devm_mutex_init(sweep->dev, &photo->threshold_lock);
	if (ret)
		return ret;

	return devm_delayed_work_autocancel(sweep->dev, &photo->poll, photo_poll);
}
