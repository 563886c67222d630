// SPDX-License-Identifier: GPL-2.0-only
/* A trace that is written beside a live model replays to the same gains. */
#include <string.h>

#include "tests/lib/life.h"
#include "tests/support/scratch.h"
#include "trace/trace-writer.h"
#include "trace/trace.h"
#include "util/output.h"

#define STEPS	   14
#define STEP_HOURS 400
#define DUTY	   0.8

static struct ew_error error;

static void record_readings(struct ew_trace_writer *writer, struct life *life, double hours)
{
	life_sense(life, 1);
	assert_ok(ew_trace_voled(writer, hours, life->glass->codes, life->glass->celsius, &error));
	assert_ok(ew_trace_light(writer, hours, life->glass->lights, life->glass->celsius, &error));
}

static void record(const char *folder, struct life *life)
{
	const struct evenwear_panel *panel = evenwear_model_panel(life->model);
	struct ew_trace_writer *writer, *second;
	struct glass *glass = life->glass;

	assert_ok(ew_trace_create(folder, panel, &writer, &error));
	assert_int_equal(ew_trace_create(folder, panel, &second, &error), -EINVAL);
	record_readings(writer, life, 0);
	for (int step = 0; step < STEPS; step++) {
		double start = 2.0 * step * STEP_HOURS;

		glass->celsius = 22 + step;
		glass_draw(glass, step / 4);
		glass_wear(glass, DUTY * STEP_HOURS, NULL);
		evenwear_model_show(life->model, EVENWEAR_SUBPIXELS, glass->frame,
				    (size_t)panel->width * panel->channels, 0, panel->height);
		assert_ok(evenwear_model_advance(life->model, STEP_HOURS, DUTY, 1, glass->celsius));
		assert_ok(
			ew_trace_show(writer, start, life->model, DUTY, 1, glass->celsius, &error));
		assert_ok(ew_trace_off(writer, start + STEP_HOURS, &error));
		record_readings(writer, life, start + STEP_HOURS + 1);
	}
	ew_trace_close(writer);
}

static void a_recording_replays_to_the_same_gains(void **state)
{
	static const unsigned int channels[] = { 1, 3, 4 };
	static const double lasts[] = { 0.8, 0.8, 0.8, 0.8 };

	for (size_t c = 0; c < ARRAY_SIZE(channels); c++) {
		struct life life =
			life_start_stated((struct glass_recipe){ .width = 48,
								 .height = 20,
								 .channels = channels[c] },
					  lasts, c % 2);
		struct life again = { .glass = life.glass };
		uint16_t *live, *replayed;
		struct ew_trace *trace;
		char folder[PATH_MAX];
		unsigned int skipped;

		snprintf(folder, sizeof(folder), "%s/new/%zu", scratch_folder(), c);
		record(folder, &life);
		assert_ok(ew_trace_read(folder, &trace, &error));
		assert_string_equal(trace->description.glass.id, "synthetic");
		assert_int_equal(trace->description.glass.half_life_guessed, c % 2);
		assert_ok(evenwear_model_new(&trace->description.glass, &again.model));
		assert_ok(ew_trace_play(trace, again.model, &skipped, &error));

		live = life_ideal_gain(&life);
		replayed = life_ideal_gain(&again);
		assert_true(status_of(again.model).ghost > 0.1);
		assert_memory_equal(live, replayed, life.glass->active * sizeof(*live));
		free(live);
		free(replayed);
		evenwear_model_free(again.model);
		ew_trace_free(trace);
		life_end(&life);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_recording_replays_to_the_same_gains),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
