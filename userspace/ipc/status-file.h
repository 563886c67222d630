/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How the status reaches an ordinary user. Like the control socket, it is private
 * to evenwear and evenweard.
 *
 * Such a user gets no socket. Over one they could pass a descriptor whose close
 * blocks for as long as they like, and whoever drops it last does that wait, even
 * unread. So they open a file, the trigger, and the daemon answers by writing the
 * status into another. It never takes anything from them.
 */
#ifndef EW_IPC_STATUS_FILE_H
#define EW_IPC_STATUS_FILE_H

#include <json-c/json.h>

/* Makes the trigger. Gives a descriptor that turns readable when someone opens it. */
int status_file_open(void);
/* Answers the requests that wait at @fd. */
int status_file_post(int fd, struct json_object *status);
void status_file_close(void);

/* Opens the trigger and waits for the answer. -ECONNREFUSED: no daemon runs. */
int status_file_fetch(struct json_object **status);

#endif
