// SPDX-License-Identifier: GPL-2.0-only
#include <kunit/test.h>

#include "../sequence.c"

#define HEADER	   "MIPI DBI\0\0\0\0\0\0\0\1"
#define OWN_HEADER "EVENWEAR DCS\0\0\0\1"

/* Version 1, as stored: leave sleep, wait 120 ms, three parameters, a plain NOP. */
static const u8 sample[] = HEADER "\x11\x00"
				  "\x00\x01\x78"
				  "\xb1\x03\x01\x2c\x2d"
				  "\x00\x00";
#define SAMPLE_BYTES (sizeof(sample) - 1)

static void reads_each_step(struct kunit *test)
{
	struct sequence_step step;
	struct sequence sequence;

	sequence_start(&sequence, sample, SAMPLE_BYTES);
	KUNIT_ASSERT_TRUE(test, sequence_next(&sequence, &step));
	KUNIT_EXPECT_TRUE(test,
			  step.kind == SEQUENCE_COMMAND && step.command == 0x11 && !step.count);
	KUNIT_ASSERT_TRUE(test, sequence_next(&sequence, &step));
	KUNIT_EXPECT_TRUE(test, step.kind == SEQUENCE_DELAY && step.delay_ms == 120);
	KUNIT_ASSERT_TRUE(test, sequence_next(&sequence, &step));
	KUNIT_ASSERT_TRUE(test, step.command == 0xb1 && step.count == 3);
	KUNIT_EXPECT_MEMEQ(test, step.parameters, "\x01\x2c\x2d", 3);
	KUNIT_ASSERT_TRUE(test, sequence_next(&sequence, &step));
	KUNIT_EXPECT_EQ(test, step.kind, SEQUENCE_COMMAND);
	KUNIT_EXPECT_FALSE(test, sequence_next(&sequence, &step));
}

#define CODE_29 "\x29\x01\x00"
#define PAGES(name, file, kinds)                    \
	{                                           \
		name, file, sizeof(file) - 1, kinds \
	}

/* A letter for each step with code 00h or 29h: a delay, a command or a register. */
static const struct pages_case {
	const char *name;
	const char *file;
	size_t size;
	const char *kinds;
} pages_cases[] = {
	PAGES("no pages", HEADER "\x51\x01\x00" CODE_29 "\x51\x01\xff", "c"),
	PAGES("Raydium", HEADER CODE_29 "\xfe\x01\x0a" CODE_29 "\xfe\x01\x00" CODE_29, "crc"),
	PAGES("Raydium, with a page after display-on",
	      HEADER "\xfe\x01\x01\xff\x01\x07\xfe\x01\x00" CODE_29
		     "\xfe\x01\x02\xff\x01\x08\xfe\x01\x00",
	      "c"),
	PAGES("Novatek", HEADER "\xff\x01\x20" CODE_29 "\xff\x01\x10" CODE_29, "rc"),
	PAGES("Ilitek", HEADER "\xff\x03\x98\x81\x03" CODE_29 "\xff\x03\x98\x81\x00" CODE_29, "rc"),
	PAGES("Jadard", HEADER "\xe0\x01\x02" CODE_29 "\xe0\x01\x00" CODE_29 "\xe7\x01\x0c", "rc"),
	PAGES("no parameter", HEADER "\xfe\x01\x01\x29\x00\xfe\x01\x00", "c"),
	PAGES("a pause on a page", HEADER "\xfe\x01\x01\x00\x01\x14\xfe\x01\x00", "d"),
	PAGES("marks", OWN_HEADER "\1\x00\x01\x14\0\x00\x01\x14\1" CODE_29 "\0" CODE_29, "rdrc"),
};

KUNIT_ARRAY_PARAM_DESC(pages, pages_cases, name);

static void tells_commands_from_registers(struct kunit *test)
{
	static const char letters[] = {
		[SEQUENCE_DELAY] = 'd',
		[SEQUENCE_COMMAND] = 'c',
		[SEQUENCE_REGISTER] = 'r',
	};
	const struct pages_case *row = test->param_value;
	struct sequence_step step;
	struct sequence sequence;
	char kinds[8] = "";
	size_t count = 0, offset;

	KUNIT_EXPECT_NULL(test, sequence_check(row->file, row->size, &offset));
	sequence_start(&sequence, row->file, row->size);
	while (sequence_next(&sequence, &step) && count < sizeof(kinds) - 1)
		if (step.command == 0x00 || step.command == 0x29)
			kinds[count++] = letters[step.kind];
	KUNIT_EXPECT_STREQ(test, kinds, row->kinds);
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
	expect_fault(test, OWN_HEADER "\0\x11\0\2\x29\0", 22, "mark", 19);
	expect_fault(test, OWN_HEADER "\0\x11\0\1\x29", 21, "within a command", 19);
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
					      KUNIT_CASE_PARAM(tells_commands_from_registers,
							       pages_gen_params),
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
