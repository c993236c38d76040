// The entry point of every worker. The build embeds it as a string, once for all roles, and ships it as a file.
import { expose } from "comlink";
import { detectionRole } from "./detection-role.js";
import { learningRole } from "./learning-role.js";
import { trackingRole } from "./tracking-role.js";
import { workerName } from "./worker-protocol.js";

const roles = {
  [workerName("learning")]: learningRole,
  [workerName("detection")]: detectionRole,
};

// An app's own factory starts the tracking worker, under any name.
expose((roles[self.name] ?? trackingRole)());
