/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Read-only mappings of the buffers that an output scans out. Mapping costs
 * more than reading, so a mapping stays for as long as its buffer keeps coming
 * back.
 */
#ifndef EW_CAPTURE_DRM_SCANOUT_H
#define EW_CAPTURE_DRM_SCANOUT_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "capture/compose.h"

struct scanout_buffer {
	const uint8_t *bytes; /* NULL in a free slot */
	size_t size;
	int dma_buf;
	ino_t inode; /* names the buffer; DRM's own IDs are used again */
	unsigned int idle; /* samples since it was last read */
};

struct scanout {
	struct scanout_buffer buffers[2 * COMPOSE_MAX_LAYERS];
};

/* Maps a GEM buffer and starts a read of it. */
int scanout_begin(struct scanout *scanout, int card_fd, uint32_t handle,
		  const struct scanout_buffer **buffer);
/* Ends this sample's reads, and lets go of the buffers that have left. */
void scanout_end(struct scanout *scanout);
void scanout_clear(struct scanout *scanout);

#endif
