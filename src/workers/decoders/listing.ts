import { selectImages } from "../../config/sources/frame-selection.js";
import { serveDecoder } from "../on-demand/serve-decoder.js";

serveDecoder(selectImages);
