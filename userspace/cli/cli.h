/* SPDX-License-Identifier: GPL-2.0-only */
/* What each command of evenwear(1) uses: registration, options and error messages. */
#ifndef EW_CLI_H
#define EW_CLI_H

#include <getopt.h>

#include "files/util.h"

#define CLI_EXIT_USAGE 2

struct cli_command {
	const char *name;
	const char *summary; /* one line in the list of commands */
	const char *usage; /* the arguments, as in "TRACE --out DIR" */
	const char *help; /* the rest of --help; ends in a newline */
	int (*run)(int argc, char **argv); /* argv[0] is the name; returns the exit status */
	struct cli_command *next;
};

void cli_register(struct cli_command *command);

/* Adds a static struct cli_command to the program. */
#define CLI_COMMAND(command)                                              \
	static void __attribute__((constructor)) register_##command(void) \
	{                                                                 \
		cli_register(&(command));                                 \
	}

/*
 * getopt_long() that answers -h and --help, and exits with a message on a wrong
 * option. An option whose val is a letter also has that letter as a short form.
 * Returns the option's val, or -1 when only argv[optind] onward is left.
 */
int cli_next_option(int argc, char **argv, const struct option *options);

/* The value of @option as a number from @min to @max; otherwise exits with a message. */
double cli_number(const char *option, const char *text, double min, double max);
long cli_integer(const char *option, const char *text, long min, long max);

/* These print "evenwear: ..." and a newline on stderr, and return the exit status. */
int cli_fail(const char *format, ...) EW_PRINTF(1, 2);
int cli_usage_error(const char *format, ...) EW_PRINTF(1, 2);
void cli_warn(const char *format, ...) EW_PRINTF(1, 2);

/* For main(). */
const struct cli_command *cli_commands(void);
int cli_run(const struct cli_command *command, int argc, char **argv);

#endif
