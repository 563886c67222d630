/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EVENWEAR_SWEEP_BUFFER_H
#define EVENWEAR_SWEEP_BUFFER_H

#include <linux/types.h>

struct device;
struct iio_dev;
struct iio_dev_attr;
struct sweep_buffer;
struct work_struct;
struct workqueue_struct;

struct sweep_buffer *devm_sweep_buffer_attach(struct device *dev, struct iio_dev *indio_dev,
					      const struct iio_dev_attr **attrs);

void sweep_buffer_open(struct sweep_buffer *buffer, struct workqueue_struct *queue,
		       struct work_struct *writer);
size_t sweep_buffer_room(struct sweep_buffer *buffer);
void sweep_buffer_write(struct sweep_buffer *buffer, const void *scans, size_t count);
void sweep_buffer_end(struct sweep_buffer *buffer, int reason);
void sweep_buffer_close(struct sweep_buffer *buffer);

#endif /* EVENWEAR_SWEEP_BUFFER_H */
