// SPDX-License-Identifier: GPL-2.0-only
/* Locks the file on its standard input, for as long as anyone keeps that descriptor. */
#include <err.h>
#include <sys/file.h>
#include <unistd.h>

int main(void)
{
	if (flock(STDIN_FILENO, LOCK_EX | LOCK_NB))
		err(1, "flock");
	return 0;
}
