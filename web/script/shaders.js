// The two WebGL programs: one for surfaces and one for lines.

/** The attributes' places. `tint` is a shade on a surface, and a colour on a line. */
export const ATTRIBUTE = { position: 0, tint: 1 };

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 tint;
uniform vec3 shift, clipScale;
uniform mat3 axes;
uniform float lift;
out vec3 seen;
centroid out vec4 tinted;
out float height;
void main() {
  seen = (position + shift) * axes;
  tinted = tint;
  height = position.z;
  gl_Position = vec4((seen + vec3(0, 0, lift)) * clipScale, 1);
}`;

// Each triangle is lit by its own normal. What lies deeper is darker, so that floors differ from above.
const SURFACE_SHADER = `#version 300 es
precision highp float;
in vec3 seen;
centroid in vec4 tinted;
in float height;
uniform vec4 colour;
uniform bool shaded;
uniform vec2 heights;
uniform sampler2D scale;
out vec4 pixel;
void main() {
  vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
  vec3 base = shaded ? texture(scale, vec2(0.5 + 0.498 * tinted.x, 0.5)).rgb : colour.rgb;
  float key = max(dot(normal, normalize(vec3(-0.35, 0.62, 0.7))), 0.0);
  float fill = max(dot(normal, normalize(vec3(0.75, -0.1, 0.6))), 0.0);
  float depth = clamp((heights.y - height) / max(heights.y - heights.x, 1e-6), 0.0, 1.0);
  float light = (0.6 + 0.34 * key + 0.12 * fill + 0.1 * max(-normal.y, 0.0) + 0.06 * normal.z) * (1.0 - 0.2 * depth);
  pixel = vec4(min(base * light + 0.07 * pow(key, 24.0), 1.0), 1) * colour.a;
}`;

const LINE_SHADER = `#version 300 es
precision highp float;
centroid in vec4 tinted;
uniform vec4 colour;
out vec4 pixel;
void main() {
  vec4 mixed = tinted * colour;
  if (mixed.a == 0.0) discard;
  pixel = vec4(mixed.rgb, 1) * mixed.a;
}`;

/** @typedef {{ program: WebGLProgram, uniform: (name: string) => WebGLUniformLocation | null }} Shader */

/** @param {WebGL2RenderingContext} gl */
export function linkShaders(gl) {
  return { surface: linkShader(gl, SURFACE_SHADER), line: linkShader(gl, LINE_SHADER) };
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {string} fragmentSource
 * @returns {Shader}
 */
function linkShader(gl, fragmentSource) {
  const program = gl.createProgram();
  for (const source of [VERTEX_SHADER, fragmentSource]) {
    const shader = gl.createShader(source === VERTEX_SHADER ? gl.VERTEX_SHADER : gl.FRAGMENT_SHADER);
    if (!shader) throw new Error("WebGL gives no shader");
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`WebGL: ${gl.getProgramInfoLog(program)}`);
  return { program, uniform: (name) => gl.getUniformLocation(program, name) };
}
