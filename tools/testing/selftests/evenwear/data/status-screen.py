#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""A status screen, drawn with luma as a Pi's owner would.

The argument is the line of Python that makes `device`. For each number that it reads, it
draws that frame, saves what it drew as the picture that the second argument names, and says
"drawn". "full" has luma send whole frames from then on, and "grey" draws a flat grey.
"""

import os
import sys

import luma.core.device
import luma.core.framebuffer
from luma.core.render import canvas
from PIL.Image import Image
from PIL.ImageDraw import ImageDraw


def draw_status(draw: ImageDraw, frame: int) -> None:
    draw.rectangle((0, 0, 127, 15), fill=(0, 96, 255))
    draw.text((3, 2), "raspberrypi", fill="white")
    draw.text((3, 22), "192.168.1.23", fill="white")
    draw.text((3, 38), f"12:{frame:02}", fill="yellow", font_size=26)
    for row, (name, colour) in enumerate((("CPU", "lime"), ("RAM", "orange"), ("SD", "cyan"))):
        top = 76 + 17 * row
        draw.text((3, top), name, fill="white")
        draw.rectangle((30, top, 127, top + 12), outline="white")
        draw.rectangle((32, top + 2, 50 + (frame * 29 + row * 17) % 70, top + 10), fill=colour)


def as_sent(image: Image, device: luma.core.device.linux_framebuffer) -> Image:
    """At 16 bits, luma keeps the top 5, 6 and 5, which stand for the same share of white."""
    if device.bits_per_pixel > 16:
        return image
    return image.point(
        [
            round((value >> 8 - bits) * 255 / (2**bits - 1))
            for bits in (5, 6, 5)
            for value in range(256)
        ]
    )


def main() -> None:
    names = {"os": os, "luma": luma}
    exec(sys.argv[1], names)
    device = names["device"]
    for word in map(str.strip, sys.stdin):
        if word == "full":
            device.framebuffer = luma.core.framebuffer.full_frame()
            continue
        frame = canvas(device)
        with frame as draw:
            if word == "grey":
                draw.rectangle(device.bounding_box, fill=(160, 160, 160))
            else:
                draw_status(draw, int(word))
        as_sent(frame.image, device).save(sys.argv[2])
        print("drawn", flush=True)


main()
