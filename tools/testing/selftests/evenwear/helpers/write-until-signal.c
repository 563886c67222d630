// SPDX-License-Identifier: GPL-2.0-only
/*
 * Copies standard input to standard output, and fails if SIGUSR1 ends a write.
 *
 *	write-until-signal <FROM >TO
 */
#include <err.h>
#include <signal.h>
#include <unistd.h>

static void ignore(int number __attribute__((unused)))
{
}

int main(void)
{
	const struct sigaction action = { .sa_handler = ignore, .sa_flags = SA_RESTART };
	char page[4096];
	ssize_t size;

	sigaction(SIGUSR1, &action, NULL);
	while ((size = read(STDIN_FILENO, page, sizeof(page))) > 0)
		if (write(STDOUT_FILENO, page, size) != size)
			err(1, "write");
	return size < 0;
}
