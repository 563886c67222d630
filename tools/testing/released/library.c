// SPDX-License-Identifier: GPL-2.0-only
/* What a program built against the first libevenwear.so.1 relies on. It has only to link. */
#include <evenwear.h>

#define FUNCTION(result, name, ...)                    \
	const struct {                                 \
		__typeof__(result(__VA_ARGS__)) *call; \
	} kept_##name = { name }
#define VALUE(name, value) _Static_assert((name) == (value), #name)
#define SIZE(type, bytes)  VALUE(sizeof(struct evenwear_##type), bytes)
#define MEMBER(type, name, offset, bytes)                                                          \
	_Static_assert(offsetof(struct evenwear_##type, name) == (offset) &&                       \
			       sizeof(__typeof__(((struct evenwear_##type *)0)->name)) == (bytes), \
		       #name)

FUNCTION(const char *, evenwear_version, void);
FUNCTION(const char *, evenwear_simd, void);
FUNCTION(const char *, evenwear_panel_check, const struct evenwear_panel *);
FUNCTION(int, evenwear_model_new, const struct evenwear_panel *, struct evenwear_model **);
FUNCTION(void, evenwear_model_free, struct evenwear_model *);
FUNCTION(const struct evenwear_panel *, evenwear_model_panel, const struct evenwear_model *);
FUNCTION(int, evenwear_model_set, struct evenwear_model *, enum evenwear_option, double);
FUNCTION(int, evenwear_model_set_table, struct evenwear_model *, enum evenwear_table,
	 const double *, const double *, size_t);
FUNCTION(int, evenwear_model_show, struct evenwear_model *, enum evenwear_format, const void *,
	 size_t, unsigned int, unsigned int);
FUNCTION(int, evenwear_model_advance, struct evenwear_model *, double, double, double, double);
FUNCTION(int, evenwear_model_read_driven, struct evenwear_model *, unsigned int, uint8_t *);
FUNCTION(int, evenwear_model_add_sweep, struct evenwear_model *, const uint16_t *);
FUNCTION(int, evenwear_model_add_light, struct evenwear_model *, const double *);
FUNCTION(int, evenwear_model_read_ideal_gain, struct evenwear_model *, unsigned int, uint16_t *);
FUNCTION(int, evenwear_model_read_count, struct evenwear_model *, unsigned int, double *);
FUNCTION(int, evenwear_model_step_gain, struct evenwear_model *);
FUNCTION(const uint16_t *, evenwear_model_gain, const struct evenwear_model *);
FUNCTION(int, evenwear_model_set_gain, struct evenwear_model *, const uint16_t *, unsigned int,
	 unsigned int);
FUNCTION(int, evenwear_model_status, struct evenwear_model *, struct evenwear_status *);
FUNCTION(int, evenwear_lut_new, unsigned int, struct evenwear_lut **);
FUNCTION(void, evenwear_lut_free, struct evenwear_lut *);
FUNCTION(unsigned int, evenwear_lut_channels, const struct evenwear_lut *);
FUNCTION(int, evenwear_lut_add, struct evenwear_lut *, unsigned int,
	 const struct evenwear_lut_point *);
FUNCTION(size_t, evenwear_lut_points, const struct evenwear_lut *, unsigned int,
	 const struct evenwear_lut_point **);
FUNCTION(int, evenwear_model_get_lut, struct evenwear_model *, struct evenwear_lut **);
FUNCTION(int, evenwear_model_set_lut, struct evenwear_model *, const struct evenwear_lut *);
FUNCTION(uint64_t, evenwear_model_save_size, const struct evenwear_model *);
FUNCTION(int, evenwear_model_save, struct evenwear_model *, FILE *);
FUNCTION(int, evenwear_model_load, FILE *, const struct evenwear_panel *, struct evenwear_model **);
FUNCTION(int, evenwear_model_adopt, FILE *, const struct evenwear_panel *,
	 struct evenwear_model **);
FUNCTION(int, evenwear_map_new, const struct evenwear_panel *, const uint16_t *,
	 struct evenwear_map **);
FUNCTION(void, evenwear_map_free, struct evenwear_map *);
FUNCTION(int, evenwear_map_set_depth, struct evenwear_map *, unsigned int, unsigned int,
	 unsigned int);
FUNCTION(void, evenwear_map_apply, const struct evenwear_map *, const void *, size_t, void *,
	 size_t, unsigned int);

VALUE(EVENWEAR_GAIN_ONE, 16384);
VALUE(EVENWEAR_MAX_SIDE, 7680);
VALUE(EVENWEAR_MAX_PIXELS, 33177600);
VALUE(EVENWEAR_MAX_DUMMY_ROWS, 256);
VALUE(EVENWEAR_MAX_CHANNELS, 4);
VALUE(EVENWEAR_MAX_PATCHES, 256);
VALUE(EVENWEAR_MAX_POINTS, 4096);
VALUE(EVENWEAR_ID_SIZE, 128);
VALUE(EVENWEAR_MAX_DIM, 0);
VALUE(EVENWEAR_MAX_STEP, 1);
VALUE(EVENWEAR_LINEAR_GAIN, 2);
VALUE(EVENWEAR_EXPONENT, 3);
VALUE(EVENWEAR_ACTIVATION_EV, 4);
VALUE(EVENWEAR_VOLED_LSB_MV, 5);
VALUE(EVENWEAR_WEIGHT_BY_GREY, 0);
VALUE(EVENWEAR_OFFSET_BY_CELSIUS, 1);
VALUE(EVENWEAR_XRGB8888, 0);
VALUE(EVENWEAR_SUBPIXELS, 1);
VALUE(EVENWEAR_STEP_NONE, 0);
VALUE(EVENWEAR_STEP_LAST, 1);
VALUE(EVENWEAR_STEP_MORE, 2);
VALUE(EVENWEAR_BASIS_NONE, 0);
VALUE(EVENWEAR_BASIS_DATA_SHEET, 1);
VALUE(EVENWEAR_BASIS_PATCHES, 2);
VALUE(EVENWEAR_BASIS_FACTORY, 3);

#ifdef __LP64__
SIZE(patch, 24);
MEMBER(patch, channel, 0, 4);
MEMBER(patch, x, 4, 4);
MEMBER(patch, y, 8, 4);
MEMBER(patch, width, 12, 4);
MEMBER(patch, height, 16, 4);
MEMBER(patch, grey, 20, 4);
SIZE(panel, 248);
MEMBER(panel, id, 0, 128);
MEMBER(panel, width, 128, 4);
MEMBER(panel, height, 132, 4);
MEMBER(panel, channels, 136, 4);
MEMBER(panel, dummy_rows, 140, 4);
MEMBER(panel, gamma, 144, 8);
MEMBER(panel, voled_lsb_mv, 152, 8);
MEMBER(panel, half_life_hours, 160, 32);
MEMBER(panel, half_life_celsius, 192, 8);
MEMBER(panel, patches, 200, 8);
MEMBER(panel, n_patches, 208, 4);
SIZE(status, 208);
MEMBER(status, lit_hours, 0, 8);
MEMBER(status, mean_loss, 8, 32);
MEMBER(status, worst_loss, 40, 32);
MEMBER(status, ghost, 72, 8);
MEMBER(status, ghost_left, 80, 8);
MEMBER(status, dim, 88, 8);
MEMBER(status, headroom_hours, 96, 8);
MEMBER(status, exponent, 104, 8);
MEMBER(status, activation_ev, 112, 8);
MEMBER(status, noise_mv, 120, 8);
MEMBER(status, sweeps, 128, 8);
MEMBER(status, bad_sense, 136, 8);
MEMBER(status, basis, 144, 4);
SIZE(lut_point, 24);
MEMBER(lut_point, shift_mv, 0, 8);
MEMBER(lut_point, accumulated, 8, 8);
MEMBER(lut_point, gain, 16, 8);
#endif

int main(void)
{
	return 0;
}
