// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <ini.h>

#include "formats/ini.h"
#include "util/text.h"

#define MAX_BYTES (1 << 20)

struct reader {
	const struct ew_ini_key *keys;
	size_t n_keys;
	ew_ini_handler *handler;
	void *context;
	struct ew_error *error;

	char *rest;
	char *value; /* of the line that inih has */
	unsigned int line;
	unsigned int *set_on; /* by key */
	bool begun, failed;
};

/* A ';' before a digit parts a list; any other after a space starts a comment, as '#' does. */
static char *clean_value(char *value)
{
	char *quote;

	value = ew_trim(value);
	quote = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
	if (quote) {
		const char *after = quote + 1 + strspn(quote + 1, " \t");

		if (!*after || *after == '#' || *after == ';') {
			*quote = 0;
			return ew_trim(value + 1);
		}
	}
	for (char *c = value; *c; c++) {
		if (c > value && !isspace((unsigned char)c[-1]))
			continue;
		if (*c == '#' ||
		    (*c == ';' && !isdigit((unsigned char)c[1 + strspn(c + 1, " ")]))) {
			*c = 0;
			break;
		}
	}
	return ew_trim(value);
}

/*
 * Hands inih each line with no indent, which it would take as a continuation,
 * and up to its '=' only, since a table may be longer than inih's lines.
 */
static char *next_line(char *buffer, int size, void *stream)
{
	struct reader *reader = stream;
	char *line = reader->failed ? NULL : strsep(&reader->rest, "\n");
	size_t length;

	if (!line)
		return NULL;
	reader->line++;
	line = ew_trim(line);
	if (*line == '#' || *line == ';')
		*line = 0;
	reader->begun |= *line == '[' || strchr(line, '=');
	if (!reader->begun)
		*line = 0; /* a title */

	length = *line == '[' ? strlen(line) : strcspn(line, "=:");
	length += line[length] != 0;
	reader->value = line + length;
	snprintf(buffer, size, "%.*s", (int)length, line);
	return buffer;
}

/* Ignores letter case and spaces around @typed, and takes '-' or ' ' for '_'. */
static bool same_name(const char *typed, const char *name)
{
	for (typed += strspn(typed, " \t"); *name; typed++, name++)
		if (tolower((unsigned char)*typed) != *name &&
		    !(*name == '_' && (*typed == '-' || *typed == ' ')))
			return false;
	return !typed[strspn(typed, " \t")];
}

static int unknown_key(const struct reader *reader, const char *section, const char *name)
{
	char known[512] = "";
	size_t length = 0;

	for (size_t i = 0; i < reader->n_keys; i++) {
		const struct ew_ini_key *key = &reader->keys[i];

		if (same_name(name, key->name))
			return ew_fail(reader->error,
				       "%s is in the wrong section; put it under [%s]", key->name,
				       key->section);
		if (same_name(section, key->section) && length < sizeof(known))
			length += snprintf(known + length, sizeof(known) - length, "%s%s",
					   length ? ", " : "", key->name);
	}
	if (!length)
		return ew_fail(reader->error, "unknown key '%s' in unknown section [%s]; remove it",
			       name, section);
	return ew_fail(reader->error, "unknown key '%s'; [%s] takes %s", name, section, known);
}

static int take_key(struct reader *reader, const char *section, const char *name)
{
	for (size_t i = 0; i < reader->n_keys; i++) {
		const struct ew_ini_key *key = &reader->keys[i];

		if (!same_name(section, key->section) || !same_name(name, key->name))
			continue;
		if (reader->set_on[i])
			return ew_fail(reader->error, "%s is set on line %u too; keep one of them",
				       key->name, reader->set_on[i]);
		reader->set_on[i] = reader->line;
		if (reader->handler(reader->context, i, clean_value(reader->value), reader->error))
			return ew_error_locate(reader->error, key->name, 0);
		return 0;
	}
	return unknown_key(reader, section, name);
}

static int on_key(void *user, const char *section, const char *name, const char *value)
{
	struct reader *reader = user;

	reader->failed = take_key(reader, section, name);
	return !reader->failed;
}

int ew_ini_read(const char *path, const struct ew_ini_key *keys, size_t n_keys,
		ew_ini_handler *handler, void *context, struct ew_error *error)
{
	struct reader reader = {
		.keys = keys,
		.n_keys = n_keys,
		.handler = handler,
		.context = context,
		.error = error,
	};
	char *text;
	int line;

	if (ew_text_read(path, MAX_BYTES, &text, error))
		return ew_failed(error);
	reader.rest = text;
	reader.set_on = calloc(n_keys, sizeof(*reader.set_on));
	line = reader.set_on ? ini_parse_stream(next_line, &reader, on_key, &reader) : -1;
	free(reader.set_on);
	free(text);

	if (line < 0)
		return ew_fail_with(error, -ENOMEM, "%s: out of memory", path);
	if (!line)
		return 0;
	if (!reader.failed || (unsigned int)line != reader.line)
		ew_fail(error,
			"this is neither '[section]' nor 'key = value'; start a comment with '#'");
	return ew_error_locate(error, path, line);
}
