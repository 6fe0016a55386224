/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef HOST_KERNEL_H
#define HOST_KERNEL_H

/*
 * The subset of the kernel API that the driver's portable files use. The Makefile generates
 * each kernel header that they include as a wrapper around this one.
 */

#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef __UINT8_TYPE__ u8;
typedef __UINT16_TYPE__ u16;
typedef __UINT32_TYPE__ u32;
typedef unsigned long long u64;
typedef __INT8_TYPE__ s8;
typedef __INT16_TYPE__ s16;
typedef long long s64;
typedef u16 __le16;
typedef u16 __be16;
typedef u32 __le32;
typedef u32 __be32;
typedef u64 __le64;
typedef u64 __be64;

#define U16_MAX			0xffff
#define U64_MAX			ULLONG_MAX
#define MSEC_PER_SEC		1000L
#define BIT(n)			(1UL << (n))
#define GENMASK(high, low)	(BIT((high) + 1) - BIT(low))
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define sizeof_field(type, field) sizeof((*(type *)0).field)
#define __aligned(size)		__attribute__((__aligned__(size)))
#define __packed		__attribute__((__packed__))
#define __printf(string, first)	__attribute__((__format__(__printf__, string, first)))
#define OPTIMIZER_HIDE_VAR(x)	__asm__("" : "+r"(x))
#define noinline		__attribute__((__noinline__))
#define likely(x)		__builtin_expect(!!(x), 1)
#define fallthrough		__attribute__((__fallthrough__))

#define min(a, b)		({ __auto_type a_ = (a); __auto_type b_ = (b); a_ < b_ ? a_ : b_; })
#define max(a, b)		({ __auto_type c_ = (a); __auto_type d_ = (b); c_ > d_ ? c_ : d_; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp_t(type, x, a, b)	({ type g_ = max((type)(x), (type)(a)); min(g_, (type)(b)); })
#define min3(a, b, c)		({ __auto_type e_ = min(a, b); min(e_, c); })
#define max3(a, b, c)		({ __auto_type f_ = max(a, b); max(f_, c); })
#define swap(a, b) \
	({ __auto_type p_ = &(a); __auto_type q_ = &(b); \
	   __auto_type t_ = *p_; *p_ = *q_; *q_ = t_; })

#define hweight8(x)		__builtin_popcount((u8)(x))
#define hweight32(x)		__builtin_popcount(x)
#define swab16(x)		__builtin_bswap16(x)
#define swab32(x)		__builtin_bswap32(x)
#define swab64(x)		__builtin_bswap64(x)
#define be16_to_cpu(x)		be16toh(x)
#define be32_to_cpu(x)		be32toh(x)
#define be64_to_cpu(x)		be64toh(x)
#define cpu_to_be32(x)		htobe32(x)
#define cpu_to_be64(x)		htobe64(x)
#define cpu_to_le32(x)		htole32(x)
#define cpu_to_le64(x)		htole64(x)
#define le32_to_cpu(x)		le32toh(x)
#define le64_to_cpu(x)		le64toh(x)
#define le16_to_cpu(x)		le16toh(x)
#define cpu_to_le16(x)		htole16(x)
#define div_u64(a, b)		((a) / (b))

static inline unsigned int DIV_ROUND_UP(unsigned int n, unsigned int d)
{
	return (n + d - 1) / d;
}

static inline unsigned int DIV_ROUND_CLOSEST(unsigned int n, unsigned int d)
{
	return (n + d / 2) / d;
}

static inline unsigned int round_up(unsigned int n, unsigned int step)
{
	return DIV_ROUND_UP(n, step) * step;
}

static inline unsigned int round_down(unsigned int n, unsigned int step)
{
	return n - n % step;
}

static inline int fls(unsigned int x)
{
	return x ? 32 - __builtin_clz(x) : 0;
}

static inline const void *memchr_inv(const void *start, int c, size_t len)
{
	for (const u8 *byte = start; len--; byte++)
		if (*byte != c)
			return byte;

	return NULL;
}

struct drm_rect {
	int x1, y1, x2, y2;
};

u16 crc_itu_t(u16 crc, const u8 *data, size_t len);

/* The device tree has only boolean properties: the NULL-terminated list @flags. */
struct device {
	char **flags;
	u64 memory[1024];
};

static inline bool device_property_read_bool(const struct device *dev, const char *name)
{
	for (char **flag = dev->flags; *flag; flag++)
		if (!strcmp(*flag, name))
			return true;

	return false;
}

#define IS_ERR(...)			false
#define PTR_ERR(...)			0
#define device_property_present(...)	false
#define device_property_read_u32(...)	((void)0)
#define device_property_read_string(...) ((void)0)
#define devm_kzalloc(dev, size, ...)	memset((dev)->memory, 0, size)
#define dev_err(dev, ...)		((void)(dev), fprintf(stderr, __VA_ARGS__))
#define dev_warn			dev_err
#define dev_info			dev_err
#define dev_err_probe(dev, err, ...)	((void)(dev), (err))

struct spi_device {
	struct device dev;
	struct spi_controller *controller;
	struct gpio_desc *cs_gpiod;
	u32 max_speed_hz;
	u32 mode;
	u8 bits_per_word;
};

struct of_device_id {
	const char *compatible;
	const void *data;
};

struct spi_device_id {
	const char *name;
};

struct spi_driver {
	struct {
		const char *name;
		const struct of_device_id *of_match_table;
		const void *pm;
	} driver;
	const struct spi_device_id *id_table;
	int (*probe)(struct spi_device *spi);
	void (*shutdown)(struct spi_device *spi);
	struct spi_driver *next;
};

void spi_register_driver(struct spi_driver *driver);

#define module_spi_driver(driver) \
	static void __attribute__((constructor)) register_module(void) \
	{ \
		spi_register_driver(&(driver)); \
	}
#define pm_ptr(...)			NULL
#define MODULE_DESCRIPTION(...)
#define MODULE_DEVICE_TABLE(...)
#define MODULE_LICENSE(...)

#endif
