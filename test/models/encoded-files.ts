// Writers for the formats that need a decoder.
import draco3d from "draco3d";
import { zlibSync } from "fflate";
import { MeshoptEncoder } from "meshoptimizer/encoder";
import { bytesOf, toGlb, toGltfParts } from "../support/model-files.js";
import { trianglesOf } from "../support/shapes.js";

const draco = await draco3d.createEncoderModule();
await MeshoptEncoder.ready;

/** Gives the first primitive a mesh's `look`: further attributes and the lists of materials, textures and images. */
function withLook(json, { positions, look: { attributes = {}, ...lists } = {} }, viewOf) {
  const [primitive] = json.meshes[0].primitives;
  for (const [name, values] of Object.entries(attributes)) {
    const width = (3 * values.length) / positions.length;
    const accessor = { componentType: 5126, count: positions.length / 3, type: `VEC${width}` };
    primitive.attributes[name] = json.accessors.push({ ...accessor, bufferView: viewOf(name, values, width) }) - 1;
    primitive.material = 0;
  }
  return { ...json, ...lists };
}

export function toDracoGlb(mesh) {
  const [builder, encoded, encoder, out] = ["MeshBuilder", "Mesh", "Encoder", "DracoInt8Array"].map(
    (name) => new draco[name](),
  );
  builder.AddFacesToMesh(encoded, mesh.indices.length / 3, mesh.indices);
  const id = builder.AddFloatAttributeToMesh(encoded, draco.POSITION, mesh.positions.length / 3, 3, mesh.positions);
  const attributes = { POSITION: id };
  const json = withLook(toGltfParts(mesh).json, mesh, (name, values, width) => {
    attributes[name] = builder.AddFloatAttributeToMesh(encoded, draco.GENERIC, values.length / width, width, values);
  });
  const length = encoder.EncodeMeshToDracoBuffer(encoded, out);
  const binary = Buffer.from(Array.from({ length }, (_, i) => out.GetValue(i)));
  json.meshes[0].primitives[0].extensions = {
    KHR_draco_mesh_compression: { bufferView: 0, attributes },
  };
  const changes = {
    extensionsRequired: ["KHR_draco_mesh_compression"],
    accessors: json.accessors.map((accessor) => ({ ...accessor, bufferView: undefined })),
    bufferViews: [{ buffer: 0, byteLength: length }],
    buffers: [{ byteLength: length }],
  };
  return toGlb({ json: { ...json, ...changes }, binary });
}

export function toMeshoptGlb(mesh, extension = "EXT_meshopt_compression", changes = {}) {
  const { json } = toGltfParts(mesh);
  let binary = Buffer.alloc(0);
  const pack = (view, values, byteStride, mode) => {
    const count = values.byteLength / byteStride;
    const packed = MeshoptEncoder.encodeGltfBuffer(bytesOf(values), count, byteStride, mode);
    const place = { buffer: 0, byteOffset: binary.length, byteLength: packed.length };
    binary = Buffer.concat([binary, packed]);
    return { ...view, buffer: 1, extensions: { [extension]: { ...place, byteStride, count, mode, ...changes } } };
  };
  const [positions, indices] = json.bufferViews;
  const bufferViews = [pack(positions, mesh.positions, 12, "ATTRIBUTES"), pack(indices, mesh.indices, 4, "TRIANGLES")];
  const dressed = withLook(
    json,
    mesh,
    (_, values, width) =>
      bufferViews.push(pack({ byteLength: values.byteLength }, values, 4 * width, "ATTRIBUTES")) - 1,
  );
  const buffers = [{}, { uri: "left-behind.bin", extensions: { [extension]: { fallback: true } } }];
  return toGlb({ json: { ...dressed, extensionsRequired: [extension], bufferViews, buffers }, binary });
}

// An FBX record is [name, values, ...children].

export function fbxGeometry(id, { positions, indices }) {
  const corners = Int32Array.from(indices, (index, i) => (i % 3 === 2 ? ~index : index));
  const vertices = Float64Array.from(positions);
  return ["Geometry", [id, "Geometry::", "Mesh"], ["Vertices", [vertices]], ["PolygonVertexIndex", [corners]]];
}

export function fbxNode(id, properties = {}) {
  const list = Object.entries(properties).map(([name, value]) => ["P", [name, "", "", "A", ...[value].flat()]]);
  return ["Model", [id, "Model::pièce", "Mesh"], ["Properties70", [], ...list]];
}

/** Each link is [child, parent], and perhaps the parent's property; the scene is 0n. */
export function fbxScene(objects, links) {
  return [
    ["FBXHeaderExtension", [], ["FBXVersion", [7400]]],
    ["GlobalSettings", [], ["Properties70", [], ["P", ["UnitScaleFactor", "double", "Number", "", 2.54]]]],
    ["Objects", [], ...objects],
    ["Connections", [], ...links.map((link) => ["C", [link.length > 2 ? "OP" : "OO", ...link]])],
  ];
}

export function fbxOf(mesh, properties = {}) {
  // These two ids differ by less than a double can tell.
  const [node, geometry] = [2n ** 60n, 2n ** 60n + 1n];
  const links = [
    [node, 0n],
    [geometry, node],
  ];
  return fbxScene([fbxNode(node, properties), fbxGeometry(geometry, mesh)], links);
}

export function toTextFbx(records) {
  const show = (value) => {
    if (ArrayBuffer.isView(value)) return `*${value.length} {\na: ${value.join(",")}\n}`;
    return typeof value === "string" ? `"${value}"` : value;
  };
  const write = ([name, values, ...children]) =>
    `${name}: ${values.map(show).join(", ")}${children.length ? ` {\n${children.map(write).join("")}}` : ""}\n`;
  return `; FBX 7.4.0 project file\n${records.map(write).join("")}`;
}

export function toBinaryFbx(records, version = 7400) {
  const words = (...values) => bytesOf(new Uint32Array(values));
  const header = (...values) => (version < 7500 ? words(...values) : bytesOf(BigInt64Array.from(values, BigInt)));
  const typed = (code, ...parts) => Buffer.concat([Buffer.from(code), ...parts]);
  const encode = (value) => {
    if (typeof value === "string") return typed("S", words(Buffer.byteLength(value)), Buffer.from(value));
    if (typeof value === "bigint") return typed("L", bytesOf(BigInt64Array.of(value)));
    if (typeof value === "number") return typed("D", bytesOf(Float64Array.of(value)));
    if ("byte" in value) return typed("Z", Buffer.of(value.byte));
    if (value instanceof Uint8Array) return typed("R", words(value.length), value);
    if (value instanceof Int32Array) return typed("i", words(value.length, 0, value.byteLength), bytesOf(value));
    const packed = zlibSync(bytesOf(value));
    return typed("d", words(value.length, 1, packed.length), packed);
  };
  const end = Buffer.concat([header(0, 0, 0), Buffer.of(0)]);
  const writeList = (list, start) => {
    let bytes = Buffer.alloc(0);
    for (const [name, values, ...children] of list) {
      const data = Buffer.concat(values.map(encode));
      const childrenStart = start + bytes.length + end.length + name.length + data.length;
      const rest = children.length ? writeList(children, childrenStart) : Buffer.alloc(0);
      const head = header(childrenStart + rest.length, values.length, data.length);
      bytes = Buffer.concat([bytes, head, Buffer.of(name.length), Buffer.from(name), data, rest]);
    }
    return Buffer.concat([bytes, end]);
  };
  return typed("Kaydara FBX Binary  \0\x1a\0", words(version), writeList(records, 27));
}

export function toOff(mesh) {
  const triangles = trianglesOf(mesh);
  const points = triangles.flat().map((point) => point.join(" "));
  const faces = triangles.map((_, i) => `3 ${3 * i} ${3 * i + 1} ${3 * i + 2}`);
  return ["OFF", `${points.length} ${faces.length} 0`, ...points, ...faces, ""].join("\n");
}

export function toDxf(mesh) {
  const corner = (point, n) => point.map((value, axis) => `${10 * (axis + 1) + n}\n${value}\n`).join("");
  const faces = trianglesOf(mesh).map(([a, b, c]) => `0\n3DFACE\n8\n0\n${[a, b, c, c].map(corner).join("")}`);
  return `0\nSECTION\n2\nENTITIES\n${faces.join("")}0\nENDSEC\n0\nEOF\n`;
}

export function to3ds({ positions, indices }) {
  const chunk = (id, ...parts) => {
    const content = Buffer.concat(parts);
    return Buffer.concat([bytesOf(Uint16Array.of(id)), bytesOf(Uint32Array.of(6 + content.length)), content]);
  };
  const count = (values) => bytesOf(Uint16Array.of(values.length / 3));
  const faces = Uint16Array.from([...indices].flatMap((index, i) => (i % 3 === 2 ? [index, 0] : index)));
  const lists = [chunk(0x4110, count(positions), bytesOf(positions)), chunk(0x4120, count(indices), bytesOf(faces))];
  return chunk(0x4d4d, chunk(0x3d3d, chunk(0x4000, Buffer.from("part\0"), chunk(0x4100, ...lists))));
}

/** It declares millimetres and z up, and its node moves the mesh by 1 along x. */
export function toCollada({ positions, indices }) {
  const moved = positions.map((value, i) => (i % 3 ? value : value - 1));
  const axes = [..."XYZ"].map((name) => `<param name="${name}" type="float"/>`).join("");
  return `<?xml version="1.0"?><COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.001"/><up_axis>Z_UP</up_axis></asset><library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="a" count="${moved.length}">${moved.join(" ")}</float_array><technique_common>
<accessor source="#a" count="${moved.length / 3}" stride="3">${axes}</accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices><triangles count="${indices.length / 3}">
<input semantic="VERTEX" source="#v" offset="0"/><p>${indices.join(" ")}</p></triangles></mesh></geometry>
</library_geometries><library_visual_scenes><visual_scene id="s"><node id="n"><translate>1 0 0</translate>
<instance_geometry url="#g"/></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>`;
}

/** One flat face for each triangle, in millimetres. */
export function toStep(mesh) {
  const rows = [];
  const add = (entity) => `#${rows.push(`#${rows.length + 1}=${entity};`)}`;
  const triple = (values) => `(${values.map((value) => value.toFixed(9))})`;
  const faces = trianglesOf(mesh).map(([a, b, c]) => {
    const points = [a, b, c].map((point) => add(`CARTESIAN_POINT('',${triple(point)})`));
    const [u, v] = [b, c].map((point) => point.map((value, axis) => value - a[axis]));
    const normal = [1, 2, 0].map((i) => u[i] * v[(i + 1) % 3] - u[(i + 1) % 3] * v[i]);
    const axes = [normal, u].map((direction) => add(`DIRECTION('',${triple(direction)})`));
    const plane = add(`PLANE('',${add(`AXIS2_PLACEMENT_3D('',${points[0]},${axes})`)})`);
    const bound = add(`FACE_OUTER_BOUND('',${add(`POLY_LOOP('',(${points}))`)},.T.)`);
    return add(`FACE_SURFACE('',(${bound}),${plane},.T.)`);
  });
  const solid = add(`FACETED_BREP('',${add(`CLOSED_SHELL('',(${faces}))`)})`);
  const unit = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
  const space = add(
    `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((${unit}))REPRESENTATION_CONTEXT('',''))`,
  );
  const field = add("APPLICATION_CONTEXT('design')");
  const product = add(`PRODUCT('part','part','',(${add(`PRODUCT_CONTEXT('',${field},'mechanical')`)}))`);
  const version = add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
  const stage = add(`PRODUCT_DEFINITION_CONTEXT('part definition',${field},'design')`);
  const shape = add(`PRODUCT_DEFINITION_SHAPE('','',${add(`PRODUCT_DEFINITION('','',${version},${stage})`)})`);
  add(`SHAPE_DEFINITION_REPRESENTATION(${shape},${add(`FACETED_BREP_SHAPE_REPRESENTATION('',(${solid}),${space})`)})`);
  return `ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n${rows.join("\n")}\nENDSEC;\nEND-ISO-10303-21;\n`;
}
