// SPDX-License-Identifier: GPL-2.0-only
/* Half-lives as data sheets give them and as people copy them, read through an INI file. */
#include <string.h>

#include "formats/half-life.h"
#include "formats/ini.h"
#include "tests/support/check.h"
#include "tests/support/dice.h"
#include "tests/support/scratch.h"

struct lives {
	int n;
	double hours[EVENWEAR_MAX_CHANNELS];
};

static struct ew_error error;
static const int channel_counts[] = { 1, 3, 4 };

static int take(void *context, size_t key, const char *value, struct ew_error *cause)
{
	struct lives *lives = context;

	lives->n = ew_parse_half_lives(value, 0, 1e7, lives->hours, cause);
	return lives->n < 0 ? lives->n : 0;
}

static int read_lives(const char *value, struct lives *lives)
{
	static const struct ew_ini_key key = { "panel", "life" };
	char text[256];

	snprintf(text, sizeof(text), "[panel]\nlife = %s\n", value);
	return ew_ini_read(scratch_text("t.conf", text), &key, 1, take, lives, &error);
}

static void expect(const char *value, int n, const double *hours)
{
	struct lives lives;

	if (read_lives(value, &lives))
		fail_msg("'%s' is refused: %s", value, error.text);
	if (lives.n != n)
		fail_msg("'%s' gives %d numbers, not %d", value, lives.n, n);
	for (int i = 0; i < n; i++)
		if (fabs(lives.hours[i] - hours[i]) > 1e-9 * hours[i])
			fail_msg("'%s' gives %.10g, not %.10g", value, lives.hours[i], hours[i]);
}

static void one_for_all_channels(void **state)
{
	static const struct {
		const char *text;
		double hours;
	} forms[] = {
		{ "10000", 10000 },
		{ "10 000", 10000 },
		{ "10 000 h", 10000 },
		{ "10000h", 10000 },
		{ "10,000", 10000 },
		{ "10,000 hours", 10000 },
		{ "12,500 Hrs.", 12500 },
		{ "12 500", 12500 },
		{ "10'000 h", 10000 },
		{ "10\u00a0000\u00a0h", 10000 },
		{ "10\u2009000\u202fh", 10000 },
		{ "1 250 000 h", 1250000 },
		{ "1,000,000 h", 1000000 },
		{ "10 kh", 10000 },
		{ "10K hrs", 10000 },
		{ "12,5k", 12500 },
		{ "1e4 h # from the data sheet", 10000 },
		{ "100 000 h at 50%", 50000 },
		{ "100,000 hrs @ 50 % duty", 50000 },
		{ "100000 (50% checkerboard)", 50000 },
		{ "80 000 h, 12,5% of the pixels lit", 10000 },
		{ "8000 at 100%", 8000 },
		{ "0.1", 0.1 },
		{ "0,125", 0.125 },
		{ "33.125", 33.125 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		expect(forms[i].text, 1, &forms[i].hours);
}

static void a_list_of_channels(void **state)
{
	static const char *const forms[] = {
		"30000 40000 12500",
		"30000,40000,12500",
		"30000, 40000, 12500",
		"30000;40000;12500",
		"30000 / 40000 / 12500 h",
		"30 000 40 000 12 500",
		"30 000; 40 000; 12 500",
		"30 000, 40 000, 12 500 h",
		"30 000 h 40 000 h 12 500 h",
		"30,000 40,000 12,500 hours",
		"30,000h,40,000h,12,500h",
		"30k 40k 12.5k",
		"60000 80000 25000 at 50%",
		"60 000 h, 80 000 h, 25 000 h at 50%",
		"60 000 h at 50%, 40 000 h at 100%, 50 000 h at 25%",
	};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		expect(forms[i], 3, (const double[]){ 30000, 40000, 12500 });
	expect("100 000 100 000 200 000 300 000", 4, (const double[]){ 1e5, 1e5, 2e5, 3e5 });
}

/* As the trace writer and `evenweard --check` print them. */
static void plain_lists_keep_their_meaning(void **state)
{
	struct dice dice = dice_new(1);

	expect("", 0, NULL);
	expect("900 800 700", 3, (const double[]){ 900, 800, 700 });
	expect("30000 0 20000", 3, (const double[]){ 30000, 0, 20000 });
	for (int trial = 0; trial < 300; trial++) {
		int n = channel_counts[trial % 3];
		double hours[EVENWEAR_MAX_CHANNELS];
		char text[128] = "";

		for (int i = 0; i < n; i++) {
			hours[i] = round(pow(10, dice_between(&dice, 0, 6)));
			hours[i] /= trial % 2 ? 1 : 1000;
			snprintf(strchr(text, 0), 32, " %.10g", hours[i]);
		}
		expect(text, n, hours);
	}
}

static void what_is_unclear_is_refused_with_the_fix(void **state)
{
	static const char *const faults[][2] = {
		{ "10.000", "write 10000" },
		{ "43.830 at 50%", "write 43830" },
		{ "30k; 40; 20", "give each its own unit" },
		{ "12.345 h", "write 12345" },
		{ "12,345", "write 12345" },
		{ "1,500 kh", "fraction or thousands" },
		{ "900,800,700 h", "one number or a list" },
		{ "5000 30 000 20 000", "put ';' between channels" },
		{ "10,000,20,000", "put ';' between channels" },
		{ "30000 ,40000 ,20000", "starts with a comma" },
		{ "12 500 30 000", "two numbers" },
		{ "1 2 3 4 5", "too many" },
		{ "1h 2h 3h 4h 5h", "too many" },
		{ "30000 40000 20k", "give each its own unit" },
		{ "30; 40; 20 kh", "give each its own unit" },
		{ "3000 h at 50%; 4000 h; 2000 h", "give it for each" },
		{ "3000 h at 50%; 4000 h; 2000 h at 25%", "give it for each" },
		{ "10 000 h at 50% brightness", "not a brightness" },
		{ "10 000 h to 50%", "'to 50%' is not understood" },
		{ "10 000 h at 50", "'100 000 h at 50%'" },
		{ "10 000 h at 0.5%", "from 1% to 100%" },
		{ "10 000 h at 150%", "from 1% to 100%" },
		{ "10 000 h at 25 C", "not understood" },
		{ "5 years", "'years' is not understood" },
		{ "-5 h", "out of range" },
		{ "20 000 kh", "out of range" },
	};
	struct lives lives;

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		if (!read_lives(faults[i][0], &lives))
			fail_msg("'%s' is taken", faults[i][0]);
		if (!strstr(error.text, faults[i][1]))
			fail_msg("'%s' is not in: %s", faults[i][1], error.text);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(one_for_all_channels),
		cmocka_unit_test(a_list_of_channels),
		cmocka_unit_test(plain_lists_keep_their_meaning),
		cmocka_unit_test(what_is_unclear_is_refused_with_the_fix),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
