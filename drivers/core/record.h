/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The stored position as it lies in nvmem: a ring of records, one for each cell.
 */
#ifndef EVENWEAR_RECORD_H
#define EVENWEAR_RECORD_H

#include <linux/types.h>

#define EVENWEAR_RECORD_MAGIC	'P'
#define EVENWEAR_RECORD_VERSION 1

/**
 * struct evenwear_record - one stored position
 * @magic: EVENWEAR_RECORD_MAGIC
 * @version: EVENWEAR_RECORD_VERSION
 * @serial: one more than the record before, wrapping
 * @position: the position
 * @crc32: of the bytes before it, as zlib computes it
 */
struct evenwear_record {
	u8 magic;
	u8 version;
	__le16 serial;
	__le32 position;
	__le32 crc32;
};

void evenwear_record_fill(struct evenwear_record *record, u16 serial, u32 position);
int evenwear_record_newest(const struct evenwear_record *ring, unsigned int count);

#endif /* EVENWEAR_RECORD_H */
