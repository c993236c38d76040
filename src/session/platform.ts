import type { LoadAddOn } from "../commands/add-ons.js";
import type { Issue } from "../errors/issues.js";
import type { FileStore } from "../files/file-store.js";
import type { AutoInitStatus, Detector, Learner } from "../init-data/types.js";

/** What a platform can add to a `TrackingSession`. With none of it, all work is done in order on one thread. */
export interface SessionPlatform {
  /** Holds the AutoInit cache, debug images and written init data. */
  readonly store?: FileStore;
  /**
   * With a learner, frames and commands go on while it learns. `setWorkSpaces` still resolves only at the end, and
   * rejects as cancelled after `cancelLearning`, `resetInitData` or a newer `setWorkSpaces`.
   */
  readonly learner?: Learner;
  /** Called before the first search. The session disposes of the detector. */
  readonly createDetector?: () => Detector;
  /** Without it, posters, calibration and recording are refused. */
  readonly loadAddOn?: LoadAddOn;
  /** Issues that arise after `open`. Those from before are the session's `warnings`. */
  readonly onIssue?: (issue: Issue) => void;
  /** Every change of an object's status, which starts as `INACTIVE`. It may come during `open`. */
  readonly onAutoInitStatus?: (status: AutoInitStatus, objectName: string) => void;
}
