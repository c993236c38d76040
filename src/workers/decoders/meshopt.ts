import { decodeMeshopt } from "../../importers/meshopt.js";
import { serveDecoder } from "../serve-decoder.js";

serveDecoder(decodeMeshopt);
