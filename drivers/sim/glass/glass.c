// SPDX-License-Identifier: GPL-2.0-only
/*
 * OLED glass that ages.
 *
 * A subpixel's stress is its age in half-lives. It grows as the drive to a power,
 * times the duty, an Arrhenius factor and the subpixel's own process factor. What
 * is left of its light is 2^-(stress^SHAPE), and its Voled rises with the loss.
 *
 * Time is only added up as it passes, and is put on the subpixels when the
 * drive changes or somebody looks.
 */
#include <linux/math64.h>
#include <linux/slab.h>
#include <linux/unaligned.h>

#include "../base/video.h"
#include "glass.h"

#define SHAPE_MILLI	   650
#define ACCELERATION_MILLI 1700
/* 0.3 eV over Boltzmann's constant, in kelvin and for a power of 2. */
#define ACTIVATION_KELVIN	  5023
#define RATED_MILLICELSIUS	  30000
#define ZERO_CELSIUS_MILLIKELVIN  273150
#define MIN_MILLICELSIUS	  (-40000)
#define MAX_MILLICELSIUS	  125000
#define WARM_SPOT_MILLIKELVIN	  6000
#define MAX_WARM_SPOT_MILLIKELVIN 30000
#define PROCESS_SPREAD_Q12	  82 /* 2% */

#define FRESH_UV	 5000000
#define FRESH_SPREAD_UV	 10000
#define COLUMN_SPREAD_UV 12000
#define SHIFT_LINEAR_UV	 900000
#define SHIFT_SQUARE_UV	 600000
#define UV_PER_KELVIN	 (-2500)

#define STRESS_BITS    44
#define WARMTH_LEVELS  256
#define WEAR_STEP_BITS 4
#define WEAR_STEPS     ((SIM_ONE + 1) >> WEAR_STEP_BITS)
/* Less ageing than this changes no efficiency by more than 0.01%. */
#define UNNOTICED_NS (60ULL * NSEC_PER_SEC)

enum stream {
	STREAM_PROCESS = 0x100,
	STREAM_FRESH,
	STREAM_COLUMN
};

/* At full drive and the rated temperature. Blue loses 20% in 5,000 hours. */
static const u32 rgbw_half_life_hours[] = { 62000, 90000, 29500, 45000 };

struct subpixel {
	u64 stress;
	s32 fresh_uv;
	u16 process_q12;
	u16 efficiency;
};

/**
 * struct sim_glass - the glass
 * @count: subpixels, with those of the dummy rows
 * @subpixels: their state
 * @warmth: how far each pixel is into the warm spot
 * @drive: what they are driven with
 * @next_drive: room for the controller to draw in
 * @redraw: @drive may be out of date
 * @video_serial: of the picture that @drive was drawn from
 * @lit: the pixels emit
 * @duty: for what share of the time
 * @millicelsius: the temperature outside the warm spot
 * @spot_millikelvin: how much warmer its middle is
 * @speed: it ages this many times faster than the clock
 * @pending_ns: time at full duty under @drive that is not yet in the stress
 * @unseen_ns: time at full duty that is not yet in the efficiencies
 * @wear_q30: drive to the power of the acceleration
 * @rate: room for the stress that @pending_ns adds at full drive
 */
struct sim_glass {
	u32 count;
	struct subpixel *subpixels;
	u8 *warmth;
	u16 *drive;
	u16 *next_drive;
	bool redraw;
	unsigned int video_serial;
	u64 lit;
	u16 duty;
	s64 millicelsius;
	s64 spot_millikelvin;
	s64 speed;
	u64 pending_ns;
	u64 unseen_ns;
	u32 wear_q30[WEAR_STEPS + 1];
	u64 rate[WARMTH_LEVELS][ARRAY_SIZE(rgbw_half_life_hours)];
};

static int warmed(const struct sim_glass *glass, u32 warmth)
{
	u32 spot_millikelvin = glass->spot_millikelvin;

	return glass->millicelsius + spot_millikelvin * warmth / (WARMTH_LEVELS - 1);
}

static u64 heat_q32(int millicelsius)
{
	u64 scale = (u64)ACTIVATION_KELVIN * 1000 << 32;

	return sim_exp2_q32(div_u64(scale, ZERO_CELSIUS_MILLIKELVIN + RATED_MILLICELSIUS) -
			    div_u64(scale, ZERO_CELSIUS_MILLIKELVIN + millicelsius));
}

static void work_out_rates(struct sim *sim)
{
	struct sim_glass *glass = sim->glass;

	for (u32 c = 0; c < sim->channels; c++) {
		u64 hours = rgbw_half_life_hours[sim->channels == 1 ? 3 : c];
		u64 rated = mul_u64_u64_div_u64(glass->pending_ns, BIT_ULL(STRESS_BITS),
						hours * 3600 * NSEC_PER_SEC);

		for (u32 level = 0; level < WARMTH_LEVELS; level++)
			glass->rate[level][c] = mul_u64_u64_shr(rated,
								heat_q32(warmed(glass, level)), 32);
	}
}

static u32 wear_q30(const struct sim_glass *glass, u16 drive)
{
	const u32 *step = &glass->wear_q30[drive >> WEAR_STEP_BITS];

	return step[0] + ((step[1] - step[0]) * (drive % BIT(WEAR_STEP_BITS)) >> WEAR_STEP_BITS);
}

static void apply_pending(struct sim *sim)
{
	struct sim_glass *glass = sim->glass;

	if (!glass->pending_ns)
		return;

	work_out_rates(sim);
	for (u32 pixel = 0, i = 0; i < glass->count; pixel++) {
		for (u32 c = 0; c < sim->channels; c++, i++) {
			struct subpixel *subpixel = &glass->subpixels[i];
			u64 added = glass->rate[glass->warmth[pixel]][c];

			if (!glass->drive[i])
				continue;
			added = mul_u64_u32_shr(added, wear_q30(glass, glass->drive[i]), 30);
			added = mul_u64_u32_shr(added, subpixel->process_q12, 12);
			subpixel->stress = min_t(u64, subpixel->stress + added, S64_MAX);
		}
	}
	glass->pending_ns = 0;
}

static void update_drive(struct sim *sim)
{
	struct sim_glass *glass = sim->glass;

	if (!sim->controller || (!glass->redraw && glass->video_serial == sim_video_serial(sim)))
		return;

	glass->redraw = false;
	glass->video_serial = sim_video_serial(sim);
	memset(glass->next_drive, 0, glass->count * sizeof(*glass->next_drive));
	sim->controller->type->draw(sim->controller, glass->next_drive);
	if (!memcmp(glass->drive, glass->next_drive, glass->count * sizeof(*glass->drive)))
		return;
	apply_pending(sim);
	swap(glass->drive, glass->next_drive);
}

static u16 efficiency_at(u64 stress)
{
	s64 log;

	if (!stress)
		return SIM_ONE;

	log = sim_log2_q32(stress) - (STRESS_BITS - 32) * (s64)SIM_Q32;
	log = -(s64)sim_exp2_q32(div_s64(log * SHAPE_MILLI, 1000));
	return (sim_exp2_q32(log) * SIM_ONE + SIM_Q32 / 2) >> 32;
}

static const struct subpixel *look_at(struct sim *sim, u32 index)
{
	struct sim_glass *glass = sim->glass;

	if (glass->unseen_ns >= UNNOTICED_NS) {
		apply_pending(sim);
		for (u32 i = 0; i < glass->count; i++)
			glass->subpixels[i].efficiency = efficiency_at(glass->subpixels[i].stress);
		glass->unseen_ns = 0;
	}
	return &glass->subpixels[index];
}

void sim_glass_redraw(struct sim *sim)
{
	sim->glass->redraw = true;
}

void sim_glass_set_lit(struct sim *sim, bool lit)
{
	sim->glass->lit = lit;
}

bool sim_glass_is_lit(struct sim *sim)
{
	return sim->glass->lit;
}

void sim_glass_set_duty(struct sim *sim, u16 duty)
{
	sim->glass->duty = duty;
}

u16 sim_glass_duty(struct sim *sim)
{
	return sim->glass->duty;
}

void sim_glass_expose(struct sim *sim, u64 frames)
{
	struct sim_glass *glass = sim->glass;
	u64 ns;

	if (!glass->lit)
		return;

	update_drive(sim);
	ns = mul_u64_u32_div(frames * sim->frame_ns, glass->duty, SIM_ONE);
	ns = min(ns, div_u64(S64_MAX, glass->speed)) * glass->speed;
	if (glass->pending_ns + ns > S64_MAX)
		apply_pending(sim);
	glass->pending_ns += ns;
	glass->unseen_ns = min(glass->unseen_ns + ns, UNNOTICED_NS);
}

void sim_glass_frames(struct sim_chip *chip, u64 count)
{
	sim_glass_expose(chip->sim, count);
}

u32 sim_glass_efficiency(struct sim *sim, u32 index)
{
	return look_at(sim, index)->efficiency;
}

static u32 scale(u32 value, u16 factor)
{
	return DIV_ROUND_CLOSEST(value * factor, SIM_ONE);
}

u16 sim_glass_light(struct sim *sim, u32 index)
{
	struct sim_glass *glass = sim->glass;

	if (!glass->lit)
		return 0;
	update_drive(sim);
	return scale(scale(glass->drive[index], sim_glass_efficiency(sim, index)), glass->duty);
}

u32 sim_glass_voled_uv(struct sim *sim, u32 index)
{
	const struct subpixel *subpixel = look_at(sim, index);
	int warmth = warmed(sim->glass, sim->glass->warmth[index / sim->channels]);
	u64 loss = SIM_ONE - subpixel->efficiency;

	return subpixel->fresh_uv +
	       (loss * (SHIFT_LINEAR_UV + (loss * SHIFT_SQUARE_UV >> 16)) >> 16) +
	       (warmth - RATED_MILLICELSIUS) * UV_PER_KELVIN / 1000;
}

int sim_glass_millicelsius(struct sim *sim)
{
	return sim->glass->millicelsius;
}

struct picture {
	size_t size;
	u8 bytes[];
};

/* The picture is taken at the open, so that reading it in pieces cannot tear it. */
static int emitted_open(struct inode *inode, struct file *file)
{
	static const size_t header_room = 96;
	struct sim *sim = inode->i_private;
	u32 count = sim->width * sim->height * sim->channels;
	struct picture *picture;

	picture = kvmalloc(struct_size(picture, bytes, header_room + 2 * count), GFP_KERNEL);
	if (!picture)
		return -ENOMEM;

	picture->size = scnprintf((char *)picture->bytes, header_room,
				  "P7\nWIDTH %u\nHEIGHT %u\nDEPTH %u\nMAXVAL %u\nENDHDR\n",
				  sim->width, sim->height, sim->channels, SIM_ONE);

	guard(sim)(sim);
	sim_video_latch(sim);
	for (u32 i = 0; i < count; i++, picture->size += 2)
		put_unaligned_be16(sim_glass_light(sim, i), &picture->bytes[picture->size]);
	file->private_data = picture;
	return 0;
}

static ssize_t emitted_read(struct file *file, char __user *to, size_t count, loff_t *offset)
{
	const struct picture *picture = file->private_data;

	return simple_read_from_buffer(to, count, offset, picture->bytes, picture->size);
}

static int emitted_release(struct inode *inode, struct file *file)
{
	kvfree(file->private_data);
	return 0;
}

static const struct file_operations emitted_fops = {
	.owner = THIS_MODULE,
	.open = emitted_open,
	.read = emitted_read,
	.llseek = default_llseek,
	.release = emitted_release,
};

/* A bell over the upper right, where a board would have its processor. */
static u8 warmth_at(const struct sim *sim, u32 x, u32 y)
{
	int dx = (int)(x * 1024 / sim->width) - 700;
	int dy = (int)(y * 1024 / sim->height) - 330;
	u64 left = sim_exp2_q32(-(s64)(dx * dx + dy * dy) * (s64)(SIM_Q32 / (220 * 220)));

	return (left * (WARMTH_LEVELS - 1) + SIM_Q32 / 2) >> 32;
}

static void manufacture(struct sim *sim)
{
	struct sim_glass *glass = sim->glass;
	u32 columns = sim->width * sim->channels;

	for (u32 i = 0; i < glass->count; i++) {
		u32 process = sim_hash(sim->seed, STREAM_PROCESS, i);
		u32 fresh = sim_hash(sim->seed, STREAM_FRESH, i);
		u32 column = sim_hash(sim->seed, STREAM_COLUMN, i % columns);

		glass->subpixels[i] = (struct subpixel){
			.fresh_uv = FRESH_UV + sim_normal(fresh, FRESH_SPREAD_UV) +
				    sim_normal(column, COLUMN_SPREAD_UV),
			.process_q12 = BIT(12) + sim_normal(process, PROCESS_SPREAD_Q12),
			.efficiency = SIM_ONE,
		};
	}

	for (u32 i = 0; i < glass->count / sim->channels; i++)
		glass->warmth[i] = warmth_at(sim, i % sim->width, i / sim->width);

	for (u32 i = 1; i <= WEAR_STEPS; i++) {
		s64 log = sim_log2_q32(SIM_Q32 / WEAR_STEPS * i);

		glass->wear_q30[i] = sim_exp2_q32(div_s64(log * ACCELERATION_MILLI, 1000)) >> 2;
	}
}

static int new_glass(void *data, u64 value)
{
	struct sim *sim = data;

	guard(sim)(sim);
	sim->glass->pending_ns = 0;
	manufacture(sim);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(new_glass_fops, NULL, new_glass, "%llu\n");

static void add_files(struct sim *sim)
{
	struct sim_glass *glass = sim->glass;
	/* The time so far has passed at the old temperature. */
	const struct sim_number table[] = {
		{ "millicelsius", &glass->millicelsius, MIN_MILLICELSIUS, MAX_MILLICELSIUS,
		  apply_pending },
		{ "warm_spot_millikelvin", &glass->spot_millikelvin, 0, MAX_WARM_SPOT_MILLIKELVIN,
		  apply_pending },
		{ "wear_speed", &glass->speed, 1, U32_MAX },
	};

	sim_debugfs_numbers(sim, sim->debugfs, table, ARRAY_SIZE(table));
	debugfs_create_file("emitted", 0400, sim->debugfs, sim, &emitted_fops);
	sim_debugfs_counter(sim, "lit", &glass->lit);
	debugfs_create_file_unsafe("new_glass", 0200, sim->debugfs, sim, &new_glass_fops);
}

int sim_glass_create(struct sim *sim)
{
	u32 pixels = sim->width * (sim->height + sim->dummy_rows);
	struct sim_glass *glass = sim_alloc_large(sim, 1, sizeof(*glass));

	if (!glass)
		return -ENOMEM;

	glass->count = pixels * sim->channels;
	glass->subpixels = sim_alloc_large(sim, glass->count, sizeof(*glass->subpixels));
	glass->warmth = sim_alloc_large(sim, pixels, sizeof(*glass->warmth));
	glass->drive = sim_alloc_large(sim, glass->count, sizeof(*glass->drive));
	glass->next_drive = sim_alloc_large(sim, glass->count, sizeof(*glass->drive));
	if (!glass->subpixels || !glass->warmth || !glass->drive || !glass->next_drive)
		return -ENOMEM;

	glass->redraw = true;
	glass->duty = SIM_ONE;
	glass->speed = 1;
	glass->millicelsius = RATED_MILLICELSIUS;
	glass->spot_millikelvin = WARM_SPOT_MILLIKELVIN;
	sim->glass = glass;
	manufacture(sim);
	add_files(sim);
	return 0;
}
