// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ring of stored positions.
 */
#include <kunit/test.h>

/* It is private to evenwear.ko. */
#include "../ring.c"

#define CELLS 8

static void version_1_has_these_bytes(struct kunit *test)
{
	static const u8 sample[] = { 'P', 1, 0x34, 0x12, 1, 0, 0, 0, 0x27, 0xc1, 0x04, 0xab };
	struct evenwear_ring_entry entry;

	KUNIT_ASSERT_EQ(test, sizeof(entry), sizeof(sample));
	evenwear_ring_fill(&entry, 0x1234, 1);
	KUNIT_EXPECT_MEMEQ(test, &entry, sample, sizeof(sample));
}

static void blank_is_not_damaged(struct kunit *test)
{
	struct evenwear_ring_entry ring[CELLS];

	memset(ring, 0xff, sizeof(ring));
	KUNIT_EXPECT_EQ(test, evenwear_ring_newest(ring, CELLS), -ENODATA);
	memset(ring, 0, sizeof(ring));
	KUNIT_EXPECT_EQ(test, evenwear_ring_newest(ring, CELLS), -ENODATA);
	memset(ring, 0x55, sizeof(ring));
	KUNIT_EXPECT_EQ(test, evenwear_ring_newest(ring, CELLS), -EBADMSG);
}

/* From a blank ring, round it several times and across the wrap of the serial. */
static void a_torn_write_gives_old_or_new(struct kunit *test)
{
	struct evenwear_ring_entry ring[CELLS], next;
	int old = -ENODATA;

	memset(ring, 0xff, sizeof(ring));
	for (u32 write = 0; write < 5 * CELLS; write++) {
		int cell = write % CELLS;
		const struct evenwear_ring_entry before = ring[cell];

		evenwear_ring_fill(&next, U16_MAX - 2 * CELLS + write, write * 7);
		for (size_t bytes = 0; bytes < sizeof(next); bytes++) {
			ring[cell] = before;
			memcpy(&ring[cell], &next, bytes);
			((u8 *)&ring[cell])[bytes] = ~((u8 *)&next)[bytes];
			KUNIT_ASSERT_EQ(test, evenwear_ring_newest(ring, CELLS), old);
		}
		ring[cell] = next;
		KUNIT_ASSERT_EQ(test, evenwear_ring_newest(ring, CELLS), cell);
		old = cell;
	}
}

static struct kunit_case ring_cases[] = { KUNIT_CASE(version_1_has_these_bytes),
					  KUNIT_CASE(blank_is_not_damaged),
					  KUNIT_CASE(a_torn_write_gives_old_or_new),
					  {} };

static struct kunit_suite ring_suite = {
	.name = "evenwear-ring",
	.test_cases = ring_cases,
};

kunit_test_suite(ring_suite);

MODULE_DESCRIPTION("Tests of evenwear's stored position");
MODULE_LICENSE("GPL");
