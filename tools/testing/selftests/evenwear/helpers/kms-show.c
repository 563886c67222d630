// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shows boxes on the planes of a card's first output, as a program with no
 * rights to take DRM master by force would. It prints "shown", and leaves
 * without tidying up when its input ends.
 *
 * usage: kms-show CARD WIDTHxHEIGHT PLANE...
 *
 * A PLANE is FOURCC,BOX_X,BOX_Y,RRGGBB[,ROTATION[,X,Y]]: a box of 16x16 on black, or
 * on nothing if the format has alpha. The first is the primary plane. Any other is
 * a 64x64 cursor plane at X,Y. ROTATION is DRM's mask.
 *
 * With BUFFER_CARD in the environment, the buffers are that card's, shared as dma-bufs.
 * With LEAVE_PICTURE, the primary one stays on the screen after its end, as sway's does.
 */
#include <drm_fourcc.h>
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#define BOX    16
#define CURSOR 64

/* Debian 12's libdrm is older than this ioctl. Its argument is an ID and 32 zero bits. */
#define CLOSE_FB DRM_IOWR(0xd0, uint32_t[2])

struct plane {
	uint32_t fourcc, box_x, box_y, rgb, rotation, x, y;
};

static uint32_t next_number(char **text, int base)
{
	return **text ? strtoul(*text + 1, text, base) : 0;
}

static struct plane parse_plane(char *text)
{
	struct plane plane = {};

	if (strlen(text) < sizeof(plane.fourcc))
		errx(2, "'%s' is no plane", text);
	memcpy(&plane.fourcc, text, sizeof(plane.fourcc));
	text += sizeof(plane.fourcc);
	plane.box_x = next_number(&text, 10);
	plane.box_y = next_number(&text, 10);
	plane.rgb = next_number(&text, 16);
	plane.rotation = next_number(&text, 0);
	plane.x = next_number(&text, 10);
	plane.y = next_number(&text, 10);
	return plane;
}

static uint32_t encode(const struct plane *plane)
{
	uint32_t r = plane->rgb >> 16, g = plane->rgb >> 8 & 0xff, b = plane->rgb & 0xff;

	switch (plane->fourcc) {
	case DRM_FORMAT_XBGR8888:
		return b << 16 | g << 8 | r;
	case DRM_FORMAT_RGB565:
		return r >> 3 << 11 | g >> 2 << 5 | b >> 3;
	case DRM_FORMAT_XRGB2101010:
		return r * 1023 / 255 << 20 | g * 1023 / 255 << 10 | b * 1023 / 255;
	default:
		return 0xff000000 | plane->rgb;
	}
}

static int import_buffer(int fd, int owner, uint32_t *handle)
{
	int shared;

	return drmPrimeHandleToFD(owner, *handle, DRM_RDWR, &shared) ?:
		       drmPrimeFDToHandle(fd, shared, handle);
}

static uint32_t make_buffer(int fd, const struct plane *plane, uint32_t width, uint32_t height)
{
	uint32_t handles[4] = {}, pitches[4] = {}, offsets[4] = {}, pixel = encode(plane), id;
	size_t bytes = plane->fourcc == DRM_FORMAT_RGB565 ? 2 : 4;
	const char *other_card = getenv("BUFFER_CARD");
	int owner = other_card ? open(other_card, O_RDWR) : fd;
	uint64_t size, offset;
	char *pixels;

	/* Room for any format, and a pitch that is not the width. */
	if (drmModeCreateDumbBuffer(owner, width + 4, height, 64, 0, handles, pitches, &size) ||
	    drmModeMapDumbBuffer(owner, handles[0], &offset) ||
	    (other_card && import_buffer(fd, owner, handles)) ||
	    drmModeAddFB2(fd, width, height, plane->fourcc, handles, pitches, offsets, &id, 0))
		err(1, "making a buffer");
	pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, owner, (off_t)offset);
	if (pixels == MAP_FAILED)
		err(1, "mmap");
	for (size_t y = plane->box_y; y < plane->box_y + BOX; y++)
		for (size_t x = plane->box_x; x < plane->box_x + BOX; x++)
			memcpy(pixels + y * pitches[0] + x * bytes, &pixel, bytes);
	return id;
}

/* Gives the property's ID, or 0. */
static uint32_t find_property(int fd, uint32_t plane_id, const char *name, uint64_t *value)
{
	drmModeObjectProperties *list = drmModeObjectGetProperties(fd, plane_id,
								   DRM_MODE_OBJECT_PLANE);

	for (uint32_t i = 0; list && i < list->count_props; i++) {
		if (!strcmp(drmModeGetProperty(fd, list->props[i])->name, name)) {
			*value = list->prop_values[i];
			return list->props[i];
		}
	}
	return 0;
}

static uint32_t prepare_plane(int fd, uint64_t type, uint32_t rotation)
{
	drmModePlaneRes *list = drmModeGetPlaneResources(fd);

	for (uint32_t i = 0; list && i < list->count_planes; i++) {
		uint32_t id = list->planes[i];
		uint64_t value;

		if (!find_property(fd, id, "type", &value) || value != type)
			continue;
		if (rotation &&
		    drmModeObjectSetProperty(fd, id, DRM_MODE_OBJECT_PLANE,
					     find_property(fd, id, "rotation", &value), rotation))
			err(1, "rotation");
		return id;
	}
	errx(1, "the card has no such plane");
}

static drmModeModeInfo *find_mode(const drmModeConnector *connector, const char *name)
{
	for (int i = 0; connector && i < connector->count_modes; i++)
		if (!strcmp(connector->modes[i].name, name))
			return &connector->modes[i];
	errx(1, "the output has no mode %s", name);
}

static void give_away(int fd, uint32_t fb)
{
	uint32_t request[2] = { fb };

	if (getenv("LEAVE_PICTURE") && drmIoctl(fd, CLOSE_FB, request))
		err(1, "closing the buffer");
}

int main(int argc, char **argv)
{
	drmModeModeInfo *mode;
	drmModeRes *card;
	int fd;

	if (argc < 4)
		errx(2, "usage: kms-show CARD WIDTHxHEIGHT PLANE...");
	fd = open(argv[1], O_RDWR);
	card = fd < 0 ? NULL : drmModeGetResources(fd);
	if (!card)
		err(1, "%s", argv[1]);
	if (!drmIsMaster(fd))
		errx(1, "another program is DRM master");
	drmSetClientCap(fd, DRM_CLIENT_CAP_UNIVERSAL_PLANES, 1);
	mode = find_mode(drmModeGetConnector(fd, card->connectors[0]), argv[2]);

	for (int i = 3; i < argc; i++) {
		struct plane plane = parse_plane(argv[i]);
		uint32_t id, fb;

		if (i == 3) {
			prepare_plane(fd, DRM_PLANE_TYPE_PRIMARY, plane.rotation);
			fb = make_buffer(fd, &plane, mode->hdisplay, mode->vdisplay);
			if (drmModeSetCrtc(fd, card->crtcs[0], fb, 0, 0, card->connectors, 1, mode))
				err(1, "setting the mode");
			give_away(fd, fb);
			continue;
		}
		id = prepare_plane(fd, DRM_PLANE_TYPE_CURSOR, plane.rotation);
		fb = make_buffer(fd, &plane, CURSOR, CURSOR);
		if (drmModeSetPlane(fd, id, card->crtcs[0], fb, 0, (int)plane.x, (int)plane.y,
				    CURSOR, CURSOR, 0, 0, CURSOR << 16, CURSOR << 16))
			err(1, "setting a plane");
	}

	puts("shown");
	fflush(stdout);
	while (getchar() != EOF)
		;
	/* As seatd does for a compositor that has died. */
	drmDropMaster(fd);
	return 0;
}
