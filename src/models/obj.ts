import { toNarrowText } from "../files/text.js";
import type { ParsedModel } from "./loaded-model.js";
import { MeshBuilder } from "./mesh-builder.js";
import type { ModelResources } from "./model-resources.js";
import { ObjColours } from "./obj-colours.js";
import { TextScanner } from "./text-scanner.js";

/** Wavefront OBJ: the `v`, `f` and `l` lines of all its objects, and their colours. */
export async function parseObj(file: Uint8Array, resources: ModelResources): Promise<ParsedModel> {
  const bytes = toNarrowText(file);
  return readLines(new TextScanner(bytes), await ObjColours.open(bytes, resources));
}

function readLines(text: TextScanner, colours: ObjColours): ParsedModel {
  const mesh = new MeshBuilder();
  const corners: number[] = [];
  // A face may come before its vertices, so the highest vertex number is checked at the end.
  let highest = 0;
  let positionOfHighest = 0;
  for (; text.nextWord(); text.skipLine()) {
    const isPolyline = text.accept("l");
    if (!isPolyline && text.accept("v")) {
      mesh.addVertex(text.readNumber(), text.readNumber(), text.readNumber());
      if (text.nextWordOnLine()) colours.readVertex(text, mesh);
    } else if (isPolyline || text.accept("f")) {
      const { faceUvs } = colours;
      let count = 0;
      for (; text.nextWordOnLine(); text.skipWord()) {
        const number = text.readNumber();
        // Vertices count from 1, and negative numbers back from the latest.
        const vertex = number < 0 ? mesh.vertexCount + number : number - 1;
        if (vertex < 0 || !Number.isInteger(vertex)) throw text.fault(`there is no vertex ${number}`);
        if (number > highest) {
          highest = number;
          positionOfHighest = text.position;
        }
        if (faceUvs) colours.readCorner(text, count, faceUvs);
        corners[count++] = vertex;
      }
      const fewest = isPolyline || mesh.hasLines ? 2 : 3;
      if (count < fewest && text.isAtEnd) throw text.fault("the file is cut short");
      mesh.material = colours.materialAt(corners[0]);
      if (isPolyline) for (let i = 1; i < count; i++) mesh.addLine(corners[i - 1], corners[i]);
      else mesh.addFace(corners, count, faceUvs);
    } else colours.readStatement(text);
  }
  text.position = positionOfHighest;
  if (highest > mesh.vertexCount) throw text.fault(`there is no vertex ${highest}, only ${mesh.vertexCount}`);
  return mesh.finish();
}
