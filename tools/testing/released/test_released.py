#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0-only
"""Hold the interfaces that release 59b0820 gave to programs and to stored files.

The files beside this one were taken from that release. Add to them at each
release, and never take away. The selftest released.sh holds the part that needs a kernel.

usage: test_released.py BUILD-FOLDER
"""

import hashlib
import re
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[2]
BUILD = Path(sys.argv[1]).resolve()


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{' '.join(map(str, command))}: {done.stdout}{done.stderr}"
    return done.stdout + done.stderr


def released(name):
    lines = (HERE / name).read_text().splitlines()
    return [line.split() for line in lines if line and not line.startswith("#")]


def assert_kept(what, old, new):
    lost = sorted(set(old) - set(new))
    assert old and not lost, f"{what} has lost {' '.join(lost)}"


def test_the_library_keeps_its_calls_and_layouts(work):
    program = work / "library"
    library = next(BUILD.glob("**/libevenwear.so.1"))
    run("cc", "-Werror", f"-I{TOP}/userspace/lib", "-o", program, HERE / "library.c", library)
    assert "[libevenwear.so.1]" in run("readelf", "-d", program)
    calls = re.findall(r"^FUNCTION\([^,]*, (\w+)", (HERE / "library.c").read_text(), re.M)
    wanted = [f"{name}@EVENWEAR_1" for name in calls]
    assert_kept("the library", wanted, run("nm", "-Du", program).split())


def test_commands_take_their_flags(work):
    for program, *words in released("commands.txt"):
        assert "usage:" in run(BUILD / program, *words, "--help").lower(), words


def test_the_daemon_takes_each_config_key(work):
    for config in sorted(HERE.glob("*.conf")):
        said = run(BUILD / "evenweard", "--check", "--config", config)
        assert "warning" not in said, said


def test_overlays_keep_their_parameters(work):
    for name, *parameters in released("overlays.txt"):
        run(TOP / "tools/make/build-overlay", TOP / f"dts/pi/{name}-overlay.dts", work / "dtbo")
        assert_kept(name, parameters, run("fdtget", "-p", work / "dtbo", "/__overrides__").split())


def binding_words(node):
    """Yield the name of each property, and each string that one may hold."""
    if isinstance(node, list):
        for item in node:
            yield from binding_words(item)
    elif isinstance(node, dict):
        values = [*node.get("properties", ()), *node.get("enum", ()), node.get("const")]
        yield from (value for value in values if isinstance(value, str))
        yield from binding_words(list(node.values()))


def test_bindings_keep_their_properties(work):
    for name, *words in released("bindings.txt"):
        binding = yaml.safe_load(next(TOP.glob(f"Documentation/**/{name}.yaml")).read_text())
        assert_kept(name, words, binding_words(binding))


def test_the_rig_keeps_its_options_and_boards(work):
    rig = {name: words for name, *words in released("rig.txt")}
    options = re.findall(r"-[\w-]+", run(TOP / "tools/vm/run", "--help"))
    assert_kept("tools/vm/run", rig["options"], options)
    assert_kept("dts/sim", rig["boards"], [path.stem for path in TOP.glob("dts/sim/*.dts")])
    assert_kept("make", rig["targets"], run("make", "-sC", TOP, "help").split())


def gains(path):
    body = path.read_bytes().partition(b"ENDHDR\n")[2]
    return struct.unpack(f">{len(body) // 2}H", body)


def test_a_recorded_trace_replays_as_it_did(work):
    run(BUILD / "evenwear", "replay", HERE / "trace", "--out", work)
    then, now = gains(HERE / "trace-gain.pam"), gains(work / "gain.pam")
    assert max(then) > 1.05 * min(then) and len(now) == len(then)
    # The model may improve, but not by this much on so plain a history.
    assert all(abs(new - old) < 0.01 * old for new, old in zip(now, then))


def test_the_samples_of_stored_formats_are_untouched(work):
    for digest, name in released("samples.txt"):
        found = list(TOP.glob(f"userspace/tests/**/{name}"))
        assert [hashlib.sha256(path.read_bytes()).hexdigest() for path in found] == [digest], name


def main():
    tests = {name[5:]: test for name, test in globals().items() if name.startswith("test_")}
    failed = 0
    for name, test in tests.items():
        with tempfile.TemporaryDirectory() as work:
            try:
                test(Path(work))
                print("ok -", name.replace("_", " "))
            except AssertionError as error:
                failed += 1
                print("not ok -", name.replace("_", " "), f"\n# {error}")
    print(f"{len(tests) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
