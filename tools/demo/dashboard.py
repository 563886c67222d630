# SPDX-License-Identifier: GPL-2.0-only
"""Draws the demo's pictures, as bytes for /dev/fb0: dashboard.py DIR"""

from __future__ import annotations

import math
import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

SIZE = (256, 144)
FONT = "DejaVuSans-Bold.ttf"
GREY = (160, 160, 160)
GROUND = (14, 18, 28)
WHITE = (255, 255, 255)
BLUE = (70, 170, 255)
GREEN = (80, 230, 140)
AMBER = (255, 190, 60)

# The logo and the labels stand still, while these change now and then.
READINGS = [("21.5°", 62, 35), ("22.0°", 48, 52), ("21.8°", 75, 44)]


def draw_logo(draw: ImageDraw.ImageDraw) -> None:
    draw.ellipse((8, 7, 40, 39), outline=WHITE, width=4)
    for top in (17, 25):
        draw.rectangle((16, top, 32, top + 4), fill=WHITE)
    draw.text((48, 6), "evenwear", font=ImageFont.truetype(FONT, 28), fill=WHITE)
    draw.rectangle((8, 46, 247, 47), fill=BLUE)


def draw_dashboard(page: int) -> Image.Image:
    temperature, *loads = READINGS[page]
    picture = Image.new("RGB", SIZE, GROUND)
    draw = ImageDraw.Draw(picture)
    draw_logo(draw)

    draw.text((8, 52), temperature, font=ImageFont.truetype(FONT, 36), fill=WHITE)
    for top, name, load, colour in zip((101, 122), ("CPU", "RAM"), loads, (GREEN, AMBER)):
        draw.text((8, top - 1), name, font=ImageFont.truetype(FONT, 13), fill=WHITE)
        draw.rectangle((46, top, 126, top + 13), outline=WHITE)
        draw.rectangle((48, top + 2, 48 + load * 76 // 100, top + 11), fill=colour)

    for bar in range(9):
        height = 44 + round(24 * math.sin(0.8 * bar + 0.5 * page))
        draw.rectangle((141 + 12 * bar, 135 - height, 149 + 12 * bar, 135), fill=BLUE)
    return picture


def main() -> None:
    folder = Path(sys.argv[1])
    pictures = {f"dashboard-{page}": draw_dashboard(page) for page in range(len(READINGS))}
    pictures["grey"] = Image.new("RGB", SIZE, GREY)
    for name, picture in pictures.items():
        (folder / f"{name}.raw").write_bytes(picture.tobytes("raw", "BGRX"))


if __name__ == "__main__":
    main()
