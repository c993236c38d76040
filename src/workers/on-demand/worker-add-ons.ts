import { addOnLoader } from "../../add-ons/load.js";
import type { LoadAddOn } from "../../commands/add-ons.js";
import { browserCodec } from "../pixels/browser-codec.js";

export const loadAddOn: LoadAddOn = addOnLoader(browserCodec);
