#!/usr/bin/env node
import { createRequire } from "node:module";
import { messageOf } from "../errors/command-error.js";
import { HELP, parseArguments, UsageError } from "./cli/arguments.js";
import { calibrate } from "./cli/calibrate-command.js";
import { check } from "./cli/check-command.js";
import { learn } from "./cli/learn-command.js";
import { studio } from "./cli/studio-command.js";
import { Terminal } from "./cli/terminal.js";
import { track } from "./cli/track-command.js";

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;

const terminal = new Terminal();
try {
  const request = parseArguments(process.argv.slice(2));
  if (request.action === "track") await track(request, terminal);
  else if (request.action === "learn") await learn(request, terminal);
  else if (request.action === "check") await check(request, terminal);
  else if (request.action === "calibrate") await calibrate(request, terminal);
  else if (request.action === "studio") await studio(request, terminal);
  else if (request.action === "help") await terminal.print(HELP);
  else await terminal.print(createRequire(import.meta.url)("../../package.json").version);
} catch (error) {
  // A reader that has seen enough, such as head, is no failure.
  if ((error as NodeJS.ErrnoException).code !== "EPIPE") {
    const isUsage = error instanceof UsageError;
    terminal.report(isUsage ? `${error.message} (see --help)` : messageOf(error));
    process.exitCode = isUsage ? EXIT_USAGE : EXIT_FAILURE;
  }
}
