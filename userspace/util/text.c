// SPDX-License-Identifier: GPL-2.0-only
/* Decodes without iconv, whose UTF-16 is a plug-in that small systems leave out. */
#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

#include "util/text.h"

#define BOM 0xfeff

struct source {
	const uint8_t *next, *end;
	unsigned int unit; /* bytes */
	bool big_endian;
};

static int too_large(size_t max_bytes, struct ew_error *error)
{
	return ew_fail(error, "the file is over the limit of %zu MiB", max_bytes >> 20);
}

static int read_all(FILE *file, size_t max_bytes, uint8_t **bytes, size_t *size,
		    struct ew_error *error)
{
	struct stat info;

	if (!fstat(fileno(file), &info) && info.st_size > (off_t)max_bytes)
		return too_large(max_bytes, error);
	for (size_t room = 4096;; room *= 2) {
		uint8_t *larger = realloc(*bytes, room);

		if (!larger)
			return ew_no_memory(error);
		*bytes = larger;
		*size += fread(larger + *size, 1, room - *size, file);
		if (ferror(file))
			return ew_fail_errno(error, -errno, "cannot read it");
		if (*size > max_bytes)
			return too_large(max_bytes, error);
		if (*size < room)
			return 0;
	}
}

static uint32_t peek(const struct source *source)
{
	uint32_t value = 0;

	for (unsigned int i = 0; i < source->unit; i++)
		value = value << 8 | source->next[source->big_endian ? i : source->unit - 1 - i];
	return value;
}

/* Our files start with ASCII or a byte-order mark, and so show their encoding. */
static void detect(struct source *source)
{
	for (source->unit = 4; source->unit > 1; source->unit /= 2) {
		if ((size_t)(source->end - source->next) < source->unit)
			continue;
		for (int big = 0; big < 2; big++) {
			source->big_endian = big;
			if (peek(source) == BOM || (peek(source) && peek(source) < 0x80))
				return;
		}
	}
}

static uint32_t take(struct source *source)
{
	uint32_t code = peek(source);

	source->next += source->unit;
	if (source->unit == 2 && code >> 10 == 0xd800 >> 10 && source->end - source->next >= 2) {
		code = 0x10000 + ((code & 0x3ff) << 10) + (peek(source) & 0x3ff);
		source->next += 2;
	}
	return code;
}

static char *put_utf8(char *to, uint32_t code)
{
	int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	*to++ = (char)(more ? 0xff80 >> more | code >> 6 * more : code);
	while (more--)
		*to++ = (char)(0x80 | (code >> 6 * more & 0x3f));
	return to;
}

/* Puts plain characters for those that word processors and spreadsheets slip in. */
static void tidy(char *text)
{
	static const struct {
		const char *from, *to;
	} swaps[] = {
		{ "\r\n", "\n" },  { "\r", "\n" },    { "\x1a", "" },	 { "\ufeff", "" },
		{ "\u200b", "" },  { "\u00a0", " " }, { "\u202f", " " }, { "\u2212", "-" },
		{ "\u2007", " " }, { "\u2009", " " }, { "\u200a", " " },
	};
	char *to = text;

	while (*text) {
		size_t i = *text >= ' ' && *text <= '~' ? ARRAY_SIZE(swaps) : 0;

		while (i < ARRAY_SIZE(swaps) &&
		       strncmp(text, swaps[i].from, strlen(swaps[i].from)) != 0)
			i++;
		if (i == ARRAY_SIZE(swaps)) {
			*to++ = *text++;
			continue;
		}
		text += strlen(swaps[i].from);
		to = mempcpy(to, swaps[i].to, strlen(swaps[i].to));
	}
	*to = 0;
}

static int decode(const uint8_t *bytes, size_t size, char **text, struct ew_error *error)
{
	struct source source = { .next = bytes, .end = bytes + size };
	char *to;

	detect(&source);
	if (size % source.unit)
		return ew_fail(error, "it ends inside a character; was it cut short?");
	*text = calloc(size + size / 2 + 1, 1);
	if (!*text)
		return ew_no_memory(error);

	for (to = *text; source.next < source.end;) {
		uint32_t code = take(&source);

		if (!code || code > 0x10ffff) {
			free(*text);
			return ew_fail(error, "it is not text; save it as UTF-8 or UTF-16 text");
		}
		if (source.unit == 1)
			*to++ = (char)code;
		else
			to = put_utf8(to, code);
	}
	tidy(*text);
	return 0;
}

int ew_text_read(const char *path, size_t max_bytes, char **text, struct ew_error *error)
{
	FILE *file = fopen(path, "re");
	uint8_t *bytes = NULL;
	size_t size = 0;
	int ret;

	if (!file)
		return ew_fail_errno(error, -errno, "%s: cannot open it", path);
	ret = read_all(file, max_bytes, &bytes, &size, error);
	fclose(file);
	if (!ret)
		ret = decode(bytes, size, text, error);
	free(bytes);
	return ret ? ew_error_locate(error, path, 0) : 0;
}

char *ew_trim(char *text)
{
	char *end = text + strlen(text);

	while (end > text && isspace((unsigned char)end[-1]))
		*--end = 0;
	while (isspace((unsigned char)*text))
		text++;
	return text;
}
