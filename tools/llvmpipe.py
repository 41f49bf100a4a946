"""Times Mesa's llvmpipe on the quads of a scene, with no antialiasing.

It is given every advantage: the matrices are worked out and the textures are uploaded beforehand,
a frame is one draw call with a depth buffer, and nothing is read back.
"""

import json
import os
import statistics
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from harness import HEIGHT, TURN_SECONDS, WIDTH, fastest

# The scenes that a depth buffer can draw, and whether their planes need textures.
SCENES = {"cards": True, "cubes": False, "room": True}

VERTEX = """#version 330
in vec4 position; in vec3 place; out vec3 texel;
void main() { gl_Position = position; texel = place; }"""
FRAGMENT = """#version 330
uniform sampler2DArray sheets; in vec3 texel; out vec4 color;
void main() { color = %s; }"""

# From pixels to clip space, with room for a depth of 20,000 pixels each way.
TO_CLIP = np.array(
    [[2 / WIDTH, 0, 0, -1], [0, 2 / HEIGHT, 0, -1], [0, 0, -1 / 20000, 0], [0, 0, 0, 1]]
)


def planes(binary: Path, scene: Path, instant: float) -> list[dict[str, Any]]:
    """The elements that are drawn as planes of a 3D context."""
    call = [binary, "inspect", scene, "--json", f"--size={WIDTH}x{HEIGHT}", f"--time={instant}"]
    elements = json.loads(subprocess.check_output([str(word) for word in call]))["elements"]
    return [
        element
        for element in elements
        if element["context"]
        and min(element["size"]) > 0
        and (element["facing"] == "front" or element["resolved"]["backface-visibility"] != "hidden")
    ]


def triangles(elements: list[dict[str, Any]]) -> NDArray[np.float32]:
    rows = []
    for sheet, element in enumerate(elements):
        matrix = TO_CLIP @ np.reshape(element["accumulated"], (4, 4)).T
        width, height = element["size"]
        for u, v in [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)]:
            rows.append([*matrix @ [u * width, v * height, 0, 1], u, v, sheet])
    return np.array(rows, dtype=np.float32)


def frame_time(binary: Path, scene: Path) -> float:
    """The mean milliseconds of a frame, over ten poses of one turn."""
    os.environ["LIBGL_ALWAYS_SOFTWARE"] = "1"
    import moderngl

    headless: dict[str, Any] = {"standalone": True, "backend": "egl"}
    gl = moderngl.create_context(**headless)
    if "llvmpipe" not in gl.info["GL_RENDERER"]:
        raise SystemExit(f"error: the renderer is {gl.info['GL_RENDERER']}, and not llvmpipe")
    poses = [planes(binary, scene, TURN_SECONDS * step / 10) for step in range(10)]
    color = "vec4(fract(texel.zzz * vec3(.13, .37, .71)), 1)"
    if SCENES[scene.stem]:
        width, height = np.max([element["size"] for element in poses[0]], axis=0).astype(int)
        size = (int(width), int(height), len(poses[0]))
        sheets = gl.texture_array(size, 4, np.random.default_rng(0).bytes(4 * int(np.prod(size))))
        sheets.use()
        color = "texture(sheets, texel)"
    shaders = gl.program(vertex_shader=VERTEX, fragment_shader=FRAGMENT % color)
    target = gl.simple_framebuffer((WIDTH, HEIGHT))
    target.use()
    gl.enable(moderngl.DEPTH_TEST)

    def measure(pose: list[dict[str, Any]]) -> float:
        array = gl.vertex_array(shaders, gl.buffer(triangles(pose)), "position", "place")

        def draw() -> None:
            target.clear()
            array.render()
            gl.finish()

        return fastest(draw)

    mean = statistics.fmean(map(measure, poses))
    gl.release()
    return mean
