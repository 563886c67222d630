// SPDX-License-Identifier: GPL-2.0-only
/*
 * The sequencer's and the balance's decisions, against a controller that is
 * modelled here and counts for itself.
 */
#include <kunit/test.h>
#include <linux/prandom.h>

/* It is private to evenwear.ko. */
#include "../balance.c"

#define SEED 20261221
/* Seven counts of pull-downs make it more than a million for each policy. */
#define CYCLES_FOR_EACH_COUNT 143000

struct model {
	struct evenwear_pulldowns pulldowns;
	struct evenwear_balance balance;
	struct evenwear_progress now;
	u64 served[EVENWEAR_MAX_PULLDOWNS];
	struct rnd_state random;
};

static void model_init(struct model *m, u32 count, u32 turn, enum evenwear_policy policy)
{
	*m = (struct model){
		.pulldowns = { .count = count, .frames_per_turn = turn },
		.balance = { .policy = policy, .limit_frames = U32_MAX },
	};
	prandom_seed_state(&m->random, SEED + count);
}

static u32 model_random(struct model *m, u32 bound)
{
	return prandom_u32_state(&m->random) % bound;
}

static void model_run(struct model *m, u32 frames)
{
	u32 turn = m->pulldowns.frames_per_turn;

	while (frames) {
		u32 run = min(frames, turn - m->now.position % turn);

		m->served[m->now.position / turn] += run;
		m->now.position = (m->now.position + run) % (m->pulldowns.count * turn);
		frames -= run;
	}
}

/* One power cycle. Returns whether the position was foretold rightly. */
static bool model_cycle(struct model *m, bool supply_fails)
{
	u32 cycle = m->pulldowns.count * m->pulldowns.frames_per_turn, left, foretold;

	m->now = (struct evenwear_progress){ .position = m->balance.position };
	model_run(m, model_random(m, cycle));
	foretold = evenwear_position_if_stopped(&m->balance, &m->pulldowns, &m->now);

	left = (cycle - m->now.position) % cycle;
	if (left <= evenwear_black_allowance(&m->balance, &m->pulldowns, supply_fails)) {
		model_run(m, left);
		m->now.black_frames = left;
	}
	m->balance.position = evenwear_position_after(&m->balance, &m->now);
	return supply_fails || foretold == m->balance.position;
}

static u64 model_spread(const struct model *m)
{
	u64 least = U64_MAX, most = 0;

	for (u32 i = 0; i < m->pulldowns.count; i++) {
		least = min(least, m->served[i]);
		most = max(most, m->served[i]);
	}
	return most - least;
}

static void expect_worst_spread(struct kunit *test, enum evenwear_policy policy, u32 turns)
{
	for (u32 count = 2; count <= EVENWEAR_MAX_PULLDOWNS; count++) {
		u32 turn = count % 2 ? 1 : 3 * count;
		bool foretold = true;
		struct model m;
		u64 worst = 0;

		model_init(&m, count, turn, policy);
		for (u32 i = 0; i < CYCLES_FOR_EACH_COUNT; i++) {
			foretold &= model_cycle(&m, false);
			worst = max(worst, model_spread(&m));
		}
		KUNIT_EXPECT_EQ_MSG(test, worst, turns * turn, "with %u pull-downs", count);
		KUNIT_EXPECT_TRUE(test, foretold);
		cond_resched();
	}
}

static void finish_cycle_is_level(struct kunit *test)
{
	expect_worst_spread(test, EVENWEAR_FINISH_CYCLE, 0);
}

static void resume_is_within_a_turn(struct kunit *test)
{
	expect_worst_spread(test, EVENWEAR_RESUME, 1);
}

/* With N = 2, half of all power-offs leave the first a frame ahead. */
static void none_drifts(struct kunit *test)
{
	struct model m;

	model_init(&m, 2, 1, EVENWEAR_NO_BALANCE);
	for (u32 i = 0; i < 10000; i++)
		model_cycle(&m, false);
	KUNIT_EXPECT_GT(test, model_spread(&m), 4700);
	KUNIT_EXPECT_LT(test, model_spread(&m), 5300);
}

static void supply_failures_keep_to_the_budget(struct kunit *test)
{
	u32 longest = 0;
	struct model m;
	u64 worst = 0;

	model_init(&m, 5, 4, EVENWEAR_FINISH_CYCLE);
	m.pulldowns.hold_up_frames = 6;
	for (u32 i = 0; i < 20000; i++) {
		bool fails = model_random(&m, 2);

		m.balance.policy = model_random(&m, 4) ? EVENWEAR_FINISH_CYCLE : EVENWEAR_RESUME;
		model_cycle(&m, fails);
		if (fails)
			longest = max(longest, m.now.black_frames);
		worst = max(worst, model_spread(&m));
	}
	KUNIT_EXPECT_EQ(test, longest, 6);
	KUNIT_EXPECT_EQ(test, worst, 4);
}

/* 40,000 losses: a random walk goes some hundreds of turns, where a fixed start goes 30,000. */
static void losses_grow_as_the_square_root(struct kunit *test)
{
	struct model m;

	model_init(&m, 4, 1, EVENWEAR_RESUME);
	for (u32 i = 0; i < 40000; i++) {
		model_cycle(&m, false);
		m.balance.position = evenwear_random_turn(&m.pulldowns,
							  prandom_u32_state(&m.random));
	}
	KUNIT_EXPECT_LT(test, model_spread(&m), 600);
}

static void a_waiting_position_wins(struct kunit *test)
{
	const struct evenwear_pulldowns pulldowns = { .count = 3, .frames_per_turn = 2 };
	const struct evenwear_progress now = { .position = 1, .jump_pending = true };
	const struct evenwear_balance balance = {
		.policy = EVENWEAR_RESUME, .jump_to = 4, .jumping = true, .limit_frames = 100
	};

	KUNIT_EXPECT_EQ(test, evenwear_black_allowance(&balance, &pulldowns, false), 5);
	KUNIT_EXPECT_EQ(test, evenwear_black_allowance(&balance, &pulldowns, true), 0);
	KUNIT_EXPECT_EQ(test, evenwear_position_if_stopped(&balance, &pulldowns, &now), 4);
}

static void hold_up_leaves_the_frame_in_progress(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, evenwear_hold_up_frames(0, 16666667), 0);
	KUNIT_EXPECT_EQ(test, evenwear_hold_up_frames(33, 16666667), 0);
	KUNIT_EXPECT_EQ(test, evenwear_hold_up_frames(34, 16666667), 1);
	KUNIT_EXPECT_EQ(test, evenwear_hold_up_frames(10000, 1000000), 9999);
}

/* Whatever is asked, and whenever that changes: no start after a stop, no cut before one. */
static void moves_keep_their_order(struct kunit *test)
{
	static const struct {
		unsigned long from;
		enum evenwear_stage to;
	} rules[] = {
		[EVENWEAR_POWER_UP] = { BIT(EVENWEAR_DOWN), EVENWEAR_POWERED },
		[EVENWEAR_START] = { BIT(EVENWEAR_POWERED), EVENWEAR_LIT },
		[EVENWEAR_STOP] = { BIT(EVENWEAR_POWERED) | BIT(EVENWEAR_LIT), EVENWEAR_STOPPED },
		[EVENWEAR_POWER_DOWN] = { BIT(EVENWEAR_STOPPED), EVENWEAR_DOWN },
	};
	enum evenwear_stage stage = EVENWEAR_DOWN;
	struct rnd_state random;

	prandom_seed_state(&random, SEED);
	for (u32 i = 0; i < 5000; i++) {
		enum evenwear_stage target = prandom_u32_state(&random) % (EVENWEAR_LIT + 1);
		u32 moves = prandom_u32_state(&random) % 4;
		bool enough = moves == 3;

		for (; moves; moves--) {
			enum evenwear_move move = evenwear_next_move(stage, target);

			if (move == EVENWEAR_STAY)
				break;
			KUNIT_ASSERT_TRUE(test, rules[move].from & BIT(stage));
			stage = rules[move].to;
		}
		if (enough && target == EVENWEAR_POWERED)
			KUNIT_ASSERT_TRUE(test, stage == target || stage == EVENWEAR_STOPPED);
		else if (enough)
			KUNIT_ASSERT_EQ(test, stage, target);
	}
}

static struct kunit_case balance_cases[] = { KUNIT_CASE_SLOW(finish_cycle_is_level),
					     KUNIT_CASE_SLOW(resume_is_within_a_turn),
					     KUNIT_CASE(none_drifts),
					     KUNIT_CASE(supply_failures_keep_to_the_budget),
					     KUNIT_CASE(losses_grow_as_the_square_root),
					     KUNIT_CASE(a_waiting_position_wins),
					     KUNIT_CASE(hold_up_leaves_the_frame_in_progress),
					     KUNIT_CASE(moves_keep_their_order),
					     {} };

static struct kunit_suite balance_suite = {
	.name = "evenwear-balance",
	.test_cases = balance_cases,
};

kunit_test_suite(balance_suite);

MODULE_DESCRIPTION("Tests of evenwear's power sequencer and pull-down balance");
MODULE_LICENSE("GPL");
