/* SPDX-License-Identifier: GPL-2.0-only */
/* The sensors in the glass, and what reads them: the ROIC, or switches and an ADC. */
#ifndef EVENWEAR_SIM_SENSE_H
#define EVENWEAR_SIM_SENSE_H

#include <evenwear/roic-regs.h>

#include "../base/block.h"
#include "../glass/glass.h"

extern const struct sim_block sim_roic_block;
extern const struct sim_chip_type sim_switches_chip;
extern const struct sim_chip_type sim_ads8688_chip;

/* For sim_hash(). The rest of the simulator uses small numbers. */
enum sense_stream {
	SENSE_STREAM_BAD = 0x200,
	SENSE_STREAM_NOISE,
	SENSE_STREAM_AMPLIFIER,
	SENSE_STREAM_SENSOR_GAIN,
	SENSE_STREAM_PATCH_GAIN,
};

/**
 * struct sense_unit - one of the ROIC's two
 * @fitted: the board has its sensor
 * @registers: what has been written for the next job
 * @job: the same, when the present job started
 * @phase: ROIC_PHASE_*; a running job is always ROIC_PHASE_RUNNING here
 * @steps: row conversions, or frames for the photo unit, that are left
 * @since: when @steps was right
 * @crc: of the job and its results
 * @count: results
 * @fetched: those that have left through the port
 * @results: high byte first
 */
struct sense_unit {
	bool fitted;
	u16 registers[ROIC_JOB_WORDS];
	u16 job[ROIC_JOB_WORDS];
	u16 phase;
	u32 steps;
	ktime_t since;
	u32 crc;
	u32 count;
	u32 fetched;
	__be16 results[ROIC_RESULT_WORDS];
};

/**
 * struct sense_photo - the photo sensors, and the light that falls on them
 * @column_pitch: pixels from one to the next
 * @row_pitch: likewise
 * @columns: how many there are
 * @rows: likewise
 * @readout_ns: to read a row of them and work out the modulation
 * @ambient_lux: the light in the room
 * @offset_uv: added to the offset of every amplifier
 * @document: the reflectance, 0 to 255, of what lies on each pixel
 * @sensed_uv: the room's light as of the last frame
 * @applied_uv: the light that the last frame was modulated for
 */
struct sense_photo {
	u32 column_pitch;
	u32 row_pitch;
	u32 columns;
	u32 rows;
	u32 readout_ns;
	s64 ambient_lux;
	s64 offset_uv;
	u8 *document;
	u32 sensed_uv;
	u32 applied_uv;
};

/**
 * struct sense - the ROIC
 * @sim: the board
 * @setup: its set-up registers
 * @scanning: the gates scan
 * @draws: of noise so far, so that no two are the same
 * @photo: the photo sensors
 * @sensing_frames: lit frames whose blanking was used for sensing
 * @scan_frames: frames in scan mode
 * @sent_codes: results that have left through the ports
 * @damage_code: the nth result from now has a bit flipped on its way; 0 for none
 * @units: by ROIC_UNIT_VOLED and ROIC_UNIT_PHOTO
 */
struct sense {
	struct sim *sim;
	u16 setup[ROIC_SETUP_WORDS];
	bool scanning;
	u32 draws;
	struct sense_photo photo;
	s64 sensing_frames;
	s64 scan_frames;
	s64 sent_codes;
	s64 damage_code;
	struct sense_unit units[ROIC_UNITS];
};

static inline u16 sense_setup(const struct sense *sense, u16 reg)
{
	return sense->setup[reg - ROIC_PRECHARGE_NS];
}

static inline u32 sense_setup_wide(const struct sense *sense, u16 reg)
{
	return (u32)sense_setup(sense, reg) << 16 | sense_setup(sense, reg + 1);
}

static inline u32 sense_scale_q16(u32 value, u32 factor_q16)
{
	return (u64)value * factor_q16 >> 16;
}

/* analog.c */
/* The noise that is left in the mean of a job's conversions. */
s32 sense_mean_deviation(const u16 *job, s32 deviation);
s32 sense_noise(struct sense *sense, s32 deviation);
u32 sense_decay_q16(u64 ns, u32 tau_ns);
u32 sense_settle_uv(u32 start_uv, u32 voled_uv, u32 decay_q16);
u32 sense_patch_count(const struct sim *sim);
u32 sense_patch_mean(struct sim *sim, u32 patch, u32 (*truth)(struct sim *sim, u32 index));

/* voled.c */
bool sense_is_bad(const struct sim *sim, u32 index);
void sense_voled_convert(struct sense *sense, struct sense_unit *unit);

/* photo.c */
int sense_photo_create(struct sense *sense, struct device_node *node);
void sense_photo_convert(struct sense *sense, struct sense_unit *unit);
void sense_photo_frames(struct sense *sense, u64 count);
void sense_photo_modulate(void *block, u16 *drive);

/* debugfs.c */
void sense_debugfs_create(struct sense *sense);

#endif /* EVENWEAR_SIM_SENSE_H */
