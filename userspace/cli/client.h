/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands' side of the control socket. A call that fails has said why on stderr. */
#ifndef EW_CLI_CLIENT_H
#define EW_CLI_CLIENT_H

#include "cli/cli.h"
#include "ipc/report.h"

/* Every command that acts on a panel takes this. */
#define PANEL_OPTION                                  \
	{                                             \
		"panel", required_argument, NULL, 'p' \
	}
#define PANEL_HELP "  -p, --panel PANEL    its name (panel0), its ID or its connector\n"

/* Gives a socket, or fails in silence. It waits for a daemon that is starting. */
int client_try_connect(void);
/* The same, but says why it fails. */
int client_connect(void);

/* @panel may be NULL. */
struct json_object *client_request(const char *name, const char *panel);
/* Takes @request over. @fd is -1 for none. */
int client_send(int socket, struct json_object *request, int fd);
/* Gives the next message, or NULL for one that is an error. Unless NULL, @file takes its file. */
struct json_object *client_hear(int socket, FILE **file);
/* The same for the last message, after which it closes @socket. */
struct json_object *client_receive(int socket, FILE **file);

/* All of the above in a row. */
struct json_object *client_call(struct json_object *request, FILE **file);

#endif
