import { Matrix, Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { Pose, TrackingManager } from "babylon-model-tracker";
import { explain } from "../../kit/panel.js";
import { SimulatedCamera } from "../../kit/simulated-camera.js";

const METRES_PER_CENTIMETRE = 0.01;

/** A device pose has an image's axes (y down), a right-handed world and metres. The bench has none of these. */
function toDevicePose(cameraToBench: Matrix): Pose {
  const matrix = Matrix.Scaling(1, -1, 1)
    .multiply(cameraToBench)
    .multiply(Matrix.Scaling(1, 1, -1));
  return {
    t: matrix.getTranslation().scale(METRES_PER_CENTIMETRE).asArray(),
    q: Quaternion.FromRotationMatrix(matrix).asArray(),
  };
}

/** A camera that knows where it is, and hands each image to the tracker together with that pose. */
export class SimulatedDevice {
  readonly camera = new SimulatedCamera();
  isCovered = false;
  private isBusy = false;

  constructor(tracking: TrackingManager) {
    const { canvas, calibration, onFilmedObservable } = this.camera;
    const darkness = {
      width: canvas.width,
      height: canvas.height,
      data: new Uint8Array(4 * canvas.width * canvas.height),
    };
    onFilmedObservable.add((cameraToBench) => {
      if (this.isBusy || !tracking.isRunning) return;
      this.isBusy = true;
      tracking
        .injectFrameAsync(this.isCovered ? darkness : canvas, calibration, toDevicePose(cameraToBench))
        .catch(explain)
        .finally(() => (this.isBusy = false));
    });
  }
}
