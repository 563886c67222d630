// SPDX-License-Identifier: GPL-2.0-only
/* A value change dump (IEEE 1364). PulseView takes only one-bit wires, so it has no others. */
#include "cli/timing/waves.h"

static void write_value(FILE *to, const struct wave_cursor *cursors, size_t i)
{
	fprintf(to, "%d%c\n", cursors[i].high, (int)('A' + i));
}

void write_vcd(FILE *to, const struct waves *waves)
{
	long long end_ns = waves->frame_ns * waves->view.write_period;
	struct wave_cursor cursors[MAX_WAVES];

	fprintf(to, "$version evenwear %s $end\n", EVENWEAR_VERSION);
	fprintf(to, "$comment pixel variant %u, row %u, brightness %u $end\n",
		waves->view.timing->config.drive.variant, waves->view.row, waves->view.brightness);
	fputs("$timescale 1 ns $end\n$scope module panel $end\n", to);
	for (size_t i = 0; i < waves->count; i++)
		fprintf(to, "$var wire 1 %c %s $end\n", (int)('A' + i), waves->wave[i].name);
	fputs("$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n", to);
	for (size_t i = 0; i < waves->count; i++) {
		cursors[i] = wave_seek(&waves->wave[i], 0);
		write_value(to, cursors, i);
	}
	fputs("$end\n", to);

	for (;;) {
		long long now_ns = end_ns;

		for (size_t i = 0; i < waves->count; i++)
			if (cursors[i].next_ns < now_ns)
				now_ns = cursors[i].next_ns;
		fprintf(to, "#%lld\n", now_ns);
		if (now_ns == end_ns)
			return;
		for (size_t i = 0; i < waves->count; i++) {
			if (cursors[i].next_ns != now_ns)
				continue;
			wave_step(&cursors[i]);
			write_value(to, cursors, i);
		}
	}
}
