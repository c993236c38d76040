const real = (value) => (Number.isInteger(value) ? `${value}.` : `${value}`);
const list = (values, show = real) => `(${Array.from(values, show).join(",")})`;
const triples = (values, show) =>
  list(
    Array.from({ length: values.length / 3 }, (_, i) => values.slice(3 * i, 3 * i + 3)),
    (each) => list(each, show),
  );

/**
 * An IFC4 file. An element has a `mesh`, or a `box` that stands on its origin. It may have a `type`, a place `at`, a
 * `colour`, and the index of an earlier element that it `cuts`.
 */
export function toIfc(elements, prefix = ".MILLI.") {
  const lines = [];
  const add = (text) => `#${lines.push(`#${lines.length + 1}=${text};`)}`;
  const guid = () => `'${String(lines.length).padStart(22, "0")}'`;
  const axes = (at) => add(`IFCAXIS2PLACEMENT3D(${add(`IFCCARTESIANPOINT(${list(at)})`)},$,$)`);
  const context = add(`IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,${axes([0, 0, 0])},$)`);
  const units = add(`IFCUNITASSIGNMENT((${add(`IFCSIUNIT(*,.LENGTHUNIT.,${prefix},.METRE.)`)}))`);
  add(`IFCPROJECT(${guid()},$,'Test',$,$,$,$,(${context}),${units})`);
  const faces = ({ positions, indices }) =>
    add(
      `IFCTRIANGULATEDFACESET(${add(`IFCCARTESIANPOINTLIST3D(${triples(positions)})`)},$,$,${triples(indices, (i) => i + 1)},$)`,
    );
  const solid = ([x, y, z]) => {
    const centre = add(`IFCAXIS2PLACEMENT2D(${add("IFCCARTESIANPOINT((0.,0.))")},$)`);
    const profile = add(`IFCRECTANGLEPROFILEDEF(.AREA.,$,${centre},${real(x)},${real(y)})`);
    return add(`IFCEXTRUDEDAREASOLID(${profile},${axes([0, 0, 0])},${add("IFCDIRECTION((0.,0.,1.))")},${real(z)})`);
  };
  const products = [];
  for (const { mesh, box, type = "IFCWALL", at = [0, 0, 0], colour, cuts } of elements) {
    const item = mesh ? faces(mesh) : solid(box);
    if (colour) {
      const shading = add(`IFCSURFACESTYLESHADING(${add(`IFCCOLOURRGB($,${colour.map(real)})`)},0.)`);
      add(`IFCSTYLEDITEM(${item},(${add(`IFCSURFACESTYLE($,.BOTH.,(${shading}))`)}),$)`);
    }
    const body = add(`IFCSHAPEREPRESENTATION(${context},'Body','${mesh ? "Tessellation" : "SweptSolid"}',(${item}))`);
    const [shape, placement] = [
      add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body}))`),
      add(`IFCLOCALPLACEMENT($,${axes(at)})`),
    ];
    products.push(add(`${type}(${guid()},$,'Pièce',$,$,${placement},${shape},$,$)`));
    if (cuts !== undefined) add(`IFCRELVOIDSELEMENT(${guid()},$,$,$,${products[cuts]},${products.at(-1)})`);
  }
  const header = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));";
  return `ISO-10303-21;\nHEADER;\n${header}\nENDSEC;\nDATA;\n${lines.join("\n")}\nENDSEC;\nEND-ISO-10303-21;\n`;
}
