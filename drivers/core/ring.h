/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The stored position as it lies in nvmem: a ring of entries, one for each cell.
 */
#ifndef EVENWEAR_RING_H
#define EVENWEAR_RING_H

#include <linux/types.h>

#define EVENWEAR_RING_MAGIC   'P'
#define EVENWEAR_RING_VERSION 1

/**
 * struct evenwear_ring_entry - one stored position
 * @magic: EVENWEAR_RING_MAGIC
 * @version: EVENWEAR_RING_VERSION
 * @serial: one more than the entry before, wrapping
 * @position: the position
 * @crc32: of the bytes before it, as zlib computes it
 */
struct evenwear_ring_entry {
	u8 magic;
	u8 version;
	__le16 serial;
	__le32 position;
	__le32 crc32;
};

void evenwear_ring_fill(struct evenwear_ring_entry *entry, u16 serial, u32 position);
int evenwear_ring_newest(const struct evenwear_ring_entry *ring, unsigned int count);

#endif /* EVENWEAR_RING_H */
