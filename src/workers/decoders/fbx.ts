import { parseFbx } from "../../models/fbx/scene.js";
import { serveDecoder } from "../on-demand/serve-decoder.js";

serveDecoder(parseFbx);
