// SPDX-License-Identifier: GPL-2.0-only
#include "panel/description.h"

/* What glass is taken to have if its source does not say. */
#define USUAL_GAMMA   2.2
#define USUAL_CELSIUS 25

void description_init(struct description *description)
{
	description->glass = (struct evenwear_panel){
		.gamma = USUAL_GAMMA,
		.half_life_celsius = USUAL_CELSIUS,
		.patches = description->patches,
	};
}

bool description_set_half_lives(struct description *description, const double *hours,
				unsigned int count)
{
	struct evenwear_panel *glass = &description->glass;

	if (count > 1 && count != glass->channels)
		return false;
	for (unsigned int c = 0; count && c < glass->channels; c++)
		glass->half_life_hours[c] = hours[c % count];
	return true;
}

int description_check(const struct description *description, struct ew_error *error)
{
	const char *problem = evenwear_panel_check(&description->glass);

	return problem ? ew_fail(error, "%s", problem) : 0;
}
