// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "bench/race.h"

double race_clock(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void race(const char *name, race_runner *ours, race_runner *yardstick, void *context, int rounds)
{
	double our_best = INFINITY, its_best = INFINITY;

	while (rounds--) {
		our_best = fmin(our_best, ours(context));
		its_best = fmin(its_best, yardstick(context));
	}
	fprintf(stderr, "# %s: %.2f ms against %.2f ms\n", name, 1e3 * our_best, 1e3 * its_best);
	printf("%s %.2f\n", name, our_best / its_best);
	fflush(stdout);
}
