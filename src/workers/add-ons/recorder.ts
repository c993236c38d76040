import { recorderAddOn } from "../../add-ons/recorder/recorder.js";
import type { AddOns } from "../../commands/add-ons.js";
import { browserCodec } from "../pixels/browser-codec.js";

declare const addOns: AddOns;

addOns.recorder = recorderAddOn(browserCodec);
