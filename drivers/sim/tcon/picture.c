// SPDX-License-Identifier: GPL-2.0-only
/*
 * The TCON's data path: the picture, the gain map and the patches.
 */
#include <linux/crc32.h>

#include "tcon.h"

#define GAIN_BITS 14

static u32 active_subpixels(const struct sim *sim)
{
	return sim->width * sim->height * sim->channels;
}

void sim_tcon_receive_gain(struct sim_tcon *tcon, u16 gain)
{
	struct sim_tcon_state *state = &tcon->state;

	/* It has no open map, but no driver can know that before the swap. */
	if (tcon->hung || (state->upset && !state->gain_open))
		return;

	if (state->gain_open && state->gains_received < active_subpixels(tcon->sim)) {
		tcon->next_gains[state->gains_received++] = cpu_to_le16(gain);
		tcon->gains_taken++;
	} else {
		sim_violation(tcon->sim, "a gain with no room for it in an open map");
		state->gain_open = false;
	}
}

void sim_tcon_swap_gains(struct sim_tcon *tcon, u32 crc)
{
	struct sim_tcon_state *state = &tcon->state;
	u32 count = active_subpixels(tcon->sim);
	bool whole = state->gain_open && state->gains_received == count;

	if (state->upset && !state->gain_open)
		return;

	state->gain_open = false;
	if (!whole) {
		sim_violation(tcon->sim, "a swap to a map with %u of %u gains",
			      state->gains_received, count);
		return;
	}
	if (crc != ~crc32_le(~0, (const u8 *)tcon->next_gains, count * sizeof(*tcon->gains)))
		return;

	swap(tcon->gains, tcon->next_gains);
	tcon->gain_swaps++;
	state->gain_on = true;
	state->gain_crc = crc;
	sim_glass_redraw(tcon->sim);
}

static void apply_gains(const struct sim_tcon *tcon, u16 *drive)
{
	for (u32 i = 0, count = active_subpixels(tcon->sim); i < count; i++) {
		u32 product = (u32)drive[i] * le16_to_cpu(tcon->gains[i]) + BIT(GAIN_BITS - 1);

		drive[i] = min(product >> GAIN_BITS, SIM_ONE);
	}
}

static void draw_patches(const struct sim_tcon *tcon, u16 *dummy_rows)
{
	u32 width = sim_tcon_setup(tcon, TCON_PATCH_WIDTH);
	u32 greys = min_t(u32, sim_tcon_setup(tcon, TCON_PATCH_COUNT), 8);
	const struct sim *sim = tcon->sim;

	for (u32 x = 0; x < min(sim->width, width * greys * sim->channels); x++) {
		u32 patch = x / width;
		u8 grey = sim_tcon_setup(tcon, TCON_PATCH_GREY + patch % greys);

		for (u32 y = 0; y < sim->dummy_rows; y++)
			dummy_rows[(y * sim->width + x) * sim->channels + patch / greys] =
				tcon->linear[grey];
	}
}

void sim_tcon_draw(struct sim_chip *chip, u16 *drive)
{
	struct sim_tcon *tcon = chip->priv;
	u32 active = active_subpixels(tcon->sim);

	sim_video_draw(tcon->sim, tcon->linear, drive);
	if (tcon->state.scan)
		memset16(drive, SIM_ONE, active);
	else if (tcon->state.gain_on)
		apply_gains(tcon, drive);
	draw_patches(tcon, drive + active);

	for (int i = 0; i < SIM_TCON_BLOCKS; i++)
		if (tcon->block_ops[i]->draw)
			tcon->block_ops[i]->draw(tcon->blocks[i], drive);
}
