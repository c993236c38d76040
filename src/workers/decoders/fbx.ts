import { parseFbx } from "../../models/fbx/scene.js";
import { serveDecoder } from "../serve-decoder.js";

serveDecoder(parseFbx);
