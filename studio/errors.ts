import type { CommandError, Issue } from "babylon-model-tracker";
import { element, showError } from "../kit/panel.js";
import { IssueCode } from "../src/studio-interface.js";
import { explainFailure, explainIssue } from "./explanations.js";

/** The tracker's own words stay at hand, folded away, for whoever is asked to help. */
function showFailure(explanation: string, original: string): void {
  showError(explanation);
  element("original").textContent = original === explanation ? "" : original;
}

/** Lets work run unawaited, and shows why it failed. */
export function run(work: Promise<unknown>): void {
  work.catch((error: CommandError) => {
    if (error.errorCode !== IssueCode.commandCancelled) showFailure(explainFailure(error), error.message);
  });
}

export function showIssue(issue: Issue): void {
  const text = explainIssue(issue);
  const list = element("warnings");
  if (issue.level === 2) showFailure(text, issue.message);
  else if (![...list.children].some(({ textContent }) => textContent === text)) {
    list.append(Object.assign(document.createElement("li"), { textContent: text, title: issue.message }));
  }
}
