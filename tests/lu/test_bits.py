"""Each branch of pivotry_bits.h, compiled by itself and held to Python's own integers."""

import random
import shutil
import subprocess
from pathlib import Path

import pytest

import pivotry

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler called cc")

AS_MSVC = ["-DAS_MSVC", "-D_MSC_VER=1930"]
BRANCHES = {
    "built-ins": [],
    "plain C": ["-DPIVOTRY_PLAIN_C"],
    "MSVC on x64": [*AS_MSVC, "-D_M_X64"],
    "MSVC on ARM64": [*AS_MSVC, "-D_M_ARM64"],
    "MSVC on 32 bits": AS_MSVC,
}
# A stand-in for Microsoft's header, with the meanings that its manual gives.
INTRIN = """
static inline void _BitScanForward64(unsigned long *index, unsigned long long mask) {
    for (*index = 0; !(mask >> *index & 1); ++*index) {}
}
static inline void _BitScanReverse64(unsigned long *index, unsigned long long mask) {
    for (*index = 63; !(mask >> *index & 1); --*index) {}
}
#ifdef _M_X64
enum { _MM_HINT_T0 = 1 };
static inline void _mm_prefetch(const char *address, int hint) {}
#else
static inline void __prefetch(const void *address) {}
#endif
"""
PROGRAM = r"""
#include <stdio.h>
#ifdef AS_MSVC
#undef __GNUC__
#undef __clang__
#endif
#if defined(AS_MSVC) || defined(PIVOTRY_PLAIN_C)
#define __builtin_ctzll missing
#define __builtin_clzll missing
#define __builtin_prefetch missing
#endif
#include "pivotry_bits.h"

int main(void) {
    unsigned long long word;
    while (scanf("%llu", &word) == 1) {
        pivotry_prefetch(&word);
        printf("%d %d\n", pivotry_trailing_zeros(word), pivotry_leading_zeros(word));
    }
    return 0;
}
"""


@pytest.mark.parametrize("defines", BRANCHES.values(), ids=BRANCHES)
def test_the_scans_find_the_lowest_and_the_highest_bit(defines, tmp_path):
    (tmp_path / "intrin.h").write_text(INTRIN)
    (tmp_path / "scan.c").write_text(PROGRAM)
    includes = ["-I.", f"-I{Path(pivotry.__file__).parent / 'lu'}"]
    command = ["cc", "-std=c99", "-Wall", "-Werror", *includes, *defines, "scan.c", "-o", "scan"]
    subprocess.run(command, cwd=tmp_path, check=True)

    rng = random.Random(0)
    ends = [(low, high) for high in range(64) for low in range(high + 1)]
    words = [rng.getrandbits(high - low) << low | 1 << low | 1 << high for low, high in ends]
    printed = subprocess.check_output(tmp_path / "scan", input=" ".join(map(str, words)), text=True)
    assert printed.splitlines() == [f"{low} {63 - high}" for low, high in ends]
