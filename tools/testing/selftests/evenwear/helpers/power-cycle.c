// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns the simulated panel on and off at random moments, through /dev/fb0, and
 * reports what the simulator counted.
 *
 * usage: power-cycle CYCLES [SEED [SWITCHES]]
 *
 * SWITCHES is how often to enter or leave low-power drive in each cycle. It prints
 *
 *	frames A B ...	what each pull-down served in this run
 *	spread S	the most of those less the least
 *	worst W		the largest spread after any power-off
 *	black B		black frames in all
 *	wrong_black N	power-offs with other black frames than the policy asks for
 *
 * and leaves the panel off, with the simulator's clock in manual.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim.h"

#define MAX_PULLDOWNS 8
/* A stay is up to this many cycles long, so every position is as likely as the next. */
#define MAX_STAY_CYCLES 5

struct run {
	int fb;
	unsigned int count;
	unsigned long cycle;
	int finishes;
	long long before[MAX_PULLDOWNS];
	long long served[MAX_PULLDOWNS];
	long long total;
	long long spread;
};

static long long stay(const struct run *run)
{
	unsigned long frames = 1 + random() % (MAX_STAY_CYCLES * run->cycle);
	char text[24];

	snprintf(text, sizeof(text), "%lu", frames);
	put(SIM "advance_frames", text);
	return (long long)frames;
}

static void count_pulldowns(struct run *run)
{
	char *text = get(SIM "pulldown_frames");
	long long least = 0, most = 0;

	run->total = 0;
	for (unsigned int i = 0; i < run->count; i++) {
		long long served = strtoll(text, &text, 10) - run->before[i];

		run->served[i] = served;
		run->total += served;
		least = !i || served < least ? served : least;
		most = served > most ? served : most;
	}
	run->spread = most - least;
}

static void begin(struct run *run)
{
	run->fb = open_fb();
	run->count = get_number(PANEL "pulldown/count");
	run->cycle = run->count * get_number(PANEL "pulldown/frames_per_turn");
	run->finishes = !strcmp(get(PANEL "pulldown/policy"), "finish-cycle\n");

	put(SIM "clock", "manual");
	blank(run->fb, FB_BLANK_POWERDOWN);
	put(PANEL "pulldown/position", "0");
	count_pulldowns(run);
	memcpy(run->before, run->served, sizeof(run->before));
	count_pulldowns(run);
}

int main(int argc, char **argv)
{
	long long worst = 0, black_frames = 0, wrong_black = 0;
	long switches = argc > 3 ? strtol(argv[3], NULL, 10) : 0;
	struct run run = {};

	if (argc < 2 || argc > 4)
		errx(2, "usage: power-cycle CYCLES [SEED [SWITCHES]]");
	srandom(argc > 2 ? strtoul(argv[2], NULL, 10) : 1);
	begin(&run);

	for (long left = strtol(argv[1], NULL, 10); left > 0; left--) {
		long long earlier = run.total, shown, black, wanted;

		blank(run.fb, FB_BLANK_UNBLANK);
		shown = stay(&run);
		for (long i = 0; i < switches; i++) {
			put(PANEL "state", i % 2 ? "on" : "low-power");
			shown += stay(&run);
		}
		if (!get_number(SIM "lit"))
			errx(1, "the panel did not light");
		blank(run.fb, FB_BLANK_POWERDOWN);

		count_pulldowns(&run);
		black = run.total - earlier - shown;
		wanted = run.finishes ? (long long)((run.cycle - shown % run.cycle) % run.cycle) :
					0;
		wrong_black += black != wanted ||
			       black != get_number(PANEL "pulldown/black_frames");
		black_frames += black;
		worst = run.spread > worst ? run.spread : worst;
	}

	printf("frames");
	for (unsigned int i = 0; i < run.count; i++)
		printf(" %lld", run.served[i]);
	printf("\nspread %lld\nworst %lld\nblack %lld\nwrong_black %lld\n", run.spread, worst,
	       black_frames, wrong_black);
	return 0;
}
