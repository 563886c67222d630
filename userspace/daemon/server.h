/* SPDX-License-Identifier: GPL-2.0-only */
/* The control socket. server.c keeps the connections, and requests.c answers them. */
#ifndef EVENWEARD_SERVER_H
#define EVENWEARD_SERVER_H

#include "roster.h"

struct server {
	struct roster *roster;
	sd_event_source *source;
	LIST_HEAD(, client) clients;
};

struct client {
	LIST_ENTRY(client) link;
	struct server *server;
	sd_event_source *source;
	bool privileged;
	struct json_object *request; /* NULL until it has come */
	int fd; /* came with the request, or -1 */
	bool hung_up;
	/* If set, the reply is still to come; this is called after each event. */
	void (*wait)(struct client *client);
	struct recorder recorder;
};

int server_start(struct server *server, struct roster *roster);
void server_stop(struct server *server);
/* Answers those that waited. Call it after each event. */
void server_continue(struct server *server);

/* These end the connection and free @client. The first takes @reply and @fd (or -1) over. */
void client_reply(struct client *client, struct json_object *reply, int fd);
void client_fail(struct client *client, const char *format, ...) EW_PRINTF(2, 3);

/* requests.c: replies, or sets @client->wait. */
void request_serve(struct client *client);

#endif /* EVENWEARD_SERVER_H */
