// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The gain for a half-life that is a guess.
 *
 * A correction is a gain less 1. A share of the right correction removes that
 * share of the ghost, and twice the right one leaves as large a ghost the other
 * way round. So the gain lies between 30% of what the guess asks for and twice
 * what the longest-lived glass needs. That gap closes as the wear grows, and
 * near the half-life the map stops growing. Documentation/compensation.md has
 * the margins.
 */
#include "lib/model.h"

#define SHARE		0.42 /* 30%, for a warm spot that has worn faster than its count */
#define OVERSHOOT	1.85 /* twice, less a margin */
#define MOST_CORRECTION 0.33 /* within the usual cap on dimming */

static double correction_for(double exact_gain)
{
	double longest_lived = pow(exact_gain, pow(EW_GUESS_LONGEST, -EW_USUAL_STRETCH));

	return fmin(SHARE * (exact_gain - 1), OVERSHOOT * (longest_lived - 1));
}

static double safe_gain(double exact_gain, double scale)
{
	return 1 + fmin(scale * correction_for(exact_gain), MOST_CORRECTION);
}

/*
 * Tabulates the safe gain of each channel that rests on a guess. @top_gains has
 * the exact gain of each channel's most worn part, and is given its safe one.
 */
void ew_apply_caution(struct evenwear_model *model, double *top_gains)
{
	double most = MOST_CORRECTION, scale;

	for (unsigned int c = 0; c < model->panel.channels; c++)
		if (model->sources[c].guessed)
			most = fmax(most, correction_for(top_gains[c]));
	/* A map that was only cut off would go on growing where there is less wear. */
	scale = MOST_CORRECTION / most;

	for (unsigned int c = 0; c < model->panel.channels; c++) {
		if (!model->sources[c].guessed)
			continue;
		for (unsigned int knot = 0; knot < EW_KNOTS; knot++)
			model->safe_gain[c].value[knot] =
				(float)safe_gain(model->exact_gain[c].value[knot], scale);
		top_gains[c] = safe_gain(top_gains[c], scale);
	}
}
