// SPDX-License-Identifier: GPL-2.0-only
/*
 * A board with no ROIC: three switches on GPIO lines, and a TI ADS8688, whose
 * range of +-10.24 V takes the sense lines as they are. Only the manual channel
 * selection and the default range are modelled.
 */

#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/unaligned.h>

#include "../base/wires.h"
#include "sense.h"

#define VREF_UV 7000000
/* Wires make a patch's line much slower than one in the glass. */
#define PRECHARGE_TAU_NS 5000
#define DISCHARGE_TAU_NS 200000
#define NOISE_UV	 1000

#define ADS8688_INPUTS	     8
#define ADS8688_FRAME_BYTES  4
#define ADS8688_NO_OP	     0x0000
#define ADS8688_RESET	     0x8500
#define ADS8688_MANUAL	     0xc000
#define ADS8688_MANUAL_INPUT GENMASK(12, 10)
#define ADS8688_SPAN_UV	     20480000
#define NO_PATCH	     U32_MAX

/**
 * struct switches - the sense circuit
 * @ref: on while the lines charge
 * @sen: on while they are connected to the patches
 * @sam: on while they are connected to the ADC
 * @charging: @ref and @sen have both been on since @charge_began
 * @charge_began: see @charging
 * @charge_ended: when the last precharge ended
 * @start_uv: how far it got; 0 once the patches have been let go
 * @patches: the patch on each of the ADC's inputs
 */
struct switches {
	const struct sim_pin *ref;
	const struct sim_pin *sen;
	const struct sim_pin *sam;
	bool charging;
	ktime_t charge_began;
	ktime_t charge_ended;
	u32 start_uv;
	u32 patches[ADS8688_INPUTS];
};

struct ads8688 {
	u32 input;
	u32 draws;
};

static int switches_create(struct sim_chip *chip)
{
	struct switches *switches;
	u32 input, patch;

	switches = devm_kzalloc(chip->sim->dev, sizeof(*switches), GFP_KERNEL);
	if (!switches)
		return -ENOMEM;

	switches->ref = sim_line(chip, "ref", 0);
	switches->sen = sim_line(chip, "sen", 0);
	switches->sam = sim_line(chip, "sam", 0);

	/* Each entry of io-channels is a phandle and an input. */
	memset32(switches->patches, NO_PATCH, ADS8688_INPUTS);
	for (u32 i = 0; !of_property_read_u32_index(chip->node, "io-channels", 2 * i + 1, &input) &&
			!of_property_read_u32_index(chip->node, "evenwear,patches", i, &patch);
	     i++)
		switches->patches[input % ADS8688_INPUTS] = patch;

	chip->priv = switches;
	return 0;
}

static void switches_pins(struct sim_chip *chip)
{
	struct switches *switches = chip->priv;
	bool charging = sim_line_is_active(switches->ref) && sim_line_is_active(switches->sen);
	ktime_t now = ktime_get();

	if (sim_line_is_active(switches->sam) &&
	    (sim_line_is_active(switches->ref) || !sim_line_is_active(switches->sen)))
		sim_violation(chip->sim, "SAM is on while REF is on or SEN is off");

	if (charging && !switches->charging)
		switches->charge_began = now;
	if (!charging && switches->charging) {
		u64 left_q16 = sense_decay_q16(ktime_sub(now, switches->charge_began),
					       PRECHARGE_TAU_NS);

		switches->start_uv = VREF_UV - (left_q16 * VREF_UV >> 16);
		switches->charge_ended = now;
	}
	if (!sim_line_is_active(switches->sen))
		switches->start_uv = 0;
	switches->charging = charging;
}

const struct sim_chip_type sim_switches_chip = {
	.compatible = "evenwear,voled-adc",
	.create = switches_create,
	.pins = switches_pins,
};

/* The ADC sees the line as it was when SAM closed, and 0 V while SAM is open. */
static u32 switches_input_uv(struct sim *sim, u32 input)
{
	struct sim_chip *chip;

	list_for_each_entry(chip, &sim->chips, entry) {
		struct switches *switches = chip->priv;
		ktime_t drained;

		if (chip->type != &sim_switches_chip || !sim_line_is_active(switches->sam))
			continue;

		drained = ktime_sub(switches->sam->changed, switches->charge_ended);
		return sense_settle_uv(switches->start_uv,
				       sense_patch_mean(sim, switches->patches[input],
							sim_glass_voled_uv),
				       sense_decay_q16(max_t(s64, drained, 0), DISCHARGE_TAU_NS));
	}
	return 0;
}

static int ads8688_create(struct sim_chip *chip)
{
	chip->priv = devm_kzalloc(chip->sim->dev, sizeof(struct ads8688), GFP_KERNEL);
	return chip->priv ? 0 : -ENOMEM;
}

/* A frame gives the input that the frame before it selected, after 16 clocks of command. */
static void ads8688_spi(struct sim_chip *chip, const u8 *tx, u8 *rx, size_t len)
{
	struct ads8688 *adc = chip->priv;
	struct sim *sim = chip->sim;
	u16 command;
	s64 uv;

	if (len != ADS8688_FRAME_BYTES) {
		sim_violation(sim, "an ADS8688 frame of %zu bytes, which is not modelled", len);
		return;
	}

	uv = switches_input_uv(sim, adc->input);
	uv += sim_normal(sim_hash(sim->seed, SENSE_STREAM_NOISE, adc->draws++), NOISE_UV);
	put_unaligned_be16(0x8000 + div_s64(uv * 0x10000, ADS8688_SPAN_UV), rx + 2);

	command = get_unaligned_be16(tx);
	if ((command & ~ADS8688_MANUAL_INPUT) == ADS8688_MANUAL)
		adc->input = FIELD_GET(ADS8688_MANUAL_INPUT, command);
	else if (command == ADS8688_RESET)
		adc->input = 0;
	else if (command != ADS8688_NO_OP)
		sim_violation(sim, "ADS8688 command %#06x, which is not modelled", command);
}

const struct sim_chip_type sim_ads8688_chip = {
	.compatible = "ti,ads8688",
	.create = ads8688_create,
	.spi = ads8688_spi,
};
