// SPDX-License-Identifier: GPL-2.0-only
#include "roster.h"

#include <string.h>

#include "clock.h"
#include "device/card.h"
#include "log.h"

/* Looking costs a few reads of sysfs, and unlike uevents it works in any sandbox. */
#define LOOK_USEC 2000000

static const struct panel *find_again(const struct panel_list *list, const struct panel *panel)
{
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->panels[i].probe, panel->probe) &&
		    !strcmp(list->panels[i].id, panel->id))
			return &list->panels[i];
	return NULL;
}

static void drop_departed(struct roster *roster, const struct panel_list *list)
{
	struct tracker *tracker, *next;

	for (tracker = LIST_FIRST(&roster->trackers); tracker; tracker = next) {
		const struct panel *panel = find_again(list, &tracker->panel);

		next = LIST_NEXT(tracker, link);
		if (tracker->present && panel) {
			memcpy(tracker->panel.connector, panel->connector,
			       sizeof(panel->connector));
		} else if (tracker->present) {
			tracker_count(tracker);
			log_info("%s: gone", tracker->panel.name);
			tracker_detach(tracker);
		} else if (!tracker->history.model || !tracker->unsaved) {
			LIST_REMOVE(tracker, link);
			tracker_free(tracker);
		}
	}
}

/* Gives the panel's tracker, which may be absent, or NULL for a new panel. */
static struct tracker *find_tracker(struct roster *roster, const struct panel *panel)
{
	struct tracker *tracker, *absent = NULL;

	LIST_FOREACH(tracker, &roster->trackers, link) {
		if (strcmp(tracker->panel.id, panel->id) != 0)
			continue;
		if (!tracker->present && (!absent || tracker->history.model))
			absent = tracker;
		else if (tracker->present && !strcmp(tracker->panel.probe, panel->probe))
			return tracker;
	}
	return absent;
}

/* Two panels with one ID would write over each other's history. */
static bool refuse_twin(struct roster *roster, struct tracker *tracker, const struct panel *panel)
{
	struct tracker *other;

	LIST_FOREACH(other, &roster->trackers, link) {
		if (other == tracker || !other->history.model ||
		    strcmp(other->panel.id, panel->id) != 0)
			continue;
		ew_error_set(&tracker->problem,
			     "%s has the ID %s too; give each its own evenwear,panel-id",
			     other->panel.name, panel->id);
		if (!tracker->present)
			log_warning("%s: not counted: %s", panel->name, tracker->problem.text);
		tracker->panel = *panel;
		tracker->present = true;
		return true;
	}
	return false;
}

/* The status lists panels in the order in which they came. */
static void append(struct roster *roster, struct tracker *tracker)
{
	struct tracker *last = LIST_FIRST(&roster->trackers);

	while (last && LIST_NEXT(last, link))
		last = LIST_NEXT(last, link);
	if (last)
		LIST_INSERT_AFTER(last, tracker, link);
	else
		LIST_INSERT_HEAD(&roster->trackers, tracker, link);
}

static void welcome(struct roster *roster, const struct panel *panel, bool retry)
{
	struct tracker *tracker = find_tracker(roster, panel);

	if (!tracker) {
		tracker = tracker_new(roster->loop);
		if (!tracker)
			return;
		append(roster, tracker);
	}
	if (tracker->present && (tracker->history.model || !retry))
		return;
	if (!refuse_twin(roster, tracker, panel))
		tracker_attach(tracker, panel, roster->config_path);
}

void roster_refresh(struct roster *roster, bool retry)
{
	struct panel_list list;

	if (!panel_discover(&list)) {
		drop_departed(roster, &list);
		for (size_t i = 0; i < list.count; i++)
			welcome(roster, &list.panels[i], retry);
	}
	free(list.panels);
}

void roster_continue(struct roster *roster)
{
	struct tracker *tracker;

	LIST_FOREACH(tracker, &roster->trackers, link) {
		upkeep_continue(tracker);
		tracker_save_if_due(tracker);
	}
}

static int on_timer(sd_event_source *source, uint64_t usec, void *data)
{
	struct roster *roster = data;
	bool retry = clock_ms() >= roster->retry_at_ms;

	if (retry)
		roster->retry_at_ms = clock_ms() + MINUTE_MS;
	roster_refresh(roster, retry);
	return sd_event_source_set_time_relative(source, LOOK_USEC);
}

static int on_card_used(sd_event_source *source, int fd, uint32_t events, void *data)
{
	cards_give_way();
	return 0;
}

int roster_start(struct roster *roster, sd_event *loop, const char *config_path)
{
	int ret;

	*roster = (struct roster){ .loop = loop, .config_path = config_path };
	LIST_INIT(&roster->trackers);
	ret = cards_watch();
	if (ret >= 0)
		ret = sd_event_add_io(loop, NULL, ret, EPOLLIN, on_card_used, NULL);
	if (ret < 0)
		log_warning("cannot watch the cards: %s; the console may come back a sample late",
			    strerror(-ret));

	ret = sd_event_add_time(loop, &roster->timer, CLOCK_MONOTONIC, 0, 0, on_timer, roster);
	return ret < 0 ? ret : sd_event_source_set_enabled(roster->timer, SD_EVENT_ON);
}

bool roster_stop(struct roster *roster)
{
	struct tracker *tracker, *next;
	bool saved = true;

	for (tracker = LIST_FIRST(&roster->trackers); tracker; tracker = next) {
		next = LIST_NEXT(tracker, link);
		tracker_count(tracker);
		tracker_detach(tracker);
		if (tracker->history.model && tracker->unsaved && tracker_save(tracker))
			saved = false;
		tracker_free(tracker);
	}
	LIST_INIT(&roster->trackers);
	roster->timer = sd_event_source_disable_unref(roster->timer);
	return saved;
}
