import { selectImages } from "../../config/frame-selection.js";
import { serveDecoder } from "../serve-decoder.js";

serveDecoder(selectImages);
