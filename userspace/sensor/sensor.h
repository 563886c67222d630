/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A panel's sensors, read through libiio.
 *
 * Calls that return int give 0 or a negative errno, and print nothing. These
 * are the ones to expect:
 *
 *   -ENODEV      the panel has no such sensor, or it has gone
 *   -ENETDOWN    the panel is off, or went off
 *   -EBUSY       another program is sweeping
 *   -ECANCELED   sensing_cancel() was called
 *
 * One thread at a time may use a handle, except for sensing_cancel().
 */
#ifndef EW_SENSOR_SENSOR_H
#define EW_SENSOR_SENSOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The code of a subpixel that was not sensed. No reading has this value. */
#define SENSING_NONE 0

struct sensing;

/*
 * Finds the sensors of the panel at @panel_dir, such as
 * /sys/class/evenwear/panel0. Gives -ENODEV if it has none. Their drivers may
 * bind a moment after the panel appears, so try again before a later sweep.
 */
int sensing_open(const char *panel_dir, struct sensing **sensing);
/* Takes NULL too. */
void sensing_close(struct sensing *sensing);

bool sensing_has_voled(const struct sensing *sensing);
bool sensing_has_light(const struct sensing *sensing);

/* Millivolts for each code of a sweep; 0 with no threshold-voltage sensor. */
double sensing_lsb_mv(const struct sensing *sensing);

/*
 * Makes each code of later sweeps the mean of @ratio conversions: 1 (the
 * default), 2, 4, 8 or 16. A sweep of a lit panel takes that many times longer.
 */
int sensing_set_oversampling(struct sensing *sensing, unsigned int ratio);

/*
 * Senses @rows whole rows from @first_row on; the dummy rows follow the active
 * ones. @codes takes rows * width * channels values, starting with @first_row,
 * channels interleaved. Each is a reading or SENSING_NONE, also after an error,
 * unless the panel had gone before the call or the rows are not on it.
 * A board with an ordinary ADC reaches only its few patches.
 *
 * It blocks. A lit panel senses a few rows a frame, with no visible trace.
 */
int sensing_sweep(struct sensing *sensing, unsigned int first_row, unsigned int rows,
		  uint16_t *codes);

/*
 * Ends the running sweep within a tenth of a second, and fails every later one.
 * Safe from any thread and from a signal handler.
 */
void sensing_cancel(struct sensing *sensing);

/* The temperature at the edge of the glass. One short transfer. */
int sensing_celsius(struct sensing *sensing, double *celsius);

/*
 * Measures the light of the first @count patches, each at the same test level
 * and by its own sensor. Patch i is channel * greys + grey. A code is in
 * proportion to the light, with no offset.
 */
int sensing_patch_light(struct sensing *sensing, uint16_t *codes, size_t count);

/* A picture of what lies on the glass, with one code for each photo sensor. */
struct sensing_picture {
	unsigned int width;
	unsigned int height;
	uint16_t max_code;
	uint16_t *codes; /* rows first; the caller frees it */
};

/* Takes one in scan mode, then brings the earlier mode back. */
int sensing_scan(struct sensing *sensing, struct sensing_picture *picture);

#endif
