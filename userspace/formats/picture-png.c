// SPDX-License-Identifier: GPL-2.0-only
/* PNG, with samples as they are stored: they are codes, so no gamma is applied. */
#include <endian.h>
#include <png.h>

#include "formats/picture-formats.h"

static void on_error(png_structp png, png_const_charp message)
{
	ew_fail(png_get_error_ptr(png), "%s", message);
	png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
}

static png_bytep row_of(const struct ew_picture *picture, unsigned int y)
{
	return (png_bytep)picture->samples + y * ew_picture_row_bytes(picture);
}

static int decode(png_structp png, png_infop info, struct ew_picture *picture,
		  struct ew_error *error)
{
	struct ew_picture shape = { .depth = 1, .maxval = 1 };
	int passes;

	/* Ours is the limit that is named in the message. */
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_read_info(png, info);
	shape.width = png_get_image_width(png, info);
	shape.height = png_get_image_height(png, info);
	if (ew_picture_check(&shape, error))
		return ew_failed(error);

	if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE)
		png_set_palette_to_rgb(png);
	else if (png_get_bit_depth(png, info) < 8)
		png_set_expand_gray_1_2_4_to_8(png);
	if (BYTE_ORDER == LITTLE_ENDIAN)
		png_set_swap(png);
	passes = png_set_interlace_handling(png);
	png_read_update_info(png, info);
	if (ew_picture_init(picture, shape.width, shape.height, png_get_channels(png, info),
			    (1U << png_get_bit_depth(png, info)) - 1, error))
		return ew_failed(error);

	while (passes--)
		for (unsigned int y = 0; y < picture->height; y++)
			png_read_row(png, row_of(picture, y), NULL);
	png_read_end(png, NULL);
	return 0;
}

int ew_png_read(FILE *file, struct ew_picture *picture, struct ew_error *error)
{
	struct ew_error cause;
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &cause, on_error,
						 on_warning);
	png_infop info = png_create_info_struct(png);
	int ret;

	if (!info) {
		ret = ew_no_memory(error);
	} else if (setjmp(png_jmpbuf(png))) {
		ret = ew_fail(error, "the PNG is %s; copy it again (libpng: %s)",
			      feof(file) ? "cut short" : "damaged", cause.text);
	} else {
		png_init_io(png, file);
		ret = decode(png, info, picture, error);
	}
	png_destroy_read_struct(&png, &info, NULL);
	return ret;
}

static void encode(png_structp png, png_infop info, const struct ew_picture *picture)
{
	static const int types[] = { PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA,
				     PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA };

	png_set_IHDR(png, info, picture->width, picture->height, picture->maxval > 255 ? 16 : 8,
		     types[picture->depth - 1], PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
		     PNG_FILTER_TYPE_DEFAULT);
	png_write_info(png, info);
	if (BYTE_ORDER == LITTLE_ENDIAN)
		png_set_swap(png);
	for (unsigned int y = 0; y < picture->height; y++)
		png_write_row(png, row_of(picture, y));
	png_write_end(png, NULL);
}

int ew_png_write(FILE *file, const struct ew_picture *picture, struct ew_error *error)
{
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, error, on_error,
						  on_warning);
	png_infop info = png_create_info_struct(png);
	int ret;

	if (!info) {
		ret = ew_no_memory(error);
	} else if (setjmp(png_jmpbuf(png))) {
		ret = ew_failed(error);
	} else {
		png_init_io(png, file);
		encode(png, info, picture);
		ret = 0;
	}
	png_destroy_write_struct(&png, &info);
	return ret;
}
