// The few things that nearly every file needs.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#ifndef __has_feature
#define __has_feature(feature) 0 // NOLINT(bugprone-reserved-identifier): clang's, for gcc.
#endif
// Instrumenting a CPU with all of its helpers inlined takes a compiler minutes.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || \
    __has_feature(address_sanitizer)
#define ALWAYS_INLINE static __attribute__((noinline, unused))
#else
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#endif
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/// Zeroed memory, or the end of the process. Only for sizes that our own code bounds tightly;
/// what a client or a file sizes goes into a `buffer`, which can fail.
__attribute__((malloc, returns_nonnull)) void *must_allocate(size_t count, size_t size);

/// A copy of a short string, on the same terms.
__attribute__((malloc, returns_nonnull)) char *must_copy_text(const char *text);
