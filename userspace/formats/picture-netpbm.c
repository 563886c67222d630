// SPDX-License-Identifier: GPL-2.0-only
/* PAM, and PGM and PPM both raw and plain. */
#include <ctype.h>
#include <endian.h>
#include <limits.h>
#include <strings.h>

#include "formats/picture-formats.h"

#define MAX_WORD	  32
#define MAX_BETWEEN_WORDS 65536 /* bytes of space and comment */
#define MAX_PAM_WORDS	  256

/* Also takes the one space that follows the word, and gives it. EOF if there is no word. */
static int read_word(FILE *file, char *word)
{
	bool comment = false;
	size_t n = 0;
	int c = EOF;

	for (int skipped = 0; skipped < MAX_BETWEEN_WORDS; skipped++) {
		c = getc(file);
		comment = c == '#' || (comment && c != '\n' && c != '\r');
		if (c == EOF || (!comment && !isspace(c)))
			break;
	}
	for (; c != EOF && !isspace(c) && n < MAX_WORD; c = getc(file))
		word[n++] = (char)c;
	word[n] = 0;
	if (!n)
		return EOF;
	return c == EOF ? ' ' : c;
}

static int read_number(FILE *file, const char *what, unsigned int *number, struct ew_error *error)
{
	char word[MAX_WORD + 1], *end;
	unsigned long long value;

	if (read_word(file, word) == EOF)
		return ew_fail(error, "it ends where its %s should be; was it cut short?", what);
	value = strtoull(word, &end, 10);
	if (*end || !isdigit((unsigned char)*word))
		return ew_fail(error, "its %s is '%s', which is no whole number", what, word);
	*number = value < UINT_MAX ? value : UINT_MAX;
	return 0;
}

static int read_pam_header(FILE *file, struct ew_picture *shape, struct ew_error *error)
{
	static const char *const names[] = { "WIDTH", "HEIGHT", "DEPTH", "MAXVAL" };
	unsigned int *fields[] = { &shape->width, &shape->height, &shape->depth, &shape->maxval };
	char word[MAX_WORD + 1];
	unsigned int seen = 0;

	for (int words = 0; words < MAX_PAM_WORDS; words++) {
		int after = read_word(file, word);

		if (after == EOF)
			break;
		if (!strcasecmp(word, "ENDHDR")) {
			while (after != '\n' && isspace(after))
				after = getc(file);
			for (size_t i = 0; i < ARRAY_SIZE(names); i++)
				if (!(seen & 1U << i))
					return ew_fail(error, "its header has no %s", names[i]);
			return 0;
		}
		for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
			if (strcasecmp(word, names[i]) != 0)
				continue;
			if (read_number(file, names[i], fields[i], error))
				return ew_failed(error);
			seen |= 1U << i;
		}
	}
	return ew_fail(error, "its header has no ENDHDR; was it cut short?");
}

static int check_sample(const struct ew_picture *picture, unsigned int value,
			struct ew_error *error)
{
	if (value > picture->maxval)
		return ew_fail(error, "it has a sample of %u, above its maxval of %u", value,
			       picture->maxval);
	return 0;
}

static int read_plain(FILE *file, struct ew_picture *picture, size_t n, struct ew_error *error)
{
	for (size_t i = 0; i < n; i++) {
		unsigned int value;

		if (read_number(file, "next sample", &value, error) ||
		    check_sample(picture, value, error))
			return ew_failed(error);
		if (picture->maxval > 255)
			((uint16_t *)picture->samples)[i] = value;
		else
			((uint8_t *)picture->samples)[i] = value;
	}
	return 0;
}

static int read_raw(FILE *file, struct ew_picture *picture, size_t n, struct ew_error *error)
{
	size_t size = picture->height * ew_picture_row_bytes(picture);
	size_t got = fread(picture->samples, 1, size, file);
	uint16_t *words = picture->samples;

	if (got < size)
		return ew_fail(
			error,
			"it is cut short, at %zu of the %zu bytes of its pixels; copy it again",
			got, size);
	for (size_t i = 0; picture->maxval > 255 && i < n; i++)
		words[i] = be16toh(words[i]);
	if (picture->maxval == UINT8_MAX || picture->maxval == UINT16_MAX)
		return 0;
	for (size_t i = 0; i < n; i++)
		if (check_sample(picture, ew_picture_sample(picture, i), error))
			return ew_failed(error);
	return 0;
}

int ew_netpbm_read(FILE *file, struct ew_picture *picture, struct ew_error *error)
{
	struct ew_picture shape = { 0 };
	int kind = getc(file) == 'P' ? getc(file) : EOF;
	size_t n;

	if (kind == '7') {
		if (read_pam_header(file, &shape, error))
			return ew_failed(error);
	} else if (kind == '2' || kind == '3' || kind == '5' || kind == '6') {
		shape.depth = kind == '2' || kind == '5' ? 1 : 3;
		if (read_number(file, "width", &shape.width, error) ||
		    read_number(file, "height", &shape.height, error) ||
		    read_number(file, "maxval", &shape.maxval, error))
			return ew_failed(error);
	} else {
		return ew_fail(error,
			       "it is not a PAM, PPM, PGM or PNG picture; convert it to one");
	}

	if (ew_picture_init(picture, shape.width, shape.height, shape.depth, shape.maxval, error))
		return ew_failed(error);
	n = (size_t)shape.width * shape.height * shape.depth;
	return kind <= '3' ? read_plain(file, picture, n, error) :
			     read_raw(file, picture, n, error);
}

void ew_netpbm_write(FILE *file, const struct ew_picture *picture, bool pam)
{
	static const char *const types[] = { "GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA" };
	size_t n = (size_t)picture->width * picture->height * picture->depth;
	const uint16_t *words = picture->samples;

	if (pam)
		fprintf(file, "P7\nWIDTH %u\nHEIGHT %u\nDEPTH %u\nMAXVAL %u\nTUPLTYPE %s\nENDHDR\n",
			picture->width, picture->height, picture->depth, picture->maxval,
			types[picture->depth - 1]);
	else
		fprintf(file, "P%c\n%u %u\n%u\n", picture->depth == 1 ? '5' : '6', picture->width,
			picture->height, picture->maxval);

	if (picture->maxval <= 255) {
		fwrite(picture->samples, 1, n, file);
		return;
	}
	for (size_t i = 0; i < n; i++) {
		putc_unlocked(words[i] >> 8, file);
		putc_unlocked(words[i] & 0xff, file);
	}
}
