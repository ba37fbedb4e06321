/* Bit scans of a nonzero word, and a hint to the cache, for each compiler.
 *
 * Cython adds this folder to the include path of whatever cimports bits.pxd.
 * Defining PIVOTRY_PLAIN_C chooses the versions that any C99 compiler takes.
 */
#ifndef PIVOTRY_BITS_H
#define PIVOTRY_BITS_H

#if !defined(PIVOTRY_PLAIN_C) && (defined(__GNUC__) || defined(__clang__))

#define pivotry_trailing_zeros __builtin_ctzll
#define pivotry_leading_zeros __builtin_clzll
#define pivotry_prefetch __builtin_prefetch

#elif !defined(PIVOTRY_PLAIN_C) && defined(_MSC_VER) && (defined(_M_X64) || defined(_M_ARM64))

#include <intrin.h>

static inline int pivotry_trailing_zeros(unsigned long long word) {
    unsigned long position;
    _BitScanForward64(&position, word);
    return (int)position;
}

static inline int pivotry_leading_zeros(unsigned long long word) {
    unsigned long position;
    _BitScanReverse64(&position, word);
    return 63 - (int)position;
}

#ifdef _M_ARM64
#define pivotry_prefetch __prefetch
#else
#define pivotry_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#endif

#else

/* A binary search for the highest set bit. */
static inline int pivotry_leading_zeros(unsigned long long word) {
    int zeros = 63;
    for (int half = 32; half > 0; half /= 2) {
        if (word >> half) {
            word >>= half;
            zeros -= half;
        }
    }
    return zeros;
}

/* A word and its negative have only their lowest set bit in common. */
static inline int pivotry_trailing_zeros(unsigned long long word) {
    return 63 - pivotry_leading_zeros(word & (~word + 1));
}

#define pivotry_prefetch(address) ((void)(address))

#endif
#endif
