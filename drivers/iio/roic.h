/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef EVENWEAR_ROIC_H
#define EVENWEAR_ROIC_H

#include <linux/types.h>

#include "sweep.h"

struct regmap;

/* A power-off waits for at most one transfer: 6 ms on I2C at 400 kHz. */
#define ROIC_TRANSFER_WORDS 128

/**
 * struct roic - a sensor that is one unit of the ROIC; first in its iio_priv()
 * @sweep: the shared part
 * @regmap: the TCON's
 * @unit: ROIC_UNIT_VOLED or ROIC_UNIT_PHOTO
 * @transfer: what the bus reads results into
 */
struct roic {
	struct sweep sweep;
	struct regmap *regmap;
	u32 unit;
	__be16 transfer[ROIC_TRANSFER_WORDS] __aligned(IIO_DMA_MINALIGN);
};

struct roic *devm_evenwear_roic_alloc(struct device *dev, const struct sweep_source *source,
				      size_t size, unsigned int max_channels, u32 unit);
int evenwear_roic_run(struct roic *roic, u16 command, const struct sweep_request *request,
		      u16 *codes);
int evenwear_roic_read_value(struct roic *roic, u16 reg, bool needs_light, int *value);

#endif /* EVENWEAR_ROIC_H */
