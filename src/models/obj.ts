import { toNarrowText } from "../files/text.js";
import type { TriangleMesh } from "../geometry/triangle-mesh.js";
import { MeshBuilder } from "./mesh-builder.js";
import { TextScanner } from "./text-scanner.js";

/** Wavefront OBJ: the `v` and `f` lines of all its objects. */
export function parseObj(bytes: Uint8Array): TriangleMesh {
  const text = new TextScanner(toNarrowText(bytes));
  const mesh = new MeshBuilder();
  const corners: number[] = [];
  // A face may come before its vertices, so the highest vertex number is checked at the end.
  let highest = 0;
  let positionOfHighest = 0;
  for (; text.nextWord(); text.skipLine()) {
    if (text.accept("v")) mesh.addVertex(text.readNumber(), text.readNumber(), text.readNumber());
    else if (text.accept("f")) {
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
      if (count < 3 && text.isAtEnd) throw text.fault("the file is cut short");
      mesh.addFace(corners, count);
    }
  }
  text.position = positionOfHighest;
  if (highest > mesh.vertexCount) throw text.fault(`there is no vertex ${highest}, only ${mesh.vertexCount}`);
  return mesh.finish();
}
