// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ring of stored positions. A write goes to the cell after the newest
 * entry, so a torn one fails its CRC and leaves the newest as it was.
 */
#include <asm/byteorder.h>
#include <linux/crc32.h>
#include <linux/errno.h>
#include <linux/string.h>

#include "ring.h"

static __le32 entry_crc(const struct evenwear_ring_entry *entry)
{
	return cpu_to_le32(
		~crc32_le(~0, (const u8 *)entry, offsetof(struct evenwear_ring_entry, crc32)));
}

void evenwear_ring_fill(struct evenwear_ring_entry *entry, u16 serial, u32 position)
{
	entry->magic = EVENWEAR_RING_MAGIC;
	entry->version = EVENWEAR_RING_VERSION;
	entry->serial = cpu_to_le16(serial);
	entry->position = cpu_to_le32(position);
	entry->crc32 = entry_crc(entry);
}

static bool entry_is_valid(const struct evenwear_ring_entry *entry)
{
	return entry->magic == EVENWEAR_RING_MAGIC && entry->version == EVENWEAR_RING_VERSION &&
	       entry->crc32 == entry_crc(entry);
}

static bool entry_is_blank(const struct evenwear_ring_entry *entry)
{
	return !memchr_inv(entry, 0xff, sizeof(*entry)) || !memchr_inv(entry, 0, sizeof(*entry));
}

static bool entry_follows(const struct evenwear_ring_entry *entry,
			  const struct evenwear_ring_entry *other)
{
	return (s16)(le16_to_cpu(entry->serial) - le16_to_cpu(other->serial)) > 0;
}

/*
 * Returns the index of the newest valid entry, -ENODATA if none was ever
 * completed, or -EBADMSG if there were some and all are damaged.
 */
int evenwear_ring_newest(const struct evenwear_ring_entry *ring, unsigned int count)
{
	int newest = -ENODATA;

	for (unsigned int i = 0; i < count; i++) {
		if (entry_is_valid(&ring[i])) {
			if (newest < 0 || entry_follows(&ring[i], &ring[newest]))
				newest = i;
		} else if (newest < 0 && i && !entry_is_blank(&ring[i])) {
			/* Rubbish in cell 0 alone is a torn first write. */
			newest = -EBADMSG;
		}
	}
	return newest;
}
