#!/usr/bin/env python3
"""Draws scenes on x86-64, on aarch64 under qemu-user and on wasm32 under Node, and compares them.

The bytes of each picture must be equal, and so must its warnings and the work that was counted.
It runs on x86-64 Linux, and needs Node and Debian's qemu-user and gcc-aarch64-linux-gnu. Rust needs
either `rustup target add aarch64-unknown-linux-gnu wasm32-unknown-unknown`, or the source of its
library, which is then built too.
"""

import argparse
import os
import re
import shutil
import struct
import subprocess
import sys
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

REPOSITORY = Path(__file__).resolve().parent.parent
TARGET = REPOSITORY / "target"
# Cross builds have flags of their own, which would make cargo build the usual ones again.
CROSS_TARGET = TARGET / "platforms"
DIFFERENCES = CROSS_TARGET / "differences"

AARCH64 = "aarch64-unknown-linux-gnu"
WASM32 = "wasm32-unknown-unknown"
AARCH64_LINKER = "aarch64-linux-gnu-gcc"
# Where Debian puts aarch64's C library. QEMU_LD_PREFIX names another place.
AARCH64_LIBRARIES = "/usr/aarch64-linux-gnu"

SCENE_SUFFIXES = {".html", ".htm", ".xhtml", ".xht", ".svg"}
MOVES = re.compile(rb"animation|transition|<animate|<set\b")
# A page that moves is also drawn then. It is no round number, so that planes lie off the grid.
LATER_SECONDS = 0.37


@dataclass(frozen=True)
class Size:
    width: int
    height: int


SMALL = Size(800, 600)
FULL_HD = Size(1920, 1080)
OUR_SCENES = {
    "reftests": SMALL,
    "tools/scenes/exact": SMALL,
    "tools/scenes/planes": FULL_HD,
    "tools/scenes/effects": FULL_HD,
    "tools/scenes/sites": FULL_HD,
}


@dataclass
class Request:
    form: str
    size: Size
    seconds: float
    root: Path
    scene: Path

    def line(self) -> bytes:
        """As tools/platforms/src/main.rs reads it."""
        size = [self.size.width, self.size.height]
        fields = [self.form, *size, self.seconds, self.root, self.scene.relative_to(self.root)]
        return "\t".join(map(str, fields)).encode() + b"\n"

    def name(self) -> str:
        return f"{self.scene.relative_to(self.root.parent)} at {self.seconds} s"


@dataclass
class Answer:
    remarks: str
    picture: bytes


CRASH = Answer("the program crashed", b"")


class Platform:
    """A running draw-scenes."""

    def __init__(self, name: str, command: Sequence[str | Path]) -> None:
        self.name = name
        self.command = command
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        greeting = self.receive()
        if greeting is None:
            fail(f"the program for {self.name} did not start")
        self.instruction_set = greeting.decode()

    def receive(self) -> bytes | None:
        assert self.process.stdout
        length = self.process.stdout.read(4)
        if not length:
            return None
        return self.process.stdout.read(int.from_bytes(length, "little"))

    def ask(self, request: Request) -> None:
        assert self.process.stdin
        self.process.stdin.write(request.line())
        self.process.stdin.flush()

    def answer(self) -> Answer:
        remarks = self.receive()
        picture = self.receive()
        if remarks is None or picture is None:
            self.stop()
            self.start()
            return CRASH
        return Answer(remarks.decode(), picture)

    def stop(self) -> None:
        self.process.communicate()


def fail(message: str) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(2)


def require(program: str, package: str) -> None:
    if not shutil.which(program):
        fail(f"there is no {program} on PATH; Debian has it in the package {package}")


def cargo_build(arguments: Sequence[str | Path], variables: dict[str, str]) -> None:
    command = ["cargo", "build", "--locked", "--package=multiplane-platforms", *arguments]
    if subprocess.run(command, cwd=REPOSITORY, env=os.environ | variables).returncode != 0:
        fail("the build failed")


def rustc_folder(*arguments: str) -> Path:
    printed = subprocess.check_output(["rustc", *arguments], cwd=REPOSITORY, text=True)
    return Path(printed.strip())


def profile_folder(profile: str) -> str:
    return "debug" if profile == "dev" else profile


def cross_build(triple: str, profile: str, variables: dict[str, str]) -> Path:
    """Gives the folder of what was built."""
    arguments = [f"--target={triple}", f"--profile={profile}", f"--target-dir={CROSS_TARGET}"]
    # Unoptimized and emulated, one photograph would take a minute.
    arguments.append("--config=profile.dev.package.zune-jpeg.opt-level=2")

    if not rustc_folder("--print=target-libdir", f"--target={triple}").is_dir():
        if not (rustc_folder("--print=sysroot") / "lib/rustlib/src").is_dir():
            fail(f"Rust has no library for {triple}; run `rustup target add {triple}`")
        arguments.append("-Zbuild-std=std,panic_abort" if triple == WASM32 else "-Zbuild-std")
        variables = variables | {"RUSTC_BOOTSTRAP": "1"}

    cargo_build(arguments, variables)
    return CROSS_TARGET / triple / profile_folder(profile)


def start_x86_64(profile: str) -> Platform:
    cargo_build([f"--profile={profile}", f"--target-dir={TARGET}"], {})
    return Platform("x86-64", [TARGET / profile_folder(profile) / "draw-scenes"])


def start_aarch64(profile: str) -> Platform:
    require("qemu-aarch64", "qemu-user")
    require(AARCH64_LINKER, "gcc-aarch64-linux-gnu")
    linker = {"CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER": AARCH64_LINKER}
    program = cross_build(AARCH64, profile, linker) / "draw-scenes"

    libraries = os.environ.get("QEMU_LD_PREFIX", AARCH64_LIBRARIES)
    # The default processor has pointer authentication, which is very slow to emulate.
    return Platform("aarch64", ["qemu-aarch64", "-cpu", "neoverse-n1", "-L", libraries, program])


def start_wasm32(profile: str) -> Platform:
    require("node", "nodejs")
    flags = {"CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS": "-Ctarget-feature=+simd128"}
    folder = cross_build(WASM32, profile, flags)

    module = folder / "draw-scenes.wasm"
    bindings = folder / "node" / "draw-scenes.js"
    if not bindings.exists() or bindings.stat().st_mtime < module.stat().st_mtime:
        cargo_build(["--no-default-features", "--features=bind", f"--target-dir={TARGET}"], {})
        subprocess.run([TARGET / "debug/bind-to-node", module, bindings.parent], check=True)
    return Platform("wasm32", ["node", REPOSITORY / "tools/platforms/run.js", bindings])


STARTERS = {"aarch64": start_aarch64, "wasm32": start_wasm32}
VECTOR_INSTRUCTIONS = {"aarch64": "NEON", "wasm32": "SIMD128"}


def requests(folders: dict[Path, Size], wanted: re.Pattern[str], form: str) -> Iterator[Request]:
    for root, size in folders.items():
        for scene in sorted(root.rglob("*")):
            if scene.suffix not in SCENE_SUFFIXES or not wanted.search(str(scene)):
                continue
            yield Request(form, size, 0, root, scene)
            if MOVES.search(scene.read_bytes()):
                yield Request(form, size, LATER_SECONDS, root, scene)


def png_of(rgba: bytes, size: Size) -> bytes:
    stride = size.width * 4
    rows = b"".join(b"\0" + rgba[start : start + stride] for start in range(0, len(rgba), stride))
    header = struct.pack(">IIBBBBB", size.width, size.height, 8, 6, 0, 0, 0)

    file = b"\x89PNG\r\n\x1a\n"
    for chunk in [b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND"]:
        file += struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return file


def save(request: Request, platform: Platform, picture: bytes) -> None:
    DIFFERENCES.mkdir(parents=True, exist_ok=True)
    stem = re.sub(r"[^\w.-]+", "-", f"{request.name()} {platform.name}")
    if request.form == "pixels":
        (DIFFERENCES / f"{stem}.png").write_bytes(png_of(picture, request.size))
    else:
        (DIFFERENCES / f"{stem}.{request.form}").write_bytes(picture)


def differences(expected: Answer, actual: Answer) -> Iterator[str]:
    if expected.remarks != actual.remarks:
        yield f"{actual.remarks!r} in place of {expected.remarks!r}"

    if len(expected.picture) != len(actual.picture):
        yield f"{len(actual.picture)} bytes in place of {len(expected.picture)}"
    elif expected.picture != actual.picture:
        pairs = zip(expected.picture, actual.picture, strict=True)
        gaps = [abs(ours - theirs) for ours, theirs in pairs if ours != theirs]
        yield f"{len(gaps)} bytes differ, by up to {max(gaps)}"


def compare(request: Request, native: Platform, others: Sequence[Platform]) -> bool:
    """Says whether all agree, and prints how they do not."""
    for platform in [native, *others]:
        platform.ask(request)

    expected = native.answer()
    if not expected.picture:
        print(f"{request.name()}: no picture on {native.name}: {expected.remarks}", flush=True)

    agree = expected is not CRASH
    for platform in others:
        actual = platform.answer()
        for difference in differences(expected, actual):
            agree = False
            print(f"{request.name()}: {platform.name}: {difference}", flush=True)
        if expected.picture and actual.picture and expected.picture != actual.picture:
            save(request, native, expected.picture)
            save(request, platform, actual.picture)
    return agree


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folders",
        nargs="*",
        type=Path,
        metavar="FOLDER",
        help="scenes to draw at 800x600, in place of reftests/ and tools/scenes/",
    )
    parser.add_argument(
        "--filter",
        type=re.compile,
        default="",
        metavar="REGEX",
        help="draw only the scenes whose path has a match",
    )
    parser.add_argument("--only", choices=STARTERS, help="compare just this with x86-64")
    parser.add_argument("--profile", default="dev", help="cargo's profile (default: dev)")
    parser.add_argument(
        "--form",
        choices=["pixels", "png", "svg"],
        default="pixels",
        help="compare the pixels (the default), or the files that are written",
    )
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    folders = {folder.resolve(): SMALL for folder in arguments.folders}
    if not folders:
        folders = {REPOSITORY / folder: size for folder, size in OUR_SCENES.items()}
    for folder in folders:
        if not folder.is_dir():
            fail(f"{folder} is not a folder")
    pictures = list(requests(folders, arguments.filter, arguments.form))
    if not pictures:
        fail("there is no scene to draw")

    names = [arguments.only] if arguments.only else list(STARTERS)
    others = [STARTERS[name](arguments.profile) for name in names]
    for platform in others:
        if platform.instruction_set != VECTOR_INSTRUCTIONS[platform.name]:
            fail(f"{platform.name} was built without vector instructions; is RUSTFLAGS set?")
    native = start_x86_64(arguments.profile)

    shutil.rmtree(DIFFERENCES, ignore_errors=True)
    equal = sum(compare(request, native, others) for request in pictures)
    for platform in [native, *others]:
        platform.stop()

    platforms = ", ".join(f"{one.name} ({one.instruction_set})" for one in [native, *others])
    print(f"{equal} of {len(pictures)} pictures are equal on {platforms}")
    if DIFFERENCES.exists():
        print(f"those that differ are in {DIFFERENCES}")
    return 0 if equal == len(pictures) else 1


if __name__ == "__main__":
    sys.exit(main())
