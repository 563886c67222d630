// SPDX-License-Identifier: GPL-2.0-only
/* What every read-out meets: noise, lines that settle, and the patches. */

#include <linux/math64.h>

#include "sense.h"

#define LOG2_E_Q32 6196328019ULL

s32 sense_mean_deviation(const u16 *job, s32 deviation)
{
	return deviation * 256 / (s32)int_sqrt((u32)job[ROIC_JOB_CONVERSIONS] << 16);
}

s32 sense_noise(struct sense *sense, s32 deviation)
{
	return sim_normal(sim_hash(sense->sim->seed, SENSE_STREAM_NOISE, sense->draws++),
			  deviation);
}

/* What is left of a step after @ns. */
u32 sense_decay_q16(u64 ns, u32 tau_ns)
{
	if (ns > 20ULL * tau_ns)
		return 0;

	return sim_exp2_q32(-(s64)div_u64(ns * LOG2_E_Q32, tau_ns)) >> 16;
}

/* An OLED drains its line down to its threshold, and never charges it. */
u32 sense_settle_uv(u32 start_uv, u32 voled_uv, u32 decay_q16)
{
	if (start_uv <= voled_uv)
		return start_uv;

	return voled_uv + sense_scale_q16(start_uv - voled_uv, decay_q16);
}

u32 sense_patch_count(const struct sim *sim)
{
	int greys = of_property_count_u32_elems(sim->panel_node, "evenwear,patch-greys");

	return greys > 0 && sim->dummy_rows ? greys * sim->channels : 0;
}

/* The mean of @truth over the subpixels that a patch lights. */
u32 sense_patch_mean(struct sim *sim, u32 patch, u32 (*truth)(struct sim *sim, u32 index))
{
	u32 count = sense_patch_count(sim);
	u32 width = count ? sim->width / count : 0;
	u64 sum = 0;
	u32 channel;

	if (patch >= count || !width)
		return 0;

	channel = patch / (count / sim->channels);
	for (u32 y = sim->height; y < sim->height + sim->dummy_rows; y++)
		for (u32 x = patch * width; x < (patch + 1) * width; x++)
			sum += truth(sim, (y * sim->width + x) * sim->channels + channel);
	return div_u64(sum, width * sim->dummy_rows);
}
