// Draws the scene with WebGL 2.

import { Layer } from "./gl.js";
import { darts, icicles, seaGrid, slab, sleeve, squares } from "./meshes.js";
import { HULL, ICICLES, PLATES, POOL, POTS, SEA, SKY, SPRAY, TUBES, WIND } from "./shaders.js";

const CORNERS = { a: 3, b: 3, c: 3, d: 3, diameter: 1 };

/** Returns null if this browser has no WebGL 2. */
export function webglRenderer(canvas) {
  const gl = canvas.getContext("webgl2", { alpha: false });
  if (!gl) return null;
  const grid = seaGrid();
  const hull = new Layer(gl, HULL);
  const sea = new Layer(gl, SEA).fill({ place: 3 }, grid.vertices).index(grid.indices);
  const wind = new Layer(gl, WIND).fill({ place: 3 }, darts());
  const [sky, spray] = [new Layer(gl, SKY).fill({ place: 3 }, squares(1)), new Layer(gl, SPRAY).fill({ place: 3 }, squares(220))];
  const elements = {
    plates: new Layer(gl, PLATES).fill({ place: 3 }, slab()),
    pots: new Layer(gl, POTS).fill({ place: 3 }, slab().slice(0, 18)),
    icicles: new Layer(gl, ICICLES).fill({ place: 3 }, icicles()),
    tubes: new Layer(gl, TUBES).fill({ place: 3 }, sleeve()),
    well: new Layer(gl, POOL).fill({ place: 3 }, slab()),
  };
  const chip = gl.getExtension("WEBGL_debug_renderer_info");
  gl.enable(gl.DEPTH_TEST);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  let meshes;

  return {
    inSoftware: /swiftshader|llvmpipe|basic render/i.test(chip ? gl.getParameter(chip.UNMASKED_RENDERER_WEBGL) : ""),

    setShip(next) {
      meshes = { ...next, icicles: next.tubes };
      hull.fill({ place: 3, facing: 3 }, meshes.hull);
      for (const [name, layer] of Object.entries(elements)) layer.fill(CORNERS, meshes[name].data, true);
    },

    setIce(ice) {
      for (const [name, layer] of Object.entries(elements)) {
        const data = new Float32Array(meshes[name].indices.length * 2);
        meshes[name].indices.forEach((index, place) => {
          data[place * 2] = ice?.thickness_m[index] ?? 0;
          data[place * 2 + 1] = ice?.hanging_m[index] ?? 0;
        });
        layer.fill({ ice: 2 }, data, true);
      }
    },

    draw(scene) {
      gl.viewport(0, 0, canvas.width, canvas.height);
      gl.clearColor(...scene.skyColour, 1);
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
      for (const layer of [elements.tubes, elements.plates, elements.pots, hull, sea]) layer.draw(scene);
      if (scene.real) for (const layer of [elements.icicles, sky]) layer.draw(scene);
      if (scene.pool) elements.well.draw(scene);
      gl.enable(gl.BLEND);
      gl.depthMask(false);
      wind.draw(scene);
      if (scene.spray > 0.01 && scene.burstS < 3.7) spray.draw(scene);
      gl.depthMask(true);
      gl.disable(gl.BLEND);
    },

    /** Resolves when the last picture is finished, without holding up the page. */
    async finished() {
      const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
      gl.flush();
      while (gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED) await new Promise((wake) => setTimeout(wake, 10));
      gl.deleteSync(fence);
    },
  };
}
