import { decodeMeshopt } from "../../importers/meshopt.js";
import { serveDecoder } from "../on-demand/serve-decoder.js";

serveDecoder(decodeMeshopt);
