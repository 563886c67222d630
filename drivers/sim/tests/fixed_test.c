// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulator's arithmetic. The expected values come from floating point.
 */
#include <kunit/test.h>
#include <linux/prandom.h>

/* It is private to evenwear-sim.ko. */
#include "../base/fixed.c"

static void log2_matches(struct kunit *test)
{
	static const struct {
		u64 value;
		s64 log;
	} table[] = {
		{ 4295ULL, -85605387982LL },	 { 1431655765ULL, -6807362107LL },
		{ 4294967296ULL, 0LL },		 { 6442450944ULL, 2512394810LL },
		{ 8589933592ULL, 4294966575LL }, { 4294967296000ULL, 42802717582LL },
	};

	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		KUNIT_EXPECT_LT(test, abs(sim_log2_q32(table[i].value) - table[i].log), 64);
}

static void exp2_undoes_log2(struct kunit *test)
{
	struct rnd_state random;

	prandom_seed_state(&random, 1);
	for (u32 i = 0; i < 5000; i++) {
		u64 value = (u64)(prandom_u32_state(&random) | 1) << i % 28;
		s64 error = sim_exp2_q32(sim_log2_q32(value)) - value;

		KUNIT_ASSERT_LE(test, abs(error), 1 + (value >> 25));
	}
}

static void power_matches(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, sim_power(0, 255, 2200), 0);
	KUNIT_EXPECT_EQ(test, sim_power(16, 255, 2200), 148);
	KUNIT_EXPECT_EQ(test, sim_power(128, 255, 2200), 14386);
	KUNIT_EXPECT_EQ(test, sim_power(254, 255, 2200), 64971);
	KUNIT_EXPECT_EQ(test, sim_power(255, 255, 2200), 65535);
	KUNIT_EXPECT_EQ(test, sim_power(100, 255, 1000), 25700);
}

static void normal_has_its_deviation(struct kunit *test)
{
	s64 sum = 0, squares = 0;

	for (u32 i = 0; i < 16384; i++) {
		s64 value = sim_normal(sim_hash(1, 2, i), 1000);

		sum += value;
		squares += value * value;
	}
	KUNIT_EXPECT_LT(test, abs(sum >> 14), 30);
	KUNIT_EXPECT_LT(test, abs((squares >> 14) - 1000000), 40000);
}

static struct kunit_case fixed_cases[] = { KUNIT_CASE(log2_matches),
					   KUNIT_CASE(exp2_undoes_log2),
					   KUNIT_CASE(power_matches),
					   KUNIT_CASE(normal_has_its_deviation),
					   {} };

static struct kunit_suite fixed_suite = {
	.name = "evenwear-sim-fixed",
	.test_cases = fixed_cases,
};

kunit_test_suite(fixed_suite);

MODULE_DESCRIPTION("Tests of the evenwear simulator's arithmetic");
MODULE_LICENSE("GPL");
