// SPDX-License-Identifier: GPL-2.0-only
/* A sense line through its three phases, as the ROIC's ADC sees it. */

#include <linux/minmax.h>

#include "sense.h"

/* Time constants: through the REF switch, through the OLED, and into the ADC. */
#define PRECHARGE_TAU_NS 500
#define DISCHARGE_TAU_NS 6000
#define SAMPLE_TAU_NS	 250

#define NOISE_UV   2000
#define LSB_UV	   (ROIC_VOLED_LSB_MV * 1000)
#define BAD_ONE_IN 500

bool sense_is_bad(const struct sim *sim, u32 index)
{
	return sim_hash(sim->seed, SENSE_STREAM_BAD, index) % BAD_ONE_IN == 0;
}

/* What the phases do, which is the same for every subpixel of a job. */
struct voled_phases {
	u32 start_uv;
	u32 undrained_q16;
	u32 unsampled_q16;
	s32 noise_uv;
};

static u16 voled_code(struct sense *sense, const struct voled_phases *phases, u32 index)
{
	s32 uv;

	/* A line that is open, or shorted to VREF's supply. */
	if (sense_is_bad(sense->sim, index))
		return index & 1 ? ROIC_MAX_CODE : 1;

	uv = sense_settle_uv(phases->start_uv, sim_glass_voled_uv(sense->sim, index),
			     phases->undrained_q16);
	uv -= sense_scale_q16(uv, phases->unsampled_q16);
	uv += sense_noise(sense, phases->noise_uv);
	return clamp((uv + LSB_UV / 2) / LSB_UV, 0, ROIC_MAX_CODE);
}

static u32 voled_decay_q16(struct sense *sense, u16 reg, u32 tau_ns)
{
	return sense_decay_q16(sense_setup_wide(sense, reg), tau_ns);
}

void sense_voled_convert(struct sense *sense, struct sense_unit *unit)
{
	const struct sim *sim = sense->sim;
	const u16 *job = unit->job;
	u32 vref_uv = sense_setup(sense, ROIC_VREF_MV) * 1000;
	u32 uncharged_q16 = voled_decay_q16(sense, ROIC_PRECHARGE_NS, PRECHARGE_TAU_NS);
	const struct voled_phases phases = {
		.start_uv = vref_uv - sense_scale_q16(vref_uv, uncharged_q16),
		.undrained_q16 = voled_decay_q16(sense, ROIC_DISCHARGE_NS, DISCHARGE_TAU_NS),
		.unsampled_q16 = voled_decay_q16(sense, ROIC_SAMPLE_NS, SAMPLE_TAU_NS),
		.noise_uv = sense_mean_deviation(job, NOISE_UV),
	};
	__be16 *result = unit->results;

	for (u32 y = job[ROIC_JOB_Y]; y < job[ROIC_JOB_Y] + job[ROIC_JOB_HEIGHT]; y++) {
		u32 index = (y * sim->width + job[ROIC_JOB_X]) * sim->channels;

		for (u32 x = 0; x < job[ROIC_JOB_WIDTH]; x++)
			for (u32 c = 0; c < sim->channels; c++, index++)
				if (job[ROIC_JOB_VALUES] & BIT(c))
					*result++ = cpu_to_be16(voled_code(sense, &phases, index));
	}
	unit->count = result - unit->results;
}
