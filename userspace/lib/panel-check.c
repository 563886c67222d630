// SPDX-License-Identifier: LGPL-2.1-or-later
#include <stdbool.h>
#include <string.h>

#include "lib/evenwear.h"

static bool within(double value, double low, double high)
{
	return value >= low && value <= high;
}

static const char *check_patch(const struct evenwear_panel *panel,
			       const struct evenwear_patch *patch)
{
	if (patch->channel >= panel->channels)
		return "a patch must be of one of the panel's channels";
	if (patch->grey > 255)
		return "a patch's grey must be from 0 to 255";
	if (!patch->width || !patch->height)
		return "a patch must be at least one pixel wide and high";
	if ((uint64_t)patch->x + patch->width > panel->width || patch->y < panel->height ||
	    (uint64_t)patch->y + patch->height > panel->height + panel->dummy_rows)
		return "a patch must lie in the dummy rows, which follow the active rows";
	return NULL;
}

const char *evenwear_panel_check(const struct evenwear_panel *panel)
{
	if (!memchr(panel->id, 0, sizeof(panel->id)))
		return "the ID must be at most 127 bytes long";
	if (!within(panel->width, 1, EVENWEAR_MAX_SIDE) ||
	    !within(panel->height, 1, EVENWEAR_MAX_SIDE) ||
	    panel->width * panel->height > EVENWEAR_MAX_PIXELS)
		return "the size must be from 1x1 to 7680x4320";
	if (panel->channels != 1 && panel->channels != 3 && panel->channels != 4)
		return "the channels must be w, rgb or rgbw";
	if (panel->dummy_rows > EVENWEAR_MAX_DUMMY_ROWS)
		return "there must be at most 256 dummy rows";
	if (!within(panel->gamma, 1, 4))
		return "the gamma must be from 1 to 4";
	if (panel->voled_lsb_mv != 0 && !within(panel->voled_lsb_mv, 1e-3, 1e3))
		return "an ADC code must be from 0.001 to 1000 mV";
	for (unsigned int c = 0; c < panel->channels; c++)
		if (panel->half_life_hours[c] != 0 &&
		    !within(panel->half_life_hours[c], 1e-3, 1e12))
			return "a half-life must be from 0.001 to 1e12 hours";
	if (!within(panel->half_life_celsius, -100, 200))
		return "the half-life's temperature must be from -100 to 200 Celsius";
	if (panel->n_patches > EVENWEAR_MAX_PATCHES)
		return "there must be at most 256 patches";
	for (unsigned int i = 0; i < panel->n_patches; i++) {
		const char *problem = check_patch(panel, &panel->patches[i]);

		if (problem)
			return problem;
	}
	return NULL;
}
