// An entry point of its own, so that apps without gizmos ship neither them nor the parts of Babylon.js they need.
export { WorkSpaceGizmo, type WorkSpaceGizmoOptions } from "./workspace-gizmo.js";
