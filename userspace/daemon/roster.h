/* SPDX-License-Identifier: GPL-2.0-only */
/* Keeps one tracker for each panel, as panels come and go. */
#ifndef EVENWEARD_ROSTER_H
#define EVENWEARD_ROSTER_H

#include "tracker.h"

LIST_HEAD(tracker_list, tracker);

struct roster {
	sd_event *loop;
	sd_event_source *timer;
	const char *config_path;
	uint64_t retry_at_ms;
	struct tracker_list trackers;
};

int roster_start(struct roster *roster, sd_event *loop, const char *config_path);
/* Counts and saves for the last time. Gives whether all was saved. */
bool roster_stop(struct roster *roster);

/* Looks for panels now. With @retry, also tries again those that had a problem. */
void roster_refresh(struct roster *roster, bool retry);
/* Starts whatever is due. Call it after each event. */
void roster_continue(struct roster *roster);

#endif /* EVENWEARD_ROSTER_H */
