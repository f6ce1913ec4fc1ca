// SPDX-License-Identifier: MIT
/*
 * The guest's hardware: I2C bus 1 with four ADS1115, and the header's pins.
 *
 * It sits below the kernel's i2c-dev and GPIO interfaces, where a Pi's own drivers do. The chips
 * follow the datasheet and share nothing with daq/rig. They are wired as in
 * hardware/four-channel.toml. The tests set their inputs in /sys/module/board/parameters.
 */
#include <linux/bug.h>
#include <linux/fixp-arith.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/i2c.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/random.h>

#define CHIPS 4
#define FIRST_ADDRESS 0x48
#define PINS 28

enum { RESULT, CONFIG, LOW_THRESHOLD, HIGH_THRESHOLD };
#define START 0x8000 /* read, it says that no conversion is under way */
#define MULTIPLEXER 0x7000
#define SINGLE_SHOT 0x0100
#define COMPARATOR_OFF 0x0003

static const int ready_pin[CHIPS] = { 17, 27, 22, 23 };
static const int shunt_pin[CHIPS] = { 12, 13, 16, 20 };
static const int rate_hz[8] = { 8, 16, 32, 64, 128, 250, 475, 860 };
static const int range_mv[8] = { 6144, 4096, 2048, 1024, 512, 256, 256, 256 };

/* Between A0 and A1 of each chip: a level, a sine about it, and a step while its relay is closed. */
static int level_uv[CHIPS], amplitude_uv[CHIPS], shunt_uv, period_ms = 2000;
static bool unplugged[CHIPS], bus_on;
module_param_array(level_uv, int, NULL, 0644);
module_param_array(amplitude_uv, int, NULL, 0644);
module_param_array(unplugged, bool, NULL, 0644);
module_param(shunt_uv, int, 0644);
module_param(period_ms, int, 0444);
module_param(bus_on, bool, 0444);

static struct chip {
	struct hrtimer timer;
	u16 registers[4];
	u8 pointer;
	bool converting;
} chips[CHIPS];

static DEFINE_RAW_SPINLOCK(lock);
static unsigned long outputs, driven_high, unmasked;
static struct gpio_chip header;

static void power_up(struct chip *chip)
{
	chip->registers[RESULT] = 0;
	chip->registers[CONFIG] = 0x0583;
	chip->registers[LOW_THRESHOLD] = 0x8000;
	chip->registers[HIGH_THRESHOLD] = 0x7fff;
	chip->pointer = RESULT;
	chip->converting = false;
}

static ktime_t conversion_time(const struct chip *chip)
{
	return NSEC_PER_SEC / rate_hz[chip->registers[CONFIG] >> 5 & 7];
}

static s16 convert(int n, ktime_t when)
{
	u16 config = chips[n].registers[CONFIG];
	s64 sine = fixp_sin32_rad(ktime_to_ms(when) % period_ms, period_ms);
	s64 uv = level_uv[n] + (amplitude_uv[n] * sine >> 31);
	int noise = (int)(get_random_u32() % 5) - 2;

	if (test_bit(shunt_pin[n], &outputs) && test_bit(shunt_pin[n], &driven_high))
		uv += shunt_uv;
	if (config & MULTIPLEXER)
		uv = 0;
	return clamp_t(s64, uv * 32768 / (1000 * range_mv[config >> 9 & 7]) + noise, S16_MIN, S16_MAX);
}

static enum hrtimer_restart end_conversion(struct hrtimer *timer)
{
	struct chip *chip = container_of(timer, struct chip, timer);
	u16 *registers = chip->registers;
	int n = chip - chips;
	bool pulse = false;
	unsigned long flags;

	raw_spin_lock_irqsave(&lock, flags);
	if (unplugged[n])
		power_up(chip);
	if (chip->converting) {
		registers[RESULT] = convert(n, hrtimer_get_expires(timer));
		pulse = (registers[CONFIG] & COMPARATOR_OFF) != COMPARATOR_OFF &&
			registers[HIGH_THRESHOLD] & ~registers[LOW_THRESHOLD] & 0x8000;
		chip->converting = !(registers[CONFIG] & SINGLE_SHOT);
		/* From the last end and not from now: a real chip does not wait for a busy host. */
		if (chip->converting)
			hrtimer_start(timer, hrtimer_get_expires(timer) + conversion_time(chip),
				      HRTIMER_MODE_ABS);
	}
	raw_spin_unlock_irqrestore(&lock, flags);
	if (pulse && test_bit(ready_pin[n], &unmasked))
		generic_handle_domain_irq(header.irq.domain, ready_pin[n]);
	return HRTIMER_NORESTART;
}

static void write_to(struct chip *chip, const u8 *bytes, int length)
{
	u16 value;

	if (length)
		chip->pointer = bytes[0] & 3;
	if (length < 3 || chip->pointer == RESULT)
		return;
	value = bytes[1] << 8 | bytes[2];
	chip->registers[chip->pointer] = chip->pointer == CONFIG ? value & ~START : value;
	if (chip->pointer == CONFIG && !chip->converting && (value & START || !(value & SINGLE_SHOT))) {
		chip->converting = true;
		hrtimer_start(&chip->timer, ktime_get() + conversion_time(chip), HRTIMER_MODE_ABS);
	}
}

static void read_from(const struct chip *chip, u8 *bytes, int length)
{
	u16 value = chip->registers[chip->pointer];
	int i;

	if (chip->pointer == CONFIG && !chip->converting)
		value |= START;
	for (i = 0; i < length; i++)
		bytes[i] = i % 2 ? value : value >> 8;
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	struct i2c_msg *message;
	unsigned long flags;

	for (message = messages; message < messages + count; message++) {
		unsigned int n = message->addr - FIRST_ADDRESS;

		if (n >= CHIPS || unplugged[n])
			return -EREMOTEIO; /* as a Pi reports an address that nothing answers */
		raw_spin_lock_irqsave(&lock, flags);
		if (message->flags & I2C_M_RD)
			read_from(&chips[n], message->buf, message->len);
		else
			write_to(&chips[n], message->buf, message->len);
		raw_spin_unlock_irqrestore(&lock, flags);
	}
	return count;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};
static struct i2c_adapter bus = { .owner = THIS_MODULE, .name = "board", .algo = &algorithm, .nr = 1 };

static int get_pin(struct gpio_chip *gpio, unsigned int pin)
{
	return !test_bit(pin, &outputs) || test_bit(pin, &driven_high); /* inputs are pulled up */
}

static void set_pin(struct gpio_chip *gpio, unsigned int pin, int high)
{
	assign_bit(pin, &driven_high, high);
}

static int make_input(struct gpio_chip *gpio, unsigned int pin)
{
	clear_bit(pin, &outputs);
	return 0;
}

static int make_output(struct gpio_chip *gpio, unsigned int pin, int high)
{
	set_pin(gpio, pin, high);
	set_bit(pin, &outputs);
	return 0;
}

static void mask(struct irq_data *irq)
{
	clear_bit(irqd_to_hwirq(irq), &unmasked);
}

static void unmask(struct irq_data *irq)
{
	set_bit(irqd_to_hwirq(irq), &unmasked);
}

static int set_edge(struct irq_data *irq, unsigned int type)
{
	return type == IRQ_TYPE_EDGE_FALLING ? 0 : -EINVAL;
}

static const struct irq_chip interrupts = {
	.name = "board",
	.irq_mask = mask,
	.irq_unmask = unmask,
	.irq_set_type = set_edge,
	.flags = IRQCHIP_IMMUTABLE,
};

static struct gpio_chip header = {
	.label = "pinctrl-bcm2711",
	.owner = THIS_MODULE,
	.base = -1,
	.ngpio = PINS,
	.get = get_pin,
	.set = set_pin,
	.direction_input = make_input,
	.direction_output = make_output,
	.irq.handler = handle_simple_irq,
};

/* There is no exit: the board stays until the power goes. */
static int __init board_init(void)
{
	struct chip *chip;

	for (chip = chips; chip < chips + CHIPS; chip++) {
		power_up(chip);
		hrtimer_init(&chip->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
		chip->timer.function = end_conversion;
	}
	gpio_irq_chip_set_chip(&header.irq, &interrupts);
	return gpiochip_add_data(&header, NULL) ?: bus_on ? i2c_add_numbered_adapter(&bus) : 0;
}
module_init(board_init);

MODULE_DESCRIPTION("Four simulated ADS1115 and a Raspberry Pi's pins");
MODULE_LICENSE("Dual MIT/GPL");
