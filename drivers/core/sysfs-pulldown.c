// SPDX-License-Identifier: GPL-2.0-only
/*
 * panelN/pulldown: the policy and the position.
 */
#include "internal.h"

static ssize_t count_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct evenwear_core *core = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", core->ew.pulldowns.count);
}
static DEVICE_ATTR_RO(count);

static ssize_t frames_per_turn_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct evenwear_core *core = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", core->ew.pulldowns.frames_per_turn);
}
static DEVICE_ATTR_RO(frames_per_turn);

static ssize_t store_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct evenwear_core *core = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", evenwear_store_names[core->store]);
}
static DEVICE_ATTR_RO(store);

static ssize_t black_frames_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct evenwear_core *core = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(core->black_frames));
}
static DEVICE_ATTR_RO(black_frames);

static ssize_t policy_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct evenwear_core *core = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", evenwear_policy_names[READ_ONCE(core->balance.policy)]);
}

static ssize_t policy_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct evenwear_core *core = dev_get_drvdata(dev);
	int policy = sysfs_match_string(evenwear_policy_names, buf);
	int ret;

	if (policy < 0)
		return -EINVAL;

	guard(mutex)(&core->lock);
	ret = evenwear_set_policy(core, policy);
	if (ret)
		return ret;
	return count;
}
static DEVICE_ATTR_RW(policy);

static ssize_t next_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct evenwear_core *core = dev_get_drvdata(dev);
	u32 turn = core->ew.pulldowns.frames_per_turn;

	return sysfs_emit(buf, "%u\n", evenwear_get_position(core) / turn + 1);
}

static ssize_t next_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	struct evenwear_core *core = dev_get_drvdata(dev);
	u32 turn = core->ew.pulldowns.frames_per_turn, next;
	int ret;

	if (evenwear_parse_u32(buf, 1, core->ew.pulldowns.count, &next))
		return -EINVAL;

	guard(mutex)(&core->lock);
	ret = evenwear_set_position(core, (next - 1) * turn);
	if (ret)
		return ret;
	return count;
}
static DEVICE_ATTR_RW(next);

static ssize_t position_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct evenwear_core *core = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", evenwear_get_position(core));
}

static ssize_t position_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct evenwear_core *core = dev_get_drvdata(dev);
	u32 last = evenwear_cycle(&core->ew.pulldowns) - 1, position;
	int ret;

	guard(mutex)(&core->lock);
	if (sysfs_streq(buf, "random"))
		position = evenwear_guess_position(core);
	else if (evenwear_parse_u32(buf, 0, last, &position))
		return -EINVAL;
	ret = evenwear_set_position(core, position);
	if (ret)
		return ret;
	return count;
}
static DEVICE_ATTR_RW(position);

static struct attribute *pulldown_attributes[] = {
	&dev_attr_count.attr,	 &dev_attr_frames_per_turn.attr,
	&dev_attr_store.attr,	 &dev_attr_black_frames.attr,
	&dev_attr_policy.attr,	 &dev_attr_next.attr,
	&dev_attr_position.attr, NULL,
};

const struct attribute_group evenwear_pulldown_group = {
	.name = "pulldown",
	.attrs = pulldown_attributes,
};
