import { posterAddOn } from "../../add-ons/poster/open-poster.js";
import type { AddOns } from "../../commands/add-ons.js";
import { browserCodec } from "../pixels/browser-codec.js";

declare const addOns: AddOns;

addOns.poster = posterAddOn(browserCodec);
