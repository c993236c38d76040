import { strToU8, zipSync } from "fflate";

const NAMESPACES = `xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
  xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02"
  xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06"`;
const RELATIONSHIPS = `<?xml version="1.0"?><Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/3D/3dmodel.model" Id="r" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>`;

const triples = (values) => Array.from({ length: values.length / 3 }, (_, i) => values.slice(3 * i, 3 * i + 3));

/** `properties` are further attributes for each triangle. */
export function meshXml({ positions, indices }, properties = []) {
  const vertices = triples(positions).map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`);
  const triangles = triples(indices).map(
    ([a, b, c], i) => `<triangle v1="${a}" v2="${b}" v3="${c}" ${properties[i] ?? ""}/>`,
  );
  return `<mesh><vertices>${vertices.join("\n")}</vertices><triangles>${triangles.join("\n")}</triangles></mesh>`;
}

export function modelXml(resources, build = "") {
  return `<?xml version="1.0" encoding="UTF-8"?>
<model unit="inch" ${NAMESPACES}><resources>${resources}</resources><build>${build}</build></model>`;
}

export function pack3mf(root, others = {}) {
  const parts = Object.entries({ "_rels/.rels": RELATIONSHIPS, "3D/3dmodel.model": root, ...others });
  const bytes = parts.map(([name, content]) => [name, typeof content === "string" ? strToU8(content) : content]);
  return Buffer.from(zipSync(Object.fromEntries(bytes), { mtime: "2020-01-01" }));
}

/** As slicers save it, with the mesh in a second part. */
export function to3mf(mesh) {
  const holder =
    '<object id="2"><components><component p:path="/3D/Objects/a.model" objectid="1"/></components></object>';
  return pack3mf(modelXml(holder, '<item objectid="2"/>'), {
    "3D/Objects/a.model": modelXml(`<object id="1">${meshXml(mesh)}</object>`),
  });
}
