import { expose } from "comlink";
import {
  type CalibrationProgress,
  type CalibrationResult,
  Calibrator,
  ReusedCanvas,
} from "../../src/studio-interface.js";

const calibrator = new Calibrator();
const canvas = new ReusedCanvas({ willReadFrequently: true });

const api = {
  see(image: ImageBitmap): CalibrationProgress {
    const { width, height } = image;
    const pen = canvas.sized(width, height);
    // A transparent image is paper.
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, width, height);
    pen.drawImage(image, 0, 0);
    image.close();
    return calibrator.see(pen.getImageData(0, 0, width, height));
  },
  reset: (): void => calibrator.reset(),
  solve: (deviceID: string): CalibrationResult => calibrator.solve(deviceID),
};

export type CalibratorApi = typeof api;

expose(api);
