// SPDX-License-Identifier: GPL-2.0-only
/*
 * Stands in for the IIO sensors, with noisy readings of glass that never ages.
 * Files in the panel's folder steer it:
 *
 *   sensors    must exist, or the panel has none
 *   stall      a sweep of active rows makes "stalled", and waits until this is gone
 *   cut        a sweep of active rows ends after this many, as at a power-off
 *   sweeps     gets a line "FIRST_ROW ROWS" for each sweep
 */
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sensor/sensor.h"
#include "util/sysfs.h"

#define FRESH_CODE  2500
#define FRESH_LIGHT 3000

struct sensing {
	char dir[PATH_MAX];
	uint64_t width, height;
	uint32_t noise;
	atomic_bool cancelled;
};

int sensing_open(const char *panel_dir, struct sensing **out)
{
	struct sensing *sensing;

	if (!sysfs_has(panel_dir, "sensors"))
		return -ENODEV;
	sensing = calloc(1, sizeof(*sensing));
	if (!sensing)
		return -ENOMEM;
	snprintf(sensing->dir, sizeof(sensing->dir), "%s", panel_dir);
	sysfs_read_u64(panel_dir, "glass/width", &sensing->width);
	sysfs_read_u64(panel_dir, "glass/height", &sensing->height);
	*out = sensing;
	return 0;
}

void sensing_close(struct sensing *sensing)
{
	free(sensing);
}

bool sensing_has_voled(const struct sensing *sensing)
{
	return true;
}

bool sensing_has_light(const struct sensing *sensing)
{
	return true;
}

double sensing_lsb_mv(const struct sensing *sensing)
{
	return 2;
}

int sensing_set_oversampling(struct sensing *sensing, unsigned int ratio)
{
	return 0;
}

void sensing_cancel(struct sensing *sensing)
{
	sensing->cancelled = true;
}

int sensing_celsius(struct sensing *sensing, double *celsius)
{
	*celsius = 30;
	return 0;
}

static uint16_t noisy(struct sensing *sensing, uint16_t code)
{
	sensing->noise = sensing->noise * 1664525 + 1013904223;
	return code + (sensing->noise >> 30);
}

static void stall(struct sensing *sensing)
{
	if (sysfs_has(sensing->dir, "stall"))
		close(sysfs_open(sensing->dir, "stalled", O_WRONLY | O_CREAT));
	while (sysfs_has(sensing->dir, "stall") && !sensing->cancelled)
		usleep(10000);
}

int sensing_sweep(struct sensing *sensing, unsigned int first_row, unsigned int rows,
		  uint16_t *codes)
{
	int log = sysfs_open(sensing->dir, "sweeps", O_WRONLY | O_CREAT | O_APPEND);
	size_t length = 3 * sensing->width;
	uint64_t cut = rows;

	if (log < 0)
		return -ENODEV;
	dprintf(log, "%u %u\n", first_row, rows);
	close(log);
	if (first_row < sensing->height) {
		stall(sensing);
		sysfs_read_u64(sensing->dir, "cut", &cut);
	}
	if (sensing->cancelled)
		cut = 0;

	for (size_t i = 0; i < rows * length; i++)
		codes[i] = i < cut * length ? noisy(sensing, FRESH_CODE) : SENSING_NONE;
	if (sensing->cancelled)
		return -ECANCELED;
	return cut < rows ? -ENETDOWN : 0;
}

int sensing_patch_light(struct sensing *sensing, uint16_t *codes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		codes[i] = noisy(sensing, FRESH_LIGHT);
	return 0;
}
