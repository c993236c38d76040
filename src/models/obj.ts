import { toNarrowText } from "../files/text.js";
import type { ParsedModel } from "./loaded-model.js";
import { MeshBuilder } from "./mesh-builder.js";
import { TextScanner } from "./text-scanner.js";

/** Wavefront OBJ: the `v`, `f` and `l` lines of all its objects. */
export function parseObj(bytes: Uint8Array): ParsedModel {
  const text = new TextScanner(toNarrowText(bytes));
  const mesh = new MeshBuilder();
  const corners: number[] = [];
  // A face may come before its vertices, so the highest vertex number is checked at the end.
  let highest = 0;
  let positionOfHighest = 0;
  for (; text.nextWord(); text.skipLine()) {
    const isPolyline = text.accept("l");
    if (!isPolyline && text.accept("v")) mesh.addVertex(text.readNumber(), text.readNumber(), text.readNumber());
    else if (isPolyline || text.accept("f")) {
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
        corners[count++] = vertex;
      }
      const fewest = isPolyline || mesh.hasLines ? 2 : 3;
      if (count < fewest && text.isAtEnd) throw text.fault("the file is cut short");
      if (isPolyline) for (let i = 1; i < count; i++) mesh.addLine(corners[i - 1], corners[i]);
      else mesh.addFace(corners, count);
    }
  }
  text.position = positionOfHighest;
  if (highest > mesh.vertexCount) throw text.fault(`there is no vertex ${highest}, only ${mesh.vertexCount}`);
  return mesh.finish();
}
