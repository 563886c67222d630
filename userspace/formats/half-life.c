// SPDX-License-Identifier: GPL-2.0-only
/*
 * The value is a row of figures: numbers, then perhaps a unit, then perhaps a
 * share of lit time. Spaces and commas part both thousands and channels, so most
 * of the work is to tell which, and to refuse what could be either.
 */
#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "formats/half-life.h"
#include "util/value.h"

#define DIGITS	   "0123456789"
#define BLANKS	   " \t"
#define SEPARATORS BLANKS ",;/"
#define MAX_WORDS  (3 * EVENWEAR_MAX_CHANNELS)
#define WORD_SIZE  66

#define TOO_MANY "there are too many numbers; give one, or one for each channel"
#define UNCLEAR	 "it is not clear what parts thousands and what channels; put ';' between channels"
#define LONE_K	 "it is not clear which numbers the k is for; give each its own unit"
#define EXAMPLES "write it as in '10 000 h', '100 000 h at 50%%' or '30000; 40000; 20000'"

struct figure {
	char words[MAX_WORDS][WORD_SIZE]; /* its numbers, or their groups of digits */
	unsigned int n_words;
	double unit; /* hours; 0 if not given */
	double share; /* of the time that pixels were lit; 0 if not given */
};

/* Moves past the first of @words that comes next, if one does. */
static bool skip_word(const char **text, const char *const *words)
{
	const char *start = *text + strspn(*text, BLANKS);

	for (; *words; words++) {
		size_t length = strlen(*words);

		if (strncasecmp(start, *words, length) != 0 ||
		    (isalpha((unsigned char)**words) && isalpha((unsigned char)start[length])))
			continue;
		*text = start + length;
		return true;
	}
	return false;
}

#define SKIP(text, ...) skip_word(text, (const char *const[]){ __VA_ARGS__, NULL })

/* Copies the number that comes next, without a comma that ends it. False if none does. */
static bool take_number(const char **text, char *word)
{
	const char *start = *text + strspn(*text, BLANKS);
	size_t length = strspn(start, DIGITS "+-.,'eE");

	while (length && start[length - 1] == ',')
		length--;
	if (!length || isalpha((unsigned char)*start))
		return false;
	snprintf(word, WORD_SIZE, "%.*s", (int)length, start);
	*text = start + length;
	return true;
}

static int take_share(const char **text, double *share, struct ew_error *error)
{
	const char *rest = *text;
	char word[WORD_SIZE];
	double percent;
	bool bracket;

	SKIP(&rest, ",");
	bracket = SKIP(&rest, "(");
	SKIP(&rest, "at", "@");
	if (!take_number(&rest, word) || !SKIP(&rest, "%", "percent"))
		return 0;
	if (ew_parse_number(word, 1, 100, &percent, error))
		return ew_fail(error, "%s%% is no share of lit time; give one from 1%% to 100%%",
			       word);
	while (SKIP(&rest, "of", "the", "pixels", "lit", "on", "time", "duty", "cycle", "ratio",
		    "checkerboard", "checker", "board", "pattern"))
		continue;
	if (SKIP(&rest, "brightness", "luminance", "initial"))
		return ew_fail(
			error,
			"the percentage must be the share of lit time, not a brightness; leave it out if all pixels were lit");
	if (bracket)
		SKIP(&rest, ")");
	*share = percent / 100;
	*text = rest;
	return 0;
}

static int take_figure(const char **text, struct figure *figure, struct ew_error *error)
{
	*figure = (struct figure){ 0 };
	while (figure->n_words < MAX_WORDS && take_number(text, figure->words[figure->n_words]))
		figure->n_words++;
	if (!figure->n_words)
		return ew_fail(error, "'%.64s' is not understood; " EXAMPLES, *text);

	if (SKIP(text, "k", "kh", "khr", "khrs", "khours"))
		figure->unit = 1000;
	if (SKIP(text, "h", "hr", "hrs", "hour", "hours")) {
		figure->unit = fmax(figure->unit, 1);
		*text += **text == '.' && !isdigit((unsigned char)(*text)[1]);
	}
	return take_share(text, &figure->share, error);
}

/* Whether @word can follow a space between thousands. */
static bool is_group(const char *word)
{
	return strspn(word, DIGITS) == 3;
}

/* Whether the @n words at @words can be one number. */
static bool can_join(char (*words)[WORD_SIZE], unsigned int n)
{
	for (unsigned int i = 1; i < n; i++)
		if (strlen(words[i - 1]) > 3 || !isdigit((unsigned char)words[i - 1][0]) ||
		    words[0][0] == '0' || !is_group(words[i]))
			return false;
	return true;
}

/* How many words make each number of @figure, or 0 if that is not clear. */
static unsigned int words_a_number(struct figure *figure, bool alone)
{
	unsigned int n = figure->n_words;
	bool list = true, pairs = n % 2 == 0;

	for (unsigned int i = 0; i < n; i++) {
		list &= !is_group(figure->words[i]) || figure->words[i][0] != '0';
		pairs = pairs && (i % 2 || can_join(figure->words + i, 2));
	}
	/* No glass has two channels, so "12 500" is one number and "900 800 700" is three. */
	if (n == 1 || (list && alone && (n == 3 || n == 4)))
		return 1;
	if (n <= 3 && can_join(figure->words, n))
		return n;
	return pairs ? 2 : list;
}

/* How many times @mark parts thousands in @word, or 0 if it is no such number. */
static unsigned int count_groups(const char *word, char mark)
{
	size_t first = strspn(word, DIGITS);
	unsigned int groups = 0;

	if (first < 1 || first > 3 || *word == '0')
		return 0;
	for (word += first; *word == mark && is_group(word + 1); word += 4)
		groups++;
	return *word ? 0 : groups;
}

/*
 * A comma is between thousands if hours or three zeros follow. A point before three
 * digits is a decimal one, unless the number looks like a data sheet's.
 */
static int settle_marks(char *word, double unit, struct ew_error *error)
{
	unsigned int commas = count_groups(word, ','), points = count_groups(word, '.');
	const char *last = word + strlen(word) - (commas || points ? 3 : 0);

	if (commas && unit <= 1 && ((unit == 1 && commas == 1) || !strcmp(last, "000"))) {
		for (char *comma = strchr(word, ','); comma; comma = strchr(comma, ','))
			memmove(comma, comma + 1, strlen(comma));
		return 0;
	}
	if (commas == 1 || (points == 1 && (unit == 1 || last[2] == '0')))
		return ew_fail(
			error,
			"'%s' could be a fraction or thousands; write %.*s%s, or a fraction with more or fewer decimals",
			word, (int)(last - word - 1), word, last);
	return 0;
}

/* Appends the numbers of @figure, as hours, to the @n at @hours. Returns the new count. */
static int add_numbers(struct figure *figure, bool alone, double *hours, int n,
		       struct ew_error *error)
{
	unsigned int step = words_a_number(figure, alone);

	if (!step)
		return ew_fail(error, UNCLEAR);
	for (unsigned int i = 0; i < figure->n_words; i += step) {
		char number[3 * WORD_SIZE] = "";
		double values[EVENWEAR_MAX_CHANNELS];
		int count;

		for (unsigned int j = i; j < i + step; j++)
			snprintf(strchr(number, 0), WORD_SIZE, "%s", figure->words[j]);
		if (settle_marks(number, figure->unit, error))
			return ew_failed(error);
		count = ew_parse_numbers(number, 0, 1e12, values, EVENWEAR_MAX_CHANNELS, error);
		if (count < 0)
			return ew_failed(error);
		if (count > 1 && strstr(number, ",00"))
			return ew_fail(error, UNCLEAR);
		if (figure->unit > 1 && (i || count > 1))
			return ew_fail(error, LONE_K);
		if (n + count > EVENWEAR_MAX_CHANNELS)
			return ew_fail(error, TOO_MANY);
		for (int j = 0; j < count; j++)
			hours[n++] = values[j] * fmax(figure->unit, 1) * (figure->share ?: 1);
	}
	return n;
}

/* As in ",5" or "300 ,400": a fraction with no 0, or a list with its spaces astray. */
static bool has_leading_comma(const char *text)
{
	for (const char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ','))
		if (isdigit((unsigned char)comma[1]) &&
		    (comma == text || strchr(SEPARATORS, comma[-1])))
			return true;
	return false;
}

int ew_parse_half_lives(const char *text, double min, double max,
			double hours[EVENWEAR_MAX_CHANNELS], struct ew_error *error)
{
	struct figure figures[EVENWEAR_MAX_CHANNELS];
	unsigned int n_figures = 0, shares = 0;
	bool has_k = false;
	int n = 0;

	if (has_leading_comma(text))
		return ew_fail(
			error,
			"a number starts with a comma; put a 0 before it, or ';' between channels");
	for (text += strspn(text, SEPARATORS); *text; text += strspn(text, SEPARATORS)) {
		struct figure figure;

		if (take_figure(&text, &figure, error))
			return ew_failed(error);
		if (n_figures == EVENWEAR_MAX_CHANNELS)
			return ew_fail(error, TOO_MANY);
		shares += figure.share != 0;
		has_k |= figure.unit > 1;
		figures[n_figures++] = figure;
	}

	for (unsigned int i = 0; i < n_figures; i++) {
		const struct figure *last = &figures[n_figures - 1];
		struct figure *figure = &figures[i];

		/* What only the last one has is for all. */
		if (figure->unit == 0 && has_k)
			return ew_fail(error, LONE_K);
		figure->unit = figure->unit ?: last->unit;
		if (shares == 1 && figure != last && figure->share == 0)
			figure->share = last->share;
		if (shares && figure->share == 0)
			return ew_fail(
				error,
				"only some half-lives have a share of lit time; give it for each, or once after the last");
		n = add_numbers(figure, n_figures == 1, hours, n, error);
		if (n < 0)
			return ew_failed(error);
	}
	if (n == 2)
		return ew_fail(
			error,
			"there are two numbers; give one, or one for each of 3 or 4 channels");
	for (int i = 0; i < n; i++)
		if (!(hours[i] >= min && hours[i] <= max))
			return ew_fail(error,
				       "%.10g hours is out of range; give from %.10g to %.10g",
				       hours[i], min, max);
	return n;
}
