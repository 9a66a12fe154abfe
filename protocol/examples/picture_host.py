"""Drives an exported model from live thicknesses, as a visual system would.

    sprayice model export yubari -o yubari.glb
    sprayice serve yubari-voyage --clock host
    python picture_host.py yubari.glb iced.glb tcp://127.0.0.1:5750 60

It needs numpy and trimesh, and host.py beside it. An engine would do the marked line in a shader.
"""

import sys

import numpy as np
import trimesh
from host import Link


def main(model: str, output: str, address: str = "tcp://127.0.0.1:5750", steps: str = "60") -> None:
    link, scene = Link(address), trimesh.load_scene(model, process=False)
    meshes = [mesh for mesh in scene.geometry.values() if "_ELEMENT" in mesh.vertex_attributes]
    bare = [mesh.vertices.copy() for mesh in meshes]
    for _ in range(int(steps)):
        outputs = link.request("step", dt_s=60, arrays=["element_thickness_m"])["outputs"]
        # A vertex with no ice names element -1, which is this last zero.
        thickness_m = np.append(np.frombuffer(outputs["element_thickness_m"], "<f4"), 0)
        for mesh, vertices in zip(meshes, bare, strict=True):
            element = mesh.vertex_attributes["_ELEMENT"].astype(int).reshape(-1, 1)
            outward = mesh.vertex_attributes["_OUTWARD"]
            mesh.vertices = vertices + outward * thickness_m[element]  # in a shader
        print(f"{outputs['time_s']:6.0f} s, thickest ice {thickness_m.max():.4f} m")
    scene.export(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
