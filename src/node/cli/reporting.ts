import type { SessionPlatform } from "../../session/platform.js";
import type { Terminal } from "./terminal.js";

export type Reporting = Required<Pick<SessionPlatform, "onIssue" | "onAutoInitStatus">>;

/** Shows a session's issues and its progress in learning. */
export function reportingTo(terminal: Terminal): Reporting {
  return {
    onIssue: ({ message }) => terminal.report(`warning: ${message}`),
    onAutoInitStatus: ({ state, progress }) => {
      if (state === "PREPARING") terminal.progress(`learning: ${Math.round(100 * progress)} %`);
    },
  };
}
