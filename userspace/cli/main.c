// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"

static void print_help(FILE *to)
{
	fputs("Usage: evenwear COMMAND [ARGUMENT]...\n\n"
	      "Shows and manages the wear of a display panel.\n\n"
	      "Commands:\n",
	      to);
	for (const struct cli_command *command = cli_commands(); command; command = command->next)
		fprintf(to, "  %-9s %s\n", command->name, command->summary);
	fputs("\n'evenwear COMMAND --help' describes one; 'evenwear --version' gives the version.\n",
	      to);
}

static int dispatch(int argc, char **argv)
{
	const char *name = argv[0];

	if (!strcmp(name, "--version") || !strcmp(name, "-V")) {
		puts("evenwear " EVENWEAR_VERSION);
		return EXIT_SUCCESS;
	}
	if (!strcmp(name, "help") && argc == 2) {
		name = argv[1];
		argv[0] = argv[1];
		argv[1] = "--help";
	}
	if (!strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help")) {
		print_help(stdout);
		return EXIT_SUCCESS;
	}
	for (const struct cli_command *command = cli_commands(); command; command = command->next)
		if (!strcmp(name, command->name))
			return cli_run(command, argc, argv);
	return cli_usage_error("unknown %s '%s'", name[0] == '-' ? "option" : "command", name);
}

int main(int argc, char **argv)
{
	int status;

	if (argc < 2) {
		print_help(stderr);
		return CLI_EXIT_USAGE;
	}
	status = dispatch(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout))
		return cli_fail("cannot write to standard output: %s", strerror(errno));
	return status;
}
