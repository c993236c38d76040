/*! Holds yaml, copyright Eemeli Aro, and parse-xml, copyright Ryan Grove, both under the ISC License. */
import { readOpenCvFile } from "../../config/opencv-file.js";
import { serveDecoder } from "../serve-decoder.js";

serveDecoder(readOpenCvFile);
