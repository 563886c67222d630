// SPDX-License-Identifier: GPL-2.0-only
/*
 * When to give up on a panel, and saying why.
 *
 * A step that fails keeps the panel off until it is asked for anew. A controller
 * that goes dark by itself is started again, but each start writes the position
 * to a memory that wears, so the pauses grow.
 */
#include <linux/minmax.h>

#include "internal.h"
#include "trace.h"

#define FIRST_PAUSE_MS 500
#define MAX_DOUBLINGS  6
#define MAX_LOSSES     5
/* A controller that has shown the picture for this long was well. */
#define GOOD_RUN_NS (60ULL * NSEC_PER_SEC)

/* The first fault of a power cycle is logged, and ends it. */
static __printf(2, 3) void set_fault(struct evenwear_core *core, const char *format, ...)
{
	va_list arguments;

	if (evenwear_has_failed(core))
		return;

	va_start(arguments, format);
	scoped_guard(spinlock, &core->show_lock)
		vsnprintf(core->fault, sizeof(core->fault), format, arguments);
	va_end(arguments);
	dev_err(core->ew.dev, "%s\n", core->fault);
}

static void reset_dropouts(struct evenwear_core *core)
{
	core->dropouts = 0;
	core->losses = 0;
}

void evenwear_clear_fault(struct evenwear_core *core)
{
	reset_dropouts(core);
	guard(spinlock)(&core->show_lock);
	core->fault[0] = '\0';
}

/* Traces a step, and returns its result. */
int evenwear_step(struct evenwear_core *core, const char *name, int ret)
{
	trace_evenwear_step(core->ew.dev, name, ret);
	if (ret)
		set_fault(core, "%s failed: %pe; check the wiring, then write \"on\" to state",
			  name, ERR_PTR(ret));
	return ret;
}

/*
 * One that stopped with its state intact has seen its supply fail. That may last
 * for hours and then mend itself, so it is never given up.
 */
void evenwear_count_dropout(struct evenwear_core *core, bool lost_state)
{
	if (core->progress.frames * core->ew.frame_ns >= GOOD_RUN_NS)
		reset_dropouts(core);

	core->dropouts++;
	if (lost_state && ++core->losses == MAX_LOSSES)
		set_fault(
			core,
			"the controller lost its state %d times in a row; check its supply and its reset line, then write \"on\" to state",
			MAX_LOSSES);
}

unsigned int evenwear_restart_ms(const struct evenwear_core *core)
{
	return FIRST_PAUSE_MS << (clamp(core->dropouts, 1, MAX_DOUBLINGS + 1) - 1);
}
