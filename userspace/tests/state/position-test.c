// SPDX-License-Identifier: GPL-2.0-only
/* The host store, on a panel made of plain files. */
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "state/position.h"
#include "tests/support/faults.h"
#include "tests/support/fixture.h"

#define SAVE_STEPS  7
#define ENTRY_BYTES 96

static struct panel panel = { .name = "panel0", .id = "glass", .ours = true };
static struct ew_error error;

static void boot(void)
{
	static unsigned int boots;

	snprintf(panel.dir, sizeof(panel.dir), "%s", scratch);
	snprintf(panel.probe, sizeof(panel.probe), "probe %u", ++boots);
	mkdir(in_scratch("pulldown"), 0700);
	put_text("pulldown/count", "4");
	put_text("pulldown/frames_per_turn", "100");
	put_text("pulldown/position", "0");
	put_text("lit_time_ms", "0");
	put_text("state", "on");
}

static const char *attribute(const char *name)
{
	static char text[32];

	assert_int_equal(sysfs_read(scratch, name, text, sizeof(text)), 0);
	return text;
}

static int set_up(void **state)
{
	if (make_scratch(state))
		return -1;
	boot();
	return 0;
}

static int save(const char *position)
{
	uint64_t saved;

	put_text("pulldown/position", position);
	return position_save(&panel, scratch, &saved, &error);
}

static void expect_restore(enum position_outcome outcome, const char *position)
{
	uint64_t restored;

	assert_int_equal(position_restore(&panel, scratch, &restored, NULL, &error), outcome);
	assert_string_equal(attribute("pulldown/position"), position);
}

static void a_position_serves_once(void **state)
{
	expect_restore(POSITION_NEW, "0");
	assert_int_equal(save("317"), 0);
	assert_string_equal(attribute("state"), "off");
	boot();
	expect_restore(POSITION_RESTORED, "317");
	put_text("pulldown/position", "20");
	expect_restore(POSITION_CURRENT, "20");
	boot();
	expect_restore(POSITION_LOST, "random");
}

static void a_restore_with_no_reboot_lights_the_panel_again(void **state)
{
	assert_int_equal(save("5"), 0);
	expect_restore(POSITION_RESTORED, "5");
	assert_string_equal(attribute("state"), "on");
}

static void a_position_of_another_cycle_is_lost(void **state)
{
	assert_int_equal(save("317"), 0);
	boot();
	put_text("pulldown/count", "2");
	expect_restore(POSITION_LOST, "random");
}

static void a_damaged_position_is_lost(void **state)
{
	assert_int_equal(save("317"), 0);
	put_text("glass.position", "317");
	boot();
	expect_restore(POSITION_LOST, "random");
}

static void version_1_still_loads(void **state)
{
	put_sample("glass.position", "state/samples/glass.position");
	expect_restore(POSITION_RESTORED, "317");
}

static void save_until_killed(unsigned int step, size_t bytes)
{
	pid_t child = fork();
	int status;

	if (!child) {
		faults_arm(step, bytes, 0);
		_exit(save("222"));
	}
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_true(WIFSIGNALED(status));
}

static void a_save_torn_at_any_byte_gives_the_old_or_the_new(void **state)
{
	for (unsigned int step = 1; step <= SAVE_STEPS; step++) {
		/* The first two steps are the writes. */
		for (size_t bytes = 0; bytes <= (step <= 2 ? ENTRY_BYTES : 0); bytes++) {
			assert_int_equal(save("111"), 0);
			save_until_killed(step, bytes);
			boot();
			expect_restore(POSITION_RESTORED, step == SAVE_STEPS ? "222" : "111");
		}
	}
}

#define position_test(test) cmocka_unit_test_setup_teardown(test, set_up, remove_scratch)

int main(void)
{
	const struct CMUnitTest tests[] = {
		position_test(a_position_serves_once),
		position_test(a_restore_with_no_reboot_lights_the_panel_again),
		position_test(a_position_of_another_cycle_is_lost),
		position_test(a_damaged_position_is_lost),
		position_test(version_1_still_loads),
		position_test(a_save_torn_at_any_byte_gives_the_old_or_the_new),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
