// SPDX-License-Identifier: GPL-2.0-only

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/prandom.h>

/* It is private to evenwear-iio.ko. */
#include "../region.c"

static const struct region grid = { 0, 0, 256, 152 };

static void expect_region(struct kunit *test, struct region got, struct region want,
			  const char *what)
{
	KUNIT_EXPECT_MEMEQ_MSG(test, &got, &want, sizeof(got), "%s", what);
}

static void parse_takes_what_is_on_the_grid(struct kunit *test)
{
	static const struct {
		const char *text;
		struct region want;
	} cases[] = {
		{ "all\n", { 0, 0, 256, 152 } },
		{ "0 0 256 152", { 0, 0, 256, 152 } },
		{ "255 151\n", { 255, 151, 1, 1 } },
		{ " 010\t20  3 4 \r\n", { 10, 20, 3, 4 } },
	};

	for (int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct region got = {};

		KUNIT_EXPECT_EQ(test, region_parse(cases[i].text, &grid, &got), 0);
		expect_region(test, got, cases[i].want, cases[i].text);
	}
}

static void parse_refuses_the_rest_and_changes_nothing(struct kunit *test)
{
	static const char *const cases[] = {
		"",	     "1",	  "1 2 3",
		"1 2 3 4 5", "256 0",	  "0 152",
		"1 0 256 1", "0 1 1 152", "0 0 0 1",
		"0 0 1 0",   "-1 0",	  "4294967296 0",
		"1,2",	     "1 2x",	  "1 0 4294967295 1",
	};
	const struct region before = { 5, 6, 7, 8 };

	for (int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct region got = before;

		KUNIT_EXPECT_EQ_MSG(test, region_parse(cases[i], &grid, &got), -EINVAL, "%s",
				    cases[i]);
		expect_region(test, got, before, cases[i]);
	}
}

static void pieces_are_as_large_as_they_may_be(struct kunit *test)
{
	const struct region wide = { 100, 7, 7000, 2 };

	expect_region(test, region_piece(&grid, 0, 2730), (struct region){ 0, 0, 256, 10 },
		      "ten rows");
	expect_region(test, region_piece(&grid, 150 * 256, 2730), (struct region){ 0, 150, 256, 2 },
		      "the last two");
	expect_region(test, region_piece(&wide, 2048, 2048), (struct region){ 2148, 7, 2048, 1 },
		      "the middle of a row");
	expect_region(test, region_piece(&wide, 6144, 2048), (struct region){ 6244, 7, 856, 1 },
		      "the end of a row");
}

static void pieces_visit_each_cell_once_in_order(struct kunit *test)
{
	struct rnd_state random;

	prandom_seed_state(&random, 1);
	for (int round = 0; round < 500; round++) {
		const struct region region = {
			.x = prandom_u32_state(&random) % 50,
			.y = prandom_u32_state(&random) % 50,
			.width = prandom_u32_state(&random) % 40 + 1,
			.height = prandom_u32_state(&random) % 10 + 1,
		};
		u32 most = prandom_u32_state(&random) % 100 + 1;
		u32 done = 0;

		while (done < region_cells(&region)) {
			struct region piece = region_piece(&region, done, most);
			u32 cells = region_cells(&piece);
			bool in_order = true;

			for (u32 i = 0; i < cells; i++, done++)
				if (piece.x + i % piece.width != region.x + done % region.width ||
				    piece.y + i / piece.width != region.y + done / region.width)
					in_order = false;
			KUNIT_ASSERT_TRUE(test, in_order && cells >= 1 && cells <= most);
		}
		KUNIT_ASSERT_EQ(test, done, region_cells(&region));
	}
}

static struct kunit_case region_cases[] = { KUNIT_CASE(parse_takes_what_is_on_the_grid),
					    KUNIT_CASE(parse_refuses_the_rest_and_changes_nothing),
					    KUNIT_CASE(pieces_are_as_large_as_they_may_be),
					    KUNIT_CASE(pieces_visit_each_cell_once_in_order),
					    {} };

static struct kunit_suite region_suite = {
	.name = "evenwear-region",
	.test_cases = region_cases,
};

kunit_test_suite(region_suite);

MODULE_DESCRIPTION("Tests of the evenwear sensors' regions");
MODULE_LICENSE("GPL");
