// SPDX-License-Identifier: GPL-2.0-only
#include "history.h"

#include <endian.h>
#include <errno.h>
#include <math.h>
#include <systemd/sd-daemon.h>

#include "clock.h"
#include "log.h"

/* An SD card's share: this much for a small panel, and in proportion for a large one. */
#define SMALL_BUDGET_BYTES   UINT64_C(5000000)
#define FULL_HD_BUDGET_BYTES UINT64_C(300000000)
#define FULL_HD_SUBPIXELS    (UINT64_C(1920) * 1080 * 3)

#define MIN_INTERVAL_MS (10 * MINUTE_MS)

static const struct store_kind wear_kind = { "wear", "EWHI", 1 };

struct loading {
	struct history *history;
	const struct evenwear_panel *glass;
};

/* Either way between the host's byte order and the file's. */
static void swap_ledger(struct ledger *ledger)
{
	ledger->lit_time_ms = htole64(ledger->lit_time_ms);
	ledger->counted_ms = htole64(ledger->counted_ms);
	ledger->sweeps = htole64(ledger->sweeps);
	ledger->swept_at_ms = htole64(ledger->swept_at_ms);
}

static int write_history(FILE *file, void *data)
{
	struct history *history = data;
	struct ledger ledger = history->ledger;

	swap_ledger(&ledger);
	if (fwrite(&ledger, sizeof(ledger), 1, file) != 1)
		return -EIO;
	return evenwear_model_save(history->model, file);
}

static int read_history(FILE *file, void *data)
{
	struct loading *loading = data;
	struct ledger ledger;
	int ret;

	if (fread(&ledger, sizeof(ledger), 1, file) != 1)
		return -EBADMSG;
	/* The file's name says whose it is, so a rename takes a history to a new ID. */
	ret = evenwear_model_adopt(file, loading->glass, &loading->history->model);
	/* These two are no fault of the file's. */
	if (ret)
		return ret == -ENOMEM || ret == -EXDEV ? ret : -EBADMSG;

	swap_ledger(&ledger);
	ledger.probe[sizeof(ledger.probe) - 1] = '\0';
	loading->history->ledger = ledger;
	return 0;
}

static void report(const char *text)
{
	log_warning("%s", text);
}

/* A large file on a slow card can take longer than the watchdog waits. */
static void keep_alive(void)
{
	sd_notify(0, "WATCHDOG=1\nEXTEND_TIMEOUT_USEC=60000000");
}

int history_open(struct history *history, const char *dir, const struct evenwear_panel *glass)
{
	struct loading loading = { history, glass };
	unsigned int aside;
	int ret;

	*history = (struct history){};
	ret = store_init(&history->store, &wear_kind, dir, glass->id);
	if (ret)
		return ret;
	history->store.report = report;
	history->store.progress = keep_alive;
	aside = store_count_aside(&history->store);
	ret = store_load(&history->store, read_history, &loading);
	history->found_damage = store_count_aside(&history->store) > aside;
	return ret == -ENOENT ? evenwear_model_new(glass, &history->model) : ret;
}

int history_save(struct history *history)
{
	return store_save(&history->store, write_history, history);
}

int history_restart(struct history *history)
{
	struct ledger *ledger = &history->ledger;
	struct evenwear_model *fresh;
	int ret = evenwear_model_new(evenwear_model_panel(history->model), &fresh);

	if (ret)
		return ret;
	ret = store_retire(&history->store);
	evenwear_model_free(ret ? fresh : history->model);
	if (ret)
		return ret;

	history->model = fresh;
	history->found_damage = false;
	ledger->counted_ms = 0;
	ledger->sweeps = 0;
	ledger->swept_at_ms = 0;
	return 0;
}

void history_close(struct history *history)
{
	evenwear_model_free(history->model);
	history->model = NULL;
}

uint64_t history_bytes(const struct history *history)
{
	return store_file_bytes(sizeof(struct ledger) + evenwear_model_save_size(history->model));
}

uint64_t history_budget(uint64_t subpixels)
{
	uint64_t budget = FULL_HD_BUDGET_BYTES * subpixels / FULL_HD_SUBPIXELS;

	return budget > SMALL_BUDGET_BYTES ? budget : SMALL_BUDGET_BYTES;
}

uint64_t history_interval_ms(uint64_t bytes, uint64_t budget)
{
	uint64_t saves = budget / bytes;
	uint64_t interval;

	/* Not even one fits in a day, so the budget can hold only on average. */
	if (!saves)
		return (uint64_t)ceil((double)DAY_MS * (double)bytes / (double)budget);
	interval = DAY_MS / saves + 1;
	return interval > MIN_INTERVAL_MS ? interval : MIN_INTERVAL_MS;
}
