import type { Observable } from "@babylonjs/core/Misc/observable.js";

/** An app's observer that throws is reported as uncaught, as an event listener's would be; tracking goes on. */
export function notify<Value>(observable: Observable<Value>, value: Value): void {
  try {
    observable.notifyObservers(value);
  } catch (error) {
    reportError(error);
  }
}
