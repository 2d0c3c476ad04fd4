"""The portable code on the ESP32-C3's instruction set."""

import re
from pathlib import Path

from cellwarden.bench.cost import riscv

TESTS = Path(__file__).parents[1] / "cpp"
DOCTEST = Path("/usr/include/doctest")


def test_portable_code_compiles_cleanly_and_the_core_passes_where_int32_is_long(tmp_path):
    (tmp_path / "doctest").symlink_to(DOCTEST)
    portable = riscv.compile_all(
        riscv.portable_sources(), [*riscv.FIRMWARE, *riscv.WARNINGS, *riscv.LONG_INT32], tmp_path
    )
    sources = [TESTS / "main.cpp", *sorted((TESTS / "core").glob("*.cpp"))]
    tests = riscv.compile_all(
        sources, ["-std=c++20", "-O0", "-g0", "-isystem", str(tmp_path), *riscv.LONG_INT32], tmp_path
    )
    riscv.zig("c++", *riscv.TARGET, "-Os", *tests, *portable, "-o", tmp_path / "core")

    output = riscv.run(riscv.qemu(), tmp_path / "core")

    cases = sum(len(re.findall(r"^TEST_CASE", source.read_text(), re.MULTILINE)) for source in sources)
    assert re.search(rf"test cases: +{cases} \| +{cases} passed", output), output
