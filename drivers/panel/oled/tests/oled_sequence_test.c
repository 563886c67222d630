// SPDX-License-Identifier: GPL-2.0-only
#include <kunit/test.h>

#include "../sequence.c"

#define HEADER "MIPI DBI\0\0\0\0\0\0\0\1"

/* Version 1, as stored: leave sleep, wait 120 ms, three parameters, a plain NOP. */
static const u8 sample[] = HEADER "\x11\x00"
				  "\x00\x01\x78"
				  "\xb1\x03\x01\x2c\x2d"
				  "\x00\x00";
#define SAMPLE_BYTES (sizeof(sample) - 1)

static void reads_each_step(struct kunit *test)
{
	size_t offset = SEQUENCE_HEADER_BYTES;
	struct sequence_step step;

	KUNIT_ASSERT_TRUE(test, sequence_next(sample, SAMPLE_BYTES, &offset, &step));
	KUNIT_EXPECT_TRUE(test, !step.is_delay && step.command == 0x11 && !step.count);
	KUNIT_ASSERT_TRUE(test, sequence_next(sample, SAMPLE_BYTES, &offset, &step));
	KUNIT_EXPECT_TRUE(test, step.is_delay && step.delay_ms == 120);
	KUNIT_ASSERT_TRUE(test, sequence_next(sample, SAMPLE_BYTES, &offset, &step));
	KUNIT_ASSERT_TRUE(test, step.command == 0xb1 && step.count == 3);
	KUNIT_EXPECT_MEMEQ(test, step.parameters, "\x01\x2c\x2d", 3);
	KUNIT_ASSERT_TRUE(test, sequence_next(sample, SAMPLE_BYTES, &offset, &step));
	KUNIT_EXPECT_FALSE(test, step.is_delay);
	KUNIT_EXPECT_FALSE(test, sequence_next(sample, SAMPLE_BYTES, &offset, &step));
}

static void refuses_a_cut_within_a_step(struct kunit *test)
{
	for (size_t size = 1; size <= SAMPLE_BYTES; size++) {
		bool between_steps = size == 18 || size == 21 || size == 26 || size == 28;
		/* Of its exact size, so that KASAN sees a read past the end. */
		u8 *file = kunit_kmalloc(test, size, GFP_KERNEL);
		size_t offset;

		KUNIT_ASSERT_NOT_NULL(test, file);
		memcpy(file, sample, size);
		KUNIT_EXPECT_EQ_MSG(test, !sequence_check(file, size, &offset), between_steps,
				    "%zu bytes", size);
	}
}

static void expect_fault(struct kunit *test, const void *file, size_t size, const char *words,
			 size_t at)
{
	size_t offset;
	const char *fault = sequence_check(file, size, &offset);

	KUNIT_ASSERT_NOT_NULL(test, fault);
	KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(fault, words), "%s", fault);
	KUNIT_EXPECT_EQ(test, offset, at);
}

static void names_the_fault_and_its_place(struct kunit *test)
{
	expect_fault(test, "command 0x11\ndelay 5\n", 21, "MIPI DBI", 0);
	expect_fault(test, "MIPI DBI\0\0\0\0\0\0\0\2\x11\0", 18, "version", 15);
	expect_fault(test, sample, 16, "no commands", 16);
	expect_fault(test, sample, 25, "within a command", 21);
}

static void keeps_to_its_limits(struct kunit *test)
{
	u8 *file = kunit_kzalloc(test, SEQUENCE_MAX_BYTES + 2, GFP_KERNEL);
	size_t offset;

	KUNIT_ASSERT_NOT_NULL(test, file);
	memcpy(file, sample, SEQUENCE_HEADER_BYTES);
	KUNIT_EXPECT_NULL(test, sequence_check(file, 65536, &offset));
	expect_fault(test, file, 65538, "64 KiB", 65538);

	for (int i = 0; i < 21; i++)
		memcpy(file + 16 + 3 * i, "\0\1\xfa", 3);
	KUNIT_EXPECT_NULL(test, sequence_check(file, 16 + 3 * 20, &offset));
	expect_fault(test, file, 16 + 3 * 21, "5 s", 16 + 3 * 20);
}

static struct kunit_case sequence_cases[] = { KUNIT_CASE(reads_each_step),
					      KUNIT_CASE(refuses_a_cut_within_a_step),
					      KUNIT_CASE(names_the_fault_and_its_place),
					      KUNIT_CASE(keeps_to_its_limits),
					      {} };

static struct kunit_suite sequence_suite = {
	.name = "evenwear-oled-sequence",
	.test_cases = sequence_cases,
};

kunit_test_suite(sequence_suite);

MODULE_DESCRIPTION("Tests of evenwear's reader of start-up sequences");
MODULE_LICENSE("GPL");
