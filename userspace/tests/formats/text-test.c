// SPDX-License-Identifier: GPL-2.0-only
/* Numbers, tables and INI files, as people type and save them. */
#include <string.h>

#include "formats/csv.h"
#include "formats/tuning.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"
#include "util/text.h"
#include "util/value.h"

static struct ew_error error;

static void assert_refused(int result, const char *message)
{
	assert_int_equal(result, -EINVAL);
	if (!strstr(error.text, message))
		fail_msg("'%s' is not in: %s", message, error.text);
}

static void numbers(void **state)
{
	static const struct {
		const char *text;
		double value;
	} good[] = {
		{ "2.2", 2.2 },		  { "2,2", 2.2 },	    { "-0,125", -0.125 },
		{ "1.234", 1.234 },	  { "1234,567", 1234.567 }, { "1,5E+03", 1500 },
		{ "12 345", 12345 },	  { "1.234,5", 1234.5 },    { "1,234.5", 1234.5 },
		{ "1,234,567", 1234567 }, { "+.5", 0.5 },
	};
	static const char *const bad[] = {
		"nan", "inf", "0x10", "1 2", "1.2.3", "12 h", "-", "1e"
	};
	double value;

	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		assert_ok(ew_parse_number(good[i].text, -1, 1e7, &value, &error));
		assert_true(value == good[i].value);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_refused(ew_parse_number(bad[i], -1, 1e7, &value, &error), "is not a number");
	assert_refused(ew_parse_number("1,234", 0, 1e7, &value, &error), "fraction or thousands");
	assert_ok(ew_parse_number("1,953", 0, 1000, &value, &error));
	assert_true(value == 1.953);
	assert_refused(ew_parse_number("1e999", 0, 4, &value, &error), "from 0 to 4");
	assert_refused(ew_parse_number("", 0, 4, &value, &error), "empty");
}

static void lists(void **state)
{
	static const char *const forms[] = { "10 2.5 300", "10, 2.5, 300", "10;2,5;300",
					     "10 ; 2,5\t300", "10,2.5,300" };
	double values[3];

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		assert_int_equal(ew_parse_numbers(forms[i], 0, 999, values, 3, &error), 3);
		assert_true(values[0] == 10 && values[1] == 2.5 && values[2] == 300);
	}
	assert_refused(ew_parse_numbers("900,800,700", 0, 1e12, values, 3, &error), "or a list");
	assert_refused(ew_parse_numbers("1 2 3 4", 0, 9, values, 3, &error), "at most 3");
}

static void encodings(void **state)
{
#define FORM(bytes)                      \
	{                                \
		bytes, sizeof(bytes) - 1 \
	}
	static const struct {
		const char *bytes;
		size_t size;
	} forms[] = {
		FORM("x\xc3\xa9\n\xf0\x9f\x98\x80"),
		FORM("\xef\xbb\xbfx\xc3\xa9\r\n\xf0\x9f\x98\x80"),
		FORM("\xff\xfex\0\xe9\0\r\0\x3d\xd8\0\xde"),
		FORM("\xfe\xff\0x\0\xe9\0\n\xd8\x3d\xde\0"),
		FORM("x\0\xe9\0\n\0\x3d\xd8\0\xde"),
		FORM("\xff\xfe\0\0x\0\0\0\xe9\0\0\0\n\0\0\0\0\xf6\1\0"),
	};
	char *text;

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		assert_ok(ew_text_read(scratch_write("t", forms[i].bytes, forms[i].size), 99, &text,
				       &error));
		assert_string_equal(text, forms[0].bytes);
		free(text);
	}
	assert_refused(ew_text_read(scratch_write("t", "PK\3\4\0", 5), 99, &text, &error),
		       "not text");
	assert_refused(ew_text_read("/dev/zero", 1 << 20, &text, &error), "limit of 1 MiB");
}

static int note_row(void *notes, const struct ew_csv *row, struct ew_error *cause)
{
	double hours;

	if (ew_csv_number(row, 1, 0, 1e6, &hours, cause))
		return ew_failed(cause);
	snprintf(strchr(notes, 0), 64, "%s=%g ", ew_csv_text(row, 0), hours);
	return 0;
}

static int read_table(const char *text, char *notes)
{
	static const struct ew_csv_format format = { { "name", "lit_hours" }, 2 };

	*notes = 0;
	return ew_csv_read(scratch_text("t.csv", text), &format, note_row, notes, &error);
}

static void tables(void **state)
{
	static const char *const forms[] = {
		"name,lit_hours\nx,1.250\ny,3",
		"Bench 3, Tuesday\n\nNAME , Lit hours\n\n x , 1.25\n,\n# a note\ny,3,\n",
		"sep=;\nname;lit_hours\nx;1,250\ny;3\n",
		"name;lit_hours\nx;1.250\ny;3\n",
		"\"lit_hours\",\"note\",\"name\"\n\"1,250\",\"a \"\"b\"\",\nc\",x\n\"3,0\",,y\n",
		"name\tlit_hours\nx\t1.25\nname\tlit_hours\ny\t3\n",
	};
	char notes[256];

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		assert_ok(read_table(forms[i], notes));
		assert_string_equal(notes, "x=1.25 y=3 ");
	}
	assert_refused(read_table("name,lit_hours\nx,1,25\n", notes),
		       "t.csv:2: the row has 3 cells");
	assert_refused(read_table("name,lit_hours\nx,\"1,250\"\n", notes),
		       "t.csv:2: lit_hours: '1,250' could");
	assert_refused(read_table("name;lit_hours\nx;2,5\ny;1.250\n", notes),
		       "t.csv:3: lit_hours: '1.250' could");
	assert_refused(read_table("name,lit_hours\n\"a\nb\",1\n\"x,2\n", notes),
		       "t.csv:4: a quotation mark");
	assert_refused(read_table("title\nname,hours\n", notes),
		       "t.csv:2: the header has no column 'lit_hours'");
	assert_refused(read_table("name,lit_hours,Name\n", notes), "two columns are called 'name'");
	assert_refused(read_table("lit_hours,name\n#0,x\n#N/A,y\n", notes), "t.csv:3: lit_hours");
	assert_refused(read_table("", notes), "start the file with 'name,lit_hours'");
}

static int note_value(void *notes, size_t key, const char *value, struct ew_error *cause)
{
	snprintf(notes, 64, "%s", value);
	return 0;
}

static int read_ini(const char *text, char *notes, struct ew_tuning *tuning)
{
	static const struct ew_ini_key keys[] = { { "panel", "the_name" } };

	memset(tuning, 0, sizeof(*tuning));
	return ew_ini_read_tuned(scratch_text("t.conf", text), keys, 1, note_value, notes, tuning,
				 &error);
}

static void ini_files(void **state)
{
	static const char *const forms[] = {
		"[panel]\nthe_name = a#b\n[model]\nexponent = 1.5\n",
		"Bench: 3\n\n [ PANEL ]\n\tThe-Name: \"a#b\" ; why\n[Model] # c\n  EXPONENT=1,5 # c",
	};
	static struct ew_tuning tuning;
	char notes[64];

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		assert_ok(read_ini(forms[i], notes, &tuning));
		assert_string_equal(notes, "a#b");
		assert_true(tuning.exponent == 1.5);
	}
	assert_refused(read_ini("[panel]\n\nname = 1\n", notes, &tuning),
		       "t.conf:3: unknown key 'name'; [panel] takes the_name");
	assert_refused(read_ini("[panel]\nexponent = 2\n", notes, &tuning), "put it under [model]");
	assert_refused(read_ini("[model]\nlut=a\nlut=b\n", notes, &tuning),
		       "t.conf:3: lut is set on line 2");
	assert_refused(read_ini("[model]\nexponent 2\n", notes, &tuning),
		       "t.conf:2: this is neither");
	assert_refused(read_ini("[model]\nexponent = 7\n", notes, &tuning),
		       "t.conf:2: exponent: 7 is out of range");
	assert_refused(read_ini("[model]\nweights = 9:2 5:3\n", notes, &tuning),
		       "sort the pairs by grey");
	assert_refused(read_ini("[model]\nweights = 1 2\n", notes, &tuning), "pairs of grey:value");
	assert_refused(read_ini("[model]\noffsets = 10\n", notes, &tuning), "only beside weights");
}

static void a_table_may_fill_a_long_line(void **state)
{
	char text[4096] = "[model]\noffsets = 10\nweights =", notes[64];
	static struct ew_tuning tuning;

	for (int grey = 0; grey < 256; grey++)
		snprintf(strchr(text, 0), 16, " %d:%d,5", grey, grey);
	assert_ok(read_ini(text, notes, &tuning));
	assert_int_equal(tuning.weights.n, 256);
	assert_true(tuning.weights.x[255] == 255 && tuning.weights.y[255] == 255.5);
	assert_true(tuning.offsets.n == 1 && tuning.offsets.y[0] == 10);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(numbers),   cmocka_unit_test(lists),
		cmocka_unit_test(encodings), cmocka_unit_test(tables),
		cmocka_unit_test(ini_files), cmocka_unit_test(a_table_may_fill_a_long_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
