import { parseDocument } from "../../config/parse-document.js";
import { serveDecoder } from "../on-demand/serve-decoder.js";

serveDecoder((file: Parameters<typeof parseDocument>) => parseDocument(...file));
