// SPDX-License-Identifier: GPL-2.0-only
/*
 * Prints a sysfs file, sleeps in poll() until the kernel announces a change, and
 * prints it again.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

static void show(int fd)
{
	char text[64];
	ssize_t length = pread(fd, text, sizeof(text), 0);

	if (length < 0 || write(STDOUT_FILENO, text, length) != length)
		err(1, "cannot print the file");
}

int main(int argc, char **argv)
{
	struct pollfd file = { .events = POLLPRI };

	if (argc != 2)
		errx(2, "usage: wait-for-change FILE");
	file.fd = open(argv[1], O_RDONLY);
	if (file.fd < 0)
		err(1, "%s", argv[1]);

	show(file.fd);
	if (poll(&file, 1, 60000) != 1)
		errx(1, "%s did not change", argv[1]);
	show(file.fd);
	return 0;
}
