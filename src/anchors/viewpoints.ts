import { CommandError } from "../errors/command-error.js";
import { type Issue, IssueCode, warning } from "../errors/issues.js";
import type { Bounds } from "../geometry/bounds.js";
import { scalePose } from "../geometry/pose.js";
import type { Viewpoint } from "../tracking/autoinit/init-view.js";
import { layOutWorkSpace } from "../workspace/layout.js";
import type { WorkSpaceDefinition } from "../workspace/types.js";

function scaleViewpoint(viewpoint: Viewpoint, factor: number): Viewpoint {
  return {
    ...viewpoint,
    modelToCamera: scalePose(viewpoint.modelToCamera, factor),
    distance: viewpoint.distance * factor,
    nearest: viewpoint.nearest * factor,
    farthest: viewpoint.farthest * factor,
  };
}

/** Each WorkSpace's viewpoints in metres, around a model whose bounds are in its own units. */
export function viewpointsOf(
  workSpaces: readonly WorkSpaceDefinition[],
  bounds: Bounds | undefined,
  metresPerUnit: number,
  onIssue?: (issue: Issue) => void,
): Viewpoint[][] {
  const layouts = workSpaces.map((definition) => layOutWorkSpace(definition, bounds));
  const errorCode = IssueCode.invalidCommandParameter;
  if (!layouts.some(({ viewpoints }) => viewpoints.length)) {
    const message = "The WorkSpaces have no pose: all their origin and destination points coincide";
    throw new CommandError({ errorCode, info: "workSpaces", message });
  }
  return layouts.map(({ viewpoints, warnings }, i) => {
    const info = `workSpaces[${i}]`;
    for (const cause of warnings) onIssue?.(warning(errorCode, info, `${info} ${cause}`));
    return viewpoints.map((viewpoint) => scaleViewpoint(viewpoint, metresPerUnit));
  });
}
