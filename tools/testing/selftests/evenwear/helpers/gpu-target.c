// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes a buffer for the GPU as Mesa does: a dumb buffer of CARD, shared as a
 * dma-buf. It maps that both ways, and names each mapping to the simulator.
 *
 * usage: gpu-target CARD SIMULATORS-FILE
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#define SIDE 64

static volatile uint32_t *map_for_gpu(int fd, uint64_t offset, size_t size, const char *target)
{
	void *pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, (off_t)offset);
	int sim = open(target, O_WRONLY);

	if (pixels == MAP_FAILED)
		err(1, "mmap");
	if (sim < 0 || dprintf(sim, "%p", pixels) < 0 || close(sim))
		err(1, "%s", target);
	return pixels;
}

int main(int argc, char **argv)
{
	volatile uint32_t *dumb, *shared;
	uint32_t handle, pitch;
	uint64_t size, offset;
	int card, dma_buf;

	if (argc != 3)
		errx(2, "usage: gpu-target CARD SIMULATORS-FILE");
	card = open(argv[1], O_RDWR);
	if (card < 0 || drmModeCreateDumbBuffer(card, SIDE, SIDE, 32, 0, &handle, &pitch, &size) ||
	    drmModeMapDumbBuffer(card, handle, &offset) ||
	    drmPrimeHandleToFD(card, handle, DRM_RDWR, &dma_buf))
		err(1, "%s", argv[1]);

	dumb = map_for_gpu(card, offset, size, argv[2]);
	shared = map_for_gpu(dma_buf, 0, size, argv[2]);
	shared[SIDE] = 0x123456;
	if (dumb[SIDE] != 0x123456)
		errx(1, "the two mappings differ");
	return 0;
}
