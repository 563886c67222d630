/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Tables as spreadsheets save them: parted by commas, semicolons, tabs or bars,
 * with the columns in any order, and with titles, comments and empty rows.
 * Columns that were not asked for are passed over.
 */
#ifndef EW_FORMATS_CSV_H
#define EW_FORMATS_CSV_H

#include "util/error.h"

#define EW_CSV_MAX_COLUMNS 8

struct ew_csv;

struct ew_csv_format {
	const char *columns[EW_CSV_MAX_COLUMNS + 1]; /* ends in NULL */
	unsigned int required; /* how many of the first columns the file must have */
};

/* Called for each row. On failure the reader puts the file and line before the message. */
typedef int ew_csv_handler(void *context, const struct ew_csv *row, struct ew_error *error);

int ew_csv_read(const char *path, const struct ew_csv_format *format, ew_csv_handler *handler,
		void *context, struct ew_error *error);

/* @column is an index into the format's columns. A cell that is missing is "". */
const char *ew_csv_text(const struct ew_csv *row, unsigned int column);
unsigned int ew_csv_line(const struct ew_csv *row);
int ew_csv_number(const struct ew_csv *row, unsigned int column, double min, double max,
		  double *value, struct ew_error *error);
int ew_csv_uint(const struct ew_csv *row, unsigned int column, unsigned int min, unsigned int max,
		unsigned int *value, struct ew_error *error);

/* Puts the column's name before the message, and gives its code. */
int ew_csv_blame(const struct ew_csv *row, unsigned int column, struct ew_error *error);

#endif
