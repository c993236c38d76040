import { expose } from "comlink";
import { rateModel } from "../src/studio-interface.js";

expose(rateModel);
