/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An AMOLED that speaks the MIPI Display Command Set, on any bus.
 */
#ifndef EVENWEAR_DCS_H
#define EVENWEAR_DCS_H

#include <evenwear/core.h>
#include <linux/ktime.h>

#define DCS_RAILS                     \
	{                             \
		"vddi", "vdd", "vbat" \
	}

/*
 * A chip whose rails never drop may have been awake when the reset came, and
 * then takes 120 ms instead of 10.
 */
#define DCS_DELAYS                                                      \
	{                                                               \
		.rail_us = 10000, .reset_us = 10000, .ready_us = 120000 \
	}

/* A guess, which the core reports as one. Real glass may be far off it either way. */
#define DCS_HALF_LIFE_HOURS 50000

enum dcs_format {
	DCS_RGB565,
	DCS_RGB666,
	DCS_RGB888,
};

/**
 * struct evenwear_dcs - the state of one chip, under the panel's lock
 * @ew: the panel
 * @write: sends a command on the chip's bus
 * @format: the pixels on that bus
 * @brightness_bits: the width of the brightness register
 * @has_reset: the core resets the chip by its reset line
 * @sequence: the checked firmware file, or NULL
 * @sequence_size: its bytes
 * @in_sequence: it has begun and not ended, so a vendor's page may be open
 * @awake: the chip may be out of sleep
 * @woken: when it left sleep
 *
 * The bus driver sets @ew, @write and a default @format.
 */
struct evenwear_dcs {
	struct evenwear *ew;
	int (*write)(struct evenwear *ew, u8 command, const u8 *parameters, size_t count);
	u32 format;
	u32 brightness_bits;
	bool has_reset;
	const u8 *sequence;
	size_t sequence_size;
	bool in_sequence;
	bool awake;
	ktime_t woken;
};

int evenwear_dcs_init(struct evenwear_dcs *dcs);
int evenwear_dcs_configure(struct evenwear_dcs *dcs);
int evenwear_dcs_start(struct evenwear_dcs *dcs);
int evenwear_dcs_stop(struct evenwear_dcs *dcs);
/* Waits for as long as the chip may take no command after this one. */
void evenwear_dcs_wait_ready(struct evenwear_dcs *dcs, u8 command);
int evenwear_dcs_set_brightness(struct evenwear_dcs *dcs, u32 level);
u32 evenwear_dcs_current_ppm(const struct evenwear_dcs *dcs, u32 level);

#endif /* EVENWEAR_DCS_H */
