// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two GPIO controllers: an expander with interrupts, which sleeps, and one line
 * that stands for a pin of the SoC, which a panic can still reach.
 */
#include <evenwear/compat.h>
#include <linux/devm-helpers.h>
#include <linux/gpio/driver.h>
#include <linux/irq.h>

#include "../base/wires.h"
#include "peripherals.h"

struct sim_gpio {
	struct sim *sim;
	struct sim_chip listener;
	struct gpio_chip expander;
	struct gpio_chip fast;
	struct work_struct work;
	bool fast_level;
	/* A bit for each line of the expander. */
	unsigned long levels;
	unsigned long outputs;
	unsigned long on_rise;
	unsigned long on_fall;
	unsigned long unmasked;
	unsigned long pending;
};

/* An edge on either of the lines that other devices drive may be an interrupt. */
static void expander_pins(struct sim_chip *chip)
{
	static const unsigned int inputs[] = { SIM_LINE_MAINS, SIM_LINE_INTERRUPT };
	struct sim_gpio *gpio = chip->priv;

	for (size_t i = 0; i < ARRAY_SIZE(inputs); i++) {
		unsigned int line = inputs[i];
		bool level = sim_wire_level(gpio->sim, SIM_WIRE_GPIO + line);

		if (level == test_bit(line, &gpio->levels))
			continue;
		__assign_bit(line, &gpio->levels, level);
		if (test_bit(line, level ? &gpio->on_rise : &gpio->on_fall)) {
			set_bit(line, &gpio->pending);
			schedule_work(&gpio->work);
		}
	}
}

static const struct sim_chip_type expander_type = { .pins = expander_pins };

void sim_gpio_carry_fast_line(struct sim *sim)
{
	if (sim->gpio)
		sim_wire_set(sim, SIM_WIRE_FAST_GPIO, READ_ONCE(sim->gpio->fast_level));
}

/* Handlers use the buses, so they cannot run under the board's lock. */
static void gpio_work(struct work_struct *work)
{
	struct sim_gpio *gpio = container_of(work, struct sim_gpio, work);

	scoped_guard(sim, gpio->sim)
		sim_gpio_carry_fast_line(gpio->sim);

	for (unsigned int line = 0; line < SIM_GPIO_LINES; line++)
		if (test_and_clear_bit(line, &gpio->pending) && test_bit(line, &gpio->unmasked))
			handle_nested_irq(irq_find_mapping(gpio->expander.irq.domain, line));
}

static int expander_get(struct gpio_chip *chip, unsigned int line)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	guard(sim)(gpio->sim);
	return sim_wire_level(gpio->sim, SIM_WIRE_GPIO + line);
}

static int expander_output(struct gpio_chip *chip, unsigned int line, int level)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	if (line == SIM_LINE_MAINS || line == SIM_LINE_INTERRUPT)
		return -EINVAL;

	guard(sim)(gpio->sim);
	set_bit(line, &gpio->outputs);
	sim_wire_set(gpio->sim, SIM_WIRE_GPIO + line, level);
	return 0;
}

static evenwear_gpio_set_result expander_set(struct gpio_chip *chip, unsigned int line, int level)
{
	expander_output(chip, line, level);
	return EVENWEAR_GPIO_SET_OK;
}

static int expander_input(struct gpio_chip *chip, unsigned int line)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	clear_bit(line, &gpio->outputs);
	return 0;
}

static int expander_direction(struct gpio_chip *chip, unsigned int line)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	return test_bit(line, &gpio->outputs) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static struct sim_gpio *irq_to_sim_gpio(struct irq_data *data)
{
	return gpiochip_get_data(irq_data_get_irq_chip_data(data));
}

static void expander_mask(struct irq_data *data)
{
	struct sim_gpio *gpio = irq_to_sim_gpio(data);

	clear_bit(irqd_to_hwirq(data), &gpio->unmasked);
	gpiochip_disable_irq(&gpio->expander, irqd_to_hwirq(data));
}

static void expander_unmask(struct irq_data *data)
{
	struct sim_gpio *gpio = irq_to_sim_gpio(data);

	gpiochip_enable_irq(&gpio->expander, irqd_to_hwirq(data));
	set_bit(irqd_to_hwirq(data), &gpio->unmasked);
}

static int expander_set_type(struct irq_data *data, unsigned int type)
{
	struct sim_gpio *gpio = irq_to_sim_gpio(data);

	if (type & ~IRQ_TYPE_EDGE_BOTH)
		return -EINVAL;
	assign_bit(irqd_to_hwirq(data), &gpio->on_rise, type & IRQ_TYPE_EDGE_RISING);
	assign_bit(irqd_to_hwirq(data), &gpio->on_fall, type & IRQ_TYPE_EDGE_FALLING);
	return 0;
}

static const struct irq_chip expander_irq_chip = {
	.name = "evenwear-sim",
	.irq_mask = expander_mask,
	.irq_unmask = expander_unmask,
	.irq_set_type = expander_set_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static int fast_output(struct gpio_chip *chip, unsigned int line, int level)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	WRITE_ONCE(gpio->fast_level, level);
	schedule_work(&gpio->work);
	return 0;
}

static evenwear_gpio_set_result fast_set(struct gpio_chip *chip, unsigned int line, int level)
{
	fast_output(chip, line, level);
	return EVENWEAR_GPIO_SET_OK;
}

static int fast_direction(struct gpio_chip *chip, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static int gpio_add(struct sim_gpio *gpio, struct gpio_chip *chip, const char *name)
{
	struct device *dev = gpio->sim->dev;
	struct device_node *node __free(device_node) = of_get_child_by_name(dev->of_node, name);

	if (!node)
		return dev_err_probe(dev, -EINVAL, "the node %s is missing\n", name);

	chip->label = name;
	chip->parent = dev;
	chip->owner = THIS_MODULE;
	chip->fwnode = of_fwnode_handle(node);
	chip->base = -1;
	return devm_gpiochip_add_data(dev, chip, gpio);
}

static void gpio_stop(void *data)
{
	struct sim_gpio *gpio = data;

	scoped_guard(mutex, &gpio->sim->lock) {
		gpio->sim->gpio = NULL;
		list_del(&gpio->listener.entry);
	}
	cancel_work_sync(&gpio->work);
}

int sim_gpio_create(struct sim *sim)
{
	struct sim_gpio *gpio = devm_kzalloc(sim->dev, sizeof(*gpio), GFP_KERNEL);
	int ret;

	if (!gpio)
		return -ENOMEM;

	gpio->sim = sim;
	gpio->listener = (struct sim_chip){ .sim = sim, .type = &expander_type, .priv = gpio };
	INIT_WORK(&gpio->work, gpio_work);
	gpio->expander = (struct gpio_chip){
		.ngpio = SIM_GPIO_LINES,
		.can_sleep = true,
		.get = expander_get,
		.set = expander_set,
		.direction_input = expander_input,
		.direction_output = expander_output,
		.get_direction = expander_direction,
		.irq = { .handler = handle_simple_irq, .threaded = true },
	};
	gpio_irq_chip_set_chip(&gpio->expander.irq, &expander_irq_chip);
	gpio->fast = (struct gpio_chip){
		.ngpio = 1,
		.set = fast_set,
		.direction_output = fast_output,
		.get_direction = fast_direction,
	};

	ret = gpio_add(gpio, &gpio->expander, "gpio");
	if (ret)
		return ret;
	ret = gpio_add(gpio, &gpio->fast, "soc-gpio");
	if (ret)
		return ret;

	scoped_guard(mutex, &sim->lock) {
		sim->gpio = gpio;
		list_add_tail(&gpio->listener.entry, &sim->chips);
		expander_pins(&gpio->listener);
	}
	return devm_add_action_or_reset(sim->dev, gpio_stop, gpio);
}
