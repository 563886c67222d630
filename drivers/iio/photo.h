/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EVENWEAR_PHOTO_H
#define EVENWEAR_PHOTO_H

#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "roic.h"

enum photo_mode {
	PHOTO_MODE_DISPLAY,
	PHOTO_MODE_SCAN,
};

/**
 * struct photo_threshold - one of the ambient light's two
 * @level: in raw units
 * @enabled: it gives events
 * @passed: the light has been beyond it since the last event
 */
struct photo_threshold {
	int level;
	bool enabled;
	bool passed;
};

/**
 * struct photo - the photo sensors
 * @roic: the ROIC's unit for them
 * @mode: the panel's mode during a sweep; changes only with direct mode claimed
 * @lux_per_volt: their calibration
 * @poll: compares the ambient light with the thresholds
 * @threshold_lock: covers @rising and @falling
 * @rising: passed when the light is above it
 * @falling: passed when the light is below it
 */
struct photo {
	struct roic roic;
	enum photo_mode mode;
	u32 lux_per_volt;
	struct delayed_work poll;
	struct mutex threshold_lock; /* see above */
	struct photo_threshold rising;
	struct photo_threshold falling;
};

int devm_photo_add_ambient(struct photo *photo);
int photo_read_ambient(struct photo *photo, int *val, int *val2, long mask);

#endif /* EVENWEAR_PHOTO_H */
