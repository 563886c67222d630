// SPDX-License-Identifier: LGPL-2.1-or-later
#include "lib/maths.h"
#include "lib/timeline.h"

static double pair_weight(const struct ew_bin *pair)
{
	return pair[0].readings * pair[1].readings / (pair[0].readings + pair[1].readings);
}

/* Ward's criterion: the spread in time that a merge would hide. */
static double merge_cost(const struct ew_bin *pair)
{
	return pair_weight(pair) * ew_square(pair[1].root_clock - pair[0].root_clock);
}

static void merge(struct ew_timeline *timeline, unsigned int first)
{
	struct ew_bin *pair = &timeline->bins[first];
	double share = pair[1].readings / (pair[0].readings + pair[1].readings);

	pair[0].root_clock += share * (pair[1].root_clock - pair[0].root_clock);
	pair[0].warmth += share * (pair[1].warmth - pair[0].warmth);
	pair[0].value += share * (pair[1].value - pair[0].value);
	pair[0].readings += pair[1].readings;
	timeline->n_bins--;
	memmove(pair + 1, pair + 2, (timeline->n_bins - first - 1) * sizeof(*pair));
}

void ew_timeline_add(struct ew_timeline *timeline, double clock, double warmth, double value)
{
	unsigned int last = timeline->n_bins++, cheapest = 0;
	struct ew_bin *bins = timeline->bins;

	bins[last] = (struct ew_bin){ sqrt(clock), warmth, value, .readings = 1 };
	if (last && bins[last].root_clock <= bins[last - 1].root_clock) {
		timeline->repeat_squares += pair_weight(&bins[last - 1]) *
					    ew_square(value - bins[last - 1].value);
		timeline->repeats++;
		merge(timeline, last - 1);
	}
	if (timeline->n_bins <= EW_TIMELINE_BINS)
		return;
	for (unsigned int i = 1; i < last; i++)
		if (merge_cost(&bins[i]) < merge_cost(&bins[cheapest]))
			cheapest = i;
	merge(timeline, cheapest);
}
