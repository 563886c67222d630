/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * The layout of /sys/class/evenwear/panelN/gain_map.
 */
#ifndef _UAPI_EVENWEAR_H
#define _UAPI_EVENWEAR_H

#include <linux/types.h>

#define EVENWEAR_GAIN_MAGIC   "EWGM"
#define EVENWEAR_GAIN_VERSION 1

/* The gain that leaves a subpixel as it is. Gains act on linear light. */
#define EVENWEAR_GAIN_ONE 16384

/**
 * struct evenwear_gain_header - what a gain map starts with
 * @magic: EVENWEAR_GAIN_MAGIC, with no terminator
 * @version: EVENWEAR_GAIN_VERSION
 * @channels: subpixels in a pixel
 * @width: columns of the glass
 * @height: active rows of the glass
 * @crc32: CRC-32 of the gains, as zlib computes it
 *
 * One __le16 for each subpixel follows, row by row, channels interleaved.
 */
struct evenwear_gain_header {
	__u8 magic[4];
	__le16 version;
	__le16 channels;
	__le32 width;
	__le32 height;
	__le32 crc32;
};

#endif /* _UAPI_EVENWEAR_H */
