import { ShaderMaterial } from "@babylonjs/core/Materials/shaderMaterial.js";
import type { Scene } from "@babylonjs/core/scene.js";

const vertexSource = `
attribute vec3 position;
uniform mat4 worldViewProjection;
uniform mat4 worldView;
varying vec3 place;
void main() {
  place = (worldView * vec4(position, 1.0)).xyz;
  gl_Position = worldViewProjection * vec4(position, 1.0);
}`;

const fragmentSource = `
uniform float period;
varying vec3 place;
void main() {
  float facing = abs(normalize(cross(normalize(dFdx(place)), normalize(dFdy(place)))).z);
  if (fract((gl_FragCoord.x + gl_FragCoord.y) / period) > 0.45) discard;
  gl_FragColor = vec4(vec3(0.7, 0.3, 1.0) * (0.4 + 0.6 * facing), 1.0);
}`;

/** CSS pixels from one stripe to the next. */
const PERIOD = 10;

/** Violet stripes with the image between them: no tracked pose is drawn in that colour, or as a surface. */
export function createHatching(scene: Scene): ShaderMaterial {
  const options = { attributes: ["position"], uniforms: ["worldViewProjection", "worldView", "period"] };
  const material = new ShaderMaterial("hatching", scene, { vertexSource, fragmentSource }, options);
  material.backFaceCulling = false;
  return material.setFloat("period", PERIOD / scene.getEngine().getHardwareScalingLevel());
}
