/* SPDX-License-Identifier: GPL-2.0-only */
/* cmocka, and the assertions on doubles that it lacks. */
#ifndef EW_TESTS_SUPPORT_CHECK_H
#define EW_TESTS_SUPPORT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "util/error.h"

static inline void check_between(double value, double low, double high, const char *text,
				 const char *file, int line)
{
	if (value >= low && value <= high)
		return;
	print_error("%s is %.9g, not from %.9g to %.9g\n", text, value, low, high);
	_fail(file, line);
}

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)

static inline void check_near(double value, double truth, double reach, const char *text,
			      const char *file, int line)
{
	check_between(value, truth - reach, truth + reach, text, file, line);
}

#define assert_near(value, truth, reach) check_near(value, truth, reach, #value, __FILE__, __LINE__)
#define assert_ok(result)		 assert_int_equal(result, 0)

#endif
