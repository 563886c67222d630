// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <sys/stat.h>

#include "state/savefile.h"
#include "tests/support/faults.h"
#include "tests/support/fixture.h"

#define FILE_BYTES (20 + sizeof(int))
/* Content, header, length, to the disk; the two names; the folder to the disk. */
#define STEPS "wwtsrrs"

static const struct savefile_kind kind = { "test", "TEST", 1 };
static struct savefile savefile;

static int write_number(FILE *file, void *number)
{
	return fwrite(number, sizeof(int), 1, file) == 1 ? 0 : -EIO;
}

static int read_number(FILE *file, void *number)
{
	return fread(number, sizeof(int), 1, file) == 1 ? 0 : -EBADMSG;
}

static int save(int number)
{
	assert_int_equal(savefile_init(&savefile, &kind, scratch, "id"), 0);
	return savefile_save(&savefile, write_number, &number);
}

static int load(void)
{
	int number = 0;
	int ret = savefile_load(&savefile, read_number, &number);

	return ret ? ret : number;
}

static void a_file_is_on_the_disk_before_it_gets_its_name(void **state)
{
	struct stat st;

	faults_arm(0, 0, 0);
	assert_int_equal(save(1), 0);
	assert_string_equal(faults_steps(), STEPS);
	assert_int_equal(load(), 1);
	assert_int_equal(stat(in_scratch("id.test"), &st), 0);
	assert_int_equal(st.st_mode & 0777, 0600);
	assert_int_equal(st.st_size, savefile_bytes(sizeof(int)));
}

static void an_error_at_any_step_leaves_the_old_or_the_new(void **state)
{
	for (unsigned int step = 1; step <= strlen(STEPS); step++) {
		assert_int_equal(save(1), 0);
		assert_int_equal(save(2), 0);
		faults_arm(step, 1, EIO);
		assert_int_equal(save(3), -EIO);
		assert_int_equal(load(), step == strlen(STEPS) ? 3 : 2);
	}
	assert_false(sysfs_has(scratch, "id.test.aside-1"));
}

static void a_full_disk_costs_only_the_oldest_copy(void **state)
{
	assert_int_equal(save(1), 0);
	faults_arm(1, 1, ENOSPC);
	assert_int_equal(save(2), -ENOSPC);
	assert_int_equal(load(), 1);
	assert_false(sysfs_has(scratch, "id.test.new"));

	assert_int_equal(save(3), 0);
	faults_arm(1, 1, ENOSPC);
	assert_int_equal(save(4), 0);
	assert_int_equal(load(), 4);
	assert_int_equal(remove(in_scratch("id.test")), 0);
	assert_int_equal(load(), 3);

	/* Now that copy is the only one. */
	faults_arm(1, 1, ENOSPC);
	assert_int_equal(save(5), -ENOSPC);
	assert_int_equal(load(), 3);
}

static void any_damage_is_set_aside_and_the_last_good_file_used(void **state)
{
	char bytes[FILE_BYTES], kept[FILE_BYTES], aside[32];

	for (size_t i = 0; i < 2 * FILE_BYTES; i++) {
		size_t size = i < FILE_BYTES ? i : FILE_BYTES;

		assert_int_equal(save(1), 0);
		assert_int_equal(save(2), 0);
		sysfs_read_bytes(scratch, "id.test", bytes, sizeof(bytes));
		if (i >= FILE_BYTES)
			bytes[i - FILE_BYTES] ^= 0x10;
		put_file("id.test", bytes, size);

		assert_int_equal(load(), 1);
		snprintf(aside, sizeof(aside), "id.test.aside-%zu", i + 1);
		assert_int_equal(sysfs_read_bytes(scratch, aside, kept, sizeof(kept)), size);
		assert_true(!memcmp(kept, bytes, size));
	}
}

static void retiring_keeps_the_last_save_aside(void **state)
{
	assert_int_equal(save(1), 0);
	assert_int_equal(save(2), 0);
	assert_int_equal(savefile_retire(&savefile), 0);
	assert_int_equal(load(), -ENOENT);
	assert_true(sysfs_has(scratch, "id.test.aside-1"));
}

static void an_id_cannot_leave_the_folder(void **state)
{
	char id[128];

	assert_int_equal(savefile_init(&savefile, &kind, scratch, "../a b%2f"), 0);
	assert_string_equal(savefile.name, "%2e%2e%2fa%20b%252f.test");

	memset(id, '/', sizeof(id));
	id[sizeof(id) - 1] = '\0';
	assert_int_equal(savefile_init(&savefile, &kind, scratch, id), -ENAMETOOLONG);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		scratch_test(a_file_is_on_the_disk_before_it_gets_its_name),
		scratch_test(an_error_at_any_step_leaves_the_old_or_the_new),
		scratch_test(a_full_disk_costs_only_the_oldest_copy),
		scratch_test(any_damage_is_set_aside_and_the_last_good_file_used),
		scratch_test(retiring_keeps_the_last_save_aside),
		scratch_test(an_id_cannot_leave_the_folder),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
