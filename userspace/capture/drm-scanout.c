// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xf86drm.h>

#include "capture/drm-scanout.h"
#include "util/macros.h"

/* A mapping keeps its buffer's memory from being freed, so not for long. */
#define MAX_IDLE_SAMPLES 3

/* Waits for rendering and tends the caches. A failure costs one stale sample. */
static void sync_read(const struct scanout_buffer *buffer, uint64_t edge)
{
	struct dma_buf_sync sync = { .flags = edge | DMA_BUF_SYNC_READ };

	ioctl(buffer->dma_buf, DMA_BUF_IOCTL_SYNC, &sync);
}

static void release(struct scanout_buffer *buffer)
{
	if (!buffer->bytes)
		return;
	munmap((void *)buffer->bytes, buffer->size);
	close(buffer->dma_buf);
	buffer->bytes = NULL;
}

/* Gives the slot that holds @inode, else a free one, else the longest idle. */
static struct scanout_buffer *find_slot(struct scanout *scanout, ino_t inode)
{
	struct scanout_buffer *spare = scanout->buffers;

	for (size_t i = 0; i < ARRAY_SIZE(scanout->buffers); i++) {
		struct scanout_buffer *slot = &scanout->buffers[i];

		if (slot->bytes && slot->inode == inode)
			return slot;
		if (spare->bytes && (!slot->bytes || slot->idle > spare->idle))
			spare = slot;
	}
	release(spare);
	return spare;
}

static int map(struct scanout_buffer *slot, int dma_buf, ino_t inode)
{
	off_t size = lseek(dma_buf, 0, SEEK_END);
	void *bytes;

	if (size < 0)
		return -errno;
	bytes = mmap(NULL, size, PROT_READ, MAP_SHARED, dma_buf, 0);
	if (bytes == MAP_FAILED)
		return -errno;
	*slot = (struct scanout_buffer){
		.bytes = bytes,
		.size = size,
		.dma_buf = dma_buf,
		.inode = inode,
	};
	return 0;
}

int scanout_begin(struct scanout *scanout, int card_fd, uint32_t handle,
		  const struct scanout_buffer **buffer)
{
	struct scanout_buffer *slot;
	struct stat st;
	int dma_buf, ret;

	if (drmPrimeHandleToFD(card_fd, handle, DRM_CLOEXEC, &dma_buf))
		return -errno;
	if (fstat(dma_buf, &st)) {
		ret = -errno;
		close(dma_buf);
		return ret;
	}

	slot = find_slot(scanout, st.st_ino);
	ret = slot->bytes ? 0 : map(slot, dma_buf, st.st_ino);
	/* A buffer that was mapped before has its descriptor already. */
	if (ret || slot->dma_buf != dma_buf)
		close(dma_buf);
	if (ret)
		return ret;
	slot->idle = 0;
	sync_read(slot, DMA_BUF_SYNC_START);
	*buffer = slot;
	return 0;
}

void scanout_end(struct scanout *scanout)
{
	for (size_t i = 0; i < ARRAY_SIZE(scanout->buffers); i++) {
		struct scanout_buffer *slot = &scanout->buffers[i];

		if (!slot->bytes)
			continue;
		if (!slot->idle)
			sync_read(slot, DMA_BUF_SYNC_END);
		if (slot->idle++ == MAX_IDLE_SAMPLES)
			release(slot);
	}
}

void scanout_clear(struct scanout *scanout)
{
	for (size_t i = 0; i < ARRAY_SIZE(scanout->buffers); i++)
		release(&scanout->buffers[i]);
}
