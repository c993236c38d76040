import { calibrationAddOn } from "../../add-ons/calibration-tool.js";
import type { AddOns } from "../../commands/add-ons.js";

declare const addOns: AddOns;

addOns.calibrator = calibrationAddOn;
