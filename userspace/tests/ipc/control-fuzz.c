// SPDX-License-Identifier: GPL-2.0-only
/* Whatever comes over the socket, the forms of the status can be printed from it. */
#include "cli/status/status.h"
#include "ipc/control.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct json_object *message = control_parse((const char *)data, size);
	FILE *nowhere = fopen("/dev/null", "w");

	status_print_text(message, nowhere);
	status_print_prometheus(message, nowhere);
	json_object_put(message);
	return fclose(nowhere);
}
