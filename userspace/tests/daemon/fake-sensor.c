// SPDX-License-Identifier: GPL-2.0-only
/*
 * A back end with noisy readings of glass that never ages.
 * Files in the panel's folder steer it:
 *
 *   sensors    must exist, or the panel has none
 *   stall      a sweep of active rows makes "stalled", and waits until this is gone
 *   cut        a sweep of active rows ends after this many, as at a power-off
 *   sweeps     gets a line "FIRST_ROW ROWS" for each sweep
 */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sensor/sensor.h"
#include "util/macros.h"

#define FRESH_CODE  2500
#define FRESH_LIGHT 3000

struct fake_sensor {
	struct sensor base;
	char dir[PATH_MAX];
	uint32_t noise;
};

static struct fake_sensor *to_fake(struct sensor *base)
{
	return container_of(base, struct fake_sensor, base);
}

static void close_fake(struct sensor *base)
{
	free(to_fake(base));
}

static int read_celsius(struct sensor *base, double *celsius)
{
	*celsius = 30;
	return 0;
}

static uint16_t noisy(struct fake_sensor *fake, uint16_t code)
{
	fake->noise = fake->noise * 1664525 + 1013904223;
	return code + (fake->noise >> 30);
}

static void stall(struct fake_sensor *fake)
{
	if (sysfs_has(fake->dir, "stall"))
		close(sysfs_open(fake->dir, "stalled", O_WRONLY | O_CREAT));
	while (sysfs_has(fake->dir, "stall") && !fake->base.cancelled)
		usleep(10000);
}

static int read_voled(struct sensor *base, const struct evenwear_panel *glass,
		      unsigned int first_row, unsigned int rows, uint16_t *codes)
{
	struct fake_sensor *fake = to_fake(base);
	int log = sysfs_open(fake->dir, "sweeps", O_WRONLY | O_CREAT | O_APPEND);
	size_t length = (size_t)glass->width * glass->channels;
	uint64_t cut = rows;

	if (log < 0)
		return -ENODEV;
	dprintf(log, "%u %u\n", first_row, rows);
	close(log);
	if (first_row < glass->height) {
		stall(fake);
		sysfs_read_u64(fake->dir, "cut", &cut);
	}
	if (base->cancelled)
		return -ECANCELED;

	for (size_t i = 0; i < rows * length && i < cut * length; i++)
		codes[i] = noisy(fake, FRESH_CODE);
	return cut < rows ? -ENETDOWN : 0;
}

static int read_light(struct sensor *base, double *codes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		codes[i] = noisy(to_fake(base), FRESH_LIGHT);
	return 0;
}

static const struct sensor_ops fake_ops = {
	.close = close_fake,
	.read_celsius = read_celsius,
	.read_voled = read_voled,
	.read_light = read_light,
};

/* In place of the table of back ends. */
int sensor_open(const struct panel *panel, struct sensor **sensor)
{
	struct fake_sensor *fake;

	if (!sysfs_has(panel->dir, "sensors"))
		return -ENODEV;
	fake = calloc(1, sizeof(*fake));
	if (!fake)
		return -ENOMEM;
	fake->base = (struct sensor){ &fake_ops, .has_voled = true, .has_light = true,
				      .lsb_mv = 2 };
	memcpy(fake->dir, panel->dir, sizeof(fake->dir));
	*sensor = &fake->base;
	return 0;
}
