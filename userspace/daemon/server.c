// SPDX-License-Identifier: GPL-2.0-only
#include "server.h"

#include <errno.h>
#include <stdarg.h>
#include <sys/socket.h>
#include <unistd.h>

#include "device/control.h"
#include "device/report.h"

/* Connections of ordinary users that have yet to speak. One more ends the oldest. */
#define MAX_GUESTS 32

static void client_free(struct client *client)
{
	LIST_REMOVE(client, link);
	sd_event_source_disable_unref(client->source);
	json_object_put(client->request);
	if (client->fd >= 0)
		close(client->fd);
	free(client);
}

void client_reply(struct client *client, struct json_object *reply, int fd)
{
	/* One packet always fits, and a client that has left needs none. */
	control_send(sd_event_source_get_io_fd(client->source), reply, fd);
	json_object_put(reply);
	if (fd >= 0)
		close(fd);
	client_free(client);
}

void client_fail(struct client *client, const char *format, ...)
{
	struct json_object *reply = json_object_new_object();
	char text[2 * sizeof(struct ew_error)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	report_text(reply, "error", text);
	client_reply(client, reply, -1);
}

static int on_client(sd_event_source *source, int fd, uint32_t events, void *data)
{
	struct client *client = data;
	int ret;

	if (client->request) {
		client->hung_up = true;
		return sd_event_source_set_enabled(source, SD_EVENT_OFF);
	}

	ret = control_receive(fd, &client->request, &client->fd);
	if (!ret)
		request_serve(client);
	else if (ret != -EAGAIN)
		client_fail(client, "the request is not one JSON object");
	return 0;
}

static void limit_guests(struct server *server)
{
	struct client *client, *oldest = NULL;
	unsigned int guests = 0;

	LIST_FOREACH(client, &server->clients, link) {
		if (!client->privileged) {
			guests++;
			oldest = client;
		}
	}
	if (guests > MAX_GUESTS)
		client_fail(oldest, "evenweard has too many connections; try again");
}

static int on_connect(sd_event_source *source, int listener, uint32_t events, void *data)
{
	int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
	socklen_t size = sizeof(struct ucred);
	struct server *server = data;
	struct client *client;
	struct ucred peer;

	if (fd < 0)
		return 0;
	client = calloc(1, sizeof(*client));
	if (!client || getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) ||
	    sd_event_add_io(server->roster->loop, &client->source, fd, EPOLLIN, on_client, client) <
		    0) {
		free(client);
		close(fd);
		return 0;
	}

	sd_event_source_set_io_fd_own(client->source, true);
	client->server = server;
	client->fd = -1;
	client->privileged = !peer.uid || peer.uid == geteuid();
	LIST_INSERT_HEAD(&server->clients, client, link);
	limit_guests(server);
	return 0;
}

int server_start(struct server *server, struct roster *roster)
{
	int fd = control_listen();
	int ret;

	*server = (struct server){ .roster = roster };
	if (fd < 0)
		return fd;
	ret = sd_event_add_io(roster->loop, &server->source, fd, EPOLLIN, on_connect, server);
	if (ret < 0) {
		close(fd);
		return ret;
	}
	return sd_event_source_set_io_fd_own(server->source, true);
}

void server_continue(struct server *server)
{
	struct client *client, *next;

	for (client = LIST_FIRST(&server->clients); client; client = next) {
		next = LIST_NEXT(client, link);
		if (client->wait)
			client->wait(client);
	}
}

void server_stop(struct server *server)
{
	struct client *client, *next;

	if (server->source)
		control_unlink();
	server->source = sd_event_source_disable_unref(server->source);
	for (client = LIST_FIRST(&server->clients); client; client = next) {
		next = LIST_NEXT(client, link);
		client_fail(client, "evenweard was stopped before it had finished");
	}
}
