import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { MeshColors, MeshTexture } from "babylon-model-tracker";
import { hasColour } from "../src/studio-interface.js";
import { createPartMesh, type Part } from "./model.js";

/** `width` values for each of these triangles' corners. */
function gather(
  triangles: readonly number[],
  width: number,
  value: (corner: number, i: number) => number,
): Float32Array {
  const values = new Float32Array(3 * width * triangles.length);
  let at = 0;
  for (const triangle of triangles) {
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      for (let i = 0; i < width; i++) values[at++] = value(corner, i);
    }
  }
  return values;
}

function trianglesByMaterial({ materials, triangleMaterials }: MeshColors, triangleCount: number): number[][] {
  const groups = materials.map((): number[] => []);
  for (let triangle = 0; triangle < triangleCount; triangle++)
    groups[triangleMaterials?.[triangle] ?? 0].push(triangle);
  return groups;
}

function createTexture({ width, height, data }: MeshTexture, scene: Scene): RawTexture {
  const texture = RawTexture.CreateRGBATexture(data, width, height, scene, true, false);
  texture.wrapU = texture.wrapV = RawTexture.WRAP_ADDRESSMODE;
  return texture;
}

/** A part as it would look for real: a mesh for each of its materials, each with a material of its own. */
export function createPaintedMeshes(part: Part, plain: Color3, scene: Scene): Mesh[] {
  const paint = (mesh: Mesh, colour: Color3): StandardMaterial => {
    const material = new StandardMaterial("paint", scene);
    Object.assign(material, { diffuseColor: colour, specularColor: Color3.Black(), backFaceCulling: false });
    mesh.material = material;
    return material;
  };
  const {
    name,
    enabled,
    colors,
    shape: { positions, indices },
  } = part;
  if (!colors || !positions || !indices) {
    const mesh = createPartMesh(part, scene);
    paint(mesh, plain);
    return [mesh];
  }
  const { materials, cornerUvs = [], vertexColors = [] } = colors;
  const textures = new Map<MeshTexture, RawTexture>();
  return trianglesByMaterial(colors, indices.length / 3).flatMap((triangles, number) => {
    if (triangles.length === 0) return [];
    const { baseColor = [1, 1, 1], texture, usesVertexColors } = materials[number];
    const mesh = Object.assign(new Mesh(name, scene), { isUnIndexed: true, isPickable: false });
    const material = paint(mesh, hasColour(materials[number]) ? new Color3(...baseColor) : plain);
    mesh.setEnabled(enabled);
    mesh.setVerticesData(
      "position",
      gather(triangles, 3, (corner, i) => positions[3 * indices[corner] + i]),
    );
    if (usesVertexColors) {
      mesh.setVerticesData(
        "color",
        gather(triangles, 4, (corner, i) => (i < 3 ? vertexColors[3 * indices[corner] + i] / 255 : 1)),
      );
    }
    if (texture) {
      mesh.setVerticesData(
        "uv",
        gather(triangles, 2, (corner, i) => cornerUvs[2 * corner + i]),
      );
      const shown = textures.get(texture) ?? createTexture(texture, scene);
      textures.set(texture, shown);
      material.diffuseTexture = shown;
    }
    return [mesh];
  });
}
