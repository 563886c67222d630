// SPDX-License-Identifier: GPL-2.0-only
/* Decides when a panel is swept and when it gets a new gain map. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "clock.h"
#include "device/gain-map.h"
#include "log.h"
#include "tracker.h"

#define RETRY_MS     MINUTE_MS
#define REOPEN_MS    (10 * SECOND_MS)
#define RAMP_STEP_MS SECOND_MS

/* A sync does not wait to try a thing, but it tries only once. */
static bool may_try(const struct upkeep *upkeep, const struct chore *chore)
{
	return upkeep->syncing ? !chore->error : clock_ms() >= chore->not_before_ms;
}

static void note_result(struct tracker *tracker, struct chore *chore, const char *action, int ret)
{
	/* A panel that goes off or away in the middle is no fault, and no reason to wait long. */
	bool ordinary = ret == -ENETDOWN || ret == -EINTR || ret == -ENODEV;

	if (ret && ret != chore->error && !ordinary)
		log_warning("%s: cannot %s: %s; trying again in a minute", tracker->panel.name,
			    action, strerror(-ret));
	chore->error = ret;
	if (ret)
		chore->not_before_ms = clock_ms() + (ordinary ? SECOND_MS : RETRY_MS);
}

static void close_sensors(struct upkeep *upkeep)
{
	sensing_close(upkeep->sweep.sensing);
	upkeep->sweep.sensing = NULL;
}

/* The sensors' drivers bind some time after the panel's, and one after the other. */
static bool open_sensors(struct tracker *tracker)
{
	struct upkeep *upkeep = &tracker->upkeep;
	struct sensing **sensing = &upkeep->sweep.sensing;

	if (!upkeep->sweep.glass->n_patches || !tracker->config.sweep_hours)
		return false;
	if ((*sensing && sensing_has_voled(*sensing) && sensing_has_light(*sensing)) ||
	    (!upkeep->syncing && clock_ms() < upkeep->opening.not_before_ms))
		return *sensing;

	close_sensors(upkeep);
	upkeep->opening.not_before_ms = clock_ms() + REOPEN_MS;
	upkeep->opening.error = sensing_open(tracker->panel.dir, sensing);
	if (upkeep->opening.error) {
		*sensing = NULL;
		return false;
	}
	if (sensing_has_voled(*sensing)) {
		evenwear_model_set(tracker->history.model, EVENWEAR_VOLED_LSB_MV,
				   sensing_lsb_mv(*sensing));
		sensing_set_oversampling(*sensing, tracker->config.oversampling);
	}
	return true;
}

double upkeep_celsius(struct tracker *tracker)
{
	struct upkeep *upkeep = &tracker->upkeep;
	double celsius;

	if (upkeep->worker.busy || !upkeep->sweep.sensing ||
	    sensing_celsius(upkeep->sweep.sensing, &celsius))
		return NAN;
	return celsius;
}

static int run_sweep(void *data)
{
	struct tracker *tracker = data;

	return sweep_run(&tracker->upkeep.sweep);
}

/* Lit time can leap, as in the simulator. Rows from both sides of a leap are of no one age. */
static bool sweep_spans_a_leap(const struct tracker *tracker)
{
	const struct upkeep *upkeep = &tracker->upkeep;

	return tracker->history.ledger.counted_ms - upkeep->sweep_began_counted_ms >
	       clock_ms() - upkeep->sweep_began_ms + HOUR_MS / 2;
}

static int take_readings(struct tracker *tracker)
{
	const struct sweep *sweep = &tracker->upkeep.sweep;
	int ret = 0;

	if (sweep->codes)
		ret = evenwear_model_add_sweep(tracker->history.model, sweep->codes);
	if (sweep->has_light && !ret)
		ret = evenwear_model_add_light(tracker->history.model, sweep->light);
	recorder_sweep(tracker->recorder, sweep->codes, sweep->has_light ? sweep->light : NULL,
		       tracker->drive.celsius);
	tracker->unsaved |= sweep->codes || sweep->has_light;
	return ret;
}

static void sweep_done(void *data, int result)
{
	struct tracker *tracker = data;
	struct ledger *ledger = &tracker->history.ledger;
	struct upkeep *upkeep = &tracker->upkeep;
	int ret;

	tracker_count(tracker);
	/* Sensors that were cancelled stay so. */
	if (result == -ENODEV || result == -ECANCELED)
		close_sensors(upkeep);
	if (sweep_spans_a_leap(tracker)) {
		sweep_discard(&upkeep->sweep);
		upkeep->sweep.next_row = 0;
		return;
	}

	ret = take_readings(tracker);
	sweep_discard(&upkeep->sweep);
	/* It only gave way to a map, and is still owed. */
	if (result == -ECANCELED)
		return;
	note_result(tracker, &upkeep->sweeping, "sweep", result ?: ret);
	if (upkeep->sweeping.error)
		return;

	upkeep->swept = true;
	ledger->sweeps++;
	ledger->swept_at_ms = ledger->counted_ms;
	if (--upkeep->sweeps_owed)
		return;
	upkeep->map_due = true;
	/* A fresh panel's readings can never be taken again. */
	if (ledger->sweeps == tracker->config.baseline_sweeps && !upkeep->syncing)
		tracker_save(tracker);
}

static bool start_sweep(struct tracker *tracker)
{
	const struct ledger *ledger = &tracker->history.ledger;
	struct upkeep *upkeep = &tracker->upkeep;

	if (!upkeep->sweeps_owed &&
	    hours_of(ledger->counted_ms - ledger->swept_at_ms) >= tracker->config.sweep_hours)
		upkeep->sweeps_owed = 1;
	if (!upkeep->sweeps_owed || !tracker->reading.lit || !may_try(upkeep, &upkeep->sweeping) ||
	    !open_sensors(tracker))
		return false;

	upkeep->sweep_began_ms = clock_ms();
	upkeep->sweep_began_counted_ms = ledger->counted_ms;
	worker_start(&upkeep->worker, run_sweep, sweep_done);
	return true;
}

static void adopt_map(struct tracker *tracker)
{
	struct evenwear_model *model = tracker->history.model;

	if (!tracker->upkeep.has_gain_memory || gain_map_adopt(tracker->panel.dir, model))
		evenwear_model_set_gain(model, NULL, 0, 0);
}

static int run_upload(void *data)
{
	struct tracker *tracker = data;

	return gain_map_write(tracker->panel.dir, tracker->upkeep.sweep.glass,
			      evenwear_model_gain(tracker->history.model));
}

static void upload_done(void *data, int result)
{
	struct tracker *tracker = data;
	struct upkeep *upkeep = &tracker->upkeep;

	note_result(tracker, &upkeep->uploading, "upload the gain map", result);
	upkeep->gain_changed = true;
	/* Unless it was switched again during the upload. */
	upkeep->hurrying &= upkeep->map_due;
	if (result) {
		adopt_map(tracker);
		upkeep->map_due = true;
		upkeep->ramping = false;
	} else if (upkeep->ramping) {
		upkeep->uploading.not_before_ms = clock_ms() + RAMP_STEP_MS;
	}
}

static bool gain_is_one(const struct evenwear_model *model)
{
	const struct evenwear_panel *glass = evenwear_model_panel(model);
	const uint16_t *gain = evenwear_model_gain(model);

	for (size_t i = 0; gain && i < (size_t)glass->width * glass->height * glass->channels; i++)
		if (gain[i] != EVENWEAR_GAIN_ONE)
			return false;
	return true;
}

/* Gives an enum evenwear_step, or a negative errno. */
static int step_gain(struct tracker *tracker)
{
	struct evenwear_model *model = tracker->history.model;
	const struct upkeep *upkeep = &tracker->upkeep;
	/* Nobody sees a step on a dark panel, and a sync asks for the end of the ramp. */
	bool at_once = upkeep->syncing || upkeep->hurrying || !tracker->reading.lit;

	if (!tracker->config.compensate || upkeep->map_off)
		return gain_is_one(model)			  ? EVENWEAR_STEP_NONE :
		       evenwear_model_set_gain(model, NULL, 0, 0) ?:
								    EVENWEAR_STEP_LAST;
	evenwear_model_set(model, EVENWEAR_MAX_STEP,
			   at_once ? 0 : tracker->config.step_percent / 100);
	return evenwear_model_step_gain(model);
}

static bool start_upload(struct tracker *tracker)
{
	uint64_t counted_ms = tracker->history.ledger.counted_ms;
	struct upkeep *upkeep = &tracker->upkeep;
	int step;

	if ((double)(counted_ms - upkeep->mapped_at_counted_ms) >=
	    tracker->config.map_minutes * MINUTE_MS)
		upkeep->map_due = true;
	if (!upkeep->has_gain_memory || !upkeep->map_due || !may_try(upkeep, &upkeep->uploading))
		return false;

	step = step_gain(tracker);
	upkeep->mapped_at_counted_ms = counted_ms;
	upkeep->ramping = step == EVENWEAR_STEP_MORE;
	upkeep->map_due = upkeep->ramping || step < 0;
	if (step < 0 || step == EVENWEAR_STEP_NONE) {
		note_result(tracker, &upkeep->uploading, "work out the gain map",
			    step < 0 ? step : 0);
		upkeep->hurrying = false;
		return false;
	}
	worker_start(&upkeep->worker, run_upload, upload_done);
	return true;
}

void upkeep_continue(struct tracker *tracker)
{
	struct upkeep *upkeep = &tracker->upkeep;

	/* The roster will soon notice a panel that has gone. */
	if (!tracker_is_counting(tracker) || upkeep->worker.busy ||
	    !panel_is_same_probe(&tracker->panel))
		return;

	/* A sweep can take minutes, and the map should not wait for it. */
	if (!upkeep->syncing) {
		if (!start_upload(tracker) && !upkeep->ramping && !upkeep->compared_by)
			start_sweep(tracker);
		return;
	}

	if ((upkeep->hurrying && start_upload(tracker)) || start_sweep(tracker) ||
	    start_upload(tracker))
		return;
	tracker_save(tracker);
	tracker->figures_at_ms = 0;
	upkeep->syncing = false;
}

void upkeep_sync(struct tracker *tracker)
{
	struct upkeep *upkeep = &tracker->upkeep;

	/* The time up to now goes under the map that we knew of; someone may have changed it. */
	tracker_count(tracker);
	if (!upkeep->worker.busy)
		adopt_map(tracker);

	upkeep->syncing = true;
	upkeep->swept = false;
	upkeep->sweeping.error = 0;
	upkeep->uploading.error = 0;
	upkeep->map_due = true;
	if (!upkeep->sweeps_owed)
		upkeep->sweeps_owed = 1;
}

static void cancel_sweep(struct upkeep *upkeep)
{
	if (upkeep->worker.busy && upkeep->worker.run == run_sweep)
		sensing_cancel(upkeep->sweep.sensing);
}

void upkeep_switch_map(struct tracker *tracker, bool on)
{
	struct upkeep *upkeep = &tracker->upkeep;

	/* The time up to now goes under the map that was in force. */
	tracker_count(tracker);
	cancel_sweep(upkeep);
	upkeep->map_off = !on;
	upkeep->map_due = true;
	upkeep->hurrying = upkeep->has_gain_memory;
	upkeep->uploading = (struct chore){};
}

void upkeep_end_compare(struct tracker *tracker)
{
	struct upkeep *upkeep = &tracker->upkeep;

	if (!upkeep->compared_by || !panel_is_same_probe(&tracker->panel))
		return;
	upkeep_switch_map(tracker, true);
	if (start_upload(tracker))
		worker_finish(&upkeep->worker);
}

void upkeep_start(struct tracker *tracker)
{
	uint64_t sweeps = tracker->history.ledger.sweeps;
	unsigned int baseline = tracker->config.baseline_sweeps;
	struct upkeep *upkeep = &tracker->upkeep;

	*upkeep = (struct upkeep){
		.worker = upkeep->worker,
		.sweep.glass = evenwear_model_panel(tracker->history.model),
		.sweeps_owed = sweeps < baseline ? baseline - sweeps : 0,
		.has_gain_memory = tracker->panel.ours && sysfs_has(tracker->panel.dir, "gain_map"),
		.map_due = true,
	};
	adopt_map(tracker);
	open_sensors(tracker);
}

void upkeep_stop(struct tracker *tracker)
{
	struct upkeep *upkeep = &tracker->upkeep;

	cancel_sweep(upkeep);
	/* On a slow bus, a large map takes longer than the watchdog waits. */
	if (upkeep->worker.run == run_upload)
		worker_interrupt(&upkeep->worker);
	worker_finish(&upkeep->worker);
	close_sensors(upkeep);
	upkeep->syncing = false;
}
