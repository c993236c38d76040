/*! Holds yaml, copyright Eemeli Aro, and parse-xml, copyright Ryan Grove, both under the ISC License. */
import { readOpenCvFile } from "../../config/cameras/opencv-file.js";
import { serveDecoder } from "../on-demand/serve-decoder.js";

serveDecoder(readOpenCvFile);
