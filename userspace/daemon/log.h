/* SPDX-License-Identifier: GPL-2.0-only */
/* Lines on stderr, with a priority where that is the journal. */
#ifndef EW_DAEMON_LOG_H
#define EW_DAEMON_LOG_H

#include <syslog.h>

#include "util/error.h"

void log_line(int priority, const char *format, ...) EW_PRINTF(2, 3);

#define log_info(...)	 log_line(LOG_INFO, __VA_ARGS__)
#define log_warning(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_error(...)	 log_line(LOG_ERR, __VA_ARGS__)

#endif
