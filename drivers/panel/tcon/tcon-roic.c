// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ROIC's set-up. It is written at power-on, and not by the IIO drivers,
 * because the picture depends on the photo sensors whether or not anyone reads
 * them.
 */

#include <evenwear/roic-regs.h>
#include <linux/minmax.h>
#include <linux/wordpart.h>

#include "tcon.h"

#define AT(reg) (-ROIC_PRECHARGE_NS + (reg))

static void put_wide(u16 *words, u32 value)
{
	words[0] = upper_16_bits(value);
	words[1] = lower_16_bits(value);
}

int tcon_roic_configure(struct regmap *regmap, const struct evenwear_timing *timing)
{
	const struct evenwear_timing_config *config = &timing->config;
	u16 setup[ROIC_SETUP_WORDS] = {};

	if (!config->has_voled && !config->has_photo)
		return 0;

	if (config->has_voled) {
		put_wide(&setup[AT(ROIC_PRECHARGE_NS)], config->voled.precharge_ns);
		put_wide(&setup[AT(ROIC_DISCHARGE_NS)], config->voled.discharge_ns);
		put_wide(&setup[AT(ROIC_SAMPLE_NS)], config->voled.sample_ns);
		setup[AT(ROIC_VREF_MV)] = config->voled.vref_uv / 1000;
		setup[AT(ROIC_ROWS_PER_BLANKING)] = min_t(u32, timing->voled.rows_per_blanking,
							  U16_MAX);
	}
	if (config->has_photo) {
		setup[AT(ROIC_GATE_SCHEME)] = config->photo.scheme;
		setup[AT(ROIC_GAP_LINES)] = timing->photo.gap_lines;
		setup[AT(ROIC_COLUMN_PITCH)] = config->photo.column_pitch;
		setup[AT(ROIC_ROW_PITCH)] = config->photo.row_pitch;
	}
	return regmap_bulk_write(regmap, ROIC_PRECHARGE_NS, setup, ARRAY_SIZE(setup));
}
