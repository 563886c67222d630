// SPDX-License-Identifier: GPL-2.0-only
/*
 * Times power-offs of the simulated 60 Hz panel, with its clock running: from
 * the blanking request to its return, with the rails down. The minimum is the
 * rest of the frame in progress at the request, k, plus N - k frames.
 * It prints, in frames, the mean minimum, the mean time taken, and the median and
 * the largest excess.
 */
#include <stdio.h>
#include <time.h>

#include "sim.h"

#define FRAMES_A_SECOND 60
#define RUNS		101

static double now_in_frames(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return ((double)now.tv_sec + (double)now.tv_nsec / 1e9) * FRAMES_A_SECOND;
}

/* Waits for a frame to begin, and returns the count of frames with that one. */
static long long next_frame(void)
{
	long long before = get_number(SIM "video_frames"), now;

	do
		now = get_number(SIM "video_frames");
	while (now == before);
	return now;
}

static int compare(const void *a, const void *b)
{
	double difference = *(const double *)a - *(const double *)b;

	return (difference > 0) - (difference < 0);
}

int main(void)
{
	long long count = get_number(PANEL "pulldown/count");
	double excess[RUNS], minimum = 0, taken = 0;
	int fb = open_fb();

	put(SIM "clock", "auto");
	blank(fb, FB_BLANK_POWERDOWN);
	for (int i = 0; i < RUNS; i++) {
		double frame, request, dark, earliest;
		long long start = get_number(SIM "video_frames"), begun, later;

		blank(fb, FB_BLANK_UNBLANK);
		begun = next_frame() - start;
		frame = now_in_frames();
		usleep(random() % (count * 1000000 / FRAMES_A_SECOND));

		request = now_in_frames();
		blank(fb, FB_BLANK_POWERDOWN);
		dark = now_in_frames();

		later = (long long)(request - frame);
		earliest = frame + (double)(later + 1 + (count - (begun + later) % count) % count);
		minimum += (earliest - request) / RUNS;
		taken += (dark - request) / RUNS;
		excess[i] = dark - earliest;
	}

	qsort(excess, RUNS, sizeof(*excess), compare);
	printf("minimum %.2f\ntaken %.2f\nmedian_excess %.2f\nlargest_excess %.2f\n", minimum,
	       taken, excess[RUNS / 2], excess[RUNS - 1]);
	return 0;
}
