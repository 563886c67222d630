// SPDX-License-Identifier: GPL-2.0-only
/*
 * Prints a gain map with the same gain everywhere.
 *
 * usage: gain-map WIDTH HEIGHT CHANNELS GAIN
 */
#include <endian.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uapi/evenwear.h>
#include <zlib.h>

int main(int argc, char **argv)
{
	struct evenwear_gain_header header = { .version = htole16(EVENWEAR_GAIN_VERSION) };
	unsigned long numbers[4], count;
	__le16 *gains;

	if (argc != 5)
		errx(2, "usage: gain-map WIDTH HEIGHT CHANNELS GAIN");
	for (int i = 0; i < 4; i++)
		numbers[i] = strtoul(argv[i + 1], NULL, 10);

	count = numbers[0] * numbers[1] * numbers[2];
	gains = calloc(count, sizeof(*gains));
	if (!gains)
		err(1, "calloc");
	for (unsigned long i = 0; i < count; i++)
		gains[i] = htole16(numbers[3]);

	memcpy(header.magic, EVENWEAR_GAIN_MAGIC, sizeof(header.magic));
	header.width = htole32(numbers[0]);
	header.height = htole32(numbers[1]);
	header.channels = htole16(numbers[2]);
	header.crc32 = htole32(crc32(0, (const Bytef *)gains, count * sizeof(*gains)));

	fwrite(&header, sizeof(header), 1, stdout);
	fwrite(gains, sizeof(*gains), count, stdout);
	free(gains);
	return fflush(stdout) != 0;
}
