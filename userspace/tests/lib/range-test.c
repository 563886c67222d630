// SPDX-License-Identifier: GPL-2.0-only
/* The ghost's range holds the glass's own ghost, on many panels of each basis, and is of use. */
#include "tests/lib/life.h"

#define PANELS 24
#define STEPS  8

enum kind {
	GUESS,
	DATA_SHEET,
	SWEEPS_ONLY,
	LIGHT_ONLY,
	PATCHES,
	FACTORY,
	FACTORY_AND_SWEEPS,
};

static const unsigned int channel_counts[] = { 1, 3, 4 };

static struct glass_recipe any_glass(struct dice *dice, unsigned int seed)
{
	struct glass_recipe recipe = { .seed = seed, .width = 64, .height = 24 };

	recipe.channels = channel_counts[seed % 3];
	recipe.negative = seed % 4 == 0;
	recipe.stretch = dice_between(dice, 0.5, 0.8);
	recipe.exponent = dice_between(dice, 1.4, 2.2);
	recipe.noise_mv = dice_between(dice, 1.5, 5);
	return recipe;
}

/* From another panel of the same make, which was aged further. */
static void give_factory_lut(struct life *life, double loss)
{
	struct glass_recipe recipe = life->glass->recipe;
	struct evenwear_lut *lut;
	struct life factory;

	recipe.seed += 500;
	recipe.height = 4;
	factory = life_start(recipe);
	life_sense(&factory, 4);
	life_run_to(&factory, 2 * STEPS, fmax(1.5 * loss, 0.2));
	assert_ok(evenwear_model_get_lut(factory.model, &lut));
	assert_ok(evenwear_model_set_lut(life->model, lut));
	evenwear_lut_free(lut);
	life_end(&factory);
}

static struct life any_life(enum kind kind, unsigned int seed)
{
	struct dice dice = dice_new(seed);
	struct glass_recipe recipe = any_glass(&dice, seed);
	double lasts[EVENWEAR_MAX_CHANNELS], loss = dice_log_between(&dice, 0.01, 0.5);
	struct life life;

	for (unsigned int c = 0; c < EVENWEAR_MAX_CHANNELS; c++)
		lasts[c] = kind == GUESS ? dice_log_between(&dice, 0.5, 10) :
					   dice_log_between(&dice, 1 / 1.5, 1.5);
	life = life_start_stated(recipe, lasts, kind == GUESS);
	life.no_sweeps = kind != SWEEPS_ONLY && kind != PATCHES && kind != FACTORY_AND_SWEEPS;
	life.no_light = kind != LIGHT_ONLY && kind != PATCHES;
	life.compensate = true;
	if (kind == FACTORY || kind == FACTORY_AND_SWEEPS)
		give_factory_lut(&life, loss);
	life_sense(&life, 4);
	life_run_to(&life, STEPS, loss);

	/* Some go on under a map that has grown stale, and with no more readings. */
	if (seed % 5 == 0) {
		life.compensate = false;
		life.no_sweeps = life.no_light = true;
		life_run_to(&life, 1, loss / 2);
	}
	return life;
}

/* The limits are on the ranges' mean widths, as shares of the true ghost with no gain. */
static void try_panels(enum kind kind, double bare_limit, double left_limit)
{
	double bare_width = 0, left_width = 0;

	for (unsigned int seed = 1; seed <= PANELS; seed++) {
		struct life life = any_life(kind, 1000 * kind + seed);
		struct evenwear_status status = status_of(life.model);
		double bare = glass_ghost(life.glass, NULL) / 100;
		double left = glass_white_ghost(life.glass, evenwear_model_gain(life.model)) / 100;

		assert_between(bare, status.ghost_low, status.ghost_high);
		assert_between(left, status.ghost_left_low, status.ghost_left_high);
		assert_between(status.ghost, status.ghost_low, status.ghost_high);
		assert_between(status.ghost_left, status.ghost_left_low, status.ghost_left_high);
		bare_width += (status.ghost_high - status.ghost_low) / bare / PANELS;
		left_width += (status.ghost_left_high - status.ghost_left_low) / bare / PANELS;
		life_end(&life);
	}
	print_message("widths %.2f and %.2f\n", bare_width, left_width);
	assert_between(bare_width, 0, bare_limit);
	assert_between(left_width, 0, left_limit);
}

static void by_a_guess(void **state)
{
	try_panels(GUESS, 5.5, 5);
}

static void by_a_data_sheet(void **state)
{
	try_panels(DATA_SHEET, 2.3, 1.8);
}

static void by_sweeps_and_a_data_sheet(void **state)
{
	try_panels(SWEEPS_ONLY, 2.3, 1.8);
}

static void by_patch_light_alone(void **state)
{
	try_panels(LIGHT_ONLY, 1.1, 0.9);
}

static void by_patches_and_sweeps(void **state)
{
	try_panels(PATCHES, 0.7, 0.55);
}

static void by_a_factory_lut(void **state)
{
	try_panels(FACTORY, 1, 0.8);
}

static void by_a_factory_lut_and_sweeps(void **state)
{
	try_panels(FACTORY_AND_SWEEPS, 0.5, 0.4);
}

static void a_well_sensed_panel_has_a_narrow_range(void **state)
{
	struct life life = life_start((struct glass_recipe){ .seed = 1 });
	struct evenwear_status status;

	life.compensate = true;
	life_sense(&life, 16);
	life_run_to(&life, 40, 0.2);
	status = status_of(life.model);
	print_message("%.1f%% to %.1f%%, and up to %.1f%% under the gain\n", 100 * status.ghost_low,
		      100 * status.ghost_high, 100 * status.ghost_left_high);
	assert_between(glass_ghost(life.glass, NULL) / 100, status.ghost_low, status.ghost_high);
	assert_between(status.ghost_high - status.ghost_low, 0, 0.035);
	assert_between(status.ghost_left_high,
		       glass_white_ghost(life.glass, evenwear_model_gain(life.model)) / 100, 0.02);
	life_end(&life);
}

/* As after a swap of the module: the map is not the one that the model asks for. */
static void a_foreign_map_shows_in_the_range(void **state)
{
	struct life life = any_life(PATCHES, 1), other = any_life(DATA_SHEET, 4);
	const uint16_t *gain = evenwear_model_gain(other.model);
	struct evenwear_status status;

	assert_ok(evenwear_model_set_gain(life.model, gain, 0, life.glass->panel.height));
	status = status_of(life.model);
	assert_between(glass_white_ghost(life.glass, gain) / 100, status.ghost_left_low,
		       status.ghost_left_high);
	life_end(&life);
	life_end(&other);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(by_a_guess),
		cmocka_unit_test(by_a_data_sheet),
		cmocka_unit_test(by_sweeps_and_a_data_sheet),
		cmocka_unit_test(by_patch_light_alone),
		cmocka_unit_test(by_patches_and_sweeps),
		cmocka_unit_test(by_a_factory_lut),
		cmocka_unit_test(by_a_factory_lut_and_sweeps),
		cmocka_unit_test(a_well_sensed_panel_has_a_narrow_range),
		cmocka_unit_test(a_foreign_map_shows_in_the_range),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
