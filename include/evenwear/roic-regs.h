/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The read-out IC's registers, which the TCON passes through.
 * Documentation/roic.md says what each does.
 */
#ifndef EVENWEAR_ROIC_REGS_H
#define EVENWEAR_ROIC_REGS_H

#include <linux/bits.h>

#define ROIC_FIRST_REGISTER 0x0200
#define ROIC_LAST_REGISTER  0x02ff

/* Readings and statuses carry 0b10 here, which no dead bus gives. */
#define ROIC_ALIVE_MASK GENMASK(15, 14)
#define ROIC_ALIVE	2
#define ROIC_VALUE_MASK GENMASK(13, 0)

#define ROIC_TEMPERATURE	      0x0200
#define ROIC_TEMPERATURE_PER_KELVIN   64
#define ROIC_TEMPERATURE_AT_0_CELSIUS 4096
#define ROIC_AMBIENT		      0x0201
#define ROIC_AMBIENT_PER_VOLT	      4000

/* Set-up: 0 after a reset, and written at any time. */
#define ROIC_PRECHARGE_NS      0x0210 /* 2 registers */
#define ROIC_DISCHARGE_NS      0x0212 /* 2 registers */
#define ROIC_SAMPLE_NS	       0x0214 /* 2 registers */
#define ROIC_VREF_MV	       0x0216
#define ROIC_ROWS_PER_BLANKING 0x0217
#define ROIC_GATE_SCHEME       0x0218
#define ROIC_GAP_LINES	       0x0219
#define ROIC_COLUMN_PITCH      0x021a
#define ROIC_ROW_PITCH	       0x021b
#define ROIC_SETUP_WORDS       (ROIC_ROW_PITCH + 1 - ROIC_PRECHARGE_NS)

/* Two units run jobs, each on its own. They have the same registers. */
#define ROIC_UNIT_VOLED 0
#define ROIC_UNIT_PHOTO 1
#define ROIC_UNITS	2
#define ROIC_UNIT_WORDS 0x10
#define ROIC_UNIT(unit) (0x0220 + ROIC_UNIT_WORDS * (unit))
#define ROIC_PORT(unit) (0x02f0 + (unit))

/* From ROIC_UNIT(). Writing the command starts the job. */
#define ROIC_JOB_X		 0
#define ROIC_JOB_Y		 1
#define ROIC_JOB_WIDTH		 2
#define ROIC_JOB_HEIGHT		 3
#define ROIC_JOB_VALUES		 4
#define ROIC_JOB_CONVERSIONS	 5
#define ROIC_JOB_COMMAND	 6
#define ROIC_JOB_WORDS		 7
#define ROIC_COMMAND_SENSE	 1
#define ROIC_COMMAND_PATCH_LIGHT 2

#define ROIC_STATUS	   8
#define ROIC_PHASE_IDLE	   0
#define ROIC_PHASE_RUNNING 1 /* one row straight after another */
#define ROIC_PHASE_PACED   2 /* in step with the frames */
#define ROIC_PHASE_DONE	   3
#define ROIC_PHASE_REFUSED 4
#define ROIC_CRC	   9 /* 2 registers */
#define ROIC_STATUS_WORDS  3

/* The photo unit's bits in ROIC_JOB_VALUES. The other's are the subpixels. */
#define ROIC_PHOTO_SH0	      0
#define ROIC_PHOTO_SH1	      1
#define ROIC_PHOTO_DIFFERENCE 2
#define ROIC_PHOTO_VALUES     3

#define ROIC_RESULT_WORDS    8192
#define ROIC_MAX_CONVERSIONS 16
#define ROIC_CODE_BITS	     12
#define ROIC_MAX_CODE	     4095
#define ROIC_VOLED_LSB_MV    2
#define ROIC_PHOTO_LSB_MV    1

#endif /* EVENWEAR_ROIC_REGS_H */
