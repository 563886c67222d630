// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>

#include "util/error.h"

void ew_error_set(struct ew_error *error, int code, const char *format, ...)
{
	va_list args;

	error->code = code;
	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
	for (char *c = error->text; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
}

int ew_error_locate(struct ew_error *error, const char *path, unsigned int line)
{
	struct ew_error cause = *error;

	if (line)
		return ew_fail_with(error, cause.code, "%s:%u: %s", path, line, cause.text);
	return ew_fail_with(error, cause.code, "%s: %s", path, cause.text);
}
