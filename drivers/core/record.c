// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ring of position records. A write goes to the cell after the newest
 * record, so a torn one fails its CRC and leaves the newest as it was.
 */
#include <asm/byteorder.h>
#include <linux/crc32.h>
#include <linux/errno.h>
#include <linux/string.h>

#include "record.h"

static __le32 record_crc(const struct evenwear_record *record)
{
	return cpu_to_le32(
		~crc32_le(~0, (const u8 *)record, offsetof(struct evenwear_record, crc32)));
}

void evenwear_record_fill(struct evenwear_record *record, u16 serial, u32 position)
{
	record->magic = EVENWEAR_RECORD_MAGIC;
	record->version = EVENWEAR_RECORD_VERSION;
	record->serial = cpu_to_le16(serial);
	record->position = cpu_to_le32(position);
	record->crc32 = record_crc(record);
}

static bool record_is_valid(const struct evenwear_record *record)
{
	return record->magic == EVENWEAR_RECORD_MAGIC &&
	       record->version == EVENWEAR_RECORD_VERSION && record->crc32 == record_crc(record);
}

static bool record_is_blank(const struct evenwear_record *record)
{
	return !memchr_inv(record, 0xff, sizeof(*record)) ||
	       !memchr_inv(record, 0, sizeof(*record));
}

static bool record_follows(const struct evenwear_record *record,
			   const struct evenwear_record *other)
{
	return (s16)(le16_to_cpu(record->serial) - le16_to_cpu(other->serial)) > 0;
}

/*
 * Returns the index of the newest valid record, -ENODATA if none was ever
 * completed, or -EBADMSG if there were some and all are damaged.
 */
int evenwear_record_newest(const struct evenwear_record *ring, unsigned int count)
{
	int newest = -ENODATA;

	for (unsigned int i = 0; i < count; i++) {
		if (record_is_valid(&ring[i])) {
			if (newest < 0 || record_follows(&ring[i], &ring[newest]))
				newest = i;
		} else if (newest < 0 && i && !record_is_blank(&ring[i])) {
			/* Rubbish in cell 0 alone is a torn first write. */
			newest = -EBADMSG;
		}
	}
	return newest;
}
