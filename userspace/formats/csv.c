// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <math.h>

#include "formats/csv.h"
#include "util/text.h"
#include "util/value.h"

#define MAX_BYTES      (64 << 20)
#define MAX_CELLS      256
#define MAX_ROW_BYTES  16384
#define MAX_TITLE_ROWS 100
#define ABSENT	       MAX_CELLS

struct ew_csv {
	const struct ew_csv_format *format;
	char separator;
	bool decimal_commas;
	unsigned int places[EW_CSV_MAX_COLUMNS]; /* of the format's columns, among the cells */
	unsigned int width; /* of the header */

	const char *next;
	unsigned int line, next_line;
	unsigned int n_cells; /* up to the last that is not empty */
	const char *cells[MAX_CELLS];
	char row[MAX_ROW_BYTES];
};

/* Copies one cell to @to, without its quotes. Returns the end of the copy, or NULL. */
static char *take_cell(struct ew_csv *csv, char *to, struct ew_error *error)
{
	const char *from = csv->next + strspn(csv->next, " ");
	bool quoted = *from == '"';

	for (from += quoted; *from; from++) {
		if (to >= csv->row + sizeof(csv->row) - 1)
			break;
		if (!quoted && (*from == csv->separator || *from == '\n'))
			break;
		csv->next_line += *from == '\n';
		if (quoted && *from == '"' && from[1] != '"') {
			quoted = false;
			continue;
		}
		from += quoted && *from == '"';
		*to++ = *from;
	}
	csv->next = from;
	if (quoted) {
		ew_fail(error, "a quotation mark is never closed; close or remove it");
		return NULL;
	}
	if (to >= csv->row + sizeof(csv->row) - 1) {
		ew_fail(error, "the row is over the limit of %d bytes", MAX_ROW_BYTES);
		return NULL;
	}
	*to++ = 0;
	return to;
}

/* A first cell of "#", "####" or a spreadsheet's error, such as "#N/A", is no comment. */
static bool at_comment(const struct ew_csv *csv)
{
	const char *text = csv->next;
	size_t cell = strspn(text, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ0/!?");

	if (*text != '#')
		return false;
	return text[cell] != csv->separator ||
	       (strspn(text, "#") < cell && strcspn(text, "/!?") >= cell);
}

/* Splits the next row. A comment comes out as an empty row. */
static int take_row(struct ew_csv *csv, struct ew_error *error)
{
	char *to = csv->row;

	csv->line = csv->next_line++;
	csv->n_cells = 0;
	if (at_comment(csv))
		csv->next = strchrnul(csv->next, '\n');
	for (unsigned int n = 0;; n++) {
		char *cell = to;

		to = take_cell(csv, to, error);
		if (!to)
			return ew_failed(error);
		if (n == MAX_CELLS)
			return ew_fail(error, "the row is over the limit of %d cells", MAX_CELLS);
		csv->cells[n] = ew_trim(cell);
		if (*csv->cells[n])
			csv->n_cells = n + 1;
		if (!*csv->next || *csv->next++ == '\n')
			return 0;
	}
}

/* Goes by letters and digits alone, so that "Shift (mV)" is shift_mv. */
static bool names_column(const char *cell, const char *column)
{
	for (;; cell++, column++) {
		while (*cell && !isalnum((unsigned char)*cell))
			cell++;
		column += *column == '_';
		if (tolower((unsigned char)*cell) != *column)
			return false;
		if (!*cell)
			return true;
	}
}

/* Finds the format's columns in the row. Returns how many of the required ones are there. */
static unsigned int place_columns(const struct ew_csv *csv, unsigned int *places,
				  const char **twice)
{
	const struct ew_csv_format *format = csv->format;
	unsigned int found = 0;

	for (unsigned int c = 0; format->columns[c]; c++) {
		places[c] = ABSENT;
		for (unsigned int i = 0; i < csv->n_cells; i++) {
			if (!names_column(csv->cells[i], format->columns[c]))
				continue;
			if (places[c] != ABSENT)
				*twice = format->columns[c];
			places[c] = i;
		}
		found += c < format->required && places[c] != ABSENT;
	}
	return found;
}

static int no_header(struct ew_csv *csv, const char *missing, struct ew_error *error)
{
	char header[128] = "";
	size_t length = 0;

	for (unsigned int c = 0; c < csv->format->required && length < sizeof(header); c++)
		length += snprintf(header + length, sizeof(header) - length, "%s%s", c ? "," : "",
				   csv->format->columns[c]);
	if (missing)
		return ew_fail(error, "the header has no column '%s'; it should be '%s'", missing,
			       header);
	return ew_fail(error, "there is no header; start the file with '%s'", header);
}

/* The header is the first row in which some separator brings out all the columns. */
static int find_header(struct ew_csv *csv, const char *text, struct ew_error *error)
{
	unsigned int best = 0, best_line = 0;
	const char *missing = NULL;

	for (unsigned int line = 1; *text && line <= MAX_TITLE_ROWS; line++) {
		for (const char *separator = ",;\t|"; *separator; separator++) {
			const char *twice = NULL;
			unsigned int found;

			csv->separator = *separator;
			csv->next = text;
			csv->next_line = line;
			found = take_row(csv, error) ? 0 : place_columns(csv, csv->places, &twice);
			csv->width = csv->n_cells;
			if (found == csv->format->required && twice)
				return ew_fail(error, "two columns are called '%s'; keep one",
					       twice);
			if (found == csv->format->required)
				return 0;
			for (unsigned int c = 0; found > best; c++) {
				if (csv->places[c] == ABSENT) {
					missing = csv->format->columns[c];
					best = found;
					best_line = line;
				}
			}
		}
		text = strchrnul(text, '\n');
		text += *text != 0;
	}
	csv->line = best_line;
	return no_header(csv, missing, error);
}

/* "1,250" alone is ambiguous, so look at all the numbers; with no clue, go by the separator. */
static void find_decimal_mark(struct ew_csv *csv)
{
	const char *start = csv->next;
	unsigned int line = csv->next_line;
	bool commas = false, points = false, any_point = false;
	struct ew_error ignored;

	while (*csv->next && !take_row(csv, &ignored)) {
		for (unsigned int c = 0; csv->format->columns[c]; c++) {
			const char *cell = ew_csv_text(csv, c);
			char mark = ew_decimal_mark(cell);

			commas |= mark == ',';
			points |= mark == '.';
			any_point |= strchr(cell, '.') && !cell[strspn(cell, "0123456789.+-")];
		}
	}
	csv->decimal_commas = commas ? !points : csv->separator == ';' && !any_point;
	csv->next = start;
	csv->next_line = line;
}

static int read_rows(struct ew_csv *csv, ew_csv_handler *handler, void *context,
		     struct ew_error *error)
{
	while (*csv->next) {
		unsigned int places[EW_CSV_MAX_COLUMNS];
		const char *twice;

		if (take_row(csv, error))
			return ew_failed(error);
		/* Files that were joined have the header again. */
		if (!csv->n_cells ||
		    (place_columns(csv, places, &twice) == csv->format->required &&
		     !memcmp(places, csv->places, csv->format->required * sizeof(*places))))
			continue;
		if (csv->n_cells > csv->width)
			return ew_fail(
				error,
				"the row has %u cells and the header %u; put quotation marks around a cell that holds '%c'",
				csv->n_cells, csv->width, csv->separator);
		if (handler(context, csv, error))
			return ew_failed(error);
	}
	return 0;
}

int ew_csv_read(const char *path, const struct ew_csv_format *format, ew_csv_handler *handler,
		void *context, struct ew_error *error)
{
	struct ew_csv csv = { .format = format };
	char *text;
	int ret;

	if (ew_text_read(path, MAX_BYTES, &text, error))
		return ew_failed(error);
	ret = find_header(&csv, text, error);
	if (!ret) {
		find_decimal_mark(&csv);
		ret = read_rows(&csv, handler, context, error);
	}
	if (ret)
		ew_error_locate(error, path, csv.line);
	free(text);
	return ret;
}

const char *ew_csv_text(const struct ew_csv *row, unsigned int column)
{
	return row->places[column] < row->n_cells ? row->cells[row->places[column]] : "";
}

unsigned int ew_csv_line(const struct ew_csv *row)
{
	return row->line;
}

int ew_csv_blame(const struct ew_csv *row, unsigned int column, struct ew_error *error)
{
	return ew_error_locate(error, row->format->columns[column], 0);
}

int ew_csv_number(const struct ew_csv *row, unsigned int column, double min, double max,
		  double *value, struct ew_error *error)
{
	if (ew_parse_decimal(ew_csv_text(row, column), row->decimal_commas, min, max, value, error))
		return ew_csv_blame(row, column, error);
	return 0;
}

int ew_csv_uint(const struct ew_csv *row, unsigned int column, unsigned int min, unsigned int max,
		unsigned int *value, struct ew_error *error)
{
	double number;

	if (ew_csv_number(row, column, min, max, &number, error))
		return ew_failed(error);
	if (number != floor(number)) {
		ew_fail(error, "%s has a fraction; give a whole number", ew_csv_text(row, column));
		return ew_csv_blame(row, column, error);
	}
	*value = (unsigned int)number;
	return 0;
}
