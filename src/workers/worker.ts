// The entry point of every worker. The build embeds it as a string, once for all roles.
import { expose } from "comlink";
import { detectionRole } from "./detection-role.js";
import { learningRole } from "./learning-role.js";
import { trackingRole } from "./tracking-role.js";
import { workerName } from "./worker-protocol.js";

const roles = {
  [workerName("tracking")]: trackingRole,
  [workerName("learning")]: learningRole,
  [workerName("detection")]: detectionRole,
};

expose(roles[self.name]());
