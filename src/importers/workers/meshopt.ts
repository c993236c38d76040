import { decodeMeshopt } from "../meshopt.js";
import { serveDecoder } from "../serve-decoder.js";

serveDecoder(decodeMeshopt);
