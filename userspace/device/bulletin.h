/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How the status reaches an ordinary user. Like the control socket, it is private
 * to evenwear and evenweard.
 *
 * Such a user gets no socket. Over one they could pass a descriptor whose close
 * blocks for as long as they like, and whoever drops it last does that wait, even
 * unread. So they open a file, the bell, and the daemon answers by writing the
 * status into another. It never takes anything from them.
 *
 * Calls that return int give a negative errno when they fail.
 */
#ifndef EVENWEAR_BULLETIN_H
#define EVENWEAR_BULLETIN_H

#include <json.h>

/* Puts up the bell. Gives a descriptor that turns readable when it rings. */
int bulletin_open(void);
/* Answers the rings that wait at @fd. */
int bulletin_post(int fd, struct json_object *status);
void bulletin_close(void);

/* Rings and waits for the answer. -ECONNREFUSED: no daemon runs. */
int bulletin_fetch(struct json_object **status);

#endif /* EVENWEAR_BULLETIN_H */
