/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM evenwear

#if !defined(EVENWEAR_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define EVENWEAR_TRACE_H

#include <linux/device.h>
#include <linux/tracepoint.h>

/* clang-format off */

/* A step of the power sequence is done, with its errno. */
TRACE_EVENT(evenwear_step,
	    TP_PROTO(struct device *dev, const char *step, int ret),
	    TP_ARGS(dev, step, ret),
	    TP_STRUCT__entry(__string(dev, dev_name(dev))
			     __string(step, step)
			     __field(int, ret)),
	    TP_fast_assign(__assign_str(dev);
			   __assign_str(step);
			   __entry->ret = ret;),
	    TP_printk("%s %s ret=%d", __get_str(dev), __get_str(step),
		      __entry->ret));

/* A rail or the reset line has changed. */
TRACE_EVENT(evenwear_pin,
	    TP_PROTO(struct device *dev, const char *pin, bool on),
	    TP_ARGS(dev, pin, on),
	    TP_STRUCT__entry(__string(dev, dev_name(dev))
			     __string(pin, pin)
			     __field(bool, on)),
	    TP_fast_assign(__assign_str(dev);
			   __assign_str(pin);
			   __entry->on = on;),
	    TP_printk("%s %s on=%d", __get_str(dev), __get_str(pin),
		      __entry->on));

/* The gates have stopped. */
TRACE_EVENT(evenwear_dark,
	    TP_PROTO(struct device *dev, u32 black_frames, u32 position),
	    TP_ARGS(dev, black_frames, position),
	    TP_STRUCT__entry(__string(dev, dev_name(dev))
			     __field(u32, black_frames)
			     __field(u32, position)),
	    TP_fast_assign(__assign_str(dev);
			   __entry->black_frames = black_frames;
			   __entry->position = position;),
	    TP_printk("%s black_frames=%u position=%u", __get_str(dev),
		      __entry->black_frames, __entry->position));

/* clang-format on */

#endif /* EVENWEAR_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
