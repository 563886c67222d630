// SPDX-License-Identifier: GPL-2.0-only
/* The ROIC's registers, and when its jobs get done. */

#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/crc32.h>
#include <linux/log2.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/wordpart.h>

#include "sense.h"

static bool roic_is_voled(const struct sense *sense, const struct sense_unit *unit)
{
	return unit == &sense->units[ROIC_UNIT_VOLED];
}

static bool roic_is_dark(struct sense *sense)
{
	return !sense->scanning || !sim_glass_duty(sense->sim);
}

static u32 roic_row_ns(const struct sense *sense)
{
	return sense_setup_wide(sense, ROIC_PRECHARGE_NS) +
	       sense_setup_wide(sense, ROIC_DISCHARGE_NS) + sense_setup_wide(sense, ROIC_SAMPLE_NS);
}

static bool roic_job_is_valid(struct sense *sense, const struct sense_unit *unit)
{
	const struct sim *sim = sense->sim;
	const u16 *job = unit->job;
	u32 width = sim->width, height = sim->height + sim->dummy_rows, values = sim->channels;
	u64 results = (u64)job[ROIC_JOB_WIDTH] * job[ROIC_JOB_HEIGHT] *
		      hweight16(job[ROIC_JOB_VALUES]);

	if (!roic_is_voled(sense, unit)) {
		bool patches = job[ROIC_JOB_COMMAND] == ROIC_COMMAND_PATCH_LIGHT;

		if (!patches && job[ROIC_JOB_COMMAND] != ROIC_COMMAND_SENSE)
			return false;
		width = patches ? sense_patch_count(sim) : sense->photo.columns;
		height = patches ? 1 : sense->photo.rows;
		values = ROIC_PHOTO_VALUES;
	} else if (job[ROIC_JOB_COMMAND] != ROIC_COMMAND_SENSE || !roic_row_ns(sense)) {
		return false;
	}

	return results && results <= ROIC_RESULT_WORDS && !(job[ROIC_JOB_VALUES] >> values) &&
	       job[ROIC_JOB_X] + job[ROIC_JOB_WIDTH] <= width &&
	       job[ROIC_JOB_Y] + job[ROIC_JOB_HEIGHT] <= height &&
	       is_power_of_2(job[ROIC_JOB_CONVERSIONS]) &&
	       job[ROIC_JOB_CONVERSIONS] <= ROIC_MAX_CONVERSIONS;
}

static void roic_start(struct sense *sense, struct sense_unit *unit)
{
	const u16 *job = unit->job;

	memcpy(unit->job, unit->registers, sizeof(unit->job));
	unit->count = 0;
	unit->fetched = 0;
	if (!roic_job_is_valid(sense, unit)) {
		sim_violation(
			sense->sim,
			"ROIC command %u for %ux%u at %u,%u, values %#x, %u conversions, is out of range or has no set-up",
			job[ROIC_JOB_COMMAND], job[ROIC_JOB_WIDTH], job[ROIC_JOB_HEIGHT],
			job[ROIC_JOB_X], job[ROIC_JOB_Y], job[ROIC_JOB_VALUES],
			job[ROIC_JOB_CONVERSIONS]);
		unit->phase = ROIC_PHASE_REFUSED;
		return;
	}

	unit->phase = ROIC_PHASE_RUNNING;
	unit->since = ktime_get();
	/* The photo unit lets the frame that is under way go by. */
	unit->steps = roic_is_voled(sense, unit) ?
			      job[ROIC_JOB_HEIGHT] * job[ROIC_JOB_CONVERSIONS] :
			      job[ROIC_JOB_CONVERSIONS] + 1;
}

static void roic_step(struct sense *sense, struct sense_unit *unit, u64 steps)
{
	__be16 job[ROIC_JOB_WORDS];

	if (!steps)
		return;

	unit->since = ktime_get();
	unit->steps -= min_t(u64, steps, unit->steps);
	if (unit->steps)
		return;

	if (roic_is_voled(sense, unit))
		sense_voled_convert(sense, unit);
	else
		sense_photo_convert(sense, unit);

	for (int i = 0; i < ROIC_JOB_WORDS; i++)
		job[i] = cpu_to_be16(unit->job[i]);
	unit->crc = ~crc32_le(crc32_le(~0, (u8 *)job, sizeof(job)), (u8 *)unit->results,
			      unit->count * sizeof(*unit->results));
	unit->phase = ROIC_PHASE_DONE;
}

/* Brings a job up to date, and gives the phase that the status shows. */
static u16 roic_phase(struct sense *sense, struct sense_unit *unit)
{
	bool manual = sim_clock_is_manual(sense->sim);
	u32 steps_per_frame;

	if (unit->phase != ROIC_PHASE_RUNNING)
		return unit->phase;

	if (roic_is_voled(sense, unit) && roic_is_dark(sense)) {
		u64 ns = ktime_to_ns(ktime_sub(ktime_get(), unit->since));

		roic_step(sense, unit, manual ? unit->steps : div_u64(ns, roic_row_ns(sense) ?: 1));
		return unit->phase;
	}

	if (roic_is_voled(sense, unit))
		steps_per_frame = sense_setup(sense, ROIC_ROWS_PER_BLANKING);
	else
		steps_per_frame = sense->scanning && sense_setup(sense, ROIC_GATE_SCHEME);

	if (!steps_per_frame)
		unit->phase = ROIC_PHASE_REFUSED;
	else if (manual)
		sim_clock_pass(sense->sim, DIV_ROUND_UP(unit->steps, steps_per_frame));
	return unit->phase == ROIC_PHASE_RUNNING ? ROIC_PHASE_PACED : unit->phase;
}

/* A row that is precharged while the picture is written or emits would show. */
static void roic_sense_in_blanking(struct sense *sense, struct sense_unit *unit, u64 frames)
{
	struct sim *sim = sense->sim;
	u32 rows = min_t(u32, unit->steps, sense_setup(sense, ROIC_ROWS_PER_BLANKING));
	u32 busy_lines = sim->height + sim->dummy_rows + sense_setup(sense, ROIC_GAP_LINES);
	s64 blanking_ns = (s64)sim->frame_ns - (s64)busy_lines * sim->line_ns;

	if (!rows)
		return;

	if ((s64)rows * roic_row_ns(sense) > blanking_ns)
		sim_violation(
			sim,
			"sensing shows in the picture: %u rows of %u ns in a blanking of %lld ns",
			rows, roic_row_ns(sense), blanking_ns);

	frames = min_t(u64, frames, DIV_ROUND_UP(unit->steps, rows));
	sense->sensing_frames += frames;
	roic_step(sense, unit, frames * rows);
}

static void roic_frames(void *block, u64 count, enum sim_frame kind)
{
	struct sense *sense = block;
	struct sense_unit *voled = &sense->units[ROIC_UNIT_VOLED];
	struct sense_unit *photo = &sense->units[ROIC_UNIT_PHOTO];

	if (kind == SIM_FRAME_BLACK)
		return;

	if (kind == SIM_FRAME_SCAN)
		sense->scan_frames += count;
	else if (photo->fitted)
		sense_photo_frames(sense, count);

	if (voled->phase == ROIC_PHASE_RUNNING && !roic_is_dark(sense))
		roic_sense_in_blanking(sense, voled, count);
	if (photo->phase == ROIC_PHASE_RUNNING)
		roic_step(sense, photo, count);
}

static u16 roic_alive(int value)
{
	return FIELD_PREP(ROIC_ALIVE_MASK, ROIC_ALIVE) | clamp_t(int, value, 0, ROIC_VALUE_MASK);
}

static u16 roic_read_port(struct sense *sense, struct sense_unit *unit)
{
	u16 code;

	if (unit->phase != ROIC_PHASE_DONE) {
		sim_violation(sense->sim, "a ROIC port was read with no result waiting");
		return 0;
	}

	code = be16_to_cpu(unit->results[unit->fetched++]);
	if (unit->fetched == unit->count)
		unit->phase = ROIC_PHASE_IDLE;

	sense->sent_codes++;
	if (sense->damage_code && !--sense->damage_code)
		code ^= BIT(6);
	return code;
}

/* The unit that @reg belongs to, if the board has it. */
static struct sense_unit *roic_unit_at(struct sense *sense, u16 reg)
{
	u32 index = reg >= ROIC_PORT(0) ? reg - ROIC_PORT(0) :
					  (u32)(reg - ROIC_UNIT(0)) / ROIC_UNIT_WORDS;

	return index < ROIC_UNITS && sense->units[index].fitted ? &sense->units[index] : NULL;
}

static bool roic_is_setup(u16 reg)
{
	return reg >= ROIC_PRECHARGE_NS && reg < ROIC_PRECHARGE_NS + ROIC_SETUP_WORDS;
}

static u16 roic_read(void *block, u16 reg)
{
	struct sense *sense = block;
	struct sense_unit *unit = roic_unit_at(sense, reg);
	u16 offset = reg % ROIC_UNIT_WORDS;

	if (unit && reg >= ROIC_PORT(0))
		return roic_read_port(sense, unit);
	if (unit && offset < ROIC_JOB_WORDS)
		return unit->registers[offset];
	if (unit && offset == ROIC_STATUS)
		return roic_alive(roic_phase(sense, unit));
	if (unit && offset == ROIC_CRC)
		return upper_16_bits(unit->crc);
	if (unit && offset == ROIC_CRC + 1)
		return lower_16_bits(unit->crc);
	if (roic_is_setup(reg))
		return sense_setup(sense, reg);

	if (reg == ROIC_TEMPERATURE && sense->units[ROIC_UNIT_VOLED].fitted)
		return roic_alive(ROIC_TEMPERATURE_AT_0_CELSIUS +
				  DIV_ROUND_CLOSEST(sim_glass_millicelsius(sense->sim) *
							    ROIC_TEMPERATURE_PER_KELVIN,
						    1000));
	if (reg == ROIC_AMBIENT && sense->units[ROIC_UNIT_PHOTO].fitted)
		return roic_alive(sense->photo.sensed_uv / (1000000 / ROIC_AMBIENT_PER_VOLT));
	return 0;
}

static void roic_write(void *block, u16 reg, u16 value)
{
	struct sense *sense = block;
	struct sense_unit *unit = roic_unit_at(sense, reg);
	u16 offset = reg % ROIC_UNIT_WORDS;

	if (roic_is_setup(reg)) {
		sense->setup[reg - ROIC_PRECHARGE_NS] = value;
		if ((reg == ROIC_COLUMN_PITCH && value != sense->photo.column_pitch) ||
		    (reg == ROIC_ROW_PITCH && value != sense->photo.row_pitch))
			sim_violation(sense->sim, "the photo sensors do not have a pitch of %u",
				      value);
	} else if (unit && reg < ROIC_PORT(0) && offset < ROIC_JOB_WORDS) {
		unit->registers[offset] = value;
		if (offset == ROIC_JOB_COMMAND)
			roic_start(sense, unit);
	} else {
		sim_violation(sense->sim, "a write to %#06x, where the ROIC takes none", reg);
	}
}

static void roic_scanning(void *block, bool scanning)
{
	struct sense *sense = block;

	sense->scanning = scanning;
}

static void roic_reset(void *block)
{
	struct sense *sense = block;

	memset(sense->setup, 0, sizeof(sense->setup));
	sense->scanning = false;
	sense->photo.sensed_uv = 0;
	sense->photo.applied_uv = 0;
	for (int i = 0; i < ROIC_UNITS; i++) {
		memset(sense->units[i].registers, 0, sizeof(sense->units[i].registers));
		sense->units[i].phase = ROIC_PHASE_IDLE;
		sense->units[i].crc = 0;
	}
}

static void *roic_create(struct sim *sim)
{
	struct device_node *voled __free(device_node) = of_get_compatible_child(sim->panel_node,
										"evenwear,voled");
	struct device_node *photo __free(device_node) = of_get_compatible_child(sim->panel_node,
										"evenwear,photo");
	struct sense *sense;
	int ret;

	sense = devm_kzalloc(sim->dev, sizeof(*sense), GFP_KERNEL);
	if (!sense)
		return ERR_PTR(-ENOMEM);

	sense->sim = sim;
	sense->units[ROIC_UNIT_VOLED].fitted = of_device_is_available(voled);
	sense->units[ROIC_UNIT_PHOTO].fitted = of_device_is_available(photo);
	if (sense->units[ROIC_UNIT_PHOTO].fitted) {
		ret = sense_photo_create(sense, photo);
		if (ret)
			return ERR_PTR(ret);
	}

	sense_debugfs_create(sense);
	return sense;
}

const struct sim_block sim_roic_block = {
	.create = roic_create,
	.reset = roic_reset,
	.read = roic_read,
	.write = roic_write,
	.scanning = roic_scanning,
	.frames = roic_frames,
	.draw = sense_photo_modulate,
};
