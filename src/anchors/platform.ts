import type { Issue } from "../errors/issues.js";
import type { FileStore } from "../files/file-store.js";
import type { AutoInitStatus, Learner } from "../init-data/types.js";

/** What a platform can add to an anchor. */
export interface AnchorPlatform {
  /** Holds the AutoInit cache, debug images and written init data. */
  readonly store?: FileStore;
  /**
   * With a learner, frames and commands go on while it learns. `setWorkSpaces` still resolves only at the end, and
   * rejects as cancelled after `cancelLearning`, `resetInitData` or a newer `setWorkSpaces`.
   */
  readonly learner?: Learner;
  /** Issues that arise after `open`. Those from before are the session's `warnings`. */
  readonly onIssue?: (issue: Issue) => void;
  /** Every change of an object's status, which starts as `INACTIVE`. It may come during `open`. */
  readonly onAutoInitStatus?: (status: AutoInitStatus, objectName: string) => void;
}
