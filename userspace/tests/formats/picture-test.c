// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "formats/picture.h"
#include "tests/support/check.h"
#include "tests/support/dice.h"
#include "tests/support/scratch.h"
#include "util/output.h"

static struct ew_error error;

static void assert_refused(const char *path, const char *message)
{
	struct ew_picture picture;

	assert_int_equal(ew_picture_read(path, &picture, &error), -EINVAL);
	assert_null(picture.samples);
	if (!strstr(error.text, message) || !strstr(error.text, path))
		fail_msg("'%s' or the path is not in: %s", message, error.text);
}

static void assert_no_part_is_taken(const char *path)
{
	FILE *file = fopen(path, "re");
	char bytes[1024];
	size_t size;

	assert_non_null(file);
	size = fread(bytes, 1, sizeof(bytes), file);
	fclose(file);
	assert_in_range(size, 1, sizeof(bytes) - 1);
	while (size--)
		assert_refused(scratch_write("cut", bytes, size), size > 80 ? "cut short" : ": ");
}

static void round_trip(const char *name, unsigned int depth, unsigned int maxval)
{
	struct dice dice = dice_new(depth);
	struct ew_picture from, to;
	char path[PATH_MAX];

	assert_ok(ew_join_path(path, scratch_folder(), name, &error));
	assert_ok(ew_picture_init(&from, 5, 3, depth, maxval, &error));
	dice_fill(&dice, from.samples, 3 * ew_picture_row_bytes(&from));
	assert_ok(ew_picture_write(path, &from, &error));
	assert_ok(ew_picture_read(path, &to, &error));
	assert_memory_equal(&from, &to, offsetof(struct ew_picture, samples));
	assert_memory_equal(from.samples, to.samples, 3 * ew_picture_row_bytes(&from));
	assert_no_part_is_taken(path);
	ew_picture_release(&from);
	ew_picture_release(&to);
}

static void each_format_comes_back_whole_or_not_at_all(void **state)
{
	for (unsigned int maxval = UINT8_MAX; maxval <= UINT16_MAX; maxval = maxval << 8 | 0xff) {
		for (unsigned int depth = 1; depth <= 4; depth++) {
			round_trip("p.pam", depth, maxval);
			round_trip("p.PNG", depth, maxval);
		}
		round_trip("p.pgm", 1, maxval);
		round_trip("p.ppm", 3, maxval);
	}
}

/* Each sample is the same two pixels, one orange and one blue. */
static void the_samples_agree(void **state)
{
	static const char *const names[] = { "plain.ppm", "raw16.ppm", "crlf.pam", "palette.png",
					     "interlaced16.png" };
	static const uint8_t truth[8] = { 0, 51, 255, 255, 204, 0, 0, 255 };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct ew_picture picture;
		char path[PATH_MAX];
		uint8_t xrgb[8];

		snprintf(path, sizeof(path), "%s/tests/formats/samples/%s",
			 getenv("EVENWEAR_SOURCE"), names[i]);
		assert_ok(ew_picture_read(path, &picture, &error));
		assert_int_equal(picture.width, 2);
		ew_picture_make_8bit(&picture);
		ew_picture_xrgb_row(&picture, 0, xrgb);
		assert_memory_equal(xrgb, truth, sizeof(truth));
		ew_picture_release(&picture);
	}
}

static void a_wrong_header_is_named(void **state)
{
	assert_refused(scratch_text("p", "P5 7681 1 255\n"), "7681x1; the limits");
	assert_refused(scratch_text("p", "P5 7680 7680 255\n"), "7680x7680; the limits");
	assert_refused(scratch_text("p", "P5 99999999999999999999 1 255\n"), "the limits");
	assert_refused(scratch_text("p", "P5 -1 1 255\n"), "width is '-1'");
	assert_refused(scratch_text("p", "P2 1 1 9 10\n"), "above its maxval");
	assert_refused(scratch_text("p", "P7\nWIDTH 1\nHEIGHT 1\nMAXVAL 9\nENDHDR\n"), "no DEPTH");
	assert_refused(scratch_text("p", "GIF89a"), "not a PAM");
}

static void a_failed_write_is_reported(void **state)
{
	struct ew_output output;

	assert_ok(ew_output_open(&output, "/dev/full", &error));
	fputs("text", output.file);
	assert_int_equal(ew_output_commit(&output, &error), -ENOSPC);
	assert_non_null(strstr(error.text, "No space left"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_format_comes_back_whole_or_not_at_all),
		cmocka_unit_test(the_samples_agree),
		cmocka_unit_test(a_wrong_header_is_named),
		cmocka_unit_test(a_failed_write_is_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
