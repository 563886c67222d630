// SPDX-License-Identifier: GPL-2.0-only
/*
 * Compares evenwear-voled's scans, on standard input, with the simulator's truth.
 *
 * usage: voled-check TRUTH WIDTH CHANNELS "X Y W H" VALUES
 *
 * VALUES has a bit for each voltage in the scans, which also have the column,
 * the row and the sweep's number. It prints six numbers:
 *
 *   scans, those out of order, the worst and the mean error in microvolts,
 *   bad circuits met, and those of them that gave a believable code
 */

#include <endian.h>
#include <err.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define BAD_CIRCUIT 0x80000000u
#define LSB_UV	    2000
#define MAX_CODE    4095
#define MAX_TRUTH   (1 << 20)

static uint32_t truth[MAX_TRUTH];

struct tally {
	long scans, misplaced, good, bad, believable;
	long long worst_uv, sum_uv;
};

static void compare(struct tally *tally, uint32_t word, uint16_t code)
{
	long long error_uv = (long long)code * LSB_UV - word;

	if (word & BAD_CIRCUIT) {
		tally->bad++;
		tally->believable += code > 1 && code < MAX_CODE;
		return;
	}
	tally->good++;
	tally->sum_uv += error_uv;
	if (llabs(error_uv) > tally->worst_uv)
		tally->worst_uv = llabs(error_uv);
}

int main(int argc, char **argv)
{
	size_t width, channels, values, count, known;
	struct tally tally = {};
	size_t region[4];
	uint16_t scan[7];
	FILE *file;

	if (argc != 6)
		errx(2, "usage: voled-check TRUTH WIDTH CHANNELS \"X Y W H\" VALUES");

	file = fopen(argv[1], "rb");
	if (!file)
		err(2, "%s", argv[1]);
	known = fread(truth, sizeof(*truth), MAX_TRUTH, file);
	fclose(file);

	width = strtoul(argv[2], NULL, 0);
	channels = strtoul(argv[3], NULL, 0);
	for (int i = 0; i < 4; i++)
		region[i] = strtoul(argv[4], &argv[4], 10);
	values = strtoul(argv[5], NULL, 0) & 0xf;
	count = __builtin_popcountl(values);
	if (!region[2] || !region[3])
		errx(2, "the region is empty");

	for (; fread(scan, sizeof(*scan), count + 3, stdin) == count + 3; tally.scans++) {
		size_t x = region[0] + tally.scans % region[2];
		size_t y = region[1] + tally.scans / region[2] % region[3];
		size_t first = (y * width + x) * channels;
		const uint16_t *code = scan;

		if (first + channels > known)
			errx(2, "%zu,%zu is not in %s", x, y, argv[1]);
		tally.misplaced += scan[count] != x || scan[count + 1] != y;
		for (size_t c = 0; c < channels; c++)
			if (values >> c & 1)
				compare(&tally, le32toh(truth[first + c]), *code++);
	}

	printf("%ld %ld %lld %lld %ld %ld\n", tally.scans, tally.misplaced, tally.worst_uv,
	       tally.good ? tally.sum_uv / tally.good : 0, tally.bad, tally.believable);
	return 0;
}
